"""Sums and mixtures of loads, for rules that size one load by another."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.geometry import resultant
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.models.spans import gauss


def total_load(mesh: Mesh, loads: Loads, about: Array | None = None) -> Array:
    """``(6, positions)``: the force, and the moment about a point or else the base point."""
    centre = mesh.base_point if about is None else about
    total = np.zeros((6, loads.positions)) if loads.nodal is None else resultant(mesh.points, loads.nodal, centre)
    for pieces in loads.along:
        ends, components = mesh.members.ends[pieces.member], pieces.force.shape[2]
        at = pieces.span[:, :1] + np.diff(pieces.span, axis=1) * gauss(pieces.force.shape[1])[0][:, None]
        # What a unit load along or about each member axis adds, at the first end and for each share of the length.
        first, further = np.zeros((2, len(ends), 6, 6))
        first[:, :3, :3] = first[:, 3:, 3:] = axes = mesh.members.axes[pieces.member]
        first[:, :3, 3:] = np.cross(ends[:, :1] - centre, axes)
        further[:, :3, 3:] = np.cross(np.diff(ends, axis=1), axes)
        for unit, force in ((first, pieces.force), (further, pieces.force * at[:, :, None])):
            unit_resultants = unit[:, pieces.first : pieces.first + components].reshape(-1, 6)
            total = total + unit_resultants.T @ force.sum(axis=1).reshape(len(unit_resultants), loads.positions)
    return total


def scaled(loads: Loads, factors: Array | float, grid: tuple[int, int]) -> Loads:
    """Forces times a factor, or one for each position of ``grid``, to whose phases steady forces are spread."""
    repeats = grid[1] // loads.grid[1]

    def times(forces: Array) -> Array:
        return (forces if repeats == 1 else np.repeat(forces, repeats, axis=-1)) * factors

    along = tuple(replace(pieces, force=times(pieces.force)) for pieces in loads.along)
    nodal, on_shells = (None if array is None else times(array) for array in (loads.nodal, loads.on_shells))
    in_shells = tuple(replace(pieces, force=times(pieces.force)) for pieces in loads.in_shells)
    return Loads(grid, along, nodal, on_shells=on_shells, in_shells=in_shells)


def mixed(loads: Loads, weights: Array, grid: tuple[int, int]) -> Loads:
    """Forces that do not move, as sums of their positions with the ``weights`` ``(old positions, new)``."""
    along = tuple(replace(pieces, force=pieces.force @ weights) for pieces in loads.along)
    nodal, on_shells = (None if array is None else array @ weights for array in (loads.nodal, loads.on_shells))
    in_shells = tuple(replace(pieces, force=pieces.force @ weights) for pieces in loads.in_shells)
    return Loads(grid, along, nodal, on_shells=on_shells, in_shells=in_shells)
