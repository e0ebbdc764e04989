"""When a rule applies at a position, and to which readings."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, partial
from itertools import islice, product
from typing import NamedTuple

from gramprove.cg.prove.model.engine_caches import EngineCaches, looks_at_some_readings
from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.guesses import End, GuessingContexts, context_of, is_tried
from gramprove.cg.prove.model.reach import span_of
from gramprove.cg.prove.model.rule_effects import DISAMBIGUATING
from gramprove.cg.prove.model.unification import (
    MAX_EXACT_CASES,
    Binding,
    Choice,
    exact_choices,
    guessed_choices,
    holes_in,
    key_of,
    sets_in,
)
from gramprove.cg.prove.model.window import FarScan, Moment
from gramprove.cg.semantics.atoms import Place, is_for_lemmas_alone, place_of
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.contexts import Contexts, Probe, Route
from gramprove.cg.semantics.formulas import (
    ALWAYS,
    NEVER,
    Formula,
    Free,
    Given,
    Hole,
    any_of,
    at_level,
    fill,
    holes,
)
from gramprove.cg.semantics.matching import ANY_WORDFORM
from gramprove.cg.semantics.steps import is_exact, modifiers_of, spans, steps_of
from gramprove.cg.syntax.model import Rule, RuleType, TagList, TagSet, Test, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

_TARGET = parse_tag("_TARGET_")
_MAX_GOAL_CASES = 120
_MAX_OTHER_OPTIONS = 24

Case = tuple[int, ...]
"""An option for each choice."""


class Application(NamedTuple):
    """The rule succeeds on the readings that satisfy `readings`, provided that `holds`."""

    holds: Lit
    readings: Formula


def context_number(hole: Hole) -> int:
    """The N of `_CN_`; 0 for any other hole."""
    source = hole.source
    if isinstance(source, Tag) and source.kind is TagKind.CONTEXT and source.text[2].isdigit():
        return int(source.text[2])
    return 0


class Conditions:
    """What can be said about a rule's target and tests without looking at a window."""

    def __init__(self, facts: GrammarFacts, caches: EngineCaches, rule: Rule) -> None:
        self.facts = facts
        self.rule = rule
        self._caches = caches
        self.steps = facts.steps(rule)
        self.holes = holes_in(facts, facts.sets_used(rule))
        self.exact = exact_choices(facts, rule) if self.holes else []
        self.uses_mark = any("x" in modifiers_of(step) for step in self.steps)
        self.tests_with_holes = {
            id(test)
            for test in (*rule.tests, *rule.far_tests)
            if self.holes and holes_in(facts, sets_in(facts, test))
        }
        self.target_names_itself = any(
            key_of(hole) == _TARGET for hole in holes(facts.target(rule))
        )
        self.names_contexts = any(map(context_number, self.holes))
        self.span = span_of(rule.tests)
        self._unsteady: dict[bool, frozenset[TagSet]] = {}
        self._guesses: dict[bool, list[Choice]] = {}

    def unsteady(self, *, ordinary: bool) -> frozenset[TagSet]:
        """Sets whose match one of the rule's own tests may hide from another in the caches."""
        if ordinary not in self._unsteady:
            asked = [
                (s.set, s.position.level)
                for s in self.steps
                if s.set and s.position and not s.inverted
            ]
            barriers = {step.barrier for step in self.steps}
            on_main = barriers | {s.set for s in self.steps if s.position and s.position.level == 0}
            self._unsteady[ordinary] = frozenset(
                tagset
                for tagset, level in asked
                if (level != 0 and tagset in on_main) or (not ordinary and tagset in barriers)
            )
        return self._unsteady[ordinary]

    @cached_property
    def is_loose(self) -> bool:
        """Whether a test may come out differently from one reading, or one visit, to the next."""
        if self.exact is None or self.uses_mark or self.target_names_itself:
            return True
        if any(map(looks_at_some_readings, self.steps)):
            return True
        if not self._caches.tried_on_some_readings.isdisjoint(self.facts.sets_used(self.rule)[1:]):
            return True
        return any(
            isinstance(hole.source, Tag) and not hole.exact and hole.source != _TARGET
            for hole in self.holes
        )

    @cached_property
    def certain_tests(self) -> list[Test]:
        """The tests that are modelled exactly, whatever the other tests do."""
        return [
            test
            for test in self.rule.tests
            if id(test) not in self.tests_with_holes
            and all(map(is_exact, steps_of(self.facts.grammar, [test])))
        ]

    @property
    def is_certain(self) -> bool:
        return not self.holes and len(self.certain_tests) == len(self.rule.tests)

    def guesses(self, *, hopeful: bool) -> list[Choice]:
        if hopeful not in self._guesses:
            most = _MAX_GOAL_CASES * 100 if hopeful else _MAX_OTHER_OPTIONS
            guessed = guessed_choices(self.facts, self.rule, unify=self.exact is None, most=most)
            self._guesses[hopeful] = [*(self.exact or ()), *guessed]
        return self._guesses[hopeful]


