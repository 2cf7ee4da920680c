"""The water that moves with the hull, at frequencies well above those of the waves."""

import numpy as np

from fopfem.loads.hull.faces import normals, on_corners, rescaled
from fopfem.loads.hull.panels import Stations, stations_on, wetted_panels
from fopfem.loads.hull.rankine import influences
from fopfem.loads.hull.shafts import upright
from fopfem.loads.hull.wetted import check_hull, wetted_surface
from fopfem.models.constants import Array
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.messages import Message
from fopfem.models.problem import Problem


def added_water(problem: Problem, log: Log) -> Masses:
    """The flow round the hull as it moves along x, y and z, turned into a mass on each face along its normal."""
    model, mesh, site = problem.model, problem.mesh, problem.model.site
    assert site
    wetted = wetted_surface(problem, log)
    if not model.hull.added_water:
        log.warn(Message("hull.added_water is false, so no water moves with the shells in the modes"))
        dynamic = not all(case.is_static for case in model.load_cases.values())
        if dynamic and (upright(mesh.shells, wetted) & wetted.wetted).any():
            log.cover("load_range", "missing", Message("hull.added_water is false, so no water moves with the shells"))
        return Masses()
    check_hull(mesh, wetted, Message("added water"), "added_water: false", log, ("hull", "added_water"))
    panels = wetted_panels(wetted)
    if not len(panels.corners):
        return Masses()
    stations = stations_on(panels, model.hull.panel_size)
    panels = stations.panels
    pressures = -site.water_density * _potentials(stations)
    total = (panels.normal * panels.area[:, None]).T @ (stations.to_panels @ pressures)
    total = (total + total.T) / 2

    at = wetted.under_water(wetted.hull)
    facing = normals(at)
    local = stations.between(at.points - (0.0, 0.0, wetted.level), facing) @ pressures
    mass = np.maximum((local * facing).sum(axis=1), 0.0) * at.area
    masses = rescaled(mass[:, None, None] * facing[:, :, None] * facing[:, None], total)
    builder = WorkingBuilder()
    builder.given("panels", len(panels.area), "", "on the outer face")
    for axis, mass in zip("xyz", np.diag(total), strict=True):
        builder.describe(f"A{axis}", mass, "kg", Message("added water along {axis}", axis=axis))
    builder.governs(Message("panel method, with a rigid seabed and no pressure at the surface"))
    log.record(builder.working(Message("Added water on shells")))
    return Masses(shells={"added": on_corners(mesh.shells, at, masses)})


def _potentials(stations: Stations) -> Array:
    """``(stations, 3)`` for a unit velocity along each axis, from Green's identity."""
    panels = stations.panels
    count = len(stations.rows)
    matrix = np.diag(stations.own_share)
    known = np.zeros((count, 3))
    for rows in panels.runs(count):
        single, double = influences(panels, panels.centre[stations.rows[rows]])
        double[:, panels.on_bed] = 0.0
        matrix[rows] += double @ stations.to_panels
        known[rows] = single @ panels.normal
    return np.linalg.solve(matrix, known)
