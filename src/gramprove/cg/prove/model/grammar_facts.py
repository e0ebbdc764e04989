"""What the prover knows about a grammar as a whole, worked out once and as it is needed."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import chain, takewhile

from gramprove.cg.engine.options import options_of
from gramprove.cg.prove.model.modelled import unmodelled
from gramprove.cg.prove.model.rule_effects import DISAMBIGUATING, Effect, may_see_form
from gramprove.cg.semantics.atoms import Atom, Place, place_of
from gramprove.cg.semantics.formulas import (
    ALWAYS,
    MAPPED,
    And,
    Formula,
    Has,
    Hole,
    Not,
    all_of,
    any_of,
    at_level,
    holes,
    may_hold,
)
from gramprove.cg.semantics.matching import ANY_WORDFORM
from gramprove.cg.semantics.sets import WINDOW_START, SetFormulas, tags_in
from gramprove.cg.semantics.steps import (
    goes_on,
    is_exact,
    may_leave_window,
    modifiers_of,
    sets_of,
    stays_put,
    steps_of,
)
from gramprove.cg.syntax.model import Grammar, Phase, Rule, RuleType, TagSet, Test
from gramprove.cg.syntax.tags import Tag, TagKind

_RUN_ORDER = (Phase.BEFORE, Phase.SECTIONS, Phase.AFTER)
_WRITING_IN_PLACE = (RuleType.MAP, RuleType.ADD, RuleType.SUBSTITUTE)
_MULTIPLYING = (RuleType.COPY, RuleType.APPEND, RuleType.RESTORE, RuleType.EXTERNAL)
_PER_READING = frozenset({"T", "t", "jA"})
_SKIP_MAPPED = (RuleType.MAP, RuleType.ADD, RuleType.REPLACE)


class GrammarFacts:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.options = options_of(grammar)
        self.sets = SetFormulas(grammar)
        self._effects: dict[Rule, Effect] = {}
        self.order = [r for phase in _RUN_ORDER for r in grammar.rules if r.phase is phase]
        """The rules as a pass meets them. A rule's place here is its rank."""
        summoned = self._summoned()
        # A JUMP that finds no rule to go to runs the grammar's first, wherever it stands.
        if any(rule.type is RuleType.JUMP for rule in (*self.order, *summoned)):
            summoned.add(grammar.rules[0])
        self.loses_order = bool(summoned)
        """Whether rules may be run out of turn."""
        for rule in grammar.rules if summoned else ():
            if rule.parent is not None and grammar.rules[rule.parent] in summoned:
                summoned.add(rule)
        self.order += [r for r in grammar.rules if r.phase is Phase.NULL and r in summoned]
        self.types = {rule.type for rule in self.order}
        self.rank = {rule: rank for rank, rule in enumerate(self.order)}
        self.sections_start = sum(rule.phase is Phase.BEFORE for rule in self.order)
        self.sections_end = self.sections_start + sum(r.phase is Phase.SECTIONS for r in self.order)
        self._steps: dict[Rule, list[Test]] = {}
        self._targets: dict[Rule, Formula] = {}
        self._own_tests: dict[Rule, tuple[Formula, list[Formula]]] = {}
        self.preconditions = cache(self._preconditions)
        self._adders: dict[Atom, list[Effect]] = {}
        self._deleters: dict[Atom, list[Effect]] = {}

    def _summoned(self) -> set[Rule]:
        """A new word form brings the rules with that prefix into the pass, from any section."""
        rules, found = self.grammar.rules, set[Rule]()
        jumps = any(rule.type is RuleType.JUMP for rule in rules)
        prefixed = [(rule, rule.wordform) for rule in rules if rule.wordform]
        for writer in rules if prefixed else ():
            if writer.type is not RuleType.SUBSTITUTE or not self.effect(writer).renames:
                continue
            for rule, form in prefixed:
                is_apart = rule.phase is not writer.phase or rule.section > writer.section
                if (is_apart or rule.phase is Phase.NULL) and (jumps or rule.index > writer.index):
                    is_vague = not self.sets.is_textual(form)
                    if is_vague or self.effect(writer).may_write(self.sets.atom([form])):
                        found.add(rule)
        return found

    @cached_property
    def unmodelled(self) -> str | None:
        """A construct that may do anything, so that nothing can be proved."""
        rules = ((rule, self.steps(rule)) for rule in self.order)
        return next(chain(unmodelled(self.grammar, self.options, rules), self._strays()), None)

    def _strays(self) -> Iterator[str]:
        """Where a slip can run a rule outside its WITH, or give a cohort a stray reading."""
        if RuleType.JUMP in self.types and self.grammar.rules[0].type is RuleType.WITH:
            yield "JUMP in a grammar that begins with WITH"
        if not self.grammar.release.carries_removals:
            return
        for rule in self.order:
            aims = (modifiers_of(s) for s in self.steps(rule) if "A" in modifiers_of(s))
            if self.effect(rule).rewrites and any(each & {"D", "d", "I"} for each in aims):
                yield f"the {rule.type} on line {rule.line}, whose `A` may revive a reading"
            is_aimed = rule.type in DISAMBIGUATING and self.effect(rule).elsewhere
            holds_back = is_aimed or rule.type is RuleType.IFF
            if holds_back and RuleType.RESTORE in self.types:
                yield f"RESTORE beside the {rule.type} on line {rule.line}"
            if is_aimed and rule.type is not RuleType.REMOVE:
                varies = any(self.sets.of(each).has_holes for each in self.sets_used(rule))
                varies |= any(modifiers_of(step) & _PER_READING for step in self.steps(rule))
                if varies or RuleType.PROTECT in self.types:
                    yield f"the {rule.type} on line {rule.line}, whose `A` may lead to two cohorts"

    @cached_property
    def may_be_cut_off(self) -> set[Rule]:
        """A slip: a WITH whose rules write tags may end its pass, though nothing has changed."""
        found: set[Rule] = set()
        for phase in _RUN_ORDER:
            rules = [rule for rule in self.order if rule.phase is phase]
            is_harmless = (r.parent is None or not self.effect(r).rewrites for r in rules)
            found.update(rules[sum(takewhile(bool, is_harmless)) :])
        return found

    @cached_property
    def edits_statics(self) -> bool:
        """Whether a rule may change a cohort's static tags."""
        # 1.6.7 crashes where a rule selects or removes them.
        writes_there = any(effect.elsewhere and not effect.removes for effect in self.rewriters)
        return self.renames or (self.grammar.release.aims_at_match and writes_there)

    def end_of_section(self, section: int) -> int:
        """The rank after the last rule of the sections up to this one."""
        start, end = self.sections_start, self.sections_end
        return bisect_right(self.order, section, start, end, key=lambda rule: rule.section)

    def effect(self, rule: Rule) -> Effect:
        if rule not in self._effects:
            self._effects[rule] = Effect(self.grammar, self.sets, rule)
        return self._effects[rule]

    def steps(self, rule: Rule) -> list[Test]:
        if rule not in self._steps:
            self._steps[rule] = steps_of(self.grammar, (*rule.tests, *rule.far_tests))
        return self._steps[rule]

    def sets_used(self, rule: Rule) -> list[TagSet]:
        return [rule.target, *(each for step in self.steps(rule) for each in sets_of(step))]

    def target(self, rule: Rule) -> Formula:
        """The readings that the rule would act on if its tests held."""
        if rule not in self._targets:
            parts = [self.sets.of(rule.target)]
            if rule.type in _SKIP_MAPPED or "NOMAPPED" in rule.flags:
                parts.append(~MAPPED)
            old = [tag for tag in rule.other_tags if isinstance(tag, Tag)]
            if rule.type is RuleType.SUBSTITUTE and old and len(old) == len(rule.other_tags):
                deletable = any_of(map(self.sets.of_tag, old))
                if not deletable.has_holes and not self.effect(rule).elsewhere:
                    parts.append(deletable)
            self._targets[rule] = at_level(rule.level, all_of(parts))
        return self._targets[rule]

    def own_tests(self, rule: Rule) -> tuple[Formula, list[Formula]]:
        """What its tests at position 0 ask of every reading there, and of one reading each."""
        if rule not in self._own_tests:
            every, some = [], []
            step: Test | None
            for step in rule.tests if rule.type is not RuleType.IFF else ():
                while step and step.set and step.position and stays_put(step) and not step.negated:
                    formula, is_careful = self.sets.of(step.set), "C" in modifiers_of(step)
                    if step.position.level == 0 and step.inverted != is_careful:
                        every.append(~formula if step.inverted else formula)
                    elif step.position.level == 0 and not step.inverted:
                        some.append(formula)
                    step = step.link
            self._own_tests[rule] = all_of(every), some
        return self._own_tests[rule]

    def _preconditions(self, effect: Effect) -> list[Formula]:
        """The rule only changes a cohort that was read with a reading for each of these."""
        rule, steps = effect.rule, self.steps(effect.rule)
        if effect.moves_end or effect.renames or effect.relates:
            return []
        if rule.parent is not None or rule.level != 0:
            return []
        needed = self.own_tests(rule)[1]
        if effect.elsewhere:
            aims = [step for step in steps if "A" in modifiers_of(step)]
            if not self._aims_truly(rule) or any(
                not is_exact(s) or s.position is None or s.position.level != 0 for s in aims
            ):
                return []
            sets = [rule.target, *(step.set for step in aims if step.set)]
            needed = [any_of(map(self.sets.of, sets))]
        return [self._as_read(each, effect, True) for each in needed]

    def _as_read(self, formula: Formula, actor: Effect, value: bool) -> Formula:
        """What a reading was like, if other rules could give the formula this value."""
        if isinstance(formula, Not):
            return self._as_read(formula.part, actor, not value)
        if isinstance(formula, And):
            return (all_of if value else any_of)(
                self._as_read(p, actor, value) for p in formula.parts
            )
        if isinstance(formula, Hole) and value:
            return self._as_read(formula.bound, actor, value)
        if not isinstance(formula, Has):
            return ALWAYS
        changers = (self.adders if value else self.deleters)(formula.atom)
        is_open = any(effect is not actor for effect in changers)
        return ALWAYS if is_open else formula if value else ~formula

    def needs_its_tests(self, rule: Rule) -> bool:
        """Whether it only leaves a mark where all its tests hold."""
        is_misled = RuleType.PROTECT in self.types or self.effect(rule).elsewhere
        return rule.type is not RuleType.IFF and not is_misled

    def heeds_protection(self, rule: Rule) -> bool:
        """Whether all that PROTECT does to the rule is to keep it off some readings for good."""
        is_writer = rule.type in _WRITING_IN_PLACE and rule.level == 0
        is_final = RuleType.PROTECT in self.types and RuleType.UNPROTECT not in self.types
        if not (is_writer and is_final) or self.effect(rule).elsewhere:
            return False
        return not self._copies_protected

    @cached_property
    def _copies_protected(self) -> bool:
        """`A` and SUB get past the protection, and a copy may lack it."""
        copiers = (e for e in self.rewriters if e.rule.type is RuleType.COPY or e.adds_mapping)
        return any(effect.elsewhere or effect.rule.level != 0 for effect in copiers)

    def form_needed(self, rule: Rule) -> Atom | None:
        """What the word form must be, as it was read, for the rule to act; None if that is open."""
        tag = rule.wordform
        if tag is None or self.renames or tag.spelling == ANY_WORDFORM:
            return None
        is_plain = place_of(tag) is Place.FORM and tag.kind is not TagKind.VARSTRING
        return self.sets.atom([tag]) if is_plain and self.sets.is_textual(tag) else None

    @cached_property
    def rewriters(self) -> list[Effect]:
        """The effects of the rules that may change a reading's tags, or make a new reading."""
        return [effect for effect in map(self.effect, self.order) if effect.rewrites]

    @cached_property
    def keeps_lone_readings(self) -> bool:
        """Whether a word with one reading never gets a second, or a twin that fares otherwise."""

        def may_multiply(effect: Effect) -> bool:
            rule = effect.rule
            if effect.adds_mapping:
                is_plain = rule.type is RuleType.MAP and effect.is_exact
                mappings = sum(map(self.sets.is_mapping, effect.added))
                return not is_plain or mappings > 1 or bool(self.grammar.reopen_mappings)
            # With `A`, a rule writes to only the first of two twins.
            parts_twins = effect.elsewhere and (carries or not effect.removes)
            return rule.type in _MULTIPLYING or rule.level is None or parts_twins

        carries = self.grammar.release.carries_removals
        return not (
            (carries and RuleType.IFF in self.types) or any(map(may_multiply, self.rewriters))
        )

    @cached_property
    def restarts(self) -> bool:
        """Whether any rule may have worked on a window before its first pass, or its last start."""
        if self.grammar.parentheses or RuleType.DELIMIT in self.types:
            return True
        roaming = (e.rule for e in self.rewriters if e.elsewhere or e.changes_far)
        return any(may_leave_window(step) for rule in roaming for step in self.steps(rule))

    @cached_property
    def edits_start(self) -> bool:
        """Whether a rule may act on the `>>>` cohort, or put another in its place."""
        return any(
            e.displaces_start
            or (e.elsewhere and self._may_attach_to_start(e.rule))
            or (e.changes_far and self._may_end_at_start(e.rule))
            for e in self.rewriters
        )

    def may_remove(self, rule: Rule) -> bool:
        """APPEND drops the reading that stands in for none, even if it targets one beside it."""
        if rule.type is RuleType.APPEND:
            return not self.types.isdisjoint((RuleType.COPY, RuleType.RESTORE))
        return rule.type in DISAMBIGUATING

    def _aims_truly(self, rule: Rule) -> bool:
        """Only if every step must succeed is the cohort that `A` finds one that matches its set."""
        steps = self.steps(rule)
        if rule.type is RuleType.SELECT and not self.grammar.release.aims_at_match:
            # It wipes the cohort at which the tests failed for a later reading.
            found = (hole for each in self.sets_used(rule) for hole in holes(self.sets.of(each)))
            if any(not h.exact for h in found) or any(
                modifiers_of(s) & _PER_READING for s in steps
            ):
                return False
        return rule.type is not RuleType.IFF and all(map(_must_match, steps))

    def _may_attach_to_start(self, rule: Rule) -> bool:
        if not self._aims_truly(rule):
            return True
        return self._may_match_start(s for s in self.steps(rule) if "A" in modifiers_of(s))

    def _may_end_at_start(self, rule: Rule) -> bool:
        steps = steps_of(self.grammar, rule.far_tests)
        if all(goes_on(step, 1) for step in steps):
            return False
        return not all(map(_must_match, steps)) or self._may_match_start(steps)

    def _may_match_start(self, steps: Iterable[Test]) -> bool:
        used = [each for step in steps for each in sets_of(step)]
        return any(
            may_hold(
                self.sets.of(each), lambda atom: atom.matches(WINDOW_START) or bool(atom.patterns)
            )
            for each in used
        )

    def adders(self, atom: Atom) -> list[Effect]:
        if atom not in self._adders:
            self._adders[atom] = [e for e in self.rewriters if e.may_add(atom)]
            self._adders[atom] += self._restorers(atom)
        return self._adders[atom]

    def _restorers(self, atom: Atom) -> list[Effect]:
        """A reading that is made anew gets the word form, and may get a lemma from it.

        The lemma that `"<<a>>"` gives is spelt like a word form.
        """
        found = []
        if may_see_form(atom) and not all(effect.spares_form(atom) for effect in self.rewriters):
            found += [effect for effect in self.rewriters if effect.wipes]
        if atom.place is Place.LEMMA or may_see_form(atom):
            found += self._replacers_of_bare_readings
        return found

    @cached_property
    def _replacers_of_bare_readings(self) -> list[Effect]:
        """The REPLACE rules that may meet the reading which stands in for a cohort's none."""
        reached: list[Effect] = []

        def may_have(atom: Atom) -> bool:
            given = may_see_form(atom) or atom is self.sets.window_end
            return given or any(effect.may_add(atom) for effect in reached)

        waiting = self.rewriters if RuleType.REPLACE in self.types else []
        waiting = [e for e in waiting if e.rule.type is not RuleType.APPEND]  # it spells a lemma
        while more := [
            e for e in waiting if e.elsewhere or may_hold(self.target(e.rule), may_have)
        ]:
            reached += more
            waiting = [effect for effect in waiting if effect not in more]
        return [effect for effect in reached if effect.rule.type is RuleType.REPLACE]

    def deleters(self, atom: Atom) -> list[Effect]:
        if atom not in self._deleters:
            may_be_lemma = atom.place is Place.FORM and bool(self.adders(atom))  # see `_restorers`
            self._deleters[atom] = [
                effect
                for effect in self.rewriters
                if effect.may_delete(atom) or (may_be_lemma and effect.deletes_any_lemma)
            ]
        return self._deleters[atom]

    @cached_property
    def tag_order(self) -> dict[str, int]:
        """Tags as the grammar introduces them, which tends to put parts of speech first."""
        texts = dict.fromkeys(tag.text for tag in self.grammar.outline.tags_by_token.values())
        return {text: n for n, text in enumerate(sorted(texts, key=self.sets.is_mapping))}

    @cached_property
    def renames(self) -> bool:
        return any(effect.renames for effect in self.rewriters)

    @cached_property
    def compares_lemmas(self) -> bool:
        """Whether it can matter that two readings have the same made-up lemma."""
        unified = {
            each
            for rule in self.order
            for each in self.sets_used(rule)
            if "$" in self.grammar.text_of(rule.span) and self.sets.of(each).has_holes
        }
        any_lemma = self.sets.any_lemma.tags[0]
        return any(tag == any_lemma or "$" in tag.text for s in unified for tag in tags_in(s))


def _must_match(step: Test) -> bool:
    return bool(step.set) and not (step.inverted or step.negated or step.quantifier)
