"""What the readers of one grammar share while it is parsed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from gramprove.cg.syntax._records import record
from gramprove.cg.syntax._set_table import Node, SetTable
from gramprove.cg.syntax._tag_table import TagTable
from gramprove.cg.syntax.model import ParseWarning, Phase, Position, Rule, Span, TagSet, Test
from gramprove.cg.syntax.outline import Outline, Statement
from gramprove.cg.syntax.releases import Release
from gramprove.cg.syntax.tags import Tag
from gramprove.errors import Problem

MAX_PROBLEMS = 50


@record(frozen=True, slots=True)
class Binding:
    """What a set name, as written with any `$$` or `&&`, stands for."""

    node: Node
    definition: Statement | None = None
    is_alias: bool = False
    """A SET of one operand. vislcg3 keeps these apart, and looks at them first."""
    prefix_length: int = 0


@dataclass(eq=False)
class State:
    tags: TagTable
    sets: SetTable
    release: Release
    compatible: bool
    """vislcg3's -2."""
    before_statement: Callable[[], None]
    outline: Outline = field(default_factory=Outline)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[ParseWarning] = field(default_factory=list)
    newer_syntax: dict[str, Span] = field(default_factory=dict)

    bindings: dict[str, Binding] = field(default_factory=dict)
    names_by_hash: dict[int, str] = field(default_factory=dict)
    broken_names: set[str] = field(default_factory=set)
    """Those whose definitions had errors: using them is no further error."""
    lacks_a_file: bool = False
    """An INCLUDE has failed, and any set may have been defined there."""
    redefined_names: set[str] = field(default_factory=set)
    """Those whose second definition vislcg3 ignores."""
    branching_sets: dict[TagSet, Node] = field(default_factory=dict)
    """Those tested at a position with `f`."""
    groups: dict[str, Node] = field(default_factory=dict)
    positions: dict[str, Position] = field(default_factory=dict)
    strict_tags: set[str] = field(default_factory=set)
    list_tags: set[str] = field(default_factory=set)
    varstrings: dict[Tag, Span] = field(default_factory=dict)

    rules: list[Rule] = field(default_factory=list)
    templates: dict[str, Test] = field(default_factory=dict)
    anchors: dict[str, int] = field(default_factory=lambda: {"START": 0})
    phase: Phase = Phase.BEFORE
    sections_begun: int = 0
    section_flags: frozenset[str] = frozenset()
    section_level: int | None = 0
    sets_only: bool = False
    """Inside INCLUDE STATIC."""

    options: set[str] = field(default_factory=set)
    delimiters: dict[str, Node] = field(default_factory=dict)
    static_sets: list[tuple[str, Span]] = field(default_factory=list)
    parentheses: dict[Tag, Tag] = field(default_factory=dict)
    mapping_prefix: str | None = None
    left_to_right: bool = False
    reopen_mappings: set[str] = field(default_factory=set)
    command_arguments: dict[str, tuple[str, Span]] = field(default_factory=dict)
    uses_dependencies: bool = False
    uses_relations: bool = False

    def warn(
        self,
        kind: str,
        span: Span,
        message: str,
        help: str | None = None,
        related: tuple[Span | None, str] = (None, ""),
    ) -> None:
        places = () if related[0] is None else ((related[0], related[1]),)
        self.warnings.append(ParseWarning(kind, span, message, help, places))

    def note_newer(self, construct: str, span: Span) -> None:
        self.newer_syntax.setdefault(construct, span)

    def fail(self, span: Span, message: str, help: str | None = None) -> None:
        text = self.outline.files[span.file].text
        column = span.start - text.rfind("\n", 0, span.start)
        self.problems.append(
            Problem(_abridged(message), span.file, span.line, column, help and _abridged(help))
        )


def _abridged(text: str) -> str:
    """A message may quote a token of any length."""
    return text if len(text) <= 300 else f"{text[:150]}...{text[-100:]}"
