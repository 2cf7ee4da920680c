"""Forces at any station of a beam, by statics from its first end.

The loads between one station and the next give increments, which are then summed along the member in one pass.
In the kernels, ``p`` counts positions.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyint

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel, leaf
from fopfem.models.load_arrays import MemberLoads, intensities
from fopfem.models.mesh import Members
from fopfem.models.threads import in_parallel


def section_forces(members: Members, start: Array, along: Iterable[MemberLoads], rows: Array, at: Array) -> Array:
    """N, Vy, Vz, T, My and Mz in member axes, ``(rows, k, 6, positions)``, in N and Nm.

    A concentrated load at a station counts as passed, except at the member's far end.

    Args:
        start: ``(members, 6, positions)``: the forces at the first ends.
        along: The loads along the members.
        rows: Of the members. Only the stretch of ``start`` and of the pieces that these cover is read.
        at: ``(rows, k)``: the stations, as shares of the length.
    """
    return summed_forces(members, rows_of(start, rows), [(pieces, 1.0) for pieces in along], rows, at)


def section_axial(members: Members, start: Array, along: Iterable[MemberLoads], rows: Array, at: Array) -> Array:
    """``(rows, k, positions)``: the first of ``section_forces``. Loads across the members are not worked through."""
    lengthwise = [pieces for pieces in along if pieces.first == 0]
    if lengthwise:
        return section_forces(members, start, lengthwise, rows, at)[:, :, 0]
    return np.broadcast_to(rows_of(start, rows)[:, :1], (*at.shape, start.shape[2]))


def rows_of(values: Array, rows: Array) -> Array:
    """``values[rows]``, reading no more of a stored array than the stretch that they cover."""
    if not len(rows):
        return values[0:0]
    first, last = rows.min(), rows.max() + 1
    stretch = values[first:last]
    if len(rows) == last - first and (np.diff(rows) == 1).all():
        return stretch
    return stretch[rows - first]


def summed_forces(
    members: Members,
    start: Array,
    along: Iterable[tuple[MemberLoads, float]],
    rows: Array,
    at: Array,
    coarse: Array | None = None,
) -> Array:
    """As ``section_forces``, with ``start`` for the rows alone and a factor on each set of pieces.

    ``coarse`` ``(rows, k, 6, n)`` is added, each of its positions to a run of positions in turn.
    """
    if (np.diff(at, axis=1) < 0).any():
        order = np.argsort(at, axis=1, kind="stable")
        index = np.arange(len(rows))[:, None]
        coarse = None if coarse is None else coarse[index, order]
        return summed_forces(members, start, along, rows, at[index, order], coarse)[index, np.argsort(order, axis=1)]
    forces = np.zeros((*at.shape, 6, start.shape[2]))
    at = np.array(at, float, order="C")
    length = members.length[rows]
    loads = []
    for pieces, factor in along if len(rows) else ():
        bounds = np.searchsorted(pieces.member, np.stack([rows, rows + 1], axis=1))
        low, high = bounds.min(), bounds.max()
        if low < high:
            span, force = np.ascontiguousarray(pieces.span[low:high]), np.ascontiguousarray(pieces.force[low:high])
            loads.append((bounds - low, span, force, pieces.first, float(factor), _integrals(force.shape[1])))
    added = np.zeros((*at.shape, 6, 1)) if coarse is None else np.ascontiguousarray(coarse)
    start = np.ascontiguousarray(start)

    def solve_rows(low: int, high: int) -> None:
        for load in loads:
            _add_increments(low, high, *load, at, length, forces)
        _accumulate(low, high, start, added, at, length, forces)

    in_parallel(solve_rows, len(rows) if at.shape[1] else 0, forces.size // 4)
    return forces


@cache
def _integrals(count: int) -> Array:
    """``(points, 2, coefficients)``: the first and second integrals of ``intensities``."""
    once = polyint(intensities(count), axis=1)
    return np.stack([np.pad(once, ((0, 0), (0, 1))), polyint(once, axis=1)], axis=1)


@kernel
def _accumulate(low: int, high: int, start: Array, added: Array, at: Array, length: Array, forces: Array) -> None:
    """Turns the increments of the forces from station to station into the forces.

    Args:
        low, high: The range of rows to work on.
        start: ``(rows, 6, positions)``: the forces at each first end.
        added: ``(rows, k, 6, n)``: added to the result, each of its n positions to ``positions / n`` in a run.
        at: ``(rows, k)``: the stations, as rising shares of the length.
        length: ``(rows,)`` in m.
        forces: ``(rows, k, 6, positions)``: the increments on entry, and the forces on return.
    """
    width = forces.shape[3]
    run = width // added.shape[3]
    running = np.empty((6, width))
    for index in range(low, high):
        for component in range(6):
            for p in range(width):
                running[component, p] = start[index, component, p]
        for station in range(at.shape[1]):
            step = (at[index, station] - (at[index, station - 1] if station else 0.0)) * length[index]
            for p in range(width):
                running[4, p] += step * running[2, p]
                running[5, p] -= step * running[1, p]
            for component in range(6):
                for coarse in range(added.shape[3]):
                    total = running[component, coarse * run :]
                    target = forces[index, station, component, coarse * run :]
                    extra = added[index, station, component, coarse]
                    for p in range(run):
                        total[p] += target[p]
                        target[p] = total[p] + extra


@leaf
def _share_before(span: Array, piece: int, station: float, reached: Array) -> None:
    """Fills ``reached`` with the share of a ``piece`` that lies before a ``station``, in each position of its span."""
    for p in range(len(reached)):
        begin, end = span[piece, 0, p], span[piece, 1, p]
        at_point = 1.0 if (station >= begin) & (begin < 1.0) else 0.0
        reached[p] = min(max((station - begin) / (end - begin), 0.0), 1.0) if end > begin else at_point


@leaf
def _polynomial(coefficients: Array, point: int, order: int, reached: Array, values: Array) -> None:
    """Fills ``values`` with the polynomial ``coefficients[point, order]`` of ``_integrals``, at each of ``reached``."""
    for p in range(len(reached)):
        values[p] = 0.0
    for power in range(coefficients.shape[2] - 1, -1, -1):
        coefficient = coefficients[point, order, power]
        for p in range(len(reached)):
            values[p] = values[p] * reached[p] + coefficient


@kernel
def _add_increments(
    low: int,
    high: int,
    bounds: Array,
    span: Array,
    force: Array,
    first: int,
    factor: float,
    integrals: Array,
    at: Array,
    length: Array,
    forces: Array,
) -> None:
    """Adds at each station what the loads since the station before do to the forces there.

    Args:
        low, high: The range of rows to work on.
        bounds: ``(rows, 2)``: the range of each member's pieces.
        span, force, first: As in ``MemberLoads``.
        factor: On the loads.
        integrals: From ``_integrals``, for the pieces' number of Gauss points.
        at: ``(rows, k)``: the stations, as rising shares of the length.
        length: ``(rows,)`` in m.
        forces: ``(rows, k, 6, positions)``, to which the increments are added.
    """
    points, width = force.shape[1], force.shape[3]
    moving = span.shape[2]  # 1, or the positions if the pieces move with the surface
    reached, share, lever = np.empty(moving), np.empty(moving), np.empty(moving)
    last = np.empty((points, 2, moving))  # each Gauss point's share and arm at the station before
    for index in range(low, high):
        metres = factor * length[index]
        for piece in range(bounds[index, 0], bounds[index, 1]):
            nearest, furthest = 1.0, 0.0
            for p in range(moving):
                nearest, furthest = min(nearest, span[piece, 0, p]), max(furthest, span[piece, 1, p])
            before = 0.0
            last[:] = 0.0
            for station in range(at.shape[1]):
                here = at[index, station]
                if here < nearest:
                    continue
                _share_before(span, piece, here, reached)
                for point in range(points):
                    # The share of this Gauss point's force that lies before the station, and its lever.
                    _polynomial(integrals, point, 0, reached, share)
                    _polynomial(integrals, point, 1, reached, lever)
                    for p in range(moving):
                        begin, end = span[piece, 0, p], span[piece, 1, p]
                        passed = share[p]
                        arm = lever[p] * (end - begin) + max(here - end, 0.0)
                        share[p] = factor * (passed - last[point, 0, p])
                        lever[p] = metres * (arm - last[point, 1, p] - last[point, 0, p] * (here - before))
                        last[point, 0, p], last[point, 1, p] = passed, arm
                    for column in range(force.shape[2]):
                        component = first + column
                        # A force along y bends about z, and one along z about y, with the other sign.
                        moment, sign = (6 - component) % 6, 3.0 - 2 * component
                        fixed_share, arm = share[0], lever[0]
                        if moving > 1:
                            for p in range(width):
                                forces[index, station, component, p] -= share[p] * force[piece, point, column, p]
                            for p in range(width if 1 <= component <= 2 else 0):
                                forces[index, station, moment, p] += sign * lever[p] * force[piece, point, column, p]
                        elif fixed_share or arm:
                            for p in range(width):
                                forces[index, station, component, p] -= fixed_share * force[piece, point, column, p]
                            for p in range(width if 1 <= component <= 2 else 0):
                                forces[index, station, moment, p] += sign * arm * force[piece, point, column, p]
                if here >= furthest:
                    break
                before = here
