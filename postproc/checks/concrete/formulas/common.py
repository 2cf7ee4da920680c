"""The formulas that both rule sets use, each with its own strengths and safety factor ``k``.

RS FOP II 3.2.6.2.3 sends eccentric loads and flanged sections to the Concrete Rules' Appendix 2. All normal sections
are one equilibrium here: a rectangular stress block, with moments taken about the steel at the stretched face.
"""

from math import hypot, inf, sqrt

from fopfem.postproc.checks.concrete.formulas import symbols
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.engine.formula import interp

rule_set = ConcreteRuleSet(symbols.rule_set)
NO_STEEL = "the section cannot reach equilibrium, as it has no steel at a face that is stretched"
FULL_BLOCK = 1 - 0.2**0.5
"""The share of h0 at which the block's moment is 0.4 Rb b h0², that of RS Concrete Appendix 2 (2.1.4.1-7)."""


@rule_set.step("F_b", "m2")
def block_area(b: float, x: float, k_o: float, bc: float, hc: float) -> float:
    """RS Concrete App. 2 (2.1.3.1-2), (2.1.3.3-4): area of the stress block."""
    return b * x + k_o * (bc - b) * min(x, hc)


@rule_set.step("S_b", "m3")
def block_moment(b: float, x: float, h0: float, k_o: float, bc: float, hc: float) -> float:
    """RS Concrete App. 2 (2.1.3.1-1), (2.1.3.3-3): static moment of the block about the stretched steel."""
    return b * x * (h0 - x / 2) + k_o * (bc - b) * min(x, hc) * (h0 - min(x, hc) / 2)


@rule_set.step("M_u", "N m")
def breaking_moment(Rb: float, S_b: float, C: float, h0: float, a_c: float, x: float, T: float) -> float:
    """RS Concrete App. 2 2.1.3 to 2.1.5: breaking moment; with no compression, that of this steel about the other."""
    return Rb * S_b + C * (h0 - a_c) if x + C > 0 else T * (h0 - a_c)


rule_set.declare("""
    M_d | N m | moment about the same point | max(M_s if x + C > 0 else M_2, 0)
    M_a | N m | moment that is allowed | M_u / k
    T_u | N | equilibrium: pull in this face's steel at failure, at most T
        | Rb * F_b + C + N * M_u / M_d if x + C > 0 else T if M_d > 0 else 0
    """)


@rule_set.check("normal_section", ratio=("M_d", "M_a"), spent=NO_STEEL)
def normal_section(M_d: float, M_a: float) -> float:
    """RS Concrete II 1.1.9, App. 2 2.1.2 to 2.1.5: normal section."""
    return M_d / M_a if M_d > 0 else 0


@rule_set.check("normal_section", when="N == 0 and M > 0 and T > 0 and 0.1 * h0 <= hc <= 0.2 * h0")
def thin_flange(k: float, M: float, T: float, h0: float, hc: float) -> float:
    """RS Concrete App. 2 (2.1.3.3-2): bending with a thin flange."""
    return k * M / (T * (h0 - hc / 2))


slender = ConcreteRuleSet()
slender.declare(
    """
    N_0 | N | axial force, positive in tension
    M_0 | N m | first-order moment, positive where it stretches this face
    lam | | buckling length over the radius of gyration, in the plane of the moment
    N | N | axial force | N_0
    """
)


@slender.step("N_cr", "N")
def critical_force(Rb: float, F: float, lam: float) -> float:
    """RS Concrete App. 2 (2.1.4.2-8): the force at which the eccentricity grows without limit."""
    return 5270 * Rb * F / lam**2


@slender.step("amp")
def amplification(k: float, N_0: float, N_cr: float, lam: float) -> float:
    """RS Concrete App. 2 (2.1.4.2-8), (2.1.4.2-9): growth of the eccentricity in a slender member."""
    return 1 / max(1 + k * N_0 / N_cr, 1e-9) if N_0 < 0 and lam > 10 * sqrt(12) else 1


