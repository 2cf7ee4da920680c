"""Ralston's closed forms for the six factors that RS FOP II 3.1.2.3.18 gives as figures.

From Karr and Yu, FAST Ice Module Manual (2015), 2.5.1.1. They have not been compared with the rule's figures. The slope
is ``alpha`` in degrees, and ``a`` in radians. ``f`` is the coefficient of friction.
"""

import math

from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.messages import Message

YIELD_FACTORS = (2.711, 3.422)
"""The two values of Y in use."""
SLOPES = (20.0, 70.0)


@formula("S")
def weight_ratio(rho_S: float, D: float, sigma_f: float, h: float) -> float:
    """Weight over strength."""
    return rho_S * GRAVITY * D**2 / (sigma_f * h)


def crack_ratio(S: float, Y: float) -> float:
    """x, the diameter of the circular crack over that of the cone. It gives the least load."""
    from scipy.optimize import brentq

    def excess(x: float) -> float:
        return Y * (x - math.log(x) - 1) + S * (2 * x + 1) * (x - 1) ** 2 / 4 - 1

    return brentq(excess, 1, 4 + 2 / Y, xtol=1e-14)


@formula("A1")
def strength_factor(x: float, Y: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return (1 + Y * x * math.log(x)) / (3 * (x - 1))


@formula("A2")
def weight_factor(x: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return (x**2 + x - 2) / 12


@formula("a", "rad")
def slope_in_radians(alpha: float) -> float:
    """Slope in radians."""
    return math.pi * alpha / 180


def elliptic_integrals(a: float) -> tuple[float, float]:
    """K_e and E_e, the complete ones of the first and second kind, of modulus sin a."""
    from scipy.special import ellipe, ellipk

    return float(ellipk(math.sin(a) ** 2)), float(ellipe(math.sin(a) ** 2))


@formula("d")
def term_d(a: float, f: float) -> float:
    """Term of Ralston's factors."""
    return math.pi / 4 * math.sin(a) + f * a / math.tan(a)


@formula("u")
def term_u(a: float, f: float, K_e: float) -> float:
    """Term of Ralston's factors."""
    return math.sin(a) + f * K_e * math.cos(a)


@formula("v")
def term_v(a: float, d: float) -> float:
    """Term of Ralston's factors."""
    return (0.5 + a / math.sin(2 * a)) / d


@formula("A3")
def rubble_factor(a: float, f: float, E_e: float, u: float, v: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return (1 / math.cos(a) + f * E_e / math.sin(a) - f * u * v / math.tan(a)) / 4


def _require_sliding(a: float, f: float, v: float) -> None:
    if f * v >= 1:
        raise InputError(
            Message(
                "ice with a friction of {friction:g} cannot slide on a slope of {slope:.3g} degrees, so the factors of "
                "RS FOP II 3.1.2.3.18 have no value",
                friction=f,
                slope=math.degrees(a),
            ),
            "Give slope: 90, as the ice crushes",
        )


@formula("A4", guard=_require_sliding)
def sliding_factor(a: float, f: float, v: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return math.tan(a) / (1 - f * v)


@formula("B1")
def vertical_factor(a: float, f: float, K_e: float, E_e: float, d: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return (math.cos(a) - f / math.sin(a) * (E_e - K_e * math.cos(a) ** 2)) / d


@formula("B2")
def vertical_rubble_factor(a: float, f: float, u: float, B1: float) -> float:
    """RS FOP II 3.1.2.3.18: Ralston's factor."""
    return (math.pi / 2 * math.cos(a) - f * a - u * B1) / 4
