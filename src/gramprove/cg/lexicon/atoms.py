"""What an atom can match at all, and whether a real reading has it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache

from gramprove.cg.lexicon.automata.symbols import fold
from gramprove.cg.semantics.atoms import Atom, Place, place_of
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.semantics.vocabulary import AMBIGUITY, Demand, Reading
from gramprove.cg.syntax.tags import Tag, TagKind

_WINDOW_EDGES = frozenset((">>>", "<<<"))
# Anchored, and sure to begin with a bracket, whereas lemmas and forms begin with a quote.
_SECONDARY_REGEX = re.compile(r"<(?![?*{])(?:[^|()]|\([^()]*\))*")
_LETTER = r"(?:[^][\\.*+?{}()|^$<>\"]|\\[^\w<>\"])"
_PLAIN = f"{_LETTER}+"
_BEGINNING = rf"((?:{_LETTER}(?![?*{{]))+)[^|]*"
_WORD_BEGINNING = re.compile(f'"<?{_BEGINNING}')
_TAG_BEGINNING = re.compile(rf"\^{_BEGINNING}")
_LISTING_REGEX = re.compile(rf'("<?)(?:({_PLAIN})|\(({_PLAIN}(?:\|{_PLAIN})*)\))(>?")')


class _Traits:
    def __init__(self, atom: Atom) -> None:
        self._atom = atom
        self.word_regexes = any(
            tag.kind is TagKind.REGEX
            and not (_TAG_BEGINNING if tag.spelling[0] == "/" else _SECONDARY_REGEX).fullmatch(
                tag.text
            )
            for tag in atom.patterns
        )
        self.beyond_readings = not _WINDOW_EDGES.isdisjoint(atom.literals | atom.folded) or any(
            tag.kind not in (TagKind.REGEX, TagKind.NUMERIC) for tag in atom.patterns
        )
        self.secondary = atom.place is Place.TAG and any(
            tag.text.startswith("<") or tag.kind is TagKind.REGEX for tag in atom.tags
        )

    @cached_property
    def folds(self) -> frozenset[str]:
        return frozenset(fold(tag.text) for tag in self._atom.tags)

    def names(self, text: str) -> bool:
        """Whether the atom matches without the help of its patterns."""
        return text in self._atom.literals or fold_case(text) in self._atom.folded


traits = lru_cache(2**16)(_Traits)


@lru_cache(2**16)
def spelt_out(atom: Atom) -> Atom:
    """The same atom, with regexes such as `"go"ri` and `"(go|come)"r` as the words they list."""
    tags = tuple(each for tag in atom.tags for each in _listed_by(tag))
    return atom if tags == atom.tags else Atom(tags)


def _listed_by(tag: Tag) -> list[Tag]:
    if not (_is_quoted_regex(tag) and (found := _LISTING_REGEX.fullmatch(tag.text))):
        return [tag]
    left, single, several, right = found.groups()
    texts = [left + _unescaped(word) + right for word in re.findall(_PLAIN, single or several)]
    if not tag.ignore_case:
        return [Tag(text, TagKind.LITERAL, text) for text in texts]
    # Regexes do not always take one letter for two, as caseless tags take ß for ss.
    if any(len(fold_case(text)) != len(text) for text in texts):
        return [tag]
    return [Tag(f"{text}i", TagKind.CASELESS, text, ignore_case=True) for text in texts]


def beginning_of(tag: Tag) -> str | None:
    """What each lemma or form that a regex matches begins with, in some case."""
    found = _WORD_BEGINNING.fullmatch(tag.text) if _is_quoted_regex(tag) else None
    is_in_place = tag.text.startswith('"<') == (place_of(tag) is Place.FORM)
    return _unescaped(found[1]) if found and is_in_place else None


def _is_quoted_regex(tag: Tag) -> bool:
    return tag.kind is TagKind.REGEX and tag.spelling.startswith('"')


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def may_match_words(atom: Atom) -> bool:
    """Whether it has a regex that may match a lemma or a form."""
    return bool(atom.patterns) and traits(atom).word_regexes


def may_match_anywhere(atom: Atom, *, secondary_tags: bool) -> bool:
    """Whether it asks about something that a lexicon does not settle."""
    return traits(atom).beyond_readings or (secondary_tags and traits(atom).secondary)


def bare(text: str) -> str:
    """A lemma or form without what encloses it."""
    return text[2:-2] if text.startswith('"<') and text.endswith('>"') else text[1:-1]


def objection(form: str, reading: Reading, demands: Sequence[Demand]) -> Demand | None:
    """The first demand that the reading does not meet."""
    lines: dict[int | None, list[str] | None] = {}
    for demand in demands:
        _, level, atom, holds = demand
        if level == AMBIGUITY.level:
            continue
        if level not in lines:
            lines[level] = _line(form, reading, level)
        texts = lines[level]
        if texts is None or atom is None:
            has = texts is not None
        elif not atom.patterns and not atom.folded:
            has = not atom.literals.isdisjoint(texts)
        elif atom.place is Place.LINE:
            has = atom.matches(" ".join(texts))
        else:
            has = atom.place is not Place.TEXT and any(map(atom.matches, texts))
        if has != holds:
            return demand
    return None


def _line(form: str, reading: Reading, level: int | None) -> list[str] | None:
    if level is not None:
        if level >= len(reading) or (level < 0 and len(reading) == 1):
            return None
        reading = (reading[max(level, -len(reading))],)
    return [text for lemma, tags in reading for text in (form, lemma, *tags)]
