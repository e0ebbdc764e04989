"""Sets that no reading matches, anywhere or at the level where they are tried."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gramprove.cg.lint._set_faults import DIRECTIVES, Fault, Refutation, describe
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.semantics.formulas import Formula
from gramprove.cg.semantics.steps import modifiers_of
from gramprove.cg.syntax.model import SetExpression, Span, TagList, TagSet, Test, UnifiedSet
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Edit, Finding, Suggestion

_SUBREADINGS = (1, 2, 3)


def lists_unified_by_operand(subject: Subject) -> Iterator[Finding]:
    places = defaultdict(list)
    for use in subject.outline.set_uses:
        unified = use.set
        if (
            isinstance(unified, UnifiedSet)
            and unified.by_operand
            and isinstance(unified.base, TagList)
        ):
            places[use.name].append(use.span)
            subject.unmatchable.add(unified)
    for name, spans in places.items():
        edits = tuple(Edit(each.file, each.start - 2, each.start, "$$") for each in spans)
        is_plain = all(subject.grammar.sources[e.file][e.start : e.end] == "&&" for e in edits)
        finding = subject.finding(
            codes.UNMATCHABLE_SET,
            spans[0],
            f"no reading can match `&&{name}`",
            notes=["&& never matches a LIST, nor a SET that only ORs single items"],
            help=f"write $${name}",
            suggestions=[Suggestion(f"Change &&{name} to $${name}", edits)] * is_plain,
        )
        yield subject.with_users(finding, spans)


def unmatchable_sets(subject: Subject) -> Iterator[Finding]:
    """Sets that fail on the same combination of tags share a finding."""
    causes: dict[object, list[Fault]] = defaultdict(list)
    for fault in _faults(subject):
        demands = frozenset(frozenset(each.demands) for each in fault.refutation.why.conflicts)
        causes[fault.code, demands or fault.tag_set].append(fault)
    return (describe(subject, faults) for faults in causes.values())


def _faults(subject: Subject) -> Iterator[Fault]:
    """Each set is judged where it is first written, unless the fault lies in an operand."""
    tried, reported = _levels_tried(subject), subject.unmatchable
    for tag_set, places in _written_sets(subject).items():
        subject.between_steps()
        is_blamed = _is_blamed(subject, places[0])
        if why := _refute(subject, subject.sets.of(tag_set), tried[tag_set]):
            if not is_blamed and reported.isdisjoint(_operands(tag_set)):
                statement = subject.statement_at(places[0])
                name = statement.name if statement and statement.set is tag_set else None
                what = f"the set `{name}`" if name else f"`{subject.quote(places[0])}`"
                what = statement.keyword if statement and statement.keyword in DIRECTIVES else what
                yield Fault(codes.UNMATCHABLE_SET, what, tag_set, places, why)
            reported.add(tag_set)
            subject.blamed_places.update(places)
        elif not is_blamed:
            for text, part, place in _written_parts(subject, tag_set, places[0]):
                why = _refute(subject, subject.sets.of(part), tried[tag_set])
                if why and reported.isdisjoint(_operands(part)):
                    yield Fault(
                        codes.UNMATCHABLE_PART, f"`{text}`", part, [place, *places[1:]], why
                    )


def _written_parts(
    subject: Subject, tag_set: TagSet, place: Span
) -> Iterator[tuple[str, TagSet, Span]]:
    """The groups of tags, and the alternatives that are joined by + or -."""
    for group, tags in subject.groups_in(place):
        if len(tags) > 1:
            yield subject.quote(group), TagList((tags,)), group
    if isinstance(tag_set, SetExpression) and "|" in tag_set.operators:
        ends = [n + 1 for n, operator in enumerate((*tag_set.operators, "|")) if operator == "|"]
        texts = subject.alternatives_at(place)
        for text, start, end in zip(texts, [0, *ends], ends, strict=False):
            if end - start > 1 and len(texts) == len(ends):
                operators = tag_set.operators[start : end - 1]
                yield text, SetExpression(tag_set.operands[start:end], operators), place


def wrong_subreadings(subject: Subject) -> Iterator[Finding]:
    if subject.lexicon is None or not subject.lexicon.complete:
        return
    misplaced: dict[tuple[TagSet, int], list[Span]] = defaultdict(list)
    for tag_set, level, place in _trials(subject):
        if level is None or tag_set in subject.unmatchable:
            continue
        if not subject.readings.allow(subject.sets.of(tag_set), level):
            misplaced[tag_set, level].append(place)
    for (tag_set, level), places in misplaced.items():
        formula = subject.sets.of(tag_set)
        found = [0] * subject.readings.allow(formula)
        found += [other for other in _SUBREADINGS if subject.readings.exhibit(formula, other)]
        subject.blamed_places.update(places)
        where = f"subreading {level}" if level else "the main reading"
        seen = listed([f"subreading {n}" if n else "the main reading" for n in found or [0]], "or")
        finding = subject.finding(
            codes.WRONG_SUBREADING,
            places[0],
            f"`{subject.quote(places[0])}` is tried on {where}, which never matches it",
            related=[(place, "") for place in places[1:4]],
            notes=[f"in the lexicon it matches {seen}"] if found else [],
            help=f"write /{found[0]} after the position, or SUB:{found[0]} for a target"
            if found and found[0]
            else "leave the level out, or write /* for all levels together",
        )
        yield subject.with_users(finding, places)


def _trials(subject: Subject) -> Iterator[tuple[TagSet, int | None, Span]]:
    """Each set that a rule or test tries, with the level at which it does."""
    trials = [(rule.target, rule.level, rule.target_span) for rule in subject.grammar.rules]
    for step in subject.steps:
        if step.set and step.position and not _is_bag(step):
            trials.append((step.set, step.position.level, step.set_span))
    placed = [(tag_set, level, place) for tag_set, level, place in trials if place]
    yield from sorted(placed, key=lambda trial: (trial[2].file, trial[2].start))


def _levels_tried(subject: Subject) -> dict[TagSet, set[int | None]]:
    """Where each set, or a set that it is part of, is tried. A bag of tags merges everything."""
    waiting = [(tag_set, level) for tag_set, level, _ in _trials(subject) if level != 0]
    waiting += [(step.set, None) for step in subject.steps if step.set and _is_bag(step)]
    levels: dict[TagSet, set[int | None]] = defaultdict(lambda: {0})
    while waiting:
        tag_set, level = waiting.pop()
        if level not in levels[tag_set]:
            levels[tag_set].add(level)
            waiting += [(operand, level) for operand in _operands(tag_set)]
    return levels


def _is_bag(step: Test) -> bool:
    return "B" in modifiers_of(step)


def _written_sets(subject: Subject) -> dict[TagSet, list[Span]]:
    """The sets that readings are matched against, or might be, in the order of their making."""
    written = [(d.set, d.span) for d in subject.outline.definitions if d.set and d.keyword != "SET"]
    written = [(s, place) for s, place in written if not _is_only_written(subject, place)]
    written += subject.outline.expressions
    order = {statement: n for n, statement in enumerate(subject.outline.statements)}
    places: dict[TagSet, list[Span]] = defaultdict(list)
    ranked = [(order[s], pair) for pair in written if (s := subject.statement_at(pair[1]))]
    for _, (tag_set, place) in sorted(ranked, key=lambda entry: entry[0]):
        places[tag_set].append(place)
    return places


def _is_only_written(subject: Subject, place: Span) -> bool:
    """A list such as `(@a @b)` or `("<x>" "x" "<y>" "y")` may be there for rules to write."""
    tags = [tag for _, group in subject.groups_in(place) for tag in group]
    return bool(tags) and subject.writes.names.issuperset(tags)


def _refute(subject: Subject, formula: Formula, levels: set[int | None]) -> Refutation | None:
    """Why the formula holds at no level where it is tried, unless it is merely misplaced."""
    if why := subject.any_readings.refute(formula, None if None in levels else 0):
        return Refutation(why, by_lexicon=False)
    readings = subject.readings
    if subject.lexicon is None or any(readings.allow(formula, level) for level in levels):
        return None
    if any(readings.exhibit(formula, level) for level in _SUBREADINGS):
        return None
    why = readings.refute(formula)
    assert why is not None
    return Refutation(why, True, any(readings.allow(formula, level) for level in _SUBREADINGS))


def _operands(tag_set: TagSet) -> tuple[TagSet, ...]:
    if isinstance(tag_set, UnifiedSet):
        return (tag_set.base,)
    return tag_set.operands if isinstance(tag_set, SetExpression) else ()


def _is_blamed(subject: Subject, place: Span) -> bool:
    groups = (group for group, _ in subject.groups_in(place))
    return not subject.blamed_places.isdisjoint((place, *groups))
