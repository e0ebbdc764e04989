"""What can be settled only when the whole grammar has been read."""

from __future__ import annotations

import re
from dataclasses import replace

from gramprove.cg.syntax import _slips
from gramprove.cg.syntax._definition_reader import DELIMITER_SETS
from gramprove.cg.syntax._lexical import Cursor, Lines, Slip
from gramprove.cg.syntax._set_reader import Reported, SetReader
from gramprove.cg.syntax._set_table import Node
from gramprove.cg.syntax._state import MAX_PROBLEMS, State
from gramprove.cg.syntax.model import (
    EngineFlags,
    Grammar,
    Position,
    Rule,
    RuleType,
    TagList,
    TagSet,
    Test,
)
from gramprove.cg.syntax.tags import Tag, TagKind

_BRACED = re.compile(r"\{([^}]*)\}")


def finish(state: State, file: str, mapping_prefix: str | None) -> Grammar:
    varstring_sets = _varstring_sets(state)
    static_sets = _static_sets(state)
    _check_templates(state)
    anchors = _anchors(state)
    if state.branching_sets:
        _split_numeric_branches(state)
    tags = state.tags.tags
    state.outline.tags_by_token = {token: tags[n] for token, n in state.tags.by_token.items()}
    if any(tags[number].kind is TagKind.LINE_REGEX for number in state.tags.special):
        state.options.add("ordered")
    delimiters = [
        node.public if (node := state.delimiters.get(name)) else None
        for name in DELIMITER_SETS.values()
    ]
    flags = _engine_flags(state)
    mapping_prefix = flags.overrides.get("prefix") or mapping_prefix or flags.defaults.get("prefix")
    return Grammar(
        file,
        {name: record.text for name, record in state.outline.files.items()},
        tuple(_with_implied_order(state)),
        max((rule.section for rule in state.rules), default=0),
        state.templates,
        {**varstring_sets, **static_sets},
        anchors,
        delimiters[0],
        delimiters[1],
        delimiters[2],
        parentheses=tuple(state.parentheses.items()),
        mapping_prefix=(mapping_prefix or state.mapping_prefix or "@")[0],
        subreadings_left_to_right=state.left_to_right,
        reopen_mappings=frozenset(state.reopen_mappings),
        options=frozenset(state.options),
        uses_dependencies=state.uses_dependencies or "addcohort-attach" in state.options,
        uses_relations=state.uses_relations,
        newer_syntax=tuple(state.newer_syntax.items()),
        newer_tags=frozenset(state.tags.newer_tags),
        release=state.release,
        flags=flags,
        warnings=tuple(dict.fromkeys(state.warnings)),
        outline=state.outline,
    )


def _engine_flags(state: State) -> EngineFlags:
    found, unread = {}, []
    for keyword, (text, span) in state.command_arguments.items():
        from gramprove.cg.syntax.flag_table import read_flags

        found[keyword], fault = read_flags(text)
        unread += [(fault, span)] if fault else []
    return EngineFlags(found.get("CMDARGS", {}), found.get("CMDARGS-OVERRIDE", {}), tuple(unread))


def _varstring_sets(state: State) -> dict[str, TagSet]:
    sets = {}
    readers: dict[str, SetReader] = {}
    for tag, span in list(state.varstrings.items()):
        record = state.outline.files[span.file]
        for name in _BRACED.findall(tag.text):
            if span.file not in readers:
                readers[span.file] = SetReader(state, Cursor(span.file, record.text), record)
            start = record.text.find(f"{{{name}}}", span.start, span.end) + 1
            try:
                binding = readers[span.file].resolve(name or "{}", start or span.start)
            except Slip as slip:
                state.fail(span, slip.message, slip.help)
            except Reported:
                pass
            else:
                sets[name] = binding.node.public
                if start:
                    place = (start + binding.prefix_length, start + len(name))
                    record.sets.append((*place, sets[name], binding.definition))
    return sets


