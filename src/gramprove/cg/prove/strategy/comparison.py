"""Whether two grammars give the same output on every input."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Literal

from gramprove.cg.engine.api import Engine
from gramprove.cg.engine.options import printing_plainly
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import ORDINARY_INPUT, InputClass
from gramprove.cg.prove.proofs.dead_rule import Proof
from gramprove.cg.prove.proofs.equivalence import EquivalenceProof
from gramprove.cg.prove.proofs.merging import merge, with_rules
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.prove.strategy.attempts import Attempts
from gramprove.cg.prove.strategy.scopes import InputChoice
from gramprove.cg.prove.witnesses.differences import DifferenceSearch
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.prove.witnesses.second_opinion import attacks
from gramprove.cg.prove.witnesses.spelling import Candidate
from gramprove.cg.prove.witnesses.whole_runs import within_budget
from gramprove.cg.prove.witnesses.work_log import WorkLog
from gramprove.cg.prove.wording.reasons import NO_DIFFERENCE_FOUND, OVERTURNED, TWINS_MAY_SWAP
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.cg.syntax.parser import for_one_release
from gramprove.cg.syntax.tags import TagKind
from gramprove.errors import GramproveError

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_STEPS = 600_000
_QUICK_STEPS = 30_000
_MAX_SUBJECTS = 6
_RANDOM_TRIES = 200
_MAX_WITNESSES_TRIED = 150


@dataclass(frozen=True)
class Comparison:
    """Whether two grammars leave the same readings of every input."""

    result: Literal["equivalent", "different", "unknown"]
    witness: Sentence | None = None
    outputs: tuple[str, str] | None = None
    """What each grammar makes of the witness."""
    scope: str | None = None
    """If equivalent: `any-input`, `ordinary-input`, `lexicon` or `pipeline`."""
    reason: str | None = None
    """If unknown: how far the search went."""
    note: str | None = None
    """What a proof leaves open, or that one was found to be wrong."""


def compare_grammars(
    first: Grammar,
    second: Grammar,
    *,
    lexicon: Lexicon | None = None,
    pipeline: Pipeline | None = None,
) -> Comparison:
    """A sentence that the two treat differently, or a proof that there is none."""
    pipeline = Pipeline.given(pipeline, lexicon)
    versions = for_one_release(pipeline.place(first), pipeline.place(second))
    return Comparer(*versions, pipeline).compare()


class Comparer:
    def __init__(self, first: Grammar, second: Grammar, pipeline: Pipeline) -> None:
        self._versions = (first, second)
        self.engines = [Engine(printing_plainly(each)) for each in self._versions]
        self.merged = merge(first, second)
        self.model = RunnableModel(self.merged.grammar)
        self._choice = InputChoice(self.merged.grammar, pipeline)
        self._culprits: list[Rule] = []

    def compare(self) -> Comparison:
        budget, searches = Budget(_STEPS), self._searches(self._choice.searched)
        if found := self._first_of(searches, budget, slice(1)):
            return found
        culprits = list(dict.fromkeys(rule for search in searches for rule in search.culprits))
        self._culprits = culprits
        for scope, inputs in self._choice.provable:
            if proof := self._proof(inputs, culprits):
                if scope == "ordinary-input":
                    found = self._first_of(self._searches(self._choice.widest), budget, slice(2))
                note = TWINS_MAY_SWAP if proof.reorders else None
                proved = Comparison("equivalent", scope=scope, note=note)
                return found or self._second_opinion(inputs, culprits) or proved
        found = self._at_random(culprits) or self._first_of(searches, budget, slice(1, 2))
        found = found or self._among_witnesses()
        if found := found or self._first_of(searches, budget, slice(2, None)):
            return found
        if not self.merged.same_settings or not searches:
            return Comparison(
                "unknown",
                reason="no difference was found, but the delimiters, options or WITH blocks differ",
            )
        return Comparison("unknown", reason=NO_DIFFERENCE_FOUND)

    def compare_quickly(self) -> Comparison:
        """For a few rules, on ordinary input."""
        searches = self._searches(ORDINARY_INPUT)
        if found := self._first_of(searches, Budget(_QUICK_STEPS), slice(1, 2)):
            return found
        if self._proof(ORDINARY_INPUT, ()):
            proved = Comparison("equivalent", scope="ordinary-input")
            return self._second_opinion(ORDINARY_INPUT, []) or proved
        return Comparison("unknown", reason=NO_DIFFERENCE_FOUND)

    def differs(self, sentence: Sentence) -> bool:
        outputs = self.outputs(sentence)
        return outputs is not None and outputs[0] != outputs[1]

    def _second_opinion(self, inputs: InputClass, culprits: list[Rule]) -> Comparison | None:
        """A rule that is written otherwise is tried too, in case its digest is what is wrong."""
        first, second = ({g.text_of(rule.span) for rule in g.rules} for g in self._versions)
        grammar = self.merged.grammar
        rewritten = [rule for rule in grammar.rules if grammar.text_of(rule.span) in first - second]
        subjects = [*self.merged.only_in(0), *self.merged.only_in(1), *rewritten]
        subjects = list(dict.fromkeys(subjects or self.model.facts.order))
        for sentence, _ in attacks(self.model, subjects, culprits, inputs) if subjects else ():
            outputs = self.outputs(sentence)
            if outputs and _as_sets(outputs[0]) != _as_sets(outputs[1]):
                return replace(self._shown(sentence, inputs), note=OVERTURNED)
        return None

    def _at_random(self, culprits: list[Rule]) -> Comparison | None:
        inputs, subjects = self._choice.searched, [*self.merged.only_in(0), *self.merged.only_in(1)]
        tried = attacks(self.model, subjects, culprits, inputs, _RANDOM_TRIES) if subjects else ()
        return next((self._shown(each, inputs) for each, _ in tried if self.differs(each)), None)

    def _shown(self, sentence: Sentence, inputs: InputClass) -> Comparison:
        shrinker = self._search_for(inputs, ())
        simplest = shrinker.simplest(Candidate(sentence), self.differs)
        return Comparison("different", simplest, self.outputs(simplest))

    def outputs(self, sentence: Sentence) -> tuple[str, str] | None:
        try:
            first, second = (engine.run(sentence.stream()) for engine in self.engines)
        except GramproveError:  # a grammar that loops has no output to compare
            return None
        return first, second

    def _searches(self, inputs: InputClass) -> list[DifferenceSearch]:
        """A few of the changed rules at a time; the others are kept quiet like any rule."""
        changed = [rule for hunk in self.merged.hunks for side in hunk for rule in side]
        # A rule that has moved goes together with its twin, and after those that have changed.
        names = Counter(self.merged.digests[rule] for rule in changed)
        changed.sort(key=lambda r: self.merged.digests[r] * (names[self.merged.digests[r]] > 1))
        starts = range(0, len(changed), _MAX_SUBJECTS)
        return [self._search_for(inputs, changed[at : at + _MAX_SUBJECTS]) for at in starts]

    def _first_of(
        self, searches: Sequence[DifferenceSearch], budget: Budget, rounds: slice
    ) -> Comparison | None:
        sentence = next((s for search in searches for s in search.run(budget, rounds)), None)
        return sentence and Comparison("different", sentence, self.outputs(sentence))

    def has_flat_proof(self) -> bool:
        """Whether they agree on ordinary input without subreadings."""
        subjects, inputs = [*self.merged.only_in(0), *self.merged.only_in(1)], ORDINARY_INPUT
        if not self._proof(inputs, self._culprits, flat=True):
            return False
        tried = (each for each, _ in attacks(self.model, subjects, self._culprits, inputs))
        flat = (each for each in tried if not any(r[1:] for t in each.tokens for r in t.readings))
        outputs = filter(None, map(self.outputs, flat))
        return all(_as_sets(first) == _as_sets(second) for first, second in outputs)

    def _proof(
        self, inputs: InputClass, culprits: Sequence[Rule], *, flat: bool = False
    ) -> EquivalenceProof | None:
        def is_dead(rule: Rule, side: int) -> bool:
            model, twin = self._unmerged[side]
            attempts = Attempts(model, twin[rule], inputs, WorkLog(model.facts))
            return isinstance(attempts.run(), Proof)

        def attempt(budget: Budget) -> EquivalenceProof | None:
            proof = EquivalenceProof(self.merged, self.model, inputs, budget, is_dead, flat=flat)
            return proof if proof.holds(culprits) else None

        return within_budget(attempt)

    @cached_property
    def _unmerged(self) -> list[tuple[RunnableModel, dict[Rule, Rule]]]:
        """Each version, with its twin of each rule of the merged grammar."""
        grammar, versions = self.merged.grammar, []
        for absent in (set(self.merged.only_in(side)) for side in (1, 0)):
            kept = [rule for rule in grammar.rules if rule not in absent]
            version = with_rules(grammar, kept)
            versions.append((RunnableModel(version), dict(zip(kept, version.rules, strict=True))))
        return versions

    def _search_for(self, inputs: InputClass, subjects: Sequence[Rule]) -> DifferenceSearch:
        absent = [frozenset(self.merged.only_in(side)) for side in (1, 0)]
        return DifferenceSearch(self.model, inputs, subjects, absent, self.differs)

    def _among_witnesses(self) -> Comparison | None:
        """The prover's own witnesses reach further, and show what a change of delimiters does."""
        for sentence in islice(self._witnesses(), _MAX_WITNESSES_TRIED):
            for each in (sentence, *self._delimited(sentence)):
                if self.differs(each):
                    return self._shown(each, self._choice.searched)
        return None

    def _witnesses(self) -> Iterator[Sentence]:
        for side, grammar in enumerate(self._versions):
            model = RunnableModel(grammar)
            own = {(rule.span.start, rule.line) for rule in self.merged.only_in(side)}
            rules = [
                r
                for r in model.facts.order
                if (r.span.start, r.line) in own or not self.merged.same_settings
            ]
            for rule in rules[: _MAX_WITNESSES_TRIED // 2]:
                outcome = Attempts(model, rule, self._choice.searched, WorkLog(model.facts)).run(
                    thorough=len(rules) < 5
                )
                if isinstance(outcome, Sentence):
                    yield outcome

    def _delimited(self, sentence: Sentence) -> Iterator[Sentence]:
        """With a delimiter that only one version has, between two words or as one of them."""
        ours, theirs = (
            set(tags_in(g.delimiters)) if g.delimiters else set() for g in self._versions
        )
        texts = sorted(tag.text for tag in ours ^ theirs if tag.kind is TagKind.LITERAL)
        for text in texts[:5] if self._choice.searched.lexicon is None else ():
            mark = Token.showing(text)
            yield sentence._replace(tokens=(mark, *sentence.tokens))
            for index, token in enumerate(sentence.tokens):
                yield sentence.with_token(
                    index, token._replace(form=mark.form, readings=token.readings + mark.readings)
                )


def _as_sets(output: str) -> list[frozenset[str]]:
    return [frozenset(line.split(" ")) for line in output.split("\n")]
