"""Opening, decoding and writing users' files. Every reader goes through here."""

from __future__ import annotations

import codecs
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast

from gramprove.errors import InputError

StrPath = str | os.PathLike[str]

MAX_WHOLE_FILE_BYTES = 512 * 2**20
"""The most that is read into memory at once, after decompression."""

_CHUNK_BYTES = 2**18
# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_APERTIUM_WORD = re.compile(rb"\^[^\0/]+/[^\0]+\$")
_TWO_WIDE_LETTERS = re.compile(rb"\0[^\0]\0")


@contextmanager
def open_bytes(path: StrPath) -> Iterator[io.BufferedIOBase]:
    """The file's bytes, decompressed if it is xz or gzip, whatever its name."""
    import gzip
    import lzma

    try:
        raw = open(path, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", path) from None
    except ValueError as error:
        raise InputError(f"cannot read the file: {error}", path) from None
    with raw:
        magic = raw.peek(6)[:6]
        try:
            if magic == b"\xfd7zXZ\0":
                yield lzma.LZMAFile(raw)  # noqa: SIM115
            elif magic[:3] == b"\x1f\x8b\x08":
                yield gzip.GzipFile(fileobj=raw)
            else:
                yield raw
        except (lzma.LZMAError, gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise InputError(f"the compressed file is damaged: {error}", path) from None


def read_bytes(path: StrPath, *, limit: int = MAX_WHOLE_FILE_BYTES) -> bytes:
    """The whole file, decompressed; refused if that is more than `limit` bytes."""
    chunks, size = [], 0
    with open_bytes(path) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            size += len(chunk)
            if size > limit:
                raise InputError(f"the file holds more than {limit // 2**20} MB, the limit", path)
            chunks.append(chunk)
    return b"".join(chunks)


def read_text(
    path: StrPath, encoding: str | None = None, *, limit: int = MAX_WHOLE_FILE_BYTES
) -> str:
    """The whole file as text with `\\n` line ends."""
    return decode(read_bytes(path, limit=limit), path, encoding)


def decode(data: bytes, name: StrPath, encoding: str | None = None) -> str:
    """Text with `\\n` line ends. NUL characters mean that this is no text file."""
    text = "".join(decode_stream(io.BytesIO(data), name, encoding))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is a binary file, not text (it holds NUL bytes)", name, line)
    return text


def read_lines(path: StrPath, encoding: str | None = None) -> Iterator[str]:
    """The file's lines without their ends, read as they are needed."""
    with open_bytes(path) as stream:
        rest = ""
        for chunk in decode_stream(stream, path, encoding):
            *lines, rest = (rest + chunk).split("\n")
            yield from lines
            if len(rest) > MAX_WHOLE_FILE_BYTES // 64:
                raise InputError("a line is longer than 8 MB, the limit", path)
        if rest:
            yield rest


def decode_stream(
    stream: io.BufferedIOBase, name: StrPath, encoding: str | None = None
) -> Iterator[str]:
    """Pieces of text as soon as their bytes arrive, with `\\n` line ends.

    A byte-order mark outranks `encoding`. Without either, the text is UTF-8 or plainly UTF-16:
    legacy code pages cannot be told apart, so they are never guessed.
    """
    data = stream.read1(_CHUNK_BYTES)
    while _may_begin_mark(data) and (more := stream.read1(4)):
        data += more
    chosen = _choose_encoding(data, encoding)
    decoder = codecs.getincrementaldecoder(chosen)()
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    while True:
        try:
            text = newlines.decode(decoder.decode(data, final=not data), final=not data)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(chosen, "replace")
            raise InputError(
                f"byte 0x{error.object[error.start]:02X} is not valid {chosen.upper()}",
                name,
                line + before.count("\n"),
                help="save the file as UTF-8, or name its encoding, as in --encoding latin-1",
            ) from None
        line += text.count("\n")
        if text:
            yield text
        if not data:
            return
        data = stream.read1(_CHUNK_BYTES)


def _may_begin_mark(head: bytes) -> bool:
    """NULs alone do not count: they ask for a flush, and their sender awaits the answer."""
    return any(head) and any(mark.startswith(head) for mark, _ in _BYTE_ORDER_MARKS)


def _choose_encoding(head: bytes, requested: str | None) -> str:
    for mark, marked in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return marked
    if requested:
        try:
            "".encode(requested)
        except LookupError:
            raise InputError(f"unknown text encoding {requested!r}") from None
        if codecs.lookup(requested).name not in ("utf-16", "utf-32"):
            return requested
    if _APERTIUM_WORD.search(head, 0, 512) and not _TWO_WIDE_LETTERS.search(head, 0, 512):
        head = b""  # its NULs end requests, and tell nothing of the encoding
    even, odd = head[0:512:2].count(0), head[1:512:2].count(0)
    enough = max(2, len(head[:512]) // 16)
    if odd >= enough and even * 8 < odd:
        return "utf-16-le"
    if even >= enough and odd * 8 < even:
        return "utf-16-be"
    return f"{codecs.lookup(requested).name}-le" if requested else "utf-8"


@contextmanager
def atomic_output(path: StrPath) -> Iterator[io.BufferedIOBase]:
    """A stream that replaces `path` only once it has been written in full."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():
            # A device or pipe, such as /dev/null, is written to and never replaced.
            with open(path, "wb") as device:
                yield cast(io.BufferedIOBase, device)
            return
        with open(scratch, "xb") as stream:
            yield cast(io.BufferedIOBase, stream)
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace `path` with `content`; text is written as UTF-8."""
    with atomic_output(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def cache_directory() -> Path:
    """Where results are kept between runs. `GRAMPROVE_CACHE` overrides the platform's place."""
    import platformdirs

    return Path(os.environ.get("GRAMPROVE_CACHE") or platformdirs.user_cache_dir("gramprove"))
