"""Files of trees."""

from __future__ import annotations

import re

from gramprove import files
from gramprove.errors import InputError, Problem
from gramprove.gf.grammar import Grammar
from gramprove.gf.linearizer import checked_tree
from gramprove.gf.trees import Tree
from gramprove.kinds import Kind, kind_of_text

_MAX_PROBLEMS = 20
_ORG_HEADING = re.compile(r"\s*\*+ ")


def read_treebank(
    grammar: Grammar, path: files.StrPath, *, encoding: str | None = None
) -> list[Tree]:
    """One tree to a line, or the output of the GF shell's `linearize -treebank`."""
    return trees_and_sentences(grammar, path, encoding)[0]


def trees_and_sentences(
    grammar: Grammar, path: files.StrPath, encoding: str | None
) -> tuple[list[Tree], int]:
    """The trees, and how many sentences stand beside them."""
    text = files.read_text(path, encoding)
    if _ORG_HEADING.match(text):
        raise InputError(
            "this is the output of `gf test` or gftest, not a treebank",
            path,
            help="write one tree to a line; `gramprove gf snapshot` keeps trees with sentences",
        )
    trees = []
    sentences = 0
    problems: list[Problem] = []
    for number, line in enumerate(text.split("\n"), 1):
        if (notation := _tree_in(line.strip(), grammar)) is None:
            sentences += bool(line.strip()) and not line.strip().startswith(("#", "--"))
            continue
        try:
            trees.append(checked_tree(grammar, notation))
        except InputError as error:
            problem = error.problems[0]
            problems.append(Problem(problem.message, str(path), number, help=problem.help))
            if len(problems) == _MAX_PROBLEMS:
                break
    # A snapshot has lines that are trees.
    if problems and (kind := kind_of_text(text)) and (kind is Kind.SNAPSHOT or not trees):
        raise kind.instead_of("a treebank", path)
    if problems:
        raise InputError.of(problems)
    if not trees:
        raise InputError("the file holds no trees", path)
    return trees, sentences


def _tree_in(line: str, grammar: Grammar) -> str | None:
    """None for a blank line, a comment, or a sentence under the name of its language."""
    if not line or line.startswith(("#", "--")):
        return None
    label, colon, rest = map(str.strip, line.partition(":"))
    if colon and label == grammar.abstract.name:
        return rest
    named_alike = label.isidentifier() and label.startswith(grammar.abstract.name)
    return None if colon and (named_alike or label in grammar.available_languages) else line