slender.declare("M | N m | moment, with slenderness | M_0 * amp")


@slender.check("normal_section", spent="it buckles", when="amp > 1 and M_0 != 0")
def buckling(k: float, N_0: float, N_cr: float) -> float:
    """RS Concrete App. 2 (2.1.4.2-8): slender member in eccentric compression."""
    return inf if -k * N_0 >= N_cr else 0


rule_set.declare("""
    l_b | | greatest slenderness, as l0/b of Table 2.1.1
    lasting | | 1 in a case of constant load
    T_all | N | strength of all the steel in the section
    N_0 | N | axial force, positive in tension
    u_y | | utilisation of the normal section under My and a share of N
    u_z | | utilisation of the normal section under Mz and the rest of N
    share | | the share of N that goes with My
    My | N m | moment about y
    Mz | N m | moment about z
    M_y | N m | moment about y, with slenderness
    M_z | N m | size of the moment about z, with slenderness
    c_N | 1/N | share of the breaking forces for each unit of N, where the load meets their surface
    c_y | 1/(N m) | the same for M_y
    c_z | 1/(N m) | the same for M_z
    Ast | m2 | all the bars in the ring
    r_s | m | radius of the bars
    alpha | | share of the ring that is compressed at failure, from equilibrium at this eccentricity
    m_b | | static moment of that part about the centre, over F r_s
    n_r | | mean stress in the bars at failure, over Rs
    m_r | | their moment about the centre, over Rs Ast r_s
    rho_min | | least share of tensile steel
    """)
SLENDERNESS = tuple(range(10, 41, 2))
OF_ANY_SHAPE = (35, 42, 48, 55, 62, 69, 76, 83, 90, 97, 104, 111, 118, 125, 132, 139)
"""The l0/r that Table 2.1.1 sets beside each l0/b."""


@rule_set.step("phi")
def buckling_factor(l_b: float, lasting: float) -> float:
    """RS Concrete App. 2 Table 2.1.1: reduction for slenderness; none is left beyond the table."""
    return (l_b <= 40) * interp(
        l_b,
        (10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40),
        (1.0, 0.96, 0.92, 0.87, 0.79, 0.71, 0.64, 0.58, 0.51, 0.45, 0.39, 0.34, 0.29, 0.25, 0.21, 0.17),
    ) if lasting else (l_b <= 40) * interp(
        l_b,
        (10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40),
        (1.0, 0.96, 0.92, 0.88, 0.84, 0.79, 0.75, 0.70, 0.65, 0.61, 0.56, 0.51, 0.47, 0.42, 0.38, 0.34),
    )  # fmt: skip


@rule_set.check("normal_section", when="N_0 < 0", spent="it is more slender than Table 2.1.1 reaches")
def axial_compression(k: float, N_0: float, phi: float, Rb: float, F: float, T_all: float) -> float:
    """RS Concrete App. 2 (2.1.1), App. 3 (3.1.1): axial compression."""
    return -k * N_0 / (phi * (Rb * F + T_all))


@rule_set.check("normal_section", spent=NO_STEEL)
def both_axes(u_y: float, u_z: float) -> float:
    """RS Concrete II 1.1.9: bending about both axes, as the sum of two normal sections."""
    return u_y + u_z


@rule_set.check("normal_section")
def skew_section(k: float, c_N: float, N_0: float, c_y: float, M_y: float, c_z: float, M_z: float) -> float:
    """RS Concrete II 1.1.9, RS FOP II 3.2.6.1.8: bending about both axes, with a skew stress block."""
    return k * max(c_N * N_0 + c_y * M_y + c_z * M_z, 0)


@rule_set.step("N_ring", "N")
def ring_force(Rb: float, F: float, Rs: float, Ast: float, alpha: float, n_r: float) -> float:
    """RS FOP II 3.2.6.1.8: breaking force of a ring, positive in tension."""
    return Rs * Ast * n_r - Rb * F * alpha


