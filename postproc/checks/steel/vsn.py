"""Members by VSN 51.3-85 1.2, which calls on SNiP II-23-81.

The factors and slenderness limits are the VSN's. The formulas are from secondary sources, and those of shells from
the SNiP's successor, SP 16.13330.2017.
"""

from math import inf, pi, sqrt

from fopfem.postproc.checks.engine.formula import interp
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.snip_table import snip_table_74
from fopfem.postproc.checks.steel import shapes, tubes

UNEVEN = 1.1
"""The printed table is rounded, so more force can give a slightly lower utilisation."""

rule_set = RuleSet(tubes.rule_set)
rule_set.constant("g_n", 1.0, "reliability factor for the purpose", "VSN 51.3-85 1.2.9")
rule_set.constant("g_c", 0.9, "service factor", "VSN 51.3-85 1.2.9")
rule_set.constant("g_p", 0.8, "service factor for local buckling under pressure", "VSN 51.3-85 1.2.9")


@rule_set.step("f_d", "Pa")
def design_strength(Ry: float, g_c: float, g_n: float) -> float:
    """VSN 51.3-85 1.2.9: design strength."""
    return Ry * g_c / g_n


@rule_set.step("f_v", "Pa")
def design_shear_strength(f_d: float) -> float:
    """SP 16.13330 (148): design shear strength."""
    return f_d / sqrt(3)


@rule_set.step("lam")
def conditional_slenderness(kl_r: float, Ry: float, E: float) -> float:
    """SNiP II-23-81 (8): conditional slenderness."""
    return kl_r * sqrt(Ry / E)


@rule_set.step("phi")
def buckling_factor(lam: float, Ry: float, E: float) -> float:
    """SNiP II-23-81 (8)-(10): buckling factor, never above Euler's."""
    return (
        1 - (0.073 - 5.53 * Ry / E) * lam**1.5
        if lam <= 2.5
        else 1.47 - 13.0 * Ry / E - (0.371 - 27.3 * Ry / E) * lam + (0.0275 - 5.53 * Ry / E) * lam**2
        if lam <= 4.5
        else 332 / (lam**2 * (51 - min(lam, 17)))
    )


@rule_set.step("m")
def relative_eccentricity(s_b: float, A: float, P: float) -> float:
    """SP 16.13330 9.2.2: relative eccentricity."""
    return s_b * A / P


@rule_set.step("eta")
def shape_factor(m: float, lam: float) -> float:
    """SP 16.13330 Table D.2: factor for the shape of a tube."""
    return 1.35 - 0.05 * max(m, 0.1) - 0.01 * (5 - max(m, 0.1)) * lam if lam <= 5 and m <= 5 else 1.1


@rule_set.step("m_ef")
def reduced_eccentricity(eta: float, m: float) -> float:
    """SP 16.13330 9.2.2: reduced eccentricity."""
    return eta * m


@rule_set.step("phi_t")
def tabulated_factor(lam: float, m_ef: float, phi: float) -> float:
    """SNiP II-23-81 Table 74: factor from the table, carried past its edges as for an Euler strut or a beam."""
    return min(snip_table_74(lam, m_ef) * (14 / max(lam, 14)) ** 2 * 20 / max(m_ef, 20), phi)


@rule_set.step("phi_e")
def eccentric_buckling_factor(phi_t: float, phi: float, m_ef: float) -> float:
    """SNiP II-23-81 Table 74: factor for compression with bending, which runs to phi below the table's first column."""
    return phi + (phi_t - phi) * min(m_ef / 0.1, 1)


@rule_set.step("N_R", "N")
def column_resistance(phi_e: float, A: float, f_d: float, P: float, N_E: float) -> float:
    """SP 16.13330 (109): resistance of the column."""
    return phi_e * A * f_d if P < N_E else 0


@rule_set.step("r_t")
def shell_slenderness(D: float, t: float) -> float:
    """Mean radius over wall."""
    return (D - t) / (2 * t)


@rule_set.step("r_thin")
def thin_wall_limit(E: float, Ry: float) -> float:
    """SP 16.13330 11.2.2: radius over wall above which a dry tube buckles locally."""
    return pi / 2 * sqrt(E / Ry)


@rule_set.step("c")
def axial_buckling_coefficient(r_t: float) -> float:
    """SP 16.13330 Table 34: coefficient of axial buckling."""
    return interp(
        r_t, (100, 200, 300, 400, 600, 800, 1000, 1500, 2500), (0.22, 0.18, 0.16, 0.14, 0.11, 0.09, 0.08, 0.07, 0.06)
    )


@rule_set.step("s_cr1", "Pa")
def axial_critical_stress(r_t: float, c: float, E: float, Ry: float) -> float:
    """SP 16.13330 (154), (155): critical axial stress."""
    return min((0.97 - (0.00025 + 0.95 * Ry / E) * r_t) * Ry, c * E / r_t) if r_t <= 300 else c * E / r_t


@rule_set.step("k_b")
def gradient_factor(s_x: float, s_b: float, tau: float, E: float, r_t: float) -> float:
    """SP 16.13330 11.2.1: gain from bending, at most that of pure bending."""
    return min(1 + 0.2 * s_b / s_x, 1.2) if tau <= 0.07 * E / r_t**1.5 and s_x > 0 else 1


@rule_set.step("l_r")
def shell_length(L_r: float, D: float, t: float) -> float:
    """SP 16.13330 11.2.4: length between rings over mean radius, not under 0.5."""
    return max(2 * L_r / (D - t), 0.5)


