"""The local wave pressure of RS FOP II 3.1.2.1.10, as a patch."""

import math

from fopfem.loads.calculation import CalculationRecord, blamed_on, record_by_heading
from fopfem.loads.context import LoadContext
from fopfem.loads.legs import LegLoads
from fopfem.loads.legs.patch import PlacedPatch, place_patch
from fopfem.loads.lookup import required_site
from fopfem.loads.rs_waves import RULES
from fopfem.loads.rs_waves.formulas import WATERLINE_ZONE, local_pressure
from fopfem.models.facets import plan_direction
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.schema.rs_sea import WavePressure
from fopfem.models.waterline import Slicer


def wave_pressure_loads(context: LoadContext) -> list[Loads]:
    """The local pressure of a case's ``wave_pressure``, on a patch that faces each heading."""
    settings = context.case.wave_pressure
    assert settings
    common = CalculationRecord(RULES, context.log, (*context.item[:2], "wave_pressure"))
    level = settings.waterline
    if level is None:
        if settings.condition == "transit":
            raise common.error("a platform in transit floats at a waterline of its own", "Give waterline")
        level = required_site(context.model, common.item).water_level
    slicer = Slicer(context.model, context.mesh, context.cache)
    loads = LegLoads(context.mesh, len(context.headings))
    calculations = []
    for number, heading in enumerate(context.headings):
        calculation = common.fresh()
        patch = place_patch(settings, slicer, plan_direction(heading), calculation)
        with blamed_on(common.item):
            _press(settings, patch, level, loads, number, calculation)
        calculations.append((heading, [patch.leg.name], calculation))
    record_by_heading(Message("Local wave pressure"), "3.1.2.1.10", calculations)
    return [loads.loads()]


def _press(
    settings: WavePressure,
    patch: PlacedPatch,
    level: float,
    loads: LegLoads,
    heading: int,
    calculation: CalculationRecord,
) -> None:
    calculation.given("z_w", level, "m", "height of the design waterline")
    calculation.given("tilt", abs(patch.tilt), "deg", "angle of the wall from the vertical")
    clearance = math.inf
    if settings.clearance is not None:
        clearance = calculation.given("z_c", settings.clearance, "m", "height of the clearance for waves")
    elif patch.heights[1] > level + WATERLINE_ZONE:
        calculation.assume(
            Message("the patch lies below the clearance for waves. Above a given clearance the pressure is lower")
        )
    transit = settings.condition == "transit"
    if transit:
        calculation.assume(
            Message("the pressure in transit makes no allowance for slamming (RS FOP II Table 3.1.2.1.10)")
        )

    def pressure(z: float) -> float:
        value = local_pressure(z - level, patch.tilt, clearance - level, transit)
        if z <= level + WATERLINE_ZONE:
            zone = Message("within 8 m of the waterline")
        elif z < clearance:
            zone = Message("below the clearance")
        else:
            zone = Message("above the clearance")
        branch = Message("{zone}, in transit", zone=zone) if transit else Message("{zone}, in service", zone=zone)
        calculation.governs(branch)
        meaning = Message("pressure {zone}", zone=zone)
        return calculation.describe("p", value, "Pa", meaning, "by zone and tilt", "Table 3.1.2.1.10")

    patch.press(pressure, (level - WATERLINE_ZONE, level + WATERLINE_ZONE, clearance), loads, heading, calculation)
