"""Bending and transverse shear of flat shells: Katili's (1993) discrete Kirchhoff-Mindlin triangle and quad.

The slope along each side has a quadratic bubble, sized so that the side bends and shears as a Timoshenko beam does.
Both shapes treat a side alike, so they can be mixed.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel


@kernel
def add_plate_strains(xy: Array, shape: Array, gradient: Array, bending_share: Array, strains: Array) -> None:
    """Fills the curvatures and the shear strains, rows 3 to 7 of ``strains``.

    Args:
        xy: ``(shells, nodes, 2)`` in m: the nodes in the shell's plane.
        shape: ``(points, nodes)``: the shape functions at the Gauss points.
        gradient: ``(shells, points, nodes, 2)`` in 1/m: the shape functions' gradients at the Gauss points.
        bending_share: ``(shells, sides)``: 1 / (1 + 12 D / (Ds L^2)), which is 1 for a thin side and 0 for a thick one.
        strains: ``(shells, points, 9, nodes, 6)``: the strains from unit motions in the shell's axes.
    """
    count = xy.shape[1]
    for shell in range(len(xy)):
        for point in range(count):
            rows, slopes = strains[shell, point], gradient[shell, point]
            for i in range(count):
                # A fibre leans towards +x by ry, and towards +y by -rx.
                rows[3, i, 4] += slopes[i, 0]
                rows[4, i, 3] -= slopes[i, 1]
                rows[5, i, 4] += slopes[i, 1]
                rows[5, i, 3] -= slopes[i, 0]

                j = (i + 1) % count  # the side runs from node i to node j
                dx, dy = xy[shell, j, 0] - xy[shell, i, 0], xy[shell, j, 1] - xy[shell, i, 1]
                a, b = shape[point, i], shape[point, j]
                if count == 4:
                    a, b = a / (a + b), b / (a + b)
                    on_i, on_j = 4 * b * b, 4 * a * a
                else:
                    on_i, on_j = 4 * b, 4 * a
                share = bending_share[shell, i]
                size = -1.5 * share / (dx * dx + dy * dy)
                bubble_x = size * (on_i * slopes[i, 0] + on_j * slopes[j, 0])
                bubble_y = size * (on_i * slopes[i, 1] + on_j * slopes[j, 1])
                effects = (
                    bubble_x * dx,
                    bubble_y * dy,
                    bubble_y * dx + bubble_x * dy,
                    (1 - share) * (a * slopes[j, 0] - b * slopes[i, 0]),
                    (1 - share) * (a * slopes[j, 1] - b * slopes[i, 1]),
                )
                # Each is in proportion to the side's shear gap: its rise, plus its length times its mean rotation.
                for row in range(5):
                    effect = effects[row]
                    rows[3 + row, i, 2] -= effect
                    rows[3 + row, j, 2] += effect
                    for node in (i, j):
                        rows[3 + row, node, 3] -= effect * dy / 2
                        rows[3 + row, node, 4] += effect * dx / 2


def side_twist(xy: Array, bending_share: Array, twisting: Array) -> Array:
    """Rows ``(shells, 2, nodes, 6)`` for the twisting moment integrated round the sides, as a vector along them.

    A thin plate's nodal forces hold Kirchhoff's shear, which includes that moment. It is taken from the rotation of
    each side about itself, times ``twisting`` = D (1 - nu), so neighbours agree on it.
    """
    side = np.roll(xy, -1, axis=1) - xy
    weight = twisting[:, None] * bending_share / np.einsum("nki,nki->nk", side, side)
    rotation = np.einsum("nk,nki,nkj->nikj", weight, side, side)
    rows = np.zeros((*rotation.shape[:3], 6))
    rows[..., 3:5] = np.roll(rotation, 1, axis=2) - rotation
    return rows
