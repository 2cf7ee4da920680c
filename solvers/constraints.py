"""Rigid links, other ties between nodes, and supports, as one map from the free unknowns to all of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError, some
from fopfem.models.geometry import rigid_arm
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, about
from fopfem.solvers.assembly import unknowns

MOST_DOUBLINGS = 12
"""Each doubles the length of the chains of ties that are resolved."""


@dataclass(frozen=True)
class Ties:
    """Each unknown in ``tied`` equals its row of ``weights`` times all unknowns, which may be tied in their turn."""

    tied: Array
    weights: sparse.csr_array

    @classmethod
    def between(cls, tied: Array, leaders: Array, weights: Array, size: int) -> "Ties":
        """From the unknowns ``tied`` ``(n, r)``, their ``leaders`` ``(n, c)``, and ``weights`` ``(n, r, c)``."""
        rows, columns = np.broadcast_arrays(np.arange(tied.size).reshape(*tied.shape, 1), leaders[:, None])
        matrix = sparse.csr_array((weights.ravel(), (rows.ravel(), columns.ravel())), shape=(tied.size, size))
        matrix.eliminate_zeros()
        return cls(tied.ravel(), matrix)


@dataclass(frozen=True)
class Constraints:
    """All unknowns are ``expand @ u + settle @ s``, for the free unknowns u and the supports' settlements s.

    Attributes:
        free: The unknowns that are solved for. Unknown ``6 n + d`` is direction d of node n.
        expand: ``(unknowns, free)``.
        held: The unknowns that supports hold.
        settle: ``(unknowns, held)``. Its transpose gives the reactions from the forces out of balance.
    """

    free: Array
    expand: sparse.csr_array
    held: Array
    settle: sparse.csr_array

    def reduced(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """A stiffness or mass on all unknowns, as ``expand.T @ matrix @ expand`` on the free ones."""
        if self.expand.nnz == len(self.free):
            return matrix[self.free][:, self.free]
        return (self.expand.T @ (matrix @ self.expand)).tocsr()


def rigid_bodies(mesh: Mesh) -> Array:
    """``(nodes,)``: each node's leader. Nodes that rigid links join share one, which is supported if any of them is."""
    count = len(mesh.points)
    if not len(mesh.links):
        return np.arange(count)
    body = components(mesh.links, count)
    follows = np.isin(np.arange(count), mesh.links[:, 1])
    order = np.lexsort((follows, -mesh.held.sum(axis=1), body))
    return order[np.unique(body[order], return_index=True)[1]][body]


def link_ties(mesh: Mesh) -> Ties:
    """Each node on a rigid link moves with its leader."""
    leader = rigid_bodies(mesh)
    follower = np.flatnonzero(leader != np.arange(len(leader)))
    arms = rigid_arm(mesh.points[follower] - mesh.points[leader[follower]])
    return Ties.between(unknowns(follower), unknowns(leader[follower]), arms, mesh.held.size)


def guide_ties(mesh: Mesh) -> Ties:
    """Across its axis, a sliding node moves with the point at which it stands on its guide's rigid arm."""
    slider, guide = mesh.guides.T
    axes = mesh.guide_axes
    rows = np.arange(len(slider))[:, None]
    along = np.abs(axes).argmax(axis=1)[:, None]
    across = (along + np.arange(1, 3)) % 3
    slope = (axes[rows, across] / axes[rows, along])[..., None]
    arms = rigid_arm(mesh.points[slider] - mesh.points[guide])
    weights = np.concatenate([arms[rows, across] - slope * arms[rows, along], slope], axis=2)
    leaders = np.column_stack([unknowns(guide), 6 * slider[:, None] + along])
    return Ties.between(6 * slider[:, None] + across, leaders, weights, mesh.held.size)


def build_constraints(mesh: Mesh, ties: Sequence[Ties], log: Log) -> Constraints:
    """Raises ``InputError`` for an unknown that is tied twice, or in a circle."""
    size = mesh.held.size
    follow, tied = _resolved(mesh, ties)
    held = np.flatnonzero(mesh.held)
    direct = ~tied[held]
    free = ~tied & ~mesh.held.ravel()
    places = held[direct], np.flatnonzero(direct)
    settle = follow @ sparse.csr_array((np.ones(direct.sum()), places), shape=(size, len(held)))
    if not direct.all():
        follow, settle = _hold_followers(mesh, follow, settle, held, np.flatnonzero(~direct), free, log)
    return Constraints(np.flatnonzero(free), follow[:, np.flatnonzero(free)], held, settle)


def _resolved(mesh: Mesh, ties: Sequence[Ties]) -> tuple[sparse.csr_array, Array]:
    """All unknowns in terms of those that are not tied, and which are tied."""
    size = mesh.held.size
    every = np.concatenate([tie.tied for tie in ties])
    times = np.bincount(every, minlength=size)
    if (times > 1).any():
        raise _badly_tied(mesh, int(times.argmax()), "is tied to other nodes twice")
    tied = times > 0
    untied = _placed(np.flatnonzero(~tied), size)
    follow = (untied @ untied.T + _placed(every, size) @ sparse.vstack([tie.weights for tie in ties])).tocsr()
    for _ in range(MOST_DOUBLINGS):
        unresolved = tied[follow.indices]
        if not unresolved.any():
            return follow, tied
        unknown = follow.indices[unresolved.argmax()]
        follow = follow @ follow
    raise _badly_tied(mesh, unknown, "follows nodes that follow it")


def _placed(rows: Array, size: int) -> sparse.csr_array:
    """The matrix that puts a short vector's entries at ``rows`` of a long one."""
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(size, len(rows)))


def _badly_tied(mesh: Mesh, unknown: int, fault: str) -> InputError:
    node = mesh.node_names[unknown // 6]
    return InputError(
        f"in {DIRECTIONS[unknown % 6]} it {fault}",
        "Leave one rigid link, coupling or sleeve on it, or join them through a short member",
        item=("nodes", node),
    )


def _hold_followers(
    mesh: Mesh,
    follow: sparse.csr_array,
    settle: sparse.csr_array,
    held: Array,
    which: Array,
    free: Array,
    log: Log,
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """``follow`` and ``settle`` with the supports on tied unknowns, which are ``held[which]``.

    Such a support constrains the unknowns that lead it. As many of those as it fixes are set false in ``free``.
    """
    size = len(free)
    conditions = follow[held[which]]
    leaders = np.intersect1d(conditions.indices, np.flatnonzero(free))
    dense = conditions[:, leaders].toarray()
    rank = np.linalg.matrix_rank(dense, tol=1e-9) if dense.size else 0
    if rank < len(which):
        nodes = [mesh.node_names[node] for node in np.unique(held[which] // 6)]
        text = Message(
            "{nodes} hold a rigid body in more ways than it can move, so the split of the reactions "
            "among its supports is arbitrary; their resultant is right. Support the body at one node, or on springs",
            nodes=some(nodes),
        )
        log.warn(about("supports", text))
    if not rank:
        return follow, settle
    bound = qr(dense, mode="r", pivoting=True)[1][:rank]
    free[leaders[bound]] = False
    correction = follow[:, leaders[bound]] @ sparse.csr_array(np.linalg.pinv(dense[:, bound]))
    settle = settle + correction @ (_placed(which, len(held)).T - settle[held[which]])
    moving = sparse.diags_array((~mesh.held.ravel()).astype(float), shape=(size, size))
    return (moving @ (follow - correction @ conditions)).tocsr(), settle.tocsr()
