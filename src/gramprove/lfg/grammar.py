"""Loading a grammar."""

from __future__ import annotations

import os
import re
import uuid
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from gramprove.collector import without_collector
from gramprove.errors import InputError, Problem
from gramprove.files import StrPath
from gramprove.lfg.backbone import Backbone
from gramprove.lfg.morphology import configured, transducers
from gramprove.lfg.notation.definitions import Definition, Expander, read_definitions
from gramprove.lfg.notation.lexicon import Entry, read_lexicon
from gramprove.lfg.notation.rules import RuleCompiler, declared_categories, path_abbreviations
from gramprove.lfg.notation.schema_parser import SchemaParser
from gramprove.lfg.notation.schemata import Automaton, Mark, Schema, constrain, leaves
from gramprove.lfg.notation.sections import Sources, read_sources
from gramprove.lfg.notation.tokens import TOO_DEEP, Scanner, Token
from gramprove.lfg.places import Place, place_of
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.solver.compiler import compile_schema
from gramprove.lfg.solver.program import Program
from gramprove.lfg.solver.relations import Relations
from gramprove.lfg.words import Lexicon

_MAX_PROBLEMS = 20
# XLE's stored counts show that this tokenizer leaves capitals alone.
_CASE_KEEPING_TOKENIZER = "basic-parse-tok.fst"
_LOADED: weakref.WeakValueDictionary[str, Grammar] = weakref.WeakValueDictionary()


class Compiled(NamedTuple):
    """What the parser works from. It is no part of the public interface."""

    backbone: Backbone
    lexicon: Lexicon
    relations: Relations
    roots: list[str]
    schemata: SchemaParser
    files: list[str]
    sources: Sources
    rule_of: Mapping[str, Definition]
    macros: Mapping[str, Definition]
    templates: Mapping[str, Definition]
    automata: Mapping[str, Automaton]
    entry_faults: Mapping[Token, list[Problem]]
    """By headword."""
    undefined_categories: Mapping[str, Problem]
    first_uses: Mapping[str, Token]
    """Of each category."""

    def all_schemata(self) -> Iterator[Schema]:
        """Those of every rule and entry, expanded."""
        for automaton in self.automata.values():
            yield from (symbol.schema for symbol in dict.fromkeys(automaton.symbols()))
        for entry in self.lexicon.entries.values():
            with suppress(InputError):  # a faulty entry has had its warning
                yield from [
                    self.schemata.entry(sub.schemata, sub.place, sub.place.text)
                    for sub in entry.subentries
                ]

    def place_of(self, category: str | None) -> Place:
        """The rule for a category; for want of one, the lexicon."""
        if rule := self.rule_of.get(category or ""):
            return place_of(rule.name, f"the rule for {category}")
        sections = self.sources.sections
        section = next((each for each in sections if each.type == "LEXICON"), sections[0])
        return Place(section.file, section.line, "the lexicon")

    def condition(self, text: str, file: str, line: int) -> Program:
        """Schemata about `^`, the f-structure of the root, as a test."""
        place = Token("name", text, file, line)
        scanner = Scanner(text, file, line)
        statement = scanner.statement(needs_period=False)
        if statement and statement.fault:
            raise statement.fault
        if not statement or not statement.tokens or scanner.statement(needs_period=False):
            raise place.error("expected one row of schemata, such as (^ SUBJ PRED)='Anna'")
        if curly := re.search(r"(?<![\w`'])[‘‚]\w", text):
            raise place.error(f"`{curly[0][0]}` is a curly quotation mark", "write ' in its place")
        try:
            return compile_schema(constrain(self.schemata.entry(statement.tokens, place, None)))
        except RecursionError:
            raise place.error(TOO_DEEP) from None


