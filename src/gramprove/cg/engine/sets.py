"""Whether a reading matches a set, with what that binds and captures."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from gramprove.cg.engine.scope import Binding, Bindings, Scope
from gramprove.cg.engine.tag_search import TagSearch
from gramprove.cg.engine.traits import TraitTable, alternatives_of, tags_of
from gramprove.cg.semantics.matching import fold_case
from gramprove.cg.stream.model import Reading
from gramprove.cg.stream.windows import Cohort
from gramprove.cg.syntax.model import Grammar, SetExpression, TagList, TagSet, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind

_KEPT_VERDICTS = 2**17


@dataclass(slots=True)
class _Branch:
    """Items with the same first tags share a branch, so that each regex captures once."""

    tag: Tag
    binding: Binding | None = None
    """Set where an item ends."""
    branches: list[_Branch] = field(default_factory=list)


def _grow_tree(tag_list: TagList, items: Iterable[tuple[Tag, ...]]) -> list[_Branch]:
    roots: list[_Branch] = []
    known: dict[tuple[Tag, ...], _Branch] = {}
    for item in items:
        branches = roots
        for length, tag in enumerate(item, 1):
            branch = known.get(item[:length])
            if branch is None:
                branch = known[item[:length]] = _Branch(tag)
                branches.append(branch)
            branches = branch.branches
        known[item].binding = Binding(tag_list, item)
    return roots


class _ListIndex:
    """A list, arranged so that long ones take no longer than short ones."""

    def __init__(self, tag_list: TagList, *, ordered: bool) -> None:
        self.universal = False
        self.literals: dict[str, list[frozenset[str]]] = {}
        self.folded: set[str] = set()
        self.plain_items = []
        self.special_items = []
        unindexed = []
        for item in tag_list.items:
            if all(tag.kind is TagKind.LITERAL for tag in item):
                self.plain_items.append(item)
                texts = frozenset(tag.text for tag in item)
                self.literals.setdefault(max(texts, key=len), []).append(texts)
                continue
            self.special_items.append(item)
            if len(item) == 1 and item[0].kind is TagKind.ANY:
                self.universal = True
            elif len(item) == 1 and item[0].kind is TagKind.CASELESS and not ordered:
                self.folded.add(fold_case(item[0].text))
            else:
                unindexed.append(item)
        self.rest = _grow_tree(tag_list, unindexed)
        self.whole: list[_Branch] | None = None


class Sets:
    def __init__(self, grammar: Grammar) -> None:
        self.release = grammar.release
        self.traits = TraitTable()
        self.tags = TagSearch(grammar)
        self._named_sets = grammar.static_sets
        self._indexes: dict[TagList, _ListIndex] = {}
        self._alternatives: dict[SetExpression, list[list[tuple[str, TagSet]]]] = {}
        self._verdicts: dict[tuple[TagSet, tuple[str, ...]], bool] = {}
        self._unifications: dict[object, tuple[bool, Bindings, Bindings]] = {}
        self._names: dict[TagSet, frozenset[str]] = {}

    def names(self, tag_set: TagSet) -> frozenset[str]:
        """The tags that a plain set mentions."""
        if tag_set not in self._names:
            self._names[tag_set] = frozenset(tag.text for tag in tags_of(tag_set))
        return self._names[tag_set]

    def matches(
        self, tag_set: TagSet, reading: Reading, cohort: Cohort, scope: Scope, unify: bool = False
    ) -> bool:
        traits = self.traits[tag_set]
        if unify or not (traits.pure or traits.closed) or (traits.captures and scope.capturing):
            return self._evaluate(tag_set, reading, cohort, scope, unify)
        if not traits.pure:
            before = scope.bindings
            known = self._unifications.get((tag_set, reading.line, id(before)))
            if known is None:
                if len(self._unifications) > _KEPT_VERDICTS:
                    self._unifications.clear()
                # Holding on to `before` keeps its id from being used again.
                known = (
                    self._evaluate(tag_set, reading, cohort, scope, False),
                    scope.bindings,
                    before,
                )
                self._unifications[tag_set, reading.line, id(before)] = known
            scope.bindings = known[1]
            return known[0]
        key = tag_set, reading.line
        verdict = self._verdicts.get(key)
        if verdict is None:
            if len(self._verdicts) > _KEPT_VERDICTS:
                self._verdicts.clear()
            verdict = self._verdicts[key] = self._evaluate(tag_set, reading, cohort, scope, False)
        return verdict

    def _evaluate(
        self, tag_set: TagSet, reading: Reading, cohort: Cohort, scope: Scope, unify: bool
    ) -> bool:
        if isinstance(tag_set, TagList):
            return self._matches_list(tag_set, reading, cohort, scope, unify)
        if isinstance(tag_set, SetExpression):
            verdict = self._matches_expression(tag_set, reading, cohort, scope, unify)
            if unify:
                _share_binding(tag_set.operands, scope)
            return verdict
        if tag_set.by_operand:
            return self._matches_operands(tag_set, reading, cohort, scope, unify)
        return self._evaluate(tag_set.base, reading, cohort, scope, True)

    def _matches_expression(
        self, expression: SetExpression, reading: Reading, cohort: Cohort, scope: Scope, unify: bool
    ) -> bool:
        alternatives = self._alternatives.get(expression)
        if alternatives is None:
            alternatives = self._alternatives[expression] = alternatives_of(expression)
        for alternative in alternatives:
            holds, vetoed = True, False
            for operator, operand in alternative:
                if operator == "^":
                    if self.matches(operand, reading, cohort, scope, unify):
                        holds, vetoed = False, True
                elif holds:
                    holds = self.matches(operand, reading, cohort, scope, unify) == (
                        operator == "+"
                    )
            if holds or vetoed:
                return holds
        return False

    def _matches_operands(
        self, unified: UnifiedSet, reading: Reading, cohort: Cohort, scope: Scope, unify: bool
    ) -> bool:
        binding = scope.bindings.get(unified)
        operands = unified.base.operands if isinstance(unified.base, SetExpression) else ()
        fitting = tuple(
            operand
            for operand in (binding.operands if binding else operands)
            if self.matches(operand, reading, cohort, scope, unify)
        )
        if fitting and not binding:
            scope.bindings = {**scope.bindings, unified: Binding(unified, operands=fitting)}
        return bool(fitting)

    def _matches_list(
        self, tag_list: TagList, reading: Reading, cohort: Cohort, scope: Scope, unify: bool
    ) -> bool:
        index = self._indexes.get(tag_list)
        if index is None:
            index = _ListIndex(tag_list, ordered=self.traits[tag_list].captures)
            self._indexes[tag_list] = index
        if index.universal:
            return True
        for veto in tag_list.vetoes:
            if self._has(veto, reading, cohort, scope, unify):
                return False
        if unify:
            if index.whole is None:
                index.whole = _grow_tree(tag_list, index.plain_items)
                index.whole += _grow_tree(tag_list, index.special_items)
            return self._walk(index.whole, reading, cohort, scope, True)
        line = reading.line
        for text in line:
            if text in index.literals and any(item.issubset(line) for item in index.literals[text]):
                return True
        if index.folded and not index.folded.isdisjoint(map(fold_case, line)):
            return True
        return self._walk(index.rest, reading, cohort, scope, False)

    def _walk(
        self, branches: list[_Branch], reading: Reading, cohort: Cohort, scope: Scope, unify: bool
    ) -> bool:
        for branch in branches:
            tag = branch.tag
            if tag.kind is TagKind.LITERAL:
                if tag.text not in reading.line:
                    continue
            elif not self._has(tag, reading, cohort, scope, unify):
                continue
            binding = branch.binding
            if binding is None:
                if self._walk(branch.branches, reading, cohort, scope, unify):
                    return True
            elif not unify or scope.bindings.get(binding.source) is binding:
                return True
            elif binding.source not in scope.bindings:
                scope.bindings = {**scope.bindings, binding.source: binding}
                return True
        return False

    def _has(self, tag: Tag, reading: Reading, cohort: Cohort, scope: Scope, unify: bool) -> bool:
        if tag.kind is TagKind.VARSTRING:
            tag = self.tags.expand(tag, scope)
        if tag.kind is TagKind.SET:
            named = self._named_sets.get(tag.text)
            return named is not None and self.matches(named, reading, cohort, scope, unify)
        return self.tags.find(tag, reading, cohort, scope, unify=unify) is not None


def _share_binding(operands: tuple[TagSet, ...], scope: Scope) -> None:
    """Under `$$`, the item that one operand binds also stands for the others."""
    for operand in operands:
        if binding := scope.bindings.get(operand):
            scope.bindings = {**scope.bindings, **dict.fromkeys(operands, binding)}
            return
