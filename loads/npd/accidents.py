"""Collisions, dropped objects and flooding. NPD 1987 5.3 and 5.4."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.impact import struck
from fopfem.loads.lookup import level_directions, required_site
from fopfem.loads.npd import RULES
from fopfem.loads.resultants import total_load
from fopfem.loads.weight import buoyancy
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, Item
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

LEAST_MASS, LEAST_SPEED = 5e6, 2.0
"""Of a supply ship: 5.3.2."""


def collision_energy(mass: float, speed: float, *, sideways: bool) -> float:
    """With 40 % of added mass sideways, and 10 % at the bow or the stern. NPD 1987 5.3.2."""
    return (1.4 if sideways else 1.1) * mass * speed**2 / 2


def drop_energy(mass: float, height: float) -> float:
    """NPD 1987 5.3.3."""
    return mass * GRAVITY * height


def collision_loads(
    mesh: Mesh, case: LoadCase, headings: Array, elastic: ElasticResponse | None, log: Log, item: Item
) -> Loads:
    ship, calculation = case.collision, CalculationRecord(RULES, log, (*item, "collision"))
    assert ship
    if ship.mass < LEAST_MASS or ship.speed < LEAST_SPEED:
        calculation.warn(
            f"the ship has {ship.mass / 1e3:g} t at {ship.speed:g} m/s, and {RULES} 5.3.2 normally takes a supply ship "
            "at no less than 5000 t and 2 m/s. State the limits on traffic that allow less"
        )
    mass, speed = (
        calculation.given("m", ship.mass, "kg", "mass of the ship"),
        calculation.given("v", ship.speed, "m/s", "its speed"),
    )
    energy = collision_energy(mass, speed, sideways=ship.strikes_with == "side")
    formula = f"{1.4 if ship.strikes_with == 'side' else 1.1} m v^2 / 2"
    calculation.step("E", energy, "J", f"energy of a blow with the {ship.strikes_with}", formula, "5.3.2")
    labels = [f", {heading:g}" for heading in headings]
    loads = struck(mesh, ship, level_directions(headings), labels, energy, 0.0, elastic, calculation)
    calculation.record("Collision", "5.3.2")
    return loads


def dropped_loads(mesh: Mesh, case: LoadCase, elastic: ElasticResponse | None, log: Log, item: Item) -> Loads:
    body, calculation = case.dropped_object, CalculationRecord(RULES, log, (*item, "dropped_object"))
    assert body
    mass, height = (
        calculation.given("m", body.mass, "kg", "mass"),
        calculation.given("h", body.height, "m", "height of the fall"),
    )
    energy = calculation.step("E", drop_energy(mass, height), "J", "energy", "m g h", "5.3.3")
    weight = calculation.step("W", mass * GRAVITY, "N", "weight", "m g")
    loads = struck(mesh, body, np.array([[0.0], [0.0], [-1.0]]), [""], energy, weight, elastic, calculation)
    calculation.record("Dropped object", "5.3.3")
    return loads


def flooding_loads(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> Loads:
    """The buoyancy that sealed members lose when the sea gets in. NPD 1987 5.4."""
    calculation, settings = CalculationRecord(RULES, log, (*item, "flooding")), model.member_settings("flooded")
    required_site(model, calculation.item)
    rows = [mesh.member(name, (*calculation.item, index)) for index, name in enumerate(case.flooding)]
    for index, row in enumerate(rows):
        if settings[row] or not mesh.members.section_at(np.array([row]), np.zeros((1, 1))).hollow.any():
            problem = f"member '{case.flooding[index]}' is not sealed, hollow and empty"
            raise InputError(problem, "Name members that can flood", item=(*calculation.item, index))
    holed = {name: model.members[name].model_copy(update={"flooded": True}) for name in case.flooding}
    along = []
    for sign, state in ((-1.0, model), (1.0, model.model_copy(update={"members": model.members | holed}))):
        for pieces in buoyancy(state, mesh, item).along:
            own = np.isin(pieces.member, rows)
            if own.any():
                along.append(MemberLoads(pieces.member[own], pieces.span[own], sign * pieces.force[own], pieces.first))
    loads = Loads(along=tuple(along))
    if not calculation.step("G", -total_load(mesh, loads)[2, 0], "N", "weight of the water let in", "rho g V", "5.4"):
        calculation.warn("its members are above still water, so no water gets in")
    calculation.governs("flooded up to still water")
    calculation.record("Flooding", "5.4")
    return loads
