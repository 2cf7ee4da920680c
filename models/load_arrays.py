"""Loads as arrays: what the load modules make and the solvers take. Positions are always the last axis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.mesh import Members
from fopfem.models.shell_loads import ShellLoads
from fopfem.models.spans import Spans, gauss


@dataclass(frozen=True)
class MemberLoads:
    """Loads along members, in member axes, as pieces sorted by member.

    A piece holds the force at each of its Gauss points: the intensity there times the length that the point
    stands for. The intensity between them is the polynomial through those values. A concentrated load is a piece
    of no length with one point.
    """

    member: Array  # (pieces,)
    span: Bulk  # (pieces, 2, 1) shares of the length; (pieces, 2, positions) for pieces that move with the surface
    force: Bulk  # (pieces, points, components, positions)
    first: int = 0  # the components start at this one of [x, y, z, mx, my, mz]

    @property
    def spans(self) -> Spans:
        """Of pieces that do not move."""
        return Spans(self.member, self.span[:, 0, 0], self.span[:, 1, 0])

    def part(self, pieces: Array, start: Array, end: Array, count: int) -> Array:
        """The forces at ``count`` Gauss points of the stretch from ``start`` to ``end``, as shares of each piece."""
        points, weights = gauss(count)
        at = start[:, None] + (end - start)[:, None] * points
        shares = np.polynomial.polynomial.polyval(at, intensities(self.force.shape[1]).T)
        shares *= (end - start)[:, None] * weights
        return np.einsum("gnk,ngcp->nkcp", shares, self.force[pieces])


@cache
def intensities(count: int) -> Array:
    """Row g holds the coefficients of the intensity, over a piece from 0 to 1, of a unit force at Gauss point g."""
    points, weights = gauss(count)
    return np.linalg.inv(np.vander(points, increasing=True)).T / weights[:, None]


def member_loads(members: Members, spans: Spans, force: Array, *, local: bool = False) -> MemberLoads:
    """Pieces from ``force`` ``(spans, points, 3 or 6, positions)``, which is in global axes unless ``local``."""
    if not local:
        pieces, points, components, positions = force.shape
        vectors = force.reshape(pieces, points * components // 3, 3, positions)
        force = (members.axes[spans.member, None] @ vectors).reshape(force.shape)
    order = np.argsort(spans.member, kind="stable")
    span = np.column_stack([spans.start, spans.end])[order, :, None]
    return MemberLoads(spans.member[order], span, np.ascontiguousarray(force[order], float))


@dataclass(frozen=True)
class Loads:
    """Loads at every position of a ``grid`` of headings by phases, phases running fastest.

    The grid has length 1 along an axis on which these loads do not depend.
    """

    grid: tuple[int, int] = (1, 1)
    along: tuple[MemberLoads, ...] = ()
    nodal: Array | None = None  # (nodes, 6, positions), global
    strain: Array | None = None  # (members, 3, positions): stress-free axial strain, and curvature about y and z
    settlement: Array | None = None  # (nodes, 6, positions): movement of the supports
    shell_strain: Array | None = None  # (shells, 2, positions): stress-free strain, and its gradient along the normal
    on_shells: Array | None = None  # (shells, 3, positions): the part of nodal that is spread over each shell, for cuts
    in_shells: tuple[ShellLoads, ...] = ()  # the part of on_shells that is not spread evenly

    @property
    def positions(self) -> int:
        return self.grid[0] * self.grid[1]


def summed(loads: Sequence[Loads]) -> Loads:
    """The sum of loads on one grid."""

    def total(key: str) -> Array | None:
        arrays = [getattr(part, key) for part in loads if getattr(part, key) is not None]
        return reduce(np.add, arrays) if arrays else None

    along = tuple(pieces for part in loads for pieces in part.along if len(pieces.member))
    arrays = {key: total(key) for key in ("nodal", "strain", "settlement", "shell_strain", "on_shells")}
    return Loads(loads[0].grid, along, in_shells=tuple(pieces for part in loads for pieces in part.in_shells), **arrays)


def forces_times(loads: Loads, factors: Array) -> Loads:
    """The forces of steady loads, with a position for each of the ``factors``."""
    along = tuple(replace(pieces, force=pieces.force * factors) for pieces in loads.along)
    nodal = None if loads.nodal is None else loads.nodal * factors
    on_shells = None if loads.on_shells is None else loads.on_shells * factors
    return Loads((1, len(factors)), along, nodal, on_shells=on_shells)
