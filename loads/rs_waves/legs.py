"""The legs from the waterline to the seabed, as the wave and current formulas of RS FOP II see them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.icing import icing_thickness
from fopfem.loads.legs import LegLoads, is_main, layers
from fopfem.models.constants import Array
from fopfem.models.errors import item_text, some
from fopfem.models.formula import Formula
from fopfem.models.leg import Leg
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.rs_sea import RsWave
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer

_FOOTING = 0.05
"""A leg that ends within this share of the depth from the seabed, as at a slab's mid-surface, is carried down to it."""


@dataclass(frozen=True)
class LegProfile:
    """One row a level, from the top down. A body's diameter is its perimeter over pi."""

    top: Leg
    z: Array
    metres: Array  # that each level stands for
    cuts: list[Leg]  # what the leg has become at each level, or the last that it was
    bare: Array  # diameter; 0 where the leg has ended, or has joined a body that an earlier leg counts
    coat: Array  # thickness of growth and icing
    joined: Array  # true where it has joined such a body

    @property
    def diameter(self) -> Array:
        return np.where(self.bare > 0, self.bare + 2 * self.coat, 0.0)

    @property
    def waterline(self) -> float:
        return self.top.mean_width + 2 * self.coat[0]

    def load(self, forces: Array, directions: Array, loads: LegLoads) -> None:
        """``forces`` ``(levels, headings)`` along the ``directions`` ``(3, headings)``."""
        for z, cut, force, layer in zip(self.z, self.cuts, forces, layers(self.z, self.metres), strict=True):
            if force.any():
                loads.all_round(cut, force * directions, layer if cut.centre[2] == z else None)
                loads.raised(cut, force * directions, z)


@dataclass(frozen=True)
class Sea:
    """The worst sea state and the legs in it, with the working of the load."""

    wave: RsWave
    site: Site
    k: float  # 1/m, the mean wave number
    legs: list[LegProfile]
    headings: Array  # degrees
    calculation: CalculationRecord

    @property
    def above_seabed(self) -> Array:
        return self.legs[0].z + self.site.water_depth

    @property
    def in_pontoon(self) -> Array:
        return self.above_seabed < (self.wave.pontoon.height if self.wave.pontoon else 0)

    def qualifier(self, leg: LegProfile) -> str:
        """What follows the symbols of a leg in the working. Legs that are alike share their lines."""
        alike = [other for other in self.legs if np.allclose(self.diameters(other), self.diameters(leg), 1e-9)]
        return "" if len(alike) == len(self.legs) else f"[{alike[0].top.name}]"

    def diameters(self, leg: LegProfile) -> Array:
        """The rule takes a leg down to the seabed, so within a pontoon it keeps the diameter that it has above."""
        return np.where(self.in_pontoon, leg.diameter[~self.in_pontoon][-1], leg.diameter)

    def describe(self, symbol: str, values: Array, unit: str, meaning: str, description: str, clause: str = "") -> None:
        """As ``CalculationRecord.describe``, with a line for each heading unless the ``values`` are all the same."""
        if np.allclose(values, values[0], 1e-9):
            self.calculation.describe(symbol, values[0], unit, meaning, description, clause)
            return
        for heading, value in zip(self.headings, values, strict=True):
            self.calculation.describe(_at_heading(symbol, heading), value, unit, meaning, description, clause)

    def compute(self, formula: Formula[..., float], **substitutes: Any) -> Array:
        """The values ``(headings,)`` of a formula, with a line for each heading if one of its arguments has them."""
        calculation = self.calculation
        if not any(_at_heading(name, self.headings[0]) in calculation for name in formula.arguments):
            return np.full(len(self.headings), calculation.compute(formula, **substitutes))
        symbols = [_at_heading(formula.symbol, heading) for heading in self.headings]
        return np.array([calculation.compute(formula, symbol, **substitutes) for symbol in symbols])


