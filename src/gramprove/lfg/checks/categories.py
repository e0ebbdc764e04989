"""Categories that are undefined or unused, and rules that no tree can have."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence

from gramprove.lfg.backbone import closure
from gramprove.lfg.checks.wording import at, suggestion
from gramprove.lfg.grammar import Compiled
from gramprove.lfg.notation.lexicon import Subentry
from gramprove.lfg.notation.regular import EPSILON
from gramprove.lfg.notation.schemata import Automaton
from gramprove.lfg.notation.tokens import Token
from gramprove.lfg.places import listed, similar
from gramprove.report.codes import lfg as codes
from gramprove.report.findings import Finding

_SUFFIX = "_BASE"


def check(compiled: Compiled, roots: Sequence[str]) -> Iterator[Finding]:
    words: defaultdict[str, list[Subentry]] = defaultdict(list)
    for entry in compiled.lexicon.entries.values():
        for subentry in entry.subentries:
            words[subentry.label].append(subentry)
    daughters = {
        category: list({symbol.name: None for symbol in automaton.symbols() if symbol.name})
        for category, automaton in compiled.automata.items()
    }
    yield from _undefined(compiled, [*daughters, *words])
    # A macro that is missing might use anything, and complete any rule.
    if "macro" not in compiled.schemata.expander.undefined.values():
        used = {*roots, *(daughter for own in daughters.values() for daughter in own)}
        yield from _unused(compiled, words, used)
        yield from _unreachable(compiled, daughters, roots)
        yield from _unfinishable(compiled, daughters, set(words))


def _undefined(compiled: Compiled, defined: list[str]) -> Iterator[Finding]:
    for name, problem in compiled.undefined_categories.items():
        help = suggestion(name, _of_its_kind(name, defined))
        if name + _SUFFIX in defined:
            help = f"its entries have the code XLE, so rules know them as {name}{_SUFFIX}"
        token = compiled.first_uses[name]
        yield Finding(codes.UNDEFINED_CATEGORY, at(token), problem.message, help=help)


def _of_its_kind(name: str, others: Sequence[str]) -> list[str]:
    """A shared suffix alone makes no two names alike."""
    bare = name.removesuffix(_SUFFIX)
    return [o for o in others if bare == name or similar(bare, [o.removesuffix(_SUFFIX)])]


def _unused(
    compiled: Compiled, words: Mapping[str, list[Subentry]], used: set[str]
) -> Iterator[Finding]:
    for label, subentries in words.items():
        if label not in used:
            headwords = listed((f"`{each.place.text}`" for each in subentries), "and", 4)
            yield Finding(
                codes.UNUSED_CATEGORY,
                at(subentries[0].at),
                f"no rule uses {label}, the category of {headwords}",
                help=suggestion(label, _of_its_kind(label, list(used))),
            )


def _rules(compiled: Compiled, categories: Container[str]) -> Iterator[tuple[str, Token]]:
    """The written rules that stand only for these categories; a complex one stands for several."""
    instances = defaultdict(list)
    for category in compiled.automata:
        instances[compiled.rule_of[category].name].append(category)
    for name, own in instances.items():
        if all(category in categories for category in own):
            yield own[0], name


def _unreachable(
    compiled: Compiled, daughters: dict[str, list[str]], roots: Sequence[str]
) -> Iterator[Finding]:
    lost = dict(_rules(compiled, daughters.keys() - closure(daughters, roots)))
    below = {category: closure(daughters, [category]) for category in lost}
    told: set[str] = set()
    for category in sorted(lost, key=lambda category: -len(below[category])):
        if category not in told:
            new = below[category] - told - {category}
            others = [other for other in lost if other in new]
            told |= below[category]
            yield Finding(
                codes.UNREACHABLE_RULE,
                at(lost[category]),
                f"no tree of {compiled.roots[0]} can contain {lost[category].text}",
                notes=(f"nor {listed(others)}, below it",) if others else (),
            )


def _can_finish(automaton: Automaton, buildable: Container[str]) -> bool:
    """With at least one daughter, since a constituent of epsilons is not built."""
    seen = {(0, False)}
    stack = list(seen)
    while stack:
        state, has_daughter = stack.pop()
        if has_daughter and state in automaton.finals:
            return True
        for symbol, target in automaton.arcs[state]:
            after = target, has_daughter or symbol.name != EPSILON
            if after not in seen and (symbol.name == EPSILON or symbol.name in buildable):
                seen.add(after)
                stack.append(after)
    return False


def _unfinishable(
    compiled: Compiled, daughters: dict[str, list[str]], buildable: set[str]
) -> Iterator[Finding]:
    """A rule that fails only through another is named in that one's finding."""
    automata = compiled.automata
    mothers = defaultdict(list)
    for category, own in daughters.items():
        for daughter in own:
            mothers[daughter].append(category)
    agenda = list(automata)
    for category in agenda:
        if category not in buildable and _can_finish(automata[category], buildable):
            buildable.add(category)
            agenda += mothers[category]
    stuck = dict(_rules(compiled, automata.keys() - buildable))
    stuck_mothers = {c: [m for m in mothers[c] if m in stuck] for c in stuck}
    for category, name in stuck.items():
        above = closure(stuck_mothers, [category])
        if _can_finish(automata[category], buildable | (stuck.keys() - above)):
            continue
        lacking = [daughter for daughter in daughters[category] if daughter not in buildable]
        enough = [d for d in lacking if _can_finish(automata[category], buildable | {d})]
        reason = "no way through it has a daughter"
        if lacking:
            reason = f"it needs {listed(enough or lacking)}, which cannot be built"
        others = [other for other in stuck if other in above and other != category]
        yield Finding(
            codes.UNFINISHABLE_RULE,
            at(name),
            f"the rule for {name.text} can never be completed: {reason}",
            notes=(f"nor can {listed(others)}, above it",) if others else (),
        )
