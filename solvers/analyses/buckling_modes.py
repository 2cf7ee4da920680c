"""Elastic buckling factors and shapes, as they are stored."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message


@dataclass(frozen=True)
class BucklingModes:
    """Of one case, in the position that buckles first. Each shape's longest translation is 1 m."""

    position: int
    factors: Array
    shapes: Bulk  # (nodes, 6, modes)
    lines: Bulk  # (members, stations, 3, modes), as those of Modes
    places: tuple[str, ...]  # the member or node that moves most in each


def scaled_modes(mesh: Mesh, position: int, factors: Array, shapes: Array, lines: Array) -> BucklingModes:
    """From ``shapes`` and ``lines`` of any size, with the axes that ``BucklingModes`` gives them."""
    at_nodes, along = np.linalg.norm(shapes[:, :3], axis=1), np.linalg.norm(lines, axis=2).max(axis=1)
    sizes = np.concatenate([at_nodes, 0.999 * along])  # a member only where it moves more than its nodes
    longest = np.maximum(at_nodes.max(axis=0), along.max(axis=0, initial=0.0))
    longest = np.where(longest > 0, longest, 1.0)
    places = tuple(_place(mesh, row) for row in sizes.argmax(axis=0))
    return BucklingModes(position, factors, shapes / longest, (lines / longest).astype(np.float32), places)


def _place(mesh: Mesh, row: int) -> Message:
    """The rows count through the nodes, and then the members."""
    if row < len(mesh.node_names):
        return Message("node {name}", name=mesh.node_names[row])
    return Message("member {name}", name=mesh.members.names[row - len(mesh.node_names)])
