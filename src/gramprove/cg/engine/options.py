"""The settings of a run."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, fields, replace

from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.errors import InputError

PRINTING_FLAGS = frozenset(
    {
        *("trace", "trace_name_only", "trace_no_removed", "trace_encl", "unicode_tags"),
        *("unique_tags", "split_mappings", "show_end_tags", "no_break", "dep_absolute"),
        *("dep_original", "plain", "print_ids", "print_dep", "input_format", "output_format"),
    }
)


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """vislcg3's flags, under their own names with `_` for `-`."""

    trace: bool = False
    trace_name_only: bool = False
    trace_no_removed: bool = False
    trace_encl: bool = False
    stop_after: Container[int] = ()
    """The argument of `--trace`: lines of rules, the first change by which ends the window."""
    sections: tuple[int, ...] | None = None
    """The sections to run, in the order in which they join in."""
    rules: Container[int] | None = None
    """The lines of the rules to run."""
    rule: str | None = None
    """The name of the only rule to run."""
    nrules: str | None = None
    """A regex for the names of the rules to run."""
    nrules_v: str | None = None
    """A regex for the names of the rules to leave out."""
    input_format: str = "cg"
    """Or `apertium`, for `--in-apertium`."""
    output_format: str = "cg"
    print_ids: bool = False
    print_dep: bool = False
    ordered: bool = False
    unsafe: bool = False
    no_mappings: bool = False
    no_corrections: bool = False
    no_before_sections: bool = False
    no_sections: bool = False
    no_after_sections: bool = False
    deleted: bool = False
    dry_run: bool = False
    max_runs: int = 0
    unicode_tags: bool = False
    unique_tags: bool = False
    num_windows: int = 2
    always_span: bool = False
    soft_limit: int = 300
    hard_limit: int = 500
    text_delimit: str | None = None
    """A tag such as `/(^|\\n)</s/r`."""
    dep_delimit: int | None = None
    dep_absolute: bool = False
    dep_original: bool = False
    dep_allow_loops: bool = False
    dep_no_crossing: bool = False
    no_magic_readings: bool = False
    no_pass_origin: bool = False
    split_mappings: bool = False
    show_end_tags: bool = False
    no_break: bool = False
    plain: bool = False
    """Not vislcg3's: try every rule at every cohort, as the reference interpreter does."""

    def __post_init__(self) -> None:
        if min(self.soft_limit, self.hard_limit) < 1 or min(self.num_windows, self.max_runs) < 0:
            raise InputError("window limits must be positive, and counts cannot be negative")

    def under(self, grammar: Grammar) -> RunOptions:
        """With the grammar's CMDARGS where these leave a flag alone, and its CMDARGS-OVERRIDE."""
        flags = grammar.flags
        if not (flags.defaults or flags.overrides):
            return self
        known = {field.name: field.default for field in fields(self)}
        own = {name: value for name, value in vars(self).items() if value != known[name]}
        given = {**flags.defaults, **own, **flags.overrides}
        if not isinstance(sections := given.get("sections") or (), tuple):
            given["sections"] = section_numbers(sections.ranges, grammar)
        return RunOptions(**{name: value for name, value in given.items() if name in known})

    def is_unsafe(self, rule: Rule) -> bool:
        """Whether it may remove a cohort's last reading."""
        return "UNSAFE" in rule.flags or (self.unsafe and "SAFE" not in rule.flags)

    @property
    def traces(self) -> bool:
        return self.trace or self.trace_name_only or self.trace_no_removed or self.trace_encl


def section_numbers(ranges: Iterable[range], grammar: Grammar) -> tuple[int, ...]:
    # Beyond the last section, one more pass is all that numbers can add.
    return tuple(number for part in ranges for number in part[: grammar.section_count + 1000])


_DEFAULTS = RunOptions()


def options_of(grammar: Grammar) -> RunOptions:
    """Those that the grammar is run with, if no more are given."""
    return _DEFAULTS.under(grammar)


def printing_plainly(grammar: Grammar) -> Grammar:
    """Without a trace or the like that CMDARGS asks for, where the output is to be read again."""
    flags = grammar.flags
    if not (flags.defaults or flags.overrides):
        return grammar
    defaults, overrides = (
        {name: value for name, value in each.items() if name not in PRINTING_FLAGS}
        for each in (flags.defaults, flags.overrides)
    )
    return replace(grammar, flags=replace(flags, defaults=defaults, overrides=overrides))
