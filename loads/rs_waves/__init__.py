"""The global load of waves and current by RS FOP II 3.1.2.1 and 3.1.2.2, at the instant when it is greatest."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.hull.drag import ROUGH_CYLINDER
from fopfem.loads.legs import LegLoads
from fopfem.loads.lookup import level_directions, required_site
from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.drag import inertia_alone, note_spectral_drag, with_drag
from fopfem.loads.rs_waves.legs import LegProfile, Sea, beyond_the_rule, columns
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.rs_sea import Pontoon, RsCurrent, RsWave
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer

USUAL_WAVES = 1e8


def rs_sea_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, log: Log, item: Item) -> Loads:
    """The ``rs_wave`` and ``rs_current`` of a case."""
    wave, current = case.rs_wave, case.rs_current
    calculation = CalculationRecord("RS FOP II", log, (*item[:2], "rs_wave" if wave else "rs_current"))
    site, loads = required_site(model, calculation.item), LegLoads(mesh, len(headings))
    directions = level_directions(headings)
    k = linear_wavenumber(wave.period, site.depth) if wave else 0.0
    legs = columns(Slicer(model, mesh), site, case, 0.2 / k if k else math.inf, calculation)
    calculation.given("rho", site.water_density, "kg/m3", "density of the water")
    calculation.given("H", site.depth, "m", "depth to still water")
    if case.wave or case.current:
        calculation.warn(
            "this load is added to that of wave and current, so the legs may take both. Use one or the other"
        )
    forces = np.zeros((len(legs), len(legs[0].z), len(headings)))
    if current:
        forces += _current(current, site, legs, calculation)[..., None]
    if wave:
        with blamed_on(calculation.item):
            sea = _sea(wave, site, k, legs, np.asarray(headings), calculation)
            waves, uplift = _waves(sea, current, directions)
        forces += waves
        checks = model.checks
        if checks and (checks.concrete or checks.plated) and any(len(cut.shells) for leg in legs for cut in leg.cuts):
            beyond_the_rule(
                calculation, "it gives the shells a force, not the pressure on their walls and roofs. Use wave"
            )
        for leg in legs:
            loads.couple(leg.cuts[-1], np.cross((0, 0, 1), directions, axis=0) * uplift / len(legs))
    for leg, own in zip(legs, forces, strict=True):
        leg.load(own, directions, loads)
    calculation.record(*(("Wave load", "3.1.2.1") if wave else ("Current load", "3.1.2.2.2")))
    return loads.loads()


def _current(current: RsCurrent, site: Site, legs: list[LegProfile], calculation: CalculationRecord) -> Array:
    calculation.given("v_c", current.speed, "m/s", "speed of the current")
    calculation.given("C_sr", current.cd, "", "drag coefficient")
    area = np.array([leg.diameter * leg.metres for leg in legs])
    width = calculation.step("d", area.sum() / site.depth, "m", "sum of the legs' diameters", "mean over the depth")
    load = rule.current_load(site.water_density, current.cd, width, current.speed, site.depth)
    calculation.step("Q_c", load, "N", "load of the current", "rho C_sr d v_c^2 H / 2", "(3.1.2.2.2-2)")
    return load * area / area.sum()


def _sea(
    wave: RsWave, site: Site, k: float, legs: list[LegProfile], headings: Array, calculation: CalculationRecord
) -> Sea:
    calculation.given("h_3", wave.height, "m", "wave height of 3 % exceedance")
    frequency = 2 * math.pi / calculation.given("T", wave.period, "s", "mean period")
    calculation.step("omega", frequency, "1/s", "mean frequency", "2 pi / T")
    calculation.step("K", k, "1/m", "mean wave number", "root of omega^2 = g K th KH")
    if wave.waves is None:
        calculation.assume("N is the 1e8 waves of RS FOP II 3.1.2.1.8.1")
    p = calculation.given("p", wave.recurrence, "", "recurrence of the sea state")
    extreme = rule.extreme_factor(
        p, calculation.given("N", wave.waves or USUAL_WAVES, "", "number of waves in the life")
    )
    calculation.step("r", extreme, "", "design value over standard deviation", "sqrt(2 ln(p N))", "(3.1.2.1.6)")
    sea = Sea(wave, site, frequency, k, extreme, legs, headings, calculation)
    if wave.pontoon and wave.pontoon.height >= site.depth:
        raise calculation.error("the pontoon reaches the water's surface", "Remove it: such a body is a leg")
    joined = np.any([leg.joined & ~sea.in_pontoon for leg in legs], axis=0)
    if joined.any():
        raise calculation.error(
            f"the legs join in one body below about z = {legs[0].z[joined][0]:.3g} m",
            "Give it as the pontoon of RS FOP II 3.1.2.1.8.2, with its full height from the seabed",
        )
    return sea


def _waves(sea: Sea, current: RsCurrent | None, directions: Array) -> tuple[Array, Array]:
    """Forces ``(legs, levels, headings)``, and the couple ``(headings,)`` that the uplift adds."""
    calculation, many = sea.calculation, len(sea.legs) > 1
    deviations = np.array([_deviations(sea, leg) for leg in sea.legs])
    if sea.wave.peak_at:
        arms = np.array([leg.top.centre[:2] for leg in sea.legs]) - sea.wave.peak_at
        gamma = np.cos(sea.k * arms @ directions[:2])[:, None]
        formula, clause = "r sum of sigma_Q cos(K s), with s from peak_at along the heading", "(3.1.2.1.6)"
    elif many:
        gamma = _spacing(sea, deviations.sum(axis=1), directions)
        calculation.step("sum sigma_Q", deviations.sum(), "N", "of all the legs", "n sigma_Q, where they are alike")
        formula, clause = "r gamma_n sum sigma_Q", "(3.1.2.1.8.1)"
    else:
        gamma, formula, clause = np.ones(len(sea.headings)), "r sigma_Q", "(3.1.2.1.6)"
    inertia = sea.extreme * deviations[..., None] * gamma
    sea.by_heading("Q", inertia.sum(axis=(0, 1)), "N", "design load on the legs", formula, clause)
    if sea.wave.pontoon:
        inertia += _pontoon(sea, sea.wave.pontoon)[:, None] / len(sea.legs)
    moment = sea.above_seabed @ inertia.sum(axis=0)
    formula = "Q Z_0" + " + Q_p Z_p" * bool(sea.wave.pontoon)
    sea.by_heading("M", moment, "N m", "moment about the seabed", formula, "(3.1.2.1.7-1)")
    uplift = _uplift(sea, moment)
    if current:
        note_spectral_drag(sea, current)
    if inertia_alone(sea):
        return inertia, uplift
    if current is None:
        calculation.assume(f"with no rs_current, C_sr is that of a rough cylinder, {ROUGH_CYLINDER:g}")
        current = RsCurrent(speed=0.0, cd=calculation.given("C_sr", ROUGH_CYLINDER, "", "drag coefficient"))
        note_spectral_drag(sea, current)
    drag, cos = with_drag(sea, current, inertia.sum(axis=(0, 1)))
    return inertia * cos + drag, uplift * cos


def _deviations(sea: Sea, leg: LegProfile) -> Array:
    """The standard deviation of one leg's load, shared to its levels."""
    calculation, wave, depth, tag = sea.calculation, sea.wave, sea.site.depth, sea.tag(leg)
    diameters, heights = sea.diameters(leg), sea.above_seabed
    shares = diameters**2 * rule.depth_shares(sea.k, depth, heights) * leg.metres
    if isinstance(wave.diffraction, str):
        waterline = calculation.given(f"d_w{tag}", leg.waterline, "m", "diameter at the waterline")
        k_v = rule.maccamy_fuchs_correction(sea.k, waterline)
        calculation.step(
            f"K_v{tag}", k_v, "", "diffraction, by MacCamy and Fuchs", "2 / (pi a^2 |H1'(a)|), a = K d_w / 2"
        )
        calculation.assume("K_v is that of MacCamy and Fuchs, in place of 2.3.9.2 of the RS MODU Rules")
    else:
        meaning, key = "diffraction correction of the RS MODU Rules II 2.3.9.2", "diffraction, or write maccamy-fuchs"
        k_v = calculation.required("K_v", wave.diffraction, "", meaning, key, "3.1.2.1.3")
    rate, foot = np.polyfit(heights, diameters, 1)
    formula, clause, lever = "3 rho h_3 D^2 K_v th KH", "(3.1.2.1.3-1)", "centre of D(z)^2 ch Kz over the depth"
    height = shares @ heights / shares.sum()
    if np.allclose(diameters, foot, 1e-6):
        shape, factor, height, lever = "cylinder", 1.0, rule.load_height(sea.k, depth), "H - (ch KH - 1) / (K sh KH)"
    elif np.allclose(diameters, foot + rate * heights, 1e-4):
        slope = calculation.given(f"alpha{tag}", math.degrees(math.atan2(2, -rate)), "deg", "slope of the cone")
        shape, factor, clause = "cone", rule.cone_factor(foot, slope, sea.k, depth), "(3.1.2.1.3-2)"
        formula += " {1 - 4 c (KH - 1/th KH + 1/sh KH) + 4 c^2 [2 + (KH)^2 - 2 KH/th KH]}, c = 1 / (K D tg alpha)"
    else:
        shape, foot, factor = "leg of varying diameter", math.sqrt(shares.sum()), 1.0
        formula += ", with D^2 the mean of D(z)^2 weighted by ch Kz"
    bare = leg.bare[~sea.in_pontoon]
    straight = len(bare) < 3 or np.allclose(
        bare, np.polyval(np.polyfit(leg.z[: len(bare)], bare, 1), leg.z[: len(bare)]), 0.02
    )
    if not straight or leg.top.area < 0.95 * np.pi / 4 * leg.top.mean_width**2:
        calculation.warn(
            f"{leg.top.name} is neither a round cylinder nor a cone down to the seabed, so RS FOP II 3.1.2.1.9 asks "
            "for another method. The rule's integral is taken over its girth; check it by diffraction"
        )
        beyond_the_rule(calculation, "a leg is neither a cylinder nor a cone. Use wave, by diffraction")
    calculation.given(f"D{tag}", foot, "m", f"diameter of the {shape}" + " at the seabed" * (shape == "cone"))
    deviation = factor * rule.cylinder_deviation(sea.site.water_density, wave.height, foot, k_v, sea.k, depth)
    calculation.step(f"sigma_Q{tag}", deviation, "N", "standard deviation of the load on a leg", formula, clause)
    calculation.step(f"Z_0{tag}", height, "m", "height of the load above the seabed", lever, "(3.1.2.1.4)")
    calculation.governs(shape)
    return deviation * shares / shares.sum()


