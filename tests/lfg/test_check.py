"""`lfg check`: each mistake, and a near miss that must stay silent."""

import json

import pytest

ALL = "S --> A B C"


@pytest.fixture
def findings(write_grammar, gramprove, tmp_path):
    def run(*sections, sentences=(), **named):
        (tmp_path / "t.lfg").write_text("\n\n".join(sentences))
        paths = [write_grammar(*sections, **named), *[tmp_path / "t.lfg"] * bool(sentences)]
        report = json.loads(gramprove("lfg", "check", *paths, "--format=json").out)
        return [f"{each['code']}: {each['message']}" for each in report["findings"]]

    return run


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ([f"{ALL}: @T."], "undefined-template: the template T is not defined"),
        ([f"{ALL}.", "a A * @(T x)."], "undefined-template: the template T is not defined"),
        (["S --> A @M. X = B."], "undefined-template: the macro M is not defined|unused-template"),
        ([f"{ALL}: @(T U).", "", "T(_t) = @_t. U = (^ F)=x."], ""),
        (
            [f"{ALL}.", "", "T = @U. U = @V."],
            "unused-template: nothing calls the template T|undefined",
        ),
        ([f"{ALL}: (^ GF)=!. GF = {{K|L}}."], ""),
        ([f"{ALL}.", "a A * (^ F)=."], "faulty-entry"),
        ([f"{ALL}. {ALL}."], "doubtful-notation: this replaces the definition of S"),
        ([f"{ALL} (D)."], "undefined-category: no rule or entry defines the category D"),
        (["S --> A B."], "unused-category: no rule uses C, the category of `c`"),
        ([f"{ALL}. X --> Y. Y --> A."], "unreachable-rule: no tree of S can contain X"),
        ([f"{ALL} X[a]. X[_v $ {{a b}}] --> A."], ""),
        (
            [f"{ALL} X. X --> A X."],
            "unfinishable-rule: the rule for X can never be completed: it needs X",
        ),
        ([f"{ALL} X. X --> A (X)."], ""),
        ([f"{ALL} (X). X --> e."], "unfinishable-rule"),
        ([f"{ALL}: M $ o::*."], "unranked-mark: the mark M is set, but not ranked"),
        ([f"{ALL}: (^ F) =c x."], "unset-feature: the attribute F is asked for"),
        ([f"{ALL}: (^ PRED)='p<(^ OBL)>'."], "unset-feature: the attribute OBL"),
        ([f"{ALL}: (^ F) =c x.", "a A * (^ F)=y."], "unset-value: F is tested for the value x"),
        ([f"{ALL}: (^ F) =c x.", "a A * (^ F)=(^ K G). b B * (^ G)=x_."], ""),
        ([f"{ALL}: (^ F) =c x.", "a A * %v=x (^ F)=%v."], ""),
        ([f"{ALL}: (^ F) =c x.", "-unknown A * (^ F)=%stem."], ""),
        ([f"{ALL}: (^ F) =c xy.", "a A * @(CONCAT x y (^ F))."], ""),
        ([f"{ALL}: (^ F) =c x.", "a A * (^ G)=F (^ (^ G))=x."], ""),
        ([f"{ALL}: (^ F) =c x.", "a A * (^ K* {F|G})=x."], ""),
        ([f"{ALL}: x $c (^ F) (* MOTHER) (^ PRED FN) =c p.", "a A * x $ (^ F) (^ PRED)='p'."], ""),
        (
            [f"{ALL}: (^ F) =c x.", "a A * @TEMPL.", "TEMPLE = (^ F)=x."],
            "undefined-template|unused",
        ),
        ([f"{ALL}: (^ F) =c x.", "d A * (^ F)=x (^ G."], "faulty-entry"),
    ],
)
def test_findings(findings, sections, expected):
    starts = expected.split("|") if expected else []
    found = findings(*sections)
    assert [each[: len(start)] for each, start in zip(found, starts, strict=True)] == starts


def test_marks_for_generation_count_as_ranked(findings):
    config = "OPTIMALITYORDER Lost +Kept. GENOPTIMALITYORDER Gen."
    found = findings(f"{ALL}: Kept $ o::* Gen $ o::*.", config=config)
    assert found == ["unset-mark: the mark Lost is ranked, but nothing sets it"]


def test_what_no_sentence_uses(findings):
    rules = "S --> {A B\n| A C\n| X} (Y).\nX --> C.\nY --> B: (^ {K|L})=! ~(^ L)."
    lexicon = "a A * {(^ F)=x | (^ F)=y {(^ G)=x | (^ G)=y}} @T. c C * {(^ F)=x | (^ F)=y}."
    found = findings(rules, lexicon, "T = {(^ F)=x}.", sentences=["a b b"])
    assert [each.partition("sentence ")[2] for each in found] == [
        "uses C here, in the rule for S",
        "uses X here, in the rule for S",
        "uses the rule for X",
        "takes the path L here",
    ]


def test_a_disjunct_is_reported_but_not_those_inside_it(findings):
    lexicon = "a A * {(^ F)=x | (^ F)=y {(^ G)=x | (^ G)=y}}. b B * (^ F)=x."
    (found,) = findings(f"{ALL}.", lexicon, sentences=["a b c"])
    assert "no test sentence uses disjunct 2: `(^ F)=y" in found


def test_the_place_the_advice_and_a_comment_that_silences(write_grammar, gramprove):
    path = write_grammar(f'{ALL}: "é" @AGRE.', templates="AGR = (^ F)=x.")
    outcome = gramprove("lfg", "check", path)
    assert outcome.status == 1
    assert f'| {ALL}: "é" @AGRE.\n   | {" " * 18}^^^^\n   = help: did you mean AGR?' in outcome.out
    path = write_grammar(f'{ALL} (D). "# gramprove: ignore[undefined-category]"')
    assert gramprove("lfg", "check", path).status == 0


def test_the_report_never_replaces_a_file_of_the_grammar(write_grammar, gramprove, tmp_path):
    (tmp_path / "more.lfg").write_text("")
    path = write_grammar(f"{ALL}.", config="FILES more.lfg.")
    assert gramprove("lfg", "check", path, "--output", tmp_path / "more.lfg").status == 2
