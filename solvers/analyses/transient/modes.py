"""Time histories by modes, with a static correction for all that the modes leave out.

The response is the static one to the loads, and to the forces of inertia and damping. Member forces thus hold the
load and the mass along each member, and the modes need only follow the dynamic part.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError
from fopfem.models.series import TimeGrid, Varying, scratch
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad, Vibration
from fopfem.solvers.analyses.transient.steps import Oscillators

SETTLED = 1e-4
MOST_TRIALS = 40


def _modal_loads(
    basis: ModalBasis, drives: Sequence[DynamicLoad], clock: TimeGrid
) -> Iterator[tuple[slice, Array, Array]]:
    shares = [drive.forces.T @ basis.vectors for drive in drives]
    for rows, steps in clock.blocks():
        loads = np.zeros((len(steps), basis.vectors.shape[1]))
        for drive, share in zip(drives, shares, strict=True):
            loads += drive.factors[rows] @ share
        yield rows, steps, loads


def by_modes(
    basis: ModalBasis, drives: Sequence[DynamicLoad], clock: TimeGrid, damping: float, watched: Array
) -> Vibration:
    modes = Oscillators(basis.modes.frequencies, damping, clock.step)
    factors, accelerations = scratch((clock.total, basis.vectors.shape[1])), scratch((clock.total, len(watched)))
    for rows, _, loads in _modal_loads(basis, drives, clock):
        elastic, speed = modes.advance(loads)
        factors[rows] = elastic - loads
        accelerations[rows] = (loads - elastic - 2 * damping * speed) @ basis.vectors[watched].T
    return Vibration(Varying(basis.inertia.loads(basis.vectors), factors), accelerations)


def forces_in_motion(
    basis: ModalBasis,
    drives: Sequence[DynamicLoad],
    clock: TimeGrid,
    damping: float,
    shapes: Array,
    law: Callable[[Array], Callable[[int, Array], Array]],
) -> Iterator[Array]:
    """Blocks ``(steps, n)`` of forces that depend on the velocity of the ``n`` places where they act.

    ``shapes`` ``(n, modes)`` holds the modes there. ``law(steps)`` gives a function of the index of one of these steps
    and the velocities. The forces come without the clock's ramp.
    """
    modes = Oscillators(basis.modes.frequencies, damping, clock.step)
    to_velocity, to_modes = shapes / (2 * np.pi * basis.modes.frequencies), np.ascontiguousarray(shapes.T)
    speed = np.zeros(shapes.shape[1])
    for _, steps, others in _modal_loads(basis, drives, clock):
        forces, force_at = np.empty((len(steps), len(shapes))), law(steps)
        for index, ramp in enumerate(clock.ramp(steps)):
            for _ in range(MOST_TRIALS):
                forces[index] = force_at(index, to_velocity @ speed)
                loads = others[index : index + 1] + ramp * (to_modes @ forces[index])
                before, (elastic, speed) = speed, modes.trial(loads)[:, 0]
                if (speed - before) @ (speed - before) <= SETTLED**2 * (speed @ speed + elastic @ elastic):
                    break
            else:
                raise UnstableError(
                    f"the drag on the moving structure does not converge in a step of {clock.step:.3g} s",
                    f"Give a step of {clock.step / 4:.2g} s",
                )
            modes.advance(loads)
        yield forces
