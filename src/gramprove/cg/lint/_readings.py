"""Decides whether a reading can satisfy a formula."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass

from gramprove.cg.lint._writes import Writes
from gramprove.cg.prove import AnyWords
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.circuit import BudgetExceeded, Circuit, Lit
from gramprove.cg.semantics.formulas import NEVER, And, Formula, Has, Hole, Not
from gramprove.cg.semantics.sets import SetFormulas
from gramprove.cg.semantics.vocabulary import Conflict, Demand, Supply, Vocabulary
from gramprove.cg.syntax.tags import Tag, TagKind

_MAX_ROUNDS = 400


@dataclass(frozen=True)
class Impossibility:
    """Why no reading satisfies a formula. Without conflicts, it contradicts itself."""

    conflicts: tuple[Conflict, ...]


class Readings:
    """Those with one lemma and one word form; with a vocabulary, what rules make of its own.

    A tag in `excused` is taken to go with anything. When in doubt, a reading is possible.
    """

    def __init__(
        self, sets: SetFormulas, writes: Writes, vocabulary: Vocabulary | None, excused: Set[Tag]
    ) -> None:
        self._writes = writes
        self._vocabulary = vocabulary
        self._excused = excused
        self._any_words = AnyWords(sets.is_mapping, ordinary=True)
        self._unspelt = (sets.window_start, sets.window_end, sets.any_lemma)
        self._verdicts: dict[tuple[Formula, int | None], Impossibility | None] = {}
        self._models: dict[tuple[Formula, int | None], dict[Atom, bool]] = {}
        self._conflicts: dict[frozenset[Demand], Conflict | None] = {}

    def allow(self, formula: Formula, level: int | None = 0) -> bool:
        return self.refute(formula, level) is None

    def refute(self, formula: Formula, level: int | None = 0) -> Impossibility | None:
        """Why no reading satisfies the formula at this subreading level, if that is so."""
        if formula is NEVER:
            return Impossibility(())
        if (formula, level) not in self._verdicts:
            try:
                self._verdicts[formula, level] = self._search(formula, level)
            except BudgetExceeded:
                self._verdicts[formula, level] = None
        return self._verdicts[formula, level]

    def exhibit(self, formula: Formula, level: int) -> bool:
        """Whether the vocabulary comes up with a word that satisfies the formula at this level."""
        if self._vocabulary is None or not self.allow(formula, level):
            return False
        values = self._models.get((formula, level), {})
        demands = self._for_vocabulary(self._demands(values, level), level)
        return bool(values) and isinstance(self._vocabulary.supply(1, demands), Supply)

    def _search(self, formula: Formula, level: int | None) -> Impossibility | None:
        first_guess = _guess(formula)
        if first_guess is not None and not self._conflict(first_guess, level):
            self._models[formula, level] = first_guess
            return None
        encoding = _Encoding(formula)
        conflicts: dict[Lit, Conflict] = {}
        for _ in range(_MAX_ROUNDS):
            if not encoding.circuit.solve(list(conflicts)[::-1]):
                needed = encoding.circuit.core() if conflicts else set()
                return Impossibility(tuple(conflicts[n] for n in conflicts if n in needed))
            values = encoding.implicant()
            conflict = self._conflict(values, level)
            if conflict is None:
                self._models[formula, level] = values
                return None
            conflicts[encoding.forbid(conflict)] = conflict
        return None

    def _demands(self, values: dict[Atom, bool], level: int | None) -> list[Demand]:
        return [
            Demand(0, level, atom, holds)
            for atom, holds in values.items()
            if atom not in self._unspelt and atom.place is not Place.TEXT
        ]

    def _conflict(self, values: dict[Atom, bool], level: int | None) -> Conflict | None:
        demands = self._demands(values, level)
        key = frozenset([*demands, Demand(0, level, None, True)])
        if key not in self._conflicts:
            self._conflicts[key] = self._by_shape(demands) or self._by_vocabulary(demands, level)
        return self._conflicts[key]

    def _by_shape(self, demands: list[Demand]) -> Conflict | None:
        extra = self._writes.extra_lemmas
        kept = [d for d in demands if not (d.holds and d.atom and extra & d.atom.literals)]
        may_clash = len(kept) > 1 and any(demand.holds for demand in kept)
        return self._any_words.refute(1, kept) if may_clash else None

    def _by_vocabulary(self, demands: list[Demand], level: int | None) -> Conflict | None:
        if self._vocabulary is None or not (kept := self._for_vocabulary(demands, level)):
            return None
        if len(kept) == 1 and kept[0].atom and kept[0].atom.place is not Place.TAG:
            # Whether a word exists is for the lints on words to say, which do it far sooner.
            return None
        return self._vocabulary.refute(1, kept)

    def _for_vocabulary(self, demands: list[Demand], level: int | None) -> list[Demand]:
        """Those that no rule can meet in the analyser's place."""
        kept = [
            demand
            for demand in demands
            if demand.atom
            and not self._writes.may_bring_about(demand)
            and not (demand.holds and self._is_excused(demand.atom))
        ]
        exists = Demand(0, level, None, True)
        return [*kept, exists] if level and not self._writes.may_bring_about(exists) else kept

    def _is_excused(self, atom: Atom) -> bool:
        # Weights and the like come from other programs than the analyser.
        return all(tag in self._excused or tag.kind is TagKind.NUMERIC for tag in atom.tags)


