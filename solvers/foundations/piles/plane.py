"""2 x 2 matrices across a pile, as tuples, which a kernel keeps in registers."""

import numpy as np

from fopfem.models.kernels import leaf

Matrix = tuple[float, float, float, float]
"""By rows. A vector is its first column."""


@leaf
def plus(left: Matrix, right: Matrix) -> Matrix:
    return left[0] + right[0], left[1] + right[1], left[2] + right[2], left[3] + right[3]


@leaf
def times(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@leaf
def less(whole: Matrix, left: Matrix, right: Matrix) -> Matrix:
    """``whole - one.T @ right``."""
    (a, c, b, d), (e, f, g, h) = left, right
    return whole[0] - a * e - b * g, whole[1] - a * f - b * h, whole[2] - c * e - d * g, whole[3] - c * f - d * h


@leaf
def inverse(symmetric: Matrix) -> Matrix:
    """NaN unless it is positive."""
    a, b, _, d = symmetric
    determinant = a * d - b * b
    scale = 1 / determinant if a > 0 and determinant > 0 else np.nan
    return d * scale, -b * scale, -b * scale, a * scale
