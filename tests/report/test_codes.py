import re

from gramprove.report.codes import all_codes

from support import ROOT

PAGES = ROOT / "src/gramprove/report/pages"


def test_every_code_has_a_page_and_every_page_a_code():
    assert sorted(page.stem for page in PAGES.glob("*.md")) == sorted(all_codes())


def test_names_are_lower_case_words():
    assert [name for name in all_codes() if not re.fullmatch(r"[a-z]+(-[a-z]+)*", name)] == []


def test_explain_lists_the_codes_and_prints_each_page(gramprove):
    assert [line.split()[0] for line in gramprove("explain").out.splitlines()] == list(all_codes())
    for name in all_codes():
        assert gramprove("explain", name).out == (PAGES / f"{name}.md").read_text("utf-8")


def test_explain_suggests_the_nearest_code(gramprove):
    name = next(iter(all_codes()))
    outcome = gramprove("explain", name + "s")
    assert (outcome.status, outcome.out) == (2, "")
    assert f"did you mean {name}?" in outcome.err
