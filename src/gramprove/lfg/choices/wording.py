"""Facts in the words of their sentence and the lines of their grammar."""

from __future__ import annotations

import os
from collections.abc import Sequence

from gramprove.lfg.choices.choice import Source
from gramprove.lfg.choices.facts import Fact, Facts, Kind
from gramprove.lfg.notation.origins import Disjunct
from gramprove.lfg.notation.schemata import Symbol
from gramprove.lfg.notation.tokens import Token
from gramprove.lfg.places import Place, listed, place_of, position_of
from gramprove.lfg.solver.program import Resolve
from gramprove.lfg.words import Lattice, Word

_MAX_WORDS = 5


class Wording:
    """It is given facts by number. Those of one call share their topic."""

    def __init__(self, facts: Facts, lattice: Lattice) -> None:
        self._facts, self._phrases, self._lattice = facts.facts, facts.phrases, lattice

    def _word(self, index: int) -> str:
        tokens = self._lattice.tokens
        return f"`{tokens[index]}`" + f" (word {index + 1})" * (tokens.count(tokens[index]) > 1)

    def _phrase(self, span: range) -> str:
        if len(span) == 1:
            return self._word(span.start)
        tokens = self._lattice.tokens[span.start : span.stop]
        starts = range(len(self._lattice.tokens))
        repeats = sum(self._lattice.tokens[i : i + len(span)] == tokens for i in starts) > 1
        shown = tokens if len(tokens) <= _MAX_WORDS else [*tokens[:2], "…", *tokens[-2:]]
        return f"`{' '.join(shown)}`" + f" (from word {span.start + 1})" * repeats

    def subject(self, topic: Sequence[int]) -> str:
        """The word or phrase that a topic is about."""
        first = self._facts[topic[0]]
        spans = [self._phrases[number] for number in topic if number in self._phrases]
        if spans and first.kind in (Kind.ATTACHMENT, Kind.RULE_DISJUNCT) and first.category:
            return self._phrase(min(spans, key=len))
        if isinstance(first.source, Resolve):
            return f"`{first.source.origin.text}`" if first.source.origin else "an uncertainty"
        return self._word(first.anchor)

    def question(self, topic: Sequence[int]) -> str:
        facts, subject = [self._facts[number] for number in topic], self.subject(topic)
        first = facts[0]
        if isinstance(first.source, Disjunct):
            if not first.mother and not first.source.origin.calls:
                piece = f"{first.category} in " * (first.category[0] == "+")
                return f"the disjunct in the entry for {piece}{subject}"
            return f"{_disjunction(first, first.source)}, for {subject}"
        if first.kind is Kind.ATTACHMENT:
            return f"{_attachment(facts)} {subject}"
        return {
            Kind.WORD: f"the entry for {subject}",
            Kind.ENTRY: f"the entry for {first.question} in {subject}",
            Kind.PATH: f"the path of {subject}",
            Kind.EPSILON: f"an empty daughter in the {first.mother} of {subject}",
            Kind.HEAD: f"the route through the rule for {first.mother}, for {subject}",
            Kind.BRACKET: f"the bracketing around {subject}",
        }[first.kind]

    def reads_alike(self, topic: Sequence[int]) -> bool:
        """Whether two of its answers have the same words."""
        return len({self._answer(number, in_full=True) for number in topic}) < len(topic)

    def answer(self, number: int, topic: Sequence[int]) -> str:
        """An attachment that only a longer phrase can have names that phrase."""
        text = self._distinct_answer(number, topic)
        if self._facts[number].relation:
            phrase = self._phrase(self._phrases[number])
            return text if phrase == self.subject(topic) else f"{text}, as part of {phrase}"
        return text

    def _distinct_answer(self, number: int, topic: Sequence[int]) -> str:
        texts = {other: self._answer(other, in_full=False) for other in topic}
        if list(texts.values()).count(texts[number]) == 1:
            return texts[number]
        text = self._answer(number, in_full=True)
        own = self._position(number)
        twins = (o for o in topic if o != number and self._answer(o, in_full=True) == text)
        others = filter(None, map(self._position, twins))
        if own and any(own.spot != other.spot and own.line == other.line for other in others):
            return f"{text}, at column {own.column}"
        return text

    def _position(self, number: int) -> Token | None:
        match self._facts[number].source:
            case Word(step=step) if step.entry:
                return step.entry.at
            case Disjunct(origin=origin) | Resolve(origin=origin) if origin:
                return origin.at
            case Symbol() as symbol:
                return position_of(symbol)
        return None

    def order(self, number: int) -> tuple[int, ...]:
        """By the word attached to, and then as written."""
        fact, at = self._facts[number], self._position(number)
        written = fact.source.number if isinstance(fact.source, Disjunct) else 0
        return (
            fact.relation[1] if fact.relation else 0,
            written,
            *(at.spot[1:] if at else ()),
            number,
        )

    def _answer(self, number: int, *, in_full: bool) -> str:
        fact = self._facts[number]
        match fact.source:
            case Word(analysis=analysis) if fact.kind is Kind.WORD and analysis:
                return " ".join(analysis)
            case Word():
                return fact.category.removesuffix("_BASE")
            case Disjunct(origin=origin, path=path):
                return path or origin.text or "without the optional part"
            case Resolve():
                return str(fact.answer) or "no step"
            case range() as span:
                return f"{fact.category} {self._phrase(span)}"
        if fact.relation:
            function, head = fact.relation
            if not function:
                return f"{fact.category} in the {fact.mother} of {self._word(head)}"
            return (
                f"{function} of {self._word(head)}"
                + f", as {fact.category} in {fact.mother}" * in_full
            )
        if fact.kind is Kind.HEAD:
            return f"{fact.category} in {fact.mother}"
        return f"an empty daughter in {fact.mother}" if fact.source else "one of several values"

    def places(self, number: int) -> list[Place]:
        fact, at = self._facts[number], self._position(number)
        word = self._lattice.tokens[fact.anchor] if fact.anchor >= 0 else None
        match fact.source:
            case _ if not at:
                return []
            case Word(text=text):
                return [place_of(at, f"the entry for {text}", word)]
            case Disjunct(origin=origin) as disjunct:
                template = origin.calls[-1].text if origin.calls else None
                return [place_of(at, _owner(fact, disjunct), word, template)]
            case Resolve():
                return [place_of(at, "an uncertainty")]
        return [place_of(at, f"the rule for {fact.mother}", word)]

    def source(self, topic: Sequence[int]) -> Source:
        facts = [self._facts[number] for number in topic]
        first = facts[0]
        places = tuple(dict.fromkeys(place for number in topic for place in self.places(number)))
        if isinstance(first.source, Disjunct):
            opener = first.source.opener
            owner = _disjunction(first, first.source)
            return Source(f"{owner} ({os.path.basename(opener.file)}:{opener.line})", places)
        if first.kind is Kind.ATTACHMENT:
            categories = listed(sorted(fact.category for fact in facts))
            return Source(f"{_attachment(facts)} {categories}", places)
        if first.kind in (Kind.EPSILON, Kind.HEAD):
            return Source(f"the route through the rule for {first.mother}", places)
        if first.kind is Kind.BRACKET:
            return Source(f"the bracketing of {first.category}", places)
        if first.kind is Kind.PATH:
            return Source(self.question(topic), places)
        return Source(f"the entry for `{self._lattice.tokens[first.anchor]}`", places)


def _attachment(facts: Sequence[Fact]) -> str:
    relations = {fact.relation for fact in facts if fact.relation}
    if len({head for _, head in relations}) > 1:
        return "the attachment of"
    return "the function of" if len(relations) > 1 else "the route through the rules for"


def _owner(fact: Fact, disjunct: Disjunct) -> str:
    if disjunct.origin.calls:
        return f"the template {disjunct.origin.calls[-1].text}"
    return f"the rule for {fact.mother}" if fact.mother else f"the entry for {fact.category}"


def _disjunction(fact: Fact, disjunct: Disjunct) -> str:
    return f"{'the disjunct' if disjunct.path is None else 'the path'} in {_owner(fact, disjunct)}"
