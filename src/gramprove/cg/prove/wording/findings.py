"""Verdicts as findings: what is wrong with a rule, where the cause is, and what to do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gramprove.cg.engine.state import LoopError
from gramprove.cg.prove.proofs.dead_rule import Need
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Obstacle, Status, Verdict
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.wording.dead_rules import DeadRules, Kind
from gramprove.cg.prove.wording.overlaps import (
    Clash,
    Contradiction,
    contradictions,
    duplicates,
    is_fed_anew,
    refines,
)
from gramprove.cg.prove.wording.reasons import (
    BUG_REPORT,
    MAYBE_NOT_MINIMAL,
    has_lemma_prefix,
    name_lines,
    on_scope,
)
from gramprove.cg.semantics.sets import WINDOW_END
from gramprove.cg.syntax.model import Grammar, Rule, RuleType
from gramprove.errors import GramproveError
from gramprove.report.codes import cg_rules as codes
from gramprove.report.codes.cg_lint import NOT_SEEN
from gramprove.report.findings import Code, Finding, Related

_DONE = "its work is already done"
_IF_NOT_MEANT = "without this rule the output can change, and `cg diff` shows how"
_ONE_PASS_FEWER = (
    "if the last section is left empty, vislcg3 makes one pass fewer over the sections above, "
    "which can change the output"
)
_LEFT = {RuleType.REMOVE: "lacks what it removes", RuleType.SELECT: "has only what it selects"}


def rule_findings(grammar: Grammar, verdicts: Sequence[Verdict]) -> list[tuple[Verdict, Finding]]:
    """For each rule, the finding that says the most about it."""
    model = RunnableModel(grammar)
    facts, dead_rules = model.facts, DeadRules(model, verdicts)
    copies = duplicates(facts)
    clashes = {each.later: each for each in contradictions(facts)}

    dead = {verdict.rule for verdict in verdicts if verdict.status is Status.DEAD}
    looping: set[Rule] = set()

    def findings_on(rule: Rule, verdict: Verdict) -> Iterator[Finding]:
        writer = _Writer(grammar, rule, verdict)
        if verdict.overturned:
            yield writer.overturned()
        if verdict.obstacle:
            if rule.parent not in dead:  # the finding on its WITH says it all
                yield writer.dead(verdict.obstacle, copies.get(rule), dead_rules)
        elif rule in copies:
            if not is_fed_anew(facts, copies[rule], rule):
                yield writer.duplicate(copies[rule])
        elif verdict.on_ordinary_input:
            yield writer.unusual(verdict.on_ordinary_input, dead_rules)
        elif verdict.subsumed_by is not None:
            yield writer.subsumed(grammar.rules[verdict.subsumed_by])
        elif rule in clashes and not refines(clashes[rule], verdict.witness):
            yield writer.contradicting(clashes[rule])
        elif verdict.not_seen:
            yield writer.not_seen(verdict.not_seen)
        elif verdict.unreal:
            yield writer.unreal(verdict.unreal)
        if verdict.status is Status.UNKNOWN:
            yield writer.undecided()
        if verdict.loops_on and (loop := _loop(model, verdict.loops_on)) and loop[0] not in looping:
            looping.add(loop[0])
            yield _Writer(grammar, loop[0], verdict).looping(verdict.loops_on, loop[1:])

    return [(v, finding) for v in verdicts for finding in findings_on(grammar.rules[v.rule], v)]


def _loop(model: RunnableModel, sentence: Sentence) -> list[Rule]:
    """The rules that act on it for ever."""
    try:
        model.replayer.firings(sentence.stream(), plain=True)
    except LoopError as error:
        return error.rules
    except GramproveError:
        pass
    return []


class _Writer:
    def __init__(self, grammar: Grammar, rule: Rule, verdict: Verdict) -> None:
        self._grammar = grammar
        self._rule = rule
        self._verdict = verdict

    def dead(self, obstacle: Obstacle, original: Rule | None, dead_rules: DeadRules) -> Finding:
        rule, scope = self._rule, self._verdict.scope
        finding = self._obstructed(
            codes.DEAD_RULE, "this rule can never fire" + on_scope(scope), obstacle
        )
        kind = (
            Kind.ALREADY_DONE if original and obstacle.blockers else dead_rules.kind(rule, obstacle)
        )
        can_go, notes, advice = dead_rules.can_go(rule), finding.notes, finding.help
        if kind is Kind.ALREADY_DONE:
            why = f"it repeats {self._name(original)}" if original else _DONE
            notes, advice = (*notes, f"this is harmless: {why}"), "delete it" if can_go else None
        elif kind is Kind.NOTHING_TO_DO:
            state = "has one reading" if Need.AMBIGUOUS_WORD in obstacle.needs else _LEFT[rule.type]
            notes = (*notes, f"this is harmless, unless another target was meant: the word {state}")
            advice = None
        elif edge := dead_rules.edge_of_window(rule, obstacle):
            finding, advice = (
                self._at_the_edge(finding, edge),
                "the start is (>>>); to look into the window before, add W to the position",
            )
            notes = finding.notes
        elif can_go and not has_lemma_prefix(rule):
            advice = (
                f"{advice}, or delete it"
                if kind is Kind.IMPOSSIBLE
                else f"{advice}; if not, delete it"
            )
        notes += (_ONE_PASS_FEWER,) * (rule in dead_rules.keeping_a_pass)
        details = {"scope": str(scope), "kind": str(kind), "can_be_deleted": can_go}
        return replace(finding, notes=notes, help=advice, details=details)

    def _at_the_edge(self, finding: Finding, edge: str) -> Finding:
        if edge == WINDOW_END:
            return replace(
                finding, notes=(*finding.notes, "`<<<` marks the last word, so no word follows it")
            )
        statements = [s for s in self._grammar.outline.statements if s.keyword == "DELIMITERS"]
        remark = f"a word that matches `{edge}` ends the window, so no word follows it"
        related = tuple(Related(self._grammar.locate(each.span), remark) for each in statements[:1])
        return replace(finding, related=related)

    def unusual(self, obstacle: Obstacle, dead_rules: DeadRules) -> Finding:
        message = "this rule can never fire on ordinary input"
        finding = self._obstructed(codes.NEEDS_UNUSUAL_INPUT, message, obstacle)
        ordinary = "ordinary input has no static tags, and one lemma and word form to a reading"
        notes, kind = (
            (*finding.notes, ordinary, *self._still_fires()),
            dead_rules.kind(self._rule, obstacle),
        )
        if kind is Kind.ALREADY_DONE:
            finding = replace(finding, help=None, is_harmless=True)
            notes = (*notes, f"this is harmless: {_DONE}")
        return replace(finding, notes=notes, details={"kind": str(kind)})

    def not_seen(self, obstacle: Obstacle) -> Finding:
        message = "no words that would fire this rule were seen in the lexicon, which is partial"
        return replace(self._obstructed(NOT_SEEN, message, obstacle), help=None)

    def unreal(self, cause: str) -> Finding:
        message = "this rule was only seen to fire on input that the pipeline does not give"
        return self._finding(codes.UNREAL_WITNESS, message, notes=(*self._still_fires("it"), cause))

    def looping(self, sentence: Sentence, others: Sequence[Rule]) -> Finding:
        return self._finding(
            codes.LOOPING_RULE,
            "this rule can act for ever, so that vislcg3 hangs or gives up",
            related=tuple(self._related(rule, "takes part in the loop") for rule in others),
            notes=(f"it does on:  {sentence.summary()}",),
            help="keep what it makes out of its target, or add a test that fails once it has acted",
        )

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
            help=f"it acts on what the rules in between change; {_IF_NOT_MEANT}",
        )

    def subsumed(self, earlier: Rule) -> Finding:
        line = self._name(earlier)
        return self._finding(
            codes.SUBSUMED_RULE,
            f"{line} already does what this rule would, unless the rules in between interfere",
            related=(self._related(earlier, "runs first, and acts wherever this rule would"),),
            notes=self._still_fires(),
            help=f"narrow {line} if it was meant for fewer cases; {_IF_NOT_MEANT}",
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
        finding = self._finding(
            codes.CONTRADICTING_RULES,
            f"this rule contradicts {line}",
            related=(self._related(contradiction.earlier, f"runs first, and {does}"),),
            notes=self._still_fires(),
            help=advice,
        )
        return replace(finding, is_harmless=contradiction.may_be_meant)

    def _obstructed(self, code: Code, message: str, obstacle: Obstacle) -> Finding:
        blockers = [self._grammar.rules[index] for index in obstacle.blockers]
        if not blockers:
            advice = "correct it"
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
            help=f"if it should win, move it above {lines}",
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
