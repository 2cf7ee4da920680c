"""Nodes and members that touch in space, and are not joined."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.audit.connectivity import Connectivity
from fopfem.models.audit.warning import InputWarning
from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.spans import ranks

TOUCHING = 1e-3
"""Metres between two nodes that count as one point."""
CROSSING = 0.1
"""Of the thinner member's width: how near two axes pass when they cross."""
NEIGHBOURS = 24
"""The nearest pieces of members that each piece is tried against."""
_SKEW = np.array([1.0, np.sqrt(2), np.pi]) / np.sqrt(3 + np.pi**2)


def _place(point: Array) -> Message:
    x, y, z = point.round(4) + 0.0
    return Message("({x:.6g}, {y:.6g}, {z:.6g})", x=x, y=y, z=z)


def coincident_nodes(connectivity: Connectivity) -> Iterator[InputWarning]:
    """Sorted along a skew line, the nodes at one point stand side by side."""
    rows = np.flatnonzero(connectivity.exposed)
    rows = rows[np.argsort(connectivity.points[rows] @ _SKEW, kind="stable")]
    along = connectivity.points[rows] @ _SKEW
    coincident = set()
    for step in range(1, 64):
        near = np.flatnonzero(along[step:] - along[:-step] <= TOUCHING)
        if not len(near):
            break
        first, second = np.sort([rows[near], rows[near + step]], axis=0)
        close = np.linalg.norm(connectivity.points[first] - connectivity.points[second], axis=1) <= TOUCHING
        close &= (connectivity.body[first] != connectivity.body[second]) & ~(
            connectivity.fixed[first] & connectivity.fixed[second]
        )
        coincident |= set(zip(second[close].tolist(), first[close].tolist(), strict=True))
    if coincident:
        coincident -= set(map(tuple, np.sort(connectivity.pairs, axis=1)[:, ::-1].tolist()))
    for later, earlier in sorted(dict(sorted(coincident, reverse=True)).items()):
        yield InputWarning(
            Message(
                "it is at the same point as node '{name}', {point}, and is not joined to it",
                name=connectivity.nodes[earlier],
                point=_place(connectivity.points[later]),
            ),
            Message("Use one of them, or join them with a rigid link"),
            item=("nodes", connectivity.nodes[later]),
        )


def duplicate_members(connectivity: Connectivity) -> Iterator[InputWarning]:
    """Between the same nodes, and not set apart by offsets. A tube may stand inside a wider one."""
    _, first, which = np.unique(np.sort(connectivity.pairs, axis=1), axis=0, return_index=True, return_inverse=True)
    twin = first[which.ravel()]
    middle = connectivity.ends.mean(axis=1)
    same = (twin != np.arange(len(twin))) & (np.linalg.norm(middle - middle[twin], axis=1) <= TOUCHING)
    same &= (
        ~connectivity.enclosed
        & ~connectivity.enclosed[twin]
        & np.isclose(connectivity.width, connectivity.width[twin], rtol=0.02)
    )
    for row in np.flatnonzero(same):
        yield InputWarning(
            Message(
                "it joins the same nodes as member '{name}', which doubles stiffness, mass and load",
                name=connectivity.members[twin[row]],
            ),
            Message("Remove one; or if it is inside the other, write enclosed: true"),
            item=("members", connectivity.members[row]),
        )


def crossings(connectivity: Connectivity) -> Iterator[InputWarning]:
    """A member that passes through a node of another, or through its axis."""
    rows = np.flatnonzero(~connectivity.enclosed & (connectivity.length > TOUCHING))
    if len(rows) < 2:
        return
    first, second = rows[_near_pairs(connectivity.ends[rows], connectivity.length[rows])].T
    yield from _through_nodes(connectivity, np.concatenate([first, second]), np.concatenate([second, first]))
    start = connectivity.ends[:, 0]
    chord = connectivity.ends[:, 1] - connectivity.ends[:, 0]
    normal = np.cross(chord[first], chord[second])
    size = np.linalg.norm(normal, axis=1)
    bodies = connectivity.body[connectivity.pairs]
    apart = (bodies[first][:, :, None] != bodies[second][:, None]).all(axis=(1, 2))
    keep = apart & (size > 1e-3 * connectivity.length[first] * connectivity.length[second])
    first = first[keep]
    second = second[keep]
    normal = normal[keep]
    size = size[keep]
    gap = start[second] - start[first]
    reach = _reach(connectivity, first, second)
    shares = [(np.cross(gap, chord[other]) * normal).sum(axis=1) / size**2 for other in (second, first)]
    meet = np.abs((gap * normal).sum(axis=1)) / size <= reach
    for share, members in zip(shares, (first, second), strict=True):
        meet &= np.minimum(share, 1 - share) * connectivity.length[members] > reach
    for member, other, share in zip(first[meet], second[meet], shares[0][meet], strict=True):
        yield InputWarning(
            Message(
                "it crosses member '{name}' at {point} without a joint",
                name=connectivity.members[member],
                point=_place(start[member] + share * chord[member]),
            ),
            Message("If they are welded there, divide both at one node"),
            item=("members", connectivity.members[other]),
        )


def _reach(connectivity: Connectivity, first: Array, second: Array) -> Array:
    return np.maximum(CROSSING * np.minimum(connectivity.width[first], connectivity.width[second]), TOUCHING)


def _through_nodes(connectivity: Connectivity, member: Array, other: Array) -> Iterator[InputWarning]:
    member = np.repeat(member, 2)
    node = connectivity.pairs[other].ravel()
    other = np.repeat(other, 2)
    along = (connectivity.ends[member, 1] - connectivity.ends[member, 0]) / connectivity.length[member, None]
    arm = connectivity.points[node] - connectivity.ends[member, 0]
    reach = _reach(connectivity, member, other)
    distance = (arm * along).sum(axis=1)
    on = np.linalg.norm(np.cross(arm, along), axis=1) <= reach
    on &= (np.minimum(distance, connectivity.length[member] - distance) > reach) & ~connectivity.guided[node]
    on &= (connectivity.body[connectivity.pairs[member]] != connectivity.body[node, None]).all(axis=1)
    for row, passed in np.unique(np.column_stack([member, node])[on], axis=0):
        yield InputWarning(
            Message("it passes through node '{name}' without a joint", name=connectivity.nodes[passed]),
            Message("Divide it at that node; or if one member is inside the other, write enclosed: true on it"),
            item=("members", connectivity.members[row]),
        )


def _near_pairs(ends: Array, length: Array) -> Array:
    """``(pairs, 2)`` of members that may touch. They are cut into at most nine pieces each, on average."""
    from scipy.spatial import KDTree

    step = max(float(np.median(length)) / 4, float(length.mean()) / 8)
    counts = np.ceil(length / step).astype(int)
    member, place = ranks(counts)
    centres = ends[member, 0] + ((place + 0.5) / counts[member])[:, None] * (ends[member, 1] - ends[member, 0])
    near = KDTree(centres).query(centres, NEIGHBOURS, distance_upper_bound=1.1 * step + TOUCHING)[1]
    piece, rank = np.nonzero(near < len(centres))
    low, high = np.sort([member[piece], member[near[piece, rank]]], axis=0)
    return np.column_stack(np.divmod(np.unique((low * len(length) + high)[low < high]), len(length)))
