"""`cg check`: a verdict for every rule, and the findings from the verdicts and the lints."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gramprove.cg.advice import with_rule_edits
from gramprove.cg.consequences import with_consequences
from gramprove.cg.grouping import grouped_by_cause
from gramprove.cg.lint import lint
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import (
    OVERTURNED,
    Digests,
    Evidence,
    Memory,
    Status,
    Verdict,
    decide_rules,
    rule_findings,
)
from gramprove.cg.select import place_of_rule
from gramprove.cg.stream.texts import Text, open_text
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.files import StrPath
from gramprove.report.codes import all_codes
from gramprove.report.findings import Code, Finding

if TYPE_CHECKING:
    from gramprove.cg.confirmation import Confirmation
    from gramprove.cg.lexicon import Lexicon


@dataclass(frozen=True)
class CheckReport:
    """A verdict for each rule that was checked, and what to tell the grammar's writer."""

    grammar: Grammar
    verdicts: tuple[Verdict, ...]
    findings: tuple[Finding, ...]
    """In the order of their files and lines."""
    confirmation: Confirmation | None = None

    def summary(self) -> str:
        counts = Counter(verdict.status for verdict in self.verdicts)
        rules = f"{len(self.verdicts):,} rule{'s' * (len(self.verdicts) != 1)}"
        parts = [f"{counts[status]:,} {status}" for status in Status]
        shown = Counter(verdict.evidence for verdict in self.verdicts)
        names = {Evidence.CORPUS: "in the corpus", Evidence.TEXT: "on real text"}
        if real := [f"{shown[each]:,} {name}" for each, name in names.items() if shown[each]]:
            parts[0] += f" ({', '.join(real)})"
        return f"{rules}: {', '.join(parts)}"

    def rules_as_json(self) -> list[dict[str, object]]:
        return [self._as_json(verdict) for verdict in self.verdicts]

    def describe(self, verdict: Verdict) -> str:
        """One rule's verdict, with its witness or its reason."""
        rule = self.grammar.rules[verdict.rule]
        head = f"{rule.span.file}:{rule.line}: {rule.type} is {verdict.status}"
        if verdict.witness:
            raw, stream = verdict.witness.raw, verdict.witness.stream().expandtabs(4)
            source = "the corpus sentence" if verdict.in_corpus else "the text"
            return f"{head}. It fires on{f' {source} `{raw}`' if raw else ''}:\n{stream}"
        return f"{head}: {verdict.obstacle.reason if verdict.obstacle else verdict.doubt}\n"

    def _as_json(self, verdict: Verdict) -> dict[str, object]:
        rule = self.grammar.rules[verdict.rule]
        entry = {
            **place_of_rule(rule),
            "type": str(rule.type),
            "name": rule.name,
            "verdict": str(verdict.status),
        }
        if self.confirmation and verdict.status is not Status.UNKNOWN:
            entry["confirmed"] = rule.index in self.confirmation.confirmed
        if verdict.overturned:
            entry["note"] = OVERTURNED
        if verdict.witness:
            entry |= {"witness": verdict.witness.stream(), "evidence": str(verdict.evidence)}
            return entry | ({"text": verdict.witness.raw} if verdict.witness.raw else {})
        if verdict.obstacle is None:
            return entry | {"reason": verdict.doubt}
        example = verdict.obstacle.example
        return entry | {
            "scope": str(verdict.scope),
            "reason": verdict.obstacle.reason,
            "blockers": [
                place_of_rule(self.grammar.rules[index]) for index in verdict.obstacle.blockers
            ],
            "unblocked_witness": example.stream() if example else None,
        }


