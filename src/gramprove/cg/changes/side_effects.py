"""Rules that edits kill or revive, and examples that they break or mend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from gramprove.cg.changes.pairing import Edit
from gramprove.cg.examples import Example, Markers, Result, find_in_comments, try_examples
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.pipeline.feed import Feed
from gramprove.cg.prove import Status, Verdict, decide_rules
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.steps import sets_of, steps_of
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.cg.syntax.tags import Tag

RELATED_RULES = 60
_TAGS_OF_A_SET = 50
Twins = Mapping[Rule, Rule]
"""For a rule of the new version, what it was in the old."""


class VerdictChange(NamedTuple):
    """One of the two is `dead`."""

    rule: Rule
    old_rule: Rule | None
    old: Verdict | None
    new: Verdict


class ExampleChange(NamedTuple):
    example: Example
    is_mended: bool


def verdict_changes(
    versions: tuple[Grammar, Grammar],
    edits: Sequence[Edit],
    twins: Twins,
    pipeline: Pipeline,
    *,
    most: int | None,
    jobs: int,
) -> tuple[list[VerdictChange], int]:
    """Also how many rules were looked at: at `most` so many of the edited ones, and of the rest."""
    old, new = versions
    edited = [rule for edit in sorted(edits, key=lambda edit: len(edit.new)) for rule in edit.new]
    rules = list(dict.fromkeys([*edited[:most], *_related(versions, edits, twins)[:most]]))
    rules.sort(key=lambda rule: rule.index)
    now = decide_rules(new, rules, pipeline, jobs=jobs)
    known = [rule for rule in rules if rule in twins]
    before = decide_rules(old, [twins[rule] for rule in known], pipeline, jobs=jobs)
    was, changes = dict(zip(known, before, strict=True)), []
    for rule, verdict in zip(rules, now, strict=True):
        statuses = {verdict.status, was[rule].status if rule in was else Status.LIVE}
        if statuses == {Status.LIVE, Status.DEAD}:
            changes.append(VerdictChange(rule, twins.get(rule), was.get(rule), verdict))
    return changes, len(rules)


def _related(versions: tuple[Grammar, Grammar], edits: Sequence[Edit], twins: Twins) -> list[Rule]:
    """The unedited rules, those first that ask for what an edited one acts on."""

    def tags(grammar: Grammar, rule: Rule) -> tuple[set[str], set[str]]:
        sets = (each for step in steps_of(grammar, rule.tests) for each in sets_of(step))
        own = {tag.text for tag in (*tags_in(rule.target), *rule.tags) if isinstance(tag, Tag)}
        return own, {tag.text for each in sets for tag in spelt(each)}

    spelt = cache(lambda tag_set: list(tags_in(tag_set))[:_TAGS_OF_A_SET])
    changed = [
        tags(grammar, rule)
        for edit in edits[:RELATED_RULES]
        for grammar, rules in zip(versions, (edit.old, edit.new), strict=True)
        for rule in rules[:3]
    ]

    def likeness(rule: Rule) -> float:
        target, asked = tags(versions[1], rule)
        return max(
            2 * _share(acts_on, target) + _share(acts_on, asked) + _share(tested, asked)
            for acts_on, tested in changed
        )

    edited = {rule for edit in edits for rule in edit.new}
    rest = [rule for rule in twins if rule not in edited]
    return sorted(rest, key=likeness, reverse=True) if changed else rest


def _share(part: set[str], whole: set[str]) -> float:
    return len(part & whole) / len(part) if part else 1.0


def example_changes(
    versions: tuple[Grammar, Grammar], twins: Twins, feed: Feed, markers: Markers, jobs: int
) -> list[ExampleChange]:
    """Each example of the new version is tried on both. One of a new rule can only be broken."""
    examples = find_in_comments(versions[1], markers)
    if not (examples and (feed.has_analyser or feed.regtest)):
        return []
    earlier = {
        each: replace(each, rule=twins[each.rule]) for each in examples if each.rule in twins
    }
    now, was = (
        {
            trial.example: trial.result
            for trial in try_examples(g, each, feed, jobs=jobs, explain=False)
        }
        for g, each in zip(versions[::-1], (examples, list(earlier.values())), strict=True)
    )
    changes = []
    for example in examples:
        passes = now.get(example) is Result.PASSED
        if example in earlier and passes != (was.get(earlier[example]) is Result.PASSED):
            changes.append(ExampleChange(example, passes))
        elif example not in earlier and now.get(example) is Result.FAILED:
            changes.append(ExampleChange(example, False))
    return changes
