"""Reads the statements that name sets and templates."""

from __future__ import annotations

from dataclasses import replace

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._hashes import hash_text
from gramprove.cg.syntax._lexical import Cursor, Slip
from gramprove.cg.syntax._set_reader import Reported, SetReader
from gramprove.cg.syntax._set_table import Node
from gramprove.cg.syntax._state import Binding, State
from gramprove.cg.syntax._test_reader import TestReader
from gramprove.cg.syntax.model import Span
from gramprove.cg.syntax.outline import FileRecord, Statement
from gramprove.cg.syntax.tags import CONTEXT_TAGS, TagKind

DELIMITER_SETS = {
    "DELIMITERS": "_S_DELIMITERS_",
    "SOFT-DELIMITERS": "_S_SOFT_DELIMITERS_",
    "TEXT-DELIMITERS": "_S_TEXT_DELIMITERS_",
}


def predefine_sets(state: State) -> None:
    nodes = {
        name: state.sets.group([state.tags.number(name)])
        for name in sorted(CONTEXT_TAGS)
        if not name[2].isdigit()
    }
    nodes["_PAREN_"] = state.sets.expression([nodes["_LEFT_"], nodes["_RIGHT_"]], ["|"])
    for name, node in nodes.items():
        node.name = name
        state.bindings[name] = Binding(node)
    state.sets.fresh.clear()


class DefinitionReader:
    def __init__(
        self, state: State, cursor: Cursor, record: FileRecord, sets: SetReader, tests: TestReader
    ) -> None:
        self._state = state
        self._cursor = cursor
        self._record = record
        self._sets = sets
        self._tests = tests

    def define(self, keyword: str, start: int) -> None:
        """Read the rest of the definition whose keyword is at `start`."""
        cursor = self._cursor
        if keyword in DELIMITER_SETS:
            name, name_span = DELIMITER_SETS[keyword], None
            if name in self._state.delimiters:
                raise Slip(f"{keyword} is defined twice", start, f"write LIST {name} += ... ;")
        else:
            name_start = cursor.at
            name = cursor.word("a name")
            name_span = cursor.span(name_start, cursor.end)
        head = Statement(keyword, cursor.span(start, cursor.end), name, name_span)
        try:
            if "=" in name and not cursor.sees("=") and not cursor.sees("+="):
                name = name.partition("=")[0].rstrip("+")
                raise Slip("`=` needs a name and white space before it", cursor.end - 1)
            if keyword == "TEMPLATE":
                self._template(head, name)
            elif keyword == "SET":
                self._set(head, name)
            else:
                self._list(head, name)
        except (Slip, Reported):
            self._state.broken_names.add(f"T:{name}" if keyword == "TEMPLATE" else name)
            raise

    def undefine(self, name: str, span: Span) -> None:
        binding = self._state.bindings.get(name)
        if binding is not None and not binding.is_alias:
            self._record.sets.append(
                (span.start, span.end, binding.node.public, binding.definition)
            )
            self._forget(name, span)

    def _forget(self, name: str, span: Span) -> None:
        if name in self._state.redefined_names:
            raise Slip(
                f"`{name}` is defined twice, and vislcg3 mixes the two definitions up here",
                span.start,
                "rename or delete one of them",
            )
        for prefix in ("$$", "&&", ""):
            binding = self._state.bindings.pop(prefix + name, None)
            if binding is not None:
                binding.node.name = ""
        self._state.names_by_hash.pop(hash_text(name), None)

    def _template(self, head: Statement, name: str) -> None:
        self._cursor.expect("=")
        test = self._tests.template()
        statement = replace(head, span=self._close(head))
        if name in self._state.templates:
            raise Slip(f"the template `{name}` is defined twice", head.span.start)
        self._state.templates[name] = test
        self._state.outline.statements.append(statement)

    def _set(self, head: Statement, name: str) -> None:
        cursor = self._cursor
        cursor.expect("=", help="only LIST can add to a set" if cursor.sees("+=") else None)
        start = cursor.at
        node, operand_count = self._sets.expression()
        self._record.expressions.append((start, cursor.end, node.public))
        if node.is_empty:
            raise Slip(f"the set `{name}` is empty", start, "`∩`, `∆` and `\\` compare items")
        statement = Statement("SET", self._close(head), name, head.name_span, node.public)
        self._bind(statement, name, node, is_alias=operand_count == 1)

    def _list(self, head: Statement, name: str) -> None:
        cursor, state = self._cursor, self._state
        if head.keyword == "OLIST":
            state.note_newer("OLIST", head.span)
        old = None
        if head.name_span and cursor.take("+="):
            old = state.bindings.get(name)
            if old is None or old.is_alias:
                if name in state.broken_names:
                    raise Reported
                help = _slips.did_you_mean(name, set(state.bindings) - {name})
                raise Slip(f"there is no list `{name}` to add to", head.name_span.start, help)
        else:
            cursor.expect("=")
        items = self._sets.items()
        if not items and old is None:
            raise cursor.expected("a tag")
        if head.keyword == "TEXT-DELIMITERS":
            kinds = {state.tags.tags[number].kind for item in items for number in item}
            if kinds - {TagKind.REGEX, TagKind.LINE_REGEX, TagKind.META}:
                raise Slip("TEXT-DELIMITERS takes only regular expressions", head.span.start)
        if cursor.sees(")"):
            raise Slip("this `)` closes nothing")
        span = self._close(head)
        if old is None:
            node = state.sets.tag_list(items, ordered=head.keyword == "OLIST")
        else:
            self._forget(name, span)
            node = state.sets.extend(old.node, items)
            state.delimiters.pop(name, None)
        self._sets.settle(span)
        extends = old.definition if old else None
        statement = Statement(head.keyword, span, name, head.name_span, node.public, extends)
        self._bind(statement, name, node, is_alias=False)

    def _close(self, head: Statement) -> Span:
        cursor = self._cursor
        if not cursor.take(";"):
            raise _slips.after_set(self._state, cursor, ";")
        return cursor.span(head.span.start, cursor.end)

    def _bind(self, statement: Statement, name: str, node: Node, *, is_alias: bool) -> None:
        state, span = self._state, statement.span
        old = None if is_alias else state.bindings.get(name)
        earlier = old.definition.span if old and old.definition else None
        if old and old.node is not node and not old.is_alias and old.node.name == name:
            where = f"on line {earlier.line}" if earlier else "by vislcg3"
            if earlier and earlier.file != span.file:
                where += f" of {earlier.file}"
            raise Slip(
                f"the set `{name}` is already defined, differently, {where}",
                span.start,
                f"rename it, or add to it with LIST {name} += ... ;",
            )
        state.outline.statements.append(statement)
        is_new = node.span and node.span.file == span.file and node.span.start >= span.start
        if is_alias:
            state.bindings[name] = Binding(node, statement, is_alias=True)
        elif old is None:
            node.name = name if is_new else node.name
            if state.names_by_hash.setdefault(hash_text(name), name) == name:
                state.bindings[name] = Binding(node, statement)
        elif old.node is not node:
            state.redefined_names.add(name)
            state.warn(
                "ignored-definition",
                statement.name_span or span,
                f"vislcg3 ignores this second definition of `{name}`",
                "rename it, or delete the definition that you do not mean",
                (earlier, "this definition stays in force"),
            )
        if name in DELIMITER_SETS.values():
            state.delimiters.setdefault(name, node)
