"""The ice strake and local pressures. RS FOP II 3.1.2.3.22 to .24, in SI."""

import math

from fopfem.loads.calculation import CalculationRecord, record_by_heading
from fopfem.loads.context import LoadContext
from fopfem.loads.ice.cone import STEEPEST
from fopfem.loads.legs import LegLoads
from fopfem.loads.legs.patch import PlacedPatch, place_patch
from fopfem.loads.lookup import required_site
from fopfem.models.facets import plan_direction
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.schema.ice import IcePressure
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer

MOST_PRESSURE = 10e6
"""In Pa: RS FOP II (3.1.2.3.23)."""


@formula("l", "m")
def strake_extent(Delta_100: float, h_c100: float) -> float:
    """RS FOP II (3.1.2.3.22): extent of the strake, centred on z = 0."""
    return Delta_100 + 2 * 1.1 * h_c100


def strake_of(model: Model) -> tuple[float, float] | None:
    """The bottom and top of the ice strake that the model's ice, water levels and tides show. None with no ice.

    It lies evenly about mean sea level, at z = 0, and holds every patch that is taken to lie in it.
    """
    cases = model.load_cases.values()
    layers = [(getattr(case.ice, "ridge", None) or case.ice).thickness for case in cases if case.ice]
    patches = [case.ice_pressure for case in cases if case.ice_pressure]
    if not (layers or patches) or not model.site:
        return None
    levels = [model.site.water_level, *(case.water_level or 0.0 for case in cases)]
    levels += [z for case in cases if case.leg_icing for z in (case.leg_icing.bottom, case.leg_icing.top)]
    extents = [strake_extent(2 * max(map(abs, levels)), thickness) for thickness in layers]
    extents += [strake_extent(patch.strake.level_swing, patch.strake.thickness) for patch in patches if patch.strake]
    heights = [side * extent / 2 for extent in extents for side in (-1, 1)]
    heights += [patch.z + side * patch.height / 2 for patch in patches if not patch.strake for side in (-1, 1)]
    return min(heights), max(heights)


@formula("sigma_c", "Pa")
def mean_strength(sigma_100: float) -> float:
    """RS FOP II 3.1.2.3.23: mean compressive strength.

    It is the rule's first approximation, from the 100-year strength.
    """
    return 0.75 * sigma_100


@formula("p", "Pa")
def pressure_in_strake(sigma_c: float, A_1: float, alpha: float) -> float:
    """RS FOP II (3.1.2.3.23): pressure in the ice strake."""
    return (
        min(sigma_c * (1 + 2 * math.sqrt(2 / A_1)) * math.sqrt(min(max(alpha, 18), 72)) / 8.5, MOST_PRESSURE)
        if alpha <= STEEPEST
        else min(sigma_c * (1 + 2 * math.sqrt(2 / A_1)), MOST_PRESSURE)
    )


@formula("p_b", "Pa")
def pressure_below(p: float) -> float:
    """RS FOP II 3.1.2.3.24: pressure below the strake.

    It holds for half the keel's depth.
    """
    return max(p / 4, 2e6)


@formula("p_a", "Pa")
def pressure_above(p: float) -> float:
    """RS FOP II 3.1.2.3.24: pressure above the strake.

    It holds as high as a ridge's sail.
    """
    return max(p / 8, 1.5e6)


def ice_pressure_loads(context: LoadContext) -> list[Loads]:
    """The local pressure of a case's ``ice_pressure``, on a patch that faces each heading."""
    settings = context.case.ice_pressure
    assert settings
    common = CalculationRecord("RS FOP II", context.log, (*context.item[:2], "ice_pressure"))
    required_site(context.model, common.item)
    if context.case.ice:
        common.warn(Message("the patch is added to the global load, of which it is a part. Give it its own case"))
    slicer = Slicer(context.model, context.mesh, context.cache)
    loads = LegLoads(context.mesh, len(context.headings))
    calculations = []
    for number, heading in enumerate(context.headings):
        calculation = common.fresh()
        patch = place_patch(settings, slicer, plan_direction(heading), calculation)
        _press(settings, patch, loads, number, calculation)
        calculations.append((heading, [patch.leg.name], calculation))
    record_by_heading(Message("Local ice pressure"), "3.1.2.3.23", calculations)
    return [loads.loads()]


def _press(
    settings: IcePressure, patch: PlacedPatch, loads: LegLoads, heading: int, calculation: CalculationRecord
) -> None:
    inside = _pressure_inside(settings, patch, calculation)
    low, high = patch.heights
    strake, edge = settings.strake, math.inf
    if strake is None:
        calculation.assume(Message("the patch lies in the ice strake. Give strake to have its extent worked out"))
    else:
        calculation.given("Delta_100", strake.level_swing, "m", "100-year range of the sea level")
        calculation.given("h_c100", strake.thickness, "m", "100-year thickness of the ice")
        edge = calculation.compute(strake_extent) / 2
    if high > edge:
        calculation.compute(pressure_above)
        calculation.governs(Message("above the strake"))
    if low < edge and high > -edge:
        at_limit = inside == MOST_PRESSURE
        calculation.governs(Message("in the strake, at the limit of 10 MPa") if at_limit else Message("in the strake"))
    if strake and low < -edge:
        calculation.compute(pressure_below)
        calculation.governs(Message("below the strake"))
        keel = calculation.required(
            "h_k", strake.keel_depth, "m", "depth of the keel", "strake.keel_depth", "3.1.2.3.24"
        )
        end = -edge - keel / 2
        if low < end:
            calculation.warn(
                Message(
                    "the patch reaches below z = {z:.3g} m, where RS FOP II 3.1.2.3.24 leaves the pressure to the "
                    "site's ice conditions. That of the zone above is used",
                    z=end,
                )
            )

    def pressure(z: float) -> float:
        if z > edge:
            return pressure_above(inside)
        return pressure_below(inside) if z < -edge else inside

    patch.press(pressure, (-edge, edge), loads, heading, calculation)


def _pressure_inside(settings: IcePressure, patch: PlacedPatch, calculation: CalculationRecord) -> float:
    if settings.strength_100:
        calculation.given("sigma_100", settings.strength_100, "Pa", "100-year compressive strength")
        calculation.compute(mean_strength)
    else:
        calculation.given("sigma_c", settings.mean_strength or 0.0, "Pa", "mean compressive strength")
    calculation.given("A_1", settings.contact_area or settings.width * settings.height, "m2", "contact area")
    calculation.given("alpha", settings.slope or 90 - abs(patch.tilt), "deg", "slope of the wall, from the horizon")
    return calculation.compute(pressure_in_strake)
