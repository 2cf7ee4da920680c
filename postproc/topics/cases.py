"""Each case's base loads and greatest displacement."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, Line, ModelPicture, Note, Plot, PlotPanel, Subheading
from fopfem.postproc.content.columns import (
    CASE,
    DISPLACEMENT,
    HEADING,
    LOADS,
    OVERTURNING,
    PHASE,
    PLACE,
    SHEAR,
    all_places,
)
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, beside, largest
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.locale.words import Words
from fopfem.postproc.overview import greatest_displacement
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, kilonewtons, table
from fopfem.postproc.topics.displacements import displacement_picture
from fopfem.postproc.topics.reactions import reaction_blocks
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.case_response import CaseResponse

MOST_CASES = 10
MOST_SWEPT_CASES = 3
MOST_HEADINGS = 12
MOST_CURVES = 8
MOST_PLOTS = 8

CASE_COLUMNS = (
    CASE,
    Column(Message("design case")),
    SHEAR,
    Column(Message("vertical"), "N"),
    OVERTURNING,
    DISPLACEMENT,
    Column(Message("at node")),
    Column(Message("residual"), style="one digit"),
)


def _case_row(solution: Solution, name: str) -> Row:
    """The greatest of each over the case's positions."""
    response = solution.response(name)
    shear, overturning = base_sweep(response)
    vertical = response.extreme(lambda load: load.base[2])
    loads = float(shear.max()), float(vertical[np.abs(vertical).argmax()]), float(overturning.max())
    return name, name in solution.design_cases, *loads, *greatest_displacement(response), response.definition.residual


def _case_rows(selection: TableSelection) -> list[Row]:
    return [_case_row(selection.solution, name) for name in selection.case_or_all]


def _base_load_rows(selection: TableSelection) -> Iterator[Row]:
    for response in map(selection.solution.response, selection.case_or_all):
        shear, overturning = base_sweep(response)
        values = np.column_stack([response.extreme(lambda load: load.base).T, shear.ravel(), overturning.ravel()])
        yield from beside(all_places(response.definition), values)


CASES = ResultTable("cases", CASE_COLUMNS, _case_rows)


def _by_heading(response: CaseResponse) -> Table:
    """At each heading, the greatest shear and overturning moment, each with its phase."""
    definition = response.definition
    headings = [None] if definition.headings is None else definition.headings.tolist()
    rows: list[Row] = []
    for heading, shear, overturning in zip(headings, *base_sweep(response), strict=True):
        shear_phase = definition.angles(int(shear.argmax()))[1]
        overturning_phase = definition.angles(int(overturning.argmax()))[1]
        rows.append((heading, float(shear.max()), shear_phase, float(overturning.max()), overturning_phase))
    return Table((HEADING, SHEAR, PHASE, OVERTURNING, PHASE), rows)


def _greatest_overturning(solution: Solution, name: str) -> float:
    return float(base_sweep(solution.response(name))[1].max())


def _summary(solution: Solution) -> list[str]:
    if not solution.cases:
        return []
    lines, by_heading = _case_lines(solution), _heading_lines(solution)
    return [*lines, "", *by_heading] if by_heading else lines


def _case_lines(solution: Solution) -> list[str]:
    names = list(solution.cases)
    shown = [names[index] for index in largest(MOST_CASES, [_greatest_overturning(solution, name) for name in names])]
    rows = [["Case", "shear kN", "vertical kN", "overturning kNm", "moves mm", "at node", "residual"]]
    for name in shown:
        _, _, *loads, displacement, node, residual = _case_row(solution, name)
        rows.append([name, *kilonewtons(loads), figure(displacement, 1e-3), node, f"{residual:.0e}"])
    lines = table(rows, left=(0, 5))
    residuals = [definition.residual for name, definition in solution.cases.items() if name not in shown]
    if residuals:
        lines.append(f"  and {len(residuals)} more with less overturning; residuals up to {max(residuals):.0e}")
    return lines


def _heading_lines(solution: Solution) -> list[str]:
    swept = [name for name, case in solution.cases.items() if case.headings is not None and not case.is_combination]
    lines = []
    for name in swept[:MOST_SWEPT_CASES]:
        peaks = _by_heading(solution.response(name))
        shown = peaks.largest(MOST_HEADINGS, peaks.column("overturning"))
        which = "by heading" if len(shown.rows) == len(peaks.rows) else f"worst {len(shown.rows)} headings"
        rows = [
            [f"{name}, {which}", *(f"{heading:g}" for heading in shown.column("heading"))],
            ["  shear kN", *(figure(value, 1e3) for value in shown.column("shear"))],
            ["  overturning MNm", *(figure(value, 1e6) for value in shown.column("overturning"))],
        ]
        lines += table(rows)
    if len(swept) > MOST_SWEPT_CASES:
        lines.append(f"  and by heading in the results: {some(swept[MOST_SWEPT_CASES:])}")
    return lines


