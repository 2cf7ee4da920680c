"""The symbols that all steel rule sets share: what is given, and the properties of tubes and columns."""

from math import cosh, exp, hypot, inf, pi, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet

PAST_EULER = "its compression has reached the Euler load of its column"

rule_set = RuleSet()
for _given in (
    ("N", "N", "axial force, tension positive"),
    ("C", "N", "axial force, compression positive"),
    ("P", "N", "greatest compression in the column"),
    ("M", "N*m", "resultant bending moment"),
    ("My", "N*m", "size of the moment about y"),
    ("Mz", "N*m", "size of the moment about z"),
    ("V", "N", "resultant shear force"),
    ("Vy", "N", "size of the shear force along y"),
    ("Vz", "N", "size of the shear force along z"),
    ("T", "N*m", "size of the torque"),
    ("E", "Pa", "Young's modulus"),
    ("fy", "Pa", "yield strength"),
    ("Ry", "Pa", "design resistance"),
    ("D_0", "m", "outside diameter as built"),
    ("t_0", "m", "wall as built"),
    ("wear", "m", "wear allowance"),
    ("L_y", "m", "length of the column, for buckling about y"),
    ("L_z", "m", "length of the column, for buckling about z"),
    ("k_y", "", "effective length factor about y"),
    ("k_z", "", "effective length factor about z"),
    ("k_sy", "", "effective length factor about y, for the limit of slenderness"),
    ("k_sz", "", "effective length factor about z, for the limit of slenderness"),
    ("cm_y", "", "moment factor about y"),
    ("cm_z", "", "moment factor about z"),
    ("EI_y", "N*m**2", "least bending stiffness in the column, about y"),
    ("EI_z", "N*m**2", "least bending stiffness in the column, about z"),
    ("amplify", "", "1 if the moments are of first order and must be amplified, else 0"),
    ("increase", "", "4/3 if the allowable stresses are raised, else 1"),
    ("lam_max", "", "limit of slenderness"),
    ("L_r", "m", "distance between rings, or between the ends of the tube"),
    ("h", "m", "depth below still water"),
    ("d", "m", "depth of the sea"),
    ("g", "m/s**2", "gravity"),
    ("rho", "kg/m**3", "density of the sea"),
    ("H", "m", "wave height"),
    ("k_w", "1/m", "wave number"),
    ("g_still", "", "load factor on the pressure of still water"),
    ("g_wave", "", "load factor on the pressure of the wave"),
    ("p_in", "Pa", "pressure of the liquid inside"),
    ("sealed", "", "1 if the sea is kept out, else 0"),
):
    rule_set.given(*_given)
rule_set.constant("n_E", 1, "safety factor on the Euler load", "")


@rule_set.step("D", "m")
def diameter(D_0: float, wear: float) -> float:
    """Outside diameter."""
    return D_0 - 2 * wear


@rule_set.step("t", "m")
def wall(t_0: float, wear: float) -> float:
    """Wall thickness."""
    return t_0 - wear


@rule_set.step("A", "m**2")
def area(D: float, t: float) -> float:
    """Area."""
    return pi * t * (D - t)


@rule_set.step("W", "m**3")
def elastic_modulus(A: float, D: float, t: float) -> float:
    """Elastic section modulus."""
    return A * (D**2 + (D - 2 * t) ** 2) / (8 * D)


@rule_set.step("Z", "m**3")
def plastic_modulus(D: float, t: float) -> float:
    """Plastic section modulus."""
    return t * (D - t) ** 2 + t * t**2 / 3


@rule_set.step("x")
def wall_slenderness(fy: float, D: float, E: float, t: float) -> float:
    """Slenderness of the wall."""
    return fy * D / (E * t)


@rule_set.step("f_xe", "Pa")
def elastic_local_buckling(E: float, t: float, D: float) -> float:
    """Elastic local buckling strength."""
    return 0.6 * E * t / D


@rule_set.step("N_Ey", "N")
def euler_load_y(EI_y: float, k_y: float, L_y: float) -> float:
    """Load at which the ideal column buckles about y."""
    return pi**2 * EI_y / (k_y * L_y) ** 2


