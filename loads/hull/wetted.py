"""The outer face of the hull: what the moving sea meets."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.hull.faces import on_faces
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.site import GrowthZone
from fopfem.models.shells import Shells
from fopfem.models.shells.edges import shell_sides
from fopfem.models.shells.surface import Surface
from fopfem.models.wet_side.sides import SEA, WetSides, sea_levels, wet_sides

NEAR = 1e-3
CREASE = 0.02
"""Faces that differ by less than about the root of this, in radians, move out together as one face."""


@dataclass(frozen=True)
class WettedSurface:
    shells: Shells  # with their corners moved out to the face, or to the growth on it
    outside: Array  # (shells, 2) the faces that look into the sea or the air
    seabed: float
    level: float

    @property
    def hull(self) -> Array:
        """``outside``, less the plates that have it on both faces."""
        return self.outside & ~self.outside[:, ::-1]

    @property
    def wetted(self) -> Array:
        """True for each shell that reaches into the water."""
        heights = self.shells.corners[..., 2]
        on_bed = np.abs(heights - self.seabed).max(axis=1) <= NEAR
        return (heights.min(axis=1) < self.level - NEAR) & ((heights.max(axis=1) > self.seabed + NEAR) | on_bed)

    def under_water(self, faces: Array, order: int = 2) -> Surface:
        return on_faces(self.shells, faces & self.wetted[:, None], self.level, self.seabed - 1e-9, order)


def wetted_surface(problem: Problem, log: Log) -> WettedSurface:
    site, shells = problem.model.site, problem.mesh.shells
    sides = wet_sides(problem.model, shells, log, problem.cache)
    return problem.cache.call(_outer_face, shells, sides, site.marine_growth if site else (), *sea_levels(site))


def _outer_face(
    shells: Shells, sides: WetSides, growth: tuple[GrowthZone, ...], seabed: float, level: float
) -> WettedSurface:
    push = sides.push(SEA)
    rows = np.flatnonzero(push)
    reach = shells.thickness[rows] / 2 + _growth(growth, shells.centre[rows, 2])
    points = shells.points + _moves(len(shells.points), shells, rows, -push[rows, None] * shells.normal[rows], reach)
    # What stands on a slab that rests on the seabed reaches down to the seabed itself.
    height = shells.points[:, 2]
    on_slab = height <= sides.seabed + NEAR
    points[on_slab, 2] = np.where(height < seabed - NEAR, height, seabed)[on_slab]
    return WettedSurface(replace(shells, corners=points[shells.corner_nodes]), sides.space == SEA, seabed, level)


def _growth(zones: tuple[GrowthZone, ...], z: Array) -> Array:
    return sum((zone.thickness * ((zone.bottom < z) & (z <= zone.top)) for zone in zones), np.zeros(len(z)))


def _moves(count: int, shells: Shells, rows: Array, outward: Array, reach: Array) -> Array:
    """For each node, the move that best takes every face round it out by its ``reach``."""
    nodes = shells.corner_nodes[rows]
    real = shells.nodes[rows] >= 0
    share = real / np.maximum(np.bincount(nodes[real], minlength=count), 1)[nodes]
    spread, mean = np.zeros((count, 3, 3)), np.zeros((count, 3, 1))
    np.add.at(spread, nodes, share[..., None, None] * (outward[:, :, None] * outward[:, None])[:, None])
    np.add.at(mean, nodes, share[..., None, None] * (reach[:, None] * outward)[:, None, :, None])
    inverse = np.linalg.inv(spread + CREASE * np.eye(3))
    move = mean
    for _ in range(2):
        move = inverse @ (mean + CREASE * move)
    return move[..., 0]


def check_hull(mesh: Mesh, wetted: WettedSurface, what: Message, way_out: str, log: Log, item: Item) -> None:
    """Flow is solved round closed bodies only. ``what`` names the result, and ``way_out`` the key to do without it."""
    shells = mesh.shells
    plates = np.flatnonzero(wetted.outside.all(axis=1) & wetted.wetted)
    if len(plates):
        log.warn(
            Message(
                "Shells with the sea on both faces get no {what}: {names}. If they are large, add that at their nodes",
                what=what,
                names=some([shells.names[row] for row in plates]),
            )
        )
        log.cover("load_range", "missing", Message("shells with the sea on both faces get no {what}", what=what))
    rows = np.flatnonzero(wetted.hull.any(axis=1) & wetted.wetted)
    if not len(rows):
        return
    sides = shell_sides(shells.nodes[rows])
    heights = np.zeros(len(mesh.points))
    heights[shells.corner_nodes] = wetted.shells.corners[..., 2]
    low, high = np.sort(heights[sides.nodes], axis=1).T
    loose = (sides.sharers % 2 == 1) & (low < wetted.level - NEAR) & (high > wetted.seabed + NEAR)
    if loose.any():
        names = [shells.names[row] for row in np.unique(rows[sides.shell[loose]])]
        raise InputError(
            f"the {what} needs a closed hull, and under water it is open at the edges of shells {some(names)}",
            f"Close it, merge its seams, or check the groups' front and back. Or set hull: {{{way_out}}}",
            item=item,
        )
