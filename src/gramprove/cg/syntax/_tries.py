"""The items of a list as vislcg3 stores them: a tree of tag numbers, with its quirks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from gramprove.cg.syntax._hashes import mix

Item: TypeAlias = tuple[int, ...]
Trie: TypeAlias = "dict[int, Trie | None]"
"""A tag maps to None where an item ends, else to the tags that may follow it."""

ALSO_ENDS = -1
"""A key among the following tags, when an item ends before them too. The hash does not see it."""


def add_single(trie: Trie, tag: int) -> None:
    following = trie.setdefault(tag, None)
    if following is not None:
        following[ALSO_ENDS] = None


def add_item(trie: Trie, item: Sequence[int]) -> None:
    """Add an item, unless a leading part of it is one. Longer items that it leads are dropped."""
    for tag in item[:-1]:
        following = trie.setdefault(tag, {})
        if following is None or ALSO_ENDS in following:
            return
        trie = following
    following = trie.get(item[-1])
    if following is None or ALSO_ENDS not in following:
        trie[item[-1]] = None


def hash_of(trie: Trie) -> int:
    state = 0
    for tag in sorted(trie):
        if tag != ALSO_ENDS:
            state = mix(tag, state)
            following = trie[tag]
            if following is not None:
                state = mix(hash_of(following), state)
    return state


def items_of(trie: Trie, lead: Item = ()) -> list[Item]:
    """The items that matching tries, in that order."""
    items = []
    for tag in sorted(trie):
        following = trie[tag]
        if following is None or ALSO_ENDS in following:
            items.append((*lead, tag))
        else:
            items += items_of(following, (*lead, tag))
    return items


def tags_of(trie: Trie) -> Iterator[int]:
    """Every tag of the tree, depth first; a shared lead comes once."""
    for tag in sorted(trie):
        if tag != ALSO_ENDS:
            yield tag
            yield from tags_of(trie[tag] or {})


def has_one_item(trie: Trie) -> bool:
    if len(trie) != 1:
        return False
    (following,) = trie.values()
    return following is None or ALSO_ENDS in following or has_one_item(following)


def copied_items(trie: Trie, *, afresh: bool) -> set[Item]:
    """The items as vislcg3 reads them back, each sorted.

    It keeps the path in one buffer, which it sorts at each item's end and does not restore on the
    way up, so tags leak from one item into later ones. `afresh` clears it for each first tag.
    """
    found: set[Item] = set()
    path: list[int] = []

    def walk(node: Trie) -> None:
        for tag in sorted(node):
            if afresh and node is trie:
                path.clear()
            path.append(tag)
            following = node[tag]
            if following is None or ALSO_ENDS in following:
                path.sort()
                found.add(tuple(path))
                path.pop()
            else:
                walk(following)

    walk(trie)
    return found
