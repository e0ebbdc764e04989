"""For a witness: likely values for the steps that a proof leaves free. A replay has the say."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from gramprove.cg.engine.blocks import aiming_contexts
from gramprove.cg.prove.model.window import Moment, Window
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.contexts import Contexts, Route, absent
from gramprove.cg.semantics.formulas import Formula
from gramprove.cg.semantics.samples import samples
from gramprove.cg.semantics.steps import SCANS, modifiers_of
from gramprove.cg.syntax.model import Rule, TagSet, Test
from gramprove.cg.syntax.tags import TagKind

_FURTHEST_WINDOW = 2


class End(NamedTuple):
    """Pins the cohort of the step with this modifier; if `or_last`, else that of the last step."""

    key: Hashable
    modifier: str
    or_last: bool = True


def subject_of(window: Window, rule: Rule) -> dict[int, Lit]:
    """Where the goal, or a WITH around it, is tried."""
    return {0: TRUE} if rule.parent is None else window.links.pin((rule.index, "subject"))


def context_of(window: Window, rule: Rule, number: int) -> dict[int, Lit]:
    """Where `_CN_` is, for a rule in a WITH around the goal."""
    block = window.links.blocks.get(-1 if rule.parent is None else rule.parent)
    return window.links.pin((block.index, number)) if block and number <= len(block.tests) else {}


def is_tried(window: Window, rule: Rule, position: int) -> Lit:
    block = window.links.blocks.get(-1 if rule.parent is None else rule.parent)
    if block is None:
        return TRUE
    is_aimed = window.setting.facts.effect(block).elsewhere
    places = [window.links.pin((block.index, "A")) if is_aimed else subject_of(window, block)]
    places += [context_of(window, rule, number) for number in sorted(aiming_contexts(rule))]
    return window.circuit.any(each.get(position, FALSE) for each in places)


class GuessingContexts(Contexts):
    """In a proof it guesses nothing."""

    def __init__(
        self,
        rule: Rule,
        moment: Moment,
        formula_of: Callable[[TagSet, int | None], Formula],
        far_scans: dict[Hashable, Lit] | None,
    ) -> None:
        super().__init__(moment.window.setting.facts.grammar, moment, formula_of, far_scans)
        self._rule = rule
        self._window = moment.window
        self._guesses = not moment.window.setting.proving
        self._neighbours: dict[int, GuessingContexts] = {}

    def holds(self, test: Test, origin: int, route: Route) -> Lit:
        if test.negated and route.ends:
            route = route._replace(ends=())
        modifiers = test.position.modifiers if self._guesses and test.position else ()
        if (jump := next((m for m in modifiers if m[0] == "j" and m != "jA"), None)) is None:
            return super().holds(test, origin, route)
        if jump == "jT":
            origins = {0: TRUE} if self._window.links.blocks else {}
        else:
            origins = context_of(self._window, self._rule, int(jump[2]))
        value = -absent(test) if test.negated else absent(test)
        for position, is_there in origins.items():
            value = self.circuit.choose(is_there, super().holds(test, position, route), value)
        return value

    def continuation(self, test: Test, position: int, route: Route) -> Lit:
        if not route.ends:
            return super().continuation(test, position, route)
        is_last, modifiers = not (test.link or route.pending), modifiers_of(test)
        ends = [end for end in route.ends if isinstance(end, End)]
        here = [end for end in ends if end.modifier in modifiers or (is_last and end.or_last)]
        pinned = [self._window.links.pin(end.key).get(position, FALSE) for end in here]
        route = route._replace(ends=tuple(end for end in ends if end not in here))
        return self.circuit.all([*pinned, super().continuation(test, position, route)])

    def along_links(self, test: Test, origin: int, route: Route) -> Lit:
        if not self._guesses:
            return FALSE
        circuit, modifiers = self.circuit, modifiers_of(test)
        candidates, good = [], []
        for other in self.row.positions:
            if ("l" in modifiers and other > origin) or ("r" in modifiers and other < origin):
                continue
            if (linked := self._is_linked(test, origin, other)) != FALSE:
                candidates.append(linked)
                good.append(circuit.both(linked, self.judge(test, other, route)[0]))
        value = circuit.any(good)
        if test.quantifier == "ALL":
            return circuit.all([value, *map(circuit.either, (-c for c in candidates), good)])
        if test.inverted and "p" in modifiers:
            value = circuit.choose(circuit.any(candidates), value, absent(test))
        return -value if test.quantifier == "NONE" else value

    def _is_linked(self, test: Test, origin: int, other: int) -> Lit:
        assert test.position is not None
        links, modifiers, name = self._window.links, test.position.modifiers, test.position.relation
        if other == origin:
            return TRUE if "S" in modifiers else FALSE
        if name:
            texts = samples(name) if name.kind in (TagKind.LITERAL, TagKind.REGEX) else ()
            return links.relates(texts[0] if texts else "related", origin, other)
        if "s" in modifiers:
            return links.are_siblings(origin, other)
        pair = (other, origin) if modifiers & {"p", "pp"} else (origin, other)
        return (links.is_above if modifiers & {"pp", "cc", *SCANS} else links.is_parent)(*pair)

    def across(self, test: Test, side: int, route: Route, otherwise: Lit) -> Lit:
        window, modifiers = self._window, modifiers_of(test)
        may_cross = side and modifiers & {"W", "<>"[side > 0]} and self._grammar.delimiters
        if not (self._guesses and may_cross and 0 <= window.distance * side < _FURTHEST_WINDOW):
            return self.row.doubt(otherwise)
        other = window.neighbour(side)
        if side not in self._neighbours:
            self._neighbours[side] = GuessingContexts(
                self._rule, other.input, lambda tagset, _: self._formula_of(tagset, None), {}
            )
        # It lands on the `>>>` of the next window, or on the last word of the previous one.
        onward = Route(pending=route.pending, depth=route.depth)
        value = self._neighbours[side].enter(test, min(-side, 0), side, onward)
        return self.circuit.choose(other.is_word(0), value, otherwise)