def _guess(formula: Formula) -> dict[Atom, bool] | None:
    """Values that satisfy the formula by the first alternative of every OR, if they do."""
    values: dict[Atom, bool] = {}
    seen = set()
    waiting = [(formula, True)]
    while waiting:
        entry = part, holds = waiting.pop()
        if entry in seen:
            continue
        seen.add(entry)
        if isinstance(part, Has):
            if values.setdefault(part.atom, holds) != holds:
                return None
        elif isinstance(part, Not):
            waiting.append((part.part, not holds))
        elif isinstance(part, And):
            if not holds and not part.parts:
                return None
            waiting += [(each, holds) for each in (part.parts if holds else part.parts[:1])]
        elif isinstance(part, Hole) and (holds or part.exact):
            waiting.append((part.bound, holds))
    return values


class _Encoding:
    def __init__(self, formula: Formula) -> None:
        self.circuit = Circuit()
        self._formula = formula
        self._atoms: dict[Atom, Lit] = {}
        self._literals: dict[Formula, Lit] = {}
        self.circuit.require(self._literal(formula))

    def _literal(self, formula: Formula) -> Lit:
        literal = self._literals.get(formula)
        if literal is not None:
            return literal
        if isinstance(formula, Has):
            literal = self._atoms[formula.atom] = self.circuit.fresh()
        elif isinstance(formula, Not):
            literal = -self._literal(formula.part)
        elif isinstance(formula, And):
            literal = self.circuit.all([self._literal(part) for part in formula.parts])
        else:
            assert isinstance(formula, Hole)
            literal = self._literal(formula.bound)
            if not formula.exact:
                literal = self.circuit.both(literal, self.circuit.fresh())
        self._literals[formula] = literal
        return literal

    def implicant(self) -> dict[Atom, bool]:
        """Enough of the last model to satisfy the formula."""
        values: dict[Atom, bool] = {}
        seen, waiting = set(), [self._formula]
        while waiting:
            part = waiting.pop()
            if part in seen:
                continue
            seen.add(part)
            holds = self._holds(part)
            if isinstance(part, Has):
                values[part.atom] = holds
            elif isinstance(part, Not):
                waiting.append(part.part)
            elif isinstance(part, And):
                waiting += (
                    part.parts if holds else [next(p for p in part.parts if not self._holds(p))]
                )
            elif isinstance(part, Hole) and (holds or part.exact):
                waiting.append(part.bound)
        return values

    def forbid(self, conflict: Conflict) -> Lit:
        """A literal which, if assumed, rules the conflict out."""
        switch = self.circuit.fresh()
        clause = [self._atoms[d.atom] * (-1 if d.holds else 1) for d in conflict.demands if d.atom]
        self.circuit.require(-switch, *clause)
        return switch

    def _holds(self, formula: Formula) -> bool:
        return self.circuit.value(self._literals[formula])
