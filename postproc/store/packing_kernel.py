"""The search for the terms of a packed array, by Gram-Schmidt with pivoting.

Each term is rounded to integers before it is taken off, so the later ones make up for that rounding. The search ends
only when every value of the remainder is within the tolerance.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel, leaf

INT16, INT8 = 32767, 127
MINOR_SIZE = 128
"""Once the remainder is within this many tolerances, 8 bits are enough for a term."""


@kernel
def find_terms(
    matrix: Array,
    bounds: Array,
    allowed: Array,
    tolerance: float,
    block: Array,
    is_minor: Array,
    size: Array,
    shapes: Array,
    amplitudes: Array,
) -> int:
    """Takes terms off each block until no value exceeds the tolerance. Returns their number; -1 if they are too many.

    Args:
        matrix: ``(rows, positions or more)`` in single precision, filled up with zeros. It is left as the remainder.
        bounds: ``(blocks + 1,)``: the first row of each block.
        allowed: ``(blocks,)``: the most terms that each may take.
        tolerance: On the magnitudes of the remainder.
        block, is_minor, size, shapes, amplitudes: Are filled for each term, as ``packing.Products`` describes.
    """
    width, positions = matrix.shape[1], amplitudes.shape[1]
    squares, amplitude = np.empty(width, np.float32), np.empty(width, np.float32)
    shape = np.zeros(len(matrix), np.float32)
    count, filled = 0, 0
    for index in range(len(allowed)):
        low, high, last = bounds[index], bounds[index + 1], count + allowed[index]
        amplitude[:] = 0.0
        while True:
            _take_off(matrix, low, high, shape, amplitude, squares)
            pivot = np.argmax(squares)
            if squares[pivot] <= (high - low) * tolerance**2 and _is_within(matrix, low, high, np.float32(tolerance)):
                break
            if count == last:
                return -1

            # The longest column is the next shape.
            peak = np.float32(0.0)
            for row in range(low, high):
                peak = max(peak, abs(matrix[row, pivot]))
            block[count], is_minor[count] = index, peak <= MINOR_SIZE * tolerance
            limit = np.float32(INT8 if is_minor[count] else INT16)
            squared_length, to_integer = 0.0, limit / peak
            for row in range(low, high):
                shape[row] = np.rint(matrix[row, pivot] * to_integer)
                shapes[filled + row - low] = shape[row]
                squared_length += shape[row] ** 2
            filled += high - low

            # Each column's projection on it is the amplitude.
            _project(matrix, low, high, shape, amplitude)
            peak = np.float32(0.0)
            for p in range(positions):
                peak = max(peak, abs(amplitude[p]))
            step, to_integer = np.float32(peak / limit / squared_length), limit / peak
            size[count] = step
            for p in range(positions):
                rounded = np.rint(amplitude[p] * to_integer)
                amplitudes[count, p] = rounded
                amplitude[p] = rounded * step
            count += 1
    return count


@leaf
def _take_off(matrix: Array, low: int, high: int, shape: Array, amplitude: Array, squares: Array) -> None:
    """Takes a term off the rows from ``low`` to ``high``, and puts each column's sum of squares into ``squares``."""
    for p in range(len(squares)):
        squares[p] = 0.0
    for row in range(low, high):
        line, weight = matrix[row], shape[row]
        for p in range(len(line)):
            left = line[p] - weight * amplitude[p]
            line[p] = left
            squares[p] += left * left


@leaf
def _project(matrix: Array, low: int, high: int, shape: Array, amplitude: Array) -> None:
    """Puts ``shape @ matrix``, over the rows from ``low`` to ``high``, into ``amplitude``."""
    for p in range(len(amplitude)):
        amplitude[p] = 0.0
    for row in range(low, high):
        line, weight = matrix[row], shape[row]
        for p in range(len(line)):
            amplitude[p] += weight * line[p]


@leaf
def _is_within(matrix: Array, low: int, high: int, tolerance: float) -> bool:
    """Whether no magnitude in the rows from ``low`` to ``high`` exceeds the tolerance."""
    for row in range(low, high):
        line, exceeds = matrix[row], False
        for p in range(len(line)):
            exceeds |= abs(line[p]) > tolerance
        if exceeds:
            return False
    return True
