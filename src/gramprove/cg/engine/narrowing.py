"""SELECT, REMOVE and IFF."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.engine.action import Action, marked_copy
from gramprove.cg.engine.choice import removed_by
from gramprove.cg.engine.edits import unmapped
from gramprove.cg.stream.model import (
    Reading,
    Word,
    magic_reading,
)
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, RuleType
from gramprove.cg.syntax.releases import Release


def without(
    word: Word, rule: Rule, readings: list[Reading], victims: list[int], *, selects: bool
) -> Word:
    """The word with these readings, less those at the places in `victims`."""
    removed = tuple(readings[index] for index in victims)
    for index in reversed(victims):
        if selects:
            del readings[index]
        else:
            # The order that this leaves is visible to `NOT 1C` and to unification.
            readings[index] = readings[-1]
            readings.pop()
    narrowed = word.having(readings or [magic_reading(word.form)])
    name, earlier = removed_by(rule, word)
    setattr(narrowed, name, earlier + removed)
    return narrowed


def narrow(action: Action) -> None:
    if action.release.carries_removals:
        _narrow_by_lists(action)
        return
    word, hits, rule = action.cohort.word, action.choice.hits, action.rule
    readings = list(word.readings)
    if action.choice.selects:
        marked = list(range(len(readings)))
        victims = [index for index in marked if not hits.get(readings[index])]
    else:
        is_victim = hits.__contains__ if rule.type is RuleType.IFF else hits.get
        marked = victims = [index for index, whole in enumerate(readings) if is_victim(whole)]
    action.acted = bool(marked)
    if len(victims) == len(readings) and not action.choice.selects:
        if "UNMAPLAST" in rule.flags:
            marked = victims = victims[:-1]
            readings[-1] = unmapped(action, readings[-1])
        elif not action.plan.unsafe:
            victims = []
    for index in marked:
        readings[index] = action.mark(readings[index])
    action.changed |= bool(victims)
    action.rewrite(
        action.cohort, without(word, rule, readings, victims, selects=action.choice.selects)
    )


def _narrow_by_lists(action: Action) -> None:
    """The readings to keep or to remove are listed first, and the lists are compared by length."""
    word, rule, doomed = action.cohort.word, action.rule, action.state.doomed
    readings, selected = list(word.readings), []
    for turn in action.turns():
        place, kind = turn.place, rule.type
        if not turn.holds and kind is not RuleType.IFF:
            continue
        action.acted = True
        if turn.holds and kind is not RuleType.REMOVE:
            selected.append(place)
        elif (
            "UNMAPLAST" in rule.flags
            and kind is RuleType.REMOVE
            and len(doomed) == len(readings) - 1
        ):
            readings[place] = unmapped(action, readings[place])
        else:
            readings[place] = action.mark(readings[place])
            doomed.append((action.cohort, readings[place]))
    if 0 < len(selected) < len(readings):
        readings = [marked_by_select(each, rule, action.marks, action.release) for each in readings]
        action.changed = True
        action.fired |= any(each.at(rule.level) for each in readings)
        victims = [place for place in range(len(readings)) if place not in selected]
        word = without(word, rule, readings, victims, selects=True)
    elif doomed and not selected and (len(doomed) < len(readings) or action.plan.unsafe):
        word = _without_doomed(action, word.having(readings))
    else:
        word = word.having(readings)
    action.rewrite(action.cohort, word)


def _without_doomed(action: Action, word: Word) -> Word:
    """Those of earlier cohorts are listed as removed here, and are lost to their own."""
    doomed, action.state.doomed, action.changed = action.state.doomed, [], True
    strays = []
    for cohort in dict.fromkeys(cohort for cohort, _ in doomed if cohort is not action.cohort):
        readings = list(cohort.word.readings)
        for place in _places_of(doomed, cohort, readings):
            stray, readings[place] = readings[place].copy(), readings[place].copy()
            readings[place].is_lost = True
            for level in stray.levels():
                level.line = tuple(word.form if t == cohort.word.form else t for t in level.line)
            strays.append(stray)
        action.rewrite(cohort, cohort.word.having(readings))
    name, earlier = removed_by(action.rule, word)
    setattr(word, name, (*earlier, *strays))
    victims = _places_of(doomed, action.cohort, word.readings)
    return without(word, action.rule, list(word.readings), victims, selects=False)


def _places_of(
    doomed: list[tuple[Cohort, Reading]], cohort: Cohort, readings: Sequence[Reading]
) -> list[int]:
    """A reading that has got another mark since is another object."""
    known = {(each.number, each.line) for owner, each in doomed if owner is cohort}
    return [place for place, each in enumerate(readings) if (each.number, each.line) in known]


def marked_by_select(
    whole: Reading, rule: Rule, marks: tuple[int, ...], release: Release
) -> Reading:
    if not release.carries_removals:
        return marked_copy(whole, rule.level, marks)
    return marked_copy(whole, rule.level or 0, marks) if whole.at(rule.level) else whole
