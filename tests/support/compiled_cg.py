"""Compiled grammars: from cg-comp, or put together byte by byte so as to be wrong."""

import struct
import subprocess

from support import cg3_16, program


def oracle(name, cg3):
    return cg3_16.program(name) if cg3 == "1.6" else program(name, "cg3")


def compiled(source, folder, cg3="1.3"):
    """The file that cg-comp makes of a file or a text, or None if it refuses."""
    if isinstance(source, str):
        (folder / "grammar.cg3").write_text(source, "utf-8")
        source = folder / "grammar.cg3"
    binary = folder / "grammar.bin"
    done = subprocess.run([oracle("cg-comp", cg3), source, binary], capture_output=True)
    return None if done.returncode else binary


def packed(value):
    """A list is its length and its items, a tuple is its items, and a dict is a record by bit."""
    if isinstance(value, bytes):
        return value
    if isinstance(value, int):
        return struct.pack(">I", value % 2**32)
    if isinstance(value, str):
        return packed((len(value.encode()), value.encode()))
    if isinstance(value, dict):
        return packed((sum(1 << bit for bit in value), *value.values()))
    return (packed(len(value)) if isinstance(value, list) else b"") + b"".join(map(packed, value))


def tag(number, text, bits=0):
    return {0: number, 1: 100 + number, 4: bits, 8: text}


def tag_list(number, *tags):
    return {0: number, 3: ([(each, b"\1", []) for each in tags], [])}


def rule(kind=19, tests=(), fields=(), inner=()):
    """By default REMOVE, with set 1 as its target, on line 7."""
    fields = dict(sorted({1: kind, 2: 7, 5: 1, **dict(fields)}.items()))
    tail = (0, [], list(tests))
    return fields | {15: (*tail, list(inner))} if inner else (fields, *tail)


def handmade(*, revision=13892, tags=(), sets=(), steps=(), rules=None):
    """`REMOVE (v)`, unless rules are given. Tags 0 and 1, and sets 1 and 2, are `v` and `n`."""
    body = {
        1: ("@", "", "") if revision >= 13898 else "@",
        3: [tag(0, "v"), tag(1, "n"), *tags],
        8: [tag_list(1, 0), tag_list(2, 1), *sets],
        11: list(steps),
        12: [rule()] if rules is None else rules,
    }
    return packed((b"CG3B", revision, body))
