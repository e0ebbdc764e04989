"""JSON. Keys may be added, but never renamed or removed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict

from gramprove.lfg.causes.cause import Cause
from gramprove.lfg.choices.choice import Alternative, Ambiguity, Choice, ambiguities
from gramprove.lfg.comparison import Comparison
from gramprove.lfg.induction import Induction
from gramprove.lfg.parser import Result
from gramprove.lfg.readings import Reading, Tree
from gramprove.lfg.suite import Item, failure

Record = dict[str, object]


def _document(**keys: object) -> str:
    return json.dumps({"version": 1, **keys}, ensure_ascii=False, indent=1)


def _result(result: Result) -> Record:
    return {
        "text": result.text,
        "status": result.status,
        "optimal": result.optimal,
        "suboptimal": result.suboptimal,
        "ungrammatical": result.ungrammatical,
        "losses": [{"rank": str(rank), "readings": n} for rank, n in result.losses.items()],
        "unknown_words": result.unknown_words,
        "reason": result.reason,
        "seconds": round(result.seconds, 6),
        "steps": result.steps,
    }


def _explained(result: Result) -> Record:
    return {
        **_result(result),
        "causes": list(map(_cause, result.causes)),
        "choices": list(map(_choice, result.choices)),
        "choices_complete": result.choices_complete,
    }


def _cause(cause: Cause) -> Record:
    return {
        "kind": cause.kind,
        "message": cause.message,
        "places": list(map(asdict, cause.places)),
        "words": cause.words,
        "analysis": cause.analysis,
        "fstructure": cause.fstructure,
        "attribute": cause.attribute,
    }


def _choice(choice: Choice) -> Record:
    return {
        "message": choice.message,
        "independent": choice.independent,
        "alternatives": list(map(_alternative, choice.alternatives)),
    }


def _alternative(alternative: Alternative) -> Record:
    return {
        "message": alternative.message,
        "places": list(map(asdict, alternative.places)),
        "marks": alternative.marks,
        "readings": alternative.readings,
        "optimal": alternative.loses_on is None,
        "loses_on": alternative.loses_on and str(alternative.loses_on),
        "tableau": {str(rank): marks for rank, marks in alternative.tableau.items()},
        "same_as": alternative.same_as,
        "same_tree": alternative.same_tree,
    }


def _ambiguity(ambiguity: Ambiguity) -> Record:
    return {
        **asdict(ambiguity.source),
        "share": round(ambiguity.share, 4),
        "sentences": ambiguity.sentences,
        "undecided": ambiguity.undecided,
        "doubled": ambiguity.doubled,
    }


def _place(item: Item) -> Record:
    return {"text": item.text, "file": item.file, "line": item.line}


def _tree(tree: Tree) -> Record:
    below = {"word": tree.word} if tree.word else {"children": list(map(_tree, tree.children))}
    return {"category": tree.category, "fstructure": tree.fstructure, **below}


def _reading(reading: Reading) -> Record:
    loss = reading.loss
    return {
        "optimal": loss is None,
        "marks": reading.marks,
        "loss": loss
        and {"rank": str(loss.rank), "marks": loss.marks, "optimal_marks": loss.optimal_marks},
        **_structures(reading),
    }


def _structures(reading: Reading) -> Record:
    return {
        "cstructure": _tree(reading.tree),
        "fstructures": [
            {"id": number, "attributes": structure.attributes, "members": structure.members}
            for number, structure in reading.fstructures.items()
        ],
    }


def parse_json(results: Sequence[Result]) -> str:
    items = [
        {
            **_explained(r),
            "readings": list(map(_reading, r.readings)),
            "nearest": list(map(_structures, r.nearest)),
        }
        for r in results
    ]
    return _document(items=items)


def suite_json(items: Sequence[Item], results: Sequence[Result]) -> str:
    records = [
        {**_place(item), **_explained(r), "expected": item.expected, "failure": failure(item, r)}
        for item, r in zip(items, results, strict=True)
    ]
    sources = ambiguities(result.choices for result in results)
    return _document(items=records, ambiguity=list(map(_ambiguity, sources)))


def comparison_json(comparison: Comparison) -> str:
    variants = [
        {"name": name, "ranking": str(comparison.rankings[name]), "items": list(map(_result, rs))}
        for name, rs in comparison.results.items()
    ]
    changes = [
        {"variant": variant, "item": index + 1, "change": change, **_place(comparison.items[index])}
        for variant, index, change in comparison.coverage_changes()
    ]
    return _document(variants=variants, coverage_changes=changes)


def induction_json(induction: Induction) -> str:
    ranking = induction.ranking
    return _document(
        ranking=ranking and str(ranking),
        ranking_1997=ranking and ranking.in_1997_notation(),
        examples=induction.examples,
        conflicts=[
            [{**_place(e.item), "preferred": e.preferred, "rivals": e.rivals} for e in conflict]
            for conflict in induction.conflicts
        ],
    )
