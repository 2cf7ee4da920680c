"""The sections on piles, and on the bed under a gravity base."""

import numpy as np
from markupsafe import Markup

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.piles import PileProperties, PileSolution, head_loads_by_heading, pile_line
from fopfem.postproc.report.page import Blocks, Page, tag
from fopfem.postproc.report.plots import Line, PlotPanel, plot
from fopfem.postproc.report.typeset import number
from fopfem.postproc.tables import foundation
from fopfem.postproc.tables.table import beside, tabled

MOST_CASES = 4
MOST_DEPTHS = 6
BENDING_DIAMETERS = 12


def _matrix(page: Page, stiffness: Array) -> Markup:
    """Terms that are rounding beside their diagonals show as 0."""
    say, size = page.say, np.sqrt(np.abs(np.diag(stiffness)))
    values = np.where(np.abs(stiffness) > 1e-8 * np.outer(size, size), stiffness, 0.0)
    heads = (f"{one}, {say.unit('per m' if one[0] == 'u' else 'per rad')}" for one in DIRECTIONS)
    rows = (
        tag(
            "tr",
            tag("th", f"{name}, {say.unit(unit)}"),
            *(tag("td", number(one, 4, say)[0], class_="n") for one in row),
        )
        for (name, unit), row in zip(foundation.STIFFNESS_ROWS, values.tolist(), strict=True)
    )
    head = tag("thead", tag("tr", tag("th"), *(tag("th", one, class_="n") for one in heads)))
    return tag("div", tag("table", head, tag("tbody", *rows), class_="matrix"), class_="whole")


def piles(page: Page) -> Blocks:
    found = page.solution.piles
    if found is None:
        return
    say, table = page.say, foundation.piles(page.choice)
    yield page.table(table, {"sway": "mm", "settlement": "mm"}, context="pile")
    yield page.note("The greatest over the design cases: the moment anywhere in the pile, and the rest at its head.")
    yield from _by_heading(page, found)
    name = max(table.rows, key=lambda row: row[4])[0]
    pile = page.results.pile(name)
    yield page.heading("Pile {}, which is pushed hardest", name)
    layers = [(one.top, one.bottom, say.soil(one.name), one.curves) for one in pile.layers]
    yield page.table(tabled("top [m], bottom [m], soil, curves", layers), words=["curves"])
    if page.solution.cases:
        yield _lines(page, found, name)
    yield from _curves(page, pile, name)
    capacity = pile.capacity
    if capacity:
        ways = {"compression": capacity.compression, "tension": capacity.tension}
        lines = [Line(values / 1e3, capacity.depth, say(way)) for way, values in ways.items()]
        lines.append(
            Line(
                [values[capacity.tip] / 1e3 for values in ways.values()],
                [capacity.depth[capacity.tip]] * 2,
                say("the pile's tip"),
                dots=True,
                look=6,
            )
        )
        panel = PlotPanel(
            page.say.label("ultimate capacity", "kN"), page.say.label("depth of the tip", "m"), lines, down=True
        )
        yield page.figure(plot([panel], say), say("Ultimate axial capacity of {}, before the safety factor", name))
    yield page.heading("Stiffness at the head of {}, in global axes", name)
    yield tag("h4", say("At small strain"))
    yield _matrix(page, pile.initial_stiffness)
    if page.solution.modes and not np.allclose(pile.head_stiffness, pile.initial_stiffness):
        yield tag("h4", say("In the modes and spectra: {}", say.stored(pile.stiffness_basis)))
        yield _matrix(page, pile.head_stiffness)


def _by_heading(page: Page, found: PileSolution) -> Blocks:
    """Of the cases with several headings, that which pushes hardest and that which pulls hardest."""
    responses = [page.solution.response(name) for name in page.solution.design_cases]
    loads = {
        response.definition.name: head_loads_by_heading(found, response)
        for response in responses
        if response.definition.grid[0] > 1
    }
    most = [{name: values[way].max() for name, values in loads.items() if values[way].any()} for way in range(2)]
    for name in dict.fromkeys(max(one, key=one.__getitem__) for one in most if one):
        yield page.heading("The greatest loads on any pile's head in {}", name)
        rows = beside(zip(np.asarray(page.solution.cases[name].headings).tolist(), strict=True), loads[name].T)
        yield page.table(tabled("heading [deg], push [N], pull [N]", rows))


