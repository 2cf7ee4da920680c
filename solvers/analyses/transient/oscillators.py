"""Damped oscillators under loads that are linear within each step, solved exactly (Nigam and Jennings, 1969).

Each obeys ``q'' + 2 zeta w q' + w2 q = p``. Its state is held as ``w2 q`` and ``w q'``, both in the unit of ``p``.
"""

import numpy as np
from scipy.linalg import expm

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel

PEAK_STEPS = 64
"""In one period: the highest sample is then within 0.12 % of the peak."""
MOST_PARTS = 32
"""Into which a step is cut in the search for a peak."""
BLOCK = 4096


def step_matrices(angles: Array, damping: float) -> Array:
    """``(oscillators, 2, 4)`` for steps of ``angles`` = w h: from (w2 q, w q', p, next p) to the next (w2 q, w q')."""
    rates = np.zeros((len(angles), 4, 4))
    rates[:, 0, 1] = rates[:, 1, 2] = angles
    rates[:, 1, 0] = -angles
    rates[:, 1, 1] = -2 * damping * angles
    rates[:, 2, 3] = 1.0
    matrices = expm(rates)[:, :2].copy()
    matrices[:, :, 2] -= matrices[:, :, 3]
    return matrices


class Oscillators:
    """Of unit mass, and at rest at the first step.

    Args:
        frequencies: ``(oscillators,)`` in Hz.
        damping: A share of critical, the same in all.
        step: In s.
    """

    def __init__(self, frequencies: Array, damping: float, step: float) -> None:
        self._matrices = step_matrices(2 * np.pi * frequencies * step, damping)
        self._last: Array | None = None

    def advance(self, loads: Array) -> Array:
        """``(2, steps, oscillators)``: w2 q and w q' under the next ``loads`` ``(steps, oscillators)``."""
        states = self.trial(loads)
        self._last = np.vstack([states[:, -1], loads[-1]])
        return states

    def trial(self, loads: Array) -> Array:
        """As ``advance``, but the oscillators stay where they were."""
        states = np.zeros((2, *loads.shape))
        last = np.vstack([states[:, 0], loads[0]]) if self._last is None else self._last
        _advance(self._matrices, last, np.ascontiguousarray(loads, float), int(self._last is None), states)
        return states


@kernel
def _advance(matrices: Array, last: Array, loads: Array, first: int, states: Array) -> None:
    """Steps each oscillator through the loads.

    Args:
        matrices: ``(oscillators, 2, 4)`` from ``step_matrices``.
        last: ``(3, oscillators)``: w2 q, w q' and the load at the step before ``first``.
        loads: ``(steps, oscillators)``.
        first: The first step to solve: 1 if step 0 is the state of rest, else 0.
        states: ``(2, steps, oscillators)``, filled with w2 q and w q'.
    """
    for oscillator in range(len(matrices)):
        matrix = matrices[oscillator]
        elastic, speed, load = last[0, oscillator], last[1, oscillator], last[2, oscillator]
        for step in range(first, len(loads)):
            next_load = loads[step, oscillator]
            elastic, speed = (
                matrix[0, 0] * elastic + matrix[0, 1] * speed + matrix[0, 2] * load + matrix[0, 3] * next_load,
                matrix[1, 0] * elastic + matrix[1, 1] * speed + matrix[1, 2] * load + matrix[1, 3] * next_load,
            )
            states[0, step, oscillator] = elastic
            states[1, step, oscillator] = speed
            load = next_load


def response_spectrum(accelerations: Array, step: float, periods: Array, damping: float) -> Array:
    """``(periods, components)``: the pseudo-acceleration w2 max|q| under ``accelerations`` ``(steps, components)``.

    Peaks between the samples count, and so does free vibration after the last. A period of 0 gives the greatest sample.
    """
    peaks = np.tile(np.abs(accelerations).max(axis=0), (len(periods), 1))
    components = peaks.shape[1]
    for row in np.flatnonzero(periods > 0):
        parts = int(min(np.ceil(PEAK_STEPS * step / periods[row]), MOST_PARTS))
        shares = np.arange(1, parts + 1)[:, None] / parts
        free_steps = int(min(periods[row] / step, 1e6)) + 1
        padded = np.pad(accelerations, ((0, free_steps), (0, 0)))
        oscillators = Oscillators(np.full(components, 1 / periods[row]), damping, step / parts)
        oscillators.advance(accelerations[:1])
        peaks[row] = 0.0
        for first in range(0, len(padded) - 1, BLOCK):
            block = padded[first : first + BLOCK + 1, None]
            loads = (block[:-1] + shares * np.diff(block, axis=0)).reshape(-1, components)
            elastic = oscillators.advance(loads)[0]
            peaks[row] = np.maximum(peaks[row], np.abs(elastic.T, order="C").max(axis=1))
    return peaks
