"""Simple joints by NORSOK N-004 Rev. 3 clause 6.4.3, from secondary sources."""

from math import pi, sqrt

from fopfem.postproc.checks.engine.formula import interp
from fopfem.postproc.checks.joints.common import cited

rule_set = cited("NORSOK N-004", 0, "(6.57)")
rule_set.constant("g_M", 1.15, "material factor", "NORSOK N-004 6.4.3.2")
rule_set.alias("fy", "fy_c")


@rule_set.step("N_0", "N")
def squash_load(A: float, fy: float) -> float:
    """Axial force at which the chord yields."""
    return A * fy


@rule_set.step("W", "m**3")
def chord_modulus(D_s: float, T: float) -> float:
    """Elastic modulus of the chord."""
    return pi * (D_s**4 - (D_s - 2 * T) ** 4) / (32 * D_s)


@rule_set.step("M_0", "N*m")
def usage_moment(W: float, fy: float) -> float:
    """NORSOK N-004 (6.55): moment that the chord's are set against in its usage."""
    return sqrt(1.62) * W * fy


@rule_set.step("M_1", "N*m")
def footprint_moment(W: float, fy: float) -> float:
    """NORSOK N-004 (6.54): moment that the chord's is set against in K action."""
    return 1.62 * W * fy


@rule_set.step("Qu_X")
def strength_factor_x(N: float, gamma: float, beta: float, Qb: float) -> float:
    """NORSOK N-004 Table 6-3: strength factor of X action."""
    return 6.4 * gamma ** (0.6 * beta**2) if N >= 0 else (2.8 + (12 + 0.1 * gamma) * beta) * Qb


@rule_set.step("C1_X")
def first_coefficient(N: float, beta: float) -> float:
    """NORSOK N-004 Table 6-4: coefficient C1 of X action."""
    return interp(beta, (0.9, 1), (0, 0.2)) if N >= 0 else interp(beta, (0.9, 1), (0.2, -0.2))


@rule_set.step("C3_X")
def third_coefficient(N: float, beta: float) -> float:
    """NORSOK N-004 Table 6-4: coefficient C3 of X action."""
    return interp(beta, (0.9, 1), (0.4, 0.2)) if N >= 0 else interp(beta, (0.9, 1), (0.5, 0.2))
