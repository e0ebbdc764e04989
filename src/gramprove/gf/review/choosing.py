"""Which questions a speaker gets, in which order, and what is marked in them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gramprove.collector import without_collector
from gramprove.gf.analysis.coverage import Coverage, measure_coverage
from gramprove.gf.budget import most_showing, most_varied
from gramprove.gf.generate import Sentence, generate_tests
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.review.judgements import judgements_of
from gramprove.gf.review.marking import tested_words
from gramprove.gf.review.page import Question, entries_of, questions_in
from gramprove.gf.snapshot import refresh
from gramprove.gf.snapshot_file import Snapshot
from gramprove.gf.suite.plainness import Taste

_Chosen = tuple[list[Question], Coverage | None]
"""With a limit and a grammar, also the coverage that is reached once they are answered."""


class Wish(NamedTuple):
    judged_too: bool
    prefer: Sequence[str]
    exclude: Sequence[str]
    limit: int | None


@without_collector()
def from_grammar(
    grammar: Grammar, functions: Sequence[str], start: str | None, minimal: bool, wish: Wish
) -> _Chosen:
    tests = generate_tests(
        grammar,
        functions=functions,
        start=start,
        minimal=minimal,
        prefer=wish.prefer,
        exclude=wish.exclude,
        limit=wish.limit,
    ).tests
    questions = questions_in(entries_of(tests), grammar.languages)
    _mark(questions, grammar, tests)
    return questions, measure_coverage(grammar, tests, start=start) if wish.limit else None


@without_collector()
def from_snapshot(
    snapshot: Snapshot, grammar: Grammar | None, languages: Sequence[str], wish: Wish
) -> _Chosen:
    """With a grammar, as if the snapshot had been updated."""
    if grammar:
        refresh(grammar, snapshot, Taste.named(grammar, wish.prefer, wish.exclude))
    questions = questions_in(snapshot.entries.values(), languages, judged_too=wish.judged_too)
    judged = [
        (entry.tree, record.sentence)
        for entry in snapshot.entries.values()
        for record in entry.current(languages[0])
        if judgements_of(record) and not wish.judged_too
    ]
    trees = [question.trees[0] for question in questions]
    if not grammar:
        if wish.limit:
            best = most_varied(trees, [each.sentence for each in questions], wish.limit, judged)
            questions = [questions[number] for number in best]
        return questions, None
    source, start = grammar.only(languages[0]), snapshot.settings["start"]
    reached = None
    if wish.limit:
        chosen = most_showing(source, trees, wish.limit, known=[tree for tree, _ in judged])
        rank = {tree: number for number, tree in enumerate(chosen)}
        kept = [question for question in questions if question.trees[0] in rank]
        questions = sorted(kept, key=lambda question: rank[question.trees[0]])[: wish.limit]
        asked = [(tree, question.sentence) for question in questions for tree in question.trees]
        read = (Sentence("", tree, {languages[0]: sentence}) for tree, sentence in judged + asked)
        reached = measure_coverage(source, read, start=start)
    suite = generate_tests(source, start=start, prefer=wish.prefer, exclude=wish.exclude)
    _mark(questions, source, suite.tests)
    return questions, reached


def _mark(questions: list[Question], grammar: Grammar, tests: list[Sentence]) -> None:
    """A sentence that tests several things gets the mark of the smallest."""
    linearizer = Linearizer(grammar.abstract, grammar.source)
    largest_first = sorted(tests, key=lambda test: -len((test.subtree or "").split()))
    by_sentence = {(t.tree, t.linearizations[grammar.source.name]): t for t in largest_first}
    for question in questions:
        own = filter(None, (by_sentence.get((tree, question.sentence)) for tree in question.trees))
        if test := next(own, None):
            question.marked = tested_words(linearizer, test)
