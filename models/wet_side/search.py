"""Sorts the faces of a mesh into the outside, the soil, and the spaces that can hold liquid."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.wet_side.edges import Fans, edge_fans
from fopfem.models.wet_side.faces import Faces

SEA, SOIL, DRY = -1, -2, -3
"""SEA is all the outside above the seabed, in the water or over it."""
LEVEL_TOLERANCE = 1e-3
"""Heights this close count as equal; less in a mesh under 10 m across."""


@dataclass(frozen=True)
class Spaces:
    """One value a face."""

    faces: Faces
    fans: Fans
    space: Array  # SEA, SOIL, or the number of a compartment, from 0
    floor: Array  # the seabed where the face runs down into the soil, else -inf
    grounded: Array  # true where the face has an edge on or in the soil
    rim: Array  # where the face's compartment overflows; inf if it is closed
    seabed: float  # raised to the mid-surface of a slab that rests on it


def find_spaces(
    points: Array, corners: Array, thickness: Array, seabed: float = -np.inf, level: float = -np.inf
) -> Spaces:
    """``corners`` is ``(shells, 4)``, and ``level`` is still water. Without a site both heights are -inf."""
    faces = Faces.of(points, corners)
    fans = edge_fans(points, corners)
    near = min(LEVEL_TOLERANCE, 1e-4 * np.ptp(faces.triangles.reshape(-1, 3), axis=0).max())
    flat = faces.high - faces.low <= near
    resting = flat & (faces.low <= seabed + np.repeat(thickness, 2) / 2 + near)
    bed = float(faces.low[resting].max(initial=seabed))
    links = fans.facing()
    link_low, link_high = np.sort(points[fans.ends, 2], axis=1).T
    floor = np.full(len(flat), -np.inf)

    # Below the seabed, whatever is not inside the structure is soil.
    buried = (faces.low < bed - near) | (resting & (faces.area_vectors[:, 2] < 0))
    earth = buried & (_vessels(faces, buried, links[link_low <= bed + near], floor, bed)[1] < 0)
    floor[earth] = bed
    space = np.where(earth & (faces.high <= bed + near), SOIL, SEA)
    sealed = (link_high <= bed + near) & (earth[links].any(axis=1) | (fans.count == 1))
    grounded = np.isin(np.arange(len(space)), links[sealed])
    links, link_low = links[~sealed], link_low[~sealed]

    closed = _vessels(faces, space == SEA, links, floor, np.inf)[1]
    space = np.where(closed >= 0, closed, space)
    basin, rim = _basins(faces, space == SEA, links, link_low, floor, level, near)
    space = np.where(basin >= 0, basin + len(space), space)
    inside = space >= 0
    space[inside] = np.unique(space[inside], return_inverse=True)[1]
    return Spaces(faces, fans, space, floor, grounded, rim, bed)


def _vessels(faces: Faces, among: Array, links: Array, floor: Array, top: Array | float) -> tuple[Array, Array]:
    """Each face's region, and the region of the vessel that holds it below ``top``, or -1.

    A region that encloses a volume is a vessel. Any other is the outside of a body, which may stand in a vessel.
    """
    region = components(links[among[links].all(axis=1)], len(among))
    rows = np.flatnonzero(among)
    tops = np.broadcast_to(top, among.shape)
    vessel = np.full(len(among), -1)
    if not len(rows):
        return region, vessel
    # A region that reaches the soil is measured from the seabed up, or a sunk hull would hold more than it displaces.
    floors = np.full(len(among), -np.inf)
    np.maximum.at(floors, region, floor)
    floor = floors[region]
    shares = faces.volumes(rows, tops[rows]) - faces.volumes(rows, np.minimum(floor, tops)[rows])
    volume, scale = (np.bincount(region[rows], values) for values in (shares, np.abs(shares)))
    rows = rows[np.argsort(region[rows], kind="stable")]
    parts = {int(region[part[0]]): part for part in np.split(rows, np.flatnonzero(np.diff(region[rows])) + 1)}
    holding = sorted(
        (number for number in parts if volume[number] > 1e-8 * scale[number] + 1e-15), key=lambda number: volume[number]
    )
    for number in holding:
        vessel[parts[number]] = number
    for part in parts.values():
        if holding and vessel[part[0]] < 0:
            point = faces.point_before(part, floor[part].max(), tops[part].min())
            round_it = (
                number
                for number in holding
                if point[2] < tops[parts[number][0]] and faces.surround(parts[number], point)
            )
            vessel[part] = next(round_it, -1)
    return region, vessel


def _basins(
    faces: Faces, among: Array, links: Array, link_low: Array, floor: Array, level: float, near: float
) -> tuple[Array, Array]:
    """Open vessels that the sea cannot run into, such as a shaft without a lid: each face's basin or -1, and rim."""
    keep = among[links].all(axis=1)
    links, link_low = links[keep], link_low[keep]
    body = components(links, len(among))
    lowest = np.full(len(among), np.inf)
    np.minimum.at(lowest, body, np.maximum(faces.low, floor))
    # The search starts under water, or at the very foot of a body that stands clear of it.
    start = np.maximum(level - near, lowest[body] + 2 * near)
    wet = among & (faces.low < start)
    region, vessel = _vessels(faces, wet, links[link_low < start[links[:, 0]]], floor, start)
    sea = wet & (vessel < 0)
    island = wet & (vessel >= 0) & (vessel != region) & ~np.isin(body, body[sea])
    rim = _flooding_levels(sea | island, links, link_low)
    held = among & np.isfinite(rim) & (faces.low < rim - near)
    basin = _vessels(faces, held, links[link_low < rim[links].min(axis=1) - near], floor, rim)[1]
    host = np.unique(region, return_index=True)[1][vessel[island]]
    basin[island], rim[island] = basin[host], rim[host]
    return basin, np.where(basin >= 0, rim, np.inf)


def _flooding_levels(sea: Array, links: Array, link_low: Array) -> Array:
    """How high the sea must rise to reach each face: the highest point of the lowest path, on a spanning tree."""
    root = len(sea)
    ends = np.sort(np.where(sea[links], root, links), axis=1)
    heights, rank = np.unique(link_low, return_inverse=True)
    order = np.argsort(rank, kind="stable")
    order = order[np.unique(ends[order, 0].astype(np.int64) * (root + 1) + ends[order, 1], return_index=True)[1]]
    graph = coo_array((rank[order] + 1.0, tuple(ends[order].T.astype(np.int32))), shape=(root + 1, root + 1))
    tree = minimum_spanning_tree(graph).tocoo()
    visited, parent = breadth_first_order(tree, root, directed=False)
    highest = np.zeros(root + 1, int)
    highest[np.where(parent[tree.row] == tree.col, tree.row, tree.col)] = tree.data
    steps, parents = highest.tolist(), parent.tolist()
    for face in visited[1:].tolist():
        steps[face] = max(steps[face], steps[parents[face]])
    levels = np.full(root + 1, -np.inf)
    levels[visited] = np.concatenate([[-np.inf], heights])[np.array(steps)[visited]]
    return levels[:root]
