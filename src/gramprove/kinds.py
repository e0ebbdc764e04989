"""Tells what a file is, so that one of the wrong kind is refused by its name.

A signature is certain. A text's kind is a guess, for a reader that has found the text unusable.
"""

from __future__ import annotations

import re
from enum import Enum
from os import PathLike

from gramprove.errors import InputError

SAMPLE_CHARACTERS = 2**16
"""How much of a text is looked at."""

_AS_LEXICON = "the `gramprove cg` commands read it with --lexicon"
_AS_TEXT = "save it as plain text"
_UNPACK = "unpack it first; only a named file is decompressed, from xz or gzip"


class Kind(Enum):
    """What to call a file, and what can be done with it."""

    COMPILED_CG = (
        "a compiled CG-3 grammar",
        "`gramprove cg run` and `cg proc` take it as their grammar, though not from a pipe; "
        "otherwise use the .rlx or .cg3 file that it was compiled from; if that is lost, "
        "`vislcg3 -g FILE --grammar-only --grammar-out OUT.cg3` writes it as text",
    )
    LTTOOLBOX = "a compiled lttoolbox transducer", f"{_AS_LEXICON}; lt-print writes it as text"
    HFST = "a compiled HFST transducer", f"{_AS_LEXICON}; hfst-fst2txt writes it as text"
    PGF = "a compiled GF grammar", "the `gramprove gf` commands read it"
    PDF = "a PDF document", _AS_TEXT
    ZIP = "a zip archive or an office document", "unpack it, or save it as plain text"
    OFFICE = "an office document", _AS_TEXT
    RTF = "a rich-text document", _AS_TEXT
    COMPRESSED = "compressed data", _UNPACK
    TAR = "a tar archive", "unpack it, and name one of its files"
    IMAGE = "an image", None

    LFS_POINTER = "a Git LFS pointer", "fetch the file with `git lfs pull`"
    SNAPSHOT = "a snapshot of a GF grammar", "see `gramprove gf snapshot --help`"
    HTML = "a web page", "if it shows the file that you meant, download the raw file"
    DIX = "an lttoolbox dictionary", _AS_LEXICON
    XML = "an XML file", None
    JSON = "a JSON file", None
    CG_STREAM = "analysed text in the CG format", "`gramprove cg run` runs a grammar on it"
    APERTIUM_STREAM = (
        "analysed text in the Apertium format",
        "`gramprove cg proc` runs a grammar on it",
    )
    CG_GRAMMAR = "a Constraint Grammar", "`gramprove cg check` reads it"
    XLE = "an XLE grammar", "the `gramprove lfg` commands read it"
    GF_SOURCE = "GF source", "compile it with `gf -make`; `gramprove gf` reads the .pgf file"
    ANALYSER_SOURCE = "the source of an analyser", "use the compiled analyser, or its AT&T text"
    CONLL = "a treebank in the CoNLL format", None
    ATT = "a transducer in AT&T format", _AS_LEXICON
    EXPANDED = "an expanded lttoolbox dictionary", _AS_LEXICON
    LOOKUP = "lookup output", "make a corpus of it with `cg-conv -f`"

    def __init__(self, description: str, advice: str | None) -> None:
        self.description = description
        self.advice = advice

    def instead_of(self, wanted: str, file: str | PathLike[str] | None = None) -> InputError:
        """The refusal of such a file. `wanted` is like "a lexicon"."""
        return InputError(f"this is {self.description}, not {wanted}", file, help=self.advice)


_SIGNATURES = {
    Kind.COMPILED_CG: (b"CG3B\0",),
    Kind.LTTOOLBOX: (b"LTTB\0",),
    Kind.HFST: (b"HFST\0", b"HFST3\0"),
    Kind.PGF: (b"\0\2\0\1", b"\0\1\0\0"),
    Kind.PDF: (b"%PDF-",),
    Kind.ZIP: (b"PK\3\4",),
    Kind.OFFICE: (b"\xd0\xcf\x11\xe0\xa1\xb1",),
    Kind.RTF: (b"{\\rtf",),
    Kind.COMPRESSED: (
        *(b"\xfd7zXZ\0", b"\x1f\x8b\x08", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf\x27\x1c"),
        *(b"BZh%d1AY&SY" % level for level in range(1, 10)),
    ),
    Kind.IMAGE: (b"\x89PNG", b"\xff\xd8\xff"),
}
# The first that fits counts. None may backtrack much: a line can fill the sample.
_PATTERNS = {
    Kind.LFS_POINTER: r"\Aversion https://git-lfs",
    Kind.SNAPSHOT: r"\Agramprove gf snapshot, version",
    Kind.HTML: r"\A\s*+(?i:<!doctype html|<html)",
    Kind.DIX: r"\A\s*+(?=<)[\s\S]*<dictionary\b",
    Kind.CG_STREAM: r'^"<(?>.*>").*+\n++;?[^\S\n]++"',
    Kind.CG_GRAMMAR: (  # before Apertium's format, which its comments often quote
        r"^[ \t]*+(?:(?:LIST|SET)[ \t]++\S++[ \t]++=|DELIMITERS[ \t]*+=|(?:SELECT|REMOVE)\b.*;)"
    ),
    Kind.APERTIUM_STREAM: r"\^[^/$^\n]++/(?>[^$^\n]*?<\w++>)[^$^\n]*+\$",
    Kind.XML: r"\A\s*+(?:<\?xml|(?=<)[\s\S]*?<(\w++)[\s>][\s\S]{0,300}?</\1>(?!>))",
    Kind.JSON: r'\A\s*+(?:\{\s*+"|\[\s*+["{])',
    Kind.XLE: r"^\S++ ++\S++ ++(?:CONFIG|RULES|LEXICON|TEMPLATES|MORPHOLOGY) ++\(1\.0\)",
    Kind.GF_SOURCE: r"^(?:abstract \w++|resource \w++|concrete \w++ of \w++)\s*+=",
    Kind.ANALYSER_SOURCE: r"^[ \t]*+(?:Multichar_Symbols|LEXICON ++\S++ *+(?:!|$)|PATTERNS *+$)",
    Kind.CONLL: r"^1(?:\t[^\t\n]++){9}$",
    Kind.ATT: r"\A(?:\d++\t\d++\t.*+\n){2}",
    Kind.EXPANDED: r"\A(?:[^\s#][^:\n]*+:(?>.*?<\w++>).*+\n){2}",
    Kind.LOOKUP: r"^[^\t\n]++\t[^\t\n][^\t\n+]*+\+[^\t\n]++(?:\t\S++)?$",
}


def kind_of_bytes(data: bytes) -> Kind | None:
    """The kind whose signature the data begins with."""
    if data.startswith((b"ustar\0", b"ustar  \0"), 257):
        return Kind.TAR
    return next((kind for kind, marks in _SIGNATURES.items() if data.startswith(marks)), None)


def kind_of_text(text: str) -> Kind | None:
    """What the beginning of the text looks like."""
    sample = text[:SAMPLE_CHARACTERS]
    fitting = (kind for kind, form in _PATTERNS.items() if re.search(form, sample, re.MULTILINE))
    return next(fitting, None)
