"""A grammar that can be both encoded and run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from gramprove.cg.engine.replay import Replayer
from gramprove.cg.pipeline.text import TextReader
from gramprove.cg.prove.model.grammar_model import GrammarModel
from gramprove.cg.prove.witnesses.chains import Chain
from gramprove.cg.semantics.sets import tags_in
from gramprove.cg.semantics.vocabulary import Vocabulary, Word
from gramprove.cg.syntax.model import Grammar, Rule, TagSet


class RunnableModel(GrammarModel):
    def __init__(
        self, grammar: Grammar, reader: TextReader | None = None, chain: Chain | None = None
    ) -> None:
        """With a `reader`, sentences of the lexicon's words are to work as raw text."""
        super().__init__(grammar)
        self.reader = reader
        self.replayer = chain or Replayer(grammar)
        self.real_words: dict[tuple[Vocabulary, tuple[str, ...]], Word | None] = {}
        """What the lexicon has supplied to the second opinion, by the tags asked for."""
        self._writers_for: dict[TagSet, set[Rule]] = {}

    def enclosing(self, rule: Rule) -> Iterator[Rule]:
        """The WITH rules that it stands in."""
        while rule.parent is not None:
            yield (rule := self.grammar.rules[rule.parent])

    def writers_for(self, tagset: TagSet) -> set[Rule]:
        """The rules that name one of its tags as written or deleted."""
        if tagset not in self._writers_for:
            named = (self._writers.get(tag, ()) for tag in tags_in(tagset)) if self._writers else ()
            self._writers_for[tagset] = set[Rule]().union(*named)
        return self._writers_for[tagset]

    @cached_property
    def _writers(self) -> dict[object, list[Rule]]:
        found: dict[object, list[Rule]] = defaultdict(list)
        for rule in self.facts.order:
            for tag in (*rule.tags, *rule.other_tags):
                found[tag].append(rule)
        return found