def _spacing(sea: Sea, deviations: Array, directions: Array) -> Array:
    calculation, centres = sea.calculation, np.array([leg.top.centre for leg in sea.legs])
    calculation.given("n", len(centres), "", "number of legs")
    gamma = np.array([rule.phase_factor(sea.k, along, deviations) for along in (centres @ directions).T])
    formula = "|sum of sigma_Q exp(i K s)| / sum sigma_Q, with s each leg's place along the heading"
    if sea.wave.spacing or len(centres) == 4:
        spacing = sea.wave.spacing or np.linalg.norm(centres[:, None] - centres, axis=2).max()
        printed = rule.spacing_factor(
            sea.frequency, calculation.given("L_n", spacing, "m", "diagonal between the legs")
        )
        calculation.step(
            "gamma_rule", printed, "", "by the rule", "sqrt((1 + cos(omega^2 L_n / g)) / 2)", "3.1.2.1.8.1"
        )
        gamma, formula = np.maximum(gamma, printed), f"the greater of gamma_rule and {formula}"
    else:
        calculation.assume("RS FOP II 3.1.2.1.8.1 gives L_n for four legs only, so the legs are summed by phase")
    sea.by_heading("gamma_n", gamma, "", "factor for the spacing", formula, "3.1.2.1.8.1")
    calculation.assume("each leg takes gamma_n of its own greatest load, and all of it in a case with peak_at")
    if gamma.min() < 0.5:
        calculation.warn(
            f"gamma_n falls to {gamma.min():.2f}, as the legs' loads cancel at this one period. A real sea holds other "
            "periods at which they do not: run longer and shorter ones too"
        )
    return gamma


