"""The walls of a caisson in plan, cut into pieces where they meet."""

from dataclasses import dataclass
from itertools import combinations, pairwise
from math import ceil, pi

import numpy as np
from scipy.spatial import KDTree

from fopfem.models.constants import Array
from fopfem.models.errors import InputError

SAME_POINT = 1e-5
SHARPEST_JOINT = 7.0


@dataclass(frozen=True)
class Wall:
    """Straight from ``start`` to ``end``, or an anticlockwise circle about ``start``. Points are x + iy."""

    key: str  # of the generator: caisson, cells or shafts
    name: str
    thickness: float
    start: complex
    end: complex = 0j
    radius: float = 0.0

    def at(self, along: Array) -> Array:
        """Points at angles of a circle, or at shares of a line."""
        return self.start + (self.radius * np.exp(1j * along) if self.radius else along * (self.end - self.start))

    def find(self, points: Array) -> tuple[Array, Array]:
        """Where the points lie along the wall, and whether they lie on it."""
        if self.radius:
            along = (np.angle(points - self.start) + 1e-9) % (2 * pi) - 1e-9
        else:
            along = np.clip(((points - self.start) / (self.end - self.start)).real, 0, 1)
        return along, np.abs(self.at(along) - points) < SAME_POINT


@dataclass(frozen=True)
class WallSegment:
    """The part of a wall between two neighbouring joints."""

    wall: Wall
    joints: tuple[int, int]
    along: tuple[float, float]

    @property
    def length(self) -> float:
        return (self.along[1] - self.along[0]) * (self.wall.radius or abs(self.wall.end - self.wall.start))

    def points(self, count: int) -> Array:
        return self.wall.at(np.linspace(*self.along, count + 1))


def cut(walls: list[Wall]) -> tuple[Array, list[WallSegment]]:
    """The joints and the pieces. Where straight walls overlap, the earlier one stands."""
    corners = [end for wall in walls if not wall.radius for end in (wall.start, wall.end)]
    for earlier, other in combinations(walls, 2):
        points = np.array(_crossings(earlier, other), complex)
        corners += list(points[earlier.find(points)[1] & other.find(points)[1]])
    for wall in walls:
        if wall.radius and wall.find(np.array(corners, complex))[1].sum() < 2:
            corners += list(wall.at(np.arange(4) * pi / 2))
    plan = in_plan(np.array(corners))
    joints = np.array(corners)[sorted({min(near) for near in KDTree(plan).query_ball_point(plan, SAME_POINT)})]
    pieces: dict[object, WallSegment] = {}
    for wall in walls:
        along, on = wall.find(joints)
        stops = sorted(zip(along[on].tolist(), np.flatnonzero(on).tolist(), strict=True))
        if wall.radius:
            stops.append((stops[0][0] + 2 * pi, stops[0][1]))
        for (first, a), (last, b) in pairwise(stops):
            pieces.setdefault((wall, a) if wall.radius else frozenset((a, b)), WallSegment(wall, (a, b), (first, last)))
    return joints, list(pieces.values())


def in_plan(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def _crossings(first: Wall, other: Wall) -> list[complex]:
    """Of two circles, or of lines without end."""
    first, other = sorted((first, other), key=lambda wall: wall.radius)
    gap = other.start - first.start
    if first.radius:
        if abs(gap) < SAME_POINT:
            return []
        foot = (abs(gap) ** 2 + first.radius**2 - other.radius**2) / (2 * abs(gap))
        middle, direction, half = first.start + foot * gap / abs(gap), 1j * gap / abs(gap), first.radius**2 - foot**2
    else:
        direction = (first.end - first.start) / abs(first.end - first.start)
        local = gap / direction
        if not other.radius:
            run = (other.end - other.start) / direction
            return [] if abs(run.imag) < 1e-9 * abs(run) else [other.start - local.imag / run.imag * run * direction]
        middle, half = first.start + local.real * direction, other.radius**2 - local.imag**2
    return [middle + sign * half**0.5 * direction for sign in (1, -1)] if half > 0 else []


def require_room(pieces: list[WallSegment]) -> None:
    """Walls either meet squarely enough to be meshed, or stand further apart than their thickness."""
    leaving: dict[int, list[tuple[complex, WallSegment]]] = {}
    for piece in pieces:
        fine = piece.points(200)
        for joint, direction in zip(piece.joints, (fine[1] - fine[0], fine[-2] - fine[-1]), strict=True):
            leaving.setdefault(joint, []).append((direction, piece))
    for joint, arms in leaving.items():
        for (a, first), (b, other) in combinations(arms, 2):
            angle = abs(np.angle(a / b, deg=True))
            if angle < SHARPEST_JOINT:
                place = first.points(1)[first.joints.index(joint)]
                raise _clash(first, other, f"meet at only {angle:.0f} degrees", place)
    lines = [piece.points(min(ceil(4 * piece.length / piece.wall.thickness), 2000)) for piece in pieces]
    points, owner = np.concatenate(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    half = np.array([piece.wall.thickness / 2 for piece in pieces])[owner]
    ends = np.array([piece.joints for piece in pieces])[owner]
    walls = {piece.wall: number for number, piece in enumerate(pieces)}
    wall = np.array([walls[piece.wall] for piece in pieces])[owner]
    joined = np.eye(len(pieces), dtype=bool)
    for arms in leaving.values():
        numbers = [walls[piece.wall] for _, piece in arms]
        joined[np.ix_(numbers, numbers)] = True
    a, b = KDTree(in_plan(points)).query_pairs(2 * half.max(), output_type="ndarray").T
    gap = np.abs(points[a] - points[b])
    neighbours = (ends[a, :, None] == ends[b, None, :]).any(axis=(1, 2))
    # Walls that cross each other may come close there, but two joints may not all but coincide.
    room = np.where(joined[wall[a], wall[b]], 0.5, 1.0) * (half[a] + half[b])
    close = np.flatnonzero(~neighbours & (gap < room - SAME_POINT))
    if len(close):
        worst = close[
            np.lexsort((wall[a[close]] == wall[b[close]], gap[close].round(6), joined[wall[a], wall[b]][close]))[0]
        ]
        problem = f"come within {gap[worst]:.2f} m, less than their thickness, without sharing a joint"
        raise _clash(pieces[owner[a[worst]]], pieces[owner[b[worst]]], problem, points[a[worst]])


def _clash(segment: WallSegment, other: WallSegment, problem: str, place: complex) -> InputError:
    first, second = sorted((segment.wall, other.wall), key=lambda wall: wall.key)
    return InputError(
        f"{first.name} and {second.name} {problem}, near x = {place.real + 0:.2f}, y = {place.imag + 0:.2f} m",
        "Move one, so that they either cross clearly or stand apart",
        item=("gravity", second.key),
    )
