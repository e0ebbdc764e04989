"""The answers in the grammar writer's terms."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence

from gramprove.cg.select import place_of_rule
from gramprove.cg.semantics.steps import modifiers_of
from gramprove.cg.stream.model import BEGIN, END, Reading, Word, in_print_order
from gramprove.cg.syntax.model import Grammar, Phase, Rule, RuleType, Span, Test
from gramprove.cg.why.attempts import Attempt, Cause, Idle
from gramprove.cg.why.explainer import Outcome, RuleAnswer, WordAnswer, lost_in
from gramprove.cg.why.observer import Act
from gramprove.cg.why.walks import Fault, Kind, Seen
from gramprove.report.findings import Explanation, Location, Related
from gramprove.report.text import columns

_LONGEST_QUOTE = 70
_MOST_READINGS = 5
_MOST_FAILURES = 3
_WORDS_AROUND = 5
_KIN = {"p": "parent", "pp": "ancestor", "c": "child", "cc": "descendant", "s": "sibling"}


class Wording:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar

    def of_rule(self, answer: RuleAnswer, outcomes: Sequence[Outcome]) -> list[Explanation]:
        """One for each of the `outcomes`; without any, why the rule concerns no word."""
        rule = answer.rule
        if outcomes:
            return [self.of_outcome(rule, outcome) for outcome in outcomes]
        tried = [each.attempt for each in answer.outcomes if each.attempt]
        if targeted := [each for each in tried if each.cause is Cause.TARGET]:
            on = targeted[0].rule
            some = f"no word {on.wordform.spelling}" if on.wordform else "no word"
            message = f"{some} has a reading that matches {self._target(on, rule)}"
            notes = [_having(each.at) for each in targeted[:1] if on.wordform]
            return [Explanation(message, self._locate(on.target_span or on.span), (), tuple(notes))]
        if len(tried) == len(answer.outcomes) and tried and (form := tried[0].rule.wordform):
            return [Explanation(f"no word is {form.spelling}", self._locate(tried[0].rule.span))]
        return [Explanation(_never_tried(rule, answer), self._locate(rule.span))]

    def of_outcome(self, rule: Rule, outcome: Outcome) -> Explanation:
        attempt, own = outcome.attempt, {outcome.at.place: "^"}
        word = f"`{form_of(outcome.at.word)}`"
        if outcome.fired or attempt is None:
            notes = (drawing(outcome.sentence, own), *map(_effect, filter(None, [outcome.act])))
            return Explanation(
                f"{word}: {self.message(rule, outcome)}", self._locate(rule.span), (), notes
            )
        faults = [fault for _, fault in attempt.failures]
        others = [at for fault in faults[:1] for at in (fault.at, *(at for _, at in fault.route))]
        marks = {at.place: "-" for at in others if at} | own
        details = [drawing(outcome.sentence, marks), *self._details(attempt)]
        has_lost = attempt.idle and len(attempt.at.word.readings) < len(outcome.at.word.readings)
        if (outcome.had_target or has_lost) and not outcome.by:
            word_option = shlex.quote(form_of(outcome.at.word))
            details.append(f"it began with other readings; `cg why --word {word_option}` says why")
        related = []
        if by := outcome.by:
            remark = f"line {rule.line} would fire but for this rule, which {_effect(by)}"
            related.append(Related(self._locate(by.rule.span), remark))
        span = self._step_span(faults[0].step) if faults else attempt.rule.span
        if attempt.cause is Cause.TARGET:
            span = attempt.rule.target_span or span
        message = f"{word}: {self._headline(rule, outcome)}"
        return Explanation(message, self._locate(span), tuple(related), tuple(details))

    def message(self, rule: Rule, outcome: Outcome) -> str:
        """All of it in one sentence."""
        if outcome.fired:
            return "the rule fires"
        parts, attempt = [self._headline(rule, outcome)], outcome.attempt
        if attempt and attempt.failures:
            parts[0] += f": {self._reason(attempt.failures[0][1])}"
        if by := outcome.by:
            parts.append(f"it would fire but for line {by.rule.line}, which {_effect(by)}")
        return "; ".join(parts)

    def as_json(self, rule: Rule, outcome: Outcome) -> dict[str, object]:
        entry: dict[str, object] = {"form": form_of(outcome.at.word), "fired": outcome.fired}
        if not outcome.fired:
            entry |= {"cause": str(outcome.cause), "message": self.message(rule, outcome)}
        if outcome.attempt and (failures := outcome.attempt.failures):
            tests = [f"({self._text(test.span)})" for test, _ in failures]
            entry |= {"test": tests[0], "failed_tests": tests}
        return entry | ({"by": place_of_rule(outcome.by.rule)} if outcome.by else {})

    def of_word(self, answer: WordAnswer) -> Explanation:
        related = [Related(self._locate(act.rule.span), _effect(act)) for act in answer.acts]
        for attempt in answer.nearest:
            fault = attempt.failures[0][1]
            remark = f"{_would(attempt)}, but {self._reason(fault)}"
            if more := len(attempt.failures) - 1:
                remark += f"; {more} more test{'s fail' if more > 1 else ' fails'}"
            related.append(Related(self._locate(self._step_span(fault.step)), remark))
        notes = [drawing(answer.sentence, {answer.at.place: "^"})]
        notes.append(f"it begins as:  {_readings(answer.at.word.readings, answer.at.word)}")
        if len(answer.end.readings) > 1 and not answer.nearest:
            notes.append("no SELECT or REMOVE has a target that tells these readings apart")
        message = (
            f"`{form_of(answer.at.word)}` ends as:  {_readings(answer.end.readings, answer.end)}"
        )
        return Explanation(message, Location(""), tuple(related), tuple(notes))

    def word_as_json(self, answer: WordAnswer) -> dict[str, object]:
        return {
            "form": form_of(answer.at.word),
            "readings": [_reading(each) for each in in_print_order(answer.end.readings)],
            "lost": [
                {"reading": _reading(each), "by": place_of_rule(act.rule)}
                for act in answer.acts
                for each in lost_in(act)
            ],
            "nearest": [
                place_of_rule(each.rule)
                | {"test": f"({self._text(test.span)})", "message": self._reason(fault)}
                for each in answer.nearest
                for test, fault in each.failures[:1]
            ],
        }

    def _headline(self, rule: Rule, outcome: Outcome) -> str:
        attempt = outcome.attempt
        if attempt is None:
            return _never_tried(rule)
        on = attempt.rule
        if attempt.cause is Cause.WORD_FORM and on.wordform:
            return f"the rule is only for {on.wordform.spelling}"
        if attempt.cause is Cause.TARGET:
            return f"no reading matches {self._target(on, rule)}"
        if attempt.idle:
            return _idleness(on, attempt.idle)
        if attempt.failures:
            test, count = f"({self._quote(attempt.failures[0][0].span)})", len(attempt.failures)
            of_with = f" of the WITH on line {on.line}" * (on is not rule)
            if count == 1:
                several = len(on.tests) > 1
                return f"{'only ' * several}the test {test}{of_with} fails"
            return f"the test {test}{of_with} fails, and {count - 1} more"
        if outcome.moved_to:
            return f"the tests hold here, and the rule acts on `{form_of(outcome.moved_to.word)}`"
        return "the target and the tests hold, but vislcg3 passes over the word, or its caches err"

    def _details(self, attempt: Attempt) -> list[str]:
        if not attempt.failures:
            return [_having(attempt.at)]
        (_, first), *rest = attempt.failures
        details = [self._reason(first)]
        if first.at and first.at.word.form != BEGIN and first.readings != first.at.word.readings:
            details.append(_having(first.at))
        shown = rest[: _MOST_FAILURES - 1]
        return details + [f"also ({self._quote(t.span)}): {self._reason(f)}" for t, f in shown]

    def _reason(self, fault: Fault) -> str:
        route = [f"({self._step(step)}) holds at {_name(at)}" for step, at in fault.route]
        if fault.kind is Kind.NEGATED:
            found = re.sub(r"(?i)\(NEGATE ", "(", ", and ".join(route)) or "its test holds"
            return f"NEGATE forbids what is there: {found}"
        reason = ", but then ".join(filter(None, [", ".join(route), self._plain_reason(fault)]))
        return (
            f"in the alternative that comes nearest, {reason}"
            if fault.is_one_of_several
            else reason
        )

    def _plain_reason(self, fault: Fault) -> str:
        step, at = fault.step, fault.at
        wanted = f"`{self._quote(step.set_span)}`" if step.set_span else "the set"
        if step.position and step.position.level:
            wanted += f" in subreading {step.position.level}"
        word = _name(at) if at else ""
        blamed = _readings(fault.readings, at.word) if at else ""
        match fault.kind:
            case Kind.NO_WORD:
                return f"there is no {_position(step)} {_name(fault.start)}"
            case Kind.NOT_FOUND:
                return f"no {_position(step)} {_name(fault.start)} matches {wanted}"
            case Kind.NO_MATCH if at and at.word.form == BEGIN:
                return f"that is the start of the sentence, which does not match {wanted}"
            case Kind.NO_MATCH:
                return f"no reading of {word} matches {wanted}"
            case Kind.AMBIGUOUS:
                return f"C needs every reading of {word} to match {wanted}, but it has:  {blamed}"
            case Kind.BARRIER:
                return f"the scan for {wanted} stops at {word}, where a barrier matches:  {blamed}"
            case Kind.FORBIDDEN:
                return f"{word} must not match {wanted}, and does:  {blamed}"
            case Kind.UNIFICATION:
                values = dict.fromkeys(self._bound(fault))
                return f"{wanted} is already bound to {' and '.join(values)}, which {word} lacks"
            case Kind.OWN_TARGET:
                return f"the scan for {wanted} may not pass {word}, where it began"
        return f"({self._step(step)}) does not hold" + f" at {word}" * bool(at)

    def _bound(self, fault: Fault) -> list[str]:
        names = {each.set: each.name for each in self._grammar.outline.definitions}
        return [
            "`" + " ".join(tag.spelling for tag in binding.tags) + "`"
            if binding.tags
            else " or ".join(f"`{names.get(each) or 'one operand'}`" for each in binding.operands)
            for binding in fault.bindings.values()
        ]

    def _target(self, on: Rule, asked: Rule) -> str:
        target = f"the target `{self._quote(on.target_span)}`" if on.target_span else "the target"
        return target + f" of the WITH on line {on.line}" * (on is not asked)

    def _step_span(self, step: Test) -> Span:
        """Without the steps that are linked to it."""
        span, link = step.span, step.link
        if (
            link is None
            or link.span.file != span.file
            or not span.start < link.span.start < span.end
        ):
            return span
        text = self._grammar.sources[span.file][span.start : link.span.start]
        return Span(
            span.file, span.line, span.start, span.start + len(re.sub(r"(?i)\s+LINK\s*$", "", text))
        )

    def _step(self, step: Test) -> str:
        return self._quote(self._step_span(step))

    def _text(self, span: Span) -> str:
        return " ".join(re.sub(r"(?<!\S)#.*\n", "", self._grammar.text_of(span)).split())

    def _quote(self, span: Span) -> str:
        text = self._text(span)
        return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."

    def _locate(self, span: Span) -> Location:
        return self._grammar.locate(span)


def form_of(word: Word) -> str:
    return word.form[2:-2]


def drawing(sentence: Sequence[Seen], marks: Mapping[int, str]) -> str:
    """The words around the marked ones, over a line with their marks."""
    marked = [n for n, at in enumerate(sentence) if at.place in marks] or [0]
    words, below = [], []
    for number, (place, word) in enumerate(sentence):
        if min(abs(number - each) for each in marked) <= _WORDS_AROUND:
            words.append(form_of(word))
        elif words[-1:] != ["..."]:
            words.append("...")
        else:
            continue
        below.append(marks.get(place, " ") * columns(words[-1]))
    return f"{' '.join(words)}\n{' '.join(below)}".rstrip()


def _name(at: Seen) -> str:
    return "the start of the sentence" if at.word.form == BEGIN else f"`{form_of(at.word)}`"


def _having(at: Seen) -> str:
    return f"{_name(at)} then has:  {_readings(at.word.readings, at.word)}"


def _reading(whole: Reading, form: str | None = None) -> str:
    """A lemma that is the same as `form` goes without saying."""
    levels = ([tag for tag in level.line[1:] if tag != END] for level in whole.levels())
    shown = (tags[1:] if tags[1:] and tags[0] == f'"{form}"' else tags for tags in levels)
    return " + ".join(map(" ".join, shown)) or "no tags"


def _readings(readings: Sequence[Reading], word: Word) -> str:
    shown = list(dict.fromkeys(_reading(each, form_of(word)) for each in in_print_order(readings)))
    more = [f"and {len(shown) - _MOST_READINGS} more"] * (len(shown) > _MOST_READINGS + 1)
    return " / ".join(shown[:_MOST_READINGS] + more if more else shown)


def _effect(act: Act) -> str:
    word = f"`{form_of(act.before)}`"
    if lost := lost_in(act):
        return f"removes from {word}:  {_readings(lost, act.before)}"
    before = set(map(_reading, act.before.readings))
    if changed := [each for each in act.after.readings if _reading(each) not in before]:
        return f"gives {word}:  {_readings(changed, act.after)}"
    return f"acts on {word}"


def _would(attempt: Attempt) -> str:
    word = attempt.at.word
    lost = attempt.targets
    if attempt.rule.type is RuleType.SELECT and len(lost) < len(word.readings):
        lost = tuple(each for each in word.readings if each not in lost)
    return f"would remove {_readings(lost, word)}"


def _position(step: Test) -> str:
    """To be followed by the word that it counts from."""
    modifiers, offset = modifiers_of(step), step.position.offset if step.position else 0
    if kin := next((name for letters, name in _KIN.items() if letters in modifiers), None):
        return f"{kin} of"
    if step.position and step.position.relation:
        return f"word in the relation `{step.position.relation.spelling}` to"
    if "@" in modifiers or not offset:
        return f"word {f'at position {offset} ' * bool(offset)}in the sentence of"
    side = "after" if offset > 0 else "before"
    more = " or more" * (not modifiers.isdisjoint(("*", "**")))
    return f"word {side}" if abs(offset) == 1 else f"word {abs(offset)}{more} places {side}"


def _idleness(rule: Rule, idle: Idle) -> str:
    return {
        Idle.LAST_READING: "it has only one reading, so there is nothing to remove",
        Idle.ALL_MATCH: "every reading matches, so there is nothing to remove"
        if rule.type is RuleType.SELECT
        else "every reading matches, and a rule may not remove them all",
        Idle.MAPPED: f"the readings that match are already mapped, which {rule.type} leaves alone",
        Idle.PROTECTED: "the readings that match are protected",
        Idle.PASSED_OVER: f"this {rule.type}, with its flags, passes over such a word",
        Idle.NO_CHANGE: f"the {rule.type} finds nothing that it may change",
    }[idle]


def _never_tried(rule: Rule, answer: RuleAnswer | None = None) -> str:
    if answer and not answer.outcomes:
        return "the text has no words"
    if rule.phase is Phase.NULL:
        return "the rule stands in a NULL-SECTION, which is never run"
    return "the rule is never tried here"
