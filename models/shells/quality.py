"""Names the shells that can be analysed, but whose shape or joints may spoil the answer."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.shells import Shells
from fopfem.models.shells.edges import Sides, rise_over_thickness, shell_sides, smooth_pairs

LONGEST = 20.0  # the longest side over the shell's width across it
ANGLES = (10.0, 165.0)
WARP = 20.0  # degrees between the normals at opposite corners
RISE = 2.0  # thicknesses by which a wall may curve away over one triangle
GAP = 1e-3  # of an edge's length: a node this near to the edge is meant to be on it


def check_shells(mesh: Mesh, log: Log) -> None:
    shells = mesh.shells
    if not len(shells):
        return

    def warn(rows: Array, fault: Message) -> None:
        if len(rows):
            log.warn(
                Message(
                    "shells {names}: {fault}", names=some([shells.names[row] for row in np.unique(rows)]), fault=fault
                )
            )

    sides = shell_sides(shells.nodes)
    for rows, fault in _bad_shapes(shells):
        warn(rows, Message("{fault}. Their stresses may be poor: mesh them again", fault=fault))
    first, second, sense = smooth_pairs(shells, sides)
    warn(
        sides.shell[second[sense < 0]],
        Message(
            "the normal is opposite to a neighbour's, so pressures and moments change sign between them. List the "
            "nodes of a wall's shells the same way round"
        ),
    )
    rise = rise_over_thickness(shells, sides.shell[first], sides.shell[second], sense) * shells.is_triangle
    if shells.area[rise > RISE].sum() > 0.05 * shells.area.sum():  # a few among quads do no harm
        warn(
            np.flatnonzero(rise > RISE),
            Message(
                "the wall curves by up to {curve:.3g} thicknesses over one triangle, over the limit of {limit:g}, so "
                "it may be 10 % too stiff or more. Use smaller triangles, or quads",
                curve=rise.max(),
                limit=RISE,
            ),
        )
    rows, nodes = _unjoined(mesh, sides)
    warn(
        rows,
        Message(
            "a free edge touches nodes that it is not joined to ({names}), so the wall is slit there. Merge the "
            "nodes, or make the meshes match",
            names=some([mesh.node_names[node] for node in nodes]),
        ),
    )
    warn(
        _loose(mesh, sides),
        Message(
            "no edge joins them to the other shells, and they have no support, member or tie of their own. Join the "
            "meshes along their edges"
        ),
    )
    prods = _prodding_members(mesh)
    if len(prods):
        log.warn(
            Message(
                "members {names}: an end meets a shell at a single node, so the joint's stiffness and stresses depend "
                "on the mesh. Spread it over a ring of nodes with couplings",
                names=some([mesh.members.names[row] for row in prods]),
            )
        )


def _bad_shapes(shells: Shells) -> list[tuple[Array, Message]]:
    after = np.roll(shells.corners, -1, axis=1) - shells.corners
    after[shells.is_triangle, 2] = after[shells.is_triangle, 3]
    before = np.roll(after, 1, axis=1)
    before[shells.is_triangle, 3] = before[shells.is_triangle, 2]
    normals = np.cross(before, after)
    sine = np.sqrt(np.einsum("nki,nki->nk", normals, normals))
    angle = np.degrees(np.arctan2(sine, -np.einsum("nki,nki->nk", before, after)))
    normals /= sine[..., None]
    warp = np.degrees(np.arccos(np.einsum("nki,nki->nk", normals[:, :2], normals[:, 2:]).clip(-1, 1)))
    length = np.einsum("nki,nki->nk", after, after).max(axis=1) / (shells.area * (1 + shells.is_triangle))
    measures = (
        (
            length,
            LONGEST,
            Message(
                "up to {ratio:.3g} times as long as wide, over the limit of {limit:g}",
                ratio=length.max(),
                limit=LONGEST,
            ),
        ),
        (
            -angle.min(axis=1),
            -ANGLES[0],
            Message(
                "corners down to {angle:.3g} degrees, under the limit of {limit:g}", angle=angle.min(), limit=ANGLES[0]
            ),
        ),
        (
            angle.max(axis=1),
            ANGLES[1],
            Message(
                "corners up to {angle:.4g} degrees, over the limit of {limit:g}", angle=angle.max(), limit=ANGLES[1]
            ),
        ),
        (
            warp.max(axis=1),
            WARP,
            Message("warped by up to {angle:.3g} degrees, over the limit of {limit:g}", angle=warp.max(), limit=WARP),
        ),
    )
    return [(np.flatnonzero(value > limit), fault) for value, limit, fault in measures]


def _unjoined(mesh: Mesh, sides: Sides) -> tuple[Array, Array]:
    """Shells with a free edge on which lies a node of another shell, and those nodes."""
    from scipy.spatial import KDTree

    free = np.flatnonzero(sides.sharers == 1)
    if not len(free):
        return free, free
    candidates = np.flatnonzero(np.bincount(sides.nodes[:, 0]))
    start, end = mesh.points[sides.nodes[free]].swapaxes(0, 1)
    length = np.linalg.norm(end - start, axis=1)
    tree = KDTree(mesh.points[candidates], balanced_tree=False)
    near = tree.query_ball_point((start + end) / 2, length * (0.5 + GAP))
    edge = np.repeat(np.arange(len(free)), [len(neighbours) for neighbours in near])
    node = candidates[np.concatenate(near).astype(int)]
    off = np.linalg.norm(np.cross(mesh.points[node] - start[edge], (end - start)[edge]), axis=1) / length[edge] ** 2
    foreign = (mesh.shells.nodes[sides.shell[free[edge]]] != node[:, None]).all(axis=1)
    touches = (off < GAP) & foreign & ~np.isin(node, np.concatenate([mesh.links, mesh.couplings, mesh.connectors]))
    return sides.shell[free[edge[touches]]], np.unique(node[touches])


def _loose(mesh: Mesh, sides: Sides) -> Array:
    """The shells of pieces that share no edge with the largest, and have no support, spring, member or tie."""
    shells = mesh.shells
    same = np.flatnonzero(np.diff(sides.edge) == 0)
    piece = components(np.column_stack([sides.shell[same], sides.shell[same + 1]]), len(shells))
    holds = mesh.held.sum(axis=1) + mesh.springs.sum(axis=1) > 0
    holds[np.concatenate([mesh.members.nodes, mesh.links, mesh.couplings, mesh.connectors])] = True
    is_held = np.bincount(piece, holds[shells.corner_nodes].any(axis=1)) > 0
    is_held[np.bincount(piece).argmax()] = True
    return np.flatnonzero(~is_held[piece])


def _prodding_members(mesh: Mesh) -> Array:
    """Members that leave a shell from a node which no stiffener or tie spreads."""
    on_shell = np.zeros(len(mesh.points), bool)
    on_shell[mesh.shells.corner_nodes] = True
    ends = mesh.members.nodes
    lone = on_shell & ~mesh.held.all(axis=1)
    lone[np.concatenate([ends[on_shell[ends].all(axis=1)], mesh.links])] = False
    return np.flatnonzero(lone[ends].any(axis=1) & mesh.members.structural)
