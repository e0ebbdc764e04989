"""An Apertium module: its modes.xml, and the sources of the files that the modes name."""

from __future__ import annotations

import re
import shlex
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from gramprove.cg.checkouts.model import Checkout, Origin, Use
from gramprove.cg.syntax.flag_table import read_flags
from gramprove.files import read_bytes

_ENGINES = ("cg-proc", "vislcg3", "cg3")
_ANALYSERS = ("lt-proc", "hfst-proc", "hfst-apertium-proc")
_ADDING_NO_TAG = ("cg-conv", "apertium-tagger", "cg-mwesplit")
_COMPILED_ANALYSER = re.compile(r"(.*)\.automorf\.(?:bin|hfst)")
_FLAGS = {"unsafe": "unsafe", "no_pass_origin": "no-pass-origin"}


def read_modes(checkout: Checkout, file: Path) -> None:
    for mode in checkout.read_xml(file).iter("mode"):
        origin = Origin(unknown_because="no analyser runs before it")
        for program in mode.iter("program"):
            origin = _after_program(checkout, mode.get("name", "?"), program, origin)


def _after_program(checkout: Checkout, mode: str, program: Element, origin: Origin) -> Origin:
    words = program.get("name", "").split() + [each.get("name", "") for each in program]
    command, *arguments = words or [""]
    command, files = Path(command).name, [each.get("name", "") for each in program.iter("file")]
    file = next(iter(files or arguments[-1:]), "")
    if command in _ENGINES:
        if (grammar := _grammar_source(checkout.root, file)) is None:
            checkout.missing.append(f"the source of the grammar {file}, of the mode {mode}")
            return Origin(unknown_because=f"it runs after {file}, whose source was not found")
        given = read_flags(shlex.join(arguments))[0] if command != "cg-proc" else {}
        flags = frozenset(key for name, key in _FLAGS.items() if given.get(name))
        checkout.uses.append(Use(grammar, mode, origin, flags))
        return replace(origin, after=(*origin.after, grammar))
    if command in _ANALYSERS and (compiled := _COMPILED_ANALYSER.fullmatch(file)):
        return _analyser(checkout, file, compiled[1])
    if command in _ADDING_NO_TAG:
        return origin
    return Origin(unknown_because=f"it runs after {command}, which may add any tag")


def _sources(root: Path, ending: str) -> list[Path]:
    """`apertium-xxx.ENDING`, or else `ENDING` itself."""
    named = (file for file in sorted(root.iterdir()) if file.name.endswith(f".{ending}"))
    found = [file for file in named if file.name.count(".") == ending.count(".") + 1]
    return [file for file in (*found, root / ending) if file.is_file()]


def _grammar_source(root: Path, name: str) -> Path | None:
    """Pairs keep a language's grammar in that language's own checkout, and it is checked there."""
    stem = name.removesuffix(".bin")
    endings = (stem,) if stem.endswith((".rlx", ".cg3")) else (f"{stem}.rlx", f"{stem}.cg3")
    return next((file for ending in endings for file in _sources(root, ending)), None)


def _analyser(checkout: Checkout, compiled: str, language: str) -> Origin:
    root, built = checkout.root, checkout.root / compiled

    def source(suffix: str) -> Path | None:
        # A variant such as `oci@aran` is compiled from its language's source.
        names = (f"{each}.{suffix}" for each in (language, re.split("[@_]", language)[0]))
        return next((file for name in names for file in _sources(root, name)), None)

    dix, acx = source("dix"), source("acx")
    declaring = source("metadix") or source("lexc") or dix
    # Letters that an ACX file makes equal are known only to the compiled analyser.
    if dix and dix == declaring and not (acx and b"<equiv-char" in read_bytes(acx)):
        checkout.guessed.append(f"{compiled} is compiled from {checkout.name_of(dix)}")
        return Origin(lexicon=dix)
    if built.is_file():
        checkout.guessed.append(f"{compiled} is up to date; build it before each check")
        return Origin(lexicon=built)
    if declaring:
        checkout.missing.append(
            f"the analyser {compiled}, so only the tags of {checkout.name_of(declaring)} are used. "
            f'Once it is built, lexicon = "{compiled}" gives real words'
        )
        return Origin(tags=declaring)
    checkout.missing.append(f"the analyser {compiled}, or a .dix or .lexc for it")
    return Origin(unknown_because=f"its analyser, {compiled}, was not found")
