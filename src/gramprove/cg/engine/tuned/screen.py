"""Rules out, for all the rules at once, those that a cohort's neighbours do not suit.

Each rule asks a few things of the cohorts at fixed places (see `conditions`). A *slot* holds one
such condition per rule, as one bit of an integer. From the slots, each distinct cohort gets one
integer per place: the rules that it would suit there. The rules that can fire at a cohort are then
the AND of ten integers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

from gramprove.cg.engine.program import MAPPING_RULES, Program
from gramprove.cg.engine.tuned.circuit import FALSE, TRUE, Circuit
from gramprove.cg.engine.tuned.classes import Classifier, Outputs, ReadingClass
from gramprove.cg.engine.tuned.conditions import REACH, Condition, Side
from gramprove.cg.stream.model import Reading, Word
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Rule, TagSet

KEPT_PROFILES = 2**15
MANY_RULES = 400
"""With fewer, trying the scans takes less time than screening for them."""
_SLOTS_PER_PLACE = 3
_SETS, _TARGETS = 0, 1
_PLACES: list[int | Side] = [*range(-REACH, REACH + 1), *Side]

Level = int | None
_View = tuple[list[int], list[int], list[int]]
"""The slots of some readings at one level: ORed, ANDed, and those of the first reading."""


class Profile:
    """What the grammar can tell about a word."""

    __slots__ = ("every", "first", "groups", "own", "some", "some_reading", "targets")

    some: int
    """A bit for each set and level that some reading matches, static tags included."""
    some_reading: int
    every: int
    first: int
    targets: int
    """The rules whose target may match."""
    own: int
    """Those of them that the word suits as the cohort acted on."""
    groups: tuple[int, ...]
    """The rules that it suits at each of `_PLACES`."""


class _Slot:
    def __init__(self, number: int) -> None:
        self.number = number
        self.by_level: dict[Level, int] = defaultdict(int)
        self.flipped = 0
        """The bits that stand for the negation of their node."""
        self.any_reading = 0
        """The conditions that are on some reading, and not on every one."""
        self.wanted = 0
        """The conditions that are met when that holds."""
        self.positive = 0
        """The conditions that a missing cohort or level does not meet."""
        self.simple = 0
        """The bits of the levels that a word without subreadings has."""

    def add(self, level: Level, bit: int) -> None:
        self.by_level[level] |= bit
        if not level:
            self.simple |= bit

    def unflipped(self, view: _View) -> tuple[int, int, int]:
        some, every, first = view[0][self.number], view[1][self.number], view[2][self.number]
        flipped = self.flipped
        if not flipped:
            return some, every, first
        swap = flipped ^ ((some ^ every) & flipped)
        return some ^ swap, every ^ swap, first ^ flipped


class Screen:
    """Rules and sets are added first; `finish` makes it ready for words."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.circuit = Circuit(program.sets.traits)
        self.set_bits: dict[tuple[TagSet, Level], int] = {}
        self.needs_contrast = 0
        """The rules that act only where some reading is no target."""
        self.barrier_bits = 0
        self.has_static_barrier = False
        """Whether static tags have matched a barrier's set, which vislcg3 may come to overlook."""
        self.has_void_word = False
        """Whether a word without even a magic reading was met, of which a profile tells nothing."""
        self.edge = Profile()
        """Stands for the cohorts beyond a window's ends."""
        self._everything = (1 << program.rule_count) - 1
        self._outputs: Outputs = defaultdict(lambda: defaultdict(int))
        self._sets, self._targets = _Slot(_SETS), _Slot(_TARGETS)
        self._slots: dict[int | Side, list[_Slot]] = {place: [] for place in _PLACES}
        self._slot_count = 2
        self._skip_mapped = 0
        self._profiles: dict[object, Profile] = {}
        self._shared: dict[int, int] = {}

    def add_set(self, tag_set: TagSet, level: Level) -> None:
        if (tag_set, level) not in self.set_bits:
            bit = self.set_bits[tag_set, level] = 1 << len(self.set_bits)
            self._add_output(self._sets, self.circuit.bound(tag_set, upper=True), level, bit)

    def add_rule(self, rule: Rule, conditions: list[Condition]) -> None:
        circuit, bit = self.circuit, self.program.bit(rule)
        self._add_output(self._targets, circuit.bound(rule.target, upper=True), rule.level, bit)
        if rule.type in MAPPING_RULES and rule.level == 0:
            self._skip_mapped |= bit
        counts: dict[int | Side, int] = {}
        conditions.sort(key=lambda c: circuit.commonness(~c.literal if c.denied else c.literal))
        for condition in conditions:
            place = condition.place
            count = counts.get(place, 0)
            # At a side, two conditions may be met by two cohorts, which one integer cannot show.
            if count < (_SLOTS_PER_PLACE if isinstance(place, int) else 1) and (
                condition.literal != (FALSE if condition.denied else TRUE) or not condition.denied
            ):
                counts[place] = count + 1
                self._add_condition(count, condition, bit)

    def _add_output(self, slot: _Slot, literal: int, level: Level, bit: int) -> None:
        self._outputs[max(literal, ~literal)][slot.number] |= bit
        slot.add(level, bit)
        if literal < 0:
            slot.flipped |= bit

    def _add_condition(self, count: int, condition: Condition, bit: int) -> None:
        place, literal, every, denied, level = condition
        slots = self._slots[place]
        if count == len(slots):
            slots.append(_Slot(self._slot_count))
            self._slot_count += 1
        slot = slots[count]
        self._add_output(slot, literal, level, bit)
        if not denied:
            slot.positive |= bit
        if every == (literal < 0):
            slot.any_reading |= bit
        if denied == (literal < 0):
            slot.wanted |= bit

    def finish(self) -> None:
        search = self.program.sets.tags
        self._classifier = Classifier(self.circuit, self._outputs, self._slot_count, search)
        every_slot = [self._sets, self._targets, *(s for p in _PLACES for s in self._slots[p])]
        self._levels = list({0, *(level for slot in every_slot for level in slot.by_level)})
        self._plain_places = [
            (
                self._everything & ~self._unmet(slots, {0: None, None: None}, only_deeper=True),
                [(slot.number, slot.any_reading, slot.wanted, slot.simple) for slot in slots],
            )
            for slots in self._slots.values()
        ]
        far = [slot.positive for side in Side for slot in self._slots[side]]
        self.far_sighted = reduce(or_, far, 0) if self.program.rule_count >= MANY_RULES else 0
        """The rules with a condition beyond the nearest cohorts."""
        edge = self.edge
        edge.some = edge.some_reading = edge.every = edge.first = edge.own = 0
        edge.groups = tuple(self._everything ^ self._unmet(s, {}) for s in self._slots.values())

    def matching(self, tag_set: TagSet, level: Level, readings: Sequence[Reading]) -> list[bool]:
        bit, classify = self.set_bits[tag_set, level], self._classifier.classify
        flipped = self._sets.flipped & bit
        parts = readings if level == 0 else [reading.at(level) for reading in readings]
        return [bool(part and classify(part).slots[_SETS] & bit != flipped) for part in parts]

    def excludes(self, tag_set: TagSet, level: Level, cohort: Cohort) -> bool:
        bit = self.set_bits.get((tag_set, level))
        word = cohort.word
        return bit is not None and not (word.profile or self.profile(word)).some & bit

    def profile(self, word: Word) -> Profile:
        classify = self._classifier.classify
        classes = []
        is_simple = word.static is None
        for reading in word.readings:
            classes.append(classify(reading))
            if reading.sub or reading.mapped:
                is_simple = False
        key: object = tuple(classes)
        by_level: dict[Level, list[ReadingClass]] = {0: classes}
        if not is_simple:
            if any(reading.sub for reading in word.readings):
                for level in self._levels:
                    parts = [whole.at(level) for whole in word.readings]
                    by_level[level] = [classify(part) for part in parts if part]
            key = (
                tuple(map(tuple, by_level.values())),
                tuple(reading.mapped for reading in word.readings),
                word.static and classify(word.static),
            )
        profile = self._profiles.get(key)
        if not classes:
            self.has_void_word = True
            profile = self._assemble([-1, 0, 0], [0, 0, 0], [self._everything] * len(_PLACES))
        elif profile is None:
            if len(self._profiles) + self._classifier.size() > KEPT_PROFILES:
                self._profiles.clear()
                self._shared.clear()
                self._classifier.forget()
            profile = self._build_deep(by_level) if len(by_level) > 1 else self._build(classes)
            if not is_simple:
                self._adjust(profile, word, classes)
            if len(classes) == 1:
                profile.own &= self.program.for_lone_readings
            self._profiles[key] = profile
        word.profile = profile
        return profile

    def _build(self, classes: list[ReadingClass]) -> Profile:
        """`_build_deep`, made quick for words without subreadings."""
        view = some, every, _ = _view(classes)
        groups, share = [], self._shared.setdefault
        for group, slots in self._plain_places:
            for number, any_reading, wanted, simple in slots:
                holds = every[number]
                if some is not every:
                    holds |= some[number] & any_reading
                group ^= group & (holds ^ wanted) & simple
            groups.append(share(group, group))
        sets, targets = self._sets, self._targets
        set_bits, target_bits = sets.unflipped(view), targets.unflipped(view)
        return self._assemble(
            [bits & sets.simple for bits in set_bits],
            [bits & targets.simple for bits in target_bits],
            groups,
        )

    def _build_deep(self, by_level: dict[Level, list[ReadingClass]]) -> Profile:
        views = {level: _view(classes) if classes else None for level, classes in by_level.items()}

        def over_levels(slot: _Slot) -> list[int]:
            merged = [0, 0, 0]
            for level, mask in slot.by_level.items():
                if view := views[level]:
                    merged = [
                        a | b & mask for a, b in zip(merged, slot.unflipped(view), strict=True)
                    ]
            return merged

        groups = [self._everything ^ self._unmet(slots, views) for slots in self._slots.values()]
        groups = [self._shared.setdefault(group, group) for group in groups]
        return self._assemble(over_levels(self._sets), over_levels(self._targets), groups)

    def _unmet(
        self, slots: list[_Slot], views: dict[Level, _View | None], *, only_deeper: bool = False
    ) -> int:
        unmet = 0
        for slot in slots:
            for level, mask in slot.by_level.items():
                if view := views.get(level):
                    holds = view[1][slot.number] | view[0][slot.number] & slot.any_reading
                    unmet |= (holds ^ slot.wanted) & mask
                elif level or not only_deeper:
                    unmet |= slot.positive & mask
        return unmet

    def _assemble(self, sets: list[int], targets: list[int], groups: list[int]) -> Profile:
        profile = Profile()
        profile.some, profile.every, profile.first = sets
        profile.some_reading = profile.some
        profile.groups = tuple(groups)
        profile.targets = targets[0]
        own = targets[0] & groups[REACH]
        profile.own = own ^ (own & targets[1] & self.needs_contrast & self._targets.by_level[0])
        return profile

    def _adjust(self, profile: Profile, word: Word, classes: list[ReadingClass]) -> None:
        """Take in static tags, and that mapping rules pass over mapped readings."""
        if word.static:
            static = self._classifier.classify(word.static)
            matched = static.slots[_SETS] ^ self._sets.flipped
            self.has_static_barrier |= bool(matched & self.barrier_bits)
            profile.some |= matched
            profile.groups = (self._everything,) * len(_PLACES)
            profile.own = profile.targets
        open_targets = 0
        for reading, kind in zip(word.readings, classes, strict=True):
            if not reading.mapped:
                open_targets |= kind.slots[_TARGETS] ^ self._targets.flipped
        closed = self._skip_mapped & ~open_targets
        profile.targets &= ~closed
        profile.own &= ~closed


def _view(classes: list[ReadingClass]) -> _View:
    some = every = classes[0].slots
    for other in classes[1:]:
        some, every = list(map(or_, some, other.slots)), list(map(and_, every, other.slots))
    return some, every, classes[0].slots
