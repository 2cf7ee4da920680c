"""The design strengths of sections other than tubes by EN 1993-1-1, from secondary sources.

No shape in Table 6.2 has a lower curve than c, or than d with plates over 40 mm, about either axis, rolled or welded.
"""

from math import sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet

rule_set = RuleSet()


@rule_set.step("lam")
def column_slenderness(A: float, fy: float, N_E: float) -> float:
    """EN 1993-1-1 (6.50): column slenderness."""
    return sqrt(A * fy / N_E)


@rule_set.step("alpha")
def imperfection(t_max: float) -> float:
    """EN 1993-1-1 Tables 6.1, 6.2: imperfection factor of curve c, or of curve d for plates over 40 mm."""
    return 0.49 if t_max <= 0.04 else 0.76


@rule_set.step("Phi")
def curve_term(alpha: float, lam: float) -> float:
    """EN 1993-1-1 (6.49): term of the column curve."""
    return 0.5 * (1 + alpha * (lam - 0.2) + lam**2)


@rule_set.step("f_k", "Pa")
def design_buckling_strength(Phi: float, lam: float, fy: float, g_c: float) -> float:
    """EN 1993-1-1 (6.47), (6.49): design buckling strength."""
    return min(1 / (Phi + sqrt(Phi**2 - lam**2)), 1) * fy / g_c


@rule_set.step("f_d", "Pa")
def design_strength(fy: float, g_b: float) -> float:
    """Design strength."""
    return fy / g_b


@rule_set.step("f_v", "Pa")
def design_shear_strength(f_d: float) -> float:
    """Design shear strength."""
    return f_d / sqrt(3)
