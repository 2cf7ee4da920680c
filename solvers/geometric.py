"""What axial and membrane forces add to the stiffness once the structure turns.

The geometric stiffness is ``D' S D``: D gives slopes from displacements, and S holds the forces that act on them.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.bracing import weakest
from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.models.piles import Piles
from fopfem.models.spans import gauss
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.elements.beam import Beams

BEAM_POINTS = 3


@dataclass(frozen=True)
class Slopes:
    """Sets of ``size`` slopes, on each of which one symmetric matrix of forces acts."""

    operator: sparse.csr_array  # (sets x size, unknowns), times the root of the length or area that a set stands for
    size: int
    source: Array  # (sets,) the row of the forces that each set takes

    def stiffness(self, forces: Array) -> sparse.csr_array:
        """For ``forces`` ``(rows, size, size)``."""
        count = len(self.source)
        blocks = sparse.bsr_array(
            (forces[self.source], np.arange(count), np.arange(count + 1)), shape=(count * self.size,) * 2
        )
        return (self.operator.T @ (blocks.tocsr() @ self.operator)).tocsr()

    def loads(self, forces: Array, motion: Array) -> Array:
        """``-D' S D u`` for ``forces`` ``(rows, size, size, positions)`` and ``motion`` ``(unknowns, positions)``."""
        couples = np.einsum("sijp,sjp->sip", forces[self.source], self.of(motion))
        return -self.operator.T @ couples.reshape(-1, motion.shape[1])

    def of(self, shapes: Array) -> Array:
        """``(sets, size, n)`` in the ``shapes`` ``(unknowns, n)``."""
        return (self.operator @ shapes).reshape(len(self.source), self.size, shapes.shape[1])

    def work(self, forces: Array, shapes: Array) -> Array:
        """``(n, positions)``: minus ``u' D' S D u`` for each of the ``shapes``, under ``forces`` as in ``loads``."""
        turned = self.of(shapes)
        sets = np.arange(len(self.source))
        onto_rows = sparse.csr_array((np.ones(len(sets)), (self.source, sets)), shape=(len(forces), len(sets)))
        squares = onto_rows @ (turned[:, :, None] * turned[:, None]).reshape(len(sets), self.size**2 * shapes.shape[1])
        return -squares.reshape(-1, shapes.shape[1]).T @ forces.reshape(-1, forces.shape[3])


def least_forces(forces: Array) -> Array:
    """``(rows, size, size)``: forces that stiffen no more than any of ``forces`` ``(rows, size, size, positions)``."""
    size = forces.shape[1]
    if size == 1:
        return forces.min(axis=3)
    each = np.moveaxis(forces, -1, 1)
    each = (each + each.swapaxes(2, 3)) / 2
    mean = each.mean(axis=1)
    apart = each - mean[:, None]
    least = weakest(apart.reshape(-1, 2, 2)) if size == 2 else np.linalg.eigvalsh(apart)[..., 0]
    return mean + least.reshape(apart.shape[:2]).min(axis=1)[:, None, None] * np.eye(size)


def _operator(values: Array, columns: Array, size: int) -> sparse.csr_array:
    """From ``values`` ``(rows, k)`` in the ``columns`` ``(rows, k)``."""
    rows = np.repeat(np.arange(len(values)), values.shape[1])
    return sparse.csr_array((values.ravel(), (rows, columns.ravel())), shape=(len(values), size))


def beam_slopes(mesh: Mesh, beams: Beams) -> Slopes:
    """v' and w' at each element's Gauss points. The forces are the axial ones there, ``(elements x points, 1, 1)``."""
    members, (points, weights) = mesh.members, gauss(BEAM_POINTS)
    rows, step = np.arange(len(members)), 1e-3
    at = np.tile(points, (len(rows), 1))
    slopes = np.zeros((len(rows), BEAM_POINTS, 2, 12))
    for offset, weight in ((1, 8), (2, -1)) if len(rows) else ():  # differences that are exact for a cubic
        slopes += weight * (beams.shapes(rows, at + offset * step) - beams.shapes(rows, at - offset * step))[:, :, 1:3]
    slopes *= (np.sqrt(weights / members.length[:, None]) * members.structural[:, None] / (12 * step))[..., None, None]
    columns = np.repeat(unknowns(members.nodes).reshape(-1, 12), 2 * BEAM_POINTS, axis=0)
    return Slopes(_operator(slopes.reshape(-1, 12), columns, mesh.held.size), 1, np.repeat(np.arange(at.size), 2))


