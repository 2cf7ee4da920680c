"""The global load of waves and current by RS FOP II 3.1.2.1 and 3.1.2.2, at the instant when it is greatest."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.context import LoadContext
from fopfem.loads.hull.drag import ROUGH_CYLINDER
from fopfem.loads.legs import LegLoads
from fopfem.loads.lookup import level_directions, required_site
from fopfem.loads.rs_waves import RULES, USUAL_WAVES
from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.base import pontoon_forces, uplift_couple
from fopfem.loads.rs_waves.drag import inertia_alone, note_spectral_drag, with_drag
from fopfem.loads.rs_waves.inertia import inertia_forces
from fopfem.loads.rs_waves.legs import LegProfile, Sea, beyond_the_rule, leg_profiles
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.schema.rs_sea import RsCurrent, RsWave
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer


def rs_sea_loads(context: LoadContext) -> list[Loads]:
    """The ``rs_wave`` and ``rs_current`` of a case."""
    model, case, headings = context.model, context.case, context.headings
    wave, current = case.rs_wave, case.rs_current
    calculation = CalculationRecord(RULES, context.log, (*context.item[:2], "rs_wave" if wave else "rs_current"))
    site = required_site(model, calculation.item)
    directions = level_directions(headings)
    k = linear_wavenumber(wave.period, site.depth) if wave else 0.0
    slicer = Slicer(model, context.mesh, context.cache)
    legs = leg_profiles(slicer, site, case, 0.2 / k if k else math.inf, calculation)
    calculation.given("rho", site.water_density, "kg/m3", "density of the water")
    calculation.given("H", site.depth, "m", "depth to still water")
    if case.wave or case.current:
        calculation.warn(
            Message("this load is added to that of wave and current, so the legs may take both. Use one or the other")
        )
    loads = LegLoads(context.mesh, len(headings))
    forces = np.zeros((len(legs), len(legs[0].z), len(headings)))
    if current:
        forces += _current(current, site, legs, calculation)[..., None]
    if wave:
        with blamed_on(calculation.item):
            sea = _sea(wave, site, k, legs, headings, calculation)
            wave_forces, uplift = _waves(sea, current, directions)
        forces += wave_forces
        checks_walls = model.checks and (model.checks.concrete or model.checks.plated)
        if checks_walls and any(len(cut.shells) for leg in legs for cut in leg.cuts):
            note = Message("it gives the shells a force, not the pressure on their walls and roofs. Use wave")
            beyond_the_rule(calculation, note)
        for leg in legs:
            loads.couple(leg.cuts[-1], np.cross((0, 0, 1), directions, axis=0) * uplift / len(legs))
    for leg, leg_forces in zip(legs, forces, strict=True):
        leg.load(leg_forces, directions, loads)
    if wave:
        calculation.record(Message("Wave load"), "3.1.2.1")
    else:
        calculation.record(Message("Current load"), "3.1.2.2.2")
    return [loads.loads()]


def _current(current: RsCurrent, site: Site, legs: list[LegProfile], calculation: CalculationRecord) -> Array:
    """Forces ``(legs, levels)``."""
    calculation.given("v_c", current.speed, "m/s", "speed of the current")
    calculation.given("C_sr", current.cd, "", "drag coefficient")
    area = np.array([leg.diameter * leg.metres for leg in legs])
    calculation.describe("d", area.sum() / site.depth, "m", "sum of the legs' diameters", "mean over the depth")
    return calculation.compute(rule.current_load) * area / area.sum()


def _sea(
    wave: RsWave, site: Site, k: float, legs: list[LegProfile], headings: Array, calculation: CalculationRecord
) -> Sea:
    calculation.given("h_3", wave.height, "m", "wave height of 3 % exceedance")
    calculation.given("T", wave.period, "s", "mean period")
    calculation.compute(rule.mean_frequency)
    calculation.describe("K", k, "1/m", "mean wave number", "root of omega^2 = g K th KH")
    if wave.waves is None:
        calculation.assume(Message("N is the 1e8 waves of RS FOP II 3.1.2.1.8.1"))
    calculation.given("p", wave.recurrence, "", "recurrence of the sea state")
    calculation.given("N", wave.waves or USUAL_WAVES, "", "number of waves in the life")
    calculation.compute(rule.extreme_factor)
    sea = Sea(wave, site, k, legs, headings, calculation)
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
    calculation = sea.calculation
    inertia = inertia_forces(sea, directions)
    if sea.wave.pontoon:
        inertia += pontoon_forces(sea, sea.wave.pontoon)[:, None] / len(sea.legs)
    moment = sea.above_seabed @ inertia.sum(axis=0)
    description = Message("sum of the loads times their heights")
    sea.describe("M", moment, "N m", "moment about the seabed", description, "(3.1.2.1.7-1)")
    uplift = uplift_couple(sea, moment)
    if current:
        note_spectral_drag(sea)
    if inertia_alone(sea):
        return inertia, uplift
    if current is None:
        calculation.assume(Message("with no rs_current, C_sr is that of a rough cylinder, {cd:g}", cd=ROUGH_CYLINDER))
        current = RsCurrent(speed=0.0, cd=calculation.given("C_sr", ROUGH_CYLINDER, "", "drag coefficient"))
        note_spectral_drag(sea)
    drag, share = with_drag(sea, current, inertia.sum(axis=(0, 1)))
    return inertia * share + drag, uplift * share
