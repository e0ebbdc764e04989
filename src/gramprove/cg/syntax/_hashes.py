"""The hash functions of vislcg3. They decide which sets are one set, and the order of items."""

from __future__ import annotations

import struct

SEED = 705577479
_MASK = 0xFFFFFFFF


def mix(value: int, state: int = 0) -> int:
    """One step of the sdbm hash, which never yields the three values that vislcg3 reserves."""
    state = (value + (state or SEED) * 65599) & _MASK
    return state if 0 < state < _MASK - 1 else SEED


def hash_text(text: str) -> int:
    return hash_bytes(text.encode("utf-16-le", "surrogatepass"))


def hash_bytes(data: bytes, state: int = 0) -> int:
    """Paul Hsieh's SuperFastHash, started from `state` where the original takes the length."""
    state = state or SEED
    left_over = len(data) & 3
    whole = len(data) - left_over
    for low, high in struct.iter_unpack("<HH", data[:whole]):
        state += low
        state = ((state << 16) ^ (high << 11) ^ state) & _MASK
        state += state >> 11
    if left_over == 1:
        state += data[-1]
        state = (state ^ (state << 10)) & _MASK
        state += state >> 1
    elif left_over:
        state += data[whole] + (data[whole + 1] << 8)
        if left_over == 2:
            state = (state ^ (state << 11)) & _MASK
            state += state >> 17
        else:
            state = (state ^ (state << 16) ^ (data[-1] << 18)) & _MASK
            state += state >> 11
    state = (state ^ (state << 3)) & _MASK
    state += state >> 5
    state = (state ^ (state << 4)) & _MASK
    state += state >> 17
    state = (state ^ (state << 25)) & _MASK
    state = (state + (state >> 6)) & _MASK
    return state if 0 < state < _MASK - 1 else SEED
