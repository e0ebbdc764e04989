"""The interpreter's attack on what has been proved. It shares no reasoning with the proofs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.sentence import Sentence
from gramprove.cg.prove.witnesses.random_sentences import RandomSentences, Texts
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.semantics.vocabulary import Demand, Supply, Vocabulary, Word
from gramprove.cg.syntax.model import Rule, RuleType
from gramprove.cg.syntax.tags import Tag, TagKind
from gramprove.errors import GramproveError

SENTENCES = 60
"""In a small grammar. A large one has many dead rules, and each gets fewer."""
_FEWEST = 16
_FEWEST_FOR_A_LONE_RULE = 1
"""It has no blockers, and no rule writes its tags, so there is little to get wrong."""
_SMALL_GRAMMAR = 15
_OF_REAL_WORDS = 6
_NEIGHBOURS = 3
_WRITERS = 5


def attacks(
    model: RunnableModel,
    subjects: Sequence[Rule],
    others: Sequence[Rule],
    inputs: InputClass,
    tries: int = 0,
) -> Iterator[tuple[Sentence, list[Rule]]]:
    """Seeded sentences for the subjects, each with the few further rules that it was built from."""
    words = inputs.lexicon or (inputs.arrivals and inputs.arrivals.refuting_vocabulary)
    real_word = partial(_real_word, model, words) if words else None
    maker = RandomSentences(model.grammar, inputs, real_word)
    involved = [*subjects, *others]
    random, writers = maker.random, _writers(model, involved)
    helpers = [
        r for r in dict.fromkeys(writers + _neighbours(model, involved)) if r not in involved
    ]
    fewest = _FEWEST if writers or len(involved) > 1 else _FEWEST_FOR_A_LONE_RULE
    count = max(fewest, SENTENCES * _SMALL_GRAMMAR // len(model.grammar.rules))
    seen = set()
    for _ in range(tries or min(count, _OF_REAL_WORDS if real_word else SENTENCES)):
        chosen = random.sample(helpers, min(len(helpers), random.choice((0, 1, 2, 3, 3))))
        laid = [rule for rule in (*others, *chosen) if random.random() < 0.6]
        sentence = maker.around([*random.sample(subjects, min(len(subjects), 3)), *laid[:4]])
        if sentence and (key := (sentence, frozenset(chosen))) not in seen:
            seen.add(key)
            yield sentence, chosen


def firing_despite(
    model: RunnableModel, goal: Rule, blockers: Sequence[Rule], inputs: InputClass
) -> Iterator[Sentence]:
    """Sentences on which the goal fires beside its blockers, which a proof says cannot be.

    A proof holds whatever the other rules do or leave undone, so most of them need not be run.
    """
    for sentence, helpers in attacks(model, [goal], blockers, inputs):
        rules = {each for r in (goal, *blockers, *helpers) for each in (r, *model.enclosing(r))}
        try:
            firings = model.replayer.firings(sentence.stream(), until=goal, only=rules, plain=True)
        except GramproveError:
            continue
        if firings and firings[-1].rule is goal:
            yield sentence


def _neighbours(model: RunnableModel, involved: Sequence[Rule]) -> list[Rule]:
    rules, indexes = model.grammar.rules, (rule.index for rule in involved[:3])
    return [rule for at in indexes for rule in rules[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]]


def _writers(model: RunnableModel, involved: Sequence[Rule]) -> list[Rule]:
    """The nearest rules that write or delete a tag which those involved ask about."""
    sets = {each for rule in involved[:6] for each in model.facts.sets_used(rule)}
    writers, own = {rule for each in sets for rule in model.writers_for(each)}, involved[0].index
    if RuleType.PROTECT in model.facts.types:  # a protected reading alone makes a SELECT fire
        writers.update(rule for rule in model.facts.order if rule.type is RuleType.PROTECT)
    return sorted(writers, key=lambda rule: (abs(rule.index - own), rule.index))[:_WRITERS]


def _real_word(model: RunnableModel, lexicon: Vocabulary, texts: Texts) -> Word | None:
    if (lexicon, texts) not in model.real_words:
        atoms = (model.facts.sets.atom([Tag(text, TagKind.LITERAL, text)]) for text in texts)
        supply = lexicon.supply(1, [Demand(0, 0, atom, True) for atom in atoms])
        model.real_words[lexicon, texts] = supply.word if isinstance(supply, Supply) else None
    return model.real_words[lexicon, texts]
