"""A pile in thin slices, for its capacity with the tip at every depth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.piles import Piles
from fopfem.models.schema.piles import Pile
from fopfem.models.schema.soils import SoilLayer
from fopfem.models.soil import SAME_DEPTH, Profile, layer_title

STEP = 0.05
"""Metres between the depths."""
Inputs = dict[str, Any]


@dataclass(frozen=True)
class PileShaft:
    """The pile in slices, carried on to the bottom of its borehole. Each slice's ``foot`` is a trial tip."""

    name: str
    pile: Pile
    profile: Profile
    foot: Array
    middle: Array
    length: Array
    layer: Array
    diameter: Array
    wall: Array
    hollow: Array
    stiffness: Array  # EA
    tip: int
    casing: float  # the depth of the driven tube's foot

    def each(self, value: Callable[[SoilLayer, Array], Any]) -> Array:
        """``value`` takes a layer and the slices in it. None is NaN."""
        values = np.empty(len(self.foot))
        for index in np.unique(self.layer):
            rows = self.layer == index
            values[rows] = np.asarray(value(self.profile.layers[index], rows), float)
        return values

    def summed(self, stress: Array, diameter: Array | float) -> Array:
        return np.cumsum(stress * np.pi * diameter * self.length)

    def tube(self, friction: Array, bearing: Array) -> Inputs:
        inside = self.summed(friction, (self.diameter - 2 * self.wall) * self.hollow)
        section = {"D": self.diameter, "t": self.wall, "hollow": self.hollow}
        return section | {"q": bearing, "Q_o": self.summed(friction, self.diameter), "Q_i": inside}

    def require(self, values: Array, what: str, keys: str, *, at_tip: bool = False) -> Array:
        first = self.tip if at_tip else 0
        missing = np.isnan(values[first : self.tip + 1])
        if missing.any():
            index = int(self.layer[first + missing.argmax()])
            raise InputError(
                f"{layer_title(index, self.profile.layers[index])} has no {what} by VSN 51.3-85 for pile '{self.name}'",
                f"Under its vsn, give {keys}",
                item=("soils", self.profile.name, index),
            )
        return values


def sliced(name: str, pile: Pile, piles: Piles, number: int, profile: Profile) -> PileShaft:
    nodes = piles.nodes(number)
    sink = -piles.axes[number, 0, 2]
    depth, bottom = piles.depth[nodes], profile.limits[-1]
    top = max(depth[0], profile.surface)
    casing = float(depth[0] + sink * pile.drilled.driven) if pile.drilled else np.inf
    joints = depth[1:][np.diff(piles.sections.segment[nodes]) != 0]
    marks = np.concatenate([np.arange(0, min(bottom, 1e3), STEP), profile.limits, joints, [top, casing, depth[-1]]])
    marks = np.sort(marks[(marks >= top) & (marks <= bottom + SAME_DEPTH)])
    marks = marks[np.diff(marks, prepend=-1.0) > SAME_DEPTH]
    middle = (marks[1:] + marks[:-1]) / 2
    row = nodes.start + np.searchsorted(depth[1:], middle)
    return PileShaft(
        name=name,
        pile=pile,
        profile=profile,
        foot=marks[1:],
        middle=middle,
        length=np.diff(marks) / sink,
        layer=np.searchsorted(profile.limits[1:-1], middle),
        diameter=piles.sections.diameter[row],
        wall=piles.sections.wall[row],
        hollow=(piles.sections.grout_E[row] == 0) * float(pile.end == "open"),
        stiffness=piles.sections.EA[row],
        tip=int(np.abs(marks[1:] - depth[-1]).argmin()),
        casing=casing,
    )
