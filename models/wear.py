"""The thickness that corrosion and ice take off the walls. The checks use it; loads and stiffness do not."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.schema.checks import WearZone


def wear_at(zones: Sequence[WearZone], heights: Array) -> Array:
    """The allowance at each height. Where zones meet or overlap, the greatest holds."""
    wear = np.zeros(np.shape(heights))
    for zone in zones:
        inside = (heights <= zone.top + 1e-9) & (heights >= zone.bottom - 1e-9)
        wear = np.maximum(wear, zone.allowance * inside)
    return wear


def greatest_wear(zones: Sequence[WearZone], heights: Array) -> Array:
    """The greatest allowance between the lowest and the highest of each row of ``heights``."""
    low, high = heights.min(axis=1), heights.max(axis=1)
    return wear_at(zones, np.array([low, *(np.clip(zone.top, low, high) for zone in zones)])).max(axis=0)


def worn_tube(members: Members, zones: Sequence[WearZone], rows: Array, at: Array) -> tuple[Array, Array]:
    """Diameter and wall, shaped like the shares ``at`` ``(rows, k)``, with the allowance taken off the outside."""
    diameter, wall = members.tube_at(rows, at)
    wear = wear_at(zones, members.points(rows, at)[..., 2])
    return diameter - 2 * wear, wall - wear


def zone_edges(members: Members, zones: Sequence[WearZone], rows: Array) -> Array:
    """``(rows, k)``: the shares of the length at which members enter and leave the zones; 0 for those they miss."""
    heights = np.array([height for zone in zones for height in (zone.top, zone.bottom)])
    low, high = members.ends[rows, :, 2].T[:, :, None]
    at = (heights - low) / np.where(high == low, np.inf, high - low)
    at = np.where((at > 0) & (at < 1), at, 0.0)
    return np.sort(at, axis=1)[:, len(heights) - np.count_nonzero(at, axis=1).max(initial=0) :]
