"""Panels of sources and dipoles between a rigid seabed and a surface at zero pressure."""

import math

import numpy as np

from fopfem.loads.hull.panels import Panels
from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.threads import in_parallel

FAR = 5.0
"""Beyond this many of its radii a panel acts as a point."""
TAPER = np.array([1, -4, 7, -8, 8, -8, 7, -4, 1]) / 8
"""The signs of the images, two depths apart, with Euler's weights to sum their alternating series."""


def influences(panels: Panels, points: Array) -> tuple[Array, Array]:
    """``(points, panels)`` twice: the integrals of -1 / (4 pi r) with its images, and of its normal slope."""
    single, double = np.zeros((2, len(points), len(panels.area)))
    radius = np.linalg.norm(panels.flat - panels.centre[:, None], axis=2).max(axis=1)
    shifts = 2 * panels.depth * (np.arange(len(TAPER)) - len(TAPER) // 2)
    heights = np.hstack([shifts + points[:, 2:], shifts - points[:, 2:]])
    signs = np.concatenate([TAPER, -TAPER])
    shapes = map(
        np.ascontiguousarray, (panels.flat, panels.centre, panels.normal, panels.area, radius, points, heights)
    )
    in_parallel(_integrate, len(points), single.size * len(signs), *shapes, signs / (-4 * np.pi), single, double)
    return single, double


@kernel
def _integrate(
    first: int,
    last: int,
    corners: Array,
    centre: Array,
    normal: Array,
    area: Array,
    radius: Array,
    points: Array,
    heights: Array,
    signs: Array,
    single: Array,
    double: Array,
) -> None:
    """Integrates over every panel, for some of the points. Lengths are in m, with z from still water.

    Args:
        first: The first point.
        last: One past the last point.
        corners: ``(panels, 4, 3)``, in the plane of each panel.
        centre: ``(panels, 3)``.
        normal: ``(panels, 3)``, into the water.
        area: ``(panels,)``.
        radius: ``(panels,)``: the distance from the centre to the furthest corner.
        points: ``(points, 3)``, at which the potential is wanted. Only x and y are read.
        heights: ``(points, images)``: z of each point's images in the seabed and the surface.
        signs: ``(images,)``: the weight of each image, times -1 / (4 pi).
        single: ``(points, panels)``, filled in with the potentials of unit sources.
        double: Likewise, of unit dipoles along the normal.
    """
    for row in range(first, last):
        x, y = points[row, 0], points[row, 1]
        for panel in range(len(area)):
            nx, ny, nz = normal[panel, 0], normal[panel, 1], normal[panel, 2]
            dx, dy = x - centre[panel, 0], y - centre[panel, 1]
            sources, dipoles = 0.0, 0.0
            for image in range(len(signs)):
                z = heights[row, image]
                dz = z - centre[panel, 2]
                square, off = dx * dx + dy * dy + dz * dz, dx * nx + dy * ny + dz * nz
                if square > (FAR * radius[panel]) ** 2:
                    inverse = 1 / math.sqrt(square)
                    source = area[panel] * inverse
                    angle = source * off * inverse * inverse
                else:
                    # Edge by edge, each with the triangle that it makes with the foot of the point.
                    source, angle, gap = 0.0, 0.0, abs(off)
                    for i in range(4):
                        j = (i + 1) % 4
                        ax, ay, az = corners[panel, i, 0] - x, corners[panel, i, 1] - y, corners[panel, i, 2] - z
                        bx, by, bz = corners[panel, j, 0] - x, corners[panel, j, 1] - y, corners[panel, j, 2] - z
                        length = math.sqrt((bx - ax) ** 2 + (by - ay) ** 2 + (bz - az) ** 2)
                        a, b = math.sqrt(ax * ax + ay * ay + az * az), math.sqrt(bx * bx + by * by + bz * bz)
                        if min(length, a + b - length) > 1e-12 * radius[panel]:
                            twice = nx * (ay * bz - az * by) + ny * (az * bx - ax * bz) + nz * (ax * by - ay * bx)
                            source += twice / length * math.log((a + b + length) / (a + b - length))
                            angle += 2 * math.atan2(twice, a * b + ax * bx + ay * by + az * bz + gap * (a + b))
                    source -= gap * angle
                    angle = math.copysign(angle, off) if gap > 1e-7 * radius[panel] else 0.0
                sources += signs[image] * source
                dipoles += signs[image] * angle
            single[row, panel], double[row, panel] = sources, dipoles
