"""Times the SAT engines beside vislcg3: the thesis's tables 3.2 and 3.3, and memory."""

import lzma
import re
import tempfile
from pathlib import Path

from measure import GRAMPROVE, SHARED, measure, print_header, print_row

THESIS = SHARED / "data/cg/thesis"
SMALL, SPANISH = THESIS / "spa/grammar.19.rlx", THESIS / "spa/grammar.261.rlx"
FINNISH = THESIS / "fin/grammar.rlx"
# `unaffected` runs the same code as `none`.
ENGINES = [(e, a) for e in ("sat-max", "sat-ordered") for a in ("none", "untargeted")]
FULL_STOP, COMMA = '"<.>"\n\t"." sent\n', '"<,>"\n\t"," cm\n'


def run(grammar, corpus, engine=None, assign=None):
    if engine is None:
        return measure(["vislcg3", "-g", grammar], corpus)
    choice = ["--engine", engine, "--assign", assign]
    return measure([*GRAMPROVE, "cg", "run", "-g", grammar, *choice], corpus)


def print_times(cases):
    """The measurements of the last engine. vislcg3 runs right before each, under the same load."""
    print_header("Engine", *cases)
    standards = []
    for engine in ENGINES:
        pairs = [(run(*case).cpu, run(*case, *engine)) for case in cases.values()]
        assert not any(own.status for _, own in pairs)
        print_row(", ".join(engine), *(f"{r.cpu:.2f} ({r.cpu / s:.1f}×)" for s, r in pairs))
        standards.append([seconds for seconds, _ in pairs])
    print_row("vislcg3", *(f"{min(s):.2f} to {max(s):.2f}" for s in zip(*standards, strict=True)))
    print()
    return {name: own for name, (_, own) in zip(cases, pairs, strict=True)}


def sentences(text, ends):
    """Lists of cohorts."""
    found = [[]]
    for cohort in re.split(r'(?m)^(?="<)', text)[1:]:
        found[-1].append(cohort)
        if cohort.startswith(ends):
            found.append([])
    return found


def long_sentences(spanish, finnish):
    """Each as one window, and in parts."""
    ends = tuple(f'"<{mark}>"' for mark in (".", "!", "?", "...", "¶", ":"))
    whole = max((s for s in sentences(spanish, ends) if len(s) < 300), key=len)
    parts = [FULL_STOP if cohort.startswith('"<;>"') else cohort for cohort in whole]
    yield f"Spanish, {len(whole)} tokens", SPANISH, whole
    yield f"in {parts[:-1].count(FULL_STOP) + 1} parts", SPANISH, parts
    parts = [cohort for sentence in sentences(finnish, ends) for cohort in sentence][:251]
    yield "Finnish, 251 tokens", FINNISH, [COMMA if c.startswith(ends) else c for c in parts]
    yield f"in {len(sentences(''.join(parts), ends))} sentences", FINNISH, parts


def main(folder):
    def saved(name, text):
        (folder / name).write_text(text, "utf-8")
        return folder / name

    spanish, finnish = (
        lzma.decompress((THESIS / language / "corpus.cg.xz").read_bytes()).decode()
        for language in ("spa", "fin")
    )
    quijote = saved("spa.cg", spanish)
    runs = print_times(
        {
            "Don Quijote, 19 rules": (SMALL, quijote),
            "Don Quijote, 261 rules": (SPANISH, quijote),
            "Finnish": (FINNISH, saved("fin.cg", finnish)),
        }
    )
    found = long_sentences(spanish, finnish)
    print_times({name: (grammar, saved(name, "".join(text))) for name, grammar, text in found})
    # With new word forms in the second copy, no cache can serve it from the first.
    twice = saved("twice.cg", spanish + re.sub(r'(?m)^"<(?=\w)', '"<x', spanish))
    print_header("Text, 261 rules", "Peak MB")
    print_row("Don Quijote", f"{runs['Don Quijote, 261 rules'].megabytes:.0f}")
    print_row("Twice, with new word forms", f"{run(SPANISH, twice, *ENGINES[-1]).megabytes:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
