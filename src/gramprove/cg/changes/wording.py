"""The report as blocks of lines, which each format then lays out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from gramprove.cg.changes.on_corpus import ChangedWord, CorpusEffect, Tally
from gramprove.cg.changes.pairing import Edit, Kind, words_of
from gramprove.cg.changes.report import DiffReport
from gramprove.cg.prove import SCOPE_WORDING, Direction, EditEffect, Sentence, Token, is_filler
from gramprove.cg.semantics.vocabulary import Reading
from gramprove.cg.syntax.model import Grammar, Rule, Span

_LONGEST_LINE = 200
_LINES_NAMED = 8
_WORDS_AROUND = 5
_TAGS_AROUND = 3
_SHOWS = {
    Direction.GAINED: "now fires on:",
    Direction.LOST: "no longer fires on:",
    Direction.OTHER: "it matters on:",
}
LEGEND = "In a result, [+x] is what only the new version leaves, and [-x] what only the old does."


class Line(NamedTuple):
    sign: Literal["-", "+", " "]
    text: str


class Block(NamedTuple):
    title: str
    lines: list[Line]
    kind: str = ""
    """`different`, `equivalent` or `unknown`, for a change."""


def blocks_of(report: DiffReport) -> list[Block]:
    """What has gone wrong elsewhere comes first."""
    blocks = [*_side_effects(report)]
    for number, (edit, effect) in enumerate(report.changes):
        lines = [*_sources(report, edit), *(Line(" ", text) for text in _effect(effect))]
        if report.corpus and (tally := report.corpus.by_edit.get(number)):
            lines += _on_corpus(report.corpus, tally)
        blocks.append(Block(_title(report, edit), lines, effect.result))
    if report.corpus and (tally := report.corpus.by_edit.get(None)):
        blocks.append(Block("through other sentences", list(_on_corpus(report.corpus, tally))))
    return blocks


def summary_of(report: DiffReport) -> list[str]:
    counts = Counter[str](effect.result for _, effect in report.changes)
    lines = ["No rule changes its meaning."]
    if report.changes:
        names = {"different": "with an effect", "equivalent": "without", "unknown": "unknown"}
        parts = ", ".join(f"{counts[result]:,} {name}" for result, name in names.items())
        lines = [f"{_count(len(report.changes), 'change')}: {parts}."]
    if corpus := report.corpus:
        lines.append(f"The corpus of {len(corpus.words):,} words: {_tally(corpus, corpus.total)}.")
    if report.changes and report.rules_checked < sum(
        r.phase.name != "NULL" for r in report.new.rules
    ):
        lines.append(
            f"Verdicts were compared for {report.rules_checked:,} rules; --all-rules takes all."
        )
    return lines + [LEGEND] * bool(counts["different"])


def _side_effects(report: DiffReport) -> Iterator[Block]:
    grammar = report.new
    for change in report.verdicts:
        line = Line(" ", _text(grammar, change.rule.span))
        if obstacle := change.new.obstacle:
            title = "can no longer fire" if change.old else "is new, and can never fire"
            yield Block(
                f"{_lines(grammar, [change.rule])} {title}",
                [line, Line(" ", obstacle.reason)],
                "dead",
            )
        elif witness := change.new.witness:
            title = f"{_lines(grammar, [change.rule])} was dead, and can now fire"
            yield Block(title, [line, Line(" ", f"it fires on:  {witness.summary()}")])
    for is_mended, title in ((False, "examples that now fail"), (True, "examples that now pass")):
        if examples := [each.example for each in report.examples if each.is_mended == is_mended]:
            texts = [f"line {e.span.line}, for line {e.rule.line}: {e.text}" for e in examples]
            yield Block(title, [Line(" ", text) for text in texts], "" if is_mended else "dead")


def _title(report: DiffReport, edit: Edit) -> str:
    old, new = _lines(report.old, edit.old), _lines(report.new, edit.new)
    match edit.kind:
        case Kind.SETTINGS:
            return "the grammar's settings are edited"
        case Kind.SET:
            first = edit.new_statements[0]
            name = f"{'template' if first.keyword == 'TEMPLATE' else 'set'} {first.name}"
            where = _place(report.new, first.span.file, first.span.line)
            return f"the {name} on line {where} is edited, which touches {new}"
        case Kind.MOVED if edit.old[0].section != edit.new[0].section:
            was, now = _section(edit.old[0]), _section(edit.new[0])
            return f"{new} {_is(edit.new)} moved to {now}, from old {old} in {was}"
        case Kind.MOVED:
            return f"{new} {_is(edit.new)} moved from old {old}"
        case Kind.REMOVED:
            return f"old {old} {_is(edit.old)} removed"
    return f"{new} {_is(edit.new)} {edit.kind}"


def _is(rules: Sequence[Rule]) -> str:
    return "are" if rules[1:] else "is"


def _section(rule: Rule) -> str:
    return f"section {rule.section}" if rule.section else f"{rule.phase.name}-SECTIONS"


def _sources(report: DiffReport, edit: Edit) -> Iterator[Line]:
    if edit.kind is Kind.MOVED:
        yield Line(" ", _text(report.new, edit.new[0].span) + " ..." * (len(edit.new) > 1))
        return
    old = [each.span for each in edit.old_statements or _outermost(edit.old)]
    new = [each.span for each in edit.new_statements or _outermost(edit.new)]
    was = [word for span in old for word in words_of(report.old, span)]
    now = [word for span in new for word in words_of(report.new, span)]
    same = SequenceMatcher(None, was, now, autojunk=False).get_matching_blocks()
    if was:
        yield Line("-", _abridged(was, [(block.a, block.size) for block in same]))
    if now:
        yield Line("+", _abridged(now, [(block.b, block.size) for block in same]))


def _outermost(rules: Sequence[Rule]) -> list[Rule]:
    indexes = {rule.index for rule in rules}
    return [rule for rule in rules if rule.parent not in indexes]


def _abridged(words: list[str], unchanged: list[tuple[int, int]]) -> str:
    """A long statement loses the middle of each stretch that has stayed the same."""
    words = list(words)
    if len(_joined(words)) > _LONGEST_LINE:
        for start, size in reversed(unchanged):
            if size > 2 * _TAGS_AROUND + 1:
                words[start + _TAGS_AROUND : start + size - _TAGS_AROUND] = ["..."]
    text = _joined(words)
    return text if len(text) <= 2 * _LONGEST_LINE else text[: 2 * _LONGEST_LINE] + " ..."


def _joined(words: Sequence[str]) -> str:
    pairs = zip(["(", *words], words, strict=False)
    return "".join(word if last == "(" or word == ")" else f" {word}" for last, word in pairs)


def _text(grammar: Grammar, span: Span) -> str:
    return _abridged(words_of(grammar, span), [])


def _effect(effect: EditEffect) -> Iterator[str]:
    for direction, sentence, outputs in effect.shown:
        label = _SHOWS[direction]
        yield f"{label}  {_sentence(sentence.tokens)}"
        old, new = (Sentence.of_stream(output).tokens for output in outputs)
        is_aligned = [token.form for token in old] == [token.form for token in new]
        if is_aligned and any(
            set(a.readings) ^ set(b.readings) for a, b in zip(old, new, strict=True)
        ):
            yield f"{'result:':<{len(label)}}  {_sentence(new, old, sentence.tokens)}"
        else:
            yield f"{'old result:':<{len(label)}}  {_sentence(old)}"
            yield f"{'new result:':<{len(label)}}  {_sentence(new)}"
    if effect.result == "equivalent":
        yield f"proved to have no effect {SCOPE_WORDING[effect.scope or 'any-input']}"
    if effect.reason:
        yield "its effect is unknown: " * (effect.result == "unknown") + effect.reason


def _sentence(
    tokens: Sequence[Token], old: Sequence[Token] = (), given: Sequence[Token] = ()
) -> str:
    """Marks the readings in which it differs from the `old` one."""
    words, inputs = [], {reading for token in given for reading in token.readings}
    for token, before in zip(tokens, old or tokens, strict=True):
        lemmas = {level.lemma for each in before.readings + token.readings for level in each}
        is_plain = lemmas == {f'"{token.form[2:-2]}"'}
        is_choice = inputs.issuperset(before.readings + token.readings)
        readings = _marked(before.readings, token.readings, is_plain, is_choice)
        head = [token.form] * (not is_filler(token.form)) + [f"[static {t}]" for t in token.static]
        words.append(
            " ".join(head if head and readings == ["_"] else [*head, " / ".join(readings)])
        )
    return "  |  ".join(words)


def _marked(
    old: Sequence[Reading], new: Sequence[Reading], is_plain: bool, is_choice: bool
) -> list[str]:
    """Unless the versions choose among the input's readings, one may be a rewriting of another."""
    was, now = ([_reading(each, is_plain) for each in readings] for readings in (old, new))
    lost, gained = (
        [each for each in was if each not in now],
        [each for each in now if each not in was],
    )
    marks = {each: f"[-{each}]" for each in lost} | {each: f"[+{each}]" for each in gained}
    for before, after in (
        zip(lost, gained, strict=True) if len(lost) == len(gained) and not is_choice else ()
    ):
        if rewritten := _marked_tags(before, after):
            marks |= {before: "", after: rewritten}
    longer, shorter = sorted((was, now), key=len, reverse=True)
    return list(filter(None, (marks.get(each, each) for each in dict.fromkeys(longer + shorter))))


