"""RS FOP Rules II 3.2: design strengths, and the safety factor ``eta`` on each resistance."""

from math import pi, sqrt

from fopfem.postproc.checks.concrete.formulas import common
from fopfem.postproc.checks.concrete.formulas.common import NO_STEEL
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.engine.formula import interp

rule_set = ConcreteRuleSet(common.rule_set)
rule_set.declare(
    """
    eta | | safety factor of Table 2.4.2.5, as given
    M_T | N m | torque
    W_T | m3 | the sum of b² h over the section's rectangles
    Rb_T | Pa | Rb, at most that of B30
    w_a | m | crack width of Table 3.2.7.8
    k | | the same as a factor on the load | 1 / eta
    k_1 | | the same as a factor on the load | 1 / eta
    """
)
NO_LINKS = "it needs links, and has none"


@rule_set.check("normal_section", when="T2 > 0 and M > 0")
def moment_limit(M: float, Rb: float, b: float, h0: float, bc: float, hc: float) -> float:
    """RS FOP II (3.2.6.2.1-2): moment on a section with steel at both faces."""
    return M / (Rb * (b * h0**2 / 2 + (bc - b) * hc * (h0 - hc / 2)))


@rule_set.check("shear_strut")
def shear_strut(Q: float, eta: float, Rb: float, b: float, h0: float) -> float:
    """RS FOP II (3.2.6.3.1): concrete between inclined cracks."""
    return Q / (0.25 * eta * Rb * b * h0)


@rule_set.step("Q_b", "N")
def concrete_shear(tie: float, delta: float, xi: float, Rbt: float, b: float, h0: float) -> float:
    """RS FOP II (3.2.6.3.4-1), (3.2.6.3.4-2): shear that the concrete takes."""
    return 0 if tie else delta * (0.5 + 2 * xi) * Rbt * b * h0


@rule_set.step("Q_u", "N")
def shear_resistance(Q_b: float, Rsw: float, Asw: float, s: float, h0: float, delta: float) -> float:
    """RS FOP II (3.2.6.3.4-1): resistance, with the links over a length of at most h0."""
    return Q_b + Rsw * Asw / s * h0 / max(delta, 1)


rule_set.declare("""
    Q_a | N | shear that is allowed | eta * Q_u
    rho_w | | links needed, as a share of the plan area | max(Q / eta - Q_b, 0) * max(delta, 1) / (Rsw * h0 * b)
    """)


@rule_set.check("shear", ratio=("Q", "Q_a"), spent=f"tension leaves it no compression zone, so {NO_LINKS}")
def inclined_section(Q: float, Q_a: float) -> float:
    """RS FOP II 3.2.6.3.2 to 3.2.6.3.4: inclined section."""
    return Q / Q_a if Q > 0 else 0


@rule_set.check("detailing", when="Asw > 0 and Q > eta * Q_b")
def link_spacing(s: float, Q_u: float, eta: float, xi: float, Rbt: float, b: float, h0: float) -> float:
    """RS FOP II (3.2.6.3.6): spacing of links."""
    return s * Q_u / (eta * (0.5 + 2 * xi) * Rbt * b * h0**2)


@rule_set.check("torsion", when="W_T > 0")
def torque(M_T: float, Rb_T: float, W_T: float) -> float:
    """RS FOP II (3.2.6.1.9-1): torsion."""
    return M_T / (0.1 * Rb_T * W_T)


@rule_set.check("torsion", when="W_T == 0")
def torsion_stress(tau_T: float, Rbt2: float) -> float:
    """RS FOP II (3.2.6.1.9-2): shear stress of torsion."""
    return tau_T / (1.86 * Rbt2)


@rule_set.check("wall_shear")
def wall_shear(tau_w: float, tau_T: float, Rbt2: float) -> float:
    """RS FOP II 3.2.6.3.5, (3.2.6.1.9-2): shear in the plane of a wall, with that of twisting."""
    return (tau_w + tau_T) / (1.86 * Rbt2)


@rule_set.step("g_b1")
def repeated_concrete(rho_b: float, saturated: float) -> float:
    """RS FOP II Table 3.2.4.1.13-2: service factor on concrete under repeated load."""
    return interp(rho_b, (0.1, 0.5, 0.7), (0.5, 0.9, 1.0)) if saturated else interp(rho_b, (0.1, 0.6), (0.75, 1.0))


@rule_set.step("g_rev")
def reversed_concrete(saturated: float) -> float:
    """RS FOP II Table 3.2.4.1.13-2: its least value, taken for tension."""
    return 0.5 if saturated else 0.75


@rule_set.step("g_s")
def repeated_bars(rho_s: float) -> float:
    """RS FOP II Table 3.2.4.2.6-1: service factor on bars under repeated load."""
    return 0.6 if rho_s <= 0 else 0.7 if rho_s <= 0.4 else 0.9 if rho_s <= 0.8 else 1.0


@rule_set.step("g_sw")
def repeated_links(rho_Q: float) -> float:
    """RS FOP II Table 3.2.4.2.6-1: service factor on links under repeated load."""
    return 0.6 if rho_Q <= 0 else 0.7 if rho_Q <= 0.4 else 0.9 if rho_Q <= 0.8 else 1.0


