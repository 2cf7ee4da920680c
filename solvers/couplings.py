"""Distributing couplings: a node follows the best rigid fit to the motion of a set of nodes, and does not stiffen it.

By virtual work its load reaches the set as beam theory would spread it: evenly for a force, and linearly for a moment.
"""

from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.geometry import rigid_arm
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.shells.edges import Sides, shell_sides
from fopfem.models.shells.surface import surface
from fopfem.models.spans import gauss
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.constraints import Ties


class _Samples(NamedTuple):
    """Points at which the fit is made."""

    nodes: Array  # (samples, k)
    shape: Array  # (samples, k) the share of each node
    moving: Array  # (samples, 3, 3) the weight of the displacement
    turning: Array  # (samples, 3, 3) and of the rotation


def coupling_ties(mesh: Mesh, log: Log) -> list[Ties]:
    if not len(mesh.couplings):
        return []
    ties, sides = [], shell_sides(mesh.shells.nodes)
    for node in np.unique(mesh.couplings[:, 0]):
        name, ring = mesh.node_names[node], np.sort(mesh.couplings[mesh.couplings[:, 0] == node, 1])
        if node in ring:
            raise InputError("the node is in its own set", "Give it a node of its own", item=("couplings", name))
        samples = _over_shells(mesh, ring) or _along_edges(mesh, sides, ring)
        if samples is None:
            log.assume(f"couplings.{name}: its nodes take equal shares, as shell edges do not join them all")
            samples = _at_nodes(mesh, ring)
        ties.append(
            Ties.between(
                unknowns(node)[None], unknowns(ring).reshape(1, -1), _fit(mesh, node, ring, samples), mesh.held.size
            )
        )
    return ties


def _fit(mesh: Mesh, node: int, ring: Array, samples: _Samples) -> Array:
    """``(1, 6, 6 ring)``: the weighted least-squares rigid motion, at the node."""
    points = np.einsum("sk,ski->si", samples.shape, mesh.points[samples.nodes])
    middle = points.mean(axis=0)
    arms = rigid_arm(points - middle)
    weighted = np.concatenate([samples.moving @ arms[:, :3], samples.turning @ arms[:, 3:]], axis=1)
    shares = np.zeros((len(ring), 6, 6))
    np.add.at(shares, np.searchsorted(ring, samples.nodes), samples.shape[..., None, None] * weighted[:, None])
    fit = np.linalg.solve(np.einsum("ski,skj->ij", arms, weighted), shares.reshape(-1, 6).T)
    return (rigid_arm(mesh.points[node] - middle) @ fit)[None]


def _over_shells(mesh: Mesh, ring: Array) -> _Samples | None:
    """A patch of whole shells shares by area."""
    shells = mesh.shells
    rows = np.flatnonzero(np.isin(shells.corner_nodes, ring).all(axis=1))
    if len(np.unique(shells.corner_nodes[rows])) < len(ring):
        return None
    patch = surface(shells, rows)
    area = patch.area[:, None, None]
    turning = (np.eye(3) - _outer(shells.normal[patch.shell])) * shells.thickness[patch.shell, None, None] ** 2 / 12
    return _Samples(patch.nodes, patch.shape, area * np.eye(3), area * turning)


def _along_edges(mesh: Mesh, sides: Sides, ring: Array) -> _Samples | None:
    """A line shares by length times thickness. A closed one takes shear along itself, as a thin tube does."""
    on_line = np.flatnonzero(np.isin(sides.nodes, ring).all(axis=1))
    thickest = on_line[np.argsort(-mesh.shells.thickness[sides.shell[on_line]], kind="stable")]
    edges = thickest[np.unique(sides.edge[thickest], return_index=True)[1]]
    nodes, thickness = sides.nodes[edges], mesh.shells.thickness[sides.shell[edges], None, None]
    if len(np.unique(nodes)) < len(ring):
        return None
    chord = mesh.points[nodes[:, 1]] - mesh.points[nodes[:, 0]]
    length = np.linalg.norm(chord, axis=1, keepdims=True)
    moving = np.broadcast_to(np.eye(3), (len(edges), 3, 3))
    if _is_one_loop(np.searchsorted(ring, nodes)):
        axis = np.linalg.svd(mesh.points[ring] - mesh.points[ring].mean(axis=0), full_matrices=False)[2][2]
        moving = moving - _outer(np.cross(chord / length, axis))
    area = length[..., None] * thickness
    at = np.tile(gauss(2)[0], len(edges))
    parts = (nodes, area * moving, area * _outer(chord / length) * thickness**2 / 12)
    nodes, moving, turning = (np.repeat(part, 2, axis=0) for part in parts)
    return _Samples(nodes, np.column_stack([1 - at, at]), moving, turning)


def _at_nodes(mesh: Mesh, ring: Array) -> _Samples:
    """Rotations count only where displacements cannot: on one node, or about the line through all."""
    arms = mesh.points[ring] - mesh.points[ring].mean(axis=0)
    spread, axes = np.linalg.eigh(np.sum(arms**2) * np.eye(3) - arms.T @ arms)
    blind = axes[:, spread <= 1e-6 * spread[-1]]
    moving, turning = (
        np.broadcast_to(one, (len(ring), 3, 3)) for one in (np.eye(3), blind @ blind.T * (spread[-1] or 1.0))
    )
    return _Samples(ring[:, None], np.ones((len(ring), 1)), moving, turning)


def _is_one_loop(edges: Array) -> bool:
    return bool((np.bincount(edges.ravel()) == 2).all() and not components(edges, len(edges)).any())


def _outer(vectors: Array) -> Array:
    return vectors[:, :, None] * vectors[:, None]
