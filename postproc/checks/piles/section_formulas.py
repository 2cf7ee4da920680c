"""The strength of a pile's section: plain stress, and a tube filled with grout by VSN 51.3-85 5.12 and 5.13.

The size of the axial force is ``max(N, C)``. The search bounds a station by its greatest N and its greatest C, and
``abs(N)`` would then be the least compression.
"""

from math import pi

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import tubes

plain = RuleSet(tubes.rule_set)
plain.given("g_s", "", "safety factor on the yield strength")


@plain.step("s_n", "Pa")
def normal_stress(N: float, C: float, A: float, s_b: float) -> float:
    """Normal stress at the outer fibre."""
    return max(N, C) / A + s_b


@plain.step("s_v", "Pa")
def equivalent_stress(s_n: float, tau_t: float, N: float, C: float, A: float, tau_v: float) -> float:
    """Von Mises stress, at the outer fibre or on the neutral axis."""
    return max(s_n**2 + 3 * tau_t**2, (max(N, C) / A) ** 2 + 3 * (tau_v + tau_t) ** 2) ** 0.5


@plain.step("s_a", "Pa")
def allowed_stress(fy: float, g_s: float) -> float:
    """Allowed stress."""
    return fy / g_s


@plain.check("stress", ratio=("s_v", "s_a"), source="")
def stress(s_v: float, s_a: float) -> float:
    """Von Mises: stress in the steel."""
    return s_v / s_a


grouted = RuleSet(tubes.rule_set)
grouted.given("E_g", "Pa", "Young's modulus of the grout")
grouted.given("R_g", "Pa", "prism strength of the grout")
grouted.constant("g_c", 0.9, "service factor", "VSN 51.3-85 5.12")


@grouted.step("A_g", "m**2")
def grout_area(D: float, t: float) -> float:
    """Area of the grout."""
    return pi * (D - 2 * t) ** 2 / 4


@grouted.step("A_n", "m**2")
def reduced_area(A: float, E_g: float, E: float, A_g: float) -> float:
    """VSN 51.3-85 5.12: area, reduced to steel."""
    return A + E_g / E * A_g


@grouted.step("J_n", "m**4")
def reduced_inertia(W: float, D: float, E_g: float, E: float, A_g: float) -> float:
    """VSN 51.3-85 5.12: second moment, reduced to steel."""
    return W * D / 2 + E_g / E * A_g**2 / (4 * pi)


@grouted.step("s_s", "Pa")
def steel_stress(N: float, C: float, A_n: float, M: float, D: float, J_n: float) -> float:
    """VSN 51.3-85 (42): stress in the steel."""
    return max(N, C) / A_n + M * D / (2 * J_n)


@grouted.step("s_g", "Pa")
def grout_stress(E_g: float, E: float, C: float, A_n: float, M: float, D: float, t: float, J_n: float) -> float:
    """VSN 51.3-85 (42): compression in the grout."""
    return E_g / E * max(C / A_n + M * (D / 2 - t) / J_n, 0)


@grouted.step("f_s", "Pa")
def steel_strength(Ry: float, g_c: float) -> float:
    """VSN 51.3-85 (42): design strength of the steel."""
    return Ry * g_c


@grouted.step("f_g", "Pa")
def grout_strength(R_g: float, g_c: float) -> float:
    """VSN 51.3-85 (42): design strength of the grout."""
    return R_g * g_c


@grouted.check("grouted_steel", ratio=("s_s", "f_s"), source="")
def steel_of_grouted(s_s: float, f_s: float) -> float:
    """VSN 51.3-85 (42): steel of a grouted section."""
    return s_s / f_s


@grouted.step("s_c", "Pa")
def cracked_stress(N: float, A: float, s_b: float) -> float:
    """Stress in the steel alone."""
    return N / A + s_b


@grouted.check("grouted_tension", when="N > 0", ratio=("s_c", "f_s"), source="")
def steel_of_cracked(s_c: float, f_s: float) -> float:
    """After VSN 51.3-85 (42): steel of a grouted section in tension, whose grout has cracked."""
    return s_c / f_s


@grouted.check("grout", ratio=("s_g", "f_g"), source="")
def grout_of_grouted(s_g: float, f_g: float) -> float:
    """VSN 51.3-85 (42): grout of a grouted section."""
    return s_g / f_g


@grouted.check("grouted_axial", source="")
def axial_of_grouted(N: float, f_s: float, A: float, C: float, f_g: float, A_g: float) -> float:
    """VSN 51.3-85 (43): axial force on a grouted section, whose grout takes no tension."""
    return max(N / (f_s * A), C / (f_s * A + f_g * A_g))
