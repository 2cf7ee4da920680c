"""The frame as straight chords between its braced points. Their turning is sway, however members are divided."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.buckling_lengths import K_OF_CANTILEVER, settings
from fopfem.models.columns import Columns, find_columns
from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh
from fopfem.models.plating import find_plating
from fopfem.models.schema.model import Model
from fopfem.solvers.geometric import Slopes, chord_slopes

SHEAR_RELEASES = [1, 2, 7, 8]
CM_OF_SWAY = 0.85
"""A cantilever's exact factor, 1 - 0.18 P / N_E, does not fall much below this before it buckles."""


@dataclass(frozen=True)
class Chords:
    """Arrays are ``(members, 2)``, for buckling about y and z."""

    columns: Columns  # as the member checks find them
    spans: Columns  # the same, but cut where a user's shorter length counts on other members or springs
    slopes: Slopes  # of the spans
    euler: Array  # the load at which a span buckles between held, pinned ends
    slides: Array  # true where a release lets an end move sideways, so that the chord says nothing
    by_default: Array  # true for a column that can sway, and has no k or length of the user's
    sways: Array  # true for a column that can sway, or could but for shells that do not reach the ground
    unplated: Array  # the effective length without those shells, where it is longer than with them; else 0
    amplified: Array  # (members,) true where the member's own check covers the second-order forces of its sway


def find_chords(model: Model, mesh: Mesh, shear: bool) -> Chords:
    members = mesh.members
    section = members.section_at(np.arange(len(members)), np.tile((0.0, 1.0), (len(members), 1)))
    inertia = np.where(section.Iyz != 0, section.weakest, [section.Iy, section.Iz]).min(axis=2).T
    bending = members.E[:, None] * inertia
    heads = np.array([mesh.node(pile.head) for pile in model.piles.values()], int)
    plating = find_plating(mesh, heads)
    columns = spans = find_columns(mesh, bending, heads, plating)
    bare = find_columns(mesh, bending, heads, plating.only_grounded()) if plating.plated.any() else columns
    length, k = (settings(model, key, 2) for key in ("buckling_length", "k"))
    stated = np.where(np.isnan(length), columns.length, length) * np.nan_to_num(k, nan=1.0)
    holds = _holds_along(mesh, columns, stated < (1 - 1e-6) * columns.length)
    if len(holds):
        spans = find_columns(mesh, bending, np.union1d(heads, holds), plating)
    flexibility = spans.length**2 / (np.pi**2 * spans.bending)
    if shear:  # Engesser's
        flexibility += greatest_in(spans, 1 / (members.G * np.minimum(section.Asy, section.Asz).min(axis=1)))
    slides = greatest_in(spans, members.released[:, SHEAR_RELEASES].any(axis=1).astype(float)) > 0
    by_default = np.isnan(k) & np.isnan(length) & columns.sways
    euler = np.where(slides, 1 / K_OF_CANTILEVER**2, 1.0) / flexibility
    amplified = (columns.role == "x-brace") | _stands_alone(model, mesh, columns, heads)
    unplated = _effective_length(bare, length, k)
    unplated *= unplated > _effective_length(columns, length, k)
    slopes = chord_slopes(mesh, spans.tips)
    return Chords(columns, spans, slopes, euler, slides, by_default, columns.sways | bare.sways, unplated, amplified)


def _effective_length(columns: Columns, length: Array, k: Array) -> Array:
    """By the geometry, and by the user's ``length`` and ``k`` where they are not NaN."""
    default = np.where(np.isnan(length) & columns.sways, K_OF_CANTILEVER, 1.0)
    return np.where(np.isnan(length), columns.length, length) * np.where(np.isnan(k), default, k)


def _stands_alone(model: Model, mesh: Mesh, columns: Columns, heads: Array) -> Array:
    """True for the members of a column that hands its moments to supports or springs alone, and has a sway's cm."""
    members, count = mesh.members, len(mesh.points)
    ties = (members.nodes, mesh.links, mesh.guides, mesh.couplings, mesh.connectors)
    part = components(np.concatenate(ties), count)
    of_member = part[members.nodes[:, 0]]
    first = np.zeros(count, int)
    first[of_member] = np.arange(len(members))
    framed = (columns.column != columns.column[first[of_member]]).any(axis=1)
    framed |= (settings(model, "cm", 2) < CM_OF_SWAY).any(axis=1)
    founded = np.concatenate([heads, mesh.shells.nodes[mesh.shells.nodes >= 0]])
    return ~np.isin(of_member, np.concatenate([of_member[framed], part[founded]]))


def _holds_along(mesh: Mesh, columns: Columns, shortened: Array) -> Array:
    """The nodes inside the ``shortened`` columns at which anything else is joined."""
    members = mesh.members
    joined = np.bincount(members.nodes[members.structural].ravel(), minlength=len(mesh.points)) > 2
    joined |= mesh.held[:, :3].any(axis=1) | mesh.springs[:, :3].any(axis=1)
    for pairs in (mesh.links, mesh.guides, mesh.connectors):
        joined[pairs] = True
    ends = np.arange(members.nodes.size).reshape(-1, 1, 1, 2)
    inner = (ends != columns.tips[..., None]).all(axis=2)  # by member, axis and end
    nodes = members.nodes[(inner & shortened[..., None]).any(axis=1)]
    return np.unique(nodes[joined[nodes]])


def greatest_in(columns: Columns, values: Array) -> Array:
    """``(members, 2)``: the greatest of ``values`` ``(members,)`` over the pieces of each member's columns."""
    number, piece = columns.pieces.T
    most = np.full(columns.column.max(initial=-1) + 1, -np.inf)
    np.maximum.at(most, number, values[piece])
    return np.maximum(most[columns.column], values[:, None])


def sum_in(columns: Columns, values: Array) -> Array:
    """``(members, 2, n)``: the sum of ``values`` ``(members, n)`` over the pieces of each member's columns."""
    number, piece = columns.pieces.T
    total = np.zeros((columns.column.max(initial=-1) + 1, values.shape[1]))
    np.add.at(total, number, values[piece])
    return total[columns.column]
