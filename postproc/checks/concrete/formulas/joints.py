"""Joints of steel with concrete: along a composite member (RS Concrete II 2.3), and embedded plates (Appendix 4)."""

from math import hypot, sqrt

from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet

composite = ConcreteRuleSet()
composite.declare(
    """
    S_j | m3 | static moment of the part beyond the joint, turned to steel
    J_red | m4 | moment of inertia of the whole section, turned to steel
    share_j | | this plate's share of the thickness of all that take the shear
    u | m | pitch of the connectors along the joint
    n_c | | connectors in one pitch
    d_j | m | diameter of a connector
    l_j | m | the length l of Fig. 2.3.3-1, or 0 for Fig. 2.3.3-2
    F_an | m2 | anchors welded to the steel in one pitch
    """
)


@composite.step("T_j", "N")
def joint_force(Q: float, S_j: float, share_j: float, J_red: float, u: float) -> float:
    """RS Concrete II (2.3.4-2), (2.3.4-3): force on one pitch of the joint."""
    return Q * S_j * share_j / J_red * u


@composite.step("F_ru", "m2")
def crushed_area(l_j: float, d_j: float) -> float:
    """RS Concrete II (2.3.3-2), (2.3.3-3): area of concrete that a bar connector crushes."""
    return (l_j + 3 * d_j) * d_j


@composite.check("connectors")
def joint_shear(k: float, T_j: float, n_c: float, F_ru: float, Rb: float) -> float:
    """RS Concrete II (2.3.3-1), (2.2.6-1): bar connectors of a composite joint."""
    return k * T_j / (n_c * F_ru * Rb)


@composite.check("anchors")
def joint_tearing(T_j: float, F_an: float, Rs: float) -> float:
    """RS Concrete II (2.3.4-1): anchors of a composite joint against tearing."""
    return T_j / (0.5 * F_an * Rs)


anchors = ConcreteRuleSet()
anchors.declare(
    """
    N | N | pull on the plate
    My | N m | moment across the rows
    Mz | N m | moment along the rows
    Q | N | shear on the plate
    M_T | N m | torque on the plate
    n_an | | rows
    n_row | | anchors in a row
    z_an | m | between the outermost rows
    w_an | m | between the outermost anchors of a row
    f_an | m2 | area of one anchor
    on_top | | 1 if the plate was on top when the concrete was cast
    F_l | m2 | lap-welded anchors that the shear pulls
    laps | | 1 where they count, by 4.2 | 1 if F_l > 0 and Q > N else 0
    N_r | N | pull in the worst row, by (4.1-2) | abs(My) / z_an + N / n_an + abs(Mz) / w_an * n_row / n_an
    N_p | N | push in the opposite row, by (4.1-4)
        | 0 if on_top else max(abs(My) / z_an - N / n_an if N_r > 0 else -N, 0)
    Q_w | N | shear in a row, by (4.1-3) and 4.2
        | (0.1 if laps else 1) * max(Q - 0.3 * N_p, 0) / min(n_an, 4) + abs(M_T) / z_an
    omega | | by (4.1-5)
        | (0.3 * max(N_r, 0) / Q_w if N_p > 0 else 0.6 * max(N, 0) / Q if Q > 0 else 0) if Q_w > 0 else 0
    k_w | | by (4.1-5) and 4.2 | 1 if laps and M_T == 0 else max(1 / sqrt(1 + omega), 0.15)
    """
)


@anchors.step("k_an")
def dowel_factor(Rb: float, Rs: float, f_an: float, on_top: float) -> float:
    """RS Concrete App. 4 (4.1-6): an anchor's strength in shear, as a share of that in tension."""
    return min(4.75 * (Rb / 1e6) ** (1 / 3) / ((1 + 0.15e4 * f_an) * sqrt(Rs / 1e6)), 0.7) * (1 - 0.2 * on_top)


@anchors.check("anchors")
def anchor_row(
    k: float, N_r: float, Q_w: float, k_an: float, k_w: float, Rs: float, f_an: float, n_row: float
) -> float:
    """RS Concrete App. 4 (4.1-1): anchors of an embedded plate."""
    return k * 1.1 * hypot(max(N_r, 0), Q_w / (k_an * k_w)) / (Rs * f_an * n_row)


@anchors.check("anchors", when="laps")
def lapped_anchors(k: float, Q: float, Rs: float, F_l: float) -> float:
    """RS Concrete App. 4 (4.2): lap-welded anchors of an embedded plate."""
    return k * 1.2 * Q / (Rs * F_l)
