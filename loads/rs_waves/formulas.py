"""The formulas of RS FOP II 3.1.2.1 and 3.1.2.2, in SI. ``K`` is the wave number, and ``H`` the depth."""

import math

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula

WATERLINE_ZONE = 8.0
"""Metres above and below the waterline to which RS FOP II Table 3.1.2.1.10 applies."""


@formula("omega", "1/s")
def mean_frequency(T: float) -> float:
    """Mean frequency."""
    return 2 * math.pi / T


@formula("h_100", "m")
def design_wave_height(h_3: float, r: float) -> float:
    """RS FOP II 3.1.2.1.2: the design wave, as an estimate of the 100-year one.

    It is twice the design amplitude, which is r standard deviations of 0.19 h_3 each.
    """
    return 0.38 * h_3 * r


def inertia_alone(D: float, h_100: float) -> bool:
    """Whether drag may be left out. RS FOP II 3.1.2.1.2."""
    return h_100 / math.pi < D


@formula("sigma_Q", "N")
def cylinder_deviation(rho: float, h_3: float, D: float, K_v: float, K: float, H: float) -> float:
    """RS FOP II (3.1.2.1.3-1): standard deviation of the load on a leg.

    The rule's 3e-3, for t/m3 and MN, is 3 m/s2.
    """
    return 3 * rho * h_3 * D**2 * K_v * math.tanh(K * H)


@formula("c")
def cone_taper(K: float, D: float, alpha: float) -> float:
    """RS FOP II (3.1.2.1.3-2): taper of the cone.

    ``D`` is at the seabed.
    """
    return 1 / (K * D * math.tan(math.radians(alpha)))


@formula("K_c")
def cone_factor(c: float, K: float, H: float) -> float:
    """RS FOP II (3.1.2.1.3-2): load on the cone over that on a cylinder.

    These are the braces of the rule's formula, whose 1/KH is read as 1/th KH.
    """
    return 1 - 4 * c * (K * H - math.tanh(K * H / 2)) + 4 * c**2 * (2 + (K * H) ** 2 - 2 * K * H / math.tanh(K * H))


@formula("sigma_Q", "N")
def cone_deviation(rho: float, h_3: float, D: float, K_v: float, K: float, H: float, K_c: float) -> float:
    """RS FOP II (3.1.2.1.3-2): standard deviation of the load on a leg."""
    return cylinder_deviation(rho, h_3, D, K_v, K, H) * K_c


@formula("Z_0", "m")
def load_height(K: float, H: float) -> float:
    """RS FOP II (3.1.2.1.4): height of the load above the seabed."""
    return H - math.tanh(K * H / 2) / K


def depth_shares(k: float, depth: float, above_seabed: Array) -> Array:
    """K ch(Kz) / sh(KH): the share of a cylinder's load on each metre, from which 3.1.2.1.3 and .4 follow."""
    return k * (np.exp(k * (above_seabed - depth)) + np.exp(-k * (above_seabed + depth))) / -np.expm1(-2 * k * depth)


def maccamy_fuchs_correction(k: float, diameter: float) -> float:
    """K_v by theory: the inertia coefficient of MacCamy and Fuchs (1954) over the slender cylinder's 2."""
    from scipy.special import h1vp

    ka = k * diameter / 2
    return float(2 / (math.pi * ka**2 * abs(h1vp(1, ka))))


def _require_waves(p: float, N: float) -> None:
    if p * N < 2:
        raise InputError(f"p N = {p * N:.3g} waves are too few for RS FOP II (3.1.2.1.6)", "Check recurrence and waves")


@formula("r", guard=_require_waves)
def extreme_factor(p: float, N: float) -> float:
    """RS FOP II (3.1.2.1.6): design value over standard deviation."""
    return math.sqrt(2 * math.log(p * N))


@formula("Q", "N")
def design_load(r: float, sigma_Q: float) -> float:
    """RS FOP II (3.1.2.1.6): design load on the legs."""
    return r * sigma_Q


@formula("sigma_MV", "N m")
def uplift_deviation(rho: float, h_3: float, D_b: float, K: float, H: float, psi_V: float) -> float:
    """RS FOP II (3.1.2.1.7-3): standard deviation of the uplift's moment.

    The rule leaves out g. Beyond K H = 700 the cosh would overflow.
    """
    return rho * GRAVITY * h_3 * D_b**3 * psi_V / math.cosh(min(K * H, 700))


@formula("M_V", "N m")
def uplift_moment(r: float, sigma_MV: float) -> float:
    """RS FOP II (3.1.2.1.7-2): its design value."""
    return r * sigma_MV


@formula("M_cap", "N m")
def overturning_moment(M: float, M_V: float) -> float:
    """RS FOP II (3.1.2.1.7-1): overturning moment."""
    return math.hypot(M, M_V)


