"""Members as the water meets them: marine growth, flooding, and how much of a section lies under a level."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.mesh import Members
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Morison, Site
from fopfem.models.schema.structure import Fill
from fopfem.models.spans import Spans


@dataclass(frozen=True)
class Outline:
    """At points of spans: the width with growth, and the growth's thickness, area and density."""

    width: Array
    thickness: Array
    growth_area: Array
    growth_density: Array


def site_spans(members: Members, site: Site | None, rows: Array | None = None) -> Spans:
    """The members, cut at the seabed and wherever the growth changes."""
    spans = Spans.whole(np.arange(len(members)) if rows is None else rows)
    if site is None:
        return spans
    limits = [height for zone in site.marine_growth for height in (zone.top, zone.bottom)]
    return spans.cut_at_heights(members, [-site.water_depth, *limits])


def above_seabed(members: Members, site: Site, spans: Spans) -> Spans:
    """Those of the ``site_spans`` that are not buried. One that lies on the seabed is in the water."""
    return spans[spans.heights(members).mean(axis=1) >= -site.water_depth - 1e-9]


def outline(members: Members, site: Site | None, spans: Spans, at: Array, *, needed: bool = True) -> Outline:
    """The outline at the shares ``at`` of spans from ``site_spans``. Shapes other than tubes count as the circle
    round them. A general section with no width is an error under growth, and anywhere if the width is ``needed``.
    """
    middle = spans.heights(members).mean(axis=1)
    thickness, density = np.zeros((2, len(spans), 1))
    # From the thinnest up, so that a level member on the limit of two zones takes the thicker.
    for zone in sorted(site.marine_growth if site else (), key=lambda zone: zone.thickness):
        assert site
        inside = (middle <= zone.top + 1e-9) & (middle >= max(zone.bottom, -site.water_depth) - 1e-9)
        thickness[inside], density[inside] = zone.thickness, zone.density
    exposed = ~members.enclosed[spans.member, None]
    width, thickness = np.where(exposed, members.section_at(spans.member, at).width, 0.0), thickness * exposed
    unknown = np.isnan(width[:, 0]) & (needed | (thickness[:, 0] > 0))
    if unknown.any():
        raise InputError(
            "it stands in water or wind, and its general section has no width",
            "Give the section a width, as that of a tube which takes the same load",
            item=("members", members.names[spans.member[unknown.argmax()]], "section"),
        )
    width = np.nan_to_num(width)
    return Outline(width + 2 * thickness, thickness, np.pi * thickness * (width + thickness), density)


def fills(model: Model) -> tuple[Array, Array]:
    """For every member, the level and density of the liquid in it. The density of a sealed member is 0."""
    level, density = np.zeros((2, len(model.members)))
    for row, flooded in enumerate(model.member_settings("flooded")):
        if isinstance(flooded, Fill):
            level[row], density[row] = flooded.level, flooded.density
        elif flooded and model.site:
            level[row], density[row] = model.site.water_level, model.site.water_density
    return level, density


def morison_coefficients(model: Model) -> Array:
    """``(members, 5)``: smooth Cd and Cm, fouled Cd and Cm, and shielding. NaN where the model gives none."""
    table = _inherited(model, ("cd", "cm", "cd_fouled", "cm_fouled", "shielding"))
    table[:, 4] = np.nan_to_num(table[:, 4], nan=1.0)
    return table


def added_mass_coefficients(model: Model) -> Array:
    """``(members, 2)``: smooth and fouled Ca. NaN where the model gives none."""
    return _inherited(model, ("ca", "ca_fouled"))


def _inherited(model: Model, keys: tuple[str, ...]) -> Array:
    """The member's own value comes first, then its group's, then the site's; at each level a smooth value
    stands for a missing fouled one.
    """

    def over(morison: Morison | None, inherited: Array) -> Array:
        if morison is None:
            return inherited
        values = np.array([getattr(morison, key) for key in keys], float)
        smooth = np.array([getattr(morison, key.removesuffix("_fouled")) for key in keys], float)
        values = np.where(np.isnan(values), smooth, values)
        return np.where(np.isnan(values), inherited, values)

    common = over(model.site.morison if model.site else None, np.full(len(keys), np.nan))
    groups = {name: over(group.morison, common) for name, group in model.groups.items()}
    rows = [over(member.morison, groups.get(member.group or "", common)) for member in model.members.values()]
    return np.reshape(rows, (-1, len(keys)))


def cut_near_level(members: Members, spans: Spans, level: Array, radius: Array) -> Spans:
    """Cut spans where circles about their axis pass through ``level``. It and the middle ``radius`` are by span."""
    # Closer toward first and last touch, where the wet area varies as a power of 3/2.
    marks = -np.cos(np.linspace(0, np.pi, 7)) * np.hypot(*members.axes[spans.member, 0, :2].T)[:, None]
    widening = np.diff(members.diameter[spans.member]) / 2
    first_radius = radius[:, None] - widening * spans.at((0.5,))
    low, high = members.ends[spans.member, :, 2].T[:, :, None]
    rise = high - low - marks * widening
    return spans.cut((level[:, None] + marks * first_radius - low) / np.where(rise == 0, np.nan, rise))


def under_level(members: Members, spans: Spans, at: Array, level: Array, area: Array) -> tuple[Array, Array]:
    """The part of a circle of ``area`` about the axis that lies below ``level``, and its first moment about the axis.

    The first moment is measured down the steepest line of the section's plane.
    """
    radius = np.sqrt(area / np.pi)
    reach = radius * np.hypot(*members.axes[spans.member, 0, :2].T)[:, None]
    depth = level - members.points(spans.member, at)[..., 2]
    share = np.clip(depth / np.maximum(reach, 1e-12), -1.0, 1.0)
    half_chord = np.sqrt(1 - share**2)
    return radius**2 * (np.arccos(-share) + share * half_chord), 2 / 3 * (radius * half_chord) ** 3
