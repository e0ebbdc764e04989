"""Random grammars full of dead and nearly dead rules, with vislcg3 to judge their verdicts."""

import re
import subprocess
from collections import Counter
from contextlib import suppress
from functools import partial

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import decide_rules
from gramprove.cg.prove.model.inputs import ANY_INPUT, ORDINARY_INPUT
from gramprove.cg.prove.proofs.dead_rule import prove
from gramprove.cg.prove.proofs.far_steps import prove_by_far_step
from gramprove.cg.prove.proofs.short_windows import prove_on_short_windows
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.semantics.circuit import BudgetExceeded
from gramprove.cg.syntax.flag_table import read_flags
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError

from support import cg3_16, program
from support.random_cg import FORMS, RandomCg

_SECONDS_OF_A_LOOP = 2
FLUSH = "<STREAMCMD:FLUSH>\n"
MARK = re.compile(r"(?<=\s)[A-Z]{3,}(?:-AFTER|-BEFORE|\([^)\s]*\))?:(\d+)\b")


def lines_fired(grammar_file, texts, *, seconds=30, flags=(), cg3="1.3"):
    """For each text, the lines of the rules that leave a mark; None if vislcg3 gives up."""
    stream = "".join(text + FLUSH for text in texts).encode()
    engine = program("vislcg3", "cg3") if cg3 == "1.3" else cg3_16.program("vislcg3")
    command = [engine, "--trace", *flags, "-g", str(grammar_file)]
    try:
        done = subprocess.run(command, input=stream, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return None
    parts = done.stdout.decode(errors="replace").split(FLUSH)[: len(texts)]
    if done.returncode or len(parts) < len(texts) or b"ndless loop" in done.stderr:
        return None
    return [{int(line) for line in MARK.findall(part)} for part in parts]


def replay_witnesses(file, verdicts, flags=(), cg3="1.3"):
    """The witnesses' texts, the lines that each fires, and the faults; None if vislcg3 gives up."""
    live = {r: v.witness.stream() for r, v in verdicts.items() if v.witness and r.type != "DELIMIT"}
    fired = partial(lines_fired, file, flags=flags, cg3=cg3)
    if (replayed := fired(list(live.values()))) is None:
        return None
    faults = [
        f"line {rule.line}: live, but not on\n{witness}"
        for (rule, witness), lines in zip(live.items(), replayed, strict=True)
        # vislcg3 reorders a rule's tests as it goes, which with `A` tells on the later texts.
        if rule.line not in lines and rule.line not in fired([witness])[0]
    ]
    faults += [
        f"line {r.line}: a proof was overturned" for r, v in verdicts.items() if v.overturned
    ]
    return list(live.values()), replayed, faults


def verdicts_of(grammar, pipeline):
    """Of all the rules but the last, which is a filler."""
    rules = grammar.rules[:-1]
    return dict(zip(rules, decide_rules(grammar, rules, pipeline), strict=True))


class NearlyDead(RandomCg):
    """Later rules reuse the targets and tests of earlier ones, so that they get in their way."""

    def __init__(self, seed, features=()):
        super().__init__(seed, features)
        self.used_sets, self.used_tests = [], []

    def set(self):
        if self.used_sets and self.chance(0.6):
            return self.random.choice(self.used_sets)
        self.used_sets.append(super().set())
        return self.used_sets[-1]

    def tests(self):
        tests = self.random.choice(self.used_tests) if self.used_tests and self.chance(0.6) else []
        tests = [self.nudged(test) if self.chance(0.2) else test for test in tests]
        tests += [self.test() for _ in range(self.pick(0, 1) if tests else self.pick(0, 1, 1, 2))]
        if tests and self.chance(0.15):
            tests.append(self.nudged(self.random.choice(tests)))
        self.used_tests.append(tests)
        return " ".join(f"({test})" for test in tests)

    def nudged(self, test):
        if test.startswith(("NOT ", "NEGATE ")):
            return test.partition(" ")[2]
        if not re.match(r"-?\d\**[ /]", test):
            return f"NEGATE {test}"
        careful = re.sub(r"^(-?\d\**)", r"\1C", test)
        return self.pick(f"NOT {test}", f"NEGATE {test}", careful, test.replace("*", "", 1))

    def attack(self):
        """A window that need not end in a delimiter."""
        length = self.pick(1, 2, 2, 3, 3, 4, 5, 7)
        if self.chance(0.3):
            return self.window() + self.window() * self.chance(0.3)
        return "".join("\n".join(self.cohort(self.pick(*FORMS))) + "\n" for _ in range(length))


def attack_grammar(seed, features, folder, *, rules=7, windows=300, flags=(), cg3="1.3"):
    """The faults in the verdicts on one random grammar, and how many verdicts of each kind."""
    source = NearlyDead(seed, features)
    text, file = source.grammar(rules), folder / f"{seed}.cg3"
    try:
        grammar = parse_grammar(text, cg3=cg3).with_flags(read_flags(" ".join(flags))[0])
    except InputError:
        return [], Counter()
    file.write_text(text)
    attacks = [source.attack() for _ in range(windows)]
    attacked = lines_fired(file, attacks, seconds=_SECONDS_OF_A_LOOP, flags=flags, cg3=cg3)
    if attacked is None:
        return [], Counter()
    model, verdicts = RunnableModel(grammar), verdicts_of(grammar, Pipeline())
    if (outcome := replay_witnesses(file, verdicts, flags, cg3)) is None:
        return [], Counter()
    witnesses, replayed, faults = outcome
    evidence = {}
    for sentence, lines in zip([*attacks, *witnesses], attacked + replayed, strict=True):
        for line in lines:
            evidence[line] = min(evidence.get(line, sentence), sentence, key=len)
    for rule, verdict in verdicts.items():
        if rule.line in evidence and (
            verdict.status == "dead" or has_proof(model, rule, ANY_INPUT, source)
        ):
            faults.append(f"line {rule.line}: proved dead, but fires on\n{evidence[rule.line]}")
        ordinary = [s for s, lines in zip(attacks, attacked, strict=True) if rule.line in lines]
        if (
            ordinary
            and "static" not in features
            and (verdict.on_ordinary_input or has_proof(model, rule, ORDINARY_INPUT, source))
        ):
            faults.append(f"line {rule.line}: not unusual is\n{min(ordinary, key=len)}")
    counts = Counter(str(verdict.status) for verdict in verdicts.values())
    counts["blocked"] = sum(bool(v.obstacle and v.obstacle.blockers) for v in verdicts.values())
    numbered = "".join(f"{n} {line}\n" for n, line in enumerate(text.splitlines(), 1) if n > 4)
    return [f"seed {seed} {features} {flags}\n{numbered}{fault}" for fault in faults], counts


def has_proof(model, rule, inputs, source):
    """The prover stops at a witness. This makes it try to prove dead what is known to be live."""
    everything = model.grammar.rules
    some = [each for each in everything if source.chance(0.6)]
    with suppress(BudgetExceeded):
        return any(
            prove(model, rule, encoded, inputs, comparing_scans=True)
            for encoded in ([everything, some] if inputs is ANY_INPUT else [some])
        ) or any(way(model, rule, inputs) for way in (prove_by_far_step, prove_on_short_windows))
    return False