@rule_set.step("N_Ez", "N")
def euler_load_z(EI_z: float, k_z: float, L_z: float) -> float:
    """Load at which the ideal column buckles about z."""
    return pi**2 * EI_z / (k_z * L_z) ** 2


@rule_set.step("N_E", "N")
def euler_load(N_Ey: float, N_Ez: float) -> float:
    """The lesser Euler load."""
    return min(N_Ey, N_Ez)


@rule_set.step("kl_r")
def slenderness(E: float, A: float, N_E: float) -> float:
    """Effective length over radius of gyration."""
    return pi * sqrt(E * A / N_E)


@rule_set.step("B_y")
def amplification_y(cm_y: float, P: float, N_Ey: float, n_E: float, amplify: float) -> float:
    """Amplification of the moment about y."""
    return cm_y / max(1 - P * (n_E / N_Ey), 0) if amplify else 1


@rule_set.step("B_z")
def amplification_z(cm_z: float, P: float, N_Ez: float, n_E: float, amplify: float) -> float:
    """Amplification of the moment about z."""
    return cm_z / max(1 - P * (n_E / N_Ez), 0) if amplify else 1


@rule_set.step("M_a", "N*m")
def amplified_moment(B_y: float, My: float, B_z: float, Mz: float, P: float, N_E: float, n_E: float) -> float:
    """Amplified moment."""
    return hypot(B_y * My, B_z * Mz) if N_E / n_E > P else inf


@rule_set.step("s_b", "Pa")
def bending_stress(M: float, W: float) -> float:
    """Bending stress."""
    return M / W


@rule_set.step("tau_v", "Pa")
def shear_stress(V: float, A: float) -> float:
    """Greatest shear stress from the shear force."""
    return 2 * V / A


@rule_set.step("tau_t", "Pa")
def torsion_stress(T: float, W: float) -> float:
    """Shear stress from the torque."""
    return T / (2 * W)


@rule_set.step("h_w", "m")
def wave_head(H: float, k_w: float, h: float, d: float) -> float:
    """ISO 19902 (13.2-21): head of the wave under its crest."""
    return H / 2 * (cosh(k_w * max(d - max(h, -H), 0)) / cosh(k_w * d) if k_w * d < 20 else exp(-k_w * max(h, -H)))


@rule_set.step("p", "Pa")
def pressure(
    rho: float, g: float, g_still: float, h: float, g_wave: float, h_w: float, p_in: float, sealed: float
) -> float:
    """Net pressure from outside."""
    return max(rho * g * (g_still * h + g_wave * h_w) - p_in, 0) if sealed else 0


@rule_set.step("s_h", "Pa")
def hoop_stress(p: float, D: float, t: float) -> float:
    """Hoop stress."""
    return p * D / (2 * t)


@rule_set.step("mu")
def ring_parameter(L_r: float, D: float, t: float) -> float:
    """Length of the shell between rings, without dimension."""
    return L_r / D * sqrt(2 * D / t)


@rule_set.step("C_l")
def long_shell_coefficient(mu: float, D: float, t: float) -> float:
    """Elastic hoop buckling coefficient of a long shell, which ISO 19902 and API RP 2A share."""
    return 0.44 * t / D + (0 if mu >= 1.6 * D / t else 0.21 * (D / t) ** 3 / mu**4)


@rule_set.step("f_he", "Pa")
def elastic_hoop_buckling(C_h: float, E: float, t: float, D: float) -> float:
    """Elastic hoop buckling strength."""
    return 2 * C_h * E * t / D


@rule_set.step("s_q", "Pa")
def capped_end_stress(s_h: float) -> float:
    """Compression from the pressure on the capped ends."""
    return s_h / 2


@rule_set.step("s_x", "Pa")
def greatest_compression(C: float, A: float, s_q: float, s_b: float) -> float:
    """Compression at the outer fibre."""
    return C / A + s_q + s_b


@rule_set.step("s_t", "Pa")
def greatest_tension(N: float, A: float, s_q: float, s_b: float) -> float:
    """Tension at the outer fibre."""
    return N / A - s_q + s_b
