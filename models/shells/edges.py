"""Which shells meet along which edges."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.shells import Shells

FOLD = 25.0
"""Shells that meet at more than this many degrees form a fold, not facets of one curved wall."""


@dataclass(frozen=True)
class Sides:
    """One row a side of a shell. The sides along one edge of the mesh stand together."""

    shell: Array
    corner: Array  # (sides, 2) the shell's corners at the start and the end
    nodes: Array  # (sides, 2)
    edge: Array  # the number of the mesh's edge
    sharers: Array  # how many sides lie on that edge

    def pairs(self) -> tuple[Array, Array]:
        """The two sides on each edge that exactly two shells share."""
        first, second = np.flatnonzero(self.sharers == 2).reshape(-1, 2).T
        return first, second

    def sense(self, first: Array, second: Array) -> Array:
        """1 where the normals of two neighbours are on the same face of the wall, else -1."""
        return np.where(self.nodes[first, 0] == self.nodes[second, 0], -1.0, 1.0)


def shell_sides(shell_nodes: Array) -> Sides:
    """Of shells with the nodes ``(shells, 4)``, as in ``Shells.nodes``."""
    shell, start = np.nonzero(shell_nodes >= 0)
    corner = np.column_stack([start, (start + 1) % (4 - (shell_nodes[shell, 3] < 0))])
    nodes = shell_nodes[shell[:, None], corner].astype(np.int64, copy=False)
    key = np.minimum(*nodes.T) * (nodes.max(initial=0) + 1) + np.maximum(*nodes.T)
    order = np.argsort(key, kind="stable")
    edge = np.cumsum(np.diff(key[order], prepend=-1) > 0) - 1
    return Sides(shell[order], corner[order], nodes[order], edge, np.bincount(edge)[edge])


def smooth_pairs(shells: Shells, sides: Sides) -> tuple[Array, Array, Array]:
    """The pairs of sides that are no fold and no junction of walls, and their ``sense``."""
    first, second = sides.pairs()
    sense = sides.sense(first, second)
    cosine = sense * np.einsum("ni,ni->n", shells.normal[sides.shell[first]], shells.normal[sides.shell[second]])
    smooth = cosine > np.cos(np.radians(FOLD))
    return first[smooth], second[smooth], sense[smooth]


def rise_over_thickness(shells: Shells, first: Array, other: Array, sense: Array) -> Array:
    """How far the wall curves away over each shell, in thicknesses, from its smooth pairs ``one`` and ``other``."""
    angle = np.linalg.norm(shells.normal[first] - sense[:, None] * shells.normal[other], axis=1)
    steepest = np.zeros(len(shells))
    for rows in (first, other):
        np.maximum.at(steepest, rows, angle)
    return steepest * np.sqrt(shells.area * (1 + shells.is_triangle)) / shells.thickness
