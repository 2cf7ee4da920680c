"""Time histories."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.postproc.case import Case
from fopfem.postproc.content.blocks import Blocks, DataTable, Line, Plot, PlotPanel, Subheading
from fopfem.postproc.content.columns import CASE, DISPLACEMENT, OVERTURNING, SHEAR
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.table import Column, Row, Table, beside
from fopfem.postproc.content.topic import ReportSection, ResultTopic
from fopfem.postproc.history.facts import MEASURES, peaks
from fopfem.postproc.history.getters import suites
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.overview import greatest_displacement
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, paragraph, table
from fopfem.postproc.topics.modes import periods

MOST_ROWS = 8
MOST_PLOTS = 8
MOST_FLOORS = 3
MOST_PERIODS = 6
PLOT_COLUMNS = 600
PERIODS = np.geomspace(0.02, 5, 100)

RUN_COLUMNS = (
    CASE,
    Column(Message("method"), style="words"),
    Column(Message("damping"), "%"),
    Column(Message("duration"), "s"),
    Column(Message("steps")),
)
PEAK_COLUMNS = (SHEAR, OVERTURNING, DISPLACEMENT)
"""Those of ``MEASURES``."""
TRACES = {
    "ground": (Message("ground acceleration"), "m/s2"),
    "elevation": (Message("elevation"), "m"),
    "wind_speed": (Message("wind speed"), "m/s"),
}


def _run_row(solution: Solution, name: str) -> Row:
    """The cells under ``RUN_COLUMNS``."""
    facts, times = solution.histories[name], np.asarray(solution.cases[name].times)
    return name, facts.method, 100 * facts.damping, float(times[-1]), len(times)


def _suite_means(solution: Solution, peaks_of: Callable[[str], Array]) -> Table:
    rows: list[Row] = []
    for suite, names in suites(solution).items():
        rows.append((suite, len(names), *np.mean([peaks_of(name) for name in names], axis=0).tolist()))
    return Table((Column(Message("suite")), Column(Message("count")), *PEAK_COLUMNS), rows)


def _summary(solution: Solution) -> list[str]:
    if not solution.histories:
        return []
    rows = [["History", "method", "seconds", "steps", "peak shear at s", "over static: shear", "moment", "motion"]]
    notes = []
    for name, facts in list(solution.histories.items())[:MOST_ROWS]:
        _, method, _, duration, steps = _run_row(solution, name)
        response = solution.response(name)
        shear = np.hypot(*response.steady(lambda load: load.base[:2]))
        peak_time = response.definition.time(int(shear.argmax()))
        ratios = [f"{facts.amplification[key]:.2f}" if key in facts.amplification else "" for key in MEASURES]
        rows.append([name, method, f"{duration:.5g}", f"{steps:,}", f"{peak_time:.6g}", *ratios])
        if facts.floors:
            by_floor = np.linalg.norm(facts.floor_accelerations[:], axis=2).max(axis=0)
            notes.append(f"{name}: floors reach {by_floor.max():.3g} m/s2, at {facts.floors[by_floor.argmax()]}")
    if len(solution.histories) > MOST_ROWS:
        notes.append(f"and {len(solution.histories) - MOST_ROWS} more in the results")
    means = _suite_means(solution, lambda name: peaks(solution.response(name)))
    for suite, size, shear, moment, motion in means.rows:
        notes.append(
            f"Mean of {size} peaks in {suite}: shear {figure(shear, 1e3)} kN, overturning "
            f"{figure(moment, 1e3)} kNm, moves {figure(motion, 1e-3)} mm"
        )
    return table(rows, left=(0, 1)) + [line for note in notes for line in paragraph(f"  {note}")]


def _section(report: ReportContext) -> Blocks:
    say, solution = report.say, report.solution
    if not solution.histories:
        return
    peaks_of = {name: peaks(solution.response(name)) for name in solution.histories}
    runs = beside([_run_row(solution, name) for name in peaks_of], list(peaks_of.values()))
    yield DataTable(Table((*RUN_COLUMNS, *PEAK_COLUMNS), runs))
    yield Subheading(say("Each peak over its peak with no inertia"))
    ratios: list[Row] = [(name, *map(facts.amplification.get, MEASURES)) for name, facts in solution.histories.items()]
    yield DataTable(Table((CASE, *(Column(column.name) for column in PEAK_COLUMNS)), ratios))
    means = _suite_means(solution, peaks_of.__getitem__)
    if means.rows:
        yield Subheading(say("Means of the peaks"))
        yield DataTable(means)
    for name in sorted(peaks_of, key=lambda name: -peaks_of[name][0])[:MOST_PLOTS]:
        yield Subheading(say("Case {}", name))
        yield from _excitation_plots(report, name)
        yield _response_plot(report, name)
        yield from _spectrum_plots(report, name)


def thinned(times: Array, values: Array) -> tuple[Array, Array]:
    """The least and greatest value in each column of the plot, so that no peak is lost."""
    if len(times) <= 2 * PLOT_COLUMNS:
        return times, values
    runs = np.array_split(np.arange(len(times)), PLOT_COLUMNS)
    steps = np.unique([(run[values[run].argmin()], run[values[run].argmax()]) for run in runs])
    return times[steps], values[steps]


def _excitation_plots(report: ReportContext, name: str) -> Blocks:
    say, times = report.say, np.asarray(report.solution.cases[name].times)
    for key, trace in report.solution.histories[name].traces.items():
        if key not in TRACES:
            continue
        components = np.reshape(trace[:], (len(times), -1)).T
        labels = [say("along {}", axis) for axis in "xyz"] if len(components) == 3 else [""]
        lines = [
            Line(*thinned(times, values), label, thin=True)
            for values, label in zip(components, labels, strict=True)
            if values.any()
        ]
        panel = PlotPanel(say.label("time", "s"), say.label(*TRACES[key]), lines)
        yield Plot(say("What drives {}", name), [panel], height=2.0)


def _response_plot(report: ReportContext, name: str) -> Plot:
    say, response = report.say, report.solution.response(name)
    times, node = np.asarray(response.definition.times), greatest_displacement(response)[1]
    row = response.mesh.node(node)
    curves = {say("with inertia"): response}
    with suppress(InputError):  # a case that is solved step by step has no such answer
        curves[say("without inertia")] = response.without_inertia()

    def panel(title: str, unit: str, quantity: Callable[[Any], Array]) -> PlotPanel:
        """Of the component of the quantity that varies most."""
        values = [curve.steady(quantity) / SCALES[unit] for curve in curves.values()]
        axis = int(np.ptp(values[0], axis=1).argmax())
        lines = [
            Line(*thinned(times, components[axis]), label, thin=True)
            for components, label in zip(values, curves, strict=True)
        ]
        return PlotPanel(say.label("time", "s"), f"{title} {'xyz'[axis]}, {say.unit(unit)}", lines)

    panels = [
        panel(say("force"), "kN", lambda load: load.base[:3]),
        panel(say("moment"), "MN m", lambda load: load.base[3:5]),
        panel(say("displacement"), "mm", lambda load: load.displacement[row][:3]),
    ]
    caption = say("Base loads in {}, and the displacement of {}: the components that vary most", name, node)
    return Plot(caption, panels, height=5.0, stacked=True)


def _spectrum_plots(report: ReportContext, name: str) -> Blocks:
    say, case = report.say, Case(report.solution, name)
    spectra = {}
    if "ground" in report.solution.histories[name].traces:
        spectra[say("The spectrum of the record in {}, at 5% damping", name)] = case.record_spectrum(PERIODS)
    for floor in case.floors[:MOST_FLOORS]:
        spectra[say("The floor spectrum at {}, at 5% damping", floor)] = case.floor_spectrum(floor, PERIODS)
    natural = periods(report.solution)[:MOST_PERIODS]
    natural = natural[natural <= PERIODS[-1]]
    for caption, spectrum in spectra.items():
        lines = [
            Line(PERIODS, values, say("along {}", axis))
            for axis, values in zip("xyz", spectrum.T, strict=True)
            if values.max() > 1e-6 * spectrum.max()
        ]
        if len(natural):
            lines.append(Line(natural, np.zeros(len(natural)), say("natural periods"), dots=True, look=6))
        yield Plot(caption, [PlotPanel(say.label("period", "s"), say.label("acceleration", "m/s2"), lines)])


TOPIC = ResultTopic(summary=_summary, section=ReportSection(Message("Time histories"), _section))
