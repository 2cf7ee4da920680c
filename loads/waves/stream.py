"""Stream function waves, by the Fourier method of Rienecker and Fenton (1981) and Fenton (1988).

Both surface conditions are met at ``order + 1`` points from crest to trough. Inside this module gravity and the
linear wavenumber are 1, and a state holds the elevations at those points, the velocity harmonics, and then the
celerity, the wavenumber, and the constants of the streamline and of Bernoulli's equation.
"""

import math
from functools import lru_cache

import numpy as np

from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import UnstableError

ORDERS = (5, 8, 12, 16, 20, 24, 28, 32, 40, 48, 64)
GOOD_ERROR = 1e-5
"""The ``surface_error`` at which the order stops rising."""
WORST_ERROR = 0.02
"""The ``surface_error`` beyond which a solution is refused."""


@lru_cache(maxsize=64)
def stream_wave(height: float, period: float, depth: float, order: int | None = None) -> RegularWave:
    """Of the given order, else of the lowest that has converged, else of the most accurate."""
    unit = 1 / linear_wavenumber(period, depth)
    best, least, state = None, WORST_ERROR, None
    for terms in (order,) if order else ORDERS:
        solved = None if state is None else _solve(_refined(state, terms), height / unit, depth / unit)
        if solved is None:
            solved = _raise_from_rest(terms, height / unit, depth / unit)
        error = math.inf
        if solved is not None:
            state = solved
            elevation, velocity, (_, k, _, _) = _parts(state)
            surface = _cosine_series(elevation) * unit
            velocity = velocity * math.sqrt(GRAVITY * unit)
            wave = RegularWave(height, period, depth, float(k / unit), surface, velocity)
            error = surface_error(wave)
        if error < least:
            best, least = wave, error
        elif best is not None:
            break  # rounding has taken over
        if least < GOOD_ERROR:
            break
    if best is None:
        raise UnstableError(
            f"the stream function{f' of order {order}' if order else ''} does not converge for a wave of "
            f"{height:g} m and {period:g} s in {depth:g} m of water",
            "Remove order, so that it is chosen to suit the wave"
            if order
            else "The wave is too near breaking, or too long for the depth. Check its height and period",
        )
    return best


def surface_error(wave: RegularWave) -> float:
    """The range of the pressure head along the surface, where it should be constant, as a share of the height."""
    angles = np.linspace(0, np.pi, 4 * len(wave.surface) + 1)
    elevation = wave.elevation(angles)
    u, w = wave.kinematics(angles, elevation)[:2]
    head = elevation + ((u**2 + w**2) / 2 - u * wave.length / wave.period) / GRAVITY
    return float(np.ptp(head) / wave.height)


def _parts(state: Array) -> tuple[Array, Array, Array]:
    order = (len(state) - 5) // 2
    return state[: order + 1], state[order + 1 : -4], state[-4:]


def _angles(order: int) -> Array:
    """``(points, harmonics)``"""
    return np.outer(np.linspace(0, np.pi, order + 1), np.arange(1, order + 1))


def _mean_weights(order: int) -> Array:
    return np.array([0.5, *[1.0] * (order - 1), 0.5]) / order


def _cosine_series(elevation: Array) -> Array:
    order = len(elevation) - 1
    series = 2 * (_mean_weights(order) * elevation) @ np.cos(_angles(order))
    series[-1] /= 2
    return series


def _refined(state: Array, order: int) -> Array:
    """The same wave as a state of a higher order."""
    elevation, velocity, constants = _parts(state)
    finer = np.cos(_angles(order)[:, : len(velocity)]) @ _cosine_series(elevation)
    return np.concatenate([finer, velocity, np.zeros(order - len(velocity)), constants])


def _raise_from_rest(order: int, height: float, depth: float) -> Array | None:
    """Follow the wave up from no height, in steps that shorten on failure, so as to stay on its own branch."""
    celerity = math.sqrt(math.tanh(depth))
    state, slope = np.zeros((2, 2 * order + 5))
    state[-4:-2] = celerity, 1.0
    slope[: order + 1] = np.cos(_angles(order)[:, 0]) / 2
    slope[order + 1] = 0.5 / celerity
    # The first wave must be nearly linear: low, and of a small Ursell number.
    reached = 0.0
    step = min(height, 0.25, 0.25 * depth**3)
    for _ in range(60):
        target = min(reached + step, height)
        solved = _solve(state + (target - reached) * slope, target, depth)
        if solved is None:
            step = (target - reached) / 2
            if step < 0.004 * reached:
                break
        elif target == height:
            return solved
        else:
            state, slope, reached, step = solved, (solved - state) / (target - reached), target, 1.5 * step
    return None


