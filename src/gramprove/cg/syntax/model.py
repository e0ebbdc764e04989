"""A grammar with every name resolved, as the interpreter, the prover and the lints read it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

from gramprove.cg.syntax._records import record
from gramprove.cg.syntax.releases import CG3_13, Release
from gramprove.cg.syntax.tags import Tag
from gramprove.report.findings import Location

if TYPE_CHECKING:
    from gramprove.cg.syntax.outline import Outline

MAX_SUBREADINGS = 200
"""The levels of one reading."""


@record(frozen=True, slots=True)
class Span:
    """Characters `start` to `end` of `Grammar.sources[file]`, beginning on `line`."""

    file: str
    line: int
    start: int
    end: int


# Sets are interned by content, as in vislcg3: two sets are the same set exactly when they are the
# same object.


@record(frozen=True, slots=True, eq=False)
class TagList:
    """Matches a reading that has every tag of some item, and no veto."""

    items: tuple[tuple[Tag, ...], ...]
    """In the order in which vislcg3 tries them. Items that can never match are left out."""
    vetoes: tuple[Tag, ...] = ()
    """The fail-fast tags of a list that has nothing else. As in vislcg3, any other list with
    fail-fast tags is the expression `items - vetoes`."""
    has_void_items: bool = False
    """Only items that were left out, such as `(a ^b)`, make the set special for vislcg3."""


@record(frozen=True, slots=True, eq=False)
class SetExpression:
    operands: tuple[TagSet, ...]
    operators: tuple[str, ...]
    """Between the operands: `|`, `+`, `-` or `^`."""


@record(frozen=True, slots=True, eq=False)
class UnifiedSet:
    """`$$base`, or `&&base` if `by_operand`."""

    base: TagSet
    by_operand: bool
    number: int = 0
    """The N of `&&N:base`."""


TagSet: TypeAlias = TagList | SetExpression | UnifiedSet


@record(frozen=True, slots=True)
class Position:
    offset: int = 0
    modifiers: frozenset[str] = frozenset()
    """As written: `*`, `**`, `C`, `@`, `<`, `>`, `W`, `O`, `p`, `pp`, `ll` and so on.

    `**` comes without `*`. What a rule's flags imply, such as `D`, is included.
    """
    level: int | None = 0
    """The subreading level; None for `/*`."""
    relation: Tag | None = None


@record(frozen=True, slots=True)
class Test:
    """One step of a contextual test, and through `link` the rest. Equal when written alike.

    A step has either a `set`, or a named `template`, or inline `alternatives`.
    """

    position: Position | None
    """None only for a template or alternatives that keep their own position."""
    set: TagSet | None
    span: Span = field(compare=False)
    """From this step to the end of its chain."""
    template: str | None = None
    alternatives: tuple[Test, ...] = ()
    barrier: TagSet | None = None
    careful_barrier: TagSet | None = None
    inverted: bool = False
    """NOT."""
    negated: bool = False
    """NEGATE."""
    quantifier: str | None = None
    """`ALL` or `NONE`."""
    link: Test | None = None
    position_span: Span | None = field(default=None, compare=False)
    set_span: Span | None = field(default=None, compare=False)
    """Of the set, or of `T:name`."""
    barrier_span: Span | None = field(default=None, compare=False)
    careful_barrier_span: Span | None = field(default=None, compare=False)


class RuleType(StrEnum):
    SELECT = "SELECT"
    REMOVE = "REMOVE"
    IFF = "IFF"
    ADD = "ADD"
    MAP = "MAP"
    REPLACE = "REPLACE"
    SUBSTITUTE = "SUBSTITUTE"
    COPY = "COPY"
    APPEND = "APPEND"
    UNMAP = "UNMAP"
    PROTECT = "PROTECT"
    UNPROTECT = "UNPROTECT"
    RESTORE = "RESTORE"
    DELIMIT = "DELIMIT"
    MATCH = "MATCH"
    ADDCOHORT = "ADDCOHORT"
    REMCOHORT = "REMCOHORT"
    SPLITCOHORT = "SPLITCOHORT"
    MERGECOHORTS = "MERGECOHORTS"
    COPYCOHORT = "COPYCOHORT"
    MOVE = "MOVE"
    SWITCH = "SWITCH"
    SETPARENT = "SETPARENT"
    SETCHILD = "SETCHILD"
    REMPARENT = "REMPARENT"
    SWITCHPARENT = "SWITCHPARENT"
    ADDRELATION = "ADDRELATION"
    SETRELATION = "SETRELATION"
    REMRELATION = "REMRELATION"
    ADDRELATIONS = "ADDRELATIONS"
    SETRELATIONS = "SETRELATIONS"
    REMRELATIONS = "REMRELATIONS"
    SETVARIABLE = "SETVARIABLE"
    REMVARIABLE = "REMVARIABLE"
    JUMP = "JUMP"
    EXECUTE = "EXECUTE"
    EXTERNAL = "EXTERNAL"
    WITH = "WITH"


class Phase(Enum):
    BEFORE = auto()
    SECTIONS = auto()
    AFTER = auto()
    NULL = auto()


@record(frozen=True, slots=True, eq=False)
class Rule:
    """One rule of any type. `index`, `type`, `name` and `line` are public; the rest may change."""

    index: int
    """Its place in `Grammar.rules`."""
    type: RuleType
    name: str | None
    line: int
    """The line of its keyword."""
    span: Span
    phase: Phase
    section: int
    """From 1 in `Phase.SECTIONS`, else 0."""
    target: TagSet
    tests: tuple[Test, ...]
    """In written order."""
    wordform: Tag | None = None
    flags: frozenset[str] = frozenset()
    """In capitals, with those of the section and those implied, such as ITERATE on a SELECT.

    The words BEFORE, AFTER, ONCE and ALWAYS are flags wherever they stand; FROM is REVERSE.
    CAPTURE_UNIF means that a failed match keeps its bindings.
    """
    level: int | None = 0
    """`SUB:n`; None for `SUB:*`."""
    tags: tuple[Tag | UnifiedSet, ...] = ()
    """What the rule writes, in vislcg3's order; a relation's, variable's or anchor's name."""
    other_tags: tuple[Tag | UnifiedSet, ...] = ()
    """What SUBSTITUTE deletes or EXCEPT leaves out; the way back; a variable's value."""
    argument_set: TagSet | None = None
    """What RESTORE brings back; where ADD, MAP and COPY insert; WITHCHILD."""
    far_tests: tuple[Test, ...] = ()
    """The tests after TO, FROM, WITH, BEFORE or AFTER. The first finds the other cohort."""
    parent: int | None = None
    """The index of the WITH rule that holds this one."""
    far_argument_set: TagSet | None = None
    """The WITHCHILD of the cohort that MOVE or COPYCOHORT goes to."""
    target_span: Span | None = None
    line_drift: int = 0
    """What vislcg3 adds to `line` in a trace: it counts form feeds and the like as lines."""

    @property
    def all_tests(self) -> tuple[Test, ...]:
        return self.tests + self.far_tests


