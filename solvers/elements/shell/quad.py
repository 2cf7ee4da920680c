"""The membrane of the four-node shell.

It is bilinear, with Wilson's four incompatible modes in Taylor's form, which passes the patch test. The rotation about
the normal is tied to the membrane's own rotation (Hughes and Brezzi 1989), never to the ground.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.shells.surface import ETA, XI

_GAUSS = 1 / np.sqrt(3)
_ALONG, _ACROSS = (1 + _GAUSS * np.outer(XI, XI)) / 2, (1 + _GAUSS * np.outer(ETA, ETA)) / 2

SHAPE = _ALONG * _ACROSS  # (points, nodes)
SLOPE = np.stack([XI * _ACROSS, ETA * _ALONG], axis=2) / 2  # (points, nodes, 2) along the natural axes
WEIGHT = 1.0


@kernel
def add_quad_membrane(xy: Array, gradient: Array, area: Array, nu: Array, penalty: Array, strains: Array) -> None:
    """Fills the membrane strains and the drilling strain, rows 0 to 2 and 8 of ``strains``.

    The mean drilling strain is resisted by the shear modulus.

    Args:
        xy: ``(shells, nodes, 2)`` in m: the nodes in the shell's plane.
        gradient: ``(shells, points, nodes, 2)`` in 1/m: the shape functions' gradients at the Gauss points.
        area: ``(shells, points)`` in m2: what each Gauss point stands for.
        nu: ``(shells,)``: Poisson's ratio.
        penalty: ``(shells,)``: scales the variation of the drilling strain, which in full would lock a thin shell.
        strains: ``(shells, points, 9, nodes, 6)``: the strains from unit motions in the shell's axes.
    """
    rows = np.empty((4, 4, 16))  # point; strain; ux, uy, rz of each node, then the incompatible modes
    for shell in range(len(xy)):
        x_xi = x_eta = y_xi = y_eta = total = 0.0
        for node in range(4):
            x_xi += XI[node] * xy[shell, node, 0]
            y_xi += XI[node] * xy[shell, node, 1]
            x_eta += ETA[node] * xy[shell, node, 0]
            y_eta += ETA[node] * xy[shell, node, 1]
            total += area[shell, node]
        for point in range(4):
            xi, eta = XI[point] / area[shell, point], ETA[point] / area[shell, point]
            for field in range(6):
                if field < 4:
                    column, dx, dy = 3 * field, gradient[shell, point, field, 0], gradient[shell, point, field, 1]
                    rows[point, 0, column + 2] = rows[point, 1, column + 2] = rows[point, 2, column + 2] = 0.0
                    rows[point, 3, column + 2] = -SHAPE[point, field]
                elif field == 4:
                    column, dx, dy = 12, xi * y_eta, -xi * x_eta
                else:
                    column, dx, dy = 14, -eta * y_xi, eta * x_xi
                rows[point, 0, column], rows[point, 0, column + 1] = dx, 0.0
                rows[point, 1, column], rows[point, 1, column + 1] = 0.0, dy
                rows[point, 2, column], rows[point, 2, column + 1] = dy, dx
                rows[point, 3, column], rows[point, 3, column + 1] = -dy / 2, dx / 2
        for column in range(16):
            mean = 0.0
            for point in range(4):
                mean += rows[point, 3, column] * area[shell, point] / total
            for point in range(4):
                rows[point, 3, column] = mean + penalty[shell] * (rows[point, 3, column] - mean)

        # Condensing a mode out is making every other column orthogonal to it in energy.
        poisson, shear = nu[shell], (1 - nu[shell]) / 2
        for mode in range(15, 11, -1):
            mode_work = 1.0
            for column in range(mode, -1, -1):
                work = 0.0
                for point in range(4):
                    at = rows[point]
                    work += area[shell, point] * (
                        (at[0, mode] + poisson * at[1, mode]) * at[0, column]
                        + (at[1, mode] + poisson * at[0, mode]) * at[1, column]
                        + shear * (at[2, mode] * at[2, column] + at[3, mode] * at[3, column])
                    )
                if column == mode:
                    mode_work = work
                    continue
                for point in range(4):
                    for row in range(4):
                        rows[point, row, column] -= work / mode_work * rows[point, row, mode]

        for point in range(4):
            for row in range(4):
                for column in range(12):
                    direction = 5 if column % 3 == 2 else column % 3
                    strains[shell, point, 8 if row == 3 else row, column // 3, direction] = rows[point, row, column]
