"""Members, piles, shells and joints as layers."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.colouring import Colouring
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.palette import INK
from fopfem.postproc.view.pose import Pose
from fopfem.postproc.view.scene import Geometry, SceneLayer
from fopfem.postproc.view.sections import circle, member_solids, swept
from fopfem.postproc.view.selection import Selection
from fopfem.postproc.view.shapes import balls, lines

GHOST, PICKED = "#8b97a3", "#e100ff"
FINE_MESH = 30_000
"""With more shells than this, only their folds and free edges are drawn as lines."""


def line_layer(data: ViewData, pose: Pose, kind: str, rows: Array, colouring: Colouring, slim: float) -> SceneLayer:
    """Members or piles: their true sections, or rods of the diameter ``slim``."""
    line = pose.lines[kind]
    if slim:
        solids = swept(circle(6), rows, line, data.axes(kind), np.full(line.shape[:2], slim))
    elif kind == "pile":
        solids = swept(circle(20), rows, line, data.pile_axes, data.pile_diameters)
    else:
        sections = list(data.model.sections.values())
        solids = member_solids(data.mesh.members, sections, data.section_of, rows, pose.at, line)
    paint = colouring.paint(kind)
    if paint is not None:
        paint = np.broadcast_to(paint.reshape(len(paint), -1), line.shape[:2]).ravel()[solids.stations]
    if paint is not None and not colouring.is_smooth:
        return SceneLayer(
            f"{kind}s",
            solids.geometry,
            colouring.colours(kind),
            paint[solids.geometry.cells[:, 0]],
            True,
            kind=kind,
            rows=solids.rows,
        )
    return SceneLayer(f"{kind}s", solids.geometry, colouring.colours(kind), paint, kind=kind, rows=solids.rows)


def shell_layer(data: ViewData, pose: Pose, rows: Array, colouring: Colouring) -> SceneLayer:
    """Each shell has its own corners, as its values may jump at a fold."""
    corners = pose.nodes.astype(np.float32)[data.mesh.shells.corner_nodes[rows]]
    geometry = Geometry(corners.reshape(-1, 3), np.arange(4 * len(rows)).reshape(-1, 4))
    paint = colouring.paint("shell")
    if paint is not None:
        paint = np.broadcast_to(paint[rows].reshape(len(rows), -1), (len(rows), 4)).ravel()
    return SceneLayer("shells", geometry, colouring.colours("shell"), paint, kind="shell", rows=rows)


def joint_radii(data: ViewData, rows: Array) -> Array:
    """Clear of the tubes, and just showing among girders."""
    members, tubes = data.mesh.members, np.zeros(len(data.mesh.points))
    np.maximum.at(tubes, members.nodes, members.diameter / 2)
    return np.maximum(np.maximum(1.45 * tubes, data.node_radii)[rows], 0.0055 * data.size)


def structure_layers(
    data: ViewData, pose: Pose, selection: Selection, colouring: Colouring, slim: bool
) -> list[SceneLayer]:
    """``slim`` members leave a diagram in sight."""
    rod = 0.003 * selection.size(data) if slim else 0.0
    layers = [
        line_layer(data, pose, kind, selection.rows[kind], colouring, rod)
        for kind in pose.lines
        if len(selection.rows[kind])
    ]
    rows = selection.rows["shell"]
    if len(rows):
        layers.append(shell_layer(data, pose, rows, colouring))
        edges, sharp = shell_edges(data, rows)
        if len(rows) <= FINE_MESH and not sharp.all():
            layers.append(SceneLayer("mesh", lines(pose.nodes[edges[~sharp]]), (INK,), opacity=0.16))
        if sharp.any():
            layers.append(SceneLayer("folds", lines(pose.nodes[edges[sharp]]), (INK,), opacity=0.7))
    rows = selection.rows["joint"]
    paint = colouring.paint("joint")
    if len(rows) and paint is not None:
        geometry = balls(pose.nodes[rows], joint_radii(data, rows), 16 if len(rows) < 1000 else 8)
        paint = paint[rows].repeat(len(geometry.points) // len(rows))
        owners = rows.repeat(len(geometry.cells) // len(rows))
        layers.append(SceneLayer("joints", geometry, colouring.colours("joint"), paint, kind="joint", rows=owners))
    return layers


def outline_layers(data: ViewData, pose: Pose, kind: str, row: int) -> tuple[SceneLayer, ...]:
    """An outline round the item that was clicked: the far side of a larger solid, so that its colour still shows."""
    if kind == "shell":
        nodes = data.mesh.shells.corner_nodes[row, [0, 1, 2, 3, 0]]
        return (SceneLayer("picked", lines(pose.nodes[nodes][None]), (PICKED,), width=4),)
    if kind == "joint":
        geometry = balls(pose.nodes[[row]], 1.6 * joint_radii(data, np.array([row])))
    else:
        size = data.pile_diameters if kind == "pile" else data.widths[:, :1] + pose.at * np.diff(data.widths)
        geometry = swept(
            circle(16), np.array([row]), pose.lines[kind], data.axes(kind), size + 0.007 * data.size
        ).geometry
    return (SceneLayer("picked", geometry, (PICKED,), lit=False, backdrop=True),)


def shell_edges(data: ViewData, rows: Array) -> tuple[Array, Array]:
    """Each edge of some shells once, as a pair of nodes, and whether it is free, a fold or a junction."""
    shells = data.mesh.shells

    def find() -> tuple[Array, Array]:
        nodes = shells.corner_nodes[rows]
        pairs = np.sort(np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
        real = np.flatnonzero(pairs[:, 0] != pairs[:, 1])
        keys = pairs[real, 0] * len(data.mesh.points) + pairs[real, 1]
        order = np.argsort(keys)
        first = np.flatnonzero(np.diff(keys[order], prepend=-1))
        count = np.diff(first, append=len(keys))
        shell_of_side = rows[real[order] // 4]
        normal = shells.normal[shell_of_side[first]]
        neighbour_normal = shells.normal[shell_of_side[first + count - 1]]
        return pairs[real[order[first]]], (count != 2) | (
            np.abs(np.einsum("ij,ij->i", normal, neighbour_normal)) < 0.82
        )

    return data.cached("edges", find) if len(rows) == len(shells) else find()


def ghost_layers(data: ViewData, selection: Selection, deformed: bool, say: Words) -> list[SceneLayer]:
    """Thin lines of the structure at rest between the chosen levels, behind a deformed or filtered one."""
    mesh, rows = data.mesh, selection.between
    if not deformed and all(len(rows[kind]) == len(selection.rows[kind]) for kind in rows):
        return []
    edges, sharp = shell_edges(data, rows["shell"])
    ends = (
        mesh.members.ends[rows["member"]],
        data.pile_points[rows["pile"]][:, [0, -1]],
        mesh.points[edges[sharp]],
    )
    geometry = lines(np.concatenate(ends))
    key = say("undeformed") if deformed else say("filtered out")
    return [SceneLayer("ghost", geometry, (GHOST,), opacity=0.45, key=key, sign="╱")] if len(geometry.cells) else []
