"""`gramprove lfg check`."""

from __future__ import annotations

import click

from gramprove.cli._messages import warn
from gramprove.cli._options import encoding_option
from gramprove.cli._outputs import check_output
from gramprove.cli._reporting import Reporter, reporting
from gramprove.cli.lfg._shared import budget_option, morphology_option, needs_morphology, tell
from gramprove.lfg import check, read_suite
from gramprove.lfg.grammar import LenientGrammar
from gramprove.lfg.output.layout import plural
from gramprove.report.sources import Sources


@click.command("check")
@click.argument("grammar")
@click.argument("testfiles", nargs=-1)
@morphology_option
@budget_option
@encoding_option
@reporting("lfg.check")
def command(
    grammar: str,
    testfiles: tuple[str, ...],
    morphology: str | None,
    budget: int,
    encoding: str | None,
    reporter: Reporter,
) -> None:
    """Find undefined and idle templates, categories, rules, marks and features.

    With TESTFILES, also find the disjuncts that no sentence uses.
    """
    loaded = LenientGrammar(grammar, encoding=encoding, morphology=morphology)
    compiled = loaded.compiled
    check_output("--output", reporter.output, [*compiled.files, *testfiles])
    check_output("--write-baseline", reporter.new_baseline, [*compiled.files, *testfiles])
    tell(loaded.notes)
    suites = [read_suite(path, encoding=encoding, grammar=loaded) for path in testfiles]
    problems = [problem for suite in suites for problem in suite.warnings]
    problems += [needs_morphology(loaded)] if suites and loaded.missing_analysers else []
    for problem in problems:
        warn(str(problem))
    items = [item for suite in suites for item in suite.items]
    # Columns count in the text as it was read, whatever the file's encoding.
    reporter.sources = Sources(encoding=encoding, texts=compiled.sources.texts)
    counts = [
        plural(len({rule.name for rule in compiled.rule_of.values()}), "rule"),
        plural(len(compiled.templates), "template"),
        plural(len(compiled.lexicon.entries), "word"),
        *([plural(len(items), "test sentence")] if items else []),
    ]
    reporter.finish(check(loaded, items, budget=budget), summary=f"checked {', '.join(counts)}")
