"""The P-delta loads along members."""

import numpy as np
from numpy.polynomial.polynomial import polyint, polyval

from fopfem.models.constants import Array
from fopfem.models.load_arrays import MemberLoads, intensities
from fopfem.models.mesh import Mesh
from fopfem.models.spans import Spans, gauss
from fopfem.solvers.analyses.stability.forces import BLOCK_VALUES
from fopfem.solvers.elements.beam import compliance
from fopfem.solvers.response.case_response import CaseResponse

PIECES, POINTS = 4, 3
"""A member's slope is a parabola on each of four pieces, which follows the full wave of a clamped column."""


def member_couples(response: CaseResponse) -> MemberLoads:
    """The couples, axial force times slope, that keep each length of member in balance where it has moved to."""
    members, positions = response.mesh.members, response.definition.positions
    rows = np.flatnonzero(members.structural)
    spans = Spans.whole(rows).divided(np.full(len(rows), PIECES))
    at, metres = (values.reshape(len(rows), PIECES * POINTS) for values in spans.sampled(members, POINTS))
    couples = np.empty((len(rows), PIECES * POINTS, 2, positions))
    motion = response.steady(lambda load: load.displacement[:])
    strain = response.steady(
        lambda load: np.zeros((len(members), 3, load.base.shape[1])) if load.strain is None else load.strain
    )
    size = max(BLOCK_VALUES // (PIECES * POINTS * positions), 1)
    for low in range(0, len(rows), size):
        block = slice(low, low + size)
        forces = response.steady_forces(rows[block], at[block])
        strains = compliance(members, rows[block], at[block], response.shear) @ forces
        strains[:, :, 4:] += strain[rows[block], None, 1:]
        slopes = _slopes(response.mesh, rows[block], strains, metres[block], motion)
        couples[block] = slopes[:, :, ::-1] * (forces[:, :, :1] * metres[block, :, None, None]) * ((1.0,), (-1.0,))
    span = np.column_stack([spans.start, spans.end])[..., None]
    return MemberLoads(spans.member, span, couples.reshape(len(spans), POINTS, 2, positions), first=4)


def _slopes(mesh: Mesh, rows: Array, strains: Array, metres: Array, motion: Array) -> Array:
    """v' and w' ``(rows, points, 2, positions)`` at the points where the ``strains`` are known."""
    members = mesh.members
    within = polyval(gauss(POINTS)[0], polyint(intensities(POINTS), axis=1).T).T
    before = np.kron(np.tri(PIECES, k=-1), np.ones((POINTS, POINTS))) + np.kron(np.eye(PIECES), within)
    kinks = strains[:, :, [5, 4]] * ((1.0,), (-1.0,)) * metres[..., None, None]
    slopes = (before @ kinks.reshape(len(rows), len(before), -1)).reshape(kinks.shape) + strains[:, :, 1:3]
    nodes, across = members.nodes[rows], members.axes[rows, None, 1:]
    turn, arms = motion[nodes, 3:], members.ends[rows] - mesh.points[nodes]
    moved = across @ (motion[nodes, :3] + np.cross(turn, arms[..., None], axis=2))
    start = (moved[:, 1] - moved[:, 0] - np.einsum("nk,nkcp->ncp", metres, slopes)) / members.length[rows, None, None]
    # Across a shear release the chord says nothing, but one end's rotation is then always joined.
    released = members.released[rows].reshape(-1, 2, 6)
    turned = (across @ turn)[:, :, ::-1] * ((1.0,), (-1.0,))
    joined = np.where(released[:, 0, [5, 4], None], turned[:, 1] - kinks.sum(axis=1), turned[:, 0])
    return slopes + np.where((released[:, 0, 1:3] | released[:, 1, 1:3])[..., None], joined, start)[:, None]
