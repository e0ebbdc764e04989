"""Looks for a sentence that two versions of a grammar treat differently."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from gramprove.cg.engine.replay import Firing
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.window import Moment, Window
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.search import Stretch
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.witnesses.whole_runs import WholeRunSearch
from gramprove.cg.semantics.circuit import Lit
from gramprove.cg.syntax.model import Rule
from gramprove.cg.syntax.tags import TagKind, parse_tag
from gramprove.errors import GramproveError


class DifferenceSearch(WholeRunSearch):
    def __init__(
        self,
        model: RunnableModel,
        inputs: InputClass,
        subjects: Sequence[Rule],
        absent: Sequence[frozenset[Rule]],
        differs: Callable[[Sentence], bool],
        only_in: int | None = None,
    ) -> None:
        """`absent` has the rules that each version lacks. With `only_in`, the subjects act in that
        version and not in the other."""
        super().__init__(model, inputs, subjects)
        self._differs = differs
        self._absent = absent
        self._only_in = only_in

    def encode(self, window: Window) -> list[Stretch]:
        circuit = window.circuit
        acts: list[actions.Acts] = [{}, {}]
        runs = [
            list(self.run_passes(window.input, self.passes(), self._absent[n], acts[n]))
            for n in (0, 1)
        ]

        def acting(rules: Sequence[Rule]) -> list[Lit]:
            return [
                circuit.any(x for rule in rules for x in each.get((rule, 0), ())) for each in acts
            ]

        circuit.require(*(sides := acting(self.subjects)))
        if self._only_in is not None:
            circuit.require(-sides[1 - self._only_in])
        # Of a rule whose effect is not encoded, we know only whether it fires.
        opaque = [
            r
            for r in self.subjects
            if not self.facts.effect(r).is_exact
            or not actions.is_encodable(self.model.conditions(r), proving=False)
        ]
        here, there = acting(opaque)
        alike = len({(rule.type, rule.tags, rule.other_tags, rule.flags) for rule in opaque}) == 1
        shows = circuit.choose(here, -there, there) if alike else circuit.either(here, there)
        circuit.require(shows, *self._differences(runs[0][-1].moment, runs[1][-1].moment))
        return runs[0] + runs[1]

    def _differences(self, first: Moment, second: Moment) -> Iterator[Lit]:
        circuit, effects = first.circuit, [self.facts.effect(rule) for rule in self.subjects]
        texts = [text for e in effects for text in (*e.added, *(tag.text for tag in e.deleted))]
        atoms = [
            self.facts.sets.atom([tag])
            for tag in map(parse_tag, dict.fromkeys(texts))
            if tag.kind is TagKind.LITERAL
        ]
        for position, cell in first.cells.items():
            # APPEND and COPY can give one version more readings than the other.
            fewer, more = sorted((cell.states, second.cells[position].states), key=len)
            yield from (alive for alive, _ in more[len(fewer) :])
            for (alive, tags), (other, other_tags) in zip(fewer, more, strict=False):
                yield circuit.choose(alive, -other, other)
                for atom in atoms if tags is not other_tags else ():
                    has = other_tags.has(atom)
                    yield circuit.both(alive, circuit.choose(tags.has(atom), -has, has))

    def judge(self, candidate: Candidate) -> Sentence | list[Sequence[Firing]]:
        if self._differs(candidate.sentence):
            return self.simplest(candidate, self._differs)
        try:
            text = candidate.sentence.stream()
            return [self.model.replayer.firings(text, without=absent) for absent in self._absent]
        except GramproveError:
            return []
