"""The working for an ice field against one leg with sloping sides."""

import math
from itertools import product

import numpy as np

from fopfem.loads.ice import cone, ralston
from fopfem.loads.ice.interaction import IceInteraction, Obstacle, out_of_range
from fopfem.models.waterline import Leg


def field_loads(scene: IceInteraction, obstacle: Obstacle) -> tuple[float, float]:
    """The horizontal load, and the size of the vertical one."""
    calculation, ice, h = scene.calculation, scene.ice, scene.thickness
    width = scene.width(obstacle.width)
    calculation.given("alpha", obstacle.slope, "deg", "slope of the side, from the horizon")
    if scene.icing and ice.slope is None:
        out_of_range(
            calculation,
            "icing changes the slope of a cone, by no formula of RS FOP II 3.1.2.3.25. Give the iced slope",
            "icing changes the slope of a cone: give ice.slope",
        )
    if ice.frozen_in:
        return _frozen(scene, obstacle), 0.0
    k_v = cone.speed_factor(scene.speed)
    calculation.step("K_V", k_v, "", "factor for the speed", "1 + 0.7 (V - 0.5), at least 1", "(3.1.2.3.18-3)")
    if obstacle.upward:
        density, rho, clause = scene.water_density, "rho_w", "3.1.2.3.18"
    else:
        density, rho, clause = scene.water_density - scene.density("3.1.2.3.19"), "(rho_w - rho_i)", "3.1.2.3.19"
    if ice.cone.rubble_porosity is None:
        calculation.assume("p_1 is 0.6, as RS FOP II 3.1.2.3.18 allows without data")
    p_1 = calculation.given("p_1", ice.cone.rubble_porosity or cone.RUBBLE_POROSITY, "", "porosity of the rubble")
    riding, formula = (2 * h, "2 h") if obstacle.upward else (h, "h")
    rubble = p_1 * calculation.step("h_r", riding, "m", "thickness of the rubble on the slope", formula, clause)
    terms = (k_v, scene.flexural_strength, h, density, rubble, width, _end_width(scene, obstacle))
    horizontal, vertical = cone.cone_loads(_factors(scene, obstacle, density, terms), *terms)
    rubble_term = f"{rho} g p_1 h_r (D^2 - D_b^2)"
    formula = f"K_V [A1 sigma_f h^2 + A2 {rho} g h D^2 + A3 {rubble_term}] A4"
    calculation.step("F_xc", horizontal, "N", "horizontal load", formula, "(3.1.2.3.18-1)")
    meaning = f"vertical load, {'downward' if obstacle.upward else 'upward'}, on the side that meets the ice"
    calculation.step("F_zc", vertical, "N", meaning, f"B1 F_xc + K_V B2 {rubble_term}", "(3.1.2.3.18-2)")
    calculation.governs(f"the ice breaks {'upward' if obstacle.upward else 'downward'}")
    if ice.floe_diameter:
        calculation.assume("RS FOP II does not limit the load on a sloping side by the size of the floe")
    return horizontal, vertical


def loading_period(scene: IceInteraction) -> float:
    period = cone.loading_period(scene.thickness, scene.speed)
    return scene.calculation.step("T", period, "s", "loading period", "7 h / V", "(3.1.2.3.26-2)")


def _frozen(scene: IceInteraction, obstacle: Obstacle) -> float:
    calculation = scene.calculation
    if obstacle.slope < 45:
        calculation.warn(
            f"a slope of {obstacle.slope:.0f} degrees is outside RS FOP II Table 3.1.2.3.20, 45 to 75, and k_f is "
            "held at its value for 45"
        )
    k_f = cone.adfreeze_factor(max(obstacle.slope, 45))
    calculation.step("k_f", k_f, "", "factor for the slope", "0.6, 0.7, 0.9 at 45, 60, 75 degrees", "Table 3.1.2.3.20")
    calculation.governs("frozen to a sloping side")
    load = cone.frozen_load(k_f, scene.strength, obstacle.width, scene.thickness)
    return calculation.step("F_1f", load, "N", "horizontal load", "1.6 k_f sigma_c D^0.85 h^0.9", "(3.1.2.3.20)")


def _end_width(scene: IceInteraction, obstacle: Obstacle) -> float:
    """D_b: at the end of the slope, or as high as the ice can ride."""
    calculation, ice, level = scene.calculation, scene.ice, scene.site.water_level
    reach, where = -scene.site.depth, "D at the bottom of the slope"
    if obstacle.upward:
        length = cone.characteristic_length(scene.modulus("(3.1.2.3.18-4)"), scene.thickness, scene.water_density)
        calculation.step(
            "l_c", length, "m", "characteristic length", "(E h^3 / (12 rho_w g (1 - 0.3^2)))^0.25", "3.1.2.3.18"
        )
        reach = cone.ride_up_height(scene.thickness, obstacle.slope, obstacle.width, length)
        formula = "5 h sin alpha to D/l_c = 0.5, 3 + 4 h from D/l_c = 2, linear between"
        calculation.step("h_m", reach, "m", "height to which the ice rides up", formula, "(3.1.2.3.18-4)")
        where = "D at the top of the slope, or at h_m if that is lower"
    if ice.cone.end_width is not None or ice.width or not _slopes(scene, obstacle, obstacle.leg):
        meaning = "width at the narrow end of a cone that is not taken from the model"
        end = calculation.required("D_end", ice.cone.end_width, "m", meaning, "cone: {end_width: ...}", "3.1.2.3.18")
        if end > obstacle.width:
            raise calculation.error(
                f"end_width = {end:g} m is more than the width at the waterline", "Give the narrow end's"
            )
        if obstacle.upward:
            end = max(end + 2 * scene.icing, obstacle.width - 2 * reach / math.tan(math.radians(obstacle.slope)))
            if ice.cone.breaks is None and not _slopes(scene, obstacle, obstacle.leg):
                calculation.assume("the cone breaks the ice upward. Otherwise give cone: {breaks: down}")
    else:
        end = _last_sloping(scene, obstacle, level + reach).width(scene.direction)
    return calculation.step("D_b", min(end, obstacle.width), "m", "width where the rubble ends", where, "3.1.2.3.18")


