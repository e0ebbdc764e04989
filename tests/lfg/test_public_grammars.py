"""Other people's grammars, against the counts that XLE stored for them."""

import csv
import re

import pytest

from gramprove.errors import InputError
from gramprove.lfg import Grammar, failure, read_suite, run_suite
from gramprove.lfg.notation.definitions import read_definitions
from gramprove.lfg.notation.sections import Section
from gramprove.lfg.notation.tokens import blank_comments

from support import oracle_module, shared

STRESSED_STEMS = {"épel": "épell", "achev": "achèv", "morcel": "morcèl", "pel": "pèl"}
STRESSED_STEMS |= {"répét": "répèt", "achet": "achèt"}


def differences(grammar, paths):
    items = [item for path in paths for item in read_suite(path).items]
    assert all(item.expected for item in items)
    results = zip(items, run_suite(grammar, items, explain=False), strict=True)
    return len(items), [(item.text, r.count) for item, r in results if failure(item, r)]


@pytest.mark.parametrize(
    ("main", "suites", "counts"),
    [
        ("italian-prodrop/final_gram.lfg", "*.new", 66),
        ("french-lesson3/basic-french.lfg", "*.new", 36),
        ("french-lesson6/basic-french.lfg", "*.new", 31),
        ("dutch-negation/project_dutch.lfg", "testsuite*", 11),
    ],
)
def test_stored_counts(main, suites, counts):
    path = shared(f"data/lfg/{main}")
    assert differences(Grammar(path), path.parent.glob(suites)) == (counts, [])


def conjugation(verb):
    """The forms of a French verb in -er that FrGramm's test files use."""
    stem = verb[:-2]
    stressed = STRESSED_STEMS.get(stem, stem)
    soft = re.sub("g$", "ge", re.sub("c$", "ç", stem))
    endings = {
        "e": "PRS+1+SG PRS+3+SG SBJP+1+SG SBJP+3+SG",
        "es": "PRS+2+SG SBJP+2+SG",
        "ent": "PRS+3+PL SBJP+3+PL",
        "eront": "FUT+3+PL",
        "ons": "PRS+1+PL",
        "ait": "IMPF+3+SG",
        "a": "PST+3+SG",
        "ât": "SBJI+3+SG",
        "assions": "SBJI+1+PL",
        "er": "INF",
        "ez": "PRS+2+PL",
        "ions": "SBJP+1+PL IMPF+1+PL",
        "é": "PTPST+UNERG PTPASS+M+SG PTPST+UNACC+M+SG",
        "ée": "PTPASS+F+SG PTPST+UNACC+F+SG",
        "és": "PTPASS+M+PL PTPST+UNACC+M+PL",
        "ées": "PTPASS+F+PL PTPST+UNACC+F+PL",
    }
    for index, (ending, analyses) in enumerate(endings.items()):
        base = stressed if index < 4 else soft if index < 9 else stem
        yield from (f"{base}{ending}\t{verb}+V+{tags}\n" for tags in analyses.split())


def test_stored_counts_with_a_table_for_the_analyser(tmp_path):
    folder = shared("data/lfg/french-frgramm")
    verbs = re.findall(r"^(\w+er)\s+V XLE", (folder / "lemmas.lfg").read_text("utf-8"), re.M)
    table = tmp_path / "verbs.tsv"
    table.write_text("".join(line for verb in verbs for line in conjugation(verb)), "utf-8")
    grammar = Grammar(folder / "basic-french.lfg", morphology=table)
    assert differences(grammar, folder.glob("*.new")) == (436, [])


def test_every_complete_grammar_loads():
    folder = shared("data/lfg")
    with open(folder / "MANIFEST.tsv", encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t"))
    refused = {}
    mains = [folder / row["name"] / row["main_file"] for row in rows if row["main_file"] != "-"]
    for path in {*mains, *folder.glob("english-glue/grammars/*")}:
        try:
            Grammar(path)
        except InputError as error:
            refused[path.parent.name] = error.problems[0].message.split()[0]
    assert (len(mains), refused) == (19, {"portuguese-valex": "BASECONFIGFILE"})


def test_the_pargram_rules_and_templates_are_read():
    definitions, problems = [], []
    for path in sorted(shared("data/lfg/pargram-starter-parts/src").glob("XLE[RT]*/*")):
        text = blank_comments(path.read_text("utf-8"), path.name)
        section = Section(("A", "B"), "RULES", text, path.name, 1)
        definitions += (d for t in read_definitions([section], problems, []) for d in t.values())
    assert len(definitions) > 500
    assert (problems, [d.name for d in definitions if d.fault]) == ([], [])


def test_english_counts_are_those_that_the_suites_comments_give():
    oracle_module("lemminflect")
    folder = shared("data/lfg/english-wh")
    suite = read_suite(folder / "wh_testsuite.lfg")
    results = run_suite(Grammar(folder / "wh_english.lfg"), suite.items, explain=False)
    for item, result in zip(suite.items, results, strict=True):
        comment = next(line for line in reversed(suite.lines[: item.line]) if line.startswith("#"))
        stated = re.search(r"\((\d) (answers|parses)", comment, re.IGNORECASE)
        is_bad = re.search("Incoherent|Incomplete|Inconsistent", comment)
        assert result.optimal == (0 if is_bad else int(stated[1]) if stated else 1), item.text


def test_our_common_templates_give_the_counts_of_pargrams(tmp_path):
    folder = shared("data/lfg/portuguese-nullsubj")
    (main,), (suite,) = folder.glob("grammar*"), folder.glob("testsuite*")
    (tmp_path / "main.lfg").symlink_to(main)
    theirs, ours = (
        [
            result.count
            for result in run_suite(Grammar(path), read_suite(suite).items, explain=False)
        ]
        for path in (main, tmp_path / "main.lfg")
    )
    assert ours == theirs and "1" in ours


@pytest.mark.parametrize(
    "case", ["annotated-routes-merged", "complex-predicate", "shuffle-epsilon-overcount"]
)
def test_the_shared_cases(case):
    folder = shared(f"cases/lfg/{case}")
    assert differences(Grammar(folder / "g.lfg"), [folder / "t.lfg"])[1] == []
