"""Members divided into elements for dynamics. Statics need no inner nodes."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import MemberLoads
from fopfem.models.masses import Masses
from fopfem.models.mesh import Members, Mesh
from fopfem.models.spans import Spans, ranks

MASS_POINTS = 4  # exact for the square of a cubic
BENDING_STEP = 1.0
LINEAR_STEP = 0.155
"""Radians of a wave that one element may span for an error of 0.1 % in frequency: it is step^4 / 1440 with the cubic
shapes of bending, and step^2 / 24 with the linear ones of tension, torsion and shear."""
SHORTEST_ELEMENT = 0.002  # of the member's length; a shorter one is stiff enough to cost the solution its digits


@dataclass(frozen=True)
class Refined:
    """A frame whose first nodes are the model's, and whose members are the elements of the model's members."""

    mesh: Mesh
    spans: Spans  # of the model's members, one for each element

    @property
    def divisions(self) -> Array:
        """The number of elements in each member."""
        return np.bincount(self.spans.member)

    def element(self, member: Array, at: Array) -> Array:
        """The element that holds each share ``at`` of a member's length."""
        return np.searchsorted(2 * self.spans.member + self.spans.start, 2 * member + np.maximum(at, 0), "right") - 1

    def within(self, element: Array, at: Array) -> Array:
        """Shares ``(n, k)`` of the members' lengths as shares of the elements'."""
        start, end = self.spans.start[element, None], self.spans.end[element, None]
        return (at - start) / (end - start)

    def cut(self, line: MemberLoads) -> MemberLoads:
        """The same mass in pieces that each lie in one element."""
        spans = line.spans
        first, last = self.element(spans.member, spans.start + 1e-10), self.element(spans.member, spans.end - 1e-10)
        piece, place = ranks(np.maximum(last - first + 1, 1))
        begin, end = spans.start[piece, None], spans.end[piece, None]
        marks = np.clip(self.spans[first[piece] + place].at((0.0, 1.0)), begin, end)
        shares = np.where(end > begin, (marks - begin) / np.where(end > begin, end - begin, 1.0), (0.0, 1.0))
        force = line.part(piece, shares[:, 0], shares[:, 1], MASS_POINTS)
        return MemberLoads(spans.member[piece], marks[..., None], force)


def refine(mesh: Mesh, divisions: Array, masses: Masses | None = None) -> Refined:
    """Each member in ``divisions`` equal elements. With ``masses``, it is first cut under each concentrated one."""
    members = mesh.members
    spans = Spans.whole(np.arange(len(members))) if masses is None else _between_masses(members, masses)
    spans = spans.divided(np.ceil(divisions[spans.member] * (spans.end - spans.start) - 1e-9).astype(int))
    parent, at = spans.member, spans.at((0.0, 1.0))
    ends = members.points(parent, at)
    inner = np.column_stack([spans.start > 0, spans.end < 1])
    added = int(inner[:, 0].sum())
    nodes = members.nodes[parent]
    nodes[inner[:, 0], 0] = nodes[inner[:, 1], 1] = len(mesh.points) + np.arange(added)
    names = tuple(np.array(members.names, object)[parent])
    diameter, wall = members.tube_at(parent, at)
    copied = {field.name: getattr(members, field.name)[parent] for field in fields(members) if field.name != "names"}
    changed = {"nodes": nodes, "ends": ends, "length": spans.lengths(members), "diameter": diameter, "wall": wall}
    changed["released"] = members.released[parent] & ~np.repeat(inner, 6, axis=1)
    divided = replace(
        mesh,
        node_names=mesh.node_names + tuple(f"inside {names[row]}" for row in np.flatnonzero(inner[:, 0])),
        points=np.concatenate([mesh.points, ends[inner[:, 0], 0]]),
        members=Members(names=names, **(copied | changed)),
        held=np.pad(mesh.held, ((0, added), (0, 0))),
        springs=np.pad(mesh.springs, ((0, added), (0, 0))),
    )
    return Refined(divided, spans)


def _between_masses(members: Members, masses: Masses) -> Spans:
    """A mass inside an element bends it in a way that its shapes miss."""
    cuts: dict[int, list[float]] = {}
    for line in masses.lines.values():
        spans = line.spans
        points = np.flatnonzero((spans.start == spans.end) & members.structural[spans.member])
        for piece in sorted(points, key=lambda piece: -line.force[piece].sum()):
            marks = cuts.setdefault(spans.member[piece], [0.0, 1.0])
            if min(abs(mark - spans.start[piece]) for mark in marks) >= SHORTEST_ELEMENT:
                marks.append(spans.start[piece])
    shares = np.zeros((len(members), max(map(len, cuts.values()), default=0)))
    for row, marks in cuts.items():
        shares[row, : len(marks)] = marks
    return Spans.whole(np.arange(len(members))).cut(shares)


def heaviest(members: Members, masses: Masses) -> tuple[Array, Array]:
    """``(members, 6)`` twice: the most mass and inertia a metre along each member, and its concentrated mass."""
    spread, concentrated = np.zeros((2, len(members), 6))
    for line in masses.lines.values():
        total, length = line.force[..., 0].sum(axis=1), line.spans.lengths(members)
        long, most = length > 1e-6, np.zeros_like(spread)
        # Pieces may overlap, so walk along each member, adding those that start and dropping those that end.
        spans, each = line.spans[long], total[long] / length[long, None]
        member = np.tile(spans.member, 2)
        order = np.lexsort((np.concatenate([spans.start, spans.end - 1e-12]), member))
        np.maximum.at(most, member[order], np.cumsum(np.concatenate([each, -each])[order], axis=0))
        most[np.bincount(spans.member, each.any(axis=1), len(most)) == 0] = 0.0
        np.add.at(concentrated, line.member[~long], total[~long])
        spread += most
    return spread, concentrated


def divisions_needed(members: Members, masses: Masses, circular_frequency: float, shear: bool) -> Array:
    """The elements that each member needs to follow waves of a frequency, between its concentrated masses."""
    mass = heaviest(members, masses)[0] * circular_frequency**2
    both_ends = members.section_at(np.arange(len(members)), np.tile((0.0, 1.0), (len(members), 1)))
    area, iy, iz, iyz, torsion, shear_y, shear_z = np.array(both_ends[:7]).min(axis=2)
    weakest = (iy + iz) / 2 - np.hypot((iy - iz) / 2, iyz)
    linear = np.maximum(mass[:, 0] / (members.E * area), mass[:, 3] / (members.G * torsion))
    sliding = mass[:, 1] / (members.G * np.minimum(shear_y, shear_z)) / LINEAR_STEP**2 * shear
    bending = mass[:, 1] / (members.E * weakest) / BENDING_STEP**4
    # The errors of shear and of bending add up in one mode.
    steps = np.sqrt(np.maximum(linear / LINEAR_STEP**2, sliding / 2 + np.sqrt(sliding**2 / 4 + bending)))
    return np.maximum(np.ceil(steps * members.length), 1).astype(int)