@rule_set.step("s_cr2", "Pa")
def hoop_critical_stress(l_r: float, E: float, r_t: float) -> float:
    """SP 16.13330 (160), (161): critical hoop stress, linear between lengths of 10 and 20 radii."""
    return E * (
        0.55 / (l_r * r_t**1.5)
        if l_r <= 10
        else 0.055 / r_t**1.5 * (2 - l_r / 10) + 0.17 / r_t**2 * (l_r / 10 - 1)
        if l_r < 20
        else 0.17 / r_t**2
    )


@rule_set.step("f_hd", "Pa")
def design_hoop_strength(g_p: float, s_cr2: float, g_n: float) -> float:
    """SP 16.13330 (159): design hoop strength."""
    return g_p * s_cr2 / g_n


@rule_set.step("s_1", "Pa")
def eccentric_critical_stress(s_cr1: float, m: float) -> float:
    """SP 16.13330 (156): critical stress of the wall under eccentric compression."""
    return s_cr1 / 8 * (9 - (1 - m) / (1 + m))


@rule_set.step("a", "Pa")
def perry_term(lam: float, s_1: float, m: float, Ry: float) -> float:
    """SP 16.13330 (156): the sum in Perry's equation."""
    return lam**2 * s_1 + (1 + m) * pi**2 * Ry


@rule_set.step("N_s", "N")
def thin_column_resistance(A: float, Ry: float, s_1: float, a: float, lam: float, f_d: float) -> float:
    """SP 16.13330 (156): resistance of a thin-walled column."""
    return 2 * pi**2 * A * s_1 * f_d / (a + sqrt(a**2 - 4 * pi**2 * Ry * s_1 * lam**2))


@rule_set.step("tau", "Pa")
def shear_stress(tau_v: float, tau_t: float) -> float:
    """Greatest shear stress."""
    return tau_v + tau_t


@rule_set.step("s_o", "Pa")
def outer_stress(s_t: float, s_x: float, s_h: float, tau_t: float) -> float:
    """SP 16.13330 (106), (148): equivalent stress at the worse outer fibre, not under either normal stress."""
    return sqrt(max(max(s_t, 0) * (s_t + s_h) + s_h**2, max(s_x, 0) ** 2) + 3 * tau_t**2)


@rule_set.step("s_m", "Pa")
def neutral_axis_stress(N: float, C: float, A: float, s_q: float, s_h: float, tau: float) -> float:
    """SP 16.13330 (148): equivalent stress on the neutral axis, where the shear is greatest."""
    return sqrt(max(max(N / A - s_q, 0) * (N / A - s_q + s_h) + s_h**2, max(C / A + s_q, 0) ** 2) + 3 * tau**2)


@rule_set.step("s_e", "Pa")
def equivalent_stress(s_o: float, s_m: float) -> float:
    """Greatest equivalent stress in the section."""
    return max(s_o, s_m)


rule_set.ratio("strength", "s_e", "f_d", "VSN 51.3-85 1.2.9, SP 16.13330 (106)", "Elastic strength")
rule_set.ratio("shear", "tau", "f_v", "VSN 51.3-85 1.2.9, SP 16.13330 (148)", "Shear and torsion")


@rule_set.check(
    "buckling", when="P > 0", within="m_ef <= 20 or P >= N_E", slack=UNEVEN, ratio=("P", "N_R"), spent=tubes.PAST_EULER
)
def buckling(P: float, N_R: float) -> float:
    """VSN 51.3-85 1.2.9, SNiP II-23-81 (8)-(10), Table 74: buckling under compression and bending."""
    return P / N_R if N_R > 0 else inf


@rule_set.check("local_buckling", when="r_t > r_thin and s_x > 0")
def local_buckling(s_x: float, k_b: float, s_cr1: float, g_c: float, g_n: float) -> float:
    """SP 16.13330 (154): local buckling of a thin wall."""
    return g_n * s_x / (g_c * k_b * s_cr1)


rule_set.ratio(
    "thin_buckling",
    "P",
    "N_s",
    "SP 16.13330 (156)",
    "Buckling of a thin-walled column",
    when="r_t > r_thin and lam >= 0.65 and P > 0",
    slack=UNEVEN,
)
rule_set.ratio("hoop", "s_h", "f_hd", "VSN 51.3-85 1.2.6, SP 16.13330 (159)", "Hoop buckling", when="p > 0")


@rule_set.check("pressure_local", when="p > 0 and s_x > 0")
def local_buckling_under_pressure(
    s_x: float, k_b: float, s_cr1: float, s_h: float, s_cr2: float, g_p: float, g_n: float
) -> float:
    """VSN 51.3-85 1.2.6, SP 16.13330 (162): local and hoop buckling together."""
    return g_n * (s_x / (k_b * s_cr1) + s_h / s_cr2) / g_p


@rule_set.step("kl_s")
def limited_slenderness(
    k_sy: float, L_y: float, EI_y: float, k_sz: float, L_z: float, EI_z: float, E: float, A: float
) -> float:
    """Effective length over radius of gyration."""
    return max(k_sy * L_y * sqrt(E * A / EI_y), k_sz * L_z * sqrt(E * A / EI_z))


_slenderness = RuleSet()
_slenderness.ratio("slenderness", "kl_s", "lam_max", "VSN 51.3-85 1.2.10, Table 1", "Slenderness", source="")
rule_set.adopt(_slenderness)

shape_rules = RuleSet(rule_set)


@shape_rules.step("f_k", "Pa")
def design_buckling_strength(phi: float, f_d: float) -> float:
    """SNiP II-23-81 (8)-(10): design buckling strength."""
    return phi * f_d


shape_rules.adopt(shapes.rule_set)
shape_rules.adopt(_slenderness)