def _static_sets(state: State) -> dict[str, TagSet]:
    sets = {}
    for name, span in state.static_sets:
        binding = state.bindings.get(name)
        if binding is None:
            continue
        if binding.is_alias:
            message = f"`{name}` is only another name for a set, which cannot be static"
            state.fail(span, message, "name the set that it stands for, or define it with LIST")
        sets[name] = binding.node.public
        use = (span.start, span.end, binding.node.public, binding.definition)
        state.outline.files[span.file].sets.append(use)
    return sets


def _check_templates(state: State) -> None:
    """Report unknown templates. In a partial grammar each is a test that nothing passes."""
    for file, record in state.outline.files.items():
        for start, end in record.templates:
            name = record.text[start:end]
            if name in state.templates:
                continue
            span = Lines(file, record.text).span(start, end)
            if f"T:{name}" not in state.broken_names and len(state.problems) < MAX_PROBLEMS:
                help = _slips.did_you_mean(name, state.templates)
                state.fail(span, f"no template is called `{name}`", help)
            state.templates[name] = Test(Position(), TagList(()), span)


def _anchors(state: State) -> dict[str, int]:
    anchors, outermost = dict(state.anchors), 0
    for rule in state.rules:
        outermost = rule.index if rule.parent is None else outermost
        if rule.name is not None:
            anchors.setdefault(rule.name, outermost)
    anchors["END"] = outermost
    for rule in state.rules:
        goal = rule.tags[0] if rule.type is RuleType.JUMP else None
        if isinstance(goal, Tag) and goal.kind is TagKind.LITERAL and goal.text not in anchors:
            message = f"no anchor, section or rule is called `{goal.text}`"
            state.fail(rule.span, message, _slips.did_you_mean(goal.text, anchors))
    return anchors


def _split_numeric_branches(state: State) -> None:
    """Turn each test at a position with `f` into its two alternatives.

    This comes last, as in vislcg3: a set made here never stands for one that the grammar names.
    On the first step of a template or of an alternative, vislcg3 ignores the `f`.
    """
    done: dict[Node, Node] = {}

    def split(test: Test, *, in_template: bool = False) -> Test:
        alternatives = tuple(split(each, in_template=True) for each in test.alternatives)
        test = replace(test, alternatives=alternatives, link=test.link and split(test.link))
        if test.position is None or "f" not in test.position.modifiers or test.set is None:
            return test
        written = replace(test.position, modifiers=test.position.modifiers - {"f"})
        if in_template:
            return replace(test, position=written)
        careful = replace(written, modifiers=written.modifiers | {"C"})
        lenient = state.sets.without_numeric_tags(state.branching_sets[test.set], done).public
        branches = (replace(test, position=careful, set=lenient), replace(test, position=written))
        return Test(None, None, test.span, alternatives=branches)

    state.templates = {
        name: split(test, in_template=True) for name, test in state.templates.items()
    }
    state.rules = [
        replace(
            rule, tests=tuple(map(split, rule.tests)), far_tests=tuple(map(split, rule.far_tests))
        )
        for rule in state.rules
    ]


def _with_implied_order(state: State) -> list[Rule]:
    """The rules, with KEEPORDER on those whose tests unify or use varstrings."""
    dependent = state.sets.order_dependent
    templates: set[str] = set()

    def needs_order(test: Test | None) -> bool:
        while test:
            if (
                test.set in dependent
                or test.barrier in dependent
                or test.careful_barrier in dependent
                or test.template in templates
            ):
                return True
            test = test.link
        return False

    if not dependent:
        return state.rules
    while more := {n for n, t in state.templates.items() if n not in templates and needs_order(t)}:
        templates |= more
    return [
        replace(rule, flags=rule.flags | {"KEEPORDER"})
        if any(map(needs_order, rule.tests + rule.far_tests))
        else rule
        for rule in state.rules
    ]
