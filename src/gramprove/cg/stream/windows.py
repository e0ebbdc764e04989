"""Cohorts, which are places in a text, and the windows that hold them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import MappingProxyType

from gramprove.cg.stream.model import BEGIN, Reading, Word
from gramprove.cg.syntax.model import TagSet


class Cohort:
    """Attributes are replaced and never changed in place, so `vars(cohort)` is a full snapshot.

    Most keep the class's default, which makes a cohort cheap to create.
    """

    parent: Cohort | None = None
    is_read_as_root: bool = False
    """Its parent is the input's 0, which vislcg3 does not count as `>>>` in looking for loops."""
    children: frozenset[Cohort] = frozenset()
    relations: Mapping[str, frozenset[Cohort]] = MappingProxyType({})
    related: bool = False
    """Whether its ID is printed."""
    enclosed: tuple[Cohort, ...] = ()
    """The bracketed cohorts that are hidden right after this one."""
    removed: tuple[Cohort, ...] = ()
    """The cohorts that rules removed right after this one."""
    is_removed: bool = False
    is_ignored: bool = False
    """Hidden until the window is done."""
    depth: int = 0
    """How many brackets hide it, where hidden cohorts keep their places."""
    measured: tuple[Reading, ...] | None = None
    """The readings that its MIN and MAX were worked out from, where those are kept."""
    failed_sets: frozenset[TagSet] = frozenset()
    """Sets that vislcg3 would not try here again."""

    def __init__(
        self, word: Word, window: Window, index: int, number: int, origin: int = -1
    ) -> None:
        self.word = word
        self.window = window
        self.index = index
        self.number = number
        """Its ID, which is unique in the stream."""
        self.origin = origin
        """Its place in the input, from 0; -1 if it is not from there."""
        self.agenda = 0
        """A bit for each rule that is still to be tried here."""

    def place(self) -> tuple[int, int]:
        return self.window.number, self.index


class Window:
    previous: Window | None = None
    next: Window | None = None
    text_before: str = ""
    text_after: str = ""
    variables: Mapping[str, str | None] = MappingProxyType({})
    """What stream commands set, or with None remove, before it. Once it has run, all there are."""
    announced: frozenset[str] = frozenset()
    """The variables that are printed as stream commands."""
    bag: frozenset[str] = frozenset((BEGIN,))
    has_enclosures: bool = False
    reshaped: bool = False
    """Whether a rule removed one of its cohorts."""
    start_in_doubt: bool = False
    """A rule would have put a cohort before `>>>`, after which vislcg3 garbles the window."""
    order: tuple[Cohort, ...] = ()
    """Its cohorts with the hidden ones between them, if it has any that keep their places."""
    released: bool = False
    room: int | None = None
    """If a rule cut it off another window, what is left of that one's limit on cohorts."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.cohorts: list[Cohort] = []
        """From `>>>` on."""

    def renumber(self) -> None:
        for index, cohort in enumerate(self.cohorts):
            cohort.index = index
            cohort.window = self

    def insert_after(self, previous: Window) -> None:
        self.previous, self.next = previous, previous.next
        if previous.next:
            previous.next.previous = self
        previous.next = self

    def everyone(self) -> list[Cohort]:
        """`order`, and the cohorts that have been read since."""
        if not self.order:
            return self.cohorts
        known = set(self.order)
        return [*self.order, *(cohort for cohort in self.cohorts if cohort not in known)]

    def show_unhidden(self) -> None:
        self.cohorts = [c for c in self.order if not (c.depth or c.is_removed or c.is_ignored)]
        self.renumber()

    def in_print_order(self) -> Iterator[Cohort]:
        """The cohorts after `>>>`, removed ones included."""
        pending = self.everyone()[::-1]
        while pending:
            cohort = pending.pop()
            if cohort is not self.cohorts[0]:
                yield cohort
            pending.extend(reversed(cohort.removed))

    def dissolve(self) -> None:
        """Leave the hidden cohorts to a neighbour, and drop out from between the windows."""
        hidden, self.order = self.order[1:], ()
        if heir := self.previous or self.next:
            own = heir.everyone()
            heir.order = (*own, *hidden) if self.previous else (own[0], *hidden, *own[1:])
            heir.reshaped = True
            for cohort in hidden:
                cohort.window = heir
        if self.previous:
            self.previous.next = self.next
        if self.next:
            self.next.previous = self.previous
        self.previous = self.next = None

    def release(self) -> None:
        """Take a printed window out of sight, and let go of what it holds."""
        self.released = True
        if self.next:
            self.next.previous = None
        self.next = None
        self.cohorts, self.order = [], ()
