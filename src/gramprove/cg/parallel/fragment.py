"""Which rules have a parallel meaning."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from gramprove.cg.engine.program import NARROWING_RULES, Program, sets_of
from gramprove.cg.engine.traits import tags_of
from gramprove.cg.syntax.model import Rule, TagSet, Test
from gramprove.cg.syntax.tags import TagKind

MAX_STEPS = 100
"""The most steps in a rule's tests, with its templates written out."""

_MODIFIERS = frozenset(("*", "**", "C", "@", "O"))
_SEQUENTIAL_FLAGS = frozenset(
    ("IGNORED", "UNMAPLAST", "NOMAPPED", "NOPARENT", "ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL")
)
_SEQUENTIAL_TAGS = (TagKind.VARIABLE, TagKind.CONTEXT, TagKind.SET)
_SEQUENTIAL_OPTIONS = ("unsafe", "dry_run", "always_span", "no_pass_origin", "max_runs")
_LINES_NAMED = 3


def obstacle(program: Program, rule: Rule) -> str | None:
    """What the rule has that means nothing in parallel."""
    if rule.type not in NARROWING_RULES:
        return str(rule.type)
    if flags := rule.flags & _SEQUENTIAL_FLAGS:
        return f"the flag {min(flags)}"
    pending, sets = list(rule.tests), [rule.target]
    for _ in range(MAX_STEPS + 1):
        if not pending:
            return _in_sets(program, sets)
        step = pending.pop()
        if found := _in_step(step):
            return found
        sets += sets_of(step)
        pending += [*step.alternatives, *filter(None, [step.link])]
        if step.template:
            pending.append(program.grammar.templates[step.template])
    return f"a recursive template, or over {MAX_STEPS} steps"


def _in_step(step: Test) -> str | None:
    position = step.position
    if step.quantifier:
        return step.quantifier
    if step.set is None or position is None:
        return "a template with a position or barrier" if position or sets_of(step) else None
    if position.relation:
        return "a test of relations"
    others = position.modifiers - _MODIFIERS
    return f"the position {min(others)}" if others else None


def _in_sets(program: Program, sets: Iterable[TagSet]) -> str | None:
    tags = (tag for each in sets if not program.sets.traits[each].pure for tag in tags_of(each))
    return next((f"the tag {tag.spelling}" for tag in tags if tag.kind in _SEQUENTIAL_TAGS), None)


def omissions(program: Program, left_out: dict[Rule, str]) -> str | None:
    """One warning about all that the SAT engines ignore."""
    by_cause: dict[str, list[Rule]] = defaultdict(list)
    for rule, cause in left_out.items():
        by_cause[cause].append(rule)
    parts = [f"{cause} ({_lines(rules)})" for cause, rules in by_cause.items()]
    parts += ["PARENTHESES"] * bool(program.grammar.parentheses)
    given = [name for name in _SEQUENTIAL_OPTIONS if getattr(program.options, name)]
    parts += ["--" + name.replace("_", "-") for name in given]
    count = f", with {len(left_out):,} rule{'s' * (len(left_out) > 1)} in all" if left_out else ""
    listed = "; ".join(parts)
    return f"what has no parallel meaning is left out{count}: {listed}" if parts else None


def _lines(rules: list[Rule]) -> str:
    more = f" and {len(rules) - _LINES_NAMED:,} more" if len(rules) > _LINES_NAMED else ""
    numbers = ", ".join(str(rule.line) for rule in rules[:_LINES_NAMED])
    return f"line{'s' * (len(rules) > 1)} {numbers}{more}"
