"""Spectral fatigue: transfer functions over a scatter diagram. NPD 1987 3.2.1.4."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fopfem.job.fatigue.frequencies import SHORTEST_WAVE, fine_frequencies, frequency_range, solved_frequencies
from fopfem.job.fatigue.waves import WaveResponse
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.irregular import MEAN_GAMMA, wave_spectrum
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.schema.fatigue import Scatter, ScatterCell
from fopfem.models.schema.sea import Wave
from fopfem.models.schema.site import Site
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import Condition
from fopfem.postproc.fatigue.spectral import (
    Moments,
    beyond_first_harmonic,
    height_levels,
    rayleigh_damage,
    spectral_moments,
)

ITEM = ("fatigue", "scatter")
PHASES = 32
RARE_SHARE, NEAR_LIMIT = 0.1, 0.1
"""A brace is warned of if rare waves do this share of its damage, and its utilisation is as high as this."""
NOT_OF_A_SPECTRUM = ("Table 3.2.1", "near breaking")
"""Warnings of a design wave. A spectrum is a sum of linear waves at any depth."""
SPREAD = np.radians([-60.0, -30.0, 0.0, 30.0, 60.0])


@dataclass(frozen=True)
class _Transfer:
    """Finds transfer functions in Airy waves from all ``directions``, with phases taken from the ``centre``."""

    response: WaveResponse
    spots: HotSpots
    site: Site
    given: Scatter
    solved: Array  # Hz
    centre: Array
    directions: Array

    def at_levels(self, levels: Array) -> Iterator[list[Array]]:
        """For each height, the arrays of ``_in_wave`` with a last axis for the frequencies."""
        numbers = np.array([linear_wavenumber(1 / one, self.site.depth) for one in self.solved])
        highest = np.array([highest_wave(2 * np.pi / k, self.site.depth) for k in numbers])
        found = {}
        for below, level in zip((0.0, *levels), levels, strict=False):
            for index in np.flatnonzero(highest > below).tolist():
                found[index] = self._in_wave(index, numbers[index], min(level, highest[index]))
            yield [np.stack(arrays, axis=-1) for arrays in zip(*found.values(), strict=True)]

    def _in_wave(self, index: int, wavenumber: float, height: float) -> tuple[Array, Array, Array]:
        """The first harmonic of the static forces and of the modal loads, and what the stress has beyond it.

        Each is for a metre of amplitude, and ends in an axis for the directions.
        """
        response, frequency, angles = self.response, self.solved[index], np.radians(self.directions)
        wave = Wave(theory="airy", height=height, period=1 / frequency, kinematics_factor=self.given.kinematics_factor)
        static, modal, warnings = response.solve(wave, self.directions, PHASES, ITEM)
        if frequency <= self._highest_that_matters:
            response.warn_once([text for text in warnings if not any(part in text for part in NOT_OF_A_SPECTRUM)])
        static, modal = static * 2 / height, modal * 2 / height
        marks = np.concatenate([self.solved[:1], self.solved, self.solved[-1:]])[index : index + 3]
        vibration = response.in_harmonics(static, modal, (marks[1:] + marks[:-1]) / 2, self.given.damping)
        ahead = np.exp(1j * wavenumber * (self.centre @ [np.cos(angles), np.sin(angles)]))
        first = [np.fft.rfft(one)[..., 1] * ahead * 2 / PHASES for one in (static, modal)]
        return first[0], first[1], beyond_first_harmonic(self.spots, static, vibration, frequency).astype(np.float32)

    @property
    def _highest_that_matters(self) -> float:
        """In Hz: the limits of the wave theories are not warned of in the far tail of the spectra."""
        natural = self.response.natural[:1]
        return max([1.5 / min(row.peak_period for row in self.given.table), *natural[natural < self.solved[-1]]])


def scatter_damage(response: WaveResponse, spots: HotSpots, site: Site, given: Scatter) -> tuple[list[Damage], Array]:
    """The damage of each sea state at each heading, and the frequencies that were solved."""
    from scipy.interpolate import CubicSpline

    rows = [row for row in given.table if row.probability]
    low, high = frequency_range(given, response.natural)
    solved, centre = solved_frequencies(spots.mesh, site, low, high)
    fine = fine_frequencies(solved, high, response.natural, given.damping)
    _say(response.log, given, rows, low, high, response.natural)
    usual = MEAN_GAMMA if given.spectrum == "jonswap" else 1.0
    energy = np.column_stack(
        [wave_spectrum(fine, one.significant_height, one.peak_period, one.gamma or usual) for one in rows]
    )
    energy *= np.convolve(np.diff(fine), (0.5, 0.5))[:, None]
    shares = _shares_of_time(given, rows)
    directions, spread = _spread(list(shares), given.spreading)
    spline = CubicSpline(solved, np.eye(len(solved)))(fine).T
    straight = np.array([np.interp(fine, solved, one) for one in np.eye(len(solved))])

    def moments(static: Array, modal: Array, beyond: Array) -> Moments:
        each = []
        for direction in range(len(directions)):
            forces = static[:, :, direction] @ spline
            if response.basis:
                forces += response.vibration(modal[:, direction] @ spline, fine, given.damping)
            each.append(spectral_moments(spots, forces, beyond[..., direction, :] @ straight, energy, fine))
        return Moments(*(spread @ np.stack(arrays, axis=-2) for arrays in zip(*each, strict=True)))

    significant = np.array([row.significant_height for row in rows])
    levels, transfer = height_levels(significant), _Transfer(response, spots, site, given, solved, centre, directions)
    found = rayleigh_damage(spots, levels, (moments(*one) for one in transfer.at_levels(levels)), significant)
    of_time, scf, damages = np.array(list(shares.values())), spots.factors(np.moveaxis(found.actions, 1, -1)), []
    _warn_of_rare_waves(response, spots, *(np.tensordot(one, of_time) for one in (found.whole, found.rare)))
    for number, heading in enumerate(shares):
        for index in np.flatnonzero(of_time[number]).tolist():
            height, period = rows[index].significant_height, rows[index].peak_period
            condition = Condition(f"Hs {height:g} m, Tp {period:g} s", "scatter", heading, height, period)
            yearly = found.whole[:, :, number, index] * of_time[number, index]
            damages.append(Damage(condition, yearly, scf[:, number, index]))
    return damages, solved


def _shares_of_time(given: Scatter, rows: list[ScatterCell]) -> dict[float, Array]:
    """For each heading, that of each row."""
    shares: dict[float, Array] = defaultdict(lambda: np.zeros(len(rows)))
    total = sum(row.probability for row in rows)
    for index, row in enumerate(rows):
        for heading, share in given.shares(row.heading):
            shares[heading][index] += share * row.probability / total
    return shares


def _spread(headings: list[float], power: float | None) -> tuple[Array, Array]:
    """The directions of the waves, and their shares ``(headings, directions)`` of each heading's energy."""
    offsets = SPREAD if power else np.zeros(1)
    weights = np.cos(offsets) ** (power or 0)
    directions, which = np.unique(np.add.outer(headings, np.degrees(offsets)).round(9) % 360, return_inverse=True)
    return directions, weights / weights.sum() @ np.eye(len(directions))[which.reshape(len(headings), -1)]