class Trial:
    """One rule tried on one state of a window.

    `hopeful` marks the rule that a witness is for. `unbound` ignores unification.
    """

    def __init__(
        self,
        conditions: Conditions,
        moment: Moment,
        *,
        hopeful: bool = False,
        unbound: bool = False,
    ) -> None:
        setting = moment.window.setting
        self.conditions = conditions
        self.rule = conditions.rule
        self.hopeful = hopeful
        self.proving = setting.proving
        unsteady = conditions.unsteady(ordinary=setting.ordinary) if self.proving else frozenset()
        self.moment = moment.with_unsteady(unsteady) if unsteady else moment
        self.loose = self.proving and (unbound or conditions.is_loose or bool(unsteady))
        self.choices: Sequence[Choice] = ()
        if conditions.holes and not (self.loose or unbound):
            self.choices = (
                conditions.exact or () if self.proving else conditions.guesses(hopeful=hopeful)
            )
        self._contexts: dict[Hashable, Contexts] = {}
        self._values: dict[Hashable, Lit] = {}
        self.bound: dict[Hashable, tuple[list[Lit], Lit]] = {}
        """For each visit of a binder: whether it binds each option, and whether it ends a scan."""

    def at(self, position: int) -> Application:
        circuit, form = self.moment.circuit, self.has_form(position)
        if self.rule.parent is not None and not self.proving:
            form = circuit.both(form, is_tried(self.moment.window, self.rule, position))
        fits = all(self.moment.exists(position + end) != FALSE for end in self.conditions.span)
        if form == FALSE or not fits:
            return Application(FALSE, self.readings(position))
        if not self.choices:
            return Application(circuit.both(form, self._tests(position)), self.readings(position))
        by_target: dict[Formula, list[Lit]] = {}
        for case in self._cases():
            tests = self._tests(position, case)
            by_target.setdefault(self.readings(position, case), []).append(tests)
        if len(by_target) == 1:
            ((readings, values),) = by_target.items()
            return Application(circuit.both(form, circuit.any(values)), readings)
        return Application(form, any_of(r & Given(circuit.any(v)) for r, v in by_target.items()))

    def _tests(self, position: int, case: Case = ()) -> Lit:
        rule, circuit = self.rule, self.moment.circuit
        holds = circuit.all(self.test(test, position, case) for test in rule.tests)
        if self.proving or not rule.far_tests or holds == FALSE:
            return holds
        return circuit.both(holds, self._finds_other_cohort(position, case))

    def _finds_other_cohort(self, position: int, case: Case) -> Lit:
        """For a witness: the tests after TO, FROM or WITH."""
        rule, circuit, links = self.rule, self.moment.circuit, self.moment.window.links
        contexts, (first, *others) = self.contexts(position, case), rule.far_tests
        if rule.type is RuleType.MERGECOHORTS or not self.hopeful:
            tests = rule.far_tests if rule.type is RuleType.MERGECOHORTS else [first]
            return circuit.all(
                contexts.holds(test, position, Route(mark=position)) for test in tests
            )
        key = rule.index, "far", position
        parts = [contexts.holds(first, position, Route(mark=position, ends=(End(key, "A"),)))]
        upwards = (rule.type is RuleType.SETPARENT) != ("REVERSE" in rule.flags)
        for other, is_there in links.pin(key).items():
            needs = [contexts.holds(test, other, Route(mark=other)) for test in others]
            needs += [FALSE] * (other == position and "RELATION" not in rule.type)
            if rule.type in (RuleType.SETPARENT, RuleType.SETCHILD) and links.parents:
                needs.append(
                    -links.is_above(*((position, other) if upwards else (other, position)))
                )
            parts.append(circuit.either(-is_there, circuit.all(needs)))
        return circuit.all(parts)

    def far_test(self, test: Test) -> Lit:
        """For a proof: whether a test after TO holds from position 0, whatever it is bound to."""
        facts = self.conditions.facts
        is_walled = any("O" in modifiers_of(each) for each in steps_of(facts.grammar, [test]))
        # By then 1.3.9 has forgotten `_TARGET_`, unless the last reading was one.
        is_lost = any(key_of(hole) == _TARGET for hole in holes_in(facts, sets_in(facts, test)))
        return TRUE if is_walled or is_lost else self.contexts(0, ()).holds(test, 0, Route())

    def has_form(self, position: int) -> Lit:
        moment, tag = self.moment, self.rule.wordform
        is_word = moment.is_word(position)
        if tag is None or is_word == FALSE:
            return is_word
        facts = self.conditions.facts
        if tag.spelling == ANY_WORDFORM:  # no wildcard in this place
            tag = parse_tag(tag.text)
        is_spelt = tag.kind in (TagKind.LITERAL, TagKind.CASELESS) or is_for_lemmas_alone(tag)
        if place_of(tag) is not Place.FORM or tag.kind is TagKind.VARSTRING:
            value = FALSE if is_spelt and facts.sets.is_textual(tag) else moment.doubt(FALSE)
        else:
            value = moment.window.cohorts[position].has(facts.sets.atom([tag]))
        if self.proving and (facts.renames or not facts.sets.is_textual(tag)):
            value = moment.doubt(value)
        return moment.circuit.both(is_word, value)

    def readings(self, position: int, case: Case = ()) -> Formula:
        target = self.conditions.facts.target(self.rule)
        binding = self.binding(case, first_fit_at=self.rule)
        formula = self.filled(target, binding, position, position)
        return formula & Free() if self.loose and self.rule.tests else formula

    def test(self, test: Test, position: int, case: Case = ()) -> Lit:
        if id(test) not in self.conditions.tests_with_holes:
            case = ()
        route = Route(
            wall=position if self.conditions.facts.options.no_pass_origin else None,
            mark=position if self.conditions.uses_mark else None,
        )
        if (index := self.rule.index) in self.moment.window.links.blocks:
            number = next(n for n, each in enumerate(self.rule.tests, 1) if each is test)
            aims = [End((index, "A"), "A", or_last=False)]
            route = route._replace(ends=(End((index, number), "w"), *aims))
        key = (id(test), position, case)
        if key not in self._values:
            self._values[key] = self.contexts(position, case).holds(test, position, route)
        return self._values[key]

    def contexts(self, position: int, case: Case) -> Contexts:
        key = (position, case) if self.conditions.holes else None
        if key not in self._contexts:
            self._contexts[key] = _CaseContexts(self, position, case)
        return self._contexts[key]

    def binding(self, case: Case, *, first_fit_at: Test | Rule | None = None) -> Binding:
        key = (self.rule, self.hopeful, case, id(first_fit_at))
        known = self.moment.window.bindings
        if key in known:
            return known[key]
        binding = known[key] = {}
        for choice, option in zip(self.choices, case, strict=False):
            binding |= choice.options[option]
            if choice.binder is first_fit_at is not None:
                binding |= choice.exactly[option]
                for tagset, item in zip(choice.lists, choice.items[option], strict=True):
                    binding[tagset] = self._first_fit(tagset, item)
        return binding

    def filled(
        self, formula: Formula, binding: Binding, position: int | None, target: int
    ) -> Formula:
        """The formula for the cohort at `position`, when the rule is tried at `target`."""
        if not formula.has_holes:
            return formula
        at_target = position == target

        def filling(hole: Hole) -> Formula:
            if key_of(hole) in binding:
                return fill(binding[key_of(hole)], unbound)
            return unbound(hole)

        def unbound(hole: Hole) -> Formula:
            if (number := context_number(hole)) and not self.proving:
                places = context_of(self.moment.window, self.rule, number)
                return NEVER if position not in places else Given(places[position])
            return self._unbound(hole, fill(hole.bound, unbound), at_target)

        if self.loose or self.conditions.names_contexts:
            return fill(formula, filling)
        # The same formula object each time, so that what was encoded for it is found again.
        key = (formula, at_target, *(binding.get(key_of(hole)) for hole in holes(formula)))
        memo = self.moment.window.memo
        if key not in memo:
            memo[key] = fill(formula, filling)
        return memo[key]

    def _unbound(self, hole: Hole, bound: Formula, at_target: bool) -> Formula:
        source = hole.source
        if hole.exact:
            return bound
        if isinstance(source, UnifiedSet):
            return bound & Free() if self.loose else bound
        knows_itself = (
            self.conditions.facts.grammar.release.target_knows_itself and not self.proving
        )
        if source == _TARGET and (knows_itself or not self.conditions.target_names_itself):
            return ALWAYS if at_target else NEVER
        if source.text == "_MARK_" and not self.proving:
            return ALWAYS if at_target else NEVER
        if self.proving:
            return bound & Free()
        if source.kind is TagKind.VARIABLE:
            return Given(self.moment.window.variable(source))
        return hole.guess or (NEVER if bound is ALWAYS else bound)

    def _first_fit(self, tagset: TagList, item: int) -> Formula:
        """A reading that fits several items binds only the first that is tried."""
        window, sets, size = self.moment.window, self.conditions.facts.sets, len(tagset.items)
        if (tagset, item) not in window.memo:
            rivals = (
                sets.of_item(other) & Given(window.is_tried_before(tagset, size, n, item))
                for n, other in enumerate(tagset.items)
                if n != item
            )
            window.memo[tagset, item] = sets.of_item(tagset.items[item]) & ~any_of(rivals)
        return window.memo[tagset, item]

    def _cases(self) -> list[Case]:
        cases = product(*(range(len(choice.options)) for choice in self.choices))
        return list(islice(cases, _MAX_GOAL_CASES if self.hopeful else MAX_EXACT_CASES))


