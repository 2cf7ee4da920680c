"""Sliding and bearing capacity for RS FOP II 4.2.1.3, by the effective area method of API RP 2GEO (2011).

Depth factors are left out, as it advises where the skirts resist horizontal load.
"""

from math import exp, hypot, inf, pi, radians, sin, sqrt, tan

from fopfem.postproc.checks.engine.rule_set import RuleSet

COMMON = RuleSet()
for _symbol, _unit, _meaning in (
    ("k_sliding", "", "factor k_s,n against sliding"),
    ("k_bearing", "", "factor k_s,n on bearing capacity"),
    ("r", "", "share of the soil's strength that the sliding plane takes"),
    ("su", "Pa", "undrained strength at the seabed"),
    ("kappa", "Pa/m", "its increase with depth"),
    ("K_ru", "", "net pressure on the skirts over the undrained strength"),
    ("phi", "deg", "effective friction angle"),
    ("gamma", "N/m3", "effective unit weight"),
):
    COMMON.given(_symbol, _unit, _meaning)


@COMMON.step("B_eff", "m")
def effective_width(A_eff: float, L_eff: float) -> float:
    """API RP 2GEO: effective width."""
    return A_eff / L_eff if A_eff > 0 else 0


@COMMON.step("aspect")
def aspect(B_eff: float, L_eff: float) -> float:
    """Effective width over effective length."""
    return B_eff / L_eff if B_eff > 0 else 0


@COMMON.step("H_eq", "N")
def with_torque(H: float, T: float, L_eff: float) -> float:
    """Limit equilibrium: horizontal force that stands for the force and the torque.

    A strip of length L slides sideways about a point of its own. If it can take Q in all, then 4 Q T = L (Q^2 - H^2).
    """
    return 2 * T / L_eff + hypot(H, 2 * T / L_eff) if L_eff > 0 else H


@COMMON.step("F_sliding", "N")
def sliding_demand(k_sliding: float, H_eq: float) -> float:
    """RS FOP II (4.2.1.3.2): the force times its factor."""
    return k_sliding * H_eq


@COMMON.step("F_bearing", "N")
def bearing_demand(k_bearing: float, N: float) -> float:
    """RS FOP II (4.2.1.3.2): the force times its factor."""
    return k_bearing * max(N, 0)


@COMMON.check("sliding", ratio=("F_sliding", "R_sliding"), spent="the resultant does not press within the base")
def sliding(F_sliding: float, R_sliding: float, A_eff: float) -> float:
    """RS FOP II 4.2.1.3.2: sliding."""
    return F_sliding / R_sliding if A_eff > 0 else inf


@COMMON.check("bearing", ratio=("F_bearing", "R_bearing"), spent="the resultant is too eccentric or too inclined")
def bearing(F_bearing: float, R_bearing: float) -> float:
    """RS FOP II 4.2.1.3.2: bearing capacity under inclined and eccentric load."""
    return F_bearing / R_bearing if R_bearing > 0 else inf


UNDRAINED, DRAINED = RuleSet(COMMON), RuleSet(COMMON)
UNDRAINED.constant("N_c", 5.14, "bearing capacity factor", "API RP 2GEO")


@UNDRAINED.step("su_0", "Pa")
def strength_at_tips(su: float, kappa: float, D: float) -> float:
    """Undrained strength at the skirts' tips."""
    return su + kappa * D


@UNDRAINED.step("R_skirts", "N")
def undrained_skirt_resistance(K_ru: float, su: float, su_0: float, D: float, W: float) -> float:
    """API RP 2GEO: resistance of the soil beside the skirts."""
    return K_ru * (su + su_0) / 2 * D * W


@UNDRAINED.step("R_sliding", "N")
def undrained_sliding_resistance(r: float, su_0: float, A: float, A_eff: float, D: float, R_skirts: float) -> float:
    """API RP 2GEO: resistance to sliding, on the effective area alone if no skirts hold the rest down."""
    return r * su_0 * (A if D > 0 else A_eff) + R_skirts


@UNDRAINED.step("H_eff", "N")
def force_on_effective_area(
    k_bearing: float, H_eq: float, R_sliding: float, r: float, su_0: float, A_eff: float
) -> float:
    """API RP 2GEO: the factored horizontal force that the skirts and the rest of the base do not take."""
    return max(k_bearing * H_eq - (R_sliding - r * su_0 * A_eff), 0)


