"""The RS Concrete Rules: characteristic strengths, and the safety factors ``k`` and ``k_1`` on breaking forces."""

from math import hypot, sqrt

from fopfem.postproc.checks.concrete.formulas import common
from fopfem.postproc.checks.concrete.formulas.common import NO_STEEL
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.engine.formula import interp

rule_set = ConcreteRuleSet(common.rule_set)
rule_set.declare(
    """
    k | | safety factor of II Table 1.1.9.4, or of III Table 2.3 with prestress
    k_1 | | safety factor on shear, of II Table 1.1.9.4
    k_cr | | safety factor on cracking of III Table 2.3, or 1 with no prestress
    prestressed | | 1 if tendons act on it
    light | | 1 for light concrete
    core | N/m | height times web times strength of the steel core, or 0
    Rb_c | Pa | Rb, at most that of B40
    eta_0 | | by the class of the bars, II Table 2.1.6-1
    eta_s | | by their diameter, II Table 2.1.6-2
    eta_c | | by their butt welds, II Table 2.1.6-3
    eta_0w | | by the class and the diameter of the links, II Tables 2.1.6-1 and -2
    C_r | m | by the class of the concrete, App. 2 Table 2.3.1.2
    nu | | modulus of the bars over that of the concrete
    sigma_bg | Pa | stress in the bars from the swelling of wet concrete
    L_p | m | perimeter on which the plate, or the core's flange, meets the concrete
    w_a | m | crack width of II Table 2.1.12, with a compression zone
    w_t | m | crack width of II Table 2.1.12, with none
    N_xy | N | shear in the plane of the wall
    """
)


@rule_set.check("shear_strut")
def shear_strut(Q: float, core: float, Rb_c: float, Rb: float, b: float, h0: float) -> float:
    """RS Concrete II (2.1.3), (2.2.4-1): concrete between inclined cracks."""
    return Q / ((0.35 * Rb_c if core > 0 else 0.2 * Rb) * b * h0)


@rule_set.step("Q_b", "N")
def concrete_shear(
    tie: float, core: float, tp: float, light: float, delta: float, xi: float, Rbt: float, b: float, h0: float
) -> float:
    """RS Concrete II (2.1.4-1), (2.2.3-1), (2.2.4-2): shear that needs no further check."""
    return max(
        (0 if tie else 1 if core > 0 else 0.75 if tp > 0 and not light else 0.56 * delta * (0.5 + 2 * xi))
        * (Rbt * b * h0),
        0.8 * core,
    )


@rule_set.step("q_x", "N/m")
def link_force(Rsw: float, Asw: float, s: float, core: float, h0: float) -> float:
    """RS Concrete App. 2 (2.2.2-3), App. 3 (3.2.1-2): strength of the links and the core's web, per metre."""
    return Rsw * Asw / s + core / h0


rule_set.declare("B_x | N m | by App. 2 (2.2.3) | 0.6 * Rb * b * h0**2")


@rule_set.step("Q_u", "N")
def breaking_shear(tie: float, q_x: float, h0: float, B_x: float, core: float, s: float) -> float:
    """RS Concrete App. 2 (2.2.3), App. 3 (3.2.1-1): breaking shear; with no compression zone, the links over h0."""
    return q_x * h0 if tie else sqrt(B_x * q_x) - (0 if core > 0 else q_x * s)


rule_set.declare("""
    Q_a | N | shear that is allowed | max(Q_b, Q_u / k_1)
    q_w | N/m | the q_x that (2.2.3) needs | (2 * k_1 * Q / (sqrt(B_x) + sqrt(max(B_x - 4 * s * k_1 * Q, 0))))**2
    rho_w | | links needed, as a share of the plan area
        | 0 if Q <= Q_b else (k_1 * Q / h0 if tie else q_w if B_x >= 4 * s * k_1 * Q else inf) / (Rsw * b)
    """)


@rule_set.check(
    "shear", ratio=("Q", "Q_a"), spent="tension leaves it no compression zone, so it needs links, and has none"
)
def inclined_section(Q: float, Q_a: float) -> float:
    """RS Concrete II (1.1.9.4), 2.1.4: inclined section."""
    return Q / Q_a if Q > 0 else 0


@rule_set.check("torsion")
def torsion_stress(tau_T: float, Rbt: float) -> float:
    """RS Concrete II (2.1.5-1): shear stress of torsion."""
    return tau_T / (1.85 * Rbt)


@rule_set.check("wall_shear")
def wall_shear(tau_w: float, tau_T: float, Rbt: float) -> float:
    """RS Concrete II (2.1.5-1): shear in the plane of a wall, or that of twisting."""
    return max(tau_w, tau_T) / (1.85 * Rbt)


