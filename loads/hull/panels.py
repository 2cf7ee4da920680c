"""The wetted hull as flat panels, and the points among them at which a flow is solved for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fopfem.loads.hull.wetted import NEAR, WettedSurface
from fopfem.models.constants import Array
from fopfem.models.spans import ranks

FEWEST_PANELS = 600
USUAL_POINTS, MOST_POINTS = 750, 4000
NEIGHBOURS = 12
PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Panels:
    corners: Array  # (panels, 4, 3) anticlockwise seen from the water, z from still water; a triangle repeats one
    depth: float

    @cached_property
    def _halves(self) -> Array:
        spokes = self.corners[:, 1:] - self.corners[:, :1]
        return np.cross(spokes[:, :2], spokes[:, 1:]) / 2

    @cached_property
    def area(self) -> Array:
        return np.linalg.norm(self._halves.sum(axis=1), axis=1)

    @cached_property
    def normal(self) -> Array:
        return self._halves.sum(axis=1) / self.area[:, None]

    @cached_property
    def centre(self) -> Array:
        shares = np.einsum("nhk,nk->nh", self._halves, self.normal) / self.area[:, None]
        return np.einsum("nh,nhk->nk", shares, self.corners[:, [[0, 1, 2], [0, 2, 3]]].mean(axis=2))

    @cached_property
    def flat(self) -> Array:
        """The corners, brought into the plane through the centre."""
        off = np.einsum("nca,na->nc", self.corners - self.centre[:, None], self.normal)
        return self.corners - off[..., None] * self.normal[:, None]

    @cached_property
    def on_bed(self) -> Array:
        """A slab that lies on the seabed with the sea above it is a part of the seabed."""
        return self.corners[..., 2].max(axis=1) <= NEAR - self.depth

    def runs(self, count: int) -> list[Array]:
        """Runs of ``count`` points that are few enough to meet every panel at once."""
        return np.array_split(np.arange(count), count * len(self.corners) // PAIRS_AT_ONCE + 1)


@dataclass(frozen=True)
class Stations:
    """The panels at whose centres the potential is unknown. Elsewhere it is interpolated."""

    panels: Panels
    rows: Array
    spacing: float

    def between(self, points: Array, normals: Array) -> sparse.csr_array:
        """``(points, stations)``: a plane fitted through the nearest stations that face the same way."""
        from scipy.spatial import KDTree

        centres = self.panels.centre[self.rows]
        count = min(NEIGHBOURS, len(self.rows))
        tree = KDTree(_places(centres, self.panels.normal[self.rows], self.spacing))
        distance, near = tree.query(_places(points, normals, self.spacing), list(range(1, count + 1)))
        # The last neighbour has no weight, so that it does not matter which of two equally far ones it is.
        weight = (1.000001 - distance / distance[:, -1:]) ** 2 / (distance**2 + (0.01 * self.spacing) ** 2)
        weight /= weight.sum(axis=1, keepdims=True)
        mean = np.einsum("nk,nka->na", weight, centres[near])
        arms = centres[near] - mean[:, None]
        away = points - mean
        away /= np.maximum(np.linalg.norm(away, axis=1, keepdims=True) / self.spacing, 1.0)
        spread = (arms * weight[..., None]).swapaxes(1, 2) @ arms
        ridge = 2e-3 * np.trace(spread, axis1=1, axis2=2) + (1e-6 * self.spacing) ** 2
        weight *= 1 + (arms @ np.linalg.solve(spread + ridge[:, None, None] * np.eye(3), away[..., None]))[..., 0]
        places = (np.repeat(np.arange(len(points)), count), near.ravel())
        return sparse.csr_array((weight.ravel(), places), shape=(len(points), len(self.rows)))

    @cached_property
    def to_panels(self) -> sparse.csr_array:
        if len(self.rows) == len(self.panels.area):
            return sparse.eye_array(len(self.rows), format="csr")
        return self.between(self.panels.centre, self.panels.normal)

    @property
    def own_share(self) -> Array:
        """The free term of Green's identity at each station."""
        return np.where(self.panels.on_bed[self.rows], 1.0, 0.5)


