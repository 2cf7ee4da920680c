"""Vessels that come alongside or lie moored. VSN 51.3-85 3.5."""

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.impact import contact_loads, struck
from fopfem.loads.lookup import level_directions, required_site
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.wind_tables import velocity_pressure
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

LARGEST = 3e6
"""Displacement in kg: 3.5.2."""
WIND, CURRENT, WAVE = 12.0, 0.6, 1.5
"""The limits for lying moored: 3.5.1."""
LACKING = "3.5.1 leaves this to SNiP 2.06.04-82, which the program does not hold, and so"


def mooring_force(wind_area: float, current_area: float, wave_force: float, density: float) -> float:
    """At 12 m/s of wind and 0.6 m/s of current, on areas times their drag coefficients. VSN 51.3-85 3.5.1."""
    return velocity_pressure(WIND) * wind_area + density * CURRENT**2 / 2 * current_area + wave_force


def _displacement(value: float, calculation: CalculationRecord) -> None:
    if value > LARGEST:
        raise calculation.error(
            f"the vessel displaces {value / 1e3:g} t, and {RULES} 3.5.2 allows 3000 t", "Check the displacement"
        )
    calculation.given("D", value, "kg", "displacement")


def berthing_loads(
    mesh: Mesh, case: LoadCase, headings: Array, elastic: ElasticResponse | None, log: Log, item: Item
) -> Loads:
    vessel, calculation = case.berthing, CalculationRecord(RULES, log, (*item, "berthing"))
    assert vessel
    _displacement(vessel.displacement, calculation)
    energy = calculation.required("E", vessel.energy, "J", "berthing energy, with psi = 1.6", "energy", LACKING)
    labels = [f", {heading:g}" for heading in headings]
    loads = struck(mesh, vessel, level_directions(headings), labels, energy, 0.0, elastic, calculation)
    calculation.record("Berthing", "3.5.1")
    return loads


def mooring_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, log: Log, item: Item) -> Loads:
    vessel, calculation = case.mooring, CalculationRecord(RULES, log, (*item, "mooring"))
    assert vessel
    site = required_site(model, calculation.item)
    _displacement(vessel.displacement, calculation)
    above = calculation.given("A_w", vessel.wind_area, "m2", "area in the wind")
    above *= calculation.required("c_w", vessel.wind_cd, "", "drag coefficient in the wind", "wind_cd", LACKING)
    below = calculation.given("A_c", vessel.current_area, "m2", "area in the current")
    below *= calculation.required(
        "c_c", vessel.current_cd, "", "drag coefficient in the current", "current_cd", LACKING
    )
    waves = calculation.required("F_w", vessel.wave_force, "N", f"force of waves of {WAVE:g} m", "wave_force", LACKING)
    force = mooring_force(above, below, waves, calculation.given("rho", site.water_density, "kg/m3", "of the water"))
    calculation.step(
        "F", force, "N", "push or pull of the vessel", "c_w A_w 12^2 / 1.6 + c_c A_c rho 0.6^2 / 2 + F_w", "3.5.1"
    )
    calculation.record("Moored vessel", "3.5.1")
    return contact_loads(mesh, vessel, force * level_directions(headings), calculation.item)
