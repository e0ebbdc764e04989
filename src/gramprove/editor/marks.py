"""How the examples in comments have fared: a mark after each, and its reason on hover."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from lsprotocol import types

from gramprove.cg.examples import Expect, Result, Trial
from gramprove.cg.pipeline.settings import Loaded
from gramprove.editor.hover import Passage
from gramprove.editor.places import Places
from gramprove.editor.revision import Revision
from gramprove.editor.sentences import HOW_TO_ANALYSE, rendered, why
from gramprove.report.findings import Explanation

_MARKS = {Result.PASSED: "✓", Result.FAILED: "✗"}


def marks_in(revision: Revision, file: str, lines: range, places: Places) -> list[types.InlayHint]:
    """A comment may hold several examples. `lines` count from 0."""
    by_comment = defaultdict(list)
    for trial in revision.trials:
        if trial.example.span.file == file and trial.result in _MARKS:
            by_comment[trial.example.span].append(_MARKS[trial.result])
    hints = (
        types.InlayHint(places.range(span).end, " ".join(marks), padding_left=True)
        for span, marks in by_comment.items()
    )
    return sorted((h for h in hints if h.position.line in lines), key=lambda h: h.position)


def trials_at(revision: Revision, file: str, offset: int) -> list[Trial]:
    placed = ((trial, trial.example.span) for trial in revision.trials)
    return [trial for trial, at in placed if at.file == file and at.start <= offset <= at.end]


def about_trial(revision: Revision, loaded: Loaded, trial: Trial) -> Iterator[Passage]:
    example, finding = trial.example, trial.finding
    if finding is None:
        does = "fires" if example.expect is Expect.FIRES else "stays quiet"
        yield Passage(f"✓ Line {example.rule.line} {does} on this example.")
        yield Passage(why(revision, loaded, example.text, example.rule, example.marked), "text")
    elif trial.result is Result.FAILED:
        yield Passage("✗ This example fails.")
        answer = Explanation(finding.message, finding.location, finding.related, finding.notes)
        yield Passage(rendered(revision, "failed", answer), "text")
    else:
        # The finding's own advice is about the command line.
        advice = f"; {HOW_TO_ANALYSE}" if finding.help else ""
        yield Passage(f"{finding.message[0].upper()}{finding.message[1:]}{advice}.")
