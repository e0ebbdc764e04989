"""A pipeline as options and gramprove.toml name it, before its files are read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from gramprove.cg.pipeline.value import Pipeline

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon
    from gramprove.cg.syntax.model import Grammar

T = TypeVar("T")
Loaded = dict[object, Any]
"""The files that have been read, for the grammars of one project to share."""


@dataclass(frozen=True)
class PipelineSettings:
    """The fields are named like the options."""

    lexicon: str | None = None
    no_ambiguity_classes: bool = False
    tags: tuple[str, ...] = ()
    input_tag: tuple[str, ...] = ()
    after: tuple[tuple[str, PipelineSettings], ...] = ()
    """Each earlier grammar, with the flags and the encoding that it has."""
    cg3: str | None = None
    unsafe: bool = False
    no_pass_origin: bool = False
    no_cache: bool = False
    encoding: str | None = None

    @property
    def files(self) -> list[str]:
        return [*filter(None, [self.lexicon]), *self.tags, *(file for file, _ in self.after)]

    def for_any_input(self) -> PipelineSettings:
        """Just the flags and the encoding."""
        return replace(self, lexicon=None, tags=(), input_tag=(), after=())

    def read_grammar(self, file: str, loaded: Loaded | None = None) -> Grammar:
        from gramprove.cg.syntax.parser import load_grammar

        grammar = _once(loaded, load_grammar, file, encoding=self.encoding, cg3=self.cg3)
        return Pipeline(unsafe=self.unsafe, no_pass_origin=self.no_pass_origin).place(grammar)

    def load(self, loaded: Loaded | None = None) -> Pipeline:
        """The lexicon comes last, so that a slip in the rest is told before the long wait."""
        from gramprove.cg.pipeline.declared_tags import input_pattern, read_declared_tags

        for written in self.input_tag:
            input_pattern(written)
        tags = [_once(loaded, read_declared_tags, f, encoding=self.encoding) for f in self.tags]
        after = tuple(settings.read_grammar(file, loaded) for file, settings in self.after)
        return Pipeline(
            lexicon=self.load_lexicon(loaded),
            ambiguity_classes=not self.no_ambiguity_classes,
            tags=frozenset[str]().union(*tags) if tags else None,
            input_tags=self.input_tag,
            after=after,
            cg3=self.cg3,
            unsafe=self.unsafe,
            no_pass_origin=self.no_pass_origin,
        )

    def load_lexicon(self, loaded: Loaded | None = None) -> Lexicon | None:
        if not self.lexicon:
            return None
        from gramprove.cg.lexicon import load_lexicon

        how = {"encoding": self.encoding, "cache": not self.no_cache}
        return _once(loaded, load_lexicon, self.lexicon, **how)


def _once(loaded: Loaded | None, read: Callable[..., T], file: str, **how: object) -> T:
    loaded, key = {} if loaded is None else loaded, (read, file, *how.values())
    if key not in loaded:
        loaded[key] = read(file, **how)
    value: T = loaded[key]
    return value
