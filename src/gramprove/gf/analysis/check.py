"""The findings of `gramprove gf check`, and their wording."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gramprove.collector import without_collector
from gramprove.gf import text
from gramprove.gf.analysis.erasure import erasures
from gramprove.gf.analysis.fields import prove_facts
from gramprove.gf.analysis.reach import productive, reachable_fields
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, translations
from gramprove.gf.pmcfg import Concrete
from gramprove.gf.suite.cases import Planner
from gramprove.report.codes import gf as codes
from gramprove.report.findings import Code, Finding, Location

_NAMES_IN_A_MESSAGE = 8
_MOST_UNFOLDED = 3
_SUMMARIES = {
    codes.MISSING_LINEARIZATION: "{count} functions have no linearisation: {names}",
    codes.EMPTY_CATEGORY: "{count} categories have no trees: {names}",
    codes.UNUSED_FIELD: "{count} categories have fields that are never used: {names}",
    codes.EMPTY_FIELD: "{count} categories have fields that are always empty: {names}",
    codes.EQUAL_FIELDS: "{count} groups of fields are always equal, in {names}",
    codes.UNREACHABLE_CATEGORY: "{count} categories can be in no sentence: {names}",
}
_GRAVEST_FIRST = [codes.ERASED_ARGUMENT, *_SUMMARIES]


@without_collector()
def check(
    grammar: Grammar, *, start: str | None = None, languages: Sequence[str] | None = None
) -> list[Finding]:
    """The findings in each loaded language, or only in `languages` (full names); faults first."""
    findings: list[Finding] = []
    for name in languages or grammar.languages or [grammar.source.name]:
        checker = _Checker(grammar, grammar.concretes[name], grammar.start_category(start))
        findings += checker.erased_arguments(translate=languages is not None)
        findings += checker.missing_linearizations()
        findings += checker.idle_categories()
        findings += checker.idle_fields()
    return sorted(findings, key=lambda finding: _GRAVEST_FIRST.index(finding.code))


def folded(findings: Sequence[Finding]) -> list[Finding]:
    """For a terminal: where a language has many findings of one lesser kind, one stands for all."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.code, finding.details["language"]].append(finding)
    shown = []
    for (code, language), group in groups.items():
        if code not in _SUMMARIES or len(group) <= _MOST_UNFOLDED:
            shown += group
            continue
        subjects = (each.details.get("function") or each.details["category"] for each in group)
        names = list(dict.fromkeys(map(str, subjects)))
        message = _SUMMARIES[code].format(count=len(group), names=_listed(names))
        location, advice = Location(group[0].location.file), f"--select {code.name} shows each"
        shown.append(Finding(code, location, f"{language}: {message}", help=advice))
    return shown


def _listed(names: Sequence[str]) -> str:
    shown = [f"`{name}`" for name in names[:_NAMES_IN_A_MESSAGE]]
    shown += [f"{len(names) - len(shown)} more"] if len(names) > len(shown) else []
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