@rule_set.check("wall_shear", spent=NO_STEEL)
def wall_shear_steel(N_xy: float, T: float, T2: float) -> float:
    """RS Concrete II (2.1.5-2): steel for shear in the plane of a wall."""
    return N_xy / (T + T2) if N_xy > 0 else 0


@rule_set.step("g_b5")
def repeated_concrete(rho_b: float, saturated: float, light: float) -> float:
    """RS Concrete II Table 1.2.1-2: service factor on concrete under repeated load."""
    return (
        (
            interp(rho_b, (0.1, 0.6, 0.7), (0.45, 0.95, 1.0))
            if saturated
            else interp(rho_b, (0.1, 0.3, 0.4, 0.5, 0.6, 0.7), (0.6, 0.8, 0.85, 0.95, 0.95, 1.0))
        )
        if light
        else interp(rho_b, (0.1, 0.5, 0.7), (0.5, 0.9, 1.0))
        if saturated
        else interp(rho_b, (0.1, 0.6), (0.75, 1.0))
    )


@rule_set.step("g_rev")
def reversed_concrete(saturated: float, light: float) -> float:
    """RS Concrete II Table 1.2.1-2: its least value, taken for tension."""
    return (0.45 if saturated else 0.6) if light else 0.5 if saturated else 0.75


rule_set.declare("rho_s | | asymmetry of the cycle in the steel | min(sigma_min / sigma_el, 1) if sigma_el > 0 else 1")


@rule_set.step("g_s")
def repeated_bars(eta_0: float, eta_s: float, eta_c: float, rho_s: float) -> float:
    """RS Concrete II (2.1.6-2): service factor on bars under repeated load."""
    return min(1.8 * eta_0 * eta_s * eta_c / (1 - rho_s * (1 - eta_0 * eta_s / 1.8)), 1)


@rule_set.step("g_sw")
def repeated_links(eta_0w: float, rho_Q: float) -> float:
    """RS Concrete II (2.1.6-2): service factor on links under repeated load."""
    return min(1.8 * eta_0w / (1 - rho_Q * (1 - eta_0w / 1.8)), 1)


@rule_set.check("endurance")
def bar_endurance(sigma_el: float, g_s: float, Rs_0: float) -> float:
    """RS Concrete II 2.1.6: endurance of the steel."""
    return max(sigma_el, 0) / (g_s * Rs_0)


@rule_set.check("endurance")
def concrete_endurance(sigma_b: float, g_b5: float, g_b: float, Rb_0: float) -> float:
    """RS Concrete II (2.1.6-1): endurance of the concrete."""
    return sigma_b / (max(g_b5 * g_b, 0.45) * Rb_0)


rule_set.declare("""
    tau_a | Pa | repeated principal tension that the concrete takes | max(g_rev * g_bt, 0.45) * Rbt_0
    rho_we | | links needed for endurance, as a share of the plan area | tau_e / (g_sw * Rsw_0)
    R_cr | Pa | tensile strength, under repeated load if it is so | tau_a if repeated else Rbt
    """)


@rule_set.check("endurance")
def shear_endurance(tau_e: float, tau_a: float, rho_we: float, Asw: float, b: float, s: float) -> float:
    """RS Concrete II 2.1.7: endurance of an inclined section, by its concrete or its links."""
    return min(tau_e / tau_a, rho_we / (Asw / (b * s))) if Asw > 0 else tau_e / tau_a


@rule_set.check("connectors", when="T_c > 0")
def connectors(k: float, T_sup: float, T_c: float) -> float:
    """RS Concrete II (2.2.6-1): connectors of a plate, with no adhesion."""
    return k * T_sup / T_c


@rule_set.check("endurance", when="F_c > 0")
def connector_endurance(k: float, T_sup: float, g_rev: float, g_b: float, Rb_0: float, F_c: float) -> float:
    """RS Concrete II (2.2.6-1), (2.2.9): endurance of rigid connectors."""
    return k * T_sup / (1.5 * max(g_rev * g_b, 0.45) * Rb_0 * F_c)


@rule_set.step("g_d")
def dispersion_factor(As: float, As2: float, F: float, nu: float, d: float) -> float:
    """RS Concrete App. 2 (2.3.1.2-2): gain in cracking force from dispersed bars."""
    return min(1 + ((As + As2) / F * nu) ** 2 * 100 / (1000 * d), 2)


@rule_set.step("g_r")
def plastic_factor(Ap: float, C_r: float, y_s: float, h: float, cg: float, e_red: float) -> float:
    """RS Concrete App. 2 (2.3.1.2-2), App. 3 3.3.1: gain in cracking moment from inelastic concrete."""
    return 1.75 if Ap > 0 else min(1 + (C_r + 2 * (h - cg - y_s)) / (h - cg - e_red), 2)


