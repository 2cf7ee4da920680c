"""The formulas of lifting (VSN 51.3-85 3.6) and of launching (its Appendix 4). Slopes are in degrees."""

import math

from fopfem.models.formula import formula

LIFTED = 1.2
"""The load factor on what is lifted: Table 2, row 3d."""
SAFETY = {"padeye": 4.0, "sling": 6.0, "light shackle": 6.0, "heavy shackle": 5.0, "other gear": 2.0}
"""On the tensile strength: 3.6.5."""
HEAVY_SHACKLE = 50e3
"""In kg."""


def dynamic_factor(*, at_padeye: bool, onshore_factor: float | None = None) -> float:
    """k_d of a lift at sea, unless one is given for the shore. VSN 51.3-85 3.6.2."""
    if onshore_factor:
        return onshore_factor
    return 2.0 if at_padeye else 1.35


@formula("F", "N")
def design_force(k_d: float, T: float) -> float:
    """VSN 51.3-85 3.6.2: design force along the sling."""
    return LIFTED * k_d * T


@formula("F_side", "N")
def padeye_side_force(T: float) -> float:
    """VSN 51.3-85 3.6.4: and across its plane, at the hole."""
    return 0.06 * LIFTED * T


@formula("R", "N")
def least_strength(K: float, F: float) -> float:
    """VSN 51.3-85 3.6.5: least load at the tensile strength.

    ``K`` is one of ``SAFETY``.
    """
    return K * F


@formula("P", "N")
def way_load(D_c: float, Delta: float, beta: float) -> float:
    """VSN 51.3-85 Appendix 4 (1), (2): load on each way.

    The buoyancy ``Delta`` includes that of the pontoons.
    """
    return (D_c - Delta) * math.cos(math.radians(beta)) / 2


def way_pressure(load: float, offset: float, distance: float, stern: float, bow: float) -> float:
    """The greatest load on a metre of way. VSN 51.3-85 Appendix 4 (3) and (4), and its 1.3 where contact is partial.

    The cradles have the lengths ``stern`` and ``bow``, and their middles are a ``distance`` apart. The ``load`` acts
    at ``offset`` from the stern's middle toward the bow's.
    """
    length = stern + bow
    centre = bow * distance / length
    inertia = (stern**3 + bow**3) / 12 + stern * centre**2 + bow * (distance - centre) ** 2
    ends = [
        load / length + load * (offset - centre) * (end - centre) / inertia for end in (-stern / 2, distance + bow / 2)
    ]
    if min(ends) >= 0:
        return max(ends)
    # The stern's pivot passes on no moment, and the bow's load is a triangle at worst.
    on_bow = load * offset / distance
    return max((load - on_bow) / stern, 2 * on_bow / bow)


def tipping_margin(weight: float, weight_arm: float, buoyancy: float, buoyancy_arm: float) -> float:
    """By how much buoyancy's moment about the threshold beats the weight's. VSN 51.3-85 Appendix 4 (5).

    With arms from the stern's pivot, the bow floats up where this is 0: formula (6).
    """
    return buoyancy * buoyancy_arm - weight * weight_arm


@formula("q", "N/m")
def pivot_pressure(D_c: float, Delta: float, l_1: float) -> float:
    """VSN 51.3-85 Appendix 4 (7): load under the pivot.

    It acts on a metre of way under the stern's cradle, once the bow floats.
    """
    return (D_c - Delta) / (2 * l_1)
