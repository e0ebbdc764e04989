"""The rules that change the readings of one cohort."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gramprove.cg.engine.action import Action
from gramprove.cg.engine.choice import removed_by
from gramprove.cg.engine.tag_search import listed_tags, written_tags
from gramprove.cg.stream.model import (
    Reading,
    Word,
    give_mappings,
    is_baseform,
    next_number,
)
from gramprove.cg.syntax.model import RuleType
from gramprove.cg.syntax.tags import Tag, TagKind, is_wordform

_COPY_OFFSET = 100


def unmapped(action: Action, whole: Reading) -> Reading:
    copy = whole.copy()
    reading = action.level_of(copy)
    if reading.mapping or reading.mapped:
        if reading.mapping:
            reading.magic = False
            reading.discard(reading.mapping)
        reading.mapped = False
        action.mark_level(reading)
        action.changed = action.acted = True
    return copy


def unmap(action: Action) -> None:
    readings = list(action.cohort.word.readings)
    for index, _ in action.successes():
        readings[index] = unmapped(action, readings[index])
    if action.changed:
        action.rewrite(action.cohort, action.cohort.word.having(readings))


def protect(action: Action) -> None:
    """PROTECT and UNPROTECT."""
    readings = list(action.cohort.word.readings)
    for index, _ in action.successes():
        readings[index] = action.mark(readings[index])
        action.level_of(readings[index]).protected = action.rule.type is RuleType.PROTECT
    action.rewrite(action.cohort, action.cohort.word.having(readings))


def only_mark(action: Action) -> None:
    """What a dry run does."""
    readings = list(action.cohort.word.readings)
    for index, whole in enumerate(readings):
        good = action.choice.hits.get(whole)
        if good or (
            good is not None and action.rule.type is RuleType.IFF and not action.choice.selects
        ):
            readings[index] = action.mark(whole)
    action.rewrite(action.cohort, action.cohort.word.having(readings))


def restore(action: Action) -> None:
    cohort, rule, state = action.cohort, action.rule, action.state
    index = action.first_success()
    if index is None or rule.argument_set is None:
        return
    name, removed = removed_by(rule, cohort.word)
    matches = state.program.sets.matches
    back = [whole for whole in removed if matches(rule.argument_set, whole, cohort, state.scope)]
    if back:
        copies = [whole.copy() for whole in back]
        for copy in copies:
            action.mark_level(copy)
        word = cohort.word.having([*cohort.word.readings, *copies])
        setattr(word, name, tuple(whole for whole in removed if whole not in back))
        action.rewrite(cohort, word)
        action.mark_one(index)
        action.changed = not action.release.restores_unnoticed


class Draft:
    """The readings of a cohort while a rule writes tags into them."""

    def __init__(self, action: Action, readings: Iterable[Reading]) -> None:
        self.action = action
        self.readings = list(readings)
        self.added: list[str] = []
        self.refreshed: list[str] = []
        self._opened: list[tuple[int, int | None]] = []
        self._prefix = action.state.program.grammar.mapping_prefix

    def open(self, index: int) -> Reading:
        """The level to write in, of a marked copy of that reading."""
        self.readings[index] = self.action.mark(self.readings[index])
        reading = self.action.level_of(self.readings[index])
        reading.magic = False
        self.action.acted = self.action.fired = True
        self._opened.append((index, self.action.level))
        return reading

    def sort_out(self, texts: Sequence[str]) -> tuple[list[str], list[str]]:
        """The ordinary tags and the mapping tags."""
        self.added += texts
        return (
            [text for text in texts if text[0] != self._prefix],
            [text for text in texts if text[0] == self._prefix],
        )

    def write(self, reading: Reading, texts: Sequence[str], *, mapped: bool) -> None:
        """Put the tags last, or where BEFORE or AFTER says."""
        spot = self._insertion_spot(reading)
        plain, mappings = self.sort_out(texts if spot is None else _up_to_star(texts))
        if spot is None:
            for text in plain:
                reading.add(text)
        else:
            self.set_line(reading, (*reading.line[:spot], *plain, *reading.line[spot:]))
        if mappings:
            give_mappings(reading, mappings, self.readings, mapped=mapped)

    def _insertion_spot(self, reading: Reading) -> int | None:
        rule, line = self.action.rule, reading.line
        if rule.argument_set is None or rule.flags.isdisjoint(("BEFORE", "AFTER")):
            return None
        wanted = tuple(
            self.present(listed_tags(rule.argument_set, self.action.state.scope), reading)
        )
        starts = (i for i in range(len(line)) if line[i : i + len(wanted)] == wanted)
        spot = next(starts, len(line)) + (len(wanted) if "AFTER" in rule.flags else 0)
        return spot if spot < len(line) else None

    def set_line(self, reading: Reading, line: tuple[str, ...]) -> None:
        reading.line = line
        reading.baseform = reading.baseform or next(filter(is_baseform, line), None)
        reading.mapping = next((tag for tag in line if tag[0] == self._prefix), None)
        self.refreshed += line

    def present(self, tags: Iterable[Tag], reading: Reading) -> list[str]:
        """The reading's tags that these stand for."""
        action = self.action
        search = action.state.program.sets.tags
        found = (search.find(tag, reading, action.cohort, action.state.scope) for tag in tags)
        return [text for text in found if text is not None]

    def excepted(self, reading: Reading) -> list[str]:
        """The reading's tags that the rule's EXCEPT stands for."""
        action = self.action
        scope, search = action.state.scope, action.state.program.sets.tags
        tags = written_tags(action.rule.other_tags, scope)
        if not action.release.rewrites_whole_lists:
            return self.present(tags, reading)
        return [text for t in tags for text in search.every_match(t, reading, action.cohort, scope)]

    def deleted(self, reading: Reading) -> list[str]:
        """Those, and the tags that it spells out, which other levels may have."""
        tags = written_tags(self.action.rule.other_tags, self.action.state.scope)
        return [tag.text for tag in tags if tag.kind is TagKind.LITERAL] + self.excepted(reading)

    def append(self, form: str, texts: Sequence[str]) -> None:
        """A new reading from each baseform on."""
        if texts and not is_baseform(texts[0]):
            raise self.action.error(f'needs a "baseform" before {texts[0]}')
        starts = [index for index, text in enumerate(texts) if is_baseform(text)]
        for start, end in zip(starts, [*starts[1:], len(texts)], strict=False):
            plain, mappings = self.sort_out(texts[start:end])
            reading = Reading((form, *plain), plain[0], next_number(self.readings))
            self.action.mark_level(reading)
            self.refreshed.append(form)
            if mappings:
                give_mappings(reading, mappings, self.readings, mapped=False)
            self.readings.append(reading)

    def commit(self, word: Word | None = None) -> None:
        action, before = self.action, self.action.cohort.word
        if not action.acted:
            return
        word = word or before.having(self.readings)
        action.changed |= len(before.readings) != len(word.readings) or any(
            _tags_at(before.readings[index], level) != _tags_at(word.readings[index], level)
            for index, level in self._opened
        )
        action.rewrite(action.cohort, word, self.added, self.refreshed)


