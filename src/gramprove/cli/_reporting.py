"""The options and the exit status of every command that reports findings.

@click.command("check")
@click.argument("grammar")
@reporting("cg.check")
def command(grammar: str, reporter: Reporter) -> None:
    reporter.finish(check(grammar), extra={"rules": ...}, summary="3 rules: all live")
"""

from __future__ import annotations

import functools
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NoReturn

import click

from gramprove.cli._config import chosen_config, config_options, configured_values
from gramprove.cli._messages import warn
from gramprove.cli._outputs import check_output, is_named_in
from gramprove.errors import InputError
from gramprove.files import write_atomically
from gramprove.report.baseline import new_findings, write_baseline
from gramprove.report.findings import Code, Finding, Severity
from gramprove.report.github import render_github, render_github_failure
from gramprove.report.json_format import render_json
from gramprove.report.sarif import render_sarif, render_sarif_failure
from gramprove.report.selection import Selection, parse_codes, unsuppressed
from gramprove.report.sources import Sources
from gramprove.report.text import harmless, render_text, tally

EXIT_FINDINGS = 1

Renderer = Callable[[Sequence[Finding], Sources], str]
_Command = Callable[..., None]

_FAILURE_RENDERERS = {"github": render_github_failure, "sarif": render_sarif_failure}
_REPORTERS = "gramprove.reporters"
_REPORT_START = re.compile(rb'::(?:error|warning|notice) |\{\s*"\$schema":\s*"[^"]*sarif')


@dataclass(frozen=True)
class Sifted:
    """The findings to show, and how many were left out. Those of several grammars add up."""

    shown: list[Finding] = field(default_factory=list)
    suppressed: int = 0
    accepted: int = 0
    fails: bool = False

    def __add__(self, other: Sifted) -> Sifted:
        # Two grammars that include one file can each find the same in it.
        known = set(self.shown)
        return Sifted(
            self.shown + [finding for finding in other.shown if finding not in known],
            self.suppressed + other.suppressed,
            self.accepted + other.accepted,
            self.fails or other.fails,
        )


@dataclass
class Reporter:
    """How the user wants findings reported."""

    subject: str
    format: str
    output: str | None
    selection: Selection
    fail_on: Severity | None
    baseline: str | None
    new_baseline: str | None
    sources: Sources
    config: Path | None = None
    """The gramprove.toml that applies."""

    def wants(self, code: Code) -> bool:
        """Whether findings with this code are shown, so that a costly check can be skipped."""
        return self.selection.wants(code)

    def enable(self, *codes: Code) -> None:
        """Show codes that are off by default too, unless they are ignored."""
        also = self.selection.also | {code.name for code in codes}
        self.selection = replace(self.selection, also=also)

    def sift(self, findings: Iterable[Finding]) -> Sifted:
        """Applies the selection, the comments and the baseline, and writes a new baseline."""
        wanted = [finding for finding in findings if self.wants(finding.code)]
        open_ = unsuppressed(wanted, self.sources)
        if self.new_baseline:
            before = write_baseline(self.new_baseline, open_, self.sources, subject=self.subject)
            replaced = f", in place of {before}" if before else ""
            click.echo(f"wrote {harmless(self.new_baseline)}: {tally(open_)}{replaced}", err=True)
        shown = open_
        if baseline := self.new_baseline or self.baseline:
            shown = new_findings(baseline, open_, self.sources, subject=self.subject)
        fails = self.fail_on and any(f.severity.reaches(self.fail_on) for f in shown)
        return Sifted(shown, len(wanted) - len(open_), len(open_) - len(shown), bool(fails))

    def finish(
        self,
        findings: Iterable[Finding] | Sifted,
        *,
        extra: Mapping[str, object] | None = None,
        summary: str = "",
        renderers: Mapping[str, Renderer] | None = None,
        shorten: Callable[[Sequence[Finding]], Sequence[Finding]] | None = None,
    ) -> NoReturn:
        """Print the findings in the order given, and exit.

        `extra` holds further top-level JSON keys, `summary` ends the text format, and
        `renderers` has a function for each of the decorator's `formats`. `shorten` condenses
        what the text format prints, unless the user selected codes; all findings are still counted.
        """
        sifted = findings if isinstance(findings, Sifted) else self.sift(findings)
        shown, suppressed, accepted = sifted.shown, sifted.suppressed, sifted.accepted
        if renderers and self.format in renderers:
            report = renderers[self.format](shown, self.sources)
        elif self.format == "json":
            hidden = {"suppressed": suppressed, "in_baseline": accepted}
            report = render_json(shown, {**(extra or {}), **hidden})
        elif self.format == "sarif":
            report = render_sarif(shown, self.sources)
        elif self.format == "github":
            report = render_github(shown)
        else:
            printed = shorten(shown) if shorten and not self.selection.only else shown
            report = self._text(printed) + _ending(shown, summary, suppressed, accepted)
        if self.output:
            write_atomically(self.output, report.encode(errors="backslashreplace"))
        else:
            sys.stdout.write(report)
        raise click.exceptions.Exit(EXIT_FINDINGS if sifted.fails else 0)

    def _text(self, findings: Sequence[Finding]) -> str:
        return render_text(findings, self.sources, colour=not self.output and wants_colour())


