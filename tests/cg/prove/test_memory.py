import json
import signal
import subprocess
import sys
from itertools import takewhile

import pytest

from gramprove.cg.check import check_grammar
from gramprove.cg.prove.memory.signatures import Signatures
from gramprove.cg.prove.memory.verdicts import Memory
from gramprove.cg.prove.model.digests import Digests
from gramprove.cg.prove.strategy.one_rule import Prover
from gramprove.cg.prove.verdict import Footprint, Status, Verdict
from gramprove.cg.prove.witnesses.firing import FiringSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.files import cache_directory, write_atomically

from support.attack import NearlyDead
from support.attack_questions import edit

TEXT = """SECTION
REMOVE (a) (1 (n)) ;
REMOVE (a) (1 (n)) (-1 (d)) ;
SELECT (b) (-1 (c)) ;
REMOVE (e) (1 (f)) ;
"""


@pytest.fixture
def decided(monkeypatch):
    """The lines of the rules that are decided anew."""
    lines, decide = [], Prover._decide

    def spy(self, rule, log):
        lines.append(rule.line)
        return decide(self, rule, log)

    monkeypatch.setattr(Prover, "_decide", spy)
    return lines


def after(text, decided):
    check_grammar(parse_grammar(TEXT), memory=(memory := Memory()))
    decided.clear()
    return check_grammar(parse_grammar(text), memory=memory).verdicts


def test_moved_lines_cost_nothing_and_reasons_follow_them(decided):
    verdicts = after("# two new\n# lines\n" + TEXT, decided)
    assert decided == [] and verdicts[1].obstacle.reason.startswith("line 4 runs first")


def test_an_edit_touches_only_what_it_can(decided):
    after(TEXT.replace("(1 (f))", "(2 (f))"), decided)
    assert decided == [5]


def test_after_any_edit_each_remembered_sentence_is_replayed(decided, monkeypatch):
    check_grammar(parse_grammar(TEXT), memory=(memory := Memory()))
    decided.clear()
    monkeypatch.setattr(FiringSearch, "confirms", lambda *_: False)
    check_grammar(parse_grammar(TEXT), memory=memory)
    assert decided == []
    check_grammar(parse_grammar(TEXT + "# a comment\n"), memory=memory)
    assert decided == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("frame", "before", "now"),
    [
        (
            "WITH (a) (1 (b)) { %s } ;",
            "REMOVE:goal (x) (NOT 1 (b)) ; WITH (q) (1 (b)) { ADD (l) (q) (1 (b)) ; } ;",
            "WITH (q) (1 (b)) { ADD (l) (q) (1 (b)) ; } ; REMOVE:goal (x) (NOT 1 (b)) ;",
        ),
        (
            "REMOVE (p) ; REMOVE (x) (1C (b)) ; %s "
            "WITH (x) (1C (b)) (0 (y) - (x)) { REMCOHORT (q) ; ADD:goal (k) (x) ; } ;",
            "",
            "REMOVE (c) ;",
        ),
        ("REMOVE:goal (x) - (x) ; REMOVE (p) ; RESTORE (r) (q) ; %s", "", "IFF (c) ;"),
    ],
)
def test_a_signature_changes_with_what_its_proof_rests_on(frame, before, now):
    def signature(text):
        grammar = parse_grammar(text.replace("; ", ";\n"), cg3="1.6")
        goal = next(rule for rule in grammar.rules if rule.name == "goal")
        blockers = tuple(r.index for r in grammar.rules if r.type == "REMOVE" and r.tests)
        verdict = Verdict(goal.index, Status.DEAD, footprint=Footprint(encodings=(blockers,)))
        names = list(map(Digests(grammar).of_rule, grammar.rules))
        return Signatures(RunnableModel(grammar), names).of(verdict)

    assert signature(frame % before) != signature(frame % now)


def test_a_rule_revives_when_its_blocker_goes(decided):
    assert after(TEXT.replace("REMOVE (a) (1 (n)) ;", ""), decided)[0].status == "live"


def test_a_proof_falls_when_a_rule_comes_between(decided):
    verdicts = after(TEXT.replace("(1 (n)) ;", "(1 (n)) ; ADD (n) (k) ;"), decided)
    assert verdicts[2].status == "live"


def test_a_witness_falls_when_a_blocker_comes(decided):
    assert after(TEXT.replace("SECTION", "SECTION\nREMOVE (e) ;"), decided)[-1].status == "dead"


@pytest.mark.parametrize("features", [(), ("editing", "mapping"), ("subreadings", "patterns")])
def test_a_run_of_edits_gives_the_verdicts_of_cold_runs(features):
    for seed in range(8):
        source, memory = NearlyDead(seed, features), Memory()
        text = source.grammar(7)
        for _ in range(4):
            grammar = parse_grammar(text)
            warm, cold = (check_grammar(grammar, memory=m).verdicts for m in (memory, None))
            replayer = RunnableModel(grammar).replayer
            for rule, ours, theirs in zip(grammar.rules, warm, cold, strict=True):
                assert theirs.status in (ours.status, "unknown"), text
                if ours.witness:
                    assert rule in [each.rule for each in replayer.firings(ours.witness.stream())]
            text = edit(source, text)


def test_the_command_remembers_and_survives_a_damaged_cache(gramprove, tmp_path, decided):
    (file := tmp_path / "g.cg3").write_text(TEXT)
    first = gramprove("cg", "check", file, "--format", "json").out
    decided.clear()
    assert gramprove("cg", "check", file, "--format", "json").out == first and decided == []
    (stored,) = (cache_directory() / "verdicts").iterdir()
    stored.write_bytes(stored.read_bytes()[:-9])
    assert gramprove("cg", "check", file, "--format", "json").out == first and len(decided) == 4
    assert len(json.loads(first)["rules"]) == 4


def test_no_cache_writes_none(gramprove, tmp_path):
    (file := tmp_path / "g.cg3").write_text(TEXT)
    gramprove("cg", "check", file, "--no-cache")
    assert not list(cache_directory().iterdir())


def test_watch_checks_again_after_each_save(tmp_path):
    (file := tmp_path / "g.cg3").write_text(TEXT)
    command = [sys.executable, "-m", "gramprove", "cg", "check", file, "--watch"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as run:

        def report():
            return "".join(takewhile(lambda line: not line.startswith("Watching"), run.stdout))

        try:
            assert "3 live, 1 dead" in report()
            write_atomically(file, TEXT + "REMOVE (half")
            assert "error: " in report()
            write_atomically(file, TEXT.replace("(1 (n)) ;", "(2 (n)) ;"))
            assert "4 live, 0 dead" in report()
        finally:
            run.send_signal(signal.SIGINT)
        assert run.wait() == 130