class _Checker:
    def __init__(self, grammar: Grammar, concrete: Concrete, start: str) -> None:
        self._grammar = grammar
        self._abstract = grammar.abstract
        self._concrete = concrete
        self._start = start
        self._own = set(self._abstract.categories)
        self._productions = productive(concrete, self._abstract.bound_categories)
        self._facts = prove_facts(concrete, self._productions, self._abstract.bound_categories)
        self._reached: dict[str, int] = defaultdict(int)
        for fid, fields in reachable_fields(concrete, self._productions, start).items():
            self._reached[concrete.category_of[fid].name] |= fields
        self._makers: dict[str, list[str]] = defaultdict(list)
        self._takers: dict[str, dict[str, None]] = defaultdict(dict)
        for function, type_ in self._abstract.functions.items():
            self._makers[type_.category].append(function)
            for argument in type_.arguments:
                self._takers[argument.category][function] = None

    def _finding(
        self,
        code: Code,
        message: str,
        near: Iterable[str],
        details: dict[str, object],
        notes: Sequence[str] = (),
    ) -> Finding:
        """`near` are the functions at whose first line the finding stands, if lines are known."""
        language = self._concrete.name
        location = Location(self._grammar.path, self._abstract.lines.get(next(iter(near), "")))
        details = {"language": language, **details}
        return Finding(code, location, f"{language}: {message}", notes=(*notes,), details=details)

    def missing_linearizations(self) -> Iterator[Finding]:
        for function, type_ in self._abstract.functions.items():
            # An optimised file also drops the functions that could never be applied.
            can_apply = all(self._has_trees(argument.category) for argument in type_.arguments)
            if function not in self._concrete.versions and can_apply:
                yield self._finding(
                    codes.MISSING_LINEARIZATION,
                    f"`{function}` has no linearisation",
                    [function],
                    {"function": function},
                )

    def _has_trees(self, category: str) -> bool:
        is_own = category in self._own
        return not is_own or category in self._facts or category in self._abstract.bound_categories

    def erased_arguments(self, *, translate: bool) -> Iterator[Finding]:
        others = [c for c in self._grammar.concretes.values() if c is not self._concrete]
        targets = [Linearizer(self._abstract, c) for c in others if translate]
        for erasure in erasures(Planner(self._abstract, self._concrete, self._start)):
            (function, position, fields), always, argument, example = erasure
            category = self._abstract.functions[function].arguments[position].category
            sentences = {self._concrete.name: example.sentence(self._concrete)}
            sentences |= translations(targets, example.tree())
            verb = "never uses" if always else "can lose"
            if fields:
                verb = f"drops the field{'s' * (len(fields) > 1)} {_listed(fields)} of"
            yield self._finding(
                codes.ERASED_ARGUMENT,
                f"`{function}` {verb} its argument {position + 1}, of category {category}",
                [function],
                {
                    "function": function,
                    "argument": position + 1,
                    "always": always,
                    "dropped": fields,
                    "erased": str(argument),
                    "tree": str(example),
                    "linearizations": sentences,
                },
                [
                    f"no word of `{argument}` shows in: {example}",
                    *(f"{name}> {s}" for name, s in sentences.items() if s is not None),
                ],
            )

    def idle_categories(self) -> Iterator[Finding]:
        for category in self._abstract.categories:
            makers, takers = self._makers[category], list(self._takers[category])
            if category in self._facts and category not in self._reached:
                yield self._finding(
                    codes.UNREACHABLE_CATEGORY,
                    f"no tree of {self._start} can contain the category {category}",
                    makers,
                    {"category": category, "functions": makers},
                    [f"so these get no tests: {_listed(makers)}"],
                )
            # Grammars inherit many categories that they never mention. Those are no fault.
            elif not self._has_trees(category) and (makers or takers or category == self._start):
                yield self._finding(
                    codes.EMPTY_CATEGORY,
                    f"the category {category} has no trees",
                    takers + makers,
                    {"category": category, "functions": takers},
                    [f"so these can never be applied: {_listed(takers)}"] if takers else [],
                )

    def idle_fields(self) -> Iterator[Finding]:
        for category in self._abstract.categories:
            if category not in self._facts:
                continue
            classes, constants = self._facts[category]
            empty = [k for k, constant in enumerate(constants) if constant == ""]
            filled = [k for k, c in enumerate(constants) if c not in ("", text.NON_EXIST)]
            seen = self._reached.get(category, -1)
            unused = [k for k in filled if not seen >> k & 1]
            groups = defaultdict(list)
            for k in filled:
                groups[classes[k]].append(k)
            if empty:
                yield self._about(codes.EMPTY_FIELD, category, empty, "always empty")
            for group in groups.values():
                if len(group) > 1:
                    yield self._about(codes.EQUAL_FIELDS, category, group, "always equal")
            if unused:
                yield self._about(
                    codes.UNUSED_FIELD, category, unused, f"never used in {self._start}"
                )

    def _about(self, code: Code, category: str, fields: list[int], what: str) -> Finding:
        labels = [self._concrete.categories[category].labels[k] for k in fields]
        return self._finding(
            code,
            f"in {category}, {_listed(labels)} {'are' if len(labels) > 1 else 'is'} {what}",
            self._makers[category],
            {"category": category, "fields": labels},
        )
