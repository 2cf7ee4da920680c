"""A local pressure on the side of a leg."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.legs import LegLoads, layers
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.facets import NEAR, Facets, across
from fopfem.models.leg import Leg
from fopfem.models.messages import Message
from fopfem.models.schema.ice import Patch
from fopfem.models.waterline import Slicer


@dataclass(frozen=True)
class PlacedPatch:
    """A patch on a leg, for one heading. ``tilt`` is the wall's, from the vertical, at its centre."""

    patch: Patch
    slicer: Slicer
    leg: Leg
    direction: Array
    tilt: float

    @property
    def heights(self) -> tuple[float, float]:
        half = self.patch.height / 2 * float(np.cos(np.radians(self.tilt)))
        return self.patch.z - half, self.patch.z + half

    def press(
        self,
        pressure: Callable[[float], float],
        marks: Sequence[float],
        loads: LegLoads,
        heading: int,
        calculation: CalculationRecord,
    ) -> None:
        """Puts on the ``pressure`` at each height, which may jump at the ``marks``."""
        low, high = self.heights
        side = self.leg.centre @ across(self.direction) + self.patch.offset
        area = 0.0
        total = np.zeros(3)
        levels = self.slicer.levels(low, high, (high - low) / 2, marks)
        for z, metres, layer in zip(*levels, layers(*levels), strict=True):
            leg = self.slicer.follow(self.leg, z)
            strip = _strip(leg.facets.facing(self.direction), self.direction, side, self.patch.width) if leg else None
            if leg and strip:
                areas = strip.length * metres / np.cos(np.radians(strip.tilt))
                forces = -pressure(z) * areas[:, None] * strip.normal
                loads.on_facets(leg, strip, forces, heading, layer)
                area += areas.sum()
                total += forces.sum(axis=0)
        calculation.describe("A_loaded", area, "m2", "area of wall under the patch", "from the model")
        calculation.describe(
            "R", float(np.linalg.norm(total)), "N", "resultant", "sum of the pressure along the wall's normals"
        )
        if area < 0.98 * self.patch.width * self.patch.height:
            calculation.warn(
                Message(
                    "part of the patch runs off the side of {leg} that faces the heading, and loads nothing. "
                    "Make it smaller, or move it",
                    leg=self.leg.name,
                )
            )
        if self.leg.cuts is None:
            calculation.warn(
                Message(
                    "{leg} is a member, which takes the patch's resultant. To check its wall, use shells",
                    leg=self.leg.name,
                )
            )


def place_patch(patch: Patch, slicer: Slicer, direction: Array, calculation: CalculationRecord) -> PlacedPatch:
    """Finds the leg under the patch, on the side that faces the ``direction``, and writes the inputs."""
    legs = slicer.named(patch.z, [patch.leg] if patch.leg else None, calculation.item)
    if len(legs) > 1:
        raise calculation.error(
            f"the patch could lie on any of {some([leg.name for leg in legs])}",
            "Give leg: a member, or a group that holds one leg alone",
        )
    leg = legs[0]
    side = leg.centre @ across(direction) + patch.offset
    middle = _strip(leg.facets.facing(direction), direction, side, 1e-3)
    if not middle:
        raise calculation.error(f"an offset of {patch.offset:g} m misses {leg.name}", "Give less than half its width")
    calculation.given("z", patch.z, "m", "height of the patch's centre")
    calculation.given("b", patch.width, "m", "width of the patch")
    calculation.given("c", patch.height, "m", "height of the patch, along the wall")
    return PlacedPatch(patch, slicer, leg, direction, float(middle.tilt.mean()))


def _strip(front: Facets, direction: Array, side: float, width: float) -> Facets | None:
    """``width`` metres along the ``front``, centred ``side`` metres across the ``direction``."""
    sides = front.ends @ across(direction)
    if not len(sides) or not sides[0, 0] - NEAR <= side <= sides[-1, 1] + NEAR:
        return None
    ends = np.cumsum(front.length)
    middle = np.interp(side, np.append(sides[0, 0], sides[:, 1]), np.append(0, ends))
    limits = middle + np.array([-width, width]) / 2
    shares = ((limits - (ends - front.length)[:, None]) / front.length[:, None]).clip(0, 1)
    rows = np.flatnonzero(shares[:, 1] > shares[:, 0])
    return front[rows].between(shares[rows])
