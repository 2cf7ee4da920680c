"""Gauss points on the faces of shells, and the loads of a stress that acts on those faces."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.models.shell_loads import of_corner_forces, over_surface
from fopfem.models.shells import Shells
from fopfem.models.shells.surface import ETA, XI, Surface, surface


def joined(parts: Sequence[Surface]) -> Surface:
    return Surface(*(np.concatenate([getattr(part, key.name) for part in parts]) for key in fields(Surface)))


def on_faces(shells: Shells, faces: Array, below: float = np.inf, above: float = -np.inf, order: int = 2) -> Surface:
    """Points on the ``faces`` ``(shells, 2)`` that are true. Each ``vector_area`` points away from the wall."""
    front, back = (np.flatnonzero(side) for side in faces.T)
    if not len(back):
        return surface(shells, front, below=below, above=above, order=order)
    at = surface(shells, back, below=below, above=above, order=order)
    at = replace(at, vector_area=-at.vector_area)
    return joined([surface(shells, front, below=below, above=above, order=order), at]) if len(front) else at


def normals(at: Surface) -> Array:
    return at.vector_area / np.maximum(at.area, 1e-300)[:, None]


def on_corners(shells: Shells, at: Surface, values: Array) -> Array:
    """``values`` ``(points, 3, 3)`` shared to the corners of their shells: ``(shells, 4, 3, 3)``."""
    corners = np.zeros((len(shells), 4, 3, 3))
    np.add.at(corners, at.shell, at.shape[:, :, None, None] * values[:, None])
    return corners


def corner_loads(mesh: Mesh, shell: Array, forces: Array) -> Loads:
    """From ``forces`` ``(n, 4, 3)`` on the corners of the shells ``shell``."""
    return replace(_nodal_loads(mesh, shell, forces), in_shells=(of_corner_forces(mesh.shells, shell, forces),))


def point_loads(mesh: Mesh, at: Surface, force: Array, balanced: Array | float = 0.0) -> Loads:
    """From the ``force`` ``(points, 3)`` at each point, and forces ``(points, 4, 3)`` on the corners that cancel."""
    loads = _nodal_loads(mesh, at.shell, at.shape[..., None] * force[:, None] + balanced)
    return replace(loads, in_shells=over_surface(mesh.shells, at, force[..., None]))


def _nodal_loads(mesh: Mesh, shell: Array, forces: Array) -> Loads:
    nodal, on_shells = np.zeros((len(mesh.points), 6, 1)), np.zeros((len(mesh.shells), 3, 1))
    np.add.at(nodal[:, :3, 0], mesh.shells.corner_nodes[shell], forces)
    np.add.at(on_shells[..., 0], shell, forces.sum(axis=1))
    return Loads(nodal=nodal, on_shells=on_shells)


def pressed(mesh: Mesh, at: Surface, level: Array, upright: Array, density: float) -> Loads:
    """The load of a liquid or a fill at rest, which has these compressive stresses at the mid-surface.

    It touches the face, half a thickness away. By virtual work that is the stress on the mid-surface, less the weight
    of the fill that the half wall displaces, and less the stress in that displaced layer, which pinches the wall in
    its own plane. The error is of the order of the thickness squared.
    """
    shells = mesh.shells
    stress = np.column_stack([level, level, upright])
    layer = shells.thickness[at.shell] / 2 * at.area
    force = -stress * at.vector_area
    force[:, 2] += density * GRAVITY * layer
    pinch = _gradients(shells, at) * stress[:, None]
    normal = normals(at)[:, None]
    pinch -= (pinch * normal).sum(axis=2, keepdims=True) * normal
    return point_loads(mesh, at, force, -layer[:, None, None] * pinch)


def _gradients(shells: Shells, at: Surface) -> Array:
    """``(points, 4, 3)``: of the corners' shape functions, along the surface."""
    xi = (at.shape @ XI)[:, None]
    eta = np.minimum(at.shape @ ETA, 1 - 1e-6)[:, None]
    slopes = np.stack([XI * (1 + eta * ETA), ETA * (1 + xi * XI)], axis=1) / 4
    tangents = slopes @ (shells.corners[at.shell] - at.points[:, None])
    return slopes.swapaxes(1, 2) @ np.linalg.solve(tangents @ tangents.swapaxes(1, 2), tangents)


def rescaled(masses: Array, total: Array) -> Array:
    """``masses`` ``(n, 3, 3)``, stretched alike so that they add up to ``total`` and stay symmetric and positive."""

    def power(matrix: Array, exponent: float) -> Array:
        values, vectors = np.linalg.eigh(matrix)
        real = values > 1e-9 * max(values.max(), 1e-200)
        return vectors[:, real] * values[real] ** exponent @ vectors[:, real].T

    stretch = power(total, 0.5) @ power(masses.sum(axis=0), -0.5)
    return stretch @ masses @ stretch.T
