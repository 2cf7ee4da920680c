"""The formulas and tables of the wind in VSN 51.3-85 3.2."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula

HEIGHTS = (10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 80.0, 100.0, 150.0)
"""The columns of Table 4, which hold those of Table 7."""
SMALL_PARTS = 1.05
"""On the whole area, for railings and small equipment: 3.2.6."""
CORRELATION = 0.8
"""nu: 3.2.7."""


@formula("q_0", "Pa")
def velocity_pressure(V: float) -> float:
    """VSN 51.3-85 3.2.5: velocity pressure.

    ``V`` is the two-minute mean.
    """
    return V**2 / 1.6


def _at_height(height: Array | float, heights: tuple[float, ...], values: tuple[float, ...]) -> Array:
    top = np.max(height, initial=0.0)
    if top > HEIGHTS[-1]:
        raise InputError(
            f"it meets the structure {top:.4g} m above the sea, and VSN 51.3-85 Tables 4 and 7 end at 150 m",
            "Check the heights, or load the parts above that directly",
        )
    return np.asarray(np.interp(height, heights, values))


def height_factor(height: Array | float) -> Array:
    """K. VSN 51.3-85 Table 4."""
    return _at_height(height, HEIGHTS, (1.0, 1.13, 1.22, 1.28, 1.34, 1.38, 1.45, 1.51, 1.63))


def pulsation_factor(height: Array | float) -> Array:
    """m. VSN 51.3-85 Table 7."""
    return _at_height(height, (10, 20, 30, 40, 60, 100, 150), (0.4, 0.37, 0.35, 0.34, 0.33, 0.32, 0.31))


def shelter_factor(gap: float, height: float, own_height: float) -> float:
    """e, averaged over a block that stands a ``gap`` behind one of ``height``. VSN 51.3-85 Table 5."""
    ratios = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.8, 2.0)
    factors = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 0.9, 1.0)
    hidden = min(height / own_height, 1.0)
    return float(hidden * np.interp(gap / height, ratios, factors) + 1 - hidden)


def gust_factor(period: float, speed: float) -> float:
    """xi. VSN 51.3-85 Table 6. A stiffer structure than the first column's keeps that column."""
    if period * speed > 300:
        raise InputError(
            f"the first period times the speed is {period * speed:.4g} m, and VSN 51.3-85 Table 6 ends at 300 m",
            "Check the masses and the stiffness",
        )
    products = (20, 40, 60, 80, 120, 160, 200, 240, 300)
    factors = (1.3, 1.4, 1.55, 1.7, 1.8, 1.87, 1.93, 2.0, 2.08)
    return float(np.interp(period * speed, products, factors))


@formula("z_0", "m")
def lowest_loaded(z_w: float, z_u: float) -> float:
    """VSN 51.3-85 3.2.2: lowest loaded height."""
    return z_w + (z_u - z_w) / 3


def pulsating_force(gust: float, correlation: float, pulsation: Array | float) -> Array | float:
    """xi nu theta: the force of VSN 51.3-85 (6), which (5) shares out as M alpha / sum of M alpha^2."""
    return gust * correlation * pulsation
