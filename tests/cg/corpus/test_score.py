import csv
import json
import lzma
import random
import subprocess
from itertools import pairwise

import pytest

from gramprove.cg.corpus.alignment import align
from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.corpus.score import score_output

from support import program, shared

GOLD = "^La/el<det><f>$ ^casa/casa<n><f><sg>$ ^es/ser<v><p3>$ ^./.<sent>$\n"
OUTPUT = """\
"<La>"
	"El" det f
"<casa>"
	"casa" n f sg
	"casa" n f pl
	"casar" v p3
"<es>"
	"ser" p3 v #1->0 SELECT:4:name
;	"e" n pl SELECT:4:name
"<.>"
	"." sent
"""


@pytest.fixture
def score(gramprove, tmp_path):
    def run(*options, output=OUTPUT, gold=GOLD):
        for name, content in {"output": output, "gold": gold}.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / name).write_bytes(data)
        files = tmp_path / "output", "--gold", tmp_path / "gold"
        outcome = gramprove("cg", "score", *files, "--format", "json", *options)
        return json.loads(outcome.out) if outcome.status == 0 else outcome

    return run


def test_a_lone_quote_is_never_the_right_reading(score):
    text = '"<a>"\n\t"a" n\n "\n'
    only_quote = score(output='"<a>"\n\t"\n', gold=text)
    assert only_quote == score(output='"<a>"\n\t"\n', gold='"<a>"\n\t"a" n\n')


def test_figures_per_token_and_per_reading(score):
    found = score()
    assert (found["version"], found["precision"], found["recall"], found["f"]) == (1, 50, 75, 60)
    assert found["per_reading"] == {"precision": 50, "recall": 75, "f": 60}
    assert [(c["gold"], c["found"], c["lost"], c["forms"]) for c in found["confusions"]] == [
        ("det f", "det f (another lemma)", True, ["La"]),
        ("n f sg", "n f pl / v p3", False, ["casa"]),
    ]


@pytest.mark.parametrize(
    ("options", "tokens", "readings", "precision", "recall"),
    [
        (["--lemmas", "folded"], 4, 6, 75, 100),
        (["--lemmas", "ignored", "--tags", "p? f"], 4, 6, 75, 100),
        (["--ignore-tags", "sg pl"], 4, 5, 50, 75),
        (["--depth", "2", "--lemmas", "folded"], 4, 5, 75, 100),
        (["--lemmas", "ignored", "--tags", "sent"], 4, 4, 100, 100),
        (["--no-punctuation", "--lemmas", "folded"], 3, 5, 66.6667, 100),
    ],
)
def test_granularity(score, options, tokens, readings, precision, recall):
    found = score(*options)
    names = "tokens", "readings", "precision", "recall"
    assert [found[name] for name in names] == [tokens, readings, precision, recall]


def test_tokens_that_are_cut_differently_are_skipped_and_counted(score):
    found = score(gold=GOLD.replace("^casa/", "^ca/c<n>$ ^sa/"))
    assert (found["tokens"], found["skipped"]) == (3, {"gold": 2, "output": 1})


def test_a_trace_in_the_apertium_format_scores_as_its_result(score):
    traced = GOLD.replace("<p3>$", "<p3><SELECT:4>/¬e<n><SELECT:4>$")
    assert score(output=traced)["f"] == 100


def test_no_break_spaces_and_decomposed_accents_make_no_difference(score):
    found = score(output="^a él/a él<pr>$", gold="^a\xa0e\u0301l/a\xa0e\u0301l<pr>$")
    assert found["f"] == 100


def test_files_as_people_save_them_score_alike(score):
    assert score(output=OUTPUT.replace("\n", "\r\n").encode("utf-16")) == score()
    assert score(gold=lzma.compress(GOLD.encode("utf-8-sig"))) == score()


@pytest.mark.parametrize(
    ("gold", "message"),
    [
        ("", "holds no analysed words"),
        ("La casa es.", "holds no analysed words"),
        ("REMOVE (v) ;", "a Constraint Grammar, not a corpus"),
        ("^el<det>$ ^casa<n>$", "have no word forms"),
        ("^a/a<n>$ ^b/b<n>$ ^c/c<n>$ ^./.<sent>$", "only 1 of its 4 tokens are found"),
    ],
)
def test_the_wrong_file_is_recognised(score, gold, message):
    outcome = score(gold=gold)
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize("seed", range(8))
def test_alignment_recovers_from_small_and_large_differences(seed):
    rng = random.Random(seed)
    text = [str(int(rng.paretovariate(0.4))) for _ in range(6000)]
    hole = range(start := rng.randrange(4000), start + 1500)
    left = [n for n in range(len(text)) if rng.random() > 0.02 and n not in hole]
    right = [n for n in range(len(text)) if rng.random() > 0.02]
    pairs = list(align([text[n] for n in left], [text[n] for n in right]))
    assert all(text[left[i]] == text[right[j]] for i, j in pairs)
    assert all(i < k and j < m for (i, j), (k, m) in pairwise(pairs))
    assert sum(left[i] == right[j] for i, j in pairs) > 0.98 * len({*left} & {*right})


def test_the_stored_scores_of_vislcg3_are_reproduced(tmp_path):
    folder, output = shared("data/cg/thesis/spa"), tmp_path / "output.cg"
    text = lzma.decompress((folder / "gold-input.cg.xz").read_bytes())
    command = [program("vislcg3", "cg3"), "--trace", "-g", folder / "grammar.19.rlx"]
    output.write_bytes(subprocess.run(command, input=text, capture_output=True).stdout)
    with open(shared("data/cg/baseline-spa-gold.tsv"), encoding="utf-8") as file:
        rows = {(row[0], row[3]): row for row in csv.reader(file, delimiter="\t")}
    for lemmas in "exact", "folded":
        chosen, row = Granularity(lemmas=lemmas), rows["grammar.19.rlx", lemmas]
        counts = score_output(output, folder / "gold.cg.xz", granularity=chosen).counts
        token, reading = counts.per_token, counts.per_reading
        assert counts.tokens == int(row[2])
        expected = pytest.approx(list(map(float, row[4:])), abs=0.006)
        assert [*token, token.f, reading.precision, reading.f] == expected
