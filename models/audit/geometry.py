"""Nodes and members that touch in space, and are not joined."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.audit.connectivity import Connectivity
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.spans import ranks

TOUCHING = 1e-3
"""Metres between two nodes that count as one point."""
CROSSING = 0.1
"""Of the thinner member's width: how near two axes pass when they cross."""
NEIGHBOURS = 24
"""The nearest pieces of members that each piece is tried against."""
_SKEW = np.array([1.0, np.sqrt(2), np.pi]) / np.sqrt(3 + np.pi**2)


def _place(point: Array) -> str:
    return "({:.6g}, {:.6g}, {:.6g})".format(*point.round(4) + 0.0)


def coincident_nodes(wires: Connectivity) -> Iterator[InputError]:
    """Sorted along a skew line, the nodes at one point stand side by side."""
    rows = np.flatnonzero(wires.exposed)
    rows = rows[np.argsort(wires.points[rows] @ _SKEW, kind="stable")]
    along, found = wires.points[rows] @ _SKEW, set()
    for step in range(1, 64):
        near = np.flatnonzero(along[step:] - along[:-step] <= TOUCHING)
        if not len(near):
            break
        first, second = np.sort([rows[near], rows[near + step]], axis=0)
        close = np.linalg.norm(wires.points[first] - wires.points[second], axis=1) <= TOUCHING
        close &= (wires.body[first] != wires.body[second]) & ~(wires.fixed[first] & wires.fixed[second])
        found |= set(zip(second[close].tolist(), first[close].tolist(), strict=True))
    if found:
        found -= set(map(tuple, np.sort(wires.pairs, axis=1)[:, ::-1].tolist()))
    for later, earlier in sorted(dict(sorted(found, reverse=True)).items()):
        yield InputError(
            f"it is at the same point as node '{wires.nodes[earlier]}', {_place(wires.points[later])}, and is not "
            "joined to it",
            "Use one of them, or join them with a rigid link",
            item=("nodes", wires.nodes[later]),
        )


def duplicate_members(wires: Connectivity) -> Iterator[InputError]:
    """Between the same nodes, and not set apart by offsets. A tube may stand inside a wider one."""
    _, first, which = np.unique(np.sort(wires.pairs, axis=1), axis=0, return_index=True, return_inverse=True)
    twin, middle = first[which.ravel()], wires.ends.mean(axis=1)
    same = (twin != np.arange(len(twin))) & (np.linalg.norm(middle - middle[twin], axis=1) <= TOUCHING)
    same &= ~wires.enclosed & ~wires.enclosed[twin] & np.isclose(wires.width, wires.width[twin], rtol=0.02)
    for row in np.flatnonzero(same):
        yield InputError(
            f"it joins the same nodes as member '{wires.members[twin[row]]}', which doubles stiffness, mass and load",
            "Remove one; or if it is inside the other, write enclosed: true",
            item=("members", wires.members[row]),
        )


def crossings(wires: Connectivity) -> Iterator[InputError]:
    """A member that passes through a node of another, or through its axis."""
    rows = np.flatnonzero(~wires.enclosed & (wires.length > TOUCHING))
    if len(rows) < 2:
        return
    first, second = rows[_near_pairs(wires.ends[rows], wires.length[rows])].T
    yield from _through_nodes(wires, np.concatenate([first, second]), np.concatenate([second, first]))
    start, chord = wires.ends[:, 0], wires.ends[:, 1] - wires.ends[:, 0]
    normal = np.cross(chord[first], chord[second])
    size, bodies = np.linalg.norm(normal, axis=1), wires.body[wires.pairs]
    apart = (bodies[first][:, :, None] != bodies[second][:, None]).all(axis=(1, 2))
    keep = apart & (size > 1e-3 * wires.length[first] * wires.length[second])
    first, second, normal, size = first[keep], second[keep], normal[keep], size[keep]
    gap, reach = start[second] - start[first], _reach(wires, first, second)
    shares = [(np.cross(gap, chord[other]) * normal).sum(axis=1) / size**2 for other in (second, first)]
    meet = np.abs((gap * normal).sum(axis=1)) / size <= reach
    for share, own in zip(shares, (first, second), strict=True):
        meet &= np.minimum(share, 1 - share) * wires.length[own] > reach
    for one, other, share in zip(first[meet], second[meet], shares[0][meet], strict=True):
        yield InputError(
            f"it crosses member '{wires.members[one]}' at {_place(start[one] + share * chord[one])} without a joint",
            "If they are welded there, divide both at one node",
            item=("members", wires.members[other]),
        )


def _reach(wires: Connectivity, first: Array, second: Array) -> Array:
    return np.maximum(CROSSING * np.minimum(wires.width[first], wires.width[second]), TOUCHING)


def _through_nodes(wires: Connectivity, member: Array, other: Array) -> Iterator[InputError]:
    member, node, other = np.repeat(member, 2), wires.pairs[other].ravel(), np.repeat(other, 2)
    along = (wires.ends[member, 1] - wires.ends[member, 0]) / wires.length[member, None]
    arm, reach = wires.points[node] - wires.ends[member, 0], _reach(wires, member, other)
    distance = (arm * along).sum(axis=1)
    on = np.linalg.norm(np.cross(arm, along), axis=1) <= reach
    on &= (np.minimum(distance, wires.length[member] - distance) > reach) & ~wires.guided[node]
    on &= (wires.body[wires.pairs[member]] != wires.body[node, None]).all(axis=1)
    for row, passed in np.unique(np.column_stack([member, node])[on], axis=0):
        yield InputError(
            f"it passes through node '{wires.nodes[passed]}' without a joint",
            "Divide it at that node; or if one member is inside the other, write enclosed: true on it",
            item=("members", wires.members[row]),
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
