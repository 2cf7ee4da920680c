"""The seabed, and the water with its wave."""

from functools import partial

import numpy as np

from fopfem.loads.lookup import model_of_case
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.scene import SceneLayer, merged
from fopfem.postproc.view.shapes import lines, sheets, walls
from fopfem.postproc.view.snapshot import Snapshot
from fopfem.postproc.view.soil import soil_layers

WATER, SURFACE, SAND, SHORE = "#bfe0f2", "#3f97cf", "#ddd3bf", "#a8977a"
STEPS = 49


def ground_plan(data: ViewData) -> Array:
    """``(STEPS, STEPS, 2)``: a square round the structure."""
    low, high = data.bounds[:, :2]
    half = max(0.62 * (high - low).max(), 0.34 * (float(np.linalg.norm(np.ptp(data.mesh.points, axis=0))) or data.size))
    steps = np.linspace(-half, half, STEPS)
    return (low + high) / 2 + np.stack(np.meshgrid(steps, steps), axis=-1)


def rim(grid: Array) -> Array:
    """The edge of a grid, anticlockwise and closed."""
    return np.concatenate([grid[0], grid[1:, -1], grid[-1, -2::-1], grid[-2::-1, 0]])


def at_height(plan: Array, height: Array | float) -> Array:
    return np.concatenate([plan, np.broadcast_to(height, plan.shape[:-1])[..., None]], axis=-1)


def wave_of(snapshot: Snapshot) -> tuple[RegularWave, float] | None:
    """The case's wave, and the level that it stands on; of a combination with several, the highest."""
    data, model = snapshot.data, snapshot.data.model
    if snapshot.case is None:
        return None
    held = {name: model.load_cases[name] for name, factor in data.cases[snapshot.case].factors.items() if factor}
    waves = {name: case.wave for name, case in held.items() if case.wave}
    if not waves:
        return None
    name = max(waves, key=lambda name: waves[name].height)
    site = model_of_case(model, name).site
    if site is None:
        return None
    current = model.load_cases[name].current
    built = data.cached(("wave", name), lambda: design_wave(waves[name], current, site, Log(), ("load_cases", name)))
    return built, site.water_level


def _wave_angles(snapshot: Snapshot) -> tuple[float, float]:
    """The wave's heading and phase, in radians."""
    data = snapshot.data
    definition = data.cases[str(snapshot.case)]
    heading, phase = definition.angles(snapshot.position)
    time = definition.time(snapshot.position)
    if time is not None:
        for name in definition.factors:
            case = data.model.load_cases[name]
            if case.wave and case.history:
                heading, phase = case.history.heading, 360 * time / case.wave.period
            elif case.wave:
                heading = case.headings[0] if case.headings else 0.0
                phase = case.phases[0] if case.phases else 0.0
    return np.radians(heading or 0.0), np.radians(phase or 0.0)


def site_layers(snapshot: Snapshot, say: Words) -> list[SceneLayer]:
    data, site = snapshot.data, snapshot.data.model.site
    plan = ground_plan(data)
    soil = soil_layers(data, rim(at_height(plan, 0.0)), say)
    if site is None:
        return soil
    seabed = -site.water_depth
    held = () if snapshot.case is None else data.cases[snapshot.case].factors
    case_levels = (data.model.load_cases[name].water_level for name in held)
    level = max((z for z in case_levels if z is not None), default=site.water_level)
    surface, key = at_height(plan, level), say("still water, z = {z} m", z=level)
    wave_and_level = wave_of(snapshot)
    if wave_and_level:
        wave, level = wave_and_level
        heading, phase = _wave_angles(snapshot)
        travel = plan @ (np.cos(heading), np.sin(heading))
        surface = at_height(plan, level + wave.elevation(wave.wavenumber * travel - phase))
        key = say("wave, H = {height} m", height=float(wave.height))
    mesh_lines = merged([lines(surface[::8]), lines(surface.swapaxes(0, 1)[::8])])
    floor = at_height(plan[:: STEPS - 1, :: STEPS - 1], seabed - 1e-3 * data.size)
    buried = data.bounds[0, 2] < seabed - 0.01 * data.size or data.solution.footing  # and must show through
    sea = partial(SceneLayer, lit=False, clipped=False)
    return [
        *soil,
        sea(
            "seabed",
            sheets(floor[None]),
            (SAND,),
            opacity=0.2 if buried else 0.6,
            key=say("seabed, z = {z} m", z=seabed),
        ),
        sea("water", walls(rim(surface), seabed), (WATER,), opacity=0.27, backdrop=True),
        sea("surface", sheets(surface[None]), (SURFACE,), opacity=0.1),
        sea("surface lines", mesh_lines, (SURFACE,), opacity=0.35),
        sea("surface edge", lines(rim(surface)[None]), (SURFACE,), width=1.5, key=key, sign="∿"),
        sea("seabed edge", lines(rim(floor)[None]), (SHORE,), width=1.5),
    ]
