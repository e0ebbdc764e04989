"""`gramprove cg check`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import click

from gramprove.cli._messages import warn
from gramprove.cli._options import jobs_option
from gramprove.cli._outputs import check_output
from gramprove.cli._progress import progress_bar
from gramprove.cli._reporting import Sifted, reporting_options
from gramprove.cli.cg._inputs import pipeline_options, remembering
from gramprove.cli.cg._project import Member, members, parsed
from gramprove.cli.cg._watch import keep_checking
from gramprove.errors import InputError
from gramprove.report.codes import all_codes, cg_lint, cg_rules
from gramprove.report.findings import Code, Finding
from gramprove.report.selection import Selection
from gramprove.report.text import harmless

if TYPE_CHECKING:
    from gramprove.cg.check import CheckReport
    from gramprove.cg.pipeline import Pipeline
    from gramprove.cg.pipeline.settings import Loaded
    from gramprove.cg.stream.texts import Text
    from gramprove.cg.syntax.model import Grammar

_WHY_UNKNOWN = " (`--select undecided-rule` says why)"
_NEED_LEXICON = (cg_lint.UNKNOWN_TAG, cg_lint.UNKNOWN_LEMMA, cg_lint.UNKNOWN_FORM, cg_lint.NOT_SEEN)
_NEED_PARANOID = (cg_lint.LEMMA_FOR_FORM, cg_lint.OTHER_READING)
_FOR_THE_PARANOID = (*_NEED_PARANOID, cg_lint.REDUNDANT_TEST, cg_lint.NOT_SEEN)


@click.command("check")
@click.argument("grammars", type=click.Path(), nargs=-1, metavar="[GRAMMAR]...")
@pipeline_options
@click.option(
    "--rule", metavar="LINE|NAME", multiple=True, help="Check this rule, and show its witness."
)
@click.option("--paranoid", is_flag=True, help="Also report what is often, but not always, a slip.")
@click.option("--confirm", is_flag=True, help="Hold the verdicts against your own vislcg3.")
@click.option("--fix", is_flag=True, help="Make the edits that are proved to be harmless.")
@click.option("--diff", is_flag=True, help="With --fix: only show them.")
@click.option("--watch", is_flag=True, help="Check again whenever the grammar is saved.")
@click.option("--corpus", metavar="FILE", help="Analysed text, to take witnesses from.")
@jobs_option
@reporting_options(formats=["html"])
def command(grammars: tuple[str, ...], **values: Any) -> None:
    """Find a sentence that makes each rule fire, or prove that there is none.

    GRAMMAR is the text of a Constraint Grammar, such as spa.rlx. Without one, all the grammars in
    gramprove.toml are checked. The exit status is 0 if they are clean, 1 if there are findings (see
    --fail-on), and 2 if they could not be checked.
    """
    project = members(grammars, values)
    first = project[0]
    if len(project) > 1 and (values["rule"] or first.reporter.format == "html"):
        raise click.UsageError("--rule and --format html go with one grammar; name it")
    if not any(each.settings.lexicon for each in project):
        with_tags = any(each.settings.tags for each in project)
        _warn_if_selected(first.reporter.selection, _NEED_LEXICON[with_tags:], "--lexicon")
    if not any(each.values["paranoid"] for each in project):
        _warn_if_selected(first.reporter.selection, _NEED_PARANOID, "--paranoid")
    if values["diff"] and not values["fix"]:
        raise click.UsageError("--diff goes with --fix")
    if values["fix"] and (first.values["watch"] or values["rule"]):
        raise click.UsageError("--fix goes with neither --watch nor --rule")
    if values["fix"]:
        _fix_all(project, only_show=values["diff"])
    if first.values["watch"]:
        keep_checking([each.file for each in project], partial(_check_all, project))
    _check_all(project, set())


def _fix_all(project: Sequence[Member], *, only_show: bool) -> None:
    from gramprove.cg.fixes import harmless_edits
    from gramprove.cg.questions.edits import diff
    from gramprove.files import read_bytes, with_edits, write_atomically
    from gramprove.report.selection import unsuppressed

    loaded: Loaded = {}
    originals = {member.file: read_bytes(member.file) for member in project}
    for member, grammar in parsed(project, set(), loaded):
        report = _check(member, grammar, member.settings.load(loaded), None)
        edits = harmless_edits(grammar, unsuppressed(report.findings, member.reporter.sources))
        if only_show:
            click.echo(diff(grammar, edits), nl=False)
        elif edits:
            if read_bytes(member.file) != originals[member.file]:
                raise InputError(
                    "the file has changed meanwhile, and is left as it is", member.file
                )
            changes, encoding = [edit[1:] for edit in edits], member.settings.encoding
            write_atomically(
                member.file, with_edits(originals[member.file], changes, member.file, encoding)
            )
        done = "would be made" if only_show else "made"
        click.echo(
            f"{harmless(member.file)}: {len(edits)} harmless edit{'s' * (len(edits) != 1)} {done}",
            err=True,
        )
    if only_show:
        raise click.exceptions.Exit(0)


def _check_all(project: Sequence[Member], read: set[str]) -> NoReturn:
    from gramprove.cg.pipeline.feed import Feed
    from gramprove.cg.ranking import count_by_code, folded_notes, for_reading

    sifted, rules, lines, has_doubts = Sifted(), [], [], False
    remarks: dict[str, None] = {}
    confirmed: list[str] = []
    loaded: Loaded = {}
    for member, grammar in parsed(project, read, loaded):
        pipeline = member.settings.load(loaded)
        reporter, file = member.reporter, member.values["corpus"]
        check_output("--output", reporter.output, [file])
        corpus = Feed(grammar, member.settings, loaded=loaded).of_file(file) if file else None
        report = _check(member, grammar, pipeline, corpus)
        sifted += reporter.sift(report.findings)
        rules += report.rules_as_json()
        remarks |= dict.fromkeys(_on_odd_entries(pipeline))
        described = "".join(map(report.describe, report.verdicts)) if member.values["rule"] else ""
        lines.append(described + f"{member.file}: " * (len(project) > 1) + report.summary())
        confirmed += (
            [f"{member.file}: " * (len(project) > 1) + report.confirmation.summary()]
            if report.confirmation
            else []
        )
        is_told = described or reporter.wants(cg_rules.UNDECIDED_RULE)
        has_doubts |= not is_told and any(each.status == "unknown" for each in report.verdicts)
    first = project[0]

    def is_asked(code: Code) -> bool:
        selection = first.reporter.selection
        by_option = first.values["rule"] or (first.values["paranoid"] and code in _FOR_THE_PARANOID)
        return bool(
            by_option
            or selection.only
            or code.name in selection.also
            or first.reporter.fail_on == "note"
        )

    notes, counts = folded_notes(sifted.shown, is_asked), count_by_code(sifted.shown)
    first.reporter.finish(
        sifted,
        extra={"rules": rules},
        summary="\n".join(
            [
                *notes,
                *[""] * bool(notes),
                *remarks,
                "\n".join(lines) + _WHY_UNKNOWN * has_doubts,
                *confirmed,
                *counts,
            ]
        ),
        renderers={"html": lambda findings, _: _page(member, report, findings, corpus)},
        shorten=partial(for_reading, is_asked=is_asked),
    )


def _page(
    member: Member, report: CheckReport, findings: Sequence[Finding], corpus: Text | None
) -> str:
    from gramprove.cg.corpus.coverage import measure_coverage
    from gramprove.cg.page.render import check_page

    coverage = measure_coverage(report.grammar, corpus) if corpus else None
    return check_page(report, findings, lexicon=member.settings.lexicon, coverage=coverage)


def _check(
    member: Member, grammar: Grammar, pipeline: Pipeline, corpus: Text | None
) -> CheckReport:
    from gramprove.cg.check import check_grammar
    from gramprove.cg.select import find_rules

    rules = find_rules(grammar, member.values["rule"]) or None
    title = f"Checking {os.path.basename(member.file)}"
    with (
        remembering(member.file, member.settings) as memory,
        progress_bar(title, len(rules or grammar.rules)) as advance,
    ):
        return check_grammar(
            grammar,
            pipeline=pipeline,
            paranoid=member.values["paranoid"],
            rules=rules,
            wanted=member.reporter.wants,
            jobs=member.values["jobs"],
            memory=memory,
            on_verdict=advance,
            corpus=corpus,
            confirm=member.values["confirm"],
            shrink=bool(rules)
            or member.values["confirm"]
            or member.reporter.format in ("json", "html"),
        )


def _on_odd_entries(pipeline: Pipeline) -> list[str]:
    return [
        f"the analyser has odd entries, such as `{analysis}` for `{form}`; "
        "proofs allow for each way to cut them into tags"
        for form, analysis in (pipeline.lexicon.odd_entries[:1] if pipeline.lexicon else ())
    ]


def _warn_if_selected(selection: Selection, codes: Sequence[Code], option: str) -> None:
    """Otherwise "no findings" would pass for a clean bill."""
    named = selection.only | selection.also
    if named != all_codes().keys():
        for code in codes:
            if code.name in named:
                warn(f"{code.name} is only looked for with {option}")
