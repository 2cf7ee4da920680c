"""Where a generated jacket's legs and levels are, and the tables that its parts are written into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from string import ascii_uppercase
from typing import Any, TypeVar

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.schema.jacket import Jacket
from fopfem.models.schema.site import Site

SHORTEST = 0.1
"""No piece is made shorter than this, in metres: it would be a mistake in the input, and spoil the stiffness matrix."""

Value = TypeVar("Value")


@dataclass(frozen=True)
class Face:
    """The plane between two neighbouring legs."""

    legs: tuple[str, str]
    place: int  # along its row or line, so that diagonals can alternate

    @property
    def name(self) -> str:
        return "".join(self.legs)


@dataclass(frozen=True)
class Layout:
    heads: dict[str, Array]  # by leg: x and y at the top level
    spread: dict[str, Array]  # by leg: the change of x and y for each metre down
    faces: tuple[Face, ...]
    cells: dict[str, tuple[str, ...]]  # the legs round each opening in plan, anticlockwise
    rows: tuple[tuple[str, ...], ...]  # the legs of a grid, row by row; empty for a polygon
    bottom: float
    levels: tuple[float, ...]

    def point(self, leg: str, z: float) -> Array:
        """On the leg's axis, which a pile may follow below the foot."""
        return np.append(self.heads[leg] + (self.levels[-1] - z) * self.spread[leg], z)

    def foot(self, leg: str) -> str:
        return f"{leg}-0" if self.levels[0] == self.bottom else f"{leg}-foot"

    def faces_round(self, cell: str) -> list[Face]:
        legs = self.cells[cell]
        by_legs = {frozenset(face.legs): face for face in self.faces}
        return [by_legs[frozenset(pair)] for pair in pairwise((*legs, legs[0]))]


@dataclass
class Framing:
    """Nodes and members under the keys of the model file."""

    material: str
    nodes: dict[str, Array] = field(default_factory=dict)
    members: dict[str, dict[str, Any]] = field(default_factory=dict)

    def node(self, name: str, point: Array | Sequence[float]) -> str:
        self.nodes[name] = np.asarray(point, float)
        return name

    def middle(self, name: str, nodes: Sequence[str]) -> str:
        return self.node(name, np.mean([self.nodes[node] for node in nodes], axis=0))

    def member(self, name: str, ends: Sequence[str], section: str, group: str, **keys: Any) -> None:
        self.members[name] = {"nodes": list(ends), "section": section, "material": self.material, "group": group} | keys

    def several(
        self, name: str, pairs: Sequence[Sequence[str]], section: str, group: str, offsets: Array | None = None
    ) -> None:
        """One member called ``name``, or more called ``name.1``, ``name.2``... ``offsets`` are ``(pairs, 2, 3)``."""
        for number, ends in enumerate(pairs):
            arms = () if offsets is None else zip("ij", offsets[number].round(12) + 0.0, strict=True)
            moved = {end: arm.tolist() for end, arm in arms if arm.any()}
            keys = {"offsets": moved} if moved else {}
            self.member(name if len(pairs) == 1 else f"{name}.{number + 1}", ends, section, group, **keys)

    def run(self, name: str, nodes: Sequence[str], section: str, group: str) -> None:
        self.several(name, list(pairwise(nodes)), section, group)