@rule_set.check("crack_formation", when="w_a == 0 and k_cr > 0")
def crack_formation(k_cr: float, sigma_N: float, sigma_M: float, g_d: float, g_r: float, R_cr: float) -> float:
    """RS Concrete II 2.1.8, App. 2 2.3.1, III 2.3: formation of normal cracks."""
    return k_cr * max(max(sigma_N, 0) / g_d + (sigma_M + min(sigma_N, 0)) / g_r, 0) / R_cr


@rule_set.check("endurance", when="w_a == 0 and repeated")
def tension_endurance(sigma_N: float, sigma_M: float, tau_a: float) -> float:
    """RS Concrete II (2.1.6-1): endurance in tension of concrete that may not crack."""
    return max(sigma_N + sigma_M, 0) / tau_a


@rule_set.check("crack_formation", when="w_a == 0")
def inclined_formation(sigma_mt: float, prestressed: float, R_cr: float) -> float:
    """RS Concrete II 2.1.10, III 2.3: formation of inclined cracks."""
    return max(sigma_mt, 0) / ((0.8 if prestressed else 1) * R_cr)


@rule_set.check("prestress", when="prestressed")
def edge_compression(sigma_N: float, sigma_M: float, sigma_o: float, Rb: float) -> float:
    """RS Concrete III 2.3: compression at a face of prestressed concrete."""
    return max(2 * sigma_o - sigma_N - sigma_M, 0) / (0.6 * Rb)


@rule_set.check("prestress", when="prestressed")
def principal_compression(N_2: float, F_red: float, tau: float, Rb: float) -> float:
    """RS Concrete III 2.3: principal compression in prestressed concrete."""
    return max(hypot(N_2 / F_red / 2, tau) - N_2 / F_red / 2, 0) / (0.5 * Rb)


@rule_set.step("phi_0")
def tension_duration(repeated: float, lasts: float, lasting: float) -> float:
    """RS Concrete App. 2 Table 2.3.3: factor on axial tension, between random and constant load."""
    return 0.95 if repeated else 0.65 + 0.15 * max(lasts, lasting)


@rule_set.step("phi_b")
def bending_duration(repeated: float, lasts: float, lasting: float) -> float:
    """RS Concrete App. 2 Table 2.3.3: factor on bending, between random and constant load."""
    return 1.2 if repeated else 0.8 + 0.2 * max(lasts, lasting)


rule_set.declare("z_s | m | lever arm of (2.3.3-3) | (0.9 if hc > 0 and ht == 0 else 0.85) * h0")


@rule_set.step("sigma_r", "Pa")
def printed_stress(
    phi_0: float, phi_b: float, N: float, M: float, As: float, As2: float, z_s: float, h0: float, cg: float
) -> float:
    """RS Concrete App. 2 (2.3.3-1) to (2.3.3-3): stress in the bars, with compression taken off by moments."""
    return phi_0 * max(N, 0) / (As + As2) + phi_b * (M + min(N, 0) * (z_s - h0 + cg)) / (As * z_s) if As > 0 else 0


@rule_set.step("sigma_s", "Pa")
def steel_stress(
    Ap: float, sigma_el: float, sigma_z: float, sigma_r: float, phi_0: float, phi_b: float, N: float
) -> float:
    """RS Concrete App. 2 2.3.3, App. 3 (3.3.2-2): stress in the steel, at least that of the cracked section."""
    return sigma_el + sigma_z if Ap > 0 else max(sigma_r, (phi_0 if N > 0 else phi_b) * sigma_el) + phi_b * sigma_z


@rule_set.step("d_c", "m")
def crack_diameter(As: float, Ap: float, L_p: float, d: float) -> float:
    """RS Concrete App. 3 (3.3.2-7): diameter of the bars, or that which stands for them with a plate or a core."""
    return 4 * (As + Ap) / (4 * As / d + L_p) if Ap > 0 else d


rule_set.declare("""
    k_s | | 40 by App. 3, or 20 times the factors for tension and plain bars
        | 40 if Ap > 0 else 20 * (1.2 if through else 1) * (1.3 if plain else 1)
    w_lim | m | crack width that is allowed | w_t if through else w_a
    """)


@rule_set.step("w", "m")
def width(k_s: float, sigma_s: float, sigma_bg: float, Es: float, mu: float, d_c: float) -> float:
    """RS Concrete App. 2 (2.3.2-1), App. 3 (3.3.2-1): crack width."""
    return k_s * max(sigma_s - sigma_bg, 0) / Es * (3.5 - 100 * mu) * (1000 * d_c) ** (1 / 3) / 1000


@rule_set.check("crack_width", when="w_a > 0", ratio=("w", "w_lim"), spent=NO_STEEL)
def crack_width(w: float, w_lim: float) -> float:
    """RS Concrete II (2.1.12), (2.2.5): width of normal cracks."""
    return w / w_lim
