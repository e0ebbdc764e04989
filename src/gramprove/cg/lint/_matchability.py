"""Sets that no reading matches, anywhere or at the level where they are tried."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gramprove.cg.lint._readings import Impossibility, Readings
from gramprove.cg.lint._subject import Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.semantics.atoms import Atom, Place
from gramprove.cg.semantics.formulas import Formula, Has, leaves
from gramprove.cg.semantics.vocabulary import Conflict
from gramprove.cg.syntax.model import SetExpression, Span, TagList, TagSet, UnifiedSet
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Code, Finding

_LEVELS = (0, 1, 2, 3, -1)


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
        finding = subject.finding(
            codes.UNMATCHABLE_SET,
            spans[0],
            f"no reading can match `&&{name}`",
            notes=["&& never matches a LIST, nor a SET that only ORs single items"],
            help=f"write $${name}",
        )
        yield subject.with_users(finding, spans)


def unmatchable_sets(subject: Subject) -> Iterator[Finding]:
    """Each is reported where it is first written, unless the fault lies in a part of it."""
    merged = _tried_on_merged_levels(subject)
    reported = subject.unmatchable
    for tag_set, places in _written_sets(subject).items():
        levels = (*_LEVELS, None) if tag_set in merged else _LEVELS
        why = _refute(subject, subject.sets.of(tag_set), levels)
        if why is None:
            yield from _unmatchable_parts(subject, tag_set, places, levels, reported)
            continue
        inherited = not reported.isdisjoint(_operands(tag_set))
        reported.add(tag_set)
        if not inherited and not _is_blamed(subject, places[0]):
            statement = subject.statement_at(places[0])
            name = statement.name if statement and statement.set is tag_set else None
            what = f"the set `{name}`" if name else f"`{subject.quote(places[0])}`"
            yield _finding(subject, codes.UNMATCHABLE_SET, what, tag_set, places, why)
        subject.blamed_places.update(places)


def _unmatchable_parts(
    subject: Subject,
    tag_set: TagSet,
    places: list[Span],
    levels: Sequence[int | None],
    reported: set[TagSet],
) -> Iterator[Finding]:
    """Groups of tags, and alternatives joined by + or -, that are written at the first place."""
    if _is_blamed(subject, places[0]):
        return
    faulty = {}
    for text, part in _written_parts(subject, tag_set, places[0]):
        if reported.isdisjoint(_operands(part)) and (
            why := _refute(subject, subject.sets.of(part), levels)
        ):
            faulty[text] = (part, why)
    if faulty:
        part, why = next(iter(faulty.values()))
        what = listed([f"`{text}`" for text in faulty], "or") + " in this set"
        yield _finding(subject, codes.UNMATCHABLE_PART, what, part, places, why)


def _written_parts(subject: Subject, tag_set: TagSet, place: Span) -> Iterator[tuple[str, TagSet]]:
    for group, tags in subject.groups_in(place):
        if len(tags) > 1 and group not in subject.blamed_places:
            yield subject.quote(group), TagList((tags,))
    if isinstance(tag_set, SetExpression) and "|" in tag_set.operators:
        ends = [n + 1 for n, operator in enumerate((*tag_set.operators, "|")) if operator == "|"]
        texts = subject.alternatives_at(place)
        for text, start, end in zip(texts, [0, *ends], ends, strict=False):
            if end - start > 1 and len(texts) == len(ends):
                operators = tag_set.operators[start : end - 1]
                yield text, SetExpression(tag_set.operands[start:end], operators)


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
        found = [other for other in (0, 1, 2, 3) if subject.readings.allow(formula, other)]
        subject.blamed_places.update(places)
        where = f"subreading {level}" if level else "the main reading"
        seen = listed([f"subreading {n}" if n else "the main reading" for n in found or [0]], "or")
        finding = subject.finding(
            codes.WRONG_SUBREADING,
            places[0],
            f"`{subject.quote(places[0])}` is tried on {where}, which never matches it",
            related=[(place, "") for place in places[1:4]],
            notes=[f"in the lexicon it matches only {seen}" if found else "only /* can match it"],
            help=f"write /{found[0]} after the position, or SUB:{found[0]} for a target"
            if found and found[0]
            else "leave the level out, or write /* for all levels together",
        )
        yield subject.with_users(finding, places)


def _trials(subject: Subject) -> Iterator[tuple[TagSet, int | None, Span]]:
    """Each set that a rule or test tries, with the level at which it does."""
    trials = [(rule.target, rule.level, rule.target_span) for rule in subject.grammar.rules]
    for step in subject.steps:
        if step.set and step.position and "B" not in step.position.modifiers:
            trials.append((step.set, step.position.level, step.set_span))
    placed = [(tag_set, level, place) for tag_set, level, place in trials if place]
    yield from sorted(placed, key=lambda trial: (trial[2].file, trial[2].start))


def _tried_on_merged_levels(subject: Subject) -> set[TagSet]:
    """With their parts. A bag of tags merges whole windows."""
    waiting = [tag_set for tag_set, level, _ in _trials(subject) if level is None]
    waiting += [
        s.set for s in subject.steps if s.set and s.position and "B" in s.position.modifiers
    ]
    found: set[TagSet] = set()
    while waiting:
        tag_set = waiting.pop()
        if tag_set not in found:
            found.add(tag_set)
            waiting += _operands(tag_set)
    return found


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


def _refute(
    subject: Subject, formula: Formula, levels: Sequence[int | None]
) -> tuple[Impossibility, bool] | None:
    """Why the formula holds at none of the levels, and whether that takes the lexicon."""

    def everywhere(readings: Readings, tried: Sequence[int | None]) -> Impossibility | None:
        return None if any(readings.allow(formula, n) for n in tried) else readings.refute(formula)

    if why := everywhere(subject.any_readings, [None] if None in levels else [0]):
        return why, False
    if subject.lexicon and (why := everywhere(subject.readings, levels)):
        return why, True
    return None


def _operands(tag_set: TagSet) -> tuple[TagSet, ...]:
    if isinstance(tag_set, UnifiedSet):
        return (tag_set.base,)
    return tag_set.operands if isinstance(tag_set, SetExpression) else ()


def _is_blamed(subject: Subject, place: Span) -> bool:
    groups = (group for group, _ in subject.groups_in(place))
    return not subject.blamed_places.isdisjoint((place, *groups))


def _finding(
    subject: Subject,
    code: Code,
    what: str,
    tag_set: TagSet,
    places: list[Span],
    refutation: tuple[Impossibility, bool],
) -> Finding:
    why, by_lexicon = refutation
    notes = list(dict.fromkeys(_reason(each, by_lexicon) for each in why.conflicts))[:3]
    notes = notes or [_contradiction(subject, tag_set)]
    message = f"no reading {'of the lexicon matches' if by_lexicon else 'can match'} {what}"
    if by_lexicon and subject.lexicon and not subject.lexicon.complete:
        code, message = codes.NOT_SEEN, f"no reading was seen that matches {what}"
        notes.append(f"the lexicon is not complete: {subject.lexicon.caveat}")
    all_wanted = why.conflicts and all(d.holds for d in why.conflicts[0].demands)
    combines = all_wanted and len(why.conflicts[0].demands) > 1
    finding = subject.finding(
        code,
        places[0],
        message,
        notes=notes,
        help="+ and (a b) ask for both in one reading; for either, write OR" if combines else None,
    )
    return subject.with_users(finding, places)


def _reason(conflict: Conflict, by_lexicon: bool) -> str:
    atoms = [(demand.atom, demand.holds) for demand in conflict.demands if demand.atom]
    wanted = [_named(atom) for atom, holds in atoms if holds]
    unwanted = [_named(atom) for atom, holds in atoms if not holds]
    if not wanted:
        return f"every reading has {listed(unwanted, 'or')}" if unwanted else "it has no such level"
    if unwanted and not by_lexicon:
        return f"it both requires and excludes {listed(wanted)}"
    if unwanted:
        return f"every reading with {listed(wanted)} has {listed(unwanted, 'or')}"
    if by_lexicon:
        return f"no reading has {listed(wanted)}" + " together" * (len(wanted) > 1)
    kinds = {Place.LEMMA: "lemma", Place.FORM: "word form"}
    kind = kinds.get(atoms[0][0].place, "mapping tag")
    return f"a reading has only one {kind}, not {listed(wanted)}"


def _named(atom: Atom) -> str:
    return (
        "`" + "/".join(tag.spelling for tag in atom.tags[:3]) + "/..." * (len(atom.tags) > 3) + "`"
    )


def _contradiction(subject: Subject, tag_set: TagSet) -> str:
    if isinstance(tag_set, TagList):
        if tag_set.vetoes:
            return "it has only fail-fast tags, which exclude readings but include none"
        return "`*` and ^tag match nothing inside a group, and `∩` compares items, not readings"
    found = [leaf for leaf, _ in leaves(subject.sets.of(tag_set)) if isinstance(leaf, Has)]
    both_ways = [_named(leaf.atom) for leaf, count in Counter(found).items() if count > 1]
    reason = f"it both requires and excludes {listed(both_ways)}" if both_ways else "it is empty"
    operators = "".join(tag_set.operators) if isinstance(tag_set, SetExpression) else ""
    return reason + "; + and - are read from left to right" * ("-+" in operators)
