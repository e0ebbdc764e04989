"""Trees with their sentences, as text that diffs well. The format is in docs/gf-snapshot.md."""

from __future__ import annotations

import json
import os
import re
import unicodedata
from dataclasses import dataclass, field

from gramprove import files
from gramprove.errors import InputError
from gramprove.gf.trees import parse_tree
from gramprove.kinds import Kind, kind_of_text

VERSION = 1
REVIEW_FORMAT = "gramprove gf review"
_MAGIC = "gramprove gf snapshot, version"
_FORMER = " was"
_NEEDS_QUOTES = re.compile(r'\A\Z|\A["\s]|\s\Z|[\x00-\x1f\x7f-\x9f\u2028\u2029]')


@dataclass
class Record:
    """One sentence of one tree."""

    language: str
    sentence: str
    former: bool = False
    """The grammar no longer gives it. It is kept for the sake of its notes, and not checked."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """Keys and values, such as a speaker's judgement. Any key is kept."""
    line: int | None = None


@dataclass
class Entry:
    tree: str
    records: list[Record] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    line: int | None = None

    def current(self, language: str) -> list[Record]:
        return [r for r in self.records if r.language == language and not r.former]

    @property
    def is_retired(self) -> bool:
        """Whether only former sentences are left, so that the tree need not be in the grammar."""
        return bool(self.records) and all(record.former for record in self.records)


@dataclass
class Snapshot:
    settings: dict[str, str] = field(default_factory=dict)
    """`start` and `languages`. Any other key is kept."""
    entries: dict[str, Entry] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)

    @property
    def languages(self) -> list[str]:
        return self.settings.get("languages", "").split()

    def __str__(self) -> str:
        lines = [f"{_MAGIC} {VERSION}", *self.comments]
        lines += [f"{key}: {value}" for key, value in self.settings.items()]
        for _, entry in sorted(self.entries.items()):
            lines += ["", *entry.comments, entry.tree]
            for record in entry.records:
                label = record.language + _FORMER * record.former
                lines.append(f"  {label}: {_encode(record.sentence)}")
                lines += [f"    - {key}: {_encode(value)}" for key, value in record.notes]
        return "\n".join(lines) + "\n"


def as_typed(sentence: str) -> str:
    """Keyboards differ in how they encode accents, and spaces are hard to see."""
    return " ".join(unicodedata.normalize("NFC", sentence).split())


def storable(text: str) -> str:
    """JSON can spell half a surrogate pair, which no file can hold."""
    return text.encode(errors="replace").decode()


def _encode(value: str) -> str:
    return json.dumps(value, ensure_ascii=False) if _NEEDS_QUOTES.search(value) else value


def _decode(value: str) -> str:
    value = value.strip()
    try:
        return storable(json.loads(value)) if value.startswith('"') else value
    except ValueError:
        raise InputError('a text that begins with `"` must be a whole JSON string') from None


def is_begun(path: files.StrPath) -> bool:
    """Whether there is something to read, since `--update` also fills an empty file."""
    return os.path.exists(path) and os.path.getsize(path) > 0


def read_snapshot(path: files.StrPath, encoding: str | None = None) -> Snapshot:
    text = files.read_text(path, encoding)
    lines = text.split("\n")
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    first = " ".join(numbered[0][1].split()) if numbered else ""
    if not first.startswith(_MAGIC):
        raise _not_a_snapshot(text, path)
    if first != f"{_MAGIC} {VERSION}":
        version = first.removeprefix(_MAGIC).strip()
        problem = "needs a newer gramprove" if version.isdecimal() else "is not a number"
        raise InputError(f"snapshot version {version} {problem}", path, numbered[0][0])
    reader = _Reader()
    for number, line in numbered[1:]:
        try:
            reader.read(line, number)
        except InputError as error:
            raise InputError(error.problems[0].message, path, number) from None
    reader.keep_comments()
    if not reader.snapshot.languages or "start" not in reader.snapshot.settings:
        raise InputError("the lines `start:` and `languages:` must follow the first line", path, 2)
    return reader.snapshot


def _not_a_snapshot(text: str, path: files.StrPath) -> InputError:
    if not text.strip():
        return InputError("the file is empty", path, help="`gf snapshot --update` fills it")
    if (kind := kind_of_text(text)) is Kind.JSON and REVIEW_FORMAT in text:
        advice = "give it to `gf snapshot` with --import"
        return InputError("this is a review file, not a snapshot", path, help=advice)
    if kind:
        return kind.instead_of("a snapshot", path)
    has_labels = re.search(r"^\w+:.*\n\w+:", text, re.MULTILINE)
    return InputError(
        f"this is not a snapshot: it does not begin with `{_MAGIC}`",
        path,
        1,
        help="`gramprove gf unit` runs trees with expected sentences" if has_labels else None,
    )


class _Reader:
    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self._entry: Entry | None = None
        self._comments: list[str] = []

    def keep_comments(self) -> None:
        (self._entry or self.snapshot).comments.extend(self._comments)
        self._comments = []

    def read(self, line: str, number: int) -> None:
        if line.startswith(("<<<<<<<", "=======", ">>>>>>>", "|||||||")):
            raise InputError("a merge conflict is not resolved")
        if line.lstrip().startswith("#"):
            self._comments.append(line.strip())
            return
        labelled = re.fullmatch(r"\s*(-\s+)?([\w-][\w'-]*)(\s+was)?\s*:(.*)", line)
        if not labelled:
            tree = str(parse_tree(line))
            # Two branches that add the same tree merge into a file that has it twice.
            self._entry = self.snapshot.entries.setdefault(tree, Entry(tree, line=number))
        elif self._entry is None:
            self.snapshot.settings[labelled[2]] = labelled[4].strip()
        elif labelled[1]:
            if not self._entry.records:
                raise InputError("a note must follow a sentence")
            self._entry.records[-1].notes.append((labelled[2], _decode(labelled[4])))
        elif labelled[3] or labelled[2] in self.snapshot.languages:
            record = Record(labelled[2], _decode(labelled[4]), bool(labelled[3]), line=number)
            self._entry.records.append(record)
        else:
            raise InputError(f"{labelled[2]} is not among the `languages:` of the snapshot")
        self.keep_comments()
