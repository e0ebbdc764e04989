"""A limit on the work for one sentence. It counts steps, so that it is the same on any machine."""

from __future__ import annotations

DEFAULT_BUDGET = 10_000_000


class OverBudgetError(Exception):
    pass


class Budget:
    __slots__ = ("limit", "spent")

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise OverBudgetError
