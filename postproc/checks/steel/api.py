"""Members by API RP 2A-WSD, 21st edition, clauses 3.2 and 3.3, from secondary sources."""

from math import inf, pi, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import shapes, tubes

PAST_EULER = "its compression has reached the allowable Euler load of its column"

rule_set = RuleSet(tubes.rule_set)


@rule_set.step("n_E")
def euler_safety_factor(increase: float) -> float:
    """API RP 2A-WSD 3.3.1: safety factor on the Euler load."""
    return 23 / (12 * increase)


@rule_set.step("F_t", "Pa")
def allowable_tension(fy: float, increase: float) -> float:
    """API RP 2A-WSD 3.2.1: allowable axial stress of the section."""
    return 0.6 * fy * increase


@rule_set.step("F_xc", "Pa")
def local_buckling_stress(fy: float, D: float, t: float, f_xe: float) -> float:
    """API RP 2A-WSD 3.2.2: local buckling stress."""
    return fy if D / t <= 60 else max(min(fy * (1.64 - 0.23 * (D / t) ** 0.25), f_xe), 0)


@rule_set.step("s")
def relative_slenderness(kl_r: float, E: float, F_xc: float) -> float:
    """API RP 2A-WSD 3.2.2: slenderness over Cc, that at which buckling becomes elastic."""
    return kl_r / sqrt(2 * pi**2 * E / F_xc)


@rule_set.step("F_a", "Pa")
def allowable_compression(s: float, F_xc: float, E: float, kl_r: float, increase: float) -> float:
    """API RP 2A-WSD 3.2.2: allowable compressive stress of the column."""
    return increase * (
        F_xc * (1 - s**2 / 2) / (5 / 3 + 3 * s / 8 - s**3 / 8) if s < 1 else 12 * pi**2 * E / (23 * kl_r**2)
    )


@rule_set.step("F_b", "Pa")
def allowable_bending(fy: float, D: float, t: float, x: float, increase: float) -> float:
    """API RP 2A-WSD 3.2.3: allowable bending stress."""
    return (increase * fy) * (
        0.75 if D / t <= 10340e6 / fy else 0.84 - 1.74 * x if D / t <= 20680e6 / fy else max(0.72 - 0.58 * x, 0)
    )


@rule_set.step("f_v", "Pa")
def allowable_shear(fy: float, increase: float) -> float:
    """API RP 2A-WSD 3.2.4: allowable shear stress."""
    return 0.4 * fy * increase


@rule_set.step("C_h")
def hoop_coefficient(mu: float, D: float, t: float, C_l: float) -> float:
    """API RP 2A-WSD 3.2.5: elastic hoop buckling coefficient."""
    return (
        C_l
        if mu >= 0.825 * D / t
        else 0.736 / (mu - 0.636)
        if mu >= 3.5
        else 0.755 / (mu - 0.559)
        if mu >= 1.5
        else 0.8
    )


@rule_set.step("F_hc", "Pa")
def hoop_buckling_stress(f_he: float, fy: float) -> float:
    """API RP 2A-WSD 3.2.5: critical hoop stress."""
    return (
        f_he
        if f_he <= 0.55 * fy
        else 0.45 * fy + 0.18 * f_he
        if f_he <= 1.6 * fy
        else 1.31 * fy / (1.15 + fy / f_he)
        if f_he < 6.2 * fy
        else fy
    )


@rule_set.step("SF_t")
def tension_safety_factor(increase: float) -> float:
    """API RP 2A-WSD 3.3: safety factor on tension under pressure."""
    return 1.25 if increase > 1 else 1.67


@rule_set.step("SF_c")
def compression_safety_factor(increase: float) -> float:
    """API RP 2A-WSD 3.3: safety factor on axial and hoop compression under pressure."""
    return 1.5 if increase > 1 else 2.0


@rule_set.step("F_h", "Pa")
def allowable_hoop_stress(F_hc: float, SF_c: float) -> float:
    """API RP 2A-WSD 3.2.5: allowable hoop stress."""
    return F_hc / SF_c


@rule_set.step("A_t")
def tension_share(SF_t: float, s_t: float, fy: float) -> float:
    """API RP 2A-WSD 3.3.3: share of the tensile strength that is used."""
    return SF_t * s_t / fy


@rule_set.step("B")
def hoop_share(s_h: float, F_h: float) -> float:
    """API RP 2A-WSD 3.3.3: share of the hoop strength that is used."""
    return s_h / F_h


@rule_set.step("s_0", "Pa")
def elastic_threshold(f_he: float, SF_c: float) -> float:
    """API RP 2A-WSD 3.3.4: axial stress above which the two elastic modes interact."""
    return 0.5 * f_he / SF_c


@rule_set.check("tension_bending", when="N >= 0")
def tension_and_bending(N: float, A: float, F_t: float, s_b: float, F_b: float) -> float:
    """API RP 2A-WSD 3.3.2: tension and bending."""
    return N / (A * F_t) + s_b / F_b


@rule_set.check("buckling", when="P > 0", spent=PAST_EULER)
def buckling(P: float, A: float, F_a: float, M_a: float, W: float, F_b: float) -> float:
    """API RP 2A-WSD 3.3.1: buckling under compression and bending."""
    return P / (A * F_a) + M_a / (W * F_b)


@rule_set.check("compression_bending", when="C > 0")
def compression_and_bending(C: float, A: float, F_t: float, s_b: float, F_b: float) -> float:
    """API RP 2A-WSD 3.3.1: compression and bending of the section."""
    return C / (A * F_t) + s_b / F_b


rule_set.ratio("shear", "tau_v", "f_v", "API RP 2A-WSD 3.2.4", "Shear")
rule_set.ratio("torsion", "tau_t", "f_v", "API RP 2A-WSD 3.2.4", "Torsion")
rule_set.ratio("hoop", "s_h", "F_h", "API RP 2A-WSD 3.2.5", "Hoop buckling", when="p > 0")


@rule_set.check("pressure_tension", when="p > 0 and s_t > 0")
def tension_under_pressure(A_t: float, B: float) -> float:
    """API RP 2A-WSD 3.3.3: tension and bending under pressure."""
    return A_t**2 + B**2 + 0.6 * A_t * B


@rule_set.check("pressure_compression", when="p > 0 and C / A >= -s_q")
def compression_under_pressure(
    SF_c: float, C: float, A: float, s_q: float, F_xc: float, s_b: float, F_b: float
) -> float:
    """API RP 2A-WSD 3.3.4: compression and bending under pressure."""
    return SF_c * (C / A + s_q) / F_xc + s_b / F_b


@rule_set.check("pressure_local", when="p > 0 and s_x > s_0", spent="its wall is past its allowable elastic stress")
def local_buckling_under_pressure(s_x: float, s_0: float, f_xe: float, SF_c: float, s_h: float, f_he: float) -> float:
    """API RP 2A-WSD 3.3.4: elastic local and hoop buckling together."""
    return (s_x - s_0) / (f_xe / SF_c - s_0) + (SF_c * s_h / f_he) ** 2 if f_xe / SF_c > s_0 else inf


shape_rules = RuleSet(rule_set)
for _symbol, _other in (("f_d", "F_t"), ("f_k", "F_a"), ("F_xc", "fy")):
    shape_rules.alias(_symbol, _other)
shape_rules.adopt(shapes.rule_set)
