"""A picture as plain arrays and text. It is put together without VTK, so that another process can draw it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array


@dataclass(frozen=True)
class Geometry:
    """Lines ``(cells, 2)`` or quadrilaterals ``(cells, 4)``. A triangle repeats a corner."""

    points: Array
    cells: Array
    normals: Array | None = None


def merged(meshes: Sequence[Geometry]) -> Geometry:
    starts = np.cumsum([0, *(len(geometry.points) for geometry in meshes)])
    normals = [geometry.normals for geometry in meshes if geometry.normals is not None]
    return Geometry(
        np.concatenate([geometry.points for geometry in meshes]),
        np.concatenate([geometry.cells + start for geometry, start in zip(meshes, starts, strict=False)]),
        np.concatenate(normals) if len(normals) == len(meshes) else None,
    )


@dataclass(frozen=True)
class SceneLayer:
    """One merged mesh. ``paint`` chooses among ``colours`` by its whole part, for each point or each cell."""

    name: str
    geometry: Geometry
    colours: tuple[str, ...]
    paint: Array | None = None
    by_cell: bool = False
    opacity: float = 1.0
    width: float = 1.0  # of lines, in pixels
    lit: bool = True
    backdrop: bool = False  # only the faces that turn their backs to the eye are drawn
    clipped: bool = True
    kind: str = ""  # of the items that a click can pick
    rows: Array | None = None  # the item of each cell
    key: str = ""  # what the legend calls it
    sign: str = "■"  # and its sign there


@dataclass(frozen=True)
class Legend:
    """Swatches from the top down. With ``marks``, they are the bands of a scale and the marks are their edges."""

    title: str
    colours: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    counts: tuple[int, ...] = ()
    marks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Tags:
    """Text at points. Where tags would overlap, the first is kept."""

    points: Array
    texts: Sequence[str]
    colour: str
    boxed: bool = False


@dataclass(frozen=True)
class Scene:
    title: str
    captions: tuple[str, ...]
    layers: tuple[SceneLayer, ...]
    legends: tuple[Legend, ...]
    tags: tuple[Tags, ...]
    extent: Array  # points that the camera keeps in sight
    body: Array  # points of the structure, which tags keep clear of
    camera: tuple[float, float]  # azimuth and elevation of the eye, in degrees
    behind: str  # the word that a tag adds when a shell hides its point
    clip: tuple[int, float] | None = None  # an axis, and where the plane cuts it

    def has(self, kind: str) -> bool:
        return any(layer.kind == kind for layer in self.layers)

    def layer(self, name: str) -> SceneLayer | None:
        return next((layer for layer in self.layers if layer.name == name), None)


def directions(azimuth: float, elevation: float) -> Array:
    """Toward the eye, to its right, and up."""
    turn, rise = np.radians([azimuth, elevation])
    eye = np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])
    right = np.array([-np.sin(turn), np.cos(turn), 0.0])
    return np.array([eye, right, np.cross(eye, right)])
