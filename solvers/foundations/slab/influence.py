"""What gaps under a slab do to the upward forces in its springs: exactly, node by node, or nearly, by smooth shapes."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from fopfem.models.constants import Array
from fopfem.solvers.foundations.slab import SlabSprings
from fopfem.solvers.system import System

RESIDUAL = 1e-9
"""The share of its stiffness that a lifted spring keeps, so that a trial with no contact can still be solved."""
COLUMNS_AT_ONCE = 48
FAINT = 2e-3
"""Smooth shapes are added until the slab follows the last by less than this share."""


def gap_forces(system: System, bed: SlabSprings, gaps: Array) -> Array:
    """``(nodes, columns)``: the upward forces in all springs when they are lengthened by ``gaps``."""
    expand, count, forces = system.constraints.expand, len(system.mesh.points), bed.springs[:, 2:] * gaps
    for first in range(0, gaps.shape[1], COLUMNS_AT_ONCE):
        columns = slice(first, first + COLUMNS_AT_ONCE)
        loads = bed.gap_loads(count, gaps[:, columns]).reshape(6 * count, -1)
        motion = expand @ system.factor.solve(expand.T @ loads)
        forces[:, columns] += bed.forces(motion.reshape(count, 6, -1))[:, 2]
    return forces


class NodeInfluence:
    """Keeps the forces from a unit gap at each node that has lifted so far. A trial costs the cube of their number."""

    def __init__(self, system: System, bed: SlabSprings) -> None:
        self.system, self.bed = system, bed
        self._slot = np.full(len(bed.base.nodes), -1)
        self._forces = np.zeros((0, len(bed.base.nodes)))

    def learn(self, rows: Array) -> None:
        new = rows[self._slot[rows] < 0]
        if len(new):
            gaps = np.zeros((len(self._slot), len(new)))
            gaps[new, np.arange(len(new))] = 1.0
            self._slot[new] = len(self._forces) + np.arange(len(new))
            self._forces = np.concatenate([self._forces, gap_forces(self.system, self.bed, gaps).T])

    def released(self, linear: Array, lifted: Array) -> tuple[Array, Array]:
        """The gaps that leave the ``lifted`` springs with none of their ``linear`` force, and all the forces then."""
        rows, gaps = np.flatnonzero(lifted), np.zeros(len(linear))
        self.learn(rows)
        forces = self._forces[self._slot[rows]]
        gaps[rows] = _solved(forces[:, rows] + np.diag(RESIDUAL * self.bed.springs[rows, 2]), -linear[rows])
        return gaps, linear + gaps[rows] @ forces


class SmoothInfluence:
    """A slab follows only the long waves in the gaps, and their number does not grow as its mesh is refined.

    With each gap scaled by the root of its spring, the forces are the gaps less ``shapes @ shapes.T`` times them.
    That is Nystrom's approximation, which errs on the stiff side, so that correcting it in rounds converges.
    """

    def __init__(self, springs: Array, shapes: Array) -> None:
        self._root, self._shapes = np.sqrt(springs), shapes
        self._lifted, self._matrix = np.zeros(len(springs), bool), (1 + RESIDUAL) * np.eye(shapes.shape[1])

    @classmethod
    def of(cls, system: System, bed: SlabSprings, most: int) -> "SmoothInfluence | None":
        """None if the slab is so limp that it needs over ``most`` shapes."""
        root, random = np.sqrt(bed.springs[:, 2:]), np.random.default_rng(0)

        def followed(gaps: Array) -> Array:
            return gaps - gap_forces(system, bed, gaps / root) / root

        basis = images = np.zeros((len(root), 0))
        while basis.shape[1] + COLUMNS_AT_ONCE <= most:
            block = followed(random.standard_normal((len(root), COLUMNS_AT_ONCE)))
            for _ in range(2):
                block = np.linalg.qr(block - basis @ (basis.T @ block))[0]
            basis, images = np.hstack([basis, block]), np.hstack([images, followed(block)])
            shares, mixes = np.linalg.eigh(basis.T @ images)
            if shares[0] < FAINT:
                significant = shares > FAINT / 100
                return cls(bed.springs[:, 2], images @ (mixes[:, significant] / np.sqrt(shares[significant])))
        return None

    def forces(self, gaps: Array) -> Array:
        """Near to ``gap_forces``."""
        scaled = self._root[:, None] * gaps
        return self._root[:, None] * (scaled - self._shapes @ (self._shapes.T @ scaled))

    def released(self, linear: Array, lifted: Array) -> tuple[Array, Array]:
        """As ``NodeInfluence.released``, by Woodbury's identity on a matrix that is kept from trial to trial."""
        changed = np.flatnonzero(lifted != self._lifted)
        self._matrix -= (self._shapes[changed].T * np.where(lifted[changed], 1.0, -1.0)) @ self._shapes[changed]
        self._lifted, force = lifted.copy(), linear / self._root
        force -= self._shapes @ _solved(self._matrix, -(force * lifted) @ self._shapes)
        return -force * lifted / (1 + RESIDUAL) / self._root, force * ~lifted * self._root


def _solved(matrix: Array, known: Array) -> Array:
    return cho_solve(cho_factor(matrix, check_finite=False), known, check_finite=False)
