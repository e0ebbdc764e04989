"""A GiellaLT language: its pipespecs, its root.lexc, and the shared repositories beside it."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from gramprove.cg.checkouts.generated import source_of
from gramprove.cg.checkouts.model import Checkout, Origin, Use
from gramprove.files import read_text

_ROOT_LEXCS = ("src/fst/morphology/root.lexc", "src/fst/root.lexc", "src/morphology/root.lexc")
_GRAMMAR_FOLDERS = ("src/cg3", "tools/tokenisers", "tools/grammarcheckers", "src/syntax")
_USUAL_CHAIN = ("disambiguator.cg3", "functions.cg3", "dependency.cg3")
_ANALYSERS = (
    "src/fst/analyser-pmatchdisamb-gt-desc.hfst",
    "src/analyser-pmatchdisamb-gt-desc.hfst",
    "src/fst/analyser-disamb-gt-desc.hfstol",
    "src/analyser-disamb-gt-desc.hfstol",
)
_SPELLER_TAGS = ("<spelled>", "<spellskip>", '*"S')
_LIKELY_BLANK_TAGS = "/^<.*(space|word|cohort|paragraph|sentence|punct|paren|quot).*>$/ri"
_BLANK_TAG = re.compile(r"""(?:"|%)(<[\w-]+)%?>""")
_SHARED = re.compile(r"@gt_SHARED_(\w+)@")


def is_giella(root: Path) -> bool:
    return any((root / name).exists() for name in (*_ROOT_LEXCS, "src/cg3"))


def read_giella(checkout: Checkout, pipespecs: list[Path]) -> None:
    root = checkout.root
    lexc = next((root / name for name in _ROOT_LEXCS if (root / name).is_file()), None)
    start = Origin(tags=lexc, unknown_because=None if lexc else "no root.lexc was found")
    if lexc:
        checkout.guessed.append(f"{checkout.name_of(lexc)} declares every tag of the analyser")
    else:
        checkout.missing.append(f"{_ROOT_LEXCS[0]}, which declares the analyser's tags")
    if built := next((name for name in _ANALYSERS if (root / name).is_file()), None):
        checkout.guessed.append(
            f"{built} is left unused, since CI may lack it. As `lexicon`, it gives real words "
            "to the grammars after mwe-dis, except behind a speller"
        )
    for file in pipespecs:
        for pipeline in checkout.read_xml(file).iter("pipeline"):
            name, origin = pipeline.get("name", "?").replace("@GLANG@", _language_of(root)), start
            for step in pipeline:
                origin = _after_step(checkout, file.parent, name, step, origin)
    if not any(use.grammar.name == _USUAL_CHAIN[0] for use in checkout.uses):
        _add_usual_chain(checkout, start)


def _language_of(root: Path) -> str:
    found = re.match(r"lang-(\w+)", root.resolve().name)
    return found[1] if found else "xxx"


def _add_usual_chain(checkout: Checkout, origin: Origin) -> None:
    found = [_find(checkout, checkout.root, name) for name in _USUAL_CHAIN]
    if found[0] is None:
        return
    if mwe := _find(checkout, checkout.root, "mwe-dis.cg3"):
        found.insert(0, mwe)
    grammars = list(filter(None, found))
    checkout.guessed.append(f"the usual order: {', '.join(each.name for each in grammars)}")
    for grammar in grammars:
        checkout.uses.append(Use(grammar, "the usual order", origin))
        origin = replace(origin, after=(*origin.after, grammar))


def _after_step(checkout: Checkout, here: Path, name: str, step: Element, origin: Origin) -> Origin:
    named = next((each.get("n", "") for each in step), "")
    added: tuple[str, ...] = ()
    if step.tag == "cg":
        text = re.sub(r"\.bin$", ".cg3", named)
        grammar = _find(checkout, here, source_of(text)) or _find(checkout, here, text)
        if grammar is None:
            checkout.missing.append(f"the grammar {Path(text).name}, of the pipeline {name}")
            because = f"it runs after {Path(text).name}, which was not found"
            return Origin(unknown_because=because, lacks_grammar=True)
        if grammar.name != Path(text).name:
            checkout.guessed.append(
                f"the build makes {Path(text).name} of {grammar.name}, which stands in for it"
            )
        if grammar in origin.after:
            return origin
        checkout.uses.append(Use(grammar, name, origin))
        return replace(origin, after=(*origin.after, grammar))
    if step.tag == "blanktag":
        added = _blank_tags(checkout, here, named)
    elif step.tag == "cgspell":
        added = _SPELLER_TAGS
    elif step.tag not in ("tokenize", "tokenise", "mwesplit"):
        return Origin(unknown_because=f"it runs after <{step.tag}>, which may add any tag")
    return replace(origin, input_tags=tuple(dict.fromkeys((*origin.input_tags, *added))))


def _blank_tags(checkout: Checkout, here: Path, tagger: str) -> tuple[str, ...]:
    stem = Path(tagger).name.partition(".")[0]
    for source in (here / f"{stem}.{suffix}" for suffix in ("regex", "regexp")):
        if source.is_file() and (tags := _BLANK_TAG.findall(read_text(source))):
            checkout.read.append(checkout.name_of(source))
            return tuple(f"{tag}>" for tag in tags)
    checkout.guessed.append(f"{stem}.regex is not here; it adds tags like <doubleSpaceBefore>")
    return (_LIKELY_BLANK_TAGS,)


def _find(checkout: Checkout, here: Path, written: str) -> Path | None:
    """Where a pipespec's name for a grammar leads, or else the first usual place that has it."""
    root, name = checkout.root, Path(written).name
    path = _SHARED.sub(lambda found: str(root / os.pardir / f"shared-{found[1]}"), written)
    path = re.sub(r"@(?:abs_)?top_(?:src|build)dir@", lambda _: str(root), path)
    path = re.sub(r"@(?:abs_)?(?:src|build)dir@", lambda _: str(here), path)
    own = [Path(path) if path != written else here / path]
    own += [root / folder / name for folder in _GRAMMAR_FOLDERS]
    shared = [each / "src/cg3" / name for each in sorted((root / os.pardir).glob("shared-*"))]
    # The build copies the shared grammar into the language's folder, where git ignores it.
    places = [*shared, *own] if _is_copied(root, name) else [*own, *shared]
    return next((Path(os.path.normpath(each)) for each in places if each.is_file()), None)


def _is_copied(root: Path, name: str) -> bool:
    ignored = root / ".gitignore"
    return ignored.is_file() and f"/src/cg3/{name}" in read_text(ignored, "latin-1").split()