def _marked_tags(old: str, new: str) -> str | None:
    """For a reading that has only gained or only lost tags, or has another mapping or head."""
    was, now = old.split(" "), new.split(" ")
    lost, gained = set(was) - set(now), set(now) - set(was)
    if (
        "_" in (old, new)
        or not lost | gained
        or (lost and gained and any(t[0].isalnum() for t in lost))
    ):
        return None
    kept = [f"[+{tag}]" if tag in gained else tag for tag in now]
    return " ".join(kept + [f"[-{tag}]" for tag in was if tag in lost])


def _reading(reading: Reading, is_plain: bool) -> str:
    """A plain word has its form for its only lemma."""
    levels = (tags if is_plain or is_filler(lemma) else (lemma, *tags) for lemma, tags in reading)
    return " + ".join(" ".join(level) or "_" for level in levels)


def _on_corpus(corpus: CorpusEffect, tally: Tally) -> Iterator[Line]:
    yield Line(" ", f"in the corpus: {_tally(corpus, tally)}")
    for word in tally.samples:
        marks = [f"[-{each}]" for each in sorted(word.old - word.new)[:3]]
        marks += [f"[+{each}]" for each in sorted(word.new - word.old)[:3]]
        yield Line(" ", f"  {in_context(corpus, word)}   {' '.join(marks)}")