@formula("gamma_rule")
def spacing_factor(omega: float, L_n: float) -> float:
    """RS FOP II 3.1.2.1.8.1: by the rule.

    This is gamma_n, with the plus sign of the Russian text.
    """
    return math.sqrt((1 + math.cos(omega**2 * L_n / GRAVITY)) / 2)


@formula("Q", "N")
def group_load(r: float, gamma_n: float, sum_sigma_Q: float) -> float:
    """RS FOP II (3.1.2.1.8.1): design load on the legs."""
    return r * gamma_n * sum_sigma_Q


def phase_factor(k: float, along: Array, loads: Array) -> float:
    """The legs' loads summed by phase, over their plain sum: the least that gamma_n may be."""
    return float(abs(loads @ np.exp(1j * k * along)) / loads.sum())


@formula("D_p", "m")
def pontoon_diameter(S: float) -> float:
    """RS FOP II 3.1.2.1.8.2: reduced diameter of the pontoon."""
    return math.sqrt(4 * S / math.pi)


@formula("Q_p", "N")
def pontoon_load(rho: float, h_1: float, D_p: float, d_p: float, K_1: float, H: float, beta: float) -> float:
    """RS FOP II (3.1.2.1.8.2): load on the pontoon, added to Q.

    The rule leaves out g. Beyond K_1 H = 700 the cosh would overflow.
    """
    return (
        rho
        * GRAVITY
        * math.pi
        * h_1
        * D_p**2
        * beta
        / 2
        * (math.sinh(K_1 * d_p) / math.cosh(K_1 * H) if K_1 * H < 700 else math.exp(K_1 * (d_p - H)))
    )


def local_pressure(above_waterline: float, tilt: float, clearance: float, transit: bool = False) -> float:
    """At a height over the waterline, on a wall ``tilt`` degrees from the vertical. RS FOP II 3.1.2.1.10."""
    if above_waterline < -WATERLINE_ZONE:
        raise InputError(
            "RS FOP II 3.1.2.1.10 gives no pressure more than 8 m under the waterline", "Keep the patch above that"
        )
    if above_waterline > WATERLINE_ZONE:
        return 50e3 if above_waterline < clearance else 20e3
    return ((150e3, 100e3), (100e3, 50e3))[bool(abs(tilt) > 30 + 1e-6)][transit]


def drag_per_metre(density: float, drag: float, diameter: float, orbital: float, current: float) -> float:
    """q. RS FOP II (3.1.2.2.2-1)."""
    return density * drag * diameter / 2 * (orbital + current) * abs(orbital + current)


@formula("Q_c", "N")
def current_load(rho: float, C_sr: float, d: float, v_c: float, H: float) -> float:
    """RS FOP II (3.1.2.2.2-2): load of the current."""
    return rho * C_sr * d * v_c**2 * H / 2


@formula("Q_total", "N")
def total_load(Q_c: float, Q_d: float, Q: float, theta: float) -> float:
    """Load of wave and current."""
    return Q_c + Q_d + Q * math.cos(math.radians(theta))


@formula("Q_total", "N")
def total_load_with_pontoon(Q_c: float, Q_d: float, Q: float, Q_p: float, theta: float) -> float:
    """Load of wave and current."""
    return total_load(Q_c, Q_d, Q + Q_p, theta)


@formula("sigma_v0", "m/s")
def velocity_deviation(h_3: float, omega: float) -> float:
    """RS FOP II 3.1.2.2.3: standard deviation of the orbital speed."""
    return 0.19 * h_3 * omega


@formula("v_0", "m/s")
def design_velocity(r: float, sigma_v0: float) -> float:
    """Its design amplitude."""
    return r * sigma_v0


@formula("k_printed")
def printed_linearisation(v_c: float, sigma_v0: float) -> float:
    """RS FOP II (3.1.2.2.3): factor of linearisation, as printed."""
    return math.sqrt(8 / math.pi) * (1 + (v_c / sigma_v0) ** 2)


@formula("k_root")
def root_linearisation(v_c: float, sigma_v0: float) -> float:
    """RS FOP II (3.1.2.2.3): factor of linearisation, with the root over both factors."""
    return math.sqrt(8 / math.pi * (1 + (v_c / sigma_v0) ** 2))


@formula("Q_v", "N")
def wave_drag_load(
    rho: float, C_sr: float, sum_d_w: float, k: float, v_0: float, sigma_v0: float, omega: float
) -> float:
    """RS FOP II (3.1.2.2.3): linearised drag of the waves, not applied.

    This is the second term at the mean frequency, with the factor of linearisation ``k``. The first is Q_c.
    """
    return rho * C_sr * sum_d_w / 2 * k * v_0 * sigma_v0 * GRAVITY / (2 * omega**2)
