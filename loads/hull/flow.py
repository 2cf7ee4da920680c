"""The undisturbed wave at points on shells."""

import numpy as np

from fopfem.loads.hull.wetted import WettedSurface
from fopfem.loads.waves.regular import HALF_WAVE, RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.shells.surface import Surface


def wave_motion(wave: RegularWave, travel: Array, z: Array, surface: Array, phases: Array, count: int = 3) -> Array:
    """``(count, points, phases)``: the level velocity, the upward velocity and the level acceleration.

    The points are at ``travel`` along the heading and ``z`` ``(points, 1)`` from still water, under a ``surface``
    ``(points, phases)``. One above the crest has the motion of the crest.
    """
    if wave.stretching == "wheeler":
        return wave.kinematics(wave.wavenumber * travel[:, None] - phases, np.minimum(z, surface))[:count]
    order = np.arange(1, len(wave.velocity) + 1)
    k = order * wave.wavenumber
    z = np.minimum(z, wave.crest)
    rising = np.exp(k * z)
    falling = np.exp(-k * (z + 2 * wave.depth))
    here = wave.velocity / (1 + np.exp(-2 * k * wave.depth)) * np.exp(1j * k * travel[:, None])
    along, up = here * (rising + falling), here * (rising - falling)
    harmonics = (along, -1j * up, -1j * order * wave.frequency * along)[:count]
    return np.array([(terms @ np.exp(-1j * np.outer(order, phases))).real for terms in harmonics])


def dynamic_head(wave: RegularWave, along: Array, up: Array) -> Array:
    """The pressure over that of still water, in metres, from Bernoulli's equation in the frame of the wave."""
    speed = wave.frequency / wave.wavenumber
    if len(wave.velocity) == 1:
        return speed * along / GRAVITY

    def head(along: Array, up: Array) -> Array:
        return (speed * along - (along**2 + up**2) / 2) / GRAVITY

    elevation = wave.elevation(HALF_WAVE)
    return head(along, up) + np.mean(elevation - head(*wave.kinematics(HALF_WAVE, elevation)[:2]))


def strip_heights(wetted: WettedSurface, at: Surface, order: int) -> Array:
    """``(points, 1)``: the height of the strip of its shell that each Gauss point stands for."""
    heights = wetted.shells.corners[..., 2] - wetted.level
    z = at.points[:, 2:] - wetted.level
    above, below = (np.ptp(heights.clip(*ends), axis=1)[at.shell, None] for ends in ((0, None), (None, 0)))
    return np.maximum(np.minimum(np.where(z > 0, above, below) / order, 2 * np.abs(z)), 1e-9)


def wet_share(surface: Array, z: Array, strip: Array) -> Array:
    """Of each point's strip, which the surface wets little by little."""
    return np.clip((surface - z) / strip + 0.5, 0.0, 1.0)
