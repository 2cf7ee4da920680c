"""Points, lines and polygons in plan. Lines are arrays ``(lines, 2 ends, 2)``."""

import numpy as np

from fopfem.models.constants import Array


def cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def sides(corners: Array) -> Array:
    """The lines round a polygon."""
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)


def meetings(lines: Array, others: Array) -> tuple[Array, Array]:
    """The shares ``(lines, others)`` along each at which the two meet when extended; NaN if they are parallel."""
    along, across = (lines[:, 1] - lines[:, 0])[:, None], (others[:, 1] - others[:, 0])[None]
    apart = others[None, :, 0] - lines[:, None, 0]
    turn = cross(along, across)
    turn = np.where(abs(turn) > 1e-12 * np.linalg.norm(along, axis=2) * np.linalg.norm(across, axis=2), turn, np.nan)
    return cross(apart, across) / turn, cross(apart, along) / turn


def crossings(lines: Array, others: Array) -> Array:
    """The points at which lines cross others, away from the ends of both."""
    ours, theirs = meetings(lines, others)
    row, column = np.nonzero((abs(ours - 0.5) < 0.5 - 1e-10) & (abs(theirs - 0.5) < 0.5 - 1e-10))
    return lines[row, 0] + ours[row, column, None] * (lines[row, 1] - lines[row, 0])


def points_along(line: Array, points: Array, tolerance: float) -> Array:
    """The rows of the points that lie on a line, in order from its start."""
    chord = line[1] - line[0]
    share = (points - line[0]) @ chord / (chord @ chord)
    gap = np.linalg.norm(points - line[0] - share.clip(0, 1)[:, None] * chord, axis=1)
    rows = np.flatnonzero(gap <= tolerance)
    return rows[np.argsort(share[rows])]


def encloses(boundary: Array, point: Array) -> bool:
    """Whether closed loops of lines have the point inside an odd number of them."""
    start, end = boundary[:, 0] - point, boundary[:, 1] - point
    passing = (start[:, 1] > 0) != (end[:, 1] > 0)
    return bool(np.count_nonzero(passing & ((cross(start, end) > 0) == (end[:, 1] > 0))) % 2)


def enclosed_area(boundary: Array) -> float:
    """Positive inside anticlockwise loops."""
    return float(cross(boundary[:, 0] - boundary[0, 0], boundary[:, 1] - boundary[0, 0]).sum() / 2)


def convex_outline(points: Array) -> Array:
    """Anticlockwise."""
    from scipy.spatial import ConvexHull

    return points[ConvexHull(points).vertices]


def side_directions(corners: Array) -> Array:
    """Unit vectors along the sides of a polygon."""
    chords = np.roll(corners, -1, axis=0) - corners
    return chords / np.linalg.norm(chords, axis=1, keepdims=True)


def box_areas(corners: Array, directions: Array) -> Array:
    """Of the rectangles round a polygon that lie along each of the unit ``directions``."""
    return np.ptp(corners @ directions.T, axis=0) * np.ptp(cross(corners[:, None], directions), axis=0)
