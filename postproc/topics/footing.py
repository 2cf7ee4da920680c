"""The bed under a gravity base."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, Facts, ModelPicture, Note, StiffnessMatrix, Subheading
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import CASE, LOADS, PLACE, SETTLEMENT, STIFFNESS, STIFFNESS_ROWS, all_places
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, beside
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.overview import untimed_design_cases, where_greatest
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, paragraph, table
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse

MOST_ROWS = 6
MOST_PRESSURE = Column(Message("most pressure"), "Pa", "kPa")
TILT = Column(Message("tilt"), "rad")
COLUMNS = (
    CASE,
    MOST_PRESSURE,
    Column(Message("least pressure"), "Pa", "kPa"),
    Column(Message("contact"), "%"),
    SETTLEMENT,
    Column(Message("shift"), "m", "mm"),
    TILT,
)


def _extremes(footing: FootingSolution, response: CaseResponse) -> list[float]:
    """The values under ``COLUMNS``, each at its worst position."""
    return [
        footing.pressure(response).max(),
        footing.pressure(response, -1).min(),
        100 * footing.contact_area(response).min() / footing.bed.base.area,
        response.extreme(footing.settlement, 1).max(),
        footing.greatest_motion(response, 0).max(),
        footing.greatest_motion(response, 3).max(),
    ]


def _envelope_rows(selection: TableSelection) -> Iterator[Row]:
    footing = selection.solution.footing
    if footing is None:
        return
    for name in selection.cases:
        by_window = np.array([_extremes(footing, window) for window in selection.solution.response(name).windows()])
        worst = by_window.max(axis=0)
        worst[1:3] = by_window[:, 1:3].min(axis=0)  # the least pressure and contact
        yield name, *worst.tolist()


FOOTING = ResultTable("footing", COLUMNS, _envelope_rows)


def _load_rows(selection: TableSelection) -> Iterator[Row]:
    footing = selection.solution.footing
    if footing is None:
        return
    for name in selection.cases:
        for window in selection.solution.response(name).windows():
            yield from beside(all_places(window.definition), footing.loads(window).T)


def _stiffness_rows(selection: TableSelection) -> list[Row]:
    footing = selection.solution.footing
    return beside(STIFFNESS_ROWS, footing.bed.stiffness) if footing else []


def _summary(solution: Solution) -> list[str]:
    """A row for each of the cases with the greatest pressure."""
    footing = solution.footing
    if footing is None or not solution.cases:
        return []
    envelope = FOOTING(TableSelection(solution))
    which = "Bed" if len(envelope.rows) <= MOST_ROWS else f"Bed, worst {MOST_ROWS} of {len(envelope.rows)}"
    rows = [[which, "most kPa", "least kPa", "contact", "settles mm", "shifts mm", "tilts mrad"]]
    for name, most, least, contact, *motions in envelope.largest(MOST_ROWS, envelope.column("most pressure")).rows:
        percent = "" if math.isnan(contact) else f"{contact:.0f}%"
        rows.append([name, figure(most, 1e3), figure(least, 1e3), percent, *(figure(value, 1e-3) for value in motions)])
    contact_rule = "it may lift off" if footing.lift_off else "full contact"
    return table(rows) + paragraph(f"  {figure(footing.bed.base.area)} m2 as {footing.method}; {contact_rule}")


def _section(report: ReportContext) -> Blocks:
    say, solution, footing = report.say, report.solution, report.solution.footing
    if footing is None:
        return
    yield Facts(
        [
            (say.label("Area of the base", "m2"), say.fixed(footing.bed.base.area, 1)),
            (say.label("Depth of the skirts", "m"), say.short(footing.bed.base.skirt_depth)),
            (say("Stiffness taken as"), say.stored(footing.method)),
            (say("The base may lift off"), say("yes") if footing.lift_off else say("no")),
        ]
    )
    yield DataTable(FOOTING(report.selection))
    yield Note(say("Each is the worst over the case's headings and phases. Compression is positive."))
    if untimed_design_cases(solution):
        yield ModelPicture(
            say("Pressure on the seabed in the case where it is greatest"),
            {"field": "bed_pressure", "camera": "top", "scale": 0},
            partial(where_greatest, solution, footing.pressure),
        )
    yield Subheading(say("Stiffness of the bed under a rigid base, at its centre"))
    yield StiffnessMatrix(footing.bed.stiffness)


def _pressure(source: FieldSource) -> FieldValues:
    mesh, footing = source.solution.mesh, source.solution.footing
    assert footing is not None and source.response is not None
    at_nodes = np.full(len(mesh.points), np.nan)
    at_nodes[footing.bed.base.nodes] = footing.pressure(source.response)[:, 0]
    return FieldValues({"shell": at_nodes[mesh.shells.corner_nodes]})


def _base_slab(solution: Solution) -> Array:
    assert solution.footing is not None
    return solution.footing.bed.base.shells


def _compared(solution: Solution) -> Figures:
    envelope = FOOTING(TableSelection(solution))
    if envelope.rows:
        for column in (MOST_PRESSURE, SETTLEMENT, TILT):
            yield f"bed: {column.header}", max(envelope.column(column.name))


SOLVED_BED = Needs(
    "a footing, and a solved case", lambda solution, case, mode: case and solution.cases and solution.footing
)

TOPIC = ResultTopic(
    tables=[
        FOOTING,
        ResultTable("footing_loads", (*PLACE, *LOADS), _load_rows),
        ResultTable("footing_stiffness", STIFFNESS, _stiffness_rows),
    ],
    summary=_summary,
    section=ReportSection(Message("Seabed"), _section),
    fields={
        "bed_pressure": ColourField(
            Message("Pressure on the seabed"),
            _pressure,
            "kPa",
            SOLVED_BED,
            Message("Compression is positive"),
            only_shells=_base_slab,
        )
    },
    compared=_compared,
)
