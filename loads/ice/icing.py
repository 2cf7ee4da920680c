"""Ice that the tide leaves on the legs. RS FOP II 3.1.2.3.25."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.ice.interaction import out_of_range
from fopfem.loads.legs import LegLoads, layers
from fopfem.loads.lookup import required_site
from fopfem.models.constants import GRAVITY
from fopfem.models.errors import some
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.schema.ice import LegIcing
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer


@formula("Delta_i", "m")
def icing_thickness(T: float, N: float) -> float:
    """RS FOP II (3.1.2.3.25-1): thickness of the ice.

    ``T`` is the mean temperature in degrees C, and ``N`` the number of days.
    """
    return (0.0054 + 0.00146 * abs(T)) * N


@formula("G_1", "N/m")
def icing_weight(h_n: float, Delta_i: float, rho_n: float) -> float:
    """RS FOP II (3.1.2.3.25-2): weight for each metre round a leg."""
    return 0.8 * h_n * Delta_i * GRAVITY * rho_n


@formula("G", "N")
def total_icing_weight(G_1: float, P: float) -> float:
    """RS FOP II 3.1.2.3.25: weight of the ice."""
    return G_1 * P


def leg_icing_loads(context: LoadContext) -> list[Loads]:
    """The weight of the ice on all that stands between the tides."""
    icing = context.case.leg_icing
    assert icing
    calculation = CalculationRecord("RS FOP II", context.log, (*context.item[:2], "leg_icing"))
    _check_inputs(icing, required_site(context.model, calculation.item), calculation)
    calculation.given("T", icing.temperature, "deg C", "mean temperature")
    calculation.given("N", icing.days, "days", "duration of the icing")
    height = calculation.given("h_n", icing.top - icing.bottom, "m", "range of the tide")
    calculation.given("rho_n", icing.density, "kg/m3", "density of the ice")
    calculation.compute(icing_thickness)
    weight = calculation.compute(icing_weight)
    slicer = Slicer(context.model, context.mesh, context.cache)
    loads = LegLoads(context.mesh, 1)
    girth = 0.0
    levels = slicer.levels(icing.bottom, icing.top, height / 2)
    for z, metres, layer in zip(*levels, layers(*levels), strict=True):
        for leg in slicer.legs(z):
            share = np.pi * leg.mean_width * metres / height
            girth += share
            loads.all_round(leg, np.array([[0.0], [0.0], [-weight * share]]), layer)
    if not girth:
        raise calculation.error(
            "no member or shell passes between the tides", "Check bottom and top, which are heights"
        )
    _note_level_members(icing, slicer, calculation)
    calculation.describe("P", girth, "m", "girth of all the legs, averaged over h_n", "from the model")
    calculation.compute(total_icing_weight)
    calculation.record(Message("Icing of the legs"), "3.1.2.3.25")
    return [loads.loads()]


def _check_inputs(icing: LegIcing, site: Site, calculation: CalculationRecord) -> None:
    if not icing.bottom <= site.water_level <= icing.top:
        calculation.warn(
            Message(
                "still water at z = {level:g} m is not between the tides at {bottom:g} and {top:g} m. "
                "Check bottom and top, which are heights",
                level=site.water_level,
                bottom=icing.bottom,
                top=icing.top,
            )
        )
    if icing.temperature > -2:
        calculation.warn(
            Message(
                "RS FOP II 3.1.2.3.25 has icing end above -2 C, and the mean is {temperature:g}. Check it",
                temperature=icing.temperature,
            )
        )


def _note_level_members(icing: LegIcing, slicer: Slicer, calculation: CalculationRecord) -> None:
    members = slicer.mesh.members
    rows = slicer.lying_within(icing.bottom, icing.top)
    names = [members.names[row] for row in rows if abs(members.axes[row, 0, 2]) < 1e-6]
    if names:
        warning = Message(
            "level members between the tides take no icing: {members}. Add its weight as a distributed load",
            members=some(names),
        )
        out_of_range(calculation, warning, Message("RS FOP II gives no icing of level members between the tides"))
