"""Results that are held for each step, because no sum of linear responses gives them."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.solvers.analyses.static import LoadResponse

Sliced = TypeVar("Sliced", bound=LoadResponse)


@dataclass(frozen=True, kw_only=True)
class StepResults(LoadResponse):
    """A response with one position a step. It also holds what a linear response works out from its nodes' motion.

    Attributes:
        member_lines: ``(members, points, 3, steps)`` in m: global translations at equal steps along each member,
            both ends included. The line is straight between them, so that a hinge stays a kink.
        shell_forces: ``(shells, 4, 8, steps)``: Nx, Ny, Nxy, Mx, My, Mxy, Qx and Qy on a metre, at the corners. A
            triangle repeats its last.
        pile_lines: ``(pile nodes, 15, steps)``: displacements, section forces and soil reactions in the piles' axes.
    """

    member_lines: Bulk
    shell_forces: Bulk
    pile_lines: Bulk


def at_positions(load: Sliced, positions: Array) -> Sliced:
    """A response at some of its positions, on a grid of 1 by their number."""

    def taken(values: Array) -> Array:
        return values if values.shape[-1] == 1 else np.ascontiguousarray(values[..., positions])

    arrays = {key: taken(value) for key, value in vars(load).items() if getattr(value, "ndim", 0) > 1}
    along = tuple(replace(pieces, span=taken(pieces.span), force=taken(pieces.force)) for pieces in load.along)
    in_shells = tuple(replace(pieces, force=taken(pieces.force)) for pieces in load.in_shells)
    return replace(load, **arrays, grid=(1, len(positions)), along=along, in_shells=in_shells)  # type: ignore[arg-type]
