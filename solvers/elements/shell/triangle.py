"""The membrane of the three-node shell: Felippa's (2003) optimal triangle with drilling rotations.

A side bows with the rotations of its ends only where another triangle of the same wall bows with it. So the patch test
holds beside quads, members and supports, and an edge load needs no nodal moments.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.shells import Shells
from fopfem.models.shells.edges import rise_over_thickness, shell_sides, smooth_pairs

SHAPE = np.full((3, 3), 1 / 6) + np.eye(3) / 2  # (points, nodes)
SLOPE = np.tile([[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]], (3, 1, 1))  # (points, nodes, 2) along the natural axes
WEIGHT = 1 / 6

_ALPHA = 1.5
_BETA = np.array([[1.0, 2.0, 1.0], [0.0, 1.0, -1.0], [-1.0, -1.0, -2.0]])
# (points, sides, nodes): the strain along each side from each node's rotation beyond the membrane's own
_PATTERN = np.tensordot(SHAPE, [np.roll(_BETA, corner, axis=(0, 1)) for corner in range(3)], 1)


def drilling(shells: Shells) -> tuple[Array, Array]:
    """For each triangle, the axes ``(3 sides, 3)`` of the rotations that bow its sides, and Felippa's beta0.

    A side bows about the mean normal of its two triangles. On a curved wall both terms would resist pure bending, by
    the square of the wall's rise over one element against its thickness, so both are reduced by that square.
    """
    axes = np.zeros((len(shells), 3, 3))
    rise = np.zeros(len(shells))
    if shells.is_triangle.any():
        sides = shell_sides(shells.nodes)
        first, second, sense = smooth_pairs(shells, sides)
        shell, other = sides.shell[first], sides.shell[second]
        rise = rise_over_thickness(shells, shell, other, sense)
        mean = shells.normal[shell] + sense[:, None] * shells.normal[other]
        mean /= (np.linalg.norm(mean, axis=1) * (1 + np.maximum(rise[shell], rise[other]) ** 2 / 10))[:, None]
        both = shells.is_triangle[shell] & shells.is_triangle[other]
        axes[shell[both], sides.corner[first[both], 0]] = mean[both]
        axes[other[both], sides.corner[second[both], 0]] = (sense[:, None] * mean)[both]
    return axes, np.maximum((1 - 4 * shells.nu**2) / 2, 0.01) / (1 + 10 * rise**2)


@kernel
def add_triangle_membrane(xy: Array, gradient: Array, area: Array, beta0: Array, bowing: Array, strains: Array) -> None:
    """Fills the membrane strains, rows 0 to 2 of ``strains``.

    Args:
        xy: ``(shells, nodes, 2)`` in m: the nodes in the shell's plane.
        gradient: ``(shells, points, nodes, 2)`` in 1/m: the shape functions' gradients at the Gauss points.
        area: ``(shells, points)`` in m2: what each Gauss point stands for.
        beta0: ``(shells,)``: the factor on the higher-order stiffness, from ``drilling``.
        bowing: ``(shells, sides, 3)``: the axes from ``drilling``, in the shell's axes.
        strains: ``(shells, points, 9, nodes, 6)``: the strains from unit motions in the shell's axes.
    """
    for shell in range(len(xy)):
        slopes = gradient[shell, 0]
        total = 3 * area[shell, 0]
        higher_order = -total * np.sqrt(beta0[shell])
        for point in range(3):
            rows = strains[shell, point]
            for i in range(3):
                rows[0, i, 0] += slopes[i, 0]
                rows[1, i, 1] += slopes[i, 1]
                rows[2, i, 0] += slopes[i, 1]
                rows[2, i, 1] += slopes[i, 0]

                j = (i + 1) % 3
                dx, dy = xy[shell, j, 0] - xy[shell, i, 0], xy[shell, j, 1] - xy[shell, i, 1]
                across = (dy * dy, dx * dx, -2 * dx * dy)
                along = (
                    slopes[i, 0] * slopes[j, 0],
                    slopes[i, 1] * slopes[j, 1],
                    slopes[i, 0] * slopes[j, 1] + slopes[i, 1] * slopes[j, 0],
                )
                for row in range(3):
                    for axis in range(3):
                        bow = _ALPHA / (12 * total) * across[row] * bowing[shell, i, axis]
                        rows[row, i, 3 + axis] -= bow
                        rows[row, j, 3 + axis] += bow
                    for node in range(3):
                        effect = higher_order * along[row] * _PATTERN[point, i, node]
                        rows[row, node, 5] += effect
                        for other in range(3):
                            rows[row, other, 0] += effect * slopes[other, 1] / 2
                            rows[row, other, 1] -= effect * slopes[other, 0] / 2
