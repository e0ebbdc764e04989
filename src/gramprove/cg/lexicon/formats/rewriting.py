"""Copies a transducer while a small machine rewrites its output."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable
from typing import Protocol, TypeVar

from gramprove.cg.lexicon.automata.symbols import EPSILON, FIRST_FLAG
from gramprove.cg.lexicon.automata.transducer import START, Arc, Draft, Symbols, Transducer
from gramprove.errors import InputError

Held = TypeVar("Held", bound=Hashable)
"""What the machine remembers of the output so far."""


class Rewriter(Protocol[Held]):
    def beginnings(self) -> Iterable[tuple[str, int, Held]]:
        """What is written first, the state from which a word goes on, and what is held there."""
        ...

    def steps(self, held: Held, state: int, arc: Arc) -> Iterable[tuple[str, Held]]:
        """Each thing that may be written for the arc's output, and what is held then."""
        ...

    def endings(self, held: Held, state: int) -> Iterable[str]:
        """Each thing that may be written last, if a word can end here."""
        ...


def rewritten(transducer: Transducer, symbols: Symbols, rewriter: Rewriter[Held]) -> Transducer:
    draft = Draft(START + 1)
    draft.finals.add(end := draft.state())
    copies: dict[Held, dict[int, int]] = defaultdict(dict)
    pending: deque[tuple[int, Held, int]] = deque()

    def copy_of(state: int, held: Held) -> int:
        if state not in (known := copies[held]):
            known[state] = draft.state()
            pending.append((state, held, known[state]))
        return known[state]

    for written, state, held in rewriter.beginnings():
        draft.path(START, "", written, copy_of(state, held))
    while pending:
        state, held, copy = pending.popleft()
        for written in rewriter.endings(held, state):
            draft.path(copy, "", written, end)
        for arc in transducer.arcs(state):
            for written, after in rewriter.steps(held, state, arc):
                # The letter is read last, and a flag has an arc without input.
                if written[-1:] >= FIRST_FLAG and arc[0] != EPSILON:
                    written += EPSILON
                read = arc[0].rjust(len(written), EPSILON)
                draft.path(copy, read, written, copy_of(arc[2], after))
    copies.clear()
    return draft.build(START, symbols.tags, symbols.flags)


def endless_tag(beginning: str) -> InputError:
    return InputError(
        f"tags that are spelt letter by letter, such as {beginning[:20]!r}, have no end",
        help="declare the tags as multi-character symbols",
    )
