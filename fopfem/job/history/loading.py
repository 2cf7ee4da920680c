"""The loads of one history, ready to be stepped through."""

from dataclasses import dataclass

import numpy as np

from fopfem.job.secant import SecantLoad
from fopfem.models.constants import Array
from fopfem.models.piles import Piles
from fopfem.models.series import TimeGrid, Varying
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad
from fopfem.solvers.analyses.transient.steps import Oscillators
from fopfem.solvers.foundations.piles.linear import motion_sizes

NEAR_PEAK = 0.8
"""The soil's greatest motion is sought at the steps where some motion of the head is over this share of its peak."""


@dataclass(frozen=True)
class HistoryProblem:
    basis: ModalBasis  # the modes that they act on
    clock: TimeGrid
    patterns: list[Varying]
    drives: list[DynamicLoad]
    ruling: float  # the shortest period among the modes that carry the load
    traces: dict[str, Array]

    def on_piles(self, piles: Piles, damping: float) -> SecantLoad:
        def peaks(frequencies: Array, shares: Array, heads: Array, unit: Array) -> Array:
            oscillators, blocks = Oscillators(frequencies, damping, self.clock.step), []
            to_heads = heads / (2 * np.pi * frequencies) ** 2
            for rows, _ in self.clock.blocks():
                factors = np.column_stack([drive.factors[rows] for drive in self.drives])
                blocks.append(to_heads @ oscillators.advance(factors @ shares.T)[0].T)
            motions = np.concatenate(blocks, axis=2)
            sizes = [motion_sizes(unit[piles.nodes(pile)] @ _near_peaks(motions[pile])) for pile in range(len(piles))]
            return np.concatenate(sizes)

        return SecantLoad(np.column_stack([drive.forces for drive in self.drives]), peaks)


def _near_peaks(motion: Array) -> Array:
    """Some steps of a head's ``motion`` ``(6, steps)``."""
    size = np.abs(motion)
    near = (size > NEAR_PEAK * size.max(axis=1, keepdims=True)).any(axis=0)
    near[0] = True
    return motion[:, near]
