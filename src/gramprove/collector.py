"""Spares work that makes many objects and little garbage the cost of Python's cycle collector."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collector() -> Iterator[None]:
    """For building something large: collecting would take a third of the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            if not gc.get_freeze_count():
                # This moves the new objects to the oldest generation without visiting them.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


@contextmanager
def collecting_rarely(allocations: int = 20_000) -> Iterator[None]:
    """For long work beside something large, which the collector would walk again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(allocations, 5, 20)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
