"""Tubes under pressure from outside by ISO 19902:2007 13.2.6 and 13.4, from secondary sources.

The rule set that adopts these gives the factors and the dry strengths. The forces of the analysis leave out the
pressure on the tube's capped ends, so it is added here.
"""

from math import inf, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet

COLLAPSED = "the pressure alone collapses it"

rule_set = RuleSet()


@rule_set.step("C_h")
def hoop_coefficient(mu: float, D: float, t: float, C_l: float) -> float:
    """ISO 19902 13.2.6: elastic hoop buckling coefficient."""
    return C_l if mu >= 0.825 * D / t else 0.737 / (mu - 0.579) if mu >= 1.5 else 0.8


@rule_set.step("f_h", "Pa")
def hoop_strength(f_he: float, fy: float) -> float:
    """ISO 19902 13.2.6: hoop buckling strength."""
    return f_he if f_he <= 0.55 * fy else min(0.7 * fy * (f_he / fy) ** 0.4, fy)


@rule_set.step("f_hd", "Pa")
def design_hoop_strength(f_h: float, g_h: float) -> float:
    """ISO 19902 13.2.6: design hoop strength."""
    return f_h / g_h


@rule_set.step("B")
def hoop_share(s_h: float, f_hd: float) -> float:
    """ISO 19902 13.4: share of the hoop strength that is used."""
    return s_h / f_hd


@rule_set.step("eta")
def hoop_exponent(f_h: float, fy: float) -> float:
    """ISO 19902 13.4: exponent of the interaction."""
    return 5 - 4 * f_h / fy


@rule_set.step("R")
def strength_left(B: float, eta: float) -> float:
    """ISO 19902 13.4: share of the tensile and bending strengths that the pressure leaves."""
    return sqrt(1 + 0.09 * B**2 - B ** (2 * eta)) - 0.3 * B if B < 1 else 0


@rule_set.step("f_ch", "Pa")
def compressive_strength_under_pressure(f_cl: float, lam: float, u: float, a: float) -> float:
    """ISO 19902 (13.4-15), (13.4-16): compressive strength under pressure."""
    return (
        max(0.5 * f_cl * (u - 2 * a + sqrt(u**2 + 1.12 * lam**2 * a)), 0)
        if lam**2 * (1 - 2 * a) <= 1.34**2
        else 0.9 * f_cl / lam**2
    )


@rule_set.step("u")
def column_curve(lam: float) -> float:
    """ISO 19902 (13.4-15): the dry column curve."""
    return 1 - 0.278 * lam**2


@rule_set.step("a")
def capped_end_share(s_q: float, f_cl: float) -> float:
    """ISO 19902 (13.4-15): share of the local strength that the capped ends use."""
    return s_q / f_cl


@rule_set.step("s_0", "Pa")
def elastic_threshold(f_he: float, g_h: float) -> float:
    """ISO 19902 (13.4-21): axial stress above which the two elastic modes interact."""
    return 0.5 * f_he / g_h


rule_set.ratio("hoop", "s_h", "f_hd", "ISO 19902 13.2.6", "Hoop buckling", when="p > 0")


@rule_set.check("pressure_tension", when="p > 0 and N / A > s_q", spent=COLLAPSED)
def tension_under_pressure(
    g_t: float, N: float, A: float, s_q: float, fy: float, g_b: float, s_b: float, f_m: float, R: float
) -> float:
    """ISO 19902 (13.4-12): tension and bending under pressure."""
    return (g_t * (N / A - s_q) / fy + g_b * s_b / f_m) / R if R > 0 else inf


@rule_set.check("pressure_compression", when="p > 0 and C / A >= -s_q", spent=COLLAPSED)
def compression_under_pressure(
    g_c: float, C: float, A: float, s_q: float, f_cl: float, g_b: float, s_b: float, f_m: float, R: float
) -> float:
    """ISO 19902 (13.4-19): compression and bending of the section under pressure."""
    return g_c * (C / A + s_q) / f_cl + g_b * s_b / (R * f_m) if R > 0 else inf


@rule_set.check("pressure_buckling", when="p > 0 and P > 0", spent=f"it is past its Euler load, or {COLLAPSED}")
def buckling_under_pressure(
    g_c: float, P: float, A: float, f_ch: float, g_b: float, M_a: float, W: float, f_m: float, R: float
) -> float:
    """ISO 19902 (13.4-20): buckling under compression, bending and pressure."""
    return g_c * P / (A * f_ch) + g_b * M_a / (W * f_m * R) if R > 0 else inf


@rule_set.check("pressure_local", when="p > 0 and s_x > s_0", spent="its wall is past its elastic buckling stress")
def local_buckling_under_pressure(
    s_x: float, s_0: float, f_xe: float, g_c: float, g_h: float, s_h: float, f_he: float
) -> float:
    """ISO 19902 (13.4-21): elastic local and hoop buckling together."""
    return (s_x - s_0) / (f_xe / g_c - s_0) + (g_h * s_h / f_he) ** 2 if f_xe / g_c > s_0 else inf