def _slopes(scene: IceInteraction, obstacle: Obstacle, leg: Leg) -> bool:
    return leg.tilts(scene.direction)[0] * (1 if obstacle.upward else -1) >= 90 - cone.STEEPEST - 1e-6


def _last_sloping(scene: IceInteraction, obstacle: Obstacle, limit: float) -> Leg:
    """The leg where its slope ends, or at the ``limit``: found in steps, then by halving the last."""
    last, beyond = obstacle.leg, None
    steps = iter(np.linspace(scene.site.water_level, limit, 25)[1:])
    while beyond is None or abs(beyond - last.centre[2]) > 1e-6:
        z = next(steps, None) if beyond is None else (beyond + last.centre[2]) / 2
        if z is None:
            break
        leg = scene.slicer.follow(last, z)
        if leg and _slopes(scene, obstacle, leg):
            last = leg
        else:
            beyond = z
    return last


def _factors(scene: IceInteraction, obstacle: Obstacle, density: float, terms: tuple[float, ...]) -> cone.ConeFactors:
    """The user's readings of the figures, and Ralston's forms for the rest."""
    calculation, given = scene.calculation, scene.ice.cone
    read = {name: value for name in cone.ConeFactors._fields if (value := getattr(given, name)) is not None}
    worked = {}
    if not {"A3", "A4", "B1", "B2"} <= read.keys():
        friction = calculation.required(
            "f", scene.ice.friction, "", "friction of ice on the side", "friction", "3.1.2.3.18"
        )
        worked = dict(zip(cone.ConeFactors._fields[2:], ralston.slope_factors(obstacle.slope, friction), strict=True))
        if not ralston.SLOPES[0] <= obstacle.slope <= ralston.SLOPES[1]:
            out_of_range(
                calculation,
                f"a slope of {obstacle.slope:.0f} degrees is outside the 20 to 70 of Ralston's factors. "
                "Read A3 to B2 from RS FOP II Figures 3.1.2.3.18-3 to -6"
                + (", and compare with slope: 90" if obstacle.slope > 45 else ""),
                "a slope is outside the range of Ralston's factors: give A3 to B2 under ice.cone",
            )
        if worked["A4"] > 3 * math.tan(math.radians(obstacle.slope)):
            calculation.warn(
                f"a friction of {friction:g} more than triples the load on this slope, so the ice may crush before it "
                "slides. Compare with slope: 90"
            )
    if not {"A1", "A2"} <= read.keys():
        # The figure's Y and weight are unknown, so the pair that gives the most load is taken.
        densities = {density, scene.site.water_density, scene.ice.density or density}
        trials = []
        for y, rho in product(
            [given.yield_factor] if given.yield_factor else ralston.YIELD_FACTORS,
            [given.weight_density] if given.weight_density else sorted(densities),
        ):
            ratio = ralston.weight_ratio(rho, obstacle.width, scene.flexural_strength, scene.thickness)
            x = ralston.crack_ratio(ratio, y)
            trial = dict(zip(("A1", "A2"), ralston.sheet_factors(x, y), strict=True))
            load = cone.cone_loads(cone.ConeFactors(**{**trial, **worked, **read}), *terms)[0]
            trials.append((load, y, rho, ratio, x, trial))
        _, y, rho, ratio, x, trial = max(trials, key=lambda one: one[0])
        calculation.given("Y", y, "", "constant of the yield condition in Ralston's forms")
        calculation.given("rho_S", rho, "kg/m3", "density in S")
        calculation.step("S", ratio, "", "weight over strength", "rho_S g D^2 / (sigma_f h)")
        calculation.step(
            "x", x, "", "crack diameter over D", "root of x - ln x + S (2x + 1)(x - 1)^2 / (4 Y) = 1 + 1/Y"
        )
        worked = trial | worked
        if not (given.yield_factor and given.weight_density):
            calculation.assume(
                "Y and the density behind RS FOP II Figure 3.1.2.3.18-2 are unknown, and those that give the most load "
                "are taken. Set yield_factor and weight_density under cone to choose"
            )
    for name in cone.ConeFactors._fields:
        if name in read:
            calculation.given(name, read[name], "", "factor read from the rule's figure")
        else:
            calculation.step(name, worked[name], "", "Ralston's factor", ralston.FORMULAS[name], "3.1.2.3.18")
            calculation.assume(
                "Ralston's closed forms stand for RS FOP II Figures 3.1.2.3.18-2 to -6, with which they have not been "
                "compared. Give A1 to B2 under cone to use the figures"
            )
    return cone.ConeFactors(**worked | read)
