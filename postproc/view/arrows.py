"""Loads as arrows."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads, intensities
from fopfem.models.mesh import Members
from fopfem.models.spans import ranks
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.colouring import Ranges
from fopfem.postproc.view.scene import SceneLayer
from fopfem.postproc.view.selection import Selection
from fopfem.postproc.view.shapes import ARROW, TWO_HEADS, turned
from fopfem.postproc.view.snapshot import Snapshot

MOST_ARROWS = 4000
SHORTEST = 0.02
"""Arrows below this share of the longest are left out."""
NOISE = 1e-6  # N
KINDS = {
    "area loads": ("#343a40", 0.055, ARROW, "→"),
    "line loads": ("#d9480f", 0.07, ARROW, "→"),
    "line moments": ("#b5179e", 0.06, TWO_HEADS, "↠"),
    "forces": ("#a4133c", 0.11, ARROW, "➔"),
    "forces on shells": ("#0b7285", 0.06, ARROW, "→"),
    "moments": ("#5f3dc4", 0.09, TWO_HEADS, "↠"),
}
"""The colour, the longest arrow as a share of the structure's size, its shape and its sign."""


@dataclass(frozen=True)
class SampledLoads:
    """Global forces and moments ``(n, 6)`` at points: for each metre of a member, and concentrated."""

    along: Array
    spread: Array
    points: Array
    concentrated: Array
    radii: Array  # of the members at ``along``
    on_shell: Array  # true for the ``points`` that are nodes of shells


def sampled(snapshot: Snapshot, selection: Selection) -> SampledLoads:
    """Loads that act at one place are added."""
    mesh, rows = snapshot.data.mesh, selection.rows["member"]
    members = mesh.members
    member, at = _stations(snapshot, selection)
    spread, nodal = np.zeros((len(member), 6)), np.zeros((len(mesh.points), 6))
    points, forces = [], []
    for factor, loads, column in snapshot.loads:
        if loads.nodal is not None:
            nodal += factor * _at_nodes(snapshot, loads, column)
        for pieces in loads.along:
            start, end = pieces.span[:, :, column % pieces.span.shape[2]].T
            force = factor * _in_global_axes(members, pieces, column)
            at_point = (start == end) & np.isin(pieces.member, rows) & force.any(axis=(1, 2))
            points.append(members.points(pieces.member[at_point], start[at_point, None])[:, 0])
            forces.append(force[at_point].sum(axis=1))
            low, high = (np.searchsorted(2 * member + at, 2 * pieces.member + share) for share in (start, end))
            piece, step = ranks(high - low)
            sample, share = low[piece] + step, (end - start)[piece]
            weights = polyval((at[sample] - start[piece]) / share, intensities(force.shape[1]).T)
            metres = share * members.length[member[sample]]
            np.add.at(spread, sample, np.einsum("gn,ngc->nc", weights / metres, force[piece]))
    loaded = selection.nodes & nodal.any(axis=1)
    places, index = np.unique(np.concatenate([*points, mesh.points[loaded]]), axis=0, return_inverse=True)
    total = np.zeros((len(places), 6))
    np.add.at(total, index.ravel(), np.concatenate([*forces, nodal[loaded]]))
    radii = snapshot.data.widths[member].mean(axis=1) / 2
    on_shell = np.zeros(len(places), bool)
    shell_nodes = np.isin(np.flatnonzero(loaded), mesh.shells.nodes)
    on_shell[index.ravel()[index.size - len(shell_nodes) :]] = shell_nodes
    return SampledLoads(members.points(member, at[:, None])[:, 0], spread, places, total, radii, on_shell)


def _at_nodes(snapshot: Snapshot, loads: Loads, column: int) -> Array:
    """The nodal loads, less those that stand for loads spread over shells."""
    assert loads.nodal is not None
    mesh, nodal = snapshot.data.mesh, loads.nodal[..., column].copy()
    if loads.on_shells is None or not len(mesh.shells):
        return nodal
    spread, sharing = loads.on_shells[..., column], mesh.shells.to_nodes(len(nodal))
    nodal[:, :3] -= sharing @ spread
    # A pressure that varies over a shell leaves forces at its corners that add up to nothing.
    corners = sharing @ spread.any(axis=1) > 0
    for name in snapshot.data.cases[str(snapshot.case)].factors:
        for load in snapshot.data.model.load_cases[name].nodal:
            corners[mesh.node(load.node)] = False
    if np.abs(nodal[corners, :3].sum(axis=0)).max() <= 1e-9 * np.abs(spread).sum():
        nodal[corners, :3] = 0.0
    return nodal


