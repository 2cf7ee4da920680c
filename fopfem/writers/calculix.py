"""A deck for CalculiX.

Its beam elements pass no moment to equations or rigid bodies. So members are written as bricks between plane
sections, and each node of the mesh as two: one holds its displacements, and the other its rotations.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.geometry import rigid_arm, turning
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.sections import AngleSection, Flanged, Rectangle
from fopfem.writers.bricks import numbered, plate_cells, tube_cells
from fopfem.writers.meshed import Meshed, cannot_hold, principal, spring_matrices
from fopfem.writers.tidy import remarks

PROGRAM = "the CalculiX deck"
Dof = tuple[int, int]
"""A node's number, and a direction from 1 to 6."""
Motion = tuple[list[Dof], Array]
"""Independent unknowns, and the matrix that gives six components from them."""


def _row(*values: Any) -> str:
    return ", ".join(f"{value:.12e}" if isinstance(value, float) else str(value) for value in values)


class _Deck:
    """Node ``n + 1`` is row ``n`` of the mesh, and ``count`` nodes further on are its rotations."""

    def __init__(self, meshed: Meshed, own_rotations: Array) -> None:
        self.count = len(meshed.mesh.points)
        self.own_rotations = own_rotations
        self.free = meshed.system.constraints.free
        self.expand = sparse.csr_array(meshed.system.constraints.expand)
        self.nodes: list[str] = []
        self.body: list[str] = []
        self.equations: list[str] = []
        self.held: list[str] = []
        self.elements = 0
        for point in np.tile(meshed.mesh.points, (2, 1)):
            self.node(point)

    def node(self, point: Array) -> int:
        self.nodes.append(_row(len(self.nodes) + 1, *point))
        return len(self.nodes)

    def dof(self, unknown: int) -> Dof:
        row, direction = divmod(int(unknown), 6)
        if direction < 3 or self.own_rotations[row]:
            return row + 1, direction + 1
        return self.count + row + 1, direction - 2

    def motion(self, row: int) -> Motion:
        rows = self.expand[6 * row : 6 * row + 6]
        columns = np.unique(rows.indices)
        return [self.dof(unknown) for unknown in self.free[columns]], rows[:, columns].toarray()

    def tie(self, dof: Dof, leaders: list[Dof], weights: Array) -> None:
        terms = [_row(*leader, -weight) for leader, weight in zip(leaders, weights, strict=True) if abs(weight) > 1e-11]
        if terms:
            self.equations += [str(len(terms) + 1), _row(*dof, "1."), *terms]
        else:
            self.held.append(_row(*dof, dof[1]))

    def add(self, kind: str, cells: Iterable[Iterable[int]]) -> str:
        """Returns the name of the elements' set."""
        name = f"E{self.elements + 1}"
        self.body.append(f"*ELEMENT, TYPE={kind}, ELSET={name}")
        for nodes in cells:
            self.elements += 1
            values = [self.elements, *nodes]
            self.body.append(",\n".join(_row(*values[at : at + 11]) for at in range(0, len(values), 11)))
        return name

    def material(self, name: str, elastic: str, density: float) -> None:
        self.body += [f"*MATERIAL, NAME={name}", elastic, "*DENSITY", _row(max(density, 1e-9))]


