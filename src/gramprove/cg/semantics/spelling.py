"""Finds one string that meets demands on atoms, or the demands that rule every string out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, permutations

from gramprove.cg.semantics.atoms import Atom, Place, may_match_form, place_of_text
from gramprove.cg.semantics.matching import fold_case, matches_text, regex_of
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.vocabulary import Conflict, Demand
from gramprove.cg.syntax.tags import Tag, TagKind

_SPELT_OUT = re.compile(r'(?:[\w "/<>:@-]|\\[ "/])+')
_LOOKS_AROUND = re.compile(r"[$^]|\(\?|\\[A-Za-z]|[*+?}]\+")
_ENCLOSURES = {Place.FORM: ('"<', '>"'), Place.LEMMA: ('"', '"')}


def atom_of(demand: Demand) -> Atom:
    assert demand.atom is not None
    return demand.atom


def spell(
    wanted: Sequence[Demand],
    unwanted: Sequence[Demand],
    defaults: Iterable[str] = (),
    allows: Callable[[str], bool] | None = None,
) -> str | Conflict:
    """A string in every wanted atom and in no unwanted one; a default if nothing is wanted."""
    demands = [*wanted, *unwanted]
    blamed: dict[Demand, None] = {}
    if wanted:
        source = min(wanted, key=_breadth)
        blamed[source] = None
        defaults = _spellings(atom_of(source), [atom_of(d) for d in wanted if d is not source])
    for text in filter(allows, defaults) if wanted else defaults:
        objector = objection(text, blamed) or objection(text, demands)
        if objector is None:
            return text
        blamed[objector] = None
    return Conflict(tuple(blamed), proven=False)


def objection(text: str, demands: Iterable[Demand]) -> Demand | None:
    """A demand that `text` does not meet."""
    for demand in demands:
        if demand.atom is not None and demand.atom.matches(text) != demand.holds:
            return demand
    return None


def rule_out(wanted: Sequence[Demand], unwanted: Sequence[Demand]) -> Conflict | None:
    """A proof that no string at all is in every wanted atom and in no unwanted one."""
    if not wanted:
        return None
    source = min(wanted, key=_breadth)
    demands = [*unwanted, *wanted]
    blamed = {source: None}
    for tag in atom_of(source).tags:
        objector = next((d for d in (*blamed, *demands) if _excludes(d, tag)), None)
        if objector is None:
            return None
        blamed[objector] = None
    return Conflict(tuple(blamed), proven=True)


def _excludes(demand: Demand, tag: Tag) -> bool:
    """Whether the demand fails on every string that `tag` matches."""
    atom = atom_of(demand)
    if atom.place is Place.LINE:
        return not demand.holds and any(_implies(tag, each) for each in atom.patterns)
    if demand.holds and atom.place is not Place.FORM and any(map(may_match_form, atom.patterns)):
        return False  # another tag of the reading may be the one that it matches
    if tag.kind is TagKind.LITERAL:
        return atom.matches(tag.text) != demand.holds
    if tag.kind is not TagKind.CASELESS:
        return not demand.holds and tag in atom.patterns
    folded = fold_case(tag.text)
    if not demand.holds:
        return folded in atom.folded
    if atom.patterns or folded in atom.folded:
        return False
    return all(fold_case(literal) != folded for literal in atom.literals)


def _implies(line_regex: Tag, other: Tag) -> bool:
    """Whether the other is found in every line in which the first is."""
    if line_regex == other:
        return True
    if line_regex.kind is not TagKind.LINE_REGEX or line_regex.ignore_case:
        return False
    is_spelt_out = _SPELT_OUT.fullmatch(regex_of(line_regex).pattern)
    if not is_spelt_out or _LOOKS_AROUND.search(regex_of(other).pattern):
        return False
    return any(matches_text(other, text) for text in samples(line_regex))


def _breadth(demand: Demand) -> tuple[bool, bool, int]:
    atom = atom_of(demand)
    return bool(atom.patterns), bool(atom.folded), len(atom.tags)


def _spellings(atom: Atom, others: Sequence[Atom]) -> Iterator[str]:
    for tag in atom.tags:
        yield from (text for text in samples(tag) if _fits(text, atom.place))
    if atom.patterns and others and atom.place in _ENCLOSURES:
        # One regex tends to fix the beginning and another the end.
        left, right = _ENCLOSURES[atom.place]
        for variant in range(3):
            pools = [[s for t in each.tags[:3] for s in samples(t)] for each in (atom, *others)]
            parts = [pool[variant % len(pool)][len(left) : -len(right)] for pool in pools if pool]
            yield from (left + part + right for part in parts)
            for order in islice(permutations(parts), 24):
                yield left + "".join(order) + right


def _fits(text: str, place: Place) -> bool:
    """Whether the stream format can carry the text in this place."""
    if place is Place.TAG:
        return text.split() == [text]
    return place not in _ENCLOSURES or place_of_text(text) is place