def _spaced_shells(snapshot: Snapshot, rows: Array, size: float) -> Array:
    """Evenly spaced shells among those that are loaded."""
    shells, magnitude = snapshot.data.mesh.shells, np.linalg.norm(snapshot.on_shells[rows], axis=1)
    rows = rows[magnitude > SHORTEST * magnitude.max(initial=0.0)]
    boxes, within = np.divmod((shells.centre[rows] - shells.centre[rows].min(axis=0, initial=np.inf)) / size * 22, 1)
    order = np.argsort(np.linalg.norm(within - 0.5, axis=1), kind="stable")
    keys = boxes.astype(int) @ (2, 1 << 10, 1 << 20) + (np.abs(shells.normal[rows, 2]) > 0.7)
    return rows[order[np.unique(keys[order], return_index=True)[1]]]


def _stations(snapshot: Snapshot, selection: Selection) -> tuple[Array, Array]:
    """Members and shares, rising: even steps, and the middle of each short load that would fall between them."""
    members, rows = snapshot.data.mesh.members, selection.rows["member"]
    spacing = max(selection.size(snapshot.data) / 45, members.length[rows].sum() / MOST_ARROWS)
    counts = np.ceil(members.length[rows] / spacing).astype(int)
    parent, place = ranks(counts)
    keys = [2 * rows[parent] + (place + 0.5) / counts[parent]]
    for _, loads, column in snapshot.loads:
        for pieces in loads.along:
            start, end = 2 * pieces.member + pieces.span[:, :, column % pieces.span.shape[2]].T
            loaded = (start < end) & np.isin(pieces.member, rows) & pieces.force[..., column].any(axis=(1, 2))
            start, end = start[loaded], end[loaded]
            alone = ~np.isin(start, end) & ~np.isin(end, start)
            missed = np.searchsorted(keys[0], start) == np.searchsorted(keys[0], end)
            bare = ~np.isin(start // 2, start[~missed] // 2)
            keys.append(((start + end) / 2)[missed & (alone | bare)])
    member, at = np.divmod(np.unique(np.concatenate(keys)), 2)
    return member.astype(int), at


def _in_global_axes(members: Members, pieces: MemberLoads, column: int) -> Array:
    count, points, components = pieces.force.shape[:3]
    local = np.zeros((count, points, 6))
    local[..., pieces.first : pieces.first + components] = pieces.force[..., column]
    return (local.reshape(count, 2 * points, 3) @ members.axes[pieces.member]).reshape(local.shape)


def load_layers(snapshot: Snapshot, selection: Selection, ranges: Ranges, say: Words) -> list[SceneLayer]:
    """An arrow's length is in proportion to its load. Each kind has its own scale."""
    loads = sampled(snapshot, selection)
    size = selection.size(snapshot.data)
    shells = snapshot.data.mesh.shells
    rows = _spaced_shells(snapshot, selection.rows["shell"], size)
    ranges.of("area loads", np.linalg.norm(snapshot.on_shells[selection.rows["shell"]], axis=1))
    forces = loads.concentrated[:, :3]
    # Suction is drawn leaving the wall, or the hull would hide it.
    pulls = np.einsum("ni,ni->n", snapshot.on_shells[rows], shells.normal[rows]) > 0
    by_kind = {  # places, loads, metres from the place to the head, and whether the tail is there instead
        "area loads": (shells.centre[rows], snapshot.on_shells[rows], 0.0, pulls),
        "line loads": (loads.along, loads.spread[:, :3], loads.radii, False),
        "line moments": (loads.along, loads.spread[:, 3:], loads.radii, False),
        "forces": (loads.points, forces * ~loads.on_shell[:, None], 0.0, False),
        "forces on shells": (loads.points, forces * loads.on_shell[:, None], 0.0, False),
        "moments": (loads.points, loads.concentrated[:, 3:], 0.0, False),
    }
    layers = []
    for name, (points, vector, clear, leaves) in by_kind.items():
        colour, longest, shape, sign = KINDS[name]
        magnitude = np.linalg.norm(vector, axis=1)
        most = ranges.of(name, magnitude)[1]
        drawn = np.flatnonzero(magnitude > max(SHORTEST * most, NOISE))
        if len(drawn):
            drawn = drawn[:: -(-len(drawn) // (2 * MOST_ARROWS))]
            length = longest * size * magnitude / most
            back = np.where(leaves, 0.0, clear + length)[drawn, None]
            along = vector[drawn] / magnitude[drawn, None]
            radius = longest * size * (0.1 if len(drawn) < 50 else 0.08) * np.sqrt(magnitude[drawn] / most)
            geometry = turned(points[drawn] - back * along, length[drawn, None] * along, radius, shape, 8)
            layers.append(
                SceneLayer(name, geometry, (colour,), key=_legend_text(name, say.number(most / 1e3, 3), say), sign=sign)
            )
    return layers


def _legend_text(kind: str, most: str, say: Words) -> str:
    return {
        "area loads": say("area load, up to {most} kPa", most=most),
        "line loads": say("line load, up to {most} kN/m", most=most),
        "line moments": say("line moment, up to {most} kN·m/m", most=most),
        "forces": say("force, up to {most} kN", most=most),
        "forces on shells": say("force at a shell's node, up to {most} kN", most=most),
        "moments": say("moment, up to {most} kN·m", most=most),
    }[kind]