def calculix_deck(meshed: Meshed, log: Log) -> str:
    mesh = meshed.mesh
    springs = spring_matrices(meshed.mesh)
    deck = _Deck(meshed, _own_rotations(meshed, springs, log))
    for unknown in np.setdiff1d(np.arange(mesh.held.size), deck.free):
        terms = slice(*deck.expand.indptr[unknown : unknown + 2])
        deck.tie(
            deck.dof(unknown),
            [deck.dof(leader) for leader in deck.free[deck.expand.indices[terms]]],
            deck.expand.data[terms],
        )
    _add_members(deck, meshed, log)
    _add_shells(deck, meshed, log)
    for kind, keyword, matrices in (("SPRING1", "*SPRING", springs), ("MASS", "*MASS", meshed.carried)):
        for row in np.flatnonzero(matrices.any(axis=(1, 2))).tolist():
            leaders, motion = deck.motion(row)
            for value, vector in principal(matrices[row]):  # each on a node that moves as that mix of the six does
                node = deck.node(mesh.points[row])
                deck.tie((node, 1), leaders, vector @ motion)
                deck.held.append(_row(node, 2, 3))
                name = deck.add(kind, [[node]])
                deck.body.append(f"{keyword}, ELSET={name}")
                if kind == "SPRING1":
                    deck.body.append("1")  # the direction that it acts in
                deck.body.append(_row(value))
    named = range(1, len(meshed.model.nodes) + 1)
    lines = ["** Written by fopfem. SI units.", *remarks(log, "** ")]
    lines.append(f"** The model's nodes. Off the shells, node n + {deck.count} moves by the rotations of node n.")
    lines += [f"** {number}: {name!a:.100}" for number, name in zip(named, meshed.model.nodes, strict=True)]
    lines += ["*NODE, NSET=NALL", *deck.nodes, "*NSET, NSET=MODEL, GENERATE", _row(1, len(named))]
    lines += ["*NSET, NSET=ROTATIONS, GENERATE", _row(deck.count + 1, deck.count + len(named)), *deck.body]
    for keyword, rows in (("*EQUATION", deck.equations), ("*BOUNDARY", deck.held)):
        lines += [keyword, *rows] if rows else []
    for name, loads in meshed.loads.items():
        forces = deck.expand.T @ loads.ravel()
        lines += [f"** Case {name!a:.100}", "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [
            _row(*deck.dof(deck.free[n]), forces[n]) for n in np.flatnonzero(abs(forces) > 1e-12 * abs(loads).max())
        ]
        lines += ["*NODE PRINT, NSET=MODEL", "U", "*NODE PRINT, NSET=ROTATIONS", "U"]
        lines += ["*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    if meshed.modes:
        lines += ["*STEP", "*FREQUENCY", str(meshed.modes), "*NODE PRINT, NSET=MODEL, FREQUENCY=0", "U"]
        lines += ["*NODE FILE", "U", "*END STEP"]
    return "\n".join(lines) + "\n"


def _own_rotations(meshed: Meshed, springs: Array, log: Log) -> Array:
    """True for the nodes that turn as CalculiX's shells do. Nothing else can be tied to those rotations."""
    mesh, leader = meshed.mesh, meshed.leader
    rows = np.arange(len(mesh.points))
    on_shell = np.isin(rows, mesh.shells.nodes)
    turned = np.isin(rows, [*mesh.members.nodes.ravel(), *mesh.links.ravel(), *mesh.guides[:, 1]])
    turned |= springs[:, 3:].any(axis=(1, 2)) | meshed.carried[:, 3:].any(axis=(1, 2))
    for body in np.unique(leader[on_shell & turned]):
        body_nodes = np.flatnonzero(on_shell & (leader == body))
        if np.linalg.matrix_rank(mesh.points[body_nodes] - mesh.points[body_nodes[0]], tol=1e-3) < 2:
            what = "a moment that passes into shells at one node, or along one line"
            remedy = "Tie a ring or a patch of their nodes by a rigid link, or write an OpenSees script"
            raise cannot_hold(PROGRAM, what, remedy, ("nodes", mesh.node_names[body_nodes[0]]))
        log.warn(
            Message("Rigid links hold the displacements of shells' nodes and not their rotations, so walls hinge there")
        )
    return on_shell & ~turned


def _cells(meshed: Meshed, row: int) -> Array:
    """``(3, cells, 8, 2)``: the section at the start, middle and end of an element."""
    members = meshed.mesh.members
    name = meshed.model.members[members.names[row]].section
    section = meshed.model.sections[name]
    if not members.stated[row].any():
        if members.is_tube[row]:
            sizes = members.tube_at(np.array([row]), np.array([[0.0, 0.5, 1.0]]))
            return np.array([tube_cells(*pair) for pair in zip(sizes[0][0], sizes[1][0], strict=True)])
        if isinstance(section, Flanged | AngleSection | Rectangle):
            return np.array([plate_cells(section)] * 3)
    remedy = "Give its shape alone, or write an OpenSees script"
    raise cannot_hold(PROGRAM, "a section that is given by its properties", remedy, ("sections", name))


def _add_members(deck: _Deck, meshed: Meshed, log: Log) -> None:
    members = meshed.mesh.members
    if len(members):
        log.assume(Message("Members are bricks between plane sections, with Poisson's ratio 0 and the model's E and G"))
    if len(members) and not meshed.system.beams.shear:
        log.warn(Message("Bricks deform in shear, so compare the results with those of analysis.beam: timoshenko"))
    if not members.is_tube.all():
        log.warn(
            Message(
                "Plane sections cannot warp, so members that are not tubes are too stiff in torsion, open ones by far"
            )
        )
    for row in range(len(members)):
        cells = _cells(meshed, row)
        axes = members.axes[row]
        ends = members.ends[row]
        first, number = numbered(cells[0])
        layers = []
        for section, share in zip(cells, (0.0, 0.5, 1.0), strict=True):
            arms = section.reshape(-1, 2)[first] @ axes[1:]
            centre = ends[0] + share * (ends[1] - ends[0])
            used = np.unique(number[:, :4] if share == 0.5 else number)
            nodes = np.zeros(len(first), int)
            nodes[used] = [deck.node(centre + arm) for arm in arms[used]]
            layers.append(nodes[number])
            if share != 0.5:
                leaders, motion = _end_motion(deck, meshed, row, int(share))
                for node, weights in zip(nodes, rigid_arm(arms)[:, :3] @ motion, strict=True):
                    for direction in range(3):
                        deck.tie((node, direction + 1), leaders, weights[direction])
        low, middle, high = layers
        name = deck.add("C3D20R", np.hstack([low[:, :4], high[:, :4], low[:, 4:], high[:, 4:], middle[:, :4]]))
        young = members.E[row]
        rigidity = members.G[row]
        constants = _row(young, young, young, 0, 0, 0, rigidity, rigidity) + "\n" + _row(rigidity)
        deck.material(name, f"*ELASTIC, TYPE=ENGINEERING CONSTANTS\n{constants}", members.density[row])
        deck.body += [f"*ORIENTATION, NAME={name}", _row(*axes[0], *axes[1]), f"** Of {members.names[row]!a:.100}"]
        deck.body.append(f"*SOLID SECTION, ELSET={name}, MATERIAL={name}, ORIENTATION={name}")


def _end_motion(deck: _Deck, meshed: Meshed, row: int, end: int) -> Motion:
    """That of the node, carried along the offset, and one more unknown in place of each released direction."""
    members = meshed.mesh.members
    node = members.nodes[row, end]
    point = members.ends[row, end]
    turn = turning(members.axes[row])
    leaders, motion = deck.motion(node)
    released = members.released[row].reshape(2, 6)[end]
    local = ~released[:, None] * (turn @ rigid_arm(point - meshed.mesh.points[node]) @ motion)
    leaders += [(deck.node(point), 1) for _ in range(released.sum())]
    return leaders, turn.T @ np.hstack([local, np.eye(6)[:, released]])


def _add_shells(deck: _Deck, meshed: Meshed, log: Log) -> None:
    shells = meshed.mesh.shells
    if shells.is_triangle.any():
        log.warn(Message("CalculiX's three-node shells are too stiff in bending"))
    table = np.column_stack([shells.is_triangle, shells.E, shells.nu, shells.density, shells.thickness])
    kinds, kind = np.unique(table, axis=0, return_inverse=True)
    for index, (triangle, young, poisson, density, thickness) in enumerate(kinds):
        nodes = shells.nodes[kind.ravel() == index, : 3 if triangle else 4] + 1
        name = deck.add("S3" if triangle else "S4", nodes)
        deck.material(name, f"*ELASTIC\n{_row(young, poisson)}", density)
        deck.body += [f"*SHELL SECTION, ELSET={name}, MATERIAL={name}", _row(thickness)]
