"""The weight of snow and of icing. NPD 1987 3.4.1 and 3.4.2.1."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.direct.deck import area_loads
from fopfem.loads.hull.faces import point_loads
from fopfem.loads.lookup import in_groups, still_water
from fopfem.loads.npd import RULES
from fopfem.loads.npd.icing import LEVELS, ice_at, ice_per_metre
from fopfem.loads.resultants import total_load
from fopfem.loads.wind_areas import add_area_force
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.formula import formula
from fopfem.models.immersion import outline, site_spans
from fopfem.models.load_arrays import Loads, member_loads, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.actions import Icing
from fopfem.models.schema.direct_loads import AreaLoad, Roof
from fopfem.models.schema.model import Model
from fopfem.models.shells.surface import Surface, surface
from fopfem.models.wet_side.sides import SEA, wet_sides

DOWN = np.array([0.0, 0.0, -1.0])
SHELF_SNOW = 500.0
"""In Pa, the characteristic load for the whole shelf: 3.4.1."""
_ICE_WEIGHTS = {
    "members": Message("weight of the ice on members"),
    "wind areas": Message("weight of the ice on wind areas"),
    "decks": Message("weight of the ice on decks"),
    "shells": Message("weight of the ice on shells"),
}


@formula("s", "Pa")
def snow_pressure(mu: float, s_k: float) -> float:
    """NPD 1987 3.4.1: load on the plan area."""
    return mu * s_k


def snow_loads(context: LoadContext) -> list[Loads]:
    """The weight of the snow on the decks and shells that the case names."""
    mesh, snow = context.mesh, context.case.snow
    assert snow
    assert snow.shape_factor
    calculation = CalculationRecord(RULES, context.log, (*context.item, "snow"))
    calculation.given("s_k", SHELF_SNOW if snow.pressure is None else snow.pressure, "Pa", "characteristic snow load")
    calculation.given("mu", snow.shape_factor, "", "shape factor")
    pressure = calculation.compute(snow_pressure)
    loads = _on_decks(context.problem, snow.decks, lambda _: pressure, calculation)
    if snow.shells:
        points = surface(mesh.shells, mesh.shells.in_groups(snow.shells, (*calculation.item, "shells")))
        loads.append(_on_shells(mesh, points, pressure * np.abs(points.vector_area[:, 2])))
    total = summed([Loads(), *loads])
    calculation.governs(Message("as given") if snow.pressure else Message("the value for the whole shelf"))
    calculation.describe("G", -total_load(mesh, total)[2, 0], "N", "weight of the snow", "s times the plan area")
    calculation.record(Message("Snow"), "3.4.1")
    return [total]


def icing_loads(context: LoadContext) -> list[Loads]:
    """The weight of the ice from spray or rain, on members, wind areas, decks and shells."""
    model, mesh, icing = context.model, context.mesh, context.case.icing
    assert icing
    calculation = CalculationRecord(RULES, context.log, (*context.item, "icing"))
    level = calculation.given("z_w", still_water(model), "m", "sea level")
    if icing.latitude is not None:
        calculation.given("latitude", icing.latitude, "deg", "north")

    def weight(z: Array | float) -> Array:
        return GRAVITY * np.multiply(*ice_at(icing, z - level))

    thickness, density = ice_at(icing, LEVELS[0])
    calculation.describe(
        "t", float(thickness), "m", "thickness from 5 to 10 m above the sea", "from the table", "Table 3.4.1"
    )
    calculation.describe("rho", float(density), "kg/m3", "density there", "from the table", "Table 3.4.1")
    by_surface = {
        "members": _ice_on_members(model, mesh, icing, level, calculation),
        "wind areas": _ice_on_areas(model, mesh, weight, 2.0 if icing.cause == "spray" else 1.0),
        "decks": summed([Loads(), *_on_decks(context.problem, icing.decks, lambda z: float(weight(z)), calculation)]),
        "shells": _ice_on_shells(context.problem, icing, level, weight, context.log),
    }
    totals = {name: -total_load(mesh, loads)[2, 0] for name, loads in by_surface.items()}
    for name, total in totals.items():
        if total:
            calculation.describe(f"G, {name}", total, "N", _ICE_WEIGHTS[name], "t rho g over the iced surface")
    if not any(totals.values()):
        calculation.warn(
            Message("nothing stands where NPD 1987 Table 3.4.1 has ice, from 5 m above the sea. Check the heights")
        )
    if icing.cause == "spray":
        calculation.governs(Message("spray: all round, thinning from 10 m to nothing at 25 m"))
    else:
        calculation.governs(Message("rain: on half the girth"))
    calculation.record(Message("Icing"), "3.4.2.1")
    return [summed(list(by_surface.values()))]


def _on_decks(
    problem: Problem, decks: tuple[Roof, ...], pressure: Callable[[float], float], calculation: CalculationRecord
) -> list[Loads]:
    """``pressure`` is a function of the height of the deck."""
    loads = []
    for index, deck in enumerate(decks):
        if pressure(deck.z):
            load = AreaLoad(pressure=pressure(deck.z), **dict(deck))
            loads.append(area_loads(problem, load, (*calculation.item, "decks", index), calculation.log))
    return loads


def _on_shells(mesh: Mesh, points: Surface, weight: Array) -> Loads:
    """From the weight that each Gauss point stands for."""
    return point_loads(mesh, points, np.outer(weight, DOWN))


def _ice_on_members(model: Model, mesh: Mesh, icing: Icing, level: float, calculation: CalculationRecord) -> Loads:
    members = mesh.members
    iced = in_groups(model, icing.groups, (*calculation.item, "groups")) & ~members.enclosed
    spans = site_spans(members, model.site, np.flatnonzero(iced)).cut_at_heights(members, level + np.array(LEVELS))
    spans = spans[ice_at(icing, spans.heights(members).mean(axis=1) - level)[0] > 0]
    if not len(spans):
        return Loads()
    at, metres = spans.sampled(members, 3)
    ice = ice_at(icing, np.maximum(members.points(spans.member, at)[..., 2] - level, LEVELS[0]))
    mass = ice_per_metre(outline(members, model.site, spans, at).width, *ice, spray=icing.cause == "spray") * metres
    return Loads(along=(member_loads(members, spans, (GRAVITY * mass[..., None] * DOWN)[..., None]),))


def _ice_on_areas(model: Model, mesh: Mesh, weight: Callable[[float], Array], walls: float) -> Loads:
    """On ``walls`` faces of each kind, with the ice of the block's centre."""
    nodal = np.zeros((len(mesh.points), 6, 1))
    for name, area in model.wind_areas.items():
        total = walls * sum(area.area) * area.solidity * weight(area.centre[2])
        add_area_force(nodal, mesh, name, area, total * DOWN[:, None])
    return Loads(nodal=nodal)


def _ice_on_shells(problem: Problem, icing: Icing, level: float, weight: Callable[[Array], Array], log: Log) -> Loads:
    """On the outside. Rain covers a face that looks up, half of an upright one, and none of one that looks down."""
    mesh = problem.mesh
    shells = mesh.shells
    if not len(shells):
        return Loads()
    outside = wet_sides(problem.model, shells, log, problem.cache).space == SEA
    if icing.groups is not None:
        iced = [row for name in icing.groups for row in shells.groups.get(name, ())]
        outside[~np.isin(np.arange(len(shells)), iced)] = False
    loads = [Loads()]
    for low, high in pairwise(level + np.array([*LEVELS, np.inf])):
        points = surface(shells, np.flatnonzero(outside.any(axis=1)), above=low, below=high, order=3)
        if len(points):
            upward = np.outer(points.vector_area[:, 2] / np.maximum(points.area, 1e-300), (1, -1))
            faces = (outside[points.shell] * (1.0 if icing.cause == "spray" else (1 + upward) / 2)).sum(axis=1)
            loads.append(_on_shells(mesh, points, faces * points.area * weight(points.points[:, 2])))
    return summed(loads)
