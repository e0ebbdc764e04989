"""Turns a model of a closed window into the simplest sentence that it allows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from gramprove.cg.prove.model.columns import Cohort
from gramprove.cg.prove.model.demands import STEPS_PER_LOOK_UP, CohortDemands
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.model.window import Window
from gramprove.cg.prove.sentence import Sentence, Token, is_filler
from gramprove.cg.prove.witnesses.made_up_words import MadeUpWords
from gramprove.cg.prove.witnesses.real_words import Fitting
from gramprove.cg.semantics.atoms import Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.spelling import spell
from gramprove.cg.semantics.vocabulary import Conflict, Demand, Supply, Vocabulary, Word

_STEPS_PER_VAIN_SEARCH = 1500


class Candidate(NamedTuple):
    sentence: Sentence
    """With just the readings that the model has."""
    start: int = 0
    """The position of the first word."""
    fitting: Fitting = MappingProxyType({})


def frame_of(window: Window) -> list[Lit]:
    """The literals that make a sentence bigger, in the order in which we would do without them.

    Simplest means: nothing unusual, then the fewest words, then the fewest readings.
    """
    others = [each for each in window.with_neighbours() if each is not window]
    return _variables([literal for each in (*others, window) for literal in _frame_of_one(each)])


def _frame_of_one(window: Window) -> list[Lit]:
    positions = sorted(window.positions, key=lambda position: (-abs(position), position))
    columns = [window.columns[position] for position in positions]
    slots = [slot for column in columns for slot in column.slots]
    return (
        [slot.present for column in window.statics.values() for slot in column.slots]
        + [window.wary, window.ends_in_enclosure, *window.variables.values()]
        + [*window.links.parents.values(), *window.links.relations.values()]
        + [window.is_word(position) for position in positions]
        + [slot.present for column in columns for slot in column.slots[::-1]]
        + [tags.exists for slot in slots for tags in slot.tags.levels.values()]
    )


def atoms_of(window: Window) -> list[Lit]:
    """The literals that put tags in a sentence: regexes first, then forms, lemmas, plain tags."""
    ranked: list[list[Lit]] = [[], [], [], []]
    for cohort in (c for each in window.with_neighbours() for c in each.cohorts.values()):
        levels = [tags.atoms for slot in cohort.slots for tags in slot.tags.levels.values()]
        for atoms in (cohort.atoms, *levels):
            for atom, literal in atoms.items():
                ranked[0 if atom.patterns else atom.place.value].append(literal)
    return _variables([literal for group in ranked for literal in group])


def _variables(literals: list[Lit]) -> list[Lit]:
    return [literal for literal in dict.fromkeys(literals) if literal not in (TRUE, FALSE)]


def spell_out(window: Window, inputs: InputClass) -> Candidate | None:
    """None if some cohort of the model cannot be spelt; the solver has then been told why."""
    value, facts = window.circuit.value, window.setting.facts
    everywhere = ((each, p) for each in window.with_neighbours() for p in each.positions)
    words = [(each, position) for each, position in everywhere if value(each.is_word(position))]
    start = -words.index((window, 0)) if (window, 0) in words else 0
    tokens: list[Token] = []
    fitting: dict[Token, Callable[[], Iterator[Word]]] = {}
    for number, (own, position) in enumerate(words, 1):
        order = CohortDemands(own, own.cohorts[position])
        vocabulary = inputs.lexicon or MadeUpWords(
            facts.sets.is_mapping,
            ordinary=inputs.ordinary,
            name=f"w{number}",
            distinct_lemmas=facts.compares_lemmas,
            arrivals=inputs.arrivals,
        )
        supply = vocabulary.supply(order.size, order.demands)
        text = _following_text(own, own.cohorts[position])
        if isinstance(supply, Conflict):
            order.learn(supply)
            if inputs.lexicon:
                window.circuit.budget.spend(
                    STEPS_PER_LOOK_UP if supply.proven else _STEPS_PER_VAIN_SEARCH
                )
        elif text is not None:
            token = _linked(_token(order, supply)._replace(text=text), own, position, number)
            tokens.append(token)
            if inputs.lexicon:
                fitting[token] = partial(_words_like, supply.word, inputs.lexicon, order.demands)
    if len(tokens) < len(words):
        return None
    if value(window.ends_in_enclosure):
        tokens += [Token.showing(tag.text) for tag in facts.grammar.parentheses[0]]
    variables = tuple(tag.text for tag, literal in window.variables.items() if value(literal))
    return Candidate(Sentence(tuple(tokens), variables), start, fitting)


def _linked(token: Token, window: Window, position: int, number: int) -> Token:
    """With its parent and its relations. It is word `number` of the sentence."""
    value, links, shift = window.circuit.value, window.links, number - position
    heads = (p for (p, child), link in links.parents.items() if child == position and value(link))
    parent = next((head + shift if value(window.is_word(head)) else 0 for head in heads), None)
    relations = (
        (name, goal + shift)
        for (name, source, goal), link in links.relations.items()
        if source == position and value(link)
    )
    return token._replace(parent=parent, relations=tuple(relations))


def _words_like(word: Word, lexicon: Vocabulary, demands: list[Demand]) -> Iterator[Word]:
    yield word
    yield from (other for other in lexicon.words(demands) if other.form != word.form)


def _token(order: CohortDemands, supply: Supply) -> Token:
    readings = {}
    static: tuple[str, ...] = ()
    for slot, index in zip(order.slots, supply.met[order.first :], strict=True):
        reading = supply.word.readings[index]
        if slot.static:
            lemma, tags = reading[0]
            static = (*[lemma] * (not is_filler(lemma)), *tags) or ("static",)
        else:
            readings[index] = reading
    return Token(supply.word.form, tuple(readings.values()), static)


def _following_text(window: Window, cohort: Cohort) -> str | None:
    value = window.circuit.value
    literals = {
        Demand(0, 0, atom, value(literal)): literal
        for atom, literal in cohort.atoms.items()
        if atom.place is Place.TEXT
    }
    wanted = [demand for demand in literals if demand.holds]
    if not wanted:
        return ""
    text = spell(wanted, [demand for demand in literals if not demand.holds])
    if isinstance(text, str):
        return text
    window.circuit.require(*(-literals[d] if d.holds else literals[d] for d in text.demands))
    return None
