"""A pipeline as options and gramprove.toml name it, before its files are read."""

from __future__ import annotations

from dataclasses import dataclass, replace

from gramprove.cg.pipeline.value import Pipeline


@dataclass(frozen=True)
class PipelineSettings:
    """The fields are named like the options."""

    lexicon: str | None = None
    no_ambiguity_classes: bool = False
    unsafe: bool = False
    no_pass_origin: bool = False
    no_cache: bool = False
    encoding: str | None = None

    @property
    def files(self) -> list[str]:
        return [self.lexicon] if self.lexicon else []

    def for_any_input(self) -> PipelineSettings:
        """Without the files."""
        return replace(self, lexicon=None)

    def load(self) -> Pipeline:
        lexicon = None
        if self.lexicon:
            from gramprove.cg.lexicon import load_lexicon

            lexicon = load_lexicon(self.lexicon, encoding=self.encoding, cache=not self.no_cache)
        return Pipeline(
            lexicon=lexicon,
            ambiguity_classes=not self.no_ambiguity_classes,
            unsafe=self.unsafe,
            no_pass_origin=self.no_pass_origin,
        )
