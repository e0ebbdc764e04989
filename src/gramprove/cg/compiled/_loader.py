"""A compiled file to a `Grammar`, or to an error that says what is wrong with it."""

from __future__ import annotations

import os
import struct
from dataclasses import replace

from gramprove import files
from gramprove.cg.compiled._bytes import Allowance, Bytes, Damage, Excess
from gramprove.cg.compiled._contexts import Contexts
from gramprove.cg.compiled._records import (
    NEWEST_REVISION,
    OLDEST_REVISION,
    REVISION_OF_1_3_9,
    FileRecord,
    read_records,
)
from gramprove.cg.compiled._rules import Rules
from gramprove.cg.compiled._sets import Sets
from gramprove.cg.compiled._tags import Tags
from gramprove.cg.syntax._files import MAX_GRAMMAR_BYTES
from gramprove.cg.syntax.flag_table import read_flags
from gramprove.cg.syntax.model import EngineFlags, Grammar, Span, TagSet
from gramprove.cg.syntax.outline import Outline
from gramprove.cg.syntax.parser import load_grammar
from gramprove.cg.syntax.releases import CG3_13, CG3_16, release_named
from gramprove.collector import without_collector
from gramprove.errors import InputError

_MAGIC = b"CG3B"
_WHAT_TO_DO = "compile it again with cg-comp, or name the .rlx or .cg3 file that it came from"


def load_text_or_compiled(
    path: files.StrPath,
    *,
    encoding: str | None = None,
    vislcg_compat: bool = False,
    mapping_prefix: str | None = None,
    cg3: str | None = None,
) -> Grammar:
    """`load_compiled` or `load_grammar`, as the file requires.

    As in vislcg3, `vislcg_compat` does nothing to a grammar that is already compiled.
    """
    if _is_compiled(path):
        return load_compiled(path, mapping_prefix=mapping_prefix, cg3=cg3)
    return load_grammar(
        path, encoding=encoding, vislcg_compat=vislcg_compat, mapping_prefix=mapping_prefix, cg3=cg3
    )


def _is_compiled(path: files.StrPath) -> bool:
    # A pipe could not be read again after a look at it.
    if not os.path.isfile(path):
        return False
    with files.open_bytes(path) as stream:
        return stream.read(len(_MAGIC)) == _MAGIC


def load_compiled(
    path: files.StrPath, *, mapping_prefix: str | None = None, cg3: str | None = None
) -> Grammar:
    """Read a file that cg-comp wrote, or raise InputError. Spans have lines, but no text.

    Without `cg3`, the grammar's `release` is 1.3 if vislcg3 1.3.9 reads the file, and else 1.6.
    `mapping_prefix` is vislcg3's --prefix, which has to be the one that was compiled in.
    """
    file = os.fspath(path)
    content = files.read_bytes(file, limit=MAX_GRAMMAR_BYTES)
    data = Bytes(content)
    try:
        if data.take(len(_MAGIC)) != _MAGIC:
            raise InputError("this is not a compiled CG-3 grammar", file)
        revision = _checked(data.number(), file)
        with without_collector():
            records = read_records(data, revision)
            grammar = _grammar(records, file, Allowance(len(content)), revision > REVISION_OF_1_3_9)
    except struct.error:
        message = f"the compiled grammar is cut short or damaged: it ends at byte {len(content):,}"
        raise InputError(message, file, help=_WHAT_TO_DO) from None
    except Damage as cause:
        message = f"the compiled grammar is damaged: {cause}"
        raise InputError(message, file, help=_WHAT_TO_DO) from None
    except Excess as cause:
        message = f"the compiled grammar is damaged, or past a limit: {cause}"
        raise InputError(message, file) from None
    release = release_named(cg3) if cg3 else grammar.release
    if grammar.release.newer_syntax and not release.newer_syntax:
        message = f"vislcg3 {release.version} cannot run this grammar: a later CG-3 compiled it"
        raise InputError(message, file, help=f"give --cg3 {CG3_16.name}, or name its source")
    if mapping_prefix and mapping_prefix[0] != grammar.mapping_prefix:
        message = f"the grammar was compiled with the mapping prefix {grammar.mapping_prefix}"
        raise InputError(message, file, help="leave out --prefix")
    return replace(grammar, release=release)


def _checked(revision: int, file: str) -> int:
    if OLDEST_REVISION <= revision <= NEWEST_REVISION:
        return revision
    age = "old" if revision < OLDEST_REVISION else "new"
    raise InputError(
        f"the compiled grammar is too {age}: its format has revision {revision}, "
        f"and gramprove reads {OLDEST_REVISION} to {NEWEST_REVISION}",
        file,
        help="name the .rlx or .cg3 file that it came from, or compile that with CG-3 1.3 to 1.6",
    )


def _grammar(records: FileRecord, file: str, allowance: Allowance, is_newer: bool) -> Grammar:
    tags = Tags(records.tags, newer=is_newer)
    sets = Sets(records.sets, tags, allowance)
    contexts = Contexts(records.steps, tags, sets, allowance, file)
    rules = Rules(records.rules, tags, sets, contexts, file)
    options = {"ordered": records.ordered, "addcohort-attach": records.addcohort_attach}
    return Grammar(
        file,
        {file: ""},
        tuple(rules.all),
        max((rule.section for rule in rules.all), default=0),
        contexts.templates,
        _named_sets(records, sets),
        {tags.hashed(name).text: rules.index_of_anchor(rule) for name, rule in records.anchors},
        sets.optional(records.delimiters),
        sets.optional(records.soft_delimiters),
        sets.optional(records.text_delimiters),
        parentheses=tuple((tags.hashed(a), tags.hashed(b)) for a, b in records.parentheses),
        mapping_prefix=records.mapping_prefix,
        subreadings_left_to_right=records.left_to_right,
        reopen_mappings=frozenset(tags.hashed(each).spelling for each in records.reopen_mappings),
        options=frozenset(name for name, is_set in options.items() if is_set),
        uses_dependencies=records.uses_dependencies or records.addcohort_attach,
        uses_relations=records.uses_relations,
        release=CG3_16 if is_newer else CG3_13,
        flags=_engine_flags(records, Span(file, 0, 0, 0)),
        outline=Outline(tags_by_token={tag.spelling: tag for tag in tags.by_number.values()}),
    )


def _named_sets(records: FileRecord, sets: Sets) -> dict[str, TagSet]:
    numbers = {
        braced[1:-1]: number
        for tag in records.tags
        for braced, number in zip(tag.braced_names, tag.braced_sets, strict=False)
    }
    numbers |= {each.static_name: each.number for each in records.sets if each.static_name}
    return {name: sets.numbered(number) for name, number in numbers.items()}


def _engine_flags(records: FileRecord, span: Span) -> EngineFlags:
    defaults, first_fault = read_flags(records.arguments)
    overrides, second_fault = read_flags(records.overriding_arguments)
    unread = tuple((fault, span) for fault in (first_fault, second_fault) if fault)
    return EngineFlags(defaults, overrides, unread)
