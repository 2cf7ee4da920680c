"""The forces on a joint, in the plane of each brace."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.joints import Braces
from fopfem.models.kernels import kernel
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam_forces import section_forces
from fopfem.solvers.response.case_response import Quantity

FORCES = ("N", "M_ip", "M_op", "N_c", "M_y", "M_z")
"""The brace's at its end, then the mean of the chord's on both sides. Axial forces are positive in tension.

``M_ip`` pulls the crown on the side of ``Braces.axis``, and ``M_op`` the saddle on the side of ``Braces.normal``.
``M_y`` compresses the footprint, and ``M_z`` the chord's wall on the side of the normal.
"""


def joint_forces(mesh: Mesh, braces: Braces, rows: Array) -> Quantity:
    """``(rows, 6, positions)``: the ``FORCES`` of some braces."""
    return resolved(mesh, *planes(mesh, braces, rows))


def planes(mesh: Mesh, braces: Braces, rows: Array) -> tuple[Array, Array]:
    """The ends of each brace and its chord, and the weights that turn their moments into its plane and out of it."""
    members, chord = mesh.members, braces.chord[rows]
    ends = np.column_stack([braces.end[rows], np.where(chord >= 0, chord, chord[:, :1])])
    radial, normal, axes = braces.radial[rows], braces.normal[rows], members.axes[ends // 2]
    crown = np.cross(axes[:, 0, 0] * (1 - 2 * (ends[:, :1] % 2)), normal)
    fibres = np.stack([np.stack([crown, normal], axis=1), *[np.stack([radial, normal], axis=1) / -2] * 2], axis=1)
    # The bending stress at (y, z) goes as My z - Mz y.
    weights = np.einsum("refc,reac->refa", fibres, np.stack([axes[:, :, 2], -axes[:, :, 1]], axis=2))
    return ends, weights


def resolved(mesh: Mesh, ends: Array, weights: Array) -> Quantity:
    """``joint_forces``, from rows of ``planes``."""
    needed, index = np.unique(ends, return_inverse=True)
    at = (needed % 2)[:, None].astype(float)

    def quantity(load: LoadResponse) -> Array:
        forces = section_forces(mesh.members, load.start_forces, load.along, needed // 2, at)[:, 0]
        in_plane = np.empty((len(ends), 6, forces.shape[2]))
        _resolve(forces, index.reshape(ends.shape), np.ascontiguousarray(weights), in_plane)
        return in_plane

    return quantity


@kernel
def _resolve(forces: Array, ends: Array, weights: Array, in_plane: Array) -> None:
    """Turns the forces at members' ends into those of braces and chords.

    Args:
        forces: ``(member ends, 6, positions)`` in member axes.
        ends: ``(braces, 3)`` into them: of each brace, and of its chord's two sides.
        weights: ``(braces, 3, 2, 2)``: for each of those ends, from My and Mz to the moments in and out of the plane.
        in_plane: ``(braces, 6, positions)``, filled with the ``FORCES``.
    """
    for row in range(len(ends)):
        brace, side, other_side, target = (
            forces[ends[row, 0]],
            forces[ends[row, 1]],
            forces[ends[row, 2]],
            in_plane[row],
        )
        for p in range(target.shape[1]):
            target[0, p], target[3, p] = brace[0, p], (side[0, p] + other_side[0, p]) / 2
        for fibre in range(2):
            w = weights[row, :, fibre]
            a, b, c, d, e, f = w[0, 0], w[0, 1], w[1, 0], w[1, 1], w[2, 0], w[2, 1]
            for p in range(target.shape[1]):
                target[1 + fibre, p] = a * brace[4, p] + b * brace[5, p]
            for p in range(target.shape[1]):
                target[4 + fibre, p] = c * side[4, p] + d * side[5, p] + e * other_side[4, p] + f * other_side[5, p]
