"""The one value that checks, questions and the editor are told the surroundings by."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon
    from gramprove.cg.syntax.model import Grammar


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    """Where a grammar runs. By default: on any input, with vislcg3's default flags."""

    lexicon: Lexicon | None = None
    ambiguity_classes: bool = True
    """If False, any of the lexicon's readings may share a cohort."""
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
        flags = {"unsafe": self.unsafe, "no_pass_origin": self.no_pass_origin}
        return grammar.with_flags({name: True for name, is_set in flags.items() if is_set})

    @property
    def digest(self) -> str:
        """Equal only for pipelines that give a grammar the same input, and run it alike."""
        return repr(vars(self) | {"lexicon": self.lexicon and self.lexicon.fingerprint})
