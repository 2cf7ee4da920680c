"""The period of a wave as seen from the current that carries it."""

import math

import numpy as np

from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import GRAVITY, Array


def effective_current(k: float, heights: Array, speeds: Array) -> float:
    """The mean of a profile under the weight cosh(2 k (z + depth)), after Kirby and Chen (1989).

    Integrated by parts, which is exact for straight lines between the rows.
    """
    depth = -heights[0]
    integral = (np.exp(2 * k * heights) + np.exp(-2 * k * (heights + 2 * depth))) / (-2 * k * np.expm1(-4 * k * depth))
    return float(speeds[-1] - np.diff(speeds) / np.diff(heights) @ np.diff(integral))


def apparent_period(period: float, heights: Array, speeds: Array) -> float | None:
    """From the period at a fixed point and the in-line current, by linear theory. None if the wave is blocked."""
    from scipy.optimize import brentq

    depth = -heights[0]

    def intrinsic(k: float) -> float:
        return math.sqrt(GRAVITY * k * math.tanh(k * depth))

    def excess(k: float) -> float:
        return intrinsic(k) + k * effective_current(k, heights, speeds) - 2 * math.pi / period

    k = linear_wavenumber(period, depth)
    while excess(k) > 0:
        k /= 2
    # The frequency rises with k only while the wave's energy makes way against the current.
    while excess(1.02 * k) <= 0:
        if excess(1.02 * k) <= excess(k):
            return None
        k *= 1.02
    return 2 * math.pi / intrinsic(brentq(excess, k, 1.02 * k, xtol=1e-15 * k))
