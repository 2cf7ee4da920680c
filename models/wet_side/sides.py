"""What each face of a model's shells looks into, with the compartments named."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.mesh import Compartment
from fopfem.models.schema.model import Model
from fopfem.models.schema.shells import ShellGroup
from fopfem.models.schema.site import Site
from fopfem.models.shells import Shells, group_setting
from fopfem.models.wet_side.faces import Faces
from fopfem.models.wet_side.search import DRY, SEA, SOIL, Spaces, find_spaces

WORDS = {"sea": SEA, "soil": SOIL, "dry": DRY}
NARROW_GAP = 1.0
"""A slab closer than this to the seabed was probably meant to rest on it."""


@dataclass(frozen=True)
class Enclosure:
    """A compartment, measured between mid-surfaces."""

    name: str
    bottom: float
    top: float  # its highest point, or the rim over which it spills
    volume: float
    is_open: bool  # at the top
    on_soil: bool  # the seabed is its floor, or part of it


@dataclass(frozen=True)
class WetSides:
    space: Array  # (shells, 2) for the front, on the normal's side, and the back: SEA, SOIL, DRY or a compartment's row
    compartments: tuple[Enclosure, ...]
    seabed: float  # raised to the mid-surface of a slab that rests on it; -inf without a site
    _faces: Faces
    _floor: Array

    def row(self, name: str, item: Item = ()) -> int:
        names = [room.name for room in self.compartments]
        if name not in names:
            raise unknown_name("compartment", name, names, item)
        return names.index(name)

    def push(self, space: int) -> Array:
        """For each shell, what a unit pressure in the space puts on it along its normal: 1, -1 or 0."""
        return (self.space[:, 1] == space).astype(float) - (self.space[:, 0] == space)

    @property
    def grounded(self) -> Array:
        """``(shells, 2)``: true for the faces that run on down into the soil."""
        return np.isfinite(self._floor).reshape(-1, 2)

    def volume(self, compartment: int, level: float) -> float:
        """Of the compartment below a height."""
        level = min(level, self.compartments[compartment].top)
        return _volume(self._faces, np.flatnonzero(self.space == compartment), self._floor, level)


def sea_levels(site: Site | None) -> tuple[float, float]:
    """The seabed and still water."""
    return (-site.water_depth, site.water_level) if site else (-np.inf, -np.inf)


def wet_sides(model: Model, shells: Shells, log: Log, cache: Cache) -> WetSides:
    """Searches the mesh, names the compartments, and lays the groups' ``front`` and ``back`` over the result."""
    sides, remarks = cache.call(_wet_sides, shells, model.shell_groups, model.compartments, *sea_levels(model.site))
    log.extend(remarks)
    return sides


def _wet_sides(
    shells: Shells, groups: dict[str, ShellGroup], compartments: dict[str, Compartment], seabed: float, level: float
) -> tuple[WetSides, Log]:
    if not len(shells):
        for name in compartments:
            raise InputError("only shells enclose compartments", "Remove it", item=("compartments", name))
        return WetSides(np.zeros((0, 2), int), (), seabed, Faces.of(shells.points, shells.nodes), np.zeros(0)), Log()
    spaces = find_spaces(shells.points, shells.nodes, shells.thickness, seabed, level)
    space, names = _named(compartments, spaces)
    stated = _overrides(groups, shells, names)
    space = np.where(stated >= DRY, stated, space)
    enclosures: list[Enclosure] = []
    for row, name in enumerate(names):
        faces = np.flatnonzero(space == row)
        if len(faces):
            space[faces] = len(enclosures)
            enclosures.append(_enclosure(name, spaces, faces))
        elif name in compartments:
            remedy = "Give a point inside it, or name it as the front or back of a group in shell_groups"
            raise InputError("no face looks into this compartment", remedy, item=("compartments", name))
    sides = WetSides(space.reshape(-1, 2), tuple(enclosures), spaces.seabed, spaces.faces, spaces.floor)
    log = Log()
    _log_compartments(sides, compartments, log)
    if np.isfinite(level):
        _warn_of_gaps(shells, sides, (stated[0::2] < DRY) & (stated[1::2] < DRY), seabed, level, log)
    return sides, log


def _volume(faces: Faces, rows: Array, floor: Array, level: float) -> float:
    return float(faces.volumes(rows, level).sum() - faces.volumes(rows, np.minimum(floor[rows], level)).sum())


def _enclosure(name: str, spaces: Spaces, rows: Array) -> Enclosure:
    faces = spaces.faces
    rim = spaces.rim[rows].min()
    bottom = np.maximum(faces.low, spaces.floor)[rows].min()
    top = min(rim, faces.high[rows].max())
    volume = _volume(faces, rows, spaces.floor, top)
    return Enclosure(name, float(bottom), float(top), volume, bool(rim < np.inf), bool(spaces.grounded[rows].any()))


