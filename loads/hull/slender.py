"""The pressure of a steep wave on shafts that are slender beside its length.

Round a slender body the pressure is that of the undisturbed wave on its axis, less Cm rho a s at a distance s
downstream of it, which adds up to Morison's inertia. That part of the linear pressure gives way to the same from the
case's own theory, up to its surface. The rest, which holds the scattering and the other bodies, stays linear.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.hull.flow import dynamic_head, strip_heights, wave_motion, wet_share
from fopfem.loads.hull.shafts import Shaft
from fopfem.loads.hull.wetted import WettedSurface
from fopfem.loads.waves.airy import airy_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.shells.surface import Surface

SLENDER, LARGE = 0.2, 0.25
"""Width over wave length. NPD 1987 3.2.3.1 allows Morison's formula below the first. The two methods blend up to the
second, so that the load does not jump."""
SPLASH_ORDER = 4
"""Of the Gauss points that the surface passes."""


@dataclass(frozen=True)
class SlenderPoints:
    """The Gauss points on one shaft."""

    shaft: Shaft
    rows: Array
    share: Array  # (points, 1) of the wave's own theory in their pressure
    z: Array  # (points, 1) from still water
    axis: Array  # (points, 2) the shaft's centre at their height
    offset: Array  # (points, 2) from there
    strip: Array

    def head(self, wave: RegularWave, heading: float, phases: Array, linear: Array) -> Array:
        """``(points, phases)`` in metres of water, from the ``linear`` head there, which is constant above z = 0."""
        toward = np.array([np.cos(heading), np.sin(heading)])
        shaft = self.shaft
        travel = self.axis @ toward
        under = np.minimum(self.z, 0.0)
        # An ellipse's added water is that of the circle on its width.
        inertia = [max(2.0, 1 + np.pi / 4 * cut.width(np.append(toward, 0.0)) ** 2 / cut.area) for cut in shaft.cuts]
        lever = shaft.at(self.z, inertia) * (self.offset @ toward)[:, None] / GRAVITY
        airy = airy_wave(wave.height, wave.period, wave.depth, "none")
        along, up, acceleration = wave_motion(airy, travel, under, under, phases)
        rest = linear - dynamic_head(airy, along, up) + lever * acceleration
        surface = wave.surface_at(travel, phases)[0]
        along, up, acceleration = wave_motion(wave, travel, self.z, surface, phases)
        wet = wet_share(surface, self.z, self.strip)
        whole = np.maximum(dynamic_head(wave, along, up) - self.z, 0.0) * (wet > 0)
        return whole + under + wet * (rest - lever * acceleration)


def slender_points(shafts: list[Shaft], wetted: WettedSurface, at: Surface, length: float) -> list[SlenderPoints]:
    """For each shaft that is slender somewhere, in a wave of this ``length``."""
    shafts = [shaft for shaft in shafts if min(cut.mean_width for cut in shaft.cuts) < LARGE * length]
    if not shafts:
        return []
    z = at.points[:, 2] - wetted.level
    strip = strip_heights(wetted, at, SPLASH_ORDER)
    offsets = np.array([at.points[:, :2] - shaft.axis(z) for shaft in shafts])
    joined = np.array([shaft.shells[at.shell] for shaft in shafts])
    nearest = np.where(joined, np.linalg.norm(offsets, axis=2), np.inf).argmin(axis=0)
    sets = []
    for number, shaft in enumerate(shafts):
        width = shaft.at(z, [cut.mean_width for cut in shaft.cuts])
        share = np.clip((LARGE - width / length) / (LARGE - SLENDER), 0.0, 1.0) * shaft.alone(z)
        rows = np.flatnonzero(joined[number] & (nearest == number) & (share > 0))
        if len(rows):
            offset = offsets[number, rows]
            axis = at.points[rows, :2] - offset
            sets.append(SlenderPoints(shaft, rows, share[rows, None], z[rows, None], axis, offset, strip[rows]))
    return sets
