"""Springs under a slab.

No set of positive springs straight to the ground is as stiff in rocking as a half-space: with all of them on the rim
of a circle, the ratio of rocking to vertical stiffness is R^2 / 2, where the soil's is 2 R^2 / 3. So the springs are
made stiff enough for the stiffest motion, and stand on a rigid, massless seabed node, whose own springs take up what
the other motions still lack in flexibility.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from fopfem.models.constants import Array
from fopfem.models.footing import Base
from fopfem.models.geometry import rigid_arm
from fopfem.solvers.assembly import Block

MARGIN = 1.001
"""On the least bed modulus that will do, so that no spring of the seabed node is infinite."""


@dataclass(frozen=True)
class SlabSprings:
    base: Base
    arms: Array  # (nodes, 3, 6) each node's translation in a rigid motion of the base's centre
    modulus: Array  # along x, y and z, in N/m3
    stiffness: Array  # (6, 6) of a rigid base, global, at its centre
    seabed: int | None = None  # the node at the centre on which the springs stand; None if they go to the ground

    @property
    def springs(self) -> Array:
        """``(nodes, 3)``."""
        return self.base.areas[:, None] * self.modulus

    def blocks(self) -> list[Block]:
        nodes = self.base.nodes[:, None]
        stretch = np.broadcast_to(np.eye(3, 6), self.arms.shape)
        if self.seabed is None:
            return [(nodes, stretch.swapaxes(1, 2) @ (self.springs[:, :, None] * stretch))]
        stretch = np.concatenate([stretch, -self.arms], axis=2)
        under = np.linalg.inv(np.linalg.inv(self.stiffness) - np.linalg.inv(rigid_stiffness(self.arms, self.springs)))
        return [
            (
                np.column_stack([nodes, np.full_like(nodes, self.seabed)]),
                stretch.swapaxes(1, 2) @ (self.springs[:, :, None] * stretch),
            ),
            (np.array([[self.seabed]]), (under + under.T)[None] / 2),
        ]

    def forces(self, displacement: Array) -> Array:
        """``(nodes, 3, positions)``: what the springs exert on the slab, if all of them hold."""
        stretch = displacement[self.base.nodes, :3]
        if self.seabed is not None:
            stretch = stretch - self.arms @ displacement[self.seabed]
        return -self.springs[:, :, None] * stretch

    def resultant(self, forces: Array) -> Array:
        """``(6, positions)`` of forces on the nodes, about the centre."""
        return self.arms.reshape(-1, 6).T @ forces.reshape(-1, forces.shape[-1])

    def rigid_motion(self, displacement: Array) -> Array:
        """``(6, positions)``: the motion of the centre that fits the slab's best, by area."""
        weights = self.base.areas[:, None] * np.ones(3)
        fitted = self.resultant(weights[:, :, None] * displacement[self.base.nodes, :3])
        return np.linalg.solve(rigid_stiffness(self.arms, weights), fitted)

    def gap_loads(self, node_count: int, gaps: Array) -> Array:
        """Nodal loads ``(nodes, 6, columns)`` that lengthen the upright springs by ``gaps``. They sum to nothing."""
        push = self.springs[:, 2:] * gaps
        loads = np.zeros((node_count, 6, gaps.shape[1]))
        loads[self.base.nodes, 2] = push
        if self.seabed is not None:
            loads[self.seabed] = -self.arms[:, 2].T @ push
        return loads


def rigid_stiffness(arms: Array, springs: Array) -> Array:
    return np.einsum("nki,nk,nkj->ij", arms, springs, arms)


def winkler_bed(base: Base, points: Array, vertical: float, horizontal: float) -> SlabSprings:
    arms, modulus = rigid_arm(points[base.nodes] - base.centre)[:, :3], np.array([horizontal, horizontal, vertical])
    return SlabSprings(base, arms, modulus, rigid_stiffness(arms, base.areas[:, None] * modulus))


def matched_bed(base: Base, points: Array, stiffness: Array, seabed: int) -> SlabSprings:
    """The softest even bed that, on the node ``seabed``, gives a rigid base the ``stiffness``."""

    def shortfall(bed: SlabSprings, motions: list[int]) -> float:
        part = np.ix_(motions, motions)
        return float(eigh(stiffness[part], bed.stiffness[part], eigvals_only=True)[-1])

    unit = winkler_bed(base, points, 1.0, 1.0)
    bed = winkler_bed(base, points, shortfall(unit, [2, 3, 4]), shortfall(unit, [0, 1, 5]))
    return SlabSprings(base, bed.arms, bed.modulus * MARGIN * shortfall(bed, list(range(6))), stiffness, seabed)
