"""Two scans that leave the window the same way can differ only if some cohort out there differs."""

from __future__ import annotations

from collections.abc import Sequence

from gramprove.cg.prove.model.window import FarScan, Window
from gramprove.cg.prove.proofs.solver import ProofSolver
from gramprove.cg.semantics.circuit import Lit
from gramprove.cg.semantics.formulas import Has, leaves

_MAX_FAR_COHORTS = 12


def is_refuted_by_scans(
    window: Window, solver: ProofSolver, assumptions: Sequence[Lit], first_of_goal: int
) -> bool:
    """Whether no model is left once the goal's scans are held against those that resemble them."""
    circuit, scans = window.circuit, list(window.far_scans.values())
    agreements: dict[Lit, tuple[FarScan, FarScan, bool]] = {}
    for number, later in enumerate(scans[first_of_goal:], first_of_goal):
        for earlier in scans[:number]:
            if earlier.side == later.side and _are_alike(window, earlier, later):
                for holds in (True, False):
                    agreements[switch := circuit.fresh()] = earlier, later, holds
                    circuit.require(-switch, -_differ(window, earlier, later, holds))
    left = _MAX_FAR_COHORTS
    while agreements and left > 0:
        if solver.is_possible([*assumptions, *agreements]):
            return False
        needed = sorted(circuit.core() & agreements.keys())
        if not needed:
            return True
        for switch in needed:
            _require_a_cause(window, *agreements.pop(switch))
        left -= len(needed)
    return left < _MAX_FAR_COHORTS and not solver.is_possible(assumptions)


def _are_alike(window: Window, a: FarScan, b: FarScan) -> bool:
    sets = window.setting.facts.sets
    formulas = (sets.of(scan.test.set) for scan in (a, b) if scan.test.set)
    first, second = ({p.atom for p, _ in leaves(f) if isinstance(p, Has)} for f in formulas)
    return a.test.set is b.test.set or any(
        x is y or not x.literals.isdisjoint(y.literals) for x in first for y in second
    )


def _differ(window: Window, earlier: FarScan, later: FarScan, holds: bool) -> Lit:
    """The earlier scan has the value `holds`, and the later one has not."""
    sign, goes_on = 1 if holds else -1, window.exists(window.outskirts[earlier.side > 0])
    return window.circuit.all([goes_on, sign * earlier.value, -sign * later.value])


def _require_a_cause(window: Window, earlier: FarScan, later: FarScan, holds: bool) -> None:
    """At the nearest cohort where either scan ends, each one that ends there gets its value."""
    circuit, position = window.circuit, window.add_far_cohort(earlier.side)
    agree, is_last = -_differ(window, earlier, later, holds), circuit.fresh()
    ends = []
    # In the order of time, since what vislcg3 has forgotten stays forgotten.
    for scan, value in ((earlier, holds), (later, not holds)):
        good, stops = scan.visit(position)
        ends.append(circuit.either(stops, is_last))
        circuit.require(agree, -ends[-1], good if value else -good)
    circuit.require(agree, *ends)
    circuit.require(agree, window.exists(position))
