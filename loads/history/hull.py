"""A long-crested irregular sea on shells: linear diffraction at some frequencies, and a spline between them."""

from dataclasses import replace

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.hull.drag import dragged_bodies
from fopfem.loads.hull.shafts import bodies_of
from fopfem.loads.hull.waves import wave_loads
from fopfem.loads.warning_kinds import CoarsePanels
from fopfem.loads.waves.airy import airy_wave
from fopfem.loads.waves.irregular import Waves
from fopfem.models.constants import Array
from fopfem.models.errors import item_text
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.sea import Wave
from fopfem.models.series import scratch
from fopfem.models.shell_loads import in_positions

PHASE_STEP = 0.5
"""In radians: the most by which the wave's phase over the hull changes from one frequency to the next."""
IN_OCTAVE = 4
"""The fewest frequencies in an octave."""
MOST_FREQUENCIES = 100
FADED = 5.0
"""The wavenumber times the depth at which a wave has died away."""


def sea_on_hull(
    context: LoadContext, waves: Waves, count: int, calculation: CalculationRecord
) -> tuple[Loads, Array] | None:
    """Two patterns for each frequency, and their factors ``(patterns, count)`` through the period of the waves."""
    from scipy.interpolate import CubicSpline

    site = context.model.site
    assert site
    rates = _rates(context.mesh.shells.corners.reshape(-1, 3) - (0.0, 0.0, site.water_level), waves, calculation)
    peak = np.abs(rates - waves.rate[np.abs(waves.surface).argmax()]).argmin()
    height = 4 * float(np.linalg.norm(waves.surface)) / np.sqrt(2)
    phases = np.radians([0, 90])
    patterns = []
    for index, period in enumerate((2 * np.pi / rates).tolist()):
        regular = Wave(theory="airy", height=height, period=period, stretching="none")
        case = context.case.model_copy(update={"wave": regular})
        wave = airy_wave(height, period, waves.depth, "none")
        log = Log()
        patterns += wave_loads(replace(context, case=case, log=log), wave, waves.direction[:1], phases)
        # The limits of the theory matter at the peak, and those of the mesh in the shortest wave.
        for text in log.warnings:
            if index == peak or (index == len(rates) - 1 and isinstance(text, CoarsePanels)):
                calculation.log.warn(text)
        if index == peak:
            calculation.log.extend(Log(covered=log.covered))
            if not patterns:
                return None
    # The highest of a thousand waves, by Rayleigh's law.
    highest = airy_wave(height * np.sqrt(np.log(1000) / 2), 2 * np.pi / float(rates[peak]), waves.depth, "none")
    if any(dragged_bodies(bodies_of(context.problem, calculation.log), highest)):
        note = Message("an irregular sea puts no drag on shells, and these are slender. Give them a regular wave")
        calculation.log.cover("load_range", "missing", about(item_text(context.item), note))
    calculation.describe(
        "n_w", len(rates), "", "frequencies at which the pressure on shells is found", "by the hull's size"
    )
    calculation.warn(
        Message(
            "on shells the sea gives linear pressure up to still water, with no drag from the waves. "
            "Check the extreme load with a regular wave"
        )
    )
    factors = scratch((2 * len(rates), count), np.float32)
    for index, shares in enumerate(CubicSpline(rates, np.eye(len(rates)))(waves.rate).T):
        amplitudes = np.outer((1, -1j), shares * waves.surface * 2 / height)
        factors[2 * index : 2 * index + 2] = waves.series(amplitudes, count)
    nodal, on_shells = (np.dstack([getattr(loads, key) for loads in patterns]) for key in ("nodal", "on_shells"))
    in_shells = in_positions([loads.in_shells for loads in patterns])
    return Loads((1, len(factors)), nodal=nodal, on_shells=on_shells, in_shells=in_shells), factors


def _rates(points: Array, waves: Waves, calculation: CalculationRecord) -> Array:
    """The circular frequencies to solve, in rad/s. The ``points`` of the shells have z from still water."""
    wet = points[np.argsort(-np.minimum(points[:, 2], 0.0))]
    wet = wet[wet[:, 2] <= wet[wet[:, 2] >= 0, 2].min(initial=np.inf)]
    reached = np.searchsorted(-np.minimum(wet[:, 2], 0.0), FADED / waves.wavenumber[1:])
    radius = np.append(0.0, np.maximum.accumulate(np.hypot(wet[:, 0], wet[:, 1])))[reached]
    needed = radius * np.diff(waves.wavenumber) / PHASE_STEP + IN_OCTAVE * np.diff(np.log2(waves.rate))
    steps = np.append(0.0, np.cumsum(needed))
    if steps[-1] > MOST_FREQUENCIES:
        period = 2 * np.pi / np.interp(MOST_FREQUENCIES, steps, waves.rate)
        raise calculation.error(
            f"the shells would need diffraction at {steps[-1]:.0f} frequencies, over {MOST_FREQUENCIES}",
            f"Give the sea a shortest_period of {1.05 * period:.2g} s or more, or centre the hull on the origin",
        )
    return np.interp(np.linspace(0, steps[-1], int(steps[-1]) + 2), steps, waves.rate)
