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
from fopfem.models.messages import Message, about
from fopfem.models.shells.edges import Sides, shell_sides
from fopfem.models.shells.surface import surface
from fopfem.models.spans import gauss
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.constraints import Ties


class _Samples(NamedTuple):
    """Points at which the fit is made."""

    nodes: Array  # (samples, k)
    shape: Array  # (samples, k) the share of each node
    on_displacement: Array  # (samples, 3, 3) weights
    on_rotation: Array  # (samples, 3, 3) weights


def coupling_ties(mesh: Mesh, log: Log) -> list[Ties]:
    """One for each coupling. Its set shares by area, by length of edge, or else equally."""
    if not len(mesh.couplings):
        return []
    sides = shell_sides(mesh.shells.nodes)
    ties = []
    for node in np.unique(mesh.couplings[:, 0]):
        name = mesh.node_names[node]
        coupled = np.sort(mesh.couplings[mesh.couplings[:, 0] == node, 1])
        if node in coupled:
            raise InputError("the node is in its own set", "Give it a node of its own", item=("couplings", name))
        samples = _over_shells(mesh, coupled) or _along_edges(mesh, sides, coupled)
        if samples is None:
            text = Message("its nodes take equal shares, as shell edges do not join them all")
            log.assume(about(f"couplings.{name}", text))
            samples = _at_nodes(mesh, coupled)
        weights = _fit(mesh, node, coupled, samples)
        ties.append(Ties.between(unknowns(node)[None], unknowns(coupled).reshape(1, -1), weights, mesh.held.size))
    return ties


def _fit(mesh: Mesh, node: int, coupled: Array, samples: _Samples) -> Array:
    """``(1, 6, 6 x coupled nodes)``: the weighted least-squares rigid motion, at the node."""
    points = np.einsum("sk,ski->si", samples.shape, mesh.points[samples.nodes])
    middle = points.mean(axis=0)
    arms = rigid_arm(points - middle)
    weighted = np.concatenate([samples.on_displacement @ arms[:, :3], samples.on_rotation @ arms[:, 3:]], axis=1)
    shares = np.zeros((len(coupled), 6, 6))
    np.add.at(shares, np.searchsorted(coupled, samples.nodes), samples.shape[..., None, None] * weighted[:, None])
    fit = np.linalg.solve(np.einsum("ski,skj->ij", arms, weighted), shares.reshape(-1, 6).T)
    return (rigid_arm(mesh.points[node] - middle) @ fit)[None]


def _over_shells(mesh: Mesh, coupled: Array) -> _Samples | None:
    """A patch of whole shells shares by area."""
    shells = mesh.shells
    rows = np.flatnonzero(np.isin(shells.corner_nodes, coupled).all(axis=1))
    if len(np.unique(shells.corner_nodes[rows])) < len(coupled):
        return None
    patch = surface(shells, rows)
    area = patch.area[:, None, None]
    on_rotation = (np.eye(3) - _outer(shells.normal[patch.shell])) * shells.thickness[patch.shell, None, None] ** 2 / 12
    return _Samples(patch.nodes, patch.shape, area * np.eye(3), area * on_rotation)


def _along_edges(mesh: Mesh, sides: Sides, coupled: Array) -> _Samples | None:
    """A line shares by length times thickness. A closed one takes shear along itself, as a thin tube does."""
    on_line = np.flatnonzero(np.isin(sides.nodes, coupled).all(axis=1))
    thickest = on_line[np.argsort(-mesh.shells.thickness[sides.shell[on_line]], kind="stable")]
    edges = thickest[np.unique(sides.edge[thickest], return_index=True)[1]]
    nodes = sides.nodes[edges]
    thickness = mesh.shells.thickness[sides.shell[edges], None, None]
    if len(np.unique(nodes)) < len(coupled):
        return None
    chord = mesh.points[nodes[:, 1]] - mesh.points[nodes[:, 0]]
    length = np.linalg.norm(chord, axis=1, keepdims=True)
    on_displacement = np.broadcast_to(np.eye(3), (len(edges), 3, 3))
    if _is_one_loop(np.searchsorted(coupled, nodes)):
        axis = np.linalg.svd(mesh.points[coupled] - mesh.points[coupled].mean(axis=0), full_matrices=False)[2][2]
        on_displacement = on_displacement - _outer(np.cross(chord / length, axis))
    area = length[..., None] * thickness
    at = np.tile(gauss(2)[0], len(edges))
    parts = (nodes, area * on_displacement, area * _outer(chord / length) * thickness**2 / 12)
    nodes, on_displacement, on_rotation = (np.repeat(part, 2, axis=0) for part in parts)
    return _Samples(nodes, np.column_stack([1 - at, at]), on_displacement, on_rotation)


def _at_nodes(mesh: Mesh, coupled: Array) -> _Samples:
    """Rotations count only where displacements cannot: on one node, or about the line through all."""
    arms = mesh.points[coupled] - mesh.points[coupled].mean(axis=0)
    moments, axes = np.linalg.eigh(np.sum(arms**2) * np.eye(3) - arms.T @ arms)
    unresolved = axes[:, moments <= 1e-6 * moments[-1]]
    on_displacement = np.broadcast_to(np.eye(3), (len(coupled), 3, 3))
    on_rotation = np.broadcast_to(unresolved @ unresolved.T * (moments[-1] or 1.0), (len(coupled), 3, 3))
    return _Samples(coupled[:, None], np.ones((len(coupled), 1)), on_displacement, on_rotation)


def _is_one_loop(edges: Array) -> bool:
    return bool((np.bincount(edges.ravel()) == 2).all() and not components(edges, len(edges)).any())


def _outer(vectors: Array) -> Array:
    return vectors[:, :, None] * vectors[:, None]
