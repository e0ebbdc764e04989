"""What is known about one state of a grammar's files."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gramprove.cg.examples import Trial
from gramprove.cg.page.scenes import Stage
from gramprove.cg.prove import Verdict
from gramprove.cg.syntax.model import Grammar
from gramprove.editor.rule_edit import RuleEdit
from gramprove.editor.settings import Settings
from gramprove.errors import Problem
from gramprove.report.findings import Finding


class OutdatedError(Exception):
    """Ends the work on a revision that another has replaced."""


@dataclass(eq=False)
class Revision:
    """Threads only ever add to it. Each event is also set once its step will never be reached."""

    texts: Mapping[str, str]
    settings: Settings = field(default_factory=Settings)
    sources: dict[str, str] = field(default_factory=dict)
    """Those that the findings point into, which may be known before the grammar is."""
    edit: RuleEdit | None = None
    """Set if its first findings come from the edited rules alone."""
    grammar: Grammar | None = None
    problems: tuple[Problem, ...] = ()
    """Syntax errors, and files that cannot be used."""
    is_broken: bool = False
    lints: list[Finding] = field(default_factory=list)
    linted_with: str | None = None
    """The pipeline's digest. The first lints do not wait for its files to load."""
    findings: list[Finding] = field(default_factory=list)
    """Those to show."""
    verdicts: dict[int, Verdict] = field(default_factory=dict)
    trials: tuple[Trial, ...] = ()
    failed_examples: list[Finding] = field(default_factory=list)
    """Those to show."""
    is_finished: bool = False
    readable: threading.Event = field(default_factory=threading.Event)
    edit_decided: threading.Event = field(default_factory=threading.Event)
    linted: threading.Event = field(default_factory=threading.Event)
    tried: threading.Event = field(default_factory=threading.Event)
    outdated: threading.Event = field(default_factory=threading.Event)

    @cached_property
    def stage(self) -> Stage:
        assert self.grammar
        return Stage(self.grammar)

    def release_waiters(self) -> None:
        for step in (self.readable, self.edit_decided, self.linted, self.tried):
            step.set()

    def stop_if_outdated(self) -> None:
        if self.outdated.is_set():
            raise OutdatedError