class Grammar:
    """An XLE grammar, read from its main file. Raises `InputError` if it cannot be used.

    `morphology` takes the place of its analysers: a table of forms, a transducer, or "english".
    """

    warnings: list[Problem]
    notes: list[Problem]
    """What stands in for files that it lacks."""
    ranking: Ranking
    """The ranking in its CONFIG."""
    missing_analysers: list[str]
    """The binary analysers that it names, that cannot be run, and for which nothing stands in."""
    _skips_undefined_calls = False

    def __init__(
        self, path: StrPath, *, encoding: str | None = None, morphology: StrPath | None = None
    ) -> None:
        self.path = os.fspath(path)
        self._arguments = (uuid.uuid4().hex, self.path, encoding, morphology)
        warnings: list[Problem] = []
        try:
            with without_collector():
                sources = read_sources(path, encoding, warnings)
                self._read(sources, morphology)
        except RecursionError:
            raise InputError(TOO_DEEP, path) from None
        self.declared_encoding = sources.declared_encoding
        self.notes = sources.notes
        self.warnings = list(dict.fromkeys(warnings))
        _LOADED[self._arguments[0]] = self

    def __reduce__(self) -> tuple[Callable[..., Grammar], tuple[Any, ...]]:
        """A forked worker has the grammar already; any other reads its files once."""
        return _in_this_process, self._arguments

    def _read(self, sources: Sources, morphology: StrPath | None) -> None:
        problems: list[Problem] = []
        warnings = sources.warnings
        self.ranking = _ranking(sources)
        relations = Relations(
            *map(sources.words, ("GOVERNABLERELATIONS", "SEMANTICFUNCTIONS", "NONDISTRIBUTIVES"))
        )
        roots = ["".join(sources.words(name)) for name in ("ROOTCAT", "REPARSECAT")]
        rules, macros = read_definitions(sources.active("RULES"), problems, warnings)
        _, templates = read_definitions(sources.active("TEMPLATES"), problems, warnings)
        entries = read_lexicon(sources.active("LEXICON"), warnings)
        lexical = [sub.label for entry in entries.values() for sub in entry.subentries]
        categories = dict.fromkeys([*declared_categories(rules), *lexical])
        epsilon = "".join(sources.words("EPSILON")) or "e"
        schemata = SchemaParser(
            Expander(warnings, lenient=self._skips_undefined_calls),
            macros | templates,
            path_abbreviations(macros, categories),
            epsilon,
        )
        compiler = RuleCompiler(rules, macros, schemata, categories)
        automata = compiler.compile_all(roots, problems)
        faults = dict(_entry_problems(entries, schemata))
        warnings += (problem for problems in faults.values() for problem in problems)
        if problems:
            raise InputError.of(list(dict.fromkeys(problems))[:_MAX_PROBLEMS])
        self.categories = frozenset([*automata, *lexical])
        _check_roots(sources, roots, self.categories, self.path)
        undefined = _undefined_categories(automata, self.categories, compiler.places)
        warnings += undefined.values()
        for name, template in templates.items():
            if template.fault:
                warnings += (
                    Problem(f"{p.message} (in the template {name})", p.file, p.line)
                    for p in template.fault.problems
                )
        sections = sources.active("MORPHOLOGY")
        analysers = configured(sources, entries, morphology)
        self.missing_analysers = analysers.missing
        lexicon = Lexicon(
            entries,
            schemata,
            analysers,
            folds_case=any(
                not name.endswith(_CASE_KEEPING_TOKENIZER)
                for name in transducers(sections, "TOKENIZE")
            ),
        )
        files = [*sources.files, *analysers.files]
        backbone = Backbone(automata, self.path)
        self.compiled = Compiled(
            backbone,
            lexicon,
            relations,
            roots,
            schemata,
            files,
            sources,
            compiler.rule_of,
            macros,
            templates,
            automata,
            faults,
            undefined,
            compiler.places,
        )

    def marks(self) -> set[str]:
        """The optimality marks that its rules and entries can introduce."""
        return set(self._marks())

    def marks_lacking(self, marks: Iterable[str]) -> set[str]:
        """Those of these marks that nothing introduces. It reads no more entries than it must."""
        lacking = set(marks)
        for mark in self._marks() if lacking else ():
            lacking.discard(mark)
            if not lacking:
                break
        return lacking

    def _marks(self) -> Iterator[str]:
        for schema in self.compiled.all_schemata():
            yield from (leaf.name for leaf in leaves(schema) if isinstance(leaf, Mark))


class LenientGrammar(Grammar):
    """It loads even if it calls what is not defined, so that all such calls can be reported."""

    _skips_undefined_calls = True


@lru_cache(maxsize=4)
def _in_this_process(
    identity: str, path: str, encoding: str | None, morphology: StrPath | None
) -> Grammar:
    return _LOADED.get(identity) or Grammar(path, encoding=encoding, morphology=morphology)


def _ranking(sources: Sources) -> Ranking:
    order, ranking = map(sources.settings.get, ("OPTIMALITYORDER", "OPTIMALITYRANKING"))
    if order and ranking:
        raise ranking.error("OPTIMALITYRANKING and OPTIMALITYORDER cannot both be given")
    if not (setting := order or ranking):
        return Ranking()
    if "CSTRUCTURE" in setting.text.split():
        message = "CSTRUCTURE is ignored: its marks are compared on whole analyses, like any other"
        sources.warnings.append(Problem(message, setting.file, setting.line))
    return Ranking.parse(f"{setting.name} {setting.text}", file=setting.file, line=setting.line)


def _entry_problems(
    entries: Mapping[str, Entry], schemata: SchemaParser
) -> Iterator[tuple[Token, list[Problem]]]:
    """XLE reads an entry only when it is needed, so working grammars hold faulty ones."""
    for entry in entries.values():
        try:
            if entry.fault:
                raise entry.fault
            for subentry in entry.subentries:
                schemata.check(subentry.schemata, subentry.place)
        except InputError as error:
            effect = f"; sentences with `{entry.headword.text}` get no count"
            yield entry.headword, [replace(p, message=p.message + effect) for p in error.problems]
        schemata.expander.allowance.add_to_grammar(entry.headword)


def _check_roots(sources: Sources, roots: Sequence[str], known: frozenset[str], path: str) -> None:
    if not roots[0]:
        raise InputError("the CONFIG section names no ROOTCAT", path)
    for name, root in zip(("ROOTCAT", "REPARSECAT"), roots, strict=True):
        if root and root not in known:
            raise sources.settings[name].error(f"no active rule defines the {name}, {root}")


def _undefined_categories(
    automata: Mapping[str, Automaton], known: frozenset[str], places: Mapping[str, Token]
) -> dict[str, Problem]:
    used = {symbol.name: None for automaton in automata.values() for symbol in automaton.symbols()}
    return {
        name: Problem(f"no rule or entry defines the category {name}", *places[name].spot[:2])
        for name in used
        if name and name not in known
    }
