"""The earlier grammars and this one as a single grammar, for searches to encode.

The joined grammar is only a guess at what the chain does. Its replays run each grammar on its own.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from gramprove.cg.engine.replay import Firing, Replayer
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.syntax.model import Grammar, Phase, Rule, Test
from gramprove.errors import GramproveError


class Chain:
    """It can stand in for a `Replayer` of the joined grammar."""

    def __init__(self, earlier: Sequence[Grammar], last: Grammar, replayer: Replayer) -> None:
        self._replayers = [*map(Replayer, earlier), replayer]
        self.twins: list[dict[Rule, Rule]] = []
        """For each grammar, the joined one's rule for each of its own."""
        rules: list[Rule] = []
        templates, sources = dict(last.templates), dict(last.sources)
        for number, grammar in enumerate(earlier):
            running = sorted(grammar.rules, key=lambda rule: rule.phase.value)
            moved = {rule: _as_earlier(rule, number) for rule in running}
            self.twins.append(_appended(rules, grammar, moved))
            templates |= {f"{number} {n}": _own(t, number) for n, t in grammar.templates.items()}
            sources |= grammar.sources
        self.twins.append(_appended(rules, last, {rule: rule for rule in last.rules}))
        self._originals = [{new: old for old, new in each.items()} for each in self.twins]
        self.grammar = replace(last, rules=tuple(rules), templates=templates, sources=sources)

    def firings(
        self,
        text: str,
        *,
        until: Rule | None = None,
        only: Collection[Rule] | None = None,
        without: Collection[Rule] = (),
        every_test: bool = False,
        plain: bool = False,
    ) -> list[Firing]:
        found: list[Firing] = []
        for replayer, twins, own in zip(self._replayers, self.twins, self._originals, strict=True):
            output: list[str] = []
            chosen = None if only is None else [own[rule] for rule in only if rule in own]
            if chosen == []:
                continue
            firings = replayer.firings(
                text,
                until=own.get(until) if until else None,
                only=chosen,
                without=[own[rule] for rule in without if rule in own],
                every_test=every_test,
                plain=plain,
                output=output if twins is not self.twins[-1] else None,
            )
            found += [firing._replace(rule=twins[firing.rule]) for firing in firings]
            text = "".join(output)
        return found

    def passed_on(self, sentence: Sentence) -> Sentence | None:
        """What the earlier grammars make of it; None if one of them loops."""
        text = sentence.stream()
        for replayer in self._replayers[:-1]:
            try:
                replayer.firings(text, output=(output := list[str]()))
            except GramproveError:
                return None
            text = "".join(output)
        return Sentence.of_stream(text)._replace(raw=sentence.raw)

    def first_to_change(self, sentence: Sentence) -> Rule | None:
        """A rule of an earlier grammar that acts on it; one that removes readings, if any does."""
        try:
            fired = [firing.rule for firing in self.firings(sentence.stream())]
        except GramproveError:
            return None
        earlier = [rule for rule in fired if rule not in self._originals[-1]]
        return min(earlier, key=lambda rule: bool(rule.tags and not rule.other_tags), default=None)


def _appended(rules: list[Rule], grammar: Grammar, new: dict[Rule, Rule]) -> dict[Rule, Rule]:
    twins: dict[Rule, Rule] = {}
    for old, rule in new.items():
        parent = None if old.parent is None else twins[grammar.rules[old.parent]].index
        twins[old] = replace(rule, index=len(rules), parent=parent)
        rules.append(twins[old])
    return twins


def _as_earlier(rule: Rule, number: int) -> Rule:
    return replace(
        rule,
        phase=Phase.NULL if rule.phase is Phase.NULL else Phase.BEFORE,
        section=0,
        tests=tuple(_own(test, number) for test in rule.tests),
        far_tests=tuple(_own(test, number) for test in rule.far_tests),
    )


def _own(test: Test, number: int) -> Test:
    """With names for its templates that no other grammar has."""
    if not (test.template or test.alternatives or test.link):
        return test
    return replace(
        test,
        template=test.template and f"{number} {test.template}",
        alternatives=tuple(_own(each, number) for each in test.alternatives),
        link=test.link and _own(test.link, number),
    )
