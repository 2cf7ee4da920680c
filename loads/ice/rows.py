"""Level ice against rows of vertical legs. RS FOP II 3.1.2.3.11 to .17, in SI, with angles in degrees."""

import math
from functools import partial

from fopfem.loads.ice.vertical import WIDTH_EXPONENT, stopping_load
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.messages import Message


def _require_spacing(least: float, clause: str, remedy: str, L: float, D: float) -> None:
    if round(L / D, 9) < least:
        raise InputError(
            Message(
                "L/D = {ratio:.3g} is under the {least:g} from which RS FOP II {clause} holds",
                ratio=L / D,
                least=least,
                clause=clause,
            ),
            remedy,
        )


@formula("L/D")
def spacing_ratio(L: float, D: float) -> float:
    """Spacing of the legs."""
    return L / D


@formula("K_1")
def unevenness_factor(n: float) -> float:
    """RS FOP II (3.1.2.3.11-2): factor for uneven ice on n legs."""
    return 0.83 + 0.17 / math.sqrt(n)


@formula("K_2", guard=partial(_require_spacing, 2, "(3.1.2.3.11-3)", "Take the row as one wall"))
def front_factor(L: float, D: float) -> float:
    """RS FOP II (3.1.2.3.11-3): factor for neighbours."""
    return 0.7 + 0.06 * (min(L / D, 6) - 1)


@formula("F_n", "N")
def single_row_load(F_1: float, K_1: float, K_2: float, n: float, alpha_i: float) -> float:
    """RS FOP II (3.1.2.3.11-1): breaking on the row.

    ``alpha_i`` lies between the drift and the normal to the row.
    """
    return (
        0.85
        * F_1
        * K_1
        * K_2
        * (1 + (n - 1) * (abs(math.cos(math.radians(alpha_i))) + 0.3 * abs(math.sin(math.radians(alpha_i)))))
    )


@formula("D_wall", "m")
def wall_length(n: float, L: float, D: float) -> float:
    """RS FOP II 3.1.2.3.11: stands for D from here on, as L/D <= 2."""
    return max(L * (n - 1), D)


@formula("F_x2", "N")
def row_stopping_load(h: float, rho_i: float, n_1: float, D: float, sigma_c: float, D_1: float, V: float) -> float:
    """RS FOP II (3.1.2.3.4-2): stopping the floe.

    By 3.1.2.3.12, the width is that of all the legs in the front row.
    """
    return stopping_load(h, rho_i, n_1 * D, sigma_c, D_1, V)


@formula("K_3", guard=partial(_require_spacing, 3, "(3.1.2.3.13-2)", "Take the legs as clogged"))
def shielding_factor(L: float, D: float) -> float:
    """RS FOP II (3.1.2.3.13-2): factor for shielding.

    Its second range is read as 3 to 5.
    """
    return 0.45 + 0.05 * min(L / D, 5)


@formula("F_n", "N")
def several_rows_load(n: float, F_1: float, K_1: float, K_3: float) -> float:
    """RS FOP II (3.1.2.3.13-1): load on all legs."""
    return 0.85 * n * F_1 * K_1 * K_3


@formula("F", "N")
def limited_floe_load(F_front: float, F_x2: float) -> float:
    """RS FOP II 3.1.2.3.14: governing load."""
    return min(F_front, F_x2)


@formula("K_3f")
def frozen_factor(n: float, L: float, D: float) -> float:
    """RS FOP II (3.1.2.3.15-3): factor for the group.

    Its range of L/D is read as 2 to 4.
    """
    return n * (0.5 + min(max(L / D, 2), 4) / 8)


@formula("K_3f")
def close_frozen_factor(K_3f: float, B: float, D: float, m: float) -> float:
    """Not less than for a solid body.

    This is for legs that stand closer than the range of RS FOP II (3.1.2.3.15-3).
    """
    return max(K_3f, (B / D) ** WIDTH_EXPONENT / m)


@formula("F_nf", "N")
def frozen_group_load(K_3f: float, F_1f: float) -> float:
    """RS FOP II (3.1.2.3.15-1): all legs, frozen in."""
    return K_3f * F_1f


@formula("F_nz", "N")
def clogged_load(F_nf: float) -> float:
    """RS FOP II (3.1.2.3.16): load on the clogged legs."""
    return 0.8 * F_nf


@formula("F_c", "N")
def consolidated_layer_load(F_n17: float, F: float) -> float:
    """RS FOP II 3.1.2.3.17: load of the consolidated layer.

    It is not less than the load ``F`` of level ice as thick.
    """
    return max(F_n17, F)
