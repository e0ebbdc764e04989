"""Loading a grammar, and choosing its languages, functions and start category by name."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from gramprove import files
from gramprove.collector import without_collector
from gramprove.errors import InputError
from gramprove.gf.abstract import Abstract, unknown
from gramprove.gf.pmcfg import Concrete
from gramprove.gf.readers import pgf
from gramprove.gf.trees import quote, unquote

MAX_TEXT_BYTES = 64 * 2**20


@dataclass(frozen=True, eq=False)
class Grammar:
    """An abstract syntax with the languages that were asked for. Get one from `load_grammar`."""

    path: str
    available_languages: tuple[str, ...]
    """Every concrete syntax in the file."""
    abstract: Abstract
    concretes: Mapping[str, Concrete]

    @property
    def languages(self) -> tuple[str, ...]:
        """The concrete syntaxes that are loaded. Tests are made for the first."""
        return tuple(self.concretes)

    @property
    def source(self) -> Concrete:
        """The first language."""
        if not self.concretes:
            names = " ".join(self.available_languages)
            raise InputError(
                "no language is chosen" if names else "the grammar has no concrete syntax",
                self.path,
                help=f"give -l with one of: {names}" if names else None,
            )
        return next(iter(self.concretes.values()))

    def only(self, language: str) -> Grammar:
        """With just one of the loaded languages."""
        return replace(self, concretes={language: self.concretes[language]})

    def start_category(self, name: str | None) -> str:
        """`name` if it is a category; without one, the grammar's own start category."""
        if name is None and self.abstract.start not in self.abstract.categories:
            raise InputError(
                "the grammar has no start category", self.path, help="name one with -s"
            )
        if name is not None and name not in self.abstract.categories:
            raise unknown("category", name, self.abstract.categories)
        category = name or self.abstract.start
        for concrete in self.concretes.values():
            self.require_fields(concrete, category)
        return category

    def require_fields(self, concrete: Concrete, category: str) -> None:
        """Refuse a category whose every sentence would be blank."""
        if category in concrete.categories and not concrete.categories[category].labels:
            message = f"the category {category} has no fields in {concrete.name}"
            if category == self.abstract.start:
                raise InputError(message, self.path, help="name another start category with -s")
            raise InputError(
                f"{message}; the file looks optimised for {self.abstract.start}",
                self.path,
                help="compile it without --optimize-pgf",
            )

    def select(self, functions: Iterable[str], categories: Iterable[str]) -> list[str]:
        """The functions with one of these names or result categories; `*` matches any text."""
        types = self.abstract.functions
        chosen = []
        for pattern in functions:
            chosen += _matches("function", pattern, types)
        for pattern in categories:
            names = set(_matches("category", pattern, self.abstract.categories))
            chosen += [function for function in types if types[function].category in names]
        return list(dict.fromkeys(chosen))


def _matches(kind: str, pattern: str, names: Mapping[str, object] | Sequence[str]) -> list[str]:
    found = [name for name in (pattern, quote(pattern)) if name in names][:1]
    if not found and "*" in pattern:
        stars_only = pattern.replace("[", "[[]").replace("?", "[?]")
        found = [name for name in names if fnmatchcase(unquote(name), stars_only)]
    if not found:
        raise unknown(kind, pattern, names)
    return found


def grammar_file(path: files.StrPath) -> str:
    """With `.pgf`, if that was left out."""
    name = os.fspath(path)
    return name + ".pgf" if not os.path.isfile(name) and os.path.isfile(name + ".pgf") else name


@without_collector()
def load_grammar(
    path: files.StrPath, *, languages: Sequence[str] | None = None, encoding: str | None = None
) -> Grammar:
    """Read a PGF file (`.pgf` may be left out) or a context-free grammar.

    `languages` are full names or their endings, such as `Eng`; only these are decoded. None means
    all. A grammar with a single language always has it loaded. `encoding` is for text files.
    """
    name = grammar_file(path)
    data = files.read_bytes(name)

    def choose(abstract: str, available: Sequence[str]) -> list[str]:
        if languages is None or (len(available) == 1 and not languages):
            return list(available)
        return list(dict.fromkeys(language_named(w, abstract, available, name) for w in languages))

    if pgf.claims(data, name):
        abstract, available, concretes = pgf.read_pgf(data, name, choose)
    else:
        from gramprove.gf.readers.context_free import read_context_free

        if len(data) > MAX_TEXT_BYTES:
            message = (
                f"the file is no PGF, and holds more than {MAX_TEXT_BYTES // 2**20} MB, the limit"
            )
            raise InputError(message, name)
        abstract, concrete = read_context_free(files.decode(data, name, encoding), name)
        available = [concrete.name]
        concretes = dict.fromkeys(choose(abstract.name, available), concrete)
    return Grammar(name, tuple(available), abstract, concretes)


def language_named(
    wanted: str, abstract: str, available: Sequence[str], path: str, holder: str = "grammar"
) -> str:
    """The full name of a language that may be given by its ending."""
    for name in (abstract + wanted, wanted):
        if name in available:
            return name
    endings = [name for name in available if name.lower().endswith(wanted.lower())]
    endings = [name for name in endings if name.lower() == (abstract + wanted).lower()] or endings
    if len(endings) == 1:
        return endings[0]
    problem = "several languages that end in" if endings else "no language"
    raise InputError(
        f"the {holder} has {problem} `{wanted}`",
        path,
        help=f"choose from: {' '.join(endings or available)}" if available else None,
    )
