"""The shapes of readings and the phrases about them, shared by text and page."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from gramprove.lfg.causes.cause import Cause
from gramprove.lfg.choices.choice import Alternative
from gramprove.lfg.parser import Result
from gramprove.lfg.places import Place
from gramprove.lfg.ranking import Rank
from gramprove.lfg.readings import Reading, Tree


@dataclass(frozen=True)
class Matrix:
    """An f-structure, written out where it first occurs. Elsewhere it is only its number."""

    number: int
    repeated: bool = False
    rows: tuple[tuple[str, Matrix | str], ...] = ()
    members: tuple[Matrix | str, ...] = ()
    faults: Mapping[str | None, str] = field(default_factory=dict)
    """What is wrong with an attribute, or with the whole."""


def matrices(reading: Reading, causes: Sequence[Cause] = ()) -> list[Matrix]:
    """The root's f-structure, then any that only the tree leads to."""
    seen = set()

    def unfold(number: int) -> Matrix:
        if number in seen:
            return Matrix(number, repeated=True)
        seen.add(number)
        structure = reading.fstructures[number]
        rows = tuple((name, value(inner)) for name, inner in structure.attributes.items())
        own = [cause for cause in causes if cause.fstructure == number]
        # Of two values that clash, the structure holds only one.
        clashing = {cause.attribute for cause in own if cause.kind == "clash"}
        rows = tuple((n, "" if n in clashing and isinstance(v, str) else v) for n, v in rows)
        faults = {cause.attribute: cause.remark for cause in reversed(own)}
        rows += tuple((name, "") for name in faults if name and name not in structure.attributes)
        return Matrix(number, False, rows, tuple(map(value, structure.members or ())), faults)

    def value(inner: int | str) -> Matrix | str:
        return inner if isinstance(inner, str) else unfold(inner)

    return [unfold(number) for number in reading.fstructures if number not in seen]


def label(tree: Tree) -> str:
    return tree.category if tree.fstructure is None else f"{tree.category}:{tree.fstructure}"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def profile(marks: Mapping[str, int]) -> str:
    return " ".join(m if n == 1 else f"{m}×{n}" for m, n in marks.items()) or "none"


def standing(reading: Reading) -> str:
    if (loss := reading.loss) is None:
        return "optimal"
    return f"loses on {loss.rank}: it has {loss.marks}, the optimal have {loss.optimal_marks}"


def causes_by_analysis(result: Result) -> list[list[Cause]]:
    return [list(causes) for _, causes in groupby(result.causes, lambda cause: cause.analysis)]


def lines_of(places: Sequence[Place]) -> str:
    """As in `g.lfg:11, 12`. Folders are left out."""
    by_file: dict[str, dict[int, None]] = {}
    for place in places:
        by_file.setdefault(os.path.basename(place.file), {})[place.line] = None
    return "; ".join(f"{file}:{', '.join(map(str, lines))}" for file, lines in by_file.items())


def letter(index: int) -> str:
    return chr(ord("a") + index) if index < 26 else letter(index // 26 - 1) + letter(index % 26)


def choices_heading(result: Result) -> str:
    sizes = [len(choice.alternatives) for choice in result.choices]
    total = (result.optimal or 0) + (result.suboptimal or 0)
    if not result.choices_complete:
        return f"{plural(len(sizes), 'choice')} listed; there are too many for all"
    if not all(choice.independent for choice in result.choices):
        return f"{plural(len(sizes), 'choice')}; those with ~ limit each other"
    if math.prod(sizes) != total:
        return f"{plural(len(sizes), 'choice')}; the readings also differ within uncertain paths"
    if len(sizes) == 1:
        return "1 choice"
    return f"{len(sizes)} independent choices: {' × '.join(map(str, sizes))} = {total:,}"


def code_spans(message: str) -> list[str]:
    """Plain text and text in backquotes, by turns."""
    return re.split("`([^`]+)`", message)


def cell(alternative: Alternative, rank: Rank) -> str:
    """Of a tableau: `*` for a dispreferred mark, `+` for a preferred one, `!` where it loses."""
    count, sign = alternative.tableau[rank], "+" if rank.preferred else "*"
    return (sign * count if count < 5 else f"{sign}{count}") + "!" * (rank == alternative.loses_on)


def remarks(alternative: Alternative) -> list[str]:
    """What the tableau does not show."""
    ranked = {mark for rank in alternative.tableau for mark in rank.marks}
    others = {mark: n for mark, n in alternative.marks.items() if mark not in ranked}
    found = [f"marks: {profile(others)}"] if others else []
    if (twin := alternative.same_as) is not None:
        what = "identical to" if alternative.same_tree else "the same f-structure as"
        found.append(f"{what} {letter(twin)}")
    return found


def summary(result: Result) -> list[str]:
    """The count, and what became of the readings that lost."""
    if result.optimal is None:
        return [f"no count ({result.status}): {result.reason}"]
    if not result.optimal:
        return [f"0 readings: {result.reason}"]
    total = result.optimal + (result.suboptimal or 0)
    lines = [f"{result.count} reading" + "s" * (total > 1)]
    lines += (f"{n:,} lose{'s' * (n == 1)} on {rank}" for rank, n in result.losses.items())
    if result.unknown_words:
        lines.append(f"not in the lexicon: {', '.join(result.unknown_words)}")
    if 0 < len(result.readings) < total:
        lines.append(f"showing the best {len(result.readings):,}; --max-readings shows more")
    return lines
