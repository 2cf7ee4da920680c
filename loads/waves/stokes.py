"""Stokes waves to fifth order: J. D. Fenton (1985), A fifth-order Stokes theory for steady waves, Table 1.

The coefficients are functions of S = sech(2 k d), and the series run in the steepness k H / 2.
"""

import math

import numpy as np

from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import UnstableError


def stokes_wave(height: float, period: float, depth: float) -> RegularWave:
    k = _wavenumber(height, period, depth)
    steepness = k * height / 2
    velocity = math.sqrt(GRAVITY / k * math.tanh(k * depth)) * np.arange(1, 6) * _potential(k * depth, steepness)
    return RegularWave(height, period, depth, k, _surface(k * depth, steepness) / k, velocity)


def _wavenumber(height: float, period: float, depth: float) -> float:
    """The root next to the linear one. In shallow water the series has others, which are no waves.

    It halves its own bracket, because importing scipy.optimize would add a tenth to the time of a small job.
    """

    def excess(k: float) -> float:
        return math.sqrt(GRAVITY * k) * _celerity(k * depth, k * height / 2) - 2 * math.pi / period

    high = linear_wavenumber(period, depth) * (1 + 1e-9)
    tries = 25 if excess(high) > 0 else 0
    for _ in range(tries):
        low = 0.98 * high
        if excess(low) <= 0:
            break
        high = low
    else:
        raise UnstableError(
            f"Stokes' series has no solution for a wave of {height:g} m and {period:g} s in {depth:g} m of water",
            "Use theory: stream",
        )
    for _ in range(52):  # one bit each time
        middle = (low + high) / 2
        if excess(middle) > 0:
            high = middle
        else:
            low = middle
    return middle


def _sech(x: float) -> float:
    return 2 * math.exp(-x) / (1 + math.exp(-2 * x))


def _series(s: float, *coefficients: float) -> float:
    return sum(coefficient * s**power for power, coefficient in enumerate(coefficients))


def _celerity(kd: float, steepness: float) -> float:
    """c sqrt(k / g), with no mean Eulerian current."""
    s = _sech(2 * kd)
    c2 = _series(s, 2, 0, 7) / (4 * (1 - s) ** 2)
    c4 = _series(s, 4, 32, -116, -400, -71, 146) / (32 * (1 - s) ** 5)
    return math.sqrt(math.tanh(kd)) * _series(steepness, 1, 0, c2, 0, c4)


def _surface(kd: float, steepness: float) -> Array:
    """The harmonics of k times the elevation."""
    s = _sech(2 * kd)
    coth = 1 / math.tanh(kd)
    fourth = (3 + 2 * s) * (1 - s) ** 4
    fifth = (3 + 2 * s) * (4 + s) * (1 - s) ** 6
    b22 = coth * (1 + 2 * s) / (2 * (1 - s))
    b31 = -3 * _series(s, 1, 3, 3, 2) / (8 * (1 - s) ** 3)
    b42 = coth * _series(s, 6, -26, -182, -204, -25, 26) / (6 * fourth)
    b44 = coth * _series(s, 24, 92, 122, 66, 67, 34) / (24 * fourth)
    b53 = 9 * _series(s, 132, 17, -2216, -5897, -6292, -2687, 194, 467, 82) / (128 * fifth)
    b55 = 5 * _series(s, 300, 1579, 3176, 2949, 1188, 675, 1326, 827, 130) / (384 * fifth)
    return _harmonics(steepness, [(1, b31, -b53 - b55), (b22, b42), (-b31, b53), (b44,), (b55,)])


def _potential(kd: float, steepness: float) -> Array:
    """The harmonics of the potential at still water.

    Each a_ij is Fenton's A_ij times cosh(j k d), multiplied out so that it stays finite in deep water.
    """
    s = _sech(2 * kd)
    coth = 1 / math.tanh(kd)
    third = 8 * (1 - s) ** 3
    fifth = (3 + 2 * s) * (1 - s) ** 6
    # cosh(3 k d) S / sinh(k d), cosh(4 k d) S^2 and cosh(5 k d) S^2 / sinh(k d); cosh(2 k d) S is 1.
    cosh3 = coth * (2 - s)
    cosh4 = 2 - s**2
    cosh5 = coth * (4 - 2 * s - s**2)
    a22 = 3 * s / (2 * (1 - s) ** 2)
    a31 = coth * _series(s, -4, -20, 10, -13) / third
    a33 = cosh3 * _series(s, 0, -2, 11) / third
    a42 = _series(s, 12, -14, -264, -45, -13) / (24 * (1 - s) ** 5)
    a44 = cosh4 * _series(s, 0, 10, -174, 291, 278) / (48 * (3 + 2 * s) * (1 - s) ** 5)
    a51 = coth * _series(s, -1184, 32, 13232, 21712, 20940, 12554, -500, -3341, -670) / (64 * (4 + s) * fifth)
    a53 = cosh3 * _series(s, 4, 105, 198, -1376, -1302, -117, 58) / (32 * fifth)
    a55 = cosh5 * _series(s, 0, -6, 272, -1552, 852, 2029, 430) / (64 * (4 + s) * fifth)
    return _harmonics(steepness, [(coth, a31, a51), (a22, a42), (a33, a53), (a44,), (a55,)])


def _harmonics(steepness: float, rows: list[tuple[float, ...]]) -> Array:
    """Harmonic j has terms of the orders j, j + 2 and j + 4."""
    return np.array([steepness**j * _series(steepness**2, *row) for j, row in enumerate(rows, 1)])
