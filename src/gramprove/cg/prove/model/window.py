"""A window of unknown cohorts around position 0, and its state at one moment."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from gramprove.cg.prove.model.columns import Cell, Cohort, Column, Setting
from gramprove.cg.prove.model.engine_caches import EngineCaches
from gramprove.cg.prove.model.links import Links
from gramprove.cg.prove.model.reading_tags import StartTags
from gramprove.cg.prove.model.rule_effects import Effect
from gramprove.cg.semantics.atoms import Place
from gramprove.cg.semantics.circuit import FALSE, TRUE, Lit
from gramprove.cg.semantics.contexts import Probe
from gramprove.cg.semantics.formulas import (
    ALWAYS,
    NEVER,
    Formula,
    Has,
    at_level,
    fill,
    guess_of,
    leaves,
)
from gramprove.cg.syntax.model import TagSet, Test
from gramprove.cg.syntax.tags import Tag

_FAR = 10**9
_NEIGHBOUR_WORDS = 4
_MOST_ORDERED_ITEMS = 10


class Shape(NamedTuple):
    """How many positions are encoded on each side of 0, and how many readings each may have."""

    left: int
    right: int
    readings: int = 3


class FarScan(NamedTuple):
    """The rest of a scan that has left the covered positions."""

    test: Test
    side: int
    value: Lit
    visit: Callable[[int], tuple[Lit, Lit]]
    """Whether the cohort at a position is good, and whether it ends the scan."""


class Window:
    """Its length is unknown too: the `>>>` cohort and the last word may stand anywhere.

    For a witness it is closed: the whole sentence lies within its shape. For a proof it is open:
    one further column on each side holds all the readings of all the cohorts beyond.
    """

    def __init__(
        self, setting: Setting, caches: EngineCaches, shape: Shape, *, reshaped: bool = False
    ) -> None:
        self.setting = setting
        self.circuit = setting.circuit
        self.caches = caches
        self.positions = range(-shape.left, shape.right + 1)
        self.outskirts = (-shape.left - 1, shape.right + 1) if setting.proving else ()
        self.wary = self.circuit.fresh()
        """For a witness: assume that vislcg3 remembers every failure on main readings."""
        self.ends_in_enclosure = (
            self.circuit.fresh() if setting.facts.grammar.parentheses else FALSE
        )
        """The cohort with `<<<` is hidden between PARENTHESES."""
        self._reshaped = reshaped
        self.variables: dict[Tag, Lit] = {}
        self.links = Links(self.circuit, self.positions, self.exists, self.is_word)
        self.neighbours: dict[int, Window] = {}
        """For a witness, by side. One is there if it has a word at its position 0."""
        self.distance = 0
        """How many windows away it is from the one in which rules are tried."""
        self.cohorts: dict[int, Cohort] = {}
        self.columns: dict[int, Column] = {}
        self.statics: dict[int, Column] = {}
        self.bindings: dict[Hashable, dict[Hashable, Formula]] = {}
        self.memo: dict[Hashable, Formula] = {}
        self.permits: dict[Effect, Lit] = {}
        self.permit_to_remove = self.circuit.fresh() if setting.proving else FALSE
        self.far_scans: dict[Hashable, FarScan] = {}
        self._words: dict[int, Lit] = {}
        self._forgotten: dict[Hashable, Lit] = {}
        self._orders: dict[TagSet, dict[tuple[int, int], Lit]] = {}
        for position in (*self.positions, *self.outskirts):
            self._add_column(position, shape.readings)
        self.input = Moment(self, {p: column.input for p, column in self.columns.items()}, 0)
        if not reshaped:
            self._keep_delimiters_last()

    def is_word(self, position: int) -> Lit:
        if position not in self._words:
            if not self.setting.proving and not self.positions[0] < position <= self.positions[-1]:
                return FALSE
            if abs(position) > 1 and position - (1 if position > 0 else -1) not in self._words:
                for nearer in range(0, position, 1 if position > 0 else -1):
                    self.is_word(nearer)
            literal = self._words[position] = self.circuit.fresh()
            if position not in (0, 1):
                self.circuit.require(-literal, self.is_word(position + (1 if position < 0 else -1)))
        return self._words[position]

    def exists(self, position: int) -> Lit:
        return TRUE if position == 0 else self.is_word(position + (position < 0))

    def add_far_cohort(self, side: int) -> int:
        """A position that stands for any one cohort past the covered ones."""
        position = side * (_FAR + 2 * len(self.columns))
        self._words[position] = self.circuit.fresh()
        self._words[position + 1] = TRUE if side < 0 else self.circuit.fresh()
        self._add_column(position, 0)
        return position

    def all_columns(self) -> Iterator[Column]:
        yield from self.columns.values()
        yield from self.statics.values()

    def neighbour(self, side: int) -> Window:
        """The next window begins at its position 0, and the previous one ends there."""
        if side not in self.neighbours:
            shape = Shape(1, _NEIGHBOUR_WORDS - 1) if side > 0 else Shape(_NEIGHBOUR_WORDS, 0)
            other = self.neighbours[side] = Window(self.setting, self.caches, shape)
            other.distance, other.variables = self.distance + side, self.variables
            is_there, first = other.is_word(0), self if side > 0 else other
            self.circuit.require(-is_there, self.is_word(0))
            self.circuit.require(-is_there, -first.ends_in_enclosure)
            delimiters = self.setting.facts.grammar.delimiters
            formula = self.setting.facts.sets.of(delimiters) if delimiters else NEVER
            for position, cell in first.input.cells.items():
                is_last = self.circuit.both(first.is_word(position), -first.is_word(position + 1))
                self.circuit.require(-is_there, -is_last, cell.some(fill(formula, guess_of)))
        return self.neighbours[side]

    def with_neighbours(self) -> list[Window]:
        """In the order of the text."""
        sides = (
            self.neighbours[s].with_neighbours() if s in self.neighbours else [] for s in (-1, 1)
        )
        return [*next(sides), self, *next(sides)]

    def variable(self, tag: Tag) -> Lit:
        if tag not in self.variables:
            self.variables[tag] = self.circuit.fresh()
        return self.variables[tag]

    def permit_for(self, effect: Effect) -> Lit:
        """Allows a rule that is left out to rewrite readings. It tells which ones a model needs."""
        if effect not in self.permits:
            self.permits[effect] = self.circuit.fresh()
        return self.permits[effect]

    def is_tried_before(self, tagset: TagSet, size: int, a: int, b: int) -> Lit:
        """The order of a list's items comes from tag hashes. A proof holds for every order."""
        if not self.setting.proving:
            return TRUE if a < b else FALSE
        if tagset not in self._orders:
            order = self._orders[tagset] = {}
            for x, y in combinations(range(size), 2):
                order[x, y] = self.circuit.fresh()
                order[y, x] = -order[x, y]
            # In a long list it need not even be an order, which only allows more.
            for x, y, z in permutations(range(size * (size <= _MOST_ORDERED_ITEMS)), 3):
                self.circuit.require(-order[x, y], -order[y, z], order[x, z])
        return self._orders[tagset][a, b]

    def forget(self, key: Hashable) -> Lit:
        """Whether vislcg3 remembers a failure by now. Under one key, it never stops doing so."""
        literal = self.circuit.fresh()
        self.circuit.require(-self._forgotten.get(key, FALSE), literal)
        self._forgotten[key] = literal
        return literal

    def keep_end_in_sight(self, outskirts: Cell) -> None:
        """If there are cohorts past the covered positions, the last of them has `<<<`."""
        facts = self.setting.facts
        if not (self._reshaped or outskirts.column.may_be_empty):
            circuit, end = self.circuit, facts.sets.window_end
            has_end = outskirts.some(facts.sets.of_tag(end.tags[0]))
            lost = circuit.any(map(self.permit_for, facts.deleters(end)))
            circuit.require(-outskirts.column.is_word, self.ends_in_enclosure, lost, has_end)

    def _add_column(self, position: int, readings: int) -> None:
        setting, is_word, reshaped = self.setting, self.is_word(position), self._reshaped
        cohort: Callable[[], Cohort]
        if position in self.outskirts:
            at_end = FALSE if position < 0 and not reshaped else None
            cohort = lambda: Cohort(setting, at_end)  # noqa: E731
        else:
            last = -self.is_word(position + 1)
            last = self.circuit.both(last, -self.ends_in_enclosure)
            own = Cohort(setting, None if reshaped else last)
            if position in self.positions:
                self.cohorts[position] = own
            cohort = lambda: own  # noqa: E731
        self.columns[position] = column = Column(setting, is_word, cohort)
        if not setting.proving:
            column.bound(readings if is_word != FALSE else 0)
        if not setting.ordinary:
            self.statics[position] = static = Column(setting, is_word, cohort, static=True)
            if position not in self.outskirts:
                static.bound(1)

    def _keep_delimiters_last(self) -> None:
        facts = self.setting.facts
        if facts.grammar.delimiters is None:
            return
        formula = facts.sets.of(facts.grammar.delimiters)
        if formula.has_holes or (self.setting.proving and not _is_seen_on_input(self, formula)):
            return
        for position, column in self.columns.items():
            if position <= self.positions[-1]:
                more = self.is_word(position + 1)
                if not self.setting.proving:
                    more = self.circuit.either(more, self.ends_in_enclosure)
                self.circuit.require(-column.input.some(formula), -more)
                if position in self.statics:
                    self.circuit.require(-self.statics[position].input.some(formula), -more)


