"""Proposed changes, each proved to change nothing or shown to change something."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gramprove.cg.prove import Comparison, GrammarFacts, Job, Memory, compare_grammars, decide_rules
from gramprove.cg.questions.edits import Edit, diff, edited, edited_sources
from gramprove.cg.questions.proposals import propose
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.collector import collecting_rarely
from gramprove.workers import map_with

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon


@dataclass(frozen=True)
class Suggestion:
    """A change to a grammar's text, and what it would do."""

    kind: str
    """`implied`, `dead`, `revive`, `merge` or `feed`."""
    message: str
    rules: tuple[Rule, ...]
    diff: str
    effect: Comparison
    """Of the grammar as it is, with the grammar after this change alone."""
    edits: tuple[Edit, ...]


def suggest(
    grammar: Grammar,
    *,
    rules: Sequence[Rule] | None = None,
    lexicon: Lexicon | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    memory: Memory | None = None,
    on_progress: Callable[[object], None] | None = None,
) -> list[Suggestion]:
    """Rules to delete, merge or move. `on_progress` is called for each rule and change."""
    job = Job(grammar, lexicon)
    verdicts = decide_rules(
        job,
        rules or grammar.rules,
        jobs=jobs,
        executor=executor,
        memory=memory,
        on_verdict=on_progress,
    )
    proposals, suggestions = propose(grammar, verdicts), []
    effects = map_with(
        _weigh, job, [each.edits for each in proposals], jobs=jobs, executor=executor
    )
    for proposal, effect in zip(proposals, effects, strict=True):
        if on_progress:
            on_progress(proposal)
        # A merge or move about which nothing is known is no advice.
        if effect and (
            effect.result != "unknown" or proposal.kind in ("implied", "dead", "revive")
        ):
            kind, message, changed, edits = proposal
            suggestions.append(
                Suggestion(kind, message, changed, diff(grammar, edits), effect, edits)
            )
    return suggestions


def _weigh(job: Job, edits: Sequence[Edit]) -> Comparison | None:
    with collecting_rarely():
        changed = edited(job.grammar, edits)
        return compare_grammars(job.grammar, changed, lexicon=job.lexicon) if changed else None


def apply_proved(grammar: Grammar, suggestions: Iterable[Suggestion]) -> str:
    """The main file's text after the deletions and merges that are proved to change nothing.

    Moves are left out: a proof about one takes the other rules' order as it is.
    """
    proved = [
        s
        for s in suggestions
        if s.effect.result == "equivalent" and s.kind not in ("revive", "feed")
    ]
    local = [each for each in proved if all(edit.file == grammar.file for edit in each.edits)]
    return edited_sources(grammar, [edit for each in local for edit in each.edits])[grammar.file]


def by_target(grammar: Grammar, rules: Sequence[Rule] | None = None) -> list[list[Rule]]:
    """Rules with one target together, from the fewest tests to the most."""
    facts, groups = GrammarFacts(grammar), defaultdict(list)
    for rule in rules or grammar.rules:
        groups[rule.target].append(rule)

    def size(rule: Rule) -> tuple[int, int]:
        written = (step.set_span for step in facts.steps(rule))
        return len(facts.steps(rule)), sum(len(grammar.text_of(s).split()) for s in written if s)

    return [sorted(group, key=size) for group in groups.values()]
