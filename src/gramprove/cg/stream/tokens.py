"""Cohorts as plain records, for programs that call the interpreter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gramprove.cg.stream.cg_reader import Dialect, split_mappings
from gramprove.cg.stream.cg_writer import DEPENDENCY_TAG, RELATION_TAG, Links
from gramprove.cg.stream.model import (
    BEGIN,
    END,
    Reading,
    Word,
    give_mappings,
    in_print_order,
    magic_reading,
    next_number,
)
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule


@dataclass(frozen=True)
class Analysis:
    """A reading. The lemma has no quotes."""

    lemma: str
    tags: Sequence[str] = ()
    sub: Analysis | None = None
    trace: Sequence[Rule] = ()
    """In output, the rules that acted on it, in time order."""


@dataclass(frozen=True)
class Token:
    """A cohort. The form has no quotes or brackets. The last four fields are for output only."""

    form: str
    readings: Sequence[Analysis] = ()
    static_tags: Sequence[str] = ()
    text: str = ""
    """What follows it in the stream."""
    removed: Sequence[Analysis] = ()
    id: int = 0
    parent: int | None = None
    """The `id` of its head; 0 for a root."""
    relations: Sequence[tuple[str, int]] = ()


def word_of(token: Token, dialect: Dialect) -> Word:
    form = f'"<{token.form}>"'

    def level(analysis: Analysis, number: int) -> tuple[Reading, list[str]]:
        tags = [tag for tag in analysis.tags if tag]
        plain = [tag for tag in tags if tag[0] != dialect.mapping_prefix]
        reading = Reading((form, f'"{analysis.lemma}"', *plain), f'"{analysis.lemma}"', number)
        if analysis.sub:
            reading.sub, sub_mappings = level(analysis.sub, number)
            if sub_mappings:
                give_mappings(reading.sub, sub_mappings[:1], [], mapped=True)
        return reading, [tag for tag in tags if tag[0] == dialect.mapping_prefix]

    readings: list[Reading] = []
    mappings = {}
    for analysis in token.readings:
        reading, tags = level(analysis, next_number(readings))
        readings.append(reading)
        if tags:
            mappings[reading] = tags
    split_mappings(readings, mappings, dialect)
    static = (
        Reading((form, *filter(None, token.static_tags)), None, 0) if token.static_tags else None
    )
    return Word(form, tuple(readings) or (magic_reading(form),), token.text, static)


def token_of(cohort: Cohort, rules: Sequence[Rule], links: Links) -> Token:
    word, parent = cohort.word, cohort.parent

    def is_shown(tag: str) -> bool:
        return not (
            tag in (word.form, BEGIN, END)
            or (links.dependencies and DEPENDENCY_TAG.match(tag))
            or (links.relations and RELATION_TAG.match(tag))
        )

    def analysis(reading: Reading) -> Analysis:
        return Analysis(
            (reading.baseform or '""')[1:-1],
            tuple(tag for tag in reading.line if tag != reading.baseform and is_shown(tag)),
            analysis(reading.sub) if reading.sub else None,
            tuple(rules[mark] for mark in reading.marks if mark >= 0),
        )

    def analyses(readings: Sequence[Reading]) -> tuple[Analysis, ...]:
        return tuple(analysis(reading) for reading in in_print_order(readings) if not reading.magic)

    relations = ((name, other.number) for name, ends in cohort.relations.items() for other in ends)
    return Token(
        word.form[2:-2],
        analyses(word.readings + word.ignored),
        tuple(filter(is_shown, word.static.line)) if word.static else (),
        word.text,
        analyses(word.delayed + word.deleted),
        cohort.number,
        (parent.number if parent.index else 0) if parent else None,
        tuple(sorted(relations)),
    )
