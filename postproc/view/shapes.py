"""Many copies of a simple shape as one mesh."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.view.scene import Geometry

Profile = Sequence[tuple[float, float]]
"""Points of an outline: the share of the way along the axis, and the share of the radius."""

CONE: Profile = ((0, 0), (1, 1), (1, 0))
DRUM: Profile = ((0, 0), (0, 1), (1, 1), (1, 0))
ARROW: Profile = ((0, 0), (0, 0.36), (0.7, 0.36), (0.7, 1), (1, 0))
TWO_HEADS: Profile = ((0, 0), (0, 0.36), (0.55, 0.36), (0.55, 1), (0.78, 0.3), (0.78, 1), (1, 0))


def copies(cells: Array, count: int, points_each: int) -> Array:
    return (cells + points_each * np.arange(count)[:, None, None]).reshape(-1, cells.shape[1])


def grid_cells(rows: int, columns: int) -> Array:
    """The quadrilaterals between points that are laid out row by row."""
    first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
    return first + np.array([0, 1, columns + 1, columns])


def lines(points: Array) -> Geometry:
    """Polylines through ``points`` ``(lines, k, 3)``."""
    count, each = points.shape[:2]
    return Geometry(points.reshape(-1, 3), copies(np.arange(each - 1)[:, None] + np.arange(2), count, each))


def sheets(points: Array) -> Geometry:
    """Surfaces through ``points`` ``(sheets, rows, columns, 3)``."""
    count, rows, columns = points.shape[:3]
    return Geometry(points.reshape(-1, 3), copies(grid_cells(rows, columns), count, rows * columns))


def walls(top: Array, bottom: float) -> Geometry:
    """From an anticlockwise rim down to a height, facing outward."""
    return sheets(np.array([[top * (1, 1, 0) + (0, 0, bottom), top]]))


def across(axis: Array) -> tuple[Array, Array]:
    """Two unit vectors square to each ``axis`` ``(n, 3)`` and to each other."""
    unit = axis / np.linalg.norm(axis, axis=1, keepdims=True)
    first = np.cross(np.where(np.abs(unit[:, 2:]) < 0.9, (0.0, 0.0, 1.0), (0.0, 1.0, 0.0)), unit)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    return first, np.cross(unit, first)


def turned(start: Array, axis: Array, radius: Array | float, profile: Profile, sides: int = 12) -> Geometry:
    """Solids of revolution from ``start`` to ``start + axis``."""
    axis = np.broadcast_to(axis, start.shape)
    along, out = np.array(profile, float).T
    angle = (np.arange(sides + 1)[:, None] + 0.5) * 2 * np.pi / sides
    first, second = across(axis)
    spokes = (first[:, None] * np.cos(angle) + second[:, None] * np.sin(angle)) * np.reshape(radius, (-1, 1, 1))
    centres = start[:, None] + axis[:, None] * along[:, None]
    return sheets(centres[:, :, None] + spokes[:, None] * out[:, None, None])


def balls(centres: Array, radius: Array | float, sides: int = 16) -> Geometry:
    angle = np.linspace(0, np.pi, sides // 2 + 1)
    profile = list(zip((1 - np.cos(angle)) / 2, np.sin(angle), strict=True))
    unit = turned(np.array([[0.0, 0.0, -1.0]]), np.array([0.0, 0.0, 2.0]), 1.0, profile, sides)
    points = centres[:, None] + unit.points * np.reshape(radius, (-1, 1, 1))
    cells = copies(unit.cells, len(centres), len(unit.points))
    return Geometry(points.reshape(-1, 3), cells, np.tile(unit.points, (len(centres), 1)))


def coils(start: Array, axis: Array, radius: Array) -> Geometry:
    """Springs of four turns, as lines."""
    share = np.linspace(0, 1, 61)[:, None]
    first, second = across(axis)
    angle, wound = 10 * np.pi * share, (share > 0.1) & (share < 0.9)
    spokes = (first[:, None] * np.cos(angle) + second[:, None] * np.sin(angle)) * wound
    return lines(start[:, None] + axis[:, None] * share + spokes * radius[:, None, None])


def box_corners(low: Array, high: Array) -> Array:
    return np.stack(np.meshgrid(*zip(low, high, strict=True)), axis=-1).reshape(-1, 3)
