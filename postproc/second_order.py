"""A case's axial and membrane forces, and the loads that they become as the structure turns."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyint, polyval

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.geometry import rigid_arm
from fopfem.models.load_arrays import MemberLoads, intensities
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.spans import Spans, gauss
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.constraints import rigid_bodies
from fopfem.solvers.elements.beam import compliance
from fopfem.solvers.geometric import arm_forces
from fopfem.solvers.response.case_response import CaseResponse

PIECES, POINTS = 4, 3
"""A member's slope is a parabola on each of four pieces, which follows the full wave of a clamped column."""
BLOCK_VALUES = 100_000  # stations times positions


@dataclass(frozen=True)
class Arms:
    """Rigid arms that carry force: members' offsets, links and couplings, connectors, then masses off their nodes."""

    node: Array  # that each turns with
    arm: Array  # (arms, 3)
    ends: Array  # (offsets, 2) the member and its end
    tied: Array  # the nodes at the ends of links and couplings
    connectors: Array  # those whose nodes are apart, each with an arm from both
    weights: Array  # of the masses

    def forces(self, response: CaseResponse, self_weight: float) -> Array:
        """As ``arm_forces``, with ``self_weight`` the case's factor on it."""
        mesh, positions = response.mesh, response.definition.positions
        forces = [np.zeros((0, 3, positions))]
        if len(self.ends):
            rows, end = self.ends.T
            local = response.steady_forces(rows, end[:, None].astype(float))[:, 0, :3] * (1 - 2 * end)[:, None, None]
            forces.append(mesh.members.axes[rows].swapaxes(1, 2) @ local)
        if len(self.tied):
            forces.append(response.steady(lambda load: load.tie_forces[np.searchsorted(mesh.tied_nodes, self.tied)]))
        if len(self.connectors):
            pulls = response.steady(lambda load: _connector_forces(mesh, self.connectors, load.displacement[:]))
            forces += [pulls, -pulls]
        forces.append(
            np.broadcast_to(np.outer(self.weights, (0, 0, -self_weight))[..., None], (len(self.weights), 3, positions))
        )
        return arm_forces(self.arm, np.concatenate(forces))


def _connector_forces(mesh: Mesh, rows: Array, displacement: Array) -> Array:
    """``(rows, 3, positions)``: what each spring exerts on the arm from its first node."""
    first, second = mesh.connectors[rows].T
    half = (mesh.points[second] - mesh.points[first]) / 2
    stretch = rigid_arm(-half) @ displacement[second] - rigid_arm(half) @ displacement[first]
    return mesh.connector_springs[rows, :3] @ stretch


def rigid_arms(mesh: Mesh, masses: Masses) -> Arms:
    members, points = mesh.members, mesh.points
    half = np.diff(points[mesh.connectors], axis=1)[:, 0] / 2
    apart = np.flatnonzero(half.any(axis=1))
    offsets = members.ends - points[members.nodes]
    ends = np.argwhere(offsets.any(axis=2) & members.structural[:, None])
    # A rigid body's arms may all start from any one of its points, as the forces on it are in balance.
    leader = rigid_bodies(mesh)
    linked = np.flatnonzero(leader != np.arange(len(leader)))
    coupled = np.unique(mesh.couplings[:, 0])
    centres = [points[mesh.couplings[mesh.couplings[:, 0] == node, 1]].mean(axis=0) for node in coupled]
    lumped = masses.points["lumped"]
    mass = lumped.matrices[:, 0, 0]
    moments = lumped.matrices[:, (1, 2, 0), (5, 3, 4)]
    off = moments.any(axis=1)
    return Arms(
        node=np.concatenate(
            [members.nodes[tuple(ends.T)], linked, coupled, *mesh.connectors[apart].T, lumped.nodes[off]]
        ),
        arm=np.concatenate(
            [
                offsets[tuple(ends.T)],
                points[linked] - points[leader[linked]],
                points[coupled] - np.reshape(centres, (-1, 3)),
                half[apart],
                -half[apart],
                moments[off] / mass[off, None],
            ]
        ),
        ends=ends,
        tied=np.concatenate([linked, coupled]),
        connectors=apart,
        weights=GRAVITY * mass[off],
    )


def membrane_forces(shells: ShellResults, response: CaseResponse) -> Array:
    """``(shells, 2, 2, positions)`` in the shells' axes."""
    if not len(shells.shells):
        return np.zeros((0, 2, 2, response.definition.positions))
    return response.steady(shells.membrane_forces)[:, [[0, 2], [2, 1]]]


def axial_forces(response: CaseResponse, member: Array, at: Array) -> Array:
    """``(n, k, positions)`` at the shares ``at`` ``(n, k)`` of the rising members ``member``, which may repeat."""
    size = max(BLOCK_VALUES // (at.shape[1] * response.definition.positions), 1)
    blocks = [
        response.steady(response.axial(member[low : low + size], at[low : low + size]))
        for low in range(0, len(at), size)
    ]
    return np.concatenate([np.zeros((0, at.shape[1], response.definition.positions)), *blocks])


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
