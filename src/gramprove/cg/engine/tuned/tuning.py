"""A program's screen and quick tests, and which of its rules need more care."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from gramprove.cg.engine.program import (
    CORRECTING_RULES,
    MAPPING_RULES,
    NARROWING_RULES,
    Program,
    sets_of,
)
from gramprove.cg.engine.steps import steps_within
from gramprove.cg.engine.traits import is_pure, tags_of
from gramprove.cg.engine.tuned.checks import Check, Overlooks
from gramprove.cg.engine.tuned.conditions import Condition, conditions_of
from gramprove.cg.engine.tuned.quick import compile_loosely, compile_test
from gramprove.cg.engine.tuned.screen import Screen
from gramprove.cg.semantics.matching import relative_numeric
from gramprove.cg.syntax.model import Rule, RuleType, TagSet, Test
from gramprove.cg.syntax.tags import Tag

_ORDINARY_FLAGS = frozenset(
    ("ITERATE", "NOITERATE", "KEEPORDER", "VARYORDER", "SAFE", "DELAYED", "IGNORED", "IMMEDIATE")
)
_WRITING_RULES = MAPPING_RULES | CORRECTING_RULES | {RuleType.COPY}
_WORD_RULES = NARROWING_RULES | _WRITING_RULES | {RuleType.UNMAP}
_UNTRACKED = frozenset("BLR")
_LINEAR = frozenset(("*", "**", "C", "A"))


@dataclass(frozen=True, slots=True)
class QuickRule:
    rule: Rule
    bit: int
    checks: tuple[Check, ...]
    """The rule does nothing where one of these fails."""
    is_settled: bool
    """Where the checks hold, so do the tests, and they leave nothing that the rule needs."""
    narrows: bool
    """It is also a SELECT or REMOVE with nothing else to consider."""
    edits: bool
    """It is also a rule that writes tags, and always does the same to the same word."""
    sees_subreadings: bool


class Tuning:
    def __init__(self, program: Program) -> None:
        self.program = program
        grammar, traits = program.grammar, program.sets.traits
        self.testers: dict[TagSet, int] = defaultdict(int)
        """For each plain set, the rules that make vislcg3 remember where it fails."""
        self.watched = 0
        """The rules that are tried wherever vislcg3 tries them, as even failing leaves a trace."""
        self.unsteady = 0
        """The rules that may find a target where the screen sees no change."""
        self.screen = screen = Screen(program)
        self.quick: list[QuickRule | None] = [None] * (program.rule_count + 1)
        """By the length of the rule's bit; filled in by `compile`."""
        self.impure: set[Rule] = set()
        """The rules whose tests may hold for one target reading and fail for another."""
        self.half_tested: set[TagSet] = set()
        """The sets that are tried on a part of a cohort's readings, with `T` or `t`."""
        self.deep_bits: dict[TagSet, int] = defaultdict(int)
        """The bits of each set at the levels of subreadings."""
        self.self_hiding: set[tuple[int, TagSet]] = set()
        """Rules by index that may fail a set on main readings between two looks at subreadings."""
        self.overlooks: Overlooks = lambda tag_set, at: False
        """Set by the runner whose window is being tested."""
        self.reshapes = bool(grammar.parentheses) or program.uses_bag
        """Whether running a window can change more than its own words."""
        self.has_outside_state = grammar.uses_dependencies or grammar.uses_relations
        """Whether tests can change their verdict while the cohorts that they see stay the same."""
        self.has_outside_state |= any("VARIABLE" in rule.type for rule in grammar.rules)
        self.runs_out_of_order = any(
            r.type in (RuleType.JUMP, RuleType.WITH) for r in grammar.rules
        )
        steps = {
            rule: list(steps_within(rule.tests + rule.far_tests, grammar.templates))
            for rule in grammar.rules
        }
        for rule in grammar.rules:
            self._survey(rule, steps[rule])
            self._note_self_hiding(rule, steps[rule])
        for rule in grammar.rules if self.half_tested else ():
            mentioned = [rule.target, *(part for step in steps[rule] for part in sets_of(step))]
            if any(part in self.half_tested and traits[part].plain for part in mentioned):
                self.watched |= program.bit(rule)
        for rule in program.running:
            screen.add_rule(rule, self._conditions(rule))
        screen.finish()
        self.looks_back = not self.testers.keys().isdisjoint(self.deep_bits)
        """Whether the history of a window may be needed."""

    @cached_property
    def remembered_bits(self) -> int:
        """The bits of the sets in `testers`, at any level."""
        return reduce(or_, map(self._bits_of, self.testers), 0)

    @cached_property
    def bits_naming(self) -> dict[str, int]:
        """For each tag, those of the `remembered_bits` whose set names it."""
        bits: dict[str, int] = defaultdict(int)
        for tag_set in self.testers:
            own = self._bits_of(tag_set)
            for name in self.program.sets.names(tag_set):
                bits[name] |= own
        return bits

    def _bits_of(self, tag_set: TagSet) -> int:
        return self.screen.set_bits[tag_set, 0] | self.deep_bits.get(tag_set, 0)

    def _survey(self, rule: Rule, steps: list[Test]) -> None:
        program, screen = self.program, self.screen
        traits, bit = program.sets.traits, program.bit(rule)
        attaching = []
        for step in steps:
            modifiers = step.position.modifiers if step.position else frozenset()
            level = step.position.level if step.position else 0
            if not modifiers.isdisjoint(_UNTRACKED):
                self.has_outside_state = True
            if "A" in modifiers:
                attaching.append(step)
            if "T" in modifiers or "t" in modifiers:
                self.impure.add(rule)
                inner = [step] if step.set else steps_within([step], program.grammar.templates)
                self.half_tested.update(part for test in inner for part in sets_of(test))
            for part in sets_of(step):
                if not traits[part].pure:
                    self.impure.add(rule)
                screen.add_set(part, 0)
                if level != 0 and part is step.set:
                    screen.add_set(part, level)
                    self.deep_bits[part] |= screen.set_bits[part, level]
                is_remembered = part is step.barrier or (
                    part is step.set and level == 0 and ("C" not in modifiers or "*" in modifiers)
                )
                if part is step.barrier and traits[part].plain:
                    screen.barrier_bits |= screen.set_bits[part, 0]
                if is_remembered and traits[part].plain:
                    self.testers[part] |= bit
        if traits[rule.target].pure:
            screen.add_set(rule.target, rule.level)
        else:
            self.impure.add(rule)
        if not traits[rule.target].pure or rule.level != 0 or "NOMAPPED" in rule.flags:
            self.unsteady |= bit
        if rule.type not in _WORD_RULES or (attaching and not program.modifiers.isdisjoint("<>W")):
            self.reshapes = True
        if self._leaves_traces(rule, attaching) or self._measures(steps):
            self.watched |= bit
        elif rule.type in NARROWING_RULES and rule.type is not RuleType.IFF:
            is_safe = rule.type is RuleType.SELECT or not program.options.is_unsafe(rule)
            if is_safe and rule not in self.impure:
                screen.needs_contrast |= bit

    def _note_self_hiding(self, rule: Rule, steps: list[Test]) -> None:
        deep = [
            step.set for step in steps if step.set and step.position and step.position.level != 0
        ]
        revisits = (
            rule in self.impure
            or self.program.release.tests_each_reading
            or any(
                step.set is None or (step.position and "**" in step.position.modifiers)
                for step in steps
            )
        )
        for part in deep:
            if self.testers.get(part, 0) & self.program.bit(rule) and (
                revisits or deep.count(part) > 1
            ):
                self.self_hiding.add((rule.index, part))

    def _measures(self, steps: list[Test]) -> bool:
        """Whether a test may settle a cohort's MIN and MAX for later rules."""
        traits = self.program.sets.traits
        impure = (part for step in steps for part in sets_of(step) if not traits[part].pure)
        return self.program.release.keeps_extremes and any(
            relative_numeric(tag) for part in impure for tag in tags_of(part)
        )

    def _leaves_traces(self, rule: Rule, attaching: list[Test]) -> bool:
        kind = rule.type
        if kind is RuleType.DELIMIT or (
            kind is RuleType.IFF and self.program.options.is_unsafe(rule)
        ):
            return True
        if attaching and not rule.far_tests:
            # One `A` that leads away from the target does the same in any order of the tests.
            position = attaching[0].position
            assert position
            is_harmless = len(attaching) == 1 and any(attaching[0] is test for test in rule.tests)
            is_harmless &= position.offset != 0 and position.modifiers <= _LINEAR
            if not is_harmless or kind is RuleType.IFF or rule in self.impure:
                return True
        elif any(
            step is other
            for step in attaching
            for other in steps_within(rule.tests, self.program.grammar.templates)
        ):
            return True
        return not (
            self.program.sets.traits[rule.target].pure or all(map(is_pure, tags_of(rule.target)))
        )

    def _conditions(self, rule: Rule) -> list[Condition]:
        circuit, options = self.screen.circuit, self.program.options
        conditions = [Condition(0, circuit.tag(rule.wordform))] if rule.wordform else []
        if self.program.bit(rule) & self.watched or rule.type is RuleType.IFF:
            return conditions
        if rule.type is RuleType.SUBSTITUTE and not options.dry_run:
            old = [circuit.tag(tag) if isinstance(tag, Tag) else ~0 for tag in rule.other_tags]
            if not any("A" in test.position.modifiers for test in rule.tests if test.position):
                conditions.append(Condition(0, circuit.any_of(old), level=rule.level))
        for test in rule.tests:
            for condition in conditions_of(test, circuit):
                at_wall = options.no_pass_origin and condition.denied and condition.place == 0
                beyond = options.always_span and not isinstance(condition.place, int)
                if not (at_wall or beyond):
                    conditions.append(condition)
        return conditions

    def compile(self, length: int) -> QuickRule:
        program, options = self.program, self.program.options
        rule = program.grammar.rules[program.rule_count - length]
        bit = program.bit(rule)
        checks: list[Check | None] = [None]
        if not bit & self.watched and rule.type is not RuleType.IFF:
            # Tests of subreadings go last, so that they raise doubts only where it matters.
            tests = sorted(rule.tests, key=self._sees_subreadings)
            checks = [compile_test(test, self.screen, self._ask_overlooks) for test in tests]
            checks += [
                compile_loosely(test, self.screen)
                for test, check in zip(tests, checks, strict=True)
                if check is None
            ]
        is_settled = None not in checks and rule not in self.impure
        is_settled &= rule.type is not RuleType.WITH and not self._captures(rule)
        narrows = (
            is_settled
            and bool(bit & self.screen.needs_contrast)
            and rule.flags <= _ORDINARY_FLAGS
            and not (options.dry_run or options.no_magic_readings)
            and rule.line not in options.stop_after
        )
        edits = is_settled and rule.type in _WRITING_RULES and rule.argument_set is None
        edits &= all(isinstance(tag, Tag) and is_pure(tag) for tag in rule.tags + rule.other_tags)
        sees_subreadings = any(map(self._sees_subreadings, rule.tests))
        quick = QuickRule(
            rule, bit, tuple(filter(None, checks)), is_settled, narrows, edits, sees_subreadings
        )
        self.quick[length] = quick
        return quick

    def _captures(self, rule: Rule) -> bool:
        return rule.type not in NARROWING_RULES and self.program.plans[rule.index].capturing

    def _ask_overlooks(self, tag_set: TagSet, at: int) -> bool:
        return self.overlooks(tag_set, at)

    def _sees_subreadings(self, test: Test) -> bool:
        steps = steps_within([test], self.program.grammar.templates)
        return any(step.position and step.position.level != 0 for step in steps)
