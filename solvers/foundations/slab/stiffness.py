"""The static stiffness of a rigid footing on the surface of an elastic half-space.

Each function gives it along and about the base's axes u, v and z, with u the longer way.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.footing import Base
from fopfem.models.messages import Message


def circle(G: float, nu: float, radius: float) -> Array:
    """The classical solutions, as Gazetas (1983) collects them."""
    sliding, rocking = 8 * radius / (2 - nu), 8 * radius**3 / (3 * (1 - nu))
    return G * np.array([sliding, sliding, 4 * radius / (1 - nu), rocking, rocking, 16 * radius**3 / 3])


def rectangle(G: float, nu: float, length: float, width: float) -> Array:
    """Pais and Kausel (1988)."""
    b, ratio = width / 2, length / width
    return G * np.array(
        [
            b / (2 - nu) * (6.8 * ratio**0.65 + 2.4),
            b / (2 - nu) * (6.8 * ratio**0.65 + 0.8 * ratio + 1.6),
            b / (1 - nu) * (3.1 * ratio**0.75 + 1.6),
            b**3 / (1 - nu) * (3.2 * ratio + 0.8),
            b**3 / (1 - nu) * (3.73 * ratio**2.4 + 0.27),
            b**3 * (4.25 * ratio**2.45 + 4.06),
        ]
    )


def any_shape(G: float, nu: float, length: float, width: float, area: float, about_u: float, about_v: float) -> Array:
    """Gazetas (1991), from the rectangle round the base, its area and its second moments."""
    ratio, fullness = min(width / length, 1.0), area / length**2
    across = length / (2 - nu) * (2 + 2.5 * fullness**0.85)
    return G * np.array(
        [
            across - 0.1 * length / (0.75 - nu) * (1 - ratio),
            across,
            length / (1 - nu) * (0.73 + 1.54 * fullness**0.75),
            about_u**0.75 / (1 - nu) * ratio**-0.25 * (2.4 + 0.5 * ratio),
            about_v**0.75 / (1 - nu) * 3 * ratio**-0.15,
            (about_u + about_v) ** 0.75 * (4 + 11 * (1 - ratio) ** 10),
        ]
    )


def half_space(base: Base, G: float, nu: float) -> tuple[Array, Message]:
    """The six stiffnesses by the formulas that suit the base's shape, and their name."""
    if base.shape == "circle":
        return circle(G, nu, np.sqrt(base.area / np.pi)), Message("a circle on a half-space")
    length, width = base.size
    if base.shape == "rectangle":
        return rectangle(G, nu, length, width), Message("a rectangle on a half-space (Pais and Kausel 1988)")
    stiffnesses = any_shape(G, nu, length, width, base.area, *base.moments[::-1])
    return stiffnesses, Message("any shape on a half-space (Gazetas 1991)")
