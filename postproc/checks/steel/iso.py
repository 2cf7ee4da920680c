"""Members by ISO 19902:2007 clause 13, from secondary sources."""

from math import sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.steel import eurocode, hydrostatic, norsok, shapes, tubes

rule_set = RuleSet(tubes.rule_set)
rule_set.constant("g_t", 1.05, "resistance factor for tension", "ISO 19902 13.2.2")
rule_set.constant("g_c", 1.18, "resistance factor for compression", "ISO 19902 13.2.3")
rule_set.constant("g_b", 1.05, "resistance factor for bending", "ISO 19902 13.2.4")
rule_set.constant("g_v", 1.05, "resistance factor for shear", "ISO 19902 13.2.5")
rule_set.constant("g_h", 1.25, "resistance factor for hoop buckling", "ISO 19902 13.2.6")
rule_set.borrow(norsok.rule_set, "lam", "ISO 19902 (13.2-7)")
rule_set.borrow(norsok.rule_set, "f_m", "ISO 19902 13.2.4")


@rule_set.step("f_cl", "Pa")
def local_buckling_strength(fy: float, f_xe: float) -> float:
    """ISO 19902 13.2.3: local buckling strength, held below the elastic one far outside the range."""
    return fy if fy / f_xe <= 0.170 else max(min((1.047 - 0.274 * fy / f_xe) * fy, f_xe), 0)


@rule_set.step("f_c", "Pa")
def compressive_strength(lam: float, f_cl: float) -> float:
    """ISO 19902 (13.2-5), (13.2-6): axial compressive strength."""
    return (1 - 0.278 * lam**2) * f_cl if lam <= 1.34 else 0.9 * f_cl / lam**2


@rule_set.step("f_v", "Pa")
def design_shear_strength(fy: float, g_v: float) -> float:
    """ISO 19902 13.2.5: design shear strength."""
    return fy / (sqrt(3) * g_v)


@rule_set.check("tension_bending", when="N >= 0")
def tension_and_bending(g_t: float, N: float, A: float, fy: float, g_b: float, s_b: float, f_m: float) -> float:
    """ISO 19902 13.3.2: tension and bending."""
    return g_t * N / (A * fy) + g_b * s_b / f_m


@rule_set.check("buckling", when="P > 0", spent=tubes.PAST_EULER)
def buckling(g_c: float, P: float, A: float, f_c: float, g_b: float, M_a: float, W: float, f_m: float) -> float:
    """ISO 19902 13.3.3: buckling under compression and bending."""
    return g_c * P / (A * f_c) + g_b * M_a / (W * f_m)


@rule_set.check("compression_bending", when="C > 0")
def compression_and_bending(g_c: float, C: float, A: float, f_cl: float, g_b: float, s_b: float, f_m: float) -> float:
    """ISO 19902 13.3.3: compression and bending of the section."""
    return g_c * C / (A * f_cl) + g_b * s_b / f_m


rule_set.ratio("shear", "tau_v", "f_v", "ISO 19902 13.2.5", "Shear")
rule_set.ratio("torsion", "tau_t", "f_v", "ISO 19902 13.2.5", "Torsion")
rule_set.adopt(hydrostatic.rule_set)

shape_rules = RuleSet(rule_set, eurocode.rule_set)
shape_rules.adopt(shapes.rule_set)
