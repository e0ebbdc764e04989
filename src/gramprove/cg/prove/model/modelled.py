"""The constructs that proofs account for. One that is not named here may do anything.

So `unmodelled` names it, and nothing is proved about a grammar that has it. A field that is not
named as having no effect is part of every digest, and so of every cache key.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import fields
from enum import Flag, auto
from functools import cache
from typing import Any

from gramprove.cg.engine.options import PRINTING_FLAGS, RunOptions
from gramprove.cg.semantics.steps import EXACT_MODIFIERS, GRAPH_MODIFIERS, modifiers_of
from gramprove.cg.syntax import model as syntax
from gramprove.cg.syntax.model import Grammar, Rule, Test
from gramprove.cg.syntax.model import RuleType as T
from gramprove.cg.syntax.releases import Release
from gramprove.cg.syntax.tags import Tag, TagKind


class Power(Flag):
    """What a type of rule can do that another rule's exact tests can tell."""

    NOTHING = 0
    """It changes at most dependencies, relations and variables, whose tests are left free.

    For the tags that show a relation, see `Effect.relates`.
    """
    REMOVES = auto()
    WRITES = auto()
    """It adds or deletes tags, or makes a reading."""
    UNMAPS = auto()
    CUTS = auto()
    RESHAPES = auto()
    """After it, nothing that was known about the window can be relied on."""
    INSERTS = auto()
    GOES_UNNOTICED = auto()
    """vislcg3 does not try the other rules again after it."""
    UPSETS_TURNS = auto()
    """Beside it, no rule can be counted on to be tried."""


RULE_TYPES: dict[T, Power] = {
    **dict.fromkeys((T.SELECT, T.REMOVE, T.IFF), Power.REMOVES),
    **dict.fromkeys((T.ADD, T.MAP, T.REPLACE, T.SUBSTITUTE, T.COPY, T.APPEND), Power.WRITES),
    T.UNMAP: Power.UNMAPS,
    T.DELIMIT: Power.CUTS,
    **dict.fromkeys((T.ADDCOHORT, T.SPLITCOHORT, T.MERGECOHORTS), Power.RESHAPES | Power.INSERTS),
    T.COPYCOHORT: Power.RESHAPES | Power.INSERTS | Power.GOES_UNNOTICED,
    **dict.fromkeys((T.REMCOHORT, T.MOVE, T.SWITCH), Power.RESHAPES | Power.GOES_UNNOTICED),
    T.RESTORE: Power.RESHAPES | Power.GOES_UNNOTICED | Power.UPSETS_TURNS,
    T.EXTERNAL: Power.RESHAPES | Power.INSERTS | Power.GOES_UNNOTICED | Power.UPSETS_TURNS,
    **dict.fromkeys((T.JUMP, T.PROTECT), Power.UPSETS_TURNS),
    **dict.fromkeys(
        (
            *(T.SETPARENT, T.SETCHILD, T.REMPARENT, T.SWITCHPARENT),
            *(T.ADDRELATION, T.SETRELATION, T.REMRELATION),
            *(T.ADDRELATIONS, T.SETRELATIONS, T.REMRELATIONS),
            *(T.SETVARIABLE, T.REMVARIABLE, T.UNPROTECT, T.MATCH, T.EXECUTE, T.WITH),
        ),
        Power.NOTHING,
    ),
}


def types_with(power: Power) -> frozenset[T]:
    return frozenset(kind for kind in T if RULE_TYPES.get(kind, ~Power.NOTHING) & power)


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


EXACT_FLAGS = _names(
    "SAFE UNSAFE UNMAPLAST NOMAPPED ITERATE NOITERATE REPEAT KEEPORDER VARYORDER CAPTURE_UNIF "
    "REMEMBERX RESETX DELAYED IMMEDIATE IGNORED LOOKDELETED LOOKDELAYED LOOKIGNORED BEFORE AFTER"
)
"""A proof may count on a rule to act only if it has no other flags."""
FLAGS = EXACT_FLAGS | _names(
    "ENCL_INNER ENCL_OUTER ENCL_FINAL ENCL_ANY NOPARENT NEAREST ALLOWLOOP ALLOWCROSS WITHCHILD "
    "NOCHILD REVERSE DETACH OUTPUT ONCE ALWAYS"
)

MODIFIERS = (
    EXACT_MODIFIERS
    | GRAPH_MODIFIERS
    | _names("l r ll rr S N B L R D d I T t x f ? jA jT")
    | {f"jC{number}" for number in range(1, 10)}
)
"""A step with one that is not exact may hold or fail as a proof needs."""
QUANTIFIERS = frozenset({None, "ALL", "NONE"})