def wants_colour() -> bool:
    is_terminal = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    return is_terminal and not os.environ.get("NO_COLOR")


def _ending(shown: Sequence[Finding], summary: str, suppressed: int, accepted: int) -> str:
    counts = [tally(shown)]
    counts += [f"{suppressed} suppressed by comments"] if suppressed else []
    counts += [f"{accepted} in the baseline"] if accepted else []
    lines = [*map(harmless, summary.splitlines()), "; ".join(counts)]
    lines += ["`gramprove explain CODE` says more about a finding"] if shown else []
    return "\n".join(lines) + "\n"


def reporting(
    table: str, *, subject: str = "grammar", formats: Sequence[str] = ()
) -> Callable[[_Command], _Command]:
    """Give a command the reporting options, and pass it a `Reporter` as `reporter`.

    `table` is the command's table in gramprove.toml, which can set any of its options; those with
    the type `click.Path` or the metavar FILE are relative to that file. `subject` names the
    parameter that holds the checked file. A parameter `encoding` is used to quote source lines.
    """

    def decorate(function: _Command) -> _Command:
        @functools.wraps(function)
        def command(**values: Any) -> None:
            reporter = reporter_for(str(values[subject]), table, values)
            function(reporter=reporter, **values)

        return reporting_options(formats)(command)

    return decorate


def reporting_options(formats: Sequence[str] = ()) -> Callable[[_Command], _Command]:
    """For a command that calls `reporter_for` itself, once for each file that it checks."""

    def decorate(function: _Command) -> _Command:
        @functools.wraps(function)
        def command(**values: Any) -> None:
            try:
                function(**values)
            except InputError as error:
                report_failure(error)
                raise

        decorated: _Command = command
        for option in reversed(_options(formats)):
            decorated = option(decorated)
        return decorated

    return decorate


def report_failure(error: InputError) -> None:
    """CI reads the report, and makes nothing of standard error."""
    # A failure to report must not hide the error itself.
    with suppress(OSError):
        _write_failure(error, click.get_current_context().params)


def _write_failure(error: InputError, given: Mapping[str, Any]) -> None:
    reporters: list[Reporter] = click.get_current_context().meta.get(_REPORTERS, [])
    # gramprove.toml can set the format, unless the fault lies in that file.
    render = _FAILURE_RENDERERS.get(reporters[0].format if reporters else given["format"])
    inputs = [problem.file for problem in error.problems if problem.file]
    if render is None or not inputs:
        return
    report, output = render(error.problems), given["output"]
    if output and output != "-":
        for name, value in given.items():
            if name not in ("output", "format"):
                named = value if isinstance(value, tuple | list) else [value]
                inputs += [each for each in named if isinstance(each, str)]
        inputs += [str(name) for each in reporters for name in (each.subject, each.config) if name]
        with suppress(InputError, OSError):
            # A refusal names its input in `error`, so it is repeated here.
            check_output("--output", output, inputs)
            if _is_replaceable(output, inputs):
                write_atomically(output, report.encode(errors="backslashreplace"))
                return
            warn(f"{output} is left as it is: it holds no earlier report, and may be an input")
    sys.stdout.write(report)


