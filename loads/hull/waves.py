"""The pressure of a regular wave on the hull, by linear diffraction."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.context import LoadContext
from fopfem.loads.hull.column import NEARLY_ROUND, ROUND, CircularColumn, incident, round_column
from fopfem.loads.hull.faces import joined, normals, on_faces
from fopfem.loads.hull.panels import Panels, Stations, stations_on, wetted_panels
from fopfem.loads.hull.scattering import require_capytaine, scattered_at_stations
from fopfem.loads.hull.shafts import bodies_of, upright
from fopfem.loads.hull.slender import SPLASH_ORDER, slender_points
from fopfem.loads.hull.wetted import WettedSurface, check_hull, wetted_surface
from fopfem.loads.warning_kinds import CoarsePanels
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.regular import RegularWave, wave_length
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, item_text, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.shell_loads import in_positions, over_surface
from fopfem.models.shells.surface import Surface

PANELS_A_WAVE, FEWEST_A_WAVE = 16, 8
SHALLOW = 2.0
"""A roof under less water than this many wave amplitudes is beyond linear theory."""

Scattered = Callable[[Array, Array], Array]
"""From points, with z from still water, and normals: ``(points, headings)`` in the measure of ``incident``."""


def wave_loads(context: LoadContext, wave: RegularWave, headings: Array, phases: Array) -> list[Loads]:
    """At headings and phases in radians."""
    model, mesh, case, log = context.model, context.mesh, context.case, context.log
    site = model.site
    where = item_text(context.item)
    item = (*context.item, "wave")
    assert site and case.wave
    wetted = wetted_surface(context.problem, log)
    if model.hull.diffraction == "none":
        log.warn(about(where, Message("hull.diffraction is none, so the wave's pressure on the shells is left out")))
        if (upright(mesh.shells, wetted) & wetted.wetted).any():
            log.cover(
                "load_range", "missing", Message("hull.diffraction is none, so the waves do not press on the shells")
            )
        return []
    check_hull(mesh, wetted, Message("wave pressure"), "diffraction: none", log, item)
    panels = context.cache.call(wetted_panels, wetted)
    if not len(panels.corners):
        return []
    k = linear_wavenumber(wave.period, site.depth)
    weight = site.water_density * GRAVITY
    calculation = CalculationRecord("", log, item)
    calculation.given("H", wave.height, "m", "wave height")
    calculation.given("T", wave.period, "s", "period")
    calculation.describe("k", k, "1/m", "wave number", "from the theory's dispersion relation")
    length = calculation.compute(wave_length, meaning="linear wave length")
    scattered, method = _solution(context, panels, headings, calculation)
    _warn_of_slamming(wetted, wave, where, log)

    linear = wave.stretching == "none"
    at = _points(wetted, 0.0 if linear else 1.5 * wave.height)
    height = at.points[:, 2:] - wetted.level
    points = np.hstack([at.points[:, :2], np.minimum(height, 0.0)])
    amplitude = weight * wave.height / 2 * (incident(k, site.depth, headings, points) + scattered(points, normals(at)))
    steep = len(wave.velocity) > 1 and not linear
    slender = slender_points(bodies_of(context.problem, log).shafts, wetted, at, length) if steep else []
    _log_limits(case, wave, panels, bool(slender), where, log)
    nodal = []
    on_shells = []
    in_shells = []
    inward = -normals(at)[:, None]
    for heading, at_heading in zip(headings, amplitude.T, strict=True):
        pressure = diffracted = np.outer(at_heading.real, np.cos(phases)) + np.outer(at_heading.imag, np.sin(phases))
        if not linear:  # hydrostatic up to the crest, and never a suction in the trough
            pressure = np.maximum(pressure - weight * np.maximum(height, 0.0), weight * np.minimum(height, 0.0))
        for on in slender:
            by_theory = weight * on.head(wave, heading, phases, diffracted[on.rows] / weight)
            pressure[on.rows] += on.share * (by_theory - pressure[on.rows])
        nodal.append(at.nodal_loads(len(mesh.points), -pressure))
        on_shells.append(at.shell_loads(len(mesh.shells), -pressure))
        forces = (pressure * at.area[:, None]).astype(np.float32)[:, None]
        in_shells.append(over_surface(mesh.shells, at, forces, inward))

    linear_force = np.abs((at.vector_area * (height <= 0)).T @ amplitude[:, 0])
    for axis, force in zip("xyz", linear_force.tolist(), strict=True):
        calculation.describe(f"F{axis}", force, "N", "linear amplitude, first heading")
    if linear:
        calculation.governs(Message("{method}, to still water", method=method))
    else:
        calculation.governs(Message("{method}, hydrostatic between trough and crest", method=method))
    if slender:
        calculation.governs(Message("the wave's own theory on slender shafts"))
    calculation.record(Message("Wave pressure on shells"), "NPD 1987 3.2.3.1")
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


def _solution(
    context: LoadContext, panels: Panels, headings: Array, calculation: CalculationRecord
) -> tuple[Scattered, Message]:
    """The scattered wave, and the name of its method. ``calculation`` holds the wave's ``k`` and ``L``."""
    model, log, item = context.model, context.log, calculation.item
    k, length = calculation["k"], calculation["L"]
    column = _column(model, panels, log)
    if column:
        calculation.describe(
            "a", column.radius, "m", "radius of the outer face", "that of a cylinder of the same volume"
        )
        return lambda points, _: column.scattered(k, headings, points), Message("MacCamy and Fuchs")
    require_capytaine(item)
    stations = _stations(panels, model.hull.panel_size, k)
    if stations.spacing > length / FEWEST_A_WAVE:
        warning = Message(
            "the flow is solved at points {spacing:.3g} m apart, and a wave of {length:.3g} m needs "
            "{needed:.3g} m or less. Lower hull.panel_size if it is given; otherwise the hull is too large "
            "for so short a wave, and the case is not to be relied on",
            spacing=stations.spacing,
            length=length,
            needed=length / FEWEST_A_WAVE,
        )
        log.warn(CoarsePanels.of(about(item_text(item), warning)))
        log.cover(
            "load_range", "missing", about(item_text(item), Message("the wave is too short for the hull's panels"))
        )
    if not context.solve_panels:
        return lambda points, _: np.zeros((len(points), len(headings))), Message("the incident wave alone")
    # One solution serves every case with this period.
    others = (case.headings or (0.0,) for case in model.load_cases.values() if case.wave)
    every = np.unique(np.concatenate([headings, *map(np.radians, others)]))
    with blamed_on(item):
        solved = context.cache.call(_scattered, panels, model.hull.panel_size, k, every)
    solved = solved[:, np.searchsorted(every, headings)]
    calculation.describe("panels", len(stations.panels.area), "", "on the outer face")
    calculation.describe("points", len(stations.rows), "", "at which the flow is solved for")
    return lambda points, facing: stations.between(points, facing) @ solved, Message("panel method (Capytaine)")


