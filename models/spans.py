"""Stretches of members, and the Gauss points at which loads and masses along them are sampled."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points on 0 to 1, and their weights."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def ranks(counts: Array) -> tuple[Array, Array]:
    """For ``counts`` children of each parent: every child's parent, and its place among that parent's children."""
    parent = np.repeat(np.arange(len(counts)), counts)
    return parent, np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]


@dataclass(frozen=True)
class Spans:
    """Stretches from ``start`` to ``end``, as shares of the length of ``member``."""

    member: Array
    start: Array
    end: Array

    @classmethod
    def whole(cls, member: Array) -> Self:
        return cls(member, np.zeros(len(member)), np.ones(len(member)))

    def __len__(self) -> int:
        return len(self.member)

    def __getitem__(self, rows: Array) -> "Spans":
        return Spans(self.member[rows], self.start[rows], self.end[rows])

    def at(self, shares: Array | tuple[float, ...]) -> Array:
        """The shares of the member's length ``(spans, k)`` at the given shares of each span."""
        return self.start[:, None] + (self.end - self.start)[:, None] * np.asarray(shares)

    def heights(self, members: Members, shares: Array | tuple[float, ...] = (0.0, 1.0)) -> Array:
        return members.points(self.member, self.at(shares))[..., 2]

    def lengths(self, members: Members) -> Array:
        return (self.end - self.start) * members.length[self.member]

    def sampled(self, members: Members, count: int) -> tuple[Array, Array]:
        """``count`` Gauss points a span, as shares of the member's length, and the metres that each stands for."""
        points, weights = gauss(count)
        return self.at(points), self.lengths(members)[:, None] * weights

    def cut(self, shares: Array) -> "Spans":
        """Cut at ``shares`` ``(spans, k)`` of the member's length, where they fall inside the span."""
        margin = 1e-12
        inside = (shares > self.start[:, None] + margin) & (shares < self.end[:, None] - margin)
        marks = np.sort(np.column_stack([self.start, np.where(inside, shares, self.end[:, None]), self.end]), axis=1)
        row, column = np.nonzero(np.diff(marks, axis=1) > 0)
        return Spans(self.member[row], marks[row, column], marks[row, column + 1])

    def cut_at_heights(self, members: Members, heights: Array | list[float]) -> "Spans":
        """Cut where the axis passes the ``heights``, which are common or given ``(spans, k)``."""
        low, high = members.ends[self.member, :, 2].T[:, :, None]
        rise = np.where(high == low, np.nan, high - low)
        return self.cut((np.asarray(heights) - low) / rise)

    def divided(self, counts: Array) -> "Spans":
        """Each span in ``counts`` equal parts."""
        parent, place = ranks(counts)
        step = ((self.end - self.start) / counts)[parent]
        start = self.start[parent] + place * step
        return Spans(self.member[parent], start, np.where(place + 1 == counts[parent], self.end[parent], start + step))
