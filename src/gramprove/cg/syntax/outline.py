"""How a grammar is written: what lints, editors and rewriters need beside its meaning."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from gramprove.cg.syntax._lexical import COMMENT, Lines, inner_tags
from gramprove.cg.syntax._records import record
from gramprove.cg.syntax.model import Span, TagSet
from gramprove.cg.syntax.tags import Tag


@record(frozen=True, slots=True, eq=False)
class Statement:
    """A definition, directive, section header or rule, with its `;`."""

    keyword: str
    """In capitals: LIST, SET, TEMPLATE, DELIMITERS, SECTION, INCLUDE, SELECT and so on."""
    span: Span
    name: str | None = None
    """Of a set, template, section, anchor or rule; for INCLUDE, the key in `Grammar.sources`."""
    name_span: Span | None = None
    set: TagSet | None = None
    """What the name stands for after a LIST, SET or DELIMITERS statement."""
    extends: Statement | None = None
    """The definition that `+=` adds to."""
    rule: int | None = None
    """The index in `Grammar.rules`; None for a rule that INCLUDE STATIC discards."""


@record(frozen=True, slots=True)
class SetUse:
    name: str
    """Without `$$` or `&&`."""
    span: Span
    """Of the name alone."""
    set: TagSet
    """With the unification, if any."""
    definition: Statement | None
    """None for a predefined set, and for a tag of LIST-TAGS or STRICT-TAGS."""


@record(frozen=True, slots=True)
class TagUse:
    tag: Tag
    span: Span
    group: Span | None
    """The parentheses around it, if any."""


@dataclass(eq=False)
class FileRecord:
    """Offsets as the parser notes them. Spans are made only if somebody asks."""

    text: str
    sets: list[tuple[int, int, TagSet, Statement | None]] = field(default_factory=list)
    tags: list[tuple[int, int]] = field(default_factory=list)
    groups: list[tuple[int, int]] = field(default_factory=list)
    expressions: list[tuple[int, int, TagSet]] = field(default_factory=list)
    templates: list[tuple[int, int]] = field(default_factory=list)
    end: int | None = None
    """Where END stops the reading."""


@dataclass(eq=False)
class Outline:
    """Every sequence is in written order within a file."""

    statements: list[Statement] = field(default_factory=list)
    """In the order read: an included file's come after its INCLUDE, nested rules after WITH."""
    files: dict[str, FileRecord] = field(default_factory=dict)
    tags_by_token: dict[str, Tag] = field(default_factory=dict)

    @cached_property
    def definitions(self) -> tuple[Statement, ...]:
        """The statements that define a set or a template."""
        return tuple(s for s in self.statements if s.set is not None or s.keyword == "TEMPLATE")

    @cached_property
    def headers(self) -> tuple[Statement, ...]:
        return tuple(s for s in self.statements if s.keyword in HEADERS)

    @cached_property
    def set_uses(self) -> tuple[SetUse, ...]:
        return tuple(
            SetUse(lines.text[start:end], lines.span(start, end), tag_set, definition)
            for lines, noted in self._files
            for start, end, tag_set, definition in sorted(noted.sets, key=lambda use: use[0])
        )

    @cached_property
    def template_uses(self) -> tuple[tuple[str, Span], ...]:
        """Each name after `T:`."""
        return tuple(
            (lines.text[start:end], lines.span(start, end))
            for lines, noted in self._files
            for start, end in noted.templates
        )

    @cached_property
    def expressions(self) -> tuple[tuple[TagSet, Span], ...]:
        """Each whole set expression that is matched against readings, or that a SET names."""
        return tuple(
            (tag_set, lines.span(start, end))
            for lines, noted in self._files
            for start, end, tag_set in noted.expressions
        )

    @cached_property
    def tag_uses(self) -> tuple[TagUse, ...]:
        return tuple(
            TagUse(self.tags_by_token[lines.text[start:end]], lines.span(start, end), group)
            for lines, noted in self._files
            for start, end, group in sorted(_tags_in(lines, noted), key=lambda use: use[0])
        )

    @cached_property
    def comments(self) -> tuple[Span, ...]:
        """From `#` to the end of the line."""
        return tuple(
            span for lines, noted in self._files for span in self._comments_in(lines, noted)
        )

    @cached_property
    def users(self) -> dict[Statement, list[Statement]]:
        """For each definition, the statements that name it or add to it."""
        users: dict[Statement, list[Statement]] = {each: [] for each in self.definitions}
        templates = {each.name: each for each in users if each.keyword == "TEMPLATE"}
        named = [(use.definition, use.span) for use in self.set_uses]
        named += [(templates.get(name), span) for name, span in self.template_uses]
        named += [(each.extends, each.span) for each in users]
        for definition, span in named:
            user = self.statement_at(span.file, span.start)
            if definition in users and user is not None and user is not definition:
                users[definition].append(user)
        return users

    def rules_using(self, statements: Iterable[Statement]) -> list[int]:
        """The indexes of the rules among them, and of those that are built on one."""
        waiting = list(statements)
        reached = set(waiting)
        while waiting:
            fresh = set(self.users.get(waiting.pop(), ())) - reached
            reached |= fresh
            waiting += fresh
        return sorted(each.rule for each in reached if each.rule is not None)

    def statement_at(self, file: str, offset: int) -> Statement | None:
        """The innermost statement that holds this character."""
        starts, statements = self._by_start.get(file, ([], []))
        for index in range(bisect_right(starts, offset) - 1, -1, -1):
            statement = statements[index]
            if offset < statement.span.end:
                return statement
            if statement.rule is None:
                break
        return None

    @cached_property
    def _files(self) -> list[tuple[Lines, FileRecord]]:
        return [(Lines(file, noted.text), noted) for file, noted in self.files.items()]

    @cached_property
    def _by_start(self) -> dict[str, tuple[list[int], list[Statement]]]:
        index: dict[str, tuple[list[int], list[Statement]]] = {}
        for statement in sorted(self.statements, key=lambda s: s.span.start):
            starts, statements = index.setdefault(statement.span.file, ([], []))
            starts.append(statement.span.start)
            statements.append(statement)
        return index

    def _comments_in(self, lines: Lines, noted: FileRecord) -> Iterator[Span]:
        # Inside a tag or a name, `#` is an ordinary character.
        names = (s.name_span for s in self.statements if s.span.file == lines.file)
        tokens = sorted(
            [use[:2] for use in noted.sets]
            + [use[:2] for use in _tags_in(lines, noted)]
            + [(span.start, span.end) for span in names if span]
        )
        position, end = 0, len(lines.text) if noted.end is None else noted.end
        while comment := _COMMENT.search(lines.text, position, end):
            before = bisect_right(tokens, (comment.start(), end)) - 1
            if before >= 0 and comment.start() < tokens[before][1]:
                position = tokens[before][1]
            else:
                position = comment.end()
                yield lines.span(*comment.span())


HEADERS = frozenset(
    {"SECTION", "CONSTRAINTS", "MAPPINGS", "CORRECTIONS"}
    | {"BEFORE-SECTIONS", "AFTER-SECTIONS", "NULL-SECTION"}
)
_COMMENT = re.compile(COMMENT)


def _tags_in(lines: Lines, noted: FileRecord) -> Iterator[tuple[int, int, Span | None]]:
    for start, end in noted.tags:
        yield start, end, None
    for start, end in noted.groups:
        group = lines.span(start, end)
        for match in inner_tags(lines.text, start):
            yield *match.span(1), group
