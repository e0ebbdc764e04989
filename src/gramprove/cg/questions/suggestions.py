"""Proposed changes, each proved to change nothing or shown to change something."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove import Comparison, GrammarFacts, Memory, compare_grammars, decide_rules
from gramprove.cg.questions.edits import Edit, diff, edited
from gramprove.cg.questions.proposals import propose
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.collector import collecting_rarely
from gramprove.report.selection import has_suppression
from gramprove.report.sources import Sources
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
    pipeline: Pipeline | None = None,
) -> list[Suggestion]:
    """Rules to delete, merge or move. `on_progress` is called for each rule and change."""
    pipeline = Pipeline.given(pipeline, lexicon)
    verdicts = decide_rules(
        grammar,
        rules or grammar.rules,
        pipeline,
        jobs=jobs,
        executor=executor,
        memory=memory,
        on_verdict=on_progress,
    )
    proposals, suggestions = propose(grammar, verdicts), []
    effects = map_with(
        _weigh,
        (grammar, pipeline),
        [each.edits for each in proposals],
        jobs=jobs,
        executor=executor,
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


def _weigh(job: tuple[Grammar, Pipeline], edits: Sequence[Edit]) -> Comparison | None:
    grammar, pipeline = job
    with collecting_rarely():
        changed = edited(grammar, edits)
        return compare_grammars(grammar, changed, pipeline=pipeline) if changed else None


def joinable(
    grammar: Grammar, suggestions: Iterable[Suggestion], pipeline: Pipeline
) -> tuple[list[Suggestion], list[tuple[Suggestion, str]]]:
    """The deletions and merges that together are proved to change nothing in the output.

    The other ones that are proved on their own come with the reason for leaving them out. Moves are
    in neither list: a proof about one takes the other rules' order as it is.
    """
    sources, taken = Sources(texts=grammar.sources), list[Suggestion]()
    left_out: list[tuple[Suggestion, str]] = []

    def take(group: list[Suggestion]) -> None:
        effect = _weigh((grammar, pipeline), [e for each in taken + group for e in each.edits])
        if effect and effect.result == "equivalent":
            taken.extend(group)
        elif len(group) == 1:
            left_out.append((group[0], "together with the others it is not proved harmless"))
        else:
            take(group[: len(group) // 2])
            take(group[len(group) // 2 :])

    candidates = []
    for each in suggestions:
        if each.effect.result != "equivalent" or each.kind in ("revive", "feed"):
            continue
        if any(edit.file != grammar.file for edit in each.edits):
            left_out.append((each, "it is in an included file"))
        elif any(has_suppression(grammar.locate(rule.span), sources) for rule in each.rules):
            left_out.append((each, "a `gramprove: ignore` comment marks the rule"))
        else:
            candidates.append(each)
    if candidates:
        take(candidates)
    return taken, left_out


def by_target(grammar: Grammar, rules: Sequence[Rule] | None = None) -> list[list[Rule]]:
    """Rules with one target together, from the fewest tests to the most."""
    facts, groups = GrammarFacts(grammar), defaultdict(list)
    for rule in rules or grammar.rules:
        groups[rule.target].append(rule)

    def size(rule: Rule) -> tuple[int, int]:
        written = (step.set_span for step in facts.steps(rule))
        return len(facts.steps(rule)), sum(len(grammar.text_of(s).split()) for s in written if s)

    return [sorted(group, key=size) for group in groups.values()]