def _is_seen_on_input(window: Window, formula: Formula) -> bool:
    """Mapping tags, `<<<` and the text after a cohort are not there yet when windows are cut."""
    sets = window.setting.facts.sets
    return not any(
        leaf.atom is sets.window_end
        or (leaf.atom.patterns and leaf.atom.place not in (Place.FORM, Place.LEMMA))
        or any(sets.is_mapping(tag.text) for tag in leaf.atom.tags)
        for leaf, _ in leaves(formula)
        if isinstance(leaf, Has)
    )


class Moment:
    """The state of a window between two changes: the row that contextual tests read."""

    def __init__(self, window: Window, cells: dict[int, Cell], epoch: int) -> None:
        self.window = window
        self.cells = cells
        self.epoch = epoch
        """It grows whenever tags may have been added, which makes vislcg3 look at a cohort anew."""
        self.circuit = window.circuit
        self.positions = window.positions
        self.exists = window.exists
        self.is_word = window.is_word
        self.doubt = window.setting.doubt
        self.far_scans: dict[Hashable, Lit] = {}
        self._start = StartTags(self.circuit, self.doubt, 0, {})
        self._forgotten: dict[Hashable, Lit] = {}
        self._unsteady: frozenset[TagSet] = frozenset()

    def changed(self, cells: dict[int, Cell], *, rewritten: bool) -> Moment:
        return Moment(self.window, self.cells | cells, self.epoch + rewritten)

    def with_unsteady(self, tagsets: frozenset[TagSet]) -> Moment:
        """The same state, for a rule that may itself make vislcg3 forget these sets."""
        moment = Moment(self.window, self.cells, self.epoch)
        moment._unsteady = tagsets
        return moment

    def covers(self, position: int) -> bool:
        return position in self.positions

    def some(self, position: int, probe: Probe) -> Lit:
        found = self._any_reading(position, at_level(probe.level, probe.formula))
        if position in self.window.statics and not probe.barrier:
            found = self.circuit.either(found, self.static(position, probe))
        return self.circuit.both(found, self.remembers(position, probe))

    def every(self, position: int, probe: Probe) -> Lit:
        some = self._any_reading(position, at_level(probe.level, probe.formula))
        other = self._any_reading(position, at_level(probe.level, ~probe.formula))
        return self.circuit.all([some, -other, self.remembers(position, probe)])

    def first(self, position: int, probe: Probe) -> Lit:
        sides = [at_level(probe.level, each) for each in (probe.formula, ~probe.formula)]
        first = self._cell(position).first_of(sides[0], sides)[0]
        return self.circuit.either(first, self.start_matches(position, sides[0]))

    def beyond(self, direction: int, probe: Probe) -> Lit:
        if not self.window.outskirts:
            return FALSE
        found = self.some(self.window.outskirts[direction > 0], probe)
        if direction > 0:
            self.window.keep_end_in_sight(self.cells[self.window.outskirts[1]])
            return found
        start = self._start_holds(at_level(probe.level, probe.formula))
        if start != FALSE and self.window.caches.may_forget(probe.tagset) and not probe.inverted:
            start = self.doubt(start)
        return self.circuit.either(found, start)

    def static(self, position: int, probe: Probe) -> Lit:
        if position not in self.window.statics:
            return FALSE
        found = self.window.statics[position].input.some(probe.formula)
        if self.window.setting.proving and self.window.setting.facts.edits_statics:
            found = self.circuit.both(
                self.window.statics[position].input.some(ALWAYS), self.doubt(found)
            )
        is_special = self.window.setting.facts.sets.of(probe.tagset).has_holes
        if probe.inverted or is_special or probe.tagset not in self.window.caches.barriers:
            return found
        return self.circuit.both(found, -self._forgets(position, probe.tagset, "static"))

    def remembers(self, position: int, probe: Probe) -> Lit:
        """False where vislcg3 takes the set to fail without looking."""
        caches, setting = self.window.caches, self.window.setting
        if probe.inverted:
            return TRUE
        if setting.proving and probe.tagset in caches.tried_on_some_readings:
            return self.circuit.fresh()
        if setting.proving and caches.may_forget(probe.tagset):
            return -self._forgets(position, probe.tagset, probe.level)
        if probe.level == 0 or not caches.may_hide_subreadings(probe.tagset):
            return TRUE
        looks = -self.window.wary
        if setting.proving:
            looks = -self._forgets(position, probe.tagset, probe.level)
        if position in self.window.outskirts:
            return looks
        static = FALSE if probe.tagset in caches.barriers else self.static(position, probe)
        return self.circuit.any([looks, static, self._any_reading(position, probe.formula)])

    def start_matches(self, position: int, formula: Formula) -> Lit:
        """Whether the `>>>` cohort stands here, and matches."""
        if position > 0 or (matches := self._start_holds(formula)) == FALSE:
            return FALSE
        return self.circuit.all([matches, self.exists(position), -self.is_word(position)])

    def _start_holds(self, formula: Formula) -> Lit:
        value = self._start.holds(formula)
        return self.doubt(value) if self.window.setting.facts.edits_start else value

    def _cell(self, position: int) -> Cell:
        if position in self.cells:
            return self.cells[position]
        window = self.window
        return window.columns[position].cell_like(self.cells[window.outskirts[position > 0]])

    def _any_reading(self, position: int, formula: Formula) -> Lit:
        return self.circuit.either(
            self._cell(position).some(formula), self.start_matches(position, formula)
        )

    def _forgets(self, position: int, tagset: TagSet, part: Hashable) -> Lit:
        if not self.window.setting.proving:
            return FALSE
        if tagset in self._unsteady:
            return self.circuit.fresh()
        # Out there, one cohort may hide its static tags or one level while another shows the rest.
        key = (position, tagset, part if position in self.window.outskirts else None)
        if key not in self._forgotten:
            self._forgotten[key] = self.window.forget((key, self.epoch))
        return self._forgotten[key]
