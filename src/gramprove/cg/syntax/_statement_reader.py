"""Reads the statements of one file, and goes on after errors."""

from __future__ import annotations

import re
from collections.abc import Callable

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._definition_reader import DELIMITER_SETS, DefinitionReader
from gramprove.cg.syntax._files import GrammarFiles
from gramprove.cg.syntax._flags import read_flags
from gramprove.cg.syntax._lexical import (
    COMMENT,
    GAP,
    LINE_END,
    QUOTED,
    SPACE,
    TAG_GROUP,
    WORD,
    Cursor,
    Slip,
    skip_gap,
)
from gramprove.cg.syntax._rule_reader import RULE_KEYWORDS, RuleReader
from gramprove.cg.syntax._set_reader import Reported, SetReader
from gramprove.cg.syntax._state import MAX_PROBLEMS, State
from gramprove.cg.syntax._test_reader import TestReader
from gramprove.cg.syntax.model import Phase, RuleType, Span
from gramprove.cg.syntax.outline import HEADERS, FileRecord, Statement
from gramprove.cg.syntax.tags import Tag
from gramprove.errors import InputError

_OPTIONS = (
    *("no-inline-sets", "no-inline-templates", "self-no-barrier", "ordered", "addcohort-attach"),
    *("strict-wordforms", "strict-baseforms", "strict-secondary", "strict-regex", "strict-icase"),
    "safe-setparent",
)
_PHASES = {
    "SECTION": Phase.SECTIONS,
    "CONSTRAINTS": Phase.SECTIONS,
    "AFTER-SECTIONS": Phase.AFTER,
    "NULL-SECTION": Phase.NULL,
}
_DEFINITIONS = {"LIST", "OLIST", "SET", "TEMPLATE", *DELIMITER_SETS}
_DIRECTIVES = {
    *("MAPPING-PREFIX", "SUBREADINGS", "PARENTHESES", "OPTIONS", "CMDARGS", "CMDARGS-OVERRIDE"),
    *("STRICT-TAGS", "LIST-TAGS", "REOPEN-MAPPINGS", "PREFERRED-TARGETS"),
    *("STATIC-SETS", "UNDEF-SETS"),
}
KEYWORDS = sorted(
    {*RULE_KEYWORDS, *HEADERS, *_DEFINITIONS, *_DIRECTIVES, "ANCHOR", "INCLUDE", "SETS"},
    key=lambda keyword: (-len(keyword), keyword),
)
_ANY_KEYWORD = f"(?ai:{'|'.join(KEYWORDS)})"
_KEYWORD = re.compile(_ANY_KEYWORD)
_END = re.compile(rf"(?<![^{SPACE}])(?i:END)(?![^{SPACE}])")
_QUOTED_TOKEN = re.compile(f"({QUOTED}{WORD}){GAP}")
_PAIR = re.compile(f"({TAG_GROUP}){GAP}")
_ARGUMENTS = re.compile(f'((?:{QUOTED}|[^;"])*){GAP}')
_REST_OF_LINE = re.compile(f"[^{LINE_END}]*")
# After an error: the next `;`, or the next line that starts with a keyword in capitals.
_RESUMPTION = (
    rf"{QUOTED}|{COMMENT}|\\.|(;)"
    rf"|(\n)(?=[ \t]*(?:{QUOTED}\w*[ \t]+)?(?:{'|'.join(KEYWORDS)})[\s:(])"
)


