"""A long-crested irregular sea on shells: linear diffraction at some frequencies, and a spline between them."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.hull.drag import dragged_bodies
from fopfem.loads.hull.shafts import bodies_of
from fopfem.loads.hull.waves import wave_loads
from fopfem.loads.waves.airy import airy_wave
from fopfem.loads.waves.irregular import Waves
from fopfem.models.constants import Array
from fopfem.models.errors import item_text
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wave
from fopfem.models.series import scratch
from fopfem.models.shell_loads import in_positions

TURN, OCTAVE = 0.5, 4
"""From one frequency to the next: the most radians by which the wave turns over the hull, and how many to an octave."""
MOST_FREQUENCIES = 100
FADED = 5.0
"""The wavenumber times the depth at which a wave has died away."""


def sea_on_hull(
    model: Model, mesh: Mesh, case: LoadCase, waves: Waves, count: int, calculation: CalculationRecord
) -> tuple[Loads, Array] | None:
    """Two patterns for each frequency, and their factors ``(patterns, count)`` through the period of the waves."""
    from scipy.interpolate import CubicSpline

    assert model.site
    rates = _rates(mesh.shells.corners.reshape(-1, 3) - (0.0, 0.0, model.site.water_level), waves, calculation)
    peak = np.abs(rates - waves.rate[np.abs(waves.surface).argmax()]).argmin()
    height, found = 4 * float(np.linalg.norm(waves.surface)) / np.sqrt(2), []
    for index, period in enumerate((2 * np.pi / rates).tolist()):
        own = case.model_copy(update={"wave": Wave(theory="airy", height=height, period=period, stretching="none")})
        wave, log = airy_wave(height, period, waves.depth, "none"), Log()
        found += wave_loads(model, mesh, own, wave, waves.direction[:1], np.radians([0, 90]), log, calculation.item[:2])
        # The limits of the theory matter at the peak, and those of the mesh in the shortest wave.
        for text in log.warnings:
            if index == peak or (index == len(rates) - 1 and "panel_size" in text):
                calculation.log.warn(text)
        calculation.log.extend(Log(covered=log.covered if index == peak else []))
        if not found and index == peak:
            return None
    # The highest of a thousand waves, by Rayleigh's law.
    highest = airy_wave(height * np.sqrt(np.log(1000) / 2), 2 * np.pi / float(rates[peak]), waves.depth, "none")
    if any(dragged_bodies(bodies_of(model, mesh, calculation.log), highest)):
        note = "an irregular sea puts no drag on shells, and these are slender. Give them a regular wave"
        calculation.log.cover("load_range", "missing", f"{item_text(calculation.item[:2])}: {note}")
    calculation.step(
        "n_w", len(rates), "", "frequencies at which the pressure on shells is found", "by the hull's size"
    )
    calculation.warn(
        "on shells the sea gives linear pressure up to still water, with no drag from the waves. "
        "Check the extreme load with a regular wave"
    )
    factors = scratch((2 * len(rates), count), np.float32)
    for index, shares in enumerate(CubicSpline(rates, np.eye(len(rates)))(waves.rate).T):
        factors[2 * index : 2 * index + 2] = waves.series(
            np.outer((1, -1j), shares * waves.surface * 2 / height), count
        )
    nodal, on_shells = (np.dstack([getattr(one, key) for one in found]) for key in ("nodal", "on_shells"))
    in_shells = in_positions([one.in_shells for one in found])
    return Loads((1, len(factors)), nodal=nodal, on_shells=on_shells, in_shells=in_shells), factors


def _rates(points: Array, waves: Waves, calculation: CalculationRecord) -> Array:
    """In rad/s. The ``points`` of the shells have z from still water."""
    wet = points[np.argsort(-np.minimum(points[:, 2], 0.0))]
    wet = wet[wet[:, 2] <= wet[wet[:, 2] >= 0, 2].min(initial=np.inf)]
    reached = np.searchsorted(-np.minimum(wet[:, 2], 0.0), FADED / waves.wavenumber[1:])
    radius = np.append(0.0, np.maximum.accumulate(np.hypot(wet[:, 0], wet[:, 1])))[reached]
    steps = np.append(0.0, np.cumsum(radius * np.diff(waves.wavenumber) / TURN + OCTAVE * np.diff(np.log2(waves.rate))))
    if steps[-1] > MOST_FREQUENCIES:
        period = 2 * np.pi / np.interp(MOST_FREQUENCIES, steps, waves.rate)
        raise calculation.error(
            f"the shells would need diffraction at {steps[-1]:.0f} frequencies, over {MOST_FREQUENCIES}",
            f"Give the sea a shortest_period of {1.05 * period:.2g} s or more, or centre the hull on the origin",
        )
    return np.interp(np.linspace(0, steps[-1], int(steps[-1]) + 2), steps, waves.rate)
