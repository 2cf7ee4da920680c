"""The array form of the piles below their heads, divided into elements."""

from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.geometry import member_axes
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.piles import Pile, Segment
from fopfem.models.schema.sections import Tube
from fopfem.models.schema.structure import Material
from fopfem.models.section_properties import tube_properties
from fopfem.models.soil import SAME_DEPTH, Profile, pile_scour
from fopfem.models.stated_walls import effective_wall

AT_SURFACE, AT_BOUNDARY, LONGEST = 0.25, 0.5, 3.0
"""The lengths of elements, in diameters."""
LEAST_ELEMENTS = 24
SHORT_BARE = 2.5
"""The diameters of bare length at which a steel cantilever has a relative slenderness of about 0.2."""


@dataclass(frozen=True)
class PileSections:
    """One row for each node, of the element below it; at a tip, of the one above."""

    diameter: Array
    wall: Array
    E: Array  # of the tube
    grout_E: Array
    EA: Array
    EI: Array
    GAs: Array
    GJ: Array
    mass: Array  # a metre, with grout
    displaced: Array  # the area that buoyancy acts on
    segment: Array  # in the pile's list; one past its end for the pile's own section


@dataclass(frozen=True)
class Piles:
    """Nodes of all piles in one list, each pile from its head to its tip. Axes are a member's, with x down the pile."""

    names: tuple[str, ...]
    head: Array  # (piles,) rows of the mesh's nodes
    axes: Array  # (piles, 3, 3)
    first: Array  # (piles + 1,) each pile's first node
    distance: Array  # (nodes,) from the head
    depth: Array  # (nodes,) below the seabed before scour
    points: Array  # (nodes, 3)
    sections: PileSections

    def __len__(self) -> int:
        return len(self.names)

    def row(self, name: str | int) -> int:
        if str(name) not in self.names:
            raise unknown_name("pile", str(name), self.names)
        return self.names.index(str(name))

    def nodes(self, pile: int) -> slice:
        return slice(int(self.first[pile]), int(self.first[pile + 1]))

    @property
    def pile(self) -> Array:
        """Of each node."""
        return np.repeat(np.arange(len(self)), np.diff(self.first))

    @property
    def length(self) -> Array:
        """Of the element below each node; 0 at a tip."""
        return np.maximum(np.diff(self.distance, append=0.0), 0.0)

    @property
    def mass(self) -> float:
        return float(self.sections.mass @ self.length)

    def weights(self, water_density: float) -> Array:
        """``(nodes, 2, 3)``: the weight and the buoyancy on a metre of pile, in its axes."""
        lift = GRAVITY * np.column_stack([-self.sections.mass, water_density * self.sections.displaced])
        return lift[:, :, None] * self.axes[self.pile, None, :, 2]


def spacings(piles: Piles) -> Array:
    """``(piles, piles)``: the least distance between two piles' axes, in the greater of their diameters."""
    heads = piles.first[:-1]
    offset = piles.points[:, None] - piles.points[heads]
    along = np.clip(np.einsum("npa,pa->np", offset, piles.axes[:, 0]), 0, piles.distance[piles.first[1:] - 1])
    gaps = np.minimum.reduceat(np.linalg.norm(offset - along[..., None] * piles.axes[:, 0], axis=2), heads)
    diameter = np.maximum.reduceat(piles.sections.diameter, heads)
    return np.minimum(gaps, gaps.T) / np.maximum.outer(diameter, diameter) + np.diag(np.full(len(heads), np.inf))


def piles_carry_p_delta(model: Model) -> bool:
    if model.analysis.pile_p_delta is None:
        return bool(model.checks or model.analysis.p_delta)
    return model.analysis.pile_p_delta


def pile_direction(pile: Pile) -> Array:
    direction = np.array(pile.direction or (0.0, 0.0, -1.0))
    return direction / np.linalg.norm(direction)


def scoured_length(model: Model, pile: Pile, *, local: bool = True) -> float:
    """From the head down to the soil, with the ``local`` hole or without it."""
    scour = pile_scour(model, pile)
    surface = -(model.site.water_depth if model.site else 0.0) - scour.general - (scour.local if local else 0.0)
    return float(max(model.nodes[pile.head][2] - surface, 0.0) / -pile_direction(pile)[2])


def pile_tube(model: Model, name: str, item: Item) -> Tube:
    if name not in model.sections:
        raise unknown_name("section", name, model.sections, item)
    section = model.sections[name]
    if not isinstance(section, Tube):
        raise InputError(f"section '{name}' is not a tube", "Soil curves need a pile of shape: tube", item=item)
    return section.model_copy(update={"t": effective_wall(section.D, section.t, section.properties)})


def pile_material(model: Model, name: str, item: Item) -> Material:
    if name not in model.materials:
        raise unknown_name("material", name, model.materials, item)
    return model.materials[name]