def _section(report: ReportContext) -> Blocks:
    say, solution = report.say, report.solution
    if not solution.cases:
        return
    yield DataTable(CASES(report.selection))
    yield Note(
        say(
            "The greatest over headings, phases and time. Moments are about z = {} m on the vertical axis; upward is "
            "positive. The residual is the sum of loads and reactions, as a share of the loads.",
            say.short(float(solution.mesh.base_point[2])),
        )
    )
    if any(definition.has_spectrum for definition in solution.cases.values()):
        yield Note(
            say(
                "Under a spectrum, shear, overturning and displacement put together the peaks of their components, "
                "which do not act at once. They are upper bounds."
            )
        )
    yield from _load_picture(report)
    yield from displacement_picture(report)
    yield from _sweeps(report)
    yield from reaction_blocks(report)


def _load_picture(report: ReportContext) -> Blocks:
    solution = report.solution
    static = [
        name
        for name, case in solution.cases.items()
        if not case.is_combination and not case.has_spectrum and case.times is None
    ]

    def greatest_shear() -> dict[str, str]:
        return {"case": max(static, key=lambda name: base_sweep(solution.response(name))[0].max())}

    if static:
        caption = report.say("The loads of the case with the greatest base shear, at its worst position")
        options = {"loads": True, "field": "pressure" if len(solution.mesh.shells) else "none"}
        yield ModelPicture(caption, options, greatest_shear)


def _sweeps(report: ReportContext) -> Blocks:
    """Each load case with several positions, and the one such combination that overturns most."""
    solution = report.solution
    swept = [case for case in solution.cases.values() if case.positions > 1 and case.times is None]
    load_cases = [case.name for case in swept if not case.is_combination]
    for index, name in enumerate(load_cases):
        yield from _sweep(report, name, plotted=index < MOST_PLOTS)
    combinations = [case.name for case in swept if case.is_combination]
    if combinations:
        worst = max(combinations, key=partial(_greatest_overturning, solution))
        yield from _sweep(report, worst, plotted=not load_cases)


def _sweep(report: ReportContext, name: str, plotted: bool) -> Blocks:
    say, response = report.say, report.solution.response(name)
    phases = response.definition.phases
    yield Subheading(say("{}, by heading", name) if phases is None else say("{}, by heading and phase", name))
    yield DataTable(_by_heading(response))
    if plotted and phases is not None and len(phases) > 1:
        yield _phase_plot(say, response, phases)


def _phase_plot(say: Words, response: CaseResponse, phases: Array) -> Plot:
    shear, overturning = base_sweep(response)
    headings, order = response.definition.headings, np.argsort(phases)
    ticks = list(range(0, 361, 90)) if phases.min() >= 0 and phases.max() > 270 else []

    def panel(values: Array, label: str) -> PlotPanel:
        lines = []
        for row in largest(MOST_CURVES, overturning.max(axis=1)):
            name = "" if headings is None else f"{say.short(float(headings[row]))}°"
            lines.append(Line(phases[order], values[row, order], name))
        return PlotPanel(say.label("phase", "deg"), label, lines, ticks=ticks)

    panels = [panel(shear / 1e3, say.label("shear", "kN")), panel(overturning / 1e6, say.label("overturning", "MN m"))]
    caption = say("Magnitudes of the base shear and the overturning moment in {}", response.definition.name)
    return Plot(caption, panels, legend=say("heading"))


def _design_figures(solution: Solution) -> Iterator[tuple[str, Column, float]]:
    """The shear, overturning moment and displacement of each design case."""
    for name in solution.design_cases:
        figures = CASES(TableSelection(solution, name)).only("shear", "overturning", "displacement")
        for column, value in zip(figures.columns, figures.rows[0], strict=True):
            yield name, column, value


def _headline(solution: Solution) -> Figures:
    for name, column, value in _design_figures(solution):
        yield f"{name} {column.header}", value


def _compared(solution: Solution) -> Figures:
    """Rounded, so that numerical noise is no change."""
    for name, column, value in _design_figures(solution):
        yield f"{name}: {column.header}", round(value, 9 if column is DISPLACEMENT else 3)


TOPIC = ResultTopic(
    tables=[CASES, ResultTable("base_loads", (*PLACE, *LOADS, SHEAR, OVERTURNING), _base_load_rows)],
    summary=_summary,
    section=ReportSection(Message("Base loads and displacements"), _section),
    headline=_headline,
    compared=_compared,
)
