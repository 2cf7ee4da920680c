"""What shells and couplings do to hold members sideways, as far as the geometry shows it."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh

HOLDS = np.sin(np.radians(15)) ** 2
"""A direction is held when the squared cosines between it and the members at a node add up to this."""
ROUNDING = 1e-6


@dataclass(frozen=True)
class Plating:
    """A body is a set of nodes that shells, couplings and rigid links join.

    Attributes:
        body: ``(nodes,)`` the number of each node's body.
        plated: ``(nodes,)`` true in a body that has shells or couplings, and meets members off one straight line.
        grounded: ``(nodes, 3)`` the directions in which its body ties a node that members reach to the ground.
    """

    body: Array
    plated: Array
    grounded: Array

    def only_grounded(self) -> "Plating":
        """Without the bodies' hold of one member on another."""
        return replace(self, plated=np.zeros_like(self.plated))

    def contains(self, nodes: Array) -> Array:
        """True for the members with the ``nodes`` ``(members, 2)`` that have both ends on one plated body."""
        return self.plated[nodes[:, 0]] & (self.body[nodes[:, 0]] == self.body[nodes[:, 1]])


def find_plating(mesh: Mesh, anchors: Array | None = None) -> Plating:
    """Piles hold the nodes ``anchors``."""
    count, corners = len(mesh.points), mesh.shells.corner_nodes
    edges = np.column_stack([corners[:, :-1].ravel(), corners[:, 1:].ravel()])
    joins = np.concatenate([edges, mesh.couplings])
    body = components(np.concatenate([joins, mesh.links]), count)
    if not len(joins):
        return Plating(body, np.zeros(count, bool), np.zeros((count, 3), bool))
    on_members = np.zeros(count, bool)
    on_members[mesh.members.nodes[mesh.members.structural]] = True
    has_joins = np.isin(body, body[joins[:, 0]])
    plated = has_joins & _is_spread(mesh.points[on_members], body[on_members], count)[body]
    supports = _supports(mesh, anchors) & ~on_members[:, None]  # a fin gains nothing from its column's own foot
    grounded = _grounded(mesh, body, supports)[body] & (has_joins & on_members)[:, None]
    return Plating(body, plated, grounded)


def _is_spread(points: Array, body: Array, count: int) -> Array:
    """``(count,)``: true for the bodies whose ``points`` do not lie on one straight line."""
    origin = np.zeros((count, 3))
    origin[body] = points
    arms = points - origin[body]
    moments = np.zeros((count, 3, 3))
    np.add.at(moments, body, arms[:, :, None] * arms[:, None])
    spread = np.zeros(count, bool)
    met = np.flatnonzero(moments.any(axis=(1, 2)))
    extents = np.linalg.eigvalsh(moments[met])
    spread[met] = extents[:, 1] > ROUNDING * extents[:, 2]
    return spread


def _supports(mesh: Mesh, anchors: Array | None) -> Array:
    """``(nodes, 3)``. A model with no supports, springs or piles stands on the soil under its lowest nodes."""
    held = mesh.held[:, :3].copy()
    if anchors is not None:
        held[anchors] = True
    if not held.any() and not mesh.springs.any():
        heights = mesh.points[:, 2]
        held[heights <= heights.min() + ROUNDING] = True
    return held


def _grounded(mesh: Mesh, body: Array, supports: Array) -> Array:
    """``(bodies, 3)``: the directions that the ``supports`` hold. A shell passes a hold on only in its own plane."""
    count, shells = len(body), mesh.shells
    shell, corner = np.nonzero(supports[shells.corner_nodes].any(axis=2))
    node, normal = shells.corner_nodes[shell, corner], shells.normal[shell]
    in_plane = np.eye(3) - normal[:, :, None] * normal[:, None]
    hold = np.zeros((count, 3, 3))
    np.add.at(hold, body[node], in_plane * supports[node, None] @ in_plane)
    direct = np.setdiff1d(np.flatnonzero(supports.any(axis=1)), node)
    np.add.at(hold, body[direct], supports[direct, :, None] * np.eye(3))
    held = np.flatnonzero(hold.any(axis=(1, 2)))
    amounts, directions = np.linalg.eigh(hold[held])
    is_free = amounts < HOLDS * amounts[:, -1:]
    grounded = np.zeros((count, 3), bool)
    grounded[held] = (directions**2 * is_free[:, None]).sum(axis=2) < HOLDS
    return grounded
