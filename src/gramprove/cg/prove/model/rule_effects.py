"""What each rule may do to a window, judged from its text alone and never understated."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gramprove.cg.engine.options import options_of
from gramprove.cg.prove.model.modelled import Power, types_with
from gramprove.cg.semantics.atoms import Atom, Place, may_match_relation, place_of_text
from gramprove.cg.semantics.matching import ANY_BASEFORM, fold_case, matches_text
from gramprove.cg.semantics.sets import WINDOW_END, SetFormulas, tags_in
from gramprove.cg.semantics.steps import modifiers_of, steps_of
from gramprove.cg.syntax.model import Grammar, Rule, UnifiedSet
from gramprove.cg.syntax.model import RuleType as T
from gramprove.cg.syntax.tags import Tag, TagKind

DISAMBIGUATING = types_with(Power.REMOVES)
INSERTING = types_with(Power.INSERTS)
RESHAPING = types_with(Power.RESHAPES)
_WRITING = types_with(Power.WRITES)
_CUTTING = types_with(Power.CUTS)
_UNMAPPING = types_with(Power.UNMAPS)
_VERBATIM = (TagKind.LITERAL, TagKind.NUMERIC)
_ANYTHING = re.compile(".*")
_EMPTY_FORM = '"<>"'
"""Without readings, this word form is its own lemma."""
_VARSTRING_SLOT = re.compile(r"\$\d|\{[^}]*\}|%[UuLl]")
# An expansion is parsed afresh, and may lose a prefix or a suffix.
_REPARSED = re.compile(r'^(\^|[A-Z]+:)|["/>][rivlp]+$')
_FORM_SHAPE = re.compile(r'(?="?\.\*|"<).*(\.\*"?|>")')


class Effect:
    """A new reading counts as an old one that was duplicated and then rewritten."""

    def __init__(self, grammar: Grammar, sets: SetFormulas, rule: Rule) -> None:
        self.rule = rule
        self._sets = sets
        kind, release = rule.type, grammar.release
        aiming = [step for step in steps_of(grammar, rule.tests) if "A" in modifiers_of(step)]
        self.elsewhere = bool(aiming)
        """It acts on another cohort than its target."""
        self.removes = kind in DISAMBIGUATING
        unsafe = kind is not T.SELECT and options_of(grammar).is_unsafe(rule)
        self.empties = self.removes and (unsafe or self.elsewhere)
        """It may remove every reading, and leave the bare one that stands in for none."""
        self.moves_end = kind in RESHAPING or kind in _CUTTING
        self.displaces_start = (kind in (T.MOVE, T.SWITCH) and "REVERSE" in rule.flags) or (
            kind is T.ADDCOHORT and self.elsewhere and "BEFORE" in rule.flags
        )
        """It may put another cohort in the place of `>>>`, which then counts as a word."""
        self.inserts = kind in INSERTING or self.displaces_start
        """It may make a word that was not in the input."""
        self.relates = "RELATION" in kind and sets.sees_relations
        """It writes or deletes `R:` tags, which some set of the grammar may see."""
        is_mutual = kind.endswith("RELATIONS") or "REVERSE" in rule.flags
        self.changes_far = kind in (T.MERGECOHORTS, T.COPYCOHORT) or (self.relates and is_mutual)
        """It may change the cohort that its tests after TO or WITH find, or insert beside it."""

        written = _spelt_out(rule.tags) if kind in _WRITING | INSERTING else []
        self.added = tuple(tag.text for tag in written if tag.kind in _VERBATIM)
        if kind in _WRITING - {T.SUBSTITUTE} and any(tag.kind is TagKind.ANY for tag in written):
            self.added += ("*",)
        self._shapes = [
            _shape(tag)
            for tag in written
            if tag.kind not in _VERBATIM and (tag.kind is not TagKind.ANY or kind in INSERTING)
        ]
        if not grammar.newer_tags.isdisjoint((*written, *rule.other_tags)):
            self._shapes.append(_ANYTHING)
        self._inventions = [_ANYTHING] if kind is T.EXTERNAL else list(self._shapes)
        mapping_shapes = (".*", "\\\\?", re.escape(fold_case(grammar.mapping_prefix)))
        self.adds_mapping = any(map(sets.is_mapping, self.added)) or any(
            shape.pattern.startswith(mapping_shapes) for shape in self._shapes
        )
        # A subreading that a mapping tag splits becomes a main reading. So do static tags.
        may_be_below = rule.level != 0 or (self.elsewhere and release.aims_at_match)
        self._lifts = kind in _WRITING and self.adds_mapping and may_be_below
        self.moves_tags = self._lifts or self.displaces_start or kind in INSERTING - {T.ADDCOHORT}
        """It may put tags that the window has in another place, or beside other tags."""
        if self.moves_tags:
            self._shapes.append(_ANYTHING)
        self.makes_up_tags = bool(self._shapes)
        """It may write tags that are not in `added`."""
        self.deleted = tuple(_spelt_out(rule.other_tags)) if kind in (T.SUBSTITUTE, T.COPY) else ()
        self.deletes_any_lemma = any(tag.spelling == ANY_BASEFORM for tag in self.deleted)

        self.wipes = self.empties or self._lifts or kind in (T.REPLACE, T.APPEND)
        self.rewrites = self.wipes or self.moves_end or kind in _WRITING or kind in _UNMAPPING
        self.rewrites |= self.relates
        writes_mapping = self.adds_mapping and kind in _WRITING
        self.maps = kind is T.MAP or self._lifts or (writes_mapping and kind is not T.ADD)
        self.unmaps = self.wipes or kind in _UNMAPPING or (writes_mapping and self.elsewhere)
        self.renames = kind is T.SUBSTITUTE and (
            any(place_of_text(text) is Place.FORM for text in self.added)
            or any(map(_may_be_form, self._shapes))
        )
        """It may change the word form of the whole cohort."""
        self.is_exact = not (self.elsewhere or self.wipes or self.renames or self._shapes) and (
            self.removes or (kind in (T.ADD, T.MAP, T.SUBSTITUTE) and _is_simple_edit(rule))
        )
        """Its effect can be encoded exactly."""
        self.can_be_guessed = self.is_exact or (
            kind in _WRITING and rule.level == 0 and not (self.elsewhere or self.renames)
        )
        """Its effect can be encoded well enough for a witness."""

    def may_write(self, atom: Atom) -> bool:
        """Whether a tag that it writes, in a reading or in a new cohort, may be in the atom."""
        if atom.place in (Place.LINE, Place.TEXT) or any(map(atom.matches, self.added)):
            return True
        if self.moves_end and atom.matches(WINDOW_END):
            return True
        return _may_fit(self._shapes, atom)

    def may_invent(self, atom: Atom) -> bool:
        """Whether it may build a tag of the atom that neither it nor the window has spelt out."""
        return _may_fit(self._inventions, atom)

    def may_add(self, atom: Atom) -> bool:
        if self.relates:
            return atom is not self._sets.any_mapping and any(map(may_match_relation, atom.tags))
        if self.moves_end or atom.place is Place.TEXT:
            return atom.place is Place.LINE or (self.moves_end and atom.matches(WINDOW_END))
        return self.may_write(atom) or (self.renames and may_see_form(atom))

    def may_delete(self, atom: Atom) -> bool:
        if self.moves_end or self.relates or atom.place in (Place.LINE, Place.TEXT):
            return self.may_add(atom)
        if self.wipes or ((self.adds_mapping or self.unmaps) and self.may_be_mapping(atom)):
            return True
        return not self.spares_form(atom) if may_see_form(atom) else self._deletes(atom)

    def spares_form(self, atom: Atom) -> bool:
        """Whether a reading keeps this atom where the cohort's own word form provides it."""
        return not (self.renames or self._deletes(atom))

    def may_be_mapping(self, atom: Atom) -> bool:
        tagged = any(self._sets.is_mapping(tag.text) for tag in atom.tags)
        return atom.place is Place.TAG and (tagged or bool(atom.patterns))

    def _deletes(self, atom: Atom) -> bool:
        return any(self._overlaps(atom, tag) for tag in self.deleted)

    def _overlaps(self, atom: Atom, tag: Tag) -> bool:
        if tag.kind is TagKind.LITERAL and self._sets.is_textual(tag):
            return atom.matches(tag.text)
        if tag.spelling == ANY_BASEFORM and atom.place is Place.FORM:
            return atom.matches(_EMPTY_FORM)
        if atom.patterns or atom.folded or not self._sets.is_textual(tag):
            return True
        return any(matches_text(tag, text) for text in atom.literals)