@record(frozen=True, slots=True)
class ParseWarning:
    """Something that vislcg3 accepts, but that does not mean what it seems to."""

    kind: str
    """The name of the lint code that reports it."""
    span: Span
    message: str
    help: str | None = None
    related: tuple[tuple[Span, str], ...] = ()


@dataclass(frozen=True)
class EngineFlags:
    """The flags that vislcg3 runs a grammar with, by name."""

    defaults: Mapping[str, Any] = field(default_factory=dict)
    """From CMDARGS, and over those from the command line."""
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """From CMDARGS-OVERRIDE."""
    unread: tuple[tuple[str, Span], ...] = ()
    """What could not be understood of either."""


def _no_outline() -> Outline:
    from gramprove.cg.syntax.outline import Outline

    return Outline()


@dataclass(frozen=True, eq=False)
class Grammar:
    """A parsed grammar. `file`, `sources` and `rules` are public; the rest may change."""

    file: str
    sources: dict[str, str]
    """The text of this file and of every included one."""
    rules: tuple[Rule, ...]
    """In written order, with those inside WITH after their parent."""
    section_count: int
    """The number of the last section that has rules."""
    templates: dict[str, Test]
    static_sets: dict[str, TagSet]
    """Those of STATIC-SETS, and those that varstrings name, by what stands between the braces."""
    anchors: dict[str, int]
    delimiters: TagSet | None = None
    soft_delimiters: TagSet | None = None
    text_delimiters: TagSet | None = None
    parentheses: tuple[tuple[Tag, Tag], ...] = ()
    mapping_prefix: str = "@"
    subreadings_left_to_right: bool = False
    reopen_mappings: frozenset[str] = frozenset()
    options: frozenset[str] = frozenset()
    uses_dependencies: bool = False
    uses_relations: bool = False
    newer_syntax: tuple[tuple[str, Span], ...] = ()
    """The constructs that vislcg3 1.3.9 rejects, each with its first use."""
    newer_tags: frozenset[Tag] = frozenset()
    """Those that are read as 1.3.9 reads them, although they were written for a later version."""
    release: Release = CG3_13
    """The CG-3 whose meaning it has."""
    flags: EngineFlags = field(default_factory=EngineFlags)
    warnings: tuple[ParseWarning, ...] = ()
    outline: Outline = field(default_factory=_no_outline, repr=False)
    """How the grammar is written: its statements, names, tags and comments."""

    def with_flags(self, flags: Mapping[str, Any]) -> Grammar:
        """The grammar as it is run with these flags on the command line."""
        joined = replace(self.flags, defaults={**self.flags.defaults, **flags})
        return replace(self, flags=joined) if flags else self

    def text_of(self, span: Span) -> str:
        return self.sources[span.file][span.start : span.end]

    def locate(self, span: Span) -> Location:
        source = self.sources[span.file]
        return Location(
            span.file,
            span.line,
            span.start - source.rfind("\n", 0, span.start),
            span.line + source.count("\n", span.start, span.end),
            span.end - source.rfind("\n", 0, span.end),
        )
