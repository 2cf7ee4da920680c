"""Drag of water and wind on shells, with the user's coefficients."""

from collections.abc import Iterator

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.current import current_profile
from fopfem.loads.hull.drag_panels import DragPanels
from fopfem.loads.hull.faces import joined, on_faces
from fopfem.loads.hull.flow import strip_heights, wave_motion, wet_share
from fopfem.loads.hull.shafts import Bodies, bodies_of, upright
from fopfem.loads.hull.wetted import wetted_surface
from fopfem.loads.lookup import still_water
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some
from fopfem.models.leg import Leg
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.models.shells import group_setting

ROUGH_CYLINDER = 1.05
"""The drag coefficient of a rough round member: API RP 2A-WSD 2.3.1."""
LEAST_KC = 2.0
"""The Keulegan-Carpenter number above which there is drag: NPD 1987 3.2.3.1."""
DRAG_SHOWS = 5.0
"""The number at which a Cd of 2 gives half the inertia of Cm = 2, and so starts to raise the peak of a linear wave."""
ROUND_ENOUGH = 0.9
"""Of the area of the circle with its girth, what a regular hexagon just fills."""


def panels_in_wind(problem: Problem, log: Log, item: Item) -> DragPanels | None:
    model, mesh = problem.model, problem.mesh
    wetted = wetted_surface(problem, log)
    level = still_water(model)
    exposed = upright(mesh.shells, wetted) & (wetted.shells.corners[..., 2].max(axis=1) > level + 1e-6)
    cd = _coefficients(model, mesh, "wind_cd")
    _require(mesh, exposed & np.isnan(cd), "wind_cd", (*item, "wind"))
    at = on_faces(wetted.shells, wetted.outside & (exposed & (cd > 0))[:, None], above=level, order=3)
    return DragPanels(mesh, at, cd[at.shell]) if len(at) else None


def water_drag(context: LoadContext, wave: RegularWave | None, headings: Array, phases: Array) -> list[Loads]:
    """Of the undisturbed wave and current together, at headings and phases in radians."""
    site, mesh, case, log, item = context.model.site, context.mesh, context.case, context.log, context.item
    assert site
    wetted = wetted_surface(context.problem, log)
    cd = _coefficients(context.model, mesh, "cd")
    exposed = upright(mesh.shells, wetted)
    if case.current:
        _require(mesh, exposed & wetted.wetted & np.isnan(cd), "cd", (*item, "current"))
    elif wave and (exposed & wetted.wetted & np.isnan(cd)).any():
        cd = _with_defaults(context, wave, cd)
    faces = wetted.outside & (exposed & (cd > 0))[:, None]
    crest = wave.crest if wave and wave.stretching != "none" else 0.0
    heights = wetted.shells.corners[..., 2] - wetted.level
    parts = [wetted.under_water(faces)]
    if crest:
        parts.append(on_faces(wetted.shells, faces & (heights.min(axis=1) < crest)[:, None], above=wetted.level))
    at = joined(parts)
    if not len(at):
        return []
    z = at.points[:, 2:] - wetted.level
    strip = strip_heights(wetted, at, 2)
    profile = current_profile(case.current, site, log, (*item, "current")) if case.current else None
    angle = np.radians(case.current.angle) if case.current else 0.0

    def velocity(number: int) -> Array:
        heading = headings[number]
        surface = np.zeros((1, 1))
        flow = np.zeros((2, len(at), len(phases)))
        if wave and case.wave:
            toward = np.array([np.cos(heading), np.sin(heading)])
            travel = at.points[:, :2] @ toward
            surface = wave.surface_at(travel, phases)[0] if crest else surface
            (orbital,) = wave_motion(wave, travel, z, surface, phases, count=1)
            flow += case.wave.kinematics_factor * toward[:, None, None] * orbital
        if profile:
            speed = np.interp((z - surface) * site.depth / (site.depth + surface), *profile)
            drift = np.exp(1j * (heading + angle)) * speed  # a profile that veers with depth is complex
            flow += np.array([drift.real, drift.imag])
        return flow * np.sqrt(wet_share(surface, z, strip)) if crest else flow

    return [DragPanels(mesh, at, cd[at.shell]).loads((len(headings), len(phases)), site.water_density, velocity)]


def _coefficients(model: Model, mesh: Mesh, key: str) -> Array:
    values, which = group_setting(mesh.shells.names, mesh.shells.groups, model.shell_groups, key)
    return np.array([*values, np.nan], float)[which]


def _require(mesh: Mesh, missing: Array, key: str, item: Item) -> None:
    if missing.any():
        shells = mesh.shells
        groups = [name for name, rows in shells.groups.items() if missing[rows].any()]
        names = [shells.names[row] for row in np.flatnonzero(missing)]
        raise InputError(
            f"it loads shells that have no drag coefficient: {some(names)}",
            f"Give {key} to their group in shell_groups{f' ({some(groups)})' if groups else ''}; 0 leaves the drag out",
            item=item,
        )


def dragged_bodies(bodies: Bodies, wave: RegularWave) -> Iterator[tuple[Leg, float]]:
    """The cuts that are narrow enough for drag, each with its Keulegan-Carpenter number under the crest."""
    linear = wave.stretching == "none"
    heights = np.array([cut.centre[2] - bodies.level for cut in bodies.cuts])
    speeds = wave.kinematics(0.0, np.where((heights < 0) | linear, heights, wave.crest))[0]
    for cut, speed in zip(bodies.cuts, speeds.tolist(), strict=True):
        number = speed * wave.period / cut.mean_width
        if number > (DRAG_SHOWS if linear else LEAST_KC):
            yield cut, number


def _with_defaults(context: LoadContext, wave: RegularWave, cd: Array) -> Array:
    """Shells with no coefficient take that of a rough cylinder, where they are slender enough for drag."""
    bodies = bodies_of(context.problem, context.log)
    slender = np.zeros(len(cd), bool)
    for cut, number in dragged_bodies(bodies, wave):
        bare = bodies.shells_of(cut) & np.isnan(cd)
        if number > DRAG_SHOWS and cut.area < ROUND_ENOUGH * np.pi / 4 * cut.mean_width**2:
            _require(context.mesh, bare, "cd", (*context.item, "wave"))
        slender |= bare
    if slender.any():
        context.log.assume(
            Message("shell_groups: slender shells with no cd take that of a rough cylinder, {cd:g}", cd=ROUGH_CYLINDER)
        )
    return np.where(slender, ROUGH_CYLINDER, cd)
