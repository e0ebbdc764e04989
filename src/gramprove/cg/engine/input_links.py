"""Dependencies and relations that the input brings as tags."""

from __future__ import annotations

from collections.abc import Iterator

from gramprove.cg.engine import relatives
from gramprove.cg.engine.state import StreamState
from gramprove.cg.stream.cg_writer import DEPENDENCY_TAG, RELATION_TAG
from gramprove.cg.stream.model import Word
from gramprove.cg.stream.windows import Cohort


def _tags(word: Word) -> Iterator[str]:
    for whole in (word.static, *word.readings) if word.static else word.readings:
        for level in whole.levels():
            yield from level.line


def dependency_of(word: Word) -> tuple[int, int] | None:
    """The numbers of its last `#self->parent` tag."""
    found = [match for tag in _tags(word) if tag[0] == "#" and (match := DEPENDENCY_TAG.match(tag))]
    return (int(found[-1][1]), int(found[-1][2])) if found else None


class InputLinks:
    def __init__(self, state: StreamState, *, dependencies: bool, relations: bool) -> None:
        self._state = state
        self._reads_dependencies = dependencies
        self._reads_relations = relations
        self._tree: dict[int, tuple[Cohort, int]] = {}
        """The cohorts of the tree being read and their parents, by the input's numbers."""
        self._by_id: dict[int, Cohort] = {}
        self._open_relations: list[tuple[Cohort, str, int]] = []

    def read(self, cohort: Cohort) -> None:
        links = self._state.links
        if self._reads_dependencies and (numbers := dependency_of(cohort.word)):
            if numbers[0] in self._tree:
                self.close_tree()
            self._tree[numbers[0]] = cohort, numbers[1]
            links.dependencies = True
        for tag in _tags(cohort.word) if self._reads_relations else ():
            if match := RELATION_TAG.match(tag):
                cohort.related = links.relations = True
                cohort.word = cohort.word.revealed()
                if match[1]:
                    self._by_id[int(match[1])] = cohort
                else:
                    self._open_relations.append((cohort, match[2], int(match[3])))

    def close_tree(self) -> None:
        for own, (cohort, parent) in self._tree.items():
            if cohort.window.released:  # printed before its tree was whole
                continue
            if parent == 0:
                relatives.set_parent(cohort, cohort.window.cohorts[0])
                cohort.is_read_as_root = True
            elif parent != own and parent in self._tree:
                relatives.set_parent(cohort, self._tree[parent][0])
        self._tree = {}

    def resolve(self, *, is_tree_whole: bool) -> None:
        """Tie up what has been read so far. A relation may wait for its other end."""
        if is_tree_whole:
            self.close_tree()
        waiting = []
        for cohort, name, number in self._open_relations:
            if other := self._by_id.get(number):
                others = cohort.relations.get(name, frozenset()) | {other}
                cohort.relations = {**cohort.relations, name: others}
            elif not cohort.window.released:
                waiting.append((cohort, name, number))
        self._open_relations = waiting
        if len(self._by_id) > 2**14:
            self._by_id = dict(list(self._by_id.items())[-(2**13) :])
