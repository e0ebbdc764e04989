"""A self-contained page with drawn trees and attribute-value matrices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rich.cells import cell_len

from gramprove.lfg.output import layout
from gramprove.lfg.parser import Result
from gramprove.lfg.readings import Tree
from gramprove.report.html import render_page

_LETTER_WIDTH, _GAP, _ROW_HEIGHT = 8, 12, 42


class _Label(NamedTuple):
    x: float
    y: float
    text: str
    fstructure: int | None
    is_word: bool


@dataclass
class _Drawing:
    labels: list[_Label] = field(default_factory=list)
    lines: list[tuple[float, float, float, float]] = field(default_factory=list)
    width: float = 0
    height: float = 0


def parse_page(results: Sequence[Result], grammar: str, ranking: str) -> str:
    return render_page(
        __package__, results=results, grammar=grammar, ranking=ranking, layout=layout, draw=_draw
    )


def _draw(tree: Tree) -> _Drawing:
    drawing = _Drawing(width=_width(tree))
    _place(tree, 0, _ROW_HEIGHT / 2, drawing)
    drawing.height = max(label.y for label in drawing.labels) + _GAP
    return drawing


def _width(tree: Tree) -> float:
    own = max(cell_len(layout.label(tree)), cell_len(tree.word or "")) * _LETTER_WIDTH + _GAP
    return max(own, sum(map(_width, tree.children)))


def _place(tree: Tree, left: float, y: float, drawing: _Drawing) -> float:
    """Draw a subtree to the right of `left`, and give the x of its root."""
    width, below = _width(tree), y + _ROW_HEIGHT
    if tree.word:
        feet = [left + width / 2]
        drawing.labels.append(_Label(feet[0], below, tree.word, None, True))
    else:
        feet = []
        left += (width - sum(map(_width, tree.children))) / 2
        for child in tree.children:
            feet.append(_place(child, left, below, drawing))
            left += _width(child)
    x = (feet[0] + feet[-1]) / 2
    drawing.labels.append(_Label(x, y, tree.category, tree.fstructure, False))
    drawing.lines += ((x, y + 7, foot, below - 15) for foot in feet)
    return x