def _tags_at(whole: Reading, level: int | None) -> set[str]:
    return set((whole.at(level) or whole).line)


def _up_to_star(texts: Sequence[str]) -> Sequence[str]:
    return texts[: texts.index("*")] if "*" in texts else texts


def add(action: Action) -> None:
    """ADD and MAP."""
    draft, maps = Draft(action, action.cohort.word.readings), action.rule.type is RuleType.MAP
    for index, _ in action.successes():
        reading = draft.open(index)
        draft.write(reading, action.texts(action.rule.tags), mapped=maps)
        reading.mapped |= maps
    draft.commit()


def replace(action: Action) -> None:
    draft, form = Draft(action, action.cohort.word.readings), action.cohort.word.form
    for index, _ in action.successes():
        reading = draft.open(index)
        kept, texts, baseform = (
            draft.excepted(reading),
            action.texts(action.rule.tags),
            reading.baseform,
        )
        if action.release.rewrites_whole_lists:
            reading.baseform = None
            # The old lemma comes last, and only if no other is given.
            kept += [baseform] if baseform and not any(map(is_baseform, texts + kept)) else []
        draft.set_line(reading, tuple(filter(None, (form, reading.baseform))))
        plain, mappings = draft.sort_out(texts)
        for text in plain + kept:
            reading.add(text)
        draft.set_line(reading, reading.line)
        if mappings:
            give_mappings(reading, mappings, draft.readings, mapped=True)
    draft.commit()


