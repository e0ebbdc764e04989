"""What is said about a sentence with several readings."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from gramprove.lfg.places import Place
from gramprove.lfg.ranking import Rank


@dataclass(frozen=True)
class Alternative:
    """One answer to a choice."""

    message: str
    places: tuple[Place, ...]
    marks: Mapping[str, int]
    """Those that come with it."""
    readings: int
    """How many readings have it."""
    tableau: Mapping[Rank, int]
    """On each rank where alternatives differ, the marks of its best reading beyond the least."""
    loses_on: Rank | None
    """None if an optimal reading has it."""
    same_as: int | None = None
    """The index of an earlier alternative that gives the same f-structure."""
    same_tree: bool = False
    """That one gives the same tree too."""


@dataclass(frozen=True)
class Choice:
    """A point at which the readings of a sentence part."""

    message: str
    alternatives: tuple[Alternative, ...]
    independent: bool
    """Each of its alternatives goes with any answers to the other choices."""
    sources: tuple[Source, ...]


@dataclass(frozen=True)
class Source:
    """What in the grammar offers a choice. It is the same in every sentence."""

    message: str
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Ambiguity:
    """What one source of choices does in a whole suite."""

    source: Source
    sentences: int
    undecided: int
    """The sentences in which the ranking leaves several of its alternatives."""
    doubled: int
    """The sentences in which two of its alternatives give the same f-structure."""
    share: float
    """Of all the ambiguity, which is measured by the logarithm of each count."""


def ambiguities(sentences: Iterable[Sequence[Choice]]) -> list[Ambiguity]:
    """The choices of many sentences, summed by source, the largest first."""
    bits: defaultdict[str, float] = defaultdict(float)
    places: defaultdict[str, dict[tuple[str, int], Place]] = defaultdict(dict)
    met: defaultdict[str, list[tuple[int, Choice]]] = defaultdict(list)
    for number, choices in enumerate(sentences):
        for choice, own in zip(choices, _bits(choices), strict=True):
            for source in choice.sources:
                key = source.message
                bits[key] += own / len(choice.sources)
                places[key] |= {(place.file, place.line): place for place in source.places}
                met[key].append((number, choice))
    total = sum(bits.values())
    return [
        Ambiguity(
            Source(key, tuple(place for _, place in sorted(places[key].items()))),
            len({number for number, _ in met[key]}),
            len({n for n, c in met[key] if sum(not a.loses_on for a in c.alternatives) > 1}),
            len({n for n, c in met[key] if any(a.same_as is not None for a in c.alternatives)}),
            bits[key] / total,
        )
        for key in sorted(bits, key=lambda key: (-bits[key], key))
    ]


def _bits(choices: Sequence[Choice]) -> list[float]:
    """Choices that limit each other share what the independent ones leave of the count."""
    own = [math.log(len(choice.alternatives)) for choice in choices]
    tied = sum(bits for bits, choice in zip(own, choices, strict=True) if not choice.independent)
    if not tied:
        return own
    total = math.log(sum(alternative.readings for alternative in choices[0].alternatives))
    scale = min(1, (total - sum(own) + tied) / tied)
    return [bits * (1 if c.independent else scale) for bits, c in zip(own, choices, strict=True)]
