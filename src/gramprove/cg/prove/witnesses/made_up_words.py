"""Spells the words of a witness when there is no lexicon to take them from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice, product

from gramprove.cg.prove.model.any_words import AnyWords, at_place, by_sign
from gramprove.cg.prove.model.arrivals import Arrivals
from gramprove.cg.semantics.atoms import Atom, Place, place_of_text
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.spelling import atom_of, objection, spell
from gramprove.cg.semantics.vocabulary import Analysis, Conflict, Demand, Reading, Supply, Word

_LINE_TOKEN = re.compile(r'"[^"]*"|\S+')


class _Stuck(Exception):
    def __init__(self, demands: Iterable[Demand]) -> None:
        self.conflict = Conflict(tuple(dict.fromkeys(demands)), proven=False)


class MadeUpWords(AnyWords):
    def __init__(
        self,
        is_mapping: Callable[[str], bool],
        *,
        ordinary: bool,
        name: str = "w",
        distinct_lemmas: bool = False,
        arrivals: Arrivals | None = None,
    ) -> None:
        super().__init__(is_mapping, ordinary=ordinary)
        self._name = name
        self._arrivals = arrivals
        self._distinct_lemmas = distinct_lemmas

    def supply(self, readings: int, demands: Sequence[Demand]) -> Supply | Conflict:
        if self._arrivals and (conflict := self._arrivals.refute(readings, demands)):
            return conflict
        try:
            form = self._form(demands)
            made = [
                self._reading(form, number, [d for d in demands if d.reading == number])
                for number in range(readings)
            ]
        except _Stuck as stuck:
            return stuck.conflict
        return Supply(Word(form, tuple(made)), tuple(range(readings)))

    def _form(self, demands: Sequence[Demand]) -> str:
        wanted, unwanted = by_sign(demands)
        wanted = [d for d in at_place(Place.FORM, wanted) if d.reading == 0 and d.level == 0]
        unwanted = [d for d in unwanted if _may_match_form(atom_of(d))]
        return _spelt(wanted, unwanted, (f'"<{name}>"' for name in _names(self._name)))

    def _reading(self, form: str, number: int, demands: Sequence[Demand]) -> Reading:
        depths = [d for d in demands if d.atom is None and d.level]
        depth = max((d.level or 0 for d in depths if d.holds), default=0)
        may_deepen = depth > 0 and not any(d.level == depth + 1 for d in depths)
        if depth and may_deepen and any(d.level == -1 and d.holds for d in demands):
            depth += any(d.level == depth and d.atom for d in demands)
        merged, nowhere = by_sign([d for d in demands if d.level is None])
        levels = [
            [d for d in demands if d.atom and (d.level == n or (d.level == -1 and n == depth > 0))]
            + nowhere
            for n in range(depth + 1)
        ]
        name = self._name + "abcdefgh"[number % 8] * self._distinct_lemmas
        try:
            made = [self._analysis(form, name, level) for level in levels]
            for demand in merged:
                if not any(_satisfied(demand, [form, each.lemma, *each.tags]) for each in made):
                    self._place(demand, form, name, levels, made, may_deepen)
        except _Stuck as stuck:
            shifting = any(d.level in (None, -1) for d in stuck.conflict.demands)
            raise _Stuck([*stuck.conflict.demands, *(depths if shifting else ())]) from None
        return tuple(made)

    def _place(
        self,
        demand: Demand,
        form: str,
        name: str,
        levels: list[list[Demand]],
        made: list[Analysis],
        may_deepen: bool,
    ) -> None:
        """Meets a demand on the merged levels at the first level that has room for it."""
        blamed: list[Demand] = []
        nowhere = [d for d in levels[0] if d.level is None and not d.holds]
        for index, level in enumerate(levels + [nowhere] * may_deepen):
            try:
                made[index : index + 1] = [self._analysis(form, name, [*level, demand])]
            except _Stuck as stuck:
                blamed += stuck.conflict.demands
            else:
                levels[index : index + 1] = [[*level, demand]]
                return
        raise _Stuck(blamed)

    def _analysis(self, form: str, name: str, demands: Sequence[Demand]) -> Analysis:
        wanted, unwanted = by_sign(demands)
        lines, banned_lines = at_place(Place.LINE, wanted), at_place(Place.LINE, unwanted)
        wanted = [d for d in wanted if d not in lines and not _satisfied(d, [form])]
        unwanted = [d for d in unwanted if d not in banned_lines]
        if not lines and not banned_lines:
            return self._around([], name, wanted, unwanted)
        blamed = list(lines)
        lemmas = [s for d in at_place(Place.LEMMA, wanted) for s in _samples_of(d)]
        pools = [_samples_of(demand) for demand in lines]
        # One piece may well meet all the regexes.
        for pieces in chain(zip(chain(*pools)) if lines[1:] else (), islice(product(*pools), 24)):
            tokens = _tokens_of(" ".join(pieces), lemmas)
            try:
                analysis = self._around(tokens, name, wanted, unwanted)
            except _Stuck as stuck:
                blamed += stuck.conflict.demands
                continue
            objector = objection(
                " ".join([form, analysis.lemma, *analysis.tags]), banned_lines + lines
            )
            if objector is None:
                return analysis
            blamed += [objector, *wanted]
        raise _Stuck(blamed)

    def _tag(self, wanted: Sequence[Demand], unwanted: Sequence[Demand]) -> str:
        """One that can arrive. For a regex, one that is known if there is any."""
        if (arrivals := self._arrivals) is None:
            return _spelt(wanted, unwanted)
        if atom_of(wanted[0]).patterns:
            known = (
                text for text in sorted(arrivals.known_tags) if place_of_text(text) is Place.TAG
            )
            if found := next((t for t in known if not objection(t, [*wanted, *unwanted])), None):
                return found
        text = spell(wanted, unwanted, allows=arrivals.allows)
        if isinstance(text, Conflict):
            raise _Stuck(text.demands)
        return text

    def _around(
        self, given: list[str], name: str, wanted: list[Demand], unwanted: list[Demand]
    ) -> Analysis:
        """An analysis that has the given tags, in their order."""
        for text in given:
            if objector := objection(text, unwanted):
                raise _Stuck([objector])
        tags = [text for text in given if place_of_text(text) is Place.TAG]
        lemmas = [text for text in given if place_of_text(text) is Place.LEMMA]
        for_lemma = at_place(Place.LEMMA, wanted)
        if lemmas:
            lemma = lemmas[0]
            if self._ordinary and (objector := objection(lemma, for_lemma)):
                raise _Stuck([objector])
        else:
            defaults = [f'"{each}"' for each in _names(name)]
            if not self._ordinary and isinstance(spell(for_lemma, unwanted, defaults), Conflict):
                for_lemma = for_lemma[:1]
            lemma = _spelt(for_lemma, unwanted, defaults)
        for_mapping = [d for d in wanted if self._is_mapping_atom(atom_of(d))]
        mapping = [self._tag(for_mapping, unwanted)] if for_mapping else []
        for demand in sorted(
            wanted, key=lambda d: (bool(atom_of(d).patterns), len(atom_of(d).tags))
        ):
            if not _satisfied(demand, [lemma, *tags, *mapping]):
                if self._ordinary and atom_of(demand).place is Place.FORM:
                    raise _Stuck([demand])
                tags.append(self._tag([demand], unwanted))
        return Analysis(lemma, tuple(dict.fromkeys([*tags, *mapping]) if mapping else tags))


def _may_match_form(atom: Atom) -> bool:
    return atom.place is Place.FORM or (bool(atom.patterns) and atom.place is not Place.LINE)


def _satisfied(demand: Demand, texts: Iterable[str]) -> bool:
    return any(map(atom_of(demand).matches, texts))


def _spelt(
    wanted: Sequence[Demand], unwanted: Sequence[Demand], defaults: Iterable[str] = ()
) -> str:
    text = spell(wanted, unwanted, defaults)
    if isinstance(text, Conflict):
        raise _Stuck(text.demands)
    return text


def _names(name: str) -> list[str]:
    """Fillers, for when regexes forbid the plain one."""
    number = name.lstrip("w")
    lettered = "w" + "".join(chr(ord("a") + int(c)) if c.isdigit() else c for c in number)
    return [name, lettered, lettered.capitalize(), lettered.upper(), number or "1", "w", "ʔ", "§"]


def _samples_of(demand: Demand) -> list[str]:
    return [text for tag in atom_of(demand).tags[:8] for text in samples(tag)[:4]]


def _tokens_of(piece: str, lemmas: Sequence[str]) -> list[str]:
    """A regex on the whole line may show only one end of the lemma, or the space before a tag."""
    tokens = _LINE_TOKEN.findall(piece) + ["x"] * piece.endswith(" ")
    for number, token in enumerate(tokens):
        if token.count('"') == 1 and token.endswith('"'):
            own = f'"{token}' if token[1:] else '"w"'
            tokens[number] = next((each for each in lemmas if each.endswith(token)), own)
        elif token.count('"') == 1 and token.startswith('"'):
            tokens[number] = next((each for each in lemmas if each.startswith(token)), f'{token}"')
    return tokens
