"""`gramprove gf unit`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator

import click

from gramprove import gf
from gramprove.cli._messages import warn
from gramprove.cli._options import encoding_option
from gramprove.cli.gf import _shared
from gramprove.errors import InputError
from gramprove.gf.org import NO_FORM


@click.command("unit")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@_shared.grammar_option
@_shared.language_option("Compare only these languages; by default all that the tests name.")
@_shared.start_option
@_shared.format_option
@encoding_option
def command(
    files: tuple[str, ...],
    grammar: str,
    languages: list[str],
    start: str | None,
    format: str,
    encoding: str | None,
) -> None:
    """Fail unless the grammar gives the sentences in .gftest files or treebanks."""
    from gramprove.gf.unit.reading import read_unit_tests
    from gramprove.gf.unit.running import run

    loaded = gf.load_grammar(grammar, languages=languages, encoding=encoding)
    tests = [test for file in files for test in read_unit_tests(loaded, file, encoding)]
    named = {line.language for test in tests for line in test.sentences}
    if not loaded.languages and "" not in named:
        needed = [name for name in loaded.available_languages if name in named]
        loaded = gf.load_grammar(grammar, languages=needed, encoding=encoding)
    if start:
        loaded.start_category(start)
    results = run(loaded, tests, start)
    unloaded = Counter(name for result in results for name in result.other_languages)
    if named.isdisjoint(["", *loaded.languages]):
        advice = f"the grammar has: {' '.join(loaded.available_languages)}"
        advice = "-l leaves them out" if named & {*loaded.available_languages} else advice
        message = f"no test can be run: the sentences are in {' '.join(unloaded)}"
        raise InputError(message, files[0], tests[0].line, help=advice)
    for name, count in unloaded.items():
        if name not in loaded.available_languages:
            warn(f"the grammar has no {name}; its lines in {_tests(count)} are not compared")
    if format == "json":
        _shared.print_json(_as_json(results))
    else:
        sys.stdout.write(_shared.as_text(_as_lines(results)))
    if any(result.failures for result in results):
        raise click.exceptions.Exit(1)


def _tests(count: int) -> str:
    return f"{count:,} test{'s' * (count != 1)}"


def _as_lines(results: list[gf.UnitResult]) -> Iterator[str]:
    for result in results:
        if result.skipped:
            yield from (f"{result.file}:{result.line}: skipped: {result.skipped}", "")
        for line, message, language, expected, actual in result.failures:
            yield f"{result.file}:{line}: {f'{language}: ' if language else ''}{message}"
            if result.tree:
                yield f"  tree:     {result.tree}"
            if expected is not None:
                yield f"  expected: {expected}"
            if expected is not None and result.tree:
                yield from (f"  actual:   {sentence}" for sentence in actual or [NO_FORM])
            yield ""
    passed = sum(result.passed for result in results)
    failed = sum(bool(result.failures) for result in results)
    skipped = len(results) - passed - failed
    summary = f"{_tests(len(results))}: {passed:,} passed, {failed:,} failed"
    yield summary + f", {skipped:,} skipped" * bool(skipped)


def _as_json(results: list[gf.UnitResult]) -> dict[str, object]:
    tests, skipped = [], []
    for result in results:
        place = {"file": result.file, "line": result.line}
        if result.skipped:
            skipped.append(place | {"reason": result.skipped})
        else:
            failures = [failure._asdict() for failure in result.failures]
            tests.append(
                place | {"passed": result.passed, "tree": result.tree, "failures": failures}
            )
    return {"tests": tests, "skipped": skipped}
