"""The span that each member is part of, and a lower bound on its first frequency of bending."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.bracing import STRAIGHT
from fopfem.models.columns import Columns, find_columns
from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.masses import Masses
from fopfem.models.member_ends import away_from_nodes, meetings
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model

ENDS = {
    "cantilever": (1.875104, 1 / 3, np.pi**2 / 4),
    "pinned": (np.pi, 1 / 48, np.pi**2),
    "fixed-pinned": (3.926602, 0.009813, 20.19),
    "fixed": (4.730041, 1 / 192, 4 * np.pi**2),
}
"""Of a uniform beam: the root of its frequency equation, its greatest deflection under a point load in P L^3 / EI,
and its buckling load in EI / L^2.
"""
LEAST_STIFFNESS = 1e-6
"""The share of its stiffness that a span is left with, once it buckles."""

Flexibility = Callable[[Array, Array], Array]
"""The deflection of the whole structure under a unit force, for each of some nodes and directions ``(n, 3)``."""


@dataclass(frozen=True)
class FreeSpans:
    """Of the span that each member is part of.

    Attributes:
        length: ``(members,)`` in m.
        mass: ``(members,)`` in kg/m, the mean over the span.
        frequency: ``(members,)`` in Hz.
    """

    length: Array
    mass: Array
    frequency: Array


def beam_frequency(root: Array, bending: Array, mass: Array, span: Array) -> Array:
    """In Hz, of a uniform beam with ``mass`` a metre."""
    return root**2 / (2 * np.pi * span**2) * np.sqrt(bending / mass)


def pile_heads(model: Model, mesh: Mesh) -> Array:
    return np.array([mesh.node(pile.head) for pile in model.piles.values()], int)


def free_spans(
    model: Model, mesh: Mesh, masses: Masses, ends: str | None, compression: Array, flexibility: Flexibility
) -> FreeSpans:
    """``ends`` are those of a span between held points; by default they follow from what holds it.

    ``compression`` is each member's greatest. A member that is not structural spans between its attachments.
    """
    members = mesh.members
    heads = pile_heads(model, mesh)
    spans = _spans(model, mesh, masses, ends, heads, compression, flexibility)
    if members.structural.all():
        return spans
    attachments = np.union1d(members.nodes[members.structural], [*heads, *mesh.connectors.ravel()]).astype(int)
    others = replace(mesh, members=replace(members, structural=~members.structural))
    other_spans = _spans(model, others, masses, ends, attachments, compression, flexibility)
    pairs = zip(vars(spans).values(), vars(other_spans).values(), strict=True)
    return FreeSpans(*(np.where(members.structural, *pair) for pair in pairs))


def _spans(
    model: Model,
    mesh: Mesh,
    masses: Masses,
    ends: str | None,
    anchors: Array,
    compression: Array,
    flexibility: Flexibility,
) -> FreeSpans:
    """Of the mesh's structural members. The parts of the flexibility add up by Dunkerley's rule."""
    members = mesh.members
    rows = np.arange(len(members))
    section = members.section_at(rows, np.tile((0.0, 1.0), (len(rows), 1)))
    stiffness = members.E[:, None] * np.column_stack([section.Iy.min(axis=1), section.Iz.min(axis=1)])
    columns = find_columns(mesh, stiffness, anchors)
    number, piece = columns.pieces.T
    column, bending = columns.column[:, 0], columns.bending[:, 0]

    def over_span(values: Array) -> Array:
        return np.bincount(number, values[piece])[column]

    distributed = np.zeros(len(rows))
    for line in masses.lines.values():
        np.add.at(distributed, line.member, line.force[:, :, 1, 0].sum(axis=1))
    mass = over_span(distributed) / over_span(members.length)
    lumped = over_span(_lumped(mesh, masses, columns))
    stated = np.array([max(lengths) if lengths else np.nan for lengths in model.member_settings("buckling_length")])
    span = np.where(np.isnan(stated), columns.length[:, 0], stated)

    cantilever = columns.loose[:, 0].any(axis=1)
    pinned = over_span(members.released.sum(axis=1)) > 0
    if ends is None:
        pinned |= ~_clamped(mesh, anchors)[columns.tips[:, 0]].all(axis=1)
    kinds = np.where(cantilever, "cantilever", np.where(pinned, "pinned", ends or "fixed-pinned"))
    root, deflection, buckling = np.array([ENDS[kind] for kind in kinds]).T
    under_point = deflection * span**3 / bending
    from_root = np.zeros(len(rows))
    overhangs = np.flatnonzero(cantilever & members.structural & members.is_tube & np.isnan(stated))
    if len(overhangs):
        from_root[overhangs] = np.maximum(_at_tips(mesh, columns, overhangs, flexibility) - under_point[overhangs], 0)
    span_compression = np.zeros(number.max() + 1)
    np.maximum.at(span_compression, number, compression[piece])
    softened = np.maximum(1 - span_compression[column] * span**2 / (buckling * bending), LEAST_STIFFNESS)
    with np.errstate(divide="ignore"):
        inverse_square = (2 * np.pi * beam_frequency(root, bending, mass, span)) ** -2
        # A third of a cantilever's mass acts at its tip as it turns about its root.
        inverse_square += lumped * under_point + (lumped + mass * span / 3) * from_root
        return FreeSpans(span, mass, np.sqrt(softened / inverse_square) / (2 * np.pi))


def _lumped(mesh: Mesh, masses: Masses, columns: Columns) -> Array:
    """For each member, its share of the masses at the nodes that move with its span."""
    at_nodes = np.zeros(len(mesh.points))
    for points in masses.points.values():
        np.add.at(at_nodes, points.nodes, points.matrices[:, :3, :3].diagonal(axis1=1, axis2=2).max(axis=1))
    body = components(mesh.links, len(at_nodes))
    on_body = np.bincount(body, at_nodes)[body]
    shares = np.full(2 * len(mesh.members), 0.5)
    shares[columns.tips[:, 0]] = columns.loose[:, 0]
    return (shares.reshape(-1, 2) * on_body[mesh.members.nodes]).sum(axis=1)


def _clamped(mesh: Mesh, anchors: Array) -> Array:
    """For each member end, true if something keeps its node from turning freely. A guide or a pin does not."""
    held = mesh.held[:, 3:].sum(axis=1) + (mesh.springs[:, 3:] > 0).sum(axis=1) >= 2
    for nodes in (mesh.tied_nodes, mesh.shells.nodes[mesh.shells.nodes >= 0], anchors):
        held[nodes] = True
    node = mesh.members.nodes.ravel()
    away = away_from_nodes(mesh.members)
    end, other = meetings(node, np.flatnonzero(np.repeat(mesh.members.structural, 2)))
    across = np.abs(np.einsum("ij,ij->i", away[end], away[other])) < STRAIGHT
    return held[node] | (np.bincount(end[across], minlength=len(node)) > 0)


def _at_tips(mesh: Mesh, columns: Columns, rows: Array, flexibility: Flexibility) -> Array:
    """The greatest deflection across each cantilever of ``rows`` under a unit force at its free tip."""
    tips, back = np.unique(columns.tips[rows, 0, columns.loose[rows, 0].argmax(axis=1)], return_inverse=True)
    nodes = mesh.members.nodes.ravel()[tips]
    _, y, z = mesh.members.axes[tips // 2].swapaxes(0, 1)
    directions = np.concatenate([y, z, (y + z) / np.sqrt(2)])
    along_y, along_z, between = flexibility(np.tile(nodes, 3), directions).reshape(3, -1)
    mean = (along_y + along_z) / 2
    return (mean + np.hypot(along_y - mean, between - mean))[back]
