"""CG-3 source text to a resolved grammar."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass

from gramprove.cg.syntax._definition_reader import predefine_sets
from gramprove.cg.syntax._files import GrammarFiles, normalised, what_else
from gramprove.cg.syntax._finish import finish
from gramprove.cg.syntax._set_table import SetTable
from gramprove.cg.syntax._state import MAX_PROBLEMS, State
from gramprove.cg.syntax._statement_reader import StatementReader
from gramprove.cg.syntax._tag_table import TagTable
from gramprove.cg.syntax.model import Grammar
from gramprove.collector import without_collector
from gramprove.errors import InputError, Problem
from gramprove.files import StrPath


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
) -> Grammar:
    """Read a grammar file and those it includes, or raise InputError with all its problems.

    `vislcg_compat` is vislcg3's -2, which reads a test's leading NOT as NEGATE. `mapping_prefix`
    is its --prefix, which outranks the grammar's own.
    """
    file = os.fspath(path)
    text = GrammarFiles(encoding, {}).read(file)
    if not text:
        raise InputError("the file is empty", file)
    return parse_grammar(
        text, file, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix
    )


def parse_grammar(
    text: str,
    file: str = "<grammar>",
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
) -> Grammar:
    """Like `load_grammar`, for text that stands for `file`. `encoding` is for included files."""
    result = parse_tolerantly(
        text, file, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix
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
) -> ParseResult:
    """As much of the grammar as can be read, with the problems of the rest. Never raises.

    `unsaved` maps paths of included files to text that is read in place of theirs.
    """
    text = normalised(text)

    def parse(*, newer: bool, compat: bool) -> tuple[State, Grammar]:
        tags = TagTable(newer=newer)
        state = State(tags, SetTable(tags), compat)
        predefine_sets(state)
        StatementReader(state, GrammarFiles(encoding, unsaved or {}), file, text).read()
        return state, finish(state, file, mapping_prefix)

    with without_collector():
        state, grammar = parse(newer=False, compat=vislcg_compat)
        # A grammar that 1.3.9 rejects is meant for a later version, which reads some tags anew.
        newer = bool(state.newer_syntax and state.tags.read_otherwise_later)
        asks_compat = "vislcg_compat" in {*grammar.flags.defaults, *grammar.flags.overrides}
        if newer or asks_compat:
            state, grammar = parse(newer=newer, compat=vislcg_compat or asks_compat)
    return ParseResult(grammar, _problems(state, text, file))


def _problems(state: State, text: str, file: str) -> tuple[Problem, ...]:
    if not state.problems:
        return ()
    if not state.rules and not state.outline.definitions and (error := what_else(text, file)):
        return tuple(error.problems)
    problems = tuple(dict.fromkeys(state.problems[:MAX_PROBLEMS]))
    if len(state.problems) >= MAX_PROBLEMS:
        return (*problems, Problem(f"stopped after {MAX_PROBLEMS} errors", file))
    return problems
