"""The force and moment across a plane, from nodal forces, so that it is in equilibrium with the loads."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.geometry import resultant, rigid_arm, turning
from fopfem.models.shell_loads import ShellLoads
from fopfem.models.shells import Shells
from fopfem.models.shells.surface import gauss_shapes, pieces_between, surface
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.membranes import straining_motion
from fopfem.solvers.response.case_response import CaseResponse, Quantity

ON_PLANE = 1e-7  # of the model's size


def cut_forces(
    results: ShellResults,
    response: CaseResponse,
    point: Sequence[float],
    normal: Sequence[float],
    groups: str | Iterable[str] | None,
    members: str | Iterable[str | int] | None,
) -> Quantity:
    """``(6, positions)``: what the part on the normal's side exerts on the rest, about the point, in global axes.

    Nodes on the plane belong to the rest, unless the plane would then cut nothing.
    """
    mesh, shells = results.mesh, results.shells
    origin, up = _vector("point", point), _vector("normal", normal)
    if not up.any():
        raise InputError("the normal has no length", "Give one such as [0, 0, 1]")
    up /= np.linalg.norm(up)
    everything = groups is None and members is None
    rows = np.arange(len(shells)) if everything else shells.in_groups(groups or ())
    names = [members] if isinstance(members, str) else members or ()
    beams = np.arange(len(mesh.members)) if everything else np.unique([mesh.member(name) for name in names]).astype(int)

    height = (mesh.points - origin) @ up
    margin = ON_PLANE * np.ptp(mesh.points, axis=0).max()
    ties = np.concatenate([mesh.links, mesh.couplings, mesh.connectors, mesh.guides])
    for beyond in (height > margin, height >= -margin):
        cut = rows[_straddles(beyond, shells.corner_nodes[rows])]
        cut_beams = beams[_straddles(beyond, mesh.members.nodes[beams])]
        cut_ties = ties[_straddles(beyond, ties), 0]
        if everything and len(cut_ties):
            where = some([mesh.node_names[node] for node in np.unique(cut_ties)])
            raise InputError(
                f"the plane cuts a link, coupling, connector or guide at {where}",
                "Move it, or name the groups and members to cut",
            )
        parts = []
        if len(cut):
            parts.append(_through_shells(results, cut, beyond, origin, up))
        if len(cut_beams):
            parts.append(_through_members(response, cut_beams, beyond, origin, up))
        if parts:
            return partial(_total, parts)
    raise InputError("the plane cuts none of the shells and members", "Check its point and normal")


def _total(parts: list[Quantity], load: LoadResponse) -> Array:
    return np.sum([quantity(load) for quantity in parts], axis=0)


def _vector(name: str, value: Sequence[float]) -> Array:
    try:
        vector = np.array(value, float)
    except (TypeError, ValueError):
        vector = np.zeros(0)
    if vector.shape != (3,) or not np.isfinite(vector).all():
        raise InputError(f"{name} = {value!r:.60} is not three numbers", "Give [x, y, z]")
    return vector


def _straddles(beyond: Array, nodes: Array) -> Array:
    """Whether each row of ``nodes`` has some on both sides of the plane."""
    return (beyond[nodes] != beyond[nodes[:, :1]]).sum(axis=1) > 0


def _through_shells(results: ShellResults, rows: Array, beyond: Array, origin: Array, up: Array) -> Quantity:
    shells = results.shells
    # A shell's own load acts where it lies, not at the nodes that it was shared to.
    past = surface(shells, rows, above=float(origin @ up), up=up)
    share = np.einsum("ni,ni->n", past.vector_area, shells.normal[past.shell]) / shells.area[past.shell]
    lever = -np.einsum(
        "nk,nkij->nij",
        shells.shares[rows] * beyond[shells.corner_nodes[rows]],
        rigid_arm(shells.corners[rows] - origin),
    )
    np.add.at(lever, np.searchsorted(rows, past.shell), share[:, None, None] * rigid_arm(past.points - origin))

    def quantity(load: LoadResponse) -> Array:
        total = np.zeros(load.base.shape)
        for batch in results.elements.batches(rows):
            nodes = batch.nodes.ravel()
            forces = (batch.stiffness() @ straining_motion(batch, load)).reshape(len(nodes), 6, -1)
            total += resultant(results.mesh.points[nodes[beyond[nodes]]], forces[beyond[nodes]], origin)
        if load.on_shells is not None:
            total += np.einsum("nij,nip->jp", lever[:, :3], load.on_shells[rows[0] : rows[-1] + 1][rows - rows[0]])
        for pieces in load.in_shells:
            cut = np.flatnonzero(np.isin(pieces.shell, rows))
            if len(cut):
                even = lever[np.searchsorted(rows, pieces.shell[cut]), None, :3]
                units = _rows(pieces.directions, cut)[:, None] @ (
                    _levers(shells, pieces, cut, beyond, origin, up) - even
                )
                total += np.einsum("ngcj,ngcp->jp", units, _rows(pieces.force, cut))
        return total

    return quantity


def _rows(stored: Array, rows: Array) -> Array:
    return stored[rows[0] : rows[-1] + 1][rows - rows[0]]


def _levers(shells: Shells, pieces: ShellLoads, cut: Array, beyond: Array, origin: Array, up: Array) -> Array:
    """``(cut, points, 3, 6)``: of unit forces at the points, what lies past the plane, less what nodes there took."""
    shape, along_xi, along_eta = gauss_shapes(2)
    corners, shell = _rows(pieces.corners, cut), pieces.shell[cut]
    tangents = np.stack([along_xi.sum(axis=0) @ corners, along_eta.sum(axis=0) @ corners], axis=1)
    middle, to_plane = corners.mean(axis=1, keepdims=True), np.linalg.pinv(tangents, rcond=1e-10)

    def linear_terms(patch: Array, outline: Array) -> tuple[Array, Array]:
        """1 and the piece's two coordinates at the Gauss points of an outline, and the areas of those points."""
        places = (shape @ outline - middle[patch]) @ to_plane[patch]
        areas = np.linalg.norm(np.cross(along_xi @ outline, along_eta @ outline), axis=2)
        return np.concatenate([np.ones_like(places[..., :1]), places], axis=2), areas

    terms, areas = linear_terms(np.arange(len(cut)), corners)
    intensity = terms @ np.linalg.pinv(np.einsum("ng,nga,ngb->nab", areas, terms, terms))
    patch, weights = pieces_between(corners @ up, np.inf, float(origin @ up))
    outline, past = weights @ corners[patch], np.zeros((len(cut), 3, 3, 6))
    terms, areas = linear_terms(patch, outline)
    np.add.at(
        past, patch, np.einsum("ng,nga,ngij->naij", areas, terms, rigid_arm(shape @ outline - origin)[..., :3, :])
    )
    taken = _rows(pieces.shares, cut) * beyond[shells.corner_nodes[shell]][:, None]
    at_nodes = np.einsum("ngk,nkij->ngij", taken, rigid_arm(shells.corners[shell] - origin)[..., :3, :])
    return np.einsum("nga,naij->ngij", intensity, past) - at_nodes


def _through_members(response: CaseResponse, rows: Array, beyond: Array, origin: Array, up: Array) -> Quantity:
    members = response.mesh.members
    start, end = ((members.ends[rows] - origin) @ up).T
    at = np.clip(start / np.where(start == end, 1.0, start - end), 0.0, 1.0)[:, None]
    # Member forces act on the face that looks towards the second node.
    facing = np.where(beyond[members.nodes[rows, 1]], 1.0, -1.0)[:, None, None]
    forces, to_global = response.forces(rows, at), facing * turning(members.axes[rows]).swapaxes(1, 2)
    return lambda load: resultant(members.points(rows, at)[:, 0], to_global @ forces(load)[:, 0], origin)
