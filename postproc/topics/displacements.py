"""How far the nodes move."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, ModelPicture
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import MOTION, PLACE
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row
from fopfem.postproc.content.topic import GridArray, ResultTable, ResultTopic
from fopfem.postproc.overview import squared_displacements, untimed_design_cases, where_greatest
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

MOTION_SHOWN = Needs("a solved case or a mode", lambda solution, case, mode: mode or (case and solution.cases))


def _of_nodes(response: CaseResponse) -> Array:
    """``(nodes, 6, positions)``."""
    return response.extreme(lambda load: load.displacement[:])


def _rows(selection: TableSelection) -> Iterator[Row]:
    return selection.item_rows([(name,) for name in selection.solution.mesh.node_names], _of_nodes)


def _position_arrays(solution: Solution, response: CaseResponse) -> Iterator[GridArray]:
    motion = _of_nodes(response)[..., 0]
    yield GridArray("displacement [m]", nodes=motion[:, :3])
    yield GridArray("rotation [rad]", nodes=motion[:, 3:])


def displacement_picture(report: ReportContext) -> Blocks:
    """It stands in the section on base loads."""
    solution = report.solution
    if untimed_design_cases(solution):
        caption = report.say("Displacement in the design case and position in which it is greatest")
        search = partial(where_greatest, solution, squared_displacements)
        yield ModelPicture(caption, {"field": "displacement", "site": False}, search)


def _field_values(axis: int | None, source: FieldSource) -> FieldValues:
    """The component along a global axis or, with none, the magnitude."""
    nodes, members, piles = (
        np.linalg.norm(vectors, axis=-1) if axis is None else vectors[..., axis] for vectors in source.displacements
    )
    return FieldValues({"member": members, "pile": piles, "shell": nodes[source.solution.mesh.shells.corner_nodes]})


def _field(title: Message, axis: int | None) -> ColourField:
    return ColourField(title, partial(_field_values, axis), "mm", MOTION_SHOWN, names_peak=axis is None)


TOPIC = ResultTopic(
    tables=[ResultTable("displacements", (*PLACE, Column("node"), *MOTION), _rows, long=True)],
    fields={
        "displacement": _field(Message("Displacement"), None),
        "ux": _field(Message("Displacement ux"), 0),
        "uy": _field(Message("Displacement uy"), 1),
        "uz": _field(Message("Displacement uz"), 2),
    },
    position_arrays=_position_arrays,
)
