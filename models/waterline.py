"""The bodies that a level plane cuts, be they members or shells: the legs as ice and waves meet them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.facets import NEAR, Facets
from fopfem.models.leg import CIRCLE, SAME, Leg
from fopfem.models.mesh import Mesh
from fopfem.models.plan import cross, sides
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import General, TaperedTube, Tube
from fopfem.models.shells import Shells
from fopfem.models.spans import gauss

_SQUARE = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]], float)
_MOST_LAYERS = 100


class LevelSlicer(ABC):
    """Cuts a structure at any height. At the height of a node it takes what lies just below."""

    def __init__(self) -> None:
        self._legs: dict[float, list[Leg]] = {}
        self._followed: dict[tuple[Leg, float], Leg | None] = {}

    @abstractmethod
    def cut(self, z: float) -> list[Leg]:
        """All the bodies at a height, in any order."""

    def legs(self, z: float) -> list[Leg]:
        """The bodies at a height, the largest first, and then by place. One inside a larger one is left out."""
        if z not in self._legs:
            bodies = sorted(self.cut(z), key=_by_size_and_place)
            axes = np.array([[*leg.centre[:2], *leg.drift] for leg in bodies])
            areas = np.array([leg.area for leg in bodies])
            inside = np.zeros(len(bodies), bool)
            for place, leg in enumerate(bodies[:-1]):
                if not inside[place]:
                    later = slice(place + 1, None)
                    # Of two equal braces at their crossing, neither hides the other.
                    smaller = areas[later] < leg.area * (1 - SAME)
                    coincident = np.abs(axes[later] - axes[place]).max(axis=1) < SAME
                    inside[later] |= leg.holds(axes[later, :2]) & (smaller | coincident)
            self._legs[z] = [leg for leg, hidden in zip(bodies, inside, strict=True) if not hidden]
        return self._legs[z]

    def follow(self, leg: Leg, z: float) -> Leg | None:
        """The body that the leg has become at another height, if there is one."""
        if (leg, z) not in self._followed:
            self._followed[leg, z] = self._follow(leg, z)
        return self._followed[leg, z]

    def _follow(self, leg: Leg, z: float) -> Leg | None:
        others = self.legs(z)
        point = leg.centre[:2] + leg.drift * (z - leg.centre[2])

        def remoteness(other: Leg) -> tuple[float, float]:
            return round(math.dist(other.centre[:2], point), 6), round(math.dist(other.drift, leg.drift), 6)

        for other in sorted(others, key=remoteness):
            if other.holds(point[None])[0] or np.linalg.norm(other.centre[:2] - point) < leg.mean_width / 2:
                return other
        return None


class ShellSlicer(LevelSlicer):
    """Cuts the shells alone. One serves a whole run, as every case of ice or waves asks for the same cuts."""

    def __init__(self, shells: Shells) -> None:
        super().__init__()
        self.shells = shells
        self.heights = np.sort(shells.corners[:, :, 2], axis=1)[:, [0, -1]]
        self._cuts: dict[float, list[Leg]] = {}

    def cut(self, z: float) -> list[Leg]:
        if z not in self._cuts:
            self._cuts[z] = self._cut_shells(z)
        return self._cuts[z]

    @cached_property
    def _in_group(self) -> dict[str, Array]:
        shells = self.shells
        return {name: np.isin(np.arange(len(shells)), rows) for name, rows in shells.groups.items()}

    def _cut_shells(self, z: float) -> list[Leg]:
        rows = _crossing(self.heights, z)
        if not len(rows):
            return []
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import ConvexHull

        shells, points = self.shells, self.shells.points
        corners = shells.corner_nodes[rows]
        edges = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=2), axis=2)
        under = points[edges, 2] < z - NEAR
        # The level passes through two sides of a shell, or all four of a warped one that is nearly level.
        shell, side = np.nonzero(under[..., 0] != under[..., 1])
        rows = rows[shell[::2]]
        edges = edges[shell, side].reshape(-1, 2, 2)
        heights = points[edges, 2]
        share = ((z - heights[..., 0]) / (heights[..., 1] - heights[..., 0])).clip(0, 1)
        shape = np.zeros((len(rows), 2, 4))
        shape[:, 0, :2], shape[:, 1, 2:] = (np.column_stack([1 - along, along]) for along in share.T)
        nodes = edges.reshape(-1, 4)
        cuts = Facets(shape @ points[nodes], shells.normal[rows], nodes, shape)

        # Cuts belong together when their shells share a node.
        joints = np.unique(nodes, return_inverse=True)[1].reshape(-1, 4)
        links = (np.ones(joints.size), (np.repeat(joints[:, 0], 4), joints.ravel()))
        body = connected_components(coo_array(links, shape=(joints.max() + 1,) * 2), directed=False)[1][joints[:, 0]]
        legs = []
        for number in np.unique(body):
            in_body = np.flatnonzero((body == number) & (cuts.length > NEAR))
            if not len(in_body):
                continue
            faces = _faces(cuts[in_body], shells.thickness[rows[in_body]])
            outline = faces[ConvexHull(faces).vertices]
            x, y = centre = _centroid(outline)
            others = rows[body != number]
            groups = [
                name for name, has in self._in_group.items() if has[rows[in_body]].all() and not has[others].any()
            ]
            name = groups[0] if groups else f"the shell body at ({round(x, 2) + 0:g}, {round(y, 2) + 0:g})"
            legs.append(Leg(name, np.append(centre, z), outline, np.zeros(2), rows[in_body], cuts[in_body]))
        return legs


class Slicer(LevelSlicer):
    """Cuts the members and the shells of a model."""

    def __init__(self, model: Model, mesh: Mesh, cache: Cache) -> None:
        super().__init__()
        self.model, self.mesh = model, mesh
        self._member_heights = np.sort(mesh.members.ends[:, :, 2], axis=1)
        self._shells = cache.call(ShellSlicer, mesh.shells)

    def cut(self, z: float) -> list[Leg]:
        return [self._member_leg(row, z) for row in _crossing(self._member_heights, z)] + self._shells.cut(z)

    def named(self, z: float, names: Sequence[str] | None, item: Item) -> list[Leg]:
        """The bodies at a height that ``names`` of members or groups pick out; all of them without names."""
        legs = self.legs(z)
        picked = set()
        if not legs:
            raise InputError(f"no member or shell passes through z = {z:g} m", "Check the model's heights", item=item)
        if names is None:
            return legs
        members, groups = self.model.members, self.mesh.shells.groups
        known = {*members, *groups, *(member.group for member in members.values() if member.group)}
        for name in names:
            if name not in known:
                raise unknown_name("member or group", name, sorted(known), item)
            matching = [leg for leg in legs if leg.cuts is None and name in (leg.name, members[leg.name].group)]
            matching += [leg for leg in legs if np.isin(leg.shells, groups.get(name, ())).any()]
            if not matching:
                raise InputError(
                    f"'{name}' does not pass through z = {z:g} m, or stands inside another leg there",
                    f"Name a member or group that does, such as {legs[0].name}",
                    item=item,
                )
            picked.update(matching)
        return [leg for leg in legs if leg in picked]

    def lying_within(self, low: float, high: float) -> list[int]:
        """The members that lie wholly between two heights."""
        return np.flatnonzero((self._member_heights[:, 0] >= low) & (self._member_heights[:, 1] <= high)).tolist()

    @cached_property
    def member_depths(self) -> Array:
        """The height that each member's section takes up."""
        members = self.mesh.members
        sections = [self.model.sections[member.section] for member in self.model.members.values()]
        sizes = [[getattr(section, key, None) or 0.0 for key in ("width", "b", "h")] for section in sections]
        width, b, h = np.array(sizes).reshape(-1, 3).T
        of_y, of_z = np.abs(members.axes[:, 1:, 2]).T
        return np.maximum(np.maximum(width, members.diameter.max(axis=1)) * np.hypot(of_y, of_z), b * of_y + h * of_z)

    def layer_ends(self, low: float, high: float, marks: Sequence[float] = ()) -> Array:
        """Rising heights from ``low`` to ``high``: the ``marks`` and, unless there are very many, those of nodes."""
        nodes = np.concatenate([self._joint_heights, self._shells.heights.ravel()])
        nodes = np.unique(nodes[(nodes > low) & (nodes < high)].round(6))
        if len(nodes) > _MOST_LAYERS:
            nodes = np.linspace(low, high, _MOST_LAYERS)
        ends = np.concatenate([nodes, marks])
        return np.array([low, *np.unique(ends[(ends > low + 1e-5) & (ends < high - 1e-5)]), high])

    def levels(self, low: float, high: float, step: float = np.inf, marks: Sequence[float] = ()) -> tuple[Array, Array]:
        """Gauss heights from ``high`` down to ``low``, and the metres that each stands for.

        They lie in layers at most ``step`` thick, between the ``layer_ends``.
        """
        ends = self.layer_ends(low, high, marks)
        step = max(step, (high - low) / _MOST_LAYERS)
        parts = [np.linspace(a, b, int((b - a) / step) + 1, endpoint=False) for a, b in pairwise(ends)]
        ends = np.append(np.concatenate(parts), high)
        points, weights = gauss(2)
        thickness = np.diff(ends)[:, None]
        return (ends[:-1, None] + thickness * points).ravel()[::-1], (thickness * weights).ravel()[::-1]

    @cached_property
    def _joint_heights(self) -> Array:
        """Those of the members' ends, but for nodes that only divide a member."""
        members = self.mesh.members
        nodes = members.nodes.ravel()
        heights = members.ends[:, :, 2].ravel()
        order = np.argsort(nodes, kind="stable")
        first, second = order[np.bincount(nodes)[nodes[order]] == 2].reshape(-1, 2).T
        diameter = np.nan_to_num(members.diameter)
        outward = (members.axes[:, None, 0] * [[1], [-1]]).reshape(-1, 3)
        widening = ((diameter[:, ::-1] - diameter) / members.length[:, None]).ravel()
        sections = np.array([member.section for member in self.model.members.values()], str).repeat(2)
        same_tube = members.is_tube.repeat(2)[first] & np.isclose(diameter.ravel()[first], diameter.ravel()[second])
        dividing = np.abs(outward[first] + outward[second]).max(axis=1, initial=0) < SAME
        dividing &= np.abs(widening[first] + widening[second]) < SAME
        dividing &= same_tube | (sections[first] == sections[second])
        return np.delete(heights, np.append(first[dividing], second[dividing]))

    def _member_leg(self, row: int, z: float) -> Leg:
        members = self.mesh.members
        name, (start, end), axes = members.names[row], members.ends[row], members.axes[row]
        at = float(np.clip((z - start[2]) / (end[2] - start[2]), 0, 1))
        centre = start + at * (end - start)
        drift = axes[0, :2] / axes[0, 2]
        # The section's axes, slid along the member until they are level.
        level = axes[1:, :2] - axes[1:, 2:] * drift
        section, radii, taper = self.model.sections[self.model.members[name].section], None, 0.0
        if isinstance(section, Tube | TaperedTube):
            first, last = members.diameter[row]
            radii = level * (first + at * (last - first)) / 2
            taper = float(np.degrees(np.arctan((first - last) / 2 / members.length[row] * np.sign(axes[0, 2]))))
        elif isinstance(section, General):
            if section.width is None:
                raise InputError(
                    f"it meets ice or waves at z = {z:.3g} m, and its general section has no width",
                    "Give the section a width",
                    item=("members", name, "section"),
                )
            radii = level * section.width / 2
        else:
            level = level * [[section.b / 2], [section.h / 2]]
        outline = _SQUARE @ level if radii is None else CIRCLE @ radii
        outline = centre[:2] + (outline if axes[0, 2] > 0 else outline[::-1])
        return Leg(name, centre, outline, drift, np.empty(0, int), None, int(row), at, radii, taper)


def _by_size_and_place(leg: Leg) -> tuple[float, ...]:
    return -float(f"{leg.area:.7g}"), *leg.centre[:2].round(6), *leg.drift.round(6)


def _crossing(heights: Array, z: float) -> Array:
    return np.flatnonzero((heights[:, 0] < z - NEAR) & (heights[:, 1] >= z - NEAR))


def _faces(cuts: Facets, thickness: Array) -> Array:
    """Points in plan on both faces of the shells. A slab that is almost level counts as sloping at 15 degrees."""
    level = cuts.normal[:, :2]
    offset = (level * (thickness / 2 / np.maximum((level**2).sum(axis=1), 0.067))[:, None])[:, None]
    return np.concatenate([cuts.ends[..., :2] + offset, cuts.ends[..., :2] - offset]).reshape(-1, 2)


def _centroid(outline: Array) -> Array:
    lines = sides(outline - outline[0])
    areas = cross(lines[:, 0], lines[:, 1])
    return outline[0] + areas @ lines.sum(axis=1) / (3 * areas.sum())
