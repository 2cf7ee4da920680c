"""Weight and buoyancy."""

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.mass import POINTS, contents
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, Item
from fopfem.models.immersion import above_seabed, cut_near_level, fills, outline, site_spans, under_level
from fopfem.models.load_arrays import Loads, MemberLoads, member_loads
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.spans import Spans

WEIGHED = ("structure", "lumped", "growth", "ballast")
"""Flood water is left out: it is open to the sea, and so counts as buoyancy lost."""


def self_weight_loads(context: LoadContext) -> list[Loads]:
    return [self_weight(context.model, context.mesh, context.masses)]


def buoyancy_loads(context: LoadContext) -> list[Loads]:
    return [buoyancy(context.model, context.mesh, context.item)]


def self_weight(model: Model, mesh: Mesh, masses: Masses) -> Loads:
    nodal = np.zeros((len(mesh.points), 6, 1))
    for kind, points in masses.points.items():
        if kind in WEIGHED:
            np.add.at(nodal, points.nodes, -GRAVITY * points.matrices[:, :, 2:3])
    along = []
    for kind, line in masses.lines.items():
        if kind == "ballast":  # it lies on the low side of a part-filled member
            level, density = fills(model)
            spans, area, moment = contents(model, mesh, np.unique(line.member), level)
            along.append(_lift(mesh, spans, area, moment, -density[spans.member, None]))
        elif kind in WEIGHED:
            down = -GRAVITY * mesh.members.axes[line.member, None, :, 2:]
            along.append(MemberLoads(line.member, line.span, line.force[:, :, :1] * down))
    on_shells = mesh.shells.mass[:, None] * (0.0, 0.0, -GRAVITY)
    nodal[:, :3, 0] += mesh.shells.to_nodes(len(nodal)) @ on_shells
    return Loads(along=tuple(along), nodal=nodal, on_shells=on_shells[..., None])


def buoyancy(model: Model, mesh: Mesh, item: Item) -> Loads:
    """The weight of the still water that each member and its growth displace, between the seabed and the surface."""
    members, site = mesh.members, model.site
    if site is None:
        raise InputError("there is no water", "Add a site with its water_depth", item=(*item, "buoyancy"))
    flooded = np.array([flooding is True for flooding in model.member_settings("flooded")], bool)

    def areas(spans: Spans, at: Array) -> tuple[Array, Array]:
        section = members.section_at(spans.member, at)
        whole = section.A + section.hollow + outline(members, site, spans, at, needed=False).growth_area
        return whole, section.hollow * flooded[spans.member, None]

    spans = above_seabed(members, site, site_spans(members, site))
    for which in range(2):
        radius = np.sqrt(areas(spans, spans.at((0.5,)))[which][:, 0] / np.pi)
        spans = cut_near_level(members, spans, np.full(len(spans), site.water_level), radius)
    at = spans.sampled(members, POINTS)[0]
    outer, inner = (np.array(under_level(members, spans, at, np.array(site.water_level), a)) for a in areas(spans, at))
    area, moment = outer - inner
    wet = area.any(axis=1)
    return Loads(along=(_lift(mesh, spans[wet], area[wet], moment[wet], np.array(site.water_density)),))


def _lift(mesh: Mesh, spans: Spans, area: Array, moment: Array, density: Array) -> MemberLoads:
    """The upward force on liquid of an area, whose first moment about the axis lies down the section's plane."""
    members = mesh.members
    weight = GRAVITY * density * spans.sampled(members, POINTS)[1]
    up = members.axes[spans.member, :, 2]
    lowest = -up * (0.0, 1.0, 1.0) / np.maximum(np.hypot(up[:, 1], up[:, 2]), 1e-12)[:, None]
    force = (weight * area)[..., None] * up[:, None]
    couple = (weight * moment)[..., None] * np.cross(lowest, up)[:, None]
    return member_loads(members, spans, np.concatenate([force, couple], axis=2)[..., None], local=True)
