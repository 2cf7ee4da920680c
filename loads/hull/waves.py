"""The pressure of a regular wave on the hull, by linear diffraction."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import blamed_on
from fopfem.loads.context import LoadContext
from fopfem.loads.hull.column import NEARLY_ROUND, ROUND, CircularColumn, incident, round_column
from fopfem.loads.hull.faces import joined, normals, on_faces
from fopfem.loads.hull.panels import Panels, Stations, stations_on, wetted_panels
from fopfem.loads.hull.scattering import require_capytaine, scattered_at_stations
from fopfem.loads.hull.shafts import bodies_of, upright
from fopfem.loads.hull.slender import SPLASH_ORDER, slender_points
from fopfem.loads.hull.wetted import WettedSurface, check_hull, wetted_surface
from fopfem.loads.old_form import as_sea
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, item_text, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log, Step, Working
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.shell_loads import in_positions, over_surface
from fopfem.models.shells.surface import Surface

PANELS_A_WAVE, FEWEST_A_WAVE = 16, 8
SHALLOW = 2.0
"""A roof under less water than this many wave amplitudes is beyond linear theory."""

Scattered = Callable[[Array, Array], Array]
"""From points, with z from still water, and normals: ``(points, headings)`` in the measure of ``incident``."""


@as_sea
def wave_loads(context: LoadContext, wave: RegularWave, headings: Array, phases: Array) -> list[Loads]:
    """At headings and phases in radians."""
    model, mesh, case, log = context.model, context.mesh, context.case, context.log
    site, where, item = model.site, item_text(context.item), (*context.item, "wave")
    assert site and case.wave
    wetted = wetted_surface(context.problem, log)
    if model.hull.diffraction == "none":
        log.warn(f"{where}: hull.diffraction is none, so the wave's pressure on the shells is left out")
        if (upright(mesh.shells, wetted) & wetted.wetted).any():
            log.cover("load_range", "missing", "hull.diffraction is none, so the waves do not press on the shells")
        return []
    check_hull(mesh, wetted, "wave pressure", "diffraction: none", log, item)
    panels = context.cache.call(wetted_panels, wetted)
    if not len(panels.corners):
        return []
    k, weight = linear_wavenumber(wave.period, site.depth), site.water_density * GRAVITY
    scattered, method, sizes = _solution(context, panels, k, headings)
    _warn_of_slamming(wetted, wave, where, log)

    linear = wave.stretching == "none"
    at = _points(wetted, 0.0 if linear else 1.5 * wave.height)
    height = at.points[:, 2:] - wetted.level
    points = np.hstack([at.points[:, :2], np.minimum(height, 0.0)])
    amplitude = weight * wave.height / 2 * (incident(k, site.depth, headings, points) + scattered(points, normals(at)))
    steep = len(wave.velocity) > 1 and not linear
    slender = slender_points(bodies_of(context.problem, log).shafts, wetted, at, 2 * np.pi / k) if steep else []
    _say_limits(case, wave, panels, bool(slender), where, log)
    nodal, on_shells, in_shells, inward = [], [], [], -normals(at)[:, None]
    for heading, one in zip(headings, amplitude.T, strict=True):
        pressure = diffracted = np.outer(one.real, np.cos(phases)) + np.outer(one.imag, np.sin(phases))
        if not linear:  # hydrostatic up to the crest, and never a suction in the trough
            pressure = np.maximum(pressure - weight * np.maximum(height, 0.0), weight * np.minimum(height, 0.0))
        for on in slender:
            by_theory = weight * on.head(wave, heading, phases, diffracted[on.rows] / weight)
            pressure[on.rows] += on.share * (by_theory - pressure[on.rows])
        nodal.append(at.nodal_loads(len(mesh.points), -pressure))
        on_shells.append(at.shell_loads(len(mesh.shells), -pressure))
        forces = (pressure * at.area[:, None]).astype(np.float32)[:, None]
        in_shells.append(over_surface(mesh.shells, at, forces, inward))

    force = np.abs((at.vector_area * (height <= 0)).T @ amplitude[:, 0]).tolist()
    steps = (
        Step("L", 2 * np.pi / k, "m", "linear wave length", "2 pi / k"),
        *sizes,
        *(
            Step(f"F{axis}", size, "N", "linear amplitude, first heading")
            for axis, size in zip("xyz", force, strict=True)
        ),
    )
    inputs = (Step("H", wave.height, "m", "wave height"), Step("T", wave.period, "s", "period"))
    branch = method + (", to still water" if linear else ", hydrostatic between trough and crest")
    if slender:
        branch += "; the wave's own theory on slender shafts"
    log.record(Working("Wave pressure on shells", "NPD 1987 3.2.3.1", inputs, steps, branch, str(item[1])))
    grid = len(headings), len(phases)
    return [Loads(grid, nodal=np.dstack(nodal), on_shells=np.dstack(on_shells), in_shells=in_positions(in_shells))]


def _points(wetted: WettedSurface, splash: float) -> Surface:
    """Closer together within ``splash`` of still water, where the pressure has a kink."""
    if not splash:
        return wetted.under_water(wetted.hull)
    heights = wetted.shells.corners[..., 2] - wetted.level
    near = ((heights.min(axis=1) < splash) & (heights.max(axis=1) > -splash / 2))[:, None]
    above = on_faces(wetted.shells, wetted.hull & near, above=wetted.level, order=SPLASH_ORDER)
    return joined(
        [wetted.under_water(wetted.hull & ~near), wetted.under_water(wetted.hull & near, SPLASH_ORDER), above]
    )


def _solution(context: LoadContext, panels: Panels, k: float, headings: Array) -> tuple[Scattered, str, list[Step]]:
    """The scattered wave, the name of its method, and the lines that the method adds to the working."""
    model, log, item = context.model, context.log, (*context.item, "wave")
    column = _column(model, panels, log)
    if column:
        radius = Step("a", column.radius, "m", "radius of the outer face", "that of a cylinder of the same volume")
        return lambda points, _: column.scattered(k, headings, points), "MacCamy and Fuchs", [radius]
    require_capytaine(item)
    length = 2 * np.pi / k
    stations = _stations(panels, model.hull.panel_size, k)
    if stations.spacing > length / FEWEST_A_WAVE:
        log.warn(
            f"{item_text(item)}: the flow is solved at points {stations.spacing:.3g} m apart, and a wave of "
            f"{length:.3g} m needs {length / FEWEST_A_WAVE:.3g} m or less. Lower hull.panel_size if it is given; "
            "otherwise the hull is too large for so short a wave, and the case is not to be relied on"
        )
        log.cover("load_range", "missing", f"{item_text(item)}: the wave is too short for the hull's panels")
    if not context.solve_panels:
        return lambda points, _: np.zeros((len(points), len(headings))), "the incident wave alone", []
    # One solution serves every case with this period.
    others = (one.headings or (0.0,) for one in model.load_cases.values() if one.wave)
    every = np.unique(np.concatenate([headings, *map(np.radians, others)]))
    with blamed_on(item):
        solved = context.cache.call(_scattered, panels, model.hull.panel_size, k, every)
    solved = solved[:, np.searchsorted(every, headings)]
    sizes = [
        Step("panels", len(stations.panels.area), "", "on the outer face"),
        Step("points", len(stations.rows), "", "at which the flow is solved for"),
    ]
    return lambda points, facing: stations.between(points, facing) @ solved, "panel method (Capytaine)", sizes


def _stations(panels: Panels, panel_size: float | None, k: float) -> Stations:
    return stations_on(panels, panel_size, 2 * np.pi / k / PANELS_A_WAVE)


def _scattered(panels: Panels, panel_size: float | None, k: float, headings: Array) -> Array:
    """It finds the stations again, which is quick: they are too large to keep for every period."""
    return scattered_at_stations(_stations(panels, panel_size, k), k, headings)


def _column(model: Model, panels: Panels, log: Log) -> CircularColumn | None:
    method = model.hull.diffraction
    column = None if method == "capytaine" else round_column(panels)
    if column and column.stray <= ROUND:
        return column
    if method != "maccamy-fuchs":
        return None
    if column is None or column.stray > NEARLY_ROUND:
        raise InputError(
            f"the hull is not one column from the seabed to the surface, round within {NEARLY_ROUND:.0%}",
            "Use capytaine, or leave the key out",
            item=("hull", "diffraction"),
        )
    log.warn(
        f"hull.diffraction: the column's radius strays by {column.stray:.0%} from {column.radius:.4g} m, so the "
        "MacCamy-Fuchs solution is approximate. Use capytaine to follow the real shape"
    )
    return column


def _say_limits(case: LoadCase, wave: RegularWave, panels: Panels, slender: bool, where: str, log: Log) -> None:
    assert case.wave
    if case.wave.theory != "airy":
        shells = "shells other than slender shafts" if slender else "the shells"
        log.assume(f"{where}: the pressure on {shells} is that of a linear wave of the same height and period")
    if case.wave.kinematics_factor != 1:
        log.assume(f"{where}: kinematics_factor scales drag and Morison's load, but not the pressure on the shells")
    roof = (panels.normal[:, 2] > 0.95) & (panels.centre[:, 2] > -SHALLOW * wave.height / 2) & ~panels.on_bed
    if roof.any():
        log.warn(
            f"{where}: {panels.area[roof].sum():.4g} m2 of roof lies only {-panels.centre[roof, 2].max():.3g} m under "
            f"water, less than the wave height of {wave.height:g} m. The wave may break there, which linear "
            "diffraction does not cover. Check its load by a model test"
        )
        log.cover("load_range", "missing", f"{where}: the wave may break on a shallow roof, which needs a model test")


def _warn_of_slamming(wetted: WettedSurface, wave: RegularWave, where: str, log: Log) -> None:
    shells = wetted.shells
    lowest = shells.corners[..., 2].min(axis=1) - wetted.level
    looks_down = (wetted.outside & (shells.normal[:, 2:] * (1, -1) < -0.9)).any(axis=1)
    struck = (
        (looks_down | wetted.outside.all(axis=1)) & ~wetted.wetted & (lowest > -wave.depth / 2) & (lowest < wave.crest)
    )
    if struck.any():
        log.warn(
            f"{where}: the crest at z = {wetted.level + wave.crest:.3g} m reaches plates or overhangs above the water: "
            f"{some([shells.names[row] for row in np.flatnonzero(struck)])}. Its impact is not in the load. Raise "
            "them, or add a pressure"
        )
        log.cover("slamming", "missing", f"{where}: the crest strikes plates or overhangs of shells")
