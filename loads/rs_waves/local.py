"""The local wave pressure of RS FOP II 3.1.2.1.10, as a patch."""

import math

from fopfem.loads.calculation import CalculationRecord, blamed_on, record_by_heading
from fopfem.loads.legs import LegLoads
from fopfem.loads.legs.patch import Placed, placed
from fopfem.loads.lookup import required_site
from fopfem.loads.rs_waves.formulas import WATERLINE_ZONE, local_pressure
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.facets import plan_direction
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.rs_sea import WavePressure
from fopfem.models.waterline import Slicer


def wave_pressure_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, log: Log, item: Item) -> Loads:
    given, item = case.wave_pressure, (*item[:2], "wave_pressure")
    assert given
    if given.waterline is None and given.condition == "transit":
        raise CalculationRecord("", log, item).error(
            "a platform in transit floats at a waterline of its own", "Give waterline"
        )
    level = required_site(model, item).water_level if given.waterline is None else given.waterline
    slicer, loads, calculations = Slicer(model, mesh), LegLoads(mesh, len(headings)), []
    for number, heading in enumerate(headings):
        calculation = CalculationRecord("RS FOP II", log, item)
        patch = placed(given, slicer, plan_direction(heading), calculation)
        with blamed_on(item):
            _press(given, patch, level, loads, number, calculation)
        calculations.append((heading, [patch.leg.name], calculation))
    record_by_heading("Local wave pressure", "3.1.2.1.10", calculations)
    return loads.loads()


def _press(
    given: WavePressure, patch: Placed, level: float, loads: LegLoads, heading: int, calculation: CalculationRecord
) -> None:
    calculation.given("z_w", level, "m", "height of the design waterline")
    calculation.given("tilt", abs(patch.tilt), "deg", "angle of the wall from the vertical")
    clearance, transit = math.inf, given.condition == "transit"
    if given.clearance is not None:
        clearance = calculation.given("z_c", given.clearance, "m", "height of the clearance for waves")
    elif patch.heights[1] > level + WATERLINE_ZONE:
        calculation.assume(
            "the patch lies below the clearance for waves. Above a given clearance the pressure is lower"
        )
    if transit:
        calculation.assume("the pressure in transit makes no allowance for slamming (RS FOP II Table 3.1.2.1.10)")

    def pressure(z: float) -> float:
        value = local_pressure(z - level, patch.tilt, clearance - level, transit)
        zone = "within 8 m of the waterline"
        if z > level + WATERLINE_ZONE:
            zone = "below the clearance" if z < clearance else "above the clearance"
        calculation.governs(f"{zone}, in {given.condition}")
        return calculation.step("p", value, "Pa", f"pressure {zone}", "by zone and tilt", "Table 3.1.2.1.10")

    patch.press(pressure, (level - WATERLINE_ZONE, level + WATERLINE_ZONE, clearance), loads, heading, calculation)
