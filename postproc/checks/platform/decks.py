"""Where a model shows its deck to be."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from fopfem.loads.weight_cases import weight_shares
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.loads.wind_areas import carriers_of
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

DECK = re.compile(r"deck|dekk|topside|cellar|mezzanine|палуб|верхнее.?строение", re.IGNORECASE)
NO_DECK = re.compile(r"boat|landing|fender|bumper|ladder|stair|riser|anode|причал|трап", re.IGNORECASE)
"""These stand in the waves by design."""
LEVEL = 0.2
"""The sine of the steepest slope that a floor may have."""
SAME_HEIGHT = 0.01
TOPSIDE_SHARE = 0.2
"""Of all the weight above water: what a level must carry to be a topside, if it is not the highest."""
FLOOR_BEAMS = 4


@dataclass(frozen=True)
class DeckLevel:
    """Its underside is between ``lowest`` and ``highest``. Where the model does not show more, it may be no deck."""

    source: Message
    lowest: float
    highest: float = inf


def find_decks(model: Model, mesh: Mesh) -> list[DeckLevel]:
    """All that lie above still water."""
    water = max(model.site.water_level if model.site else 0.0, 0.0)
    framing = _Framing.of(model, mesh)
    decks = [
        *_of_members(model, framing, water),
        *_of_shells(mesh, water),
        *_of_area_loads(model, framing),
        *_of_wind_areas(model, mesh, framing),
        *_of_weights(model, mesh, framing, water),
    ]
    # A block whose carriers are under water stands on legs that the model does not hold.
    return [DeckLevel(deck.source, max(deck.lowest, water), deck.highest) for deck in decks if deck.highest > water]


@dataclass(frozen=True)
class _Framing:
    """For each member, but ``aside_nodes``."""

    mesh: Mesh
    underside: Array
    floor: Array  # level, and no part of a boat landing or the like
    aside: Array  # a part of one
    aside_nodes: Array  # on one, and on nothing else

    @classmethod
    def of(cls, model: Model, mesh: Mesh) -> "_Framing":
        members = mesh.members
        aside = np.array(
            [bool(NO_DECK.search(f"{name} {member.group}")) for name, member in model.members.items()], bool
        )
        sections = [model.sections[member.section] for member in model.members.values()]
        height, width = (
            np.array([[getattr(section, key, 0.0) for key in "hb"] for section in sections]).reshape(-1, 2).T
        )
        depth = height * np.abs(members.axes[:, 2, 2]) + width * np.abs(members.axes[:, 1, 2])
        underside = members.ends[:, :, 2].min(axis=1) - np.maximum(depth, members.diameter.max(axis=1)) / 2
        aside_nodes = np.array([bool(NO_DECK.search(name)) for name in mesh.node_names])
        aside_nodes[np.setdiff1d(members.nodes[aside], members.nodes[~aside])] = True
        return cls(mesh, underside, (np.abs(members.axes[:, 0, 2]) < LEVEL) & ~aside, aside, aside_nodes)

    def at(self, z: float) -> Array:
        """The level members with their nodes, or their own ends, at a height."""
        members = self.mesh.members
        on_nodes, on_ends = (
            (np.abs(heights - z) < SAME_HEIGHT).all(axis=1)
            for heights in (self.mesh.points[members.nodes, 2], members.ends[:, :, 2])
        )
        return np.logical_or(on_nodes, on_ends)

    def under(self, z: float) -> float:
        """The underside of the floor at a height."""
        return float(self.underside[self.at(z) & self.floor].min(initial=z))


def _of_members(model: Model, framing: _Framing, water: float) -> Iterator[DeckLevel]:
    members = framing.mesh.members
    floor = framing.floor & (framing.underside > water)
    lowest: dict[Message, float] = defaultdict(lambda: inf)
    for row, (name, member) in enumerate(model.members.items()):
        if floor[row] and DECK.search(member.group or name):
            source = (
                Message("the group {name}", name=member.group)
                if member.group
                else Message("the member {name}", name=name)
            )
            lowest[source] = min(lowest[source], float(framing.underside[row]))
    yield from (DeckLevel(source, z, z) for source, z in lowest.items())
    beams = np.flatnonzero(floor & ~members.is_tube)
    _, level, counts = np.unique(members.ends[beams, 0, 2].round(0), return_inverse=True, return_counts=True)
    beams = beams[counts[level] >= FLOOR_BEAMS]
    if len(beams):
        row = beams[framing.underside[beams].argmin()]
        yield DeckLevel(Message("the member {name}", name=members.names[row]), float(framing.underside[row]))


def _of_shells(mesh: Mesh, water: float) -> Iterator[DeckLevel]:
    shells = mesh.shells
    underside = shells.corners[..., 2].min(axis=1) - shells.thickness / 2
    floor = (np.hypot(*shells.normal[:, :2].T) < LEVEL) & (underside > water)
    for name, rows in shells.groups.items():
        if DECK.search(name) and not NO_DECK.search(name) and floor[rows].any():
            z = float(underside[rows][floor[rows]].min())
            yield DeckLevel(Message("the group {name}", name=name), z, z)


def _of_area_loads(model: Model, framing: _Framing) -> Iterator[DeckLevel]:
    for name, case in model.load_cases.items():
        covered = [deck for keys in (case.snow, case.icing) if keys for deck in keys.decks or ()]
        for roof in (*case.area, *covered):
            there = framing.at(roof.z)
            named = all(NO_DECK.search(group) for group in roof.groups) if roof.groups else NO_DECK.search(name)
            # A landing may share its level with the jacket's horizontals, which are tubes.
            others = there & ~framing.aside & ~(framing.mesh.members.is_tube & (there & framing.aside).any())
            if not named and (others.any() or not there.any()):
                yield DeckLevel(
                    Message("the area load of {name}", name=name), framing.under(roof.z), framing.under(roof.z)
                )


def _of_wind_areas(model: Model, mesh: Mesh, framing: _Framing) -> Iterator[DeckLevel]:
    for name, area in model.wind_areas.items():
        carriers = carriers_of(mesh, name, area)
        if NO_DECK.search(name) or framing.aside_nodes[carriers].all():
            continue
        seat = float(mesh.points[carriers, 2].min())
        centre = area.centre[2]
        # It stands on its nodes or above them. Its height is taken as that of a square of its smaller face.
        square = centre - sqrt(min(filter(None, area.area), default=0.0)) / 2
        if seat < centre:
            yield DeckLevel(Message("the wind area {name}", name=name), seat, max(seat, square))
        else:
            yield DeckLevel(Message("the wind area {name}", name=name), square, centre)


@dataclass(frozen=True)
class _Weight:
    z: float  # at which it is carried
    mass: float
    deck: DeckLevel


def _of_weights(model: Model, mesh: Mesh, framing: _Framing, water: float) -> Iterator[DeckLevel]:
    """Masses, and loads that are weights, where they are at the top or are a good part of all."""
    on_board = {name for shares in weight_shares(model) for name in shares}
    cases = [
        case
        for name, case in model.load_cases.items()
        if (case.kind in FIXED_KINDS + VARIABLE_KINDS or name in on_board or DECK.search(name))
        if not NO_DECK.search(name)
    ]
    every = (*_on_nodes(model, mesh, framing, cases), *_on_members(framing, cases))
    weights = [weight for weight in every if weight.mass > 0 and weight.z > water]
    heights, mass = np.array([(weight.z, weight.mass) for weight in weights]).reshape(-1, 2).T
    members = mesh.members
    top = mesh.points[:, 2].max()
    dry = np.clip((members.ends[:, :, 2].max(axis=1) - water) / (np.ptp(members.ends[:, :, 2], axis=1) + 1e-9), 0, 1)
    total = mass.sum() + (members.density * members.properties[:, 0] * members.length) @ dry
    on_level = {z: mass[np.abs(heights - z) < SAME_HEIGHT].sum() for z in set(heights.tolist())}
    for weight in weights:
        if weight.z >= top - SAME_HEIGHT or on_level[weight.z] >= TOPSIDE_SHARE * total:
            yield weight.deck


def _on_nodes(model: Model, mesh: Mesh, framing: _Framing, cases: list[LoadCase]) -> Iterator[_Weight]:
    mass = np.zeros(len(mesh.points))
    for name, lump in model.masses.items():
        mass[mesh.node(name)] += lump.mass
    for load in (load for case in cases for load in case.nodal):
        mass[mesh.node(load.node)] += max(-load.force[2], 0.0) / GRAVITY
    mass[framing.aside_nodes] = 0.0
    for row in np.flatnonzero(mass).tolist():
        name = mesh.node_names[row]
        z = float(mesh.points[row, 2])
        centre = z + (model.masses[name].offset[2] if name in model.masses else 0.0)
        seat = _seat(mesh, row)
        # A generator's topside rests on the tops of its shafts or walls.
        resting = set(model.couplings.get(name, ())) & {"shaft_tops", "wall_tops"}
        deck = DeckLevel(
            Message("the weight at node {name}", name=name), min(seat, centre), seat if resting else centre
        )
        yield _Weight(z, float(mass[row]), deck)


def _on_members(framing: _Framing, cases: list[LoadCase]) -> Iterator[_Weight]:
    """Point loads on any member, and line loads on level ones."""
    mesh, members = framing.mesh, framing.mesh.members

    def weight(name: str, at: float, force: Array, axes: str) -> _Weight:
        row = mesh.member(name)
        downward = -(force @ members.axes[row, :, 2] if axes == "local" else force[2])
        z = float(np.interp(at, (0, 1), members.ends[row, :, 2]))
        underside = float(framing.underside[row]) if framing.floor[row] else z
        mass = 0.0 if framing.aside[row] else float(downward) / GRAVITY
        return _Weight(z, mass, DeckLevel(Message("the weight on member {name}", name=name), underside, z))

    for case in cases:
        yield from (weight(load.member, load.at, np.array(load.force), load.axes) for load in case.point)
        for line in case.distributed:
            row = mesh.member(line.member)
            if framing.floor[row]:
                mean = (np.array(line.w) + (line.w_end or line.w)) / 2
                yield weight(line.member, line.start, mean * (line.end - line.start) * members.length[row], line.axes)


def _seat(mesh: Mesh, row: int) -> float:
    """The height of a node, or of the lowest that carries it through a coupling or a rigid link."""
    ties = np.vstack([mesh.links, mesh.couplings])
    return float(mesh.points[[row, *ties[(ties == row).any(axis=1)].ravel()], 2].min())
