"""What sets and tests can see besides the cohort that they are tried on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, RuleType, TagSet
from gramprove.cg.syntax.releases import CG3_13, Release
from gramprove.cg.syntax.tags import Tag


class Binding(NamedTuple):
    """What `$$` or `&&` has settled on."""

    source: TagSet
    tags: tuple[Tag, ...] = ()
    operands: tuple[TagSet, ...] = ()


Bindings = Mapping[TagSet, Binding]
_UNBOUND: Bindings = {}


class Enclosure(NamedTuple):
    """The brackets most recently put back, and their positions."""

    left_tag: str | None
    right_tag: str | None
    left: int
    right: int


class Block(NamedTuple):
    """What a WITH hands to its rules."""

    cohort: Cohort
    """The one that it acts on."""
    contexts: tuple[Cohort | None, ...]
    """Where each of its tests ended."""
    mark: Cohort | None
    outermost: Cohort
    """Where the outermost WITH was tried."""


class Aim(NamedTuple):
    """A reading for a rule to act on."""

    cohort: Cohort
    whole: Reading
    level: int | None


class Scope:
    """Bindings and captures are replaced, never changed, so undoing them is an assignment."""

    def __init__(self, release: Release = CG3_13) -> None:
        self._release = release
        self.variables: dict[str, str] = {}
        self.enclosure: Enclosure | None = None
        self.block: Block | None = None
        """The WITH that the rule stands in."""
        self.with_target: Cohort | None = None
        """Where `jT` leads."""

        self.overlooks: Callable[[TagSet, Cohort], bool] | None = None
        """Stands in for a cohort's `failed_sets` in tests of subreadings."""
        self.excludes: Callable[[TagSet, int | None, Cohort], bool] | None = None
        """A quick way to learn that no reading matches a set at a level, where there is one."""

        self.capturing = False
        """Whether the rule has a varstring, and so a use for regex groups."""
        self.level: int | None = 0
        self.keeps_failed_bindings = False
        self.subject: Cohort | None = None
        """Where the rule is being tried."""
        self.attach: Cohort | None = None
        self.aim: Aim | None = None
        """What `A` has matched in `attach`, in a release that aims at the match."""
        self.merge_with: Cohort | None = None
        self.subject_hits: dict[Reading, bool] = {}
        self.attach_hits: dict[Reading, bool] = {}
        """The readings of `attach` that matched a set, and whether the tests then held too."""
        self.begin(None, None)

    def enter(self, rule: Rule, cohort: Cohort, *, capturing: bool) -> None:
        """Start on one cohort."""
        self.subject, self.aim, self.capturing, self.level = cohort, None, capturing, rule.level
        self.attach = None if self._release.aims_at_match else cohort
        self.subject_hits = self.attach_hits = {}
        self.keeps_failed_bindings = "CAPTURE_UNIF" in rule.flags
        own = cohort if rule.type is RuleType.WITH else None
        self.with_target = self.block.outermost if self.block else own

    def begin(self, whole: Reading | None, level: Reading | None) -> None:
        """Start on one target reading."""
        self.active = whole
        self.basic = level
        self.target = self.subject if self._release.target_knows_itself else None
        self.mark = (self.block and self.block.mark) or self.subject
        self.bindings = _UNBOUND
        self.wildcards: Mapping[str, str] = {}
        """What `".*"r` and its like stand for under `$$`."""
        self.captures: tuple[str, ...] = ()

    def context(self, number: int) -> Cohort | None:
        return next(iter(self.block.contexts[number - 1 :]), None) if self.block else None

    def move_attachment(self, cohort: Cohort) -> None:
        if cohort is not self.attach:
            self.attach = cohort
            self.attach_hits = self.subject_hits if cohort is self.subject else {}
            self.attach_hits.clear()
