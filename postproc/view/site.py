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


def ground_plan(subject: ViewData) -> Array:
    """``(STEPS, STEPS, 2)``: a square round the structure."""
    low, high = subject.bounds[:, :2]
    half = max(
        0.62 * (high - low).max(), 0.34 * (float(np.linalg.norm(np.ptp(subject.mesh.points, axis=0))) or subject.size)
    )
    steps = np.linspace(-half, half, STEPS)
    return (low + high) / 2 + np.stack(np.meshgrid(steps, steps), axis=-1)


def rim(grid: Array) -> Array:
    """The edge of a grid, anticlockwise and closed."""
    return np.concatenate([grid[0], grid[1:, -1], grid[-1, -2::-1], grid[-2::-1, 0]])


def at_height(plan: Array, height: Array | float) -> Array:
    return np.concatenate([plan, np.broadcast_to(height, plan.shape[:-1])[..., None]], axis=-1)


def wave_of(moment: Snapshot) -> tuple[RegularWave, float] | None:
    """The case's wave, and the level that it stands on; of a combination with several, the highest."""
    subject, model = moment.subject, moment.subject.model
    held = (
        [] if moment.case is None else [name for name, factor in subject.cases[moment.case].factors.items() if factor]
    )
    waves = {name: wave for name in held if (wave := model.load_cases[name].wave)}
    name = max(waves, key=lambda name: waves[name].height, default="")
    if not waves or (site := model_of_case(model, name).site) is None:
        return None
    current = model.load_cases[name].current
    built = subject.cached(("wave", name), lambda: design_wave(waves[name], current, site, Log(), ("load_cases", name)))
    return built, site.water_level


def site_layers(moment: Snapshot, say: Words) -> list[SceneLayer]:
    subject, site = moment.subject, moment.subject.model.site
    plan = ground_plan(subject)
    soil = soil_layers(subject, rim(at_height(plan, 0.0)), say)
    if site is None:
        return soil
    seabed = -site.water_depth
    held = () if moment.case is None else subject.cases[moment.case].factors
    own = [z for name in held if (z := subject.model.load_cases[name].water_level) is not None]
    level = max(own, default=site.water_level)
    still = at_height(plan, level)
    surface, key = still, say("still water, z = {z} m", z=level)
    found = wave_of(moment)
    if found:
        wave, level = found
        assert moment.case is not None
        heading, phase = (np.radians(angle or 0.0) for angle in subject.cases[moment.case].angles(moment.position))
        time = subject.cases[moment.case].time(moment.position)
        if time is not None:
            for case in (subject.model.load_cases[name] for name in held):
                if case.wave and case.history:
                    heading, phase = np.radians(case.history.heading or 0.0), 2 * np.pi * time / case.wave.period
                elif case.wave:
                    heading, phase = (
                        np.radians(angles[0]) if angles else 0.0 for angles in (case.headings, case.phases)
                    )
        travel = plan @ (np.cos(heading), np.sin(heading))
        surface = at_height(plan, level + wave.elevation(wave.wavenumber * travel - phase))
        key = say("wave, H = {height} m", height=float(wave.height))
    mesh_lines = merged([lines(surface[::8]), lines(surface.swapaxes(0, 1)[::8])])
    floor = at_height(plan[:: STEPS - 1, :: STEPS - 1], seabed - 1e-3 * subject.size)
    buried = subject.bounds[0, 2] < seabed - 0.01 * subject.size or subject.solution.footing  # and must show through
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
