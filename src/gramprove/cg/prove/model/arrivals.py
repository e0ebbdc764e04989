"""What can reach a grammar: the analyser's tags or words, widened by what comes in between."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache

from gramprove.cg.pipeline import Pipeline
from gramprove.cg.pipeline.declared_tags import input_pattern
from gramprove.cg.prove.model.earlier_grammars import EarlierGrammars
from gramprove.cg.prove.model.misreadings import may_be_raised_oddly
from gramprove.cg.semantics.atoms import Atom, Place, place_of
from gramprove.cg.semantics.matching import fold_case, matches_text, parse_numeric
from gramprove.cg.semantics.sets import WINDOW_END, WINDOW_START
from gramprove.cg.semantics.vocabulary import Conflict, Demand, Vocabulary
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.tags import Tag, TagKind

_LINKS = re.compile(r"#\d+(->|→)\d+|ID:\d+|R:.+:\d+", re.IGNORECASE)
"""How an earlier grammar prints dependencies and relations."""
_SIGILS = "@&<§£%$¤"
_FEWEST_FOREIGN_TAGS = 4


@lru_cache(maxsize=2**14)
def _atom_of(text: str) -> Atom:
    kind = TagKind.NUMERIC if parse_numeric(text) else TagKind.LITERAL
    return Atom([Tag(text, kind, text)])


class Arrivals:
    """When in doubt, a thing can arrive."""

    def __init__(self, grammar: Grammar, pipeline: Pipeline) -> None:
        self._grammar = grammar
        self._pipeline = pipeline
        lexicon = pipeline.lexicon
        self._lexicon = lexicon if lexicon and lexicon.complete else None
        self.is_bounded = bool(self._lexicon or pipeline.tags)
        """If not, any tag can arrive."""
        self._patterns = list(map(input_pattern, pipeline.input_tags))
        self._declared = pipeline.tags or frozenset()
        self.foreign: dict[str, list[Tag]] = {}
        """By their first character, tags that are taken to come from a grammar nobody named."""
        if self.is_bounded and not pipeline.after:
            self.foreign = self._find_foreign_tags()
            self._patterns += [input_pattern(f"{sigil}*") for sigil in self.foreign]
        self.widens = bool(pipeline.is_more_than_a_lexicon or self.foreign)
        """Whether more can arrive than the lexicon's words."""
        self.may_be_added = cache(self._may_be_added)
        self.lacks = cache(self._lacks)

    @cached_property
    def earlier(self) -> EarlierGrammars:
        # An analyser that gives weights as tags is read in the CG format.
        has_weights = self._lexicon is not None and self._lexicon.has_tag("<W:0.0>")
        return EarlierGrammars(self._pipeline.after, through_cg_proc=not has_weights)

    @property
    def is_ordinary(self) -> bool:
        """Whether all that arrives is known to be ordinary input."""
        adds_words = any(place_of(tag) is not Place.TAG for tag in self._patterns)
        if self.earlier.empties and self._grammar.text_delimiters is not None:
            return False  # before one, nothing stands in for a cohort's readings
        return self._lexicon is not None and self.earlier.keeps_ordinary and not adds_words

    @cached_property
    def known_tags(self) -> frozenset[str]:
        """Those that something is known to spell out."""
        lexicon = self._pipeline.lexicon
        spelt = {tag.text for tag in self._patterns if tag.kind is TagKind.LITERAL}
        return self._declared | self.earlier.written | spelt | (lexicon.tags if lexicon else set())

    def _may_be_added(self, atom: Atom) -> bool:
        """Whether a tag of the atom may come from something else than the lexicon."""
        if atom.place in (Place.LINE, Place.TEXT) or self.earlier.may_write(atom):
            return True
        if atom.patterns and (self._patterns or self._pipeline.after):
            return True
        if any(tag.kind is TagKind.NUMERIC for tag in atom.patterns):  # weights
            return True
        if any(map(atom.matches, self._spare_tags)):
            return True
        texts = [tag.text for tag in atom.tags]
        if self._pipeline.after and any(map(_LINKS.fullmatch, texts)):
            return True
        return any(
            atom.matches(pattern.text)
            if pattern.kind is TagKind.LITERAL
            else bool(atom.folded) or any(matches_text(pattern, text) for text in texts)
            for pattern in self._patterns
            if place_of(pattern) is atom.place or pattern.kind is TagKind.REGEX
        )

    @cached_property
    def _spare_tags(self) -> frozenset[str]:
        """Declared, but not in the lexicon."""
        return self._declared - self._lexicon.tags if self._lexicon else frozenset()

    def is_from_a_program(self, text: str) -> bool:
        """Whether it is declared, or taken, to come from a step that cannot be replayed."""
        return text in self._spare_tags or any(
            text == tag.text if tag.kind is TagKind.LITERAL else matches_text(tag, text)
            for tag in self._patterns
        )

    def _lacks(self, atom: Atom) -> bool:
        """Whether the atom is of plain tags, none of which can arrive."""
        if not self.is_bounded or atom.place is not Place.TAG or atom.patterns:
            return False
        return not (any(map(self._is_from_analyser, atom.tags)) or self.may_be_added(atom))

    def allows(self, text: str) -> bool:
        """Whether a reading may arrive with this tag. Lemmas and word forms all pass."""
        return not self.lacks(_atom_of(text))

    def _is_from_analyser(self, tag: Tag) -> bool:
        if tag.kind is TagKind.CASELESS:
            return tag.text[0] == "<" or fold_case(tag.text) in self._folded_tags
        in_lexicon = self._lexicon is not None and self._lexicon.has_tag(tag.text)
        return in_lexicon or tag.text in self._declared or tag.text in (WINDOW_START, WINDOW_END)

    @cached_property
    def _folded_tags(self) -> frozenset[str]:
        own = self._lexicon.tags if self._lexicon else frozenset()
        return frozenset(map(fold_case, own | self._declared))

    def refute(self, readings: int, demands: Sequence[Demand]) -> Conflict | None:
        """A proven conflict among the demands that only the lexicon's word can meet."""
        kept = list(filter(self.is_up_to_the_lexicon, demands)) if self.is_ordinary else []
        return self.vocabulary.refute(readings, kept) if kept else None

    @property
    def refuting_vocabulary(self) -> Vocabulary | None:
        """The lexicon's, if proofs rest on its words and not only on its tags."""
        return self.vocabulary if self.is_ordinary else None

    def is_up_to_the_lexicon(self, demand: Demand) -> bool:
        """Whether nothing in between can meet the demand in the place of the lexicon's word."""
        earlier, atom = self.earlier, demand.atom
        if earlier.moves_tags or self._is_rearranged:
            return False
        if atom is None:
            return demand.holds or not self._pipeline.after
        is_recased = atom.place is Place.LEMMA and bool(self._pipeline.after)
        if is_recased and any(map(may_be_raised_oddly, atom.literals)):
            return False
        if not demand.holds:
            # Readings with another grammar's mapping tags are split and merged on the way.
            return not (earlier.may_delete(atom) or (self._pipeline.after and atom.patterns))
        may_be_form = earlier.makes_lemmas and atom.place in (Place.LEMMA, Place.FORM)
        return not (may_be_form or self.may_be_added(atom))

    @cached_property
    def _is_rearranged(self) -> bool:
        """Whether merely reading and printing the lexicon's words can regroup their tags."""
        grammar, after, lexicon = self._grammar, self._pipeline.after, self._pipeline.lexicon
        is_turned = {g.subreadings_left_to_right for g in (grammar, *after)} == {True, False}
        mapped = lexicon and any(tag.startswith(self.earlier.prefixes) for tag in lexicon.tags)
        return is_turned or bool(mapped)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The lexicon's own."""
        assert self._pipeline.lexicon
        return self._pipeline.lexicon.vocabulary(
            self._grammar, ambiguity_classes=self._pipeline.ambiguity_classes, assume_complete=True
        )

    def _find_foreign_tags(self) -> dict[str, list[Tag]]:
        """Many missing tags with a sign such as `@`, where the analyser has few with that sign."""
        grammar = self._grammar
        known = {tag for rule in grammar.rules for tag in rule.tags}
        known |= {
            tag for rule in grammar.rules if "RELATION" in rule.type for tag in rule.other_tags
        }
        missing: dict[str, list[Tag]] = defaultdict(list)
        for tag in dict.fromkeys(grammar.outline.tags_by_token.values()):
            if tag.kind is TagKind.LITERAL and tag.text[0] in _SIGILS and tag not in known:
                is_slip = self._is_from_analyser(Tag("", tag.kind, tag.text.strip("<>") or "<"))
                if not (is_slip or self._is_from_analyser(tag) or self._may_be_added(Atom([tag]))):
                    missing[tag.text[0]].append(tag)
        given = [*(self._lexicon.tags if self._lexicon else ()), *self._declared]
        given += [tag.text for tag in known if isinstance(tag, Tag)]
        return {
            sigil: tags
            for sigil, tags in missing.items()
            if len(tags) >= max(_FEWEST_FOREIGN_TAGS, sum(text[:1] == sigil for text in given) / 2)
        }
