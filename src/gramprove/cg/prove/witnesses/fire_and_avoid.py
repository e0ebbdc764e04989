"""Looks for a sentence on which some rules fire and others do not."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, permutations

from gramprove.cg.engine.replay import Firing
from gramprove.cg.prove.model import actions
from gramprove.cg.prove.model.window import Window
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.prove.witnesses.search import Stretch
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.witnesses.whole_runs import WholeRunSearch
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.semantics.sets import plain_items
from gramprove.cg.syntax.model import Rule
from gramprove.cg.syntax.tags import TagKind
from gramprove.errors import GramproveError

_STEPS_FOR_ONE_RULE = 175_000
_FILLER = Token.showing('"w0"')


class ExampleSearch(WholeRunSearch):
    def encode(self, window: Window) -> list[Stretch]:
        acts: actions.Acts = {}
        stretches = list(self.run_passes(window.input, self.passes(), acts=acts))
        for rule in self.subjects:
            places = [0] if rule is self.subjects[0] else window.positions
            window.circuit.require(*(each for p in places for each in acts.get((rule, p), ())))
        return stretches

    def judge(self, candidate: Candidate) -> Sentence | list[Sequence[Firing]]:
        if self.works(candidate.sentence):
            return self.simplest(candidate, self.works)
        return [self._replay(candidate.sentence)]

    def works(self, sentence: Sentence) -> bool:
        fired = {firing.rule for firing in self._replay(sentence)}
        return fired.issuperset(self.subjects) and fired.isdisjoint(self.silent)

    def joined(self, witness_of: Callable[[Rule], object]) -> Iterator[Sentence]:
        """A sentence for each rule, found by the prover's own means and put end to end."""
        parts = [next(self._for_one(rule, witness_of), None) for rule in self.subjects]
        if None in parts:
            return
        for order in islice(permutations(filter(None, parts)), 6):
            for between in self._separators():
                tokens = tuple(token for part in order for token in (*part.tokens, *between))
                sentence = Sentence(tokens[: len(tokens) - len(between)])
                if self.works(sentence):
                    yield self.simplest(Candidate(sentence), self.works)

    def variations(self, sentence: Sentence) -> Iterator[Sentence]:
        """The sentence with one tag or lemma exchanged for another from the same list."""
        if self.inputs.lexicon:
            return
        lists = [
            plain_items(each) or () for rule in self.subjects for each in self.facts.sets_used(rule)
        ]
        for items in lists:
            texts = [
                item[0].text for item in items if len(item) == 1 and item[0].kind is TagKind.LITERAL
            ]
            for old in (text for text in texts if text in sentence.stream()):
                candidates = (sentence.with_text(old, new) for new in texts)
                yield from filter(self.works, candidates)

    def _for_one(self, rule: Rule, witness_of: Callable[[Rule], object]) -> Iterator[Sentence]:
        alone = ExampleSearch(self.model, self.inputs, [rule], self.silent)
        if len(self.subjects) > 1:
            yield from alone.run(Budget(_STEPS_FOR_ONE_RULE), slice(2))
        outcome = witness_of(rule)
        if isinstance(outcome, Sentence) and alone.works(outcome):
            yield outcome

    def _separators(self) -> Iterator[tuple[Token, ...]]:
        yield ()
        if self.inputs.lexicon is None:
            yield from ((_FILLER,), (_FILLER,) * 4)
        delimiters = self.model.grammar.delimiters
        for item in (plain_items(delimiters) or ())[:3] if delimiters else ():
            if len(item) == 1 and item[0].kind is TagKind.LITERAL:
                yield (Token.showing(item[0].text),)

    def _replay(self, sentence: Sentence) -> list[Firing]:
        try:
            return self.model.replayer.firings(sentence.stream())
        except GramproveError:
            return []
