"""All that the outputs say of one result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks
from fopfem.postproc.content.colour_field import ColourField
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

Figures = Iterable[tuple[str, Any]]
"""Single values in SI, each after its header, such as ``mass [kg]``."""


@dataclass(frozen=True)
class ResultTable:
    """A table that users ask for by name. Call it with a ``TableSelection`` to fill it.

    Attributes:
        rows: Gives none if the run lacks this result.
        long: True if it has a row for each item in each case. It is then exported only when it, a case or a
            position is named.
    """

    name: str
    columns: Sequence[Column]
    rows: Callable[[TableSelection], Iterable[Row]]
    long: bool = False

    def __call__(self, selection: TableSelection) -> Table:
        return Table(self.columns, list(self.rows(selection)))


@dataclass(frozen=True)
class ReportSection:
    """One that yields no block is left out."""

    title: Message
    blocks: Callable[[ReportContext], Blocks]


@dataclass(frozen=True)
class GridArray:
    """An array of a VTU file, in SI, with its unit in its name. Cells of a kind with no values get NaN.

    Attributes:
        nodes: ``(nodes,)`` or ``(nodes, components)``. If given, the array is one of points, and not of cells.
        members, shells: ``(members,)`` and ``(shells,)``.
    """

    name: str
    nodes: Array | None = None
    members: Array | None = None
    shells: Array | None = None


def _nothing(*_: object) -> list[Any]:
    return []


@dataclass(frozen=True)
class ResultTopic:
    """All that the outputs say of one result. Each part is optional, and gives nothing if the run lacks the result.

    Attributes:
        tables: For ``Results.table`` and exports.
        overview: Its lines in the first paragraph of the terminal's summary.
        summary: The lines of its own paragraph there.
        section: Of the report.
        fields: The viewer's colour fields, by the names that ``field`` takes.
        grid_arrays: For a VTU file of the named case, or of none. They do not change with the position.
        position_arrays: For a VTU file of a case, from that case at one position.
        headline: Its cells in a run's row of a batch table.
        compared: Its rows among the figures of ``fopfem compare``.
    """

    tables: Sequence[ResultTable] = ()
    overview: Callable[[Solution], list[str]] = _nothing
    summary: Callable[[Solution], list[str]] = _nothing
    section: ReportSection | None = None
    fields: Mapping[str, ColourField] = field(default_factory=dict)
    grid_arrays: Callable[[Solution, str | None], Iterable[GridArray]] = _nothing
    position_arrays: Callable[[Solution, CaseResponse], Iterable[GridArray]] = _nothing
    headline: Callable[[Solution], Figures] = _nothing
    compared: Callable[[Solution], Figures] = _nothing
