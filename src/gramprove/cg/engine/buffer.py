"""Cuts a stream into windows, and runs each while its neighbours are in sight."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, repeat
from operator import attrgetter, is_not

from gramprove.cg.engine.input_links import InputLinks, dependency_of
from gramprove.cg.engine.passes import WindowRunner
from gramprove.cg.engine.reshape import cut_window
from gramprove.cg.stream.cg_writer import announcements
from gramprove.cg.stream.model import END, Command, Event, Signal, Word
from gramprove.cg.stream.windows import Cohort, Window
from gramprove.cg.syntax.model import TagSet
from gramprove.errors import InputError

_delimits = attrgetter("delimits")


class WindowBuffer:
    """`deliver` gets each finished window, and each text that belongs to none, in order."""

    def __init__(
        self,
        runner: WindowRunner,
        deliver: Callable[[Window | str], None],
        *,
        apertium: bool = False,
    ) -> None:
        self._runner = runner
        self._state = state = runner.state
        self._deliver = deliver
        self._apertium = apertium
        self._grammar = grammar = state.program.grammar
        self._options = options = state.program.options
        dependencies = grammar.uses_dependencies or options.dep_delimit is not None
        self._links = None
        if dependencies or grammar.uses_relations:
            self._links = InputLinks(
                state, dependencies=dependencies, relations=grammar.uses_relations
            )
        self._one_by_one = self._links is not None or state.program.uses_bag
        self._finished: deque[Window] = deque()
        self._next: Window | None = None
        """The first of the windows that are waiting to be run."""
        self._filling: Window | None = None
        self._latest: Cohort | None = None
        """The cohort read last, which joins `_filling` once it is known what follows."""
        self._ended = False
        """Whether `_filling` is complete."""
        self._looked_back = False
        self._highest_dependency = 0
        self._words_read = 0
        self._variables: dict[str, str | None] = {}
        self.has_exited = False

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Command):
                self._obey(event)
                if self.has_exited:
                    return
            else:
                self._add_words(event)

    def _obey(self, command: Command) -> None:
        signal, text, value = command
        if signal is Signal.SET_VARIABLE or signal is Signal.REMOVE_VARIABLE:
            self._variables[text] = value if signal is Signal.SET_VARIABLE else None
            latest = self._latest
            between_windows = latest is None or self.is_delimiter(latest.word)
            # cg-proc lets the windows that are still waiting see such a variable too.
            if self._apertium and between_windows and self._variables[text] == "*":
                self._state.scope.variables[text] = value
        elif signal is Signal.FLUSH:
            self._flush()
            self._deliver(text)
            self._state.scope.variables.clear()
        elif signal in (Signal.EXIT, Signal.ECHO) or self._filling is None:
            self._deliver(text)
            self.has_exited = signal is Signal.EXIT
        else:
            self._filling.text_after += text
            if self._latest and self._latest.word.readings[0].magic:
                # Here alone, vislcg3 leaves an empty cohort without its magic reading.
                self._latest.word = self._latest.word.having(())
            self._end_window(delimited=True)

    def finish(self, events: Iterable[Event] = (), *, delimited: bool = False) -> None:
        """Take the last events of the stream, and deliver all that is left."""
        self.take(events)
        if not self.has_exited:
            self._flush(delimited=delimited)
            if self._variables and self._grammar.release.keeps_blank_lines and not self._apertium:
                self._deliver(announcements(self._variables, self._variables))

    def _flush(self, *, delimited: bool = False) -> None:
        """End the window, and run and deliver all that has been read."""
        self._end_window(delimited=delimited)
        self._filling = None
        while self._next:
            self._run_next()
        self.release(0)

    def _add_words(self, words: Sequence[Word]) -> None:
        done = 0
        # Words that are known to end no window need no attention, and are added in bulk.
        notable = compress(count(), map(is_not, map(_delimits, words), repeat(False)))
        for index in (*notable, len(words)):
            if index < len(words) and not self.is_delimiter(words[index]):
                continue
            end = min(index + 1, len(words))
            while done < end:
                self._add(words[done])
                done = self._add_in_bulk(words, done + 1, end)

    def _add_in_bulk(self, words: Sequence[Word], start: int, end: int) -> int:
        window, latest, state = self._filling, self._latest, self._state
        assert window
        assert latest
        room = min(self._options.soft_limit, self._options.hard_limit) - len(window.cohorts)
        end = min(end, start + room)
        if end <= start or self._one_by_one or self._is_crowded():
            return start
        numbers, origins = count(state.cohort_count), count(self._words_read)
        cohorts = window.cohorts
        cohorts.append(latest)
        cohorts += map(
            Cohort, words[start:end], repeat(window), count(len(cohorts)), numbers, origins
        )
        self._words_read += end - start
        state.cohort_count += end - start
        self._latest = cohorts.pop()
        return end

    def _add(self, word: Word) -> None:
        if self._latest:
            self._settle_latest()
        if self._filling is None or self._ended:
            self._open_window()
        if self._is_crowded():
            self._run_next()
        number = self._state.new_number()
        if self._options.dep_delimit and not word.readings[0].magic:
            self._delimit_by_dependency(word)
        assert self._filling
        self._latest = Cohort(
            word, self._filling, len(self._filling.cohorts), number, self._words_read
        )
        self._words_read += 1
        if self._links:
            self._links.read(self._latest)

    def _is_crowded(self) -> bool:
        window = self._next
        for _ in range(self._options.num_windows + (not self._apertium)):
            if window is None:
                break
            window = window.next
        return window is not None

    def _settle_latest(self) -> None:
        latest, options, soft = self._latest, self._options, self._grammar.soft_delimiters
        assert latest
        if soft and len(latest.window.cohorts) >= options.soft_limit and not self._apertium:
            self._cut_at_earlier(soft, latest)
        length = len(latest.window.cohorts)
        if (
            self.is_delimiter(latest.word)
            or length >= options.hard_limit
            or (soft and length >= options.soft_limit and self._matches(soft, latest.word))
        ):
            self._end_window(delimited=True)
        else:
            self._join_latest()

    def _cut_at_earlier(self, soft: TagSet, latest: Cohort) -> None:
        if self._looked_back:
            return
        earlier = reversed(latest.window.cohorts)
        found = next((c for c in earlier if self._matches(soft, c.word, mappings=True)), None)
        self._looked_back = found is None
        if found:
            self._filling = latest.window = cut_window(self._state, found)
            latest.index = len(self._filling.cohorts)
            found.word = found.word.with_tag(END)

    def _delimit_by_dependency(self, word: Word) -> None:
        assert self._filling
        assert self._links
        own, highest = (dependency_of(word) or (0, 0))[0], self._highest_dependency
        if highest and not highest < own <= highest + (self._options.dep_delimit or 0):
            self._links.close_tree()
            if len(self._filling.cohorts) > 1:
                last = self._filling.cohorts[-1]
                last.word = last.word.with_tag(END)
                self._open_window()
        self._highest_dependency = own

    def is_delimiter(self, word: Word) -> bool:
        if word.delimits is None:
            hard = None if self._options.dep_delimit else self._grammar.delimiters
            word.delimits = hard is not None and self._matches(hard, word)
        return word.delimits

    def _matches(self, tag_set: TagSet, word: Word, *, mappings: bool = False) -> bool:
        """vislcg3's reader of CG streams has not yet seen the mapping tags of the latest word."""
        state = self._state
        if state.program.sets.traits[tag_set].plain and not word.static:
            names = state.program.sets.names(tag_set)
            if all(names.isdisjoint(reading.line) for reading in word.readings):
                return False
        cohort = Cohort(word, self._runner.window, 0, 0)
        state.scope.capturing = False
        for reading in (word.static, *word.readings) if word.static else word.readings:
            if reading.mapping and not (mappings or self._apertium):
                reading = reading.copy()
                reading.discard(reading.mapping or "")
            if state.program.sets.matches(tag_set, reading, cohort, state.scope):
                return True
        return False

    def _join_latest(self) -> None:
        latest, self._latest = self._latest, None
        assert latest
        latest.window.cohorts.append(latest)
        if self._state.program.uses_bag:
            readings = (latest.word.static, *latest.word.readings)
            levels = [level for whole in readings if whole for level in whole.levels()]
            latest.window.bag = latest.window.bag.union(*(level.line for level in levels))

    def _end_window(self, *, delimited: bool) -> None:
        if self._latest:
            word = self._latest.word
            if word.as_last is None:
                word.as_last = word.with_tag(END)
            self._latest.word = word.as_last
            if delimited and not self._apertium and any(r.mapping for r in word.readings):
                self._latest.word = _with_mappings_last(word.as_last)
            self._join_latest()
        self._ended = True

    def _open_window(self) -> None:
        window = self._filling = self._state.new_window(self._filling)
        self._next = self._next or window
        self._ended = self._looked_back = False
        if self._variables:
            window.variables, self._variables = self._variables, {}
            window.announced = frozenset(window.variables)

    def _run_next(self) -> None:
        window = self._next
        assert window
        self.release(self._options.num_windows)
        variables = self._state.scope.variables
        for name, value in window.variables.items():
            if value is None:
                variables.pop(name, None)
            else:
                variables[name] = value
        variables["_MPREFIX"] = self._grammar.mapping_prefix
        if self._links:
            self._links.resolve(is_tree_whole=not (self._options.dep_delimit and self._filling))
        try:
            self._runner.run(window)
        except RecursionError:
            message = "a template uses itself without end, or sets and tests are nested too deeply"
            raise InputError(message, self._grammar.file) from None
        window.variables = dict(self._state.scope.variables)
        self._finished.append(window)
        self._next = window.next

    def release(self, kept: int) -> None:
        while len(self._finished) > kept:
            window = self._finished.popleft()
            self._deliver(window)
            window.release()


def _with_mappings_last(word: Word) -> Word:
    readings = [reading.copy() for reading in word.readings]
    for reading in readings:
        if mapping := reading.mapping:
            reading.line = (*(tag for tag in reading.line if tag != mapping), mapping)
    return word.having(readings)
