"""What the piles take, and their soil curves and stiffness."""

from collections.abc import Iterator, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, Note, StiffnessMatrix, Subheading
from fopfem.postproc.content.columns import (
    BOTTOM,
    FORCES,
    HEADING,
    MOMENT,
    MOTION,
    PLACE,
    SETTLEMENT,
    SHEAR,
    SOIL,
    STIFFNESS,
    STIFFNESS_ROWS,
    TOP,
    place_of,
)
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, beside, export_columns, largest
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.piles import head_loads_by_heading, pile_line, pile_properties
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, kilonewtons, paragraph, table
from fopfem.postproc.topics._pile_plots import capacity_plot, curve_plots, line_plot
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.case_response import CaseResponse

MOST_PILES = 4
MOST_HEADINGS = 12

PILE = Column(Message("pile"))
PUSH = Column(Message("push"), "N")
PULL = Column(Message("pull"), "N")
PILE_COLUMNS = (
    PILE,
    Column(Message("head")),
    Column(Message("penetration"), "m"),
    Column(Message("required penetration"), "m"),
)
ENVELOPE_COLUMNS = (PUSH, PULL, SHEAR, MOMENT, Column(Message("sway"), "m", "mm"), SETTLEMENT)
LINE_COLUMNS = (
    *PLACE,
    *export_columns("pile, distance [m], depth [m]"),
    *MOTION,
    *FORCES,
    *export_columns("soil x [N/m], soil y [N/m], soil z [N/m]"),
)
CURVE_COLUMNS = export_columns("pile, curve, depth [m], displacement [m], resistance [N/m], tip resistance [N]")


def _extremes(piles: PileSolution, response: CaseResponse) -> Array:
    """``(piles, 6)`` under ``ENVELOPE_COLUMNS``. The moment is that anywhere in the pile, and the rest at its head."""
    heads = piles.piles.first[:-1]
    steady, peak = piles.at_nodes(response, slice(None))  # (nodes, 6 motions and 6 forces, positions)
    moments = np.sqrt(np.square(np.abs(steady[:, 10:]) + peak[:, 10:]).sum(axis=1).max(axis=1))
    steady, peak = steady[heads].swapaxes(0, 1), peak[heads].swapaxes(0, 1)
    size, upper, lower = np.abs(steady) + peak, steady + peak, steady - peak
    at_head = [-lower[6], upper[6], np.hypot(*size[7:9]), np.hypot(*size[1:3]), upper[0]]
    push, pull, shear, sway, settlement = np.max(at_head, axis=2)
    return np.column_stack([push, pull, shear, np.maximum.reduceat(moments, heads), sway, settlement])


def _envelope(solution: Solution, piles: PileSolution, cases: Sequence[str]) -> Array:
    """The greatest of the ``_extremes`` over the cases, and at least 0."""
    envelope = np.zeros((len(piles.piles), len(ENVELOPE_COLUMNS)))
    for name in cases:
        for window in solution.response(name).windows():
            envelope = np.maximum(envelope, _extremes(piles, window))
    return envelope


def _pile_rows(selection: TableSelection) -> list[Row]:
    solution = selection.solution
    if solution.piles is None:
        return []
    verdict, labels = solution.verdict(), []
    for name in solution.piles.piles.names:
        pile = pile_properties(solution.piles, solution.mesh.node_names, name, verdict)
        labels.append((name, pile.head, float(pile.depth[-1]), pile.required_penetration))
    return beside(labels, _envelope(solution, solution.piles, selection.cases))


PILES = ResultTable("piles", (*PILE_COLUMNS, *ENVELOPE_COLUMNS), _pile_rows)


def _line_rows(selection: TableSelection) -> Iterator[Row]:
    piles = selection.solution.piles
    if piles is None:
        return
    for response, position in selection.each_position():
        place = place_of(response.definition, position)
        if response.definition.times is not None:
            response, position = response.only(position), 0
        for name in piles.piles.names:
            line = pile_line(piles, response, name, None)
            values = np.concatenate([line.displacement, line.forces, line.soil_reaction], axis=-1)
            values = values.reshape(-1, *values.shape[-2:])[position]
            yield from beside([(*place, name)] * len(values), np.column_stack([line.distance, line.depth, values]))


def _stiffness_rows(selection: TableSelection) -> Iterator[Row]:
    piles = selection.solution.piles
    if piles is None:
        return
    for pile, name in enumerate(piles.piles.names):
        for basis, matrices in (("initial", piles.initial), ("dynamic", piles.modal.linear.stiffness)):
            yield from beside([(name, basis, *label) for label in STIFFNESS_ROWS], matrices[pile])


def _distinct(points: Array) -> list[tuple[float, ...]]:
    return list(dict.fromkeys(map(tuple, points.tolist())))


def _curve_rows(selection: TableSelection) -> Iterator[Row]:
    piles = selection.solution.piles
    if piles is None:
        return
    for pile, name in enumerate(piles.piles.names):
        nodes = piles.piles.nodes(pile)
        depths = piles.piles.depth[nodes].tolist()
        for kind, curves in (("p-y", piles.lateral[nodes]), ("t-z", piles.shaft[nodes])):
            for depth, curve in zip(depths, curves, strict=True):
                for displacement, resistance in _distinct(curve):
                    yield name, kind, depth, displacement, resistance, None
        for displacement, resistance in _distinct(piles.tip[pile]):
            yield name, "Q-z", depths[-1], displacement, None, resistance


