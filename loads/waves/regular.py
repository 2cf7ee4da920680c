"""One interface for every theory of regular waves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.formula import formula

HALF_WAVE = np.linspace(0, np.pi, 181)


@formula("L", "m")
def wave_length(k: float) -> float:
    """Wave length."""
    return 2 * np.pi / k


@dataclass(frozen=True)
class RegularWave:
    """A steady wave as Fourier series in the angle ``k s - phase``, with heights from still water.

    With j = 1, 2, ... the surface is the sum of ``surface[j-1] cos(j angle)``, and the horizontal velocity the sum
    of ``velocity[j-1] cos(j angle) cosh(j k (z + depth)) / cosh(j k depth)``. The mean Eulerian current is zero.

    ``stretching`` says how far up the kinematics reach: to the surface as they are (``"surface"``), to the surface
    after Wheeler's mapping, or to still water whatever the phase (``"none"``).
    """

    height: float
    period: float
    depth: float
    wavenumber: float
    surface: Array
    velocity: Array
    stretching: Literal["surface", "wheeler", "none"] = "surface"

    @property
    def length(self) -> float:
        return wave_length(self.wavenumber)

    @property
    def frequency(self) -> float:
        """In rad/s."""
        return 2 * np.pi / self.period

    @cached_property
    def crest(self) -> float:
        return float(self.elevation(HALF_WAVE).max())

    @cached_property
    def trough(self) -> float:
        """The lowest point, which is not at 180 degrees if a series has a false bump there."""
        return float(self.elevation(HALF_WAVE).min())

    def elevation(self, angle: Array | float) -> Array:
        return np.cos(np.multiply.outer(angle, np.arange(1, len(self.surface) + 1))) @ self.surface

    def surface_at(self, travel: Array, phases: Array) -> tuple[Array, Array]:
        """Elevation and slope at distances along the heading, with the phases, in radians, on a new last axis."""
        order = np.arange(1, len(self.surface) + 1)
        here = np.exp(1j * self.wavenumber * travel)[..., None].repeat(len(order), axis=-1).cumprod(axis=-1)
        then = self.surface * np.exp(1j * np.outer(phases, order))
        rate = -1j * self.wavenumber * order * then
        # Many small products: one large one would leave the threads of BLAS spinning beside the next kernel.
        return here.view(float) @ then.view(float).T, here.view(float) @ rate.view(float).T

    def kinematics(self, angle: Array | float, z: Array | float) -> Array:
        """Horizontal and vertical velocity, then local acceleration, on a new first axis. Dry points are not masked."""
        angles, heights = np.broadcast_arrays(angle, z)
        if self.stretching == "wheeler":
            elevation = self.elevation(angles)
            heights = (heights - elevation) * self.depth / (self.depth + elevation)
        order = np.arange(1, len(self.velocity) + 1)
        k = order * self.wavenumber
        # As exponentials that cannot overflow in deep water.
        rising = np.exp(heights[..., None] * k)
        falling = np.exp(-(heights[..., None] + 2 * self.depth) * k)
        amplitude = self.velocity / (1 + np.exp(-2 * k * self.depth))
        along, up = amplitude * (rising + falling), amplitude * (rising - falling)
        cos, sin = np.cos(angles[..., None] * order), np.sin(angles[..., None] * order)
        rate = order * self.frequency
        return np.stack([along * cos, up * sin, rate * along * sin, -rate * up * cos]).sum(axis=-1)