def _named(compartments: dict[str, Compartment], spaces: Spaces) -> tuple[Array, list[str]]:
    """The model's compartments come first, then the rest from the lowest centre, and by x and y."""
    face_rows = [np.flatnonzero(spaces.space == number) for number in range(spaces.space.max() + 1)]
    corners = [spaces.faces.triangles[rows // 2].reshape(-1, 3) for rows in face_rows]
    boxes = [(points.min(axis=0), points.max(axis=0)) for points in corners]
    names = list(compartments)
    space = spaces.space.copy()
    taken = dict[int, str]()
    for row, (name, compartment) in enumerate(compartments.items()):
        item = ("compartments", name)
        if name in WORDS:
            raise InputError(f"'{name}' already names what a face may look into", "Choose another name", item=item)
        if compartment.point is None:
            continue
        point = np.array(compartment.point)
        near = (number for number, (low, high) in enumerate(boxes) if ((low <= point) & (point <= high)).all())
        holder = next((number for number in near if spaces.faces.surround(face_rows[number], point)), None)
        if holder is None:
            raise InputError(
                f"the shells enclose no space round {list(compartment.point)}",
                "Move the point inside. If it is, the sea gets in by a hole or an unmerged seam: close that, "
                "or drop the point and give the walls' front and back in shell_groups",
                item=item,
            )
        if holder in taken:
            remedy = "Remove one, or close the wall between them"
            raise InputError(f"its point is in the same space as that of '{taken[holder]}'", remedy, item=item)
        taken[holder], space[face_rows[holder]] = name, row
    free = (f"compartment{number}" for number in range(1, len(face_rows) + len(names) + 1))
    for number in sorted(
        set(range(len(face_rows))) - set(taken), key=lambda number: tuple(np.add(*boxes[number])[[2, 0, 1]].round(3))
    ):
        space[face_rows[number]] = len(names)
        names.append(next(name for name in free if name not in names))
    return space, names


def _overrides(groups: dict[str, ShellGroup], shells: Shells, names: list[str]) -> Array:
    """Each face's space as its group gives it, or a number below ``DRY``."""
    known = {**WORDS, **{name: row for row, name in enumerate(names)}}
    columns = []
    for key in ("front", "back"):
        for name, group in groups.items():
            word = getattr(group, key)
            if word is not None and word not in known:
                raise unknown_name("space or compartment", word, known, ("shell_groups", name, key))
        words, which = group_setting(shells.names, shells.groups, groups, key)
        columns.append(np.array([*(known[word] for word in words), DRY - 1])[which])
    return np.stack(columns, axis=1).ravel()


def _log_compartments(sides: WetSides, named: Collection[str], log: Log) -> None:
    for room in sides.compartments:
        if room.name not in named:
            log.assume(
                Message(
                    "The shells enclose {volume:.4g} m3 from z = {bottom:g} to {top:g} m: {name}.",
                    volume=room.volume,
                    bottom=room.bottom,
                    top=room.top,
                    name=room.name,
                )
            )
    grounded = [room.name for room in sides.compartments if room.on_soil]
    if grounded:
        log.assume(Message("The seabed is taken to seal {names} from the sea.", names=some(grounded)))


def _warn_of_gaps(shells: Shells, sides: WetSides, searched: Array, seabed: float, level: float, log: Log) -> None:
    """``searched`` is true for the shells whose groups state neither face."""
    low, high = shells.corners[..., 2].min(axis=1), shells.corners[..., 2].max(axis=1)
    awash = searched & (sides.space == SEA).all(axis=1) & (low < level)
    if awash.any():
        log.warn(
            Message(
                "The sea is on both faces of shells {names}. If they are a hull, it has a hole or an unmerged seam. "
                "If not, give their group front: sea and back: sea.",
                names=some([shells.names[row] for row in np.flatnonzero(awash)]),
            )
        )
    under = np.where(shells.normal[:, 2] < 0, sides.space[:, 0], sides.space[:, 1])
    hovering = (
        searched & (under == SEA) & (high - low < 1e-3) & (low < sides.seabed + NARROW_GAP + shells.thickness / 2)
    )
    hovering = hovering & (low > sides.seabed)
    if hovering.any():
        log.warn(
            Message(
                "Shells {names} lie {gap:.3g} m above the seabed, so the sea is under them. To rest them on it, lower "
                "the mesh or give that face of their group as soil.",
                names=some([shells.names[row] for row in np.flatnonzero(hovering)]),
                gap=low[hovering].min() - seabed,
            )
        )
