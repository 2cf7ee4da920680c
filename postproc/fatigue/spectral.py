"""Damage from the spectrum of a stress whose transfer function depends on the height of the waves.

Drag, and members that the surface passes, make the stress grow faster than the wave. So the stress's moments are found
for each of several heights, and the damage is summed over Rayleigh's law of the heights in the sea. For a linear
structure that is the usual narrow-band damage.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.fatigue.curves import SnCurve
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import YEAR

LOWEST, HIGHEST, LEVEL_RATIO = 0.5, 2.5, 1.4
"""The heights that are solved: over the least and the greatest significant height, and at most over the one below."""
STEP = 0.25
AMPLITUDES = STEP * np.arange(1, 33)
"""Of the waves, in standard deviations of the surface."""
SHARES = STEP * AMPLITUDES * np.exp(-(AMPLITUDES**2) / 2)
"""Of all waves, by Rayleigh's law."""
RARE = 3.7
"""The amplitude that one wave in a thousand passes."""


class Moments(NamedTuple):
    """Of the stress in some seas, as if every wave had the transfer function of one height."""

    zeroth: Array  # (braces, POINTS, ..., seas)
    second: Array  # the same, times the frequency in Hz squared
    actions: Array  # (braces, 4, ..., seas) the ``action_sums``


class SeaDamage(NamedTuple):
    """In a year of each sea."""

    whole: Array  # (braces, POINTS, ..., seas)
    rare: Array  # the part of it that the ``RARE`` waves do
    actions: Array  # as in ``Moments``


def height_levels(significant: Array) -> Array:
    """The wave heights to solve, in m, for seas of these significant heights."""
    low, high = LOWEST * significant.min(), HIGHEST * significant.max()
    return np.geomspace(low, high, int(np.ceil(np.log(high / low) / np.log(LEVEL_RATIO))) + 1)


def beyond_first_harmonic(spots: HotSpots, forces: Array, vibration: Array, frequency: float) -> Array:
    """``(2, braces, POINTS, headings)``: what the higher harmonics of one wave add to the stress's squared amplitude,
    and to that times the frequency squared.

    The static ``forces`` ``(braces, 3, headings, phases)`` add the square of half their range, less that of their first
    harmonic. The modes add ``vibration`` ``(2, braces, headings, 3, 3)``, a covariance of the forces.
    """
    varying = np.moveaxis(forces - forces.mean(axis=-1, keepdims=True), 2, 1)
    influence = spots.influence(spots.factors(spots.action_sums(varying[:, :, 0])))
    count = forces.shape[-1]
    first = np.abs(influence @ np.fft.rfft(varying)[..., 1:2])[..., 0] * 2 / count
    static = np.maximum((np.ptp(influence @ varying, axis=-1) / 2) ** 2 - first**2, 0.0)
    dynamic = ((influence @ vibration) * influence).sum(axis=-1)
    return np.maximum(np.array([static, static * frequency**2]) + dynamic, 0.0).swapaxes(2, 3)


def spectral_moments(spots: HotSpots, forces: Array, beyond: Array, energy: Array, frequencies: Array) -> Moments:
    """In seas of ``energy`` ``(frequencies, seas)``, in m2, from one direction.

    ``forces`` ``(braces, 3, frequencies)`` are the complex first harmonic, and ``beyond`` is ``beyond_first_harmonic``
    at the same frequencies. Both are for a metre of amplitude.
    """
    phases = np.exp(1j * np.pi * np.arange(6) / 6)
    sums = spots.action_sums((forces[:, 0, :, None] * phases).real)
    parts = np.stack([forces.real, forces.imag], axis=-1).swapaxes(1, 2)
    stress = spots.influence(spots.factors(sums)) @ parts
    squares = np.einsum("bfpi,bfpi->bpf", stress, stress)
    return Moments(
        (squares + beyond[0]) @ energy, (squares * frequencies**2 + beyond[1]) @ energy, sums.swapaxes(1, 2) @ energy
    )


def rayleigh_damage(spots: HotSpots, levels: Array, moments: Iterable[Moments], significant: Array) -> SeaDamage:
    """The damage in seas of the ``significant`` heights. A cycle comes with each upward crossing of the mean.

    ``moments`` are those at each of the heights ``levels``, between which they are linear in the height squared, as
    they are for drag beside inertia.
    """
    heights = np.outer(AMPLITUDES / 2, significant)
    edges = np.append(0.0, levels)
    total = below = None
    for index, above in enumerate(moments):
        if total is None or below is None:
            below = above
            total = SeaDamage(*map(np.zeros_like, above))
        low, high = edges[index : index + 2]
        for amplitude, share, height in zip(AMPLITUDES, SHARES, heights, strict=True):
            seas = np.flatnonzero((height > low) & ((height <= high) | (high == levels[-1])))
            if not len(seas):
                continue
            mix = np.minimum((height[seas] ** 2 - low**2) / (high**2 - low**2), 1.0)
            zeroth, second, sums = (
                lower[..., seas] * (1 - mix) + upper[..., seas] * mix for lower, upper in zip(below, above, strict=True)
            )
            cycles = YEAR * share * np.sqrt(second / np.maximum(zeroth, 1e-200))
            damage = cycles * spots.by_curve(SnCurve.damage, 2 * amplitude * np.sqrt(zeroth))
            total.whole[..., seas] += damage
            total.actions[..., seas] += share * amplitude**3 * sums
            if amplitude > RARE:
                total.rare[..., seas] += damage
        below = above
    assert total
    return total
