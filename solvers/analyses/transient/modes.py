"""Time histories by modes, with a static correction for all that the modes leave out.

The response is the static one to the loads, and to the forces of inertia and damping. Member forces thus hold the
load and the mass along each member, and the modes need only follow the dynamic part.
"""

from collections.abc import Callable, Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError
from fopfem.models.messages import Message
from fopfem.models.series import FEWEST_STEPS, VaryingLoad, scratch
from fopfem.solvers.analyses.transient.dynamic_load import Vibration, interpolation
from fopfem.solvers.analyses.transient.history_problem import HistoryProblem
from fopfem.solvers.analyses.transient.oscillators import Oscillators

CONVERGED = 1e-4
"""The change in the modes' velocities at which the iteration of the drag in a step ends."""
MOST_ITERATIONS = 40
VIBRATION_THAT_COUNTS = 0.05
"""A mode's vibration as a share of the whole response, in the norm of the strain energy."""


def integrate_by_modes(problem: HistoryProblem, damping: float, watched: Array) -> Vibration:
    """With ``damping`` of critical in every mode. The accelerations of the unknowns ``watched`` are returned."""
    basis, time_grid = problem.basis, problem.time_grid
    oscillators = Oscillators(basis.modes.frequencies, damping, time_grid.step)
    factors = scratch((time_grid.total, basis.vectors.shape[1]))
    accelerations = scratch((time_grid.total, len(watched)))
    for rows, _, loads in _modal_loads(problem):
        elastic, speed = oscillators.advance(loads)
        factors[rows] = elastic - loads
        accelerations[rows] = (loads - elastic - 2 * damping * speed) @ basis.vectors[watched].T
    return Vibration(VaryingLoad(basis.inertia.loads(basis.vectors), factors), accelerations)


def forces_in_motion(
    problem: HistoryProblem,
    damping: float,
    member: Array,
    at: Array,
    law: Callable[[Array], Callable[[int, Array], Array]],
) -> Iterator[Array]:
    """Forces across members that depend on the members' velocity, iterated to convergence in each step.

    Args:
        problem: The other loads of the history.
        damping: A share of critical.
        member, at: ``(points,)``: the row of the member where each force acts, and the share of its length.
        law: Takes the numbers of some steps, and gives a function. That takes the index of one of those steps and the
            velocities ``(2 x points,)``, along local y and then z, and gives the forces in the same order.

    Yields:
        Blocks ``(steps, 2 x points)`` in N, without the ramp of the time grid.
    """
    basis, time_grid = problem.basis, problem.time_grid
    motion = interpolation(basis, member, at) @ basis.vectors
    shapes = np.concatenate([motion[1::6], motion[2::6]])
    to_velocity = shapes / (2 * np.pi * basis.modes.frequencies)
    to_modes = np.ascontiguousarray(shapes.T)
    oscillators = Oscillators(basis.modes.frequencies, damping, time_grid.step)
    speed = np.zeros(shapes.shape[1])
    for _, steps, other_loads in _modal_loads(problem):
        forces = np.empty((len(steps), len(shapes)))
        force_at = law(steps)
        for index, ramp in enumerate(time_grid.ramp(steps)):
            for _ in range(MOST_ITERATIONS):
                forces[index] = force_at(index, to_velocity @ speed)
                loads = other_loads[index : index + 1] + ramp * (to_modes @ forces[index])
                previous = speed
                elastic, speed = oscillators.trial(loads)[:, 0]
                change = speed - previous
                if change @ change <= CONVERGED**2 * (speed @ speed + elastic @ elastic):
                    break
            else:
                raise UnstableError(
                    f"the drag on the moving structure does not converge in a step of {time_grid.step:.3g} s",
                    f"Give a step of {time_grid.step / 4:.2g} s",
                )
            oscillators.advance(loads)
        yield forces


def warn_of_missed_peaks(problem: HistoryProblem, vibration: Vibration, warn: Callable[[Message], None]) -> None:
    """Of a mode with few steps in its period, whose vibration is a real part of the response."""
    frequencies, step = problem.basis.modes.frequencies, problem.time_grid.step
    dynamic, whole = np.zeros(len(frequencies)), 0.0
    for rows, _, loads in _modal_loads(problem):
        added = vibration.inertia.factors[rows]
        dynamic = np.maximum(dynamic, np.abs(added).max(axis=0) / frequencies)
        whole = max(whole, np.linalg.norm((added + loads) / frequencies, axis=1).max())
    coarse = np.flatnonzero((dynamic > VIBRATION_THAT_COUNTS * whole) & (frequencies * step > 1 / FEWEST_STEPS))
    if not len(coarse):
        return
    mode = coarse[-1]
    period = 1 / frequencies[mode]
    warn(
        Message(
            "a step of {step:.3g} s is too coarse for mode {mode}, of {period:.3g} s, whose vibration "
            "is {share:.0%} of the response. Give a step of {advised:.2g} s",
            step=step,
            mode=mode + 1,
            period=period,
            share=dynamic[mode] / whole,
            advised=period / FEWEST_STEPS / 1.1,
        )
    )


def _modal_loads(problem: HistoryProblem) -> Iterator[tuple[slice, Array, Array]]:
    """The blocks of the time grid, each with its loads ``(steps, modes)``."""
    vectors = problem.basis.vectors
    modal_forces = [load.forces.T @ vectors for load in problem.dynamic_loads]
    for rows, steps in problem.time_grid.blocks():
        loads = np.zeros((len(steps), vectors.shape[1]))
        for load, forces in zip(problem.dynamic_loads, modal_forces, strict=True):
            loads += load.factors[rows] @ forces
        yield rows, steps, loads
