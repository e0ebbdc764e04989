"""Which words of a test's sentence come from the subtree under test."""

from __future__ import annotations

import re

from gramprove.gf import text
from gramprove.gf.derivation import Node, sentence_fields
from gramprove.gf.generate import Sentence
from gramprove.gf.linearizer import Linearizer
from gramprove.gf.pmcfg import Production, Rule, Sequence
from gramprove.gf.trees import parse_tree

_EMPTY = Sequence([])
_MARK = text.FIELD_END
# The mark goes at the end of a word, since `pre` and CAPIT look at its beginning.
_WORD = re.compile(f"{text.PRE}\\d+{text.END}|(?<=[{text.TOKEN} ])[^\0-\x08{text.TOKEN} ]+")


def tested_words(linearizer: Linearizer, test: Sentence) -> list[int]:
    """Their positions among the parts between spaces; none if that would be all of them."""
    concrete = linearizer.concrete
    sentence = test.linearizations[concrete.name]
    for root in linearizer.derivations(parse_tree(test.tree)) if test.subtree else ():
        if root.sentence(concrete) != sentence:
            continue
        for path, node, visible in root.walk(sentence_fields(concrete, root.production.result)):
            if str(node) == test.subtree:
                words = (root.replace(path, _marked(node, visible)).sentence(concrete) or "").split(
                    " "
                )
                marked = [index for index, word in enumerate(words) if _MARK in word]
                is_faithful = " ".join(words).replace(_MARK, "") == sentence
                return marked if is_faithful and len(marked) < len(words) else []
    return []


def _marked(node: Node, visible: int) -> Node:
    """A leaf with the node's visible strings, and a mark on each word."""
    sequences = (
        Sequence([_WORD.sub(f"\\g<0>{_MARK}", node.strings()[k])]) if visible >> k & 1 else _EMPTY
        for k in range(len(node.production.rule.sequences))
    )
    return Node(Production(node.production.result, Rule("", tuple(sequences))))
