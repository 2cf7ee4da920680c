"""The formulas for the platform as a whole: clearance, sway, overturning and lifting gear."""

from math import hypot, inf, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet

ELEMENTARY = "the rule gives the limit alone, and the stress is a nominal one from statics"

rule_set = RuleSet()
for _given in (
    ("z_d", "m", "height of the deck's underside"),
    ("Delta_100", "m", "100-year range of the sea level"),
    ("h_100", "m", "100-year wave height, of 0.1 %"),
    ("lambda_100", "m", "length of that wave"),
    ("D", "m", "diameter of the leg at the waterline"),
    ("h_raf", "m", "100-year thickness of rafted ice"),
    ("h_lev", "m", "100-year thickness of level ice"),
    ("H_max", "m", "highest yearly level, of 1 %"),
    ("eta", "m", "crest of 0.1 %"),
    ("dh", "m", "wind surge"),
    ("H_t", "m", "tide"),
    ("z_w", "m", "still water in this case"),
    ("crest", "m", "crest of this case's wave, from still water"),
    ("gap", "m", "air gap that the model asks for"),
    ("u", "m", "horizontal displacement of the worst top node"),
    ("h", "m", "height of the block"),
    ("M_G", "N*m", "holding moment of the weight, about the edge"),
    ("M_B", "N*m", "moment of the buoyancy, which works against it"),
    ("M_o", "N*m", "overturning moment of wind, waves and current"),
    ("F_s", "N", "static force in the sling, with its load factor"),
    ("k_d", "", "dynamic factor"),
    ("n", "", "safety factor on the ultimate strength"),
    ("F_u", "N", "breaking load"),
    ("fu", "Pa", "tensile strength of the plate"),
    ("t", "m", "thickness of the plate"),
    ("d_h", "m", "diameter of the hole"),
    ("d_p", "m", "diameter of the pin"),
    ("r", "m", "from the hole's centre to the plate's edge"),
    ("e", "m", "from the hole's centre to the base"),
    ("w", "m", "length of the base"),
):
    rule_set.given(*_given)


def rs_run_up(diameter: float, length: float, height: float) -> float:
    """How far a wave rises at a leg: its term in RS FOP II (3.1.1.2-1)."""
    return 1.2 * (diameter / length) ** 0.25 * height


@rule_set.step("h_w1", "m")
def rs_wave_clearance(Delta_100: float, D: float, lambda_100: float, h_100: float) -> float:
    """RS FOP II (3.1.1.2-1): clearance for waves."""
    return Delta_100 + 1.2 * (D / lambda_100) ** 0.25 * h_100 + 1.5


@rule_set.step("h_w2", "m")
def rs_rafted_ice_clearance(h_raf: float, Delta_100: float) -> float:
    """RS FOP II (3.1.1.2-2): clearance for rafted ice."""
    return 4 * h_raf + Delta_100 + 0.5


@rule_set.step("h_w3", "m")
def rs_level_ice_clearance(h_lev: float, Delta_100: float) -> float:
    """RS FOP II (3.1.1.2-3): clearance for level ice."""
    return 8 * h_lev + Delta_100 + 0.5


@rule_set.step("H_cl", "m")
def vsn_underside(H_max: float, eta: float, dh: float, H_t: float) -> float:
    """VSN 51.3-85 1.1.8 (1): least height of the underside."""
    return max(H_max + 1.1 * eta + dh + H_t, 0)


@rule_set.step("z_c", "m")
def crest_with_gap(z_w: float, crest: float, gap: float) -> float:
    """Height of the crest, with the air gap."""
    return max(z_w + crest + gap, 0)


@rule_set.check("clearance_rs", ratio=("h_w1", "z_d"), source="")
def above_rs_wave(h_w1: float, z_d: float) -> float:
    """RS FOP II (3.1.1.2-1): deck clearance for waves."""
    return h_w1 / z_d


@rule_set.check("clearance_rs", ratio=("h_w2", "z_d"), source="")
def above_rafted_ice(h_w2: float, z_d: float) -> float:
    """RS FOP II (3.1.1.2-2): deck clearance for rafted ice."""
    return h_w2 / z_d


