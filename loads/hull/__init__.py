"""What acts on shells: still water, ballast, waves, drag, pressure and temperature.

Every job asks here, so each part is imported only when a model has something for it to load.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fopfem.loads.hull.drag_panels import DragPanels
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

UNSOLVED = "the panel method is not solved"
"""In ``Mesh.cache``."""


@contextmanager
def without_panel_method(mesh: Mesh) -> Iterator[None]:
    """For loads that are made only to find faults: the hull is checked for the method, but scatters no wave by it."""
    mesh.cache[UNSOLVED] = True
    try:
        yield
    finally:
        mesh.cache.pop(UNSOLVED, None)


def carried_on_shells(model: Model, mesh: Mesh, log: Log) -> Masses:
    """Ballast, flood water and growth. This also validates the compartments."""
    if not (len(mesh.shells) or model.compartments or model.ballast):
        return Masses()
    from fopfem.loads.hull.ballast import ballast_masses
    from fopfem.loads.hull.still_water import growth_mass
    from fopfem.models.wet_side.sides import wet_sides

    if model.compartments:
        wet_sides(model, mesh.points, mesh.shells, log)
    kinds = ballast_masses(model, mesh, log)
    if model.site and model.site.marine_growth:
        kinds["growth"] = growth_mass(model, mesh, log)
    return Masses(shells=kinds)


def added_on_shells(model: Model, mesh: Mesh, log: Log) -> Masses:
    if model.site is None or not (mesh.shells.corners[..., 2] < model.site.water_level).any():
        return Masses()
    from fopfem.loads.hull.added import added_water

    return added_water(model, mesh, log)


def steady_on_shells(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> list[Loads]:
    if not (len(mesh.shells) or case.pressure or case.shell_temperature):
        return []
    from fopfem.loads.hull.ballast import ballast_loads, flood_loads
    from fopfem.loads.hull.direct import pressure_loads, temperature_loads
    from fopfem.loads.hull.layers import fills_of
    from fopfem.loads.hull.still_water import growth_weight, sea_pressure

    loads = pressure_loads(model, mesh, case, log, item)
    if case.shell_temperature:
        loads.append(temperature_loads(mesh, case, item))
    if case.self_weight:
        loads += [one for fill in fills_of(model, mesh, log) for one in ballast_loads(mesh, fill)]
        if model.site and model.site.marine_growth:
            loads.append(growth_weight(model, mesh, log))
    if case.buoyancy and model.site:
        loads += sea_pressure(model, mesh, log, item)
        loads += [one for fill in fills_of(model, mesh, log) for one in flood_loads(mesh, fill)]
    return loads


def sea_on_shells(
    model: Model, mesh: Mesh, case: LoadCase, headings: Array, phases: Array, log: Log, item: Item
) -> list[Loads]:
    """The case's wave and current, at headings and phases in degrees."""
    site = model.site
    if site is None or not (mesh.shells.corners[..., 2] < site.water_level).any():
        return []
    from fopfem.loads.hull.drag import water_drag
    from fopfem.loads.hull.waves import wave_loads
    from fopfem.loads.waves.design import design_wave

    wave = design_wave(case.wave, case.current, site, log, (*item, "wave")) if case.wave else None
    headings, phases = np.radians(headings), np.radians(phases)
    loads = wave_loads(model, mesh, case, wave, headings, phases, log, item) if wave else []
    return loads + water_drag(model, mesh, case, wave, headings, phases, log, item)


def wind_panels(model: Model, mesh: Mesh, log: Log, item: Item) -> DragPanels | None:
    """The shells that the wind loads."""
    if not len(mesh.shells):
        return None
    from fopfem.loads.hull.drag import panels_in_wind

    return panels_in_wind(model, mesh, log, item)
