"""What each rule may do to a window, judged from its text alone and never understated."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gramprove.cg.semantics.atoms import Atom, Place, may_match_form, place_of_text
from gramprove.cg.semantics.contexts import modifiers_of, sets_of, steps_of
from gramprove.cg.semantics.formulas import holes
from gramprove.cg.semantics.matching import ANY_SECONDARY, matches_text
from gramprove.cg.semantics.sets import SetFormulas, tags_in
from gramprove.cg.syntax.model import Grammar, Rule, Test, UnifiedSet
from gramprove.cg.syntax.model import RuleType as T
from gramprove.cg.syntax.tags import Tag, TagKind

DISAMBIGUATING = frozenset({T.SELECT, T.REMOVE, T.IFF})
INSERTING = frozenset({T.ADDCOHORT, T.SPLITCOHORT, T.MERGECOHORTS, T.COPYCOHORT, T.EXTERNAL})
RESHAPING = INSERTING | {T.REMCOHORT, T.MOVE, T.SWITCH, T.RESTORE}
"""After one of these, nothing that was known about the window can be relied on."""

_WRITING = frozenset({T.ADD, T.MAP, T.REPLACE, T.SUBSTITUTE, T.COPY, T.APPEND})
_VARSTRING_SLOT = re.compile(r"\$\d|\{[^}]*\}|%[UuLl]")
_VERBATIM = (TagKind.LITERAL, TagKind.NUMERIC)


class Effect:
    """A new reading counts as an old one that was duplicated and then rewritten."""

    def __init__(self, grammar: Grammar, sets: SetFormulas, rule: Rule) -> None:
        self.rule = rule
        kind = rule.type
        steps = steps_of(grammar, rule.tests)
        self.elsewhere = any("A" in modifiers_of(step) for step in steps)
        """It acts on another cohort than its target."""
        self.removes = kind in DISAMBIGUATING
        unsafe = kind in (T.REMOVE, T.IFF) and bool(rule.flags & {"UNSAFE", "UNMAPLAST"})
        self.wipes = unsafe or kind in (T.REPLACE, T.APPEND)
        self.rewrites = self.wipes or kind in _WRITING or kind is T.UNMAP

        written = _spelt_out(rule.tags) if kind in _WRITING | INSERTING else []
        self.added = tuple(tag.text for tag in written if tag.kind in _VERBATIM)
        self._shapes = [
            _shape(tag)
            for tag in written
            if tag.kind not in _VERBATIM and (tag.kind is not TagKind.ANY or kind in INSERTING)
        ]
        if kind in INSERTING - {T.ADDCOHORT}:
            self._shapes.append(re.compile(".*"))
        self.makes_up_tags = bool(self._shapes)
        """It may write tags that are not in `added`."""
        deletes = kind in (T.SUBSTITUTE, T.COPY)
        self.deleted = tuple(_spelt_out(rule.other_tags)) if deletes else ()

        self._is_mapping = sets.is_mapping
        self.adds_mapping = any(map(sets.is_mapping, self.added)) or any(
            shape.pattern.startswith((".*", re.escape(grammar.mapping_prefix)))
            for shape in self._shapes
        )
        self.maps = kind is T.MAP or (self.adds_mapping and kind is not T.ADD)
        self.unmaps = self.wipes or kind is T.UNMAP
        self.renames = kind is T.SUBSTITUTE and self._may_write_form(sets, written, steps)
        """It may change the word form of the whole cohort."""

        verbatim = all(
            isinstance(tag, Tag) and tag.kind in (TagKind.LITERAL, TagKind.ANY)
            for tag in (*rule.tags, *rule.other_tags)
        )
        self.is_exact = not (self.elsewhere or self.wipes or self.renames) and (
            self.removes or (kind in (T.ADD, T.MAP, T.SUBSTITUTE) and verbatim and rule.level == 0)
        )
        """Its effect can be encoded exactly."""
        if rule.argument_set or any(tag.kind is TagKind.ANY for tag in self.deleted):
            self.is_exact = False

    def may_add(self, atom: Atom) -> bool:
        if atom.place in (Place.LINE, Place.TEXT):
            return atom.place is Place.LINE or self.rule.type in INSERTING
        if any(may_match(atom, text) for text in self.added):
            return True
        if self.renames and _may_see_form(atom):
            return True
        return any(
            atom.patterns or any(shape.fullmatch(tag.text) for tag in atom.tags)
            for shape in self._shapes
        )

    def may_delete(self, atom: Atom) -> bool:
        if atom.place in (Place.LINE, Place.TEXT):
            return atom.place is Place.LINE
        if self.wipes or (self.renames and _may_see_form(atom)):
            return True
        if (self.adds_mapping or self.unmaps) and self.may_be_mapping(atom):
            return True
        return any(_may_overlap(atom, tag) for tag in self.deleted)

    def spares_form(self, atom: Atom) -> bool:
        """Whether a reading keeps this atom where the cohort's own word form provides it."""
        return not self.renames and not any(_may_overlap(atom, tag) for tag in self.deleted)

    def may_be_mapping(self, atom: Atom) -> bool:
        if atom.place is not Place.TAG:
            return bool(atom.patterns) and any("|" in tag.text for tag in atom.patterns)
        return bool(atom.patterns) or any(self._is_mapping(tag.text) for tag in atom.tags)

    def _may_write_form(self, sets: SetFormulas, written: list[Tag], steps: list[Test]) -> bool:
        if any(place_of_text(text) is Place.FORM for text in self.added):
            return True
        if any(tag.kind not in _VERBATIM and tag.text.startswith('"<') for tag in written):
            return True
        if not any(shape.fullmatch('"<w>"') for shape in self._shapes):
            return False
        # `"$1"v` is a word form if a lemma regex was matched against the word form.
        used = [self.rule.target, *(each for step in steps for each in sets_of(step))]
        sources = [hole.source for each in used for hole in holes(sets.of(each))]
        sources += [tag for tag in self.deleted if tag.kind is TagKind.REGEX]
        return not all(isinstance(s, Tag) and _captures_no_form(s) for s in sources)


