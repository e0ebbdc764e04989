"""Where the next grammar reads something else than an earlier one wrote.

Neither vislcg3 nor cg-proc escapes the tags that it prints.
"""

from __future__ import annotations

import re
from functools import cache

from gramprove.cg.prove.model.grammar_facts import GrammarFacts
from gramprove.cg.semantics.atoms import Place, place_of_text
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.syntax.model import Rule
from gramprove.cg.syntax.tags import Tag, TagKind

_ONE_TAG = re.compile(r'"[^"]*"\S*|[^\s"\\][^\s\\]*')
_APERTIUM_TAG = re.compile(r"<([^>]*)>")
_APERTIUM_SYNTAX = re.compile(r"^\+|[<>/$]")
_PATTERNS = (TagKind.REGEX, TagKind.LINE_REGEX, TagKind.META, TagKind.VARSTRING)


def may_fall_apart(facts: GrammarFacts, rule: Rule) -> bool:
    """Whether it may write a tag with a space, a stray quote or an escape: anything may result."""
    if not all(map(_ONE_TAG.fullmatch, facts.effect(rule).added)):
        return True
    built = [tag for tag in rule.tags if isinstance(tag, Tag) and tag.kind is TagKind.VARSTRING]
    if not built:
        return False
    if not all(_ONE_TAG.fullmatch(tag.text) for tag in built):
        return True
    capturing = _capturing(facts, rule)
    if any(map(may_match_whole_lemma, capturing)):
        return True
    # A lemma or a word form may have spaces, which only quotes keep together.
    sees_words = any(tag.text.startswith('"') for tag in capturing)
    return any(tag.text[0] != '"' and (sees_words or "{" in tag.text) for tag in built)


def _capturing(facts: GrammarFacts, rule: Rule) -> list[Tag]:
    """The patterns with a group, in the rule and in each WITH around it."""
    used = [tag for each in facts.sets_used(rule) for tag in tags_in(each)]
    own = [t for t in (*used, rule.wordform) if t and t.kind in _PATTERNS and "(" in t.text]
    return own if rule.parent is None else own + _capturing(facts, facts.grammar.rules[rule.parent])


def may_match_whole_lemma(tag: Tag) -> bool:
    """Whether a pattern that is not written like a lemma may match one, with its quotes."""
    return tag.kind in _PATTERNS and (tag.spelling[0] == "/" or tag.text[:1] not in ('"', "<"))


def upsets_cg_proc(text: str) -> bool:
    """Whether the Apertium format makes other lemmas, readings or subreadings of it."""
    if place_of_text(text) is Place.TAG:
        return bool(_APERTIUM_SYNTAX.search(text))
    return "+" in text


def tags_through_cg_proc(text: str) -> list[str]:
    """`<a>` is printed as `<<a>>`, and comes back as `<a`."""
    if place_of_text(text) is not Place.TAG:
        return []
    printed = text if text.startswith("+") else f"<{text}>"
    return [tag for reading in printed.split("/") for tag in _APERTIUM_TAG.findall(reading)]


def may_be_raised_oddly(lemma: str) -> bool:
    """`cg-proc -w` makes `SS` of `ß`, whereas an analyser raises letter by letter."""
    return len(lemma.upper()) != len(lemma) or any(each in lemma for each in _long_capitals())


@cache
def _long_capitals() -> frozenset[str]:
    return frozenset(each for each in map(str.upper, map(chr, range(2**16))) if len(each) > 1)
