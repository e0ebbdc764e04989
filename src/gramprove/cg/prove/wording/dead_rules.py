"""What kind of dead a rule is, and whether it can go."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.prove.model.modelled import Power, types_with
from gramprove.cg.prove.model.rule_effects import DISAMBIGUATING
from gramprove.cg.prove.proofs.dead_rule import Need
from gramprove.cg.prove.proofs.timeline import would_iterate
from gramprove.cg.prove.proofs.traces import Traces
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.verdict import Obstacle, Scope, Status, Verdict
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.semantics.sets import WINDOW_END, plain_items, tags_in
from gramprove.cg.syntax.model import Phase, Position, Rule, RuleType
from gramprove.errors import GramproveError


class Kind(StrEnum):
    IMPOSSIBLE = "impossible"
    """It contradicts itself, or asks for what never comes."""
    OVERRULED = "overruled"
    ALREADY_DONE = "already-done"
    NOTHING_TO_DO = "nothing-to-do"
    """The lexicon gives the word that it is for just as the rule would leave it."""


_WORK = {RuleType.REMOVE: Need.TARGET, RuleType.SELECT: Need.OTHER_READING}


class DeadRules:
    def __init__(self, model: RunnableModel, verdicts: Sequence[Verdict]) -> None:
        self._model = model
        self._facts = model.facts
        self._verdicts = verdicts
        self._traces = Traces(model, ordinary=True)

    def kind(self, rule: Rule, obstacle: Obstacle) -> Kind:
        """Going by the example: do the blockers leave what the rule would have left, or less?"""
        blockers = [self._facts.grammar.rules[index] for index in obstacle.blockers]
        if not blockers:
            return Kind.NOTHING_TO_DO if _lacks_only_work(rule, obstacle) else Kind.IMPOSSIBLE
        action = (rule.type, rule.target, rule.tags, rule.other_tags, rule.level)
        if all((b.type, b.target, b.tags, b.other_tags, b.level) == action for b in blockers):
            return Kind.ALREADY_DONE
        if not (obstacle.example and rule.type in DISAMBIGUATING):
            return Kind.OVERRULED
        try:
            own, theirs = (self._left(obstacle.example, each) for each in ([rule], blockers))
        except GramproveError:
            return Kind.OVERRULED
        is_done = len(own) == len(theirs) and all(map(set.issubset, theirs, own))
        return Kind.ALREADY_DONE if is_done else Kind.OVERRULED

    def _left(self, sentence: Sentence, rules: Sequence[Rule]) -> list[set[object]]:
        replayer, output = self._model.replayer, list[str]()
        assert isinstance(replayer, Replayer)
        replayer.firings(sentence.stream(), only=rules, plain=True, output=output)
        return [set(token.readings) for token in Sentence.of_stream("".join(output)).tokens]

    def can_go(self, rule: Rule) -> bool:
        """Whether deleting it, with any others that can go, leaves the output of ordinary input."""
        facts = self._facts
        if facts.unmodelled or facts.types & types_with(Power.UPSETS_TURNS):
            return False
        # Merely by being there, a rule with a TO can make vislcg3 read and print links.
        if rule.type is RuleType.WITH or rule.far_tests or rule in self.keeping_a_pass:
            return False
        if rule.parent is not None:  # a block may not be left empty
            return False
        return rule not in facts.rank or not self._traces.may_be_left_by(rule)

    @cached_property
    def keeping_a_pass(self) -> list[Rule]:
        """The rules of the last section, if none is known to fire and its pass can matter."""
        facts = self._facts
        sections = facts.order[facts.sections_start : facts.sections_end]
        last = [rule for rule in sections if rule.section == facts.grammar.section_count]
        living = {verdict.rule for verdict in self._verdicts if verdict.status is not Status.DEAD}
        settles = all(would_iterate(rule) for rule in sections[: -len(last)])
        return [] if settles or any(rule.index in living for rule in last) else last

    def edge_of_window(self, rule: Rule, obstacle: Obstacle) -> str | None:
        """The delimiter or the `<<<` that a guilty test asks for with a word after it."""
        delimiters = self._facts.grammar.delimiters
        ends = {frozenset(item) for item in (delimiters and plain_items(delimiters)) or ()}
        tests = [
            rule.all_tests[number] for number in obstacle.tests if rule.phase is not Phase.NULL
        ]
        placed = [
            (t.position.offset, t) for t in tests if t.position and not (t.inverted or t.negated)
        ]
        last = max([0, *(offset for offset, _ in placed)])
        for offset, test in placed:
            if test.set and offset < last:
                items = plain_items(test.set)
                if [tag.text for tag in tags_in(test.set)] == [WINDOW_END]:
                    return WINDOW_END
                if items and all(any(end <= frozenset(item) for end in ends) for item in items):
                    return self._facts.grammar.text_of(test.set_span or test.span)
        return None


def _lacks_only_work(rule: Rule, obstacle: Obstacle) -> bool:
    """Only for a rule that names its word: in `REMOVE N IF (0 Det)` the position may be a slip."""
    if obstacle.scope is Scope.ANY_INPUT or rule.level != 0:
        return False
    tests = [rule.all_tests[number] for number in obstacle.tests]
    names_word = len(tests) + (Need.WORD_FORM in obstacle.needs) == 1 and all(
        test.position == Position()
        and not (test.inverted or test.negated or test.link)
        and test.set
        and any(place_of(tag) is not Place.TAG for tag in tags_in(test.set))
        for test in tests
    )
    needs = set(obstacle.needs) - {Need.WORD_FORM}
    return names_word and needs in ({_WORK.get(rule.type)}, {Need.AMBIGUOUS_WORD})
