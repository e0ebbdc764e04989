"""Tags, lemmas and word forms that nothing in the pipeline supplies."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from difflib import SequenceMatcher, get_close_matches
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from gramprove.cg.lint._edits import respelling
from gramprove.cg.lint._near_twins import is_slip_for, plain
from gramprove.cg.lint._subject import DEFINITIONS, Subject
from gramprove.cg.lint._wording import listed
from gramprove.cg.semantics.atoms import Place, place_of
from gramprove.cg.semantics.needed_tags import NeededTags
from gramprove.cg.semantics.sets import WINDOW_END, WINDOW_START
from gramprove.cg.semantics.steps import sets_of
from gramprove.cg.syntax.outline import Statement, TagUse
from gramprove.cg.syntax.tags import Tag, TagKind, parse_tag
from gramprove.report.codes import cg_lint as codes
from gramprove.report.findings import Code, Finding

if TYPE_CHECKING:
    from gramprove.cg.lexicon import Lexicon

_MOST_SUGGESTIONS = 3
_SHORT_WORD = 3
_LONG_WORD = 7
_FEWEST_IN_BULK = 20
_FEWEST_ALIKE = 4
_RARE = 0.1
_NAMES = {Place.TAG: "tag", Place.LEMMA: "lemma", Place.FORM: "word form"}


def look_alike(subject: Subject, tag: Tag) -> str | None:
    """The lexicon's spelling of a tag that it has only in another Unicode normalisation."""
    lexicon, place, text = subject.lexicon, place_of(tag), _bare(tag)
    if lexicon is None or text.isascii() or _is_supplied(subject, tag):
        return None
    composed = unicodedata.normalize("NFC", text)
    if place is Place.TAG:
        alike = sorted(t for t in lexicon.tags if unicodedata.normalize("NFC", t) == composed)
    else:
        alike = [composed, unicodedata.normalize("NFD", text)]
    found = next((other for other in alike if _has(lexicon, place, other, tag.ignore_case)), None)
    return found and tag.text.replace(text, found)


def unknown_tags(subject: Subject) -> Iterator[Finding]:
    yield from _unknown(subject, Place.TAG, codes.UNKNOWN_TAG)


def unknown_words(subject: Subject) -> Iterator[Finding]:
    if subject.lexicon is None:
        return
    if subject.lexicon.complete or subject.paranoid:
        yield from _unknown(subject, Place.LEMMA, codes.UNKNOWN_LEMMA)
        yield from _unknown(subject, Place.FORM, codes.UNKNOWN_FORM)
    else:
        # Any corpus lacks most words.
        subject.blamed.update(tag for tag in subject.uses_of_tag if place_of(tag) is not Place.TAG)


def _unknown(subject: Subject, place: Place, code: Code) -> Iterator[Finding]:
    """The tags that are first used in one statement share a finding."""
    if subject.lexicon is None and not subject.arrivals.is_bounded:
        return
    relations = {step.position.relation for step in subject.steps if step.position}
    missing: dict[Statement | None, dict[Tag, list[TagUse]]] = defaultdict(dict)
    for tag, all_uses in subject.uses_of_tag.items():
        if place_of(tag) is not place or tag in subject.blamed or tag in relations:
            continue
        if _is_supplied(subject, tag):
            continue
        subject.blamed.add(tag)
        uses = [use for use in all_uses if _is_matched(subject, use)]
        if uses:
            missing[subject.statement_at(uses[0].span)][tag] = uses
    needed = _needed(subject) if missing else set()
    absent = {tag: uses for tags in missing.values() for tag, uses in tags.items()}
    used = (tag for tag, uses in absent.items() if subject.rules_using(use.span for use in uses))
    slips = {
        tag for tag in used if _looks_like_slip(subject, tag) and _is_alone(subject, tag, absent)
    }
    telling = {tag for tag in absent if tag in needed or tag in slips}
    foreign = _of_another_tag_set(subject, absent, telling) if place is Place.TAG else set()
    merged: dict[Tag, list[TagUse]] = {}
    for tags in missing.values():
        if (own := telling.intersection(tags)) and own <= foreign:
            merged |= tags
        else:
            first = [tag for tag in tags if tag in own]
            yield replace(_finding(subject, code, tags, first or list(tags)), is_harmless=not own)
    if merged:
        finding = _finding(subject, code, merged, [])
        remark = "these look like the tags of another analyser or language, and not like slips"
        yield replace(
            finding,
            notes=(remark, *finding.notes),
            help="if the grammar also runs elsewhere, nothing is wrong; "
            "if an earlier step adds them, say so with --after or --input-tag",
            details={**finding.details, "kind": "another-tag-set"},
            is_harmless=needed.isdisjoint(merged),
        )


