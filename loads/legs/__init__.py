"""Puts the rules' forces on legs, whether those are members or shells."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.facets import Facets
from fopfem.models.geometry import share_out
from fopfem.models.leg import Leg
from fopfem.models.load_arrays import Loads, member_loads
from fopfem.models.mesh import Mesh
from fopfem.models.shell_loads import ShellLoads
from fopfem.models.spans import Spans

UPRIGHT = 15.0
"""Degrees from the vertical within which a member or a wall counts as vertical."""


def is_main(legs: list[Leg]) -> list[bool]:
    """Which bodies are legs in the rules' sense: upright, and at least half as wide as the widest."""
    widest = max((leg.mean_width for leg in legs if leg.lean <= UPRIGHT), default=0.0)
    return [leg.lean <= UPRIGHT and leg.mean_width >= widest / 2 for leg in legs]


def layers(heights: Array, metres: Array) -> Array:
    """``(heights, 2)``: the bottom and top of the layer that each of ``Slicer.levels`` is a Gauss point of."""
    if len(heights) == 1:
        return heights[:, None] + metres[:, None] * (-0.5, 0.5)
    return heights.reshape(-1, 2).mean(axis=1).repeat(2)[:, None] + metres[:, None] * (-1, 1)


class LegLoads:
    """Collects loads for each heading. Forces are ``(3, headings)``, or ``(3,)`` with the ``heading``'s number.

    With its ``layer``, from ``layers``, a force on shells is known to be spread over that height, for cuts.
    """

    def __init__(self, mesh: Mesh, headings: int) -> None:
        self._mesh = mesh
        self.headings = headings
        self._on_members: dict[tuple[int, float], Array] = {}
        self._nodal: Array | None = None
        self._on_shells = np.zeros((len(mesh.shells), 3, headings))
        self._strips: list[ShellLoads] = []

    def on_facets(self, leg: Leg, facets: Facets, forces: Array, heading: int, layer: Array | None = None) -> None:
        """``forces`` ``(facets, 3)``, each spread evenly over its facet."""
        if leg.cuts is None:
            moment = np.cross(facets.middle - leg.centre, forces).sum(axis=0)
            self._at_member(leg)[:, heading] += [*forces.sum(axis=0), *moment]
        else:
            shares = facets.shape.mean(axis=1)[..., None] * forces[:, None]
            np.add.at(self._at_nodes()[:, :3, heading], facets.nodes, shares)
            self._spread(leg, facets, forces[..., None] * (np.arange(self.headings) == heading), layer)

    def on_front(self, leg: Leg, direction: Array, force: Array, heading: int, layer: Array | None = None) -> None:
        """Evenly over the width of the side that faces something moving along ``direction``."""
        if leg.cuts is None and abs(force @ direction) >= (1 - 1e-14) * np.linalg.norm(force):
            self._at_member(leg)[:3, heading] += force  # which then passes through the member's axis
            return
        front = leg.facets.facing(direction)
        if not len(front.ends):  # a lone wall, met on its edge
            front = leg.facets[np.argsort(leg.facets.middle @ direction)[:1]]
        shares = np.maximum(front.widths(direction), 1e-30)
        self.on_facets(leg, front, np.outer(shares / shares.sum(), force), heading, layer)

    def all_round(self, leg: Leg, force: Array, layer: Array | None = None) -> None:
        """Evenly round the outer wall."""
        if leg.cuts is None:
            self._at_member(leg)[:3] += force
        else:
            shares = leg.surface.shape.mean(axis=1) * (leg.surface.length / leg.surface.length.sum())[:, None]
            np.add.at(self._at_nodes()[:, :3], leg.surface.nodes, shares[..., None, None] * force)
            self._spread(leg, leg.surface, shares.sum(axis=1)[:, None, None] * force, layer)

    def couple(self, leg: Leg, moment: Array) -> None:
        """``moment`` ``(3, headings)`` in N m, about the centre of the leg."""
        if leg.cuts is None:
            self._at_member(leg)[3:] += moment
        else:
            nodes = np.unique(leg.surface.nodes)
            self._at_nodes()[nodes] += share_out(self._mesh.points[nodes], leg.centre)[:, :, 3:] @ moment

    def raised(self, leg: Leg, force: Array, z: float) -> None:
        """Adds the couple that makes a ``force`` on the leg act at another height."""
        rise = z - leg.centre[2]
        if rise:
            self.couple(leg, np.cross((0, 0, rise), force, axis=0))

    def loads(self) -> Loads:
        """All that has been collected."""
        grid = (self.headings, 1)
        on_shells = self._on_shells if self._on_shells.any() else None
        strips = zip(*(vars(strip).values() for strip in self._strips), strict=True)
        in_shells = (ShellLoads(*map(np.concatenate, strips)),) if self._strips else ()
        loads = Loads(grid, nodal=self._nodal, on_shells=on_shells, in_shells=in_shells)
        if not self._on_members:
            return loads
        rows, at = (np.array(column) for column in zip(*self._on_members, strict=True))
        force = np.array(list(self._on_members.values()))[:, None]
        return replace(loads, along=(member_loads(self._mesh.members, Spans(rows, at, at), force),))

    def _spread(self, leg: Leg, facets: Facets, forces: Array, layer: Array | None) -> None:
        """Notes ``forces`` ``(facets, 3, headings)`` on strips that run up the shells through the layer."""
        shell = leg.shells_of(facets)
        np.add.at(self._on_shells, shell, forces)
        if layer is None:
            return
        rises = layer - leg.centre[2]
        upward = np.array([0, 0, 1]) - facets.normal[:, 2:] * facets.normal
        upward /= np.maximum(upward[:, 2:], 1e-6)
        corners = facets.ends[:, [0, 1, 1, 0]] + rises[[0, 0, 1, 1], None] * upward[:, None]
        in_upper_half = rises.sum() < 0
        at_points = np.repeat([not in_upper_half, in_upper_half], 2) / 2
        is_corner = facets.nodes[:, :, None] == self._mesh.shells.corner_nodes[shell][:, None]
        shares = facets.shape.mean(axis=1, keepdims=True) @ (is_corner / is_corner.sum(axis=2, keepdims=True))
        axes = np.tile(np.eye(3), (len(shell), 1, 1))
        force = at_points[:, None, None] * forces[:, None]
        self._strips.append(ShellLoads(shell, corners, shares.repeat(4, axis=1), axes, force))

    def _at_member(self, leg: Leg) -> Array:
        return self._on_members.setdefault((leg.member, leg.at), np.zeros((6, self.headings)))

    def _at_nodes(self) -> Array:
        if self._nodal is None:
            self._nodal = np.zeros((len(self._mesh.points), 6, self.headings))
        return self._nodal
