"""What acts on shells: still water, ballast, waves, drag, pressure and temperature."""

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.hull.added import added_water
from fopfem.loads.hull.ballast import ballast_loads, ballast_masses, flood_loads
from fopfem.loads.hull.drag import panels_in_wind, water_drag
from fopfem.loads.hull.drag_panels import DragPanels
from fopfem.loads.hull.layers import fills_of
from fopfem.loads.hull.still_water import growth_mass, growth_weight, sea_pressure
from fopfem.loads.hull.waves import wave_loads
from fopfem.loads.waves.design import design_wave
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.problem import Problem
from fopfem.models.wet_side.sides import wet_sides


def carried_on_shells(problem: Problem, log: Log) -> Masses:
    """Ballast, flood water and growth. This also validates the compartments."""
    model, shells = problem.model, problem.mesh.shells
    if not (len(shells) or model.compartments or model.ballast):
        return Masses()
    if model.compartments:
        wet_sides(model, shells, log, problem.cache)
    kinds = ballast_masses(problem, log)
    if model.site and model.site.marine_growth:
        kinds["growth"] = growth_mass(problem, log)
    return Masses(shells=kinds)


def added_on_shells(problem: Problem, log: Log) -> Masses:
    """The water that moves with the shells."""
    return added_water(problem, log) if _reaches_water(problem) else Masses()


def weight_on_shells(context: LoadContext) -> list[Loads]:
    """Of ballast and marine growth. The shells' own weight is in ``self_weight``."""
    problem, site = context.problem, context.model.site
    if not len(problem.mesh.shells):
        return []
    loads = [part for fill in fills_of(problem, context.log) for part in ballast_loads(problem.mesh, fill)]
    if site and site.marine_growth:
        loads.append(growth_weight(problem, context.log))
    return loads


def buoyancy_on_shells(context: LoadContext) -> list[Loads]:
    """Still water on the outer face, and in the compartments that are open to the sea."""
    problem = context.problem
    if not (len(problem.mesh.shells) and problem.model.site):
        return []
    loads = sea_pressure(problem, context.log, context.item)
    return loads + [part for fill in fills_of(problem, context.log) for part in flood_loads(problem.mesh, fill)]


def sea_on_shells(context: LoadContext, headings: Array, phases: Array) -> list[Loads]:
    """The case's wave and current, at ``headings`` and ``phases`` in degrees."""
    site, case = context.model.site, context.case
    if site is None or not _reaches_water(context.problem):
        return []
    headings, phases = np.radians(headings), np.radians(phases)
    if not case.wave:
        return water_drag(context, None, headings, phases)
    wave = design_wave(case.wave, case.current, site, context.log, (*context.item, "wave"))
    return wave_loads(context, wave, headings, phases) + water_drag(context, wave, headings, phases)


def wind_panels(problem: Problem, log: Log, item: Item) -> DragPanels | None:
    """The shells that the wind of the case at ``item`` loads."""
    return panels_in_wind(problem, log, item) if len(problem.mesh.shells) else None


def _reaches_water(problem: Problem) -> bool:
    site = problem.model.site
    return site is not None and bool((problem.mesh.shells.corners[..., 2] < site.water_level).any())