@rule_set.step("M_ring", "N m")
def ring_moment(Rb: float, F: float, m_b: float, Rs: float, Ast: float, m_r: float, r_s: float) -> float:
    """RS FOP II 3.2.6.1.8: breaking moment of a ring."""
    return (Rb * F * m_b + Rs * Ast * m_r) * r_s


@rule_set.check("normal_section")
def ring_section(k: float, N: float, M: float, r_s: float, N_ring: float, M_ring: float) -> float:
    """RS Concrete II 1.1.9: normal section of a ring."""
    return k * hypot(N * r_s, M) / hypot(N_ring * r_s, M_ring)


@rule_set.step("delta")
def shear_span_factor(M: float, Q: float, h0: float) -> float:
    """RS FOP II 3.2.6.3.2, RS Concrete II (2.1.4-2): factor for the moment that goes with the shear."""
    return min(max(2 * Q * h0 / (Q * h0 + abs(M)), 0.5), 1.5) if Q > 0 else 0.5


@rule_set.step("xi")
def relative_zone(T: float, N: float, Rb: float, b: float, h0: float, xi_R: float) -> float:
    """RS FOP II 3.2.6.3.2, RS Concrete II (2.1.4-4): relative depth of the compression zone, from 0 to its limit."""
    return min(max((T - N) / (Rb * b * h0), 0), xi_R)


@rule_set.step("sigma_mt", "Pa")
def principal_tension(N_1: float, F_red: float, tau: float) -> float:
    """RS Concrete App. 1 (1.4-1): principal tension at the centroid."""
    return N_1 / F_red / 2 + hypot(N_1 / F_red / 2, tau)


@rule_set.step("tau_e", "Pa")
def cracked_shear(Q: float, b: float, h0: float) -> float:
    """RS Concrete App. 1 (1.4-4): principal tension at the neutral axis."""
    return Q / (0.9 * b * h0)


@rule_set.step("mu")
def reinforcement_ratio(As: float, Ap: float, b: float, h0: float, bt: float, ht: float, h: float) -> float:
    """RS FOP II 3.2.7.6, RS Concrete App. 2 (2.3.2-2), (2.3.2-3): share of tensile steel, at most 0.02."""
    return min((As + Ap) / (b * h0 + (bt - b) * max(ht - (h - h0), 0)), 0.02)


@rule_set.step("T_sup", "N")
def connector_force(Q: float, b: float, h0: float, s_c: float) -> float:
    """RS FOP II (3.2.6.5.3-2), RS Concrete II 2.2.7: force on one connector, if the plate takes all the change of M."""
    return Q / (0.85 * h0 * b) * s_c**2


rule_set.declare("""
    rho_s | | asymmetry of the cycle in the steel | min(max(sigma_min / sigma_el, -1), 1) if sigma_el > 0 else 1
    rho_b | | asymmetry of the cycle in the concrete | sigma_b_min / sigma_b if sigma_b > 0 else 1
    lasts | | share of the stress that is lasting | min(max(sigma_l / sigma_el, 0), 1) if sigma_el > 0 else 1
    A_t | m2 | steel in tension | As + Ap + (As2 + Ap2 if tie else 0)
    A_min | m2 | least steel in tension | rho_min * F
    """)


@rule_set.check("detailing", when="M_2 > 0", ratio=("A_min", "A_t"), spent="a face that is stretched has no steel")
def least_steel(A_min: float, A_t: float) -> float:
    """RS FOP II 3.2.5.1, RS Concrete I 3.2.1: least tensile steel."""
    return A_min / A_t


@rule_set.check("detailing", ratio=("A_min", "Ast"))
def least_in_ring(A_min: float, Ast: float) -> float:
    """RS FOP II 3.2.5.1, RS Concrete I 3.2.1: least steel in a ring."""
    return A_min / Ast
