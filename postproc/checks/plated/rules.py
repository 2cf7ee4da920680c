"""Stress criteria, and the ice strake. RS FOP II 2.4.1, 3.1.3 and 3.1.4, in SI."""

from math import sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import shapes, tubes

_criterion = RuleSet()
_criterion.given("R_d", "Pa", "design yield stress")
_criterion.given("n", "", "safety factor")


@_criterion.step("s_a", "Pa")
def allowed_stress(R_d: float, n: float) -> float:
    """RS FOP II 2.4.1: stress that is allowed."""
    return R_d / n


shells = RuleSet(_criterion)
for _given in (
    ("t_0", "m", "thickness as built"),
    ("wear", "m", "allowance for wear"),
    ("face", "", "1 for the front face, -1 for the back"),
    ("N_x", "N/m", "membrane force along x"),
    ("N_y", "N/m", "membrane force along y"),
    ("N_xy", "N/m", "membrane shear"),
    ("M_x", "N*m/m", "bending moment that stresses x"),
    ("M_y", "N*m/m", "bending moment that stresses y"),
    ("M_xy", "N*m/m", "twisting moment"),
    ("a_1", "Pa", "peak of (s_x + s_y)/2 from spectra"),
    ("a_2", "Pa", "peak of (s_x - s_y)/2 from spectra"),
    ("a_3", "Pa", "peak of s_xy from spectra"),
):
    shells.given(*_given)


@shells.step("t", "m")
def worn_thickness(t_0: float, wear: float) -> float:
    """RS FOP II 1.6.2: thickness after wear."""
    return t_0 - wear


@shells.step("s_x", "Pa")
def stress_x(N_x: float, t: float, face: float, M_x: float) -> float:
    """Stress along x on the face."""
    return N_x / t + face * 6 * M_x / t**2


@shells.step("s_y", "Pa")
def stress_y(N_y: float, t: float, face: float, M_y: float) -> float:
    """Stress along y on the face."""
    return N_y / t + face * 6 * M_y / t**2


@shells.step("s_xy", "Pa")
def stress_xy(N_xy: float, t: float, face: float, M_xy: float) -> float:
    """Shear stress on the face."""
    return N_xy / t + face * 6 * M_xy / t**2


@shells.step("s_e", "Pa")
def von_mises(s_x: float, s_y: float, s_xy: float, a_1: float, a_2: float, a_3: float) -> float:
    """Equivalent stress, by von Mises."""
    return sqrt((abs(s_x + s_y) / 2 + a_1) ** 2 + 3 * (abs(s_x - s_y) / 2 + a_2) ** 2 + 3 * (abs(s_xy) + a_3) ** 2)


@shells.check("stress", ratio=("s_e", "s_a"), source="")
def shell_stress(s_e: float, s_a: float) -> float:
    """RS FOP II 2.4.1: equivalent stress in plating."""
    return s_e / s_a


girders = RuleSet(tubes.rule_set, shapes.rule_set, _criterion)


@girders.step("s_max", "Pa")
def greatest_stress(s_e: float, s_j: float, tau: float) -> float:
    """Greatest equivalent stress in the section."""
    return max(s_e, s_j, sqrt(3) * tau)


@girders.check("stress", ratio=("s_max", "s_a"), source="")
def girder_stress(s_max: float, s_a: float) -> float:
    """RS FOP II 2.4.1: equivalent stress in a girder."""
    return s_max / s_a


grillages = RuleSet(tubes.rule_set, shapes.rule_set)
grillages.given("R_eH", "Pa", "yield stress")


@grillages.step("s", "Pa")
def normal_stress(s_n: float, My: float, W_y: float, Mz: float, W_z: float) -> float:
    """Greatest normal stress."""
    return s_n + My / W_y + Mz / W_z


@grillages.step("tau_a", "Pa")
def allowed_shear_stress(R_eH: float) -> float:
    """RS FOP II (3.1.3.1): shear stress that is allowed."""
    return 0.57 * R_eH


@grillages.check("ice_grillage", ratio=("s", "R_eH"), source="")
def grillage_bending(s: float, R_eH: float) -> float:
    """RS FOP II (3.1.3.1): normal stress in a web girder under local ice."""
    return s / R_eH


@grillages.check("ice_grillage", ratio=("tau", "tau_a"), source="")
def grillage_shear(tau: float, tau_a: float) -> float:
    """RS FOP II (3.1.3.1): shear stress in a web girder under local ice."""
    return tau / tau_a


panels = RuleSet()
for _given in (
    ("p", "Pa", "local ice pressure on the panel's area"),
    ("R_d", "Pa", "design yield stress"),
    ("gamma", "", "safety factor on the ultimate load"),
    ("t_0", "m", "thickness as built"),
    ("wear", "m", "allowance for wear"),
    ("a", "m", "spacing of the stiffeners"),
    ("L", "m", "span of the stiffeners"),
    ("W_ult", "m**3", "plastic modulus of the stiffener with its plating, after wear"),
    ("F_w", "m**2", "area of its web, after wear"),
):
    panels.given(*_given)
panels.borrow(shells, "t", "RS FOP II 1.6.2")


@panels.step("p_ult", "Pa")
def ultimate_pressure(R_d: float, t: float, a: float, L: float) -> float:
    """RS FOP II (3.1.4.4-1): ultimate pressure on a clamped plate."""
    return 4 * R_d * (t / min(a, L)) ** 2 * (1 + 2 * (min(a, L) / max(a, L)) ** 2)


@panels.step("p_a", "Pa")
def allowed_pressure(p_ult: float, gamma: float) -> float:
    """RS FOP II (3.1.3.2): pressure that is allowed."""
    return p_ult / gamma


@panels.check("ice_plate", ratio=("p", "p_a"), source="")
def plate_strength(p: float, p_a: float) -> float:
    """RS FOP II (3.1.3.2), (3.1.4.4-1): plate under local ice."""
    return p / p_a


@panels.step("Q", "N")
def stiffener_load(p: float, a: float, L: float) -> float:
    """Load on one stiffener."""
    return p * a * L


@panels.step("Q_bar")
def shear_factor(W_ult: float, F_w: float, L: float, a: float) -> float:
    """RS FOP II 3.1.4.4: factor for the shear at the supports."""
    return 1 / (1 + 5.77 * (W_ult / (F_w * L**2) * (L - 0.5 * a)) ** 2)


@panels.step("Q_ult", "N")
def ultimate_load(W_ult: float, L: float, R_d: float, Q_bar: float) -> float:
    """RS FOP II (3.1.4.4-2): ultimate load on a clamped stiffener."""
    return 16 * W_ult / L * R_d * Q_bar


@panels.step("Q_a", "N")
def allowed_load(Q_ult: float, gamma: float) -> float:
    """RS FOP II (3.1.3.2): load that is allowed."""
    return Q_ult / gamma


@panels.check("ice_stiffener", ratio=("Q", "Q_a"), source="")
def stiffener_strength(Q: float, Q_a: float) -> float:
    """RS FOP II (3.1.3.2), (3.1.4.4-2): stiffener under local ice."""
    return Q / Q_a


@panels.step("Q_v", "N")
def load_at_web_yield(R_d: float, F_w: float, gamma: float) -> float:
    """Load at which the web yields in shear at both supports, over the safety factor."""
    return 2 * 0.57 * R_d * F_w / gamma


@panels.check("ice_stiffener", ratio=("Q", "Q_v"), source="")
def stiffener_shear(Q: float, Q_v: float) -> float:
    """After RS FOP II (3.1.3.1), (3.1.3.2): shear in the stiffener's web."""
    return Q / Q_v
