"""Gives a set another name in every file, but only if no rule changes its meaning."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from gramprove.cg.prove import Digests
from gramprove.cg.syntax.model import Grammar, Span
from gramprove.cg.syntax.parser import RESERVED_WORDS, parse_tolerantly, reparsed
from gramprove.cg.syntax.tags import CONTEXT_TAGS, TagKind
from gramprove.editor.names import name_at
from gramprove.editor.revision import Revision
from gramprove.editor.roots import grammars_with
from gramprove.errors import InputError
from gramprove.files import read_text

_NAME = re.compile(r"""(?!\$\$|&&|T:|[-+|^∩∆]$)[^\s;()\[\],"#=\\]+""")
_PREDEFINED = re.compile(r"_PAREN_|_S_\w*DELIMITERS_")


def renamable_at(revision: Revision, file: str, offset: int) -> Span:
    """The name under the cursor. Raises InputError if it cannot be renamed."""
    assert revision.grammar
    if revision.is_broken:
        raise InputError("mend the syntax errors first: they may hide uses of the name")
    name = name_at(revision.grammar, file, offset)
    if not (name and name.set and name.definitions and name.definitions[0].name_span):
        raise InputError("only a set that is defined by LIST or SET can be renamed")
    return name.span


def renamed(
    revision: Revision, texts: Mapping[str, str], file: str, offset: int, new: str
) -> list[tuple[Grammar, list[Span]]]:
    """Where `new` is to be written: in this grammar, and in those that share the name's files."""
    assert revision.grammar
    old = revision.grammar.text_of(renamable_at(revision, file, offset))
    if new == old:
        return []
    if not (_NAME.fullmatch(new) and new.isprintable()):
        raise InputError(f"`{new}` cannot be the name of a set")
    if new.upper() in RESERVED_WORDS or new in CONTEXT_TAGS or _PREDEFINED.fullmatch(new):
        raise InputError(f"`{new}` is a keyword")
    grammars, seen = [revision.grammar], {os.path.realpath(revision.grammar.file)}
    found = []
    for grammar in grammars:
        places = _places_of(grammar, old)
        _check(grammar, places, old, new)
        found.append((grammar, places))
        for changed in dict.fromkeys(span.file for span in places):
            for root in grammars_with(changed, texts):
                if (real := os.path.realpath(root)) not in seen:
                    seen.add(real)
                    grammars.append(_read(root, texts, revision.settings.pipeline.encoding))
    return found


def _read(root: str, texts: Mapping[str, str], encoding: str | None) -> Grammar:
    text = texts[root] if root in texts else read_text(root, encoding)
    parsed = parse_tolerantly(text, root, unsaved=texts, encoding=encoding)
    if parsed.problems:
        raise InputError(f"{os.path.basename(root)} shares this set's files, and has syntax errors")
    return parsed.grammar


def _places_of(grammar: Grammar, name: str) -> list[Span]:
    outline = grammar.outline
    defined = (each.name_span for each in outline.definitions if each.set and each.name == name)
    used = (use.span for use in outline.set_uses if use.name == name)
    return list(dict.fromkeys([*filter(None, defined), *used]))


def _check(grammar: Grammar, places: list[Span], old: str, new: str) -> None:
    """The edit is tried out, since vislcg3 reads some names as a keyword, or as another name."""
    outline = grammar.outline
    if clash := next(iter(_places_of(grammar, new)), None):
        raise InputError(f"`{new}` is already the name of a set, {_where(clash)}")
    in_tag = re.compile(rf"(?:\{{|^)(?:\$\$|&&)?{re.escape(old)}(?:\}}|$)")
    for use in outline.tag_uses:
        if use.tag.kind in (TagKind.SET, TagKind.VARSTRING) and in_tag.search(use.tag.text):
            message = f"the tag `{use.tag.spelling}` {_where(use.span)} names this set"
            raise InputError(f"{message}, and tags are not rewritten")
    after = reparsed(grammar, _rewritten(grammar, places, new))
    if after.problems or list(_meaning(after.grammar)) != list(_meaning(grammar)):
        name = os.path.basename(grammar.file)
        raise InputError(f"vislcg3 would read {name} differently with the name `{new}`")


def _where(span: Span) -> str:
    return f"on line {span.line} of {os.path.basename(span.file)}"


def _rewritten(grammar: Grammar, places: list[Span], new: str) -> dict[str, str]:
    pieces, done = defaultdict[str, list[str]](list), dict.fromkeys(grammar.sources, 0)
    for span in sorted(places, key=lambda span: span.start):
        pieces[span.file] += grammar.sources[span.file][done[span.file] : span.start], new
        done[span.file] = span.end
    return {f: "".join(pieces[f]) + text[done[f] :] for f, text in grammar.sources.items()}


def _meaning(grammar: Grammar) -> Iterator[object]:
    digests = Digests(grammar)
    yield from map(digests.of_rule, grammar.rules)
    yield from (digests.of_set(each.set) for each in grammar.outline.definitions if each.set)
    yield Counter(warning.kind for warning in grammar.warnings)
    yield [construct for construct, _ in grammar.newer_syntax]
