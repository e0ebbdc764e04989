"""What a grammar gets: raw or analysed text, taken through the steps before it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import printing_plainly
from gramprove.cg.pipeline.analyser_programs import analyse_with, parse_programs, programs_for
from gramprove.cg.pipeline.regtest import Regtest, with_entries_apart
from gramprove.cg.pipeline.settings import Loaded, PipelineSettings
from gramprove.cg.pipeline.text import TextReader
from gramprove.cg.semantics.vocabulary import Word
from gramprove.cg.stream.texts import Text, open_text
from gramprove.cg.syntax.model import Grammar
from gramprove.errors import InputError

HOW_TO_ANALYSE = "give your analyser with --lexicon, or a program to run with --analyser"


class Feed:
    """Files are read when they are needed. `analyser` is a command, and replaces the lexicon."""

    def __init__(
        self,
        grammar: Grammar,
        settings: PipelineSettings,
        analyser: str | None = None,
        loaded: Loaded | None = None,
    ) -> None:
        self._grammar = grammar
        self._settings = settings
        self._analyser = analyser
        self._loaded = loaded
        self._analysed: dict[str, Text] = {}

    @property
    def has_analyser(self) -> bool:
        return bool(self._analyser or self._settings.lexicon)

    @cached_property
    def regtest(self) -> Regtest:
        return Regtest(Path(self._grammar.file).parent / "test")

    def analysed(self, texts: Sequence[str]) -> list[Text | None]:
        """Without an analyser, only a sentence that apertium-regtest has stored gets a stream."""
        lexicon, texts = self._settings.lexicon, [" ".join(text.split()) for text in texts]
        if not (texts and self.has_analyser):
            return list(map(self.regtest.analysis_of, texts))
        programs = parse_programs(self._analyser) if self._analyser else programs_for(lexicon or "")
        if programs:
            if new := [text for text in dict.fromkeys(texts) if text not in self._analysed]:
                self._analysed |= zip(new, analyse_with(programs, new), strict=True)
            return [self._analysed[text] for text in texts]
        return [Text("<text>", _in_cg_format(self._reader.words(text)), False) for text in texts]

    def of_file(self, path: str) -> Text:
        return self.passed_on(with_entries_apart(open_text(path, self._settings.encoding).held()))

    def passed_on(self, text: Text) -> Text:
        """What the earlier grammars make of it."""
        for engine in self._engines:
            run = engine.stream_apertium if text.is_apertium else engine.stream
            text = Text(text.name, list(run(text.pieces, name=text.name)), text.is_apertium)
        return text

    @cached_property
    def _engines(self) -> list[Engine]:
        earlier = (own.read_grammar(file, self._loaded) for file, own in self._settings.after)
        return [Engine(printing_plainly(grammar)) for grammar in earlier]

    @cached_property
    def _reader(self) -> TextReader:
        lexicon = self._settings.load_lexicon(self._loaded)
        if lexicon is None or not lexicon.is_analyser:
            message = "this lexicon is a corpus or a list of readings, and cannot analyse text"
            raise InputError(message, self._settings.lexicon, help=HOW_TO_ANALYSE)
        return TextReader(lexicon, self._engines[0].grammar if self._engines else self._grammar)


def _in_cg_format(words: Sequence[Word]) -> list[str]:
    lines = []
    for form, readings in words:
        lines.append(f"{form}\n")
        for reading in readings:
            for level, (lemma, tags) in enumerate(reading, 1):
                lines.append("\t" * level + " ".join((lemma, *tags)) + "\n")
    return ["".join(lines)]
