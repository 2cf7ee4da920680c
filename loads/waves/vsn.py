"""The third-order wave of VSN 51.3-85 3.3.4, 3.3.13 and 3.3.14.

``psi`` is the length over the height, and ``phi`` the depth over the length. ``c`` and ``s`` are ch and sh of
2 pi phi. docs/clauses-vsn-npd.md lists the misprints that are mended here.
"""

import math

import numpy as np

from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.formula import formula

DEEP = 5.0
"""Beyond this relative depth the coefficients no longer change, and their powers of cosh would overflow."""


@formula("c")
def depth_cosh(phi: float) -> float:
    """Hyperbolic cosine of the depth."""
    return math.cosh(2 * math.pi * min(phi, DEEP))


@formula("s")
def depth_sinh(phi: float) -> float:
    """Hyperbolic sine of the depth."""
    return math.sinh(2 * math.pi * min(phi, DEEP))


def _hyperbolic(phi: float) -> tuple[float, float]:
    return depth_cosh(phi), depth_sinh(phi)


def first_amplitude(psi: float, phi: float) -> float:
    """mu, the one real root of VSN 51.3-85 (10), with F from (11)."""
    c, s = _hyperbolic(phi)
    cubic = math.pi**2 / (8 * psi**2) * (32 * c**6 + 32 * c**4 - 76 * c**2 + 39) / s**6
    return math.sqrt(8 / (3 * cubic)) * math.sinh(math.asinh(0.75 * math.sqrt(1.5 * cubic)) / 3)


@formula("M")
def nonlinear_gain(mu: float, psi: float, c: float, s: float) -> float:
    """VSN 51.3-85 (12): gain in frequency.

    The wave is faster than a linear one by this share.
    """
    return (math.pi * mu) ** 2 * (8 * c**4 - 8 * c**2 + 9) / (4 * psi**2 * s**4)


def surface_harmonics(psi: float, phi: float) -> Array:
    """The factors on the cosines of one, two and three times the phase in eta_rel. VSN 51.3-85 (9)."""
    (c, s), mu = _hyperbolic(phi), first_amplitude(psi, phi)
    third = math.pi**2 * mu**3 / (16 * psi**2 * s**6)
    return np.array(
        [
            mu + 4 * third * (2 * c**6 + 8 * c**4 - 19 * c**2 + 9),
            math.pi * mu**2 / (2 * psi) * c * (1 + 2 * c**2) / s**3,
            3 * third * (1 + 8 * c**6),
        ]
    )


def frequency_gain(psi: float, phi: float) -> float:
    """M of VSN 51.3-85 (12)."""
    return nonlinear_gain(first_amplitude(psi, phi), psi, *_hyperbolic(phi))


@formula("A_1", "m0.5/s")
def first_velocity(mu: float, psi: float, c: float, s: float) -> float:
    """VSN 51.3-85 (25): coefficient of velocity."""
    return mu * math.sqrt(2 * math.pi * GRAVITY / psi * s / c)


@formula("A_2", "m0.5/s")
def second_velocity(mu: float, psi: float, c: float, s: float) -> float:
    """VSN 51.3-85 (25): coefficient of velocity."""
    return 3 * math.pi * mu**2 / (2 * psi * s**2) * math.sqrt(2 * math.pi * GRAVITY / psi * s / c)


@formula("B_1", "m/s2")
def first_acceleration(mu: float, psi: float, c: float, s: float, M: float) -> float:
    """VSN 51.3-85 (26): coefficient of acceleration."""
    return 2 * math.pi * mu / psi * (GRAVITY * (1 + M) * s / c)


@formula("B_2", "m/s2")
def second_acceleration(mu: float, psi: float, c: float, s: float, M: float) -> float:
    """VSN 51.3-85 (26): coefficient of acceleration."""
    return 6 * (math.pi * mu / (psi * s)) ** 2 * (GRAVITY * (1 + M) * s / c)


def velocity_coefficients(psi: float, phi: float) -> tuple[float, float]:
    """A_1 and A_2, in m^0.5/s."""
    terms = (first_amplitude(psi, phi), psi, *_hyperbolic(phi))
    return first_velocity(*terms), second_velocity(*terms)


def acceleration_coefficients(psi: float, phi: float) -> tuple[float, float]:
    """B_1 and B_2, in m/s2."""
    terms = (first_amplitude(psi, phi), psi, *_hyperbolic(phi))
    gain = frequency_gain(psi, phi)
    return first_acceleration(*terms, gain), second_acceleration(*terms, gain)


def vsn_wave(height: float, length: float, depth: float) -> RegularWave:
    """The kinematics of VSN 51.3-85 (24) and (27) to (30). The period is the one at which (26) is the rate of (25)."""
    psi, phi = length / height, depth / length
    (c, s), (first, second) = _hyperbolic(phi), velocity_coefficients(psi, phi)
    frequency = acceleration_coefficients(psi, phi)[0] / (first * math.sqrt(height))
    velocity = math.sqrt(height) * np.array([first * c / s, second * (c**2 + s**2) / s**2])
    surface = height * surface_harmonics(psi, phi)
    return RegularWave(height, 2 * math.pi / frequency, depth, 2 * math.pi / length, surface, velocity)
