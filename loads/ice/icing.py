"""Ice that the tide leaves on the legs. RS FOP II 3.1.2.3.25."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.interaction import out_of_range
from fopfem.loads.legs import LegLoads, layers
from fopfem.loads.lookup import required_site
from fopfem.models.constants import GRAVITY
from fopfem.models.errors import Item, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer


def icing_thickness(temperature: float, days: float) -> float:
    """Delta_i, from the mean temperature in degrees C. RS FOP II (3.1.2.3.25-1)."""
    return (0.0054 + 0.00146 * abs(temperature)) * days


def icing_weight(height: float, thickness: float, density: float) -> float:
    """G_1, for each metre round the leg. RS FOP II (3.1.2.3.25-2)."""
    return 0.8 * height * thickness * GRAVITY * density


def leg_icing_loads(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> Loads:
    """The weight of the ice on all that stands between the tides."""
    icing, calculation = case.leg_icing, CalculationRecord("RS FOP II", log, (*item[:2], "leg_icing"))
    assert icing
    site, slicer, loads = required_site(model, calculation.item), Slicer(model, mesh), LegLoads(mesh, 1)
    if not icing.bottom <= site.water_level <= icing.top:
        calculation.warn(
            f"still water at z = {site.water_level:g} m is not between the tides at {icing.bottom:g} and "
            f"{icing.top:g} m. Check bottom and top, which are heights"
        )
    if icing.temperature > -2:
        calculation.warn(
            f"RS FOP II 3.1.2.3.25 has icing end above -2 C, and the mean is {icing.temperature:g}. Check it"
        )
    calculation.given("T", icing.temperature, "deg C", "mean temperature")
    calculation.given("N", icing.days, "days", "duration of the icing")
    height = calculation.given("h_n", icing.top - icing.bottom, "m", "range of the tide")
    calculation.given("rho_n", icing.density, "kg/m3", "density of the ice")
    thickness = icing_thickness(icing.temperature, icing.days)
    calculation.step("Delta_i", thickness, "m", "thickness of the ice", "(0.0054 + 0.00146 |T|) N", "(3.1.2.3.25-1)")
    weight = icing_weight(height, thickness, icing.density)
    calculation.step(
        "G_1", weight, "N/m", "weight for each metre round a leg", "0.8 h_n Delta_i g rho_n", "(3.1.2.3.25-2)"
    )
    girth = 0.0
    levels = slicer.levels(icing.bottom, icing.top, height / 2)
    for z, metres, layer in zip(*levels, layers(*levels), strict=True):
        for leg in slicer.legs(z):
            girth += (share := np.pi * leg.mean_width * metres / height)
            loads.all_round(leg, np.array([[0.0], [0.0], [-weight * share]]), layer)
    if not girth:
        raise calculation.error(
            "no member or shell passes between the tides", "Check bottom and top, which are heights"
        )
    level = [row for row in slicer.lying_within(icing.bottom, icing.top) if abs(mesh.members.axes[row, 0, 2]) < 1e-6]
    if level:
        names = some([mesh.members.names[row] for row in level])
        out_of_range(
            calculation,
            f"level members between the tides take no icing: {names}. Add its weight as a distributed load",
            "RS FOP II gives no icing of level members between the tides",
        )
    calculation.step("P", girth, "m", "girth of all the legs, averaged over h_n", "from the model")
    calculation.step("G", weight * girth, "N", "weight of the ice", "G_1 P", "3.1.2.3.25")
    calculation.record("Icing of the legs", "3.1.2.3.25")
    return loads.loads()
