"""Analysed text, in the CG or the Apertium stream format."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gramprove.cg.lexicon.automata.symbols import BOUNDARY
from gramprove.cg.lexicon.automata.transducer import letters
from gramprove.cg.lexicon.formats.word_list import WordList, short, unescape
from gramprove.cg.lexicon.source import Source, Style
from gramprove.cg.stream.cg_reader import CgReader, Dialect
from gramprove.cg.stream.cg_writer import is_annotation
from gramprove.cg.stream.model import LONE_QUOTE, Reading

APERTIUM_UNIT = re.compile(r"\^((?:[^\\/^$]|\\.)++)((?:/(?:[^\\/^$]|\\.)++)++)\$")

_ANALYSIS = re.compile(r"(?:[^\\/]|\\.)++")
_CAVEAT = "a corpus shows only some of the analyser's words"


def read_cg_corpus(lines: Iterable[str]) -> Source:
    words = WordList()
    seen = set()

    def part(level: Reading) -> str:
        lemma = level.baseform or '""'
        tags = (tag for tag in level.line[1:] if tag != lemma)
        kept = (words.builder.tag(tag) for tag in tags if not is_annotation(tag))
        return letters(lemma[1:-1]) + "".join(kept)

    # No tag has this prefix: readings are split later, by the grammar's own.
    for event in CgReader(Dialect(mapping_prefix="\0")).events(line + "\n" for line in lines):
        for word in event if isinstance(event, list) else ():
            for reading in word.readings:
                key = tuple(level.line for level in reading.levels())
                if not reading.magic and reading.baseform != LONE_QUOTE and key not in seen:
                    seen.add(key)
                    parts = [part(level) for level in reading.levels()]
                    words.add(short(word.form[2:-2]), short(BOUNDARY.join(reversed(parts))))
    return Source(words.build(), Style.CG_CORPUS, _CAVEAT)


def read_apertium_corpus(lines: Iterable[str]) -> Source:
    words = WordList()
    units = dict.fromkeys(unit for line in lines for unit in APERTIUM_UNIT.findall(line))
    for form, analyses in units:
        for analysis in _ANALYSIS.findall(analyses):
            words.add(unescape(short(form)), words.apertium_output(short(analysis)))
    return Source(words.build(), Style.APERTIUM_CORPUS, _CAVEAT)