def _warn_of_rare_waves(response: WaveResponse, spots: HotSpots, whole: Array, rare: Array) -> None:
    """From the damage ``(braces, POINTS)`` in a year. The highest waves are the least like Airy's."""
    assert response.model.fatigue
    whole, rare = (one[np.arange(len(spots)), whole.argmax(axis=1)] for one in (whole, rare))
    used = whole * (response.model.fatigue.years or 0.0) * spots.design_factor * spots.wanted
    rows = np.flatnonzero((used > NEAR_LIMIT) & (rare > RARE_SHARE * whole))
    if len(rows):
        mesh, braces = spots.mesh, spots.braces
        names = [
            f"{mesh.node_names[braces.node[row]]} ({mesh.members.names[braces.end[row] // 2]})"
            for row in rows[np.argsort(-used[rows])]
        ]
        response.log.warn(
            f"fatigue.scatter: at {some(names, 4)} the highest wave in a thousand does over {RARE_SHARE:.0%} of the "
            "damage. Such waves are steep, and their crests reach higher than Airy's, so these lives may be too long. "
            "Confirm them with single waves of stokes5 or stream, or with long histories of the seas that govern"
        )


def _say(log: Log, given: Scatter, rows: list[ScatterCell], low: float, high: float, natural: Array) -> None:
    log.assume(
        f"fatigue.scatter: waves of {1 / high:.3g} to {1 / low:.3g} s count. Transfer functions are found in Airy "
        "waves of each height in the sea, up to that at which they break, with no current"
    )
    if given.spectrum == "jonswap" and not all(row.gamma for row in rows):
        log.assume(f"fatigue.scatter: gamma is {MEAN_GAMMA:g} where a row gives none")
    if given.shortest_period and len(natural) and high < natural[0] <= SHORTEST_WAVE:
        text = f"shortest_period leaves out resonance at {1 / natural[0]:.3g} s. Remove shortest_period"
        log.warn(f"fatigue.scatter: {text}")
        log.cover("fatigue", "missing", text)
