"""Whatever the syntax has is classified, and what is not classified stops every proof."""

import itertools
from dataclasses import fields, replace

import pytest

from gramprove.cg import check_grammar, compare_grammars, parse_grammar
from gramprove.cg.engine.options import RunOptions
from gramprove.cg.prove.model import modelled
from gramprove.cg.prove.model.digests import Digests
from gramprove.cg.syntax import _flags, _positions, _statement_reader
from gramprove.cg.syntax.model import RuleType
from gramprove.cg.syntax.releases import CG3_16
from gramprove.cg.syntax.tags import TagKind

BLOCKED = "SECTION\nREMOVE (a) (1C (n)) (NOT 1 (n)) ;\nSELECT (b) (-1* (c)) ;\n"
STOPS_PROOFS = {
    *(
        "nrules",
        "nrules_v",
        "stop_after",
        "sections",
        "rules",
        "rule",
        "no_mappings",
        "no_corrections",
        "deleted",
    ),
    *("no_before_sections", "no_sections", "no_after_sections", "dry_run", "max_runs"),
    *("always_span", "text_delimit", "dep_delimit", "no_magic_readings"),
}
FIELD_OF_DIRECTIVE = {
    "MAPPING-PREFIX": "mapping_prefix",
    "SUBREADINGS": "subreadings_left_to_right",
    "PARENTHESES": "parentheses",
    "OPTIONS": "options",
    "CMDARGS": "flags",
    "CMDARGS-OVERRIDE": "flags",
    "STATIC-SETS": "static_sets",
    "REOPEN-MAPPINGS": "reopen_mappings",
}
ONLY_FOR_READING = {"UNDEF-SETS", "STRICT-TAGS", "LIST-TAGS", "PREFERRED-TARGETS"}


def modifiers_of_the_syntax():
    letters = [chr(code) for code in range(33, 127) if not chr(code).isdigit()]
    words = [*letters, *map("".join, itertools.product(letters, repeat=2))]
    words += [f"jC{number}" for number in range(10)]
    positions = filter(None, map(_positions.parse_position, words))
    return set().union(*(position.modifiers for position in positions))


def test_everything_in_the_syntax_is_classified():
    assert set(RuleType) == set(modelled.RULE_TYPES)
    assert _flags.FLAGS | {"ONCE", "ALWAYS"} == modelled.FLAGS
    assert modifiers_of_the_syntax() == modelled.MODIFIERS
    assert set(TagKind) == modelled.TAG_KINDS
    assert set(_statement_reader._OPTIONS) == modelled.OPTIONS
    assert set(_statement_reader._DIRECTIVES) == {*FIELD_OF_DIRECTIVE, *ONLY_FOR_READING}
    assert set(FIELD_OF_DIRECTIVE.values()) <= set().union(*modelled.FIELDS.values())
    assert {field.name for field in fields(RunOptions)} == modelled.ENGINE_FLAGS | STOPS_PROOFS
    for kind, known in modelled.FIELDS.items():
        assert set(modelled.meaningful_fields(kind)) == known


@pytest.mark.parametrize(
    ("listing", "item", "named"),
    [
        ("RULE_TYPES", RuleType.SELECT, "SELECT on line 3"),
        ("FLAGS", "ITERATE", "ITERATE on line 2"),
        ("MODIFIERS", "*", "* on line 3"),
        ("TAG_KINDS", TagKind.LITERAL, "the tag "),
    ],
)
def test_what_a_list_lacks_stops_every_proof(listing, item, named, monkeypatch):
    grammar = parse_grammar(BLOCKED)
    assert check_grammar(grammar).verdicts[0].status == "dead"
    monkeypatch.setattr(modelled, listing, set(getattr(modelled, listing)) - {item})
    first, second = check_grammar(grammar).verdicts
    assert (first.status, second.status) == ("unknown", "live") and named in first.doubt
    assert compare_grammars(grammar, grammar).result == "unknown"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--always-span", "the flag --always-span"),
        ("--single-run", "the flag --max-runs"),
        ("--trace 7", "the flag --trace"),
        ("--print-the-moon", "the flag --print-the-moon is not known"),
        ("--rules x", "is not like 3"),
    ],
)
def test_an_engine_flag_that_is_not_modelled_leaves_rules_unknown(arguments, reason):
    verdict = check_grammar(parse_grammar(f"CMDARGS += {arguments} ;\n{BLOCKED}")).verdicts[0]
    assert verdict.status == "unknown" and reason in verdict.doubt


def test_a_flag_for_printing_changes_no_verdict():
    grammar = parse_grammar(f"CMDARGS += --trace -B --num-windows 5 ;\n{BLOCKED}")
    assert [each.status for each in check_grammar(grammar).verdicts] == ["dead", "live"]


def test_a_digest_has_every_field_that_has_an_effect():
    grammar = parse_grammar(BLOCKED)
    settings = Digests(grammar).of_settings()
    for name in modelled.FIELDS[type(grammar)] - {"rules", "templates", "anchors", "flags"}:
        other = CG3_16 if name == "release" else "other"
        assert Digests(replace(grammar, **{name: other})).of_settings() != settings, name
    assert Digests(grammar.with_flags({"unsafe": True})).of_settings() != settings
    rule, digests = grammar.rules[0], Digests(grammar)
    for name in modelled.FIELDS[type(rule)] - {"section", "parent"}:
        assert digests.of_rule(replace(rule, **{name: grammar.rules[1].tests})) != digests.of_rule(
            rule
        ), name
    assert digests.of_rule(replace(rule, line=9, name="n")) == digests.of_rule(rule)