def _at_heading(symbol: str, heading: float) -> str:
    return f"{symbol}({heading:g} deg)"


def beyond_the_rule(calculation: CalculationRecord, note: Message) -> None:
    """The rule's formulas do not give this case's whole load."""
    calculation.log.cover("load_range", "missing", about(item_text(calculation.item), note))


def main_legs(slicer: Slicer, site: Site, case: LoadCase, calculation: CalculationRecord) -> list[Leg]:
    """Those that the formulas load, at the waterline."""
    names = case.rs_wave.legs if case.rs_wave else None
    legs = slicer.named(site.water_level, names, calculation.item)
    legs = [leg for leg, main in zip(legs, is_main(legs), strict=True) if main or names]
    if not legs:
        raise calculation.error("no upright leg passes through the water's surface", "Use wave and current, by Morison")
    return legs


def leg_profiles(
    slicer: Slicer, site: Site, case: LoadCase, step: float, calculation: CalculationRecord
) -> list[LegProfile]:
    """In layers at most ``step`` thick, as deep as a wave is felt."""
    legs = main_legs(slicer, site, case, calculation)
    zones = [(zone.bottom, zone.top, zone.thickness) for zone in site.marine_growth]
    icing = case.leg_icing
    if icing:
        zones.append((icing.bottom, icing.top, icing_thickness(icing.temperature, icing.days)))
    marks = [height for zone in zones for height in zone[:2]]
    if case.rs_wave and case.rs_wave.pontoon:
        marks.append(case.rs_wave.pontoon.height - site.water_depth)
    marks += [site.water_level - step * layer for layer in range(1, 50)]
    z, metres = slicer.levels(-site.water_depth, site.water_level, site.depth / 12, marks)
    coat = sum((thickness * ((z > low) & (z < high)) for low, high, thickness in zones), np.zeros(len(z)))
    if coat.any():
        calculation.assume(Message("diameters include the marine growth and icing at each depth"))
    counted: set[Leg] = set()
    profiles = []
    for top in legs:
        cuts, bare, joined = _follow_down(slicer, site, top, z, counted)
        profiles.append(LegProfile(top, z, metres, cuts, bare, coat, joined))
    _warn_of_unloaded(slicer, site, z, counted, calculation)
    return profiles


def _follow_down(slicer: Slicer, site: Site, top: Leg, z: Array, counted: set[Leg]) -> tuple[list[Leg], Array, Array]:
    """The ``cuts``, ``bare`` and ``joined`` of a ``LegProfile``. Adds the cuts to those that are ``counted``."""
    cuts, last = [], top
    bare, joined = np.zeros(len(z)), np.zeros(len(z), bool)
    for level, height in enumerate(z):
        cut = slicer.follow(last, height)
        if cut:
            joined[level] = cut in counted
            bare[level] = 0.0 if joined[level] else cut.mean_width
            counted.add(cut)
            last = cut
        elif level and height + site.water_depth < _FOOTING * site.depth:
            bare[level], joined[level] = bare[level - 1], joined[level - 1]
        cuts.append(last)
    return cuts, bare, joined


def _warn_of_unloaded(slicer: Slicer, site: Site, z: Array, counted: set[Leg], calculation: CalculationRecord) -> None:
    members = slicer.mesh.members
    unloaded = [leg.name for height in z for leg in slicer.legs(height) if leg not in counted]
    wet = slicer.lying_within(-site.water_depth, site.water_level)
    unloaded += [members.names[row] for row in wet if abs(members.axes[row, 0, 2]) < 0.1]
    if not unloaded:
        return
    calculation.warn(
        Message(
            "the rule's formulas load the legs alone, and not {members}. For braces and other "
            "slender members use wave and current, by Morison",
            members=some(list(dict.fromkeys(unloaded))),
        )
    )
    beyond_the_rule(calculation, Message("the rule's formulas load the legs alone. Use wave and current, by Morison"))
