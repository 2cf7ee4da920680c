"""Irregular seas: a spectrum, and a seeded sum of linear waves that has it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.schema.history import IrregularSea

MEAN_GAMMA = 3.3
"""The mean of the JONSWAP measurements."""
LONGEST = 2.5
"""In peak periods. Longer waves hold less than 1e-20 of the energy."""
GOLDEN = (5**0.5 - 1) / 2


def _shape(ratio: Array, gamma: float) -> Array:
    ratio = np.maximum(ratio, 0.1)
    width = np.where(ratio <= 1, 0.07, 0.09)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))


@cache
def _area(gamma: float) -> float:
    """That of the Pierson-Moskowitz shape is 1/5; the peak adds to it only nearby."""
    ratio, step = np.linspace(0.3, 2.0, 3401, retstep=True)
    return 0.2 + float((_shape(ratio, gamma) - _shape(ratio, 1.0)).sum() * step)


def wave_spectrum(frequencies: Array, significant_height: float, peak_period: float, gamma: float) -> Array:
    """JONSWAP in m2/Hz, at frequencies in Hz, scaled to an area of Hs^2 / 16. Pierson-Moskowitz has gamma = 1."""
    return significant_height**2 / 16 * peak_period * _shape(frequencies * peak_period, gamma) / _area(gamma)


def spread_angles(shares: Array, power: float) -> Array:
    """The angles from the heading, in radians, below which these shares of cos^n lie. NPD 1987 3.2.1.3."""
    from scipy.special import betaincinv

    return np.arcsin(2 * betaincinv((power + 1) / 2, (power + 1) / 2, shares) - 1)


@dataclass(frozen=True)
class Waves:
    """A sum of waves that repeats. Each goes as the real part of its amplitude times exp(i (w t - k s))."""

    period: float  # after which the sum repeats
    depth: float
    harmonic: Array  # of that period
    rate: Array  # rad/s, relative to the moving water
    wavenumber: Array
    direction: Array  # radians
    surface: Array  # complex
    velocity: Array  # complex, on cosh(k (z + depth)) / cosh(k depth)
    stretching: str
    spreading: float = 1.0  # the kinematics factor

    def at(self, x: float, y: float) -> Array:
        """The factor on each amplitude at a place in plan."""
        return np.exp(-1j * self.wavenumber * (x * np.cos(self.direction) + y * np.sin(self.direction)))

    def series(self, amplitudes: Array, count: int) -> Array:
        """``(..., count)`` at equal steps through one period, from amplitudes ``(..., waves)``."""
        from scipy.fft import irfft

        spectrum = np.zeros((*amplitudes.shape[:-1], count // 2 + 1), np.complex64)
        spectrum[..., self.harmonic[0] : self.harmonic[-1] + 1] = amplitudes / 2
        return irfft(spectrum, count, norm="forward")


def irregular_waves(sea: IrregularSea, depth: float, heading: float, period: float, shortest: float) -> Waves:
    """Amplitudes follow the spectrum and phases are random, so the sea has its significant height exactly.

    Each frequency has one direction, and neighbours lie far apart, so that every band has the whole spread.
    """
    harmonic = np.arange(int(period / (LONGEST * sea.peak_period)) + 1, int(period / shortest) + 1)
    gamma = (sea.gamma or MEAN_GAMMA) if sea.spectrum == "jonswap" else 1.0
    energy = wave_spectrum(harmonic / period, sea.significant_height, sea.peak_period, gamma)
    draws = np.random.default_rng(sea.seed).random(len(harmonic) + 1)
    surface = sea.significant_height * np.sqrt(energy / energy.sum() / 8) * np.exp(2j * np.pi * draws[1:])
    direction = np.full(len(harmonic), heading)
    if sea.spreading:
        direction += spread_angles((draws[0] + GOLDEN * harmonic) % 1, sea.spreading)
    rate = 2 * np.pi * harmonic / period
    k = np.array([linear_wavenumber(period / number, depth) for number in harmonic])
    return Waves(
        period, depth, harmonic, rate, k, direction, surface, surface * rate / np.tanh(k * depth), sea.stretching
    )


def regular_waves(wave: RegularWave, period: float, heading: float, spreading: float) -> Waves:
    """The harmonics of a regular wave that passes a fixed point in ``period``."""
    order = np.arange(1, max(len(wave.surface), len(wave.velocity)) + 1)
    surface, velocity = (np.pad(series, (0, len(order) - len(series))) for series in (wave.surface, wave.velocity))
    rate = order * wave.frequency
    k = order * wave.wavenumber
    direction = np.full(len(order), heading)
    return Waves(period, wave.depth, order, rate, k, direction, surface, velocity, wave.stretching, spreading)
