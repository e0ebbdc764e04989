"""A spread of real paths through a transducer, far fewer than it has."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator
from random import Random

from gramprove.cg.lexicon.automata.flags import UNSET, FlagMachine
from gramprove.cg.lexicon.automata.generate import STRANGE_LETTER
from gramprove.cg.lexicon.automata.reach import Reach
from gramprove.cg.lexicon.automata.symbols import ANY, EPSILON, FIRST_FLAG
from gramprove.cg.lexicon.automata.transducer import START, Transducer

_CLEAN = str.maketrans({EPSILON: None, ANY: STRANGE_LETTER})
_LONGEST_WALK = 80


def covering_paths(transducer: Transducer, *, most: int) -> Iterator[tuple[str, str]]:
    """The input and output of a path through each arc, and so of each stem. Ignores flags."""
    incoming, inputs, targets = transducer.incoming(), transducer.inputs, transducer.targets
    sources = incoming.sources
    flags = range(ord(FIRST_FLAG), ord(FIRST_FLAG) + len(transducer.flags))
    cleaned = _CLEAN | dict.fromkeys(flags)
    # States are numbered breadth first, so the first arc into each is on a shortest way to it.
    entering = array("i", [-1, *(incoming[state][0] for state in range(1, len(transducer)))])
    leaving = array("i", [-1]) * len(transducer)
    finals = sorted(transducer.finals)
    for target in (order := array("i", finals)):
        for arc in incoming[target]:
            if leaving[state := sources[arc]] < 0 and state not in transducer.finals:
                leaving[state] = arc
                order.append(state)

    def path(before: int, arcs: list[int], after: int) -> tuple[str, str]:
        while before != START:
            arcs.append(entering[before])
            before = sources[arcs[-1]]
        arcs.reverse()
        while leaving[after] >= 0:
            arcs.append(leaving[after])
            after = targets[arcs[-1]]
        form = "".join([inputs[arc] for arc in arcs])
        written = "".join([transducer.outputs[arc] for arc in arcs])
        return form.translate(_CLEAN), written.translate(cleaned)

    spare = array("i", (arc for arc, target in enumerate(targets) if entering[target] != arc))
    spare.extend(~state for state in finals)
    for arc in spare[:: len(spare) // most + 1]:
        yield path(sources[arc], [arc], targets[arc]) if arc >= 0 else path(~arc, [], ~arc)


def random_forms(transducer: Transducer, reach: Reach, *, walks: int) -> Iterator[str]:
    """The same forms every time. Arcs that earlier walks took less often are preferred."""
    random = Random(0)
    flags = FlagMachine(transducer.flags, optional_entries=False)
    taken: Counter[int] = Counter()
    for _ in range(walks):
        state, settings, form = START, UNSET, ""
        for _ in range(_LONGEST_WALK):
            arcs = [
                (arc, after)
                for arc in range(transducer.offsets[state], transducer.offsets[state + 1])
                for output in transducer.outputs[arc]
                if (after := flags[settings, output] if output >= FIRST_FLAG else settings)
                is not None
            ]
            if state in transducer.finals and (not arcs or random.random() < 0.6):
                yield form.translate(_CLEAN)
                break
            if not arcs:
                break
            arc, settings = min(
                random.sample(arcs, min(2, len(arcs))),
                key=lambda option: (
                    len(form) > 12 and reach.distances[transducer.targets[option[0]]],
                    taken[option[0]] // 8,
                ),
            )
            taken[arc] += 1
            state, form = transducer.targets[arc], form + transducer.inputs[arc]
