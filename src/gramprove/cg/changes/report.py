"""All that `cg diff` finds out about two versions of a grammar."""

from __future__ import annotations

from dataclasses import dataclass

from gramprove.cg.changes.on_corpus import CorpusEffect, corpus_effect
from gramprove.cg.changes.pairing import Edit, edits_between
from gramprove.cg.changes.side_effects import (
    RELATED_RULES,
    ExampleChange,
    VerdictChange,
    example_changes,
    verdict_changes,
)
from gramprove.cg.corpus.sentences import sentence_of
from gramprove.cg.examples import Markers
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.pipeline.feed import Feed
from gramprove.cg.prove import Direction, EditComparer, EditEffect, Shown
from gramprove.cg.stream.texts import Text
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import for_one_release
from gramprove.collector import collecting_rarely


@dataclass(frozen=True)
class DiffReport:
    """Each edit with its effect, and what follows for other rules, examples and a corpus."""

    old: Grammar
    new: Grammar
    changes: list[tuple[Edit, EditEffect]]
    verdicts: list[VerdictChange]
    rules_checked: int
    examples: list[ExampleChange]
    corpus: CorpusEffect | None


@collecting_rarely()
def diff_grammars(
    old: Grammar,
    new: Grammar,
    *,
    pipeline: Pipeline | None = None,
    feed: Feed | None = None,
    markers: Markers | None = None,
    corpus: Text | None = None,
    gold: Text | None = None,
    all_rules: bool = False,
    jobs: int = 1,
) -> DiffReport:
    """What each edit between two versions does. The examples in comments need a `feed`."""
    pipeline = pipeline or Pipeline()
    versions = old, new = for_one_release(pipeline.place(old), pipeline.place(new))
    comparer = EditComparer(old, new, pipeline)
    edits = edits_between(old, new, comparer.merged)
    on_corpus = corpus_effect(versions, edits, corpus, gold, jobs) if corpus else None
    if not edits:
        return DiffReport(old, new, [], [], 0, [], on_corpus)
    effects = comparer.effects([edit.merged for edit in edits], jobs=jobs)
    for number, effect in enumerate(effects):
        if on_corpus and effect.result == "unknown":
            effects[number] = _seen_in(on_corpus, number, comparer) or effect
    was, now = comparer.merged.originals
    twins = {now[rule]: was[rule] for rule in now if rule in was}
    for edit in edits:
        twins |= zip(edit.new, edit.old, strict=True) if len(edit.new) == len(edit.old) else ()
    most = None if all_rules else RELATED_RULES
    verdicts, checked = verdict_changes(versions, edits, twins, pipeline, most=most, jobs=jobs)
    examples = example_changes(versions, twins, feed, markers or Markers(), jobs) if feed else []
    changes = list(zip(edits, effects, strict=True))
    return DiffReport(old, new, changes, verdicts, checked, examples, on_corpus)


def _seen_in(corpus: CorpusEffect, edit: int, comparer: EditComparer) -> EditEffect | None:
    for word in corpus.by_edit[edit].samples if edit in corpus.by_edit else ():
        sentence = sentence_of(list(corpus.words[word.sentence.start : word.sentence.stop]))
        if comparer.differs(sentence) and (outputs := comparer.outputs(sentence)):
            return EditEffect("different", (Shown(Direction.OTHER, sentence, outputs),))
    return None
