"""Lexical entries as written, with edit entries applied."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gramprove.errors import InputError, Problem
from gramprove.lfg.notation.definitions import redefinition
from gramprove.lfg.notation.sections import Section
from gramprove.lfg.notation.tokens import Cursor, Statement, Token, split


class Subentry(NamedTuple):
    category: str
    analysed: bool
    """It matches a piece of the analyser's output, not a token."""
    schemata: Sequence[Token]
    place: Token
    """Its headword."""
    at: Token
    """Its category."""

    @property
    def label(self) -> str:
        """The category as rules name it."""
        base, bracket, parameters = self.category.partition("[")
        return f"{base}_BASE{bracket}{parameters}" if self.analysed else self.category


class Entry(NamedTuple):
    headword: Token
    subentries: tuple[Subentry, ...]
    ending: str
    """`ETC`, `ONLY` or nothing."""
    fault: InputError | None = None


def read_lexicon(sections: Sequence[Section], warnings: list[Problem]) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    origins: dict[str, tuple[str, str]] = {}
    for section in sections:
        scanner = section.scanner()
        while headword := scanner.headword():
            earlier = entries.get(headword.text)
            try:
                entry = _entry(headword, scanner.statement(), earlier)
            except InputError as error:
                entry = Entry(headword, (), "", error)
            if earlier and not entry.ending and origins[headword.text] == section.name:
                warnings.append(redefinition(headword, earlier.headword))
            entries[headword.text] = entry
            origins[headword.text] = section.name
    return entries


def _entry(headword: Token, statement: Statement | None, earlier: Entry | None) -> Entry:
    if statement and statement.fault:
        raise statement.fault
    parts = [part for part in split(statement.tokens, ";") if part] if statement else []
    if not parts:
        raise headword.error(f"the entry for `{headword.text}` has no category")
    ending = ""
    if len(parts[-1]) == 1 and parts[-1][0].text in ("ETC", "ONLY"):
        ending = parts.pop()[0].text
    old = earlier.subentries if earlier and ending else ()
    kept = {subentry.category for subentry in old} if ending == "ETC" else set()
    new = []
    for part in parts:
        cursor = Cursor(part, headword)
        prefix = cursor.accept("!", "=")
        category = cursor.category()
        edit = prefix.kind if prefix else "!"
        if category[0] in "+-" and len(category) > 1:
            edit, category = category[0], category[1:]
        if edit in "+=":
            kept.add(category)
        else:
            kept.discard(category)
        if edit in "+!":
            if cursor.peek().text not in ("*", "XLE"):
                raise cursor.unexpected(f"`*` or `XLE` after the category {category}")
            new.append(
                Subentry(category, cursor.take().text == "XLE", cursor.rest(), headword, part[0])
            )
    subentries = (*(subentry for subentry in old if subentry.category in kept), *new)
    return Entry(headword, subentries, ending, earlier.fault if earlier and ending else None)
