"""Causes and choices as plain text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from gramprove.lfg.choices.choice import Ambiguity, Choice
from gramprove.lfg.output import layout
from gramprove.lfg.parser import Result

MAX_CAUSES = 4
MAX_SOURCES = 10
_MAX_PADDED = 60


def cause_lines(result: Result) -> Iterator[str]:
    for number, causes in enumerate(layout.causes_by_analysis(result)):
        if number:
            yield "or, in another analysis:"
        # Where the cause is the status, the summary has said it.
        told = [cause for cause in causes if cause.kind != result.status]
        for cause in told[:MAX_CAUSES]:
            yield from cause.clauses
            yield from (f"  {at.file}:{at.line}: {at.message}" for at in cause.places)
        if len(told) > MAX_CAUSES:
            yield f"and {len(told) - MAX_CAUSES} more, which the page and the JSON show"


def brief_cause_lines(result: Result) -> Iterator[str]:
    for cause in result.causes[:1]:
        clause = cause.clauses[cause.kind == "no-tree"]
        yield f"{clause}  [{layout.lines_of(cause.places)}]"


def choice_lines(result: Result) -> Iterator[str]:
    if result.choices or not result.choices_complete:
        yield layout.choices_heading(result)
    for number, choice in enumerate(result.choices, 1):
        yield f"{number}.{'' if choice.independent else ' ~'} {choice.message}"
        yield from (f"  {line}" for line in _table(_tableau(choice)))


def _tableau(choice: Choice) -> list[list[str]]:
    ranks = list(choice.alternatives[0].tableau)
    rows = [["", *map(str, ranks)]] if ranks else []
    for index, alternative in enumerate(choice.alternatives):
        hand = "☞" if ranks and not alternative.loses_on else " "
        rows.append(
            [
                f"{hand} {layout.letter(index)}.",
                *(layout.cell(alternative, rank) for rank in ranks),
                alternative.message,
                layout.lines_of(alternative.places),
                "; ".join(layout.remarks(alternative)),
            ]
        )
    return rows


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [
        min(_MAX_PADDED, max(cell_len(row[column]) for row in rows if column < len(row)))
        for column in range(max(map(len, rows)))
    ]
    for row in rows:
        cells = (
            text + " " * (width - cell_len(text)) for text, width in zip(row, widths, strict=False)
        )
        yield "  ".join(cells).rstrip()


def ambiguity_lines(found: Sequence[Ambiguity], *, everything: bool) -> Iterator[str]:
    shown = found if everything else found[:MAX_SOURCES]
    if shown:
        yield ""
        yield "Where the ambiguity comes from:"
        yield "  share  sentences  undecided  doubled"
    for each in shown:
        message, places = each.source.message, layout.lines_of(each.source.places)
        numbers = f"{each.share:7.0%} {each.sentences:10} {each.undecided:10} {each.doubled:8}"
        yield f"{numbers}  {message}" + (f" ({places})" if places and message[-1] != ")" else "")
    if len(found) > len(shown):
        yield f"  and {len(found) - len(shown)} more; --explain lists all"
