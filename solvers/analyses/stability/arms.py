"""Rigid arms, whose forces have a second-order effect as they turn."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.geometry import rigid_arm
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.solvers.constraints import rigid_bodies
from fopfem.solvers.geometric import arm_forces
from fopfem.solvers.response.case_response import CaseResponse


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
