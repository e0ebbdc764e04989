"""One window's clauses in the DIMACS formats, for other solvers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gramprove.cg.engine.program import Program
from gramprove.cg.parallel.search import Search
from gramprove.cg.parallel.solver import Solver
from gramprove.cg.parallel.theory import Theory
from gramprove.cg.semantics.circuit import TRUE, Budget, Circuit, Lit
from gramprove.cg.stream.model import END


class _Recorder(Circuit):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.clauses: list[Sequence[Lit]] = [[TRUE]]
        self._add = self.clauses.append


def export(program: Program, solver: Solver, theory: Theory, *, weighted: bool) -> str:
    """The applications that the engine keeps are hard clauses, except in the WCNF of sat-max."""
    (places, problem), kept = solver.whole(theory), solver.best(theory)
    circuit = _Recorder(theory.row.budget)
    search = Search(problem, circuit)
    comments = [f"variable {TRUE} is true", *_readings(theory, places, search.variables)]
    soft = [(1, variable) for variable in search.variables] if weighted else []
    for application, literal in zip(theory.applications, search.wanted, strict=True):
        is_dropped = theory.is_violated(application, kept)
        name = f"{program.label(application.rule.index)} at cohort {application.position}"
        comments.append(f"application {literal} {name} {'dropped' if is_dropped else 'held'}")
        if weighted and not solver.ordered:
            soft.append((problem.size + 1, literal))
        elif not is_dropped:
            circuit.require(literal)
    top = sum(weight for weight, _ in soft) + 1
    rows = [[*[top] * weighted, *clause] for clause in circuit.clauses] + list(map(list, soft))
    counts = f"{circuit.size} {len(rows)}"
    lines = [f"c {' '.join(comment.splitlines())}" for comment in comments]
    lines.append(f"p wcnf {counts} {top}" if weighted else f"p cnf {counts}")
    lines += [" ".join(map(str, [*row, 0])) for row in rows]
    return "\n".join(lines) + "\n"


def _readings(theory: Theory, places: list[int], variables: list[Lit]) -> Iterator[str]:
    row = theory.row
    for place, variable in sorted(zip(places, variables, strict=True)):
        position = row.position_of(place)
        word = row.cohorts[position].word
        levels = word.readings[place - row.shifts[position]].levels()
        text = " + ".join(" ".join(t for t in level.line[1:] if t != END) for level in levels)
        yield f"reading {variable} cohort {position} {word.form} {text}"
