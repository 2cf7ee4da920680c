"""The structure and its piles together.

The structure is linear and stands on the piles' initial stiffness. What the soil's yielding changes is a set of
forces on the heads; these are found for each position, and the structure's response to them is added.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag, lapack

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.piles import Piles
from fopfem.models.threads import in_parallel
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.foundations.piles.condensation import new_workspace
from fopfem.solvers.foundations.piles.linear import LinearPiles, to_kernel
from fopfem.solvers.foundations.piles.newton import Heads, sweep
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.system import System

RAMP = 100


class SoilFailsError(Exception):
    """The soil holds only ``share`` of the load at a position, and ``pile`` moves most, as ``way`` says."""

    def __init__(self, position: int, share: float, pile: int, way: Message) -> None:
        self.position, self.share, self.pile, self.way = position, share, pile, way


@dataclass(frozen=True)
class Coupled:
    piles: Piles
    springs: PileSprings
    heads: Heads
    unit: LoadResponse  # to a unit force of the piles on each unknown of the heads, in the kernels' order

    def solve(self, linear: Array, weights: tuple[float, float], run: int) -> tuple[Array, Array]:
        """From the heads' ``linear`` displacement ``(piles, 6, positions)``, and the factors on the piles' weight and
        buoyancy: the weights ``(6 piles, positions)`` of ``unit``, and the piles' lines ``(nodes, 12, positions)``.

        Each ``run`` of positions starts from rest, so that the answer does not depend on the number of threads.
        """
        start = np.ascontiguousarray((to_kernel(self.piles) @ linear).reshape(-1, linear.shape[2]).T)
        factors = np.tile(np.array(weights, float), (len(start), 1))
        corrections, lines = np.zeros(start.shape), np.zeros((len(start), len(self.springs.length), 12))

        def runs(low: int, high: int) -> None:
            for first in range(low * run, high * run, run):
                self._run(first, *(values[first : first + run] for values in (start, factors, corrections, lines)))

        in_parallel(runs, len(start) // run, 100 * lines.size)
        return corrections.T, lines.transpose(1, 2, 0)

    def _run(self, first: int, start: Array, factors: Array, corrections: Array, lines: Array) -> None:
        workspace, done, scales = new_workspace(self.springs), 0, self._scales(start, factors)
        while True:
            rest = (values[done:] for values in (start, factors, scales, corrections, lines))
            done = done + sweep(self.springs, self.heads, workspace, *rest)
            if done == len(start):
                return
            # Load stepping from rest, where the jump from the last position was too much.
            workspace, shares = new_workspace(self.springs), np.arange(1, RAMP + 1)[:, None] / RAMP
            ramp, ramp_lines = np.zeros((RAMP, start.shape[1])), np.zeros((RAMP, *lines.shape[1:]))
            loads = (shares * start[done], shares * factors[done], shares[:, 0] ** 2 * scales[done])
            reached = sweep(self.springs, self.heads, workspace, *loads, ramp, ramp_lines)
            if reached < RAMP:
                last = ramp_lines[reached - 1] - ramp_lines[max(reached - 2, 0)] * (reached > 1) if reached else None
                raise SoilFailsError(first + done, reached / RAMP, *self._weakest(last, start[done]))
            corrections[done], lines[done] = ramp[-1], ramp_lines[-1]
            done += 1

    def _scales(self, start: Array, factors: Array) -> Array:
        """The strain energy of the piles on their initial stiffness, under the heads' loads and their own weight."""
        motion = start.reshape(len(start), -1, 6)
        hanging = np.add.reduceat(self.springs.weights[:, :, 0] * self.springs.length[:, None], self.springs.first[:-1])
        of_weight = (np.abs(factors) @ np.abs(hanging.T)) ** 2 / self.heads.initial[:, 0, 0]
        return np.einsum("npi,pij,npj->n", motion, self.heads.initial, motion) + of_weight.sum(axis=1)

    def _weakest(self, growth: Array | None, start: Array) -> tuple[int, Message]:
        """By the heads' growth in the last step that held. Soil yields ten times sooner along a pile than across it."""
        moved = start.reshape(-1, 6)[:, [0, 2, 4, 1]] if growth is None else growth[self.springs.first[:-1], :4]
        slip = np.column_stack(
            [moved[:, 0], -moved[:, 0], np.abs(moved[:, 3]) * self.springs.radius[self.springs.first[:-1]]]
        )
        sizes = np.column_stack([10 * slip, np.hypot(moved[:, 1], moved[:, 2])])
        pile, way = np.unravel_index(sizes.argmax(), sizes.shape)
        name = self.piles.names[pile]
        ways = (
            Message("pile '{pile}' is pushed in", pile=name),
            Message("pile '{pile}' is pulled out", pile=name),
            Message("pile '{pile}' is twisted round", pile=name),
            Message("pile '{pile}' is pushed sideways", pile=name),
        )
        return int(pile), ways[way]


def couple(system: System, piles: Piles, springs: PileSprings, initial: LinearPiles) -> Coupled:
    """``system`` stands on ``initial``."""
    turn, count = to_kernel(piles), 6 * len(piles)
    nodal = np.zeros((len(system.mesh.points), 6, count))
    nodal[piles.head] = block_diag(*turn).T.reshape(len(piles), 6, count)
    unit = solve_static(system, Loads((1, count), nodal=nodal))
    # These forces are part of the reactions, not of the loads.
    unit = replace(unit, reaction=unit.reaction + nodal[unit.supported], base=np.zeros_like(unit.base), size=0.0)
    stiffness = turn @ initial.stiffness @ turn.swapaxes(1, 2)
    flexibility = (turn @ unit.displacement[piles.head]).reshape(count, count)
    scale = np.sqrt(stiffness[:, range(6), range(6)].ravel())
    _, order, rank, _ = lapack.dpstrf(flexibility * scale * scale[:, None], tol=1e-11)
    masters = np.sort(order[:rank] - 1).astype(np.int64)
    inverse = np.linalg.inv(flexibility[np.ix_(masters, masters)])
    spread = flexibility[:, masters] @ inverse
    spread[masters] = np.eye(rank)
    return Coupled(piles, springs, Heads(stiffness, masters, spread, (inverse + inverse.T) / 2), unit)