def _of_another_tag_set(subject: Subject, absent: Collection[Tag], telling: Set[Tag]) -> set[Tag]:
    """A grammar that serves several languages, or both GiellaLT and Apertium, lacks tags in bulk.

    The signs are their number, or a case that the analyser's own tags hardly ever have.
    """
    if not subject.arrivals.is_bounded:
        return set()
    known = [text for text in subject.known_tags if text[:1].isalpha()]
    foreign = set()
    if len(telling) >= _FEWEST_IN_BULK:
        foreign = {tag for tag in absent if not _is_plain_slip(subject, tag.text)}
    folded = set(map(plain, known))
    for has_case in (str.islower, str.isupper):
        alike = {tag for tag in absent if has_case(tag.text[0])}
        is_rare = sum(has_case(text[0]) for text in known) < len(known) * _RARE
        if is_rare and sum(plain(tag.text) not in folded for tag in alike) >= _FEWEST_ALIKE:
            foreign |= alike
    return foreign


def _is_plain_slip(subject: Subject, text: str) -> bool:
    """Short tags of two languages often differ by a letter, but not by a swap."""
    twins = (each for each in subject.known_tags if is_slip_for(text, each))
    return any(len(text) >= _LONG_WORD or _has_same_letters(text, each) for each in twins)


def _needed(subject: Subject) -> set[Tag]:
    """The missing tags that leave a whole target, test or barrier with nothing to match."""
    of_set = NeededTags(subject.grammar, subject.blamed.__contains__).of_set
    tried = [rule.target for rule in subject.grammar.rules]
    tried += [each for step in subject.steps for each in sets_of(step)]
    return {tag for each in tried for tag in of_set(each)}


def _looks_like_slip(subject: Subject, tag: Tag) -> bool:
    """Not if the near twin stands beside it: then the list provides for both."""
    lexicon, place, text = subject.lexicon, place_of(tag), _bare(tag)
    if place is Place.TAG:
        twins = [each for each in subject.known_tags if _is_near(text, each)]
    else:
        word = lexicon and len(text) > _SHORT_WORD and _similar_word(lexicon, place, text)
        words = [word] if word and _is_near(text, word) else []
        lemmas = _lemmas_of_form(subject, text) if place is Place.LEMMA and words else []
        twins = [tag.text.replace(text, each) for each in words] + lemmas
    statements = {subject.statement_at(use.span) for use in subject.uses_of_tag[tag]}
    beside = (
        subject.statement_at(use.span)
        for twin in twins
        for suffix in ("", "i")
        for use in subject.uses_of_tag.get(parse_tag(twin + suffix * twin.endswith('"')), ())
    )
    return bool(twins) and statements.isdisjoint(beside)


def _is_alone(subject: Subject, tag: Tag, absent: Mapping[Tag, list[TagUse]]) -> bool:
    """In `(p1 du)`, writing `Du` mends nothing as long as `p1` is missing too."""
    groups = (subject.groups_in(use.group) if use.group else [] for use in absent[tag])
    return any(all(absent.keys() & tags == {tag} for _, tags in each) for each in groups)


def _has_same_letters(text: str, other: str) -> bool:
    return sorted(plain(text)) == sorted(plain(other))


def _lemmas_of_form(subject: Subject, form: str) -> list[str]:
    lexicon = subject.lexicon
    word = lexicon.analyse(form, subject.grammar) if lexicon and lexicon.has_form(form) else None
    return sorted({each[0].lemma for each in word.readings if len(each) == 1}) if word else []


def _is_near(text: str, other: str) -> bool:
    if abs(len(text) - len(other)) > 2:
        return False
    return plain(text.strip("<>")) == plain(other) or (
        len(text) > _SHORT_WORD and is_slip_for(text, other)
    )


def _is_matched(subject: Subject, use: TagUse) -> bool:
    """Directives such as DELIMITERS are meant to be generous."""
    statement = subject.statement_at(use.span)
    if statement is None or subject.is_blamed(use):
        return False
    return statement.rule is not None or statement.keyword in DEFINITIONS


def _is_supplied(subject: Subject, tag: Tag) -> bool:
    if tag.kind not in (TagKind.LITERAL, TagKind.CASELESS) or tag in subject.writes.names:
        return True
    if tag.text in (WINDOW_START, WINDOW_END):
        return True
    lexicon, arrivals, atom = subject.lexicon, subject.arrivals, subject.atom(tag)
    if arrivals.is_bounded and atom.place is Place.TAG:
        arrives = not arrivals.lacks(atom)
    else:
        is_known = lexicon is None or _has(lexicon, atom.place, _bare(tag), tag.ignore_case)
        arrives = is_known or (arrivals.widens and arrivals.may_be_added(atom))
    return arrives or subject.writes.adds(tag)


def _has(lexicon: Lexicon, place: Place, text: str, ignore_case: bool = False) -> bool:
    if place is Place.LEMMA:
        return lexicon.has_lemma(text, ignore_case=ignore_case)
    if place is Place.FORM:
        return lexicon.has_form(text, ignore_case=ignore_case)
    return ignore_case or lexicon.has_tag(text)


def _bare(tag: Tag) -> str:
    margin = {Place.LEMMA: 1, Place.FORM: 2}.get(place_of(tag))
    return tag.text[margin:-margin] if margin else tag.text