@rule_set.check("endurance")
def bar_endurance(sigma_el: float, eta: float, g_s: float, Rs_0: float) -> float:
    """RS FOP II 3.2.6.4.2: endurance of the steel."""
    return max(sigma_el, 0) / (eta * g_s * Rs_0)


@rule_set.check("endurance")
def concrete_endurance(sigma_b: float, eta: float, g_b1: float, g_b: float, Rb_0: float) -> float:
    """RS FOP II 3.2.6.4.2: endurance of the concrete."""
    return sigma_b / (eta * max(g_b1 * g_b, 0.45) * Rb_0)


rule_set.declare("""
    tau_a | Pa | repeated principal tension that the concrete takes | eta * max(g_rev * g_bt, 0.45) * Rbt_0
    rho_we | | links needed for endurance, as a share of the plan area | tau_e / (eta * g_sw * Rsw_0)
    """)


@rule_set.check("endurance")
def shear_endurance(tau_e: float, tau_a: float, rho_we: float, Asw: float, b: float, s: float) -> float:
    """RS FOP II 3.2.6.4.4: endurance of an inclined section, by its concrete or its links."""
    return min(tau_e / tau_a, rho_we * b * s / Asw) if Asw > 0 else tau_e / tau_a


@rule_set.check("connectors", when="T_c > 0")
def connectors(T_sup: float, eta: float, T_c: float) -> float:
    """RS FOP II (3.2.6.5.2): connectors of a plate."""
    return T_sup / (eta * T_c)


@rule_set.check("endurance", when="F_c > 0")
def connector_endurance(T_sup: float, eta: float, g_rev: float, g_b: float, Rb_0: float, F_c: float) -> float:
    """RS FOP II (3.2.6.5.7-2): endurance of rigid connectors."""
    return T_sup / (eta * 1.5 * max(g_rev * g_b, 0.45) * Rb_0 * F_c)


@rule_set.step("g_cr")
def cracking_factor(repeated: float, g_rev: float, N: float, M: float, sigma_o: float) -> float:
    """RS FOP II (3.2.7.1.1) to (3.2.7.1.4), (3.2.7.3): edge stress at which it cracks, over Rbt2."""
    return g_rev if repeated else 1.75 if N <= 0 else 1.5 if M == 0 and sigma_o == 0 else 1.2


@rule_set.check("crack_formation", when="w_a == 0")
def crack_formation(sigma_N: float, sigma_M: float, eta: float, g_cr: float, Rbt2: float) -> float:
    """RS FOP II 3.2.7.1, 3.2.7.3: formation of normal cracks."""
    return max(sigma_N + sigma_M, 0) / (eta * g_cr * Rbt2)


@rule_set.check("crack_formation", when="w_a == 0")
def inclined_formation(sigma_mt: float, eta: float, repeated: float, g_rev: float, Rbt2: float) -> float:
    """RS FOP II (3.2.7.2), (3.2.7.3): formation of inclined cracks."""
    return max(sigma_mt, 0) / (eta * (g_rev if repeated else 1.5) * Rbt2)


@rule_set.step("C_d")
def duration_factor(repeated: float, rho_s: float, lasts: float) -> float:
    """RS FOP II 3.2.7.6: factor for lasting or repeated load, whichever is greater."""
    return max(2 - rho_s if repeated else 1, 1.3 if lasts >= 2 / 3 else 1)


@rule_set.step("d_c", "m")
def crack_diameter(tp: float, d: float) -> float:
    """RS FOP II 3.2.7.6 note 1: diameter of the bars, or that which stands for a plate."""
    return 1.5 * sqrt(0.1 * tp / pi) if tp > 0 else d


rule_set.declare("""
    phi_s | | 1.4 for plain bars and plates | 1.4 if plain or tp > 0 else 1
    k_N | | 1.2 in tension, by note 2 | 1.2 if N > 0 else 1
    sigma_s | Pa | stress in the steel | max(sigma_el + sigma_z, 0)
    w_lim | m | crack width that is allowed | eta * w_a
    """)


@rule_set.step("w", "m")
def width(k_N: float, C_d: float, phi_s: float, sigma_s: float, Es: float, mu: float, d_c: float) -> float:
    """RS FOP II (3.2.7.6): crack width."""
    return k_N * 7 * C_d * phi_s * sigma_s / Es * (4 - 100 * mu) * sqrt(1000 * d_c) / 1000


@rule_set.check("crack_width", when="w_a > 0", ratio=("w", "w_lim"), spent=NO_STEEL)
def crack_width(w: float, w_lim: float) -> float:
    """RS FOP II (3.2.7.5): width of normal cracks."""
    return w / w_lim


@rule_set.check("inclined_cracks")
def inclined_cracks(tau: float, Rbt2: float) -> float:
    """RS FOP II (3.2.7.7): width of inclined cracks, by the shear stress."""
    return tau / (1.86 * Rbt2)
