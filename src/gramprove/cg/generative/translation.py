"""Writes the grammar of an automaton."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gramprove.cg.generative.automaton import ANY_WORD, Automaton
from gramprove.cg.generative.symbols import tag_of, written
from gramprove.errors import InputError

_WIDTH = 100
_STATES_PER_RULE = 100
"""The parser limits the tags between two parentheses."""

_INTRODUCTION = """\
# Written by `gramprove cg from-automaton`. It puts a cohort of states around every word, and
# leaves the states and readings that lie on a path through the automaton."""

_SETS = """\
LIST State = "<%state>" ;
LIST NoState = "%none" ;
LIST OnPath = %on-path ;
LIST Reject = %rejected ;
SET Word = (*) - State ;"""

_STATE_COHORTS = """\
# "%none" lets the last state go, as a cohort always keeps one reading.
ADDCOHORT ("<%state>" "%none") BEFORE Word IF (NOT -1 State) ;
ADDCOHORT ("<%state>" "%none") AFTER Word IF (NOT 1 (*)) ;"""

_CLEAN_UP = """\
SUBSTITUTE OnPath (*) OnPath ;
REMOVE NoState ;"""

_REJECT = """\
# Where no state is left, there is no path.
ADDCOHORT ("<REJECT>" "REJECT" %rejected) BEFORE NoState IF (-1 (>>>)) ;
REMCOHORT (*) - Reject IF (@1 Reject) ;"""

_KEEP = """\
# Where no state is left, there is no path, and the words stay as they came.
REMCOHORT NoState ;"""


def grammar_of(
    automaton: Automaton, *, delimiters: Sequence[str] = (), keep_rejected: bool = False
) -> str:
    """The text of a grammar that leaves exactly the readings on the automaton's paths.

    A sentence without a path becomes `"<REJECT>"`, or with `keep_rejected` stays as it is.
    `delimiters` are symbols that end a sentence, as its last word.
    """
    if "" in delimiters:
        raise InputError("a delimiter cannot be empty")
    alphabet = sorted({*automaton.alphabet, *delimiters})
    tags = {symbol: written(tag_of(symbol)) for symbol in alphabet}
    declarations = [
        _statement([head, *(tags[symbol] for symbol in symbols)])
        for head, symbols in (("DELIMITERS =", delimiters), ("LIST Alphabet =", alphabet))
        if symbols
    ]
    blocks = [
        [_INTRODUCTION],
        declarations,
        [_SETS, *(f'LIST Q{state} = "%q{state}" ;' for state in automaton.states)],
        ["BEFORE-SECTIONS"],
        [_STATE_COHORTS, *_appending_rules(automaton.states)],
        ["SECTION"],
        ["# A state needs a way in and a way out.", *_state_rules(automaton, tags)],
        ["AFTER-SECTIONS"],
        [
            "# A reading needs an arc between the states around it.",
            *_reading_rules(automaton, tags),
            _CLEAN_UP,
        ],
        [_KEEP if keep_rejected else _REJECT],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _appending_rules(states: Sequence[str]) -> Iterator[str]:
    for at in range(0, len(states), _STATES_PER_RULE):
        readings = " ".join(f'"%q{state}"' for state in states[at : at + _STATES_PER_RULE])
        yield _statement(f"APPEND ({readings}) State".split())


def _state_rules(automaton: Automaton, tags: dict[str, str]) -> Iterator[str]:
    ways: dict[tuple[str, int], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for source, symbol, target in automaton.arcs:
        ways[target, -1][symbol].append(source)
        ways[source, 1][symbol].append(target)
    for step, ends, inside in (
        (-1, automaton.starts, "(NOT -1 (>>>))"),
        (1, automaton.finals, "(1 (*))"),
    ):
        for state in automaton.states[::-step]:
            tests = [inside] * (state in ends) + [
                f"(NEGATE {step} ({tags.get(symbol, '*')}) LINK {step} {_any_of(others)})"
                for symbol, others in ways[state, step].items()
            ]
            yield _statement([f"REMOVE Q{state} IF", *tests])


def _reading_rules(automaton: Automaton, tags: dict[str, str]) -> Iterator[str]:
    """Readings are marked before any is removed: one with two symbols needs an arc for either."""
    targets = defaultdict(list)
    for source, symbol, target in automaton.arcs:
        targets[symbol, source].append(target)
    unless = []
    for (symbol, source), states in targets.items():
        if symbol == ANY_WORD:
            unless.append(f"(NEGATE -1 Q{source} LINK 2 {_any_of(states)})")
        else:
            tag, tests = tags[symbol], f"(-1 Q{source}) (1 {_any_of(states)})"
            yield _statement([f"SUBSTITUTE ({tag}) ({tag} %on-path) ({tag}) - OnPath IF", tests])
    yield _statement(["SELECT OnPath IF" if unless else "SELECT OnPath", *unless])


def _any_of(states: Iterable[str]) -> str:
    return " OR ".join(f"Q{state}" for state in states)


def _statement(parts: Sequence[str]) -> str:
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) + len("  ;") > _WIDTH:
            lines.append("   ")
        lines[-1] += f" {part}"
    return "\n".join(lines) + " ;"
