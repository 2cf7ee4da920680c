"""The working for an ice field against one leg with sloping sides."""

import math

import numpy as np

from fopfem.loads.ice import cone
from fopfem.loads.ice.cone_factors import enter_factors
from fopfem.loads.ice.interaction import IceInteraction, Obstacle, out_of_range
from fopfem.models.leg import Leg
from fopfem.models.messages import Message


def field_loads(interaction: IceInteraction, obstacle: Obstacle) -> tuple[float, float]:
    """The horizontal load, and the size of the vertical one, in N."""
    calculation, ice = interaction.calculation, interaction.ice
    interaction.enter_width(obstacle.width)
    calculation.given("alpha", obstacle.slope, "deg", "slope of the side, from the horizon")
    if interaction.icing and ice.slope is None:
        out_of_range(
            calculation,
            Message("icing changes the slope of a cone, by no formula of RS FOP II 3.1.2.3.25. Give the iced slope"),
            Message("icing changes the slope of a cone: give ice.slope"),
        )
    if ice.frozen_in:
        return _frozen(interaction, obstacle), 0.0
    interaction.compute(cone.speed_factor)
    density = _rubble(interaction, obstacle)
    interaction.enter("sigma_f")
    _end_width(interaction, obstacle)
    enter_factors(interaction, calculation[density])
    horizontal = calculation.compute(cone.horizontal_load, rho_w=density)
    if obstacle.upward:
        vertical = calculation.compute(cone.vertical_load)
        calculation.governs(Message("the ice breaks upward"))
    else:
        vertical = calculation.compute(
            cone.vertical_load, meaning="vertical load, upward, on the side that meets the ice", rho_w=density
        )
        calculation.governs(Message("the ice breaks downward"))
    if ice.floe_diameter:
        calculation.assume(Message("RS FOP II does not limit the load on a sloping side by the size of the floe"))
    return horizontal, vertical


def _rubble(interaction: IceInteraction, obstacle: Obstacle) -> str:
    """Writes p_1 and h_r. Returns the symbol of the density in the formulas of the load."""
    calculation, porosity = interaction.calculation, interaction.ice.cone.rubble_porosity
    interaction.enter("rho_w")
    if not obstacle.upward:
        interaction.enter_density("3.1.2.3.19")
    if porosity is None:
        calculation.assume(Message("p_1 is 0.6, as RS FOP II 3.1.2.3.18 allows without data"))
    calculation.given("p_1", porosity or cone.RUBBLE_POROSITY, "", "porosity of the rubble")
    if obstacle.upward:
        interaction.compute(cone.rubble_thickness)
        return "rho_w"
    calculation.equate("h_r", "h", "thickness of the rubble on the slope", "3.1.2.3.19")
    calculation.compute(cone.buoyant_density)
    return "rho_b"


def _frozen(interaction: IceInteraction, obstacle: Obstacle) -> float:
    calculation = interaction.calculation
    if obstacle.slope < 45:
        calculation.warn(
            Message(
                "a slope of {slope:.0f} degrees is outside RS FOP II Table 3.1.2.3.20, 45 to 75, and k_f is "
                "held at its value for 45",
                slope=obstacle.slope,
            )
        )
        calculation.compute(cone.adfreeze_factor, alpha=45)
    else:
        calculation.compute(cone.adfreeze_factor)
    calculation.governs(Message("frozen to a sloping side"))
    return interaction.compute(cone.frozen_load)


def _end_width(interaction: IceInteraction, obstacle: Obstacle) -> None:
    """Writes D_b: at the end of the slope, or as high as the ice can ride."""
    calculation, ice = interaction.calculation, interaction.ice
    if obstacle.upward:
        interaction.enter_modulus("(3.1.2.3.18-4)")
        interaction.compute(cone.characteristic_length)
        reach = interaction.compute(cone.ride_up_height)
        place = Message("D at the top of the slope, or at h_m if that is lower")
    else:
        reach = -interaction.site.depth
        place = Message("D at the bottom of the slope")
    if ice.cone.end_width is not None or ice.width or not _slopes(interaction, obstacle, obstacle.leg):
        end = _stated_end_width(interaction, obstacle, reach)
    else:
        end = _last_sloping(interaction, obstacle, interaction.site.water_level + reach).width(interaction.direction)
    calculation.describe("D_b", min(end, obstacle.width), "m", "width where the rubble ends", place, "3.1.2.3.18")


def _stated_end_width(interaction: IceInteraction, obstacle: Obstacle, reach: float) -> float:
    """Of a cone that is not in the model. Ice that breaks upward rides no higher than ``reach`` above the water."""
    calculation, settings = interaction.calculation, interaction.ice.cone
    meaning = Message("width at the narrow end of a cone that is not taken from the model")
    end = calculation.required("D_end", settings.end_width, "m", meaning, "cone: {end_width: ...}", "3.1.2.3.18")
    if end > obstacle.width:
        raise calculation.error(
            Message("end_width = {width:g} m is more than the width at the waterline", width=end),
            "Give the narrow end's",
        )
    if not obstacle.upward:
        return end
    if settings.breaks is None and not _slopes(interaction, obstacle, obstacle.leg):
        calculation.assume(Message("the cone breaks the ice upward. Otherwise give cone: {{breaks: down}}"))
    return max(end + 2 * interaction.icing, obstacle.width - 2 * reach / math.tan(math.radians(obstacle.slope)))


def _slopes(interaction: IceInteraction, obstacle: Obstacle, leg: Leg) -> bool:
    return leg.tilts(interaction.direction)[0] * (1 if obstacle.upward else -1) >= 90 - cone.STEEPEST - 1e-6


def _last_sloping(interaction: IceInteraction, obstacle: Obstacle, limit: float) -> Leg:
    """The leg where its slope ends, or at the ``limit``: found in steps, then by halving the last."""
    last, beyond = obstacle.leg, None
    steps = iter(np.linspace(interaction.site.water_level, limit, 25)[1:])
    while beyond is None or abs(beyond - last.centre[2]) > 1e-6:
        z = next(steps, None) if beyond is None else (beyond + last.centre[2]) / 2
        if z is None:
            break
        leg = interaction.slicer.follow(last, z)
        if leg and _slopes(interaction, obstacle, leg):
            last = leg
        else:
            beyond = z
    return last
