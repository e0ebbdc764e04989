"""Where vislcg3's caches may keep a rule from being tried, or a set from matching.

A proof may not count on an earlier rule to act, or on a test to hold, where one of them can
interfere. Section 5.3 of the CG-3 semantics is the source; `docs/cg-proofs.md` has the summary.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, lru_cache

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.prove.model.modelled import EXACT_FLAGS, Power, types_with
from gramprove.cg.prove.model.rule_effects import INSERTING, Effect
from gramprove.cg.semantics.atoms import Place
from gramprove.cg.semantics.formulas import MAPPED, Formula, Has, Hole, leaves
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import may_leave_window, modifiers_of, sets_of, steps_of
from gramprove.cg.syntax.model import Phase, Rule, SetExpression, TagList, TagSet, Test
from gramprove.cg.syntax.model import RuleType as T
from gramprove.cg.syntax.tags import TagKind

_CHANGE_UNNOTICED = types_with(Power.GOES_UNNOTICED)
_DISTURB_EVERY_RULE = types_with(Power.UPSETS_TURNS)


class EngineCaches:
    def __init__(self, facts: GrammarFacts) -> None:
        self._facts = facts
        self._skippable: dict[Rule, bool] = {}
        self._forgettable: dict[TagSet, bool] = {}

    def may_skip(self, rule: Rule) -> bool:
        """Whether a pass may go by without trying the rule on a cohort that it would act on."""
        if rule not in self._skippable:
            facts = self._facts
            heeded = {T.PROTECT} if facts.heeds_protection(rule) else set()
            self._skippable[rule] = (
                rule.parent is not None
                or facts.loses_order
                or not rule.flags <= EXACT_FLAGS
                or (rule.type is T.IFF and facts.grammar.release.carries_removals)
                or self._may_miss_inserted_form(rule)
                or bool((facts.types - heeded) & _DISTURB_EVERY_RULE)
                or (rule.level == 0 and self.may_forget(rule.target))
                or (rule.level != 0 and rule.target in self.fragile_sub_targets)
                or acts_on_stale_twins(rule)
                or (rule.phase is Phase.SECTIONS and self._sections_change_unnoticed)
                or (rule.phase is Phase.SECTIONS and self._may_stay_struck(rule))
            )
        return self._skippable[rule]

    def may_forget(self, tagset: TagSet) -> bool:
        """Whether a test may fail on a cohort only because the set once failed there."""
        if tagset not in self._forgettable:
            formula = self._facts.sets.of(tagset)
            self._forgettable[tagset] = (
                tagset in self.tried_on_some_readings
                or bool(self._facts.types & {T.RESTORE, T.EXTERNAL})
                or (
                    not formula.has_holes
                    and _may_be_plain(tagset)
                    and bool(self._revivers(formula, plain=True))
                )
            )
        return self._forgettable[tagset]

    def may_hide_subreadings(self, tagset: TagSet) -> bool:
        """A plain set that has failed on a cohort's main readings is not tried on the others."""
        return tagset in self._tried_on_main_level and _may_be_plain(tagset)

    @cached_property
    def fragile_sub_targets(self) -> set[TagSet]:
        """Targets of SUB rules that may fail on main readings before the window is indexed.

        The rule is then not tried on that cohort's subreadings either.
        """
        facts = self._facts
        found = {rule.target for rule in facts.order if rule.level != 0}
        if not (facts.grammar.parentheses or facts.types & {T.DELIMIT, *INSERTING}):
            spanning = (r for r in facts.order if any(map(may_leave_window, facts.steps(r))))
            found = found and found & {s for rule in spanning for s in facts.sets_used(rule)[1:]}
        return set(filter(self.may_hide_subreadings, found))

    @cached_property
    def _tried_on_main_level(self) -> set[TagSet]:
        steps = self._all_steps
        return {
            s.set for s in steps if s.set and s.position and s.position.level == 0
        } | self.barriers

    @cached_property
    def barriers(self) -> set[TagSet]:
        """A barrier does not see static tags, and its failure hides them from later tests."""
        return {s.barrier for s in self._all_steps if s.barrier is not None}

    @cached_property
    def tried_on_some_readings(self) -> set[TagSet]:
        grammar, found = self._facts.grammar, set[TagSet]()
        for step in self._all_steps:
            if looks_at_some_readings(step):
                reached = steps_of(grammar, [replace(step, link=None)])
                found.update(each for inner in reached for each in sets_of(inner))
        return found

    @cached_property
    def _all_steps(self) -> list[Test]:
        return [step for rule in self._facts.order for step in self._facts.steps(rule)]

    @cached_property
    def _sections_change_unnoticed(self) -> bool:
        rules = self._facts.order[self._facts.sections_start : self._facts.sections_end]
        return any(rule.type in _CHANGE_UNNOTICED for rule in rules)

    def _may_miss_inserted_form(self, rule: Rule) -> bool:
        """A pass leaves out a rule whose word form no cohort had when the pass began."""
        facts = self._facts
        if rule.wordform is None or not facts.types & INSERTING:
            return False
        atom = facts.sets.atom([rule.wordform])
        return any(e.rule.type in INSERTING and e.may_write(atom) for e in facts.rewriters)

    def _may_stay_struck(self, rule: Rule) -> bool:
        """A cohort where the target once failed comes back only if it gains a plain tag of it."""
        revivers = self._revivers(
            self._facts.target(rule),
            plain=_is_surely_plain(rule.target),
        )
        return any(effect.rule.phase is Phase.SECTIONS for effect in revivers)

    def _revivers(self, formula: Formula, *, plain: bool) -> list[Effect]:
        """The rules that may make a reading match without that being noticed."""
        facts, found = self._facts, []
        parts = list(leaves(formula))
        for leaf, positive in parts:
            if isinstance(leaf, Has) and not positive:
                found += facts.deleters(leaf.atom)
            elif isinstance(leaf, Has):
                adders = facts.adders(leaf.atom)
                noticed = (
                    e for e in adders if plain and e.may_write(leaf.atom) and not e.moves_end
                )
                seen = {e for e in noticed if not e.elsewhere and e.rule.level == 0}
                found += [effect for effect in adders if effect not in seen]
            elif leaf is MAPPED:
                found += [effect for effect in facts.rewriters if effect.unmaps]
            elif isinstance(leaf, Hole) and not leaf.exact:
                found += facts.rewriters
        lexical = any(isinstance(p, Has) and p.atom.place is not Place.TAG for p, _ in parts)
        if plain and not lexical:
            # All the tags of an appended or replaced reading are new, and so noticed.
            return [e for e in found if e.rule.type not in (T.APPEND, T.REPLACE) or e.elsewhere]
        return found


@lru_cache(maxsize=4096)
def _may_be_plain(tagset: TagSet) -> bool:
    return all(tag.kind is TagKind.LITERAL for tag in tags_in(tagset))


def _is_surely_plain(tagset: TagSet) -> bool:
    if isinstance(tagset, SetExpression):
        return all(map(_is_surely_plain, tagset.operands))
    return (
        isinstance(tagset, TagList)
        and not (tagset.vetoes or tagset.has_void_items)
        and _may_be_plain(tagset)
    )


def acts_on_stale_twins(rule: Rule) -> bool:
    """With `SUB:*`, a reading with the tags of an earlier one keeps the last rule's verdict."""
    return rule.level is None and _may_be_plain(rule.target)


def looks_at_some_readings(step: Test) -> bool:
    return not modifiers_of(step).isdisjoint("Tt")
