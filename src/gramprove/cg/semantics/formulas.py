"""Boolean formulas about one reading. Formulas are compared by identity."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from gramprove.cg.semantics.atoms import Atom
from gramprove.cg.syntax.model import UnifiedSet
from gramprove.cg.syntax.tags import Tag


class Formula:
    __slots__ = ("_opposite", "at_levels", "has_holes", "known_holes")

    def __init__(self, has_holes: bool = False) -> None:
        self.has_holes = has_holes
        self._opposite: Formula | None = None
        self.known_holes: list[Hole] | None = None if has_holes else []
        self.at_levels: dict[int | None, Formula] | None = None

    def __invert__(self) -> Formula:
        if self._opposite is None:
            self._opposite = Not(self)
            self._opposite._opposite = self
        return self._opposite

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))


class Has(Formula):
    __slots__ = ("atom",)

    def __init__(self, atom: Atom) -> None:
        super().__init__()
        self.atom = atom


class Not(Formula):
    __slots__ = ("part",)

    def __init__(self, part: Formula) -> None:
        super().__init__(part.has_holes)
        self.part = part


class And(Formula):
    __slots__ = ("parts",)

    def __init__(self, parts: tuple[Formula, ...]) -> None:
        super().__init__(any(part.has_holes for part in parts))
        self.parts = parts


class AtLevel(Formula):
    """The reading has this subreading level, and `part` holds there. None is all levels merged."""

    __slots__ = ("level", "part")

    def __init__(self, level: int | None, part: Formula) -> None:
        super().__init__(part.has_holes)
        self.level = level
        self.part = part


class Hole(Formula):
    """A unified set or a tag whose meaning depends on the rule that is being tried.

    It matches at most the readings that `bound` matches, and exactly those if `exact`. `guess` is
    what it most likely matches, for a witness.
    """

    __slots__ = ("bound", "exact", "guess", "source")

    def __init__(
        self,
        source: Tag | UnifiedSet,
        bound: Formula,
        *,
        exact: bool = False,
        guess: Formula | None = None,
    ) -> None:
        super().__init__(has_holes=True)
        self.guess = guess
        self.source = source
        self.bound = bound
        self.exact = exact


class Given(Formula):
    """A solver literal: the same for every reading."""

    __slots__ = ("literal",)

    def __init__(self, literal: int) -> None:
        super().__init__()
        self.literal = literal


class Free(Formula):
    """Unknown, for each reading on its own."""

    __slots__ = ()


class Mapped(Formula):
    """The reading is closed to MAP, ADD and REPLACE."""

    __slots__ = ()


class Protected(Formula):
    """A PROTECT has acted on the reading by the time of the firing in question."""

    __slots__ = ()


ALWAYS: Formula = And(())
NEVER: Formula = ~ALWAYS
MAPPED: Formula = Mapped()
PROTECTED: Formula = Protected()


def all_of(parts: Iterable[Formula]) -> Formula:
    kept = tuple(dict.fromkeys(part for part in parts if part is not ALWAYS))
    if NEVER in kept:
        return NEVER
    if not kept:
        return ALWAYS
    return kept[0] if len(kept) == 1 else And(kept)


def any_of(parts: Iterable[Formula]) -> Formula:
    return ~all_of(~part for part in parts)


def at_level(level: int | None, part: Formula) -> Formula:
    if level == 0 or part is NEVER:
        return part
    if part.at_levels is None:
        part.at_levels = {}
    return part.at_levels.setdefault(level, AtLevel(level, part))


def fill(formula: Formula, filling: Callable[[Hole], Formula]) -> Formula:
    """The formula with every hole replaced."""
    if not formula.has_holes:
        return formula
    if isinstance(formula, Hole):
        return filling(formula)
    if isinstance(formula, Not):
        return ~fill(formula.part, filling)
    if isinstance(formula, AtLevel):
        return at_level(formula.level, fill(formula.part, filling))
    assert isinstance(formula, And)
    return all_of([fill(part, filling) for part in formula.parts])


def guess_of(hole: Hole) -> Formula:
    """For a witness: what it matches, if nothing is known of the rule's bindings."""
    bound = fill(hole.bound, guess_of)
    return hole.guess or (NEVER if bound is ALWAYS and not hole.exact else bound)


def may_hold(formula: Formula, may_have: Callable[[Atom], bool], value: bool = True) -> bool:
    """False only if the formula cannot have this value without an atom that cannot be had."""
    if isinstance(formula, Not):
        return may_hold(formula.part, may_have, not value)
    if isinstance(formula, And):
        return (all if value else any)(may_hold(part, may_have, value) for part in formula.parts)
    return may_have(formula.atom) if value and isinstance(formula, Has) else True


def leaves(formula: Formula) -> Iterator[tuple[Formula, bool]]:
    """Each leaf, within holes too, and whether it counts for the formula or against it."""
    seen = set()
    stack = [(formula, True)]
    while stack:
        entry = part, positive = stack.pop()
        if entry in seen:
            continue
        seen.add(entry)
        if isinstance(part, And):
            stack += [(each, positive) for each in reversed(part.parts)]
        elif isinstance(part, Not):
            stack.append((part.part, not positive))
        elif isinstance(part, AtLevel):
            stack.append((part.part, positive))
        else:
            yield entry
            if isinstance(part, Hole):
                stack.append((part.bound, positive))


def holes(formula: Formula) -> list[Hole]:
    if formula.known_holes is None:
        found = (leaf for leaf, _ in leaves(formula) if isinstance(leaf, Hole))
        formula.known_holes = list(dict.fromkeys(found))
    return formula.known_holes
