"""What fills the compartments, as pressure on their faces and as mass."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fopfem.loads.hull.faces import joined, normals, on_corners, on_faces, pressed, rescaled
from fopfem.loads.hull.layers import SAME_LEVEL, BallastFill, BallastLayer, fills_of
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.shells import Shells
from fopfem.models.shells.surface import Surface

MOST_SLICES = 8


def ballast_loads(mesh: Mesh, fill: BallastFill) -> list[Loads]:
    """Of all but the sea. The pressure on floors and roofs adds up to the weight."""
    return _pressures(mesh, fill.without_sea(), 1.0)


def flood_loads(mesh: Mesh, fill: BallastFill) -> list[Loads]:
    """What the sea adds to ``ballast_loads`` in a compartment that is open to it."""
    if not any(layer.is_sea for layer in fill.layers):
        return []
    return _pressures(mesh, fill, 1.0) + _pressures(mesh, fill.without_sea(), -1.0)


def _pressures(mesh: Mesh, fill: BallastFill, sign: float) -> list[Loads]:
    loads = []
    for layer, bottom, top in _inside(fill):
        at = _touched(mesh.shells, fill, bottom, top)
        level, upright = fill.stresses(layer, at.points[:, 2])
        loads.append(pressed(mesh, at, sign * level, sign * upright, sign * layer.density))
    return loads


def _inside(fill: BallastFill) -> Iterator[tuple[BallastLayer, float, float]]:
    """The layers that are more than a head above the roof, with their heights within the compartment."""
    room = fill.room
    for layer in fill.layers:
        if layer.bottom < room.top - SAME_LEVEL:
            yield layer, max(layer.bottom, room.bottom), layer.top if layer.top < room.top - SAME_LEVEL else room.top


def _touched(shells: Shells, fill: BallastFill, bottom: float, top: float) -> Surface:
    """The faces between two heights, with the floor and the roof where those are reached."""
    room, sides = fill.room, fill.sides
    above = bottom if bottom > room.bottom else -np.inf
    below = top if top < room.top or room.is_open else np.inf
    faces = sides.space == fill.row
    grounded = faces & sides.grounded
    if not grounded.any():
        return on_faces(shells, faces, below, above)
    parts = ((faces & ~grounded, above), (grounded, max(above, sides.seabed)))
    return joined([on_faces(shells, chosen, below, low) for chosen, low in parts])


def ballast_masses(problem: Problem, log: Log) -> dict[str, Array]:
    """By kind, as ``Masses.shells``. The fill moves as one with its compartment."""
    shells = problem.mesh.shells
    fills = fills_of(problem, log)
    kinds = dict[str, Array]()
    amounts = dict.fromkeys(problem.model.ballast, 0.0)
    for fill in fills:
        for layer, bottom, top in _inside(fill):
            if not layer.density:
                continue
            kind = "flood" if layer.is_sea else "ballast"
            volume, corners = _moving_volume(shells, fill, layer, bottom, top)
            kinds[kind] = kinds.get(kind, 0.0) + layer.density * corners
            amounts[layer.name] += layer.density * volume
    on_soil = [fill.room.name for fill in fills if fill.room.on_soil]
    if on_soil:
        log.warn(
            Message(
                "The ballast in {names} rests on the seabed, as there is no slab under it. It presses on the walls "
                "and sways with them, but its weight is not in the base loads or in the total of ballast",
                names=some(on_soil),
            )
        )
    if fills:
        builder = WorkingBuilder()
        for name, mass in amounts.items():
            builder.describe(
                f"m, {name}", mass, "kg", "in all its compartments", "density times the volume between the walls' faces"
            )
        log.record(builder.working(Message("Ballast")))
    return kinds


def _moving_volume(
    shells: Shells, fill: BallastFill, layer: BallastLayer, bottom: float, top: float
) -> tuple[float, Array]:
    """Upright, the layer rides on the floor under it. Sideways, each slice of it rides on the walls round it."""
    faces = fill.sides.space == fill.row
    thickest = shells.thickness[faces.any(axis=1)].max()
    heights = np.linspace(bottom, top, int(np.clip((top - bottom) / (2 * thickest), 1, MOST_SLICES)) + 1)
    slices = [_touched(shells, fill, low, high) for low, high in pairwise(heights)]
    volumes = np.diff([fill.sides.volume(fill.row, z) for z in heights])
    volumes -= [shells.thickness[at.shell] @ at.area / 2 for at in slices]
    volume = float(volumes.sum())
    if volume <= 0:
        raise InputError(
            f"in {fill.room.name}, it has no room between z = {bottom:g} and {top:g} m beside the walls and slabs",
            "Raise its top. Slabs reach half their thickness above their mid-surface",
            item=("ballast", layer.name),
        )
    volumes = np.maximum(volumes, 0.0) * volume / np.maximum(volumes, 0.0).sum()
    masses = [part * _on_walls(at, layer.lateral is None) for part, at in zip(volumes, slices, strict=True)]

    floor = _touched(shells, fill, fill.room.bottom, top)
    floor = replace(floor, vector_area=np.maximum(floor.vector_area, 0.0))
    columns = floor.vector_area[:, 2] * (top - np.maximum(floor.points[:, 2], bottom))
    if not fill.room.on_soil or columns.sum() > volume:
        columns *= volume / max(columns.sum(), 1e-300)
    masses.append(columns[:, None, None] * np.diag([0.0, 0.0, 1.0]))
    return volume, on_corners(shells, joined([*slices, floor]), np.concatenate(masses))


def _on_walls(at: Surface, is_liquid: bool) -> Array:
    """``(points, 3, 3)`` that add up to one along x and y. A liquid moves only with a wall that pushes it."""
    level = normals(at) * (1.0, 1.0, 0.0)
    if is_liquid:
        shares = at.area[:, None, None] * level[:, :, None] * level[:, None]
    else:
        shares = (at.area * np.linalg.norm(level, axis=1))[:, None, None] * np.diag([1.0, 1.0, 0.0])
    return rescaled(shares, np.diag([1.0, 1.0, 0.0]))
