"""English inflection from LemmInflect, with the tags of the analyser that comes with XLE."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache

from gramprove.errors import InputError
from gramprove.lfg.morphology.table import Analysis
from gramprove.lfg.notation.lexicon import Entry

INSTALL = "pip install 'gramprove[english]'"

_Forms = Mapping[str, tuple[str, ...]]
"""By Penn tag."""

_SIMPLE_TAGS = {
    "VBZ": "+Verb +Pres +3sg",
    "VB": "+Verb +Pres +Non3sg",
    "VBG": "+Verb +Prog",
    "JJ": "+Adj",
    "JJR": "+Adj +Comp",
    "JJS": "+Adj +Sup",
    "RB": "+Adv",
    "RBR": "+Adv +Comp",
    "RBS": "+Adv +Sup",
}
_BE = {
    "am": ["+Pres +1sg"],
    "are": ["+Pres +2sg", "+Pres +Pl"],
    "was": ["+PastTense +1sg", "+PastTense +3sg"],
    "were": ["+PastTense +2sg", "+PastTense +Pl"],
}
_CLOSED_CLASSES = {
    "+Det": "a an the this that these those each every some any no another either neither",
    "+Pron": """I me my mine you your yours he him his she her hers it its we us our ours they them
        their theirs who whom whose which what myself yourself himself herself itself ourselves
        yourselves themselves someone somebody something anyone anybody anything everyone everybody
        everything nobody nothing""",
    "+Conj": "and or but nor if because although whether while unless than",
    "+Aux": "could may might must shall should would",
    "+Prep": """about above across after against along among around as at before behind below
        beneath beside between beyond by despite during for from in into of off on onto over
        through to toward towards under until up upon with within without""",
}
_CLOSED = {word: tag for tag, words in _CLOSED_CLASSES.items() for word in words.split()}


def has_library() -> bool:
    return importlib.util.find_spec("lemminflect") is not None


def require_library() -> None:
    if not has_library():
        raise InputError("English inflection needs LemmInflect", help=INSTALL)


class Inflection:
    """It consults the grammar's entries for stems that the dictionary lacks, and to tell names."""

    forms = ()

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = entries
        self.analyses = lru_cache(4096)(self._analyses)

    def _analyses(self, form: str) -> list[Analysis]:
        if form.isdecimal():
            return [(form, "+Dig", "+Card")]
        if not re.fullmatch(r"[^\W\d_]+(-[^\W\d_]+)*", form):
            return []
        if tag := _CLOSED.get(form):
            # Only the first of these words' tags is certain, which matters if the grammar has it.
            return [(form, tag)] if tag == "+Prep" or tag not in self._entries else []
        lower = form.lower()
        if form == lower:
            return self._inflected(form)
        if lower in _CLOSED:
            return []
        kind = [tag for tag in ("+Giv", "+Fam", "+Misc") if tag in self._entries][:1]
        name: list[Analysis] = [(form, "+Prop", *kind, "+Sg")]
        if form in self._entries:
            return name
        common = self._inflected(lower)
        is_listed = lower in self._entries
        is_common = any(stem in self._entries or tags[-1] == "+Pl" for stem, *tags in common)
        return common if is_common or is_listed else name

    def _inflected(self, form: str) -> list[Analysis]:
        import lemminflect

        found = [
            (lemma, *tags.split())
            for part, lemmas in lemminflect.getAllLemmas(form).items()
            for lemma in lemmas
            for tags in _tags(form, lemminflect.getAllInflections(lemma, part))
        ]
        found += (("be", "+Verb", *tags.split()) for tags in _BE.get(form, ()))
        for stem in self._stems.get(form[:2], ()):
            known = lemminflect.getAllLemmas(stem) if form.startswith(stem[:-1]) else True
            for part in () if known else ("NOUN", "VERB"):
                regular = lemminflect.getAllInflectionsOOV(stem, part)
                found += ((stem, *tags.split()) for tags in _tags(form, regular))
        return sorted(set(found))

    @cached_property
    def _stems(self) -> dict[str, list[str]]:
        """The grammar's, by their first two letters."""
        stems: dict[str, list[str]] = {}
        for word, entry in self._entries.items():
            if word.isalpha() and any(subentry.analysed for subentry in entry.subentries):
                stems.setdefault(word[:2], []).append(word)
        return stems


def _tags(form: str, forms: _Forms) -> Iterator[str]:
    has = {tag for tag, spellings in forms.items() if form in spellings}
    yield from (tags for tag, tags in _SIMPLE_TAGS.items() if tag in has)
    if "NN" in has:
        # The dictionary also lists every mass noun, last, as its own plural.
        yield "+Noun +SP" if forms.get("NNS", ())[:1] == (form,) else "+Noun +Sg"
    elif "NNS" in has:
        yield "+Noun +Pl"
    is_past, is_participle = "VBD" in has, form in forms.get("VBN", forms.get("VBD", ()))
    # Beside `sawn` or `dreamed`, the dictionary leaves out a weak participle.
    is_participle |= is_past and form.endswith(("ed", "mt", "nt", "lt"))
    if (is_past or is_participle) and form not in _BE:
        tense = "+PastPerf" if not is_past else "+PastBoth" if is_participle else "+PastTense"
        yield f"+Verb {tense} +123SP"
