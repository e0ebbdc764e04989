"""Lexical rules: `d1 --> d2` rewrites the schemata conjoined with it."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from gramprove.lfg.notation.allowance import Allowance
from gramprove.lfg.notation.schemata import (
    TRUE,
    And,
    Labels,
    Or,
    Path,
    Relation,
    Schema,
    conjoin,
    disjoin,
    leaves,
    map_paths,
)
from gramprove.lfg.notation.tokens import Token

MAX_ALTERNATIVES = 4096
_PARTS_OF_A_SCHEMA = 4


class _Alternative(NamedTuple):
    rewrites: tuple[Relation, ...]
    rest: Schema
    labels: Labels = ()


def only_rewrites(schema: Schema) -> bool:
    return all(map(_is_rewrite, leaves(schema)))


def apply_rewrites(schema: Schema, place: Token, allowance: Allowance) -> Schema:
    """One disjunct for each choice of rewrites, all of which apply at once."""
    disjuncts = []
    alternatives = _alternatives(schema, place, allowance)
    for rewrites, rest, _ in alternatives:
        allowance.build(_PARTS_OF_A_SCHEMA * sum(1 for _ in leaves(rest)), place)
        disjuncts.append(map_paths(rest, partial(_rewrite, rewrites)) if rewrites else rest)
    return disjoin(disjuncts, [alternative.labels for alternative in alternatives])


def _is_rewrite(schema: Schema) -> bool:
    return isinstance(schema, Relation) and schema.operator == "-->"


def _alternatives(schema: Schema, place: Token, allowance: Allowance) -> list[_Alternative]:
    if not any(map(_is_rewrite, leaves(schema))):
        return [_Alternative((), schema)]
    if isinstance(schema, Relation):
        return [_Alternative((schema,), TRUE)]
    if isinstance(schema, Or):
        return [
            choice._replace(labels=labels + choice.labels)
            for part, labels in zip(schema.parts, schema.labels, strict=True)
            for choice in _alternatives(part, place, allowance)
        ]
    if not isinstance(schema, And):
        raise place.error("a rewrite cannot be negated")
    choices = [_Alternative((), TRUE)]
    for part in schema.parts:
        more = _alternatives(part, place, allowance)
        if len(choices) * len(more) > MAX_ALTERNATIVES:
            raise place.error(f"more than {MAX_ALTERNATIVES} combinations of rewrites, the limit")
        allowance.build(len(choices) * len(more), place)
        choices = [
            _Alternative(a.rewrites + b.rewrites, conjoin((a.rest, b.rest)), a.labels + b.labels)
            for a in choices
            for b in more
        ]
    return choices


def _rewrite(rewrites: tuple[Relation, ...], path: Path) -> Path | None:
    for rewrite in rewrites:
        old, new = rewrite.terms
        assert isinstance(old, Path)
        if path.start == old.start and path.steps[: len(old.steps)] == old.steps:
            return new.then(*path.steps[len(old.steps) :]) if isinstance(new, Path) else None
    return path