def _pontoon_diameter(sea: Sea, pontoon: Pontoon) -> float:
    area = pontoon.area
    if area is None:
        level = int(abs(sea.above_seabed - pontoon.height / 2).argmin())
        area = sum(cut.area for cut in dict.fromkeys(leg.cuts[level] for leg in sea.legs))
        if area < 1.1 * sum(leg.cuts[(~sea.in_pontoon).sum() - 1].area for leg in sea.legs):
            raise sea.calculation.error("the model has no body wider than the legs under them", "Give pontoon.area")
    diameter = rule.pontoon_diameter(sea.calculation.given("S", area, "m2", "area of the pontoon in plan"))
    return sea.calculation.step(
        "D_p", diameter, "m", "reduced diameter of the pontoon", "sqrt(4 S / pi)", "3.1.2.1.8.2"
    )


def _pontoon(sea: Sea, pontoon: Pontoon) -> Array:
    calculation, site, diameter = sea.calculation, sea.site, _pontoon_diameter(sea, pontoon)
    calculation.given("d_p", pontoon.height, "m", "height of the pontoon")
    calculation.given("h_1", pontoon.wave_height, "m", "wave height of 1 % exceedance")
    k = linear_wavenumber(calculation.given("T_1", pontoon.wave_period, "s", "period of that wave"), site.depth)
    calculation.step("K_1", k, "1/m", "its wave number", "root of (2 pi / T_1)^2 = g K_1 th K_1 H")
    meaning = f"coefficient of Figure 3.1.2.1.8.2, at pi D / lambda = {sea.k * diameter / 2:.3g}"
    beta = calculation.required("beta", pontoon.beta, "", meaning, "pontoon.beta", "3.1.2.1.8.2")
    load = rule.pontoon_load(site.water_density, pontoon.wave_height, diameter, pontoon.height, k, site.depth, beta)
    formula = "rho g pi h_1 D_p^2 beta sh(K_1 d_p) / (2 ch K_1 H)"
    calculation.step("Q_p", load, "N", "load on the pontoon, added to Q", formula, "(3.1.2.1.8.2)")
    calculation.step("Z_p", rule.load_height(k, pontoon.height), "m", "its height", "d_p - th(K_1 d_p / 2) / K_1")
    calculation.assume("the wave's pressure on the pontoon's roof is left out, as RS FOP II 3.1.2.1.8.2 gives none")
    heights = np.minimum(sea.above_seabed, pontoon.height)
    shares = rule.depth_shares(k, pontoon.height, heights) * sea.legs[0].metres * sea.in_pontoon
    return load * shares / shares.sum()


