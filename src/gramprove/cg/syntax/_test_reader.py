"""Reads contextual tests."""

from __future__ import annotations

import re
from dataclasses import replace

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._lexical import GAP, SPACE, Cursor, Slip, run_until
from gramprove.cg.syntax._positions import DEPENDENCY, TAKES_BARRIER, conflict_in, parse_position
from gramprove.cg.syntax._set_reader import SetReader
from gramprove.cg.syntax._state import State
from gramprove.cg.syntax.model import Position, Span, TagSet, Test
from gramprove.cg.syntax.outline import FileRecord

MAX_TEST_DEPTH = 100
"""Steps joined by LINK, and levels of inline templates."""

_HEAD = re.compile(
    f"({GAP})"
    + "".join(f"(?:((?i:{word})){GAP})?" for word in ("NEGATE", "ALL", "NONE", "NOT"))
    + f"({run_until('(')}){GAP}"
)
_TEMPLATE_NAME = re.compile(f"(T:{run_until(')')}){GAP}")
_CLOSING = re.compile(rf"\){GAP}")
_OTHER_SPACE = re.compile(f"[{SPACE}]")
_NEXT = Position(1)


class TestReader:
    def __init__(self, state: State, cursor: Cursor, record: FileRecord, sets: SetReader) -> None:
        self._state = state
        self._cursor = cursor
        self._record = record
        self._sets = sets
        self._implied: frozenset[str] = frozenset()
        self._groups_allowed = True

    def tests(self, implied: frozenset[str]) -> tuple[Test, ...]:
        """The parenthesised tests of a rule whose flags imply these modifiers."""
        cursor, tests = self._cursor, []
        self._implied = implied
        self._groups_allowed = "no-inline-templates" not in self._state.options
        while cursor.text.startswith("(", cursor.at):
            test = self._parenthesised(0)
            if self._state.compatible and test.inverted:
                test = replace(test, inverted=False, negated=True)
            tests.append(test)
        return tuple(tests)

    def template(self) -> Test:
        self._implied, self._groups_allowed = frozenset(), True
        return self._step(0)

    def _parenthesised(self, depth: int) -> Test:
        cursor = self._cursor
        cursor.at = cursor.end = cursor.at + 1
        test = self._step(depth)
        closing = _CLOSING.match(cursor.text, cursor.at)
        if closing is None:
            raise _slips.after_set(self._state, cursor, ")")
        cursor.end, cursor.at = cursor.at + 1, closing.end()
        return test

    def _step(self, depth: int) -> Test:
        cursor = self._cursor
        text = cursor.text
        _check_depth(depth)
        head = _HEAD.match(text, cursor.at)
        assert head is not None
        _, negate, every, none, invert, word = head.groups()
        start, cursor.at = head.end(1), head.start(6)
        if every and none:
            raise Slip("ALL and NONE exclude each other", start)
        quantifier = "ALL" if every else "NONE" if none else None
        if not word or word[0] == "[":
            test = self._bracketed(depth) if word else self._alternatives(depth)
            span = cursor.span(start, cursor.end)
            return replace(
                test, span=span, negated=bool(negate), inverted=bool(invert), quantifier=quantifier
            )

        position = position_span = tag_set = template = None
        if word[:2] != "T:":
            position = self._position(word, modified=cursor.at > start, quantifier=quantifier)
            cursor.end = head.end(6)
            position_span = cursor.span(cursor.at, cursor.end)
            cursor.at = head.end()
        if text.startswith("T:", cursor.at):
            template, set_span = self._template_name()
        else:
            node, set_span = self._sets.matched()
            tag_set = node.public
            if position and "f" in position.modifiers:
                self._state.branching_sets[tag_set] = node
        careful_barrier = barrier = careful_span = barrier_span = link = None
        if not text.startswith(")", cursor.at):
            if text.startswith(("C", "c", "B", "b"), cursor.at):
                careful_barrier, careful_span = self._barrier("CBARRIER", position)
                barrier, barrier_span = self._barrier("BARRIER", position)
            link = self._link(depth, quantifier)
        # By position: keywords would make this, the parser's most frequent call, much slower.
        return Test(
            position,
            tag_set,
            cursor.span(start, cursor.end),
            template,
            (),
            barrier,
            careful_barrier,
            invert is not None,
            negate is not None,
            quantifier,
            link,
            position_span,
            set_span,
            barrier_span,
            careful_span,
        )

    def _link(self, depth: int, quantifier: str | None) -> Test | None:
        start = self._cursor.at
        if not self._cursor.take("LINK"):
            return None
        link = self._step(depth + 1)
        to_mark = link.position and "x" in link.position.modifiers
        if quantifier == "NONE" and (self._state.release.marks_imply_order or not to_mark):
            raise Slip("NONE finds no cohort to LINK from", start, "did you mean NOT or NEGATE?")
        return link

    def _alternatives(self, depth: int) -> Test:
        cursor, start = self._cursor, self._cursor.at
        if not self._groups_allowed:
            raise Slip("the option no-inline-templates forbids this", help="name it with TEMPLATE")
        alternatives: list[Test] = []
        while not alternatives or cursor.take("OR"):
            if not cursor.sees("("):
                raise cursor.expected("a test in parentheses" if alternatives else "a position")
            alternatives.append(self._parenthesised(depth + 1))
        link = self._link(depth, None)
        span = cursor.span(start, cursor.end)
        return Test(None, None, span, alternatives=tuple(alternatives), link=link)

    def _bracketed(self, depth: int) -> Test:
        """`[A, B]`, which is `1 A LINK 1 B`."""
        cursor = self._cursor
        cursor.move(cursor.at + 1)
        steps = [self._sets.matched()]
        while cursor.take(","):
            steps.append(self._sets.matched())
        cursor.expect("]")
        _check_depth(depth + len(steps))
        test = self._link(depth + len(steps), None)
        # A rule's LOOKDELETED and the like reach only the last step.
        position = Position(1, self._implied)
        for node, set_span in reversed(steps):
            span = cursor.span(set_span.start, cursor.end)
            test = Test(position, node.public, span, link=test, set_span=set_span)
            position = _NEXT
        assert test is not None
        return test

    def _template_name(self) -> tuple[str, Span]:
        cursor, start = self._cursor, self._cursor.at
        written = cursor.token(_TEMPLATE_NAME)
        assert written is not None
        self._record.templates.append((start + 2, cursor.end))
        return written[2:], cursor.span(start, cursor.end)

    def _barrier(
        self, keyword: str, position: Position | None
    ) -> tuple[TagSet, Span] | tuple[None, None]:
        cursor, start = self._cursor, self._cursor.at
        if not cursor.take(keyword):
            return None, None
        node, span = self._sets.matched()
        if position is not None and not TAKES_BARRIER.isdisjoint(position.modifiers):
            return node.public, span
        self._state.warn(
            "ignored-barrier",
            cursor.span(start, cursor.end),
            f"this {keyword} has no effect, as the test does not scan",
            f"add * to the position, or delete the {keyword}",
        )
        return None, None

    def _position(self, word: str, *, modified: bool, quantifier: str | None) -> Position:
        cursor, state = self._cursor, self._state
        position = state.positions.get(word) or self._new_position(word)
        after = cursor.text[cursor.at + len(word) : cursor.at + len(word) + 1]
        if after != " " and not (_OTHER_SPACE.match(after) and "/" in word):
            names = {"\t": "a tab", "\n": "a line break", "\xa0": "a no-break space"}
            found = names.get(after) or cursor.shown(cursor.at + len(word))
            raise Slip(f"vislcg3 needs a plain space after the position `{word}`, found {found}")
        if (modified and "?" in position.modifiers) or (quantifier and "B" in position.modifiers):
            raise Slip(f"the position `{word}` cannot be combined with what stands before it")
        if self._implied:
            return replace(position, modifiers=position.modifiers | self._implied)
        return position

    def _new_position(self, word: str) -> Position:
        cursor, state = self._cursor, self._state
        head, has_relation, _ = word.partition("r:")
        position = parse_position(head)
        # In `rr:x`, vislcg3 reads the modifier `rr` and stumbles over the colon.
        is_garbled = "/" in head or (len(head) - len(head.rstrip("r"))) % 2
        if position is None or word in ("O", "o") or (has_relation and is_garbled):
            raise _slips.bad_position(state, cursor, word.rstrip(")") or word)
        if has_relation:
            relation = self._sets.tag_at(cursor.at + len(head) + 2, cursor.at + len(word))
            position = replace(position, relation=relation)
            state.uses_relations = True
        has_number = any(map(str.isdigit, re.sub("jC.", "", head.partition("/")[0])))
        if conflict := conflict_in(position, has_number=has_number):
            if word in state.bindings:
                raise _slips.bad_position(state, cursor, word)
            raise Slip(f"`{word}` is not a position: {conflict}")
        if "j" in head:
            state.note_newer("the positions jM, jA, jT and jC", cursor.span(cursor.at, cursor.at))
        if position.modifiers & (DEPENDENCY - {"cc"}):
            state.uses_dependencies = True
        if "self-no-barrier" in state.options and "S" in position.modifiers:
            position = replace(position, modifiers=position.modifiers ^ {"N"})
        if not has_relation:
            state.positions[word] = position
        return position


def _check_depth(depth: int) -> None:
    if depth > MAX_TEST_DEPTH:
        raise Slip(f"the test has more than {MAX_TEST_DEPTH} steps or levels, the limit")
