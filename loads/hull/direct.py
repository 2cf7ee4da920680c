"""Pressure and temperature that a case gives to shells."""

from itertools import pairwise

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.hull.faces import joined, on_faces, point_loads, pressed
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.models.errors import InputError, item_text
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.messages import Message, about
from fopfem.models.wet_side.sides import wet_sides


def pressure_loads(context: LoadContext) -> list[Loads]:
    """On a group it acts at the mid-surface; in a compartment, on the faces themselves."""
    mesh, shells, log = context.mesh, context.mesh.shells, context.log
    loads = []
    for index, load in enumerate(context.case.pressure):
        item = (*context.item, "pressure", index)
        if load.compartment:
            sides = wet_sides(context.model, shells, log, context.cache)
            faces = sides.space == sides.row(load.compartment, (*item, "compartment"))
        else:
            faces = np.zeros((len(shells), 2), bool)
            faces[shells.in_groups(load.groups or (), (*item, "groups")), int(load.face == "back")] = True
        if load.profile:
            heights, values = np.array(sorted(load.profile)).T
            # A slab that lies at either end of the profile is within it.
            marks = [heights[0] - 1e-9, *heights[1:-1], heights[-1] + 1e-9]
            at = joined([on_faces(shells, faces, high, low) for low, high in pairwise(marks)])
            pressure = np.interp(at.points[:, 2], heights, values)
            if at.area.sum() <= 1e-7 * shells.area[faces.any(axis=1)].sum():
                log.warn(
                    about(
                        item_text(item),
                        Message(
                            "no shell lies between z = {bottom:g} and {top:g} m. Check them",
                            bottom=heights[0],
                            top=heights[-1],
                        ),
                    )
                )
        else:
            at = on_faces(shells, faces)
            pressure = np.full(len(at), load.value)
        if load.compartment:
            loads.append(pressed(mesh, at, pressure, pressure, 0.0))
        else:
            loads.append(point_loads(mesh, at, -pressure[:, None] * at.vector_area))
    return loads


def shell_temperature_loads(context: LoadContext) -> list[Loads]:
    shells = context.mesh.shells
    strain = np.zeros((len(shells), 2, 1))
    for index, temperature in enumerate(context.case.shell_temperature):
        item = (*context.item, "shell_temperature", index)
        rows = shells.in_groups(temperature.groups, (*item, "groups"))
        bare = rows[np.isnan(shells.expansion[rows])]
        if len(bare):
            raise InputError(
                f"{item_text(item)} heats or cools it, and it has no coefficient of expansion",
                "Give expansion, in 1/K",
                item=("materials", shells.material_names[shells.material[bare[0]]]),
            )
        strain[rows, 0, 0] += shells.expansion[rows] * (temperature.change or 0.0)
        strain[rows, 1, 0] += shells.expansion[rows] * (temperature.difference or 0.0) / shells.thickness[rows]
    return [Loads(shell_strain=strain)]


def pressure_weight(context: LoadContext) -> list[Loads]:
    """The net downward force of the pressures, where they press down. A gas in a closed tank thus weighs nothing."""
    model, case = context.model, context.case
    forces = summed(pressure_loads(context)).nodal
    assert forces is not None
    weight = -forces[:, 2, 0]
    is_weight = case.kind in FIXED_KINDS + VARIABLE_KINDS or context.item[1] in (model.analysis.mass_from or ())
    if model.site and not is_weight and not any(pressure.compartment for pressure in case.pressure):
        in_air = context.mesh.points[:, 2] >= model.site.water_level  # below, it may be the sea's own pressure
        weight = weight * in_air
    nodal = np.zeros_like(forces)
    downward = np.maximum(weight, 0.0)
    if weight.sum() > 1e-9 * np.abs(forces[:, :3]).sum():
        nodal[:, 2, 0] = -downward * weight.sum() / downward.sum()
    return [Loads(nodal=nodal)]
