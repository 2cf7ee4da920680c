"""The wave that a round column scatters: MacCamy and Fuchs (1954)."""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.hull.panels import Panels
from fopfem.loads.hull.wetted import NEAR
from fopfem.models.constants import Array

ROUND, NEARLY_ROUND = 0.02, 0.15
"""How far the wall may stray from the mean radius, as a share of it: to be found round, and to be called round."""


@dataclass(frozen=True)
class CircularColumn:
    centre: Array
    radius: float  # of the cylinder with the same volume
    depth: float
    stray: float

    def scattered(self, k: float, headings: Array, points: Array) -> Array:
        """``(points, headings)``, in the measure of ``incident``. Points off the seabed are taken to be on the wall."""
        from scipy.special import h1vp, hankel1, jvp

        x, y = (points[:, :2] - self.centre).T
        ka = k * self.radius
        angle = np.arctan2(y, x)[:, None]
        order = np.arange(int(ka + 4 * ka ** (1 / 3)) + 6)
        radial = np.tile(hankel1(order, ka), (len(points), 1))
        bed = points[:, 2] <= NEAR / 100 - self.depth
        radial[bed] = hankel1(order, np.maximum(k * np.hypot(x, y)[bed, None], ka))
        terms = -np.where(order, 2, 1) * 1j**order * jvp(order, ka) / h1vp(order, ka) * radial
        turns = np.outer(order, headings)
        around = (terms * np.cos(order * angle)) @ np.cos(turns) + (terms * np.sin(order * angle)) @ np.sin(turns)
        on_axis = np.column_stack([np.tile(self.centre, (len(points), 1)), points[:, 2]])
        return around * incident(k, self.depth, headings, on_axis)


def incident(k: float, depth: float, headings: Array, points: Array, normals: Array | None = None) -> Array:
    """``(points, headings)``: the linear wave's pressure over rho g H / 2, to be multiplied by exp(-i phase).

    With ``normals``, its slope along them. Heights are from still water.
    """
    toward = np.array([np.cos(headings), np.sin(headings)])
    rising = np.exp(k * points[:, 2:])
    falling = np.exp(-k * (points[:, 2:] + 2 * depth))
    wave = np.exp(1j * k * points[:, :2] @ toward) / (1 + np.exp(-2 * k * depth))
    if normals is None:
        return wave * (rising + falling)
    return k * wave * (1j * normals[:, :2] @ toward * (rising + falling) + normals[:, 2:] * (rising - falling))


def round_column(panels: Panels) -> CircularColumn | None:
    """The hull as one column from the seabed through the surface, with how far it strays from round; or None."""
    wall = ~panels.on_bed
    corners, centres, normals, area = (
        values[wall] for values in (panels.corners, panels.centre, panels.normal, panels.area)
    )
    if not wall.any() or corners[..., 2].max() < -NEAR or corners[..., 2].min() > NEAR - panels.depth:
        return None
    centre = np.average(centres[:, :2], axis=0, weights=area)
    outward = ((centres[:, :2] - centre) * normals[:, :2]).sum(axis=1)
    if outward.min() <= 0 or np.abs(normals[:, 2]).max() > 0.5:
        return None
    radius = float(np.sqrt(outward @ area / 2 / panels.depth / np.pi))
    radii = np.linalg.norm(np.vstack([corners.reshape(-1, 3), centres])[:, :2] - centre, axis=1)
    return CircularColumn(centre, radius, panels.depth, float(np.abs(radii / radius - 1).max()))
