"""The settings of a run."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass

from gramprove.errors import InputError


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

    @property
    def traces(self) -> bool:
        return self.trace or self.trace_name_only or self.trace_no_removed or self.trace_encl
