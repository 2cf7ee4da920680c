"""Members as solids: each true section, swept along the member's line."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.schema.sections import AnySection, General, TaperedTube, Tube
from fopfem.models.section_properties import plates
from fopfem.postproc.view.scene import Geometry, merged
from fopfem.postproc.view.shapes import copies


@dataclass(frozen=True)
class SectionOutline:
    """A section in member axes y and z."""

    points: Array  # (n, 2)
    normals: Array  # (n, 2)
    sides: Array  # (sides, 2) pairs of points, anticlockwise
    ends: Array  # (faces, 4) points that close an end


@dataclass(frozen=True)
class Solids:
    geometry: Geometry
    rows: Array  # the member of each cell
    stations: Array  # for each point, its place among the flattened (members, k) stations


def circle(sides: int) -> SectionOutline:
    """Of unit diameter."""
    step = np.arange(sides)
    spokes = np.column_stack([np.cos(2 * np.pi * step / sides), np.sin(2 * np.pi * step / sides)])
    half = step[: sides // 2 - 1]
    ends = np.column_stack([half, half + 1, sides - 2 - half, sides - 1 - half])
    return SectionOutline(spokes / 2, spokes, np.column_stack([step, (step + 1) % sides]), ends)


def plated(section: AnySection) -> SectionOutline:
    """A general section has no shape, and is drawn as the solid rectangle with its area and its ratio Iy / Iz."""
    assert not isinstance(section, Tube | TaperedTube)
    if isinstance(section, General):
        ratio = (section.Iy / section.Iz) ** 0.25
        parts = np.array([[section.A**0.5 / ratio, section.A**0.5 * ratio, 0.0, 0.0]])
    else:
        parts = np.array(plates(section))
    corners = np.array([[1, -1], [1, 1], [1, 1], [-1, 1], [-1, 1], [-1, -1], [-1, -1], [1, -1]]) / 2
    normals = np.repeat([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]], 2, axis=0)
    points = (parts[:, None, 2:] + parts[:, None, :2] * corners).reshape(-1, 2)
    index = np.arange(len(points))
    return SectionOutline(points, np.tile(normals, (len(parts), 1)), index.reshape(-1, 2), index[::2].reshape(-1, 4))


def swept(outline: SectionOutline, rows: Array, line: Array, axes: Array, size: Array) -> Solids:
    """The items ``rows``, along their ``line`` ``(items, k, 3)`` and times their ``size`` ``(items, k)``."""
    count, k, n = len(rows), line.shape[1], len(outline.points)
    line, axes, size = (np.asarray(array[rows], np.float32) for array in (line, axes, size))
    rings = np.array([*range(k), 0, k - 1])
    spokes = outline.points.astype(np.float32) @ axes[:, 1:]
    points = line[:, rings, None] + size[:, rings, None, None] * spokes[:, None]
    normals = np.empty_like(points)
    normals[:, :k] = (outline.normals @ axes[:, 1:])[:, None]
    normals[:, k], normals[:, k + 1] = -axes[:, :1], axes[:, :1]
    walls = copies(np.column_stack([outline.sides, outline.sides[:, ::-1] + n]), k - 1, n)
    cells = np.concatenate([walls, outline.ends[:, ::-1] + k * n, outline.ends + (k + 1) * n])
    geometry = Geometry(points.reshape(-1, 3), copies(cells, count, (k + 2) * n), normals.reshape(-1, 3))
    return Solids(geometry, rows.repeat(len(cells)), (rows[:, None] * k + rings.repeat(n)).ravel())


def member_solids(
    members: Members, sections: list[AnySection], section_of: Array, rows: Array, at: Array, line: Array
) -> Solids:
    """The members ``rows``, whose axes pass through ``line`` ``(members, k, 3)`` at the shares ``at``."""
    kinds = np.where(members.is_tube[rows], -1, section_of[rows])
    size = np.where(members.is_tube[:, None], members.tube_at(np.arange(len(members)), at)[0], 1.0)
    tube = circle(20 if len(rows) < 3000 else 8)
    parts = [
        swept(tube if kind < 0 else plated(sections[kind]), rows[kinds == kind], line, members.axes, size)
        for kind in np.unique(kinds)
    ]
    owners, stations = (np.concatenate([getattr(part, key) for part in parts]) for key in ("rows", "stations"))
    return Solids(merged([part.geometry for part in parts]), owners, stations)
