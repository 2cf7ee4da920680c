"""The walls and slabs of a mesh: what holds each up, how far it spans, and how it curves."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh
from fopfem.models.shells import Shells
from fopfem.models.shells.edges import Sides, shell_sides, smooth_pairs

DIAGONALS = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]])
"""The pairs of a shell's corners."""


@dataclass(frozen=True)
class WallLayout:
    """A wall is a smooth run of shells between folds, junctions, members and supports. One row a shell."""

    sides: Sides
    pairs: tuple[Array, Array]  # the sides across which a surface runs on smoothly
    supported: Array  # for each node, whether something holds the shells there across their plane
    wall: Array
    size: Array  # of the shell: its longest side
    across: Array  # the elements across a span in whose middle the shell would be; inf if nothing holds its wall
    span: Array  # the length of such a span
    bedded: Array  # true in a wall that supports hold all over

    def greatest(self, values: Array) -> Array:
        """For each shell, the greatest value in its wall."""
        greatest = np.full(self.wall.max() + 1, -np.inf)
        np.maximum.at(greatest, self.wall, values)
        return greatest[self.wall]

    def curvature(self, shells: Shells, along: Array | None = None, rows: Array | None = None) -> Array:
        """The greatest of each shell; or of the shells ``rows``, ``along`` a unit vector for each."""
        first, second = self.pairs
        shell, neighbour = self.sides.shell[first], self.sides.shell[second]
        turn = shells.normal[shell] - self.sides.sense(first, second)[:, None] * shells.normal[neighbour]
        step = np.linalg.norm(shells.centre[shell] - shells.centre[neighbour], axis=1, keepdims=True)
        rates = np.zeros((len(shells), 4, 3))
        for side in (first, second):
            rates[self.sides.shell[side], self.sides.corner[side, 0]] = turn / step
        if along is None:
            return np.linalg.norm(rates, axis=2).max(axis=1)
        return np.abs(np.einsum("nka,na->nk", rates[rows], along)).max(axis=1)


def wall_layout(mesh: Mesh) -> WallLayout:
    """Costly for many shells, so ask for it through the problem's cache."""
    shells = mesh.shells
    count = len(mesh.points)
    nodes = shells.corner_nodes
    sides = shell_sides(shells.nodes)
    first, second, _ = smooth_pairs(shells, sides)
    on_rim = np.ones(len(sides.shell), bool)
    on_rim[first] = on_rim[second] = False
    held, sprung = _holding(mesh, mesh.held[:, :3]), _holding(mesh, mesh.springs[:, :3] > 0)
    # Springs all over a slab are a bed, on which it still spans.
    sprung[nodes[sprung[nodes].all(axis=1)]] = False
    supported = held | sprung
    supported[sides.nodes[on_rim & (sides.sharers > 1)]] = True
    members = mesh.members.nodes[mesh.members.structural]
    supported[np.concatenate([members, mesh.links, mesh.couplings, mesh.connectors]).astype(int)] = True

    inner = np.ones(count, bool)
    inner[sides.nodes[on_rim]] = False
    # A side that cuts across a corner has both ends supported, and yet is no line of supports.
    ends = sides.nodes[first]
    off_lines = inner & ~np.isin(np.arange(count), members)
    runs_on = ~(supported[ends].all(axis=1) & off_lines[ends].any(axis=1))
    runs_on &= ~np.isin(np.sort(ends) @ (count, 1), np.sort(members) @ (count, 1))
    wall = components(np.column_stack([sides.shell[first], sides.shell[second]])[runs_on], len(shells))
    size = np.linalg.norm(shells.corners - np.roll(shells.corners, 1, axis=1), axis=2).max(axis=1)
    steps, reach = (distance[nodes] for distance in _distances(mesh, supported))
    across = steps.min(axis=1) + steps.max(axis=1) + 1
    span = reach.min(axis=1) + reach.max(axis=1) + size

    loose_beside = np.zeros(count, bool)
    loose_beside[nodes[~held[nodes].all(axis=1)]] = True
    bedded = np.asarray(held[nodes].all(axis=1) & (inner & ~loose_beside)[nodes].any(axis=1))
    return WallLayout(sides, (first, second), supported, wall, size, across, span, bedded)


def _holding(mesh: Mesh, directions: Array) -> Array:
    """The nodes at which ``directions`` ``(nodes, 3)`` hold a shell across its plane. A plane of symmetry does not."""
    shells = mesh.shells
    holding = np.zeros(len(mesh.points), bool)
    share = np.einsum("nka,na->nk", directions[shells.corner_nodes], shells.normal**2)
    holding[shells.corner_nodes[share > 0.25]] = True
    return holding


def _distances(mesh: Mesh, supported: Array) -> tuple[Array, Array]:
    """From each node to the nearest supported one through the shells: in elements, and in metres."""
    count = len(mesh.points)
    if not supported.any():
        return np.full(count, np.inf), np.full(count, np.inf)
    ends = np.sort(mesh.shells.corner_nodes[:, DIAGONALS].reshape(-1, 2), axis=1).astype(np.int64)
    start, end = np.divmod(np.unique(ends[ends[:, 0] != ends[:, 1]] @ (count, 1)), count)
    lengths = np.linalg.norm(mesh.points[start] - mesh.points[end], axis=1)
    graph = sparse.csr_array((lengths, (start.astype(np.int32), end.astype(np.int32))), shape=(count, count))
    sources = np.flatnonzero(supported)
    steps, metres = (
        dijkstra(graph, directed=False, indices=sources, min_only=True, unweighted=counted) for counted in (True, False)
    )
    return steps, metres