def chord_slopes(mesh: Mesh, tips: Array) -> Slopes:
    """The turn, about each member's y and z, of the line between the member ends ``tips`` ``(members, 2, 2)``.

    The forces are the axial ones, ``(members x 2, 1, 1)``.
    """
    members = mesh.members
    nodes, points = members.nodes.ravel()[tips], members.ends.reshape(-1, 3)[tips]
    chord = np.maximum(np.linalg.norm(points[:, :, 1] - points[:, :, 0], axis=2), members.length[:, None])
    across = np.broadcast_to(members.axes[:, [2, 1], None], points.shape)
    values = np.concatenate([across, np.cross(points - mesh.points[nodes], across)], axis=3) * ((-1.0,), (1.0,))
    values *= ((np.sqrt(members.length) * members.structural)[:, None] / chord)[..., None, None]
    operator = _operator(values.reshape(-1, 12), unknowns(nodes).reshape(-1, 12), mesh.held.size)
    return Slopes(operator, 1, np.arange(chord.size))


def pile_slopes(mesh: Mesh, piles: Piles, lines: Array) -> Slopes:
    """Those of each element, from the ``LinearPiles.lines``. The forces are those at the heads, ``(piles, 1, 1)``."""
    upper = np.flatnonzero(piles.length > 0)
    values = (lines[upper + 1, 1:3] - lines[upper, 1:3]) / np.sqrt(piles.length[upper, None, None])
    source = np.repeat(piles.pile[upper], 2)
    return Slopes(_operator(values.reshape(-1, 6), unknowns(piles.head[source]), mesh.held.size), 1, source)


def shell_slopes(mesh: Mesh) -> Slopes:
    """The gradients of the three translations at each shell's Gauss points. The forces are ``(shells, 2, 2)``."""
    shells, points = mesh.shells, gauss(2)[0]
    s, t = (grid.ravel() for grid in np.meshgrid(points, points))
    natural = np.array([[t - 1, 1 - t, t, -t], [s - 1, -s, s, 1 - s]]).transpose(2, 0, 1)
    flat = (shells.corners - shells.centre[:, None]) @ shells.axes[:, :2].swapaxes(1, 2)
    jacobian = natural @ flat[:, None]
    gradients = np.linalg.solve(jacobian, np.broadcast_to(natural, (len(shells), 4, 2, 4)))
    gradients = gradients * np.sqrt(np.abs(np.linalg.det(jacobian)) / 4)[..., None, None]
    values, columns = np.broadcast_arrays(
        gradients[:, :, None], 6 * shells.corner_nodes[:, None, None, None] + np.arange(3)[:, None, None]
    )
    operator = _operator(values.reshape(-1, 4), columns.reshape(-1, 4), mesh.held.size)
    return Slopes(operator, 2, np.repeat(np.arange(len(shells)), 12))


def arm_slopes(mesh: Mesh, nodes: Array) -> Slopes:
    """The rotations of the nodes that rigid arms turn with. The forces are those of ``arm_forces``."""
    columns = unknowns(nodes)[:, 3:].reshape(-1, 1)
    return Slopes(_operator(np.ones(columns.shape), columns, mesh.held.size), 3, np.arange(len(nodes)))


def arm_forces(arms: Array, forces: Array) -> Array:
    """``(arms, 3, 3, positions)`` for ``forces`` ``(arms, 3, positions)`` of fixed direction at the arms' ends."""
    outer = arms[:, :, None, None] * forces[:, None]
    return np.eye(3)[:, :, None] * np.einsum("aiip->ap", outer)[:, None, None] - outer