def in_context(corpus: CorpusEffect, word: ChangedWord) -> str:
    places = (at for at in word.sentence if abs(at - word.place) <= _WORDS_AROUND)
    forms = ((corpus.words[at].form[2:-2], at == word.place) for at in places)
    return " ".join(f"{{{form}}}" if is_changed else form for form, is_changed in forms)


def _tally(corpus: CorpusEffect, tally: Tally) -> str:
    changed = f"{_count(len(tally.words), 'word')} change{'s' * (len(tally.words) == 1)}"
    return (
        changed
        + f", {tally.better:,} for the better and {tally.worse:,} for the worse" * corpus.has_gold
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _place(grammar: Grammar, file: str, line: int) -> str:
    return str(line) if file == grammar.file else f"{line} of {file}"


def _lines(grammar: Grammar, rules: Sequence[Rule]) -> str:
    places = [_place(grammar, rule.span.file, rule.line) for rule in rules]
    if len(rules) > 2 and rules[-1].index - rules[0].index == len(rules) - 1:
        return f"lines {places[0]} to {places[-1]}"
    more = f" and {len(places) - _LINES_NAMED:,} more" * (len(places) > _LINES_NAMED)
    return f"line{'s' * (len(places) > 1)} {', '.join(places[:_LINES_NAMED])}{more}"
