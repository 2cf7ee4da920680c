"""What the formulas are given about each member, apart from its forces."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fopfem.models.buckling_lengths import settings
from fopfem.models.columns import Columns, find_columns
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.mesh import Members, Mesh
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.model import Model
from fopfem.models.section_moduli import section_moduli
from fopfem.models.section_properties import tube_properties
from fopfem.models.stated_walls import note_effective_walls, with_effective_walls
from fopfem.models.steels import strengths
from fopfem.models.wear import wear_at, worn_tube, zone_edges
from fopfem.postproc.checks.steel.codes import SteelCode
from fopfem.postproc.checks.steel.lengths import column_inputs, swayed_factors
from fopfem.postproc.checks.steel.water import ballast, held_cases, sealed_members, water_level
from fopfem.solvers.response.definition import CaseDefinition

SLENDERNESS_OF_LEG, SLENDERNESS_OF_BRACE = 100.0, 120.0
"""VSN 51.3-85 Table 1: rows 1a, and 1b and 2a."""


@dataclass(frozen=True)
class MemberInputs:
    members: Members
    columns: Columns
    values: dict[str, Array]  # by symbol, one for each member
    zones: tuple[WearZone, ...]
    water_level: float
    ballast: tuple[Array, Array]

    def in_case(self, model: Model, definition: CaseDefinition) -> "MemberInputs":
        """With the water level of a case, the members that it floods, and the lengths that its sways give."""
        holed = [name for case, _ in held_cases(model, definition) for name in case.flooding]
        sealed = self.values["sealed"] * ~np.isin(self.members.names, holed) if holed else self.values["sealed"]
        values = self.values | {"sealed": sealed} | swayed_factors(self.values, self.columns, definition)
        return replace(self, values=values, water_level=water_level(model, definition))

    def alike(self) -> Array:
        """True for the tubes whose column is the same about both axes."""
        stems = [stem for stem in ("L_", "k_", "cm_") if stem + "y" in self.values]
        return np.all(
            [self.members.is_tube, *(self.values[stem + "y"] == self.values[stem + "z"] for stem in stems)], 0
        )

    def at(self, rows: Array, at: Array) -> dict[str, Any]:
        """The inputs at the shares ``at`` ``(rows, k)``; those that are the same all along are ``(rows, 1)``."""
        members, (level, weight) = self.members, self.ballast
        height = members.points(rows, at)[..., 2]
        diameter, wall = members.tube_at(rows, at if members.is_tapered[rows].any() else at[:, :1])
        return {symbol: values[rows, None] for symbol, values in self.values.items()} | {
            "D_0": diameter,
            "t_0": wall,
            "wear": wear_at(self.zones, height) if self.zones else 0.0,
            "h": self.water_level - height,
            "p_in": weight[rows, None] * np.maximum(level[rows, None] - height, 0),
        }


def member_inputs(model: Model, mesh: Mesh, rules: SteelCode, checked: Array, log: Log) -> MemberInputs:
    mesh = with_effective_walls(model, mesh)
    note_effective_walls(model, log)
    members = mesh.members
    zones = model.checks.wear if model.checks else ()
    moduli = section_moduli(model)
    heads = np.array([mesh.node(pile.head) for pile in model.piles.values()], int)
    columns = find_columns(mesh, _least_bending(members, zones, checked), heads)
    values = moduli | column_inputs(model, columns, checked, log)
    supported = mesh.held[:, :3].sum(axis=1) + mesh.springs[:, :3].sum(axis=1) > 0
    supported[heads] = True
    leg = (columns.role == "leg") | supported[members.nodes.ravel()[columns.tips]].any(axis=(1, 2))
    for symbol, key, default in (
        ("L_r", "ring_spacing", columns.run),
        ("lam_max", "slenderness_limit", np.where(leg, SLENDERNESS_OF_LEG, SLENDERNESS_OF_BRACE)),
    ):
        setting = settings(model, key)[:, 0]
        values[symbol] = np.where(np.isnan(setting), default, setting)
    values |= {
        "E": members.E,
        "A": members.properties[:, 0],
        "sealed": sealed_members(model).astype(float),
        rules.strength: strengths(model, rules.strength, checked, rules.title),
    }
    return MemberInputs(members, columns, values, zones, model.site.water_level if model.site else 0.0, ballast(model))


def thinnest(members: Members, zones: tuple[WearZone, ...], rows: Array) -> tuple[Array, Array]:
    """Diameter and wall after wear, at every place on the tubes ``rows`` where either can be least."""
    ends = np.tile([0.0, 1.0], (len(rows), 1))
    return worn_tube(members, zones, rows, np.column_stack([ends, zone_edges(members, zones, rows)]))


def _least_bending(members: Members, zones: tuple[WearZone, ...], checked: Array) -> Array:
    inertia = members.properties[:, 1:3].copy()
    product = members.properties[:, 3]
    # An angle buckles about its weaker principal axis.
    skew = product != 0
    inertia[skew] = (inertia.mean(axis=1) - np.hypot((inertia[:, 0] - inertia[:, 1]) / 2, product))[skew, None]
    tubes = np.flatnonzero(members.is_tube)
    diameter, wall = thinnest(members, zones, tubes)
    gone = (wall <= 0).any(axis=1) & checked[tubes]
    if gone.any():
        name = members.names[tubes[gone.argmax()]]
        raise InputError(f"it takes the whole wall of member '{name}'", "Check the units", item=("checks", "wear"))
    inertia[tubes] = tube_properties(np.maximum(diameter, 1e-9), np.maximum(wall, 1e-12), 0.3).Iy.min(axis=1)[:, None]
    return members.E[:, None] * inertia
