"""A witness: a short input in the CG stream format."""

from __future__ import annotations

import re
from typing import NamedTuple

from gramprove.cg.semantics.atoms import Place, place_of_text
from gramprove.cg.semantics.vocabulary import Analysis, Reading

_COHORT = re.compile(r'("<.*?>")((?: .*)?)')
_READING = re.compile(r'(\t+)(".*?")((?: .*)?)')
_VARIABLE = re.compile(r"^<STREAMCMD:SETVAR:(.*)>$", re.MULTILINE)


class Token(NamedTuple):
    form: str
    readings: tuple[Reading, ...]
    static: tuple[str, ...] = ()
    text: str = ""
    """A line of text after the cohort."""
    parent: int | None = None
    """The number of its head, from 1; 0 for the root."""
    relations: tuple[tuple[str, int], ...] = ()
    """Each with the number of the word that it leads to."""

    @classmethod
    def showing(cls, text: str) -> Token:
        """The simplest cohort that has this word form, lemma or tag."""
        place = place_of_text(text)
        if place is Place.TAG:
            return cls('"<w0>"', ((Analysis('"w0"', (text,)),),))
        bare = text[2:-2] if place is Place.FORM else text[1:-1]
        return cls(f'"<{bare}>"', ((Analysis(f'"{bare}"', ()),),))


class Sentence(NamedTuple):
    """A short input. `stream` gives it in the CG format, and `summary` on one line."""

    tokens: tuple[Token, ...]
    variables: tuple[str, ...] = ()
    raw: str | None = None
    """A text that the analyser and the earlier grammars turn into these very cohorts."""

    @classmethod
    def of_stream(cls, stream: str) -> Sentence:
        """The reverse of `stream`, for what the interpreter prints without a trace."""
        tokens: list[Token] = []
        for line in filter(None, stream.split("\n")):
            if found := _COHORT.fullmatch(line):
                tokens.append(Token(found[1], (), tuple(found[2].split())))
            elif tokens and (found := _READING.fullmatch(line)):
                readings, level = tokens[-1].readings, Analysis(found[2], tuple(found[3].split()))
                if len(found[1]) > 1 and readings:
                    readings, above = readings[:-1], readings[-1]
                else:
                    above = ()
                tokens[-1] = tokens[-1]._replace(readings=(*readings, (*above, level)))
            elif tokens and not line.startswith("<STREAMCMD:"):
                tokens[-1] = tokens[-1]._replace(text=f"{tokens[-1].text}\n{line}".lstrip("\n"))
        return cls(tuple(tokens), tuple(_VARIABLE.findall(stream)))

    def stream(self) -> str:
        lines = [f"<STREAMCMD:SETVAR:{variable}>" for variable in self.variables]
        has_tree = any(token.parent is not None for token in self.tokens)
        has_relations = any(token.relations for token in self.tokens)
        for number, token in enumerate(self.tokens, 1):
            lines.append(" ".join([token.form, *token.static]))
            link = [f"#{number}->{number if token.parent is None else token.parent}"] * has_tree
            link += [f"ID:{number}"] * has_relations
            link += [f"R:{name}:{other}" for name, other in token.relations]
            for reading in token.readings:
                for level, (lemma, tags) in enumerate(reading):
                    lines.append(
                        "\t" * (level + 1) + " ".join([lemma, *tags, *link * (level == 0)])
                    )
            if token.text:
                lines.append(token.text)
        return "".join(line + "\n" for line in lines)

    def summary(self) -> str:
        """One line, as in `det | adv/adj | "casa" n`. Made-up forms and lemmas are left out."""
        return " | ".join(map(_summarise, self.tokens))

    def with_text(self, old: str, new: str) -> Sentence:
        """With one word form, lemma or tag exchanged for another of its kind."""
        swap = {old: new} if place_of_text(old) is place_of_text(new) else {}
        if swap and place_of_text(old) is Place.LEMMA:
            swap[Token.showing(old).form] = Token.showing(new).form

        def swapped(reading: Reading) -> Reading:
            return tuple(
                Analysis(swap.get(lemma, lemma), tuple(swap.get(tag, tag) for tag in tags))
                for lemma, tags in reading
            )

        tokens = (
            token._replace(
                form=swap.get(token.form, token.form), readings=tuple(map(swapped, token.readings))
            )
            for token in self.tokens
        )
        return Sentence(tuple(tokens), self.variables)

    def without_token(self, index: int) -> Sentence:
        """Links to it go too."""

        def renumbered(token: Token) -> Token:
            parent = None if token.parent == gone else token.parent
            return token._replace(
                parent=parent and parent - (parent > gone),
                relations=tuple((name, n - (n > gone)) for name, n in token.relations if n != gone),
            )

        gone, tokens = index + 1, self.tokens[:index] + self.tokens[index + 1 :]
        is_linked = any(token.parent or token.relations for token in tokens)
        return self._replace(tokens=tuple(map(renumbered, tokens)) if is_linked else tokens)

    def with_token(self, index: int, token: Token) -> Sentence:
        return Sentence((*self.tokens[:index], token, *self.tokens[index + 1 :]), self.variables)


def is_filler(text: str) -> bool:
    """Whether this word form or lemma was made up only because a cohort needs one."""
    bare = text.strip('"<>')
    return bare[:1] == "w" and bare[1:].rstrip("abcdefgh").isdigit()


def _summarise(token: Token) -> str:
    analyses = [analysis for reading in token.readings for analysis in reading]
    goes_without_saying = all(
        lemma[1:-1] == token.form[2:-2] and not any(tag.startswith('"') for tag in tags)
        for lemma, tags in analyses
    )

    def words(reading: Reading) -> str:
        levels = (
            " ".join(tags if goes_without_saying or is_filler(lemma) else (lemma, *tags))
            for lemma, tags in reading
        )
        return " + ".join(level or "_" for level in levels)

    head = [token.form] * (not is_filler(token.form)) + [f"[static {t}]" for t in token.static]
    body = "/".join(map(words, token.readings))
    return " ".join(head if head and body == "_" else [*head, body])
