"""One Cholesky factor for all right-hand sides."""

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.threads import in_parallel
from fopfem.solvers.cholmod import Cholmod

FEW_COLUMNS = 3
LARGEST_COPY = 400_000
"""Unknowns. A larger factor stays inside CHOLMOD, as a copy of it would take gigabytes."""
COLUMNS_AT_ONCE = 48
SOLVE, LOWER, UPPER, PERMUTE, UNPERMUTE = 0, 4, 5, 7, 8  # CHOLMOD's numbers


class NotPositiveError(ArithmeticError):
    """The matrix is singular or indefinite."""


class Factor:
    """The Cholesky factor ``matrix = G G'`` by CHOLMOD, with G a permuted lower triangle.

    cvxopt solves one column at a time, so blocks of columns go through a copy of the triangle in a kernel of ours.
    That copy is made at the first such block, so only one thread may use a factor.
    Each method takes and returns an array of shape ``(unknowns, columns)``.

    Raises ``NotPositiveError`` unless the matrix is positive definite.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.size = matrix.shape[0]
        self._cholmod: Cholmod | None = None
        self._triangle: tuple[Array, ...] = ()
        if not self.size:
            return
        try:
            self._cholmod = Cholmod(matrix)
        except ArithmeticError:
            raise NotPositiveError from None

    def solve(self, columns: Array) -> Array:
        """The inverse of the matrix, times the columns."""
        return self._apply(columns, (SOLVE,), forward=True, backward=True)

    def forward(self, columns: Array) -> Array:
        """The inverse of G, times the columns."""
        return self._apply(columns, (PERMUTE, LOWER), forward=True, backward=False)

    def backward(self, columns: Array) -> Array:
        """The inverse of G', times the columns."""
        return self._apply(columns, (UPPER, UNPERMUTE), forward=False, backward=True)

    def _apply(self, columns: Array, steps: tuple[int, ...], *, forward: bool, backward: bool) -> Array:
        if not columns.size:
            return np.zeros(columns.shape)
        if self._cholmod is not None:
            is_worth_copying = columns.shape[1] > FEW_COLUMNS and self.size <= LARGEST_COPY
            if not (is_worth_copying and self._cholmod.has_room_for_triangle()):
                return self._cholmod.solve(columns, steps)
            self._copy_triangle()
        answer = np.array(columns, float, order="C")
        width = answer.shape[1]
        work = len(self._triangle[1]) * width if width >= 16 else 0
        in_parallel(_substitute, width, work, *self._triangle, forward, backward, answer)
        return answer

    def _copy_triangle(self) -> None:
        """Moves the factor out of CHOLMOD, whose memory is freed before the copy is packed."""
        assert self._cholmod is not None
        order = self._cholmod.solve(np.arange(self.size, dtype=float)[:, None], (PERMUTE,))
        triangle = self._cholmod.take_triangle()
        self._cholmod = None
        self._triangle = _packed(triangle, order.ravel())


def _packed(triangle: sparse.csc_array, order: Array) -> tuple[Array, ...]:
    triangle.eliminate_zeros()
    triangle.sort_indices()
    return triangle.indptr.astype(np.int64), triangle.indices.astype(np.uint32), triangle.data, order.astype(np.int64)


@kernel
def _substitute(
    low: int,
    high: int,
    starts: Array,
    rows: Array,
    values: Array,
    order: Array,
    forward: bool,
    backward: bool,
    columns: Array,
) -> None:
    """Forward and back substitution, in place.

    low, high: the range of ``columns`` to solve for.
    starts, rows, values: the lower triangle in compressed columns, each with its diagonal first.
    order: for each row of the triangle, its row in the matrix.
    forward, backward: whether to apply the inverse of G, and then that of G'.
    columns: ``(unknowns, columns)``, the right-hand sides, which become the solutions.
    """
    size = len(order)
    for first in range(low, high, COLUMNS_AT_ONCE):
        width = min(COLUMNS_AT_ONCE, high - first)
        work, pivot = np.empty((size, width)), np.empty(width)
        for row in range(size):
            source = columns[order[row] if forward else row, first:]
            for c in range(width):
                work[row, c] = source[c]
        for column in range(size if forward else 0):
            scale = 1 / values[starts[column]]
            for c in range(width):
                pivot[c] = work[column, c] = work[column, c] * scale
            for entry in range(starts[column] + 1, starts[column + 1]):
                row, value = rows[entry], values[entry]
                for c in range(width):
                    work[row, c] -= value * pivot[c]
        for column in range(size - 1 if backward else -1, -1, -1):
            for c in range(width):
                pivot[c] = work[column, c]
            for entry in range(starts[column] + 1, starts[column + 1]):
                row, value = rows[entry], values[entry]
                for c in range(width):
                    pivot[c] -= value * work[row, c]
            scale = 1 / values[starts[column]]
            for c in range(width):
                work[column, c] = pivot[c] * scale
        for row in range(size):
            target = columns[order[row] if backward else row, first:]
            for c in range(width):
                target[c] = work[row, c]
