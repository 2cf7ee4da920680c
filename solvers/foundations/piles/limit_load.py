"""The greatest axial load that a pile carries on its t-z and Q-z curves.

A long pile stretches, so its top is past the peak of a softening curve before its tip has reached it. From a given
slip of the tip, the force and the slip are carried up the pile slice by slice; the head's greatest force is the limit.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array

TRIALS, REFINED = 48, 17
"""Slips of the tip that are tried: over the whole range, and then round the best of those."""
LEAST_SLIP = 1e-3  # of the shortest first step of a curve


@dataclass(frozen=True)
class Slices:
    """A pile from the top down."""

    length: Array
    stiffness: Array  # EA
    shaft: Array  # (slices, rows, 2) t-z on a metre of pile

    def limit_loads(self, tips: Array, bearing: Array | None = None) -> Array:
        """With the tip under each of the slices ``tips``, which rise; on the Q-z ``bearing`` ``(tips, rows, 2)``."""
        curves = [self.shaft] if bearing is None else [self.shaft, bearing]
        reach = max(curve[:, -1, 0].max() for curve in curves)
        steps = np.geomspace(LEAST_SLIP * self.shaft[:, 1, 0].min(), reach, TRIALS)
        slips, rows = np.tile(steps, (len(tips), 1)), np.arange(len(tips))
        for _ in range(3):
            loads = self._head_loads(tips, bearing, slips)
            best = loads.argmax(axis=1)
            low, high = (slips[rows, np.clip(best + step, 0, slips.shape[1] - 1)] for step in (-1, 1))
            slips = np.sort(np.column_stack([slips[rows, best], np.linspace(low, high, REFINED - 1, axis=1)]), axis=1)
        return loads.max(axis=1)

    def _head_loads(self, tips: Array, bearing: Array | None, slips: Array) -> Array:
        slips, force = slips.copy(), np.zeros(slips.shape)
        if bearing is not None:
            force[:] = [np.interp(slip, *curve.T) for slip, curve in zip(slips, bearing, strict=True)]
        for row in range(tips[-1], -1, -1):
            below = slice(np.searchsorted(tips, row), None)
            half = self.length[row] / (2 * self.stiffness[row])
            slips[below] += half * force[below]
            force[below] += self.length[row] * np.interp(slips[below], *self.shaft[row].T)
            slips[below] += half * force[below]
        return force
