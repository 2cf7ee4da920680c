"""Members by NORSOK N-004 Rev. 3, clause 6.3, from secondary sources."""

from math import inf, pi, sqrt

from fopfem.postproc.checks.engine.records import SECONDARY
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import eurocode, hydrostatic, shapes, tubes

rule_set = RuleSet(tubes.rule_set)
rule_set.constant("g_0", 1.15, "material factor where the wall does not buckle", "NORSOK N-004 6.3.7")


@rule_set.step("f_cl", "Pa")
def local_buckling_strength(fy: float, f_xe: float) -> float:
    """NORSOK N-004 (6.6)-(6.8): local buckling strength."""
    return fy if fy / f_xe <= 0.170 else (1.047 - 0.274 * fy / f_xe) * fy if fy / f_xe <= 1.911 else f_xe


@rule_set.step("lam")
def column_slenderness(kl_r: float, f_cl: float, E: float) -> float:
    """NORSOK N-004 (6.5): column slenderness."""
    return kl_r / pi * sqrt(f_cl / E)


@rule_set.step("f_c", "Pa")
def compressive_strength(lam: float, f_cl: float) -> float:
    """NORSOK N-004 (6.3), (6.4): axial compressive strength."""
    return (1 - 0.28 * lam**2) * f_cl if lam <= 1.34 else 0.9 * f_cl / lam**2


@rule_set.step("f_m", "Pa")
def bending_strength(x: float, Z: float, W: float, fy: float) -> float:
    """NORSOK N-004 (6.10)-(6.12): bending strength."""
    return Z / W * fy * (1 if x <= 0.0517 else 1.13 - 2.58 * x if x <= 0.1034 else max(0.94 - 0.76 * x, 0))


@rule_set.step("lam_s")
def shell_slenderness(C: float, A: float, s_b: float, f_cl: float, fy: float, f_xe: float) -> float:
    """NORSOK N-004 (6.23)-(6.25): reduced slenderness of the wall."""
    return (max(C, 0) / A + s_b) / f_cl * sqrt(fy / f_xe)


@rule_set.step("g_M")
def material_factor(g_0: float, fy: float, f_xe: float, lam_s: float) -> float:
    """NORSOK N-004 (6.22): material factor."""
    return g_0 if fy / f_xe <= 0.170 else min(max(0.85 + 0.60 * lam_s, g_0), 1.45)


@rule_set.step("N_t", "N")
def tension_resistance(A: float, fy: float, g_0: float) -> float:
    """NORSOK N-004 (6.1): resistance to tension."""
    return A * fy / g_0


@rule_set.step("N_c", "N")
def compression_resistance(A: float, f_c: float, g_M: float) -> float:
    """NORSOK N-004 (6.2): resistance of the column to compression."""
    return A * f_c / g_M


@rule_set.step("N_cl", "N")
def local_resistance(A: float, f_cl: float, g_M: float) -> float:
    """NORSOK N-004 (6.28): resistance of the section to compression."""
    return A * f_cl / g_M


@rule_set.step("M_R", "N*m")
def bending_resistance(f_m: float, W: float, g_M: float) -> float:
    """NORSOK N-004 (6.9): resistance to bending."""
    return f_m * W / g_M


@rule_set.step("V_R", "N")
def shear_resistance(A: float, fy: float, g_0: float) -> float:
    """NORSOK N-004 (6.13): resistance to shear."""
    return A * fy / (2 * sqrt(3) * g_0)


@rule_set.step("T_R", "N*m")
def torsion_resistance(W: float, fy: float, g_0: float) -> float:
    """NORSOK N-004 (6.14): resistance to torsion."""
    return 2 * W * fy / (sqrt(3) * g_0)


@rule_set.step("M_red", "N*m")
def reduced_bending_resistance(M_R: float, T: float, T_R: float) -> float:
    """NORSOK N-004 6.3.8.4: resistance to bending that the torque leaves."""
    return M_R * sqrt(max(1 - (T / T_R) ** 2, 0))


rule_set.ratio("tension", "N", "N_t", "NORSOK N-004 (6.1)", "Axial tension", when="N > 0")


@rule_set.check("tension_bending", when="N >= 0")
def tension_and_bending(N: float, N_t: float, M: float, M_R: float) -> float:
    """NORSOK N-004 (6.26): tension and bending."""
    return (abs(N) / N_t) ** 1.75 + M / M_R


@rule_set.check("buckling", when="P > 0", spent=tubes.PAST_EULER)
def buckling(P: float, N_c: float, M_a: float, M_R: float) -> float:
    """NORSOK N-004 (6.27): buckling under compression and bending."""
    return P / N_c + M_a / M_R


@rule_set.check("compression_bending", when="C > 0")
def compression_and_bending(C: float, N_cl: float, M: float, M_R: float) -> float:
    """NORSOK N-004 (6.28): compression and bending of the section."""
    return C / N_cl + M / M_R


rule_set.ratio("shear", "V", "V_R", "NORSOK N-004 (6.13)", "Shear")
rule_set.ratio("torsion", "T", "T_R", "NORSOK N-004 (6.14)", "Torsion")


@rule_set.check("shear_bending", spent="the torque leaves no resistance to bending")
def shear_bending_and_torsion(M: float, M_red: float, V: float, V_R: float) -> float:
    """NORSOK N-004 (6.31)-(6.33): shear, bending and torsion.

    ``M / M_red <= 1.4 - V / V_R`` as a sum. The sources differ on a root over the right side; this is the safer.
    """
    return M / M_red + max(V / V_R - 0.4, 0) if M_red > 0 else inf


@rule_set.step("g_P")
def material_factor_under_pressure(lam_s: float, s_h: float, f_h: float, fy: float, f_he: float, g_0: float) -> float:
    """NORSOK N-004 (6.22)-(6.24): material factor under pressure."""
    return min(max(0.85 + 0.60 * sqrt(lam_s**2 + (s_h / f_h) ** 2 * fy / f_he), g_0), 1.45)


@rule_set.step("g_h")
def hoop_factor(g_P: float) -> float:
    """ISO 19902 13.2.6: factor on the hoop strength, not under that of ISO 19902."""
    return max(g_P, 1.25)


for _symbol in ("g_t", "g_c", "g_b"):
    rule_set.alias(_symbol, "g_P")
rule_set.adopt(
    hydrostatic.rule_set, source=f"{SECONDARY}; the formula of ISO 19902, with the material factor of NORSOK N-004"
)

shape_rules = RuleSet(rule_set, eurocode.rule_set)
for _symbol in ("g_b", "g_c"):
    shape_rules.constant(_symbol, 1.15, "material factor", "NORSOK N-004 6.3.7")
shape_rules.adopt(shapes.rule_set)