@rule_set.check("clearance_rs", ratio=("h_w3", "z_d"), source="")
def above_level_ice(h_w3: float, z_d: float) -> float:
    """RS FOP II (3.1.1.2-3): deck clearance for level ice."""
    return h_w3 / z_d


@rule_set.check("clearance_vsn", ratio=("H_cl", "z_d"), source="")
def above_vsn_crest(H_cl: float, z_d: float) -> float:
    """VSN 51.3-85 1.1.8: deck clearance."""
    return H_cl / z_d


@rule_set.check("crest", ratio=("z_c", "z_d"), source="")
def above_crest(z_c: float, z_d: float) -> float:
    """The model's wave: crest against the deck."""
    return z_c / z_d


@rule_set.step("u_max", "m")
def allowed_sway(h: float) -> float:
    """VSN 51.3-85 1.2.8: displacement that is allowed."""
    return 0.005 * h


@rule_set.check("sway", ratio=("u", "u_max"), source="")
def sway(u: float, u_max: float) -> float:
    """VSN 51.3-85 1.2.8: sway of the block."""
    return u / u_max


@rule_set.step("M_h", "N*m")
def holding_moment(M_G: float, M_B: float) -> float:
    """VSN 51.3-85 1.2.7: holding moment."""
    return 0.9 * M_G - M_B


@rule_set.check(
    "overturning", ratio=("M_o", "M_h"), source="", spent="its weight in water does not hold it on its feet"
)
def overturning(M_o: float, M_h: float) -> float:
    """VSN 51.3-85 1.2.7: overturning before the piles are driven."""
    return max(M_o, 0) / M_h if M_h > 0 else inf


@rule_set.step("F", "N")
def design_sling_force(k_d: float, F_s: float) -> float:
    """VSN 51.3-85 3.6.2: force along the sling."""
    return k_d * F_s


@rule_set.step("F_R", "N")
def allowed_force(F_u: float, n: float) -> float:
    """VSN 51.3-85 3.6.5: force that is allowed."""
    return F_u / n


@rule_set.check("rigging", ratio=("F", "F_R"), source="")
def gear_strength(F: float, F_R: float) -> float:
    """VSN 51.3-85 3.6.5: strength of lifting gear."""
    return F / F_R


@rule_set.step("R", "Pa")
def allowed_stress(fu: float, n: float) -> float:
    """VSN 51.3-85 3.6.5: stress that is allowed."""
    return fu / n


@rule_set.step("s_p", "Pa")
def bearing_stress(F: float, d_p: float, t: float) -> float:
    """Mean stress under the pin."""
    return F / (d_p * t)


@rule_set.step("s_t", "Pa")
def tear_out_stress(F: float, r: float, d_h: float, t: float) -> float:
    """Equivalent stress of the shear on two planes from the hole to the edge."""
    return sqrt(3) * F / (2 * (r - d_h / 2) * t)


@rule_set.step("F_y", "N")
def side_force(F_s: float) -> float:
    """VSN 51.3-85 3.6.4: force across the plate, at the hole's centre."""
    return 0.06 * F_s


@rule_set.step("s_b", "Pa")
def base_stress(F: float, w: float, t: float, e: float, F_y: float) -> float:
    """Equivalent stress in the base, at a corner or in the middle, with the sling at its worst angle in the plate."""
    return max(F / (w * t) * hypot(1, 6 * e / w), 1.5 * sqrt(3) * F / (w * t)) + 6 * F_y * e / (w * t**2)


@rule_set.check("padeye", ratio=("s_p", "R"), source=ELEMENTARY)
def padeye_bearing(s_p: float, R: float) -> float:
    """VSN 51.3-85 3.6.5: bearing of the pin."""
    return s_p / R


@rule_set.check("padeye", ratio=("s_t", "R"), source=ELEMENTARY)
def padeye_tear_out(s_t: float, R: float) -> float:
    """VSN 51.3-85 3.6.5: tearing out of the pin."""
    return s_t / R


@rule_set.check("padeye", ratio=("s_b", "R"), source=ELEMENTARY)
def padeye_base(s_b: float, R: float) -> float:
    """VSN 51.3-85 3.6.4, 3.6.5: base of the padeye."""
    return s_b / R