def each(values: Sequence[Value], count: int, what: str, *item: str) -> list[Value]:
    """One value for each of ``count`` bays, levels or gaps, from one for all or a full list."""
    if len(values) not in (1, count):
        raise InputError(
            f"{len(values)} values are given, but the number of {what} is {count}",
            "Give one value for all, or one for each",
            item=("jacket", *item),
        )
    return list(values) * (count // len(values))


def require_one_value(values: Sequence[Any], *item: str) -> None:
    if len(set(values)) > 1:
        raise InputError("a regular polygon is the same in all directions", "Give one value", item=("jacket", *item))


def lay_out(jacket: Jacket, site: Site | None) -> Layout:
    bottom, levels = _heights(jacket, site)
    gap = min((*jacket.spacing[0], *jacket.spacing[1]))
    if gap < 2 * SHORTEST:
        raise InputError(f"the legs are {gap:g} m apart", "Check the value and its unit", item=("jacket", "spacing"))
    slope = np.array([1 / batter if batter else 0.0 for batter in jacket.batter])
    if jacket.grid is None:
        return _polygon(jacket, slope[0], bottom, levels)
    xs, ys = (
        np.cumsum([0.0, *each(gaps, count - 1, f"gaps between legs along {axis}", "spacing")])
        for gaps, count, axis in zip(jacket.spacing, jacket.grid, "xy", strict=True)
    )
    rows = tuple(tuple(f"{row}{line + 1}" for line in range(len(xs))) for row in ascii_uppercase[: len(ys)])
    heads, spread = {}, {}
    for j, i in product(range(len(ys)), range(len(xs))):
        heads[rows[j][i]] = np.array([xs[i] - xs[-1] / 2, ys[j] - ys[-1] / 2])
        spread[rows[j][i]] = slope * [(i == len(xs) - 1) - (i == 0), (j == len(ys) - 1) - (j == 0)]
    planes = (*rows, *zip(*rows, strict=True))
    faces = tuple(Face(pair, place) for plane in planes for place, pair in enumerate(pairwise(plane)))
    cells = {
        near[i] + far[i + 1]: (near[i], near[i + 1], far[i + 1], far[i])
        for near, far in pairwise(rows)
        for i in range(len(xs) - 1)
    }
    return Layout(heads, spread, faces, dict(cells), rows, bottom, levels)


def _polygon(jacket: Jacket, slope: float, bottom: float, levels: tuple[float, ...]) -> Layout:
    gaps = [gap for gaps in jacket.spacing for gap in gaps]
    require_one_value(gaps, "spacing")
    require_one_value(jacket.batter, "batter")
    legs = tuple(ascii_uppercase[: jacket.legs[0]])
    step = 2 * np.pi / len(legs)
    outward = {leg: np.array([np.cos(k * step), np.sin(k * step)]) for k, leg in enumerate(legs)}
    radius = gaps[0] / (2 * np.sin(step / 2))
    return Layout(
        heads={leg: radius * way for leg, way in outward.items()},
        spread={leg: slope * way for leg, way in outward.items()},
        faces=tuple(Face(pair, 0) for pair in pairwise((*legs, legs[0]))),
        cells={"centre": legs},
        rows=(),
        bottom=bottom,
        levels=levels,
    )


def _heights(jacket: Jacket, site: Site | None) -> tuple[float, tuple[float, ...]]:
    """The height of the feet, and those of the horizontal framing."""
    if jacket.bottom is not None:
        bottom = jacket.bottom
    elif site is not None:
        bottom = -site.water_depth
    elif jacket.levels:
        bottom = jacket.levels[0]
    else:
        raise InputError("the height of the feet is missing", "Give a site, or bottom", item=("jacket",))
    if jacket.levels is None:
        assert jacket.top is not None and jacket.bays is not None
        if jacket.top - bottom < SHORTEST * jacket.bays:
            raise InputError(
                f"top = {jacket.top:g} m leaves no room for bays above the feet at z = {bottom:g} m",
                "Both are heights, z up from mean sea level",
                item=("jacket", "top"),
            )
        return bottom, tuple(np.linspace(bottom, jacket.top, jacket.bays + 1).tolist())
    if abs(jacket.levels[0] - bottom) < 1e-6:  # as when the two come in different units
        bottom = jacket.levels[0]
    else:
        require_apart((bottom, jacket.levels[0]), "the feet", "levels")
    require_apart(jacket.levels, "the level below", "levels")
    return bottom, jacket.levels


def require_apart(heights: Sequence[float], lower: str, *item: str) -> None:
    for low, high in pairwise(heights):
        if high - low < SHORTEST:
            raise InputError(
                f"z = {high:g} m is not at least {SHORTEST:g} m above {lower} at z = {low:g} m",
                "Heights are z up from mean sea level, listed from the bottom",
                item=("jacket", *item),
            )
