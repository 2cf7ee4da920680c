"""The array form of a model's nodes and members."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.geometry import member_axes
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import TaperedTube, Tube
from fopfem.models.schema.structure import Spring
from fopfem.models.section_properties import SectionProperties, section_properties, stated_properties, tube_properties
from fopfem.models.shells import Shells, build_shells
from fopfem.models.shells.sets import build_node_sets, named_nodes

SHORTEST_MEMBER = 1e-6


@dataclass(frozen=True)
class Members:
    """One row a member, in the model's order."""

    names: tuple[str, ...]
    nodes: Array  # (members, 2) rows of the node arrays
    ends: Array  # (members, 2, 3) positions of the offset ends
    axes: Array  # (members, 3, 3) rows x, y, z
    length: Array
    released: Array  # (members, 12) true where an end carries no force
    structural: Array  # false for members that take load but add no stiffness
    enclosed: Array  # true for members inside others, which waves, wind, ice and growth do not reach
    E: Array
    G: Array
    density: Array
    properties: Array  # (members, 9) the fields of SectionProperties, at the first end
    stated: Array  # (members, 9) true for properties that the section states, which do not follow a taper
    diameter: Array  # (members, 2) at each end; 0 where the section is no tube
    wall: Array  # (members, 2)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def is_tube(self) -> Array:
        return self.diameter[:, 0] > 0

    @cached_property
    def is_tapered(self) -> Array:
        return (self.diameter[:, 0] != self.diameter[:, 1]) | (self.wall[:, 0] != self.wall[:, 1])

    def points(self, member: Array, at: Array) -> Array:
        """Positions ``(n, k, 3)`` at the shares ``at`` ``(n, k)`` of the lengths of the members ``(n,)``."""
        return self.ends[member, :1] + at[..., None] * (self.ends[member, 1:] - self.ends[member, :1])

    def tube_at(self, member: Array, at: Array) -> tuple[Array, Array]:
        """Diameter and wall, each shaped like ``at``."""
        diameter, wall = self.diameter[member], self.wall[member]
        return diameter[:, :1] + at * np.diff(diameter), wall[:, :1] + at * np.diff(wall)

    def section_at(self, member: Array, at: Array) -> SectionProperties:
        """Section properties, each shaped like ``at``."""
        values = np.repeat(self.properties[member].T[:, :, None], at.shape[1], axis=2)
        tapered = self.is_tapered[member]
        if tapered.any():
            rows = member[tapered]
            poisson = (self.E / (2 * self.G) - 1)[rows, None]
            properties = tube_properties(*self.tube_at(rows, at[tapered]), poisson)
            mixed = SectionProperties(*np.where(self.stated[rows].T[:, :, None], values[:, tapered], properties))
            values[:, tapered] = mixed._replace(hollow=np.maximum(properties.hollow + (properties.A - mixed.A), 0.0))
        return SectionProperties(*values)


@dataclass(frozen=True)
class Mesh:
    """Nodes, members, shells and what holds them, in SI. Unknown ``6 n + d`` is direction ``d`` of node ``n``."""

    node_names: tuple[str, ...]
    points: Array  # (nodes, 3)
    members: Members
    held: Array  # (nodes, 6) true where a support holds the node
    springs: Array  # (nodes, 6) stiffness to the ground
    links: Array  # (links, 2) leader and follower
    base_point: Array  # about which base loads are taken
    shells: Shells
    node_sets: dict[str, Array]
    couplings: Array  # (pairs, 2) a node, and one of those that it spreads its load to
    guides: Array  # (guides, 2) a node that slides, and the one that guides it
    guide_axes: Array  # (guides, 3)
    cross_sprung: Array = field(default_factory=lambda: np.zeros(0, int))  # the nodes whose springs are matrices
    cross_springs: Array = field(default_factory=lambda: np.zeros((0, 6, 6)))  # their terms off the diagonal
    connectors: Array = field(default_factory=lambda: np.zeros((0, 2), int))  # pairs of nodes that a spring joins
    connector_springs: Array = field(default_factory=lambda: np.zeros((0, 6, 6)))  # midway between each pair

    @cached_property
    def _node_rows(self) -> dict[str, int]:
        return _rows(self.node_names)

    @cached_property
    def _member_rows(self) -> dict[str, int]:
        return _rows(self.members.names)

    @cached_property
    def tied_nodes(self) -> Array:
        """The nodes in rigid links, and those that couplings carry."""
        return np.union1d(self.links.ravel(), self.couplings[:, 0]).astype(int)

    def node(self, name: str | int, item: Item = ()) -> int:
        """The row of a node; ``item`` is where the model names it."""
        return _row(self._node_rows, "node", name, item)

    def member(self, name: str | int, item: Item = ()) -> int:
        """The row of a member; ``item`` is where the model names it."""
        return _row(self._member_rows, "member", name, item)


def _rows(names: tuple[str, ...]) -> dict[str, int]:
    return {name: row for row, name in enumerate(names)}


def _row(rows: dict[str, int], kind: str, name: str | int, item: Item) -> int:
    row = rows.get(str(name))
    if row is None:
        raise unknown_name(kind, str(name), rows, item)
    return row


