"""Pressure and temperature that a case gives to shells."""

from itertools import pairwise

import numpy as np

from fopfem.loads.hull.faces import joined, on_faces, point_loads, pressed
from fopfem.models.errors import InputError, Item, item_text
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.wet_side.sides import wet_sides


def pressure_loads(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> list[Loads]:
    """On a group it acts at the mid-surface; in a compartment, on the faces themselves."""
    shells, loads = mesh.shells, []
    for index, given in enumerate(case.pressure):
        own = (*item, "pressure", index)
        if given.compartment:
            sides = wet_sides(model, mesh.points, shells, log)
            faces = sides.space == sides.row(given.compartment, (*own, "compartment"))
        else:
            faces = np.zeros((len(shells), 2), bool)
            faces[shells.in_groups(given.groups or (), (*own, "groups")), int(given.face == "back")] = True
        if given.profile:
            heights, values = np.array(sorted(given.profile)).T
            # A slab that lies at either end of the profile is within it.
            marks = [heights[0] - 1e-9, *heights[1:-1], heights[-1] + 1e-9]
            at = joined([on_faces(shells, faces, high, low) for low, high in pairwise(marks)])
            pressure = np.interp(at.points[:, 2], heights, values)
            if at.area.sum() <= 1e-7 * shells.area[faces.any(axis=1)].sum():
                log.warn(
                    f"{item_text(own)}: no shell lies between z = {heights[0]:g} and {heights[-1]:g} m. Check them"
                )
        else:
            at = on_faces(shells, faces)
            pressure = np.full(len(at), given.value)
        if given.compartment:
            loads.append(pressed(mesh, at, pressure, pressure, 0.0))
        else:
            loads.append(point_loads(mesh, at, -pressure[:, None] * at.vector_area))
    return loads


def temperature_loads(mesh: Mesh, case: LoadCase, item: Item) -> Loads:
    shells = mesh.shells
    strain = np.zeros((len(shells), 2, 1))
    for index, given in enumerate(case.shell_temperature):
        own = (*item, "shell_temperature", index)
        rows = shells.in_groups(given.groups, (*own, "groups"))
        bare = rows[np.isnan(shells.expansion[rows])]
        if len(bare):
            raise InputError(
                f"{item_text(own)} heats or cools it, and it has no coefficient of expansion",
                "Give expansion, in 1/K",
                item=("materials", shells.material_names[shells.material[bare[0]]]),
            )
        strain[rows, 0, 0] += shells.expansion[rows] * (given.change or 0.0)
        strain[rows, 1, 0] += shells.expansion[rows] * (given.difference or 0.0) / shells.thickness[rows]
    return Loads(shell_strain=strain)
