"""The expressions in numeric tags, such as `<W>MAX*0.9>`."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from functools import lru_cache

Expression = Callable[[float, float], float]
"""From a cohort's MIN and MAX to a number."""

_TAG = re.compile(r"""<+([^<>=:!]+)([<>=:!]+)([^"\\<>\[\]{}!?&$¤#£@~`\xb4';:,|_]+)>""")
_NUMBER = re.compile(r"[-.0-9]+")
_SIGNS = "-+*/^%()="
_TOKEN = re.compile(r"[-+*/^%()=]|[^-+*/^%()= ]+")
_DECIMAL = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE]\d+)?")
_LEVELS: tuple[dict[str, Callable[[float, float], float]], ...] = (
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": lambda a, b: a / b if b else a * math.inf},
    {"^": math.pow},
)
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "SIN": lambda x: math.sin(math.radians(x)),
    "COS": lambda x: math.cos(math.radians(x)),
    "TAN": lambda x: math.tan(math.radians(x)),
    "ASIN": lambda x: math.degrees(math.asin(x)),
    "ACOS": lambda x: math.degrees(math.acos(x)),
    "ATAN": lambda x: math.degrees(math.atan(x)),
    "LN": lambda x: math.log(x) if x else -math.inf,
    "LOG": lambda x: math.log10(x) if x else -math.inf,
    "SQR": lambda x: x * x,
    "ROUND": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    **{
        name.upper(): getattr(math, name)
        for name in ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "exp", "sqrt", "floor")
    },
}


@lru_cache(maxsize=1024)
def parse_arithmetic(text: str) -> tuple[str, str, Expression] | None:
    """The name, the comparison and the value, if the tag's value is a well-formed expression."""
    found = _TAG.fullmatch(text) if len(text) < 256 else None
    if not found or _NUMBER.fullmatch(found[3]) or not any(sign in found[3] for sign in _SIGNS):
        return None
    tokens = _TOKEN.findall(found[3])

    def value(low: float, high: float) -> float:
        try:
            return _Evaluation(tokens, low, high).whole()
        except (ValueError, OverflowError):
            return math.nan

    try:
        _Evaluation(tokens, math.nan, math.nan, checks_only=True).whole()
    except SyntaxError:
        return None
    return found[1], found[2], value


class _Evaluation:
    def __init__(
        self, tokens: list[str], low: float, high: float, *, checks_only: bool = False
    ) -> None:
        self._tokens = ["", *tokens[::-1]]
        self._extremes = {"MIN": low, "MAX": high}
        self._checks_only = checks_only

    def whole(self) -> float:
        value = self._operation(0)
        self._expect("")
        return value

    def _expect(self, token: str) -> None:
        if self._tokens.pop() != token:
            raise SyntaxError

    def _operation(self, level: int) -> float:
        """All operators group to the left, and a sign binds tighter than any."""
        if level == len(_LEVELS):
            sign = self._tokens.pop() if self._tokens[-1] in ("+", "-") else "+"
            return -self._operand() if sign == "-" else self._operand()
        value = self._operation(level + 1)
        while self._tokens[-1] in _LEVELS[level]:
            apply, other = _LEVELS[level][self._tokens.pop()], self._operation(level + 1)
            value = value if self._checks_only else apply(value, other)
        return value

    def _operand(self) -> float:
        token = self._tokens.pop().upper()
        if token == "(":
            value = self._operation(0)
            self._expect(")")
            return value
        if token in _FUNCTIONS and self._tokens[-1] == "(":
            value = self._operand()
            return value if self._checks_only else _FUNCTIONS[token](value)
        if number := _DECIMAL.match(token):
            return float(number[0])
        if token in self._extremes or (len(token) == 1 and "A" <= token <= "Z"):
            return self._extremes.get(token, 0.0)  # a letter is a variable that nothing has set
        raise SyntaxError
