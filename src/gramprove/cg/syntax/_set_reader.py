"""Reads tags, lists of items, set names and set expressions."""

from __future__ import annotations

import re

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._hashes import hash_text
from gramprove.cg.syntax._lexical import (
    GAP,
    SPACE,
    TAG,
    TAG_GROUP,
    Cursor,
    Slip,
    inner_tags,
    run_until,
)
from gramprove.cg.syntax._set_table import Node
from gramprove.cg.syntax._state import Binding, State
from gramprove.cg.syntax._tag_table import strict_option_for
from gramprove.cg.syntax.model import Span
from gramprove.cg.syntax.outline import FileRecord
from gramprove.cg.syntax.tags import CONTEXT_TAGS, Tag, TagKind, parse_tag

_NAME = rf"(?=[^{SPACE};(),\]]){run_until(')')}(?<![,\]])"
_OPERATOR = rf"(?:[-+|^\\∩∆]|[Oo][Rr])(?=[{SPACE};])"
_OPERAND = re.compile(f"(?:({TAG_GROUP})|({_NAME})){GAP}(?:({_OPERATOR}){GAP})?")
_ITEM = re.compile(f"(?:({TAG_GROUP})|({TAG})){GAP}")
_UNIFIED = re.compile(r"(\$\$|&&)(?:([0-9]{1,9}):(?=.))?(.+)")


class Reported(Exception):
    """The statement uses a set whose own error has been reported."""


