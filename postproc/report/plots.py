"""Line plots as SVG."""

import textwrap
import warnings
from io import BytesIO
from typing import Any

from fopfem.postproc.content.blocks import Line, Plot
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


def plot_svg(plot: Plot, say: Words) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.style import context as style_context

    rows, columns = (len(plot.panels), 1) if plot.stacked else (1, len(plot.panels))
    svg = BytesIO()
    with style_context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its own fonts
        figure = Figure((7.2, plot.height), layout="constrained")
        labelled: dict[str, Any] = {}
        for axes, panel in zip(figure.subplots(rows, columns, squeeze=False).flat, plot.panels, strict=True):
            for place, line in enumerate(panel.lines):
                drawn = _draw_line(axes, line, place if line.look is None else line.look)
                if line.label:
                    labelled.setdefault(line.label, drawn)
            axes.set(xlabel=panel.x, ylabel=textwrap.fill(panel.y, round(10 * plot.height / rows) + 4))
            axes.locator_params(nbins=4 if columns > 2 else 6)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(lambda value, _: say.digits(f"{round(value, 12) + 0.0:,.10g}"))
            if len(panel.ticks):
                axes.set_xticks(panel.ticks)
            if panel.down:
                axes.invert_yaxis()
        if labelled:
            _draw_legend(figure, labelled, plot.legend)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _draw_line(axes: Any, line: Line, look: int) -> Any:
    style = {"ls": "", "marker": "os^"[look % 3], "ms": 3.5} if line.dots else {"ls": DASHES[look % len(DASHES)]}
    return axes.plot(line.x, line.y, color=COLOURS[look % len(COLOURS)], lw=0.7 if line.thin else 1.3, **style)[0]


def _draw_legend(figure: Any, labelled: dict[str, Any], title: str) -> None:
    """matplotlib drops a label that starts with ``_``, so the legend is made with stand-ins of the same length."""
    fitting = max(100 // (max(map(len, labelled)) + 8), 1)
    legend = figure.legend(
        labelled.values(),
        ["x" * len(label) for label in labelled],
        loc="outside lower center",
        ncols=min(len(labelled), fitting),
        title=title or None,
        frameon=False,
    )
    for text, label in zip(legend.get_texts(), labelled, strict=True):
        text.set_text(label)
