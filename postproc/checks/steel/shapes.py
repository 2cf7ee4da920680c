"""Beams and columns of open, box and solid section: elastic stresses and flexural buckling.

The offshore standards send these to building codes. The checks here are elastic ones, which each rule set adopts
with its own design strengths f_d, f_v and f_k.
"""

from math import hypot, inf, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import tubes

rule_set = RuleSet()
for _given in (
    ("A", "m**2", "area"),
    ("W_y", "m**3", "least elastic modulus about y"),
    ("W_z", "m**3", "least elastic modulus about z"),
    ("W_t", "m**3", "torque over the greatest shear stress from it"),
    ("A_vy", "m**2", "shear force along y over the greatest shear stress from it"),
    ("A_vz", "m**2", "shear force along z over the greatest shear stress from it"),
    ("W_yj", "m**3", "elastic modulus about y, where the web meets the flange"),
    ("W_zj", "m**3", "elastic modulus about z, where the web meets the flange"),
    ("A_vj", "m**2", "shear force along z over the shear stress where the web meets the flange"),
    ("t_max", "m", "thickest plate"),
):
    rule_set.given(*_given)


@rule_set.step("s_n", "Pa")
def axial_stress(N: float, C: float, A: float) -> float:
    """Size of the axial stress."""
    return max(N, C) / A


@rule_set.step("tau_t", "Pa")
def torsion_stress(T: float, W_t: float) -> float:
    """Shear stress from the torque, by Saint-Venant."""
    return T / W_t


@rule_set.step("s_e", "Pa")
def corner_stress(s_n: float, My: float, W_y: float, Mz: float, W_z: float, tau_t: float) -> float:
    """Equivalent stress at the worst corner."""
    return sqrt((s_n + My / W_y + Mz / W_z) ** 2 + 3 * tau_t**2)


@rule_set.step("tau", "Pa")
def shear_stress(Vy: float, A_vy: float, Vz: float, A_vz: float, tau_t: float) -> float:
    """Greatest shear stress."""
    return hypot(Vy / A_vy, Vz / A_vz) + tau_t


@rule_set.step("tau_j", "Pa")
def junction_shear_stress(Vy: float, A_vy: float, Vz: float, A_vj: float, tau_t: float) -> float:
    """Shear stress where the web meets the flange."""
    return Vy / A_vy + Vz / A_vj + tau_t


@rule_set.step("s_j", "Pa")
def junction_stress(s_n: float, My: float, W_yj: float, Mz: float, W_zj: float, tau_j: float) -> float:
    """Equivalent stress where the web meets the flange."""
    return sqrt((s_n + My / W_yj + Mz / W_zj) ** 2 + 3 * tau_j**2)


rule_set.ratio("strength", "s_e", "f_d", "Elastic stress", "Strength of the section")
rule_set.ratio("shear", "tau", "f_v", "Elastic shear stress", "Shear and torsion")
rule_set.ratio("shear_bending", "s_j", "f_d", "Elastic stress in the web", "Shear and bending together")


@rule_set.check("buckling", when="P > 0", spent=tubes.PAST_EULER + ", or the share of it that the rules allow")
def buckling(
    P: float,
    A: float,
    f_k: float,
    B_y: float,
    My: float,
    W_y: float,
    B_z: float,
    Mz: float,
    W_z: float,
    f_d: float,
    n_E: float,
    N_E: float,
) -> float:
    """Column curve with amplified moments: flexural buckling."""
    return P / (A * f_k) + (B_y * My / W_y + B_z * Mz / W_z) / f_d if N_E / n_E > P else inf
