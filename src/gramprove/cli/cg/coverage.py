"""`gramprove cg coverage`."""

from __future__ import annotations

from collections import Counter

import click

from gramprove.cg.corpus.coverage import Coverage, RuleCoverage, measure_coverage
from gramprove.cg.corpus.gold import Granularity
from gramprove.cli._options import jobs_option
from gramprove.cli._progress import progress_bar
from gramprove.cli.cg import _gold
from gramprove.cli.cg._question import Question, asking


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
@jobs_option
@asking(tags_flag="--declared-tags")
@_gold.with_granularity
def command(
    grammar: str,
    corpus: str,
    gold: str | None,
    no_prove: bool,
    sort: str,
    jobs: int,
    question: Question,
    granularity: Granularity,
) -> None:
    """Count how often each rule fires on a corpus, and tell dead rules from rare ones."""
    parsed, encoding = question.read_grammar(grammar), question.settings.encoding
    pipeline = None if no_prove else question.settings.load()
    found = measure_coverage(parsed, corpus, gold=gold, granularity=granularity, encoding=encoding)
    if not no_prove:
        idle = sum(not entry.fired for entry in found.rules)
        with progress_bar("Checking rules that never fired", idle) as advance:
            found = found.with_verdicts(pipeline=pipeline, jobs=jobs, on_verdict=advance)
    if question.output_format == "text":
        _print(found, sort)
        return
    rules = list(map(_as_json, found.rules))
    _gold.print_json({"tokens": found.tokens, "gold_tokens": found.gold_tokens, "rules": rules})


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
    rows = [["line", "rule", "fired", *["errors", "rate"] * has_gold, ""]]
    for entry in entries:
        rule, rate = entry.rule, entry.error_rate
        file = "" if rule.span.file == coverage.grammar.file else f"{rule.span.file}:"
        name = ":".join(filter(None, (rule.type, rule.name)))
        errors = ["", ""] if rate is None else [f"{entry.errors:,}", f"{rate:.0%}"]
        cells = [f"{file}{rule.line}", name, f"{entry.fired:,}", *errors * has_gold]
        rows.append([*cells, _remark(entry)])
    _gold.print_table("><>" + ">>" * has_gold + "<", rows)
    counts = Counter(e.status if e.fired or e.verdict else "never fired" for e in coverage.rules)
    kinds = ("fired", "never fired", "rare", "dead", "unknown")
    listed = ", ".join(f"{counts[kind]:,} {kind}" for kind in kinds if counts[kind])
    judged = f" ({coverage.gold_tokens:,} with gold)" if has_gold else ""
    click.echo(f"\nRules on {coverage.tokens:,} tokens{judged}: {listed or 'none'}")
