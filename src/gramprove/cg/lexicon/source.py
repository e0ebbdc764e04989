"""What every reader makes of its format."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from gramprove.cg.lexicon.automata.transducer import Transducer
from gramprove.cg.lexicon.automata.unlisted_tags import UnlistedTags


class Style(Enum):
    """How analyses reach the grammar."""

    APERTIUM = auto()
    """`lemma<tag>+lemma<tag>` from lt-proc or hfst-proc. An unknown word has the lemma `*form`."""
    PLUS = auto()
    """`lemma+Tag#lemma+Tag`, whose last part is the main reading. An unknown word has `?`."""
    APERTIUM_CORPUS = auto()
    """Words exactly as they were seen."""
    CG_CORPUS = auto()
    """The same, with the main reading as the last part."""
    READINGS = auto()
    """Analyses without word forms, and perhaps without lemmas."""


class OddEntry(NamedTuple):
    """A word whose analysis cg-conv and hfst-tokenise cut into different lemmas or tags."""

    form: str
    analysis: str
    """As hfst-lookup prints it."""


@dataclass(frozen=True)
class Source:
    transducer: Transducer
    style: Style
    caveat: str | None = None
    """Why the analyser may emit more than this; None if it cannot."""
    word_characters: str | None = None
    """What lt-proc takes as part of a word besides letters and digits, if that is known."""
    odd_entries: tuple[OddEntry, ...] = ()
    """A few examples."""
    unlisted_tags: UnlistedTags | None = None
    """What the transducer's tag `UNLISTED` stands for."""
