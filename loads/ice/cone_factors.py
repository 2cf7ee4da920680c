"""The working for the factors A1 to B2 of a cone: as read from the rule's figures, or by Ralston's closed forms."""

import math
from itertools import product

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice import cone, ralston
from fopfem.loads.ice.interaction import IceInteraction, out_of_range
from fopfem.models.messages import Message
from fopfem.models.schema.ice import Cone


def enter_factors(interaction: IceInteraction, density: float) -> None:
    """Writes the six factors in the working. ``density`` is that in the formula of the load, in kg/m3."""
    calculation = interaction.calculation
    readings = _readings(interaction.ice.cone)
    for name, value in readings.items():
        calculation.given(name, value, "", "factor read from the rule's figure")
    if not {"A3", "A4", "B1", "B2"} <= readings.keys():
        calculation.required("f", interaction.ice.friction, "", "friction of ice on the side", "friction", "3.1.2.3.18")
        _slope_factors(calculation, readings)
    if not {"A1", "A2"} <= readings.keys():
        _ice_sheet_factors(interaction, density, readings)
    if len(readings) < len(cone.FACTORS):
        calculation.assume(
            Message(
                "Ralston's closed forms stand for RS FOP II Figures 3.1.2.3.18-2 to -6, with which they have not been "
                "compared. Give A1 to B2 under cone to use the figures"
            )
        )


def _readings(settings: Cone) -> dict[str, float]:
    values = {name: getattr(settings, name) for name in cone.FACTORS}
    return {name: value for name, value in values.items() if value is not None}


def _slope_factors(calculation: CalculationRecord, readings: dict[str, float]) -> None:
    """A3, A4, B1 and B2, but for the ``readings``."""
    a = calculation.compute(ralston.slope_in_radians)
    first, second = ralston.elliptic_integrals(a)
    calculation.describe("K_e", first, "", "complete elliptic integral of the first kind", "of modulus sin a")
    calculation.describe("E_e", second, "", "complete elliptic integral of the second kind", "of modulus sin a")
    for term in (ralston.term_d, ralston.term_u, ralston.term_v):
        calculation.compute(term)
    _check_slope(calculation, ralston.sliding_factor(a, calculation["f"], calculation["v"]))
    for factor in (ralston.rubble_factor, ralston.sliding_factor, ralston.vertical_factor):
        if factor.symbol not in readings:
            calculation.compute(factor)
    if "B2" in readings:
        return
    if "B1" in readings:  # Ralston's B2 rests on his own B1
        calculation.compute(ralston.vertical_factor, "B1_R")
        calculation.compute(ralston.vertical_rubble_factor, B1="B1_R")
    else:
        calculation.compute(ralston.vertical_rubble_factor)


def _check_slope(calculation: CalculationRecord, A4: float) -> None:
    slope = calculation["alpha"]
    if not ralston.SLOPES[0] <= slope <= ralston.SLOPES[1]:
        warning = Message(
            "a slope of {slope:.0f} degrees is outside the 20 to 70 of Ralston's factors. "
            "Read A3 to B2 from RS FOP II Figures 3.1.2.3.18-3 to -6",
            slope=slope,
        )
        if slope > 45:
            warning = Message("{warning}, and compare with slope: 90", warning=warning)
        need = Message("a slope is outside the range of Ralston's factors: give A3 to B2 under ice.cone")
        out_of_range(calculation, warning, need)
    if 3 * math.tan(math.radians(slope)) < A4:
        calculation.warn(
            Message(
                "a friction of {friction:g} more than triples the load on this slope, so the ice may crush before it "
                "slides. Compare with slope: 90",
                friction=calculation["f"],
            )
        )


def _ice_sheet_factors(interaction: IceInteraction, density: float, readings: dict[str, float]) -> None:
    """A1 and A2, but for the ``readings``. The figure's Y and density are unknown: those of the most load are taken."""
    calculation, settings = interaction.calculation, interaction.ice.cone
    yield_factors = [settings.yield_factor] if settings.yield_factor else ralston.YIELD_FACTORS
    densities = sorted({density, interaction.site.water_density, interaction.ice.density or density})
    if settings.weight_density:
        densities = [settings.weight_density]

    def trial_load(choice: tuple[float, float]) -> float:
        Y, rho_S = choice
        S = ralston.weight_ratio(rho_S, calculation["D"], calculation["sigma_f"], calculation["h"])
        x = ralston.crack_ratio(S, Y)
        values = {"A1": ralston.strength_factor(x, Y), "A2": ralston.weight_factor(x), "rho_w": density} | readings
        arguments = [values[name] if name in values else calculation[name] for name in cone.horizontal_load.arguments]
        return cone.horizontal_load(*arguments)

    Y, rho_S = max(product(yield_factors, densities), key=trial_load)
    calculation.given("Y", Y, "", "constant of the yield condition in Ralston's forms")
    calculation.given("rho_S", rho_S, "kg/m3", "density in S")
    x = ralston.crack_ratio(calculation.compute(ralston.weight_ratio), Y)
    calculation.describe(
        "x", x, "", "crack diameter over D", "root of x - ln x + S (2x + 1)(x - 1)^2 / (4 Y) = 1 + 1/Y"
    )
    for factor in (ralston.strength_factor, ralston.weight_factor):
        if factor.symbol not in readings:
            calculation.compute(factor)
    if not (settings.yield_factor and settings.weight_density):
        calculation.assume(
            Message(
                "Y and the density behind RS FOP II Figure 3.1.2.3.18-2 are unknown, and those that give the most load "
                "are taken. Set yield_factor and weight_density under cone to choose"
            )
        )
