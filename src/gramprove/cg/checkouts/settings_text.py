"""A survey as a commented gramprove.toml, and as a report for the terminal."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import wrap

from gramprove.cg.checkouts.model import Checkout
from gramprove.cg.checkouts.survey import Placement
from gramprove.cg.pipeline.installed_engine import InstalledEngine
from gramprove.cg.syntax.releases import CG3_16

_WIDTH = 98
_HEAD = """\
# `gramprove cg check` checks each grammar that has a table below. Paths are relative to this file.
# Any long option of that command can be a key: see `gramprove cg check --help`.
version = 1

[cg.check]
# To accept today's findings, and fail only on new ones, run
#   gramprove cg check --write-baseline gramprove-baseline.json
# and take the # off the next line.
# baseline = "gramprove-baseline.json"
"""

_NO_ENGINE = '# cg3 = "1.6"  # or "1.3": no vislcg3 was found to tell which runs these grammars'


def settings_text(
    checkout: Checkout, placements: Sequence[Placement], engine: InstalledEngine | None = None
) -> str:
    chains = {each.use.grammar: each.use.origin.after for each in placements}
    release = f'cg3 = "{engine.release.name}"  # {engine} is installed' if engine else _NO_ENGINE
    parts = [f"{_HEAD}{release}\n"]
    for each in placements:
        parts.append("".join(_table(checkout, each, chains)))
        if _is_too_new(each, engine):
            parts[-1] += f'cg3 = "{CG3_16.name}"  # {engine} does not have {each.newer_syntax}\n'
    notes = [line for text in _notes(checkout) for line in _comment(text)]
    return "\n".join([*parts, "".join(notes)]).rstrip("\n") + "\n"


def _is_too_new(placement: Placement, engine: InstalledEngine | None) -> bool:
    return bool(engine and placement.newer_syntax and not engine.release.newer_syntax)


def report_text(
    checkout: Checkout, placements: Sequence[Placement], engine: InstalledEngine | None = None
) -> str:
    lines = [f"Read {', '.join(dict.fromkeys(checkout.read))}."] * bool(checkout.read)
    lines.append("Grammars:")
    for each in placements:
        origin, name = each.use.origin, checkout.name_of(each.use.grammar)
        words = origin.lexicon or origin.tags
        steps = [checkout.name_of(words)] if words else []
        steps += [grammar.name for grammar in origin.after]
        if each.fault:
            lines.append(f"  {name}: left out, since {each.fault}")
        elif origin.unknown_because:
            lines.append(f"  {name}: on any input, since {origin.unknown_because}")
        else:
            lines.append(f"  {name}: after {' > '.join(steps)}")
    if engine:
        lines.append(f"Found {engine}, so verdicts are for CG-3 {engine.release.name}.")
    if newer := [each.use.grammar.name for each in placements if _is_too_new(each, engine)]:
        lines.append(f"It cannot run {', '.join(newer)}; there they are for {CG3_16.name}.")
    return "\n".join([*lines, *_notes(checkout)])


def _notes(checkout: Checkout) -> Iterator[str]:
    for title, texts in (("Guessed:", checkout.guessed), ("Not found:", checkout.missing)):
        yield from [title] * bool(texts)
        # Each is said once, although several pipelines may lack it.
        firsts = {text.partition(", of the ")[0]: text for text in reversed(texts)}
        yield from (f"  {text}" for text in dict.fromkeys(texts) if text in firsts.values())


def _table(
    checkout: Checkout, placement: Placement, chains: dict[Path, tuple[Path, ...]]
) -> Iterator[str]:
    origin = placement.use.origin

    def path(file: Path) -> str:
        return _string(checkout.name_of(file))

    if placement.pipelines:
        yield from _comment(f"Runs in {', '.join(placement.pipelines)}.")
    if placement.fault:
        yield from _comment(f"Left out, since {placement.fault}.")
    elif origin.unknown_because:
        yield from _comment(
            f"Checked on any input, since {origin.unknown_because}. "
            "Say what it gets with `lexicon`, `tags`, `input-tag` and `after`."
        )
    lines = [f"[cg.check.{path(placement.use.grammar)}]"]
    lines += [f"lexicon = {path(origin.lexicon)}"] if origin.lexicon else []
    lines += _list("tags", [path(origin.tags)] if origin.tags else [])
    lines += _list("input-tag", list(map(_string, origin.input_tags)))
    lines += _list("after", list(map(path, origin.after)))
    if origin.after and chains.get(origin.after[0]):
        lines.append(f"whole-chain = true  # {_line(origin.after[0].name)} comes first here")
    lines += [f"{flag} = true" for flag in sorted(placement.use.flags)]
    yield from (f"{'# ' * bool(placement.fault)}{line}\n" for line in lines)


def _list(key: str, items: list[str]) -> list[str]:
    line = f"{key} = [{', '.join(items)}]"
    if len(line) <= _WIDTH:
        return [line] * bool(items)
    return [f"{key} = [", *(f"    {item}," for item in items), "]"]


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _line(text: str) -> str:
    """A name in a checkout must not end a comment, and so become a setting."""
    return re.sub(r"[\x00-\x1f\x7f]", " ", text)


def _comment(text: str) -> list[str]:
    indent = " " * (len(text) - len(text.lstrip(" ")))
    lines = wrap(
        _line(text),
        _WIDTH,
        subsequent_indent=indent * 2,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [f"# {line}\n" for line in lines]
