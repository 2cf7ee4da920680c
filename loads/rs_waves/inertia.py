"""The working for the inertia load of the waves on the legs. RS FOP II 3.1.2.1.3 to 3.1.2.1.9."""

import math

import numpy as np

from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.legs import LegProfile, Sea, beyond_the_rule
from fopfem.models.constants import Array
from fopfem.models.messages import Message


def inertia_forces(sea: Sea, directions: Array) -> Array:
    """The design load, as forces ``(legs, levels, headings)`` in N along the ``directions`` ``(3, headings)``."""
    calculation = sea.calculation
    deviations = np.array([_deviations(sea, leg) for leg in sea.legs])
    if sea.wave.peak_at:
        arms = np.array([leg.top.centre[:2] for leg in sea.legs]) - sea.wave.peak_at
        forces = calculation["r"] * deviations[..., None] * np.cos(sea.k * arms @ directions[:2])[:, None]
        description = Message("r sum of sigma_Q cos(K s), with s from peak_at along the heading")
        sea.describe("Q", forces.sum(axis=(0, 1)), "N", "design load on the legs", description, "(3.1.2.1.6)")
        return forces
    if len(sea.legs) > 1:
        _spacing(sea, deviations.sum(axis=1), directions)
        calculation.describe("sum sigma_Q", deviations.sum(), "N", "of all the legs", "sum over the legs")
        load = sea.compute(rule.group_load)
    else:
        load = sea.compute(rule.design_load)
    return deviations[..., None] / deviations.sum() * load


def _deviations(sea: Sea, leg: LegProfile) -> Array:
    """The standard deviation of one leg's load, shared to its levels."""
    calculation, qualifier = sea.calculation, sea.qualifier(leg)
    diameters, heights = sea.diameters(leg), sea.above_seabed
    shares = diameters**2 * rule.depth_shares(sea.k, sea.site.depth, heights) * leg.metres
    _diffraction(sea, leg)
    _check_shape(sea, leg)
    rate, foot = np.polyfit(heights, diameters, 1)
    is_cylinder = np.allclose(diameters, foot, 1e-6)
    if is_cylinder:
        calculation.given(f"D{qualifier}", foot, "m", "diameter of the cylinder")
        calculation.governs(Message("cylinder"))
        deviation = calculation.compute(rule.cylinder_deviation, f"sigma_Q{qualifier}")
    elif np.allclose(diameters, foot + rate * heights, 1e-4):
        calculation.given(f"alpha{qualifier}", math.degrees(math.atan2(2, -rate)), "deg", "slope of the cone")
        calculation.given(f"D{qualifier}", foot, "m", "diameter of the cone at the seabed")
        calculation.compute(rule.cone_taper, f"c{qualifier}")
        calculation.compute(rule.cone_factor, f"K_c{qualifier}")
        calculation.governs(Message("cone"))
        deviation = calculation.compute(rule.cone_deviation, f"sigma_Q{qualifier}")
    else:
        meaning = Message("diameter of the leg of varying diameter")
        description = Message("root of the mean of D(z)^2, weighted by ch Kz")
        calculation.describe(f"D{qualifier}", math.sqrt(shares.sum()), "m", meaning, description)
        calculation.governs(Message("leg of varying diameter"))
        deviation = calculation.compute(rule.cylinder_deviation, f"sigma_Q{qualifier}")
    if is_cylinder:
        calculation.compute(rule.load_height, f"Z_0{qualifier}")
    else:
        height = shares @ heights / shares.sum()
        description = Message("centre of D(z)^2 ch Kz over the depth")
        calculation.describe(f"Z_0{qualifier}", height, "m", rule.load_height.meaning, description, "(3.1.2.1.4)")
    return deviation * shares / shares.sum()


def _diffraction(sea: Sea, leg: LegProfile) -> None:
    """Writes K_v."""
    calculation, qualifier = sea.calculation, sea.qualifier(leg)
    if not isinstance(sea.wave.diffraction, str):
        meaning = Message("diffraction correction of the RS MODU Rules II 2.3.9.2")
        key = "diffraction, or write maccamy-fuchs"
        calculation.required("K_v", sea.wave.diffraction, "", meaning, key, "3.1.2.1.3")
        return
    waterline = calculation.given(f"d_w{qualifier}", leg.waterline, "m", "diameter at the waterline")
    correction = rule.maccamy_fuchs_correction(sea.k, waterline)
    description = Message("from the Hankel function, as 2 / (pi a^2 |H1'(a)|) with a = K d_w / 2")
    calculation.describe(f"K_v{qualifier}", correction, "", "diffraction, by MacCamy and Fuchs", description)
    calculation.assume(Message("K_v is that of MacCamy and Fuchs, in place of 2.3.9.2 of the RS MODU Rules"))


def _check_shape(sea: Sea, leg: LegProfile) -> None:
    bare = leg.bare[~sea.in_pontoon]
    z = leg.z[: len(bare)]
    is_straight = len(bare) < 3 or np.allclose(bare, np.polyval(np.polyfit(z, bare, 1), z), 0.02)
    is_round = leg.top.area >= 0.95 * np.pi / 4 * leg.top.mean_width**2
    if is_straight and is_round:
        return
    sea.calculation.warn(
        Message(
            "{leg} is neither a round cylinder nor a cone down to the seabed, so RS FOP II 3.1.2.1.9 asks "
            "for another method. The rule's integral is taken over its girth; check it by diffraction",
            leg=leg.top.name,
        )
    )
    beyond_the_rule(sea.calculation, Message("a leg is neither a cylinder nor a cone. Use wave, by diffraction"))


def _spacing(sea: Sea, deviations: Array, directions: Array) -> None:
    """Writes gamma_n, from the standard deviation of the load on each leg."""
    calculation = sea.calculation
    centres = np.array([leg.top.centre for leg in sea.legs])
    calculation.given("n", len(centres), "", "number of legs")
    gamma = np.array([rule.phase_factor(sea.k, along, deviations) for along in (centres @ directions).T])
    description = Message("|sum of sigma_Q exp(i K s)| / sum sigma_Q, with s each leg's place along the heading")
    if sea.wave.spacing or len(centres) == 4:
        spacing = sea.wave.spacing or np.linalg.norm(centres[:, None] - centres, axis=2).max()
        calculation.given("L_n", spacing, "m", "diagonal between the legs")
        gamma = np.maximum(gamma, calculation.compute(rule.spacing_factor))
        description = Message("the greater of gamma_rule and {phase_sum}", phase_sum=description)
    else:
        calculation.assume(
            Message("RS FOP II 3.1.2.1.8.1 gives L_n for four legs only, so the legs are summed by phase")
        )
    sea.describe("gamma_n", gamma, "", "factor for the spacing", description, "3.1.2.1.8.1")
    calculation.assume(Message("each leg takes gamma_n of its own greatest load, and all of it in a case with peak_at"))
    if gamma.min() < 0.5:
        calculation.warn(
            Message(
                "gamma_n falls to {gamma:.2f}, as the legs' loads cancel at this one period. A real sea holds other "
                "periods at which they do not: run longer and shorter ones too",
                gamma=gamma.min(),
            )
        )
