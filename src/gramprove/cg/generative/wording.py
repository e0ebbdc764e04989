"""A grammar's language as JSON and as text."""

from __future__ import annotations

from gramprove.cg.generative.language import Accepted, Language

_WORDS_NAMED = 20


def as_json(language: Language) -> dict[str, object]:
    return {
        "max_length": language.max_length,
        "words": language.words,
        "missing": language.missing,
        "searched": language.searched,
        "sentences": [
            {"words": each.words} | ({} if each.standing is None else {"standing": each.standing})
            for each in language.sentences
        ],
    }


def as_text(language: Language) -> str:
    """A line for each sentence, and then the bound, after `#`."""
    count, words = len(language.sentences), language.words
    more = f" and {len(words) - _WORDS_NAMED} more" * (len(words) > _WORDS_NAMED)
    lines = [_line(each, by_length=len(words) == 1) for each in language.sentences]
    lines.append(
        f"# accepted {count:,} of {language.searched:,}: searched every sentence up to length "
        f"{language.max_length} over {', '.join(words[:_WORDS_NAMED])}{more}"
    )
    if language.missing:
        lines.append(f"# found no word in the lexicon for {', '.join(language.missing)}")
    if count == language.searched and language.sentences[0].standing is None:
        lines.append('# none became "<REJECT>"; --standing shows the readings that are left')
    return "\n".join(lines)


def _line(sentence: Accepted, *, by_length: bool) -> str:
    if sentence.standing is None:
        return " ".join(sentence.words)
    head = len(sentence.words) if by_length else " ".join(sentence.words)
    return f"{head}: {' | '.join('/'.join(readings) for readings in sentence.standing)}"