TAG_KINDS = frozenset(
    TagKind[name]
    for name in _names(
        "LITERAL ANY CASELESS REGEX LINE_REGEX NUMERIC META SET VARSTRING VARIABLE CONTEXT"
    )
)
"""The last three, and patterns that `SetFormulas.is_textual` doubts, are left free."""

OPTIONS = _names(
    "no-inline-sets no-inline-templates strict-wordforms strict-baseforms strict-secondary "
    "strict-regex strict-icase self-no-barrier safe-setparent addcohort-attach ordered"
)

ENGINE_FLAGS = PRINTING_FLAGS | _names(
    "unsafe no_pass_origin ordered num_windows soft_limit hard_limit dep_allow_loops "
    "dep_no_crossing"
)
"""Proofs hold for windows of any length, and leave dependencies and other windows free."""

RELEASE_TRAITS = _names(
    "name version newer_syntax marks_imply_order unified_tags_imply_no_flags tests_each_reading "
    "aims_at_match target_knows_itself lists_by_every_tag takes_last_number keeps_extremes "
    "carries_removals marks_each_match rewrites_whole_lists fills_varstrings_once "
    "restores_unnoticed relations_search_on spares_attached merges_links resumes_at_change "
    "computes_variables hidden_keep_places keeps_blank_lines lenient_forms cases_by_form"
)
"""Most are within what a proof leaves free. `aims_at_match` and `carries_removals` are not."""

FIELDS: dict[type, frozenset[str]] = {
    Grammar: _names(
        "rules section_count templates static_sets anchors delimiters soft_delimiters "
        "text_delimiters parentheses mapping_prefix subreadings_left_to_right reopen_mappings "
        "options uses_dependencies uses_relations newer_tags release flags"
    ),
    Release: RELEASE_TRAITS,
    Rule: _names(
        "type phase section target tests wordform flags level tags other_tags argument_set "
        "far_tests parent far_argument_set"
    ),
    Test: _names(
        "position set template alternatives barrier careful_barrier inverted negated quantifier "
        "link"
    ),
    syntax.Position: _names("offset modifiers level relation"),
    syntax.TagList: _names("items vetoes has_void_items"),
    syntax.SetExpression: _names("operands operators"),
    syntax.UnifiedSet: _names("base by_operand number"),
    Tag: _names("spelling kind"),
}
FIELDS_WITHOUT_EFFECT: dict[type, frozenset[str]] = {
    Grammar: _names("file sources warnings outline newer_syntax"),
    Rule: _names("index name line span target_span line_drift"),
    Test: _names("span position_span set_span barrier_span careful_barrier_span"),
    Tag: _names("text ignore_case local keeps_escapes"),
}
"""They say where or how something is written, or follow from the other fields."""


@cache
def meaningful_fields(kind: Any) -> tuple[str, ...]:
    idle = FIELDS_WITHOUT_EFFECT.get(kind, frozenset())
    return tuple(field.name for field in fields(kind) if field.name not in idle)


def unmodelled(
    grammar: Grammar, options: RunOptions, rules: Iterable[tuple[Rule, list[Test]]]
) -> Iterator[str]:
    """What the lists do not name, of the grammar and of the rules that run, with their steps."""
    for kind, known in FIELDS.items():
        yield from (f"the field {name}" for name in meaningful_fields(kind) if name not in known)
    yield from (f"CMDARGS, where {fault}" for fault, _ in grammar.flags.unread)
    for field in fields(options):
        if field.name not in ENGINE_FLAGS and getattr(options, field.name) != field.default:
            name = "trace" if field.name == "stop_after" else field.name
            yield f"the flag --{name.replace('_', '-')}"
    yield from (f"the option {option}" for option in sorted(grammar.options - OPTIONS))
    tags = grammar.outline.tags_by_token.values()
    yield from (f"the tag {tag.spelling}" for tag in tags if tag.kind not in TAG_KINDS)
    for rule, steps in rules:
        odd = [*rule.flags - FLAGS, *[rule.type] * (rule.type not in RULE_TYPES)]
        for step in steps:
            odd += modifiers_of(step) - MODIFIERS
            odd += [] if step.quantifier in QUANTIFIERS else [str(step.quantifier)]
        yield from (f"{name} on line {rule.line}" for name in sorted(odd))