def build_mesh(model: Model) -> Mesh:
    """The arrays of a model whose includes and generators have been expanded."""
    if not model.nodes:
        raise InputError("the model has no nodes", "Give nodes, a generator such as jacket, or a file to include")
    rows = _rows(tuple(model.nodes))
    points = np.array(list(model.nodes.values()))
    sets = build_node_sets(model.node_sets, rows)
    held = np.zeros((len(rows), 6), bool)
    for name, directions in model.supports.items():
        nodes = named_nodes([name], rows, sets, ("supports", name))
        held[nodes] |= [direction in directions for direction in DIRECTIONS]
    springs = np.zeros((len(rows), 6))
    for name, spring in model.springs.items():
        springs[_row(rows, "node", name, ("springs", name))] = [getattr(spring, direction) for direction in DIRECTIONS]
    with_matrix = {name: spring.matrix for name, spring in model.springs.items() if np.any(spring.matrix or 0)}
    cross_sprung = np.array([rows[name] for name in with_matrix], int)
    matrices = np.array(list(with_matrix.values())).reshape(-1, 6, 6)
    springs[cross_sprung] += matrices.diagonal(axis1=1, axis2=2)

    def pairs(key: str) -> Array:
        node_pairs = [
            (_row(rows, "node", name, (key, name)), other)
            for name, others in getattr(model, key).items()
            for other in named_nodes(others, rows, sets, (key, name))
        ]
        return np.array(node_pairs, int).reshape(-1, 2)

    guides = [
        [_row(rows, "node", node, ("guides", name)) for node in (name, guide.node)]
        for name, guide in model.guides.items()
    ]
    connectors = [
        [_row(rows, "node", node, ("connectors", name, "nodes")) for node in connector.nodes]
        for name, connector in model.connectors.items()
    ]
    return Mesh(
        node_names=tuple(rows),
        points=points,
        members=_build_members(model, rows, points),
        held=held,
        springs=springs,
        links=pairs("rigid_links"),
        base_point=np.array([0.0, 0.0, -model.site.water_depth if model.site else 0.0]),
        shells=build_shells(model.shells, model.shell_groups, model.materials, rows, points),
        node_sets=sets,
        couplings=pairs("couplings"),
        guides=np.array(guides, int).reshape(-1, 2),
        guide_axes=np.array([guide.axis for guide in model.guides.values()]).reshape(-1, 3),
        cross_sprung=cross_sprung,
        cross_springs=(matrices + matrices.swapaxes(1, 2)) / 2 * (1 - np.eye(6)),
        connectors=np.array(connectors, int).reshape(-1, 2),
        connector_springs=np.array(list(map(_stiffness, model.connectors.values()))).reshape(-1, 6, 6),
    )


def _stiffness(spring: Spring) -> Array:
    matrix = np.diag([getattr(spring, direction) for direction in DIRECTIONS]) + np.array(spring.matrix or 0.0)
    return (matrix + matrix.T) / 2


def _build_members(model: Model, rows: dict[str, int], points: Array) -> Members:
    members = model.members
    try:
        nodes = np.array([rows[node] for member in members.values() for node in member.nodes], int).reshape(-1, 2)
    except KeyError as missing:
        name = next(name for name, member in members.items() if missing.args[0] in member.nodes)
        raise unknown_name("node", missing.args[0], rows, ("members", name, "nodes")) from None
    ends = points[nodes]
    released = np.zeros((len(members), 12), bool)
    kinds: dict[tuple[str, str], int] = {}
    table: list[list[float]] = []
    kind = []
    for row, (name, member) in enumerate(members.items()):
        if member.offsets:
            ends[row] += (member.offsets.i, member.offsets.j)
        if member.releases:
            released[row] = [
                direction in end for end in (member.releases.i, member.releases.j) for direction in DIRECTIONS
            ]
        key = (member.section, member.material)
        if key not in kinds:
            kinds[key] = len(table)
            table.append(_kind_of_member(model, name))
        kind.append(kinds[key])
    values = np.array(table).reshape(-1, 25)[kind]
    chord = ends[:, 1] - ends[:, 0]
    length = np.linalg.norm(chord, axis=1)
    short = length < SHORTEST_MEMBER
    if short.any():
        item = ("members", list(members)[int(short.argmax())])
        raise InputError("its two ends are at one point", "Move a node, or join the two with a rigid link", item=item)
    return Members(
        names=tuple(members),
        nodes=nodes,
        ends=ends,
        axes=member_axes(chord, np.array([member.roll for member in members.values()])),
        length=length,
        released=released,
        structural=np.array([setting is not False for setting in model.member_settings("structural")], bool),
        enclosed=np.array([bool(setting) for setting in model.member_settings("enclosed")], bool),
        E=values[:, 0],
        G=values[:, 1],
        density=values[:, 2],
        properties=values[:, 3:12],
        stated=values[:, 16:] > 0,
        diameter=values[:, 12:14],
        wall=values[:, 14:16],
    )


def _kind_of_member(model: Model, name: str) -> list[float]:
    """The numbers that all members of one section and material share."""
    member = model.members[name]
    section = model.sections.get(member.section)
    if section is None:
        raise unknown_name("section", member.section, model.sections, ("members", name, "section"))
    material = model.materials.get(member.material)
    if material is None:
        raise unknown_name("material", member.material, model.materials, ("members", name, "material"))
    tube = (0.0, 0.0, 0.0, 0.0)
    if isinstance(section, Tube):
        tube = (section.D, section.D, section.t, section.t)
    elif isinstance(section, TaperedTube):
        tube = (*section.D, *section.t)
    poisson = material.E / (2 * material.shear_modulus) - 1
    stated = [key in stated_properties(section) for key in SectionProperties._fields]
    return [material.E, material.shear_modulus, material.density, *section_properties(section, poisson), *tube, *stated]
