"""The forces and stresses in shells."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import PLACE
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, export_columns
from fopfem.postproc.content.topic import GridArray, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

VALUE_COLUMNS = export_columns(
    "Nx [N/m], Ny [N/m], Nxy [N/m], Mx [N m/m], My [N m/m], Mxy [N m/m], Qx [N/m], Qy [N/m], von Mises [Pa]"
)
SOLVED_SHELLS = Needs(
    "shells, and a solved case", lambda solution, case, mode: case and solution.cases and len(solution.mesh.shells)
)
AVERAGED = Message("Averaged at the nodes of each smooth wall")


def _at_centres(solution: Solution, response: CaseResponse) -> Array:
    """``(shells, 9)`` under ``VALUE_COLUMNS``, in a case of one position."""
    results, rows = solution.shell_results, np.arange(len(solution.mesh.shells))
    forces = results.extreme(response, results.forces, rows, "centre")[:, 0, :, 0]
    return np.column_stack([forces, results.von_mises(response, rows)[:, 0]])


def _rows(selection: TableSelection) -> Iterator[Row]:
    labels = [(name,) for name in selection.solution.mesh.shells.names]
    return selection.item_rows(labels, partial(_at_centres, selection.solution))


def _position_arrays(solution: Solution, response: CaseResponse) -> Iterator[GridArray]:
    if len(solution.mesh.shells):
        for column, values in zip(VALUE_COLUMNS, _at_centres(solution, response).T, strict=True):
            yield GridArray(f"shell {column.header}", shells=values)


def _at_nodes(source: FieldSource, quantity: str) -> Array:
    """``(shells, 4, ...)``: the ``"forces"``, ``"stresses"`` or ``"von_mises"``, averaged at each shell's nodes."""
    results, response = source.solution.shell_results, source.response
    assert response is not None
    rows = np.arange(len(results.shells))

    def compute() -> Array:
        if quantity == "von_mises":
            return results.von_mises(response, rows, "nodes")[..., 0]
        return results.extreme(response, getattr(results, quantity), rows, "nodes")[..., 0]

    return source.shared(("shells", quantity), compute)


def _field(title: Message, unit: str, quantity: str, *index: int) -> ColourField:
    """``index`` picks the component of the quantity."""

    def values(source: FieldSource) -> FieldValues:
        by_component = np.moveaxis(_at_nodes(source, quantity), (0, 1), (-2, -1))
        return FieldValues({"shell": by_component[index]})

    return ColourField(title, values, unit, SOLVED_SHELLS, AVERAGED)


TOPIC = ResultTopic(
    tables=[ResultTable("shell_forces", (*PLACE, Column("shell"), *VALUE_COLUMNS), _rows, long=True)],
    fields={
        "von_mises": _field(Message("Von Mises stress"), "MPa", "von_mises"),
        "shell_Nx": _field(Message("Shell force Nx"), "kN/m", "forces", 0),
        "shell_Ny": _field(Message("Shell force Ny"), "kN/m", "forces", 1),
        "shell_Nxy": _field(Message("Shell force Nxy"), "kN/m", "forces", 2),
        "shell_Mx": _field(Message("Shell moment Mx"), "kN m/m", "forces", 3),
        "shell_My": _field(Message("Shell moment My"), "kN m/m", "forces", 4),
        "shell_Mxy": _field(Message("Shell moment Mxy"), "kN m/m", "forces", 5),
        "shell_Qx": _field(Message("Shell shear Qx"), "kN/m", "forces", 6),
        "shell_Qy": _field(Message("Shell shear Qy"), "kN/m", "forces", 7),
        "sx_front": _field(Message("Stress sx, front"), "MPa", "stresses", 0, 0),
        "sy_front": _field(Message("Stress sy, front"), "MPa", "stresses", 0, 1),
        "sxy_front": _field(Message("Stress sxy, front"), "MPa", "stresses", 0, 2),
        "sx_back": _field(Message("Stress sx, back"), "MPa", "stresses", 1, 0),
        "sy_back": _field(Message("Stress sy, back"), "MPa", "stresses", 1, 1),
        "sxy_back": _field(Message("Stress sxy, back"), "MPa", "stresses", 1, 2),
    },
    position_arrays=_position_arrays,
)
