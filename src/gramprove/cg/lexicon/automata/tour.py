"""A spread of real paths through a transducer, far fewer than it has."""

from __future__ import annotations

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
    starts = {START: ("", "")}
    sources: list[list[tuple[int, str, str]]] = [[] for _ in range(len(transducer))]
    spare = []
    for state in range(len(transducer)):  # numbered breadth first
        form, written = starts[state]
        for letter, output, target in transducer.arcs(state):
            output = output if output < FIRST_FLAG else ""
            sources[target].append((state, letter, output))
            if target in starts:
                spare.append((state, letter, output, target))
            else:
                starts[target] = (form + letter, written + output)
    ends = dict.fromkeys(sorted(transducer.finals), ("", ""))
    spare += [(state, "", "", state) for state in ends]
    order = list(ends)
    for target in order:
        for state, letter, output in sources[target]:
            if state not in ends:
                ends[state] = (letter + ends[target][0], output + ends[target][1])
                order.append(state)
    for state, letter, output, target in spare[:: len(spare) // most + 1]:
        form = starts[state][0] + letter + ends[target][0]
        written = starts[state][1] + output + ends[target][1]
        yield form.translate(_CLEAN), written.translate(_CLEAN)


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
