"""The formulas for simple joints that NORSOK N-004 Rev. 3 clause 6.4.3 and API RP 2A-WSD clause 4.3 share.

Outside the range of validity the lesser of the capacities with the actual and the limiting geometry holds. Every
capacity rises with beta and gamma and falls with theta, so that is the one with beta <= 1, gamma <= 50, theta >= 30.
"""

from math import inf, pi, radians, sin, sqrt

from fopfem.postproc.checks.engine.formula import interp
from fopfem.postproc.checks.engine.rule_set import RuleSet

SPENT = "the chord's own stress leaves the joint no capacity. Thicken the chord"

common = RuleSet()
for _given in (
    ("D_0", "m", "diameter of the chord"),
    ("D_n", "m", "diameter of the chord's narrower side"),
    ("T_0", "m", "wall of the chord under the brace"),
    ("d_0", "m", "diameter of the brace"),
    ("t_0", "m", "wall of the brace"),
    ("wear", "m", "allowance for wear"),
    ("theta", "deg", "angle between brace and chord"),
    ("T_n", "m", "wall of the chord beyond the can"),
    ("L_c", "m", "effective length of the can"),
    ("n_c", "", "chord diameters in a can of full strength"),
    ("g_1", "m", "gap to the nearest brace on this side"),
    ("g_2", "m", "gap to the furthest brace on this side"),
    ("fy_c", "Pa", "yield stress of the chord"),
    ("fy_b", "Pa", "yield stress of the brace"),
    ("N", "N", "axial force in the brace, tension positive"),
    ("M_ip", "N*m", "brace's moment in the plane"),
    ("M_op", "N*m", "brace's moment out of the plane"),
    ("N_c", "N", "axial force in the chord, tension positive"),
    ("M_y", "N*m", "chord's moment in the plane, positive if it compresses the footprint"),
    ("M_z", "N*m", "chord's moment out of the plane"),
    ("s_K1", "", "share of K action across the gap g_1"),
    ("s_K2", "", "share of K action across the gap g_2"),
    ("s_Y", "", "share of Y action"),
    ("s_X", "", "share of X action"),
):
    common.given(*_given)


@common.step("D", "m")
def worn_chord(D_0: float, wear: float) -> float:
    """Diameter of the chord after wear."""
    return D_0 - 2 * wear


@common.step("T", "m")
def worn_wall(T_0: float, wear: float) -> float:
    """Wall of the chord after wear."""
    return T_0 - wear


@common.step("D_s", "m")
def stressed_diameter(D_n: float, wear: float) -> float:
    """Diameter on which the chord's stresses are found."""
    return D_n - 2 * wear


@common.step("A", "m**2")
def chord_area(D_s: float, T: float) -> float:
    """Area of the chord."""
    return pi * (D_s - T) * T


@common.step("beta")
def diameter_ratio(d_0: float, wear: float, D: float) -> float:
    """Ratio of the diameters, at most the limit of the range."""
    return min((d_0 - 2 * wear) / D, 1)


@common.step("gamma")
def chord_slenderness(D: float, T: float) -> float:
    """Radius over wall of the chord, at most the limit of the range."""
    return min(D / (2 * T), 50)


@common.step("Qg_0")
def overlap_factor(t_0: float, wear: float, fy_b: float, T: float, fy: float, gamma: float) -> float:
    """Gap factor of an overlap."""
    return 0.13 + 0.65 * (t_0 - wear) * fy_b / (T * fy) * sqrt(gamma)


@common.step("Qg_1")
def near_gap_factor(g_1: float, D: float, Qg_0: float) -> float:
    """Gap factor of g_1."""
    return Qg_0 + (max(1 + 0.2 * (1 - 2.8 * max(g_1 / D, 0.05)) ** 3, 1) - Qg_0) * interp(
        g_1 / D, (-0.05, 0.05), (0, 1)
    )


@common.step("Qg_2")
def far_gap_factor(g_2: float, D: float, Qg_0: float) -> float:
    """Gap factor of g_2."""
    return Qg_0 + (max(1 + 0.2 * (1 - 2.8 * max(g_2 / D, 0.05)) ** 3, 1) - Qg_0) * interp(
        g_2 / D, (-0.05, 0.05), (0, 1)
    )


@common.step("Qb")
def geometric_factor(beta: float) -> float:
    """Geometric factor."""
    return 0.3 / (beta * (1 - 0.833 * beta)) if beta > 0.6 else 1


@common.step("Qu_K")
def strength_factor_k(gamma: float, beta: float) -> float:
    """Strength factor of K action, without the gap factor."""
    return min(16 + 1.2 * gamma, 40) * beta**1.2


@common.step("Qu_Y")
def strength_factor_y(N: float, gamma: float, beta: float) -> float:
    """Strength factor of Y action."""
    return 30 * beta if N >= 0 else 2.8 + min(20 + 0.8 * gamma, 36) * beta**1.6


@common.step("Qu_ip")
def strength_factor_in_plane(gamma: float, beta: float) -> float:
    """Strength factor of bending in the plane."""
    return (5 + 0.7 * gamma) * beta**1.2


