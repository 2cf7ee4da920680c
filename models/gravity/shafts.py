"""Shafts and their ice cones."""

from dataclasses import dataclass
from itertools import combinations, pairwise
from math import ceil, hypot, pi

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.gravity.parts import Parts, levels
from fopfem.models.gravity.spacing import FEWEST_ROUND_A_CIRCLE
from fopfem.models.mesher import require_few_enough
from fopfem.models.schema.gravity import Gravity, IceCone, Shafts

LONGEST_ROW = 1.5
"""A row of shells is at most this many times as high as they are wide."""


@dataclass(frozen=True)
class ShaftProfile:
    """The side view that all shafts share."""

    shafts: Shafts
    cone: IceCone | None
    roof: float

    @property
    def taper(self) -> tuple[float, float]:
        return self.shafts.taper or (self.roof, self.shafts.top)

    @property
    def stops(self) -> list[float]:
        return [self.roof, self.shafts.top, *self.taper, *((self.cone.bottom, self.cone.top) if self.cone else ())]

    def radius(self, z: float) -> float:
        return float(np.interp(z, self.taper, self.shafts.diameter)) / 2

    def ring(self, foot: Array, number: int, radius: float) -> Array:
        """The points of a shaft's foot, moved to another radius."""
        centre = complex(*self.shafts.at[number - 1])
        return foot if radius == self.shafts.diameter[0] / 2 else centre + (foot - centre) * radius / abs(foot - centre)


def checked_profile(gravity: Gravity, roof: float, water_level: float) -> ShaftProfile | None:
    shafts, cone = gravity.shafts, gravity.ice_cone
    if shafts is None:
        if cone:
            raise InputError("an ice cone stands on a shaft", "Give shafts", item=("gravity", "ice_cone"))
        return None
    profile, item = ShaftProfile(shafts, cone, roof), ("gravity", "shafts")
    span = f"the caisson's roof at z = {roof:g} m and the shafts' top at {shafts.top:g} m"
    if shafts.top <= roof + gravity.caisson.roof:
        raise InputError(f"there is no room between {span}", "Raise the top: it is a height, z up", item=(*item, "top"))
    if shafts.top < water_level and not (gravity.deck and gravity.deck.slab):
        problem = f"the open shafts end at z = {shafts.top:g} m, under still water at {water_level:g} m"
        raise InputError(problem, "Raise them, or close them with a deck slab", item=(*item, "top"))
    if profile.taper[0] < roof - 1e-6 or profile.taper[1] > shafts.top:
        raise InputError(f"the taper is not between {span}", "Give two heights, z up", item=(*item, "taper"))
    widest = max(diameter + wall for diameter, wall in zip(shafts.diameter, shafts.wall, strict=True))
    if cone:
        if cone.bottom <= roof or cone.top >= shafts.top:
            raise InputError(f"the cone is not between {span}", "Give heights, z up", item=("gravity", "ice_cone"))
        corners = [z for z in profile.taper if cone.bottom < z < cone.top]
        if any(_cone_radius(profile, cone, z) <= profile.radius(z) for z in corners) or (
            cone.diameter <= 2 * profile.radius(cone.level) + max(shafts.wall) + cone.wall
        ):
            problem = (
                f"the cone does not stand clear of the shaft, which is {2 * profile.radius(cone.level):g} m across"
            )
            raise InputError(problem, "Give a larger diameter", item=("gravity", "ice_cone", "diameter"))
        widest = max(widest, cone.diameter + cone.wall)
    for (first, a), (second, b) in combinations(enumerate(shafts.at, 1), 2):
        apart = abs(complex(*a) - complex(*b))
        if apart <= widest:
            problem = f"shafts {first} and {second} are {apart:g} m apart, and {widest:g} m across at their widest"
            raise InputError(problem, "Move them apart", item=(*item, "at"))
    size = min(gravity.element_size, LONGEST_ROW * pi * min(shafts.diameter) / FEWEST_ROUND_A_CIRCLE)
    require_few_enough(len(shafts.at) * pi * widest * (shafts.top - roof), size, ("gravity", "element_size"))
    return profile


def _cone_radius(profile: ShaftProfile, cone: IceCone, z: float) -> float:
    radii = [profile.radius(cone.bottom), cone.diameter / 2, profile.radius(cone.top)]
    return float(np.interp(z, [cone.bottom, cone.level, cone.top], radii))


def add_shaft(parts: Parts, profile: ShaftProfile, number: int, foot: Array, below: list[float], size: float) -> None:
    """``below`` are the levels of the caisson's walls, up to and with the roof."""
    shafts, name, closed = profile.shafts, f"shaft{number}", np.append(foot, foot[0])
    stops = {round(z, 6): z for z in profile.stops[::-1]}
    heights = below[:] if shafts.through_caisson else below[-1:]
    for low, high in pairwise(sorted(stops.values())):
        lower, upper = profile.radius(low), profile.radius(high)
        step = min(size, LONGEST_ROW * pi * (lower + upper) / len(foot))
        heights += levels((low, high), step * (high - low) / hypot(high - low, upper - lower))[1:]
    rows = [parts.nodes(profile.ring(closed, number, profile.radius(z)), z) for z in heights]
    for row, (low, high) in enumerate(pairwise(heights)):
        wall = float(np.interp((low + high) / 2, profile.taper, shafts.wall))
        parts.wall(rows[row : row + 2], [name, "shafts"], **({} if wall == shafts.wall[0] else {"thickness": wall}))
    centre = complex(*shafts.at[number - 1])
    axes = {"axes": {"about": [0.0, 0.0, 1.0], "through": [centre.real, centre.imag, 0.0]}}
    parts.group("shafts", shafts.wall[0])
    parts.keys["shell_groups"][name] = axes
    parts.node_set(f"{name}_foot", parts.nodes(foot, profile.roof))
    parts.node_set(f"{name}_top", rows[-1])
    parts.node_set("shaft_tops", rows[-1])
    parts.compartment(name, centre, (profile.roof + shafts.top) / 2)
    cone = profile.cone
    if cone:
        parts.group("cones", cone.wall)
        parts.keys["shell_groups"][f"cone{number}"] = axes
        _add_cone(parts, profile, cone, number, closed, size)


def _add_cone(parts: Parts, profile: ShaftProfile, cone: IceCone, number: int, foot: Array, size: float) -> None:
    name = f"cone{number}"
    side = [(profile.radius(cone.bottom), cone.bottom), (cone.diameter / 2, cone.level)]
    side.append((profile.radius(cone.top), cone.top))
    for part, (lower, upper) in zip(("cone_undersides", "cone_tops"), pairwise(side), strict=True):
        step = min(size, LONGEST_ROW * pi * (lower[0] + upper[0]) / (len(foot) - 1))
        count = max(2, ceil(hypot(upper[0] - lower[0], upper[1] - lower[1]) / step))
        stations = np.linspace(lower, upper, count + 1).tolist()
        parts.wall([parts.nodes(profile.ring(foot, number, r), z) for r, z in stations], [name, part, "cones"])
    z = cone.level + 0.01 * ((cone.top + cone.bottom) / 2 - cone.level)
    between = (profile.radius(z) + _cone_radius(profile, cone, z)) / 2
    parts.compartment(name, complex(profile.ring(foot[:1], number, between)[0]), z)
