"""Collisions, dropped objects and flooding. NPD 1987 5.3 and 5.4."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.impact import impact_loads
from fopfem.loads.lookup import required_site
from fopfem.loads.npd import RULES
from fopfem.loads.resultants import total_load
from fopfem.loads.weight import buoyancy
from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.messages import Message

LEAST_MASS, LEAST_SPEED = 5e6, 2.0
"""Of a supply ship: 5.3.2."""
SIDEWAYS, END_ON = 1.4, 1.1
"""The mass with the added water, over that of the ship: 5.3.2."""
_ENERGIES = {
    "side": Message("energy of a blow with the side"),
    "bow": Message("energy of a blow with the bow"),
    "stern": Message("energy of a blow with the stern"),
}


@formula("E", "J")
def collision_energy(a: float, m: float, v: float) -> float:
    """NPD 1987 5.3.2: energy.

    ``a`` is ``SIDEWAYS`` or ``END_ON``.
    """
    return a * m * v**2 / 2


@formula("E", "J")
def drop_energy(m: float, h: float) -> float:
    """NPD 1987 5.3.3: energy."""
    return m * GRAVITY * h


@formula("W", "N")
def drop_weight(m: float) -> float:
    """Weight."""
    return m * GRAVITY


def collision_loads(context: LoadContext) -> list[Loads]:
    """The elastic equivalent force of a ship, along each heading."""
    ship = context.case.collision
    assert ship
    calculation = CalculationRecord(RULES, context.log, (*context.item, "collision"))
    if ship.mass < LEAST_MASS or ship.speed < LEAST_SPEED:
        calculation.warn(
            Message(
                "the ship has {tonnes:g} t at {speed:g} m/s, and NPD 1987 5.3.2 normally takes a supply ship "
                "at no less than 5000 t and 2 m/s. State the limits on traffic that allow less",
                tonnes=ship.mass / 1e3,
                speed=ship.speed,
            )
        )
    calculation.given("m", ship.mass, "kg", "mass of the ship")
    calculation.given("v", ship.speed, "m/s", "its speed")
    mass_factor = SIDEWAYS if ship.strikes_with == "side" else END_ON
    calculation.compute(collision_energy, meaning=_ENERGIES[ship.strikes_with], a=mass_factor)
    loads = impact_loads(context, ship, calculation)
    calculation.record(Message("Collision"), "5.3.2")
    return [loads]


def dropped_loads(context: LoadContext) -> list[Loads]:
    """The elastic equivalent force of a dropped object."""
    body = context.case.dropped_object
    assert body
    calculation = CalculationRecord(RULES, context.log, (*context.item, "dropped_object"))
    calculation.given("m", body.mass, "kg", "mass")
    calculation.given("h", body.height, "m", "height of the fall")
    calculation.compute(drop_energy)
    calculation.compute(drop_weight)
    loads = impact_loads(context, body, calculation)
    calculation.record(Message("Dropped object"), "5.3.3")
    return [loads]


def flooding_loads(context: LoadContext) -> list[Loads]:
    """The buoyancy that sealed members lose when the sea gets in. NPD 1987 5.4."""
    model, mesh, names = context.model, context.mesh, context.case.flooding
    calculation = CalculationRecord(RULES, context.log, (*context.item, "flooding"))
    required_site(model, calculation.item)
    already_flooded = model.member_settings("flooded")
    rows = [mesh.member(name, (*calculation.item, index)) for index, name in enumerate(names)]
    for index, row in enumerate(rows):
        if already_flooded[row] or not mesh.members.section_at(np.array([row]), np.zeros((1, 1))).hollow.any():
            problem = f"member '{names[index]}' is not sealed, hollow and empty"
            raise InputError(problem, "Name members that can flood", item=(*calculation.item, index))
    flooded = {name: model.members[name].model_copy(update={"flooded": True}) for name in names}
    damaged = model.model_copy(update={"members": model.members | flooded})
    along = []
    for sign, state in ((-1.0, model), (1.0, damaged)):
        for pieces in buoyancy(state, mesh, context.item).along:
            named = np.isin(pieces.member, rows)
            if named.any():
                force = sign * pieces.force[named]
                along.append(MemberLoads(pieces.member[named], pieces.span[named], force, pieces.first))
    loads = Loads(along=tuple(along))
    weight = -total_load(mesh, loads)[2, 0]
    calculation.describe("G", weight, "N", "weight of the water let in", "the buoyancy that the members lose", "5.4")
    if not weight:
        calculation.warn(Message("its members are above still water, so no water gets in"))
    calculation.governs(Message("flooded up to still water"))
    calculation.record(Message("Flooding"), "5.4")
    return [loads]
