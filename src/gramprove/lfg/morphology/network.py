"""Lookup in a transducer that is given as a list of arcs.

pyfoma's own lookup takes flag diacritics for letters, and never returns from a loop.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gramprove.lfg.budget import Budget

ANY = "@_IDENTITY_SYMBOL_@"
"""Any letter that no arc names."""
FLAG = re.compile(r"@([PNRDCU])\.([^.@]+)(?:\.([^@]+))?@")
MAX_STEPS = 1_000_000

Arc = tuple[str, str, str, str]
"""Source, target, the symbol read, the symbol written."""
_Flags = dict[str, tuple[bool, str]]
"""For each feature, whether it is set to the value or to anything else."""


class Network:
    def __init__(self, arcs: Sequence[Arc], finals: Sequence[str]) -> None:
        self._start = "0" if any(arc[0] == "0" for arc in arcs) else arcs[0][0]
        self._finals = set(finals)
        self._arcs: defaultdict[tuple[str, str], list[Arc]] = defaultdict(list)
        for arc in arcs:
            self._arcs[arc[0], "" if FLAG.fullmatch(arc[2]) else arc[2]].append(arc)
        self._alphabet = {symbol for arc in arcs for symbol in arc[2:]}
        self._lengths = sorted({1, *(len(read) for _, read in self._arcs if read)}, reverse=True)

    def _symbols(self, form: str) -> Iterator[str]:
        while form:
            symbol = next((form[:n] for n in self._lengths if form[:n] in self._alphabet), form[0])
            yield symbol
            form = form[len(symbol) :]

    def look_up(self, form: str) -> Iterator[Sequence[str]]:
        """Raises `OverBudgetError` in a loop that reads nothing."""
        symbols, budget = list(self._symbols(form)), Budget(MAX_STEPS)
        stack: list[tuple[str, int, _Flags, tuple[str, ...]]] = [(self._start, 0, {}, ())]
        while stack:
            state, position, flags, output = stack.pop()
            budget.spend(1 + len(output) // 8)
            for _, target, flag, written in self._arcs.get((state, ""), ()):
                if (after := _passed(flag, flags)) is not None:
                    stack.append((target, position, after, (*output, written)))
            if position < len(symbols):
                letter = symbols[position]
                read = letter if letter in self._alphabet else ANY
                for _, target, _, written in self._arcs.get((state, read), ()):
                    longer = (*output, letter if written == ANY else written)
                    stack.append((target, position + 1, flags, longer))
            elif state in self._finals:
                yield output


def _passed(symbol: str, flags: _Flags) -> _Flags | None:
    """The flags after a flag diacritic or an epsilon; None if it bars the way."""
    if not (flag := FLAG.fullmatch(symbol)):
        return flags
    operator, feature, value = flag.groups()
    current = flags.get(feature)
    if operator in "RD":
        holds = current == (True, value) if value else current is not None
        return flags if holds == (operator == "R") else None
    if operator == "C":
        return {other: setting for other, setting in flags.items() if other != feature}
    if operator == "U" and current and current[0] != (current[1] == value):
        return None
    return flags | {feature: (operator != "N", value)}