def wetted_panels(wetted: WettedSurface) -> Panels:
    """The hull's shells, cut at the seabed and at still water."""
    shell, back = np.nonzero(wetted.hull & wetted.wetted[:, None])
    corners = wetted.shells.corners[shell] - (0.0, 0.0, wetted.level)
    depth = wetted.level - wetted.seabed
    corners[back == 1] = corners[back == 1][:, [1, 0, 3, 2]]
    whole = (corners[..., 2].max(axis=1) <= NEAR) & (corners[..., 2].min(axis=1) >= -depth - NEAR)
    pieces = list(corners[whole])
    for outline in corners[~whole]:
        outline = _clipped(outline, outline[:, 2])
        outline = _clipped(outline, -depth - outline[:, 2])
        pieces += [
            outline[np.minimum([0, at, at + 1, at + 2], len(outline) - 1)] for at in range(1, len(outline) - 1, 2)
        ]
    corners = np.array(pieces).reshape(-1, 4, 3)
    corners[..., 2] = corners[..., 2].clip(-depth, 0.0)
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    return Panels(corners[Panels(corners, depth).area > NEAR * longest], depth)


def _clipped(outline: Array, beyond: Array) -> Array:
    """The part of a polygon where ``beyond`` is not positive."""
    chosen = []
    for a, b, past_a, past_b in zip(outline, np.roll(outline, -1, axis=0), beyond, np.roll(beyond, -1), strict=True):
        if past_a <= 0 and (a != b).any():
            chosen.append(a)
        if past_a * past_b < 0:
            chosen.append(a + (b - a) * past_a / (past_a - past_b))
    return np.array(chosen).reshape(-1, 3)


def stations_on(panels: Panels, panel_size: float | None, largest: float = np.inf) -> Stations:
    """Divides the panels to the size ``given``, or to one of at most ``largest``. Of very many, some are picked."""
    area = panels.area.sum()
    size = max(panel_size or min(largest, np.sqrt(area / FEWEST_PANELS)), np.sqrt(area / MOST_POINTS))
    most = np.clip(1.25 * area / size**2, FEWEST_PANELS / 2 if panel_size else USUAL_POINTS, MOST_POINTS)
    panels = _divided(panels, size)
    rows = np.arange(len(panels.area))
    reach = 0.6 * np.sqrt(area / most)
    while len(rows) > (1.8 * most if len(rows) == len(panels.area) < MOST_POINTS else most):  # all, if nearly as quick
        reach *= 1.1
        rows, size = _spaced(panels, reach), max(size, reach)
    return Stations(panels, rows, float(size))


def _divided(panels: Panels, size: float) -> Panels:
    sides = np.linalg.norm(np.roll(panels.corners, -1, axis=1) - panels.corners, axis=2)
    along, across = np.ceil(np.maximum(sides[:, :2], sides[:, 2:]) / size - 0.2).clip(1).astype(int).T
    row, place = ranks(along * across)
    u = ((place % along[row])[:, None] + (0, 1, 1, 0)) / along[row, None]
    v = ((place // along[row])[:, None] + (0, 0, 1, 1)) / across[row, None]
    blend = np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=2)
    return Panels(blend @ panels.corners[row], panels.depth)


def _places(points: Array, normals: Array, spacing: float) -> Array:
    """Coordinates in which the two sides of an edge, or of a thin body, are far apart."""
    return np.hstack([points, 2 * spacing * normals])


def _spaced(panels: Panels, reach: float) -> Array:
    from scipy.spatial import KDTree

    places = _places(panels.centre, panels.normal, reach)
    tree = KDTree(places)
    free = np.ones(len(places), bool)
    rows = []
    x, y, z = panels.centre.round(6).T
    for row in np.lexsort((x, y, -z)):
        if free[row]:
            rows.append(row)
            free[tree.query_ball_point(places[row], reach)] = False
    return np.sort(rows)
