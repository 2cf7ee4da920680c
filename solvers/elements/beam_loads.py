"""Loads along beams: what they put on the nodes, and the forces at the first end of each beam.

In the kernels, ``p`` counts positions.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.spans import gauss
from fopfem.models.threads import in_parallel
from fopfem.solvers.elements.beam import Beams, Series


def share_loads(beams: Beams, loads: Loads, node_count: int) -> tuple[Array, Array]:
    """The equivalent nodal loads and the fixed-end forces, in N and Nm.

    Returns:
        All loads on the nodes, ``(nodes, 6, positions)`` and global; and the forces at each first end while the nodes
        are held, ``(members, 6, positions)`` in member axes.
    """
    nodal = np.zeros((node_count, 6, loads.positions))
    start = np.zeros((len(beams.members), 6, loads.positions))
    if loads.nodal is not None:
        nodal += loads.nodal
    for pieces in loads.along:
        for series in beams.series:
            _add_pieces(beams, series, pieces, nodal, start)
    if loads.strain is not None:
        shares = beams.strained(loads.strain)
        np.add.at(nodal, beams.members.nodes, shares[:, :12].reshape(-1, 2, 6, loads.positions))
        start += shares[:, 12:]
    return nodal, start


def _add_pieces(beams: Beams, series: Series, pieces: MemberLoads, nodal: Array, start: Array) -> None:
    if pieces.force.shape[3] != nodal.shape[2]:
        raise ValueError("the pieces of a load must have one force for each position of its grid")
    count = pieces.force.shape[1]
    needed = (count + series.terms.shape[2]) // 2  # Gauss points, to integrate the load times the series exactly
    if needed > count:
        rows = np.flatnonzero(np.isin(pieces.member, series.rows))
        force = pieces.part(rows, np.zeros(len(rows)), np.ones(len(rows)), needed)
        pieces = MemberLoads(pieces.member[rows], pieces.span[rows], np.ascontiguousarray(force), pieces.first)
    bounds = np.searchsorted(pieces.member, np.stack([series.rows, series.rows + 1], axis=1))
    points = gauss(pieces.force.shape[1])[0]
    arguments = (series.rows, beams.members.nodes, series.terms, bounds, points, pieces.first)
    span, force = np.ascontiguousarray(pieces.span), np.ascontiguousarray(pieces.force)
    # Each thread takes its own positions, so that none adds to a node beside another.
    in_parallel(_integrate_pieces, nodal.shape[2], force.size, *arguments, span, force, nodal, start)


@kernel
def _integrate_pieces(
    low: int,
    high: int,
    rows: Array,
    nodes: Array,
    terms: Array,
    bounds: Array,
    points: Array,
    first: int,
    span: Array,
    force: Array,
    nodal: Array,
    start: Array,
) -> None:
    """Integrates the loads of each member against its series.

    Args:
        low, high: The range of positions to work on.
        rows, terms: As in ``Series``.
        nodes: ``(members, 2)``.
        bounds: ``(rows, 2)``: the range of each member's pieces.
        points: The Gauss points of a piece, from 0 to 1.
        first, span, force: As in ``MemberLoads``.
        nodal: ``(nodes, 6, positions)``, to which the equivalent loads are added.
        start: ``(members, 6, positions)``, to which the fixed-end forces are added.
    """
    count, components, width = terms.shape[2], force.shape[2], high - low
    moments = np.empty((components, count, width))  # of the load, against each polynomial
    legendre = np.ones((count, width))
    for index in range(len(rows)):
        if bounds[index, 0] == bounds[index, 1]:
            continue
        moments[:] = 0.0
        for piece in range(bounds[index, 0], bounds[index, 1]):
            for point in range(len(points)):
                _legendre(span[piece], points[point], low, legendre)
                for component in range(components):
                    load = force[piece, point, component, low:high]
                    for term in range(count):
                        for p in range(width):
                            moments[component, term, p] += legendre[term, p] * load[p]
        member = rows[index]
        for output in range(18):
            block = nodal[nodes[member, output // 6]] if output < 12 else start[member]
            target = block[output % 6, low:high]
            for component in range(components):
                for term in range(count):
                    weight = terms[index, first + component, term, output]
                    if weight != 0.0:
                        for p in range(width):
                            target[p] += weight * moments[component, term, p]


@kernel
def _legendre(span: Array, point: float, low: int, values: Array) -> None:
    """The Legendre polynomials at one Gauss point of a piece, by Bonnet's recurrence.

    Args:
        span: ``(2, 1 or positions)``: where the piece starts and ends, as shares of the member's length.
        point: A share of the piece.
        low: The first position to work on.
        values: ``(terms, positions worked on)``. Row 0 holds ones, and the others are filled.
    """
    width = values.shape[1]
    if span.shape[1] == 1:
        values[1] = 2 * (span[0, 0] + point * (span[1, 0] - span[0, 0])) - 1
    else:
        begin, end = span[0, low:], span[1, low:]
        for p in range(width):
            values[1, p] = 2 * (begin[p] + point * (end[p] - begin[p])) - 1
    for term in range(2, len(values)):
        on_last, on_before = (2 * term - 1) / term, (term - 1) / term
        now, last, before = values[term], values[term - 1], values[term - 2]
        x = values[1]
        for p in range(width):
            now[p] = on_last * x[p] * last[p] - on_before * before[p]


def add_motion(beams: Beams, rows: Array, displacement: Array, start: Array) -> None:
    """Adds to ``start`` the forces that the nodes' ``displacement`` gives the members ``rows``."""
    work = 72 * len(rows) * start.shape[2]
    in_parallel(_add_motion, len(rows), work, rows, beams.members.nodes, beams.start, displacement, start)


@kernel
def _add_motion(
    low: int, high: int, rows: Array, nodes: Array, matrices: Array, displacement: Array, start: Array
) -> None:
    """Multiplies each member's matrix by the motion of its nodes.

    Args:
        low, high: The range of ``rows`` to work on.
        rows: Of the members.
        nodes: ``(members, 2)``.
        matrices: ``Beams.start``.
        displacement: ``(nodes, 6, positions)``.
        start: ``(members, 6, positions)``, to which the products are added.
    """
    for member in rows[low:high]:
        for output in range(6):
            target = start[member, output]
            for column in range(12):
                weight = matrices[member, output, column]
                if weight != 0.0:
                    motion = displacement[nodes[member, column // 6], column % 6]
                    for p in range(len(target)):
                        target[p] += weight * motion[p]
