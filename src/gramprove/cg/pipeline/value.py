"""The one value that checks, questions and the editor are told the surroundings by."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import blake2b
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon
    from gramprove.cg.pipeline.text import TextReader
    from gramprove.cg.syntax.model import Grammar


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """Where a grammar runs. By default: on any input, with vislcg3's default flags."""

    lexicon: Lexicon | None = None
    ambiguity_classes: bool = True
    """If False, any of the lexicon's readings may share a cohort."""
    tags: frozenset[str] | None = None
    """All that the analyser can give, where it is not at hand."""
    input_tags: tuple[str, ...] = ()
    """Tags or patterns for what other programs add."""
    after: tuple[Grammar, ...] = ()
    """The grammars that run first, in their order."""
    cg3: str | None = None
    """The release, "1.3" or "1.6". By default, the release that the grammar was loaded for."""
    unsafe: bool = False
    no_pass_origin: bool = False

    @staticmethod
    def given(
        pipeline: Pipeline | None, lexicon: Lexicon | None, ambiguity_classes: bool = True
    ) -> Pipeline:
        """For functions that also take a lexicon on its own."""
        pipeline = pipeline or Pipeline()
        return replace(
            pipeline,
            lexicon=lexicon or pipeline.lexicon,
            ambiguity_classes=ambiguity_classes and pipeline.ambiguity_classes,
        )

    def place(self, grammar: Grammar) -> Grammar:
        """The grammar with the engine's flags, which the interpreter and the prover read off it."""
        from gramprove.cg.syntax.parser import for_release

        grammar = for_release(grammar, self.cg3) if self.cg3 else grammar
        flags = {"unsafe": self.unsafe, "no_pass_origin": self.no_pass_origin}
        return grammar.with_flags({name: True for name, is_set in flags.items() if is_set})

    def reader_for(self, grammar: Grammar) -> TextReader | None:
        """What turns raw text into the first grammar's cohorts, if the lexicon is an analyser."""
        from gramprove.cg.pipeline.text import TextReader

        directions = {each.subreadings_left_to_right for each in (*self.after, grammar)}
        is_usable = self.lexicon and self.lexicon.is_analyser and len(directions) == 1
        return TextReader(self.lexicon, grammar) if self.lexicon and is_usable else None

    @property
    def is_more_than_a_lexicon(self) -> bool:
        return bool(self.tags or self.input_tags or self.after)

    @cached_property
    def digest(self) -> str:
        """Equal only for pipelines that give a grammar the same input, and run it alike."""
        plain = {
            "lexicon": self.lexicon and self.lexicon.fingerprint,
            "tags": self.tags and sorted(self.tags),
            "after": [
                (list(each.sources.values()), each.flags, each.release.name) for each in self.after
            ],
        }
        text = repr(vars(self) | plain).encode(errors="backslashreplace")
        return blake2b(text, digest_size=12).hexdigest()
