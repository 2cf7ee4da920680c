"""Time histories by direct integration: Hilber, Hughes and Taylor (1977), which is Newmark's rule for alpha = 0.

All unknowns of the refined frame are stepped. With the damping ``a M + b K``, each step's equilibrium reads
``K (u + b u') = f - M x``. So ``K u`` is ``f - M x`` passed through the lag that turns ``u + b u'`` into ``u``, and
the history is stored as the modal one is: factors on the loads, and on a few patterns of inertia.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.series import TimeGrid, Varying, few_patterns, scratch
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad, Vibration
from fopfem.solvers.factor import Factor

TOLERANCE = 1e-4
"""On the stored accelerations, each weighted by the root of its mass, as a share of the largest."""


def rayleigh_factors(damping: float, periods: tuple[float, float]) -> tuple[float, float]:
    """On the mass and on the stiffness, for this share of critical damping at both periods."""
    first, second = 2 * np.pi / periods[0], 2 * np.pi / periods[1]
    return 2 * damping * first * second / (first + second), 2 * damping / (first + second)


class _Newmark:
    """A displacement, velocity and acceleration that obey Newmark's two relations, from rest."""

    def __init__(self, size: int, step: float, alpha: float) -> None:
        self.step, self.on_u, self.on_v = step, (1 - alpha) ** 2 / 4 * step**2, (0.5 - alpha) * step
        self.u, self.v, self.a = np.zeros((3, size))

    def predict(self) -> None:
        self.u = self.u + self.step * self.v + (self.step**2 / 2 - self.on_u) * self.a
        self.v = self.v + (self.step - self.on_v) * self.a

    def correct(self, acceleration: Array) -> None:
        self.u, self.v, self.a = self.u + self.on_u * acceleration, self.v + self.on_v * acceleration, acceleration

    def lagged(self, total: Array, lag: float) -> Array:
        """The next u, for which u + lag v is ``total``."""
        if not lag:
            return total
        self.predict()
        self.correct((total - self.u - lag * self.v) / (self.on_u + lag * self.on_v))
        return self.u


def by_steps(
    basis: ModalBasis,
    drives: Sequence[DynamicLoad],
    clock: TimeGrid,
    rayleigh: tuple[float, float],
    alpha: float,
    watched: Array,
) -> Vibration:
    """``rayleigh`` holds the factors on the mass and the stiffness."""
    constraints, (by_mass, by_stiffness), new = basis.system.constraints, rayleigh, 1 + alpha
    mass, stiffness = constraints.reduced(basis.inertia.matrix), constraints.reduced(basis.system.stiffness)
    forces = constraints.expand.T @ np.column_stack([drive.forces for drive in drives])
    size, count = forces.shape
    motion, lag = _Newmark(size, clock.step, alpha), _Newmark(size + count, clock.step, alpha)
    factor = Factor(
        (1 + new * by_mass * motion.on_v) * mass + new * (motion.on_u + by_stiffness * motion.on_v) * stiffness
    )
    weight, to_watched = np.sqrt(mass.diagonal()), constraints.expand[watched]
    lags, accelerations = scratch((clock.total, count)), scratch((clock.total, len(watched)))

    def inertia() -> Iterator[Array]:
        before, inert = np.zeros(count), np.zeros(size)
        for rows, steps in clock.blocks():
            factors = np.column_stack([drive.factors[rows] for drive in drives]).astype(float)
            given, found, rates = factors.copy(), np.empty((len(steps), size + count)), np.empty((len(steps), size))
            if rows.start == 0:  # The march starts a step early, so half of a sudden load gives the right impulse.
                given[0] /= 2
            loads = (new * given - alpha * np.vstack([before, given[:-1]])) @ forces.T
            for index, load in enumerate(loads):
                u, v = motion.u, motion.v
                motion.predict()
                mean_u, mean_v = new * motion.u - alpha * u, new * motion.v - alpha * v
                left = load - stiffness @ (mean_u + by_stiffness * mean_v) - by_mass * (mass @ mean_v)
                motion.correct(factor.solve(left[:, None])[:, 0])
                inert = (motion.a + by_mass * (new * motion.v - alpha * v) + alpha * inert) / new
                found[index], rates[index] = lag.lagged(np.append(inert, given[index]), by_stiffness), motion.a
            before, lags[rows], accelerations[rows] = given[-1], found[:, size:] - factors, (to_watched @ rates.T).T
            yield found[:, :size] * weight

    patterns, factors = few_patterns(inertia(), clock.total, TOLERANCE)
    shapes = constraints.expand @ (patterns / np.where(weight > 0, weight, np.inf)).T
    own = np.split(lags, np.cumsum([drive.forces.shape[1] for drive in drives])[:-1], axis=1)
    return Vibration(Varying(basis.inertia.loads(-shapes), factors), accelerations, tuple(own))
