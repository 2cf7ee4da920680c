"""The axial capacity of a pile from the sums over its layers, and its use. One rule set for each method."""

from math import inf, pi

from fopfem.postproc.checks.engine.rule_set import RuleSet

common = RuleSet()
for _given in (
    ("N", "N", "axial force at the head, tension positive"),
    ("W", "N", "weight less buoyancy of the pile below the head, along it, with the case's factors"),
    ("D", "m", "outside diameter at the tip"),
    ("t", "m", "wall at the tip"),
    ("hollow", "", "1 if soil enters the tip, else 0"),
    ("q", "Pa", "unit end bearing"),
    ("Q_o", "N", "unit friction summed over the outside"),
    ("Q_i", "N", "unit friction summed over the inside"),
    ("Q_zc", "N", "greatest push that the pile carries on its own t-z and Q-z curves"),
    ("Q_zt", "N", "greatest pull that the pile carries on its own t-z curves"),
    ("SF", "", "safety factor"),
    ("g_k", "", "reliability factor"),
    ("z_tip", "m", "depth of the tip below the seabed"),
    ("z_req", "m", "depth of the tip at which the utilisation is 1; infinite if the borehole has none"),
):
    common.given(*_given)


@common.step("F_c", "N")
def push(W: float, N: float) -> float:
    """Load that pushes the pile in."""
    return max(W - N, 0)


@common.step("F_t", "N")
def pull(W: float, N: float) -> float:
    """Load that pulls the pile out."""
    return max(N - W, 0)


@common.step("A_g", "m**2")
def gross_area(D: float) -> float:
    """Gross area of the tip."""
    return pi * D**2 / 4


@common.step("A_n", "m**2")
def net_area(D: float, t: float) -> float:
    """Area of the wall."""
    return pi * t * (D - t)


@common.step("plugged")
def is_plugged(hollow: float, Q_plug: float, Q_core: float) -> float:
    """Is 1 if the pile is closed or fails plugged, and 0 if it cores."""
    return 0 if hollow and Q_core < Q_plug else 1


@common.step("Q_c", "N")
def compression_capacity(Q_plug: float, plugged: float, Q_core: float, Q_zc: float) -> float:
    """Capacity in compression."""
    return min(Q_plug if plugged else Q_core, Q_zc)


@common.step("R_c", "N")
def allowed_push(Q_c: float, SF: float) -> float:
    """Allowed compression."""
    return Q_c / SF


@common.step("R_t", "N")
def allowed_pull(Q_t: float, SF: float) -> float:
    """Allowed tension."""
    return Q_t / SF


@common.step("R_ck", "N")
def reliable_push(Q_c: float, g_k: float) -> float:
    """RS FOP II (4.2.2.2.1): allowed compression."""
    return Q_c / g_k


@common.step("R_tk", "N")
def reliable_pull(Q_t: float, g_k: float) -> float:
    """RS FOP II (4.2.2.2.1): allowed tension."""
    return Q_t / g_k


@common.check("bearing", ratio=("F_c", "R_c"), spent="the soil gives it no capacity")
def bearing(F_c: float, R_c: float) -> float:
    """Axial capacity in compression."""
    return 0 if F_c == 0 else F_c / R_c if R_c > 0 else inf


@common.check("pull_out", ratio=("F_t", "R_t"), spent="the soil gives it no friction")
def pull_out(F_t: float, R_t: float) -> float:
    """Axial capacity in tension."""
    return 0 if F_t == 0 else F_t / R_t if R_t > 0 else inf


@common.check("rs_bearing", ratio=("F_c", "R_ck"), spent="the soil gives it no capacity")
def rs_bearing(F_c: float, R_ck: float) -> float:
    """RS FOP II (4.2.2.2.1): bearing capacity in compression."""
    return 0 if F_c == 0 else F_c / R_ck if R_ck > 0 else inf


@common.check("rs_pull_out", ratio=("F_t", "R_tk"), spent="the soil gives it no friction")
def rs_pull_out(F_t: float, R_tk: float) -> float:
    """RS FOP II (4.2.2.2.1): bearing capacity in tension."""
    return 0 if F_t == 0 else F_t / R_tk if R_tk > 0 else inf


api = RuleSet(common)


@api.step("Q_plug", "N")
def api_plugged(Q_o: float, q: float, A_g: float) -> float:
    """API RP 2GEO 8: capacity with bearing on the whole tip."""
    return Q_o + q * A_g


@api.step("Q_core", "N")
def api_coring(Q_o: float, Q_i: float, q: float, A_n: float) -> float:
    """API RP 2GEO 8: capacity with bearing on the wall, and friction inside."""
    return Q_o + Q_i + q * A_n


@api.step("Q_t", "N")
def api_tension(Q_o: float, Q_zt: float) -> float:
    """API RP 2GEO 8: capacity in tension."""
    return min(Q_o, Q_zt)


driven = RuleSet(common)
for _given in (
    ("SF", "", "reliability factor for the soil, Kn"),
    ("m_R", "", "service factor under the tip"),
    ("m_f", "", "service factor on the shaft"),
    ("m_t", "", "service factor in tension"),
    ("core", "", "share of the inside that the soil fills"),
):
    driven.given(*_given)


@driven.step("Q_core", "N")
def vsn_coring(m_R: float, q: float, A_n: float, m_f: float, Q_o: float, core: float, Q_i: float) -> float:
    """VSN 51.3-85 (32): capacity with bearing on the wall, and friction inside."""
    return m_R * q * A_n + m_f * (Q_o + core * Q_i)


@driven.step("Q_plug", "N")
def vsn_plugged(m_R: float, q: float, A_g: float, m_f: float, Q_o: float) -> float:
    """VSN 51.3-85 (33): capacity with bearing on the whole tip."""
    return m_R * q * A_g + m_f * Q_o


@driven.step("Q_t", "N")
def vsn_tension(m_t: float, m_f: float, Q_o: float, Q_zt: float) -> float:
    """SP 24.13330 (7.11): capacity in tension."""
    return min(m_t * m_f * Q_o, Q_zt)


drilled = RuleSet(driven)
drilled.given("D", "m", "diameter of the drill, or of the bell")
drilled.given("Q_1", "N", "cohesion summed over the driven tube")
drilled.given("Q_2", "N", "unit friction of (40) summed over the drilled part")


@drilled.step("Q_s", "N")
def drilled_shaft(Q_1: float, m_f: float, Q_2: float) -> float:
    """VSN 51.3-85 (39): resistance of the shaft."""
    return Q_1 + m_f * Q_2


@drilled.step("Q_c", "N")
def drilled_compression(m_R: float, q: float, A_g: float, Q_s: float, Q_zc: float) -> float:
    """VSN 51.3-85 (39): capacity in compression."""
    return min(m_R * q * A_g + Q_s, Q_zc)


@drilled.step("Q_t", "N")
def drilled_tension(m_t: float, Q_s: float, Q_zt: float) -> float:
    """SP 24.13330 (7.11): capacity in tension."""
    return min(m_t * Q_s, Q_zt)


METHODS = {
    "api": (api, "API RP 2GEO 8", "API RP 2GEO 8"),
    "driven": (driven, "VSN 51.3-85 5.5, (32), (33)", "VSN 51.3-85 5.5"),
    "drilled": (drilled, "VSN 51.3-85 5.5, (39)", "VSN 51.3-85 5.5"),
}
"""The rule set, and the clauses for compression and tension."""
