"""One run of `gramprove gf test`: each option adds its part to the org text and to the JSON."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from typing import NamedTuple

import click

from gramprove import files, gf
from gramprove.cli.gf._shared import as_text, coverage_json, print_json, sentence_json
from gramprove.gf import org

_NAMES_IN_A_WARNING = 10


class Request(NamedTuple):
    languages: list[str]
    functions: list[str]
    categories: list[str]
    trees: tuple[str, ...]
    treebank: str | None
    only_lexicon: bool
    start: str | None
    prefer: list[str]
    exclude: list[str]
    limit: int | None
    minimal: bool
    sparse: bool
    coverage: bool
    old_grammar: str | None
    only_changed_cats: bool
    empty_fields: bool
    equal_fields: bool
    unused_fields: bool
    erased_trees: bool
    show_cats: bool
    show_funs: bool
    show_coercions: bool
    show_contexts: tuple[int, int] | None
    funs_of_arity: int | None
    count_trees: int | None
    concr_string: str | None
    debug: bool
    write_to_file: bool
    format: str
    encoding: str | None


class Run:
    def __init__(self, grammar: gf.Grammar, request: Request) -> None:
        self._grammar = grammar
        self._request = request
        self._lines: list[str] = []
        self._json: dict[str, object] = {}
        self._files: dict[str, Iterable[str]] = {}
        self._messages: list[str] = []

    def finish(self) -> None:
        request = self._request
        self._list_names()
        self._survey()
        self._analyse()
        selects = request.functions or request.categories or request.trees or request.treebank
        narrows = request.only_lexicon or request.minimal or request.sparse
        if request.old_grammar:
            self._compare(request.old_grammar)
        elif selects or narrows or request.coverage or not self._json:
            self._test()
        if request.write_to_file and not request.old_grammar:
            self._files[self._file_name()] = self._lines
        for name, lines in self._files.items():
            files.write_atomically(name, as_text(lines))
            self._messages.append(f"Created file {name}")
        if request.format == "json":
            print_json(self._json)
        elif not request.write_to_file:
            sys.stdout.write(as_text(self._lines))
        sys.stdout.flush()
        click.echo(as_text(self._messages), err=True, nl=False)

    def _file_name(self) -> str:
        grammar, request = self._grammar, self._request
        name = grammar.source.name if grammar.languages else grammar.abstract.name
        heads = [gf.parse_tree(tree).head for tree in request.trees]
        subject = "_".join([*request.functions, *request.categories, *heads])
        subject = subject or ("all" if "untested" in self._json else "info")
        return f"{_safe(name)}_{_safe(subject.replace('*', 'all'))}.org"

    def _add(self, key: str, value: object, title: str, lines: Iterable[str]) -> None:
        self._json[key] = value
        self._lines += org.listing(title, lines)

    def _list_names(self) -> None:
        abstract, request = self._grammar.abstract, self._request
        if request.show_cats:
            lines = []
            fids = {}
            for name in abstract.categories:
                lines.append(name)
                if request.debug and (category := self._grammar.source.categories.get(name)):
                    first, last = fids[name] = category.fids.start, category.fids.stop - 1
                    span = f"category {first}" if first == last else f"categories {first}-{last}"
                    lines.append(f"    Compiles to concrete {span}")
            self._add("categories", abstract.categories, "Categories in the grammar", lines)
            self._json |= {"concrete_categories": fids} if request.debug else {}
        if request.show_funs:
            names = list(abstract.functions)
            lines, versions = [], {}
            for name in names:
                lines.append(name)
                if request.debug:
                    concrete = self._grammar.source
                    versions[name] = list(map(concrete.signature, concrete.versions.get(name, ())))
                    lines += [f"    {version}" for version in versions[name]]
            self._add("functions", names, "Functions in the grammar", lines)
            self._json |= {"concrete_functions": versions} if request.debug else {}

    def _survey(self) -> None:
        grammar, request = self._grammar, self._request
        wanted = (request.funs_of_arity, request.show_contexts, request.count_trees)
        if not request.show_coercions and {*wanted, request.concr_string} == {None}:
            return
        from gramprove.gf.analysis import survey

        if (arity := request.funs_of_arity) is not None:
            names = survey.functions_of_arity(grammar.abstract, arity)
            self._add(
                "functions_of_arity", names, f"Functions in the grammar of arity {arity}", names
            )
        if request.show_coercions:
            pairs = survey.coercions(grammar.source)
            value = [{"category": member, "coercion": fid} for member, fid in pairs]
            lines = [f"{member}--->_{fid}" for member, fid in pairs]
            self._add("coercions", value, "Coercions in the grammar", lines)
        if request.show_contexts:
            found = survey.contexts(grammar, *request.show_contexts, request.start)
            self._json["contexts"] = found
            for name, contexts in found.items():
                self._lines += org.listing(f"Contexts of {name}", contexts)
        if (words := request.concr_string) is not None:
            names = survey.functions_with_string(grammar.source, words)
            title = f"Functions that bring in '{words}'"
            self._add("functions_with_string", names, title, [f"==> {', '.join(names)}"])
        if (size := request.count_trees) is not None:
            count = survey.count_trees(grammar, size, request.start)
            self._json["tree_count"] = count._asdict()
            self._lines += [
                f"There are {count.up_to} trees up to size {size}, "
                f"and {count.exactly} of exactly size {size}."
            ]
            if count.examples:
                self._lines += ["For example:", *(f"* {tree}" for tree in count.examples)]

    def _analyse(self) -> None:
        request = self._request
        asked = {
            "empty-field": request.empty_fields,
            "equal-fields": request.equal_fields,
            "unused-field": request.unused_fields,
            "erased-argument": request.erased_trees,
        }
        if not any(asked.values()):
            return
        from gramprove.report.json_format import as_json

        source = self._grammar.source.name
        findings = gf.check(self._grammar, start=request.start, languages=[source])
        self._json["findings"] = [as_json(f) for f in findings if asked.get(f.code.name)]
        for code in filter(asked.get, asked):
            self._lines += org.finding_lines(code, [f for f in findings if f.code.name == code])

    def _treebank(self) -> list[gf.Tree]:
        path, encoding = self._request.treebank, self._request.encoding
        if not path:
            return []
        from gramprove.gf.treebank import trees_and_sentences

        trees, sentences = trees_and_sentences(self._grammar, path, encoding)
        if sentences:
            self._messages.append(
                f"warning: the sentences in {path} are not compared; `gramprove gf unit` does that"
            )
        return trees

    def _test(self) -> None:
        request = self._request
        suite = gf.generate_tests(
            self._grammar,
            functions=request.functions,
            categories=request.categories,
            trees=request.trees,
            treebank=self._treebank(),
            start=request.start,
            minimal=request.minimal,
            sparse=request.sparse,
            debug=request.debug,
            only_lexicon=request.only_lexicon,
            prefer=request.prefer,
            exclude=request.exclude,
            limit=request.limit,
        )
        self._json["untested"] = [{"function": f, "reason": r} for f, r in suite.untested.items()]
        if request.format == "json":
            self._json["tests"] = list(map(sentence_json, suite.tests))
        if request.format == "text" or request.write_to_file:
            self._lines += org.suite_lines(suite)
        if request.coverage or request.limit:
            coverage = gf.measure_coverage(self._grammar, suite.tests, start=request.start)
            self._json["coverage"] = coverage_json(coverage)
            self._lines += org.coverage_lines(coverage) if request.coverage else ()
        for reason in dict.fromkeys(suite.untested.values()):
            names = [function for function, own in suite.untested.items() if own == reason]
            more = len(names) - _NAMES_IN_A_WARNING
            listed = " ".join(names[:_NAMES_IN_A_WARNING]) + (f" and {more} more" * (more > 0))
            self._messages.append(f"warning: no tests ({reason}): {listed}")
        distinct = len({test.tree for test in suite.tests})
        self._messages.append(f"{len(suite.tests)} tests, {distinct} different trees")
        if request.limit:
            self._messages.append(org.coverage_summary(coverage))

    def _compare(self, path: str) -> None:
        from gramprove.gf.changes.formats import difference_json, function_json

        new, request = self._grammar, self._request
        old = gf.load_grammar(path, languages=request.languages[:1], encoding=request.encoding)
        comparison = gf.compare(
            old,
            new,
            functions=request.functions,
            categories=request.categories,
            trees=request.trees,
            treebank=self._treebank(),
            start=request.start,
            only_changed_categories=request.only_changed_cats,
            minimal=request.minimal,
            only_lexicon=request.only_lexicon,
            prefer=request.prefer,
            exclude=request.exclude,
        )
        self._json |= {
            "changed_functions": list(map(function_json, comparison.functions)),
            "differences": list(map(difference_json, comparison.differences)),
            "changed_categories": list(map(vars, comparison.categories)),
            "added_functions": comparison.added,
            "removed_functions": comparison.removed,
        }
        name = new.source.name
        self._lines += org.difference_lines(comparison, name)
        if request.format == "text" or request.write_to_file:
            self._files |= {
                f"{_safe(name)}-ccat-diff.org": org.category_change_lines(comparison.categories),
                f"{_safe(name)}-lin-diff.org": self._lines,
                f"{_safe(name)}-old-funs.org": org.version_lines(old.source),
                f"{_safe(name)}-new-funs.org": org.version_lines(new.source),
            }
        self._messages.append(
            f"{len(comparison.differences)} of {comparison.compared} trees differ"
        )


def _safe(name: str) -> str:
    """Part of a file name that cannot lead out of the current folder."""
    return re.sub(r"[^\w-]+", "_", name)[:60]
