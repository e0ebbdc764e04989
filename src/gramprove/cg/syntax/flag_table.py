"""vislcg3's flags, as `cg run` takes them and as a grammar's CMDARGS gives them."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click

_RANGE = re.compile(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*")
_Command = Callable[..., None]


@dataclass(frozen=True)
class Ranges:
    """Numbers such as `1,4-6,3`."""

    ranges: tuple[range, ...]

    def __contains__(self, number: object) -> bool:
        return any(number in part for part in self.ranges)


def _ranges(text: str) -> Ranges:
    matches = [_RANGE.fullmatch(part) for part in text.split(",") if text]
    ranges = tuple(range(int(m[1]), int(m[2] or m[1]) + 1) for m in matches if m)
    if len(ranges) < len(matches) or not all(ranges):
        raise ValueError(f"{text!r} is not like 3 or 1,4-6")
    return Ranges(ranges)


def _sections(text: str) -> Ranges:
    """A lone number stands for all the sections up to it."""
    return _ranges(f"1-{text}" if text.isdecimal() else text)


def _optional(*names: str, value: str, **settings: Any) -> Callable[[_Command], _Command]:
    return click.option(*names, is_flag=False, flag_value=value, default=None, **settings)


_SWITCHES = {
    "--trace-name-only": "Trace, leaving out the line of a rule that has a name.",
    "--trace-no-removed": "Trace, leaving out removed readings.",
    "--trace-encl": "Trace, marking each run over a window with enclosures.",
    "--unsafe -u": "Let REMOVE take a cohort's last reading.",
    "--vislcg-compat -2": "Read a leading NOT as NEGATE, as vislcg did.",
    "--ordered": "Keep apart readings whose tags differ only in order.",
    "--no-mappings": "Leave out MAP, ADD and REPLACE.",
    "--no-corrections": "Leave out SUBSTITUTE and APPEND.",
    "--no-before-sections": "Leave out BEFORE-SECTIONS.",
    "--no-sections": "Leave out every SECTION.",
    "--no-after-sections": "Leave out AFTER-SECTIONS.",
    "--deleted": "Read lines that begin with ; as removed readings.",
    "--dry-run": "Mark readings without changing them.",
    "--single-run": "The same as --max-runs 1.",
    "--unicode-tags": "Print → for -> in dependencies.",
    "--unique-tags": "Print each tag of a reading once.",
    "--always-span": "Let every scan cross window borders.",
    "--dep-absolute": "Number dependencies through the whole text.",
    "--dep-original": "Also print the input's dependency tags.",
    "--dep-allow-loops": "Allow circular dependencies.",
    "--dep-no-crossing": "Refuse dependencies that would cross.",
    "--no-magic-readings": "Keep rules off cohorts without readings.",
    "--no-pass-origin -o": "Stop scans at the cohort that the test began from.",
    "--split-mappings": "Print a line for each mapping tag.",
    "--show-end-tags -e": "Print <<<.",
    "--no-break -B": "Print no empty line after a window.",
    "--print-ids": "Print the ID of every cohort.",
    "--print-dep": "Print dependencies, even if there are none.",
}
_OPTIONS = (
    _optional(
        "--trace",
        "-t",
        value="",
        metavar="[LINES]",
        type=_ranges,
        help="Show which rules acted; stop a window once a rule on LINES has.",
    ),
    click.option(
        "--sections",
        "-s",
        type=_sections,
        metavar="LIST",
        help="Run sections 1 to N, or a list like 1,4-6.",
    ),
    click.option(
        "--rules",
        type=_ranges,
        metavar="LINES",
        help="Run only the rules on these lines, like 7,20-90.",
    ),
    click.option("--rule", metavar="NAME|LINE", help="Run only this rule."),
    click.option("--nrules", metavar="REGEX", help="Run only the rules whose name matches."),
    click.option("--nrules-v", metavar="REGEX", help="Leave out the rules whose name matches."),
    *(
        click.option(
            f"--{side}-{name.lower()}",
            f"{side}put_format",
            flag_value=name.lower(),
            help=f"{verb} the {name} format.",
        )
        for side, verb in (("in", "Read"), ("out", "Write"))
        for name in ("CG", "Apertium")
    ),
    click.option(
        "--max-runs", type=click.IntRange(0), default=0, metavar="N", help="Passes per section."
    ),
    click.option("--prefix", "-p", metavar="CHAR", help="The mapping prefix."),
    click.option(
        "--num-windows",
        type=click.IntRange(0),
        default=2,
        metavar="N",
        help="Windows in sight each way (2).",
    ),
    click.option(
        "--soft-limit",
        type=click.IntRange(1),
        default=300,
        metavar="N",
        help="Cohorts before SOFT-DELIMITERS count (300).",
    ),
    click.option(
        "--hard-limit",
        type=click.IntRange(1),
        default=500,
        metavar="N",
        help="Cohorts before a window is cut (500).",
    ),
    _optional(
        "--text-delimit",
        "-T",
        value="/(^|\n)</s/r",
        metavar="[REGEX]",
        help="End a window at text that matches; at </s by default.",
    ),
    _optional(
        "--dep-delimit",
        "-D",
        value="10",
        type=click.IntRange(0),
        metavar="[N]",
        help="End a window where dependency numbers restart or jump by over N (10).",
    ),
    *(click.option(*names.split(), is_flag=True, help=help) for names, help in _SWITCHES.items()),
    _optional("--verbose", "-v", "--debug", "-d", value="1", hidden=True, expose_value=False),
)


def with_flags(function: _Command) -> _Command:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def given_flags(context: click.Context) -> dict[str, Any]:
    """Those that were written out, under the names of `RunOptions` where it has them."""
    written = click.core.ParameterSource.COMMANDLINE
    names = {option.name for option in _cmdargs.params}
    given = {
        name: value
        for name, value in context.params.items()
        if name in names and context.get_parameter_source(name) is written
    }
    if given.pop("single_run", False):
        given["max_runs"] = 1
    if "trace" in given:
        given |= {"trace": True, "stop_after": given["trace"] if given["trace"].ranges else ()}
    if given.get("rule", "").isdecimal():
        given["rules"] = _ranges(given.pop("rule")[:9])
    if given.get("text_delimit", "/")[:1] not in "/":
        given["text_delimit"] = f"/{given['text_delimit']}/r"
    return given


def read_flags(text: str) -> tuple[dict[str, Any], str | None]:
    """The flags in a CMDARGS line, and what is wrong with the rest of it."""
    try:
        context = _cmdargs.make_context("CMDARGS", shlex.split(text))
    except ValueError as error:
        return {}, str(error)
    except click.UsageError as error:
        return {}, error.format_message()
    unknown = f"the flag {context.args[0]} is not known" if context.args else None
    # vislcg3 has chosen its rules by name before it reads CMDARGS.
    return {k: v for k, v in given_flags(context).items() if "nrules" not in k}, unknown


@click.command(
    add_help_option=False,
    context_settings={"ignore_unknown_options": True, "allow_extra_args": True},
)
@with_flags
# A grammar cannot name files.
@click.option(
    "files",
    "--grammar",
    "-g",
    "--stdin",
    "-I",
    "--stdout",
    "-O",
    "--stderr",
    "-E",
    expose_value=False,
)
@click.option("--quiet", is_flag=True, expose_value=False)
def _cmdargs(**_: object) -> None: ...
