"""The shapes of readings and the phrases about them, shared by text and page."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from gramprove.lfg.parser import Result
from gramprove.lfg.readings import Reading, Tree


@dataclass(frozen=True)
class Matrix:
    """An f-structure, written out where it first occurs. Elsewhere it is only its number."""

    number: int
    repeated: bool = False
    rows: tuple[tuple[str, Matrix | str], ...] = ()
    members: tuple[Matrix | str, ...] = ()


def matrices(reading: Reading) -> list[Matrix]:
    """The root's f-structure, then any that only the tree leads to."""
    seen = set()

    def unfold(number: int) -> Matrix:
        if number in seen:
            return Matrix(number, repeated=True)
        seen.add(number)
        structure = reading.fstructures[number]
        rows = tuple((name, value(inner)) for name, inner in structure.attributes.items())
        return Matrix(number, False, rows, tuple(map(value, structure.members or ())))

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
