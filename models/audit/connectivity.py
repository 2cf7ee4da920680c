"""The nodes of a model and what joins them, as arrays. Whatever names a node that is not there is passed over."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import Section


@dataclass(frozen=True)
class Connectivity:
    nodes: tuple[str, ...]
    points: Array
    members: tuple[str, ...]
    pairs: Array  # (members, 2) rows of the nodes
    ends: Array  # (members, 2, 3) with offsets
    width: Array  # the least size across each member; 0 if it is not known
    enclosed: Array  # true for members inside others
    shell_pairs: Array  # (pairs, 2) each shell's first node with each of the others
    ties: Array  # (pairs, 2) nodes that a rigid link, a coupling, a guide or a connector joins
    guided: Array  # true for the nodes of guides
    grounded: Array  # true for nodes with a support, a spring or a pile
    fixed: Array  # true for those that cannot move at all

    @cached_property
    def length(self) -> Array:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    @cached_property
    def used(self) -> Array:
        return self.among(self.pairs, self.shell_pairs, self.ties)

    @cached_property
    def exposed(self) -> Array:
        """True for nodes of shells, and of members that are not inside others."""
        return self.among(self.pairs[~self.enclosed], self.shell_pairs)

    @cached_property
    def body(self) -> Array:
        """One number for all the nodes that ties join."""
        return components(self.ties, len(self.nodes))

    def among(self, *pairs: Array) -> Array:
        return np.bincount(np.concatenate(pairs).ravel(), minlength=len(self.nodes)) > 0


def _least_width(section: Section) -> float:
    sizes = [getattr(section, key, None) for key in ("D", "b", "h", "width")]
    return min((np.min(size) for size in sizes if size), default=0.0)


def connectivity_of(model: Model) -> Connectivity:
    rows = {name: row for row, name in enumerate(model.nodes)}
    points = np.array(list(model.nodes.values())).reshape(-1, 3)

    def pairs(names: Iterable[tuple[str, ...]]) -> Array:
        indices = np.fromiter((rows.get(name, -1) for pair in names for name in pair), int).reshape(-1, 2)
        return indices[(indices >= 0).all(axis=1)]

    def with_sets_expanded(names: Iterable[str]) -> list[str]:
        return [node for name in names for node in model.node_sets.get(name, (name,))]

    def marked(names: Iterable[str]) -> Array:
        return np.bincount(np.array([rows[name] for name in names if name in rows], int), minlength=len(rows)) > 0

    inside = dict(zip(model.members, model.member_settings("enclosed"), strict=True))
    members = {
        name: member for name, member in model.members.items() if member.nodes[0] in rows and member.nodes[1] in rows
    }
    nodes = pairs(member.nodes for member in members.values())
    ends = points[nodes]
    for row, member in enumerate(members.values()):
        if member.offsets:
            ends[row] += (member.offsets.i, member.offsets.j)
    widths = {name: _least_width(section) for name, section in model.sections.items()}
    guides = [(name, guide.node) for name, guide in model.guides.items()]
    links = [
        (name, other)
        for table in (model.rigid_links, model.couplings)
        for name, others in table.items()
        for other in with_sets_expanded(others)
    ]
    supports = with_sets_expanded(name for name, held in model.supports.items() if held)
    return Connectivity(
        nodes=tuple(rows),
        points=points,
        members=tuple(members),
        pairs=nodes,
        ends=ends,
        width=np.array([widths.get(member.section, 0.0) for member in members.values()]),
        enclosed=np.array([bool(inside[name]) for name in members], bool),
        shell_pairs=pairs((shell.nodes[0], other) for shell in model.shells.values() for other in shell.nodes[1:]),
        ties=pairs([*links, *guides, *(connector.nodes for connector in model.connectors.values())]),
        guided=marked(name for pair in guides for name in pair),
        grounded=marked([*supports, *model.springs, *(pile.head for pile in model.piles.values())]),
        fixed=marked(with_sets_expanded(name for name, held in model.supports.items() if len(set(held)) == 6)),
    )
