"""Verdicts as findings: what is wrong with a rule, where the cause is, and what to do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.proofs.timeline import would_iterate
from gramprove.cg.prove.verdict import Obstacle, Status, Verdict
from gramprove.cg.prove.wording.overlaps import Clash, Contradiction, contradictions, duplicates
from gramprove.cg.prove.wording.reasons import (
    BUG_REPORT,
    MAYBE_NOT_MINIMAL,
    has_lemma_prefix,
    name_lines,
    on_scope,
)
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.report.codes import cg_rules as codes
from gramprove.report.codes.cg_lint import NOT_SEEN
from gramprove.report.findings import Code, Finding, Related


def rule_findings(grammar: Grammar, verdicts: Sequence[Verdict]) -> list[tuple[Verdict, Finding]]:
    """For each rule, the finding that says the most about it."""
    facts = GrammarFacts(grammar)
    copies = duplicates(facts)
    clashes = {each.later: each for each in contradictions(facts)}

    keep_a_pass = _keeping_a_pass(facts, verdicts)

    def findings_on(rule: Rule, verdict: Verdict) -> Iterator[Finding]:
        writer = _Writer(grammar, rule, verdict)
        if verdict.overturned:
            yield writer.overturned()
        if verdict.obstacle:
            dead = writer.dead(verdict.obstacle, copies.get(rule))
            yield _with_pass_warning(dead) if rule in keep_a_pass else dead
        elif rule in copies:
            yield writer.duplicate(copies[rule])
        elif verdict.on_ordinary_input:
            yield writer.unusual(verdict.on_ordinary_input)
        elif verdict.subsumed_by is not None:
            yield writer.subsumed(grammar.rules[verdict.subsumed_by])
        elif rule in clashes:
            yield writer.contradicting(clashes[rule])
        elif verdict.not_seen:
            yield writer.not_seen(verdict.not_seen)
        elif verdict.unreal:
            yield writer.unreal(verdict.unreal)
        if verdict.status is Status.UNKNOWN:
            yield writer.undecided()

    return [(v, finding) for v in verdicts for finding in findings_on(grammar.rules[v.rule], v)]


def _keeping_a_pass(facts: GrammarFacts, verdicts: Sequence[Verdict]) -> list[Rule]:
    """The rules of the last section, if none of them is known to fire and its pass can matter."""
    sections = facts.order[facts.sections_start : facts.sections_end]
    last = [rule for rule in sections if rule.section == facts.grammar.section_count]
    living = {verdict.rule for verdict in verdicts if verdict.status is not Status.DEAD}
    settles = all(would_iterate(rule) for rule in sections[: -len(last)])
    return [] if settles or any(rule.index in living for rule in last) else last


def _with_pass_warning(finding: Finding) -> Finding:
    note = (
        "if the last section is left empty, vislcg3 makes one pass fewer over the sections above, "
        "which can change the output"
    )
    advice = re.sub(r", or delete it$|^delete it: .*", "", finding.help or "") or "correct it"
    return replace(finding, notes=(*finding.notes, note), help=advice)


class _Writer:
    def __init__(self, grammar: Grammar, rule: Rule, verdict: Verdict) -> None:
        self._grammar = grammar
        self._rule = rule
        self._verdict = verdict

    def dead(self, obstacle: Obstacle, original: Rule | None) -> Finding:
        scope = self._verdict.scope
        message = "this rule can never fire" + on_scope(scope)
        finding = self._obstructed(codes.DEAD_RULE, message, obstacle)
        if original:
            advice = f"delete it: it repeats {self._name(original)}"
            finding = replace(finding, help=advice)
        return replace(finding, details={"scope": str(scope)})

    def unusual(self, obstacle: Obstacle) -> Finding:
        message = "this rule can never fire on ordinary input"
        finding = self._obstructed(codes.NEEDS_UNUSUAL_INPUT, message, obstacle)
        ordinary = "ordinary input has no static tags, and one lemma and word form to a reading"
        return replace(finding, notes=(*finding.notes, ordinary, *self._still_fires()))

    def not_seen(self, obstacle: Obstacle) -> Finding:
        message = "no words that would fire this rule were seen in the lexicon, which is partial"
        return replace(self._obstructed(NOT_SEEN, message, obstacle), help=None)

    def unreal(self, cause: str) -> Finding:
        message = "this rule was only seen to fire on input that the pipeline does not give"
        return self._finding(codes.UNREAL_WITNESS, message, notes=(*self._still_fires("it"), cause))

    def undecided(self) -> Finding:
        message = "it is not known whether this rule can fire"
        return self._finding(codes.UNDECIDED_RULE, message, notes=(self._verdict.doubt or "",))

    def overturned(self) -> Finding:
        message = "a proof that this rule never fires was found to be wrong, and was dropped"
        return self._finding(
            codes.OVERTURNED_PROOF, message, notes=self._still_fires(), help=BUG_REPORT
        )

    def duplicate(self, original: Rule) -> Finding:
        return self._finding(
            codes.DUPLICATE_RULE,
            f"this rule repeats {self._name(original)}",
            related=(self._related(original, "says the same, and runs first"),),
            notes=self._still_fires(),
            help="delete it, unless you want it to act on what the rules in between have changed",
        )

    def subsumed(self, earlier: Rule) -> Finding:
        line = self._name(earlier)
        return self._finding(
            codes.SUBSUMED_RULE,
            f"{line} already does everything that this rule would",
            related=(self._related(earlier, "runs first, and acts wherever this rule would"),),
            notes=self._still_fires(),
            help=f"delete it, or narrow {line} if that was meant for fewer cases",
        )

    def contradicting(self, contradiction: Contradiction) -> Finding:
        line = self._name(contradiction.earlier)
        does, advice = {
            Clash.SELECTS_OTHER: (
                "selects something else in the same context",
                "tell the two contexts apart, unless this rule is meant as the second choice",
            ),
            Clash.OPPOSITE: (
                "does the opposite to the same readings in the same context",
                "decide which of the two is right",
            ),
            Clash.REMOVES_CONTEXT: (
                "removes what this rule's context asks for, unless it is the last reading",
                f"move this rule above {line}, or add C to the test if that is what you mean",
            ),
        }[contradiction.clash]
        return self._finding(
            codes.CONTRADICTING_RULES,
            f"this rule contradicts {line}",
            related=(self._related(contradiction.earlier, f"runs first, and {does}"),),
            notes=self._still_fires(),
            help=advice,
        )

    def _obstructed(self, code: Code, message: str, obstacle: Obstacle) -> Finding:
        blockers = [self._grammar.rules[index] for index in obstacle.blockers]
        if not blockers:
            advice = "correct it, or delete it"
            if has_lemma_prefix(self._rule) and (prefix := self._rule.wordform):
                form = f'"<{prefix.text[1:-1]}>"'
                advice = f"write {form} for the word form, or test (0 ({prefix.spelling}))"
            return self._finding(code, message, notes=(obstacle.reason,), help=advice)
        lines = name_lines(blockers, self._rule)
        notes: tuple[str, ...] = ()
        if obstacle.example:
            start = "on its own" if obstacle.example_needs_more else f"without {lines}"
            notes = (f"{start} it would fire on:  {obstacle.example.summary()}",)
        if len(blockers) > 1 and not obstacle.is_minimal:
            notes += (MAYBE_NOT_MINIMAL,)
        return self._finding(
            code,
            message,
            related=tuple(self._related(b, self._blocking(b, len(blockers))) for b in blockers),
            notes=notes,
            help=f"move it above {lines}, or delete it",
        )

    def _blocking(self, blocker: Rule, count: int) -> str:
        if count > 1:
            return "runs first, and takes away some of the cases"
        if (
            blocker.type is self._rule.type is RuleType.REMOVE
            and blocker.target is self._rule.target
        ):
            return (
                f"runs first, and removes the same readings wherever line {self._rule.line} would"
            )
        return f"runs first, and leaves line {self._rule.line} nothing to do"

    def _still_fires(self, start: str = "it still") -> tuple[str, ...]:
        witness = self._verdict.witness
        if witness and self._verdict.in_corpus:
            return (f"{start} fires in the corpus, on:  {witness.raw}",)
        return (f"{start} fires on:  {witness.summary()}",) if witness else ()

    def _name(self, other: Rule) -> str:
        return name_lines([other], self._rule)

    def _related(self, other: Rule, message: str) -> Related:
        return Related(self._grammar.locate(other.span), message)

    def _finding(
        self,
        code: Code,
        message: str,
        *,
        related: tuple[Related, ...] = (),
        notes: tuple[str, ...] = (),
        help: str | None = None,
    ) -> Finding:
        return Finding(code, self._grammar.locate(self._rule.span), message, related, notes, help)
