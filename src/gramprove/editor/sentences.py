"""Runs sentences through a grammar: the examples in its comments, and those that a user types."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence

from gramprove.cg.examples import Example, Result, Trial, find_in_comments, try_examples
from gramprove.cg.examples.comments import Certainty
from gramprove.cg.pipeline.feed import Feed
from gramprove.cg.pipeline.settings import Loaded
from gramprove.cg.stream.texts import Text, text_of
from gramprove.cg.syntax.model import Rule
from gramprove.cg.why import Explainer, nearest_first
from gramprove.cg.why.wording import Wording, form_of
from gramprove.editor.revision import Revision
from gramprove.errors import InputError
from gramprove.report.codes.cg_rules import SKIPPED_EXAMPLE
from gramprove.report.findings import Explanation, Finding
from gramprove.report.sources import Sources
from gramprove.report.text import render_titled

HOW_TO_ANALYSE = "name your analyser as the lexicon in gramprove.toml"
_MOST_WORDS = 3


class _StoppableFeed(Feed):
    """Every example passes through it just before it is run."""

    def __init__(self, revision: Revision, loaded: Loaded) -> None:
        assert revision.grammar
        # Copies, since a lexicon's caches are not made for two threads.
        own = {key: copy.copy(value) for key, value in loaded.items()}
        super().__init__(revision.grammar, revision.settings.for_examples.pipeline, loaded=own)
        self._stop: Callable[[], None] = revision.stop_if_outdated

    def passed_on(self, text: Text) -> Text:
        self._stop()
        return super().passed_on(text)


def trials_in_turn(revision: Revision, loaded: Loaded) -> Iterator[list[Trial]]:
    """Those of the edited rules, and then the others. `loaded` has the files already read."""
    grammar, edit, feed = revision.grammar, revision.edit, _StoppableFeed(revision, loaded)
    assert grammar
    examples = find_in_comments(grammar, revision.settings.for_examples.markers)
    first = {each.rule for each in examples if edit and edit.touches(each.span)}
    first.update(edit.rules_in(grammar) if edit else ())
    for is_first in (True, False):
        if batch := [each for each in examples if (each.rule in first) == is_first]:
            try:
                yield try_examples(grammar, batch, feed)
            except InputError as error:
                yield [
                    _skipped(revision, each, error)
                    for each in batch
                    if each.certainty is Certainty.MARKED
                ]


def _skipped(revision: Revision, example: Example, error: InputError) -> Trial:
    assert revision.grammar
    message = f"this example is skipped: {error.problems[0].message}"
    finding = Finding(SKIPPED_EXAMPLE, revision.grammar.locate(example.span), message)
    return Trial(example, Result.SKIPPED, finding)


def why(
    revision: Revision, loaded: Loaded, sentence: str, rule: Rule | None, words: Sequence[str] = ()
) -> str:
    """What `cg why` says of the rule, on `words` if it meets any; without one, of every word."""
    grammar, feed = revision.grammar, _StoppableFeed(revision, loaded)
    assert grammar
    is_analysed = sentence.lstrip().startswith(("^", '"<'))
    text = text_of(sentence) if is_analysed else feed.analysed([sentence])[0]
    if text is None:
        advice = f"{HOW_TO_ANALYSE}, or type the analysis, as in ^the/the<det>$"
        raise InputError("there is no analyser", help=advice)
    text, explainer, wording = feed.passed_on(text), Explainer(grammar), Wording(grammar)
    if rule is None:
        return "\n\n".join(
            rendered(revision, "word", wording.of_word(each)) for each in explainer.words(text)
        )
    concerned = [each for each in explainer.rule(rule, text, only=()).outcomes if each.is_concerned]
    named = [each for each in concerned if form_of(each.at.word) in words]
    places = [each.at.place for each in nearest_first(named or concerned)]
    # Only now are earlier rules sought, which takes a replay for each.
    answer = explainer.rule(rule, text, places[:_MOST_WORDS])
    shown = nearest_first(answer.outcomes[place] for place in places[:_MOST_WORDS])
    titles = ["fired" if each.fired else "not fired" for each in shown] or ["not fired"]
    blocks = zip(titles, wording.of_rule(answer, shown), strict=True)
    more = [f"and {len(places) - len(shown):,} more"] * (len(places) > len(shown))
    return "\n\n".join([*(rendered(revision, *each) for each in blocks), *more])


def rendered(revision: Revision, title: str, answer: Explanation) -> str:
    return render_titled(title, answer, Sources(texts=revision.sources), colour=False).rstrip()
