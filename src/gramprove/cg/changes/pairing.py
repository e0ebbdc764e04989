"""Sorts the rules that differ in meaning into the edits that a person made."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from functools import cache

from gramprove.cg.prove import Digests, Hunk, Merged
from gramprove.cg.syntax.model import Grammar, Rule, Span
from gramprove.cg.syntax.outline import Statement

_SIMILAR = 0.6
_MOST_COMPARISONS = 40_000
_DIRECTIVES = re.compile(
    r".*DELIMITERS|OPTIONS|CMDARGS.*|PARENTHESES|SUBREADINGS|MAPPING-PREFIX|STATIC-SETS|REOPEN.*"
)


class Kind(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    EDITED = "edited"
    MOVED = "moved"
    SET = "set"
    """A set or a template, with the rules that use it."""
    SETTINGS = "settings"


@dataclass(frozen=True)
class Edit:
    kind: Kind
    merged: Hunk
    old: tuple[Rule, ...]
    new: tuple[Rule, ...]
    old_statements: tuple[Statement, ...] = ()
    """The definition or the directives, if that is what was edited."""
    new_statements: tuple[Statement, ...] = ()


def words_of(grammar: Grammar, span: Span) -> list[str]:
    """Without layout and comments."""
    text = re.sub(r"(?<![^\s;)])#.*", "", grammar.text_of(span))
    return re.findall(r'"(?:\\.|[^"\\])*"[a-z]*|[();]|[^\s();]+', text)


def edits_between(old: Grammar, new: Grammar, merged: Merged) -> list[Edit]:
    """In the order in which the rules run."""
    return _Pairing(old, new, merged).edits()


class _Pairing:
    def __init__(self, old: Grammar, new: Grammar, merged: Merged) -> None:
        self._versions = old, new
        self._merged = merged
        self._left = [dict.fromkeys(merged.only_in(side)) for side in (0, 1)]
        self._words = cache(self._words_of)

    def edits(self) -> list[Edit]:
        found = [*self._blocks(), *self._moves(), *self._set_edits(), *self._rewritten()]
        found += [self._taken(Kind.REMOVED, [rule], []) for rule in list(self._left[0])]
        found += [self._taken(Kind.ADDED, [], [rule]) for rule in list(self._left[1])]
        found.sort(key=lambda edit: (edit.merged.second or edit.merged.first)[0].index)
        return [*self._settings(), *found]

    def _words_of(self, side: int, rule: Rule) -> tuple[str, ...]:
        return tuple(words_of(self._versions[side], self._merged.originals[side][rule].span))

    def _taken(
        self, kind: Kind, old: list[Rule], new: list[Rule], *statements: tuple[Statement, ...]
    ) -> Edit:
        for left, rules in zip(self._left, (old, new), strict=True):
            for rule in rules:
                del left[rule]
        was, now = self._merged.originals
        own = tuple(was[rule] for rule in old), tuple(now[rule] for rule in new)
        return Edit(kind, Hunk(tuple(old), tuple(new)), *own, *statements)

    def _blocks(self) -> Iterator[Edit]:
        """A WITH cannot be taken apart from its rules."""
        for hunk in self._merged.hunks:
            old, new = (
                [r for r in side if r.parent is not None or r.type == "WITH"] for side in hunk
            )
            if old or new:
                kind = Kind.EDITED if old and new else Kind.ADDED if new else Kind.REMOVED
                yield self._taken(kind, old, new)

    def _equal_pairs(self, names: list[dict[Rule, object]]) -> list[tuple[Rule, Rule]]:
        waiting = defaultdict(list)
        for rule in reversed(self._left[0]):
            waiting[names[0][rule]].append(rule)
        return [(waiting[names[1][r]].pop(), r) for r in self._left[1] if waiting[names[1][r]]]

    def _moves(self) -> Iterator[Edit]:
        """Neighbours that have moved together are one edit."""
        digests, (was, now) = self._merged.digests, self._merged.originals
        names = [{r: digests[r].partition(":")[2] for r in left} for left in self._left]
        runs: list[list[tuple[Rule, Rule]]] = []
        for old, new in self._equal_pairs([dict(each) for each in names]):
            last = runs[-1][-1] if runs else (old, new)
            if was[old].index - was[last[0]].index == now[new].index - now[last[1]].index == 1:
                runs[-1].append((old, new))
            else:
                runs.append([(old, new)])
        for run in runs:
            yield self._taken(Kind.MOVED, [old for old, _ in run], [new for _, new in run])

    def _set_edits(self) -> Iterator[Edit]:
        """A rule that is written as before goes with the first edited definition that it uses."""
        names: list[dict[Rule, object]] = [
            {rule: self._words(side, rule) for rule in self._left[side]} for side in (0, 1)
        ]
        pairs = self._equal_pairs(names)
        old, new = (_definitions(each) for each in self._versions) if pairs else ({}, {})
        for name, statements in new.items():
            written = [
                [words_of(grammar, each.span) for each in own]
                for grammar, own in zip(
                    self._versions, (old.get(name, []), statements), strict=True
                )
            ]
            if written[0] == written[1] or name not in old:
                continue
            if (
                statements[-1].set
                and old[name][-1].set
                and self._is_same_set(old[name], statements)
            ):
                continue
            using = set(self._versions[1].outline.rules_using(statements))
            now = self._merged.originals[1]
            own = [(a, b) for a, b in pairs if b in self._left[1] and now[b].index in using]
            if own:
                rules = [a for a, _ in own], [b for _, b in own]
                yield self._taken(Kind.SET, *rules, tuple(old[name]), tuple(statements))

    def _is_same_set(self, old: list[Statement], new: list[Statement]) -> bool:
        sets = zip(self._versions, (old[-1].set, new[-1].set), strict=True)
        return len({each and Digests(grammar).of_set(each) for grammar, each in sets}) == 1

    def _rewritten(self) -> Iterator[Edit]:
        """The most similar first. A rule that has also moved must be more alike."""
        hunk_of = {r: n for n, hunk in enumerate(self._merged.hunks) for side in hunk for r in side}
        is_few = len(self._left[0]) * len(self._left[1]) <= _MOST_COMPARISONS
        scored = []
        for old in self._left[0]:
            matcher = SequenceMatcher(None, b=self._words(0, old), autojunk=False)
            for new in self._left[1]:
                is_near, is_namesake = (
                    hunk_of[old] == hunk_of[new],
                    old.name and old.name == new.name,
                )
                if is_namesake or (is_few and (is_near or old.target is new.target)):
                    matcher.set_seq1(self._words(1, new))
                    score = matcher.ratio() + 0.3 * bool(is_namesake) - 0.2 * (not is_near)
                    is_alone = is_near and list(map(len, self._merged.hunks[hunk_of[old]])) == [
                        1,
                        1,
                    ]
                    if score >= _SIMILAR or is_alone:
                        scored.append((-score, old.index, new.index, old, new))
        for *_, old, new in sorted(scored, key=lambda each: each[:3]):
            if old in self._left[0] and new in self._left[1]:
                yield self._taken(Kind.EDITED, [old], [new])

    def _settings(self) -> Iterator[Edit]:
        if len({Digests(g).of_settings(with_sections=False) for g in self._versions}) == 1:
            return
        old, new = (
            {
                tuple(words_of(grammar, each.span)): each
                for each in grammar.outline.statements
                if _DIRECTIVES.fullmatch(each.keyword)
            }
            for grammar in self._versions
        )
        gone, come = (
            [s for key, s in a.items() if key not in b] for a, b in ((old, new), (new, old))
        )
        # Otherwise it is a side effect of some rule, such as the first use of a relation.
        if gone or come or not self._merged.hunks:
            yield Edit(Kind.SETTINGS, Hunk((), ()), (), (), tuple(gone), tuple(come))


def _definitions(grammar: Grammar) -> dict[tuple[bool, str | None], list[Statement]]:
    found = defaultdict(list)
    for each in grammar.outline.definitions:
        found[each.keyword == "TEMPLATE", each.name].append(each)
    return dict(found)
