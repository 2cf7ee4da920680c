"""One body that a level plane cuts, as ice and waves meet it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.facets import Facets, across
from fopfem.models.plan import cross, enclosed_area, sides

_ANGLES = np.radians(np.arange(0, 360, 2.5))
CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
SAME = 1e-6
"""Lengths, slopes and shares that differ by less count as equal."""


@dataclass(frozen=True, eq=False)
class Leg:
    """One body at one level: a member, or shells that are joined there."""

    name: str
    centre: Array  # (3,)
    outline: Array  # (corners, 2) convex and anticlockwise, round the outer face
    drift: Array  # (2,) how the centre moves in plan for each metre of height
    shells: Array  # rows; none for a member
    cuts: Facets | None = None  # through the mid-surface of the shells
    member: int = -1
    at: float = 0.0  # share of the member's length
    radii: Array | None = None  # (2, 2) conjugate radii of a round member's ellipse
    taper: float = 0.0  # degrees from the vertical of a member's side; positive where it narrows upward

    def width(self, direction: Array) -> float:
        """Across the ``direction``."""
        side = across(direction)[:2]
        return float(np.ptp(self.outline @ side) if self.radii is None else 2 * np.linalg.norm(self.radii @ side))

    @cached_property
    def mean_width(self) -> float:
        """Over all directions, which is the perimeter over pi."""
        if self.radii is not None:
            return float(2 * np.linalg.norm(CIRCLE @ self.radii.T, axis=1).mean())
        return float(np.linalg.norm(np.diff(sides(self.outline), axis=1), axis=2).sum() / np.pi)

    @cached_property
    def area(self) -> float:
        if self.radii is not None:
            return float(np.pi * abs(np.linalg.det(self.radii)))
        return enclosed_area(sides(self.outline))

    @cached_property
    def is_rectangular(self) -> bool:
        """Whether it fills nine tenths of a rectangle; a circle fills 0.79 and an octagon 0.83."""
        chords = self._chords / np.linalg.norm(self._chords, axis=1, keepdims=True)
        boxes = np.ptp(self.outline @ chords.T, axis=0) * np.ptp(self.outline @ (chords[:, ::-1] * (1, -1)).T, axis=0)
        return bool(self.area > 0.9 * boxes.min())

    @property
    def lean(self) -> float:
        """Degrees from the vertical of a member's axis."""
        return float(np.degrees(np.arctan(np.linalg.norm(self.drift))))

    @cached_property
    def facets(self) -> Facets:
        if self.cuts is not None:
            return self.cuts
        count = len(self.outline)
        taper = np.radians(self.taper)
        ends = sides(np.column_stack([self.outline, np.full(count, self.centre[2])]))
        outward = np.cross(ends[:, 1] - ends[:, 0], (0, 0, 1))
        normal = np.cos(taper) * outward / np.linalg.norm(outward, axis=1, keepdims=True) + (0, 0, np.sin(taper))
        return Facets(ends, normal, np.zeros((count, 4), int), np.zeros((count, 2, 4)))

    @cached_property
    def surface(self) -> Facets:
        return self.facets if self.cuts is None else self.facets.outer()

    def tilts(self, direction: Array) -> tuple[float, float]:
        """The mean tilt of the side that faces something moving along ``direction``, and its standard deviation."""
        if self.cuts is None:
            return self.taper, 0.0
        key = tuple(direction)
        if key not in self._tilts:
            self._tilts[key] = _tilts(self.cuts.facing(direction), direction)
        return self._tilts[key]

    @cached_property
    def _tilts(self) -> dict[tuple[float, ...], tuple[float, float]]:
        return {}

    def shells_of(self, facets: Facets) -> Array:
        """The row of the shell in which each of some parts of the ``cuts`` lies."""
        return np.array([self._shell_by_nodes[nodes] for nodes in map(tuple, facets.nodes.tolist())], int)

    @cached_property
    def _shell_by_nodes(self) -> dict[tuple[int, ...], int]:
        return dict(zip(map(tuple, self.facets.nodes.tolist()), self.shells.tolist(), strict=True))

    def is_at(self, z: float) -> bool:
        return bool(abs(self.centre[2] - z) < SAME)

    def holds(self, points: Array) -> Array:
        """Which of the ``points`` ``(n, 2)`` lie inside the outline."""
        return cross(self._chords, points[:, None] - self.outline).min(axis=1) >= 0

    @cached_property
    def _chords(self) -> Array:
        return np.diff(sides(self.outline), axis=1)[:, 0]


def _tilts(front: Facets, direction: Array) -> tuple[float, float]:
    widths = front.widths(direction)
    if not widths.size:
        return 0.0, 0.0
    mean = np.average(front.tilt, weights=widths)
    return float(mean), float(np.sqrt(np.average((front.tilt - mean) ** 2, weights=widths)))
