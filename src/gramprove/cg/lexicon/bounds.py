"""Covers every cohort with a given form, whatever options the analysing program runs with."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Iterator
from itertools import product

from gramprove.cg.lexicon.analyser import Analyser
from gramprove.cg.lexicon.automata.family import Thread
from gramprove.cg.lexicon.automata.symbols import (
    BOUNDARY,
    SOME,
    Case,
    capitalised,
    lemma_in,
    tags_in,
    upper,
)
from gramprove.cg.lexicon.entries import Entry, Part, Row
from gramprove.cg.lexicon.source import Style

_MOST_SPELLINGS = 3
_MOST_CASED_PARTS = 6


def bounds(analyser: Analyser, form: str, *, any_case: bool) -> list[Entry] | None:
    """None if the analyses are too many, or the cohort may have those of other forms."""
    if analyser.may_be_retokenised(form):
        return None
    any_case = any_case and form.lower() != form.upper()
    case = Case.ANY if any_case else Case.RAISED
    cased = any_case or form != form.lower()
    if (outputs := analyser.outputs(form, case, widest=True)) is None:
        return None
    cohorts = list(_recased(analyser, form, case, outputs)) if cased else [outputs]
    plainest = form.lower() if any_case else form
    if analyser.compounds and not analyser.is_always_known(plainest, Case.LOWERED):
        joined = analyser.outputs(form, case, widest=True, joints=sys.maxsize)
        if joined is None or analyser.garbles_compounds:
            return None
        cohorts.append(_in_any_case(joined) if cased else joined)
    unknown = []
    if analyser.has_unknown_words and (any_case or not analyser.is_always_known(form, Case.EXACT)):
        # Outside a standard section, `lt-proc -e` leaves a compound's beginning without readings.
        may_be_bare = analyser.only_left and analyser.only_left in "".join(outputs)
        if may_be_bare or _may_be_one_token(analyser, form):
            vague = any_case or may_be_bare or "+" in form
            unknown = [(analyser.any_unknown() if vague else analyser.unknown(form)).rows]
    groups = [tuple(_row(analyser, output) for output in cohort) for cohort in cohorts if cohort]
    return [Entry(form, rows, any_case) for rows in dict.fromkeys(groups + unknown)]


def branch_bounds(analyser: Analyser, branch: list[Thread]) -> list[Entry]:
    """Covers the words that end these threads. Only their first parts are exact."""
    reach, cohorts = analyser.reach, []
    for copy in (str, capitalised, upper):
        rows: list[Row] = []
        for state, _, written, _ in branch:
            text, _, rest = copy(written).partition(BOUNDARY)
            (first,) = _row(analyser, text)
            ahead = reach.tags_of(reach[state] | reach[state] >> reach.later)
            later = Part(None, (), tuple(sorted({*map(analyser.name_of, tags_in(rest)), *ahead})))
            earlier = Part(None, (), (*first.tags, *first.maybe, *later.maybe), repeats=True)
            rows += [(first, later._replace(repeats=True)), (earlier, later)]
        cohorts.append(tuple(dict.fromkeys(rows)))
    # Capitals are not copied to an entry that is spelt with them.
    if any(thread.initial != thread.initial.lower() for thread in branch):
        cohorts = [tuple(row for cohort in cohorts for row in cohort)]
    return [Entry(None, rows) for rows in cohorts]


def _recased(analyser: Analyser, form: str, case: Case, outputs: list[str]) -> Iterator[list[str]]:
    """Capitals are copied to the lemmas of all entries that are spelt alike, or of none."""
    spellings = analyser.spellings(form, case)
    if spellings is None or len(spellings) > _MOST_SPELLINGS or SOME in "".join(spellings):
        yield _in_any_case(outputs)
        return
    groups = [analyser.outputs(spelling, Case.EXACT, widest=True) or [] for spelling in spellings]
    may_shout = case is Case.ANY or not form[1:].islower()
    for copy in (_capitalised, _in_capitals) if may_shout else (_capitalised,):
        for chosen in product(*((group, copy(group)) for group in groups)):
            yield [output for group in chosen for output in group]


def _capitalised(outputs: list[str]) -> list[str]:
    """lt-proc raises the first part. After `cg-proc -w`, others may be raised."""
    raised: list[str] = []
    for output in outputs:
        parts = output.split(BOUNDARY, _MOST_CASED_PARTS)
        options = [dict.fromkeys((part, capitalised(part))) for part in parts]
        raised += map(BOUNDARY.join, product(*options)) if len(parts) > 1 else [capitalised(output)]
    return raised


def _in_capitals(outputs: list[str]) -> list[str]:
    return list(map(upper, outputs))


def _in_any_case(outputs: list[str]) -> list[str]:
    return list(dict.fromkeys([*outputs, *_capitalised(outputs), *_in_capitals(outputs)]))


def _row(analyser: Analyser, output: str) -> Row:
    return tuple(
        analyser.open_part(
            part, None if SOME in part or analyser.takes_form(part) else f'"{lemma_in(part)}"'
        )
        for part in output.split(BOUNDARY)
    )


def _may_be_one_token(analyser: Analyser, form: str) -> bool:
    """Whether the form can be an unknown word."""
    if analyser.style is Style.PLUS:
        return True
    if (others := analyser.source.word_characters) is None:
        # hfst-proc does not go back to a space that it has read as part of a multiword.
        head, space, _ = form.rpartition(" ")
        return not space or analyser.forms.may_begin_with(head + space)
    return all(c in others or unicodedata.category(c)[0] in "LMN" for c in form)
