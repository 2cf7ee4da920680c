"""The loads of a history on the refined frame, and what either method of integration returns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.series import Varying
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.modal import ModalBasis, element_shapes
from fopfem.solvers.refinement import MASS_POINTS


@dataclass(frozen=True)
class DynamicLoad:
    """Patterns as forces on the unknowns of the refined frame, with their factors ``(steps, patterns)``."""

    forces: Array
    factors: Array


@dataclass(frozen=True)
class Vibration:
    """What is added to the static response."""

    inertia: Varying
    accelerations: Array  # (steps, watched unknowns), relative to the supports
    lags: tuple[Array, ...] = ()  # added to the factors of each drive


def interpolation(basis: ModalBasis, member: Array, at: Array) -> sparse.csr_array:
    """``(points x 6, unknowns)``: the motion in member axes at shares ``at`` of the members' lengths."""
    shapes, columns = element_shapes(basis.refined, basis.system, member, at)
    columns = np.broadcast_to(columns[:, None], shapes.shape)
    starts = np.arange(0, shapes.size + 1, 12)
    return sparse.csr_array((shapes.ravel(), columns.ravel(), starts), shape=(6 * len(at), len(basis.vectors)))


def refined_forces(basis: ModalBasis, loads: Loads) -> Array:
    """``(unknowns, positions)``: the forces on the refined frame that do the work of the loads."""
    forces = np.zeros((len(basis.vectors), loads.positions))
    if loads.nodal is not None:
        forces[: 6 * len(loads.nodal)] = loads.nodal.reshape(-1, loads.positions)
    for pieces in loads.along:
        moving = pieces.span.shape[2] > 1
        for own in [slice(one, one + 1) for one in range(loads.positions)] if moving else [slice(None)]:
            cut = basis.refined.cut(MemberLoads(pieces.member, pieces.span[..., own], pieces.force[..., own]))
            at = cut.spans.at(gauss(MASS_POINTS)[0]).ravel()
            rows = (6 * np.arange(len(at))[:, None] + pieces.first + np.arange(cut.force.shape[2])).ravel()
            shapes = interpolation(basis, np.repeat(cut.member, MASS_POINTS), at)[rows]
            forces[:, own] += shapes.T @ cut.force.reshape(len(rows), -1)
    return forces
