"""Examples of the analyses that cg-conv and hfst-tokenise cut differently."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import islice

from gramprove.cg.lexicon.automata.flags import OPTIONAL, UNSET, FlagMachine
from gramprove.cg.lexicon.automata.generate import STRANGE_LETTER
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    EPSILON,
    FIRST_FLAG,
    FIRST_TAG,
    SOME,
    Alphabet,
    Case,
)
from gramprove.cg.lexicon.automata.transducer import START, Transducer
from gramprove.cg.lexicon.source import OddEntry

_MOST_EXAMPLES = 5
_MOST_TRIES = 200
_VISITS = 3
_TAG, _LETTER = f"[{FIRST_TAG}-\U000fffff]", f"[^#{FIRST_TAG}-\U000fffff]"
_ODDITY = re.compile(rf"(?<={_TAG}){_LETTER}+|\+(?!\+){_LETTER}+|(?<=.)#{_LETTER}*$")
"""Letters after a tag, an undeclared tag, or a last part without tags."""

_Place = tuple[int, int, str]
"""A state, the flag settings there, and the form so far."""


def odd_entries(written: Transducer, cut: Transducer) -> tuple[OddEntry, ...]:
    """Short words, each odd in its own way. `cut` is what `cut_plus_tags` made of `written`."""
    flags = FlagMachine(written.flags, optional_entries=False)
    alphabet = Alphabet(written.inputs)
    spelt = {code: f"+{tag}" for code, tag in enumerate(written.tags, ord(FIRST_TAG))}
    found: dict[str, OddEntry] = {}
    for form in islice(_forms_with_two_readings(cut), _MOST_TRIES):
        outputs = look_up(written, flags, alphabet.choices(form, Case.EXACT), text=form)
        for output in sorted(outputs or (), key=len):
            if oddity := _ODDITY.search(output):
                analysis = output.translate(spelt).replace(SOME, STRANGE_LETTER)
                found.setdefault(re.sub(r"\d+", "0", oddity[0]), OddEntry(form, analysis))
        if len(found) >= 2 * _MOST_EXAMPLES:
            break
    # A number with a sign is the least telling.
    return tuple(sorted(found.values(), key=lambda entry: entry.form[:1] == "+"))[:_MOST_EXAMPLES]


def _forms_with_two_readings(cut: Transducer) -> Iterator[str]:
    """One for each arc that only hfst-tokenise takes."""
    guard, incoming = cut.symbol_of_flag(OPTIONAL), cut.incoming()
    forks: dict[int, list[int]] = defaultdict(list)
    for source, output, target in zip(incoming.sources, cut.outputs, cut.targets, strict=True):
        if output == guard:
            forks[source].append(target)
    flags = FlagMachine(cut.flags, optional_entries=True)
    for state, settings, form in _places(
        cut, flags, (START, UNSET, ""), incoming.leading_to(forks)
    ):
        for target in forks.pop(state, ()):
            onward = _places(cut, flags, (target, settings, form))
            words = (word for end, _, word in onward if end in cut.finals)
            yield from (word.replace(ANY, STRANGE_LETTER) for word in islice(words, 1))
        if not forks:
            return


def _places(
    cut: Transducer, flags: FlagMachine, start: _Place, allowed: bytearray | None = None
) -> Iterator[_Place]:
    """Breadth first. A state is visited with a few settings, as all of them may be too many."""
    visits: dict[int, tuple[int, ...]] = {}
    pending = deque([start])
    while pending:
        yield (place := pending.popleft())
        state, settings, form = place
        for letter, output, target in cut.arcs(state):
            after = flags[settings, output] if output >= FIRST_FLAG else settings
            earlier = visits.get(target, ())
            if after is None or after in earlier or len(earlier) == _VISITS:
                continue
            if allowed is None or allowed[target]:
                visits[target] = (*earlier, after)
                pending.append((target, after, form + letter.strip(EPSILON)))
