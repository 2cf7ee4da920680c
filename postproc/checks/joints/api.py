"""Simple joints by API RP 2A-WSD clause 4.3, from secondary sources."""

from fopfem.postproc.checks.engine.formula import interp
from fopfem.postproc.checks.joints.common import cited

rule_set = cited("API RP 2A-WSD", 1, "(4.3-5)")
rule_set.given("g_M", "", "factor of safety: 1.6, or 1.2 with the one-third increase")
rule_set.given("fu", "Pa", "tensile strength of the chord; 1.25 times its yield stress if it is not given")


@rule_set.step("fy", "Pa")
def usable_yield_stress(fy_c: float, fu: float) -> float:
    """API RP 2A-WSD 4.3.1, 4.3.2: yield stress of the chord that may be used."""
    return min(fy_c, 0.8 * fu, 500e6)


@rule_set.step("N_0", "N")
def allowed_squash_load(A: float, fy: float, g_M: float) -> float:
    """API RP 2A-WSD (4.3-2): yield force of the chord over the factor of safety."""
    return A * fy / g_M


@rule_set.step("M_0", "N*m")
def allowed_plastic_moment(D_s: float, T: float, fy: float, g_M: float) -> float:
    """API RP 2A-WSD (4.3-2): plastic moment of the chord over the factor of safety."""
    return (D_s**3 - (D_s - 2 * T) ** 3) / 6 * fy / g_M


rule_set.alias("M_1", "M_0")


@rule_set.step("Qu_Xt")
def tension_factor_x(gamma: float, beta: float) -> float:
    """API RP 2A-WSD Table 4.3-1: strength factor of X action in tension."""
    return 23 * beta if beta <= 0.9 else 20.7 + (beta - 0.9) * (17 * gamma - 220)


@rule_set.step("Qu_X")
def strength_factor_x(N: float, Qu_Xt: float, gamma: float, beta: float, Qb: float) -> float:
    """API RP 2A-WSD Table 4.3-1: strength factor of X action."""
    return Qu_Xt if N >= 0 else (2.8 + (12 + 0.1 * gamma) * beta) * Qb


@rule_set.step("C1_X")
def first_coefficient(beta: float) -> float:
    """API RP 2A-WSD Table 4.3-2: coefficient C1 of X action."""
    return interp(beta, (0.9, 1), (0.2, -0.2))


@rule_set.step("C3_X")
def third_coefficient(beta: float) -> float:
    """API RP 2A-WSD Table 4.3-2: coefficient C3 of X action."""
    return interp(beta, (0.9, 1), (0.5, 0.2))