class _CaseContexts(GuessingContexts):
    """Evaluates tests under one case. A binder is good only if it binds as the case says."""

    def __init__(self, trial: Trial, target: int, case: Case) -> None:
        moment, sets = trial.moment, trial.conditions.facts.sets
        binding = trial.binding(case)

        def formula_of(tagset: TagSet, position: int | None) -> Formula:
            return trial.filled(sets.of(tagset), binding, position, target)

        far_scans = None if trial.loose else {} if trial.conditions.holes else moment.far_scans
        super().__init__(trial.rule, moment, formula_of, far_scans)
        self._trial = trial
        self._target = target
        self._case = case
        self._binders = {id(c.binder): n for n, c in enumerate(trial.choices) if case and c.binder}

    def judge(self, test: Test, position: int, route: Route) -> tuple[Lit, Lit]:
        if id(test) in self._binders:
            number, known = self._binders[id(test)], self._trial.bound
            key = (
                number,
                self._case[:number],
                self._target,
                position,
                route.wall,
                route.mark,
                route.ends,
            )
            if key not in known:
                known[key] = self._judge_binder(test, position, route)
            return known[key][0][self._case[number]], known[key][1]
        good, stops = super().judge(test, position, route)
        trial = self._trial
        if trial.hopeful and "A" in modifiers_of(test) and trial.rule.type in DISAMBIGUATING:
            probe = self.probe(test, position)
            good = self.circuit.both(good, -self.row.every(position, probe))
        return good, stops

    def far_scan(self, test: Test, direction: int, route: Route) -> Lit:
        if id(test) in self._binders:
            return self.row.doubt(FALSE)
        value, trial = super().far_scan(test, direction, route), self._trial
        if not (trial.loose or trial.conditions.holes or spans(test)) and is_exact(test):
            scan = FarScan(test, direction, value, partial(self.visit_alone, test, route))
            trial.moment.window.far_scans.setdefault((trial.moment, value), scan)
        return value

    def _judge_binder(self, test: Test, position: int, route: Route) -> tuple[list[Lit], Lit]:
        """The first reading that matches and satisfies the link binds; there is no going back."""
        assert test.set is not None and test.position is not None
        trial, circuit, moment = self._trial, self.circuit, self._trial.moment
        number, level = self._binders[id(test)], test.position.level
        written, places = trial.conditions.facts.sets.of(test.set), (position, self._target)
        probes, links = [], []
        for option in range(len(trial.choices[number].options)):
            case = (*self._case[:number], option, *self._case[number + 1 :])
            binding = trial.binding(case, first_fit_at=test)
            probes.append(Probe(test.set, trial.filled(written, binding, *places), level))
            links.append(trial.contexts(self._target, case).continuation(test, position, route))
        formulas = [at_level(level, probe.formula) for probe in probes]
        if len(set(links)) == 1:
            firsts = moment.cells[position].first_of(tuple(formulas), formulas)
        else:
            linked = [formula & Given(link) for formula, link in zip(formulas, links, strict=True)]
            firsts = moment.cells[position].first_of((*formulas, *links), linked)
        # Static tags are tried before the readings.
        statics = list(map(circuit.both, (moment.static(position, p) for p in probes), links))
        chosen = [
            circuit.choose(circuit.any(statics), static, circuit.both(first, link))
            for static, first, link in zip(statics, firsts, links, strict=True)
        ]
        earlier = trial.binding(self._case[:number])
        unbound = Probe(test.set, trial.filled(written, earlier, *places), level)
        odd = circuit.either(
            moment.start_matches(position, unbound.formula), -moment.remembers(position, unbound)
        )
        if odd != FALSE:
            chosen = [circuit.choose(odd, moment.doubt(FALSE), each) for each in chosen]
        commits = "*" in modifiers_of(test)
        return chosen, moment.some(position, unbound) if commits else circuit.any(chosen)
