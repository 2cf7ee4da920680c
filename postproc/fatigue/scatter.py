"""Spectral fatigue: transfer functions over a scatter diagram. NPD 1987 3.2.1.4."""

from collections import defaultdict

import numpy as np

from fopfem.loads.waves.irregular import MEAN_GAMMA, wave_spectrum
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.fatigue import Scatter, ScatterCell
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.frequencies import SHORTEST_WAVE, fine_frequencies, frequency_range, solved_frequencies
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import Condition, sea_state_name
from fopfem.postproc.fatigue.spectral import Moments, height_levels, rayleigh_damage, spectral_moments
from fopfem.postproc.fatigue.transfer import Transfer, TransferFunctions
from fopfem.postproc.fatigue.wave_response import WaveResponse

KEY = "fatigue.scatter"
RARE_SHARE, NEAR_LIMIT = 0.1, 0.1
"""A brace is warned of if rare waves do this share of its damage, and its utilisation is as high as this."""
SPREAD = np.radians([-60.0, -30.0, 0.0, 30.0, 60.0])
"""The directions of a short-crested sea, from its heading."""


def scatter_damage(response: WaveResponse, spots: HotSpots, scatter: Scatter) -> tuple[list[Damage], Array]:
    """The damage of each sea state at each heading, and the frequencies in Hz at which waves were solved."""
    from scipy.interpolate import CubicSpline

    model = response.problem.model
    assert model.site
    assert model.fatigue
    seas = [row for row in scatter.table if row.probability]
    low, high = frequency_range(scatter, response.natural)
    solved, centre = solved_frequencies(spots.mesh, model.site, low, high)
    fine = fine_frequencies(solved, high, response.natural, scatter.damping)
    _log_assumptions(scatter, seas, low, high, response.natural, response.log)
    energy = _energy(scatter, seas, fine)
    shares_by_heading = _shares_of_time(scatter, seas)
    directions, spread = _spread(list(shares_by_heading), scatter.spreading)
    # (solved, fine): the weights of the two interpolations
    spline = CubicSpline(solved, np.eye(len(solved)))(fine).T
    linear = np.array([np.interp(fine, solved, unit) for unit in np.eye(len(solved))])

    def moments(transfer: Transfer) -> Moments:
        by_direction = []
        for direction in range(len(directions)):
            forces = transfer.static[:, :, direction] @ spline
            if response.basis:
                forces += response.vibration(transfer.modal[:, direction] @ spline, fine, scatter.damping)
            beyond = transfer.beyond[..., direction, :] @ linear
            by_direction.append(spectral_moments(spots, forces, beyond, energy, fine))
        return Moments(*(spread @ np.stack(arrays, axis=-2) for arrays in zip(*by_direction, strict=True)))

    significant = np.array([sea.significant_height for sea in seas])
    levels = height_levels(significant)
    functions = TransferFunctions(response, spots, scatter, model.site.depth, solved, centre, directions)
    damage = rayleigh_damage(spots, levels, map(moments, functions.at_heights(levels)), significant)
    shares = np.array(list(shares_by_heading.values()))
    whole, rare = np.tensordot(damage.whole, shares), np.tensordot(damage.rare, shares)
    _warn_of_rare_waves(spots, whole, rare, model.fatigue.years or 0.0, response.log)

    scf = spots.factors(np.moveaxis(damage.actions, 1, -1))
    damages = []
    for column, heading in enumerate(shares_by_heading):
        for index in np.flatnonzero(shares[column]).tolist():
            height, period = seas[index].significant_height, seas[index].peak_period
            condition = Condition(sea_state_name(height, period), "scatter", heading, height, period)
            yearly = damage.whole[:, :, column, index] * shares[column, index]
            damages.append(Damage(condition, yearly, scf[:, column, index]))
    return damages, solved


def _energy(scatter: Scatter, seas: list[ScatterCell], frequencies: Array) -> Array:
    """``(frequencies, seas)`` in m2: each spectrum times the weights of the trapezoidal rule."""
    usual = MEAN_GAMMA if scatter.spectrum == "jonswap" else 1.0
    spectra = [wave_spectrum(frequencies, sea.significant_height, sea.peak_period, sea.gamma or usual) for sea in seas]
    return np.column_stack(spectra) * np.convolve(np.diff(frequencies), (0.5, 0.5))[:, None]


def _shares_of_time(scatter: Scatter, seas: list[ScatterCell]) -> dict[float, Array]:
    """For each heading, that of each sea."""
    shares: dict[float, Array] = defaultdict(lambda: np.zeros(len(seas)))
    total = sum(sea.probability for sea in seas)
    for index, sea in enumerate(seas):
        for heading, share in scatter.shares(sea.heading):
            shares[heading][index] += share * sea.probability / total
    return shares


def _spread(headings: list[float], power: float | None) -> tuple[Array, Array]:
    """The directions of the waves, and their shares ``(headings, directions)`` of each heading's energy."""
    offsets = SPREAD if power else np.zeros(1)
    weights = np.cos(offsets) ** (power or 0)
    directions, which = np.unique(np.add.outer(headings, np.degrees(offsets)).round(9) % 360, return_inverse=True)
    return directions, weights / weights.sum() @ np.eye(len(directions))[which.reshape(len(headings), -1)]


def _warn_of_rare_waves(spots: HotSpots, whole: Array, rare: Array, years: float, log: Log) -> None:
    """From the damage ``(braces, POINTS)`` in a year. The highest waves are the least like Airy's."""
    worst = np.arange(len(spots)), whole.argmax(axis=1)
    utilisation = whole[worst] * years * spots.design_factor * spots.checked
    rows = np.flatnonzero((utilisation > NEAR_LIMIT) & (rare[worst] > RARE_SHARE * whole[worst]))
    if not len(rows):
        return
    mesh, braces = spots.mesh, spots.braces
    names = [
        f"{mesh.node_names[braces.node[row]]} ({mesh.members.names[braces.end[row] // 2]})"
        for row in rows[np.argsort(-utilisation[rows])]
    ]
    text = Message(
        "at {braces} the highest wave in a thousand does over {share:.0%} of the "
        "damage. Such waves are steep, and their crests reach higher than Airy's, so these lives may be too long. "
        "Confirm them with single waves of stokes5 or stream, or with long histories of the seas that govern",
        braces=some(names, 4),
        share=RARE_SHARE,
    )
    log.warn(about(KEY, text))


def _log_assumptions(
    scatter: Scatter, seas: list[ScatterCell], low: float, high: float, natural: Array, log: Log
) -> None:
    text = Message(
        "waves of {shortest:.3g} to {longest:.3g} s count. Transfer functions are found in Airy "
        "waves of each height in the sea, up to that at which they break, with no current",
        shortest=1 / high,
        longest=1 / low,
    )
    log.assume(about(KEY, text))
    if scatter.spectrum == "jonswap" and not all(sea.gamma for sea in seas):
        log.assume(about(KEY, Message("gamma is {gamma:g} where a row gives none", gamma=MEAN_GAMMA)))
    if scatter.shortest_period and len(natural) and high < natural[0] <= SHORTEST_WAVE:
        text = Message(
            "shortest_period leaves out resonance at {period:.3g} s. Remove shortest_period", period=1 / natural[0]
        )
        log.warn(about(KEY, text))
        log.cover("fatigue", "missing", text)
