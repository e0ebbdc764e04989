"""`gramprove cg coverage`."""

from __future__ import annotations

from collections import Counter

import click

from gramprove.cg.corpus.coverage import Coverage, RuleCoverage, measure_coverage
from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.syntax.model import Grammar
from gramprove.cli._options import jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg import _gold
from gramprove.cli.cg._question import Question, asking

_RULES_TIMES_WORDS = 2_000_000
"""Takes about ten seconds."""


@click.command("coverage")
@click.argument("grammar")
@click.argument("corpus", default="-")
@click.option("--gold", metavar="FILE", help="The same text, disambiguated: count errors too.")
@click.option("--no-prove", is_flag=True, help="Do not ask why a rule never fired.")
@click.option(
    "--sort",
    type=click.Choice(["line", "fired", "errors"]),
    default="line",
    help="The order of the rules in the text format.",
)
@click.option(
    "--test-words",
    type=click.IntRange(min=0),
    metavar="N",
    help="Count what each test stops on the first N words; by default, as many as are quick.",
)
@jobs_option
@asking(tags_flag="--declared-tags")
@_gold.with_granularity
def command(
    grammar: str,
    corpus: str,
    gold: str | None,
    no_prove: bool,
    sort: str,
    test_words: int | None,
    jobs: int,
    question: Question,
    granularity: Granularity,
) -> None:
    """Count how often each rule fires on a corpus, and tell dead rules from rare ones."""
    parsed, encoding = question.read_grammar(grammar), question.settings.encoding
    pipeline = None if no_prove else question.settings.load()
    if test_words is None:
        test_words = _RULES_TIMES_WORDS // (len(parsed.rules) or 1)
    found = measure_coverage(
        parsed, corpus, gold=gold, granularity=granularity, encoding=encoding, test_words=test_words
    )
    if not no_prove:
        idle = sum(not entry.fired for entry in found.rules)
        with progress_bar("Checking rules that never fired", idle) as advance:
            found = found.with_verdicts(pipeline=pipeline, jobs=jobs, on_verdict=advance)
    if question.output_format == "text":
        _print(found, sort)
        return
    rules = [_as_json(entry) | {"tests": _tests(parsed, entry)} for entry in found.rules]
    sizes = {name: getattr(found, name) for name in ("tokens", "gold_tokens", "test_tokens")}
    _gold.print_json(sizes | {"rules": rules})


def _tests(grammar: Grammar, entry: RuleCoverage) -> list[dict[str, object]]:
    return [
        {"test": f"({' '.join(grammar.text_of(test.span).split())})", "stopped_alone": count}
        for test, count in zip(entry.rule.tests, entry.stopped_by, strict=False)
    ]


def _as_json(entry: RuleCoverage) -> dict[str, object]:
    rule, verdict = entry.rule, entry.verdict
    return {
        "file": rule.span.file,
        "line": rule.line,
        "type": str(rule.type),
        "name": rule.name,
        "status": entry.status,
        "fired": entry.fired,
        "judged": entry.judged,
        "errors": entry.errors,
        "mistakes": entry.mistakes,
        "witness": verdict.witness.stream() if verdict and verdict.witness else None,
        "scope": verdict and verdict.scope,
        "reason": _reason(entry),
    }


def _reason(entry: RuleCoverage) -> str | None:
    verdict = entry.verdict
    if verdict is None:
        return None
    return verdict.obstacle.reason if verdict.obstacle else verdict.doubt


def _remark(entry: RuleCoverage) -> str:
    if entry.verdict is None:
        return f"wrong in: {entry.mistakes[0]}" if entry.mistakes else ""
    if witness := entry.verdict.witness:
        return f"rare; fires on: {witness.summary()}"
    return f"{entry.status}: {_reason(entry)}"


def _print(coverage: Coverage, sort: str) -> None:
    has_gold = coverage.gold_tokens is not None
    entries = list(coverage.rules)
    if sort != "line":
        entries.sort(key=lambda entry: -(entry.fired if sort == "fired" else entry.errors or 0))
    rows = [["line", "rule", "fired", *["errors", "rate"] * has_gold, "stopped by each test", ""]]
    for entry in entries:
        rule, rate = entry.rule, entry.error_rate
        file = "" if rule.span.file == coverage.grammar.file else f"{rule.span.file}:"
        name = ":".join(filter(None, (rule.type, rule.name)))
        errors = ["", ""] if rate is None else [f"{entry.errors:,}", f"{rate:.0%}"]
        cells = [f"{file}{rule.line}", name, f"{entry.fired:,}", *errors * has_gold]
        rows.append([*cells, " ".join(map(str, entry.stopped_by)), _remark(entry)])
    _gold.print_table("><>" + ">>" * has_gold + "<<", rows)
    counts = Counter(e.status if e.fired or e.verdict else "never fired" for e in coverage.rules)
    kinds = ("fired", "never fired", "rare", "dead", "unknown")
    listed = ", ".join(f"{counts[kind]:,} {kind}" for kind in kinds if counts[kind])
    judged = f" ({coverage.gold_tokens:,} with gold)" if has_gold else ""
    click.echo(f"\nRules on {coverage.tokens:,} tokens{judged}: {listed or 'none'}")
    if 0 < coverage.test_tokens < coverage.tokens:
        click.echo(f"Tests were counted on the first {coverage.test_tokens:,}; see --test-words.")
