"""Crushing by ISO 19906:2010 A.8.2.4.3.3, as the IceFloe module of OpenFAST has it."""

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.interaction import out_of_range
from fopfem.models.formula import formula
from fopfem.models.messages import Message
from fopfem.models.schema.ice import IsoIce


@formula("n")
def thickness_exponent(h: float) -> float:
    """ISO 19906 A.8.2.4.3.3: exponent of the thickness."""
    return -0.5 + min(h, 1) / 5


@formula("F", "N")
def crushing_load(b: float, h: float, CR: float, n: float) -> float:
    """ISO 19906 A.8.2.4.3.3: load on one leg.

    The thickness in ``h**n`` is over the standard's reference of 1 m.
    """
    return b * h * CR * h**n * (b / h) ** -0.16


def leg_load(ice: IsoIce, width: float, calculation: CalculationRecord) -> float:
    """The horizontal load on a leg, in N."""
    calculation.given("h", ice.thickness, "m", "ice thickness")
    calculation.given("b", width, "m", "width at the waterline")
    calculation.given("CR", ice.strength, "Pa", "ice strength coefficient")
    calculation.compute(thickness_exponent)
    calculation.governs(Message("crushing"))
    calculation.assume(
        Message(
            "ISO 19906 is its 2010 edition, from a secondary source. Every leg takes its full load at once, 0.3 h "
            "under the water as in RS FOP II 3.1.2.3.6"
        )
    )
    if width < 2 * ice.thickness:
        warning = Message(
            "a leg is less than twice as wide as the ice is thick, and the program does not hold the range of the "
            "crushing formula of ISO 19906:2010 A.8.2.4.3.3. Check it in the standard, or compare with rules: rs-fop"
        )
        need = Message("a leg is too narrow for the crushing formula of ISO 19906:2010: use rules: rs-fop")
        out_of_range(calculation, warning, need)
    return calculation.compute(crushing_load)
