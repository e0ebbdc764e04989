"""Reads rules and their flags."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass, replace

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._flags import implied_modifiers, read_flags, with_defaults
from gramprove.cg.syntax._lexical import GAP, LINE_END, SPACE, TAG, Cursor, Slip, skip_gap
from gramprove.cg.syntax._set_reader import SetReader
from gramprove.cg.syntax._set_table import Node
from gramprove.cg.syntax._state import State
from gramprove.cg.syntax._test_reader import TestReader
from gramprove.cg.syntax._tries import tags_of
from gramprove.cg.syntax.model import Phase, Rule, RuleType, Span, TagSet, Test, UnifiedSet
from gramprove.cg.syntax.outline import Statement
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

MAX_WITH_DEPTH = 20


def _types(names: str) -> frozenset[RuleType]:
    return frozenset(map(RuleType, names.split()))


RULE_KEYWORDS = frozenset(RuleType) - {RuleType.MATCH}
_NEWER_TYPES = _types("WITH COPYCOHORT REMPARENT SWITCHPARENT")
_RELATING_BOTH_WAYS = _types("ADDRELATIONS SETRELATIONS REMRELATIONS")
_RELATING = _types("ADDRELATION SETRELATION REMRELATION") | _RELATING_BOTH_WAYS
_INSERTING = _types("ADD MAP SUBSTITUTE COPY")
_WRITING = (
    _INSERTING
    | _RELATING
    | _types("REPLACE APPEND COPYCOHORT SETVARIABLE REMVARIABLE JUMP RESTORE")
    | _types("ADDCOHORT SPLITCOHORT MERGECOHORTS")
)
_ATTACHING = _types("SETPARENT SETCHILD SPLITCOHORT MERGECOHORTS")
_TAILS = {
    **dict.fromkeys(_RELATING | _types("SETPARENT SETCHILD COPYCOHORT"), ("TO", "FROM")),
    **dict.fromkeys(_types("SWITCH MERGECOHORTS"), ("WITH",)),
    RuleType.MOVE: ("BEFORE", "AFTER"),
}

# In a rule's name, vislcg3 takes in a comment, and the first word of the next line with it.
_NAME = re.compile(rf"(:(?:[^{SPACE};(\\#]+|\\[\s\S]?|#[^\n]*(?:\n[^;(]?)?)*){GAP}")
_RULE_KEYWORD = re.compile("|".join(sorted(RULE_KEYWORDS, key=len, reverse=True)), re.I | re.A)
_PREFIX = re.compile(f'{TAG}|[^{SPACE};"]+')
_PREFIX_START = re.compile(rf"[\s\S]*(?:[{LINE_END}]|(?<!\\);)")
_BEFORE_TARGET = re.compile("TARGET|WITHCHILD|NOCHILD", re.IGNORECASE)
_GLUED = re.compile(f"[^{SPACE};()]+")
_PASSED = re.compile(f"({TAG}){GAP}")
_ODD_LINE_END = re.compile("[\v\f\u2028\u2029]")


@dataclass
class _Arguments:
    flags: set[str]
    tags: tuple[Tag | UnifiedSet, ...] = ()
    other_tags: tuple[Tag | UnifiedSet, ...] = ()
    argument_set: TagSet | None = None
    far_argument_set: TagSet | None = None


class RuleReader:
    def __init__(
        self,
        state: State,
        cursor: Cursor,
        sets: SetReader,
        tests: TestReader,
        keywords: Collection[str],
    ) -> None:
        self._keywords = keywords
        self._state = state
        self._cursor = cursor
        self._sets = sets
        self._tests = tests
        # vislcg3 counts each of these as a line, and a form feed or vertical tab as two.
        self._extra_lines = [
            match.start()
            for match in _ODD_LINE_END.finditer(cursor.text)
            for _ in range(2 if match[0] in "\v\f" else 1)
        ]

    def rule(self, kind: RuleType, parent: int | None = None, depth: int = 0) -> None:
        """Read the rule whose keyword is at the cursor, with its `;`."""
        cursor, state = self._cursor, self._state
        keyword = cursor.span(cursor.at, cursor.at + len(kind))
        drift = bisect_left(self._extra_lines, keyword.start)
        wordform, start = self._wordform(nested=parent is not None)
        if kind in _NEWER_TYPES:
            state.note_newer(kind.value, keyword)
        cursor.move(keyword.end)
        name, name_span = self._name()
        arguments = _Arguments(set())
        if kind is RuleType.EXTERNAL:
            arguments.flags.add(cursor.expect("ONCE", "ALWAYS"))
            arguments.tags = (parse_tag(cursor.tag().strip('"')),)
        own_flags, level = read_flags(state, cursor)
        arguments.flags |= with_defaults(state, kind, own_flags)
        level = state.section_level if level == 0 else level
        if level is None and kind in _INSERTING | _types("REPLACE COPYCOHORT"):
            raise Slip(f"{kind} cannot have SUB:*", keyword.start)
        self._arguments(kind, arguments)
        target, target_span = self._sets.matched()
        cursor.take("IF")
        implied = implied_modifiers(arguments.flags)
        tests = self._tests.tests(implied)
        far_tests = self._tail(kind, arguments, implied) if kind in _TAILS else ()
        state.uses_dependencies |= kind in _ATTACHING
        state.uses_relations |= kind in _RELATING
        state.uses_relations |= kind is RuleType.MERGECOHORTS and state.release.merges_links
        if state.release.marks_imply_order and any(map(_jumps_to_mark, tests + far_tests)):
            arguments.flags |= {"REMEMBERX", "KEEPORDER"}
        if kind is not RuleType.WITH:
            self._close(keyword, nested=parent is not None)
        rule = Rule(
            len(state.rules),
            kind,
            name,
            keyword.line,
            cursor.span(start, cursor.end),
            state.phase,
            state.sections_begun if state.phase is Phase.SECTIONS else 0,
            target.public,
            tests,
            wordform,
            frozenset(arguments.flags),
            level,
            arguments.tags,
            arguments.other_tags,
            arguments.argument_set,
            far_tests,
            parent,
            arguments.far_argument_set,
            target_span,
            drift,
        )
        index = None if state.sets_only else rule.index
        if index is not None:
            state.rules.append(rule)
        statements = state.outline.statements
        statements.append(Statement(kind.value, rule.span, name, name_span, rule=index))
        if kind is RuleType.WITH:
            place = len(statements) - 1
            self._block(rule.index, depth + 1)
            self._close(keyword, nested=True)
            span = cursor.span(start, cursor.end)
            statements[place] = replace(statements[place], span=span)
            if index is not None:
                state.rules[index] = replace(rule, span=span)

    def prefix_start(self, offset: int) -> int:
        """Where vislcg3 looks for the word form of a rule whose keyword is at `offset`."""
        text = self._cursor.text
        line_start = text.rfind("\n", 0, offset) + 1
        if line_start == offset:
            return offset
        after_semicolon = _PREFIX_START.match(text, max(line_start, offset - 4096), offset)
        return skip_gap(text, after_semicolon.end() if after_semicolon else line_start)

    def _wordform(self, *, nested: bool) -> tuple[Tag | None, int]:
        cursor = self._cursor
        start = cursor.at if nested else self.prefix_start(cursor.at)
        if start >= cursor.at:
            return None, cursor.at
        prefix = _PREFIX.match(cursor.text, start)
        if prefix is None:
            raise cursor.bad_tag(start)
        tag = self._sets.tag_at(start, prefix.end())
        if not tag.text.startswith('"<') or not tag.text.endswith('>"'):
            self._state.warn(
                "misplaced-wordform",
                cursor.span(start, prefix.end()),
                f"vislcg3 takes `{prefix[0]}` for the rule's word form, and no word has that form",
                'a word form before a rule is written "<word>", with \\; for a semicolon; '
                "anything else must end with `;` or stand on an earlier line",
            )
        return tag, start if skip_gap(cursor.text, prefix.end()) == cursor.at else cursor.at

    def _name(self) -> tuple[str | None, Span | None]:
        cursor, start = self._cursor, self._cursor.at
        written = cursor.token(_NAME)
        if written is None or written == ":":
            return None, None
        span = cursor.span(start + 1, cursor.end)
        if "\n" in written:
            self._extra_lines = sorted(self._extra_lines + [start] * written.count("\n"))
            self._state.warn(
                "comment-in-name",
                span,
                "the `#` in this rule's name makes the name run on into the next line",
                "take the # out of the name, or put a space before it if it starts a comment",
            )
        return written[1:], span

    def _arguments(self, kind: RuleType, arguments: _Arguments) -> None:
        """Everything between the flags and the target."""
        cursor, flags = self._cursor, arguments.flags
        if "WITHCHILD" in flags:
            arguments.argument_set = self._children()
        if kind is RuleType.SUBSTITUTE or kind is RuleType.EXECUTE:
            arguments.other_tags = self._tags(flags)
        if kind is RuleType.RESTORE:
            start = cursor.at
            node = self._sets.expression()[0]
            self._check_is_list(node, cursor.span(start, cursor.end))
            arguments.argument_set = node.public
        elif kind in _WRITING:
            arguments.tags = self._tags(flags)
            if kind in _RELATING_BOTH_WAYS or kind is RuleType.SETVARIABLE:
                arguments.other_tags = self._tags(flags)
            elif kind in ("COPY", "COPYCOHORT", "REPLACE") and self._take("EXCEPT"):
                if kind is RuleType.REPLACE:
                    self._state.note_newer("REPLACE with EXCEPT", cursor.span(cursor.at, cursor.at))
                arguments.other_tags = self._tags(flags)
            if kind is RuleType.ADDCOHORT:
                self._set_side(flags, cursor.expect("BEFORE", "AFTER"))
            elif kind in _INSERTING or kind is RuleType.COPYCOHORT:
                flags.update(side for side in ("AFTER", "BEFORE") if self._take(side))
                if kind in _INSERTING and flags & {"BEFORE", "AFTER"}:
                    arguments.argument_set = self._sets.matched()[0].public
        if _BEFORE_TARGET.match(cursor.text, cursor.at):
            self._take("TARGET")
            if self._take("WITHCHILD"):
                flags.discard("NOCHILD")
                flags.add("WITHCHILD")
                arguments.argument_set = self._children()
            elif self._take("NOCHILD"):
                flags.discard("WITHCHILD")
                flags.add("NOCHILD")
                arguments.argument_set = None

    def _take(self, keyword: str) -> bool:
        """Pass a keyword that a set may follow, unless it is just the start of a set's name."""
        cursor, bindings = self._cursor, self._state.bindings
        start, end = cursor.at, cursor.end
        if not cursor.take(keyword):
            return False
        rest = _GLUED.match(cursor.text, cursor.end)
        if rest and rest[0] not in bindings and cursor.text[start : rest.end()] in bindings:
            self._state.note_newer(
                "a set name that starts with a keyword", cursor.span(start, start)
            )
            cursor.at, cursor.end = start, end
            return False
        return True

    def _children(self) -> TagSet:
        self._state.uses_dependencies = True
        return self._sets.matched()[0].public

    def _tags(self, flags: set[str]) -> tuple[Tag | UnifiedSet, ...]:
        cursor, start = self._cursor, self._cursor.at
        node = self._sets.expression()[0]
        tags = self._state.sets.written_tags(node)
        self._check_is_list(node, cursor.span(start, cursor.end))
        if node.public in self._state.sets.with_varstrings:
            flags.add("KEEPORDER")
        if node.unifies and not self._state.release.unified_tags_imply_no_flags:
            flags |= {"CAPTURE_UNIF", "NEAREST"}
        return tags

    def _check_is_list(self, node: Node, span: Span) -> None:
        table = self._state.tags
        if node.is_empty:
            raise Slip("the list of tags is empty", span.start)
        if any(
            number in table.fail_fast or table.tags[number].kind is TagKind.LINE_REGEX
            for number in tags_of(node.special)
        ):
            raise Slip("a rule cannot write a fail-fast tag or a line regex", span.start)
        waiting = [] if node.unifies else [node]
        while waiting:
            part = waiting.pop()
            if set(part.operators) - {"|"}:
                raise Slip(
                    "the rule needs a list of tags here, not a set with +, - or ^",
                    span.start,
                    "the tags may be missing before the target",
                )
            nested = [operand for operand in part.operands if operand.operands]
            waiting += [operand for operand in dict.fromkeys(nested) if not operand.unifies]
            if waiting:
                self._state.note_newer("nested sets as the tags of a rule", span)

    def _tail(
        self, kind: RuleType, arguments: _Arguments, implied: frozenset[str]
    ) -> tuple[Test, ...]:
        cursor, flags = self._cursor, arguments.flags
        word = cursor.expect(*_TAILS[kind])
        if word == "FROM":
            flags.add("REVERSE")
        elif kind is RuleType.MOVE:
            self._set_side(flags, word)
        if kind is RuleType.COPYCOHORT:
            side = cursor.take_one_of("BEFORE", "AFTER")
            self._set_side(flags, side or ("BEFORE" if "BEFORE" in flags else "AFTER"))
        moves = kind in (RuleType.MOVE, RuleType.COPYCOHORT)
        if moves and cursor.take_one_of("WITHCHILD", "NOCHILD") == "WITHCHILD":
            arguments.far_argument_set = self._children()
        tests = self._tests.tests(implied)
        if not tests:
            raise cursor.expected(f"a test in parentheses after {word}")
        return tests

    @staticmethod
    def _set_side(flags: set[str], side: str) -> None:
        flags -= {"BEFORE", "AFTER"}
        flags.add(side)

    def _close(self, keyword: Span, *, nested: bool) -> None:
        cursor = self._cursor
        if cursor.text.startswith(";", cursor.at):
            cursor.move(cursor.at + 1)
        elif not (nested and "}" in cursor.text[cursor.end - 1 : cursor.at + 1]):
            self._state.warn(
                "missing-semicolon",
                cursor.span(cursor.end - 1, cursor.end),
                f"the rule on line {keyword.line} does not end with `;`",
                "add it: without it, whatever is written next can become part of the rule",
            )

    def _block(self, parent: int, depth: int) -> None:
        cursor, opening = self._cursor, self._cursor.at
        if depth > MAX_WITH_DEPTH:
            raise Slip(f"WITH is nested more than {MAX_WITH_DEPTH} deep, the limit")
        if not cursor.take("{"):
            return
        while not cursor.take("}"):
            if cursor.take(";"):
                continue
            keyword = _RULE_KEYWORD.match(cursor.text, cursor.at)
            if keyword is None:
                raise self._no_rule(cursor.span(opening, opening).line)
            self.rule(RuleType(keyword[0].upper()), parent, depth)

    def _no_rule(self, opening_line: int) -> Slip:
        cursor, start = self._cursor, self._cursor.at
        wanted = f"a rule, or `}}` to close the WITH block of line {opening_line}"
        word = _slips.next_word(cursor)
        if start == len(cursor.text) or word.upper() in (*self._keywords, "END"):
            return cursor.expected(wanted)  # it is the `}` that is missing
        help = _slips.typographic(word) or _slips.did_you_mean(
            word.upper().partition(":")[0], map(str, RULE_KEYWORDS)
        )
        slip = Slip(f"expected {wanted}, found {cursor.shown()}", start, help)
        # Otherwise reading would resume at this word, and report it again.
        if cursor.token(_PASSED) is None:
            cursor.move(start + 1)
        return slip


def _jumps_to_mark(test: Test) -> bool:
    return test.position is not None and "x" in test.position.modifiers
