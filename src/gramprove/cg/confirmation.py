"""`cg check --confirm`: holds the verdicts against the user's own vislcg3."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.program import Program
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.pipeline.installed_engine import InstalledEngine, check_safe_to_run
from gramprove.cg.prove import Scope, Sentence, Status, Verdict, sentences_against
from gramprove.cg.syntax.model import Grammar, RuleType
from gramprove.errors import InputError
from gramprove.report.codes import cg_rules
from gramprove.report.findings import Finding


@dataclass(frozen=True)
class Confirmation:
    engine: str
    verdicts: tuple[Verdict, ...]
    """With those that the engine contradicts corrected."""
    confirmed: frozenset[int]
    """The rules whose witness fired, or that are dead and stayed so."""
    findings: tuple[Finding, ...]
    sentences: int

    def summary(self) -> str:
        counts = Counter(v.status for v in self.verdicts if v.rule in self.confirmed)
        text = f"{self.engine} confirms {counts[Status.LIVE]:,} live"
        if counts[Status.DEAD]:
            text += f", and {counts[Status.DEAD]:,} dead on {self.sentences:,} sentences"
        decided = sum(verdict.status is not Status.UNKNOWN for verdict in self.verdicts)
        refuted_dead = sum("sentence" in each.details for each in self.findings)
        if self.findings:
            text += f"; it contradicts {len(self.findings):,}"
        if unseen := decided - len(self.confirmed) - refuted_dead:
            text += f"; its trace cannot show {unseen:,}"
        return text


def engine_for(grammar: Grammar) -> InstalledEngine:
    """Raises InputError where it cannot confirm anything, before the long wait for verdicts."""
    engine = InstalledEngine.find()
    if engine is None:
        raise InputError("--confirm needs vislcg3 on the PATH", help="it is in Debian's cg3")
    check_safe_to_run(grammar)
    engine.traces(grammar, [""])
    return engine


def confirm(
    engine: InstalledEngine, grammar: Grammar, pipeline: Pipeline, verdicts: Sequence[Verdict]
) -> Confirmation:
    label = Program(grammar, RunOptions(trace=True)).label
    marks = [label(rule.index).split()[0] for rule in grammar.rules]
    owners = Counter(marks)
    attacks = sentences_against(grammar, pipeline, verdicts)
    witnesses = [verdict.witness for verdict in verdicts if verdict.witness]
    sentences = list(dict.fromkeys([*witnesses, *(s for each in attacks.values() for s in each)]))

    def marks_on(chosen: Sequence[Sentence]) -> list[set[str]]:
        traces = engine.traces(grammar, [sentence.stream() for sentence in chosen])
        return [owners.keys() & (trace or "").split() for trace in traces]

    seen = dict(zip(sentences, marks_on(sentences), strict=True))
    results, confirmed, findings = [], set(), []
    for verdict in verdicts:
        rule, mark = grammar.rules[verdict.rule], marks[verdict.rule]
        is_silent = rule.type is RuleType.DELIMIT and not engine.release.marks_each_match
        if is_silent or verdict.status is Status.UNKNOWN:
            results.append(verdict)
        elif verdict.witness:
            # vislcg3 reorders tests as it goes, so a witness that fails gets a run of its own.
            if mark in seen[verdict.witness] or mark in marks_on([verdict.witness])[0]:
                confirmed.add(rule.index)
                results.append(verdict)
            else:
                doubt = f"{engine} does not fire it on the witness that was found"
                findings.append(_finding(engine, grammar, verdict, doubt, verdict.witness))
                results.append(Verdict(rule.index, Status.UNKNOWN, doubt=doubt))
        else:
            tried = sentences if verdict.scope is Scope.ANY_INPUT else attacks[rule.index]
            firing = [sentence for sentence in tried if mark in seen[sentence]]
            # A mark names no file, so two rules can have the same.
            if firing and owners[mark] == 1:
                sentence = min(firing, key=lambda each: len(each.stream()))
                message = f"this rule was proved dead, but {engine} fires it"
                found = _finding(engine, grammar, verdict, message, sentence)
                findings.append(replace(found, details={"sentence": sentence.stream()}))
                verdict = Verdict(rule.index, Status.LIVE, sentence)
            elif not firing:
                confirmed.add(rule.index)
            results.append(verdict)
    return Confirmation(
        str(engine), tuple(results), frozenset(confirmed), tuple(findings), len(sentences)
    )


def _finding(
    engine: InstalledEngine, grammar: Grammar, verdict: Verdict, message: str, sentence: Sentence
) -> Finding:
    help = "please report this as a bug, with the grammar and the version of vislcg3"
    if engine.release is not grammar.release:
        help = f"the verdict is for CG-3 {grammar.release.name}; give --cg3 {engine.release.name}"
    return Finding(
        cg_rules.ENGINE_DISAGREES,
        grammar.locate(grammar.rules[verdict.rule].span),
        message,
        notes=(f"on:  {sentence.summary()}",),
        help=help,
    )