def may_match(atom: Atom, text: str) -> bool:
    """`<.*>r` also matches any tag that some `/.../r` of the grammar matches."""
    return atom.matches(text) or any(tag.spelling == ANY_SECONDARY for tag in atom.patterns)


def _captures_no_form(tag: Tag) -> bool:
    """Whether the regex leaves out the brackets of a word form, or cannot match one."""
    return tag.kind is TagKind.VARSTRING or tag.text.startswith('"<') or not may_match_form(tag)


def _may_see_form(atom: Atom) -> bool:
    return atom.place is Place.FORM or bool(atom.patterns)


def _may_overlap(atom: Atom, tag: Tag) -> bool:
    if tag.kind is TagKind.LITERAL:
        return may_match(atom, tag.text)
    if tag.kind not in (TagKind.CASELESS, TagKind.REGEX, TagKind.NUMERIC):
        return True
    if atom.patterns or atom.folded or tag.spelling == ANY_SECONDARY:
        return True
    return any(matches_text(tag, text) for text in atom.literals)


def _spelt_out(tags: Iterable[Tag | UnifiedSet]) -> list[Tag]:
    """The tags, with each unified set standing for all that it might be bound to."""
    return [each for tag in tags for each in ([tag] if isinstance(tag, Tag) else tags_in(tag))]


def _shape(tag: Tag) -> re.Pattern[str]:
    """Matches whatever the tag may turn into when it is written."""
    if tag.kind is not TagKind.VARSTRING:
        return re.compile(".*")
    parts = _VARSTRING_SLOT.split(tag.text)
    return re.compile(".*".join(map(re.escape, parts)), re.IGNORECASE)
