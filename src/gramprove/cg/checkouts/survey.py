"""Finds a checkout's grammars, and the one place in which each is to be checked."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gramprove.cg.checkouts.apertium import read_modes
from gramprove.cg.checkouts.generated import missing_generated_file, source_of
from gramprove.cg.checkouts.giella import is_giella, read_giella
from gramprove.cg.checkouts.model import Checkout, Origin, Use
from gramprove.cg.syntax.parser import load_grammar
from gramprove.errors import InputError

MAX_DEPTH = 4
_SUFFIXES = (".rlx", ".cg3")
_NOT_IN_USE = {"bin", "build", "dev", "devtools", "misc", "node_modules", "old", "test", "tests"}


@dataclass(frozen=True)
class Placement:
    """A grammar, with all that any of its pipelines can give it."""

    use: Use
    pipelines: tuple[str, ...]
    fault: str | None = None
    """Why it cannot be checked as the checkout is now."""
    newer_syntax: str | None = None
    """Something in it that vislcg3 1.3.9 refuses."""


def survey(root: Path) -> tuple[Checkout, list[Placement]]:
    checkout, files = Checkout(root), list(_files_under(root))
    if (root / "modes.xml").is_file():
        read_modes(checkout, root / "modes.xml")
    pipespecs = [file for file in files if file.name == "pipespec.xml.in"]
    pipespecs += [
        f for f in files if f.name == "pipespec.xml" and f.with_suffix(".xml.in") not in files
    ]
    if pipespecs or is_giella(root):
        read_giella(checkout, pipespecs)
    uses: dict[Path, list[Use]] = {}
    for use in checkout.uses:
        uses.setdefault(use.grammar, []).append(use)
    alone = Origin(unknown_because="no pipeline names it")
    for file in files:
        is_source = source_of(file.name) == file.name
        if file.suffix in _SUFFIXES and is_source and file not in uses:
            uses[file] = [Use(file, "", alone)]
    faults, parts, newer = _try_to_read(list(uses))
    placed = [
        replace(_placement(checkout, each, faults), newer_syntax=newer.get(file))
        for file, each in uses.items()
    ]
    return checkout, [p for p in placed if p.pipelines or p.use.grammar.resolve() not in parts]


def _files_under(root: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(root):
        is_deep = len(Path(folder).relative_to(root).parts) >= MAX_DEPTH
        wanted = (name for name in subfolders if name[0] != "." and name not in _NOT_IN_USE)
        subfolders[:] = [] if is_deep else sorted(wanted)
        paths = (Path(os.path.normpath(Path(folder, name))) for name in sorted(names))
        yield from filter(Path.is_file, paths)


def _try_to_read(files: list[Path]) -> tuple[dict[Path, str], set[Path], dict[Path, str]]:
    """What is wrong with each, the files that others include, and the newer syntax of each."""
    faults, parts, newer = {}, set[Path](), dict[Path, str]()
    for file in files:
        try:
            grammar = load_grammar(file)
        except InputError as error:
            first, generated = error.problems[0], missing_generated_file(error)
            line = f"line {first.line}: " if first.line else ""
            faults[file] = (
                f"it includes {generated}, which only the build makes"
                if generated
                else f"it cannot be read ({line}{first.message})"
            )
            continue
        parts |= {Path(each).resolve() for each in grammar.sources if each != grammar.file}
        parts |= set() if grammar.rules else {file.resolve()}
        if grammar.newer_syntax:
            newer[file] = grammar.newer_syntax[0][0]
    return faults, parts, newer


def _placement(checkout: Checkout, uses: list[Use], faults: dict[Path, str]) -> Placement:
    """A rule is dead only if it is so in every pipeline, so their origins are joined."""
    whole = [u for u in uses if not (u.origin.lacks_grammar or faults.keys() & u.origin.after)]
    for use in uses if whole else ():
        if use not in whole:
            checkout.guessed.append(
                f"the pipeline {use.pipeline} does not count, since a grammar of it is not at hand"
            )
    uses = whole or uses
    origins = sorted((use.origin for use in uses), key=lambda origin: -len(origin.after))
    grammar = uses[0].grammar
    after = tuple(dict.fromkeys(g for origin in origins for g in origin.after if g != grammar))
    origin = replace(
        origins[0],
        after=after,
        input_tags=tuple(dict.fromkeys(tag for each in origins for tag in each.input_tags)),
    )
    because = next((each.unknown_because for each in origins if each.unknown_because), None)
    if len({(each.lexicon, each.tags) for each in origins}) > 1:
        because = because or "its pipelines begin with different analysers"
    if broken := next((each for each in after if each in faults), None):
        because = f"it runs after {checkout.name_of(broken)}, which is left out"
    if because:
        origin = Origin(after=() if broken else after, unknown_because=because)
    flags = [use.flags for use in uses]
    if len(set(flags)) > 1:
        checkout.guessed.append(
            f"{checkout.name_of(grammar)} runs with the flags of its first mode"
        )
    pipelines = tuple(dict.fromkeys(use.pipeline for use in uses if use.pipeline))
    return Placement(Use(grammar, "", origin, flags[0]), pipelines, faults.get(grammar))