def _is_replaceable(output: str, inputs: Sequence[str]) -> bool:
    """A run that failed does not know all its inputs, such as the files a grammar includes."""
    if not os.path.isfile(output):
        return True
    with open(output, "rb") as file:
        start = file.read(200)
    is_for_reports = not start or os.path.realpath(output).endswith(".sarif")
    return bool(_REPORT_START.match(start)) or (is_for_reports and not is_named_in(output, inputs))


def reporter_for(subject: str, table: str, values: dict[str, Any]) -> Reporter:
    """Fills in `values` from gramprove.toml, and takes those of the reporting options out."""
    if path := chosen_config(subject, values.pop("config"), values.pop("no_config")):
        values |= configured_values(click.get_current_context(), path, table, subject)
    return _take_reporter(values, subject, path)


def _take_reporter(values: dict[str, Any], subject: str, config: Path | None) -> Reporter:
    fail_on, output = values.pop("fail_on"), values.pop("output")
    reporter = Reporter(
        subject=subject,
        format=values.pop("format"),
        output=None if output == "-" else output,
        selection=Selection(*map(values.pop, ("select", "extend_select", "ignore"))),
        fail_on=None if fail_on == "never" else Severity(fail_on),
        baseline=values.pop("baseline"),
        new_baseline=values.pop("write_baseline"),
        sources=Sources(encoding=values.get("encoding")),
        config=config,
    )
    click.get_current_context().meta.setdefault(_REPORTERS, []).append(reporter)
    inputs = (
        subject,
        str(config or ""),
        reporter.baseline,
        reporter.new_baseline,
        values.get("lexicon"),
    )
    check_output("--output", reporter.output, [*inputs, values.get("grammar")])
    check_output("--write-baseline", reporter.new_baseline)
    if reporter.baseline and not reporter.new_baseline:
        # A bad baseline is refused before the long work, not after it.
        new_findings(reporter.baseline, [], reporter.sources, subject=subject)
    suffix = Path(reporter.output or "").suffix[1:]
    if reporter.format == "text" and suffix in ("html", "json", "sarif"):
        warn(f"{reporter.output} gets plain text unless you add --format {suffix}")
    return reporter


def _options(formats: Sequence[str]) -> list[Callable[[_Command], _Command]]:
    def codes(flag: str, help: str) -> Callable[[_Command], _Command]:
        return click.option(
            flag,
            metavar="CODES",
            multiple=True,
            callback=lambda _context, _option, lists: parse_codes(lists),
            help=help,
        )

    def file(flag: str, help: str) -> Callable[[_Command], _Command]:
        return click.option(flag, metavar="FILE", help=help)

    return [
        click.option(
            "--format",
            type=click.Choice(["text", "json", "sarif", "github", *formats]),
            default="text",
            help="How to print the report; text by default.",
        ),
        file("--output", "Write the report to FILE."),
        codes("--select", "Report only these codes, separated by commas, or `all`."),
        codes("--extend-select", "Report these codes as well."),
        codes("--ignore", "Do not report these codes."),
        click.option(
            "--fail-on",
            type=click.Choice([*(severity.value for severity in Severity), "never"]),
            default=Severity.WARNING.value,
            help="The least severity that gives exit status 1; warning by default.",
        ),
        file("--baseline", "Report only findings that FILE does not hold."),
        file("--write-baseline", "Accept today's findings, and record them in FILE."),
        config_options,
    ]
