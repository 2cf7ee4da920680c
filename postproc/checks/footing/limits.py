"""The criteria of RS FOP II that set a pressure, a movement or a force against the user's limit."""

from math import inf

from fopfem.postproc.checks.engine.records import SECONDARY
from fopfem.postproc.checks.engine.rule_set import Check, RuleSet
from fopfem.postproc.checks.footing.capacity import DRAINED, UNDRAINED
from fopfem.postproc.checks.footing.plan import GIVEN

LIMITS = RuleSet(GIVEN, UNDRAINED, DRAINED)
for _symbol, _unit, _meaning in (
    ("p_ult", "Pa", "soil pressure that the bottom is designed for"),
    ("p_bed", "Pa", "greatest pressure of the bed's springs"),
    ("k_p", "", "nonuniformity coefficient of Table 3.1.2.5.3"),
    ("k_e", "", "factor k_s,n on the eccentricity"),
    ("e_max", "m", "eccentricity that the design specification allows"),
    ("S_el", "m", "greatest elastic settlement of any point of the base"),
    ("S_con", "m", "settlement by consolidation"),
    ("S_ult", "m", "limit of settlement"),
    ("U", "m", "horizontal shift of the base"),
    ("U_ult", "m", "limit of shift"),
    ("theta", "rad", "tilt of the base"),
    ("theta_ult", "rad", "limit of tilt"),
    ("K", "", "assurance coefficient"),
    ("kp", "", "tip resistance over cone resistance"),
    ("kf", "", "side friction over cone resistance"),
    ("A_tip", "m2", "area of the skirts' tips"),
    ("A_side", "m2", "area of both faces of the skirts"),
    ("q_tip", "Pa", "greatest cone resistance that the tips pass, averaged over them"),
    ("q_side", "Pa", "cone resistance, averaged over the faces"),
    ("A_face", "m2", "least area that the skirts show to any horizontal direction"),
    ("D_max", "m", "depth of the deepest skirt"),
    ("lost", "", "1 if the platform floats off or overturns"),
    ("P_ult", "Pa", "soil pressure that the skirts are designed for"),
):
    LIMITS.given(_symbol, _unit, _meaning)


@LIMITS.step("p_design", "Pa")
def design_pressure(k_p: float, N: float, A: float) -> float:
    """RS FOP II 3.1.2.5.3: mean pressure times the nonuniformity coefficient."""
    return k_p * max(N, 0) / A


@LIMITS.step("e_kern", "m")
def within_kern(e_ult: float, k_e: float) -> float:
    """RS FOP II (4.2.1.4.2): allowed eccentricity, never more than e_ult."""
    return e_ult * min(k_e, 1)


@LIMITS.step("e_allowed", "m")
def within_limit(e_max: float, k_e: float) -> float:
    """RS FOP II (4.2.1.4.2): allowed eccentricity, never more than the limit."""
    return e_max * min(k_e, 1)


@LIMITS.step("S", "m")
def total_settlement(S_el: float, S_con: float) -> float:
    """RS FOP II 4.2.1.5.2: settlement."""
    return max(S_el + S_con, 0)


@LIMITS.step("N_u", "N")
def penetration_resistance(kp: float, A_tip: float, q_tip: float, kf: float, A_side: float, q_side: float) -> float:
    """DNV-RP-C212: resistance to penetration, from the cone resistance."""
    return kp * A_tip * q_tip + kf * A_side * q_side


@LIMITS.step("N_needed", "N")
def needed_weight(K: float, N_u: float) -> float:
    """RS FOP II (4.2.1.2.2): force that presses the skirts fully in."""
    return K * N_u


@LIMITS.check("penetration", ratio=("N_needed", "N"), spent="nothing presses the base down")
def penetration(N_needed: float, N: float) -> float:
    """RS FOP II 4.2.1.2.2: penetration of the skirts."""
    return N_needed / N if N > 0 else inf


@LIMITS.check("contact", spent="no pressure under the base balances the load")
def contact(lost: float) -> float:
    """RS FOP II 4.2.1.1: contact of the base with the seabed."""
    return inf if lost > 0 else 0


@LIMITS.step("P_load", "Pa")
def mean_skirt_pressure(H: float, T: float, W: float, A_face: float) -> float:
    """Mean pressure if the skirts take the whole horizontal force, and the torque as a couple across the base."""
    return (H + 2 * T / W) / A_face


@LIMITS.step("P_clay", "Pa")
def undrained_skirt_pressure(su: float, kappa: float, D_max: float) -> float:
    """Rankine's passive less active pressure at the tips."""
    return 4 * (su + kappa * D_max)


@LIMITS.step("P_sand", "Pa")
def drained_skirt_pressure(K_p: float, gamma: float, D_max: float) -> float:
    """Rankine's passive less active pressure at the tips."""
    return (K_p - 1 / K_p) * gamma * D_max


_SPENT = {"e": "nothing presses the base down", "P_load": "no skirt faces one direction"}
for _name, _clause, _title, _demand, _limit in (
    ("base_pressure", "3.1.2.5.1", "Base pressure by eccentric compression", "p_edge", "p_ult"),
    ("base_pressure", "3.1.2.5.1", "Base pressure of the flexible slab on its bed", "p_bed", "p_ult"),
    ("base_pressure", "3.1.2.5.3", "Greatest design pressure on the bottom", "p_design", "p_ult"),
    ("eccentricity", "4.2.1.4.2", "Eccentricity of the resultant", "e", "e_kern"),
    ("eccentricity", "4.2.1.4.2", "Eccentricity of the resultant", "e", "e_allowed"),
    ("settlement", "4.2.1.5.2", "Settlement", "S", "S_ult"),
    ("shift", "4.2.1.5.2", "Horizontal shift", "U", "U_ult"),
    ("tilt", "4.2.1.5.2", "Tilt", "theta", "theta_ult"),
    ("skirt_pressure", "4.2.1.6.2", "Pressure on the skirts, from the load", "P_load", "P_ult"),
    ("skirt_pressure", "4.2.1.6.2", "Pressure on the skirts, as the undrained soil yields", "P_clay", "P_ult"),
    ("skirt_pressure", "4.2.1.6.2", "Pressure on the skirts, as the drained soil yields", "P_sand", "P_ult"),
):
    LIMITS.ratio(
        _name,
        _demand,
        _limit,
        f"RS FOP II {_clause}",
        _title,
        spent=_SPENT.get(_demand, Check.spent),
        source=SECONDARY if _demand in ("P_clay", "P_sand") else "",
    )