def substitute(action: Action) -> None:
    word, rule = action.cohort.word, action.rule
    draft, form = Draft(action, word.readings), word.form
    appends = [getattr(tag, "spelling", None) for tag in rule.other_tags] == ["*"]
    appends &= action.release.rewrites_whole_lists
    for index, _ in action.successes():
        old_tags = written_tags(rule.other_tags, action.state.scope)
        old = draft.present(old_tags, action.level_of(draft.readings[index]))
        old = [form if text == word.form else text for text in old]
        line = action.level_of(draft.readings[index]).line
        spots = [len(line)] if appends else [i for i, tag in enumerate(line) if tag in old]
        if not spots:
            continue
        reading = draft.open(index)
        spots = spots[-1:] if len(old) > 1 else spots
        texts = _up_to_star(action.texts(rule.tags))
        plain, mappings = draft.sort_out(texts)
        new_line: list[str] = []
        for place, tag in enumerate((*line, None)):
            if place in spots:
                new_line += plain
            elif tag is not None and tag not in old:
                new_line.append(tag)
        if reading.baseform in old:
            reading.baseform = None
        draft.set_line(reading, tuple(new_line))
        if mappings:
            give_mappings(reading, mappings * len(spots), draft.readings, mapped=True)
        new_form = next(filter(is_wordform, reversed(plain)), form)
        if new_form != form:
            draft.readings = _renamed(draft.readings, form, new_form)
            form = new_form
    new_word = word.having(draft.readings)
    if form != word.form:
        new_word.form = form
        new_word.deleted = tuple(_renamed(word.deleted, word.form, form))
        new_word.delayed = tuple(_renamed(word.delayed, word.form, form))
        new_word.ignored = tuple(_renamed(word.ignored, word.form, form))
    draft.commit(new_word)


def _renamed(readings: Iterable[Reading], old_form: str, form: str) -> list[Reading]:
    copies = [reading.copy() for reading in readings]
    for copy in copies:
        copy.discard(old_form)
        copy.add(form)
    return copies


def append(action: Action) -> None:
    if (index := action.first_success()) is not None:
        draft = Draft(action, action.cohort.word.readings)
        if action.release.marks_each_match:
            draft.readings[index] = action.mark(draft.readings[index])
        draft.append(action.cohort.word.form, action.texts(action.rule.tags))
        draft.readings = [whole for whole in draft.readings if not whole.magic] or draft.readings
        action.changed = action.acted = True
        action.rewrite(
            action.cohort, action.cohort.word.having(draft.readings), draft.added, draft.refreshed
        )


def copy(action: Action) -> None:
    draft, is_newer = Draft(action, action.cohort.word.readings), action.release.marks_each_match
    for index, _ in action.successes():
        whole = draft.readings[index]
        reading = whole.copy()
        reading.number += _COPY_OFFSET
        reading.magic = False
        draft.readings.append(reading)
        action.mark_level(reading)
        action.acted = True
        if is_newer:
            draft.readings[index] = action.mark(whole)
        for text in draft.deleted(whole if is_newer else action.level_of(whole)):
            for level in reading.levels():
                level.discard(text)
        draft.write(reading, action.texts(action.rule.tags), mapped=True)
        draft.set_line(reading, reading.line)
    draft.commit()
