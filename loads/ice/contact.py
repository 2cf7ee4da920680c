"""What the ice meets between its draught and its freeboard, besides the bodies at the waterline."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.loads.legs import UPRIGHT
from fopfem.models.constants import Array
from fopfem.models.leg import Leg
from fopfem.models.schema.ice import IsoIce, RsIce
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer

SUBMERGED = 0.9
"""The share of the ice's thickness that is under water, where its density is not given."""
WIDER = 1.005
"""Widths within this ratio are one: a mesh's polygon changes so much with the height."""
FLAT = 0.5
"""The sine of the slope under which a member lies along the ice, and does not stand in it."""
_JUST_ABOVE = 1e-5  # metres


def ice_extent(ice: RsIce | IsoIce, site: Site) -> tuple[float, float]:
    """The heights of the underside and the top of level ice, or of a ridge's layer, which reaches down to its keel."""
    ridge, density = getattr(ice, "ridge", None), getattr(ice, "density", None)
    thickness = (ridge or ice).thickness
    submerged = min(density / site.water_density, 1.0) if density else SUBMERGED
    draught = thickness if ridge else submerged * thickness
    return site.water_level - draught, site.water_level + (1 - submerged) * thickness


@dataclass(frozen=True)
class IceContact:
    """The model between the heights ``low`` and ``high``, with still water at ``level``."""

    slicer: Slicer
    level: float
    low: float
    high: float

    @cached_property
    def cuts(self) -> dict[float, list[Leg]]:
        """The bodies at both ends of each layer between nodes, the nearest to the water first.

        A slab whose mid-surface is clear of the ice, and whose face is in it, counts with the walls that it closes.
        """
        slicer, shells, members = self.slicer, self.slicer.mesh.shells, self.slicer.mesh.members
        ends = slicer.layer_ends(self.low, self.high)
        cuts = {z: slicer.legs(z) for z in (*ends[1:].tolist(), *(ends[:-1] + _JUST_ABOVE).tolist())}
        heights = shells.corners[self._slabs, :, 2]
        bottom, top = heights.min(axis=1), heights.max(axis=1)
        for clear, edges, offset in ((top <= self.low, top, 0.0), (bottom >= self.high, bottom, _JUST_ABOVE)):
            nodes = shells.corner_nodes[self._slabs[clear]]
            for z in np.unique(edges[clear] + offset).tolist():
                walls = [leg for leg in slicer.legs(z) if leg.cuts is not None and np.isin(leg.cuts.nodes, nodes).any()]
                cuts.setdefault(z, walls)
        return {
            z: [leg for leg in cuts[z] if leg.cuts is not None or abs(members.axes[leg.member, 0, 2]) >= FLAT]
            for z in sorted(cuts, key=lambda z: abs(z - self.level))
        }

    @cached_property
    def _slabs(self) -> Array:
        """The rows of the nearly level shells that have some of their thickness in the ice."""
        shells = self.slicer.mesh.shells
        heights, half = shells.corners[:, :, 2], shells.thickness / 2
        in_ice = (heights.min(axis=1) - half < self.high) & (heights.max(axis=1) + half > self.low)
        return np.flatnonzero(in_ice & (np.abs(shells.normal[:, 2]) > math.cos(math.radians(UPRIGHT))))

    @cached_property
    def off_waterline(self) -> list[Leg]:
        """The bodies that stand in the ice and do not reach still water."""
        at_waterline, bodies = self.slicer.legs(self.level), list[Leg]()
        for z, legs in self.cuts.items():
            continued = {self.slicer.follow(leg, z) for leg in (*at_waterline, *bodies)}
            bodies += [leg for leg in legs if leg not in continued]
        return bodies

    def wider_cuts(self, leg: Leg, direction: Array) -> list[Leg]:
        """Where the leg is wider in the ice than its own taper makes it, the widest last.

        A leg that only runs into a larger one is no wider for that, and a brace stays a body of its own.
        """
        wider = []
        for z, legs in self.cuts.items():
            cut = self.slicer.follow(leg, z)
            if cut is None or cut not in legs or not _steps_out(leg, cut, direction):
                continue
            neighbours = self.neighbours_over(cut, leg)
            if all(leg.lean <= UPRIGHT and _steps_out(neighbour, cut, direction) for neighbour in neighbours):
                wider.append(cut)
        return sorted(wider, key=lambda cut: (round(cut.width(direction), 6), -abs(cut.centre[2] - self.level)))

    def neighbours_over(self, cut: Leg, leg: Leg) -> list[Leg]:
        """The upright bodies at the waterline, but for ``leg``, that run on into ``cut``."""
        upright = [
            neighbour
            for neighbour in self.slicer.legs(self.level)
            if neighbour is not leg and neighbour.lean <= UPRIGHT
        ]
        return [neighbour for neighbour in upright if self.slicer.follow(neighbour, cut.centre[2]) is cut]

    def lying_members(self, legs: list[Leg]) -> list[str]:
        """The flat members whose outer surface is in the ice, but for those inside a body or among the ``legs``."""
        members, names = self.slicer.mesh.members, []
        centres = np.array([leg.centre for leg in legs if leg.lean > UPRIGHT]).reshape(-1, 3)
        bottom, top = np.sort(members.ends[:, :, 2], axis=1).T
        halves = self.slicer.member_depths / 2
        in_ice = (bottom - halves < self.high) & (top + halves > self.low)
        for row in np.flatnonzero(in_ice & (np.abs(members.axes[:, 0, 2]) < FLAT) & ~members.enclosed):
            ends, axes, half = members.ends[row], members.axes[row], halves[row]
            if abs(axes[0, 2]) >= 1e-6:
                if (np.linalg.norm(np.cross(centres - ends[0], axes[0]), axis=1) <= 1e-4).any():
                    continue  # a part of a brace that takes its load at the waterline
                heights = ends[:, 2].clip(self.low - half, self.high + half)
                ends = ends + np.outer((heights - ends[:, 2]) / axes[0, 2], axes[0])
            z = float(np.clip(ends[:, 2].mean(), self.low + _JUST_ABOVE, self.high))
            if not any(body.member != row and body.holds(ends[:, :2]).all() for body in self.slicer.legs(z)):
                names.append(members.names[row])
        return names

    def lying_shells(self) -> list[str]:
        """The level shells in the ice that stand out from every body, as a collar does."""
        shells, names = self.slicer.mesh.shells, []
        rows = self._slabs[np.ptp(shells.corners[self._slabs, :, 2], axis=1) < _JUST_ABOVE]
        bodies = [leg for legs in self.cuts.values() for leg in legs] if len(rows) else []
        for row in rows:
            corners = shells.corners[row, :, :2]
            if not any(body.holds(body.centre[:2] + (corners - body.centre[:2]) / WIDER).all() for body in bodies):
                names.append(shells.names[row])
        return names


def _steps_out(leg: Leg, cut: Leg, direction: Array) -> bool:
    """The rules take a cone's width at the waterline, so only a step or a flare counts."""
    width = leg.width(direction)
    if cut.width(direction) <= WIDER * width:
        return False
    taper = math.tan(math.radians(leg.tilts(direction)[0]))
    return bool(cut.width(direction) > WIDER * (width + 2 * taper * (leg.centre[2] - cut.centre[2])))
