"""Damped oscillators under loads that are linear within each step, solved exactly (Nigam and Jennings, 1969)."""

import numpy as np
from scipy.linalg import expm

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel

PEAK_STEPS = 64
"""In one period: the highest sample is then within 0.12 % of the peak."""
MOST_PARTS = 32


def step_matrices(angles: Array, damping: float) -> Array:
    """``(oscillators, 2, 4)`` for steps of ``angles`` = w h: from (w2 q, w q', p, next p) to the next (w2 q, w q')."""
    rates = np.zeros((len(angles), 4, 4))
    rates[:, 0, 1], rates[:, 1, 0], rates[:, 1, 1], rates[:, 1, 2] = angles, -angles, -2 * damping * angles, angles
    rates[:, 2, 3] = 1.0
    matrices = expm(rates)[:, :2].copy()
    matrices[:, :, 2] -= matrices[:, :, 3]
    return matrices


class Oscillators:
    """Of unit mass, at rest at the first step."""

    def __init__(self, frequencies: Array, damping: float, step: float) -> None:
        self._matrices = step_matrices(2 * np.pi * frequencies * step, damping)
        self._last: Array | None = None

    def advance(self, loads: Array) -> Array:
        """``(2, steps, oscillators)``: w2 q and w q' under the next ``loads`` ``(steps, oscillators)``."""
        found = self.trial(loads)
        self._last = np.vstack([found[:, -1], loads[-1]])
        return found

    def trial(self, loads: Array) -> Array:
        """As ``advance``, but the oscillators stay where they were."""
        found = np.zeros((2, *loads.shape))
        last = np.vstack([found[:, 0], loads[0]]) if self._last is None else self._last
        _advance(self._matrices, last, np.ascontiguousarray(loads, float), int(self._last is None), found)
        return found


@kernel
def _advance(matrices: Array, last: Array, loads: Array, first: int, found: Array) -> None:
    for one in range(len(matrices)):
        m, force, speed, load = matrices[one], last[0, one], last[1, one], last[2, one]
        for step in range(first, len(loads)):
            ahead = loads[step, one]
            force, speed = (
                m[0, 0] * force + m[0, 1] * speed + m[0, 2] * load + m[0, 3] * ahead,
                m[1, 0] * force + m[1, 1] * speed + m[1, 2] * load + m[1, 3] * ahead,
            )
            found[0, step, one], found[1, step, one], load = force, speed, ahead


def response_spectrum(accelerations: Array, step: float, periods: Array, damping: float) -> Array:
    """``(periods, components)``: the pseudo-acceleration w2 max|q| under ``accelerations`` ``(steps, components)``.

    Peaks between the samples count, and so does the swing after the last. A period of 0 gives the greatest sample.
    """
    peaks = np.tile(np.abs(accelerations).max(axis=0), (len(periods), 1))
    for row in np.flatnonzero(periods > 0):
        parts = int(min(np.ceil(PEAK_STEPS * step / periods[row]), MOST_PARTS))
        shares, after = np.arange(1, parts + 1)[:, None] / parts, int(min(periods[row] / step, 1e6)) + 1
        swinging = Oscillators(np.full(peaks.shape[1], 1 / periods[row]), damping, step / parts)
        swinging.advance(accelerations[:1])
        padded = np.pad(accelerations, ((0, after), (0, 0)))
        peaks[row] = 0.0
        for first in range(0, len(padded) - 1, 4096):
            block = padded[first : first + 4097, None]
            loads = (block[:-1] + shares * np.diff(block, axis=0)).reshape(-1, peaks.shape[1])
            peaks[row] = np.maximum(peaks[row], np.abs(swinging.advance(loads)[0].T, order="C").max(axis=1))
    return peaks
