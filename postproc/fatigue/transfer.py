"""Transfer functions from the amplitude of an Airy wave to the braces' forces, at several heights of the wave."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fopfem.loads.warning_kinds import DesignWaveLimit
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.models.constants import Array
from fopfem.models.schema.fatigue import Scatter
from fopfem.models.schema.sea import Wave
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.spectral import beyond_first_harmonic
from fopfem.postproc.fatigue.wave_response import WaveResponse

PHASES = 32


class Transfer(NamedTuple):
    """For a metre of amplitude. Over several frequencies, each array has a last axis for them."""

    static: Array  # (braces, 3, directions) the complex first harmonic of the static forces
    modal: Array  # (modes, directions) that of the modal loads
    beyond: Array  # (2, braces, POINTS, directions) from ``beyond_first_harmonic``


@dataclass(frozen=True)
class TransferFunctions:
    """Solves the waves of a scatter diagram.

    Attributes:
        depth: Of the water, in m.
        frequencies: Rising, in Hz.
        centre: ``(2,)`` in m: the point in plan from which phases are taken.
        directions: In degrees.
    """

    response: WaveResponse
    spots: HotSpots
    scatter: Scatter
    depth: float
    frequencies: Array
    centre: Array
    directions: Array

    def at_heights(self, heights: Array) -> Iterator[Transfer]:
        """Over all frequencies, for each of some rising heights in m. No wave is higher than it can stand."""
        wavenumbers = np.array([linear_wavenumber(1 / frequency, self.depth) for frequency in self.frequencies])
        breaking = np.array([highest_wave(2 * np.pi / k, self.depth) for k in wavenumbers])
        latest = {}
        for below, height in zip((0.0, *heights), heights, strict=False):
            for index in np.flatnonzero(breaking > below).tolist():
                latest[index] = self._in_wave(index, wavenumbers[index], min(height, breaking[index]))
            yield Transfer(*(np.stack(arrays, axis=-1) for arrays in zip(*latest.values(), strict=True)))

    def _in_wave(self, index: int, wavenumber: float, height: float) -> Transfer:
        response, scatter, frequency = self.response, self.scatter, self.frequencies[index]
        wave = Wave(theory="airy", height=height, period=1 / frequency, kinematics_factor=scatter.kinematics_factor)
        static, modal, warnings = response.solve(wave, self.directions, PHASES, ("fatigue", "scatter"))
        if frequency <= self._highest_that_matters:
            response.warn_once(text for text in warnings if not isinstance(text, DesignWaveLimit))
        static, modal = static * 2 / height, modal * 2 / height
        neighbours = np.pad(self.frequencies, 1, "edge")[index : index + 3]
        band = (neighbours[1:] + neighbours[:-1]) / 2
        vibration = response.higher_harmonics(static, modal, band, scatter.damping)
        beyond = beyond_first_harmonic(self.spots, static, vibration, frequency).astype(np.float32)
        angles = np.radians(self.directions)
        to_centre = np.exp(1j * wavenumber * (self.centre @ [np.cos(angles), np.sin(angles)]))
        static, modal = (np.fft.rfft(values)[..., 1] * to_centre * 2 / PHASES for values in (static, modal))
        return Transfer(static, modal, beyond)

    @property
    def _highest_that_matters(self) -> float:
        """In Hz: the limits of the wave theories are not warned of in the far tail of the spectra."""
        natural = self.response.natural[:1]
        shortest_peak = min(row.peak_period for row in self.scatter.table)
        return max([1.5 / shortest_peak, *natural[natural < self.frequencies[-1]]])
