"""`gramprove cg why`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

import click

from gramprove.cli._reporting import wants_colour
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import analyser_option
from gramprove.cli.cg._question import Question, asking
from gramprove.collector import collecting_rarely
from gramprove.errors import InputError

if TYPE_CHECKING:
    from gramprove.cg.why import Outcome, WordAnswer

T = TypeVar("T", "Outcome", "WordAnswer")
_WORDS_IN_FULL = 3
_MOST_WORDS = 12


@click.command("why")
@click.argument("grammar", type=click.Path())
@click.option("--rule", metavar="LINE|NAME", help="Say why this rule fired, or did not.")
@click.option("--word", metavar="FORM|N", help="Only this word. Alone: say what happened to it.")
@click.option("--text", metavar="SENTENCE", help="Raw text, for the analyser.")
@click.option("--stdin", "-I", "file", metavar="FILE", help="Analysed text; - is standard input.")
@analyser_option
@asking()
@collecting_rarely()
def command(
    grammar: str,
    rule: str | None,
    word: str | None,
    text: str | None,
    file: str | None,
    analyser: str | None,
    question: Question,
) -> None:
    """Say why a rule did not fire on a sentence, or what happened to a word."""
    from gramprove.cg.pipeline.feed import HOW_TO_ANALYSE, Feed
    from gramprove.cg.select import find_rules
    from gramprove.cg.why import Explainer, nearest_first
    from gramprove.cg.why.wording import Wording
    from gramprove.report.sources import Sources
    from gramprove.report.text import harmless, render_titled

    if (text is None) == (file is None):
        raise click.UsageError("give either a sentence with --text, or analysed text with -I")
    if rule is None and word is None:
        raise click.UsageError("name a rule with --rule, or a word with --word")
    parsed = question.read_grammar(grammar)
    rules = find_rules(parsed, [rule]) if rule else []
    if rules[1:]:
        lines = ", ".join(str(each.line) for each in rules)
        raise InputError(f"{rule} names the rules on lines {lines}", grammar, help="give one line")
    feed = Feed(parsed, question.settings, analyser)
    if file is not None:
        stream = feed.of_file(file)
    elif analysed := feed.analysed([text or ""])[0]:
        stream = feed.passed_on(analysed)
    else:
        raise InputError("--text needs an analyser", help=HOW_TO_ANALYSE)
    explainer, wording = Explainer(parsed), Wording(parsed)
    if rules:
        outcomes = explainer.rule(rules[0], stream, only=()).outcomes
        chosen = _named(outcomes, word) if word else [o for o in outcomes if o.is_concerned]
        places = [each.at.place for each in nearest_first(chosen)]
        is_json = question.output_format == "json"
        answer = explainer.rule(rules[0], stream, None if is_json else places[:_MOST_WORDS])
        chosen = nearest_first(answer.outcomes[place] for place in places)
        titles = ["fired" if each.fired else "not fired" for each in chosen] or ["not fired"]
        blocks = wording.of_rule(answer, chosen[:_MOST_WORDS])
        as_json = {"cohorts": [wording.as_json(rules[0], each) for each in answer.outcomes]}
    else:
        words = _named(explainer.words(stream), word or "")
        blocks, titles = list(map(wording.of_word, words[:_MOST_WORDS])), ["word"] * len(words)
        as_json = {"words": list(map(wording.word_as_json, words))}
    if question.output_format == "json":
        finish("json", as_json, "")
    sources = Sources(texts=parsed.sources)
    for number, (title, block) in enumerate(zip(titles, blocks, strict=False)):
        if number < _WORDS_IN_FULL:
            printed = render_titled(title, block, sources, colour=wants_colour())
            click.echo(printed if blocks[number + 1 :] else printed[:-1], nl=False, color=True)
        else:
            click.echo(harmless(f"{title}: {block.message}"))
    if more := len(titles) - len(blocks):
        click.echo(f"and {more:,} more; --word picks one")


def _named(answers: Sequence[T], word: str) -> list[T]:
    """By word form, in any case if need be, or by number from 1."""
    forms = [each.at.word.form[2:-2] for each in answers]
    for same in (str, str.casefold):
        if found := [a for a, form in zip(answers, forms, strict=True) if same(form) == same(word)]:
            return found
    if word.isdecimal() and len(word) < 10 and 1 <= int(word) <= len(answers):
        return [answers[int(word) - 1]]
    raise InputError(f"the text has no word {word}", help=f"it begins: {' | '.join(forms[:30])}")
