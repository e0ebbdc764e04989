"""CG-3 source text to a resolved grammar."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from gramprove.cg.syntax._definition_reader import predefine_sets
from gramprove.cg.syntax._files import GrammarFiles, normalised, what_else
from gramprove.cg.syntax._finish import finish
from gramprove.cg.syntax._flags import FLAGS
from gramprove.cg.syntax._set_table import SetTable
from gramprove.cg.syntax._state import MAX_PROBLEMS, State
from gramprove.cg.syntax._statement_reader import KEYWORDS, StatementReader
from gramprove.cg.syntax._tag_table import TagTable
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.releases import CG3_13, CG3_16, Release, release_named
from gramprove.collector import without_collector
from gramprove.errors import InputError, Problem
from gramprove.files import StrPath

RESERVED_WORDS = FLAGS.union(
    KEYWORDS,
    ("IF", "TARGET", "EXCEPT", "TO", "FROM", "ONCE", "ALWAYS", "END", "STATIC", "OR"),
    ("NOT", "NEGATE", "ALL", "NONE", "LINK", "BARRIER", "CBARRIER"),
)
"""In capitals; vislcg3 reads them in any case."""

_SEEMS_NEWER = re.compile(r"^\s*WITH[:\s][^;]*\{|^CMDARGS", re.MULTILINE)
"""Only a guess, which spares most grammars for 1.6 a second reading."""


@dataclass(frozen=True)
class ParseResult:
    grammar: Grammar
    """Without the statements that have problems."""
    problems: tuple[Problem, ...]


def load_grammar(
    path: StrPath,
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    cg3: str | None = None,
) -> Grammar:
    """Read a grammar file and those it includes, or raise InputError with all its problems.

    `vislcg_compat` is vislcg3's -2, which reads a test's leading NOT as NEGATE. `mapping_prefix`
    is its --prefix, which outranks the grammar's own. `cg3` is the release whose meaning the
    grammar has, "1.3" or "1.6". By default it is 1.3, unless that would refuse the grammar.
    """
    file = os.fspath(path)
    text = GrammarFiles(encoding, {}).read(file)
    if not text:
        raise InputError("the file is empty", file)
    return parse_grammar(
        text,
        file,
        encoding=encoding,
        vislcg_compat=vislcg_compat,
        mapping_prefix=mapping_prefix,
        cg3=cg3,
    )


def parse_grammar(
    text: str,
    file: str = "<grammar>",
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    cg3: str | None = None,
) -> Grammar:
    """Like `load_grammar`, for text that stands for `file`. `encoding` is for included files."""
    result = parse_tolerantly(
        text,
        file,
        encoding=encoding,
        vislcg_compat=vislcg_compat,
        mapping_prefix=mapping_prefix,
        cg3=cg3,
    )
    if result.problems:
        raise InputError.of(list(result.problems))
    return result.grammar


def parse_tolerantly(
    text: str,
    file: str = "<grammar>",
    *,
    unsaved: Mapping[str, str] | None = None,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    cg3: str | None = None,
    before_each: Callable[[], None] = lambda: None,
) -> ParseResult:
    """As much of the grammar as can be read, with the problems of the rest. Never raises.

    `unsaved` maps paths of included files to text that is read in place of theirs. `before_each`
    is called for every statement, and may stop the reading with an exception of its own.
    """
    text = normalised(text)

    def parse(release: Release, *, compat: bool) -> tuple[State, Grammar]:
        tags = TagTable(newer=release.newer_syntax)
        state = State(tags, SetTable(tags), release, compat, before_each)
        predefine_sets(state)
        StatementReader(state, GrammarFiles(encoding, unsaved or {}), file, text).read()
        return state, finish(state, file, mapping_prefix)

    with without_collector():
        first = release_named(cg3) if cg3 else CG3_16 if _SEEMS_NEWER.search(text) else CG3_13
        state, grammar = parse(first, compat=vislcg_compat)
        release = first if cg3 else CG3_16 if state.newer_syntax else CG3_13
        asks_compat = "vislcg_compat" in {*grammar.flags.defaults, *grammar.flags.overrides}
        if release is not first or asks_compat:
            state, grammar = parse(release, compat=vislcg_compat or asks_compat)
    for construct, span in () if release.newer_syntax else state.newer_syntax.items():
        message = f"vislcg3 {release.version} does not have {construct}"
        state.fail(span, message, f"give --cg3 {CG3_16.name}, if that is what runs this grammar")
    return ParseResult(grammar, _problems(state, text, file))


def reparsed(
    grammar: Grammar, sources: Mapping[str, str] | None = None, cg3: str | None = None
) -> ParseResult:
    """The grammar with other text in its files, or for another release."""
    sources = sources or grammar.sources
    return parse_tolerantly(
        sources[grammar.file], grammar.file, unsaved=sources, cg3=cg3 or grammar.release.name
    )


def for_release(grammar: Grammar, cg3: str) -> Grammar:
    """The grammar as that release reads it, with the flags that it has."""
    if cg3 == grammar.release.name:
        return grammar
    result = reparsed(grammar, cg3=cg3)
    if result.problems:
        raise InputError.of(list(result.problems))
    return replace(result.grammar, flags=grammar.flags)


def for_one_release(first: Grammar, second: Grammar) -> tuple[Grammar, Grammar]:
    """Two versions of a grammar are compared on one engine, which can run both."""
    cg3 = max(first.release.name, second.release.name)
    return for_release(first, cg3), for_release(second, cg3)


def _problems(state: State, text: str, file: str) -> tuple[Problem, ...]:
    if not state.problems:
        return ()
    if not state.rules and not state.outline.definitions and (error := what_else(text, file)):
        return tuple(error.problems)
    problems = tuple(dict.fromkeys(state.problems[:MAX_PROBLEMS]))
    if len(state.problems) >= MAX_PROBLEMS:
        return (*problems, Problem(f"stopped after {MAX_PROBLEMS} errors", file))
    return problems
