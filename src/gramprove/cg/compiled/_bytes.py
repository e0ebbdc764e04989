"""The numbers and strings of a compiled grammar, and the guards against a damaged one."""

from __future__ import annotations

import struct
from collections.abc import Callable, Mapping
from typing import TypeVar

_T = TypeVar("_T")
_UNSIGNED, _SIGNED = struct.Struct(">I").unpack_from, struct.Struct(">i").unpack_from
_SPARE_PARTS = 1_000_000


class Damage(Exception):
    """What cg-comp cannot have written."""


class Excess(Exception):
    """What is past one of our limits."""


class Bytes:
    """Reads big-endian values in turn. Past the end it raises `struct.error`."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.at = 0

    @property
    def left(self) -> int:
        return len(self._data) - self.at

    def take(self, size: int) -> bytes:
        if size > self.left:
            raise struct.error
        self.at += size
        return self._data[self.at - size : self.at]

    def unpack(self, layout: struct.Struct) -> tuple[int, ...]:
        self.at += layout.size
        return layout.unpack_from(self._data, self.at - layout.size)

    def number(self) -> int:
        self.at += 4
        value: int = _UNSIGNED(self._data, self.at - 4)[0]
        return value

    def signed(self) -> int:
        self.at += 4
        value: int = _SIGNED(self._data, self.at - 4)[0]
        return value

    def byte(self) -> int:
        return self.take(1)[0]

    def signed_byte(self) -> int:
        return int.from_bytes(self.take(1), signed=True)

    def text(self) -> str:
        try:
            return self.take(self.number()).decode()
        except UnicodeDecodeError:
            raise Damage(f"the text that ends at byte {self.at:,} is not UTF-8") from None

    def several(self, read: Callable[[Bytes], _T]) -> list[_T]:
        """A count and that many values. A false count runs into the end of the file."""
        return [read(self) for _ in range(self.number())]

    def numbers(self) -> list[int]:
        return self.several(Bytes.number)


class Allowance:
    """Records share their parts, so a small file can stand for a vast grammar."""

    def __init__(self, file_size: int) -> None:
        self._limit = self._left = _SPARE_PARTS + file_size

    def spend(self, parts: int) -> None:
        self._left -= parts
        if self._left < 0:
            raise Excess(f"written out, the grammar has over {self._limit:,} tags and steps")


def look_up(table: Mapping[int, _T], key: int, what: str) -> _T:
    try:
        return table[key]
    except KeyError:
        raise Damage(f"there is no {what} {key}") from None
