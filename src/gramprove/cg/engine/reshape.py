"""The rules that add, remove and move cohorts, or cut the window."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from gramprove.cg.engine import links, relatives
from gramprove.cg.engine.action import Action
from gramprove.cg.engine.edits import Draft
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.cg_writer import DEPENDENCY_TAG, RELATION_TAG
from gramprove.cg.stream.model import (
    END,
    Reading,
    Word,
    give_mappings,
    is_baseform,
    magic_reading,
    next_number,
)
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import RuleType
from gramprove.cg.syntax.tags import is_wordform

_SPLIT_LINK = re.compile(r"([0-9cd]+)->([0-9pm]+)")


def cut_window(state: StreamState, last: Cohort) -> Window:
    """End the window at `last`. What followed it is the new window, which is returned."""
    window = last.window
    rest = state.new_window(window)
    rest.has_enclosures, rest.reshaped = window.has_enclosures, window.reshaped
    rest.text_after, window.text_after = window.text_after, ""
    rest.cohorts += window.cohorts[last.index + 1 :]
    del window.cohorts[last.index + 1 :]
    rest.renumber()
    if window.order:
        cut = window.order.index(last) + 1
        window.order, rest.order = window.order[:cut], (rest.cohorts[0], *window.order[cut:])
        for hidden in rest.order:
            hidden.window = rest
    for child in window.cohorts[0].children:
        if child.window is rest:
            relatives.set_parent(child, rest.cohorts[0])
    return rest


def delimit(action: Action) -> None:
    cohort = action.cohort
    if action.release.marks_each_match:
        cuts = action.mark_matches() and cohort is not cohort.window.cohorts[-1]
    else:
        cuts = action.first_success() is not None
    if cuts:
        cut_window(action.state, cohort)
        action.rewrite(cohort, cohort.word.with_tag(END), [END])
        action.delimited = action.changed = action.fired = True


def _holding(action: Action, word: Word, beside: Cohort) -> Cohort:
    cohort = Cohort(word, beside.window, 0, action.state.new_number())
    tags = (tag for reading in word.readings for tag in reading.line)
    cohort.related = action.state.program.grammar.uses_relations and any(
        map(RELATION_TAG.match, tags)
    )
    return cohort


def _new_cohort(action: Action, form: str, texts: Sequence[str], model: Cohort) -> Cohort:
    """`*` among the tags stands for those of the model's first reading."""
    copied = model.word.readings[0].line[2:] if model.word.readings else ()
    copied = copied[:1] + tuple(tag for tag in copied[1:] if not DEPENDENCY_TAG.match(tag))
    draft = Draft(action, ())
    draft.append(
        form, [tag for text in texts for tag in (copied if text == "*" and copied else [text])]
    )
    cohort = _holding(action, Word(form, tuple(draft.readings) or (magic_reading(form),)), model)
    if not draft.readings and action.state.program.options.traces:
        action.mark_all(cohort, reveal=True)
    action.rewrite(cohort, cohort.word, [form, *draft.added])
    action.changed = action.acted = action.reindexes = action.fired = True
    return cohort


def _written_cohort(action: Action, model: Cohort) -> Cohort:
    texts = action.texts(action.rule.tags)
    forms = list(filter(is_wordform, texts))
    if not texts or not is_wordform(texts[0]):
        raise action.error('needs a "<wordform>" before any other tag')
    return _new_cohort(action, forms[-1], [text for text in texts if text not in forms], model)


def _subtree(action: Action, head: Cohort, *, far: bool = False) -> list[Cohort]:
    """The cohort, and with WITHCHILD its fitting children and all below them."""
    if (action.rule.far_argument_set if far else action.rule.argument_set) is None:
        return [head]
    cohorts = head.window.cohorts
    tops = [c for c in cohorts if c.parent is head and c is not head]
    tops = [c for c in tops if links.fits_children(action, c, far=far)]
    return [c for c in cohorts if c is head or any(relatives.descends_from(c, t) for t in tops)]


def _insert(cohorts: Sequence[Cohort], beside: Sequence[Cohort], *, before: bool) -> None:
    window = beside[0].window
    window.start_in_doubt |= before and beside[0].index == 0
    spot = max(beside[0].index, 1) if before else beside[-1].index + 1
    if window.order:
        order = [each for each in window.everyone() if each not in cohorts]
        at = max(order.index(beside[0]), 1) if before else order.index(beside[-1]) + 1
        window.order = (*order[:at], *cohorts, *order[at:])
    window.cohorts[spot:spot] = cohorts
    window.renumber()


def _move_end_tag(action: Action, window: Window) -> None:
    former, last = window.cohorts[-2:]
    action.rewrite(former, former.word.without_tag(END))
    action.rewrite(last, last.word.with_tag(END), [END])


