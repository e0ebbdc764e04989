"""The cost of each sentence under each variant, as a plot. It needs matplotlib."""

from __future__ import annotations

import importlib.util
import io
import math
from itertools import cycle
from pathlib import Path

from gramprove.errors import InputError
from gramprove.files import StrPath, write_atomically
from gramprove.lfg.comparison import Comparison

_FORMATS = ("png", "svg", "pdf")
# Variants often coincide, and must not hide each other.
_STYLES = ("o-", "s--", "x:", "^-.", "+-")


def plot_format(path: StrPath) -> str:
    """Raises `InputError` if a plot cannot be written there, before any time is spent."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError("the name of a plot ends in .png, .svg or .pdf", path)
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib", help="pip install 'gramprove[plot]'")
    return suffix


def write_plot(comparison: Comparison, path: StrPath, *, steps: bool = False) -> None:
    """Processor time, or with `steps` the count of steps, which is the same on every run."""
    suffix = plot_format(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    numbers = range(1, len(comparison.items) + 1)
    lost = {(c.variant, c.item) for c in comparison.coverage_changes() if c.change == "lost"}
    with rc_context({"text.parse_math": False, "svg.hashsalt": "gramprove"}):
        figure = Figure(figsize=(9, 4.5), layout="constrained")
        axes = figure.subplots()
        handles, labels = [], list(comparison.results)
        circled: list[tuple[int, float]] = []
        styles = cycle(_STYLES)
        for name, results in comparison.results.items():
            costs = [
                math.nan if r.optimal is None else r.steps if steps else r.seconds for r in results
            ]
            handles += axes.plot(numbers, costs, next(styles), fillstyle="none", linewidth=1.2)
            circled += ((i + 1, cost) for i, cost in enumerate(costs) if (name, i) in lost)
        if circled:
            xs, ys = zip(*circled, strict=True)
            handles += axes.plot(xs, ys, "o", markersize=14, fillstyle="none", color="black")
            labels.append("coverage lost")
        axes.set_xlabel("sentence")
        axes.set_ylabel("steps" if steps else "processor time in seconds")
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
        columns = min(len(labels), 4)
        figure.legend(handles, labels, loc="outside upper center", ncols=columns, frameon=False)
        image = io.BytesIO()
        figure.savefig(image, format=suffix, dpi=110)
    write_atomically(path, image.getvalue())
