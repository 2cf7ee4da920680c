"""The section forces of members, in their own axes."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import FORCES, PLACE
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row
from fopfem.postproc.content.topic import GridArray, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

STATIONS = (0.0, 0.5, 1.0)
SOLVED_MEMBERS = Needs(
    "members, and a solved case",
    lambda solution, case, mode: case and solution.cases and (len(solution.mesh.members) or solution.piles),
)


def _forces_at(stations: Sequence[float], response: CaseResponse) -> Array:
    """``(members, stations, 6, positions)``."""
    rows = np.arange(len(response.mesh.members))
    return response.extreme(response.forces(rows, np.tile(stations, (len(rows), 1))))


def _rows(selection: TableSelection) -> Iterator[Row]:
    labels = list(product(selection.solution.mesh.members.names, STATIONS))
    return selection.item_rows(labels, partial(_forces_at, STATIONS))


def _position_arrays(solution: Solution, response: CaseResponse) -> Iterator[GridArray]:
    if not len(solution.mesh.members):
        return
    forces = _forces_at((0.0, 1.0), response)[..., 0]
    for end, letter in enumerate("ij"):
        for column, values in zip(FORCES, forces[:, end].T, strict=True):
            yield GridArray(f"end {letter} {column.header}", members=values)


def _field_values(component: int, source: FieldSource) -> FieldValues:
    return FieldValues({kind: source.forces(kind)[..., component] for kind in ("member", "pile")})


FORCE_FIELDS = {
    "N": ColourField(Message("Axial force N"), partial(_field_values, 0), "kN", SOLVED_MEMBERS),
    "Vy": ColourField(Message("Shear force Vy"), partial(_field_values, 1), "kN", SOLVED_MEMBERS),
    "Vz": ColourField(Message("Shear force Vz"), partial(_field_values, 2), "kN", SOLVED_MEMBERS),
    "T": ColourField(Message("Torque T"), partial(_field_values, 3), "kN m", SOLVED_MEMBERS),
    "My": ColourField(Message("Bending moment My"), partial(_field_values, 4), "kN m", SOLVED_MEMBERS),
    "Mz": ColourField(Message("Bending moment Mz"), partial(_field_values, 5), "kN m", SOLVED_MEMBERS),
}
"""In the order of the components. The viewer draws these as diagrams too."""

TOPIC = ResultTopic(
    tables=[ResultTable("member_forces", (*PLACE, Column("member"), Column("at"), *FORCES), _rows, long=True)],
    fields=FORCE_FIELDS,
    position_arrays=_position_arrays,
)
