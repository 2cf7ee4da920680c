"""The nodes of a model and what joins them, as arrays. Whatever names a node that is not there is passed over."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.schema.model import Model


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


def wires_of(model: Model) -> Connectivity:
    rows = {name: row for row, name in enumerate(model.nodes)}
    points = np.array(list(model.nodes.values())).reshape(-1, 3)

    def pairs(names: Iterable[tuple[str, ...]]) -> Array:
        found = np.fromiter((rows.get(name, -1) for pair in names for name in pair), int).reshape(-1, 2)
        return found[(found >= 0).all(axis=1)]

    def spelled(names: Iterable[str]) -> list[str]:
        return [node for name in names for node in model.node_sets.get(name, (name,))]

    def marked(names: Iterable[str]) -> Array:
        return np.bincount(np.array([rows[name] for name in names if name in rows], int), minlength=len(rows)) > 0

    inside = dict(zip(model.members, model.member_settings("enclosed"), strict=True))
    members = {name: one for name, one in model.members.items() if one.nodes[0] in rows and one.nodes[1] in rows}
    nodes = pairs(one.nodes for one in members.values())
    ends = points[nodes]
    for row, one in enumerate(members.values()):
        if one.offsets:
            ends[row] += (one.offsets.i, one.offsets.j)
    widths = {
        name: min((np.min(size) for key in ("D", "b", "h", "width") if (size := getattr(one, key, None))), default=0.0)
        for name, one in model.sections.items()
    }
    guides = [(name, guide.node) for name, guide in model.guides.items()]
    links = [
        (name, other)
        for table in (model.rigid_links, model.couplings)
        for name, others in table.items()
        for other in spelled(others)
    ]
    supports = spelled(name for name, held in model.supports.items() if held)
    return Connectivity(
        nodes=tuple(rows),
        points=points,
        members=tuple(members),
        pairs=nodes,
        ends=ends,
        width=np.array([widths.get(one.section, 0.0) for one in members.values()]),
        enclosed=np.array([bool(inside[name]) for name in members], bool),
        shell_pairs=pairs((one.nodes[0], other) for one in model.shells.values() for other in one.nodes[1:]),
        ties=pairs([*links, *guides, *(one.nodes for one in model.connectors.values())]),
        guided=marked(name for pair in guides for name in pair),
        grounded=marked([*supports, *model.springs, *(pile.head for pile in model.piles.values())]),
        fixed=marked(spelled(name for name, held in model.supports.items() if len(set(held)) == 6)),
    )
