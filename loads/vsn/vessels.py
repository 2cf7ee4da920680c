"""Vessels that come alongside or lie moored. VSN 51.3-85 3.5."""

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.impact import contact_loads, impact_loads
from fopfem.loads.lookup import level_directions, required_site
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.wind_tables import velocity_pressure
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message

LARGEST = 3e6
"""Displacement in kg: 3.5.2."""
WIND, CURRENT, WAVE = 12.0, 0.6, 1.5
"""The limits for lying moored: 3.5.1."""
LACKING = "3.5.1 leaves this to SNiP 2.06.04-82, which the program does not hold, and so"


@formula("F", "N")
def mooring_force(c_w: float, A_w: float, c_c: float, A_c: float, rho: float, F_w: float) -> float:
    """VSN 51.3-85 3.5.1: push or pull of the vessel."""
    return c_w * A_w * velocity_pressure(WIND) + c_c * A_c * rho * CURRENT**2 / 2 + F_w


def _displacement(value: float, calculation: CalculationRecord) -> None:
    if value > LARGEST:
        raise calculation.error(
            f"the vessel displaces {value / 1e3:g} t, and {RULES} 3.5.2 allows 3000 t", "Check the displacement"
        )
    calculation.given("D", value, "kg", "displacement")


def berthing_loads(context: LoadContext) -> list[Loads]:
    """The elastic equivalent force of a vessel that comes alongside, along each heading."""
    vessel = context.case.berthing
    assert vessel
    calculation = CalculationRecord(RULES, context.log, (*context.item, "berthing"))
    _displacement(vessel.displacement, calculation)
    calculation.required("E", vessel.energy, "J", "berthing energy, with psi = 1.6", "energy", LACKING)
    loads = impact_loads(context, vessel, calculation)
    calculation.record(Message("Berthing"), "3.5.1")
    return [loads]


def mooring_loads(context: LoadContext) -> list[Loads]:
    """The force of a moored vessel, along each heading."""
    vessel = context.case.mooring
    assert vessel
    calculation = CalculationRecord(RULES, context.log, (*context.item, "mooring"))
    site = required_site(context.model, calculation.item)
    _displacement(vessel.displacement, calculation)
    calculation.given("A_w", vessel.wind_area, "m2", "area in the wind")
    calculation.required("c_w", vessel.wind_cd, "", "drag coefficient in the wind", "wind_cd", LACKING)
    calculation.given("A_c", vessel.current_area, "m2", "area in the current")
    calculation.required("c_c", vessel.current_cd, "", "drag coefficient in the current", "current_cd", LACKING)
    meaning = Message("force of waves of {height:g} m", height=WAVE)
    calculation.required("F_w", vessel.wave_force, "N", meaning, "wave_force", LACKING)
    calculation.given("rho", site.water_density, "kg/m3", "of the water")
    force = calculation.compute(mooring_force)
    calculation.record(Message("Moored vessel"), "3.5.1")
    return [contact_loads(context.mesh, vessel, force * level_directions(context.headings), calculation.item)]
