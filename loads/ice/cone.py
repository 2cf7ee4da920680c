"""Level ice against sloping sides. RS FOP II 3.1.2.3.18 to .20, in SI. ``alpha`` is in degrees from the horizon."""

import math

import numpy as np

from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.messages import Message

STEEPEST = 75.0
"""The end of RS FOP II Table 3.1.2.3.20. A steeper side counts as vertical."""
RUBBLE_POROSITY = 0.6


FACTORS = ("A1", "A2", "A3", "A4", "B1", "B2")
"""Those that RS FOP II 3.1.2.3.18 gives as figures."""


@formula("K_V")
def speed_factor(V: float) -> float:
    """RS FOP II (3.1.2.3.18-3): factor for the speed."""
    return 1 + 0.7 * max(V - 0.5, 0)


@formula("h_r", "m")
def rubble_thickness(h: float) -> float:
    """RS FOP II 3.1.2.3.18: thickness of the rubble on the slope."""
    return 2 * h


@formula("rho_b", "kg/m3")
def buoyant_density(rho_w: float, rho_i: float) -> float:
    """RS FOP II 3.1.2.3.19: density that stands for the water's, as the ice breaks downward."""
    return rho_w - rho_i


@formula("l_c", "m")
def characteristic_length(E: float, h: float, rho_w: float) -> float:
    """RS FOP II 3.1.2.3.18: characteristic length."""
    return (E * h**3 / (12 * rho_w * GRAVITY * (1 - 0.3**2))) ** 0.25


@formula("h_m", "m")
def ride_up_height(h: float, alpha: float, D: float, l_c: float) -> float:
    """RS FOP II (3.1.2.3.18-4): height to which the ice rides up."""
    return float(np.interp(D / l_c, (0.5, 2), (5 * h * math.sin(math.radians(alpha)), 3 + 4 * h)))


@formula("F_xc", "N")
def horizontal_load(
    K_V: float,
    A1: float,
    A2: float,
    A3: float,
    A4: float,
    sigma_f: float,
    h: float,
    rho_w: float,
    p_1: float,
    h_r: float,
    D: float,
    D_b: float,
) -> float:
    """RS FOP II (3.1.2.3.18-1): horizontal load."""
    return (
        K_V
        * (A1 * sigma_f * h**2 + A2 * rho_w * GRAVITY * h * D**2 + A3 * rho_w * GRAVITY * p_1 * h_r * (D**2 - D_b**2))
        * A4
    )


@formula("F_zc", "N")
def vertical_load(
    F_xc: float, K_V: float, B1: float, B2: float, rho_w: float, p_1: float, h_r: float, D: float, D_b: float
) -> float:
    """RS FOP II (3.1.2.3.18-2): vertical load, downward, on the side that meets the ice."""
    return B1 * F_xc + K_V * B2 * rho_w * GRAVITY * p_1 * h_r * (D**2 - D_b**2)


@formula("M_z", "N m")
def vertical_load_moment(F_zc: float, e: float) -> float:
    """Its moment, which relieves the overturning."""
    return F_zc * e


def _require_tabulated_slope(alpha: float) -> None:
    if not 45 <= alpha <= STEEPEST:
        raise InputError(
            Message("a slope of {slope:.3g} degrees is outside RS FOP II Table 3.1.2.3.20, 45 to 75", slope=alpha),
            "Give one in that range",
        )


@formula("k_f", guard=_require_tabulated_slope)
def adfreeze_factor(alpha: float) -> float:
    """RS FOP II Table 3.1.2.3.20: factor for the slope."""
    return float(np.interp(alpha, (45, 60, 75), (0.6, 0.7, 0.9)))


@formula("F_1f", "N")
def frozen_load(k_f: float, sigma_c: float, D: float, h: float) -> float:
    """RS FOP II (3.1.2.3.20): horizontal load."""
    return 1.6 * k_f * sigma_c * D**0.85 * h**0.9


@formula("T", "s")
def loading_period(h: float, V: float) -> float:
    """RS FOP II (3.1.2.3.26-2): loading period."""
    return 7 * h / V
