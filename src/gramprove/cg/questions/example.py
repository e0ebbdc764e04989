"""A sentence on which some rules fire and others do not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, permutations
from typing import TYPE_CHECKING, Literal

from gramprove.cg.engine.replay import Firing
from gramprove.cg.prove import actions
from gramprove.cg.prove.explain import name_lines
from gramprove.cg.prove.inquiry import Inquiry
from gramprove.cg.prove.proof import Proof
from gramprove.cg.prove.realise import Realisation
from gramprove.cg.prove.refinement import Stretch
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.prove.theory import ANY_INPUT, World
from gramprove.cg.prove.trail import Trail
from gramprove.cg.prove.window import Window
from gramprove.cg.prove.workbench import Workbench
from gramprove.cg.questions.answer import SCOPE_WORDING, inputs_for, within_budget
from gramprove.cg.questions.entailment import entails
from gramprove.cg.questions.hunt import Hunt
from gramprove.cg.semantics.circuit import Budget
from gramprove.cg.semantics.sets import plain_items
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.cg.syntax.tags import TagKind
from gramprove.errors import GramproveError, InputError

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_STEPS = 700_000
_FILLER = Token.showing('"w0"')


@dataclass(frozen=True)
class Examples:
    """Sentences that fire some rules and not others, or why there are none."""

    result: Literal["found", "impossible", "unknown"]
    sentences: tuple[Sentence, ...] = ()
    """Each has been replayed through the whole grammar."""
    reason: str | None = None
    """What was proved, or how far the search went."""
    scope: str | None = None
    """If impossible: `any-input`, `ordinary-input` or `lexicon`."""


def find_examples(
    grammar: Grammar,
    fire: Sequence[Rule],
    avoid: Sequence[Rule] = (),
    *,
    lexicon: Lexicon | None = None,
    count: int = 1,
) -> Examples:
    """Up to `count` different inputs on which all of `fire` and none of `avoid` fire."""
    if not fire:
        raise InputError("name at least one rule to fire")
    bench, inputs = Workbench(grammar), inputs_for(grammar, lexicon)
    if both := [rule for rule in fire if rule in avoid or rule not in bench.facts.rank]:
        why = "is also to be avoided" if both[0] in avoid else "stands in a NULL-SECTION"
        return Examples("impossible", reason=f"line {both[0].line} {why}", scope="any-input")
    avoid = [rule for rule in avoid if rule in bench.facts.rank]
    hunt, budget = _ExampleHunt(bench, inputs.searched, fire, avoid), Budget(_STEPS)
    sentences = hunt.hunt(budget, slice(2))
    first, narrow = next(sentences, None), None
    if first is None:
        for scope, world in inputs.provable:
            if reason := _impossibility(bench, world, hunt):
                narrow = Examples(
                    "impossible", reason=f"{reason}, {SCOPE_WORDING[scope]}", scope=scope
                )
                if scope != "ordinary-input":
                    return narrow
        world = ANY_INPUT if narrow else inputs.searched
        hunt = _ExampleHunt(bench, world, fire, avoid) if narrow else hunt
        sentences = chain(hunt.joined(), hunt.hunt(budget, slice(0 if narrow else 2, None)))
        first = next(sentences, None)
    if first is None:
        return narrow or Examples("unknown", reason=f"none was found: {hunt.describe_bound()}")
    found = chain([first], sentences, hunt.variations(first))
    return Examples("found", tuple(islice(_distinct(found), count)))


def _distinct(sentences: Iterator[Sentence]) -> Iterator[Sentence]:
    seen = set()
    for sentence in sentences:
        key = tuple(tuple(sorted(cohort.split("/"))) for cohort in sentence.summary().split(" | "))
        if key not in seen:
            seen.add(key)
            yield sentence


def _impossibility(bench: Workbench, world: World, hunt: _ExampleHunt) -> str | None:
    for rule in hunt.subjects:
        inquiry = Inquiry(bench, rule, world, Trail(bench.facts))
        if isinstance(proof := inquiry.run(thorough=world is hunt.world), Proof):
            return f"line {rule.line} can never fire: {inquiry.obstacle(proof).reason}"
        culprits = [each for each in hunt.culprits if each not in hunt.subjects]
        proving = partial(entails, bench, rule, hunt.silent, culprits, world)
        if len(hunt.silent) > 0 and within_budget(proving):
            which = "one of " * (len(hunt.silent) > 1) + name_lines(list(hunt.silent), rule)
            return f"wherever line {rule.line} fires, so does {which}"
    return None


class _ExampleHunt(Hunt):
    def encode(self, window: Window) -> list[Stretch]:
        acts: actions.Acts = {}
        stretches = list(self.run_passes(window.input, self.passes(), acts=acts))
        for rule in self.subjects:
            places = [0] if rule is self.subjects[0] else window.positions
            window.circuit.require(*(each for p in places for each in acts.get((rule, p), ())))
        return stretches

    def judge(self, candidate: Realisation) -> Sentence | list[Sequence[Firing]]:
        if self.works(candidate.sentence):
            return self.simplest(candidate, self.works)
        return [self._replay(candidate.sentence)]

    def works(self, sentence: Sentence) -> bool:
        fired = {firing.rule for firing in self._replay(sentence)}
        return fired.issuperset(self.subjects) and fired.isdisjoint(self.silent)

    def joined(self) -> Iterator[Sentence]:
        """A sentence for each rule, found by the prover's own means and put end to end."""
        parts = [next(self._for_one(rule), None) for rule in self.subjects]
        if None in parts:
            return
        for order in islice(permutations(filter(None, parts)), 6):
            for between in self._separators():
                tokens = tuple(token for part in order for token in (*part.tokens, *between))
                sentence = Sentence(tokens[: len(tokens) - len(between)])
                if self.works(sentence):
                    yield self.simplest(Realisation(sentence, sentence, 0), self.works)

    def variations(self, sentence: Sentence) -> Iterator[Sentence]:
        """The sentence with one tag or lemma exchanged for another from the same list."""
        if self.world.lexicon:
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

    def _for_one(self, rule: Rule) -> Iterator[Sentence]:
        alone = _ExampleHunt(self.bench, self.world, [rule], self.silent)
        if len(self.subjects) > 1:
            yield from alone.hunt(Budget(_STEPS // 4), slice(2))
        outcome = Inquiry(self.bench, rule, self.world, Trail(self.facts)).run()
        if isinstance(outcome, Sentence) and alone.works(outcome):
            yield outcome

    def _separators(self) -> Iterator[tuple[Token, ...]]:
        yield ()
        if self.world.lexicon is None:
            yield from ((_FILLER,), (_FILLER,) * 4)
        delimiters = self.bench.grammar.delimiters
        for item in (plain_items(delimiters) or ())[:3] if delimiters else ():
            if len(item) == 1 and item[0].kind is TagKind.LITERAL:
                yield (Token.showing(item[0].text),)

    def _replay(self, sentence: Sentence) -> list[Firing]:
        try:
            return self.bench.replayer.firings(sentence.stream())
        except GramproveError:
            return []
