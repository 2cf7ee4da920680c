"""From a shell's six in-plane resultants to a force and a moment along each set of bars.

The sandwich model, as in EN 1992-2 Annex LL: two layers share the in-plane shear and the twisting moment.
Struts in each layer carry its shear, which adds a pull along both sets of bars and a push on the concrete.
"""

from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet

rule_set = ConcreteRuleSet()
rule_set.declare(
    """
    Nx | N/m | membrane force along the x bars
    Ny | N/m | membrane force along the y bars
    Nxy | N/m | shear in the plane
    Mx | N m/m | moment on the x bars, positive where it stretches the front
    My | N m/m | moment on the y bars
    Mxy | N m/m | twisting moment
    z | m | between the layers: that between the bars, and at most 0.8 h
    along_y | | 1 for the y bars
    side | | 1 for the front, -1 for the back
    pull_f | | 1 for the front layer's pull on the bars, 0 for its push on the concrete
    pull_b | | the same for the back layer
    amp | | growth of the moment in a slender wall, by RS Concrete App. 2 (2.1.4.2-9)
    n_f | N/m | shear in the front layer | abs(Nxy / 2 + Mxy / z)
    n_b | N/m | shear in the back layer | abs(Nxy / 2 - Mxy / z)
    """
)


@rule_set.step("cot_f")
def front_struts(Nx: float, Ny: float, Mx: float, My: float, z: float, n_f: float) -> float:
    """Sandwich model: slope of the front struts from x, 45 degrees unless compression turns them."""
    return min(max(max(-Nx / 2 - Mx / z, n_f) / max(-Ny / 2 - My / z, n_f), 0.4), 2.5) if n_f > 0 else 1


@rule_set.step("cot_b")
def back_struts(Nx: float, Ny: float, Mx: float, My: float, z: float, n_b: float) -> float:
    """Sandwich model: slope of the back struts from x."""
    return min(max(max(Mx / z - Nx / 2, n_b) / max(My / z - Ny / 2, n_b), 0.4), 2.5) if n_b > 0 else 1


rule_set.declare("""
    dN_f | N/m | added in the front layer | (1 if pull_f else -1) * (n_f / cot_f if pull_f == along_y else n_f * cot_f)
    dN_b | N/m | added in the back layer | (1 if pull_b else -1) * (n_b / cot_b if pull_b == along_y else n_b * cot_b)
    N | N | design force on a metre's width | (Ny if along_y else Nx) + dN_f + dN_b
    M | N m | design moment on a metre's width | side * (amp * (My if along_y else Mx) + (dN_f - dN_b) * z / 2)
    spread | | cot + tan of the flatter struts | max(cot_f + 1 / cot_f, cot_b + 1 / cot_b)
    """)


@rule_set.check("wall_shear")
def layer_struts(k: float, spread: float, Nxy: float, Mxy: float, h: float, z: float, Rb: float) -> float:
    """Sandwich model: compression in the struts."""
    return k * spread * (abs(Nxy) / h + abs(Mxy) / (z * (h - z))) / Rb
