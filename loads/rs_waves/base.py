"""The working for the waves on a pontoon, and under a base. RS FOP II 3.1.2.1.5, 3.1.2.1.7 and 3.1.2.1.8.2."""

import numpy as np

from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.legs import Sea, beyond_the_rule
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.schema.rs_sea import Pontoon


def pontoon_forces(sea: Sea, pontoon: Pontoon) -> Array:
    """The load on the pontoon, as forces ``(levels,)`` in N."""
    calculation = sea.calculation
    calculation.given("S", _pontoon_area(sea, pontoon), "m2", "area of the pontoon in plan")
    diameter = calculation.compute(rule.pontoon_diameter)
    calculation.given("d_p", pontoon.height, "m", "height of the pontoon")
    calculation.given("h_1", pontoon.wave_height, "m", "wave height of 1 % exceedance")
    period = calculation.given("T_1", pontoon.wave_period, "s", "period of that wave")
    k = linear_wavenumber(period, sea.site.depth)
    calculation.describe("K_1", k, "1/m", "its wave number", "root of (2 pi / T_1)^2 = g K_1 th K_1 H")
    meaning = Message("coefficient of Figure 3.1.2.1.8.2, at pi D / lambda = {ratio:.3g}", ratio=sea.k * diameter / 2)
    calculation.required("beta", pontoon.beta, "", meaning, "pontoon.beta", "3.1.2.1.8.2")
    load = calculation.compute(rule.pontoon_load)
    calculation.compute(rule.load_height, "Z_p", meaning="its height", clause="", K="K_1", H="d_p")
    calculation.assume(
        Message("the wave's pressure on the pontoon's roof is left out, as RS FOP II 3.1.2.1.8.2 gives none")
    )
    heights = np.minimum(sea.above_seabed, pontoon.height)
    shares = rule.depth_shares(k, pontoon.height, heights) * sea.legs[0].metres * sea.in_pontoon
    return load * shares / shares.sum()


def _pontoon_area(sea: Sea, pontoon: Pontoon) -> float:
    if pontoon.area is not None:
        return pontoon.area
    level = int(abs(sea.above_seabed - pontoon.height / 2).argmin())
    area = sum(cut.area for cut in dict.fromkeys(leg.cuts[level] for leg in sea.legs))
    above_pontoon = (~sea.in_pontoon).sum() - 1
    if area < 1.1 * sum(leg.cuts[above_pontoon].area for leg in sea.legs):
        raise sea.calculation.error("the model has no body wider than the legs under them", "Give pontoon.area")
    return area


def uplift_couple(sea: Sea, moment: Array) -> Array:
    """``(headings,)`` in N m: what the waves under the base add to the ``moment`` of the horizontal loads."""
    calculation, wave = sea.calculation, sea.wave
    if not wave.permeable:
        if wave.permeable is None:
            calculation.assume(
                Message("the seabed is impermeable, so waves do not act under the base (RS FOP II 3.1.2.1.5)")
            )
        return np.zeros_like(moment)
    calculation.required("psi_V", wave.psi_v, "", "coefficient of Figure 3.1.2.1.7", "psi_v", "3.1.2.1.7")
    if wave.pontoon:
        calculation.compute(rule.uplift_deviation, D_b="D_p")
    else:
        _base_diameter(sea)
        calculation.compute(rule.uplift_deviation)
    calculation.compute(rule.uplift_moment)
    total = sea.compute(rule.overturning_moment)
    warning = Message(
        "on a permeable bed RS FOP II 3.1.2.1.5 asks for the wave's vertical force, and gives a formula only for its "
        "moment. Add the force yourself"
    )
    if len(sea.legs) > 1:
        warning = Message("{warning}. That formula is for one cylinder, and is used for this base", warning=warning)
    calculation.warn(warning)
    beyond_the_rule(calculation, Message("the rule gives no formula for the wave's vertical force on a permeable bed"))
    return total - moment


def _base_diameter(sea: Sea) -> None:
    """Writes D_b. Each leg has a base of its own, and the moment is the sum of theirs."""
    diameters = np.array([leg.bare[-1] for leg in sea.legs])
    if not diameters.any():
        raise sea.calculation.error(
            "no leg reaches the seabed, so the base's diameter is unknown", "Give the base as pontoon"
        )
    diameter = np.cbrt((diameters**3).sum())
    sea.calculation.describe("D_b", diameter, "m", "diameter of the base", "cube root of the sum of D^3 over the legs")
