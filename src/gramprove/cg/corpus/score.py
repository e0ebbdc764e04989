"""`cg score`: how close a disambiguated text is to a gold corpus."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gramprove.cg.corpus.gold import Analyses, Gold, Granularity
from gramprove.cg.stream.cg_reader import Dialect
from gramprove.cg.stream.texts import open_text, words_of
from gramprove.errors import InputError
from gramprove.files import StrPath

_EXAMPLES = 3


class Figures(NamedTuple):
    """In percent."""

    precision: float
    recall: float

    @property
    def f(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall or 1)


class Counts(NamedTuple):
    tokens: int = 0
    exact: int = 0
    """Tokens whose readings are just the gold ones."""
    surviving: int = 0
    """Tokens that have a gold reading."""
    readings: int = 0
    gold_readings: int = 0
    right_readings: int = 0

    @classmethod
    def of_token(cls, found: Analyses, right: Analyses) -> Counts:
        shared = len(found & right)
        return cls(1, int(found == right), int(shared > 0), len(found), len(right), shared)

    @classmethod
    def total(cls, parts: Iterable[Counts]) -> Counts:
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def per_token(self) -> Figures:
        return Figures(_percent(self.exact, self.tokens), _percent(self.surviving, self.tokens))

    @property
    def per_reading(self) -> Figures:
        right = self.right_readings
        return Figures(_percent(right, self.readings), _percent(right, self.gold_readings))


@dataclass(frozen=True)
class Confusion:
    """Tokens with a wrong reading that have the same tags, in the gold corpus and in the output."""

    gold: str
    found: str
    lost: bool
    """Whether the gold reading is missing. If not, the wrong one stands beside it."""
    count: int
    forms: tuple[str, ...]
    """The commonest word forms."""


@dataclass(frozen=True)
class Score:
    counts: Counts
    unaligned_gold: int
    unaligned_output: int
    """Tokens that have no partner in the other text, and are skipped."""
    confusions: tuple[Confusion, ...]
    """The commonest first."""
    lemma_case_only: int
    """Tokens whose gold reading is missing only because of the case of its lemma."""


def score_output(
    output: StrPath,
    gold: StrPath,
    *,
    granularity: Granularity | None = None,
    encoding: str | None = None,
) -> Score:
    """Compare two files, each in the CG or the Apertium stream format."""
    text, dialect = open_text(output, encoding), Dialect()
    words = words_of(text.events(dialect))
    key = Gold(open_text(gold, encoding), words, text.name, granularity or Granularity(), dialect)
    if not key.right:
        raise InputError("the text has nothing but punctuation, which is skipped", text.name)
    counts, lemma_case_only = [], 0
    confused: dict[tuple[str, str, bool], Counter[str]] = defaultdict(Counter)
    for place, right in key.right.items():
        found = key.analyses(words[place])
        counts.append(Counts.of_token(found, right))
        if wrong := found - right:
            lost = found.isdisjoint(right)
            lemma_case_only += lost and not _folded(found).isdisjoint(_folded(right))
            wanted, shown = _shown(right), _shown(wrong)
            shown += " (another lemma)" * (shown == wanted)
            confused[wanted, shown, lost][words[place].form[2:-2]] += 1
    confusions = [
        Confusion(*kind, forms.total(), tuple(form for form, _ in forms.most_common(_EXAMPLES)))
        for kind, forms in confused.items()
    ]
    confusions.sort(key=lambda confusion: -confusion.count)
    skipped = key.unaligned_gold, key.unaligned_output
    return Score(Counts.total(counts), *skipped, tuple(confusions), lemma_case_only)


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


def _shown(analyses: Analyses) -> str:
    return " / ".join(sorted({analysis.tags for analysis in analyses}))


def _folded(analyses: Analyses) -> set[object]:
    return {tuple((lemma.casefold(), tags) for lemma, tags in each.levels) for each in analyses}
