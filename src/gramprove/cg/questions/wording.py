"""Each kind of answer as JSON keys and as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from textwrap import indent

from gramprove.cg.prove import SCOPE_WORDING, Comparison, Examples, Sentence, Verdict
from gramprove.cg.questions.orders import OrderReport
from gramprove.cg.questions.suggestions import Suggestion
from gramprove.cg.select import place_of_rule
from gramprove.cg.syntax.model import Grammar, Rule

Worded = tuple[dict[str, object], str]

_FLUSH = "<STREAMCMD:FLUSH>\n"


def examples(answer: Examples) -> Worded:
    streams = [sentence.stream() for sentence in answer.sentences]
    keys = {
        "result": answer.result,
        "witness": streams[0] if streams else None,
        "witnesses": streams,
        "scope": answer.scope,
        "reason": answer.reason,
        "note": answer.note,
    }
    return dict(keys), (_FLUSH.join(streams) or f"{answer.result}: {answer.reason}") + _note(answer)


def _note(answer: Examples | Comparison) -> str:
    return f"\nnote: {answer.note}" if answer.note else ""


def suite(grammar: Grammar, verdicts: Sequence[Verdict]) -> Worded:
    """Rules that share a sentence share a case."""
    cases: dict[str, list[Rule]] = {}
    for verdict in verdicts:
        if verdict.witness:
            cases.setdefault(verdict.witness.stream(), []).append(grammar.rules[verdict.rule])
    entries = [
        {"rules": list(map(place_of_rule, rules)), "witness": s} for s, rules in cases.items()
    ]
    text = "".join(f"# {' '.join(map(_mark, rules))}\n{s}{_FLUSH}" for s, rules in cases.items())
    return {"cases": entries}, text


def _mark(rule: Rule) -> str:
    """Not spelt like a mark of `--trace`, so that the two cannot be confused in its output."""
    return f"line={rule.line}" + (f"({rule.name})" if rule.name else "")


def comparison(answer: Comparison, names: tuple[str, str]) -> Worded:
    keys: dict[str, object] = {
        "result": answer.result,
        "witness": answer.witness and answer.witness.stream(),
        "outputs": answer.outputs,
        "scope": answer.scope,
        "reason": answer.reason,
        "note": answer.note,
    }
    if answer.witness is None or answer.outputs is None:
        why = SCOPE_WORDING[answer.scope] if answer.scope else answer.reason
        return keys, f"{answer.result}: {'proved ' * bool(answer.scope)}{why}{_note(answer)}"
    parts = [("different, on", answer.witness.stream())]
    parts += [(f"{name} gives", output) for name, output in zip(names, answer.outputs, strict=True)]
    return keys, "".join(
        f"{title}:\n{indent(text.rstrip().expandtabs(4), '    ')}\n" for title, text in parts
    ) + _note(answer)


def suggestions(found: Sequence[Suggestion]) -> Worded:
    entries, blocks = [], []
    for each in found:
        keys, text = comparison(each.effect, ("the grammar now", "with the change it"))
        entries.append(
            {
                "kind": each.kind,
                "message": each.message,
                "rules": list(map(place_of_rule, each.rules)),
                "diff": each.diff,
            }
            | keys
        )
        blocks.append(f"{each.kind}: {each.message}\n{each.diff}{text.rstrip()}\n\n")
    counts = Counter(each.effect.result for each in found)
    tally = (
        f"{len(found)} suggestion{'s' * (len(found) != 1)}: "
        f"{counts['equivalent']} proved equivalent, "
        f"{counts['different']} with a change of behaviour, {counts['unknown']} unknown"
    )
    return {"suggestions": entries}, "".join(blocks) + tally


def groups(grammar: Grammar, found: Sequence[Sequence[Rule]]) -> Worded:
    entries, blocks = [], []
    for rules in found:
        target = " ".join(grammar.text_of(rules[0].target_span or rules[0].span).split())
        entries.append({"target": target, "rules": list(map(place_of_rule, rules))})
        lines = (
            f"{rule.line:>7}  {' '.join(grammar.text_of(rule.span).split())}\n" for rule in rules
        )
        blocks.append(f"{target}\n{''.join(lines)}")
    return {"groups": entries}, "\n".join(blocks)


def orders(report: OrderReport, corpus: str | None) -> Worded:
    entries, lines = [], []
    for number, each in enumerate(report.classes, 1):
        listed = [
            {
                "order": list(map(place_of_rule, order)),
                "dead": list(map(place_of_rule, report.dead[order])),
            }
            for order in each.orders
        ]
        entries.append(
            {"orders": listed, "proved": each.proved, "readings_left": each.readings_left}
        )
        alike = "proved equivalent" if each.proved else "not told apart, nor proved equivalent"
        lines.append(
            f"{number}. leaves {each.readings_left} of {report.readings} readings"
            + f"; {alike}" * (len(each.orders) > 1)
        )
        for order in each.orders:
            dead = " ".join(str(rule.line) for rule in report.dead[order])
            lines.append(
                f"    {' '.join(str(rule.line) for rule in order)}"
                + f"    dead: {dead}" * bool(dead)
            )
    sample = (
        corpus
        or f"the {len(report.sentences)} sentences that fire the rules or tell the orders apart"
    )
    keys = {
        "classes": entries,
        "readings": report.readings,
        "sentences": list(map(Sentence.stream, report.sentences)),
    }
    return dict(keys), "\n".join([*lines, f"Readings are counted on {sample}."])