def _place_new(action: Action, cohort: Cohort, beside: Sequence[Cohort]) -> None:
    _insert([cohort], beside, before="BEFORE" in action.rule.flags)
    if cohort is cohort.window.cohorts[-1]:
        _move_end_tag(action, cohort.window)
    action.resume_at, action.pivot = action.subject.index + 1, action.cohort


def add_cohort(action: Action) -> None:
    index, target = action.first_success(), action.cohort
    if index is not None:
        action.mark_one(index)
        cohort = _written_cohort(action, target)
        if "addcohort-attach" in action.state.program.grammar.options:
            links.attach(action.state, target, cohort)
        _place_new(action, cohort, _subtree(action, target))


def copy_cohort(action: Action) -> None:
    subject, scope = action.subject, action.state.scope
    for _, whole in action.successes():
        other = links.end_of_test(action, action.plan.far_steps[0], subject)
        if other and links.far_tests_hold(action, other) and other is not subject:
            aim = scope.aim
            matched = (aim.whole.at(aim.level) or aim.whole) if aim else action.level_of(whole)
            break
    else:
        return
    is_reversed = "REVERSE" in action.rule.flags
    source, goal = (other, subject) if is_reversed else (subject, other)
    cohort = _holding(action, _copied_word(action, source.word, matched), goal)
    action.rewrite(cohort, cohort.word, [tag for each in cohort.word.readings for tag in each.line])
    beside, before = _subtree(action, goal, far=not is_reversed), "BEFORE" in action.rule.flags
    _insert([cohort], beside, before=before)
    links.attach(action.state, beside[0 if before else -1], cohort)
    action.changed = action.fired = action.reindexes = True
    action.resume_at, action.pivot = subject.index + 1, scope.attach or subject


def _copied_word(action: Action, word: Word, matched: Reading) -> Word:
    """Each level of each reading gets the rule's tags, and loses what EXCEPT finds in `matched`."""
    draft = Draft(action, ())
    texts = [text for text in action.texts(action.rule.tags) if text != "*"]
    for whole in word.readings:
        levels = []
        for level in whole.levels():
            plain, mappings = draft.sort_out([*level.line, *texts])
            baseform = next(filter(is_baseform, plain), None)
            levels.append(Reading(tuple(plain), baseform, next_number(draft.readings)))
            action.mark_level(levels[-1])
            if mappings:
                give_mappings(levels[-1], mappings, draft.readings, mapped=False)
        for upper, lower in pairwise(levels):
            upper.sub = lower
        draft.readings.append(levels[0])
    for text in draft.deleted(matched):
        for level in (level for whole in draft.readings for level in whole.levels()):
            level.discard(text)
    return Word(word.form, tuple(draft.readings) or (magic_reading(word.form),), static=word.static)


def _take_out(action: Action, cohort: Cohort, *, for_good: bool = True) -> None:
    window = cohort.window
    if cohort.index == 0 or cohort.is_removed:
        return
    is_split = action.rule.type is RuleType.SPLITCOHORT
    action.mark_all(
        cohort, reveal=for_good and not is_split and action.state.program.options.traces
    )
    action.fired = action.changed = window.reshaped = True
    if for_good:
        for child in filter(relatives.is_present, cohort.children):
            links.attach(action.state, cohort.parent or window.cohorts[0], child)
        relatives.set_parent(cohort, None)
    cohort.is_removed, cohort.is_ignored = for_good, not for_good
    if action.release.hidden_keep_places:
        window.order = tuple(window.everyone())
    else:
        previous = window.cohorts[cohort.index - 1]
        previous.enclosed, cohort.enclosed = previous.enclosed + cohort.enclosed, ()
        if previous.enclosed and not is_split:
            previous = previous.enclosed[-1]
        previous.removed += (cohort,)
    del window.cohorts[cohort.index]
    window.renumber()
    if (
        window.order
        and for_good
        and len(window.cohorts) == 1
        and window is not action.subject.window
    ):
        window.dissolve()


def remove_cohort(action: Action) -> None:
    cohort, subject = action.cohort, action.subject
    if action.first_success() is None and not action.needs_no_match:
        return
    following = subject.window.cohorts[subject.index + 1 :]
    ignored = "IGNORED" in action.rule.flags and action.release.hidden_keep_places
    for part in reversed(_subtree(action, cohort) if ignored else [cohort]):
        _take_out(action, part, for_good=not ignored)
    last = (subject if action.release.hidden_keep_places else cohort).window.cohorts[-1]
    if END in cohort.word.readings[0].line and last.index:
        action.rewrite(last, last.word.with_tag(END), [END])
        action.acted = True
    cohorts = subject.window.cohorts
    action.resume_at = next((c.index for c in following if c in cohorts), len(cohorts))
    action.pivot = cohort


