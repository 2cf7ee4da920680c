"""The plots of one pile, for the topic of piles."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.content.blocks import Line, Plot, PlotPanel
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.piles import PileLine, PileProperties, pile_line
from fopfem.postproc.solution import Solution
from fopfem.solvers.foundations.piles.solution import PileCapacity

MOST_CASES = 4
MOST_DEPTHS = 6
BENDING_DIAMETERS = 12
"""How far down a pile bends."""


def line_plot(say: Words, solution: Solution, name: str) -> Plot:
    """Deflection and forces down the pile, in the design cases that bend it most."""
    lines: dict[str, PileLine] = {}
    for case in solution.design_cases:
        windows = (pile_line(solution.piles, window, name, None) for window in solution.response(case).windows())
        lines[case] = max(windows, key=lambda line: line.moment.max())
    worst_cases = sorted(lines, key=lambda case: -lines[case].moment.max())[:MOST_CASES]

    def curves(attribute: str, unit: str) -> list[Line]:
        drawn = []
        for case in worst_cases:
            depth = lines[case].depth
            by_position = getattr(lines[case], attribute).reshape(-1, len(depth))
            worst = by_position[np.abs(by_position).max(axis=1).argmax()]
            drawn.append(Line(worst / SCALES[unit], depth, case))
        return drawn

    panels = [
        PlotPanel(say.label("deflection", "mm"), say.label("depth", "m"), curves("deflection", "mm"), down=True),
        PlotPanel(say.label("moment", "MN m"), "", curves("moment", "MN m"), down=True),
        PlotPanel(say.label("shear force", "MN"), "", curves("shear", "MN"), down=True),
        PlotPanel(say.label("axial force", "MN"), "", curves("axial_force", "MN"), down=True),
    ]
    caption = say("Down {}, each at its worst heading, phase or time. Tension is positive", name)
    return Plot(caption, panels, height=3.4)


def capacity_plot(say: Words, capacity: PileCapacity, name: str) -> Plot:
    compression, tension, tip = capacity.compression / 1e3, capacity.tension / 1e3, capacity.tip
    lines = [
        Line(compression, capacity.depth, say("compression")),
        Line(tension, capacity.depth, say("tension")),
        Line([compression[tip], tension[tip]], capacity.depth[[tip, tip]], say("the pile's tip"), dots=True, look=6),
    ]
    panel = PlotPanel(say.label("ultimate capacity", "kN"), say.label("depth of the tip", "m"), lines, down=True)
    return Plot(say("Ultimate axial capacity of {}, before the safety factor", name), [panel])


def curve_plots(say: Words, pile: PileProperties, diameter: float, name: str) -> Iterator[Plot]:
    """The p-y curves are those near the top, where the pile bends: the deep ones are far larger."""

    def panel(x: str, y: str, lines: list[Line], unit: str) -> PlotPanel:
        return PlotPanel(f"{x}, {say.unit('mm')}", f"{y}, {say.unit(unit)}", lines)

    lateral = _at_some_depths(say, pile.depth, pile.py, BENDING_DIAMETERS * diameter)
    if lateral:
        caption = say("The p-y curves near the top of {}, as it was solved", name)
        yield Plot(caption, [panel("y", "p", lateral, "kN/m")], say("depth"), height=2.4)
    shaft = _at_some_depths(say, pile.depth, pile.tz, np.inf)
    displacement, force = _trimmed(pile.qz[None])[0].T
    panels = [panel("z", "t", shaft, "kN/m"), panel("z", "Q", [Line(displacement, force, look=6)], "kN")]
    yield Plot(say("The t-z and Q-z curves of {}, as it was solved", name), panels, say("depth"), height=2.4)


def _at_some_depths(say: Words, depths: Array, curves: Array, reach: float) -> list[Line]:
    """Of ``curves`` ``(stations, points, 2)``, a few spread over ``reach`` metres from the first that resists."""
    resisting = depths[curves[:, :, 1].max(axis=1) > 0]
    if not len(resisting):
        return []
    wanted = resisting[0] + min(np.ptp(resisting), reach) * np.linspace(0.05, 0.95, MOST_DEPTHS)
    stations = np.unique([np.abs(depths - depth).argmin() for depth in wanted])
    return [
        Line(curve[:, 0], curve[:, 1], f"{say.fixed(depth, 1)} {say.unit('m')}")
        for curve, depth in zip(_trimmed(curves[stations]), depths[stations].tolist(), strict=True)
    ]


def _trimmed(curves: Array) -> list[Array]:
    """In mm and kN, up to a little past where the last of them levels off."""
    final = curves[:, -1:, 1]
    changing = np.abs(curves[:, :-1, 1] - final) > 0.005 * curves[:, :, 1].max()
    end = 1.2 * curves[:, 1:, 0][changing].max(initial=0.0) or 1e-3
    trimmed = [np.vstack([curve[curve[:, 0] < end], (end, np.interp(end, *curve.T))]) for curve in curves]
    return [curve * (1e3, 1e-3) for curve in trimmed]
