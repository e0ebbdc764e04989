"""Opening, decoding and writing users' files. Every reader goes through here."""

from __future__ import annotations

import codecs
import io
import os
import re
import time
import unicodedata
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, cast

from gramprove.errors import InputError
from gramprove.kinds import kind_of_bytes

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

StrPath = str | os.PathLike[str]

MAX_WHOLE_FILE_BYTES = 512 * 2**20
"""The most that is read into memory at once, after decompression."""
MAX_COMPRESSION = 500
"""How many times its size compressed data may unpack to, once it is past the first 4 MB."""
MAX_LINE_CHARACTERS = 8_000_000

_CHUNK_BYTES = 2**18
_ALWAYS_UNPACKED_BYTES = 4 * 2**20
# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = [
    (mark, codec)
    for codec in ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
    for mark in ["\ufeff".encode(codec)]
]
"""The codecs that leave a byte-order mark in the text, so that it is written back."""
_NOT_FOR_FILES = ("charmap", "idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7")
_NAME_THE_ENCODING = "save the file as UTF-8, or name its encoding, as in --encoding latin-1"
_MIXED_ENCODINGS = "the file mixes UTF-8 with another encoding; save all of it in one"
_CHARACTERS_PER_STRAY = 5
"""With more than this beyond ASCII for each invalid byte, a text is damaged UTF-8."""
_APERTIUM_WORD = re.compile(rb"\^[^\0/]+/[^\0]+\$")
_TWO_WIDE_LETTERS = re.compile(rb"\0[^\0]\0")
_XML_ENCODING = re.compile(rb"""\s*+<\?xml[^>]*encoding=["'](?!(?i:utf|ucs))([\w.-]+)""")
_SCRATCH = ".gramprove-*.tmp"
_SECONDS_UNTIL_ABANDONED = 24 * 3600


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
                yield io.BufferedReader(_Unpacking(lzma.LZMAFile(raw), raw, path))  # noqa: SIM115
            elif magic[:3] == b"\x1f\x8b\x08":
                yield io.BufferedReader(_Unpacking(gzip.GzipFile(fileobj=raw), raw, path))
            else:
                yield raw
        except (lzma.LZMAError, gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise InputError(f"the compressed file is damaged: {error}", path) from None


class _Unpacking(io.RawIOBase):
    """Keeps a tiny file from becoming a vast one."""

    def __init__(self, unpacked: io.BufferedIOBase, packed: io.IOBase, path: StrPath) -> None:
        self._unpacked, self._packed, self._path = unpacked, packed, path
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        count = self._unpacked.readinto1(buffer)
        self._size += count
        is_watched = self._size > _ALWAYS_UNPACKED_BYTES and self._packed.seekable()
        if is_watched and self._size > MAX_COMPRESSION * self._packed.tell():
            message = f"the file unpacks to over {MAX_COMPRESSION} times its size, the limit"
            raise InputError(message, self._path, help="if it is meant to, unpack it first")
        return count


def read_bytes(path: StrPath, *, limit: int = MAX_WHOLE_FILE_BYTES) -> bytes:
    """The whole file, decompressed; refused if that is more than `limit` bytes."""
    with open_bytes(path) as stream:
        return b"".join(_chunks(stream, path, limit))


def read_text(
    path: StrPath,
    encoding: str | None = None,
    *,
    limit: int = MAX_WHOLE_FILE_BYTES,
    xml: bool = False,
) -> str:
    """The whole file as text with `\\n` line ends. If it may be `xml`, it may name its encoding."""
    data = read_bytes(path, limit=limit)
    declared = _XML_ENCODING.match(data) if xml else None
    return decode(data, path, declared[1].decode() if declared else encoding)


def decode(data: bytes, name: StrPath, encoding: str | None = None) -> str:
    """Text with `\\n` line ends. NUL characters mean that this is no text file."""
    text = "".join(_decoded(_chunks(io.BytesIO(data), name, None), name, encoding))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is a binary file, not text (it holds NUL bytes)", name, line)
    return text


def read_lines(path: StrPath, encoding: str | None = None) -> Iterator[str]:
    """The file's lines without their ends, read as they are needed, within a whole file's limit."""
    with open_bytes(path) as stream:
        rest = ""
        for piece in decode_stream(stream, path, encoding, limit=MAX_WHOLE_FILE_BYTES):
            *lines, rest = (rest + piece).split("\n")
            yield from lines
            if len(rest) > MAX_LINE_CHARACTERS:
                message = f"a line has over {MAX_LINE_CHARACTERS:,} characters, the limit"
                raise InputError(message, path)
        if rest:
            yield rest


def path_named(written: str) -> str:
    """The path that a name inside a file means, in any locale and Unicode normalisation."""
    forms = (written, *(unicodedata.normalize(form, written) for form in ("NFC", "NFD")))
    paths = [os.fsdecode(form.encode(errors="surrogateescape")) for form in forms]
    return next(filter(os.path.exists, paths), paths[0])


def _chunks(stream: io.BufferedIOBase, name: StrPath, limit: int | None) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read1(_CHUNK_BYTES):
        size += len(chunk)
        if limit is not None and size > limit:
            raise InputError(f"the file holds more than {limit // 2**20} MB, the limit", name)
        yield chunk


def decode_stream(
    stream: io.BufferedIOBase,
    name: StrPath,
    encoding: str | None = None,
    *,
    limit: int | None = None,
) -> Iterator[str]:
    """Pieces of text as soon as their bytes arrive, with `\\n` line ends.

    A byte-order mark outranks `encoding`, and so does valid UTF-8. Without `encoding`, the text
    is UTF-8 or plainly UTF-16: legacy code pages cannot be told apart, so they are never guessed.
    A caller that keeps what it reads gives a `limit` in bytes.
    """
    last = "\n"
    for text in _decoded(_chunks(stream, name, limit), name, encoding):
        if "\ufeff" in text:  # joining files leaves their marks at the starts of lines
            text = (last + text).replace("\n\ufeff", "\n")[1:]
        if text:
            last = text[-1]
            yield text


def _decoded(chunks: Iterator[bytes], name: StrPath, encoding: str | None) -> Iterator[str]:
    head = next(chunks, b"")
    while _may_begin_mark(head) and (more := next(chunks, b"")):
        head += more
    if kind := kind_of_bytes(head):
        raise kind.instead_of("text", name)
    decoder = _Decoder(_choose_encoding(head, encoding))
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    for data in chain([head], chunks, [b""]) if head else ():
        try:
            text = newlines.decode(decoder.decode(data), final=not data)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(decoder.encoding, "replace")
            raise InputError(
                f"byte 0x{error.object[error.start]:02X} is not valid {decoder.encoding.upper()}",
                name,
                line + before.count("\n"),
                help=_MIXED_ENCODINGS if decoder.is_overruled else _NAME_THE_ENCODING,
            ) from None
        line += text.count("\n")
        yield text


class _Decoder:
    """Turns to UTF-8 if the first piece with bytes beyond ASCII is that.

    One `--encoding` covers all of a command's files, of which some may be UTF-8.
    """

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        self.is_overruled = False
        self._decoder = codecs.getincrementaldecoder(encoding)()
        self._is_settled = codecs.lookup(encoding).name.startswith("utf")
        self._held = b""

    def decode(self, data: bytes) -> str:
        """No data means the end."""
        final = not data
        if not self._is_settled and not (data := self._held + data).isascii():
            text, used = codecs.utf_8_decode(data, "replace", final)
            if text.isascii():  # so far: the data ends in what may begin a character
                self._held = data[used:]
                return text
            strays = text.count("\ufffd") - data.count("\ufffd".encode())
            characters = len(text) - len(text.encode("ascii", "ignore"))
            if characters > strays * _CHARACTERS_PER_STRAY:
                self.encoding, self.is_overruled = "utf-8", True
                self._decoder = codecs.getincrementaldecoder("utf-8")()
            self._is_settled = True
        return self._decoder.decode(data, final)


def _may_begin_mark(head: bytes) -> bool:
    """NULs alone do not count: they ask for a flush, and their sender awaits the answer."""
    return any(head) and any(mark.startswith(head) for mark, _ in _BYTE_ORDER_MARKS)


def _choose_encoding(head: bytes, requested: str | None) -> str:
    for mark, marked in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return marked
    if requested and _codec_name(requested) not in ("utf-16", "utf-32"):
        return requested
    if _APERTIUM_WORD.search(head, 0, 512) and not _TWO_WIDE_LETTERS.search(head, 0, 512):
        head = b""  # its NULs end requests, and tell nothing of the encoding
    even, odd = head[0:512:2].count(0), head[1:512:2].count(0)
    enough = max(2, len(head[:512]) // 16)
    if odd >= enough and even * 8 < odd:
        return "utf-16-le"
    if even >= enough and odd * 8 < even:
        return "utf-16-be"
    return f"{_codec_name(requested)}-le" if requested else "utf-8"


def _codec_name(encoding: str) -> str:
    with suppress(LookupError, ValueError):
        "".encode(encoding)  # fails for a codec such as hex
        if (name := codecs.lookup(encoding).name) not in _NOT_FOR_FILES:
            return name
    raise InputError(
        f"unknown text encoding {encoding!r}", help="names are like latin-1, cp1251 or koi8-r"
    )


@contextmanager
def atomic_output(path: StrPath) -> Iterator[io.BufferedIOBase]:
    """A stream that replaces `path` only once it has been written in full."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / _SCRATCH.replace("*", os.urandom(8).hex())
    try:
        is_stream = os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
        if is_stream or (os.path.exists(path) and not os.path.isfile(path)):
            # A device or pipe, such as /dev/null, is written to and never replaced.
            with open(path, "ab") as device:
                yield cast(io.BufferedIOBase, device)
            return
        _remove_abandoned_scratch(target.parent)
        try:
            with _named_when_whole(scratch) as stream:
                yield stream
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None


@contextmanager
def _named_when_whole(path: Path) -> Iterator[io.BufferedIOBase]:
    """Linux can write a file before naming it, so that not even `kill -9` leaves a part of it."""
    with ExitStack() as stack:
        try:
            descriptors = os.open("/proc/self/fd", os.O_RDONLY)
            stack.callback(os.close, descriptors)
            nameless = os.open(path.parent, os.O_TMPFILE | os.O_WRONLY, 0o666)
        except (AttributeError, OSError):
            nameless = None
        stream = stack.enter_context(open(path if nameless is None else nameless, "wb"))
        yield cast(io.BufferedIOBase, stream)
        if nameless is not None:
            stream.flush()
            os.link(str(nameless), path, src_dir_fd=descriptors)


def _remove_abandoned_scratch(folder: Path) -> None:
    """What a killed run left. One that is still running has written more recently."""
    for scratch in folder.glob(_SCRATCH):
        with suppress(OSError):
            if time.time() - scratch.stat().st_mtime > _SECONDS_UNTIL_ABANDONED:
                scratch.unlink()


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace `path` with `content`; text is written as UTF-8."""
    with atomic_output(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def with_edits(
    data: bytes, edits: Iterable[tuple[int, int, str]], name: StrPath, encoding: str | None = None
) -> bytes:
    """A file's bytes with stretches of its text replaced, and every other byte as it was.

    Each edit has a start and an end in the text that `decode` gives, and the text to put there.
    """
    decoder = _Decoder(_choose_encoding(data, encoding))
    decoder.decode(data)
    codec = next((c for mark, c in _UNMARKED if data.startswith(mark)), decoder.encoding)
    text = data.decode(codec)
    mark, text = ("\ufeff", text[1:]) if text.startswith("\ufeff") else ("", text)
    doubled = [found.start() - n for n, found in enumerate(re.finditer("\r\n", text))]
    newline = next((found[0] for found in re.finditer("\r\n|\r|\n", text)), "\n")
    for start, end, new in sorted(edits, reverse=True):
        start, end = (at + bisect_left(doubled, at) for at in (start, end))
        text = text[:start] + new.replace("\n", newline) + text[end:]
    try:
        return (mark + text).encode(codec)
    except UnicodeEncodeError as error:
        raise InputError(f"{error.object[error.start]} cannot be saved in {codec}", name) from None


def cache_directory() -> Path:
    """Where results are kept between runs. `GRAMPROVE_CACHE` overrides the platform's place."""
    import platformdirs

    return Path(os.environ.get("GRAMPROVE_CACHE") or platformdirs.user_cache_dir("gramprove"))