def _stations(panels: Panels, panel_size: float | None, k: float) -> Stations:
    return stations_on(panels, panel_size, wave_length(k) / PANELS_A_WAVE)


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
        Message(
            "hull.diffraction: the column's radius strays by {stray:.0%} from {radius:.4g} m, so the MacCamy-Fuchs "
            "solution is approximate. Use capytaine to follow the real shape",
            stray=column.stray,
            radius=column.radius,
        )
    )
    return column


def _log_limits(case: LoadCase, wave: RegularWave, panels: Panels, slender: bool, where: str, log: Log) -> None:
    assert case.wave
    if case.wave.theory != "airy":
        if slender:
            log.assume(
                about(
                    where,
                    Message(
                        "the pressure on shells other than slender shafts is that of a linear wave of the same height "
                        "and period"
                    ),
                )
            )
        else:
            log.assume(
                about(
                    where, Message("the pressure on the shells is that of a linear wave of the same height and period")
                )
            )
    if case.wave.kinematics_factor != 1:
        log.assume(
            about(
                where, Message("kinematics_factor scales drag and Morison's load, but not the pressure on the shells")
            )
        )
    roof = (panels.normal[:, 2] > 0.95) & (panels.centre[:, 2] > -SHALLOW * wave.height / 2) & ~panels.on_bed
    if roof.any():
        log.warn(
            about(
                where,
                Message(
                    "{area:.4g} m2 of roof lies only {depth:.3g} m under water, less than the wave height of "
                    "{height:g} m. The wave may break there, which linear diffraction does not cover. Check its load "
                    "by a model test",
                    area=panels.area[roof].sum(),
                    depth=-panels.centre[roof, 2].max(),
                    height=wave.height,
                ),
            )
        )
        log.cover(
            "load_range",
            "missing",
            about(where, Message("the wave may break on a shallow roof, which needs a model test")),
        )


def _warn_of_slamming(wetted: WettedSurface, wave: RegularWave, where: str, log: Log) -> None:
    shells = wetted.shells
    lowest = shells.corners[..., 2].min(axis=1) - wetted.level
    looks_down = (wetted.outside & (shells.normal[:, 2:] * (1, -1) < -0.9)).any(axis=1)
    struck = (
        (looks_down | wetted.outside.all(axis=1)) & ~wetted.wetted & (lowest > -wave.depth / 2) & (lowest < wave.crest)
    )
    if struck.any():
        log.warn(
            about(
                where,
                Message(
                    "the crest at z = {crest:.3g} m reaches plates or overhangs above the water: {names}. Its impact "
                    "is not in the load. Raise them, or add a pressure",
                    crest=wetted.level + wave.crest,
                    names=some([shells.names[row] for row in np.flatnonzero(struck)]),
                ),
            )
        )
        log.cover("slamming", "missing", about(where, Message("the crest strikes plates or overhangs of shells")))
