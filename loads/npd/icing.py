"""The ice that spray and rain leave on a structure. NPD 1987 3.4.2.1, Table 3.4.1."""

import numpy as np

from fopfem.loads.lookup import in_groups, still_water
from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.schema.actions import Icing
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.spans import Spans

LEVELS = (5.0, 10.0, 25.0)
"""Above the sea. The table starts at the first."""
ICED_DRAG = 1.2
"""Of a tube in the wind: 3.3.2."""


def spray_ice(height: Array | float, latitude: float) -> tuple[Array, Array]:
    """Thickness and density at a height above the sea. NPD 1987 Table 3.4.1, load case 1."""
    thickness = np.interp(height, LEVELS[1:], (0.15 if latitude > 68 else 0.08, 0.0))
    density = np.asarray(np.interp(height, LEVELS[1:], (850.0, 500.0)))
    return thickness * (np.asarray(height) >= LEVELS[0]), density


def rain_ice(height: Array | float) -> tuple[Array, Array]:
    """Thickness and density at a height above the sea. NPD 1987 Table 3.4.1, load case 2."""
    return 0.01 * (np.asarray(height) >= LEVELS[0]), np.full(np.shape(height), 900.0)


def ice_per_metre(width: Array | float, thickness: Array, density: Array, *, spray: bool) -> Array:
    """The mass on a tube: all round it from spray, and on half of it from rain. NPD 1987 3.4.2.1."""
    return (1.0 if spray else 0.5) * np.pi * thickness * (width + thickness) * density


def ice_at(icing: Icing, height: Array | float) -> tuple[Array, Array]:
    return spray_ice(height, icing.latitude or 0.0) if icing.cause == "spray" else rain_ice(height)


def added_width(model: Model, case: LoadCase, members: Members, spans: Spans, at: Array) -> Array:
    """Twice the ice at the shares ``at`` of spans that are cut at the ``LEVELS``."""
    if case.icing is None:
        return np.zeros(at.shape)
    level = still_water(model)
    iced = in_groups(model, case.icing.groups, ())[spans.member]
    iced &= spans.heights(members).mean(axis=1) >= level + LEVELS[0]
    height = np.maximum(members.points(spans.member, at)[..., 2] - level, LEVELS[0])
    return 2 * ice_at(case.icing, height)[0] * iced[:, None]