def build_piles(model: Model, mesh: Mesh, profiles: list[Profile]) -> Piles:
    """Of a model whose piles' parts above the seabed have been expanded into members."""
    heads = np.array([mesh.node(pile.head, ("piles", name, "head")) for name, pile in model.piles.items()])
    directions = np.array([pile_direction(pile) for pile in model.piles.values()])
    distances, rows = [], []
    for number, (name, pile) in enumerate(model.piles.items()):
        first = int(np.argmax(heads == heads[number]))
        if first < number:
            other = list(model.piles)[first]
            raise InputError(
                f"pile '{other}' has this head too", "Give each its own node", item=("piles", name, "head")
            )
        start, sink = mesh.base_point[2] - mesh.points[heads[number], 2], -directions[number, 2]
        _require_soil(name, start + sink * pile.length, profiles[number])
        segments = [*pile.segments, Segment(length=pile.length)]
        table = np.array([_section(model, name, index, segment) for index, segment in enumerate(segments)])
        joints = np.cumsum([segment.length for segment in pile.segments])
        layers = (profiles[number].limits[1:] - start) / sink
        marks = _divided(pile.length, (profiles[number].surface - start) / sink, [*layers, *joints], table[:, 0].min())
        segment = np.searchsorted(joints, (marks[1:] + marks[:-1]) / 2)
        distances.append(marks)
        rows.append(table[np.append(segment, segment[-1])])
    counts = [len(marks) for marks in distances]
    distance = np.concatenate(distances)
    points = np.repeat(mesh.points[heads], counts, 0) + distance[:, None] * np.repeat(directions, counts, 0)
    *columns, segment = np.concatenate(rows).T.copy()
    assert len(columns) + 1 == len(fields(PileSections))
    return Piles(
        names=tuple(model.piles),
        head=heads,
        axes=member_axes(directions, np.zeros(len(heads))),
        first=np.cumsum([0, *counts]),
        distance=distance,
        depth=mesh.base_point[2] - points[:, 2],
        points=points,
        sections=PileSections(*columns, segment.astype(int)),  # type: ignore[call-arg]
    )


def _require_soil(name: str, tip: float, profile: Profile) -> None:
    last, item = profile.layers[-1], ("piles", name, "length")
    if tip > last.bottom + SAME_DEPTH:
        raise InputError(
            f"the pile reaches {tip:.4g} m below the seabed, and the last layer of '{profile.name}' "
            f"({last.name or last.type}) ends at {last.bottom:g} m",
            "Extend the borehole, or shorten the pile",
            item=item,
        )
    if tip <= profile.surface + SAME_DEPTH:
        raise InputError(
            f"the pile ends {tip:.4g} m below the seabed, and the soil begins at {profile.surface:g} m",
            "Lengthen it: length runs from its head",
            item=item,
        )


def _section(model: Model, name: str, index: int, segment: Segment) -> list[float]:
    """A row of ``PileSections``. Grout in the tube strains with it, uncracked."""
    pile = model.piles[name]

    def item(key: str) -> Item:
        return ("piles", name, "segments", index, key) if getattr(segment, key) else ("piles", name, key)

    tube = pile_tube(model, segment.section or pile.section, item("section"))
    steel = pile_material(model, segment.material or pile.material, item("material"))
    ring = tube_properties(tube.D, tube.t, steel.poisson)
    parts = [(steel, ring)]
    if segment.grout:
        grout, bore = pile_material(model, segment.grout, item("grout")), tube.D - 2 * tube.t
        parts.append((grout, tube_properties(bore, bore / 2, grout.poisson)))
    sums = np.sum(
        [[m.E * s.A, m.E * s.Iy, m.shear_modulus * s.Asy, m.shear_modulus * s.J, m.density * s.A] for m, s in parts], 0
    )
    displaced = ring.A + (ring.hollow if segment.grout or pile.end == "closed" else 0.0)
    return [tube.D, tube.t, steel.E, parts[1][0].E if segment.grout else 0.0, *sums, displaced, index]


def _divided(length: float, surface: float, boundaries: list[float], diameter: float) -> Array:
    """Distances of the nodes: one at each boundary, and closer together there and near the soil's surface."""
    marks = [0.0, length]
    for mark in (surface, *boundaries):
        if 0 < mark < length and np.abs(np.array(marks) - mark).min() > 0.01 * diameter:
            marks.append(mark)
    nodes = [0.0]
    for start, end in pairwise(sorted(marks)):
        along = np.linspace(start, end, 200)
        near = np.minimum(along - start, end - along)
        size = np.minimum(
            AT_SURFACE * diameter + 0.05 * np.abs(along - max(surface, 0)), AT_BOUNDARY * diameter + 0.5 * near
        )
        density = 1 / np.minimum(size, min(LONGEST * diameter, length / LEAST_ELEMENTS))
        count = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(along))])
        nodes += np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1] - 1e-6)) + 1), count, along)[1:].tolist()
    return np.array(nodes)
