"""Averaging at nodes, over shells of one smooth wall only.

A patch is the shells round one node that are reached from each other without crossing a fold, a junction of walls, a
member, a line of supports, or a change of thickness, stiffness, normal or result axes.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh
from fopfem.models.shells.edges import FOLD, Sides, shell_sides, smooth_pairs

KINK = np.radians(2.0)
"""A gentler fold than ``FOLD`` is one that stands out by this much from the curvature beside it."""


@dataclass(frozen=True)
class Patches:
    """One row a patch."""

    of_corner: Array  # (shells, 4) the patch at each of Shells.corner_nodes
    node: Array
    axes: Array  # (patches, 3, 3) the mean of its shells' axes
    share: Array  # (shells, 4) of each corner in its patch's mean; 0 for a triangle's fourth
    turn: Array  # (shells, 4) radians from the shell's x axis to the patch's


def build_patches(mesh: Mesh) -> Patches:
    shells = mesh.shells
    sides = shell_sides(shells.nodes)
    first, second = _continuous(mesh, sides)
    slots = 4 * sides.shell[:, None] + sides.corner
    triangles = 4 * np.flatnonzero(shells.is_triangle)
    joins = np.hstack([[slots[first].ravel(), slots[second, ::-1].ravel()], [triangles + 2, triangles + 3]])
    label = components(joins.T, 4 * len(shells))
    of_corner, present = label.reshape(-1, 4), shells.nodes >= 0
    share = present / np.bincount(label, present.ravel())[of_corner]
    first_slot = np.unique(label, return_index=True)[1]
    mean = sparse.csr_array((share.ravel(), (label, np.arange(len(label)) // 4)), shape=(len(first_slot), len(shells)))
    x, normal = mean @ shells.axes[:, 0], mean @ shells.normal
    at_pole = np.linalg.norm(x, axis=1) < 0.1
    x[at_pole] = shells.axes[first_slot[at_pole] // 4, 0]
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    y = np.cross(normal, x)
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    x = np.cross(y, normal)
    along, across = np.einsum("nki,nai->ank", x[of_corner], shells.axes[:, :2])
    node = shells.corner_nodes.ravel()[first_slot]
    return Patches(of_corner, node, np.stack([x, y, normal], axis=1), share, np.arctan2(across, along))


def turned(resultants: Array, angle: Array) -> Array:
    """The ``resultants`` ``(n, 8, positions)`` in axes turned by ``angle`` ``(n,)`` about the normal, in place."""
    c, s = np.cos(angle)[:, None], np.sin(angle)[:, None]
    c2, s2 = c * c - s * s, 2 * c * s
    columns = resultants.swapaxes(0, 1)
    for x, y, xy in (columns[:3], columns[3:6]):
        mean, half = (x + y) / 2, (x - y) / 2
        along = c2 * half + s2 * xy
        x[:], y[:], xy[:] = mean + along, mean - along, c2 * xy - s2 * half
    x, y = columns[6:]
    x[:], y[:] = c * x + s * y, c * y - s * x
    return resultants


def _continuous(mesh: Mesh, sides: Sides) -> tuple[Array, Array]:
    """The pairs of sides across which the resultants have no reason to jump."""
    shells = mesh.shells
    first, second, sense = smooth_pairs(shells, sides)
    shell, neighbour = sides.shell[first], sides.shell[second]
    wall = np.column_stack([shells.thickness, shells.material, shells.stiffness_factor])
    same = np.isclose(wall[shell], wall[neighbour], rtol=1e-9, atol=0).all(axis=1) & (sense > 0)
    same &= np.einsum("ni,ni->n", shells.axes[shell, 0], shells.axes[neighbour, 0]) > np.cos(np.radians(FOLD))
    ends, size = sides.nodes[first], len(mesh.points)
    members = mesh.members.nodes[mesh.members.structural]
    same &= ~np.isin(np.sort(ends) @ (size, 1), np.sort(members) @ (size, 1))
    same &= ~_supported(mesh, sides, first, second) & ~_kinked(mesh, sides, first, second)
    return first[same], second[same]


def _supported(mesh: Mesh, sides: Sides, first: Array, second: Array) -> Array:
    """Edges that a support or a tie holds in a way that it does not hold the shells on both sides."""
    tied = np.isin(np.arange(len(mesh.points)), np.concatenate([mesh.links, mesh.couplings, mesh.connectors]))
    held = np.column_stack([mesh.held, tied])
    nodes = mesh.shells.corner_nodes
    beside = np.hstack([nodes[sides.shell[first]], nodes[sides.shell[second]]])
    return np.asarray((held[sides.nodes[first]].all(axis=1) & ~held[beside].all(axis=1)).any(axis=1))


def _kinked(mesh: Mesh, sides: Sides, first: Array, second: Array) -> Array:
    shells = mesh.shells
    ends = sides.nodes[first]
    bend = np.cross(shells.normal[sides.shell[first]], shells.normal[sides.shell[second]])
    angle = np.linalg.norm(bend, axis=1)
    curved = np.zeros((len(mesh.points), 3, 3))
    np.add.at(curved, ends, (bend[:, :, None] * bend[:, None])[:, None])
    kinked = angle > KINK
    rows = np.flatnonzero(kinked)
    about, beside = bend[rows] / angle[rows, None], []
    for side in (first[rows], second[rows]):
        nodes = shells.corner_nodes[sides.shell[side]]
        off_edge = (nodes[:, :, None] != ends[rows, None]).all(axis=2)
        beside.append((np.einsum("ni,nkij,nj->nk", about, curved[nodes], about) * off_edge).max(axis=1))
    kinked[rows] = angle[rows] > KINK + np.sqrt(np.abs(np.minimum(*beside)))
    return kinked
