"""Everything that is worked out once for a lexicon, whatever the grammar, and cached."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from gramprove.cg.lexicon.analyser import Analyser
from gramprove.cg.lexicon.automata.classes import OVERLONG, ambiguity_classes, awkwardness
from gramprove.cg.lexicon.automata.flags import FlagMachine
from gramprove.cg.lexicon.automata.generate import Goal
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.lexicon.automata.outline import outline
from gramprove.cg.lexicon.automata.reach import Reach, tag_bit
from gramprove.cg.lexicon.automata.symbols import BOUNDARY, FIRST_TAG, lemma_in
from gramprove.cg.lexicon.automata.tour import covering_paths
from gramprove.cg.lexicon.entries import Entry, Part, Row
from gramprove.cg.lexicon.sampling import compound_halves, sample_words
from gramprove.cg.lexicon.source import Source, Style
from gramprove.errors import InputError

FEW_FORMS = 80
"""A tag or lemma with no more forms than this is judged on each of them."""
_MOST_POOLED = 250_000


@dataclass(frozen=True)
class Survey:
    source: Source
    reach: Reach
    classes: tuple[Entry, ...]
    """With `unlisted`, they cover every cohort that the analyser can emit."""
    unlisted: tuple[Entry, ...] = ()
    """Covers unknown words and the compounds that lt-proc builds."""
    has_classes: bool = False
    """False if any readings are taken to go together, since the classes are too many."""
    examples: tuple[str, ...] = ()
    """For the first so many classes, some of their forms, a line each."""
    rare_tags: frozenset[str] = frozenset()
    """Those that few enough forms have to judge each of them."""
    samples: tuple[Entry, ...] = ()
    """Real words, the plainest first."""
    forms: str = ""
    """Many real forms, quoted, a line each, to try regexes on."""
    lemmas: str = ""
    compound_halves: tuple[str, str] | None = None
    """A form that can begin a compound, and one that can end it."""


def survey(source: Source) -> Survey:
    analyser = Analyser(source, Reach(source.transducer))
    if source.style is Style.READINGS:
        return Survey(source, analyser.reach, _listed_readings(analyser))
    found = ambiguity_classes(source.transducer, analyser.reach)
    # Tokens bring the readings of several forms into one cohort.
    found.complete &= not analyser.token_marks
    bounded = {
        shapes: forms
        for shapes, forms in sorted(found.examples.items(), key=lambda item: len(item[0]))
        if found.complete and OVERLONG not in shapes
    }

    @cache
    def row(shape: str) -> Row:
        return tuple(map(part, shape.split(BOUNDARY)))

    part = cache(analyser.open_part)
    classes = [Entry(None, tuple(map(row, shapes))) for shapes in bounded]
    shapes = sorted({shape for shapes in bounded for shape in shapes})
    lefts = [row(shape) for shape in shapes if analyser.may_begin_compound(shape)]
    rights = [row(shape) for shape in shapes if analyser.may_end_compound(shape)]
    if len(bounded) < len(found.examples) or not found.complete:
        classes.append(_outline(analyser))
        lefts, rights = (
            [row for row in classes[-1].rows if tag and analyser.name_of(tag) in row[-1].maybe]
            for tag in (analyser.only_left, analyser.right)
        )
    unlisted = [analyser.any_unknown()] if analyser.has_unknown_words else []
    if analyser.garbles_compounds:
        lefts = rights = [(Part(None, (), source.transducer.tags),)]
    unlisted += [_compounds(lefts, rights)] if lefts and rights else []
    halves = [compound_halves(analyser, found, tag) for tag in (analyser.only_left, analyser.right)]
    samples = sample_words(analyser, found, *halves)
    forms, lemmas = _pools(source)
    return Survey(
        source,
        analyser.reach,
        tuple(classes),
        tuple(unlisted),
        has_classes=found.complete,
        examples=tuple("\n".join(examples) for examples in bounded.values()),
        rare_tags=_rare_tags(analyser, samples),
        samples=samples,
        forms=forms,
        lemmas=lemmas,
        compound_halves=(halves[0][0], halves[1][0]) if all(halves) else None,
    )


def _listed_readings(analyser: Analyser) -> tuple[Entry, ...]:
    flags = FlagMachine((), optional_entries=False)
    outputs = look_up(analyser.transducer, flags, [[]], steps=sys.maxsize)
    if outputs is None:
        raise InputError("a line is too long to be a reading")
    rows = [
        tuple(
            analyser.exact_part(text) if lemma_in(text) else analyser.open_part(text)
            for text in output.split(BOUNDARY)
        )
        for output in outputs
    ]
    rows.sort(key=lambda row: (len(row), sum(len(part.tags) for part in row)))
    return tuple(Entry(None, (row,)) for row in rows)


def _outline(analyser: Analyser) -> Entry:
    """One class with every reading."""
    others = Part(None, (), analyser.transducer.tags, repeats=True)
    rows: list[Row] = []
    for sketch in outline(analyser.transducer, analyser.reach):
        part = analyser.open_part(sketch.tags)
        part = part._replace(maybe=part.maybe + sketch.maybe if part.maybe else sketch.maybe)
        rows.append((*[others] * (not sketch.first), part, *[others] * (not sketch.last)))
        if analyser.token_marks and sketch.last:  # any word may be the last of several tokens
            rows.append((others, part))
    return Entry(None, tuple(dict.fromkeys(rows)))


def _compounds(lefts: list[Row], rights: list[Row]) -> Entry:
    """The outer parts are exact; those further in may have any tag that can come there."""

    def others(parts: Iterable[Part]) -> Part:
        tags = {
            tag for group in {p.tags for p in parts} | {p.maybe for p in parts} for tag in group
        }
        return Part(None, (), tuple(sorted(tags)), repeats=True)

    left_parts = [part for row in lefts for part in row]
    before = others(left_parts + [part for row in rights for part in row[:-1]])
    after = others(left_parts + [part for row in rights for part in row])
    rows = [(before, row[-1]) for row in rights] + [(row[0], after) for row in lefts]
    return Entry(None, tuple(dict.fromkeys(rows)))


def _rare_tags(analyser: Analyser, samples: Iterable[Entry]) -> frozenset[str]:
    words: Counter[str] = Counter()
    for entry in samples:
        words.update({tag for row in entry.rows for part in row for tag in part.tags})
    return frozenset(
        tag
        for code, tag in enumerate(analyser.transducer.tags, ord(FIRST_TAG))
        if words[tag] <= FEW_FORMS
        and analyser.generator.every(Goal((tag_bit(chr(code)),)), most=FEW_FORMS) is not None
    )


def _pools(source: Source) -> tuple[str, str]:
    forms, lemmas = set(), set()
    for form, output in covering_paths(source.transducer, most=_MOST_POOLED):
        forms.add(form)
        lemmas.update(lemma_in(output).split(BOUNDARY))
    return (
        "\n".join(f'"<{form}>"' for form in sorted(forms, key=awkwardness)),
        "\n".join(f'"{lemma}"' for lemma in sorted(lemmas, key=awkwardness)),
    )
