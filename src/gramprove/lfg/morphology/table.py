"""Tables of forms and analyses: XLE's text morphologies, and what lookup programs print."""

from __future__ import annotations

import re

from gramprove.errors import InputError
from gramprove.files import StrPath
from gramprove.kinds import Kind, kind_of_text
from gramprove.lfg.notation.source import read_source
from gramprove.lfg.notation.tokens import unescape

Analysis = tuple[str, ...]
"""Stems and tags."""
Analyses = dict[str, list[Analysis]]

_PIECE = re.compile(r"/([^/]+)/|(\S{1,200}\+)(?=\s)|(\+?[^\s+]+)")
_XLE_LINE = re.compile(r"((?:`.|[^`:\t])++)\t*+:(.*)")
_XLE_PIECE = re.compile(r"/((?:`.|[^`/])+)/|((?:`.|[^\s`+]){1,200}\+)(?=\s)|(\+?(?:`.|[^\s`+])+)")
_HELP = "write each line as a form, a tab and an analysis: owls<TAB>owl +Noun +Pl"


class Table:
    def __init__(self, analyses: Analyses) -> None:
        self.forms = analyses

    def analyses(self, form: str) -> list[Analysis]:
        return self.forms.get(form, [])


def read_analyses(path: StrPath, encoding: str | None) -> Analyses:
    return table_in(read_source(path, encoding), path)


def table_in(text: str, path: StrPath) -> Analyses:
    """Each line has a form and one analysis, parted by a tab, by a colon or by the first blank."""
    analyses: Analyses = {}
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        if in_xle_form := _in_xle_form(line):
            _add(analyses, *in_xle_form)
            continue
        form, *fields = _fields(line)
        if any(field.endswith("+?") for field in fields):
            continue  # how lookup programs print a form that they do not know
        if len(fields) > 1 and re.fullmatch(r"[\d.,]+|inf", fields[-1]):
            fields.pop()  # a weight
        analysis = " ".join(fields)
        tags_apart = all(field.startswith("+") for field in fields[1:])
        pieces = tuple("".join(groups) for groups in _PIECE.findall(analysis))
        if "+" not in analysis or len(pieces) < 2 or not tags_apart:
            if not analyses and (kind := kind_of_text(text)) and kind is not Kind.LOOKUP:
                raise InputError(
                    f"this is {kind.description}, not a table of forms", path, help=_HELP
                )
            cause = _fault(line, form, fields)
            raise InputError(
                f"this is not a form with a stem and +tags: {cause}", path, number, help=_HELP
            )
        _add(analyses, form, pieces)
    if not analyses:
        raise InputError("the table of forms is empty", path, help=_HELP)
    return analyses


def _add(analyses: Analyses, form: str, analysis: Analysis) -> None:
    known = analyses.setdefault(" ".join(form.split()), [])
    if analysis not in known:
        known.append(analysis)


def _in_xle_form(line: str) -> tuple[str, Analysis] | None:
    """The form ends at the first colon, and a backquote makes the next character literal."""
    if not (match := _XLE_LINE.fullmatch(line)) or " +" in match[1]:
        return None
    form, analysis = match.groups()
    # In the other layouts, a colon can be part of the form, as in `3:30`.
    is_marked = analysis.lstrip().startswith("/") or "`:" in form
    if not is_marked and ("\t" in line or not analysis[:1].isspace() or "+" not in analysis):
        return None
    pieces = tuple(unescape("".join(groups)) for groups in _XLE_PIECE.findall(analysis))
    is_whole = len(pieces) > 1 or re.fullmatch(r"\s*/.+/", analysis)
    return (unescape(form), pieces) if is_whole else None


def _fault(line: str, form: str, fields: list[str]) -> str:
    if "\t" not in line and (separator := re.search(r"\w([,;])\S.*\+", line[:500])):
        return f"the columns are parted by `{separator[1]}`, not by a tab"
    if not fields:
        return "the line has only one column"
    if "+" in form[1:] and "+" not in fields[0]:
        return "the analysis stands before its form"
    if len(fields) > 1 and "+" in "".join(fields):
        return f"the line has {len(fields) + 1} columns, but only a weight may follow the analysis"
    return f"`{fields[0][:60]}` has no tags; a heading needs a `#` before it"


def _fields(line: str) -> list[str]:
    if "\t" in line:
        # Spreadsheets put quotes around cells.
        cells = (re.sub(r'^"(.+)"$', r"\1", cell.strip()) for cell in line.split("\t"))
        return [cell for cell in cells if cell]
    line = " ".join(line.split())
    return re.split(" : " if " : " in line else r"(?<![,;]) (?!\+)", line, maxsplit=1)
