"""The share of a panel's area that each of its edges carries."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fopfem.loads.direct.panels import TOLERANCE, DeckPanel
from fopfem.models.constants import Array
from fopfem.models.plan import cross, crossings, enclosed_area, sides
from fopfem.models.spans import gauss

POINTS = 4
X, Y = np.eye(2)


class TributaryStrip(NamedTuple):
    """A stretch of an edge, and the area that each of its Gauss points carries."""

    edge: int
    ends: Array  # (2, 2)
    area: Array  # (POINTS,)


class Tributary(NamedTuple):
    """The strips of a whole deck, one row each."""

    beam: Array
    ends: Array  # (strips, 2, 2)
    area: Array  # (strips, POINTS)
    covered: Array  # the loaded area, and its integrals of x and y
    by_lever: int  # how many panels the lever rule shared in two directions


def share_panels(panels: list[DeckPanel], outline: Array | None, span: str) -> Tributary:
    """Of what lies inside the lines of ``outline``, or of all. ``span`` is x, y or both."""
    covered = np.zeros(3)
    by_lever = 0
    direction = Y if span == "y" else X
    shared: list[tuple[int, Array, Array]] = []
    known: dict[bytes, list[TributaryStrip] | None] = {}
    for panel in panels:
        if outline is not None and _boxes_apart(panel.edges, outline):
            continue
        whole = outline is None and span == "both"
        strips = [] if whole else lever_strips(panel.edges, direction, outline)
        moments = _plan_moments(panel.edges) if whole else area_moments(strips)
        covered += moments
        if span == "both" and moments[0] > TOLERANCE**2:
            full = whole or moments[0] >= enclosed_area(panel.edges) - sliver(panel.edges)
            nearest = _nearest_edge(panel, known) if full else None
            by_lever += nearest is None
            strips = nearest or two_way_strips(panel.edges, outline)
        for edge, ends, area in strips:
            shared += [(beam, ends, area / len(panel.beams[edge])) for beam in panel.beams[edge]]
    beams, places, areas = (np.array([row[column] for row in shared]) for column in range(3))
    return Tributary(beams, places, areas, covered, by_lever)


def sliver(boundary: Array) -> float:
    """The area that rounded coordinates can add to a polygon or take from it."""
    return float(np.linalg.norm(boundary[:, 1] - boundary[:, 0], axis=1).sum() * TOLERANCE / 4)


def _boxes_apart(lines: Array, others: Array) -> bool:
    starts, other = lines[:, 0], others[:, 0]
    return bool((starts.min(axis=0) >= other.max(axis=0)).any() or (starts.max(axis=0) <= other.min(axis=0)).any())


def _plan_moments(edges: Array) -> Array:
    """As ``area_moments``, of all that the edges enclose."""
    twice = cross(edges[:, 0], edges[:, 1])
    return np.array([twice.sum() / 2, *(twice @ edges.sum(axis=1) / 6)])


def _nearest_edge(panel: DeckPanel, known: dict[bytes, list[TributaryStrip] | None]) -> list[TributaryStrip] | None:
    """None unless the panel is convex. Most panels of a deck are alike, and so are ``known``."""
    origin = panel.edges[0, 0]
    shape = panel.edges - origin
    key = (shape.round(10) + 0.0).tobytes()
    if key not in known:
        corners = convex_corners(panel)
        known[key] = nearest_edge_strips(shape, corners) if corners else None
    strips = known[key]
    return strips and [TributaryStrip(edge, ends + origin, area) for edge, ends, area in strips]


def lever_strips(edges: Array, direction: Array, outline: Array | None = None) -> list[TributaryStrip]:
    """Planks along ``direction``, simply supported on the edges, and loaded inside the lines of ``outline``.

    Both ends of a plank are Gauss points, so the strips are in equilibrium with the load whatever its shape.
    """
    turn = np.array([direction, (-direction[1], direction[0])])
    bearers = edges @ turn.T
    limits = bearers if outline is None else outline @ turn.T
    corners = [bearers[:, 0], limits[:, 0], crossings(bearers, limits)]
    marks = np.unique(np.concatenate(corners)[:, 1].clip(bearers[..., 1].min(), bearers[..., 1].max()))
    shares, weights = gauss(POINTS)
    strips = []
    for low, high in pairwise(marks):
        if high - low < 1e-11:
            continue
        across = low + (high - low) * np.array([0.0, 1.0, *shares])
        rows, along = _passing(bearers, across)
        bounds = _passing(limits, across)[1][:, 2:]
        for first in range(0, len(rows), 2):
            left, right = along[first : first + 2, 2:]
            start = bounds[::2].clip(left, right)
            end = bounds[1::2].clip(left, right)
            loaded = (end - start).sum(axis=0)
            if not loaded.any():
                continue
            moment = ((end - start) * ((start + end) / 2 - left)).sum(axis=0)
            on_right = moment / np.maximum(right - left, 1e-300)
            for side, width in ((first, loaded - on_right), (first + 1, on_right)):
                ends = np.column_stack([along[side, :2], across[:2]]) @ turn
                strips.append(TributaryStrip(int(rows[side]), ends, width * weights * (high - low)))
    return strips


def _passing(lines: Array, across: Array) -> tuple[Array, Array]:
    """The lines that pass through a band, from left to right, and their first coordinates at ``across``."""
    middle = across[:2].mean()
    rows = np.flatnonzero((lines[:, 0, 1] > middle) != (lines[:, 1, 1] > middle))
    start = lines[rows, 0]
    chord = lines[rows, 1] - lines[rows, 0]
    along = start[:, :1] + (across - start[:, 1:]) / chord[:, 1:] * chord[:, :1]
    order = np.argsort(along[:, :2].sum(axis=1))
    return rows[order], along[order]


def two_way_strips(edges: Array, outline: Array | None) -> list[TributaryStrip]:
    """The lever rule along both sides of the smallest rectangle round the panel.

    Of a rectangle a by b, a < b, the nearest-edge rule gives a / 2b to the short sides; so does this. Where several
    rectangles are the smallest they share the load, so that the answer does not depend on the order of the edges.
    """
    chords = edges[:, 1] - edges[:, 0]
    angles = np.arctan2(chords[:, 1], chords[:, 0]) % (np.pi / 2)
    angles = angles[np.unique(np.round(angles / (np.pi / 2), 7) % 1, return_index=True)[1]]
    axes = np.array([[np.cos(angles), np.sin(angles)], [-np.sin(angles), np.cos(angles)]]).transpose(2, 0, 1)
    extents = np.ptp(axes @ edges[:, 0].T, axis=2)
    smallest = np.flatnonzero(extents.prod(axis=1) <= extents.prod(axis=1).min() * (1 + 1e-7))
    strips = []
    for row in smallest:
        short, long = np.argsort(extents[row])
        lengthwise = extents[row, short] / extents[row, long] / 2
        for axis, share in ((short, 1 - lengthwise), (long, lengthwise)):
            planks = lever_strips(edges, axes[row, axis], outline)
            strips += [strip._replace(area=strip.area * share / len(smallest)) for strip in planks]
    return strips


def convex_corners(panel: DeckPanel) -> list[int] | None:
    """The edges that start the straight sides of a convex panel; None for any other panel."""
    if panel.has_holes:
        return None
    points = panel.edges[:, 0]
    corners = list(range(len(points)))
    while len(corners) >= 3:
        here = points[corners]
        before = here - np.roll(here, 1, axis=0)
        after = np.roll(here, -1, axis=0) - here
        bulge = cross(before, after) / np.maximum(np.linalg.norm(before + after, axis=1), TOLERANCE)
        kink = np.where((before * after).sum(axis=1) > 0, abs(bulge), np.inf)
        if kink.min() > TOLERANCE:
            return corners if (bulge > TOLERANCE).all() else None
        del corners[int(kink.argmin())]
    return None


def nearest_edge_strips(edges: Array, corners: list[int]) -> list[TributaryStrip]:
    """Every point of a convex panel goes to the foot of its perpendicular on the nearest side.

    Over a whole panel this is in equilibrium: a point at distance d moves by the gradient of -d^2 / 2, whose
    integral vanishes because d is zero all round.
    """
    lines = sides(edges[corners, 0])
    chords = lines[:, 1] - lines[:, 0]
    tangents = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    shares, weights = gauss(POINTS)
    strips = []
    for side, (first, last) in enumerate(pairwise([*corners, corners[0] + len(edges)])):
        origin, tangent = lines[side, 0], tangents[side]
        others = np.arange(len(lines)) != side
        # The bisector with each other side lies at depth + slope * s from this one.
        closing = ((tangents[others] - tangent) ** 2).sum(axis=1) / 2
        depth = cross(tangents[others], origin - lines[others, 0]) / closing
        slope = cross(tangents[others], tangent) / closing
        steeper, other = np.nonzero(slope[:, None] > slope + 1e-12)
        kinks = (depth[other] - depth[steeper]) / (slope[steeper] - slope[other])
        kinks = kinks[depth[steeper] + slope[steeper] * kinks <= (depth + slope * kinks[:, None]).min(axis=1) + 1e-7]
        for edge in np.arange(first, last) % len(edges):
            start, end = (edges[edge] - origin) @ tangent
            inside = np.unique(kinks[(kinks > start + 1e-9) & (kinks < end - 1e-9)])
            for low, high in pairwise([start, *inside, end]):
                width = (depth + slope * (low + (high - low) * shares)[:, None]).min(axis=1)
                at = (np.array([[low], [high]]) - start) / (end - start)
                ends = edges[edge, 0] + at * (edges[edge, 1] - edges[edge, 0])
                strips.append(TributaryStrip(int(edge), ends, width * weights * (high - low)))
    return strips


def area_moments(strips: list[TributaryStrip]) -> Array:
    """The area that strips carry, and its integrals of x and y."""
    ends = np.array([strip.ends for strip in strips]).reshape(-1, 2, 2)
    area = np.array([strip.area for strip in strips]).reshape(-1, POINTS)
    shares = gauss(POINTS)[0]
    return np.array([area.sum(), *(area @ (1 - shares) @ ends[:, 0] + area @ shares @ ends[:, 1])])
