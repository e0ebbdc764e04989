"""Solves a problem of any size with the SAT solver."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import neg

from gramprove.cg.parallel.problem import Problem
from gramprove.cg.semantics.circuit import FALSE, Circuit, Lit


class Search:
    def __init__(self, problem: Problem, circuit: Circuit) -> None:
        self.circuit = circuit
        self.variables = [circuit.fresh() for _ in range(problem.size)]
        required, self.wanted = problem.evaluate(self.variables, circuit.any, circuit.all, neg)
        self._require(required)

    def models(self, *, ordered: bool) -> Iterator[int]:
        """Those in which the applications that the engine accepts hold, from the best."""
        circuit = self.circuit
        circuit.prefer_false(map(neg, self.variables))
        if ordered:
            self._require(self._in_order(self.wanted, []))
        else:
            self._require(self._as_many_as_possible(Counter(self.wanted)) or ())
        wishes = self._as_many_as_possible(Counter(self.variables))
        while wishes is not None:
            chosen = set(self._in_order(reversed(self.variables), list(wishes), has_model=True))
            yield sum(1 << n for n, variable in enumerate(self.variables) if variable in chosen)
            circuit.require(*(-each if each in chosen else each for each in self.variables), FALSE)
            wishes = self._as_many_as_possible(wishes)

    def opponents(self, dropped: int, held: list[int]) -> list[int]:
        """A minimal set of the applications in `held` that cannot hold beside this one."""
        wanted, suspects = self.wanted, held
        needed: list[int] = []
        while suspects:
            if self.circuit.solve([wanted[each] for each in (dropped, *needed, *suspects[:-1])]):
                needed.append(suspects[-1])
                suspects = suspects[:-1]
            else:
                core = self.circuit.core()
                suspects = [each for each in suspects[:-1] if wanted[each] in core]
        return sorted(needed)

    def _require(self, literals: Iterable[Lit]) -> None:
        for literal in literals:
            self.circuit.require(literal)

    def _in_order(
        self, wishes: Iterable[Lit], assumed: list[Lit], *, has_model: bool = False
    ) -> list[Lit]:
        """Each wish that can hold beside the earlier ones. The last model settles most."""
        circuit, granted = self.circuit, list(assumed)
        for wish in wishes:
            if (has_model and circuit.value(wish)) or circuit.solve([wish, *granted]):
                granted.append(wish)
                has_model = True
        return granted[len(assumed) :]

    def _as_many_as_possible(self, wishes: Counter[Lit]) -> Counter[Lit] | None:
        """Literals that all hold in just those models that grant the most wishes; None without one.

        This is MaxSAT resolution: n wishes that cannot hold together give way to n - 1, of which
        one fewer fails in any model. RC2 finds one best model, but the tie-break needs them all.
        """
        circuit = self.circuit
        relaxed: Counter[Lit] = Counter()
        while True:
            if circuit.solve(list(wishes)):
                if not relaxed:
                    return wishes
                wishes, relaxed = wishes + relaxed, Counter()
                continue
            core = sorted(circuit.core())
            if not core:
                return None
            weight, earlier = min(wishes[wish] for wish in core), core[0]
            wishes -= Counter(dict.fromkeys(core, weight))
            for wish in core[1:]:
                relaxed[circuit.either(wish, earlier)] += weight
                earlier = circuit.both(earlier, wish)
            circuit.require(-earlier)
