"""What sets and tests can see besides the cohort that they are tried on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import TagSet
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


class Scope:
    """Bindings and captures are replaced, never changed, so undoing them is an assignment."""

    def __init__(self) -> None:
        self.variables: dict[str, str] = {}
        self.enclosure: Enclosure | None = None
        self.outer: tuple[Cohort | None, ...] = ()
        """The cohorts that the tests of the surrounding WITH found."""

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
        self.merge_with: Cohort | None = None
        self.subject_hits: dict[Reading, bool] = {}
        self.attach_hits: dict[Reading, bool] = {}
        """The readings of `attach` that matched a set, and whether the tests then held too."""
        self.begin(None, None)

    def begin(self, whole: Reading | None, level: Reading | None) -> None:
        """Start on one target reading."""
        self.active = whole
        self.basic = level
        self.target: Cohort | None = None
        self.mark = self.subject
        self.bindings = _UNBOUND
        self.wildcards: Mapping[str, str] = {}
        """What `".*"r` and its like stand for under `$$`."""
        self.captures: tuple[str, ...] = ()

    def move_attachment(self, cohort: Cohort) -> None:
        if cohort is not self.attach:
            self.attach = cohort
            self.attach_hits = self.subject_hits if cohort is self.subject else {}
            self.attach_hits.clear()
