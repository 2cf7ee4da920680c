"""Mass as arrays. Weight and inertia both come from these, so they cannot disagree."""

from dataclasses import dataclass, field

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.geometry import rigid_arm
from fopfem.models.load_arrays import MemberLoads


@dataclass(frozen=True)
class NodeMasses:
    nodes: Array
    matrices: Array  # (nodes, 6, 6) about the nodes, global

    @classmethod
    def of_bodies(
        cls, nodes: Array, mass: Array, offset: Array | None = None, inertia: Array | None = None
    ) -> "NodeMasses":
        """Rigid bodies at ``offset`` from the nodes, with ``inertia`` ``(n, 3, 3)`` about their own centres."""
        matrices = np.zeros((len(nodes), 6, 6))
        matrices[:, :3, :3] = mass[:, None, None] * np.eye(3)
        if inertia is not None:
            matrices[:, 3:, 3:] = inertia
        arm = rigid_arm(np.zeros((len(nodes), 3)) if offset is None else offset)
        return cls(nodes, arm.swapaxes(1, 2) @ matrices @ arm)


@dataclass(frozen=True)
class Masses:
    """By kind: structure, lumped, growth, flood, ballast, added (water) and loads.

    A piece of ``lines`` holds, where a load holds forces, the mass that moves along each member axis and the
    inertia about each. ``shells`` holds ``(shells, 4, 3, 3)``: what rides on each corner of each shell, global.
    """

    lines: dict[str, MemberLoads] = field(default_factory=dict)
    points: dict[str, NodeMasses] = field(default_factory=dict)
    shells: dict[str, Array] = field(default_factory=dict)

    def __add__(self, other: "Masses") -> "Masses":
        """Points of one kind are joined. Lines or shells of one kind come from one source."""
        points = dict(self.points)
        for kind, more in other.points.items():
            parts = [more, *([points[kind]] if kind in points else [])]
            points[kind] = NodeMasses(
                np.concatenate([part.nodes for part in parts]), np.concatenate([part.matrices for part in parts])
            )
        if self.lines.keys() & other.lines.keys() or self.shells.keys() & other.shells.keys():
            raise ValueError("two sources give mass of one kind along members or on shells")
        return Masses(self.lines | other.lines, points, self.shells | other.shells)
