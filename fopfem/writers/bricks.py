"""The cross-section of a member as eight-node cells, to be drawn out into bricks."""

from itertools import pairwise, product

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.sections import AngleSection, Flanged, Rectangle
from fopfem.models.section_properties import plates

ROUND = 8
"""Cells round a tube."""
SMALLEST_BORE = 0.02
"""Of the diameter: a solid bar is drawn with this hole, so that its cells keep four sides."""
_AROUND = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]) / 2
"""Corners, then the middles of the sides, anticlockwise."""


def tube_cells(diameter: float, wall: float) -> Array:
    """``(cells, 8, 2)``: y and z."""
    inner = max(diameter / 2 - wall, SMALLEST_BORE * diameter / 2)
    radius = inner + (diameter / 2 - inner) * _AROUND[:, 0]
    angle = 2 * np.pi / ROUND * ((np.arange(ROUND)[:, None] + _AROUND[:, 1]) % ROUND)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=2)


def plate_cells(section: Flanged | AngleSection | Rectangle) -> Array:
    """As ``tube_cells``, on the grid that the plates' edges and middles make."""
    parts = np.array(plates(section))
    sizes, centres = parts[:, :2], parts[:, 2:]
    edges = np.concatenate([centres - sizes / 2, centres + sizes / 2]).round(9)
    marks = [np.unique(edges[:, axis]) for axis in (0, 1)]
    for axis, levels in enumerate(marks):
        wide = np.diff(levels) > np.ptp(levels) / 3
        marks[axis] = np.sort(np.concatenate([levels, (levels[:-1] + np.diff(levels) / 2)[wide]]))
    cells = []
    for across, up in product(*map(pairwise, marks)):
        low, high = np.array([across, up]).T
        if (np.abs((low + high) / 2 - centres) < sizes / 2).all(axis=1).any():
            cells.append(low + (high - low) * _AROUND)
    return np.array(cells)


def numbered(cells: Array) -> tuple[Array, Array]:
    """For each distinct point its first place in the flattened cells, and the cells as numbers of those points."""
    _, first, number = np.unique(cells.reshape(-1, 2).round(8) + 0.0, axis=0, return_index=True, return_inverse=True)
    return first, number.reshape(-1, 8)
