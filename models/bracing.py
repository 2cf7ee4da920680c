"""What holds members sideways, as far as the geometry shows it. End ``2 m + e`` is end ``e`` of member ``m``."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.kernels import kernel
from fopfem.models.member_ends import away_from_nodes, meetings, onward_ends
from fopfem.models.mesh import Mesh
from fopfem.models.plating import HOLDS, Plating

STRAIGHT = np.cos(np.radians(10))
"""Two members that meet with less of a kink than this are one run."""
STIFFER = 2.0
"""A member with this many times another's bending stiffness carries it, as a girder does a beam."""
SLOPE_OF_DIAGONAL = (np.cos(np.radians(75)), np.sin(np.radians(22)))
"""The least cosines of a member with a column's axis, and with the direction of sway, for it to stop that sway."""


@dataclass(frozen=True)
class Ends:
    """One row for each end of each member."""

    onward: Array  # the end that carries the run on through the node; -1 if there is none
    hold: Array  # (ends, 3, 3) d . hold . d is how well the direction d is held
    crossed: Array  # true where a tube crosses another like it, as in an X
    on_chord: Array  # true where it meets a run that goes through the node
    welded: Array  # true where it is rigidly joined to a tube at least as wide, which does not cross it in an X


def member_ends(mesh: Mesh, bending: Array, anchored: Array, plating: Plating) -> Ends:
    """``bending`` is each member's greater EI; ``anchored`` ``(nodes, 3)`` is what piles or shells hold."""
    members, count = mesh.members, len(mesh.points)
    node, away = members.nodes.ravel(), away_from_nodes(members)
    tied = np.concatenate([mesh.links, mesh.guides])
    body = components(tied, count)
    fixed = np.zeros((count, 3))
    np.maximum.at(fixed, body, mesh.held[:, :3] | anchored)
    grounded = np.asarray((anchored | mesh.held[:, :3] | (mesh.springs[:, :3] != 0)).any(axis=1))
    firm = _firm(body, members.nodes, members.structural, grounded)
    in_plating = plating.contains(members.nodes)
    if plating.plated.any():
        whole = np.where(plating.plated, count + plating.body, body)
        firm |= _firm(whole, members.nodes, members.structural & ~in_plating, grounded)
    end, other = meetings(body[node], np.flatnonzero(np.repeat(members.structural, 2)))
    cosine = np.einsum("ij,ij->i", away[end], away[other])
    in_line = np.flatnonzero((node[end] == node[other]) & (-cosine >= STRAIGHT))
    in_line = in_line[np.argsort(cosine[in_line], kind="stable")]
    onward = onward_ends(len(node), end[in_line], other[in_line])

    beside = firm[other // 2] & (np.abs(cosine) < STRAIGHT)
    end, other = end[beside], other[beside]
    released = members.released.reshape(-1, 6)
    through = (onward[other] >= 0) & firm[onward[other] // 2]
    stiffer = (bending[other // 2] >= STIFFER * bending[end // 2]) & through
    outer = away[other, :, None] * away[other, None] * ~released[other, :1, None]
    hold = fixed[body[node], :, None] * np.eye(3)
    outer[stiffer] = np.eye(3)
    hold += np.column_stack([np.bincount(end, term, len(node)) for term in outer.reshape(-1, 9).T]).reshape(-1, 3, 3)
    hold += _through_plating(mesh, plating, firm & ~in_plating)
    along_plating = np.repeat(in_plating, 2)
    hold[along_plating | ((onward >= 0) & along_plating[onward])] += np.eye(3)

    def anywhere(holds: Array) -> Array:
        return np.bincount(end[holds], minlength=len(node)) > 0

    diameter = members.diameter.ravel()
    tubes = (diameter[end] > 0) & (diameter[other] > 0) & ~released[end].any(axis=1) & ~released[other].any(axis=1)
    tubes &= node[end] == node[other]
    alike = bending[end // 2] < STIFFER * bending[other // 2]
    crossed = anywhere(tubes & through & alike & (onward[end] >= 0)) & (np.bincount(end, minlength=len(node)) == 2)
    welded = anywhere(tubes & (diameter[other] >= diameter[end]) & (through | (diameter[other] > diameter[end])))
    return Ends(onward, hold, crossed, anywhere(through), welded & ~crossed)


def _through_plating(mesh: Mesh, plating: Plating, leaving: Array) -> Array:
    """``(ends, 3, 3)``: a plated body hands the hold of the members ``leaving`` it to every end on it."""
    members = mesh.members
    node, axis = members.nodes.ravel(), np.repeat(members.axes[:, 0], 2, axis=0)
    ties = leaving & ~members.released[:, [0, 6]].any(axis=1)
    ends = np.flatnonzero(np.repeat(ties, 2) & plating.plated[node])
    hold = np.zeros((len(plating.body), 3, 3))
    np.add.at(hold, plating.body[node[ends]], axis[ends, :, None] * axis[ends, None])
    return hold[plating.body[node]]


def _firm(body: Array, nodes: Array, structural: Array, grounded: Array) -> Array:
    """False for members that lead only to a free end, and so hold nothing. The nodes of a ``body`` count as one."""
    nodes, grounded = body[nodes], np.bincount(body, grounded) > 0
    firm = structural.copy()
    while True:
        free = (np.bincount(nodes[firm].ravel(), minlength=len(grounded)) == 1) & ~grounded
        loose = firm & free[nodes].any(axis=1)
        if not loose.any():
            return firm
        firm &= ~loose


def sways(mesh: Mesh, anchored: Array, middle: Array, sideways: Array, any_way: Array) -> Array:
    """True for each member's column if a cut across the structure, square to it at ``middle``, meets no diagonal.

    The sway is along ``sideways`` ``(members, 3)``, or in any direction across the member where ``any_way``.
    Supports or ``anchored`` nodes on both sides of the cut stop the sway too.
    """
    members = mesh.members
    held = mesh.held[:, :3] | (mesh.springs[:, :3] > 0) | anchored
    ties = members.structural & ~members.released[:, [0, 6]].any(axis=1)
    hold = np.zeros((len(members), 2, 2))
    axes = np.stack([members.axes[:, 0], sideways, np.cross(members.axes[:, 0], sideways)], axis=1)
    lines = np.column_stack([mesh.points[members.nodes[ties]].reshape(-1, 6), members.axes[ties, 0]])
    _cut(axes, np.einsum("ij,ij->i", middle, axes[:, 0]), lines, *SLOPE_OF_DIAGONAL, hold)

    def too_weak() -> Array:
        return np.where(any_way, weakest(hold), hold[:, 0, 0]) < HOLDS

    rows, supports = np.flatnonzero(too_weak()), held.any(axis=1)
    beyond = axes[rows, 0] @ mesh.points[supports].T > np.einsum("ij,ij->i", middle[rows], axes[rows, 0])[:, None]
    both = (beyond @ held[supports]) & (~beyond @ held[supports])
    hold[rows] += axes[rows, 1:] * both[:, None] @ axes[rows, 1:].swapaxes(1, 2)
    return too_weak()


def weakest(hold: Array) -> Array:
    """The lesser eigenvalue of each of the symmetric matrices ``(n, 2, 2)``."""
    return (hold[:, 0, 0] + hold[:, 1, 1]) / 2 - np.hypot((hold[:, 0, 0] - hold[:, 1, 1]) / 2, hold[:, 0, 1])


@kernel
def _cut(axes: Array, level: Array, lines: Array, along: float, across: float, hold: Array) -> None:
    """Adds up how the diagonals through each cut hold it, until they hold it in every direction."""
    for row in range(len(axes)):
        uu = uv = vv = 0.0
        for step in range(len(lines)):
            line = (row + step) % len(lines)  # neighbours in the model's order tend to be near
            start = end = -level[row]
            x = u = v = 0.0
            for n in range(3):
                start += lines[line, n] * axes[row, 0, n]
                end += lines[line, 3 + n] * axes[row, 0, n]
                x += lines[line, 6 + n] * axes[row, 0, n]
                u += lines[line, 6 + n] * axes[row, 1, n]
                v += lines[line, 6 + n] * axes[row, 2, n]
            if min(start, end) <= 1e-6 and max(start, end) >= -1e-6 and abs(x) >= along and 1 - x * x >= across**2:
                uu, uv, vv = uu + u * u, uv + u * v, vv + v * v
                if uu > HOLDS and (uu - HOLDS) * (vv - HOLDS) > uv * uv:
                    break
        hold[row, 0, 0], hold[row, 0, 1], hold[row, 1, 0], hold[row, 1, 1] = uu, uv, uv, vv