def _may_fit(shapes: list[re.Pattern[str]], atom: Atom) -> bool:
    if atom.patterns:
        return any(atom.place is not Place.FORM or _may_be_form(shape) for shape in shapes)
    return any(shape.fullmatch(fold_case(tag.text)) for shape in shapes for tag in atom.tags)


def _may_be_form(shape: re.Pattern[str]) -> bool:
    return bool(_FORM_SHAPE.fullmatch(shape.pattern.replace("\\\\?", "")))


def may_see_form(atom: Atom) -> bool:
    return atom.place is Place.FORM or bool(atom.patterns)


def _is_simple_edit(rule: Rule) -> bool:
    spelt = [*rule.other_tags, *rule.tags]
    if len(rule.tags) == 1 and isinstance(rule.tags[0], Tag) and rule.tags[0].kind is TagKind.ANY:
        spelt.pop()
    literal = all(isinstance(tag, Tag) and tag.kind is TagKind.LITERAL for tag in spelt)
    return literal and rule.level == 0 and rule.argument_set is None


def _spelt_out(tags: Iterable[Tag | UnifiedSet]) -> list[Tag]:
    """The tags, with each unified set standing for all that it might be bound to."""
    return [each for tag in tags for each in ([tag] if isinstance(tag, Tag) else tags_in(tag))]


def _shape(tag: Tag) -> re.Pattern[str]:
    """Matches whatever the tag may turn into when it is written, case-folded."""
    if tag.kind is not TagKind.VARSTRING or _REPARSED.search(tag.text):
        return _ANYTHING
    parts = (
        map(re.escape, fold_case(part).split("\\")) for part in _VARSTRING_SLOT.split(tag.text)
    )
    return re.compile(".*".join("\\\\?".join(pieces) for pieces in parts))
