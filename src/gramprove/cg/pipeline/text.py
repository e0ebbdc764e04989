"""What the analyser makes of raw text, by our own look-up."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from gramprove.cg.semantics.vocabulary import Word
from gramprove.cg.syntax.model import Grammar

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_REMEMBERED = 2**15
_LONGEST_FORM = 200


class TextReader:
    """Takes the longest known form at each place, as `lt-proc -w` does."""

    def __init__(self, lexicon: Lexicon, grammar: Grammar) -> None:
        self.word = lru_cache(_REMEMBERED)(lambda form: lexicon.analyse(form, grammar))
        """The cohort of a form that stands alone; None if it is not one token."""
        self._is_entry = lru_cache(_REMEMBERED)(lexicon.is_entry)
        self._may_begin = lru_cache(_REMEMBERED)(lexicon.may_begin_form)
        letters = re.escape(lexicon.word_characters.replace(" ", ""))
        self._piece = re.compile(rf"(?:[^\W_]|[\u0300-\u036f{letters}])+|.")

    def words(self, text: str) -> list[Word]:
        """A sign that the analyser does not know is no word."""
        return list(filter(None, map(self.word, self.forms(text))))

    def forms(self, text: str) -> Iterator[str]:
        pieces, start = self._piece.findall(" ".join(text.split())), 0
        while start < len(pieces):
            form, end, longer = pieces[start], start + 1, pieces[start]
            for after in range(end, len(pieces)) if form != " " else ():
                if len(longer := longer + pieces[after]) > _LONGEST_FORM:
                    break
                if not self._may_begin(longer):
                    break
                if pieces[after] != " " and self._is_entry(longer):
                    form, end = longer, after + 1
            if form != " ":
                yield form
            start = end
