"""Joins `<tags>` that a transducer writes letter by letter, because nobody declared them."""

from __future__ import annotations

from gramprove.cg.lexicon.automata.symbols import is_letter, is_silent
from gramprove.cg.lexicon.automata.transducer import START, Arc, Symbols, Transducer
from gramprove.cg.lexicon.formats.rewriting import endless_tag, rewritten

_LONGEST_TAG = 60
_MAX_BEGINNINGS = 20_000


def join_angle_tags(transducer: Transducer, symbols: Symbols) -> Transducer:
    """A copy in which `<`, `n`, `>` is one symbol."""
    return rewritten(transducer, symbols, _Joiner(transducer, symbols))


class _Joiner:
    """Holds the beginning of a tag."""

    def __init__(self, transducer: Transducer, symbols: Symbols) -> None:
        self._finals = transducer.finals
        self._symbols = symbols
        self._beginnings: set[str] = set()

    def beginnings(self) -> list[tuple[str, int, str]]:
        return [("", START, "")]

    def steps(self, held: str, state: int, arc: Arc) -> list[tuple[str, str]]:
        self._beginnings.add(held)
        if len(held) > _LONGEST_TAG or len(self._beginnings) > _MAX_BEGINNINGS:
            raise endless_tag(held)
        if is_silent(symbol := arc[1]):
            return [(symbol, held)]
        if symbol == ">" and len(held) > 1:
            return [(self._symbols.tag(held[1:]), "")]
        if symbol == "<":
            return [(held, symbol)]
        return [("", held + symbol) if held and is_letter(symbol) else (held + symbol, "")]

    def endings(self, held: str, state: int) -> list[str]:
        return [held] if state in self._finals else []
