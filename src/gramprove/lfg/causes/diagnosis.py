"""Tries the explanations in turn: a word, the rules, the f-structure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from gramprove.lfg.budget import Budget, OverBudgetError
from gramprove.lfg.causes.cause import Cause, Diagnosis
from gramprove.lfg.causes.faults import described
from gramprove.lfg.causes.fragments import Fragments
from gramprove.lfg.causes.nearest import nearest
from gramprove.lfg.chart import Chart
from gramprove.lfg.grammar import Grammar
from gramprove.lfg.places import Place, listed, place_of, similar
from gramprove.lfg.ranking import Ranking
from gramprove.lfg.readings import Reading
from gramprove.lfg.solver.access import Access
from gramprove.lfg.solver.executor import UnsupportedError
from gramprove.lfg.solver.steps import Builder
from gramprove.lfg.words import Lattice

_MAX_UNKNOWN_WORDS = 10


def diagnose(
    grammar: Grammar, lattice: Lattice, root: str, ranking: Ranking, budget: Budget
) -> Diagnosis:
    if lattice.unknown:
        return Diagnosis(tuple(unknown_words(grammar, lattice.unknown)))
    backbone = grammar.compiled.backbone
    with suppress(OverBudgetError, RecursionError, UnsupportedError):
        chart = Chart(backbone, lattice, root, frozenset(), budget)
        if chart.roots:
            if diagnosis := _of_trees(grammar, chart, lattice, ranking, budget):
                return diagnosis
        elif lattice.tokens:
            fragments = Fragments(backbone, lattice, root, chart, budget)
            cause = fragments.cause(_word_categories(grammar), grammar.categories)
            return Diagnosis((cause,), reason="the rules give no tree")
    message = "no analysis that comes near was found; try a part of the sentence, as in `NP: ...`"
    place = grammar.compiled.place_of(root)
    return Diagnosis((Cause("unexplained", (message,), (place,)),))


def _of_trees(
    grammar: Grammar, chart: Chart, lattice: Lattice, ranking: Ranking, budget: Budget
) -> Diagnosis | None:
    steps = {step: None for item in chart.useful_items() for _, step, _ in item.ways}
    programs = {program: None for step in steps for program in step.programs}
    access = Access(programs, grammar.compiled.relations)
    builder = Builder(access, frozenset(), Budget(budget.limit), printable=True)
    causes: list[Cause] = []
    readings: list[Reading] = []
    nears = nearest(chart, access, ranking, budget)
    for near in nears:
        reading, own = described(near, builder, lattice, ranking.nogood) or (None, [])
        said = {cause.message for cause in causes}
        # Beside a first analysis with many faults, more of the kind would only distract.
        if (
            reading
            and any(cause.message not in said for cause in own)
            and (not causes or near.faults < 3)
        ):
            causes += (replace(cause, analysis=len(readings)) for cause in own)
            readings.append(reading)
    if not causes:
        return None
    has_nogood = any(cause.kind == "nogood" for cause in causes)
    reason = None if has_nogood else "no tree has a well-formed f-structure"
    if not nears[0].faults:
        marks = {m for program in programs for block in program.blocks() for m in block.marks}
        fatal = [mark for mark in ranking.nogood if mark in marks]
        reason = f"every reading carries {listed(fatal)}, which is NOGOOD"
    return Diagnosis(tuple(causes), tuple(readings), reason)


def _word_categories(grammar: Grammar) -> list[str]:
    """Those of full forms, and those that rules build from stems and tags."""
    compiled = grammar.compiled
    subentries = [sub for entry in compiled.lexicon.entries.values() for sub in entry.subentries]
    pieces = dict.fromkeys(sub.label for sub in subentries if sub.analysed)
    built = (
        state.category for piece in pieces for state in compiled.backbone.begun_by.get(piece, ())
    )
    return list(dict.fromkeys([*(sub.label for sub in subentries if not sub.analysed), *built]))


def unknown_words(grammar: Grammar, words: list[str]) -> Iterator[Cause]:
    lexicon = grammar.compiled.lexicon
    morphology = lexicon.morphology
    for word in words[:_MAX_UNKNOWN_WORDS]:
        shown = word if word.isprintable() else ascii(word)
        places = []
        if analyses := morphology.analyses(word):
            analysis = min(analyses, key=lambda each: len(lexicon.pieces_without_entry(each)))
            pieces = listed(f"`{piece}`" for piece in lexicon.pieces_without_entry(analysis))
            message = (
                f"`{shown}` is analysed as `{' '.join(analysis)}`, but no XLE entry covers {pieces}"
            )
        elif word in lexicon.entries:
            message = f"`{shown}` has only an XLE entry, which needs an analysis of the word"
            places.append(place_of(lexicon.entries[word].headword, f"the entry for {word}", word))
        else:
            message = f"`{shown}` is not in the lexicon"
            if close := similar(word, lexicon.entries):
                message += f", but `{close}` is"
                places.append(place_of(lexicon.entries[close].headword, f"the entry for {close}"))
        if (line := morphology.line) and not analyses:
            places.append(Place(line.file, line.number, "the analyser that cannot be run"))
        yield Cause(
            "unknown-word", (message,), tuple(places) or (grammar.compiled.place_of(None),), (word,)
        )
