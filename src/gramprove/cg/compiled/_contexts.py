"""Contextual tests from the records of their steps."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from gramprove.cg.compiled._bytes import Allowance, Damage, Excess, look_up
from gramprove.cg.compiled._records import StepRecord
from gramprove.cg.compiled._sets import Sets
from gramprove.cg.compiled._tags import Tags
from gramprove.cg.syntax._test_reader import MAX_TEST_DEPTH
from gramprove.cg.syntax.model import MAX_SUBREADINGS, Position, Span, Test

_NEGATE, _NOT, _NONE, _ALL = 1 << 1, 1 << 2, 1 << 17, 1 << 18
_JUMPS, _OVERRIDES_TEMPLATE, _HAS_RELATION = 1 << 21, 1 << 24, 1 << 26
_MODIFIERS = (
    *("C", None, None, "*", "**", "@", ">", "<", "W", "p", "s", "c", "o", "O", "L", "R"),
    *("S", None, None, "*", "X", None, "D", "d", None, "?", None, "A", None, "B", "cc", None),
    *("l", "r", "ll", "rr", "N", "w", "I", "t", "T"),
)
"""By bit, 16 to a row. `pp` is stored as `p` with `cc`, and `c*` has a `*` of its own."""
_JUMP_GOALS = {-2: "jT", -1: "jA", 0: "x", **{number: f"jC{number}" for number in range(1, 10)}}
_EVERY_LEVEL = 32767
_MAX_DEPTH = 2 * MAX_TEST_DEPTH
"""Compiling makes two levels of a position with `f`."""


class Contexts:
    def __init__(
        self, records: Sequence[StepRecord], tags: Tags, sets: Sets, allowance: Allowance, file: str
    ) -> None:
        self._tags, self._sets, self._allowance, self._file = tags, sets, allowance, file
        self._records = {record.hash: record for record in records}
        self._places = {record.hash: place for place, record in enumerate(records)}
        self._built: dict[int, Test] = {}
        self._depths: dict[int, int] = {}
        self._steps: dict[int, int] = {}
        used = dict.fromkeys(record.template for record in records if record.template)
        self.templates = {str(hash): self.test(hash) for hash in used}
        """Their names are lost, so each is called by its hash."""

    def test(self, hash: int) -> Test:
        test = self._step(hash, 0)
        self._allowance.spend(self._steps[hash])
        return test

    def _step(self, hash: int, depth: int) -> Test:
        if hash in self._built:
            return self._built[hash]
        # A step that is part of itself ends here too.
        _check_depth(depth)
        record = look_up(self._records, hash, "test")
        alternatives = tuple([self._step(each, depth + 1) for each in record.alternatives])
        parts, link = list(record.alternatives), None
        # vislcg3 loses a link to a later record, which a template that uses itself can have.
        if record.link and look_up(self._places, record.link, "test") < self._places[hash]:
            link = self._step(record.link, depth + 1)
            parts.append(record.link)
        self._depths[hash] = max([self._depths[part] + 1 for part in parts], default=0)
        self._steps[hash] = 1 + sum([self._steps[part] for part in parts])
        _check_depth(self._depths[hash])
        bits, has_set = record.position, not (record.template or alternatives)
        if record.template and alternatives:
            raise Damage(f"the test of line {record.line} has both a template and alternatives")
        test = self._built[hash] = Test(
            self._position(record) if has_set or bits & _OVERRIDES_TEMPLATE else None,
            self._sets.numbered(record.set) if has_set else None,
            Span(self._file, record.line, 0, 0),
            template=str(record.template) if record.template else None,
            alternatives=alternatives,
            barrier=self._sets.optional(record.barrier),
            careful_barrier=self._sets.optional(record.careful_barrier),
            inverted=bool(bits & _NOT),
            negated=bool(bits & _NEGATE),
            quantifier="ALL" if bits & _ALL else "NONE" if bits & _NONE else None,
            link=link,
        )
        return test

    def _position(self, record: StepRecord) -> Position:
        bits = record.position
        relation = self._tags.hashed(record.relation) if bits & _HAS_RELATION else None
        modifiers = _modifiers(bits, record.jump)
        return Position(record.offset, modifiers, subreading_level(record.level), relation)


def subreading_level(stored: int) -> int | None:
    if stored == _EVERY_LEVEL:
        return None
    if abs(stored) > MAX_SUBREADINGS:
        raise Excess(f"subreading {stored} is beyond level {MAX_SUBREADINGS}")
    return stored


@lru_cache(maxsize=1024)
def _modifiers(bits: int, jump: int) -> frozenset[str]:
    modifiers = {each for bit, each in enumerate(_MODIFIERS) if each and bits >> bit & 1}
    if {"p", "cc"} <= modifiers:
        modifiers ^= {"p", "cc", "pp"}
    if "*" in modifiers:
        modifiers.discard("**")
    if bits & _JUMPS:
        modifiers.add(look_up(_JUMP_GOALS, jump, "jump to context"))
    return frozenset(modifiers)


def _check_depth(depth: int) -> None:
    if depth > _MAX_DEPTH:
        raise Excess(f"a test has more than {_MAX_DEPTH} steps or levels")
