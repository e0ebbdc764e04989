"""Sentences thrown together from what some rules mention, without the solver or its model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from random import Random

from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.sentence import Sentence, Token
from gramprove.cg.semantics.atoms import Place, place_of_text
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.sets import WINDOW_END, WINDOW_START
from gramprove.cg.semantics.steps import SCANS, alternatives_of
from gramprove.cg.semantics.vocabulary import Analysis, Word
from gramprove.cg.syntax.model import Grammar, Rule, TagList, TagSet, Test, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind

_SPELT = (TagKind.LITERAL, TagKind.CASELESS, TagKind.REGEX, TagKind.NUMERIC)
_DEEPEST_TEMPLATE = 3
_FURTHEST = 8

Texts = tuple[str, ...]
RealWord = Callable[[Texts], Word | None]
"""A word of the lexicon with a reading that has these tags."""


@dataclass
class _Draft:
    readings: list[list[list[str]]] = field(default_factory=list)
    """For each reading, the texts at each level."""
    static: list[str] = field(default_factory=list)
    form: str | None = None


@lru_cache(maxsize=4096)
def _spellings(tag: Tag) -> list[str]:
    """A few that the stream format can carry."""
    return [
        text
        for text in (samples(tag)[:4] if tag.kind in _SPELT else ())
        if text.isprintable() and (place_of_text(text) is not Place.TAG or text.split() == [text])
    ]


class RandomSentences:
    """Each lays out the target and the tests of every rule, overlapping, and then strays a little.

    For any input it also tries static tags, further lemmas, and cohorts without readings.
    """

    def __init__(
        self, grammar: Grammar, inputs: InputClass, real_word: RealWord | None = None
    ) -> None:
        self.random = Random(0)
        self._grammar = grammar
        self._ordinary = inputs.ordinary
        self._arrivals = inputs.arrivals
        self._real_word = real_word
        self._words: dict[int, _Draft] = defaultdict(_Draft)
        self._chosen: dict[TagSet, Texts] = {}
        self._variables: dict[str, None] = {}
        self._withheld: set[str] = set()
        self._faithfulness = 1.0
        """How often a test is given what it asks for."""

    def around(self, rules: Sequence[Rule]) -> Sentence | None:
        """The first rule stands at the centre. None if the lexicon has no words for it."""
        for each in (self._words, self._chosen, self._variables):
            each.clear()
        for number, rule in enumerate(rules):
            # The others act on one of its words, or look at its target, and may well fail there.
            looks = [-test.position.offset for test in rule.tests if test.position]
            places = [0, *self._words, *looks, *looks] if number and self._chance(0.6) else [0]
            self._faithfulness = 0.6 if number else 0.95
            self._lay_rule(rule, max(-_FURTHEST, min(self.random.choice(places), _FURTHEST)))
        for _ in range(self.random.choice((0, 0, 1, 2))):
            self._stray()
        # What the rules write is sometimes left for them to write.
        written = {tag.text for rule in rules[1:] for tag in rule.tags if isinstance(tag, Tag)}
        self._withheld = {WINDOW_START, WINDOW_END, *(written if self._chance(0.4) else ())}
        positions = self._positions()
        tokens = [self._token(self._words[at], number) for number, at in enumerate(positions, 1)]
        found = tuple(filter(None, tokens))
        return Sentence(found, tuple(self._variables)) if len(found) == len(tokens) > 0 else None

    def _chance(self, share: float) -> bool:
        return self.random.random() < share

    def _lay_rule(self, rule: Rule, at: int) -> None:
        texts = self._item(rule.target)
        if rule.wordform:
            texts += self._texts(rule.wordform)
        deleted = [tag for tag in rule.other_tags if isinstance(tag, Tag) and self._chance(0.7)]
        self._put(at, texts + sum(map(self._texts, deleted), ()), rule.level)
        readings = self._words[at].readings
        if len(readings) < 3 and self._chance(0.6):
            # Another reading for it to choose from: a bare one, or the twin of one.
            is_twin = self._chance(0.25 if rule.level == 0 else 0.5)
            readings += [[[*level] for level in readings[-1]]] * is_twin
            readings += [[[] for _ in readings[0]] for _ in range(self.random.choice((1, 1, 2)))]
        for test in (*rule.tests, *rule.far_tests[:1]):
            self._lay_test(test, at, 0)

    def _lay_test(self, test: Test | None, at: int, depth: int) -> int:
        while test is not None:
            if test.set is None or test.position is None:
                if depth < _DEEPEST_TEMPLATE:
                    option = self.random.choice(alternatives_of(self._grammar, test))
                    at = self._lay_test(option, at, depth + 1)
            else:
                at = self._lay_step(test, at)
            test = test.link
        return at

    def _lay_step(self, step: Test, at: int) -> int:
        assert step.set and step.position
        offset, modifiers = step.position.offset, step.position.modifiers
        side = (offset > 0) - (offset < 0) or self.random.choice((-1, 1))
        if modifiers & SCANS or (not offset and modifiers & {"p", "c", "s"}):
            offset += side * self.random.choice((0, 0, 1, 2) if offset else (1, 2))
        at = max(-_FURTHEST, min(at + offset, _FURTHEST))
        if self._chance(0.15 if step.inverted or step.negated else self._faithfulness):
            self._put(at, self._item(step.set), step.position.level, every="C" in modifiers)
        if (barrier := step.barrier or step.careful_barrier) and self._chance(0.25):
            self._put(at - side * self.random.choice((0, 1)), self._item(barrier), 0)
        return at

    def _put(self, at: int, texts: Texts, level: int | None, *, every: bool = False) -> None:
        readings = self._words[at].readings
        if not readings or (not every and self._chance(0.5)):
            readings.append([[]])
            chosen = readings[-1:]
        else:
            chosen = readings if every else [self.random.choice(readings)]
        depth = min(abs(level), 3) if level is not None else self.random.choice((0, 1, 1))
        for levels in chosen:
            levels += [[] for _ in range(depth + 1 - len(levels))]
            levels[depth] += texts

    def _item(self, tagset: TagSet) -> Texts:
        """Texts that are likely to match the set. Mostly the same as last time."""
        if tagset in self._chosen and self._chance(0.7):
            return self._chosen[tagset]
        texts: Texts = ()
        if isinstance(tagset, UnifiedSet):
            texts = self._item(tagset.base)
        elif isinstance(tagset, TagList):
            texts = sum(map(self._texts, self.random.choice(tagset.items or [()])), ())
        else:
            operators = ("|", *tagset.operators)
            start = self.random.choice([n for n, each in enumerate(operators) if each == "|"])
            for number, operand in enumerate(tagset.operands[start:], start):
                if number > start and operators[number] == "|":
                    break
                more = self._item(operand)
                texts += more if operators[number] in "|+" or self._chance(0.1) else ()
        self._chosen[tagset] = texts
        return texts

    def _texts(self, tag: Tag) -> Texts:
        if tag.kind is TagKind.VARIABLE and self._chance(0.7):
            self._variables[tag.text] = None
        spelt = [t for t in _spellings(tag) if not self._arrivals or self._arrivals.allows(t)]
        return (self.random.choice(spelt),) if spelt else ()

    def _stray(self) -> None:
        choose = self.random.choice
        at, texts = choose([*self._words]), choose([*self._chosen.values()])
        word, kind = self._words[at], self.random.randrange(5 if self._ordinary else 8)
        if kind < 2:
            self._put(at + kind * choose((-1, 1)), texts, 0)
        elif kind == 2:
            self._put(at, texts, choose((1, 1, 2)))
        elif kind == 3 and word.readings:
            word.readings.append([list(level) for level in choose(word.readings)])
        elif kind == 4:
            marks = [tag for pair in self._grammar.parentheses[:1] for tag in pair]
            for number, tag in enumerate(marks, 1):
                self._put(at + number, self._texts(tag), 0)
            if self._grammar.delimiters and not marks:
                self._put(at, self._item(self._grammar.delimiters), 0)
        elif kind == 5:
            word.static += texts
        elif kind >= 6:
            # vislcg3 makes up a reading, whose lemma is the word form without its brackets.
            word.readings.clear()
            quoted = [text for each in self._chosen.values() for text in each if text[0] == '"']
            word.form = f'"<{choose(quoted)[1:-1]}>"' if quoted and self._chance(0.7) else None

    def _positions(self) -> range:
        """Up to where a test asks for the edge, and sometimes with a word more on either side."""

        def having(text: str) -> list[int]:
            words = self._words.items()
            return [at for at, word in words if any(text in r[0] for r in word.readings)]

        first = min(self._words) - self._chance(0.2)
        last = max(self._words) + self._chance(0.2)
        first = max([first, *(at + 1 for at in having(WINDOW_START) if at < 0)])
        return range(first, min([last, *(at for at in having(WINDOW_END) if at >= 0)]) + 1)

    def _token(self, draft: _Draft, number: int) -> Token | None:
        def usable(texts: list[str]) -> list[str]:
            return [t for t in dict.fromkeys(texts) if t not in self._withheld]

        readings = [list(map(usable, levels)) for levels in draft.readings]
        if not readings and (self._ordinary or self._chance(0.4)):
            readings = [[[]]]
        self.random.shuffle(readings)
        if self._real_word:
            words = (self._real_word(tuple(sorted(levels[0]))) for levels in readings)
            word = next(filter(None, words), None)
            return word and Token(word.form, word.readings)
        forms = (t for levels in readings for t in levels[0] if place_of_text(t) is Place.FORM)
        form = draft.form or next(forms, f'"<w{number}>"')

        def analysis(texts: list[str]) -> Analysis:
            lemma = next((t for t in texts if place_of_text(t) is Place.LEMMA), f'"w{number}"')
            tags = [text for text in texts if text not in (form, lemma)]
            if self._ordinary:
                tags = [text for text in tags if place_of_text(text) is Place.TAG]
            return Analysis(lemma, tuple(tags))

        spelt = tuple(tuple(map(analysis, levels)) for levels in readings)
        # vislcg3 stops with an error at a second mapping tag among the static ones.
        static = usable(draft.static)
        spare = [text for text in static if text.startswith(self._grammar.mapping_prefix)][1:]
        return Token(form, spelt, tuple(text for text in static if text not in spare))