def _by_heading(solution: Solution, piles: PileSolution) -> dict[str, Table]:
    """For each design case with several headings, the greatest push and pull on any pile's head at each."""
    tables = {}
    for name in solution.design_cases:
        headings = solution.cases[name].headings
        if headings is not None and len(headings) > 1:
            push, pull = head_loads_by_heading(piles, solution.response(name))
            tables[name] = Table((HEADING, PUSH, PULL), np.column_stack([headings, push, pull]).tolist())
    return tables


def _hardest(tables: dict[str, Table], column: str) -> str:
    """The case with the greatest value in a column."""
    return max(tables, key=lambda name: max(tables[name].column(column)))


def _summary(solution: Solution) -> list[str]:
    piles = solution.piles
    if piles is None or not solution.cases:
        return []
    envelope = _envelope(solution, piles, solution.design_cases)
    which = "Piles" if len(envelope) <= MOST_PILES else f"Largest {MOST_PILES} of {len(envelope)} piles"
    rows = [[which, "push kN", "pull kN", "shear kN", "moment kNm", "sways mm", "settles mm"]]
    for pile in largest(MOST_PILES, envelope[:, :2].max(axis=1)):
        *loads, sway, settlement = envelope[pile].tolist()
        rows.append([piles.piles.names[pile], *kilonewtons(loads), figure(sway, 1e-3), figure(settlement, 1e-3)])
    curves = dict.fromkeys(layer.curves.partition(";")[0] for layers in piles.layers for layer in layers)
    basis = f". Stiffness in the modes: {piles.modal.basis}" if solution.modes else ""
    return table(rows) + _heading_lines(solution, piles) + paragraph(f"  {'; '.join(curves)}{basis}")


def _heading_lines(solution: Solution, piles: PileSolution) -> list[str]:
    """Of the design case with several headings that pushes a pile hardest."""
    tables = _by_heading(solution, piles)
    if not tables:
        return []
    name = _hardest(tables, "push")
    shown = tables[name].largest(MOST_HEADINGS, tables[name].column("push"))
    rows = [[f"{name}, by heading", *(f"{heading:g}" for heading in shown.column("heading"))]]
    for column in ("push", "pull"):
        rows.append([f"  pile {column} kN", *(figure(value, 1e3) for value in shown.column(column))])
    return table(rows)


def _section(report: ReportContext) -> Blocks:
    say, piles = report.say, report.solution.piles
    if piles is None:
        return
    envelope = PILES(report.selection)
    yield DataTable(envelope, titles={"shear": say.meaning("shear", "pile")})
    yield Note(say("The greatest over the design cases: the moment anywhere in the pile, and the rest at its head."))
    yield from _heading_blocks(report, piles)
    yield from _pile_blocks(report, piles, piles.piles.names[np.argmax(envelope.column("push"))])


def _heading_blocks(report: ReportContext, piles: PileSolution) -> Blocks:
    """Of the cases with several headings, that which pushes hardest and that which pulls hardest."""
    tables = _by_heading(report.solution, piles)
    loaded = [column for column in ("push", "pull") if any(any(loads.column(column)) for loads in tables.values())]
    for name in dict.fromkeys(_hardest(tables, column) for column in loaded):
        yield Subheading(report.say("The greatest loads on any pile's head in {}", name))
        yield DataTable(tables[name])


def _pile_blocks(report: ReportContext, piles: PileSolution, name: str) -> Blocks:
    say, solution = report.say, report.solution
    pile = pile_properties(piles, solution.mesh.node_names, name, report.verdict)
    yield Subheading(say("Pile {}, which is pushed hardest", name))
    layers: list[Row] = [(layer.top, layer.bottom, say.soil(layer.name), layer.curves) for layer in pile.layers]
    yield DataTable(Table((TOP, BOTTOM, SOIL, Column(Message("curves"), style="words")), layers))
    if solution.cases:
        yield line_plot(say, solution, name)
    diameter = piles.piles.sections.diameter[piles.piles.nodes(piles.piles.row(name))].max()
    yield from curve_plots(say, pile, diameter, name)
    if pile.capacity:
        yield capacity_plot(say, pile.capacity, name)
    yield Subheading(say("Stiffness at the head of {}, in global axes", name))
    yield Subheading(say("At small strain"), minor=True)
    yield StiffnessMatrix(pile.initial_stiffness)
    if solution.modes and not np.allclose(pile.head_stiffness, pile.initial_stiffness):
        yield Subheading(say("In the modes and spectra: {}", say.stored(pile.stiffness_basis)), minor=True)
        yield StiffnessMatrix(pile.head_stiffness)


def _compared(solution: Solution) -> Figures:
    if solution.piles:
        envelope = PILES(TableSelection(solution))
        for column in (PUSH, PULL, MOMENT):
            yield f"pile: {column.header}", max(envelope.column(column.name))


TOPIC = ResultTopic(
    tables=[
        PILES,
        ResultTable("pile_lines", LINE_COLUMNS, _line_rows, long=True),
        ResultTable("pile_stiffness", (PILE, Column("basis"), *STIFFNESS), _stiffness_rows),
        ResultTable("pile_curves", CURVE_COLUMNS, _curve_rows),
    ],
    summary=_summary,
    section=ReportSection(Message("Piles"), _section),
    compared=_compared,
)
