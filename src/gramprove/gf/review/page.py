"""The page on which a speaker judges sentences."""

from __future__ import annotations

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from gramprove.gf.generate import Sentence
from gramprove.gf.review.judgements import VERSION, judgements_of
from gramprove.gf.snapshot_file import REVIEW_FORMAT, Entry, Record
from gramprove.report.html import render_page


@dataclass
class Question:
    """One sentence in one meaning. Trees that a speaker could not tell apart share it."""

    sentence: str
    translations: tuple[str, ...]
    trees: list[str] = field(default_factory=list)
    earlier: list[dict[str, str]] = field(default_factory=list)
    """The judged sentences that this one has replaced."""
    marked: list[int] = field(default_factory=list)
    """The positions of the words that are under test."""


def entries_of(tests: Iterable[Sentence]) -> list[Entry]:
    """A suite, as a snapshot would hold it."""
    entries: dict[str, Entry] = {}
    for test in tests:
        records = entries.setdefault(test.tree, Entry(test.tree)).records
        given = [Record(name, s) for name, s in test.linearizations.items() if s is not None]
        records += [record for record in given if record not in records]
    return list(entries.values())


def questions_in(
    entries: Iterable[Entry], languages: Sequence[str], *, judged_too: bool = False
) -> list[Question]:
    """The sentences of the first language that have no judgement, with the others as glosses."""
    language, *others = languages
    questions: dict[tuple[str, ...], Question] = {}
    for entry in entries:
        glosses = tuple(" / ".join(r.sentence for r in entry.current(name)) for name in others)
        earlier = [
            {
                "sentence": record.sentence,
                "judgement": each.judgement,
                "correction": each.correction,
            }
            for record in entry.records
            if record.former and record.language == language
            for each in judgements_of(record)
        ]
        for record in entry.current(language):
            if judged_too or not judgements_of(record):
                fresh = Question(record.sentence, glosses)
                question = questions.setdefault((record.sentence, *glosses), fresh)
                question.trees.append(entry.tree)
                question.earlier += [each for each in earlier if each not in question.earlier]
    return list(questions.values())


def review_page(
    questions: Sequence[Question], languages: Sequence[str], *, shows_trees: bool = False
) -> str:
    """`languages` are those that the questions were made with."""
    texts = [(question.sentence, *question.translations) for question in questions]
    # The browser keeps progress under this name, so it must change whenever the questions do.
    identity = repr((list(languages), texts, [question.trees for question in questions]))
    data = {
        "format": REVIEW_FORMAT,
        "version": VERSION,
        "id": hashlib.sha256(identity.encode()).hexdigest()[:12],
        "languages": [
            {"name": name, "direction": _direction(row[number] for row in texts)}
            for number, name in enumerate(languages)
        ],
        "showsTrees": shows_trees,
        "questions": [vars(question) for question in questions],
    }
    has_marks = any(question.marked for question in questions)
    return render_page(
        __package__, data=data, language=languages[0], total=len(questions), has_marks=has_marks
    )


def _direction(sentences: Iterable[str]) -> str:
    """By most of a language's letters: one sentence may well begin with a foreign name."""
    classes: Counter[str] = Counter()
    for letter, count in Counter("".join(sentences)).items():
        classes[unicodedata.bidirectional(letter)] += count
    return "rtl" if classes["R"] + classes["AL"] > classes["L"] else "ltr"