def _lines(page: Page, found: PileSolution, name: str) -> Markup:
    lines = {}
    for case in page.solution.design_cases:
        windows = (pile_line(found, window, name, None) for window in page.solution.response(case).windows())
        lines[case] = max(windows, key=lambda line: line.moment.max())
    worst = sorted(lines, key=lambda case: -lines[case].moment.max())[:MOST_CASES]
    panels: list[PlotPanel] = []
    for key, unit in (("deflection", "mm"), ("moment", "MN m"), ("shear", "MN"), ("axial_force", "MN")):
        drawn = []
        for case in worst:
            values = getattr(lines[case], key).reshape(-1, len(lines[case].depth))
            drawn.append(Line(values[np.abs(values).max(axis=1).argmax()] / SCALES[unit], lines[case].depth, case))
        label = page.say.label({"shear": "shear force"}.get(key, key.replace("_", " ")), unit)
        panels.append(PlotPanel(label, "" if panels else page.say.label("depth", "m"), drawn, down=True))
    caption = page.say("Down {}, each at its worst heading, phase or time. Tension is positive", name)
    return page.figure(plot(panels, page.say, height=3.4), caption)


def _curves(page: Page, pile: PileProperties, name: str) -> Blocks:
    """The p-y curves are those near the top, where the pile bends: the deep ones would dwarf them."""
    say, solved = page.say, page.solution.piles
    assert solved is not None
    reach = BENDING_DIAMETERS * solved.piles.sections.diameter[solved.piles.nodes(solved.piles.row(name))].max()
    moved, force = _trimmed(pile.qz[None])[0].T
    tip = PlotPanel(say.label("z", "mm"), say.label("Q", "kN"), [Line(moved, force, look=6)])
    for x, y, curves, deepest, more, caption in (
        ("y", "p", pile.py, reach, [], say("The p-y curves near the top of {}, as it was solved", name)),
        ("z", "t", pile.tz, np.inf, [tip], say("The t-z and Q-z curves of {}, as it was solved", name)),
    ):
        lines = []
        depths = pile.depth[curves[:, :, 1].max(axis=1) > 0]
        if len(depths):
            wanted = depths[0] + min(np.ptp(depths), deepest) * np.linspace(0.05, 0.95, MOST_DEPTHS)
            stations = np.unique([np.abs(pile.depth - depth).argmin() for depth in wanted])
            labels = (f"{say.fixed(float(pile.depth[row]), 1)} {say.unit('m')}" for row in stations)
            drawn = zip(_trimmed(curves[stations]), labels, strict=True)
            lines = [Line(one[:, 0], one[:, 1], label) for one, label in drawn]
        if lines or more:
            panels = [PlotPanel(say.label(x, "mm"), say.label(y, "kN/m"), lines), *more]
            yield page.figure(plot(panels, say, say("depth"), height=2.4), caption)


def _trimmed(curves: Array) -> list[Array]:
    """In mm and kN, up to a little past where the last of them levels off."""
    last = curves[:, -1:, 1]
    changing = np.abs(curves[:, :-1, 1] - last) > 0.005 * curves[:, :, 1].max()
    end = 1.2 * curves[:, 1:, 0][changing].max(initial=0.0) or 1e-3
    kept = (np.vstack([one[one[:, 0] < end], (end, np.interp(end, *one.T))]) for one in curves)
    return [one * (1e3, 1e-3) for one in kept]


def footing(page: Page) -> Blocks:
    found = page.solution.footing
    if found is None:
        return
    say, base = page.say, found.bed.base
    yield page.facts(
        [
            ("Area of the base [m2]", say.fixed(base.area, 1)),
            ("Depth of the skirts [m]", say.short(base.skirt_depth)),
            ("Stiffness taken as", say.stored(found.method)),
            ("The base may lift off", say("yes" if found.lift_off else "no")),
        ]
    )
    units = dict.fromkeys(("most pressure", "least pressure"), "kPa") | dict.fromkeys(("settlement", "shift"), "mm")
    yield page.table(foundation.footing(page.choice), units)
    yield page.note("Each is the worst over the case's headings and phases. Compression is positive.")
    yield page.picture("bed", say("Pressure on the seabed in the case where it is greatest"))
    yield page.heading("Stiffness of the bed under a rigid base, at its centre")
    yield _matrix(page, found.bed.stiffness)
