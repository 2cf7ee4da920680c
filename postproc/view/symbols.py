"""Supports, springs, masses, releases, offsets and links."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.scene import SceneLayer, merged
from fopfem.postproc.view.shapes import CONE, DRUM, balls, coils, lines, turned

SUPPORT, SPRING, MASS, RELEASE, LINK, COUPLING = "#39434d", "#0b7a6b", "#7b5ea7", "#00b894", "#111111", "#b0578d"
DOWN = np.array([0.0, 0.0, -1.0])


def symbol_layers(data: ViewData, nodes: Array, line: Array, shown: Array, rows: Array, say: Words) -> list[SceneLayer]:
    """``nodes`` and ``line`` are where nodes and members are drawn; ``shown`` and ``rows`` are those that are."""
    return [
        *_supports(data, nodes, shown, say),
        *_springs(data, nodes, shown, say),
        *_bed(data, nodes, shown, say),
        *_masses(data, nodes, shown, say),
        *_member_ends(data, nodes, line, rows, say),
        *_links(data, nodes, shown, say),
    ]


def _sizes(data: ViewData, rows: Array) -> Array:
    """Large enough to show beside the members there, and small enough not to run together."""
    size = 0.014 * data.size
    if len(rows) > 8:
        from scipy.spatial import KDTree

        points = data.mesh.points[rows]
        size = min(size, 0.4 * float(np.median(KDTree(points).query(points, 2)[0][:, 1]))) or size
    return np.maximum(size, 1.7 * data.node_radii[rows])


def _supports(data: ViewData, nodes: Array, shown: Array, say: Words) -> Iterator[SceneLayer]:
    rows = np.flatnonzero(data.mesh.held.any(axis=1) & shown)
    held, points, size = data.mesh.held[rows], nodes[rows], _sizes(data, rows)
    fixed, pinned = np.asarray(held.all(axis=1)), held[:, :3].all(axis=1) & ~held[:, 3:].any(axis=1)
    if fixed.any():
        geometry = turned(points[fixed], 0.7 * size[fixed, None] * DOWN, 1.5 * size[fixed], DRUM, 4)
        yield SceneLayer("fixed", geometry, (SUPPORT,), key=say("fixed"), sign="■")
    if pinned.any():
        geometry = turned(points[pinned], 1.8 * size[pinned, None] * DOWN, 1.4 * size[pinned], CONE, 4)
        yield SceneLayer("pinned", geometry, (SUPPORT,), key=say("pinned"), sign="▲")
    for name, first, sign in ((Message("held along an axis"), 0, "▸"), (Message("held about an axis"), 3, "◉")):
        node, axis = np.nonzero(held[:, first : first + 3] & ~(fixed | pinned)[:, None])
        if len(node):
            back = -np.eye(3)[axis] * size[node, None]
            if first:
                geometry = turned(points[node] + 2.1 * back, 0.2 * back, 0.8 * size[node], DRUM)
            else:
                geometry = turned(points[node], 1.8 * back, 0.55 * size[node], CONE)
            yield SceneLayer(str(name), geometry, (SUPPORT,), key=say(name), sign=sign)


def _springs(data: ViewData, nodes: Array, shown: Array, say: Words) -> Iterator[SceneLayer]:
    sprung = (data.mesh.springs > 0) & shown[:, None]
    rows = np.flatnonzero(sprung.any(axis=1))
    if len(rows):
        node, direction = np.nonzero(sprung[rows])
        size, twists = _sizes(data, rows)[node], direction >= 3
        axis = -np.eye(3)[direction % 3] * (size * np.where(twists, 0.6, 3.0))[:, None]
        geometry = coils(nodes[rows[node]], axis, size * np.where(twists, 1.1, 0.45))
        yield SceneLayer("springs", geometry, (SPRING,), width=2, key=say("spring"), sign="≋")


def _bed(data: ViewData, nodes: Array, shown: Array, say: Words) -> Iterator[SceneLayer]:
    """A few of the springs under a slab stand for them all."""
    footing = data.solution.footing
    if footing is not None and shown[footing.bed.base.nodes].any():
        rows = footing.bed.base.nodes[shown[footing.bed.base.nodes]]
        boxes = (data.mesh.points[rows, :2] // (data.size / 16)).astype(int)
        rows, size = rows[np.unique(boxes, axis=0, return_index=True)[1]], 0.008 * data.size
        geometry = coils(nodes[rows], np.tile(3 * size * DOWN, (len(rows), 1)), np.full(len(rows), 0.5 * size))
        yield SceneLayer("bed", geometry, (SPRING,), width=1.5, key=say("bed under the slab"), sign="≋")


def _masses(data: ViewData, nodes: Array, shown: Array, say: Words) -> Iterator[SceneLayer]:
    masses = {data.mesh.node(name): lump for name, lump in data.model.masses.items()}
    heaviest = max((lump.mass for lump in masses.values()), default=0.0)
    masses = {row: lump for row, lump in masses.items() if shown[row]}
    if masses:
        rows, offsets = np.array(list(masses)), np.array([lump.offset for lump in masses.values()])
        share = np.cbrt(np.array([lump.mass for lump in masses.values()]) / (heaviest or 1.0))
        radius = _sizes(data, rows) * np.maximum(share, 0.35)
        radius = np.maximum(radius, 1.4 * data.node_radii[rows] - np.linalg.norm(offsets, axis=1))
        meshes = [balls(nodes[rows] + offsets, radius)]
        away = offsets.any(axis=1)
        if away.any():
            yield SceneLayer(
                "mass arms", lines(np.stack([nodes[rows], nodes[rows] + offsets], 1)[away]), (MASS,), width=2
            )
        key = say("mass, up to {mass} t", mass=heaviest / 1e3)
        yield SceneLayer("masses", merged(meshes), (MASS,), key=key, sign="●")


def _member_ends(data: ViewData, nodes: Array, line: Array, rows: Array, say: Words) -> Iterator[SceneLayer]:
    members = data.mesh.members
    ends, joints = line[rows][:, [0, -1]], members.nodes[rows]
    member, end = np.nonzero(members.released[rows].reshape(-1, 2, 6).any(axis=2))
    if len(member):
        radius = np.maximum(0.72 * data.widths[rows[member], end], 0.004 * data.size)
        clear = np.minimum((data.node_radii[joints[member, end]] + 1.2 * radius) / members.length[rows[member]], 0.3)
        centres = ends[member, end] + clear[:, None] * (ends[member, 1 - end] - ends[member, end])
        yield SceneLayer("releases", balls(centres, radius, 12), (RELEASE,), key=say("released end"), sign="●")
    offset = (members.ends[rows] != data.mesh.points[joints]).any(axis=2)
    if offset.any():
        geometry = lines(np.stack([nodes[joints][offset], ends[offset]], axis=1))
        yield SceneLayer("offsets", geometry, (LINK,), width=3, key=say("offset"), sign="━")


def _links(data: ViewData, nodes: Array, shown: Array, say: Words) -> Iterator[SceneLayer]:
    mesh = data.mesh
    guided = mesh.guides[shown[mesh.guides[:, 1]], 1]
    if len(guided):
        axis = mesh.guide_axes[shown[mesh.guides[:, 1]]]
        radius = np.maximum(1.35 * data.node_radii[guided], 0.004 * data.size)
        axis = 0.5 * radius[:, None] * axis / np.linalg.norm(axis, axis=1, keepdims=True)
        yield SceneLayer(
            "guides", turned(nodes[guided] - axis / 2, axis, radius, DRUM, 16), (SPRING,), key=say("guide"), sign="◉"
        )
    for name, pairs, colour, width in (
        (Message("rigid link"), mesh.links, LINK, 2),
        (Message("connector"), mesh.connectors, SPRING, 2),
        (Message("coupling"), mesh.couplings, COUPLING, 1),
    ):
        pairs = pairs[shown[pairs].all(axis=1)]
        if len(pairs):
            opacity = 1.0 if len(pairs) < 40 else 0.45
            yield SceneLayer(
                str(name), lines(nodes[pairs]), (colour,), opacity=opacity, width=width, key=say(name), sign="╱"
            )