@UNDRAINED.step("i_c")
def undrained_inclination(H_eff: float, A_eff: float, su_0: float) -> float:
    """API RP 2GEO: inclination factor, which ends at 0.5 where the base slides."""
    return 0.5 - 0.5 * sqrt(1 - H_eff / (A_eff * su_0)) if H_eff < A_eff * su_0 else 0.5


@UNDRAINED.step("x")
def heterogeneity(kappa: float, B_eff: float, su_0: float) -> float:
    """Increase of strength over the effective width, up to the end of the fits for F."""
    return min(kappa * B_eff / su_0, 25)


@UNDRAINED.step("F_rough")
def rough_factor(x: float) -> float:
    """API RP 2GEO: fit to Davis and Booker's factor for a rough base."""
    return 2.56 + 0.457 * x - hypot(0.713 + 0.457 * x, 1.38)


@UNDRAINED.step("F_smooth")
def smooth_factor(x: float) -> float:
    """API RP 2GEO: the same for a smooth base."""
    return 1.372 + 0.07 * x - hypot(0.07 * x - 0.128, 0.342)


@UNDRAINED.step("F")
def increase_factor(r: float, F_rough: float, F_smooth: float, x: float) -> float:
    """API RP 2GEO: factor for strength that increases with depth."""
    return r * F_rough + (1 - r) * F_smooth if x > 0 else 1


@UNDRAINED.step("s_c")
def undrained_shape(x: float, i_c: float, aspect: float) -> float:
    """API RP 2GEO: shape factor, whose table ends at x = 10."""
    return (0.18 - 0.155 * sqrt(min(x, 10)) + 0.021 * min(x, 10)) * (1 - 2 * i_c) * aspect


@UNDRAINED.step("R_bearing", "N")
def undrained_capacity(
    F: float, su_0: float, N_c: float, kappa: float, B_eff: float, s_c: float, i_c: float, A_eff: float
) -> float:
    """API RP 2GEO: undrained bearing capacity."""
    return F * (su_0 * N_c + kappa * B_eff / 4) * (1 + s_c - i_c) * A_eff


@DRAINED.step("K_p")
def passive(phi: float) -> float:
    """Rankine's coefficient of passive pressure."""
    return tan(radians(45 + phi / 2)) ** 2


@DRAINED.step("R_skirts", "N")
def drained_skirt_resistance(K_p: float, gamma: float, D: float, W: float) -> float:
    """API RP 2GEO: resistance of the soil beside the skirts."""
    return 0.5 * (K_p - 1 / K_p) * gamma * D**2 * W


@DRAINED.step("R_sliding", "N")
def drained_sliding_resistance(r: float, N: float, phi: float, R_skirts: float) -> float:
    """API RP 2GEO: resistance to sliding."""
    return r * max(N, 0) * tan(radians(phi)) + R_skirts


@DRAINED.step("N_q")
def overburden_factor(phi: float, K_p: float) -> float:
    """API RP 2GEO: bearing capacity factor for the overburden."""
    return exp(pi * tan(radians(phi))) * K_p


@DRAINED.step("N_gamma")
def weight_factor(N_q: float, phi: float) -> float:
    """API RP 2GEO: bearing capacity factor for the soil's weight, after Brinch Hansen."""
    return 1.5 * (N_q - 1) * tan(radians(phi))


@DRAINED.step("i_q")
def overburden_inclination(H_eq: float, N: float) -> float:
    """API RP 2GEO: inclination factor, for the whole horizontal force."""
    return max(1 - 0.5 * H_eq / N, 0) ** 5 if N > 0 else 0


@DRAINED.step("i_gamma")
def weight_inclination(H_eq: float, N: float) -> float:
    """API RP 2GEO: inclination factor, for the whole horizontal force."""
    return max(1 - 0.7 * H_eq / N, 0) ** 5 if N > 0 else 0


@DRAINED.step("K_q")
def overburden_correction(i_q: float, aspect: float, phi: float) -> float:
    """API RP 2GEO: inclination and shape factors together."""
    return i_q * (1 + i_q * aspect * sin(radians(phi)))


@DRAINED.step("K_gamma")
def weight_correction(i_gamma: float, aspect: float) -> float:
    """API RP 2GEO: inclination and shape factors together."""
    return i_gamma * (1 - 0.4 * i_gamma * aspect)


@DRAINED.step("R_bearing", "N")
def drained_capacity(
    gamma: float, D: float, N_q: float, K_q: float, B_eff: float, N_gamma: float, K_gamma: float, A_eff: float
) -> float:
    """API RP 2GEO: drained bearing capacity."""
    return (gamma * D * (N_q - 1) * K_q + 0.5 * gamma * B_eff * N_gamma * K_gamma) * A_eff
