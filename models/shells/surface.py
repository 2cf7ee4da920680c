"""Gauss points on shells, for turning a pressure or a mass per area into consistent nodal values."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.shells import Shells
from fopfem.models.spans import gauss

XI, ETA = np.array([-1.0, 1.0, 1.0, -1.0]), np.array([-1.0, -1.0, 1.0, 1.0])
"""The natural coordinates of a quad's corners."""
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Surface:
    """One row a Gauss point."""

    shell: Array  # rows of the shells
    points: Array  # (points, 3)
    vector_area: Array  # (points, 3) the shell's normal there, times the area that the point stands for
    nodes: Array  # (points, 4) rows of the node arrays
    shape: Array  # (points, 4) the share of each of those nodes
    order: Array  # (points,) a piece's points follow one another, and are this many squared

    def __len__(self) -> int:
        return len(self.shell)

    @cached_property
    def area(self) -> Array:
        return np.linalg.norm(self.vector_area, axis=1)

    def sharing(self, node_count: int) -> sparse.csr_array:
        """The matrix ``(nodes, points)`` that shares values at the points to the nodes."""
        columns = np.repeat(np.arange(len(self)), 4)
        return sparse.csr_array((self.shape.ravel(), (self.nodes.ravel(), columns)), shape=(node_count, len(self)))

    def nodal_loads(self, node_count: int, pressure: Array) -> Array:
        """Loads ``(nodes, 6, positions)`` of a ``pressure`` ``(points, positions)`` that pushes along the normal."""
        sharing = self.sharing(node_count)
        loads = np.zeros((node_count, 6, pressure.shape[1]), np.result_type(pressure, float))
        for axis in range(3):
            loads[:, axis] = (sharing * self.vector_area[:, axis]) @ pressure
        return loads

    def shell_loads(self, shell_count: int, pressure: Array) -> Array:
        """The force ``(shells, 3, positions)`` of the same pressure on each shell, for ``Loads.on_shells``."""
        places = ((3 * self.shell[:, None] + np.arange(3)).ravel(), np.repeat(np.arange(len(self)), 3))
        summing = sparse.csr_array((self.vector_area.ravel(), places), shape=(3 * shell_count, len(self)))
        return (summing @ pressure).reshape(shell_count, 3, pressure.shape[1])


def surface(
    shells: Shells,
    rows: Array | None = None,
    *,
    below: float = np.inf,
    above: float = -np.inf,
    order: int = 2,
    up: Array = _UP,
) -> Surface:
    """``order`` by ``order`` Gauss points on the parts of the shells ``rows`` where ``above < z <= below``.

    Order 2 gives the exact force and moment of a pressure that is linear in position, on flat shells.
    Heights are measured along ``up``.
    """
    rows = np.arange(len(shells)) if rows is None else np.asarray(rows, int)
    places, pieces = pieces_between(shells.corners[rows] @ up, below, above)
    rows = rows[places]
    shape, along_xi, along_eta = gauss_shapes(order)
    corners = pieces @ shells.corners[rows]
    shell = np.repeat(rows, order**2)
    return Surface(
        shell=shell,
        points=(shape @ corners).reshape(-1, 3),
        vector_area=np.cross(along_xi @ corners, along_eta @ corners).reshape(-1, 3),
        nodes=shells.corner_nodes[shell],
        shape=(shape @ pieces).reshape(-1, 4),
        order=np.full(len(shell), order),
    )


def pieces_between(heights: Array, below: float, above: float) -> tuple[Array, Array]:
    """The parts between two levels of patches whose corners have these ``heights`` ``(patches, 4)``.

    Gives each piece's patch, and its four corners as weighted sums ``(pieces, 4, 4)`` of that patch's corners.
    """
    low, high = heights.min(axis=1), heights.max(axis=1)
    whole = (high <= below) & (low >= above) & (high > above)
    cut = np.flatnonzero(~whole & (low < below) & (high > above))
    pieces = np.broadcast_to(np.eye(4), (len(cut), 4, 4))
    for level, side in ((below, 1.0), (above, -1.0)):
        if len(cut) and np.isfinite(level):
            cut, pieces = _clipped(cut, pieces, side * (heights[cut] - level))
    uncut = np.broadcast_to(np.eye(4), (int(whole.sum()), 4, 4))
    return np.concatenate([np.flatnonzero(whole), cut]), np.concatenate([uncut, pieces])


@cache
def gauss_shapes(order: int) -> tuple[Array, Array, Array]:
    """``(points, 4)``: the corners' shape functions, and their two slopes, each times its Gauss weight."""
    places, weights = gauss(order)
    xi, eta = (grid.reshape(-1, 1) for grid in np.meshgrid(2 * places - 1, 2 * places - 1))
    xi_weight, eta_weight = (grid.reshape(-1, 1) for grid in np.meshgrid(weights, weights))
    along, across = (1 + xi * XI) / 2, (1 + eta * ETA) / 2
    return along * across, XI * across * xi_weight, ETA * along * eta_weight


def _clipped(rows: Array, pieces: Array, beyond: Array) -> tuple[Array, Array]:
    """The parts of the pieces short of a level, ``beyond`` which lie their shells' corners. Each is first fanned."""
    middle = np.broadcast_to(pieces.mean(axis=1, keepdims=True), pieces.shape)
    fans = np.stack([pieces, np.roll(pieces, -1, axis=1), middle], axis=2).reshape(-1, 3, 4)
    rows = np.repeat(rows, 4)
    excess = np.einsum("nvk,nk->nv", fans, np.repeat(beyond, 4, axis=0))
    reaches = (excess < 0).any(axis=1)
    rows, fans, excess = rows[reaches], fans[reaches], excess[reaches]
    # Start at the vertex that is alone on its side of the level.
    inside = excess <= 0
    count = inside.sum(axis=1)[:, None, None]
    order = ((inside == (count[:, 0] == 1)).argmax(axis=1)[:, None] + np.arange(3)) % 3
    fans = np.take_along_axis(fans, order[..., None], 1)
    excess = np.take_along_axis(excess, order, 1)
    share = excess[:, :1] / np.where(count[:, 0] == 3, 1.0, excess[:, :1] - excess[:, 1:])
    vertices = np.concatenate([fans, fans[:, :1] + share[..., None] * (fans[:, 1:] - fans[:, :1])], axis=1)
    tip = vertices[:, [0, 3, 4, 4]]
    foot = vertices[:, [3, 1, 2, 4]]
    whole = vertices[:, [0, 1, 2, 2]]
    return rows, np.where(count == 1, tip, np.where(count == 2, foot, whole))
