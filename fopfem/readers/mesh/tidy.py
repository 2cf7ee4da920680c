"""What is done to a mesh of any format before it becomes model keys. Each step changes the mesh in place."""

from collections import Counter
from collections.abc import Collection

import numpy as np
from scipy.spatial import KDTree

from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.messages import Message, joined
from fopfem.models.schema.mesh import Box, MeshFile
from fopfem.models.schema.site import Site
from fopfem.models.wet_side.normals import shells_to_turn
from fopfem.models.wet_side.search import find_spaces
from fopfem.models.wet_side.sides import sea_levels
from fopfem.readers.mesh.cells import FILE, MeshCells

ON_THE_LIMIT = 1e-5
"""How far outside a selection a node may be, as a share of the mesh's size."""


def require_known_names(mesh: MeshCells) -> None:
    for name, cell in mesh.cells.items():
        for node in cell.nodes:
            if node not in mesh.points:
                problem = f"{cell.type} {name} names node {node}, which is not in the file"
                raise InputError(problem, "Export the mesh with all its nodes", item=FILE)
    for kind, sets, known in (("element", mesh.groups, mesh.cells), ("node", mesh.node_sets, mesh.points)):
        for name, items in sets.items():
            missing = [item for item in items if item not in known]
            if missing:
                problem = f"the set '{name}' names {kind} {some(missing)}, which is not in the file"
                raise InputError(problem, "Export the whole mesh, or correct the set", item=FILE)


def merge_nodes(mesh: MeshCells, distance: float, log: Log) -> None:
    """The first of each cluster of close nodes takes the place of the rest."""
    names = list(mesh.points)
    pairs = KDTree(list(mesh.points.values())).query_pairs(distance, output_type="ndarray")
    cluster = components(pairs, len(names))
    first = np.unique(cluster, return_index=True)[1][cluster]
    merged_into = {name: names[row] for name, row in zip(names, first.tolist(), strict=True)}
    for name, cell in mesh.cells.items():
        nodes = tuple(merged_into[node] for node in cell.nodes)
        if cell.kind in ("shell", "beam") and len(set(nodes)) < len(set(cell.nodes)):
            problem = f"merging within {distance:g} m joins two nodes of element {name}"
            raise InputError(problem, "Give a distance below the shortest edge", item=("mesh", "merge"))
        mesh.cells[name] = cell._replace(nodes=nodes)
    mesh.node_sets = {name: [merged_into[node] for node in nodes] for name, nodes in mesh.node_sets.items()}
    mesh.points = {name: point for name, point in mesh.points.items() if merged_into[name] == name}
    log.assume(
        Message(
            "Merging within {distance:g} m removed {count} nodes of the mesh.",
            distance=distance,
            count=len(names) - len(mesh.points),
        )
    )


def add_selection(mesh: MeshCells, name: str, box: Box) -> None:
    """The nodes in the box, and the shells and lines that are wholly in it."""
    item = ("mesh", "select", name)
    points = np.array(list(mesh.points.values()))
    if name in mesh.groups or name in mesh.node_sets:
        raise InputError("the file has a group of this name", "Choose another", item=item)
    limits = np.sort([span or (-np.inf, np.inf) for span in (box.x, box.y, box.z)], axis=1)
    near = ON_THE_LIMIT * np.ptp(points, axis=0).max()
    within = ((limits[:, 0] - near <= points) & (points <= limits[:, 1] + near)).all(axis=1)
    if not within.any():
        spans = ", ".join(f"{k} from {v.min():g} to {v.max():g}" for k, v in zip("xyz", points.T, strict=True))
        raise InputError("no node is in this selection", f"The mesh has {spans} m", item=item)
    mesh.node_sets[name] = [node for node, chosen in zip(mesh.points, within, strict=True) if chosen]
    nodes = set(mesh.node_sets[name])
    mesh.groups[name] = [
        cell_name for cell_name, cell in mesh.cells.items() if cell.nodes and nodes.issuperset(cell.nodes)
    ]


def drop_ignored(mesh: MeshCells, settings: MeshFile, log: Log) -> None:
    """Removes what the user ignores, and refuses any other cell that would be lost."""
    types = {cell.type for cell in mesh.cells.values()}
    for name in settings.ignore:
        if name not in types and name not in mesh.groups:
            raise unknown_name("group or cell type", name, [*sorted(types), *mesh.groups], ("mesh", "ignore"))
    dropped = {cell for name in settings.ignore for cell in mesh.groups.get(name, ())}
    dropped |= {name for name, cell in mesh.cells.items() if cell.type in settings.ignore}
    if dropped:
        log.assume(Message("As asked, the mesh is read without {cells}.", cells=_counted(mesh, dropped)))
    mesh.cells = {name: cell for name, cell in mesh.cells.items() if name not in dropped}
    mesh.groups = {name: [cell for cell in cells if cell not in dropped] for name, cells in mesh.groups.items()}
    lost = [name for name, cell in mesh.cells.items() if cell.kind == "other"]
    if lost:
        raise InputError(
            f"the mesh has {_counted(mesh, lost)}, which cannot be used: {some(lost, 3)}",
            "Mesh with three- and four-node shells and two-node lines, or leave these out with "
            f"ignore: ['{mesh.cells[lost[0]].type}']",
            item=FILE,
        )


def _counted(mesh: MeshCells, names: Collection[str]) -> Message:
    counts = Counter(mesh.cells[name].type for name in names)
    return joined(
        ", ", (Message("{count} of type {type}", count=count, type=label) for label, count in sorted(counts.items()))
    )


def collapse_quads(mesh: MeshCells) -> None:
    """A quad with two neighbouring nodes the same is how some programs write a triangle."""
    for name, cell in mesh.cells.items():
        if cell.kind == "shell" and len(cell.nodes) == 4 and len(set(cell.nodes)) == 3:
            nodes = tuple(node for n, node in enumerate(cell.nodes) if node != cell.nodes[n - 1])
            mesh.cells[name] = cell._replace(nodes=nodes)


def turn_normals(mesh: MeshCells, site: Site | None, log: Log | None) -> None:
    rows = {name: row for row, name in enumerate(mesh.points)}
    # Shells with repeated nodes are refused by name later.
    shells = [
        name for name, cell in mesh.cells.items() if cell.kind == "shell" and len(set(cell.nodes)) == len(cell.nodes)
    ]
    if not shells:
        return
    corners = np.array([[*(rows[node] for node in mesh.cells[name].nodes), -1][:4] for name in shells])
    spaces = find_spaces(np.array(list(mesh.points.values())), corners, np.zeros(len(shells)), *sea_levels(site))
    turn, one_sided = ([shells[row] for row in np.flatnonzero(mask)] for mask in shells_to_turn(spaces))
    if one_sided:
        problem = f"shells {some(one_sided)} form a surface with only one side, so their normals cannot agree"
        raise InputError(problem, "Look for a twisted strip, or give normals: keep", item=FILE)
    for name in turn:
        first, *rest = mesh.cells[name].nodes
        mesh.cells[name] = mesh.cells[name]._replace(nodes=(first, *rest[::-1]))
    if turn and log:
        log.warn(
            Message(
                "{count} of the mesh's {total} shells were turned over, so that normals agree and point "
                "out: {names}. Pressures and moments on them follow the new normals. To prevent it, give normals: "
                "keep.",
                count=len(turn),
                total=len(shells),
                names=some(turn),
            )
        )