@common.step("Qu_op")
def strength_factor_out_of_plane(gamma: float, beta: float) -> float:
    """Strength factor of bending out of the plane."""
    return 2.5 + (4.5 + 0.2 * gamma) * beta**2.6


@common.step("A2")
def chord_usage(N_c: float, N_0: float, M_y: float, M_z: float, M_0: float) -> float:
    """Square of the chord's usage."""
    return (N_c / N_0) ** 2 + (M_y**2 + M_z**2) / M_0**2


@common.step("Qf_K")
def chord_factor_k(N_c: float, N_0: float, M_y: float, M_1: float, A2: float) -> float:
    """Chord factor of K action."""
    return max(1 + 0.2 * N_c / N_0 - 0.2 * M_y / M_1 - 0.3 * A2, 0)


@common.step("Qf_Y")
def chord_factor_y(N_c: float, N_0: float, A2: float) -> float:
    """Chord factor of Y action."""
    return max(1 + 0.3 * N_c / N_0 - 0.8 * A2, 0)


@common.step("Qf_X")
def chord_factor_x(C1_X: float, N_c: float, N_0: float, C3_X: float, A2: float) -> float:
    """Chord factor of X action."""
    return max(1 + C1_X * N_c / N_0 - C3_X * A2, 0)


@common.step("Qf_M")
def chord_factor_bending(N_c: float, N_0: float, A2: float) -> float:
    """Chord factor of the brace's moments."""
    return max(1 + 0.2 * N_c / N_0 - 0.4 * A2, 0)


@common.step("Qc")
def can_factor(L_c: float, n_c: float, D: float, T_n: float, wear: float, T: float) -> float:
    """Factor on Y and X action for a short can."""
    return 1 - (1 - min(L_c / (n_c * D), 1)) * (1 - ((T_n - wear) / T) ** 2)


@common.step("R", "N")
def basic_resistance(fy: float, T: float, g_M: float, theta: float) -> float:
    """What the factors multiply, with the angle at least the limit of the range."""
    return fy * T**2 / (g_M * sin(radians(max(theta, 30))))


@common.step("N_R", "N")
def axial_resistance(
    R: float, Qg: float, Qu_K: float, Qf_K: float, Qc: float, s_Y: float, Q_Y: float, s_X: float, Q_X: float
) -> float:
    """Axial resistance, averaged over the actions."""
    return R * (Qg * Qu_K * Qf_K + Qc * (s_Y * Q_Y + s_X * Q_X))


@common.step("Qg")
def shared_gap_factor(s_K1: float, Qg_1: float, s_K2: float, Qg_2: float) -> float:
    """Gap factors times their shares."""
    return s_K1 * Qg_1 + s_K2 * Qg_2


@common.step("Q_Y")
def factors_y(Qu_Y: float, Qf_Y: float) -> float:
    """Both factors of Y action."""
    return Qu_Y * Qf_Y


@common.step("Q_X")
def factors_x(Qu_X: float, Qf_X: float) -> float:
    """Both factors of X action."""
    return Qu_X * Qf_X


@common.step("M_ipR", "N*m")
def in_plane_resistance(R: float, beta: float, D: float, Qu_ip: float, Qf_M: float) -> float:
    """Resistance to bending in the plane."""
    return R * beta * D * Qu_ip * Qf_M


@common.step("M_opR", "N*m")
def out_of_plane_resistance(R: float, beta: float, D: float, Qu_op: float, Qf_M: float) -> float:
    """Resistance to bending out of the plane."""
    return R * beta * D * Qu_op * Qf_M


@common.check("joint", spent=SPENT)
def interaction(N: float, N_R: float, M_ip: float, M_ipR: float, M_op: float, M_opR: float) -> float:
    """Strength of a simple joint."""
    return abs(N) / N_R + (M_ip / M_ipR) ** 2 + abs(M_op) / M_opR if min(N_R, M_opR) > 0 else inf


_CLAUSES = {
    ("beta", "gamma"): ("6.4.3.1", "4.3.1"),
    ("Qg_0", "Qg_1", "Qg_2", "Qb", "Qu_K", "Qu_Y", "Qu_ip", "Qu_op"): ("Table 6-3", "Table 4.3-1"),
    ("Qf_K", "Qf_Y", "Qf_X", "Qf_M"): ("(6.54), Table 6-4", "(4.3-2), Table 4.3-2"),
    ("A2",): ("(6.55)", "(4.3-3)"),
    ("R", "N_R"): ("(6.52)", "(4.3-1a)"),
    ("M_ipR", "M_opR"): ("(6.53)", "(4.3-1b)"),
}


def cited(title: str, column: int, interaction: str) -> RuleSet:
    """These formulas under the clause numbers of one standard, which are in that ``column`` of the table above."""
    rule_set = RuleSet()
    rule_set.adopt(common, clause=f"{title} {interaction}")
    for symbols, clauses in _CLAUSES.items():
        for symbol in symbols:
            rule_set.borrow(common, symbol, f"{title} {clauses[column]}")
    return rule_set
