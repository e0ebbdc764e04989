"""Holding a grammar to the sentences that were approved."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gramprove import files
from gramprove.collector import without_collector
from gramprove.errors import InputError
from gramprove.gf.analysis.coverage import Coverage, measure_coverage
from gramprove.gf.budget import most_showing
from gramprove.gf.generate import Sentence, planner_for
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import Linearizer, checked_tree
from gramprove.gf.review.complaints import complaints_in
from gramprove.gf.snapshot_file import Entry, Record, Snapshot, as_typed, is_begun, read_snapshot
from gramprove.gf.suite.packing import leftover, pack
from gramprove.gf.suite.plainness import Taste
from gramprove.gf.trees import Tree, parse_tree
from gramprove.report.codes import gf as codes
from gramprove.report.findings import Finding, Location

_UPDATE = "if that is right, run `gramprove gf snapshot` with --update"


@dataclass(frozen=True)
class SnapshotUpdate:
    """Numbers of trees, from `update_snapshot`."""

    total: int
    added: int
    changed: int
    removed: int


@without_collector()
def check_snapshot(
    grammar: Grammar,
    path: files.StrPath,
    *,
    encoding: str | None = None,
    prefer: Sequence[str] = (),
    exclude: Sequence[str] = (),
) -> list[Finding]:
    """Where the loaded languages differ from the snapshot, and what became of its complaints.

    `prefer` and `exclude` are those that it was made with, and decide whether it is complete.
    """
    taste = Taste.named(grammar, prefer, exclude)
    snapshot = read_snapshot(path, encoding)
    for language in grammar.languages or [grammar.source.name]:
        if language not in snapshot.languages:
            raise InputError(f"the snapshot has no {language}", path, help="add it with --update")
    file = os.fspath(path)
    linearizers = [Linearizer(grammar.abstract, c) for c in grammar.concretes.values()]
    trees, stale = _trees(grammar, snapshot)
    findings = [
        Finding(
            codes.STALE_TREE,
            Location(file, snapshot.entries[tree].line),
            reason,
            help=_UPDATE,
            details={"tree": tree},
        )
        for tree, reason in stale.items()
        if not snapshot.entries[tree].is_retired
    ]
    for notation, entry in snapshot.entries.items():
        for linearizer in linearizers:
            language, now = linearizer.concrete.name, []
            if notation in trees:
                now = linearizer.variants(trees[notation])
                findings += _changes(entry, language, now, file)
            findings += complaints_in(entry, language, now, file)
    findings.sort(key=lambda finding: finding.location.line or 0)
    start = grammar.start_category(snapshot.settings["start"])
    if new := list(_new_trees(grammar, start, trees, taste, minimal=False)):
        findings.append(
            Finding(
                codes.INCOMPLETE_SNAPSHOT,
                Location(file, 1),
                "the grammar has parts that no tree in the snapshot shows",
                notes=tuple(f"for example: {tree}" for tree in new[:3]),
                help="add trees for them with --update",
                details={"trees": new},
            )
        )
    return findings


def _changes(entry: Entry, language: str, new: list[str], file: str) -> Iterator[Finding]:
    records = entry.current(language)
    old = sorted({record.sentence for record in records})
    if old != new:
        lost = [record for record in records if record.sentence not in new]
        notes = [f"was: {record.sentence}" for record in lost]
        notes += [f"now: {sentence}" for sentence in new if sentence not in old]
        if {*map(as_typed, old)} == {*map(as_typed, new)}:
            notes.append("they differ only in spaces, or in Unicode normalisation (NFC, NFD)")
        yield Finding(
            codes.CHANGED_SENTENCE,
            Location(file, lost[0].line if lost else entry.line),
            f"{language}: the sentence of `{entry.tree}` has changed",
            notes=tuple(notes if new else [*notes, "now there is no such form"]),
            help=_UPDATE,
            details={"language": language, "tree": entry.tree, "old": old, "new": new},
        )


def update_snapshot(
    grammar: Grammar,
    path: files.StrPath,
    *,
    start: str | None = None,
    minimal: bool = False,
    encoding: str | None = None,
    prefer: Sequence[str] = (),
    exclude: Sequence[str] = (),
    limit: int | None = None,
) -> SnapshotUpdate:
    """Approve today's sentences in the loaded languages, creating the file if need be.

    Trees that are there stay, so that the diff is small. Others are added only for what those do
    not show; `minimal` packs them into fewer, longer sentences. The snapshot keeps exactly the
    loaded languages. With `limit`, it grows to that many trees at most, by those that show most.
    For `prefer` and `exclude`, see `generate_tests`.
    """
    taste = Taste.named(grammar, prefer, exclude)
    snapshot = read_snapshot(path, encoding) if is_begun(path) else Snapshot()
    done = refresh(grammar, snapshot, taste, start=start, minimal=minimal, limit=limit)
    files.write_atomically(path, str(snapshot))
    return done


@without_collector()
def refresh(
    grammar: Grammar,
    snapshot: Snapshot,
    taste: Taste,
    *,
    start: str | None = None,
    minimal: bool = False,
    limit: int | None = None,
) -> SnapshotUpdate:
    """`update_snapshot` without a file."""
    start = grammar.start_category(start or snapshot.settings.get("start"))
    languages = sorted(grammar.languages or [grammar.source.name])
    snapshot.settings |= {"start": start, "languages": " ".join(languages)}
    trees, stale = _trees(grammar, snapshot)
    wanted = _new_trees(grammar, start, trees, taste, minimal)
    new = list(wanted)
    if limit is not None and len(trees) + len(new) > limit:
        telling = [notation for notation in new if wanted[notation]]
        new = most_showing(grammar, new, limit - len(trees), known=trees, telling=telling)
    trees |= {notation: checked_tree(grammar, notation) for notation in new}
    snapshot.entries |= {notation: Entry(notation) for notation in new}
    linearizers = [Linearizer(grammar.abstract, grammar.concretes[name]) for name in languages]
    changed = removed = 0
    for notation, entry in list(snapshot.entries.items()):
        before = {(r.language, r.sentence) for r in entry.records if not r.former}
        after = [
            (linearizer.concrete.name, sentence)
            for linearizer in (linearizers if notation in trees else ())
            for sentence in linearizer.variants(trees[notation])
        ]
        entry.records = _renewed(entry.records, after)
        if notation in stale:
            removed += bool(before)
            if not entry.records:
                snapshot.comments += entry.comments
                del snapshot.entries[notation]
        elif entry.line:
            changed += before != set(after)
    return SnapshotUpdate(len(trees), len(new), changed, removed)


def snapshot_coverage(grammar: Grammar, snapshot: Snapshot) -> dict[str, Coverage]:
    """For each loaded language, of a snapshot that is up to date."""
    return {
        name: measure_coverage(
            grammar.only(name),
            (
                Sentence("", entry.tree, {name: record.sentence})
                for entry in snapshot.entries.values()
                for record in entry.current(name)
            ),
            start=snapshot.settings["start"],
        )
        for name in grammar.languages
    }


def _renewed(records: list[Record], sentences: list[tuple[str, str]]) -> list[Record]:
    """Notes stay with their sentence, whether or not the grammar still gives it."""
    renewed = {key: Record(*key) for key in sentences}
    for record in records:
        if record.notes:
            key = (record.language, record.sentence)
            kept = renewed.setdefault(key, replace(record, former=True, notes=[]))
            kept.notes += [note for note in record.notes if note not in kept.notes]
    return sorted(renewed.values(), key=lambda record: (record.language, record.former))


def _trees(grammar: Grammar, snapshot: Snapshot) -> tuple[dict[str, Tree], dict[str, str]]:
    """The snapshot's trees that the grammar has, and the others with what is wrong with them."""
    trees, stale = {}, {}
    for notation in snapshot.entries:
        tree = parse_tree(notation)
        if fault := grammar.abstract.fault_in(tree):
            stale[notation] = fault
        else:
            trees[notation] = tree
    return trees, stale


def _new_trees(
    grammar: Grammar, start: str, old: dict[str, Tree], taste: Taste, minimal: bool
) -> dict[str, bool]:
    """Trees for what the old ones do not show, and whether each is there to reveal parameters.

    Those for one language also serve the next.
    """
    trees = {n: tree for n, tree in old.items() if grammar.abstract.category_of(tree) == start}
    new = {}
    for _, concrete in sorted(grammar.concretes.items()):
        planner = planner_for(grammar, concrete, start, taste._replace(is_packed=minimal))
        linearizer = Linearizer(grammar.abstract, concrete)
        given = (node for tree in list(trees.values()) for node in linearizer.spoken(tree))
        if minimal:
            found = [(node, 0) for _, node in pack(planner, planner.all_cases(), given=given)]
        else:
            found = [(node, c.told) for c, node in leftover(planner, planner.all_cases(), given)]
        for node, told in found:
            if str(node) not in trees:
                trees[str(node)] = node.tree()
                new[str(node)] = bool(told)
    return new
