"""Level ice against sloping sides. RS FOP II 3.1.2.3.18 to .20, in SI. A ``slope`` is in degrees from the horizon."""

import math
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError

STEEPEST = 75.0
"""The end of RS FOP II Table 3.1.2.3.20. A steeper side counts as vertical."""
RUBBLE_POROSITY = 0.6


class ConeFactors(NamedTuple):
    A1: float
    A2: float
    A3: float
    A4: float
    B1: float
    B2: float


def speed_factor(speed: float) -> float:
    """K_V. RS FOP II (3.1.2.3.18-3)."""
    return 1 + 0.7 * max(speed - 0.5, 0)


def characteristic_length(modulus: float, thickness: float, water_density: float) -> float:
    """l_c. RS FOP II 3.1.2.3.18."""
    return (modulus * thickness**3 / (12 * water_density * GRAVITY * (1 - 0.3**2))) ** 0.25


def ride_up_height(thickness: float, slope: float, width: float, length: float) -> float:
    """h_m, with the characteristic ``length``. RS FOP II (3.1.2.3.18-4)."""
    narrow = 5 * thickness * math.sin(math.radians(slope))
    return float(np.interp(width / length, (0.5, 2.0), (narrow, 3 + 4 * thickness)))


def cone_loads(
    factors: ConeFactors,
    k_v: float,
    flexural_strength: float,
    thickness: float,
    density: float,
    rubble: float,
    width: float,
    end_width: float,
) -> tuple[float, float]:
    """F_xc and F_zc, with ``rubble`` = p_1 h_r. RS FOP II (3.1.2.3.18-1) and (3.1.2.3.18-2).

    ``density`` is the water's, or by 3.1.2.3.19 the water's less the ice's where the ice breaks downward.
    """
    riding = density * GRAVITY * rubble * (width**2 - end_width**2)
    calculation = factors.A1 * flexural_strength * thickness**2 + factors.A2 * density * GRAVITY * thickness * width**2
    horizontal = k_v * (calculation + factors.A3 * riding) * factors.A4
    return horizontal, factors.B1 * horizontal + k_v * factors.B2 * riding


def adfreeze_factor(slope: float) -> float:
    """k_f, linear between the columns of RS FOP II Table 3.1.2.3.20."""
    if not 45 <= slope <= STEEPEST:
        raise InputError(
            f"a slope of {slope:.3g} degrees is outside RS FOP II Table 3.1.2.3.20, 45 to 75", "Give one in that range"
        )
    return float(np.interp(slope, (45, 60, 75), (0.6, 0.7, 0.9)))


def frozen_load(k_f: float, strength: float, width: float, thickness: float) -> float:
    """F_1f. RS FOP II (3.1.2.3.20)."""
    return 1.6 * k_f * strength * width**0.85 * thickness**0.9


def loading_period(thickness: float, speed: float) -> float:
    """RS FOP II (3.1.2.3.26-2)."""
    return 7 * thickness / speed
