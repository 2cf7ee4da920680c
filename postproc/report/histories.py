"""The section on time histories."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.case import Case
from fopfem.postproc.history import MEASURES, peaks
from fopfem.postproc.history.getters import suites
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.overview import greatest_displacement
from fopfem.postproc.report.page import Blocks, Page
from fopfem.postproc.report.plots import Line, PlotPanel, plot
from fopfem.postproc.tables.table import tabled

MOST_PLOTS = 8
MOST_FLOORS = 3
COLUMNS = 600
PERIODS = np.geomspace(0.02, 5, 100)
PEAKS = "shear [N], overturning [N m], displacement [m]"
UNITS = {"overturning": "MN m", "displacement": "mm"}
TRACES = {
    "ground": ("ground acceleration", "m/s2"),
    "elevation": ("elevation", "m"),
    "wind_speed": ("wind speed", "m/s"),
}


def thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """The least and greatest value in each column of the plot, so that no peak is lost."""
    if len(times) <= 2 * COLUMNS:
        return times, values
    runs = np.array_split(np.arange(len(times)), COLUMNS)
    kept = np.unique([run[pick(values[run])] for run in runs for pick in (np.argmin, np.argmax)])
    return times[kept], values[kept]


def histories(page: Page) -> Blocks:
    solution = page.solution
    if not solution.histories:
        return
    most = {name: peaks(solution.response(name)).tolist() for name in solution.histories}
    rows = []
    for name, facts in solution.histories.items():
        times = np.asarray(solution.cases[name].times)
        rows.append((name, facts.method, 100 * facts.damping, float(times[-1]), len(times), *most[name]))
    yield page.table(tabled(f"case, method, damping [%], duration [s], steps, {PEAKS}", rows), UNITS, ["method"])
    yield page.heading("Each peak over its peak with no inertia")
    ratios = [(name, *map(facts.amplification.get, MEASURES)) for name, facts in solution.histories.items()]
    yield page.table(tabled("case, shear, overturning, displacement", ratios))
    found = suites(solution)
    if found:
        yield page.heading("Means of the peaks")
        means = [
            (suite, len(names), *np.mean([most[one] for one in names], 0).tolist()) for suite, names in found.items()
        ]
        yield page.table(tabled(f"suite, count, {PEAKS}", means), UNITS)
    for name in sorted(most, key=lambda name: -most[name][0])[:MOST_PLOTS]:
        yield page.heading("Case {}", name)
        yield from _in_time(page, name)
        yield from _spectra(page, page.results.case(name))


def _in_time(page: Page, name: str) -> Blocks:
    say, response = page.say, page.solution.response(name)
    times, x = np.asarray(response.definition.times), page.say.label("time", "s")
    for key, trace in page.solution.histories[name].traces.items():
        values = np.reshape(trace[:], (len(times), -1)).T
        names = [say("along {}", axis) for axis in "xyz"] if len(values) == 3 else [""]
        lines = [
            Line(*thinned(times, one), label, thin=True) for one, label in zip(values, names, strict=True) if one.any()
        ]
        if key in TRACES:
            panel = PlotPanel(x, page.say.label(*TRACES[key]), lines)
            yield page.figure(plot([panel], say, height=2.0), say("What drives {}", name))
    node = greatest_displacement(response)[1]
    row, both = response.mesh.node(node), (response, response.without_inertia())
    base = [one.steady(lambda load: load.base) for one in both]
    motion = [one.steady(lambda load: load.displacement[row])[:3] for one in both]
    panels = []
    for pair, first, count, label, unit in (
        (base, 0, 3, "force", "kN"),
        (base, 3, 2, "moment", "MN m"),
        (motion, 0, 3, "displacement", "mm"),
    ):
        axis = int(np.ptp(pair[0][first : first + count], axis=1).argmax())
        named = zip(pair, (say("with inertia"), say("without inertia")), strict=True)
        lines = [Line(*thinned(times, values[first + axis] / SCALES[unit]), text, thin=True) for values, text in named]
        panels.append(PlotPanel(x, f"{say(label)} {'xyz'[axis]}, {say.unit(unit)}", lines))
    caption = say("Base loads in {}, and the displacement of {}: the components that swing most", name, node)
    yield page.figure(plot(panels, say, height=5.0, stacked=True), caption)


def _spectra(page: Page, case: Case) -> Blocks:
    say, spectra = page.say, {}
    if "ground" in page.solution.histories[case.name].traces:
        spectra[say("The spectrum of the record in {}, at 5% damping", case.name)] = case.record_spectrum(PERIODS)
    for floor in case.floors[:MOST_FLOORS]:
        spectra[say("The floor spectrum at {}, at 5% damping", floor)] = case.floor_spectrum(floor, PERIODS)
    natural = page.results.periods[:6]
    natural = natural[natural <= PERIODS[-1]]
    for caption, values in spectra.items():
        lines = [
            Line(PERIODS, one, say("along {}", axis))
            for axis, one in zip("xyz", values.T, strict=True)
            if one.max() > 1e-6 * values.max()
        ]
        lines += [Line(natural, 0 * natural, say("natural periods"), dots=True, look=6)] * bool(len(natural))
        yield page.figure(
            plot([PlotPanel(page.say.label("period", "s"), page.say.label("acceleration", "m/s2"), lines)], say),
            caption,
        )
