"""Runs the examples of the manual. In their output, a line `...` stands for any lines."""

import re
import shlex

from support import ROOT


def blocks(kind, *patterns):
    pages = sorted(page for pattern in patterns for page in ROOT.glob(pattern))
    texts = (page.read_text("utf-8") for page in pages)
    return [block for text in texts for block in re.findall(rf"```{kind}\n(.*?)```", text, re.S)]


def check_session(gramprove, block):
    for example in block.split("$ gramprove ")[1:]:
        command, _, expected = example.partition("\n")
        outcome = gramprove(*shlex.split(command))
        assert outcome.status in (0, 1), outcome.err
        pattern = r"(?:.*\n)*?".join(map(re.escape, expected.split("...\n")))
        assert re.fullmatch(pattern + r"\n*", outcome.out), outcome.out
