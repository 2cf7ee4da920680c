"""The pressure of the still sea and of the water in the soil, and marine growth."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.hull.faces import corner_loads, on_corners, on_faces, pressed
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.wet_side.sides import SEA, SOIL, wet_sides


def sea_pressure(problem: Problem, log: Log, item: Item) -> list[Loads]:
    """Hydrostatic pressure on every face that looks into the sea or the soil, and the lift on their growth."""
    site, mesh, shells = problem.model.site, problem.mesh, problem.mesh.shells
    assert site
    sides = wet_sides(problem.model, shells, log, problem.cache)
    density = site.water_density
    loads = []
    outside = np.isin(sides.space, (SEA, SOIL))
    for faces, top in ((outside, site.water_level), (sides.grounded & (sides.space >= 0), sides.seabed)):
        at = on_faces(shells, faces, below=top)
        pressure = density * GRAVITY * (site.water_level - at.points[:, 2])
        loads.append(pressed(mesh, at, pressure, pressure, density))
    if site.marine_growth:
        lift = density * GRAVITY * _growth(problem, site.water_level, log)[0]
        loads.append(corner_loads(mesh, np.arange(len(shells)), lift[..., 2]))
    if (sides.space == SOIL).any():
        log.assume(
            Message(
                "Under buoyancy the pore water presses on the shells in and on the soil at its full hydrostatic head, "
                "so the foundation carries the submerged weight"
            )
        )
    lifted = sum(float(part.on_shells[:, 2].sum()) for part in loads if part.on_shells is not None)
    calculation = CalculationRecord("", log, item)
    calculation.given("rho", density, "kg/m3", "density of the water")
    calculation.given("z", site.water_level, "m", "still water")
    calculation.describe(
        "B",
        lifted,
        "N",
        "upward resultant, with no compartment open",
        "the hydrostatic pressure, summed over the outer face",
    )
    calculation.record(Message("Still water on shells"))
    return loads


def growth_mass(problem: Problem, log: Log) -> Array:
    return _growth(problem, np.inf, log)[1]


def growth_weight(problem: Problem, log: Log) -> Loads:
    mesh = problem.mesh
    return corner_loads(mesh, np.arange(len(mesh.shells)), -GRAVITY * growth_mass(problem, log)[..., 2])


def _growth(problem: Problem, top: float, log: Log) -> tuple[Array, Array]:
    """Its volume and its mass below ``top``, each as ``Masses.shells`` holds a mass."""
    model, shells = problem.model, problem.mesh.shells
    sides = wet_sides(model, shells, log, problem.cache)
    volume, mass = np.zeros((2, len(shells), 4, 3, 3))
    for zone in model.site.marine_growth if model.site else ():
        bottom = zone.bottom if zone.bottom > sides.seabed else sides.seabed - 1e-9
        if bottom < min(zone.top, top):
            at = on_faces(shells, sides.space == SEA, min(zone.top, top), bottom)
            zone_volume = on_corners(shells, at, (zone.thickness * at.area)[:, None, None] * np.eye(3))
            volume += zone_volume
            mass += zone.density * zone_volume
    return volume, mass
