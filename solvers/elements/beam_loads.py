"""Loads along beams: what they put on the nodes, and the forces at the first end of each beam."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.spans import gauss
from fopfem.models.threads import in_parallel
from fopfem.solvers.elements.beam import Beams, Series


def share_loads(beams: Beams, loads: Loads, node_count: int) -> tuple[Array, Array]:
    """The loads on the nodes ``(nodes, 6, positions)``, and the forces at each first end while the nodes are held."""
    nodal = np.zeros((node_count, 6, loads.positions))
    start = np.zeros((len(beams.members), 6, loads.positions))
    if loads.nodal is not None:
        nodal += loads.nodal
    for pieces in loads.along:
        for series in beams.series:
            _share_pieces(beams, series, pieces, nodal, start)
    if loads.strain is not None:
        shares = beams.strained(loads.strain)
        np.add.at(nodal, beams.members.nodes, shares[:, :12].reshape(-1, 2, 6, loads.positions))
        start += shares[:, 12:]
    return nodal, start


def _share_pieces(beams: Beams, series: Series, pieces: MemberLoads, nodal: Array, start: Array) -> None:
    if pieces.force.shape[3] != nodal.shape[2]:
        raise ValueError("the pieces of a load must have one force for each position of its grid")
    given = pieces.force.shape[1]
    needed = (given + series.terms.shape[2]) // 2
    if needed > given:
        own = np.flatnonzero(np.isin(pieces.member, series.rows))
        force = pieces.part(own, np.zeros(len(own)), np.ones(len(own)), needed)
        pieces = MemberLoads(pieces.member[own], pieces.span[own], np.ascontiguousarray(force), pieces.first)
    bounds = np.searchsorted(pieces.member, np.stack([series.rows, series.rows + 1], axis=1))
    points = gauss(pieces.force.shape[1])[0]
    arguments = (series.rows, beams.members.nodes, series.terms, bounds, points, pieces.first)
    span, force = np.ascontiguousarray(pieces.span), np.ascontiguousarray(pieces.force)
    # Each thread takes its own positions, so that none adds to a node beside another.
    in_parallel(_share, nodal.shape[2], force.size, *arguments, span, force, nodal, start)


@kernel
def _share(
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
    count, components, width = terms.shape[2], force.shape[2], high - low
    moments = np.empty((components, count, width))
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
        for out in range(18):
            block = nodal[nodes[member, out // 6]] if out < 12 else start[member]
            target = block[out % 6, low:high]
            for component in range(components):
                for term in range(count):
                    weight = terms[index, first + component, term, out]
                    if weight != 0.0:
                        for p in range(width):
                            target[p] += weight * moments[component, term, p]


@kernel
def _legendre(span: Array, point: float, low: int, values: Array) -> None:
    """Fills rows 1 and up of ``values`` with the polynomials at one Gauss point of a piece, in each position."""
    width = values.shape[1]
    if span.shape[1] == 1:
        values[1] = 2 * (span[0, 0] + point * (span[1, 0] - span[0, 0])) - 1
    else:
        begin, end = span[0, low:], span[1, low:]
        for p in range(width):
            values[1, p] = 2 * (begin[p] + point * (end[p] - begin[p])) - 1
    for term in range(2, len(values)):
        rise, fall = (2 * term - 1) / term, (term - 1) / term
        now, last, before, x = values[term], values[term - 1], values[term - 2], values[1]
        for p in range(width):
            now[p] = rise * x[p] * last[p] - fall * before[p]


def add_motion(beams: Beams, rows: Array, displacement: Array, start: Array) -> None:
    """Adds to ``start`` the forces that the nodes' ``displacement`` gives the members ``rows``."""
    work = 72 * len(rows) * start.shape[2]
    in_parallel(_add_motion, len(rows), work, rows, beams.members.nodes, beams.start, displacement, start)


@kernel
def _add_motion(
    low: int, high: int, rows: Array, nodes: Array, matrices: Array, displacement: Array, start: Array
) -> None:
    for member in rows[low:high]:
        for out in range(6):
            target = start[member, out]
            for column in range(12):
                weight = matrices[member, out, column]
                if weight != 0.0:
                    motion = displacement[nodes[member, column // 6], column % 6]
                    for p in range(len(target)):
                        target[p] += weight * motion[p]
