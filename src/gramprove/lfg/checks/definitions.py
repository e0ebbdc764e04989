"""Templates and macros that are undefined or unused, and what the reader had doubts about."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gramprove.lfg.checks.wording import at, is_in_library, suggestion
from gramprove.lfg.grammar import Compiled, Grammar
from gramprove.lfg.notation.schema_parser import BUILT_IN
from gramprove.lfg.notation.sections import COMMON_TEMPLATES
from gramprove.lfg.notation.tokens import Spot, Token
from gramprove.report.codes import lfg as codes
from gramprove.report.findings import Finding, Location, Related

_CALL = re.compile(r"@[\s(]*+([^\s()\[\]{}|;.@]+)")


def check(grammar: Grammar) -> Iterator[Finding]:
    """Every entry must have been expanded."""
    compiled = grammar.compiled
    yield from _undefined(compiled)
    yield from _unused(compiled)
    faults = {problem for problems in compiled.entry_faults.values() for problem in problems}
    told = set(compiled.undefined_categories.values())
    for problem in grammar.warnings:
        if problem not in told:
            code = codes.FAULTY_ENTRY if problem in faults else codes.DOUBTFUL_NOTATION
            place = Location(problem.file or grammar.path, problem.line)
            yield Finding(code, place, problem.message, help=problem.help)


def _undefined(compiled: Compiled) -> Iterator[Finding]:
    reached = compiled.schemata.expander.undefined
    defined = {**compiled.macros, **compiled.templates}
    calls: defaultdict[str, dict[Spot, Token]] = defaultdict(dict)
    for name in reached:
        calls[name.text][name.spot] = name
    for definition in defined.values():
        known = {*BUILT_IN, *definition.parameter_names()}
        for name in _calls(definition.body):
            if name.text not in defined and name.text not in known:
                calls[name.text].setdefault(name.spot, name)
    for text, names in calls.items():
        first, *others = names.values()
        kind, notes = reached.get(first, "template"), []
        if first not in reached:
            notes.append("nothing reaches this call")
        if kind == "macro" and text in compiled.templates:
            notes.append(f"{text} is a template, which can be called only after a `:`")
        elif str(COMMON_TEMPLATES) in compiled.files:
            notes.append(f"ParGram's {COMMON_TEMPLATES.name} may have it; ours is shorter")
        yield Finding(
            codes.UNDEFINED_TEMPLATE,
            at(first),
            f"the {kind} {text} is not defined",
            tuple(Related(at(other), "") for other in others),
            tuple(notes),
            suggestion(text, defined),
            is_harmless=first not in reached,
        )


def _calls(tokens: Sequence[Token]) -> Iterator[Token]:
    for before, token in pairwise(tokens):
        if before.kind == "@":
            yield from (name for name in token.children[:1] or [token] if name.kind == "name")
    for token in tokens:
        yield from _calls(token.children)


def _unused(compiled: Compiled) -> Iterator[Finding]:
    """Not those that only an unused template, or a faulty entry, calls."""
    sections, called = compiled.sources.sections, compiled.schemata.expander.called
    mentioned = {name for section in sections for name in _CALL.findall(section.text)}
    for kind, table in (("macro", compiled.macros), ("template", compiled.templates)):
        for text, definition in table.items():
            name = definition.name
            if name not in called and text not in mentioned and not is_in_library(name.file):
                yield Finding(codes.UNUSED_TEMPLATE, at(name), f"nothing calls the {kind} {text}")
