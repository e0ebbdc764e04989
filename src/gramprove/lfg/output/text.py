"""Plain text for the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gramprove.lfg.comparison import Comparison
from gramprove.lfg.induction import Induction, Profile
from gramprove.lfg.output import explanations, layout
from gramprove.lfg.output.layout import Matrix, plural
from gramprove.lfg.parser import Result
from gramprove.lfg.readings import Tree
from gramprove.lfg.suite import Item, failure

_MAX_PROFILES = 5


def parse_lines(result: Result, *, structures: bool = True) -> Iterator[str]:
    yield result.text
    yield from (f"  {line}" for line in layout.summary(result))
    yield from (f"  {line}" for line in explanations.cause_lines(result))
    if result.choices or not result.choices_complete:
        yield ""
        yield from explanations.choice_lines(result)
    if result.nearest and structures:
        yield ""
        yield "The nearest analysis:"
        yield from _tree_lines(result.nearest[0].tree)
        for matrix in layout.matrices(result.nearest[0], layout.causes_by_analysis(result)[0]):
            yield from _value_lines(matrix)
    for number, reading in enumerate(result.readings, 1):
        yield ""
        yield f"Reading {number}: {layout.standing(reading)}"
        yield f"Marks: {layout.profile(reading.marks)}"
        yield from _tree_lines(reading.tree)
        for matrix in layout.matrices(reading):
            yield from _value_lines(matrix)


def _prefixed(lines: Sequence[str], first: str, others: str | None = None) -> list[str]:
    others = " " * len(first) if others is None else others
    return [first + lines[0], *(others + line for line in lines[1:])]


def _tree_lines(tree: Tree) -> list[str]:
    lines = [layout.label(tree) + (f" {tree.word}" if tree.word else "")]
    for child in tree.children:
        last = child is tree.children[-1]
        lines += _prefixed(_tree_lines(child), *(("└─ ", "   ") if last else ("├─ ", "│  ")))
    return lines


def _value_lines(value: Matrix | str) -> list[str]:
    if isinstance(value, str):
        return [value]
    if value.repeated:
        return [f"→{value.number}"]
    width = max((len(name) for name, _ in value.rows), default=0)
    lines = [f"◀ {value.faults[None]}"] if None in value.faults else []
    for name, inner in value.rows:
        cell = _value_lines(inner)
        if name in value.faults:
            remark = f"◀ {value.faults[name]}"
            cell = [f"{inner} {remark}".strip()] if isinstance(inner, str) else [remark, *cell]
        lines += _prefixed(cell, f"{name:{width}} ")
    if value.members:
        members = _prefixed(
            [line for member in value.members for line in _value_lines(member)], "{ "
        )
        members[-1] += " }"
        if not lines:
            return _prefixed(members, str(value.number))
        lines += members
    lines = _prefixed(lines or [""], f"{value.number}[ ")
    lines[-1] += " ]"
    return lines


def item_lines(item: Item, result: Result, *, explain: bool = False) -> Iterator[str]:
    """Without `explain`, only a sentence that should have had a reading gets a cause."""
    problem = failure(item, result)
    verdict = "FAIL" if problem else "ok" if item.is_checked else ""
    yield f"{verdict:4} {result.count:>11} {result.seconds:7.3f} s  {item.text}"
    explained = problem or result.optimal is None or result.unknown_words
    notes = [note for note in (problem, result.reason) if note and explained]
    if notes:
        yield f"     {item.file}:{item.line}: {'; '.join(notes)}"
    if explain:
        yield from (f"     {line}" for line in explanations.cause_lines(result))
        yield from (f"     {line}" for line in explanations.choice_lines(result))
    elif result.optimal == 0 and item.expected != "0" and not result.unknown_words:
        yield from (f"     {line}" for line in explanations.brief_cause_lines(result))


def suite_lines(items: Sequence[Item], results: Sequence[Result]) -> Iterator[str]:
    checked = sum(item.is_checked for item in items)
    failed = sum(map(bool, map(failure, items, results)))
    parts = [
        plural(len(items), "sentence"),
        f"{sum(bool(result.optimal) for result in results)} with readings",
        f"{checked - failed} of {checked} as expected" if checked else "no expectations",
    ]
    if uncounted := sum(result.optimal is None for result in results):
        parts.append(f"{uncounted} without a count")
    yield ", ".join(parts)
    if unknown := sorted({word for result in results for word in result.unknown_words}):
        yield f"{plural(len(unknown), 'word')} not covered: {' '.join(unknown)}"


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    """For each variant, the optimal readings and the processor time."""
    changes = comparison.coverage_changes()
    flags = {(change.variant, change.item): change.change + " " for change in changes}
    columns = [["", *map(str, range(1, len(comparison.items) + 1)), "covered"]]
    for name, results in comparison.results.items():
        cells = [
            f"{flags.get((name, index), '')}{_optimal(result)} {result.seconds:6.3f}"
            for index, result in enumerate(results)
        ]
        covered = sum(bool(result.optimal) for result in results)
        columns.append([name, *cells, f"{covered} {sum(r.seconds for r in results):6.3f}"])
    widths = [max(map(len, column)) for column in columns]
    for *cells, text in zip(*columns, ["", *(i.text for i in comparison.items), ""], strict=True):
        yield "   ".join([*map(str.rjust, cells, widths), text]).rstrip()
    yield ""
    baseline = next(iter(comparison.results))
    yield f"Changes in coverage against {baseline}:" + (" none" if not changes else "")
    for variant, index, change in changes:
        verb = "loses" if change == "lost" else "gains"
        yield f"  {variant} {verb} {index + 1}: {comparison.items[index].text}"


def _optimal(result: Result) -> str:
    return result.count.partition("+")[0]


def induction_lines(induction: Induction) -> Iterator[str]:
    for conflict in induction.conflicts:
        alone = len(conflict) == 1
        yield "No ranking suits this example:" if alone else "No ranking suits all of these:"
        for example in conflict:
            yield f"  {example.item.file}:{example.item.line}: {example.item.text}"
            yield f"    marks of the preferred reading: {_profiles(example.preferred)}"
            yield f"    marks of its rivals: {_profiles(example.rivals)}"
        yield ""
    if induction.ranking:
        suited = induction.examples - sum(map(len, induction.conflicts))
        # A comment in XLE's notation, so that the output can be pasted into a CONFIG.
        yield f'"suits {suited} of {plural(induction.examples, "example")}"'
        yield str(induction.ranking)
        if old := induction.ranking.in_1997_notation():
            yield f'"the same as: {old}"'


def _profiles(profiles: Sequence[Profile]) -> str:
    shown = " | ".join(map(layout.profile, profiles[:_MAX_PROFILES]))
    return shown + (" | ..." if len(profiles) > _MAX_PROFILES else "")