def _uplift(sea: Sea, moment: Array) -> Array:
    calculation, wave, site = sea.calculation, sea.wave, sea.site
    if not wave.permeable:
        if wave.permeable is None:
            calculation.assume("the seabed is impermeable, so waves do not act under the base (RS FOP II 3.1.2.1.5)")
        return np.zeros_like(moment)
    psi = calculation.required("psi_V", wave.psi_v, "", "coefficient of Figure 3.1.2.1.7", "psi_v", "3.1.2.1.7")
    bases = [_pontoon_diameter(sea, wave.pontoon)] if wave.pontoon else [leg.bare[-1] for leg in sea.legs]
    if not any(bases):
        raise calculation.error(
            "no leg reaches the seabed, so the base's diameter is unknown", "Give the base as pontoon"
        )
    deviation = sum(
        rule.uplift_deviation(site.water_density, wave.height, one, sea.k, site.depth, psi) for one in bases
    )
    formula = "rho g h_3 D^3 psi_V / ch KH, with D that of each base"
    calculation.step(
        "sigma_MV", deviation, "N m", "standard deviation of the uplift's moment", formula, "(3.1.2.1.7-3)"
    )
    uplift = calculation.step("M_V", sea.extreme * deviation, "N m", "its design value", "r sigma_MV", "(3.1.2.1.7-2)")
    total = np.array([rule.overturning_moment(one, uplift) for one in moment])
    sea.by_heading("M_cap", total, "N m", "overturning moment", "sqrt(M^2 + M_V^2)", "(3.1.2.1.7-1)")
    calculation.warn(
        "on a permeable bed RS FOP II 3.1.2.1.5 asks for the wave's vertical force, and gives a formula only for its "
        "moment. Add the force yourself"
        + (". That formula is for one cylinder, and is used for this base" if len(sea.legs) > 1 else "")
    )
    beyond_the_rule(calculation, "the rule gives no formula for the wave's vertical force on a permeable bed")
    return total - moment
