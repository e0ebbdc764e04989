"""Regular expressions over symbols, such as `det adj* noun`."""

from __future__ import annotations

import re
from itertools import count
from typing import NamedTuple, TypeAlias

from gramprove.cg.generative.automaton import ANY_WORD, Automaton, Draft, merge_twins
from gramprove.errors import InputError

MAX_NESTING = 50

_LETTER = r"(?:\\.|[^\s\\()|*+?.{}\[\]])"
_REPEAT = r"[*+?]|\{[0-9]{1,9}(?:,[0-9]{0,9})?\}"
_BOUNDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


class _Choice(NamedTuple):
    sequences: list[list[_Node]]


class _Repeat(NamedTuple):
    body: _Node
    least: int
    most: int | None


_Node: TypeAlias = str | _Choice | _Repeat


def parse_expression(expression: str, *, letters: bool = False) -> Automaton:
    """Symbols are parted by spaces and operators, or with `letters` each character is one."""
    builder = _Builder()
    builder.draft.starts.append("start")
    builder.draft.finals.add(builder.follow("start", _parse(expression, letters)))
    return merge_twins(builder.draft.finish())


def _parse(expression: str, letters: bool) -> _Choice:
    def refusal(message: str, offset: int, help: str | None = None) -> InputError:
        return InputError(f"{message}, at character {offset + 1} of the expression", help=help)

    tokens = rf"(?P<symbol>{_LETTER}{'' if letters else '+'})|(?P<repeat>{_REPEAT})|\S"
    groups = [(_Choice([[]]), 0)]
    for token in re.finditer(tokens, expression, re.DOTALL):
        text, at = token[0], token.start()
        sequences = groups[-1][0].sequences
        sequence = sequences[-1]
        if token["symbol"]:
            sequence.append(re.sub(r"\\(.)", r"\1", text, flags=re.DOTALL))
        elif token["repeat"]:
            if not sequence:
                raise refusal(f"{text} has nothing to repeat", at)
            if isinstance(sequence[-1], _Repeat):
                raise refusal(f"{text} follows another repeat", at, "put the first in parentheses")
            least, most = _bounds(text)
            if most is not None and most < least:
                raise refusal(f"{text} has its greater number first", at)
            sequence.append(_Repeat(sequence.pop(), least, most))
        elif text == ".":
            sequence.append(ANY_WORD)
        elif text == "|":
            sequences.append([])
        elif text == "(":
            if len(groups) > MAX_NESTING:
                raise refusal(f"over {MAX_NESTING} parentheses are open, the limit", at)
            groups.append((_Choice([[]]), at))
            sequence.append(groups[-1][0])
        elif text == ")" and len(groups) > 1:
            groups.pop()
        else:
            operators = "the operators are ( ) | * + ? . {2} {2,} {2,5}"
            raise refusal(f"unexpected {text}", at, f"{operators}; in a symbol, write \\{text}")
    if len(groups) > 1:
        raise refusal("( is never closed", groups[-1][1])
    return groups[0][0]


def _bounds(operator: str) -> tuple[int, int | None]:
    if operator in _BOUNDS:
        return _BOUNDS[operator]
    least, *_, most = operator[1:-1].split(",") * 2
    return int(least), int(most) if most else None


class _Builder:
    def __init__(self) -> None:
        self.draft = Draft()
        self._names = map(str, count())

    def follow(self, state: str, node: _Node) -> str:
        """The new state that `node` leads to. No arc is added into `state`."""
        end = next(self._names)
        if isinstance(node, str):
            self.draft.add(state, node, end)
        elif isinstance(node, _Choice):
            for sequence in node.sequences:
                here = state
                for part in sequence:
                    here = self.follow(here, part)
                self.draft.add(here, None, end)
        else:
            self._repeat(state, node, end)
        return end

    def _repeat(self, state: str, node: _Repeat, end: str) -> None:
        for _ in range(node.least):
            state = self.follow(state, node.body)
        if node.most is None:
            loop = next(self._names)
            self.draft.add(state, None, loop)
            self.draft.add(self.follow(loop, node.body), None, loop)
            state = loop
        else:
            for _ in range(node.most - node.least):
                self.draft.add(state, None, end)
                state = self.follow(state, node.body)
        self.draft.add(state, None, end)