def merge_cohorts(action: Action) -> None:
    if action.first_success() is None:
        return
    scope, cohort = action.state.scope, action.cohort
    action.acted = True
    merged, beside = {cohort}, cohort
    for step in action.plan.far_steps:
        scope.mark = cohort
        other = links.end_of_test(action, step, cohort)
        if other is None:
            return
        beside = scope.attach or beside
        if scope.merge_with or not scope.attach:
            merged.add(scope.merge_with or other)
    new = _written_cohort(action, beside)
    if action.release.merges_links and "DETACH" not in action.rule.flags:
        links.inherit_links(action, new, merged, beside)
    _insert([new], _subtree(action, beside), before=False)
    spaces = new.word.form.count(" ") if action.release.merges_links else 0
    for part in sorted(merged, key=Cohort.place):
        if used := min(spaces, part.word.text.count(" ")):
            part.word = part.word.having(part.word.readings)
            part.word.text, spaces = part.word.text.replace(" ", "", used), spaces - used
        _take_out(action, part)
    if any(END not in first.line for first in new.window.cohorts[-1].word.readings[:1]):
        _move_end_tag(action, new.window)
    action.resume_at, action.pivot = new.index + 1, scope.attach or new


def split_cohort(action: Action) -> None:
    if action.first_success() is None:
        return
    source, state = action.cohort, action.state
    texts = action.texts(action.rule.tags)
    starts = [index for index, text in enumerate(texts) if is_wordform(text)]
    if starts[:1] != [0]:
        raise action.error('needs a "<wordform>" before any other tag')
    parts = []
    # Unless the tags say otherwise, each part hangs from the one before, and the last inherits.
    heads: list[int | None] = [None if len(starts) > 1 else 0, *range(1, len(starts))]
    heirs, relation_heir = {len(starts) - 1}, None
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(texts)], strict=True)):
        tags = []
        for text in texts[start + 1 : end]:
            if link := _SPLIT_LINK.match(text):
                heads[number] = int(link[2]) if link[2].isdigit() else None
                heirs.discard(number)
                if not link[1].isdigit():
                    heirs.add(number)
                    relation_heir = number if relation_heir is None else relation_heir
            elif text == "R:*":
                relation_heir = number
            else:
                tags.append(text)
        parts.append(_new_cohort(action, texts[start], tags, source))
    _insert(parts, [source], before=False)
    for number, (part, head) in enumerate(zip(parts, heads, strict=True)):
        if number in heirs:
            for child in source.children:
                links.attach(state, part, child)
            source.children = frozenset()
        if (
            parent := (parts[head - 1] if 0 < head <= len(parts) else None)
            if head is not None
            else source.parent
        ):
            links.attach(state, parent, part)
    if source.related:
        _inherit_relations(parts[-1 if relation_heir is None else relation_heir], source)
    parts[-1].word.text, source.word = source.word.text, source.word.having(source.word.readings)
    source.word.text = ""
    _take_out(action, source)
    action.resume_at = parts[0].index + 1 if source is action.subject else action.subject.index + 1
    action.pivot = source


def _inherit_relations(heir: Cohort, source: Cohort) -> None:
    heir.related, heir.relations, source.relations = True, source.relations, {}
    window: Window | None = source.window
    while window and window.previous:
        window = window.previous
    while window:
        for cohort in window.cohorts:
            links.redirect_relations(cohort, [source], heir)
        window = window.next


def _pair(action: Action) -> tuple[Cohort, Cohort] | None:
    """The cohort to move, and the one to move it to."""
    cohort, step = action.cohort, action.plan.far_steps[0]
    for _ in islice(action.successes(), 1 if action.release.aims_at_match else None):
        other = links.end_of_test(action, step, action.subject)
        if other and other.window is cohort.window:
            if other is cohort or not links.far_tests_hold(action, other):
                break
            return (other, cohort) if "REVERSE" in action.rule.flags else (cohort, other)
    return None


def switch(action: Action) -> None:
    pair = _pair(action)
    if pair and pair[0].index and pair[1].index:
        window = pair[0].window
        window.cohorts[pair[1].index], window.cohorts[pair[0].index] = pair
        swapped = {pair[0]: pair[1], pair[1]: pair[0]}
        window.order = tuple(swapped.get(cohort, cohort) for cohort in window.order)
        window.renumber()
        for cohort in pair:
            action.mark_all(cohort)
        action.changed = True


def move(action: Action) -> None:
    pair = _pair(action)
    if pair is None or pair[0].index == 0:
        return
    cohort, goal = pair
    moved, beside = _subtree(action, cohort), _subtree(action, goal, far=True)
    if relatives.descends_from(cohort, goal):
        beside = [other for other in beside if other not in moved]
    else:
        moved = [other for other in moved if other not in beside]
    if moved and beside:
        window = cohort.window
        before = window.cohorts
        window.cohorts = [other for other in before if other not in moved]
        window.renumber()
        _insert(moved, beside, before="BEFORE" in action.rule.flags)
        action.changed = window.cohorts != before
        for other in moved if action.changed else ():
            action.mark_all(other)
