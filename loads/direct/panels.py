"""The panels that beams enclose in plan."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.plan import crossings, enclosed_area, encloses, points_along

TOLERANCE = 2e-3
"""Points closer than this are one, so that coordinates rounded to the millimetre still close a panel."""


@dataclass(frozen=True)
class DeckPanel:
    edges: Array  # (edges, 2, 2) with the panel on their left; one that juts into it is there in both directions
    beams: tuple[tuple[int, ...], ...]  # the beams that lie along each edge
    has_holes: bool


def _distinct(points: Array) -> Array:
    """The points that have no earlier one within ``TOLERANCE``."""
    points = points[np.sort(np.unique(points, axis=0, return_index=True)[1])]
    is_distinct = np.ones(len(points), bool)
    for low in range(0, len(points), 256):
        apart = np.linalg.norm(points[low : low + 256, None] - points[: low + 256], axis=2)
        is_distinct[low : low + 256] = (apart <= TOLERANCE).argmax(axis=1) == np.arange(low, low + len(apart))
    return points[is_distinct]


def find_panels(beams: Array) -> list[DeckPanel]:
    """The bounded faces of the drawing of ``beams`` ``(beams, 2, 2)``."""
    blocks = range(0, len(beams), 256)
    points = np.concatenate([beams.reshape(-1, 2), *(crossings(beams[k : k + 256], beams[k:]) for k in blocks)])
    points = _distinct(points)
    along: dict[tuple[int, int], list[int]] = defaultdict(list)
    for beam, line in enumerate(beams):
        for start, end in pairwise(points_along(line, points, TOLERANCE).tolist()):
            along[start, end].append(beam)
            along[end, start].append(beam)
    loops = _loops(points, list(along))
    areas = [enclosed_area(points[np.array(loop)]) for loop in loops]
    faces = sorted((row for row, area in enumerate(areas) if area > TOLERANCE**2), key=areas.__getitem__)
    holes: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for loop, area in zip(loops, areas, strict=True):
        if area <= TOLERANCE**2:  # the rim of a connected set of beams, which may be an island in a panel
            corners = {start for start, _ in loop}
            for face in faces:
                apart = corners.isdisjoint(start for start, _ in loops[face])
                if apart and encloses(points[np.array(loops[face])], points[loop[0][0]]):
                    holes[face] += loop
                    break
    boundaries = [(loops[face] + holes[face], bool(holes[face])) for face in faces]
    return [
        DeckPanel(points[np.array(edges)], tuple(tuple(along[edge]) for edge in edges), has_holes)
        for edges, has_holes in boundaries
    ]


def _loops(points: Array, edges: list[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """Walks every directed edge once, always taking the sharpest turn to the left."""
    around: dict[int, list[int]] = defaultdict(list)
    for start, end in sorted(edges, key=lambda edge: np.arctan2(*(points[edge[1]] - points[edge[0]])[::-1])):
        around[start].append(end)
    following = {(start, end): (end, around[end][around[end].index(start) - 1]) for start, end in edges}
    loops = []
    for edge in edges:
        loop = []
        while edge in following:
            loop.append(edge)
            edge = following.pop(edge)
        if loop:
            loops.append(loop)
    return loops
