"""The plan of the base that rests on the seabed, and its skirts."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.plan import box_areas, convex_outline, cross, enclosed_area, side_directions, sides
from fopfem.models.schema.model import Model
from fopfem.models.shells import Shells
from fopfem.models.shells.edges import shell_sides
from fopfem.models.shells.surface import surface
from fopfem.models.wet_side.sides import SOIL, wet_sides

LEVEL = 0.999
"""The least upward share of the normal of a shell that counts as level."""
SOLID = 0.9
"""The least share of its convex outline that a solid base, or a ring of skirts, covers."""


@dataclass(frozen=True)
class Base:
    """Its axes u and v pass through the centroid. They are principal, and the base is longer along u."""

    shells: Array
    nodes: Array
    areas: Array  # that each node stands for
    centre: Array
    axes: Array  # (2, 2) u and v in plan
    moments: Array  # the integrals of u^2 and v^2 over the area
    corners: Array  # (corners, 2) of the convex outline, along u and v
    shape: str  # circle, rectangle, solid, or open for a ring, a cross or separate pads
    skirts: Array  # rows of the shells
    skirt_depth: float  # to which they enclose the base; 0 if they do not

    @property
    def area(self) -> float:
        return float(self.areas.sum())

    @property
    def size(self) -> Array:
        """Along u and v."""
        return np.ptp(self.corners, axis=0)


def find_base(model: Model, mesh: Mesh, groups: tuple[str, ...] | None, log: Log, cache: Cache) -> Base:
    shells = mesh.shells
    space = wet_sides(model, shells, log, cache).space if model.site else np.zeros((len(shells), 2), int)
    level = np.abs(shells.normal[:, 2]) >= LEVEL
    buried = (space == SOIL).all(axis=1)
    if groups:
        rows = shells.in_groups(groups, ("footing", "groups"))
    else:
        rows = np.flatnonzero((np.where(shells.normal[:, 2] < 0, *space.T) == SOIL) & level)
    _require_one_level(shells, rows, level)

    points = surface(shells, rows)
    area = np.abs(points.vector_area[:, 2])
    centre = area @ points.points / area.sum()
    nodes = np.unique(shells.corner_nodes[rows])
    arms = (points.points - centre)[:, :2]
    inertia = arms.T @ (area[:, None] * arms)
    outline = convex_outline((mesh.points[nodes] - centre)[:, :2])
    axes = _principal_axes(inertia, outline)
    moments, corners = np.diag(axes @ inertia @ axes.T).copy(), outline @ axes.T
    skirts = np.flatnonzero(buried & ~level & (shells.centre[:, 2] < centre[2]))
    return Base(
        shells=rows,
        nodes=nodes,
        areas=(points.sharing(len(mesh.points)) @ area)[nodes],
        centre=centre,
        axes=axes,
        moments=moments,
        corners=corners,
        shape=_shape(area.sum(), moments, corners),
        skirts=skirts,
        skirt_depth=_enclosing_depth(shells, skirts, centre[2], outline),
    )


def _require_one_level(shells: Shells, rows: Array, level: Array) -> None:
    if not len(rows):
        raise InputError(
            "no level shell rests on the seabed",
            "Put the slab at z = -site.water_depth, or name its shells in groups",
            item=("footing",),
        )
    heights = shells.corners[rows, :, 2]
    off = ~level[rows] | (heights.max(axis=1) - heights.min() > shells.thickness[rows].max())
    if off.any():
        raise InputError(
            f"a bed is flat and level, but shells {some([shells.names[row] for row in rows[off]])} slope or lie "
            f"above its lowest point at z = {heights.min():g} m",
            "Name only the slab in groups",
            item=("footing",),
        )


def _principal_axes(inertia: Array, outline: Array) -> Array:
    """Where every axis is principal, as in a square, they are those of the smallest box round the outline."""
    values, vectors = np.linalg.eigh(inertia)
    if values[1] > 1.001 * values[0]:
        along = vectors[:, 1]
    else:
        edges = np.concatenate([[[1.0, 0.0]], side_directions(outline)])
        boxes = box_areas(outline, edges)
        along = edges[np.argmax(boxes < 1.000001 * boxes.min())]
    along = along * np.sign(along[np.abs(along).argmax()])
    return np.array([along, (-along[1], along[0])])


def _shape(area: float, moments: Array, corners: Array) -> str:
    if area < SOLID * enclosed_area(sides(corners)):
        return "open"
    if area > 0.995 * np.ptp(corners, axis=0).prod():
        return "rectangle"
    # A regular hexagon is within 0.8 % of a circle's second moment, and a square 4.7 % off.
    return "circle" if np.allclose(moments, area**2 / (4 * np.pi), rtol=0.01) else "solid"


def skirt_tips(shells: Shells, skirts: Array) -> tuple[Array, Array]:
    """The skirts' free edges ``(edges, 2, 3)``, and the area that each shows from below."""
    edges = shell_sides(shells.nodes)
    free = (edges.sharers == 1) & np.isin(edges.shell, skirts)
    ends = shells.corners[edges.shell[free, None], edges.corner[free]]
    areas = np.linalg.norm((ends[:, 1] - ends[:, 0])[:, :2], axis=1) * shells.thickness[edges.shell[free]]
    return ends[areas > 1e-9], areas[areas > 1e-9]


def _enclosing_depth(shells: Shells, skirts: Array, level: float, outline: Array) -> float:
    """The greatest depth at which the skirts reach, and run, nearly all round the outline."""
    from scipy.spatial import QhullError

    ends, _ = skirt_tips(shells, skirts)
    depths = level - ends[:, :, 2].max(axis=1)
    lengths = np.linalg.norm((ends[:, 1] - ends[:, 0])[:, :2], axis=1)
    perimeter = np.linalg.norm(np.diff(sides(outline), axis=1), axis=2).sum()
    for depth in np.unique(depths.round(3))[::-1]:
        reached = depths > depth - 1e-3
        try:
            ring = convex_outline(ends[reached, :, :2].reshape(-1, 2))
        except QhullError:
            continue
        # Only tips on the ring itself close it: ribs inside do not.
        middles = ends[reached, :, :2].mean(axis=1)
        outer = cross(side_directions(ring), middles[:, None] - ring).min(axis=1) < 0.002 * perimeter
        wide = enclosed_area(sides(ring)) >= SOLID * enclosed_area(sides(outline))
        if wide and lengths[reached][outer].sum() >= SOLID * perimeter:
            return max(float(depths[reached].min()), 0.0)
    return 0.0
