"""The soil resistances of API RP 2GEO, from secondary sources. ``stress`` is the vertical effective stress."""

import numpy as np

from fopfem.models.constants import Array

CLAY_SHAFT = np.array([[0, 0], [0.0016, 0.3], [0.0031, 0.5], [0.0057, 0.75], [0.008, 0.9], [0.01, 1.0], [0.02, 1.0]])
"""8.4: slip in diameters, and the share of the peak friction. The last share is the layer's residual one."""
TIP = np.array([[0, 0], [0.002, 0.25], [0.013, 0.5], [0.042, 0.75], [0.073, 0.9], [0.1, 1.0]])
"""8.4: settlement in diameters, and the share of the end bearing."""
SAND_SLIP = 0.00254
"""RP 2A-WSD 6.7.2: the slip in metres at which sand gives its full friction."""
CYCLIC_PLATEAU = 0.72


def clay_lateral_limit(su: Array, stress: Array, depth: Array, diameter: Array, j: float) -> Array:
    """8.5: pu of soft clay, on a metre of pile."""
    return np.minimum((3 * su + stress) * diameter + j * su * depth, 9 * su * diameter)


def clay_shallowness(su: Array, stress: Array, depth: Array, diameter: Array, j: float) -> Array:
    """8.5: z / zR, at most 1, with the mean unit weight above z, and zR at least 2.5 diameters."""
    wedge = (stress * diameter / np.maximum(su, 1e-9) + j * depth) / (6 * diameter)
    return np.minimum(np.minimum(wedge, depth / (2.5 * diameter)), 1.0)


def clay_lateral_share(ratio: Array, shallowness: Array | None = None) -> Array:
    """8.5: p / pu at y / yc; cyclic if ``shallowness`` is given."""
    static = np.minimum(0.5 * np.cbrt(ratio), 1.0)
    if shallowness is None:
        return static
    return np.minimum(static, CYCLIC_PLATEAU * (1 - (1 - shallowness) * np.clip((ratio - 3) / 12, 0, 1)))


def sand_coefficients(phi: float) -> tuple[float, float, float]:
    """8.5: C1, C2 and C3 for a friction angle in degrees."""
    friction = np.radians(phi)
    half, wedge, at_rest = friction / 2, np.pi / 4 + friction / 2, 0.4
    active, tan = np.tan(np.pi / 4 - half) ** 2, np.tan
    sides = tan(friction) * np.sin(wedge) / (np.cos(half) * tan(wedge - friction))
    sides += tan(wedge) * (tan(friction) * np.sin(wedge) - tan(half))
    return (
        tan(wedge) ** 2 * tan(half) / tan(wedge - friction) + at_rest * sides,
        tan(wedge) / tan(wedge - friction) - active,
        active * (tan(wedge) ** 8 - 1) + at_rest * tan(friction) * tan(wedge) ** 4,
    )


def sand_lateral_limit(phi: float, stress: Array, depth: Array, diameter: Array, cyclic: bool) -> Array:
    """8.5: A pu of sand, on a metre of pile."""
    first, second, third = sand_coefficients(phi)
    factor = 0.9 if cyclic else np.maximum(3 - 0.8 * depth / diameter, 0.9)
    return factor * stress * np.minimum(first * depth + second * diameter, third * diameter)


def clay_friction(su: Array, stress: Array) -> Array:
    """The alpha method: alpha = 0.5 psi^-0.5, or 0.5 psi^-0.25 above psi = su / stress = 1, and at most 1."""
    return np.minimum(0.5 * np.where(su <= stress, np.sqrt(su * stress), su**0.75 * stress**0.25), su)


def clay_bearing(su: Array) -> Array:
    return 9 * su


def sand_friction(beta: float, limit: float, stress: Array) -> Array:
    return np.minimum(beta * stress, limit)


def sand_bearing(nq: float, limit: float, stress: Array) -> Array:
    return np.minimum(nq * stress, limit)


def design_width(diameter: Array) -> Array:
    """The width on which a bed of modulus K z acts: TCVN 10304:2014 Annex A, after SNiP 2.02.03-85."""
    return np.where(diameter <= 0.8, 1.5 * diameter + 0.5, diameter + 1.0)
