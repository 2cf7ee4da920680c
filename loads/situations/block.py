"""A part of a model, cut loose from the ground and moved."""

from collections.abc import Collection
from typing import Any

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError
from fopfem.models.geometry import member_axes
from fopfem.models.schema.model import Model
from fopfem.models.schema.shells import Shell
from fopfem.models.schema.structure import Member, Offsets

STRUCTURE = (
    "title", "materials", "sections", "nodes", "members", "groups", "shells", "shell_groups", "node_sets",
    "rigid_links", "couplings", "guides", "masses",
)  # fmt: skip


def only(model: Model, members: Collection[str], shells: Collection[str]) -> Model:
    """The model with these elements alone. Nodes that they leave bare go too, with all that stands on them."""
    beams = {name: member for name, member in model.members.items() if name in members}
    plates = {name: shell for name, shell in model.shells.items() if name in shells}
    elements = _element_nodes(model.members, model.shells)
    bare = elements - _element_nodes(beams, plates)
    ties = [
        {leader, *(node for name in others for node in model.node_sets.get(name, (name,)))}
        for leader, others in (*model.rigid_links.items(), *model.couplings.items())
    ]
    for tied in ties:  # such as a mass that hangs on the bare nodes alone
        if tied & elements and tied & elements <= bare:
            bare |= tied
    for leader, tied in zip((*model.rigid_links, *model.couplings), ties, strict=True):
        if tied - bare:  # a leader joins the followers that are left
            bare.discard(leader)
    sets = {name: tuple(node for node in nodes if node not in bare) for name, nodes in model.node_sets.items()}
    bare |= {name for name, nodes in sets.items() if not nodes}
    tables: dict[str, Any] = {
        "members": beams,
        "shells": plates,
        "node_sets": {name: sets[name] for name in sets if sets[name]},
    }
    for key in ("nodes", "supports", "springs", "masses"):
        tables[key] = {name: entry for name, entry in getattr(model, key).items() if name not in bare}
    for key in ("rigid_links", "couplings"):
        left = {
            name: tuple(node for node in others if node not in bare) for name, others in getattr(model, key).items()
        }
        tables[key] = {name: others for name, others in left.items() if others and name not in bare}
    tables["guides"] = {name: guide for name, guide in model.guides.items() if not {name, guide.node} & bare}
    tables["connectors"] = {
        name: connector for name, connector in model.connectors.items() if not set(connector.nodes) & bare
    }
    used = {member.group for member in beams.values()}
    used |= {name for shell in plates.values() for name in shell.group}
    for key in ("groups", "shell_groups"):
        tables[key] = {name: group for name, group in getattr(model, key).items() if name in used}
    return model.model_copy(update=tables)


def _element_nodes(members: dict[str, Member], shells: dict[str, Shell]) -> set[str]:
    nodes = {node for member in members.values() for node in member.nodes}
    return nodes | {node for shell in shells.values() for node in shell.nodes}


def cut_loose(model: Model) -> Model:
    """The structure, with no ground, sea, load or check."""
    if model.connectors:
        remedy = "Put members or rigid links in their place"
        raise InputError("this situation cannot hold springs between nodes", remedy, item=("connectors",))
    return Model().model_copy(update={key: getattr(model, key) for key in STRUCTURE})


def rotation(angles: tuple[float, ...] | Array) -> Array:
    """About the global x, then y, then z, in degrees."""
    matrix = np.eye(3)
    for axis, angle in enumerate(np.radians(angles)):
        first = (axis + 1) % 3
        second = (axis + 2) % 3
        step = np.eye(3)
        step[first, first] = step[second, second] = np.cos(angle)
        step[second, first], step[first, second] = np.sin(angle), -np.sin(angle)
        matrix = step @ matrix
    return np.where(np.abs(matrix) < 1e-15, 0.0, matrix)


def moved(model: Model, turn: Array, rise: float = 0.0) -> Model:
    """The loose model turned about the origin by the matrix ``turn``, and raised."""

    def turned(vector: Any) -> Any:
        return tuple((turn @ vector).tolist())

    points = np.array(list(model.nodes.values())) @ turn.T + (0.0, 0.0, rise)
    offsets = [member.offsets or Offsets() for member in model.members.values()]
    chords = np.array(
        [
            np.add(model.nodes[member.nodes[1]], arms.j) - np.add(model.nodes[member.nodes[0]], arms.i)
            for member, arms in zip(model.members.values(), offsets, strict=True)
        ]
    ).reshape(-1, 3)
    turned_y = member_axes(chords, np.array([member.roll for member in model.members.values()]))[:, 1] @ turn.T
    along = np.einsum("nij,nj->ni", member_axes(chords @ turn.T, np.zeros(len(chords))), turned_y)
    rolls = np.degrees(np.arctan2(along[:, 2], along[:, 1])).tolist()
    members = {}
    for (name, member), arms, roll in zip(model.members.items(), offsets, rolls, strict=True):
        turned_offsets = Offsets(i=turned(arms.i), j=turned(arms.j)) if member.offsets else None
        members[name] = member.model_copy(update={"roll": roll, "offsets": turned_offsets})
    masses = {}
    for name, lump in model.masses.items():
        inertia = (turn @ lump.tensor @ turn.T)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
        masses[name] = lump.model_copy(update={"offset": turned(lump.offset), "inertia": tuple(inertia.tolist())})
    groups = dict(model.shell_groups)
    for name, group in model.shell_groups.items():
        if group.axes:
            axes = group.axes.model_copy(update={key: turned(value) for key, value in group.axes if value})
            groups[name] = group.model_copy(update={"axes": axes})
    return model.model_copy(
        update={
            "nodes": dict(zip(model.nodes, map(tuple, points.tolist()), strict=True)),
            "members": members,
            "masses": masses,
            "shell_groups": groups,
            "guides": {
                name: guide.model_copy(update={"axis": turned(guide.axis)}) for name, guide in model.guides.items()
            },
        }
    )


def steadied(nodes: list[str], motions: Array, directions: tuple[int, ...]) -> dict[str, tuple[str, ...]]:
    """One support for each rigid motion in ``motions`` ``(nodes, 3, motions)``, all idle under a balanced load.

    They are chosen from the ``directions`` at the nodes, as far from dependent as can be. There are none if the nodes
    cannot hold every motion.
    """
    rows = motions[:, directions].reshape(-1, motions.shape[2]).astype(float)
    supports: dict[str, tuple[str, ...]] = {}
    least = 1e-6 * np.abs(rows).max()
    for _ in range(motions.shape[2]):
        sizes = np.linalg.norm(rows, axis=1)
        best = int(sizes.argmax())
        if sizes[best] <= least:
            return {}
        name = nodes[best // len(directions)]
        supports[name] = (*supports.get(name, ()), DIRECTIONS[directions[best % len(directions)]])
        rows -= np.outer(rows @ rows[best], rows[best]) / sizes[best] ** 2
    return supports
