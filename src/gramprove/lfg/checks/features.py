"""Marks, attributes and values that one part of a grammar expects and no other provides.

What may provide one is judged generously, by the names of attributes alone. So a finding is
certain, and some mistakes get none.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gramprove.lfg.backbone import closure
from gramprove.lfg.checks.wording import at, suggestion
from gramprove.lfg.grammar import Compiled, Grammar
from gramprove.lfg.notation import schemata as s
from gramprove.lfg.notation.origins import Origin
from gramprove.lfg.notation.tokens import Spot, spelled
from gramprove.lfg.places import listed, similar
from gramprove.lfg.words import SPECIAL
from gramprove.report.codes import lfg as codes
from gramprove.report.findings import Code, Finding, Location, Related

_RANKINGS = ("OPTIMALITYORDER", "OPTIMALITYRANKING", "GENOPTIMALITYORDER", "GENOPTIMALITYRANKING")
_NAME = re.compile(r"[\w+-]+")
_MAX_RELATED = 3
_ANY = s.HIDDEN + "any"
"""As a value, one that is not known until a sentence is parsed. As an attribute, likewise."""


class _Use(NamedTuple):
    origin: Origin
    positive: bool = True


def check(grammar: Grammar) -> Iterator[Finding]:
    survey = _Survey()
    for schema in grammar.compiled.all_schemata():
        survey.add(schema)
    unread = _unread_names(grammar.compiled)
    yield from _marks(grammar, survey, unread)
    given = survey.attributes | (survey.atoms if survey.selects else set()) | unread
    for attribute, uses in survey.tested_attributes.items():
        if attribute not in given and not _is_built_in(attribute):
            message = f"the attribute {attribute} is asked for, but nothing ever sets it"
            is_declared = grammar.compiled.relations.governable(attribute)
            help = None if is_declared else suggestion(attribute, given)
            yield _finding(codes.UNSET_FEATURE, uses, message, help)
    for (attribute, value), uses in survey.tested_values.items():
        values = survey.values_of(attribute)
        is_given = not {_ANY, value}.isdisjoint(values) or value in unread | survey.values[_ANY]
        if attribute in given and not is_given and not _is_built_in(attribute):
            message = f"{attribute} is tested for the value {value}, which nothing ever gives it"
            help = f"{attribute} can be {listed(sorted(values), most=8)}" if values else None
            yield _finding(codes.UNSET_VALUE, uses, message, help)


def _is_built_in(attribute: str) -> bool:
    is_projection = attribute.endswith("::")
    is_own = attribute in (s.FORM_NAME, s.MEMBER, *s.TREE_STEPS) or attribute[0] == s.HIDDEN
    return is_projection or is_own or bool(s.argument_number(attribute))


def _unread_names(compiled: Compiled) -> set[str]:
    """Those in faulty entries, and in templates that a misspelt call may have meant."""
    lines = {file: text.split("\n") for file, text in compiled.sources.texts.items()}
    starts = sorted(entry.headword.spot[:2] for entry in compiled.lexicon.entries.values())
    names: set[str] = set()
    for word in compiled.entry_faults:
        following = starts[bisect_right(starts, word.spot[:2]) :][:1]
        last = next((line for file, line in following if file == word.file), None)
        names.update(_NAME.findall(" ".join(lines[word.file][word.line - 1 : last])))
    for call in compiled.schemata.expander.undefined:
        names.update(_NAME.findall(lines[call.file][call.line - 1]))
    for text in {call.text for call in compiled.schemata.expander.undefined}:
        names.add(similar(text, compiled.templates) or text)
    if not names:
        return names
    bodies = {name: _NAME.findall(spelled(each.body)) for name, each in compiled.templates.items()}
    return set(closure(bodies, names))


def _finding(code: Code, uses: Sequence[_Use], message: str, help: str | None) -> Finding:
    """A negative test of what is never there is idle, which is no harm."""
    by_place: dict[Spot, _Use] = {}
    for use in sorted(uses, key=lambda use: not use.positive):
        by_place.setdefault(use.origin.at.spot, use)
    first, *others = by_place.values()
    related = [Related(at(call), "called from here") for call in first.origin.calls[:1]]
    related += (Related(at(use.origin.at), "") for use in others)
    notes = [f"and {len(related) - _MAX_RELATED} more places"] * (len(related) > _MAX_RELATED)
    notes += [] if first.positive else ["the test is negative, so it always holds"]
    return Finding(
        code,
        at(first.origin.at),
        message,
        tuple(related[:_MAX_RELATED]),
        tuple(notes),
        help,
        is_harmless=not first.positive,
    )


def _marks(grammar: Grammar, survey: _Survey, unread: set[str]) -> Iterator[Finding]:
    settings = [each for each in map(grammar.compiled.sources.settings.get, _RANKINGS) if each]
    words = (word for each in settings for word in re.findall(r"[^\s()]+", each.text))
    ranked = {word.lstrip("+*") for word in words}
    unranked = [mark for mark in survey.marks if mark not in ranked]
    for mark in grammar.ranking.marks:
        if mark not in survey.marks and mark not in unread:
            place = Location(settings[0].file, settings[0].line)
            message = f"the mark {mark} is ranked, but nothing sets it"
            yield Finding(codes.UNSET_MARK, place, message, help=suggestion(mark, unranked))
    for mark in unranked:
        origin = survey.marks[mark]
        # In `@(OT-MARK Name)` the name is an argument, and stands where the mark is meant.
        token = next((each for each in origin.tokens if each.text == mark), origin.at)
        message = f"the mark {mark} is set, but not ranked, and so has no effect"
        help = suggestion(mark, set(grammar.ranking.marks) - survey.marks.keys())
        yield Finding(codes.UNRANKED_MARK, at(token), message, help=help)


class _Survey:
    def __init__(self) -> None:
        self.marks: dict[str, Origin] = {}
        self.attributes: set[str] = set()
        self.atoms: set[str] = set()
        self.values: defaultdict[str, set[str]] = defaultdict(set)
        self.selects = False
        """Some attribute is named by a value."""
        self.tested_attributes: defaultdict[str, list[_Use]] = defaultdict(list)
        self.tested_values: defaultdict[tuple[str, str], list[_Use]] = defaultdict(list)
        self._equated: defaultdict[str, list[str]] = defaultdict(list)

    def values_of(self, attribute: str) -> set[str]:
        return {
            value for each in closure(self._equated, [attribute]) for value in self.values[each]
        }

    def add(self, schema: s.Schema, test: _Use | None = None) -> None:
        match schema:
            case s.And(parts) | s.Or(parts):
                for part in parts:
                    self.add(part, test)
            case s.Not(body, written) if origin := written or (test.origin if test else None):
                self.add(body, _Use(origin, not test.positive if test else False))
            case s.Mark(name, written) if written and not test:
                self.marks.setdefault(name, written)
            case s.Relation(_, terms, written) if test:
                self._test(terms, test._replace(origin=written or test.origin))
            case s.Relation("exists", terms, written) if written:
                self._test(terms, _Use(written))
            case s.Relation(_, _, written) if written:
                self._define(schema, written)

    def _test(self, terms: Sequence[s.Term], use: _Use) -> None:
        paths = [term for term in terms if isinstance(term, s.Path)]
        for path in paths:
            for attribute in self._steps(path, use):
                self.tested_attributes[attribute].append(use)
        for atom in (term for term in terms if isinstance(term, s.Atom)):
            for attribute in (attribute for path in paths for attribute in path.steps[-1:]):
                self.tested_values[attribute, atom.name.removesuffix("_")].append(use)

    def _define(self, relation: s.Relation, origin: Origin) -> None:
        ends: list[str] = []
        values = {_ANY} if relation.operator == "concat" else set()
        for term in relation.terms:
            if isinstance(term, s.Atom):
                self.atoms.add(term.name)
                values.add(_ANY if term.name in SPECIAL else term.name.removesuffix("_"))
            elif isinstance(term, s.Form):
                self._test(list(s.paths_of(term)), _Use(origin))
            else:
                path = term if isinstance(term, s.Path) else term.whole
                self.attributes.update(self._steps(path, None))
                last = _last_steps(path)
                ends += last
                values |= set() if last else {_ANY}
        for attribute in ends:
            self.values[attribute] |= values
            self._equated[attribute] += (e for e in ends if e not in self._equated[attribute])

    def _steps(self, path: s.Path, test: _Use | None) -> Iterator[str]:
        yield from path.steps
        if isinstance(start := path.start, str):
            return
        yield from self._steps(start.origin, test)
        if isinstance(start, s.Select):
            self.selects |= not test
            return
        for symbol in dict.fromkeys(start.automaton.symbols()):
            self.add(symbol.schema, test and _Use(test.origin))
            # One of many paths need not exist, and an inside-out path builds nothing.
            yield from [symbol.name] * (not test and not start.upward)


def _last_steps(path: s.Path) -> list[str]:
    """The attributes at which it may end; none if it is a bare variable."""
    if path.steps or isinstance(path.start, str):
        return list(path.steps[-1:])
    if isinstance(path.start, s.Select):
        return [_ANY]
    return [symbol.name for symbol in path.start.automaton.symbols()]
