"""The loads of a history on the refined mesh, and what either method of integration returns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.series import VaryingLoad
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.modal import ModalBasis, element_shapes
from fopfem.solvers.refinement import MASS_POINTS


@dataclass(frozen=True)
class DynamicLoad:
    """A ``VaryingLoad`` on the mesh whose members are divided for the modes.

    Attributes:
        forces: ``(unknowns of the refined mesh, patterns)`` in N and Nm.
        factors: ``(steps with the lead, patterns)``.
    """

    forces: Array
    factors: Array


@dataclass(frozen=True)
class Vibration:
    """What the motion adds to the static response. Steps include the lead.

    Attributes:
        inertia: The forces of inertia and damping, as loads.
        accelerations: ``(steps, watched unknowns)`` in m/s2, relative to the supports.
        lags: For each dynamic load, what damping on the stiffness adds to its factors. The modal method has none.
    """

    inertia: VaryingLoad
    accelerations: Array
    lags: tuple[Array, ...] = ()


def interpolation(basis: ModalBasis, member: Array, at: Array) -> sparse.csr_array:
    """``(points x 6, unknowns)``: the motion in member axes at shares ``at`` of the members' lengths."""
    shapes, columns = element_shapes(basis.refined, basis.system, member, at)
    columns = np.broadcast_to(columns[:, None], shapes.shape)
    starts = np.arange(0, shapes.size + 1, 12)
    return sparse.csr_array((shapes.ravel(), columns.ravel(), starts), shape=(6 * len(at), len(basis.vectors)))


def refined_forces(basis: ModalBasis, loads: Loads) -> Array:
    """``(unknowns, positions)``: the forces on the refined mesh that do the work of the loads."""
    forces = np.zeros((len(basis.vectors), loads.positions))
    if loads.nodal is not None:
        forces[: 6 * len(loads.nodal)] = loads.nodal.reshape(-1, loads.positions)
    for pieces in loads.along:
        groups = [slice(None)]
        if pieces.span.shape[2] > 1:  # the pieces move with the surface, so each position is cut by itself
            groups = [slice(position, position + 1) for position in range(loads.positions)]
        for columns in groups:
            cut = basis.refined.cut(MemberLoads(pieces.member, pieces.span[..., columns], pieces.force[..., columns]))
            at = cut.spans.at(gauss(MASS_POINTS)[0]).ravel()
            rows = (6 * np.arange(len(at))[:, None] + pieces.first + np.arange(cut.force.shape[2])).ravel()
            shapes = interpolation(basis, np.repeat(cut.member, MASS_POINTS), at)[rows]
            forces[:, columns] += shapes.T @ cut.force.reshape(len(rows), -1)
    return forces
