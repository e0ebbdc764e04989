"""Cuts the output of a `+Tag` analyser into the lemmas, tags and parts that a grammar gets.

Two programs do that, and they agree on `lemma+Tag#lemma+Tag` with declared tags. cg-conv goes by
the characters `+` and `#`; hfst-tokenise goes by symbols, and puts quotes round runs of letters:

    ca+N+Abbr.     "ca" N Abbr.     "ca" N Abbr"."
    a+Odd+N        "a" Odd N        "a+Odd" N          if +Odd is not declared
    a+N#b          "a" N#b          "b", with "a" N below it

The copy has both readings. That of hfst-tokenise is behind the flag `OPTIONAL`, so proofs allow for
it and witnesses do without it. This is trusted: a reading that is left out can make a rule `dead`.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import compress
from typing import NamedTuple

from gramprove.cg.lexicon.automata.flags import OPTIONAL, TOKEN_END
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    BOUNDARY,
    is_letter,
    is_silent,
    is_tag,
    tag_number,
)
from gramprove.cg.lexicon.automata.transducer import START, Arc, Symbols, Transducer
from gramprove.cg.lexicon.automata.unlisted_tags import UNLISTED, Spelling, UnlistedTags
from gramprove.cg.lexicon.formats.rewriting import endless_tag, rewritten
from gramprove.cg.lexicon.formats.tag_listing import TagListing

_EMPTY_TAG = "_"
"""What cg-conv makes of `++`."""


class _In(IntEnum):
    LEMMA = auto()
    PLUS = auto()
    """After a `+` that ends the lemma, unless another follows."""
    TAGS = auto()
    """After a tag that no letter can follow."""
    SYMBOL = auto()
    """After a declared tag that letters may yet be joined to."""
    SPELT_TAG = auto()
    UNLISTED_TAG = auto()
    QUOTES = auto()
    """In the letters that hfst-tokenise joins to a tag."""
    PREFIX = auto()
    """Among tags such as `Pre+`, which pipelines move behind the lemma."""
    NOTHING = auto()
    """After a last `#`, for which hfst-tokenise prints a line that is no reading."""


class _Held(NamedTuple):
    where: _In
    text: str = ""
    """Of the tag so far. In quotes, a space if that was the last letter."""
    has_lemma: bool = True
    is_first_part: bool = False
    """Kept only until the lemma begins, so that compounds share the lexicon with simple words."""
    keeps_hash: bool = False
    """cg-conv does not cut a lemma or tag that begins with `#`."""
    plus_follows: bool | None = None
    """Nor does it cut at a `#` after the last `+`. This is the guess that was made at a `#`."""


_Step = tuple[str, _Held]
_WORD = _Held(_In.LEMMA, has_lemma=False, is_first_part=True)
_PART = _Held(_In.LEMMA, has_lemma=False)
_LEMMA = _Held(_In.LEMMA)


def cut_plus_tags(
    transducer: Transducer, symbols: Symbols
) -> tuple[Transducer, UnlistedTags | None]:
    """From a transducer in which `#` and the `+` of an undeclared tag are letters."""
    cutter = _Cutter(transducer, symbols)
    return rewritten(transducer, symbols, cutter), cutter.spelling.finished()


class _Cutter:
    def __init__(self, transducer: Transducer, symbols: Symbols) -> None:
        self._transducer = transducer
        self._symbols = symbols
        self.spelling = Spelling()
        self._optional = symbols.flag(OPTIONAL)
        self._token_end = symbols.flags.get(TOKEN_END)
        self._declares_tags = any(map(is_tag, set(transducer.outputs)))
        """hfst-tokenise has no use for an analyser that does not."""
        self._letter_may_follow, self._may_lack_plus = _look_ahead(transducer)
        self._before_token_end, self._after_token_end = _ends_of(transducer, self._token_end)
        self._can_list = TagListing(transducer, declares_tags=self._declares_tags).admits

    def beginnings(self) -> list[tuple[str, int, _Held]]:
        """cg-mwesplit makes a word of what follows the end of a token."""
        return [
            ("", START, _WORD),
            *((self._optional, end, _WORD) for end in self._after_token_end),
        ]

    def endings(self, held: _Held, state: int) -> Iterator[str]:
        is_final = state in self._transducer.finals
        if is_final and not held.plus_follows:
            yield self._closed(held, state)
        if state in self._before_token_end or (
            is_final and (held.plus_follows or held.where is _In.PLUS)
        ):
            yield self._closed_by_tokeniser(held, state)

    def steps(self, held: _Held, state: int, arc: Arc) -> list[_Step]:
        symbol, target = arc[1:]
        if (
            held == _LEMMA
            and symbol not in "+#"
            and not is_tag(symbol)
            and symbol != self._token_end
        ):
            return [(symbol, held)]
        if symbol == "+" or is_tag(symbol):
            if held.plus_follows is False:
                return []
            held = held._replace(plus_follows=None)
        steps = list(self._ways(held, state, arc))
        if self._may_lack_plus[target]:
            return steps
        return [
            (written, after._replace(plus_follows=None))
            for written, after in steps
            if after.plus_follows is not False
        ]

    def _ways(self, held: _Held, state: int, arc: Arc) -> Iterator[_Step]:
        _, symbol, target = arc
        if symbol == self._optional and not held.has_lemma:
            yield symbol + self._closed(held, state), _Held(_In.PREFIX, has_lemma=False)
        elif is_silent(symbol):
            if held.where in (_In.UNLISTED_TAG, _In.QUOTES):
                self.spelling.go_on((held.where, state), "", (held.where, target))
            yield symbol, held
            if symbol == self._token_end:
                yield symbol + self._closed_by_tokeniser(held, state) + BOUNDARY, _PART
        elif held.where is _In.NOTHING:
            return
        elif held.where is _In.PREFIX:
            yield symbol, held if is_tag(symbol) else _LEMMA
        elif is_tag(symbol) and held.where is _In.QUOTES and held.text:
            yield "", held  # vislcg3 takes a quote after a space to open a tag, which goes on here
        elif is_tag(symbol):
            for before, has_lemma in self._before_tag(held, state):
                if self._letter_may_follow[target]:
                    name = self._transducer.tags[tag_number(symbol)]
                    yield before, _Held(_In.SYMBOL, name, has_lemma)
                else:
                    yield before + symbol, _Held(_In.TAGS)
        elif symbol == "#":
            yield from self._at_hash(held, state, arc)
        else:
            if held.where is _In.SYMBOL or (held.where is _In.PLUS and symbol != "+"):
                yield from self._as_tokenised(held, symbol, target)
            if symbol == "+" and held.where is not _In.QUOTES:
                yield from self._at_plus(held, state, arc)
            else:
                yield self._with_letter(held, state, arc)

    def _before_tag(self, held: _Held, state: int) -> Iterator[tuple[str, bool]]:
        """What is written when another tag begins, and whether the part then has a lemma."""
        if held.where is _In.PLUS:
            yield "+", True
            if not held.is_first_part:  # cg-conv lets only the first lemma end in `+`
                yield self._optional + self._tags(_EMPTY_TAG), True
        elif held.where is _In.SPELT_TAG and not held.text:
            yield self._tags(_EMPTY_TAG), held.has_lemma
        else:
            yield self._closed(held, state), held.has_lemma

    def _at_plus(self, held: _Held, state: int, arc: Arc) -> Iterator[_Step]:
        if held.where is _In.LEMMA:
            if self._is_in_address(arc):
                yield "+", _LEMMA
            else:
                yield "", held._replace(where=_In.PLUS, keeps_hash=False)
        elif held.where is _In.PLUS:
            yield from ((before, held) for before, _ in self._before_tag(held, state))
        else:
            yield from (
                (before, _Held(_In.SPELT_TAG)) for before, _ in self._before_tag(held, state)
            )

    def _is_in_address(self, plus: Arc) -> bool:
        """Were the rest of any address taken for a tag, as by cg-conv, no tag could be lacking."""
        letter, _, target = plus
        following = (output for _, output, _ in self._transducer.arcs(target))
        is_word = any(output.isalpha() or output == ANY for output in following)
        return self._declares_tags and letter == "+" and is_word and not self._can_list("", target)

    def _at_hash(self, held: _Held, state: int, arc: Arc) -> Iterator[_Step]:
        is_empty = held.where is _In.LEMMA and not held.has_lemma
        is_empty |= held.where in (_In.PLUS, _In.SPELT_TAG) and not held.text
        if is_empty or held.keeps_hash or held.plus_follows is False:
            yield self._with_letter(
                held._replace(keeps_hash=is_empty or held.keeps_hash), state, arc
            )
            if held.where is not _In.LEMMA or held.has_lemma:
                yield self._closed_by_tokeniser(held, state) + BOUNDARY, _PART
            elif not held.is_first_part:
                yield self._optional, _PART
            return
        yield self._closed(held, state) + BOUNDARY, _PART._replace(plus_follows=True)
        if self._may_lack_plus[arc[2]]:
            yield self._closed_by_tokeniser(held, state), _Held(_In.NOTHING)
            if held.where is not _In.QUOTES and not held.plus_follows:
                yield self._with_letter(held._replace(plus_follows=False), state, arc)

    def _with_letter(self, held: _Held, state: int, arc: Arc) -> _Step:
        _, letter, target = arc
        if held.where is _In.LEMMA:
            return letter, held._replace(has_lemma=True, is_first_part=False)
        if held.where in (_In.UNLISTED_TAG, _In.QUOTES):
            if letter.isspace():
                self.spelling.end((held.where, state), "")
                self.spelling.begin("", (held.where, target))
            else:
                self.spelling.go_on((held.where, state), letter, (held.where, target))
            return "", held._replace(text=" " * (held.where is _In.QUOTES and letter.isspace()))
        text = held.text + letter
        is_listed = held.where is _In.SPELT_TAG and held.text and letter != "#"
        held = held._replace(has_lemma=True, is_first_part=False)
        if is_listed or self._can_list(text, target):
            return "", held._replace(where=_In.SPELT_TAG, text=text)
        if not self._declares_tags:
            raise endless_tag("+" + text)
        return self._unlisted(text, held._replace(where=_In.UNLISTED_TAG, text=""), target)

    def _as_tokenised(self, held: _Held, letter: str, target: int) -> Iterator[_Step]:
        """Where a letter follows a tag, or an undeclared tag follows the lemma."""
        if held.where is _In.PLUS:
            if self._declares_tags:
                yield self._optional + "+" + letter, _LEMMA
            return
        quoted = _Held(_In.QUOTES, " " * letter.isspace())
        written, after = self._unlisted(f'{held.text}"{letter}', quoted, target)
        yield self._optional + written, after
        if not held.has_lemma:  # a prefix, though it is spelt as other tags are
            yield self._optional + self._symbols.tag(held.text) + letter, _LEMMA

    def _unlisted(self, text: str, held: _Held, target: int) -> _Step:
        *whole, beginning = re.split(r"\s", text)
        self.spelling.begin(beginning, (held.where, target))
        return self._tags(" ".join([*whole, UNLISTED])), held

    def _closed(self, held: _Held, state: int) -> str:
        """What is still to be written if the lemma or tag ends here."""
        if held.where in (_In.UNLISTED_TAG, _In.QUOTES):
            self.spelling.end((held.where, state), '"' if held.where is _In.QUOTES else "")
        return self._tags(held.text)

    def _closed_by_tokeniser(self, held: _Held, state: int) -> str:
        return self._optional + ("+" if held.where is _In.PLUS else self._closed(held, state))

    def _tags(self, text: str) -> str:
        return "".join(map(self._symbols.tag, text.split()))


def _look_ahead(transducer: Transducer) -> tuple[bytearray, bytearray]:
    """For each state, whether a letter may be written next, and whether no more `+` or tag may."""
    outputs, incoming = transducer.outputs, transducer.incoming()
    silent, letters = set(filter(is_silent, set(outputs))), set(filter(is_letter, set(outputs)))

    def arcs_with(symbols: set[str]) -> bytes:
        return bytes(map(symbols.__contains__, outputs))

    writers = compress(incoming.sources, arcs_with(letters))
    return (
        incoming.leading_to(writers, arcs_with(silent)),
        incoming.leading_to(transducer.finals, arcs_with(silent | letters - {"+"})),
    )


def _ends_of(transducer: Transducer, flag: str | None) -> tuple[set[int], list[int]]:
    """The sources and the targets of the arcs with the flag."""
    arcs = [arc for arc, output in enumerate(transducer.outputs) if output == flag]
    sources = {bisect_right(transducer.offsets, arc) - 1 for arc in arcs}
    return sources, sorted({transducer.targets[arc] for arc in arcs})