def check_grammar(
    grammar: Grammar,
    *,
    lexicon: Lexicon | None = None,
    ambiguity_classes: bool = True,
    paranoid: bool = False,
    rules: Sequence[Rule] | None = None,
    wanted: Callable[[Code], bool] = lambda code: code.on_by_default,
    jobs: int = 1,
    executor: Executor | None = None,
    memory: Memory | None = None,
    on_verdict: Callable[[Verdict], None] | None = None,
    pipeline: Pipeline | None = None,
    corpus: Text | StrPath | None = None,
    confirm: bool = False,
    shrink: bool = True,
) -> CheckReport:
    """Decide every rule, or just `rules`, and lint the grammar.

    `pipeline` says where it runs; `lexicon` and `ambiguity_classes` set two of its fields.
    The work is spread over `executor` if one is given, else over `jobs` processes. The report does
    not depend on either. `wanted` picks the kinds of finding to report, and `on_verdict` is called
    with each verdict as it arrives. With a `memory` of earlier versions of the grammar, only what
    the edits can have touched is done again. A rule that fires in the `corpus`, which is analysed
    text as this grammar gets it, has its shortest sentence there for a witness. With
    `confirm`, the vislcg3 on the PATH replays the witnesses, and attacks the dead rules. Without
    `shrink`, which is faster, only the witnesses that findings show are made as small as can be.
    """
    pipeline = Pipeline.given(pipeline, lexicon, ambiguity_classes)
    grammar = pipeline.place(grammar)
    chosen = grammar.rules if rules is None else rules
    real, confirmation = {}, None
    if confirm:
        from gramprove.cg import confirmation as confirming

        engine = confirming.engine_for(grammar)
    if corpus is not None:
        from gramprove.cg.corpus.sentences import shortest_sentences

        text = corpus if isinstance(corpus, Text) else open_text(corpus)
        real = {rule.index: each for rule, each in shortest_sentences(grammar, text).items()}
    verdicts = decide_rules(
        grammar,
        chosen,
        pipeline,
        jobs=jobs,
        executor=executor,
        memory=memory,
        on_verdict=on_verdict,
        shrink=shrink,
    )
    verdicts = [v.seen_in_corpus(real[v.rule]) if v.rule in real else v for v in verdicts]
    if confirm:
        confirmation = confirming.confirm(engine, grammar, pipeline, verdicts)
        verdicts = list(confirmation.verdicts)
    memory = memory or Memory()
    texts = [(each.sources, Digests(each).of_settings()) for each in (grammar, *pipeline.after)]
    asked = paranoid, rules is None, [code.name for code in all_codes().values() if wanted(code)]
    causes = texts, pipeline.digest, asked, verdicts, confirmation
    if memory.findings[0] != causes:
        lints = lint(grammar, pipeline=pipeline, paranoid=paranoid)
        if rules is not None:
            lints = [finding for finding in lints if _concerns(grammar, finding, rules)]
        lints = with_consequences(grammar, [f for f in lints if wanted(f.code)], pipeline, memory)
        lints += confirmation.findings if confirmation else ()
        memory.findings = causes, findings_of(grammar, lints, verdicts, wanted)
    return CheckReport(grammar, tuple(verdicts), memory.findings[1], confirmation)


def findings_of(
    grammar: Grammar,
    lints: Iterable[Finding],
    verdicts: Sequence[Verdict],
    wanted: Callable[[Code], bool],
) -> tuple[Finding, ...]:
    """The wanted lints and findings about rules, each cause once, in reading order."""
    about_rules = [each for each in rule_findings(grammar, verdicts) if wanted(each[1].code)]
    findings = grouped_by_cause(grammar, [f for f in lints if wanted(f.code)], about_rules)
    return _in_reading_order(grammar, with_rule_edits(grammar, findings))


def _concerns(grammar: Grammar, finding: Finding, rules: Sequence[Rule]) -> bool:
    users, at = finding.details.get("rules"), finding.location
    for rule in rules:
        if isinstance(users, list) and place_of_rule(rule) in users:
            return True
        last = grammar.locate(rule.span).end_line or rule.line
        if at.file == rule.span.file and rule.span.line <= (at.line or 0) <= last:
            return True
    return False


def _in_reading_order(grammar: Grammar, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    files = {file: number for number, file in enumerate(grammar.sources)}
    return tuple(
        sorted(
            findings, key=lambda f: (files.get(f.location.file, len(files)), f.location.line or 0)
        )
    )
