"""The words of a corpus that two versions treat differently, by the edit that causes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gramprove.cg.changes.pairing import Edit, Kind
from gramprove.cg.corpus.gold import Gold, Granularity
from gramprove.cg.corpus.sentences import places_of
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.engine.program import Program
from gramprove.cg.engine.tuned.tuning import Tuning
from gramprove.cg.engine.watching import Firing, watch
from gramprove.cg.stream.model import END, Word
from gramprove.cg.stream.texts import Text, words_of
from gramprove.cg.stream.windows import Window
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.workers import map_with

_SAMPLES = 3
Readings = frozenset[str]


class ChangedWord(NamedTuple):
    place: int
    sentence: range
    old: Readings
    new: Readings


@dataclass
class Tally:
    words: list[ChangedWord] = field(default_factory=list)
    better: int = 0
    worse: int = 0

    @property
    def samples(self) -> list[ChangedWord]:
        """From the shortest sentences."""
        first = {word.sentence: word for word in reversed(self.words)}
        return sorted(first.values(), key=lambda word: (len(word.sentence), word.place))[:_SAMPLES]


@dataclass(frozen=True)
class CorpusEffect:
    words: Sequence[Word]
    by_edit: dict[int | None, Tally]
    """None has the words for which no edited rule fired otherwise."""
    has_gold: bool

    @property
    def total(self) -> Tally:
        parts = self.by_edit.values()
        words = [word for part in parts for word in part.words]
        return Tally(words, sum(p.better for p in parts), sum(p.worse for p in parts))


class _Run(NamedTuple):
    readings: dict[int, Readings]
    sentences: dict[int, range]
    fired: dict[int, dict[int, int]]
    """At each place, the edits whose rules fired there, each with its moment."""
    quality: dict[int, tuple[bool, int]]


class _Job(NamedTuple):
    versions: tuple[Grammar, Grammar]
    edited: list[dict[Rule, int]]
    corpus: Text
    gold: Text | None


def corpus_effect(
    versions: tuple[Grammar, Grammar],
    edits: Sequence[Edit],
    corpus: Text,
    gold: Text | None,
    jobs: int,
) -> CorpusEffect:
    edited = [{r: n for n, e in enumerate(edits) for r in (e.old, e.new)[side]} for side in (0, 1)]
    old, new = map_with(_run, _Job(versions, edited, corpus, gold), (0, 1), jobs=jobs)
    settings = next((n for n, edit in enumerate(edits) if edit.kind is Kind.SETTINGS), None)
    by_edit: dict[int | None, Tally] = {}
    for place in sorted(old.readings.keys() | new.readings.keys()):
        was, now = (run.readings.get(place, frozenset()) for run in (old, new))
        if was != now:
            sentence = new.sentences.get(place) or old.sentences[place]
            cause = _cause(old, new, [place]) or _cause(old, new, sentence) or [settings]
            tally = by_edit.setdefault(cause[0], Tally())
            tally.words.append(ChangedWord(place, sentence, was, now))
            if place in old.quality and place in new.quality:
                tally.better += new.quality[place] > old.quality[place]
                tally.worse += new.quality[place] < old.quality[place]
    words = words_of(corpus.events(Program(versions[1], RunOptions()).dialect()))
    return CorpusEffect(words, by_edit, gold is not None)


def _cause(old: _Run, new: _Run, places: Sequence[int]) -> Sequence[int | None]:
    """The earliest edit that fires in one version only. In a whole sentence, any will do next."""
    found = []
    for place in places:
        was, now = old.fired.get(place, {}), new.fired.get(place, {})
        found += [
            (edit in was and edit in now, moment, edit) for edit, moment in (was | now).items()
        ]
    return [edit for in_both, _, edit in sorted(found) if len(places) > 1 or not in_both][:1]


def _run(job: _Job, side: int) -> _Run:
    program, run = Program(job.versions[side], RunOptions()), _Run({}, {}, {}, {})
    events = list(job.corpus.events(program.dialect()))
    words, dialect = words_of(events), program.dialect()
    gold = job.gold and Gold(job.gold, words, job.corpus.name, Granularity(), dialect)

    def note(window: Window, firings: list[Firing]) -> None:
        sentence = places_of(window)
        for moment, (rule, cohort, _) in enumerate(firings):
            if (edit := job.edited[side].get(rule)) is not None:
                run.fired.setdefault(cohort.origin, {}).setdefault(edit, moment)
        for cohort in window.cohorts[1:]:
            place, head = cohort.origin, cohort.parent
            link = f" ->{head.origin - place:+}" if head and head.index else " ->0" * bool(head)
            if place >= 0:
                run.readings[place] = frozenset(each + link for each in _lines(cohort.word))
                run.sentences[place] = sentence
            if gold and (right := gold.right.get(place)):
                left = gold.analyses(cohort.word)
                run.quality[place] = bool(left & right), -len(left - right)

    watch(Tuning(program), events, note, apertium=job.corpus.is_apertium)
    return run


def _lines(word: Word) -> list[str]:
    return [
        " + ".join(" ".join(t for t in level.line[1:] if t != END) for level in whole.levels())
        for whole in word.readings
    ]