class StatementReader:
    def __init__(self, state: State, files: GrammarFiles, file: str, text: str) -> None:
        self._state = state
        self._files = files
        self._list_end: int | None = None
        """Just after the `;` of the latest list of tags."""
        self._cursor = cursor = Cursor(file, text)
        self._record = record = FileRecord(text)
        # A file that is included twice is outlined once.
        state.outline.files.setdefault(file, record)
        self._sets = SetReader(state, cursor, record)
        tests = TestReader(state, cursor, record, self._sets)
        self._rules = RuleReader(state, cursor, self._sets, tests, KEYWORDS)
        self._definitions = DefinitionReader(state, cursor, record, self._sets, tests)

    def read(self) -> None:
        with self._files.reading(self._cursor.file):
            self._statements()

    def _statements(self) -> None:
        cursor, state = self._cursor, self._state
        while cursor.at < len(cursor.text) and len(state.problems) < MAX_PROBLEMS:
            state.before_statement()
            start = cursor.at
            if _END.match(cursor.text, start):
                self._record.end = start
                return
            try:
                self._statement()
            except Slip as slip:
                offset = cursor.at if slip.offset is None else slip.offset
                state.fail(cursor.span(offset, offset), slip.message, slip.help)
                self._resume(start)
            except Reported:
                self._resume(start)
            except InputError as error:
                state.problems += error.problems

    def _resume(self, start: int) -> None:
        cursor = self._cursor
        self._state.sets.surprises.clear()
        if cursor.end > start and cursor.text[cursor.end - 1] == ";":
            return
        stops = re.compile(_RESUMPTION).finditer(cursor.text, max(cursor.end, start))
        cursor.move(next((stop.end() for stop in stops if stop.lastindex), len(cursor.text)))

    def _statement(self) -> None:
        cursor, state = self._cursor, self._state
        start = cursor.at
        match = _KEYWORD.match(cursor.text, start)
        if match is None:
            self._stray()
            return
        keyword = match[0].upper()
        if keyword in RULE_KEYWORDS:
            self._rules.rule(RuleType(keyword))
            return
        cursor.move(match.end())
        if keyword in _DEFINITIONS:
            self._definitions.define(keyword, start)
            if keyword not in ("SET", "TEMPLATE"):
                self._list_end = cursor.end
        elif keyword == "INCLUDE":
            self._include_file(start)
        elif keyword in HEADERS or keyword == "ANCHOR":
            self._header(keyword, start)
        else:
            if keyword != "SETS":
                self._directive(keyword, start)
                cursor.expect(";")
                if keyword in ("STRICT-TAGS", "LIST-TAGS", "PREFERRED-TARGETS"):
                    self._list_end = cursor.end
            state.outline.statements.append(Statement(keyword, cursor.span(start, cursor.end)))

    def _stray(self) -> None:
        """Pass a `;`, or quoted tokens, one of which the next rule may take for its word form."""
        cursor, start, before = self._cursor, self._cursor.at, self._cursor.end
        follows_list = before == self._list_end
        # A WITH block that an error cut short leaves its `}` behind.
        cut_short = self._state.problems and "WITH" in self._state.newer_syntax
        if cursor.take(";") or (cut_short and cursor.take("}")):
            return
        if not cursor.sees('"'):
            raise _slips.bad_statement(self._state, cursor, KEYWORDS)
        if cursor.token(_QUOTED_TOKEN) is None:
            raise cursor.bad_tag(start)
        if self._precedes_rule():
            return
        first, others = cursor.span(start, cursor.end), 0
        while cursor.token(_QUOTED_TOKEN) is not None and not self._precedes_rule():
            others += 1
        more = f" and the {others} words after it" if others > 1 else " and the next word" * others
        message = f"vislcg3 ignores `{cursor.text[start : first.end]}`{more} here"
        help = "a rule has at most one word form, on the same line as its keyword"
        semicolon = None
        if follows_list and cursor.sees(";"):
            help = "to add to the list, delete the `;` that ends it too early"
            semicolon = cursor.span(before - 1, before)
            self._list_end = cursor.at + 1  # the next line may be another such
        # At the first word alone, by whose text baselines know the finding.
        self._state.warn(
            "misplaced-wordform", first, message, help, (semicolon, "this `;` ends the list")
        )

    def _precedes_rule(self) -> bool:
        """Whether a rule's keyword is at the cursor, with something before it on its line."""
        cursor = self._cursor
        following = _KEYWORD.match(cursor.text, cursor.at)
        is_rule = following is not None and following[0].upper() in RULE_KEYWORDS
        return is_rule and self._rules.prefix_start(cursor.at) < cursor.at

    def _header(self, keyword: str, start: int) -> None:
        cursor, state = self._cursor, self._state
        if keyword != "ANCHOR" and not state.sets_only:
            state.phase = _PHASES.get(keyword, Phase.BEFORE)
            state.sections_begun += state.phase is Phase.SECTIONS
        name = name_span = None
        line = _REST_OF_LINE.match(cursor.text, cursor.end)
        assert line is not None
        if keyword == "ANCHOR" or cursor.at != skip_gap(cursor.text, line.end()):
            if not cursor.sees(":") and not (cursor.sees(";") and keyword != "ANCHOR"):
                name_start = cursor.at
                name = cursor.word("a name")
                name_span = cursor.span(name_start, cursor.end)
            if keyword != "ANCHOR" and cursor.take(":"):
                flags, state.section_level = read_flags(state, cursor)
                state.section_flags = frozenset(flags)
            cursor.expect(";", help=f"what follows {keyword} on its line is read as its name")
            if name is not None and name_span is not None and not state.sets_only:
                if name in state.anchors or name == "END":
                    raise Slip(f"there is already an anchor called `{name}`", name_span.start)
                state.anchors[name] = len(state.rules)
        span = cursor.span(start, cursor.end)
        state.outline.statements.append(Statement(keyword, span, name, name_span))

    def _include_file(self, start: int) -> None:
        cursor, state = self._cursor, self._state
        path_start = cursor.at
        path = cursor.word("a file name")
        static = path.upper() == "STATIC" and cursor.at > cursor.end
        if static:
            path_start = cursor.at
            path = cursor.word("a file name")
        path_span = cursor.span(path_start, cursor.end)
        cursor.expect(";", help="the file name of an INCLUDE has no quotes and no spaces")
        lacked, state.lacks_a_file = state.lacks_a_file, True
        file, text = self._files.included(path, path_span)
        state.lacks_a_file = lacked
        span = cursor.span(start, cursor.end)
        state.outline.statements.append(Statement("INCLUDE", span, file, path_span))
        sets_only, state.sets_only = state.sets_only, state.sets_only or static
        StatementReader(state, self._files, file, text).read()
        state.sets_only = sets_only

    def _directive(self, keyword: str, start: int) -> None:
        cursor, state = self._cursor, self._state
        adds = keyword in ("OPTIONS", "STRICT-TAGS", "LIST-TAGS", "CMDARGS", "CMDARGS-OVERRIDE")
        cursor.expect("+=" if adds else "=")
        if keyword == "OPTIONS":
            self._options()
        elif keyword.startswith("CMDARGS"):
            state.note_newer("CMDARGS", span := cursor.span(start, cursor.end))
            state.command_arguments[keyword] = cursor.token(_ARGUMENTS) or "", span
        elif keyword == "MAPPING-PREFIX":
            if state.mapping_prefix is not None:
                raise Slip("MAPPING-PREFIX is set twice", start)
            state.mapping_prefix = cursor.word("a character")[0]
        elif keyword == "SUBREADINGS":
            if not cursor.text[cursor.at : cursor.at + 1].upper().startswith(("L", "R")):
                raise cursor.expected("LTR or RTL")
            state.left_to_right = cursor.word("LTR or RTL")[0] in "Ll"
        elif keyword == "PARENTHESES":
            self._until_semicolon(self._pair)
        elif keyword == "STATIC-SETS":
            self._until_semicolon(lambda: state.static_sets.append(self._name()))
        elif keyword == "UNDEF-SETS":
            self._until_semicolon(lambda: self._definitions.undefine(*self._name()))
        else:
            self._tag_directive(keyword)

    def _tag_directive(self, keyword: str) -> None:
        state = self._state
        tags: list[Tag] = []
        self._until_semicolon(lambda: tags.append(self._sets.tag(strict=keyword != "STRICT-TAGS")))
        kept = {
            "STRICT-TAGS": state.strict_tags,
            "LIST-TAGS": state.list_tags,
            "REOPEN-MAPPINGS": state.reopen_mappings,
        }
        kept.get(keyword, set()).update(tag.spelling for tag in tags)

    def _until_semicolon(self, read: Callable[[], None]) -> None:
        read()
        while not self._cursor.sees(";") and self._cursor.at < len(self._cursor.text):
            read()

    def _name(self) -> tuple[str, Span]:
        start = self._cursor.at
        return self._cursor.word("the name of a set"), self._cursor.span(start, self._cursor.end)

    def _pair(self) -> None:
        cursor, start = self._cursor, self._cursor.at
        numbers = self._sets.group_at(start, cursor.end) if cursor.token(_PAIR) else []
        if len(numbers) != 2:
            raise Slip('expected a pair of brackets, such as ("<(>" "<)>")', start)
        left, right = (self._state.tags.tags[number] for number in numbers)
        self._state.parentheses[left] = right

    def _options(self) -> None:
        cursor, state = self._cursor, self._state
        while not cursor.sees(";"):
            start = cursor.at
            option = cursor.word("an option or `;`")
            if option not in _OPTIONS:
                raise Slip(
                    f"unknown option `{option}`", start, _slips.did_you_mean(option, _OPTIONS)
                )
            if option == "safe-setparent":
                state.note_newer(option, cursor.span(start, cursor.end))
            state.options.add(option)
        state.positions.clear()