class SetReader:
    def __init__(self, state: State, cursor: Cursor, record: FileRecord) -> None:
        self._state = state
        self._cursor = cursor
        self._record = record

    def tag(self, *, strict: bool = True) -> Tag:
        start = self._cursor.at
        self._cursor.tag()
        return self.tag_at(start, self._cursor.end, strict=strict)

    def tag_at(self, start: int, end: int, *, strict: bool = True) -> Tag:
        number = self._number(self._cursor.text[start:end], start, strict=strict)
        self._record.tags.append((start, end))
        return self._state.tags.tags[number]

    def group_at(self, start: int, end: int) -> list[int]:
        """The tags between the parentheses at these offsets."""
        matches = inner_tags(self._cursor.text, start)
        numbers = [self._number(match[1], match.start(1)) for match in matches]
        self._record.groups.append((start, end))
        return numbers

    def items(self) -> list[list[int]]:
        cursor, items = self._cursor, []
        while match := _ITEM.match(cursor.text, cursor.at):
            if match[1]:
                items.append(self.group_at(*match.span(1)))
                cursor.end = match.end(1)
            else:
                items.append([self._number(match[2], cursor.at)])
                self._record.tags.append(match.span(2))
                cursor.end = match.end(2)
            cursor.at = match.end()
        if cursor.sees("("):
            raise cursor.bad_group(cursor.at)
        if cursor.sees('"'):
            raise cursor.bad_tag(cursor.at)
        return items

    def matched(self) -> tuple[Node, Span]:
        """A set that readings are matched against."""
        cursor = self._cursor
        start = cursor.at
        node = self.expression("no-inline-sets" not in self._state.options)[0]
        self._record.expressions.append((start, cursor.end, node.public))
        return node, cursor.span(start, cursor.end)

    def expression(self, groups_allowed: bool = True) -> tuple[Node, int]:
        """The set, and how many operands `+`, `-`, `^` and OR join in it."""
        cursor, state = self._cursor, self._state
        start = at = cursor.at
        operands: list[Node] = []
        operators: list[str] = []
        while True:
            match = _OPERAND.match(cursor.text, at)
            if match is None:
                if operators and cursor.end == at and cursor.sees(";"):
                    break  # vislcg3 lets an operator dangle right before the `;`.
                raise cursor.bad_group(at) if cursor.sees("(") else cursor.expected("a set")
            group, name, operator = match.groups()
            end = at + len(group or name)
            if group:
                node = self._group(group, at, end, groups_allowed)
            else:
                binding = state.bindings.get(name) or self.resolve(name, at)
                node = binding.node
                use = (at + binding.prefix_length, end, node.public, binding.definition)
                self._record.sets.append(use)
            if operators and operators[-1] in "\\∩∆":
                node = state.sets.combine(operands.pop(), operators.pop(), node)
            operands.append(node)
            cursor.at = at = match.end()
            if operator is None:
                cursor.end = end
                break
            cursor.end = match.end(3)
            operators.append("|" if len(operator) == 2 else operator)
        if len(operands) > 1:
            node = state.sets.expression(operands, [o for o in operators if o in "|+-^"])
        if state.sets.fresh or state.sets.surprises:
            self.settle(cursor.span(start, cursor.end))
        return node, len(operands)

    def settle(self, span: Span) -> None:
        """Give the sets just made their place, and warn of those that differ from the written."""
        sets = self._state.sets
        for node in sets.fresh:
            node.span = span
        for reason, other in dict.fromkeys(sets.surprises):
            self._state.warn(
                "set-collision",
                span,
                f"vislcg3 does not read this set as written: {reason}",
                "put the shorter item first, or write all the items in one LIST"
                if other
                else "write the items that you mean in one LIST",
                (other.span if other else None, "this set is used in its place"),
            )
        sets.fresh.clear()
        sets.surprises.clear()

    def resolve(self, written: str, start: int) -> Binding:
        """What a name stands for, with its `$$` or `&&`."""
        state = self._state
        binding = self._find(written, start)
        if binding is None and (unified := _UNIFIED.fullmatch(written)):
            base = self._find(unified[3], start)
            if base is None:
                raise self._undefined(unified[3], start + unified.start(3))
            if base.is_alias:
                raise Slip(
                    f"`{unified[3]}` is only another name for a set, which vislcg3 cannot unify",
                    start,
                    "unify the set that it stands for, or define it with LIST",
                )
            node = state.sets.unified(base.node, unified[1], int(unified[2] or 0))
            binding = Binding(node, base.definition, prefix_length=unified.start(3))
            state.bindings[written] = binding
        if binding is None:
            text = parse_tag(written, escaped=True).text
            span = self._cursor.span(start, start + len(written))
            if written in CONTEXT_TAGS:
                state.note_newer("_C1_ to _C9_", span)
            elif text not in state.strict_tags and text not in state.list_tags:
                raise self._undefined(written, start)
            node = state.sets.group([self._number(written, start)])
            node.name = node.name or written
            binding = state.bindings[written] = Binding(node)
        return binding

    def _find(self, name: str, start: int) -> Binding | None:
        state = self._state
        if name in state.bindings:
            return state.bindings[name]
        twin = state.names_by_hash.get(hash_text(name), "")
        binding = state.bindings.get(twin)
        if binding is not None:
            state.warn(
                "set-collision",
                self._cursor.span(start, start + len(name)),
                f"vislcg3 takes `{name}` for `{twin}`: the two names have the same hash",
                "rename one of them",
                (binding.definition.span if binding.definition else None, "this set is used"),
            )
        return binding

    def _undefined(self, name: str, start: int) -> Exception:
        if name in self._state.broken_names or self._state.lacks_a_file:
            return Reported()
        return _slips.undefined_set(self._state, self._cursor, name, start)

    def _group(self, written: str, start: int, end: int, allowed: bool) -> Node:
        state = self._state
        if not allowed and written[1] != "*":
            raise Slip("the option no-inline-sets forbids this", start, "name it with LIST")
        node = state.groups.get(written)
        if node is None or state.strict_tags:
            node = state.groups[written] = state.sets.group(self.group_at(start, end))
        else:
            self._record.groups.append((start, end))
        return node

    def _number(self, token: str, start: int, *, strict: bool = True) -> int:
        state = self._state
        number = state.tags.by_token.get(token)
        if number is None:
            try:
                number = state.tags.number(token)
            except Slip as slip:
                slip.offset = start
                raise
            tag = state.tags.tags[number]
            if tag.kind is TagKind.VARSTRING:
                state.varstrings.setdefault(tag, self._cursor.span(start, start + len(token)))
        if state.strict_tags and strict:
            tag = state.tags.tags[number]
            option = strict_option_for(tag)
            if tag.text not in state.strict_tags and (option == "" or option in state.options):
                raise Slip(
                    f"the tag `{token}` is not in STRICT-TAGS",
                    start,
                    _slips.did_you_mean(tag.text, state.strict_tags),
                )
        return number
