"""Sets from their records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from gramprove.cg.compiled._bytes import Allowance, Damage, Excess, look_up
from gramprove.cg.compiled._records import Branch, SetRecord
from gramprove.cg.compiled._tags import Tags
from gramprove.cg.syntax._set_table import MAX_SET_DEPTH, MAX_SET_PARTS
from gramprove.cg.syntax.model import SetExpression, TagList, TagSet, UnifiedSet
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag

_ALWAYS, _UNIFIES_TAGS, _UNIFIES_OPERANDS = 1 << 0, 1 << 2, 1 << 3
_OPERATORS = {3: "|", 4: "+", 5: "-", 8: "^"}
_ANY = parse_tag("*")

_Item = tuple[Tag, ...]


class Sets:
    def __init__(self, records: Sequence[SetRecord], tags: Tags, allowance: Allowance) -> None:
        self._records = {record.number: record for record in records}
        self._tags = tags
        self._allowance = allowance
        self._built: dict[int, TagSet] = {}
        self._depths: dict[int, int] = {}
        self._parts: dict[int, int] = {}
        self._tag_unifiers: dict[TagSet, UnifiedSet] = {}
        self._written: dict[int, tuple[Tag | UnifiedSet, ...]] = {}

    def numbered(self, number: int, depth: int = 0) -> TagSet:
        tag_set = self._built.get(number)
        if tag_set is None:
            record = look_up(self._records, number, "set number")
            tag_set = self._combined(record, depth) if record.operands else self._list(record)
            self._built[number] = tag_set
        return tag_set

    def optional(self, number: int) -> TagSet | None:
        """Set 0 is a placeholder."""
        return self.numbered(number) if number else None

    def written_tags(self, number: int) -> tuple[Tag | UnifiedSet, ...]:
        """The sequence that a rule writes when given this set."""
        if number not in self._written:
            tag_set, record = self.numbered(number), self._records[number]
            parts: list[Sequence[Tag | UnifiedSet]] = [[*self._tags_in(*record.trees)]]
            if isinstance(tag_set, UnifiedSet):
                parts.append([tag_set])
            else:
                parts += map(self.written_tags, record.operands)
            self._allowance.spend(sum(map(len, parts)))
            runs = groupby(tag for part in parts for tag in part)
            self._written[number] = tuple(tag for tag, _ in runs)
        return self._written[number]

    def _tags_in(self, *trees: Sequence[Branch]) -> Iterator[Tag]:
        for tree in trees:
            for number, _, following in tree:
                yield self._tags.numbered(number)
                yield from self._tags_in(following)

    def _combined(self, record: SetRecord, depth: int) -> TagSet:
        # A set that is part of itself ends here too.
        _check_depth(depth)
        operands = tuple([self.numbered(number, depth + 1) for number in record.operands])
        self._depths[record.number] = 1 + max(self._depths.get(n, 0) for n in record.operands)
        self._parts[record.number] = sum(self._parts.get(n, 0) + 1 for n in record.operands)
        _check_depth(self._depths[record.number])
        if self._parts[record.number] > MAX_SET_PARTS:
            raise Excess(f"written out, a set has over {MAX_SET_PARTS:,} parts")
        if record.type & _ALWAYS:
            return TagList(((_ANY,),))
        if record.type & _UNIFIES_TAGS:
            return self._tag_unifiers.setdefault(operands[0], UnifiedSet(operands[0], False))
        if record.type & _UNIFIES_OPERANDS:
            # The N of `&&N:` is lost, but each N has made a record of its own.
            return UnifiedSet(operands[0], True, record.number)
        codes = record.operators[: len(operands) - 1]
        if len(codes) < len(operands) - 1:
            raise Damage(f"set number {record.number} lacks an operator")
        return SetExpression(operands, tuple([look_up(_OPERATORS, c, "operator") for c in codes]))

    def _list(self, record: SetRecord) -> TagList:
        """The file has no vetoes: they are a set of their own, or all there is to the list."""
        plain, special = record.trees
        items = self._items(plain)
        items += [
            item
            for item in self._items(special)
            if _ANY not in item or (len(item) == 1 and record.type & _ALWAYS)
        ]
        is_void = bool(special) and all(t.kind is TagKind.LITERAL for item in items for t in item)
        return TagList(tuple(items), (), is_void)

    def _items(self, tree: Sequence[Branch], lead: _Item = ()) -> list[_Item]:
        """Those that matching tries, in that order."""
        self._allowance.spend(len(tree) * len(lead))
        items = []
        for number, ends, following in tree:
            if number not in self._tags.fail_fast:
                item = (*lead, self._tags.matched(number))
                items += [item] if ends else self._items(following, item)
        return items


def _check_depth(depth: int) -> None:
    if depth > MAX_SET_DEPTH:
        raise Excess(f"sets are nested more than {MAX_SET_DEPTH} deep")
