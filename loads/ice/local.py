"""The ice strake and local pressures. RS FOP II 3.1.2.3.22 to .24, in SI."""

import math

from fopfem.loads.calculation import CalculationRecord, record_by_heading
from fopfem.loads.ice.cone import STEEPEST
from fopfem.loads.legs import LegLoads
from fopfem.loads.legs.patch import Placed, placed
from fopfem.loads.lookup import required_site
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.facets import plan_direction
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.ice import IcePressure
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer

MOST_PRESSURE = 10e6
"""In Pa: RS FOP II (3.1.2.3.23)."""


def strake_extent(level_swing: float, thickness: float) -> float:
    """l, half of it above mean sea level and half below. RS FOP II (3.1.2.3.22)."""
    return level_swing + 2 * 1.1 * thickness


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


def mean_strength(strength_100: float) -> float:
    """A first approximation from the 100-year strength. RS FOP II 3.1.2.3.23."""
    return 0.75 * strength_100


def strake_pressure(mean_strength: float, area: float, slope: float | None = None) -> float:
    """p on a cone of the ``slope``, or on a vertical side without one. RS FOP II (3.1.2.3.23)."""
    sloping = 1.0 if slope is None else math.sqrt(min(max(slope, 18), 72)) / 8.5
    return min(mean_strength * (1 + 2 * math.sqrt(2 / area)) * sloping, 10e6)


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


def ice_pressure_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, log: Log, item: Item) -> Loads:
    given, item = case.ice_pressure, (*item[:2], "ice_pressure")
    assert given
    required_site(model, item)
    if case.ice:
        CalculationRecord("", log, item).warn(
            "the patch is added to the global load, of which it is a part. Give it its own case"
        )
    slicer, loads, calculations = Slicer(model, mesh), LegLoads(mesh, len(headings)), []
    for number, heading in enumerate(headings):
        calculation = CalculationRecord("RS FOP II", log, item)
        patch = placed(given, slicer, plan_direction(heading), calculation)
        _press(given, patch, loads, number, calculation)
        calculations.append((heading, [patch.leg.name], calculation))
    record_by_heading("Local ice pressure", "3.1.2.3.23", calculations)
    return loads.loads()


def _press(given: IcePressure, patch: Placed, loads: LegLoads, heading: int, calculation: CalculationRecord) -> None:
    if given.strength_100:
        strength = mean_strength(
            calculation.given("sigma_100", given.strength_100, "Pa", "100-year compressive strength")
        )
        calculation.step("sigma_c", strength, "Pa", "mean compressive strength", "0.75 sigma_100", "3.1.2.3.23")
    else:
        strength = calculation.given("sigma_c", given.mean_strength or 0.0, "Pa", "mean compressive strength")
    area = calculation.given("A_1", given.contact_area or given.width * given.height, "m2", "contact area")
    slope = calculation.given(
        "alpha", given.slope or 90 - abs(patch.tilt), "deg", "slope of the wall, from the horizon"
    )
    inside = strake_pressure(strength, area, slope if slope <= STEEPEST else None)
    sloping = " sqrt(alpha) / 8.5, with alpha within 18 to 72" if slope <= STEEPEST else ""
    formula = f"sigma_c (1 + 2 sqrt(2 / A_1)){sloping}; at most 10 MPa"
    calculation.step("p", inside, "Pa", "pressure in the ice strake", formula, "(3.1.2.3.23)")
    (low, high), edge = patch.heights, math.inf
    strake = given.strake
    if strake is None:
        calculation.assume("the patch lies in the ice strake. Give strake to have its extent worked out")
    else:
        calculation.given("Delta_100", strake.level_swing, "m", "100-year swing of the sea's level")
        calculation.given("h_c100", strake.thickness, "m", "100-year thickness of the ice")
        extent = strake_extent(strake.level_swing, strake.thickness)
        formula = "Delta_100 + 2.2 h_c100"
        edge = calculation.step("l", extent, "m", "extent of the strake, centred on z = 0", formula, "(3.1.2.3.22)") / 2
    below, above = pressure_below(inside), pressure_above(inside)
    if high > edge:
        calculation.step("p_a", above, "Pa", "pressure above the strake", "p / 8, at least 1.5 MPa", "3.1.2.3.24")
        calculation.governs("above the strake")
    if low < edge and high > -edge:
        calculation.governs("in the strake" + ", at the limit of 10 MPa" * (inside == 10e6))
    if strake and low < -edge:
        calculation.step("p_b", below, "Pa", "pressure below the strake", "p / 4, at least 2 MPa", "3.1.2.3.24")
        calculation.governs("below the strake")
        keel = calculation.required(
            "h_k", strake.keel_depth, "m", "depth of the keel", "strake.keel_depth", "3.1.2.3.24"
        )
        if low < (end := -edge - keel / 2):
            calculation.warn(
                f"the patch reaches below z = {end:.3g} m, where RS FOP II 3.1.2.3.24 leaves the pressure to the "
                "site's ice conditions. That of the zone above is used"
            )
    patch.press(
        lambda z: above if z > edge else below if z < -edge else inside, (-edge, edge), loads, heading, calculation
    )
