"""Time histories by direct integration: Hilber, Hughes and Taylor (1977), which is Newmark's rule for alpha = 0.

All unknowns of the refined mesh are stepped. With the damping ``a M + b K``, each step's equilibrium reads
``K (u + b u') = f - M x``. So ``K u`` is ``f - M x`` passed through the first-order lag that turns ``u + b u'`` into
``u``, and the history is stored as the modal one is: factors on the loads, and on a few patterns of inertia.
"""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.series import VaryingLoad, few_patterns, scratch
from fopfem.solvers.analyses.transient.dynamic_load import Vibration
from fopfem.solvers.analyses.transient.history_problem import HistoryProblem
from fopfem.solvers.factor import Factor

TOLERANCE = 1e-4
"""On the stored accelerations, each weighted by the root of its mass, as a share of the largest."""


class _Newmark:
    """A displacement ``u``, velocity ``v`` and acceleration ``a`` that obey Newmark's two relations, from rest.

    ``on_u`` = beta h2 and ``on_v`` = gamma h are what the new acceleration adds to ``u`` and ``v`` in a step ``h``.
    """

    def __init__(self, size: int, step: float, alpha: float) -> None:
        self.step = step
        self.on_u = (1 - alpha) ** 2 / 4 * step**2
        self.on_v = (0.5 - alpha) * step
        self.u, self.v, self.a = np.zeros((3, size))

    def predict(self) -> None:
        """Goes to the next step, with all but the part of the new acceleration."""
        self.u = self.u + self.step * self.v + (self.step**2 / 2 - self.on_u) * self.a
        self.v = self.v + (self.step - self.on_v) * self.a

    def correct(self, acceleration: Array) -> None:
        self.u = self.u + self.on_u * acceleration
        self.v = self.v + self.on_v * acceleration
        self.a = acceleration

    def lagged(self, total: Array, lag: float) -> Array:
        """The next u, for which u + lag v is ``total``."""
        if not lag:
            return total
        self.predict()
        self.correct((total - self.u - lag * self.v) / (self.on_u + lag * self.on_v))
        return self.u


def integrate_directly(
    problem: HistoryProblem, rayleigh: tuple[float, float], alpha: float, watched: Array
) -> Vibration:
    """Steps the equations of motion, with one factorisation.

    Args:
        rayleigh: The damping's factors on the mass, in 1/s, and on the stiffness, in s.
        alpha: From -1/3 to 0. The new step has the weight 1 + alpha in the equilibrium, and the last has -alpha.
        watched: The unknowns whose accelerations are returned.
    """
    basis, time_grid, dynamic_loads = problem.basis, problem.time_grid, problem.dynamic_loads
    constraints = basis.system.constraints
    by_mass, by_stiffness = rayleigh
    new = 1 + alpha
    mass = constraints.reduced(basis.inertia.matrix)
    stiffness = constraints.reduced(basis.system.stiffness)
    forces = constraints.expand.T @ np.column_stack([load.forces for load in dynamic_loads])
    size, count = forces.shape
    motion = _Newmark(size, time_grid.step, alpha)
    lag = _Newmark(size + count, time_grid.step, alpha)
    effective = Factor(
        (1 + new * by_mass * motion.on_v) * mass + new * (motion.on_u + by_stiffness * motion.on_v) * stiffness
    )
    root_mass = np.sqrt(mass.diagonal())
    to_watched = constraints.expand[watched]
    lags = scratch((time_grid.total, count))
    watched_accelerations = scratch((time_grid.total, len(watched)))

    def inertia() -> Iterator[Array]:
        """Blocks of the lagged ``x``, times the root of the mass. Fills ``lags`` and ``watched_accelerations``."""
        previous, x = np.zeros(count), np.zeros(size)
        for rows, steps in time_grid.blocks():
            factors = np.column_stack([load.factors[rows] for load in dynamic_loads]).astype(float)
            applied = factors.copy()
            if rows.start == 0:  # The integration starts a step early, so half of a sudden load gives its impulse.
                applied[0] /= 2
            loads = (new * applied - alpha * np.vstack([previous, applied[:-1]])) @ forces.T
            lagged = np.empty((len(steps), size + count))
            accelerations = np.empty((len(steps), size))
            for index, load in enumerate(loads):
                u, v = motion.u, motion.v
                motion.predict()
                mean_u, mean_v = new * motion.u - alpha * u, new * motion.v - alpha * v
                residual = load - stiffness @ (mean_u + by_stiffness * mean_v) - by_mass * (mass @ mean_v)
                motion.correct(effective.solve(residual[:, None])[:, 0])
                x = (motion.a + by_mass * (new * motion.v - alpha * v) + alpha * x) / new
                lagged[index] = lag.lagged(np.append(x, applied[index]), by_stiffness)
                accelerations[index] = motion.a
            previous = applied[-1]
            lags[rows] = lagged[:, size:] - factors
            watched_accelerations[rows] = (to_watched @ accelerations.T).T
            yield lagged[:, :size] * root_mass

    patterns, factors = few_patterns(inertia(), time_grid.total, TOLERANCE)
    shapes = constraints.expand @ (patterns / np.where(root_mass > 0, root_mass, np.inf)).T
    lags_by_load = np.split(lags, np.cumsum([load.forces.shape[1] for load in dynamic_loads])[:-1], axis=1)
    return Vibration(VaryingLoad(basis.inertia.loads(-shapes), factors), watched_accelerations, tuple(lags_by_load))
