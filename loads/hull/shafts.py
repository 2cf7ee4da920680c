"""The bodies of shells that stand in the sea, as level cuts show them."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fopfem.loads.hull.wetted import WettedSurface, wetted_surface
from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.leg import Leg
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.shells import Shells
from fopfem.models.waterline import ShellSlicer

LEVEL = 0.02
"""A shell that slopes less than this shows no area to a level flow."""
LEVELS_EACH_WAY = 16
HIGHEST_CREST = 30.0


@dataclass(frozen=True)
class Shaft:
    """A body through the surface, as far down and up as its wall goes."""

    shells: Array  # true for those that walls, not slabs, join to it
    cuts: list[Leg]  # rising
    z: Array  # of the cuts, from still water
    joined: Array  # true for a cut that it shares with another shaft

    def at(self, z: Array, values: Array | list[float]) -> Array:
        """Values at the cuts, at other heights."""
        return np.interp(z, self.z, values)

    def axis(self, z: Array) -> Array:
        return np.column_stack([self.at(z, [cut.centre[axis] for cut in self.cuts]) for axis in range(2)])

    def alone(self, z: Array) -> Array:
        """1 where it stands alone, falling to 0 where it has joined another."""
        return self.at(z, np.where(self.joined, 0.0, 1.0))


@dataclass(frozen=True)
class Bodies:
    cuts: list[Leg]  # at all levels under water
    wall: Array  # for each shell, a number that it shares with those that walls join it to; -1 if it is level or inside
    level: float  # of still water
    shafts: list[Shaft]

    def shells_of(self, cut: Leg) -> Array:
        return (self.wall >= 0) & np.isin(self.wall, self.wall[cut.shells])


def upright(shells: Shells, wetted: WettedSurface) -> Array:
    """True for each shell of the outer face that shows an area to a level flow."""
    return wetted.outside.any(axis=1) & (np.linalg.norm(shells.normal[:, :2], axis=1) > LEVEL)


def bodies_of(problem: Problem, log: Log) -> Bodies:
    slicer = problem.cache.call(ShellSlicer, problem.mesh.shells)
    return problem.cache.call(_bodies, slicer, wetted_surface(problem, log))


def _bodies(slicer: ShellSlicer, wetted: WettedSurface) -> Bodies:
    depth = wetted.level - wetted.seabed
    exposed = upright(slicer.shells, wetted)
    nodes = slicer.shells.corner_nodes
    pairs = np.column_stack([np.repeat(nodes[exposed, 0], 3), nodes[exposed, 1:].ravel()])
    wall = np.where(exposed, components(pairs, len(slicer.shells.points))[nodes[:, 0]], -1)
    steps = np.linspace(0, 0.99, LEVELS_EACH_WAY + 1)[1:] ** 2  # closer near the surface
    down = -depth * steps
    up = min(depth, HIGHEST_CREST) * steps
    cuts = [cut for z in (0.0, *down) for cut in slicer.legs(wetted.level + z) if exposed[cut.shells].any()]
    bodies = Bodies(cuts, wall, wetted.level, [])
    tops = [cut for cut in slicer.legs(wetted.level) if exposed[cut.shells].any()]
    lines = []
    for top in tops:
        shells = bodies.shells_of(top)
        below, above = (_followed(slicer, top, shells, wetted.level + heights) for heights in (down, up))
        lines.append((shells, [*below[::-1], top, *above]))
    sharers = Counter(cut for _, line in lines for cut in line)
    for shells, line in lines:
        z = np.array([cut.centre[2] - wetted.level for cut in line])
        bodies.shafts.append(Shaft(shells, line, z, np.array([sharers[cut] > 1 for cut in line])))
    return bodies


def _followed(slicer: ShellSlicer, top: Leg, shells: Array, heights: Array) -> list[Leg]:
    """What a body at the waterline becomes at the heights, as far as its ``shells`` go."""
    cuts = [top]
    for z in heights:
        cut = slicer.follow(cuts[-1], z)
        if cut is None or not shells[cut.shells].any():
            break
        cuts.append(cut)
    return cuts[1:]
