"""Lists of numbers such as `1,4-6,3`."""

from __future__ import annotations

import re
from dataclasses import dataclass

import click

_RANGE = re.compile(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*")


@dataclass(frozen=True)
class Ranges:
    ranges: tuple[range, ...]

    @classmethod
    def parse(cls, text: str, option: str) -> Ranges:
        matches = [_RANGE.fullmatch(part) for part in text.split(",")]
        ranges = tuple(range(int(m[1]), int(m[2] or m[1]) + 1) for m in matches if m)
        if len(ranges) < len(matches) or not all(ranges):
            raise click.BadParameter(f"{text!r} is not like 3 or 1,4-6", param_hint=option)
        return cls(ranges)

    def __contains__(self, number: object) -> bool:
        return any(number in part for part in self.ranges)


def parse_sections(text: str, count: int) -> tuple[int, ...]:
    """A lone number stands for all the sections up to it."""
    ranges = Ranges.parse(f"1-{text}" if text.isdecimal() else text, "--sections").ranges
    # Beyond the last section, one more pass is all that numbers can add.
    return tuple(number for part in ranges for number in part[: count + 1000])
