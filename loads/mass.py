"""The mass of the structure, and of what it carries and drags along."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.immersion import (
    above_seabed,
    added_mass_coefficients,
    cut_near_level,
    fills,
    outline,
    site_spans,
    under_level,
)
from fopfem.models.load_arrays import MemberLoads, member_loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses, NodeMasses
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.structure import Fill
from fopfem.models.spans import Spans

POINTS = 3  # exact for a tapered tube


def carried_masses(model: Model, mesh: Mesh) -> Masses:
    """All that has weight or is enclosed: members, lumped masses, growth, flood water and ballast."""
    lines = {"structure": _members(mesh)}
    if model.site and model.site.marine_growth:
        lines["growth"] = _growth(model, mesh)
    level, density = fills(model)
    ballasted = np.array([isinstance(flooding, Fill) for flooding in model.member_settings("flooded")], bool)
    for kind, holds in (("flood", ~ballasted), ("ballast", ballasted)):
        rows = np.flatnonzero(holds & (density > 0))
        if len(rows):
            spans, area, _ = contents(model, mesh, rows, level)
            mass = area * density[spans.member, None]
            inside = mesh.members.enclosed[spans.member]
            if kind == "flood" and inside.any():
                mass[inside] = -_displaced_by_enclosed(mesh, spans[inside], level, density)
            lines[kind] = _line(mesh, spans, mass)
    return Masses(lines, {"lumped": _lumped(model, mesh)})


def _displaced_by_enclosed(mesh: Mesh, spans: Spans, level: Array, density: Array) -> Array:
    """The water that enclosed members take from the flooded ones round them, and never more than their own mass."""
    members = mesh.members
    at = spans.sampled(mesh.members, POINTS)[0]
    section = members.section_at(spans.member, at)
    height = level[spans.member, None]
    outer, inner = (under_level(members, spans, at, height, a)[0] for a in (section.A + section.hollow, section.hollow))
    return (outer - inner) * np.minimum(density, members.density)[spans.member, None]


def _line(mesh: Mesh, spans: Spans, mass: Array, inertia: tuple[Array, Array] | None = None) -> MemberLoads:
    """From the mass a metre, and its second moments about y and z, at the spans' Gauss points."""
    about_y, about_z = inertia or (0 * mass, 0 * mass)
    values = np.stack([mass, mass, mass, about_y + about_z, about_y, about_z], axis=2)
    values *= spans.sampled(mesh.members, POINTS)[1][..., None]
    return member_loads(mesh.members, spans, values[..., None], local=True)


def _members(mesh: Mesh) -> MemberLoads:
    members = mesh.members
    # The second moments of a tapered tube are quartic.
    spans = Spans.whole(np.arange(len(members))).divided(np.where(members.is_tapered, 4, 1))
    section = members.section_at(spans.member, spans.sampled(members, POINTS)[0])
    density = members.density[spans.member, None]
    return _line(mesh, spans, density * section.A, (density * section.Iy, density * section.Iz))


def _lumped(model: Model, mesh: Mesh) -> NodeMasses:
    lumps = model.masses.values()
    return NodeMasses.of_bodies(
        np.array([mesh.node(name, ("masses", name)) for name in model.masses], int),
        np.array([lump.mass for lump in lumps]),
        np.array([lump.offset for lump in lumps]).reshape(-1, 3),
        np.array([lump.tensor for lump in lumps]).reshape(-1, 3, 3),
    )


def _growth(model: Model, mesh: Mesh) -> MemberLoads:
    spans = site_spans(mesh.members, model.site)
    spans = spans[outline(mesh.members, model.site, spans, spans.at((0.5,)), needed=False).thickness[:, 0] > 0]
    grown = outline(mesh.members, model.site, spans, spans.sampled(mesh.members, POINTS)[0])
    mass = grown.growth_area * grown.growth_density
    inertia = mass * (grown.width**2 + (grown.width - 2 * grown.thickness) ** 2) / 16
    return _line(mesh, spans, mass, (inertia, inertia))


def contents(model: Model, mesh: Mesh, rows: Array, level: Array) -> tuple[Spans, Array, Array]:
    """Spans of the members ``rows``, with the area and first moment of the liquid up to each one's ``level``."""
    members = mesh.members
    spans = site_spans(members, model.site, rows)
    radius = np.sqrt(members.section_at(spans.member, spans.at((0.5,))).hollow[:, 0] / np.pi)
    spans = cut_near_level(members, spans, level[spans.member], radius)
    at = spans.sampled(members, POINTS)[0]
    return spans, *under_level(
        members, spans, at, level[spans.member, None], members.section_at(spans.member, at).hollow
    )


def added_water(model: Model, mesh: Mesh, log: Log) -> Masses:
    """Ca times the displaced water, across each member, from the seabed to still water."""
    members, site = mesh.members, model.site
    if site is None:
        return Masses()
    spans = above_seabed(members, site, site_spans(members, site))
    radius = outline(members, site, spans, spans.at((0.5,)), needed=False).width[:, 0] / 2
    spans = cut_near_level(members, spans, np.full(len(spans), site.water_level), radius)
    at = spans.at((0.5,))
    disc = np.pi / 4 * outline(members, site, spans, at, needed=False).width ** 2
    below = spans.heights(members).mean(axis=1) < site.water_level
    spans = spans[below | (under_level(members, spans, at, np.array(site.water_level), disc)[0][:, 0] > 0)]
    at = spans.sampled(members, POINTS)[0]
    grown = outline(members, site, spans, at)
    smooth, fouled = added_mass_coefficients(model)[spans.member].T
    added = np.where(grown.thickness[:, 0] > 0, fouled, smooth)
    if np.isnan(added).any():
        log.assume(Message("site.morison: with no ca given, a member's added water equals the water that it displaces"))
    added = np.nan_to_num(added, nan=1.0)[:, None]
    wet = under_level(members, spans, at, np.array(site.water_level), np.pi / 4 * grown.width**2)[0]
    line = _line(mesh, spans, site.water_density * added * wet)
    line.force[:, :, 0] = 0.0
    return Masses({"added": line})
