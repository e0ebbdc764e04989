"""What can still be written on the way from each state to the end. Flags are not obeyed."""

from __future__ import annotations

from array import array
from collections import deque

from gramprove.cg.lexicon.automata.graph import Incoming, post_order
from gramprove.cg.lexicon.automata.symbols import (
    BOUNDARY,
    EPSILON,
    is_letter,
    is_tag,
    tag_number,
)
from gramprove.cg.lexicon.automata.transducer import Transducer

LETTER = 1
"""This part may have another letter of its lemma."""
NO_LETTER = 2
"""This part may end without one."""
_JOINT_BITS = 128
JOINTS = (2**_JOINT_BITS - 1) << 2
"""A bit for each state at which a later part may begin; several states share one."""
_FIRST_TAG_BIT = 2 + _JOINT_BITS


def joint_bit(state: int) -> int:
    return 4 << state % _JOINT_BITS


def tag_bit(symbol: str) -> int:
    """The tag may come in this part."""
    return 1 << _FIRST_TAG_BIT + tag_number(symbol)


class Reach:
    """A mask of those bits for each state. Shifted right by `later`, tags are of later parts."""

    def __init__(self, transducer: Transducer) -> None:
        self._tags = transducer.tags
        self.later = len(transducer.tags)
        incoming = transducer.incoming()
        order = array("i", post_order(transducer.offsets, transducer.targets))
        self.has_endless_analyses = _has_tag_on_cycle(transducer, incoming, order)
        """Whether tags or parts can be added without end, as in compounding."""
        distinct: dict[int, int] = {}
        masks = self._masks(transducer, incoming, order)
        self._numbers = array("i", [distinct.setdefault(mask, len(distinct)) for mask in masks])
        self._distinct = list(distinct)
        self.letters_after_tags = _letters_after_tags(transducer)
        self.distances = _distances(transducer, incoming)
        """The fewest letters that lead from each state to the end."""

    def __getitem__(self, state: int) -> int:
        return self._distinct[self._numbers[state]]

    def is_tagless(self, state: int) -> bool:
        """Whether only letters can follow."""
        return self[state] <= LETTER | NO_LETTER

    def tags_of(self, mask: int) -> tuple[str, ...]:
        """The names of the tags that may come in this part."""
        bits = f"{mask >> _FIRST_TAG_BIT:b}"[::-1]
        return tuple(tag for tag, bit in zip(self._tags, bits, strict=False) if bit == "1")

    def _masks(self, transducer: Transducer, incoming: Incoming, order: array[int]) -> list[int]:
        this_part = (2**self.later - 1) << _FIRST_TAG_BIT
        lasting = JOINTS | this_part << self.later
        outputs, sources = transducer.outputs, incoming.sources
        letters = {output for output in set(outputs) if is_letter(output)}
        masks, changed = [0] * len(transducer), bytearray(len(transducer))
        for state in transducer.finals:
            masks[state], changed[state] = NO_LETTER, True
        # In this order a sweep carries a bit all the way, unless it has to go round a cycle.
        while any(changed):
            shared: dict[int, int] = {}
            for target in filter(changed.__getitem__, order):
                changed[target] = False
                after = masks[target]
                after_letter = after & ~NO_LETTER | LETTER
                for arc in incoming[target]:
                    state, output = sources[arc], outputs[arc]
                    if output in letters:
                        mask = after_letter
                    elif output == BOUNDARY:
                        mask = after & lasting | (after & this_part) << self.later
                        mask |= NO_LETTER | joint_bit(target)
                    else:
                        mask = after | tag_bit(output) if is_tag(output) else after
                    if (mask := mask | masks[state]) != masks[state]:
                        masks[state], changed[state] = shared.setdefault(mask, mask), True
        return masks


def _has_tag_on_cycle(transducer: Transducer, incoming: Incoming, order: array[int]) -> bool:
    components = incoming.components(order)
    return any(
        components[source] == components[target] and (output == BOUNDARY or is_tag(output))
        for source, output, target in zip(
            incoming.sources, transducer.outputs, transducer.targets, strict=True
        )
    )


def _letters_after_tags(transducer: Transducer) -> frozenset[str]:
    """Those with which a lemma can go on, such as the `#` of a multiword."""
    arcs = zip(transducer.outputs, transducer.targets, strict=True)
    seen = {target for output, target in arcs if is_tag(output)}
    pending, letters = list(seen), set()
    while pending:
        for _, output, target in transducer.arcs(pending.pop()):
            if is_letter(output):
                letters.add(output)
            elif output != BOUNDARY and target not in seen:
                seen.add(target)
                pending.append(target)
    return frozenset(letters)


def _distances(transducer: Transducer, incoming: Incoming) -> array[int]:
    distances = array("i", [-1]) * len(transducer)
    pending = deque((state, 0) for state in transducer.finals)
    while pending:
        target, distance = pending.popleft()
        if distances[target] < 0:
            distances[target] = distance
            for arc in incoming[target]:
                if transducer.inputs[arc] == EPSILON:
                    pending.appendleft((incoming.sources[arc], distance))
                else:
                    pending.append((incoming.sources[arc], distance + 1))
    return distances
