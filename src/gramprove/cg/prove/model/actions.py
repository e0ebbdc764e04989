"""Whether a rule fires, and the state of the window after it has swept."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from functools import partial

from gramprove.cg.prove.model.columns import Cell, Column, State
from gramprove.cg.prove.model.left_out import Gap, TagsAfterGap
from gramprove.cg.prove.model.reading_tags import Tags
from gramprove.cg.prove.model.rewritten_tags import RewrittenTags
from gramprove.cg.prove.model.rule_conditions import Application, Conditions, Trial
from gramprove.cg.prove.model.rule_effects import DISAMBIGUATING, Effect
from gramprove.cg.prove.model.window import Moment
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.formulas import MAPPED, PROTECTED, Formula, Given, any_of
from gramprove.cg.syntax.model import Rule
from gramprove.cg.syntax.model import RuleType as T

_COPIED_READINGS = 6


def needs_other_reading(trial: Trial) -> bool:
    """Whether the rule does nothing when it succeeds on every reading."""
    facts, rule = trial.conditions.facts, trial.rule
    effect = facts.effect(rule)
    if trial.proving and (effect.elsewhere or T.PROTECT in facts.types):
        return False
    return rule.type is T.SELECT or (effect.removes and not effect.wipes)


def changes(trial: Trial, position: int, application: Application) -> Lit:
    """Whether the rule acts. IFF acts whether or not its tests hold."""
    moment, readings = trial.moment, application.readings
    circuit, cell = moment.circuit, moment.cells[position]
    holds = trial.has_form(position) if trial.rule.type is T.IFF else application.holds
    if holds == FALSE:
        return FALSE
    if trial.proving and trial.conditions.facts.heeds_protection(trial.rule):
        readings &= ~PROTECTED
    other = cell.some(~readings) if needs_other_reading(trial) else TRUE
    return circuit.all([holds, cell.some(readings), other])


def fires(trial: Trial, position: int) -> Lit:
    """Whether the rule leaves a mark. In a proof: true at least whenever it does."""
    moment, rule, facts = trial.moment, trial.rule, trial.conditions.facts
    circuit, cell = moment.circuit, moment.cells[position]
    # A protected reading counts as a success, and under SUB keeps what the last rule made of it.
    is_misled = rule.type in (T.SELECT, T.IFF) or rule.level != 0
    if trial.proving and is_misled and T.PROTECT in facts.types:
        return TRUE
    if trial.proving and rule.type is T.IFF:
        return circuit.both(trial.has_form(position), cell.some(trial.readings(position)))
    application = trial.at(position)
    value = changes(trial, position, application)
    if rule.type is T.DELIMIT:
        return circuit.both(value, moment.is_word(position + 1))
    if trial.proving or moment.is_word(position) == FALSE:
        return value
    several = cell.states[1][0]
    if rule.type is T.IFF:
        marks_all = circuit.all([-application.holds, cell.some(application.readings), several])
        return circuit.either(value, circuit.both(marks_all, trial.has_form(position)))
    if rule.type is T.UNMAP:
        alone = TRUE if "UNSAFE" in rule.flags else -several
        return circuit.all([value, alone, cell.some(application.readings & MAPPED)])
    return value


def doomed(trial: Trial, position: int, application: Application) -> Formula:
    """The readings that a SELECT, REMOVE or IFF removes."""
    circuit, acts = trial.moment.circuit, changes(trial, position, application)
    selects = {T.SELECT: TRUE, T.REMOVE: FALSE}.get(trial.rule.type, application.holds)
    sides = ((selects, ~application.readings), (-selects, application.readings))
    return any_of(
        Given(circuit.both(acts, when)) & readings for when, readings in sides if when != FALSE
    )


def is_encodable(conditions: Conditions, *, proving: bool) -> bool:
    """Whether `sweep` can stand for the rule."""
    rule = conditions.rule
    if rule.type is T.IFF and (
        conditions.holes or (proving and conditions.unsteady(ordinary=False))
    ):
        return False
    if rule.type is T.IFF and proving and conditions.is_loose:
        return False
    effect = conditions.facts.effect(rule)
    return effect.is_exact if proving else effect.can_be_guessed


Acts = dict[tuple[Rule, int], list[Lit]]
"""For a rule and a position: whether it fires there, in each of its sweeps."""


def note_acts(
    conditions: Conditions, moment: Moment, acts: Acts, positions: Iterable[int] | None = None
) -> None:
    trial = Trial(conditions, moment, hopeful=not moment.window.setting.proving)
    for position in moment.positions if positions is None else positions:
        if moment.is_word(position) != FALSE:
            acts.setdefault((conditions.rule, position), []).append(fires(trial, position))


def sweep(
    conditions: Conditions,
    moment: Moment,
    binding: Lit = TRUE,
    *,
    acts: Acts | None = None,
    before_insertions: bool = False,
) -> Moment:
    """The rule goes over the window from left to right. Unless `binding`, it may skip cohorts."""
    window, circuit = moment.window, moment.circuit
    effect = conditions.facts.effect(conditions.rule)
    alone = Gap(effect.removes, frozenset([effect] if effect.rewrites else []))
    moment = after_gap(moment, alone, window.outskirts[:1])
    for position in window.positions:
        if moment.is_word(position) == FALSE:
            continue
        if acts is not None:
            note_acts(conditions, moment, acts, [position])
        trial = Trial(conditions, moment)
        bound = _if_present(moment, position, binding) if before_insertions else binding
        tried = TRUE if bound == TRUE else circuit.either(bound, circuit.fresh())
        cell = after_step(trial, position, tried)
        moment = moment.changed({position: cell}, rewritten=effect.rewrites)
    return after_gap(moment, alone, window.outskirts[1:])


def _if_present(moment: Moment, position: int, binding: Lit) -> Lit:
    """A cohort that is inserted later was not there for the rule to act on."""
    return moment.circuit.both(binding, -moment.window.cohorts[position].inserted)


def after_step(trial: Trial, position: int, tried: Lit = TRUE) -> Cell:
    """The cohort once the rule has been tried on it."""
    facts, circuit = trial.conditions.facts, trial.moment.circuit
    cell, application = trial.moment.cells[position], trial.at(position)
    if trial.rule.type in DISAMBIGUATING:
        if (acts := circuit.both(tried, changes(trial, position, application))) == FALSE:
            return cell
        removed = doomed(trial, position, application)

        def remove(alive: Lit, tags: Tags) -> State:
            return circuit.both(alive, -circuit.both(tried, tags.holds(removed))), tags

        return cell.then(remove, idle=-acts)
    holds, effect = circuit.both(tried, application.holds), facts.effect(trial.rule)

    def applies(alive: Lit, tags: Tags) -> Lit:
        matches = tags.holds(application.readings)
        if trial.proving and facts.heeds_protection(trial.rule):
            matches = circuit.choose(tags.holds(PROTECTED), circuit.fresh(), matches)
        return circuit.all([alive, holds, matches])

    def rewrite(alive: Lit, tags: Tags) -> State:
        return alive, RewrittenTags(facts, tags, effect, applies(alive, tags))

    if holds == FALSE:
        return cell
    if trial.rule.type is T.APPEND:
        appended = circuit.both(holds, cell.some(application.readings))
        return cell.with_more([(appended, RewrittenTags(facts, cell.states[0][1], effect, TRUE))])
    if trial.rule.type is T.COPY:
        return cell.with_more(
            [
                (applies(alive, tags), RewrittenTags(facts, tags, effect, TRUE))
                for alive, tags in cell.states[:_COPIED_READINGS]
            ]
        )
    return cell.then(rewrite)


def keep_quiet(
    conditions: Conditions, moment: Moment, binding: Lit, *, before_insertions: bool = False
) -> None:
    """If `binding`, the rule finds nothing to do anywhere in the window."""
    for position in moment.positions:
        bound = _if_present(moment, position, binding) if before_insertions else binding
        keep_quiet_at(conditions, moment.changed({}, rewritten=False), position, bound)


class Suspicion(IntEnum):
    """How much is assumed to hold, of a rule that is modelled by guesses and has defied them."""

    NONE = 0
    UNIFICATION_HOLDS = 1
    GUESSED_TESTS_HOLD = 2


def keep_quiet_at(
    conditions: Conditions,
    moment: Moment,
    position: int,
    binding: Lit,
    suspicion: Suspicion = Suspicion.NONE,
) -> None:
    if not moment.covers(position) or moment.is_word(position) == FALSE:
        return
    trial = Trial(conditions, moment, unbound=suspicion > Suspicion.NONE)
    if suspicion is Suspicion.GUESSED_TESTS_HOLD:
        tests = [trial.test(test, position) for test in conditions.certain_tests]
        holds = moment.circuit.all([trial.has_form(position), *tests])
        application = Application(holds, trial.readings(position))
    else:
        application = trial.at(position)
    moment.circuit.require(-binding, -changes(trial, position, application))


def after_gap(moment: Moment, gap: Gap, positions: tuple[int, ...] | None = None) -> Moment:
    """The rules of the gap do as they please, at these positions or everywhere."""
    circuit, window, facts = moment.circuit, moment.window, moment.window.setting.facts

    def permit(column: Column, effect: Effect) -> Lit:
        # Static tags, too, can meet a test.
        needs = facts.preconditions(effect) if window.setting.ordinary else ()
        return circuit.all([window.permit_for(effect), *map(column.input.some, needs)])

    def change(column: Column, alive: Lit, tags: Tags) -> State:
        if gap.removes:
            alive = circuit.both(alive, -circuit.both(circuit.fresh(), window.permit_to_remove))
        if gap.rewriters:
            tags = TagsAfterGap(facts, tags, gap, partial(permit, column))
        return alive, tags

    where = moment.cells if positions is None else positions
    cells = {
        p: moment.cells[p].then(partial(change, window.columns[p]))
        for p in where
        if gap.removes or gap.rewriters
    }
    return moment.changed(cells, rewritten=bool(gap.rewriters))