def _solve(state: Array, height: float, depth: float) -> Array | None:
    """Newton's method from a nearby state. None if it fails, or finds something other than the wave."""
    with np.errstate(all="ignore"):
        for _ in range(10):
            residual, jacobian = _equations(state, height, depth)
            error = np.abs(residual).max()
            if not error < 10 * height:
                break
            if error < 1e-10 * height + 1e-15:
                return state if _is_one_wave(state, height, depth) else None
            try:
                state = state - np.linalg.solve(jacobian, residual)
            except np.linalg.LinAlgError:
                break
    return None


def _is_one_wave(state: Array, height: float, depth: float) -> bool:
    """The surface falls from crest to trough, but for the ripple of a short series, and outruns its water."""
    elevation, velocity, (celerity, k, _, _) = _parts(state)
    rise = (elevation - np.minimum.accumulate(elevation)).max()
    crest_speed = _decay(elevation[:1], k * np.arange(1, len(velocity) + 1), depth)[0] @ velocity
    return bool(rise < 0.01 * height and 0.5 < k < 1.01 and crest_speed[0] < celerity)


def _decay(elevation: Array, k: Array, depth: float) -> tuple[Array, Array]:
    """cosh and sinh of k (elevation + depth), over cosh(k depth), in a form that holds in deep water."""
    rising = np.exp(np.outer(elevation, k))
    falling = np.exp(-np.outer(elevation + 2 * depth, k))
    scale = 1 + np.exp(-2 * k * depth)
    return (rising + falling) / scale, (rising - falling) / scale


def _equations(state: Array, height: float, depth: float) -> tuple[Array, Array]:
    """Residuals and Jacobian: the streamline and Bernoulli at each point, then mean level, height and period."""
    elevation, velocity, (celerity, k, flux, head) = _parts(state)
    order = len(velocity)
    j = np.arange(1, order + 1)
    angles = _angles(order)
    cos, sin = np.cos(angles), np.sin(angles)
    cosh, sinh = _decay(elevation, j * k, depth)
    # Their derivatives by k, with the terms in the depth gathered so that they do not cancel in deep water.
    bed = 2 * depth * np.exp(-2 * j * k * depth) / (1 + np.exp(-2 * j * k * depth)) ** 2
    up = np.exp(np.outer(elevation, j * k))
    down = np.exp(-np.outer(elevation, j * k))
    cosh_k = j * (elevation[:, None] * sinh + bed * (up - down))
    sinh_k = j * (elevation[:, None] * cosh + bed * (up + down))
    stream = sinh * cos / (j * k)
    u, w = (cosh * cos) @ velocity, (sinh * sin) @ velocity
    relative = u - celerity
    weights = _mean_weights(order)
    residual = np.concatenate(
        [
            stream @ velocity - celerity * elevation - flux,
            (u**2 + w**2) / 2 - celerity * u + elevation - head,
            [weights @ elevation, elevation[0] - elevation[-1] - height, k * celerity - math.sqrt(math.tanh(depth))],
        ]
    )
    jacobian = np.zeros((len(state), len(state)))
    points = np.arange(order + 1)
    harmonics = slice(order + 1, -4)
    streamline = jacobian[: order + 1]
    bernoulli = jacobian[order + 1 : -3]
    streamline[points, points] = relative
    streamline[:, harmonics] = stream
    streamline[:, -4], streamline[:, -2] = -elevation, -1.0
    streamline[:, -3] = (sinh_k * cos / j - stream) @ velocity / k
    bernoulli[points, points] = 1 + (relative[:, None] * sinh * cos + w[:, None] * cosh * sin) @ (j * k * velocity)
    bernoulli[:, harmonics] = relative[:, None] * cosh * cos + w[:, None] * sinh * sin
    bernoulli[:, -4], bernoulli[:, -1] = -u, -1.0
    bernoulli[:, -3] = (relative[:, None] * cosh_k * cos + w[:, None] * sinh_k * sin) @ velocity
    jacobian[-3, points] = weights
    jacobian[-2, [0, order]] = 1.0, -1.0
    jacobian[-1, -4:-2] = k, celerity
    return residual, jacobian
