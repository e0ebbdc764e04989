"""Rankings of optimality marks, in the notation of 1997 and in today's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from gramprove.errors import InputError

_ITEM = re.compile(r"[+*]*\([^()]*\)|[^\s()]+|[()]")
_KEYWORDS = ("NOGOOD", "NEUTRAL", "STOPPOINT", "CSTRUCTURE")


@dataclass(frozen=True)
class Rank:
    """Marks that count as one. Readings with fewer win, or with more if they are `preferred`."""

    marks: tuple[str, ...]
    preferred: bool = False
    ungrammatical: bool = False

    def __str__(self) -> str:
        prefix = "+" if self.preferred else "*" if self.ungrammatical else ""
        names = " ".join(prefix + mark for mark in self.marks)
        return names if len(self.marks) == 1 else f"({names})"


@dataclass(frozen=True)
class Ranking:
    """`ranks` run from the most decisive to the least. Other marks are neutral."""

    ranks: tuple[Rank, ...] = ()
    nogood: tuple[str, ...] = ()
    stop_points: tuple[int, ...] = ()
    """For each STOPPOINT, the number of ranks to its left."""

    @classmethod
    def parse(cls, text: str, *, file: str | None = None, line: int | None = None) -> Ranking:
        """Read `OPTIMALITYORDER ...` or `OPTIMALITYRANKING ...`; the last period is optional."""
        keyword, *items = _ITEM.findall(text.strip().removesuffix(".")) or [""]
        items = [re.sub(r"(?<![^\s(])NO-GOOD(?![^\s)])", "NOGOOD", item) for item in items]
        try:
            _check_items(items)
            items = [part for item in items for part in _ungrouped(item, keyword)]
            if keyword == "OPTIMALITYORDER":
                return _from_order(items)
            if keyword == "OPTIMALITYRANKING":
                return _from_ranking(items)
        except ValueError as error:
            raise InputError(str(error), file, line) from None
        raise InputError(
            "a ranking begins with OPTIMALITYORDER or OPTIMALITYRANKING",
            file,
            line,
            help="the two run in opposite directions, so neither is assumed",
        )

    def __str__(self) -> str:
        items = [*self.nogood, "NOGOOD"]
        for index, rank in enumerate(self.ranks, 1):
            items += [str(rank), *["STOPPOINT"] * self.stop_points.count(index)]
        return f"OPTIMALITYORDER {' '.join(items)}."

    def in_1997_notation(self) -> str | None:
        """None where that notation cannot say it, as when a preference outranks a dispreference."""
        preferred = [rank.preferred for rank in self.ranks]
        plain = all(len(rank.marks) == 1 and not rank.ungrammatical for rank in self.ranks)
        if preferred != sorted(preferred) or not plain or self.stop_points:
            return None
        good = [rank.marks[0] for rank in self.ranks if rank.preferred]
        bad = [rank.marks[0] for rank in reversed(self.ranks) if not rank.preferred]
        return f"OPTIMALITYRANKING {' '.join([*good, 'NEUTRAL', *bad, 'NOGOOD', *self.nogood])}."

    @property
    def marks(self) -> list[str]:
        return [*self.nogood, *(mark for rank in self.ranks for mark in rank.marks)]

    def stages(self) -> Iterator[frozenset[str]]:
        """The fatal marks of each attempt, as the STOPPOINTs are released from right to left."""
        for stop in sorted({0, *self.stop_points}, reverse=True):
            yield frozenset((*self.nogood, *(m for rank in self.ranks[:stop] for m in rank.marks)))

    def cost(self, marks: tuple[str, ...]) -> tuple[int, ...]:
        """Costs add up over the parts of a reading, and the least in tuple order wins."""
        return tuple(
            sum(map(marks.count, rank.marks)) * (-1 if rank.preferred else 1) for rank in self.ranks
        )


def _names(item: str) -> list[str]:
    return [name.lstrip("+*") for name in re.findall(r"[^\s()]+", item) if name.strip("+*")]


def _check_items(items: list[str]) -> None:
    seen = set()
    for item in items:
        if not _names(item):
            raise ValueError(f"`{item}` is neither a mark nor a group of marks")
        for name in _names(item):
            if name in seen and name != "STOPPOINT":
                raise ValueError(f"{name} is ranked twice")
            seen.add(name)


def _ungrouped(item: str, notation: str) -> list[str]:
    """Marks in a group with a keyword go to the side of it on which they are affected."""
    keywords = [name for name in _names(item) if name in _KEYWORDS]
    if "(" not in item or not keywords:
        return [item]
    if len(keywords) > 1:
        raise ValueError(f"the group {item} has more than one keyword")
    group = re.sub(rf"[+*]*(?<![^\s(+*]){keywords[0]}(?![^\s)])", "", item)
    marks = [group] if _names(group) and keywords != ["NEUTRAL"] else []
    return marks + keywords if notation == "OPTIMALITYORDER" else keywords + marks


def _rank(item: str) -> Rank:
    outer = item[: item.index("(")] if "(" in item else ""
    words = re.findall(r"[^\s()]+", item[len(outer) :])
    signs = {(outer + word)[0] == "+" for word in words}
    if len(signs) > 1:
        raise ValueError(f"the group {item} mixes preferences with dispreferences")
    return Rank(tuple(_names(item)), signs.pop(), "*" in item)


def _from_order(items: list[str]) -> Ranking:
    cut = items.index("NOGOOD") if "NOGOOD" in items else 0
    ranks: list[Rank] = []
    stop_points = []
    for item in items[cut:]:
        if item == "STOPPOINT":
            stop_points.append(len(ranks))
        elif not set(_names(item)) & set(_KEYWORDS):
            ranks.append(_rank(item))
    nogood = [name for item in items[:cut] for name in _names(item) if name not in _KEYWORDS]
    return Ranking(tuple(ranks), tuple(nogood), tuple(filter(None, stop_points)))


def _from_ranking(items: list[str]) -> Ranking:
    cut = items.index("NOGOOD") if "NOGOOD" in items else len(items)
    ranked, nogood = items[:cut], [name for item in items[cut + 1 :] for name in _names(item)]
    if "NEUTRAL" in nogood:
        raise ValueError("in OPTIMALITYRANKING, NEUTRAL stands before NOGOOD")
    if ranked and "NEUTRAL" not in ranked:
        raise ValueError("OPTIMALITYRANKING needs NEUTRAL between preferences and dispreferences")
    if any(re.search(r"(^|[\s(])[+*]", item) or item in _KEYWORDS[2:] for item in items):
        raise ValueError("`+`, `*`, STOPPOINT and CSTRUCTURE belong to OPTIMALITYORDER")
    middle = ranked.index("NEUTRAL") if ranked else 0
    bad = [Rank(tuple(_names(item))) for item in reversed(ranked[middle + 1 :])]
    good = [Rank(tuple(_names(item)), preferred=True) for item in ranked[:middle]]
    return Ranking((*bad, *good), tuple(nogood))
