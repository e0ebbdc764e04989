"""The report in a browser."""

import re
import shlex
import shutil

import pytest

from gramprove.cg.check import CheckReport, check_grammar
from gramprove.cg.page.render import check_page
from gramprove.cg.prove.verdict import Obstacle, Scope, Status, Verdict
from gramprove.cg.syntax.parser import load_grammar

from support import ROOT, shared
from support.browser import MARKUP, overflows

EXAMPLE = ROOT / "examples/cg/english.rlx"


@pytest.fixture
def report(gramprove, visit, tmp_path):
    """Opens the page of a grammar, which is a path or a text."""

    def open_page(grammar, *options, **view):
        if isinstance(text := grammar, str):
            (grammar := tmp_path / "<i>.cg3").write_text(text, "utf-8")
        output = tmp_path / "report.html"
        outcome = gramprove(
            "cg", "check", grammar, "--format", "html", "--output", output, *options
        )
        assert outcome.status in (0, 1), outcome.err
        return visit(output, **view)

    return open_page


def block(page, line):
    return page.locator(f'.block:has([data-line="{line}"])')


def first_lines(page, selector=".block"):
    lines = page.locator(f"{selector} .line:first-child")
    return lines.evaluate_all("lines => lines.map(line => Number(line.dataset.line))")


def is_in_sight(locator):
    return 0 < locator.bounding_box()["y"] < 800


def test_the_whole_source_is_shown_with_its_verdicts(report):
    page = report(EXAMPLE)
    assert page.locator(".line").all_text_contents() == EXAMPLE.read_text().splitlines()
    assert page.inner_text("#summary") == "11 rules · 3 warnings, 2 notes"
    assert (first_lines(page, ".block.dead"), len(first_lines(page, ".block.live"))) == (
        [25, 28],
        9,
    )


def test_filters_and_search(report):
    page = report(EXAMPLE)
    page.click("[data-filter=findings]")
    assert first_lines(page) == [25, 28, 35, 39, 42]
    page.select_option("#code", "duplicate-rule")
    assert first_lines(page) == [35]
    page.click("[data-filter=live]")
    page.keyboard.type("/-1c  PREP")
    assert first_lines(page) == [38, 39]
    page.fill("#search", "21")
    assert first_lines(page) == [21]


def test_a_dead_rule_links_to_its_blocker_and_back(report):
    page = report(EXAMPLE, "--ignore", "dead-rule")
    page.click("[data-filter=dead]")
    block(page, 25).locator(".verdict").press("Enter")
    assert page.locator(".before del").all_inner_texts() == ['"w2" adv']
    page.click(".blockers a")
    assert (first_lines(page, ".sought"), page.url[-4:]) == ([22], "#L22")
    page.go_back()
    page.wait_for_selector(".filtered")
    assert first_lines(page) == [25, 28]


def test_a_witness_is_drawn_before_and_after(report):
    page = report("MAP (@subj) (n) IF (1 (v)) ;")
    page.click(".text")
    assert page.locator(".before.target del").all_inner_texts() == ['"w1" n']
    assert page.locator(".after.target ins").all_inner_texts() == ['"w1" n @subj']
    assert page.locator(".cohort:not(.target) div:last-child").all_inner_texts() == ['"w2" v'] * 2


def test_included_files_and_rules_that_share_a_line(report, tmp_path):
    (tmp_path / "part.cg3").write_text("\nREMOVE (a) ; REMOVE\n (b) ;\n")
    page = report("INCLUDE part.cg3 ;\nREMOVE (a) IF (1 (c)) ;\n")
    assert page.locator(".verdict").all_inner_texts() == ["dead", "live", "live"]
    page.click(".finding a")
    assert page.locator(".sought .line").all_text_contents() == ["REMOVE (a) ; REMOVE", " (b) ;"]


def test_markup_stays_text_and_fits_a_phone(report):
    tag = re.sub("[();]", "", MARKUP) * 2
    source = f'LIST {tag} = x ; # 𐌰{MARKUP}\nREMOVE:{tag} ("{tag}" {tag}) ;\n'
    page = report(source, width=340)
    page.click(".verdict")
    assert page.locator(".line").all_text_contents() == source.splitlines()
    assert page.inner_text(".line .faint") == f"# 𐌰{MARKUP}"
    assert page.inner_text("del") == f'"{tag}" {tag}'
    assert tag in page.inner_text(".finding")
    assert (page.inner_text("h1"), page.locator("img, i").count()) == ("<i>.cg3", 0)
    assert not overflows(page)


def test_the_manuals_example_counts_firings(gramprove, visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLE.parent, "examples/cg")
    (command,) = re.findall(r"^gramprove (.*)", (ROOT / "docs/cg-html.md").read_text("utf-8"), re.M)
    assert gramprove(*shlex.split(command)).status == 1
    page = visit(tmp_path / "report.html")
    assert "3 fired on a corpus of 11 tokens" in page.inner_text("#summary")
    assert block(page, 19).locator(".fired").inner_text() == "1×"
    page.click("[data-filter=idle]")
    assert first_lines(page) == [21, 25, 28, 32, 35, 38, 39, 42]


def test_a_corpus_is_never_overwritten(gramprove, tmp_path):
    corpus = shutil.copy(EXAMPLE.with_suffix(".cg"), tmp_path)
    check = ("cg", "check", EXAMPLE, "--corpus", corpus)
    assert "would overwrite" in gramprove(*check, "--format", "html", "--output", corpus).err


def test_a_large_grammar_is_drawn_only_where_it_is_in_sight(visit, tmp_path):
    grammar = load_grammar(shared("data/cg/wild/nob/grammar.rlx"))
    first, *rest = grammar.rules
    made_up = [
        Verdict(rule.index, Status.DEAD, None, Scope.ANY_INPUT, Obstacle("made up", (0,)))
        for rule in rest
    ]
    real = check_grammar(grammar, rules=[first]).verdicts
    path = tmp_path / "nob.html"
    path.write_text(check_page(CheckReport(grammar, (*real, *made_up), ()), ()), "utf-8")
    page = visit(path, f"#L{rest[-1].line}")
    assert is_in_sight(block(page, rest[-1].line))
    block(page, rest[-1].line).locator(".verdict").click()
    page.click(".blockers a")
    assert is_in_sight(block(page, first.line))
    page.evaluate("scrollTo(0, document.body.scrollHeight / 2)")
    page.wait_for_function("() => document.elementFromPoint(300, 400).closest('.block')")
    assert page.locator(".line").count() < 10_000 < grammar.sources[grammar.file].count("\n")
