"""What the analysing program makes of a form: exactly, or at the most."""

from __future__ import annotations

import unicodedata
from functools import cached_property, lru_cache

from gramprove.cg.lexicon.automata.flags import FlagMachine
from gramprove.cg.lexicon.automata.generate import Generator
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.lexicon.automata.reach import Reach
from gramprove.cg.lexicon.automata.speller import Speller
from gramprove.cg.lexicon.automata.symbols import (
    BOUNDARY,
    SOME,
    Alphabet,
    Case,
    casings,
    lemma_in,
    tag_number,
    tags_in,
    upper,
)
from gramprove.cg.lexicon.entries import Entry, Part, Row
from gramprove.cg.lexicon.source import Source, Style

_SPELLINGS = (":co:{}", ":compound:{}", "@co:{}", "@compound:{}", "compound-{}")
"""Of the tags that steer `lt-proc -e`, in the order in which it looks for them."""
_MOST_COMPOUND_PARTS = 5
_REMEMBERED_WORDS = 2**16


class Analyser:
    def __init__(self, source: Source, reach: Reach) -> None:
        self.source = source
        self.reach = reach
        self.transducer = transducer = source.transducer
        self.style = source.style
        self.case = Case.LOWERED if self.style is Style.APERTIUM else Case.EXACT
        self.only_left = self._steering_tag("only-L")
        self.right = self._steering_tag("R")
        self.compounds = bool(self.only_left and self.right)
        self._default = FlagMachine(transducer.flags, optional_entries=False)
        self._widest = FlagMachine(transducer.flags, optional_entries=True)
        self.generator = Generator(transducer, reach, self._widest)
        self.word = lru_cache(_REMEMBERED_WORDS)(self._word)
        self.exact_part = lru_cache(_REMEMBERED_WORDS)(self._exact_part)

    def _steering_tag(self, name: str) -> str | None:
        symbols = (self.transducer.symbol_of(spelling.format(name)) for spelling in _SPELLINGS)
        return next(filter(None, symbols), None) if self.style is Style.APERTIUM else None

    @cached_property
    def lemmas(self) -> Speller:
        return Speller(self.transducer, self.reach, lemmas=True)

    @cached_property
    def forms(self) -> Speller:
        return Speller(self.transducer, self.reach, lemmas=False)

    @cached_property
    def _alphabet(self) -> Alphabet:
        return Alphabet(self.transducer.inputs)

    def outputs(
        self, form: str, case: Case, *, widest: bool = False, joined: bool = False
    ) -> list[str] | None:
        """None if there are too many. With `joined`, those as a compound."""
        found = look_up(
            self.transducer,
            self._widest if widest else self._default,
            self._alphabet.choices(form, case),
            text=None if case is Case.ANY else form,
            joiner=self.only_left if joined else None,
        )
        if found and joined:
            return [output for output in found if self.may_end_compound(output)]
        return found

    def may_begin_compound(self, output: str) -> bool:
        return self.compounds and str(self.only_left) in output.rpartition(BOUNDARY)[2]

    def may_end_compound(self, output: str) -> bool:
        return self.compounds and str(self.right) in output.rpartition(BOUNDARY)[2]

    def _standalone(self, outputs: list[str]) -> list[str]:
        return [o for o in outputs if not self.compounds or str(self.only_left) not in o]

    def _word(self, form: str, copied_case: bool = False) -> Entry | None:
        """The cohort that `lt-proc -w` or `hfst-lookup` gives, with `-e` if there are compounds.

        With `copied_case`, the one without `-w`. None if the form is not one token.
        """
        outputs = self.outputs(form, self.case)
        if outputs is None or not form or form != " ".join(form.split()):
            return None
        joined = False
        if not (outputs := self._standalone(outputs)) and self.compounds and form.isalpha():
            joined = True
            if (outputs := self.outputs(form, self.case, joined=True)) is None:
                return None
            fewest = min([_MOST_COMPOUND_PARTS - 1, *(o.count(BOUNDARY) for o in outputs)])
            outputs = [output for output in outputs if output.count(BOUNDARY) == fewest]
        if not outputs:
            return self._unknown(form) if form.isalpha() and self.has_unknown_words else None
        if copied_case and form[0].isupper():
            exact = self.outputs(form, Case.EXACT, joined=joined) or []
            shouted = len(form) > 1 and form[-1].isupper()
            outputs = [
                o if o in exact else upper(o) if shouted else upper(o[:1]) + o[1:] for o in outputs
            ]
        if any(SOME in output for output in outputs):
            return None
        rows = (tuple(map(self.exact_part, output.split(BOUNDARY))) for output in outputs)
        return Entry(form, tuple(dict.fromkeys(rows)))

    def _exact_part(self, text: str) -> Part:
        hidden = (self.only_left, self.right) if self.compounds else ()
        tags = (self.name_of(tag) for tag in tags_in(text) if tag not in hidden)
        return Part((f'"{lemma_in(text)}"',), tuple(tags))

    def name_of(self, tag: str) -> str:
        return self.transducer.tags[tag_number(tag)]

    def open_part(self, text: str, lemmas: tuple[str, ...] | None = None) -> Part:
        """Whether the tags that steer compounding are shown depends on lt-proc's options."""
        symbols, steering = tags_in(text), (self.only_left, self.right)
        tags = tuple(self.name_of(tag) for tag in symbols if tag not in steering)
        return Part(lemmas, tags, tuple(self.name_of(tag) for tag in symbols if tag in steering))

    @property
    def has_unknown_words(self) -> bool:
        return self.style in (Style.APERTIUM, Style.PLUS)

    def _unknown(self, form: str) -> Entry:
        if self.style is Style.PLUS:
            return Entry(form, ((Part((f'"{form}"',), ("?",)),),))
        return Entry(form, ((Part((f'"*{form}"',), ()),),))

    def any_unknown(self) -> Entry:
        part = Part(None, ("?",) if self.style is Style.PLUS else ())
        rows: list[Row] = [(part,)]
        if "+" in (self.source.word_characters or ""):
            rows += [(part, part._replace(repeats=True)), (part._replace(repeats=True), part)]
        return Entry(None, tuple(rows))

    def bounds(self, form: str, *, any_case: bool) -> list[Entry] | None:
        """Entries that cover every cohort with this form, under any options; None if unsure."""
        any_case = any_case and form.lower() != form.upper()
        case = Case.ANY if any_case else Case.RAISED
        if (outputs := self.outputs(form, case, widest=True)) is None:
            return None
        groups, entries = [outputs], []
        if any_case or not self._standalone(self.outputs(form, Case.EXACT) or []):
            if self.compounds:
                if (joined := self.outputs(form, case, widest=True, joined=True)) is None:
                    return None
                groups.append(joined)
            if self.has_unknown_words and self._may_be_one_token(form):
                vague = any_case or "+" in form
                unknown = self.any_unknown() if vague else self._unknown(form)
                entries.append(Entry(form, unknown.rows, any_case))
        raised = any_case or form != form.lower()
        for group in filter(None, groups):
            rows = (tuple(self._bound(p, raised) for p in o.split(BOUNDARY)) for o in group)
            entries.append(Entry(form, tuple(rows), any_case))
        return entries

    def _bound(self, text: str, raised: bool) -> Part:
        lemma = lemma_in(text)
        lemmas = tuple(f'"{each}"' for each in (casings(lemma) if raised else [lemma]))
        return self.open_part(text, None if SOME in lemma else lemmas)

    def _may_be_one_token(self, form: str) -> bool:
        """Whether the form can be an unknown word."""
        if self.style is Style.PLUS:
            return True
        if (others := self.source.word_characters) is None:
            return " " not in form
        return all(c in others or unicodedata.category(c)[0] in "LMN" for c in form)
