"""Crushing by ISO 19906:2010 A.8.2.4.3.3, as the IceFloe module of OpenFAST has it."""

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.interaction import out_of_range
from fopfem.models.schema.ice import IsoIce


def thickness_exponent(thickness: float) -> float:
    """n. ISO 19906:2010 A.8.2.4.3.3."""
    return -0.5 + min(thickness, 1.0) / 5


def crushing_load(width: float, thickness: float, strength: float) -> float:
    """With the ice ``strength`` coefficient CR. ISO 19906:2010 A.8.2.4.3.3."""
    return width * thickness * strength * thickness ** thickness_exponent(thickness) * (width / thickness) ** -0.16


def worked(ice: IsoIce, width: float, calculation: CalculationRecord) -> float:
    h = calculation.given("h", ice.thickness, "m", "ice thickness")
    calculation.given("b", width, "m", "width at the waterline")
    calculation.given("CR", ice.strength, "Pa", "ice strength coefficient")
    calculation.step("n", thickness_exponent(h), "", "exponent of the thickness", "-0.5 + h/5 under h = 1 m, else -0.3")
    calculation.governs("crushing")
    calculation.assume(
        "ISO 19906 is its 2010 edition, from a secondary source. Every leg takes its full load at once, 0.3 h under "
        "the water as in RS FOP II 3.1.2.3.6"
    )
    if width < 2 * h:
        out_of_range(
            calculation,
            "a leg is less than twice as wide as the ice is thick, and the program does not hold the range of the "
            "crushing formula of ISO 19906:2010 A.8.2.4.3.3. Check it in the standard, or compare with rules: rs-fop",
            "a leg is too narrow for the crushing formula of ISO 19906:2010: use rules: rs-fop",
        )
    load = crushing_load(width, h, ice.strength)
    return calculation.step("F", load, "N", "load on one leg", "b h CR (h / 1 m)^n (b/h)^-0.16", "A.8.2.4.3.3")
