"""What the analysing program makes of a form."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, lru_cache

from gramprove.cg.lexicon.automata.family import Families
from gramprove.cg.lexicon.automata.flags import FlagMachine
from gramprove.cg.lexicon.automata.generate import Generator
from gramprove.cg.lexicon.automata.lookup import look_up
from gramprove.cg.lexicon.automata.reach import Reach, tag_bit
from gramprove.cg.lexicon.automata.speller import Speller
from gramprove.cg.lexicon.automata.symbols import (
    ANY,
    BOUNDARY,
    EPSILON,
    SOME,
    Alphabet,
    Case,
    capitalised,
    lemma_in,
    tag_number,
    tags_in,
    upper,
)
from gramprove.cg.lexicon.automata.tokens import TokenMarks
from gramprove.cg.lexicon.automata.unlisted_tags import UNLISTED
from gramprove.cg.lexicon.entries import Entry, Part, Row
from gramprove.cg.lexicon.source import Source, Style

_SPELLINGS = (":co:{}", ":compound:{}", "@co:{}", "@compound:{}", "compound-{}")
"""Of the tags that steer `lt-proc -e`, in the order in which it looks for them."""
MOST_JOINTS = 4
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
        self._unlisted_tag = transducer.symbol_of(UNLISTED) or SOME
        self.compounds = bool(self.only_left and self.right)
        self._default = FlagMachine(transducer.flags, optional_entries=False)
        self._widest = FlagMachine(transducer.flags, optional_entries=True)
        self.generator = Generator(transducer, reach, self._widest)
        self.word = lru_cache(_REMEMBERED_WORDS)(self._word)
        self.exact_part = lru_cache(_REMEMBERED_WORDS)(self._exact_part)
        self.overflows = 0
        """How many look-ups were given up."""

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
    def families(self) -> Families:
        return Families(self.transducer, self.reach, self._widest)

    @cached_property
    def token_marks(self) -> TokenMarks:
        return TokenMarks(self.transducer)

    def may_be_retokenised(self, form: str) -> bool:
        """Whether hfst-tokenise may give the form, in some case, with the readings of others."""
        marks = self.token_marks
        return bool(marks) and marks.touch(self._alphabet.choices(form, Case.ANY))

    @cached_property
    def _alphabet(self) -> Alphabet:
        return Alphabet(self.transducer.inputs)

    def outputs(
        self, form: str, case: Case, *, widest: bool = False, joints: int = 0
    ) -> list[str] | None:
        """None if there are too many. With `joints`, those as a compound with no more."""
        found = look_up(
            self.transducer,
            self._widest if widest else self._default,
            self._alphabet.choices(form, case),
            text=None if case is Case.ANY else form,
            joiner=self.only_left,
            joints=joints,
        )
        self.overflows += found is None
        if found and joints:
            return [output for output in found if self.may_end_compound(output)]
        return found

    def spellings(self, form: str, case: Case) -> list[str] | None:
        """How the lexicon itself spells the form. Flags are not obeyed."""
        echo = replace(self.transducer, outputs=self.transducer.inputs)
        return look_up(echo, self._widest, self._alphabet.choices(form, case))

    def is_always_known(self, form: str, case: Case) -> bool:
        """Whether the form gets an analysis of its own, whatever the options and the next words."""
        # HFST takes the longest symbols first, and its wildcards pass over any that it knows.
        inputs = self.transducer.inputs
        if self.style is Style.PLUS or (self._has_wildcard and any(c not in inputs for c in form)):
            return False
        outputs = self.outputs(form, case) or []
        if self.only_left is None:
            return bool(outputs)
        return any(self.only_left not in o for o in outputs) and not self._may_be_eclipsed(form)

    @cached_property
    def _has_wildcard(self) -> bool:
        return ANY in self.transducer.inputs

    def _may_be_eclipsed(self, form: str) -> bool:
        """`lt-proc -e` forgets `a` on finding `a b`, even if that can only begin a compound."""
        tag = str(self.only_left)

        def goes_on(state: int, written: str) -> bool:
            letters = (arc[0] for arc in self.transducer.arcs(state) if arc[0] != EPSILON)
            may_begin = tag in written or self._may_write(state, tag)
            return may_begin and not all(c.isalpha() or c.isdecimal() for c in letters)

        choices = self._alphabet.choices(form, Case.ANY)
        return look_up(self.transducer, self._widest, choices, accepts=goes_on) != []

    def _may_write(self, state: int, tag: str) -> bool:
        return bool(self.reach[state] & (tag_bit(tag) | tag_bit(tag) << self.reach.later))

    @cached_property
    def garbles_compounds(self) -> bool:
        """Inside a compound, `lt-proc -e` drops what a word writes before it reads a letter."""

        def is_early(state: int, written: str) -> bool:
            steering = (str(self.only_left), str(self.right))
            return bool(written) and any(self._may_write(state, tag) for tag in steering)

        if not self.compounds:
            return False
        return look_up(self.transducer, self._widest, [[]], accepts=is_early) != []

    def may_begin_compound(self, output: str) -> bool:
        return self.compounds and str(self.only_left) in output.rpartition(BOUNDARY)[2]

    def may_end_compound(self, output: str) -> bool:
        return self.compounds and str(self.right) in output.rpartition(BOUNDARY)[2]

    def standalone(self, outputs: list[str]) -> list[str]:
        """Those that `lt-proc -e` shows outside a compound."""
        return [o for o in outputs if not self.compounds or str(self.only_left) not in o]

    def _word(self, form: str, copied_case: bool = False) -> Entry | None:
        """The cohort that `lt-proc -w` or `hfst-lookup` gives, with `-e` if there are compounds.

        With `copied_case`, the one without `-w`. None if the form is not one token.
        """
        outputs = self.outputs(form, self.case)
        if outputs is None or not form or form != " ".join(form.split()):
            return None
        outputs, joints = self.standalone(outputs), 0
        if not outputs and self.garbles_compounds:
            return None
        # lt-proc keeps the compounds with the fewest parts.
        while not outputs and self.compounds and form.isalpha() and joints < MOST_JOINTS:
            joints += 1
            if (outputs := self.outputs(form, self.case, joints=joints)) is None:
                return None
            outputs = [output for output in outputs if output.count(BOUNDARY) <= joints]
        if not outputs:
            return self.unknown(form) if form.isalpha() and self.has_unknown_words else None
        if copied_case and form[0].isupper():
            exact = self.outputs(form, Case.EXACT, joints=joints) or []
            shouted = len(form) > 1 and form[-1].isupper()
            outputs = [
                o if o in exact else upper(o) if shouted else capitalised(o) for o in outputs
            ]
        if any(SOME in output or self._unlisted_tag in output for output in outputs):
            return None
        rows = (
            (*map(self.exact_part, earlier), self.exact_part(form * self.takes_form(last) + last))
            for *earlier, last in (output.split(BOUNDARY) for output in outputs)
        )
        return Entry(form, tuple(dict.fromkeys(rows)))

    def takes_form(self, part: str) -> bool:
        """cg-conv gives the last part of a `+Tag` analysis the form if it lacks a lemma."""
        return self.style is Style.PLUS and not lemma_in(part)

    def may_be_own_lemma(self, form: str, case: Case) -> bool:
        """Whether an analysis of the form has a part that takes the form for its lemma."""
        if self.style is not Style.PLUS or not self._has_blank_lemma:
            return False
        outputs = self.outputs(form, case, widest=True)
        parts = (part for output in outputs or () for part in output.split(BOUNDARY))
        return outputs is None or any(map(self.takes_form, parts))

    @cached_property
    def _has_blank_lemma(self) -> bool:
        return bool(self.lemmas.entrances("", Case.EXACT))

    def _exact_part(self, text: str) -> Part:
        hidden = (self.only_left, self.right) if self.compounds else ()
        tags = (self.name_of(tag) for tag in tags_in(text) if tag not in hidden)
        return Part(f'"{lemma_in(text)}"', tuple(tags))

    def name_of(self, tag: str) -> str:
        return self.transducer.tags[tag_number(tag)]

    def open_part(self, text: str, lemma: str | None = None) -> Part:
        """Whether the tags that steer compounding are shown depends on lt-proc's options."""
        symbols, steering = tags_in(text), (self.only_left, self.right)
        tags = tuple(self.name_of(tag) for tag in symbols if tag not in steering)
        return Part(lemma, tags, tuple(self.name_of(tag) for tag in symbols if tag in steering))

    @property
    def has_unknown_words(self) -> bool:
        return self.style in (Style.APERTIUM, Style.PLUS)

    def unknown(self, form: str) -> Entry:
        if self.style is Style.PLUS:
            return Entry(form, ((Part(f'"{form}"', ("?",)),),))
        return Entry(form, ((Part(f'"*{form}"', ()),),))

    def any_unknown(self) -> Entry:
        part = Part(None, ("?",) if self.style is Style.PLUS else ())
        rows: list[Row] = [(part,)]
        if "+" in (self.source.word_characters or ""):
            rows += [(part, part._replace(repeats=True)), (part._replace(repeats=True), part)]
        return Entry(None, tuple(rows))