def _finding(
    subject: Subject, code: Code, tags: dict[Tag, list[TagUse]], to_guess: Sequence[Tag]
) -> Finding:
    lexicon, first = subject.lexicon, next(iter(tags))
    place, many = place_of(first), len(tags) > 1
    named = f"{_NAMES[place]}{'s' * many} {listed([f'`{tag.spelling}`' for tag in tags])}"
    notes, them = [], "them" if many else "it"
    rule = "rule here or in an earlier grammar" if subject.pipeline.after else "rule"
    if place is Place.TAG and subject.pipeline.tags and not (lexicon and lexicon.complete):
        message = f"the {named} {'are' if many else 'is'} not declared, and no {rule} adds {them}"
    elif lexicon and not lexicon.complete:
        code, message = codes.NOT_SEEN, f"the {named} {'were' if many else 'was'} not seen"
        notes.append(f"the lexicon is not complete: {lexicon.caveat}")
    elif place is Place.FORM:
        message = f"the lexicon has no analysis of the {named}"
        notes.append(f"{'they' if many else 'it'} can occur only as an unknown word")
    else:
        message = f"the lexicon lacks the {named}, and no {rule} adds {them}"
    if builder := subject.writes.free_builder(place):
        notes.append(f"unless line {builder.line}, which builds {_NAMES[place]}s, happens to")
    found = ((tag, _guess(subject, tag)) for tag in to_guess)
    guesses = list(islice(((tag, each) for tag, each in found if each), _MOST_SUGGESTIONS))
    advice = [each.wording + f" for `{tag.spelling}`" * many for tag, each in guesses]
    help = f"did you mean {listed(advice)}?" if advice else None
    if code is codes.UNKNOWN_TAG and not (advice or first.text[0].isalnum()):
        help = f"if an earlier step adds {them}, say so with --after or --input-tag"
    finding = subject.finding(
        code,
        tags[first][0].span,
        message,
        notes=notes,
        help=help,
        suggestions=[respelling(subject, tag, each.tag) for tag, each in guesses],
    )
    places = [use.span for uses in tags.values() for use in uses]
    return subject.with_users(finding, places, tags=[tag.spelling for tag in tags])


class _Guess(NamedTuple):
    tag: str
    before: str = ""
    after: str = ""

    @property
    def wording(self) -> str:
        return f"{self.before}`{self.tag}`{self.after}"


def _guess(subject: Subject, tag: Tag) -> _Guess | None:
    lexicon, place, text = subject.lexicon, place_of(tag), _bare(tag)
    if place is Place.TAG or lexicon is None:
        return _Guess(similar) if (similar := _similar_tag(subject, text)) else None
    if place is Place.LEMMA and text in lexicon.tags:
        return _Guess(text, "the tag ")
    if place is Place.LEMMA and lexicon.has_form(text) and lexicon.analyse(text, subject.grammar):
        lemmas = [f"`{lemma}`" for lemma in _lemmas_of_form(subject, text)[:3]]
        return _Guess(
            f'"<{text}>"', "the word form ", f" (lemma {listed(lemmas, 'or')})" if lemmas else ""
        )
    similar = _similar_word(lexicon, place, text)
    return _Guess(tag.text.replace(text, similar)) if similar else None


def _similar_tag(subject: Subject, text: str) -> str | None:
    known = subject.known_tags
    close = [other for other in known if plain(other) == plain(text.strip("<>"))]
    close = close or [other for other in known if _is_near(text, other)]
    if not close and len(text.strip("</>")) > 2:
        close = [other for other in known if other.startswith(text) and other.isalpha()][:1]
        # Long tags such as `Sem/Plc_Rule` and `Sem/Plc_Route` are alike by design.
        alike = get_close_matches(text, known, n=1, cutoff=0.8)
        close = close or [other for other in alike if _differs_in_one_place(text, other)]
    if not close and len(text) > 2 and subject.lexicon and subject.lexicon.has_lemma(text):
        close = [f'"{text}"']
    return close[0] if close else None


def _differs_in_one_place(text: str, other: str) -> bool:
    changes = (
        each for each in SequenceMatcher(None, text, other).get_opcodes() if each[0] != "equal"
    )
    return sum(max(end - start, to - at) for _, start, end, at, to in changes) == 1


def _similar_word(lexicon: Lexicon, place: Place, text: str) -> str | None:
    # One letter away from a short word there is always another.
    if len(text) <= _SHORT_WORD:
        return text.lower() if _has(lexicon, place, text.lower()) else None
    found = lexicon.similar_lemmas(text) if place is Place.LEMMA else lexicon.similar_forms(text)
    # An analyser's patterns for addresses accept any word with an @ or a dot put in.
    found = [word for word in found if all(c.isalpha() or c in text or c in " -#" for c in word)]
    # Among short words, one letter in the place of another just makes another word.
    found = [w for w in found if not len(w) == len(text) < _LONG_WORD or _has_same_letters(text, w)]
    return min(found, key=lambda w: (plain(w) != plain(text), w[0] != text[0]), default=None)
