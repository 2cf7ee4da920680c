"""Which positions of a case a heading, a phase or a time stands for. Pictures and tables choose alike."""

from collections.abc import Callable
from numbers import Real

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.solvers.response.definition import CaseDefinition

Wanted = float | str | None
"""A number, ``"all"``, or None for that of the greatest base shear."""
NEAR = 0.051
"""Degrees: an angle may be given to one decimal."""


def chosen_positions(
    definition: CaseDefinition, shear: Callable[[], Array], heading: Wanted, phase: Wanted, time: Wanted
) -> list[int]:
    """``shear`` gives the base shear on the case's grid. What the case has no axis for is ignored."""
    if definition.times is not None:
        return [_greatest(shear()[0])] if time is None else _steps(definition.name, definition.times, time)
    rows = _indices(definition.name, "heading", definition.headings, heading)
    columns = _indices(definition.name, "phase", definition.phases, phase)
    if heading is None and len(rows) > 1:
        rows = [_greatest(shear()[:, columns].max(axis=1))]
    if phase is None and len(columns) > 1:
        return [row * definition.grid[1] + _greatest(line) for row, line in zip(rows, shear()[rows], strict=True)]
    return [row * definition.grid[1] + column for row in rows for column in columns]


def _greatest(values: Array) -> int:
    """The first of those that differ only by rounding, as the headings of a symmetric structure do."""
    return int(np.argmax(values >= values.max() * (1 - 1e-9)))


def _indices(case: str, axis: str, angles: Array | None, wanted: Wanted) -> list[int]:
    if angles is None:
        return [0]
    if isinstance(wanted, Real):
        apart = np.abs((angles - wanted + 180) % 360 - 180) if np.isfinite(float(wanted)) else np.array(np.inf)
        if apart.min() <= NEAR:
            return [int(apart.argmin())]
    elif wanted is None or str(wanted) == "all":
        return list(range(len(angles)))
    known = some([f"{angle:g}" for angle in angles], 12)
    raise InputError(f"case '{case}' has no {axis} of {wanted} degrees", f"Choose from {known}")


def _steps(case: str, times: Array, wanted: Wanted) -> list[int]:
    """The nearest to a time, or all."""
    if str(wanted) == "all":
        return list(range(len(times)))
    if not isinstance(wanted, Real) or not 0 <= float(wanted) <= times[-1] * (1 + 1e-9):
        raise InputError(f"case '{case}' has no time of {wanted} s", f"Choose from 0 to {times[-1]:g} s")
    return [int(np.abs(times - wanted).argmin())]
