"""Line plots as SVG."""

import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from fopfem.postproc.locale.words import Words

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888")  # Okabe and Ito
DASHES = ("-", "--", "-.", ":")
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "fopfem",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 8,
    "axes.grid": True,
    "grid.color": "#e2e6ea",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


@dataclass(frozen=True)
class Line:
    x: Any
    y: Any
    label: str = ""
    dots: bool = False
    thin: bool = False
    look: int | None = None  # by default, its place in the panel


@dataclass(frozen=True)
class PlotPanel:
    """``down`` turns the vertical axis over, for depths."""

    x: str
    y: str
    lines: Sequence[Line] = field(default_factory=list)
    down: bool = False
    ticks: Sequence[float] = ()


def plot(
    panels: Sequence[PlotPanel], say: Words, legend: str = "", height: float = 2.7, stacked: bool = False
) -> bytes:
    """Panels side by side, or ``stacked``, above one legend."""
    from matplotlib.figure import Figure
    from matplotlib.style import context as style_context

    shape = (len(panels), 1) if stacked else (1, len(panels))
    with style_context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its own fonts
        figure = Figure((7.2, height), layout="constrained")
        named: dict[str, Any] = {}
        for axes, panel in zip(figure.subplots(*shape, squeeze=False).flat, panels, strict=True):
            for place, line in enumerate(panel.lines):
                look = place if line.look is None else line.look
                style = {"ls": "", "marker": "os^"[look % 3], "ms": 3.5} if line.dots else {"ls": DASHES[look % 4]}
                (drawn,) = axes.plot(line.x, line.y, color=COLOURS[look % 8], lw=0.7 if line.thin else 1.3, **style)
                if line.label:
                    named.setdefault(line.label, drawn)
            axes.set(xlabel=panel.x, ylabel=textwrap.fill(panel.y, round(10 * height / shape[0]) + 4))
            axes.locator_params(nbins=4 if shape[1] > 2 else 6)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(lambda value, _: say.digits(f"{round(value, 12) + 0.0:,.10g}"))
            if len(panel.ticks):
                axes.set_xticks(panel.ticks)
            if panel.down:
                axes.invert_yaxis()
        if named:
            columns = min(len(named), max(100 // (max(map(len, named)) + 8), 1))
            key = figure.legend(
                named.values(),
                ["x" * len(text) for text in named],
                loc="outside lower center",
                ncols=columns,
                title=legend or None,
                frameon=False,
            )
            for text, label in zip(key.get_texts(), named, strict=True):  # a legend drops labels that start with _
                text.set_text(label)
        figure.savefig(out := BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return out.getvalue()
