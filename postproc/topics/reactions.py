"""What supports, springs and piles exert on the structure."""

from collections.abc import Collection, Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, Subheading
from fopfem.postproc.content.columns import LOADS, MOMENT, PLACE
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, beside
from fopfem.postproc.content.topic import ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import kilonewtons, table
from fopfem.solvers.response.case_response import CaseResponse

MOST_ROWS = 8
MOST_BESIDE_FOUNDATION = 2
NODE = Column(Message("node"))
ENVELOPE_COLUMNS = (
    NODE,
    Column(Message("horizontal"), "N"),
    Column(Message("least upward"), "N"),
    Column(Message("most upward"), "N"),
    MOMENT,
)


def _rows(selection: TableSelection) -> Iterator[Row]:
    solution = selection.solution
    labels = [(solution.mesh.node_names[row],) for row in solution.supported]
    return selection.item_rows(labels, lambda response: response.extreme(lambda load: load.reaction))


def _extremes(response: CaseResponse) -> Array:
    """``(4, supported nodes)``: the greatest horizontal, downward and upward reaction, and the greatest moment."""
    steady = response.steady(lambda load: load.reaction)
    peak = response.spectral_peak(lambda load: load.reaction)
    if peak is None:
        peak = np.zeros((1, 6, 1))
    size = np.abs(steady) + peak
    horizontal = np.hypot(size[:, 0], size[:, 1])
    moment = np.linalg.norm(size[:, 3:], axis=1)
    return np.max([horizontal, peak[:, 2] - steady[:, 2], peak[:, 2] + steady[:, 2], moment], axis=2)


def _envelope(solution: Solution, left_out: Collection[int]) -> Table:
    """Over all design cases and positions, with a row for each supported node but those ``left_out``."""
    windows = (window for name in solution.design_cases for window in solution.response(name).windows())
    horizontal, down, up, moment = np.max([_extremes(window) for window in windows], axis=0)
    listed = ~np.isin(solution.supported, list(left_out))
    labels = [(solution.mesh.node_names[row],) for row in solution.supported[listed]]
    return Table(ENVELOPE_COLUMNS, beside(labels, np.column_stack([horizontal, -down, up, moment])[listed]))


def _greatest_force(row: Row) -> float:
    return max(map(abs, row[1:4]))


def _nodes_on_bed(solution: Solution) -> list[int]:
    return list(solution.footing.nodes_on_bed_alone(solution.mesh)) if solution.footing else []


def _summary(solution: Solution) -> list[str]:
    """Piles and the bed have paragraphs of their own."""
    if not solution.cases:
        return []
    on_foundation = _nodes_on_bed(solution)
    if solution.piles:
        on_foundation += solution.piles.piles.head.tolist()
    envelope = _envelope(solution, on_foundation)
    if not envelope.rows:
        return []
    most = MOST_BESIDE_FOUNDATION if on_foundation else MOST_ROWS
    shown = envelope.largest(most, [_greatest_force(row) for row in envelope.rows])
    which = "Reactions" if len(envelope.rows) <= most else f"Largest {most} of {len(envelope.rows):,} reactions"
    rows = [[which, "horizontal kN", "least up kN", "most up kN", "moment kNm"]]
    rows += [[node, *kilonewtons(values)] for node, *values in shown.rows]
    return table(rows)


def reaction_blocks(report: ReportContext) -> Blocks:
    """They stand in the section on base loads."""
    envelope = _envelope(report.solution, _nodes_on_bed(report.solution))
    if envelope.rows:
        yield Subheading(report.say("Reactions, over the design cases"))
        rows = sorted(envelope.rows, key=_greatest_force, reverse=True)
        yield DataTable(Table(envelope.columns, rows), on_paper=PAPER_ROWS)


TOPIC = ResultTopic(tables=[ResultTable("reactions", (*PLACE, NODE, *LOADS), _rows, long=True)], summary=_summary)
