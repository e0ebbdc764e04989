"""Words the findings about sets that no reading matches."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from gramprove.cg.lint._readings import Impossibility
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.formulas import Has, leaves
from gramprove.cg.semantics.vocabulary import Conflict
from gramprove.cg.syntax.model import SetExpression, Span, TagList, TagSet
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Code, Finding

DIRECTIVES = {
    "DELIMITERS": "so no word ends a window",
    "SOFT-DELIMITERS": "so long windows are never cut at these marks",
}


class Refutation(NamedTuple):
    why: Impossibility
    by_lexicon: bool
    main_reading_only: bool = False
    """Nothing is known about subreadings."""


class Fault(NamedTuple):
    code: Code
    what: str
    tag_set: TagSet
    places: list[Span]
    refutation: Refutation


def describe(subject: Subject, faults: list[Fault]) -> Finding:
    """One finding for faults with one cause, at the first of them."""
    code, what, tag_set, places, (why, by_lexicon, main_reading_only) = faults[0]
    notes = list(dict.fromkeys(_reason(each, by_lexicon) for each in why.conflicts))[:3]
    notes = notes or [_contradiction(subject, tag_set)]
    reading = "main reading" if main_reading_only else "reading"
    message = f"no {reading} {'of the lexicon matches' if by_lexicon else 'can match'} {what}"
    if by_lexicon and subject.lexicon and not subject.lexicon.complete:
        code, message = codes.NOT_SEEN, f"no {reading} was seen that matches {what}"
        notes.append(f"the lexicon is not complete: {subject.lexicon.caveat}")
    if what in DIRECTIVES:
        advice = "parentheses ask for all their tags in one reading; drop them"
        return subject.finding(
            code, places[0], f"{message}, {DIRECTIVES[what]}", notes=notes, help=advice
        )
    demands = why.conflicts[0].demands if why.conflicts else ()
    combines = len(demands) > 1 and all(demand.holds for demand in demands)
    finding = subject.finding(
        code,
        places[0],
        message,
        related=[(fault.places[0], "likewise") for fault in faults[1:]],
        notes=notes,
        help="+ and (a b) ask for both in one reading; for either, write OR" if combines else None,
    )
    return subject.with_users(finding, [place for fault in faults for place in fault.places])


def _reason(conflict: Conflict, by_lexicon: bool) -> str:
    atoms = [(demand.atom, demand.holds) for demand in conflict.demands if demand.atom]
    wanted = [_named(atom) for atom, holds in atoms if holds]
    unwanted = [_named(atom) for atom, holds in atoms if not holds]
    if not wanted:
        return f"every reading has {listed(unwanted, 'or')}" if unwanted else "it has no such level"
    if unwanted and not by_lexicon:
        return f"it both requires and excludes {listed(wanted)}"
    if unwanted:
        return f"every reading with {listed(wanted)} has {listed(unwanted, 'or')}"
    if by_lexicon:
        return f"no reading has {listed(wanted)}" + " together" * (len(wanted) > 1)
    kinds = {Place.LEMMA: "lemma", Place.FORM: "word form"}
    kind = kinds.get(atoms[0][0].place, "mapping tag")
    return f"a reading has only one {kind}, not {listed(wanted)}"


def _named(atom: Atom) -> str:
    return (
        "`" + "/".join(tag.spelling for tag in atom.tags[:3]) + "/..." * (len(atom.tags) > 3) + "`"
    )


def _contradiction(subject: Subject, tag_set: TagSet) -> str:
    if isinstance(tag_set, TagList):
        if tag_set.vetoes:
            return "it has only fail-fast tags, which exclude readings but include none"
        return "`*` and ^tag match nothing inside a group, and `∩` compares items, not readings"
    found = [leaf for leaf, _ in leaves(subject.sets.of(tag_set)) if isinstance(leaf, Has)]
    both_ways = [_named(leaf.atom) for leaf, count in Counter(found).items() if count > 1]
    reason = f"it both requires and excludes {listed(both_ways)}" if both_ways else "it is empty"
    operators = "".join(tag_set.operators) if isinstance(tag_set, SetExpression) else ""
    return reason + "; + and - are read from left to right" * ("-+" in operators)
