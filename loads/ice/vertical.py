"""Level ice against one leg with vertical sides. RS FOP II 3.1.2.3.4 to .6, in SI."""

from typing import Literal

from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.messages import Message

SLOW_DRIFT = 0.01
DENSE_PACK = 0.7
SMALL_FLOE = 100.0
WIDTH_EXPONENT = 0.85
Regime = Literal["breaking", "stopping", "ridging", "slow breaking"]


def shape_factor(rectangular: bool) -> float:
    """m. RS FOP II 3.1.2.3.4."""
    return 1.0 if rectangular else 0.9


@formula("K_L")
def floe_factor(D_1: float, D: float) -> float:
    """RS FOP II (3.1.2.3.4-4): factor for the floe's size.

    It is not less than the 0.6 that the rule gives for the smallest floes.
    """
    return max(1 - 0.0667 * max(10 - D_1 / D, 0), 0.6)


@formula("K_V")
def speed_factor(V: float, h: float) -> float:
    """RS FOP II (3.1.2.3.4-5): factor for the speed."""
    return max(1.6 - 20 * V / h, 1)


@formula("F_x1", "N")
def breaking_load(m: float, K_L: float, K_V: float, sigma_c: float, D: float, h: float) -> float:
    """RS FOP II (3.1.2.3.4-1): breaking on one leg."""
    return m * K_L * K_V * sigma_c * D**WIDTH_EXPONENT * h**0.9


@formula("F_x2", "N")
def stopping_load(h: float, rho_i: float, D: float, sigma_c: float, D_1: float, V: float) -> float:
    """RS FOP II (3.1.2.3.4-2): stopping the floe."""
    return 1.33 * h * (rho_i * D) ** (1 / 3) * (sigma_c * D_1 * V) ** (2 / 3)


def _require_large_floe(h: float, D_1: float) -> None:
    if D_1 <= SMALL_FLOE:
        raise InputError(
            Message("RS FOP II (3.1.2.3.4-3) is for floes over 100 m across, not {width:g} m", width=D_1),
            "A smaller floe breaks or stops",
        )


@formula("F_x3", "N", guard=_require_large_floe)
def ridging_load(h: float, D_1: float) -> float:
    """RS FOP II (3.1.2.3.4-3): ridging.

    The second line of the rule leaves out the h^1.25.
    """
    return 1e6 * h**1.25 * (2 * D_1**0.5 if D_1 <= 1500 else 77.5)


def governing_load(breaking: float, stopping: float, ridging: float | None, slow: float) -> tuple[float, Regime]:
    """The choice of RS FOP II 3.1.2.3.4. ``slow`` is breaking at 0.01 m/s.

    ``ridging`` is None where the floe is small or the pack is open.
    """
    if breaking <= stopping:
        return breaking, "breaking"
    if ridging is None or ridging < stopping:
        return stopping, "stopping"
    return (ridging, "ridging") if ridging < slow else (slow, "slow breaking")


@formula("F_1f", "N")
def frozen_load(m: float, K_L: float, sigma_c: float, D: float, h: float) -> float:
    """RS FOP II (3.1.2.3.5): one leg, frozen in.

    It holds after more than three days below -5 degrees C.
    """
    return breaking_load(m, K_L, 1.6, sigma_c, D, h)


@formula("z", "m")
def load_height(level: float, h: float) -> float:
    """RS FOP II 3.1.2.3.6: height of the load."""
    return level - 0.3 * h


@formula("T", "s")
def loading_period(h: float, D: float, sigma_c: float, V: float, E: float) -> float:
    """RS FOP II (3.1.2.3.26-1): loading period."""
    return 600 * h**0.2 * D**0.8 * sigma_c / (V * E)
