"""A large array as sums of products of short integers, within a stated error.

The loads along one member, or the line of a stretch of pile, take much the same few shapes at all positions. So a
block of rows is stored as a few terms, each a shape times its amplitudes at the positions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.threads import each
from fopfem.postproc.store.lazy import LazyArray
from fopfem.postproc.store.packing_kernel import find_terms

ROUNDING = 4e-7
"""The part of the tolerance that is left for the search's own arithmetic, which is in single precision."""
BATCH_VALUES = 1 << 17
VECTOR_LENGTH = 32
"""The kernel's loops are several times faster over a multiple of this many positions."""
SCALE_RANGE = 1e-30, 1e30


@dataclass(frozen=True)
class Accuracy:
    """No value is off by more than ``tolerance`` times its scale.

    Attributes:
        axis: A value's scale is the greatest magnitude in its block at the same index along this axis.
        floor: The least scale, as a share of the greatest at that index in any block.
    """

    tolerance: float
    axis: int
    floor: float


@dataclass(frozen=True)
class Products:
    """Terms in the order of their blocks. Each adds ``size * outer(shape, amplitudes)`` to its block."""

    block: Bulk  # (terms,)
    size: Bulk  # (terms,)
    shapes: Bulk  # the shapes one after another, each with a value for all that its block has at one position
    amplitudes: Bulk  # (terms, positions)


@dataclass(frozen=True)
class Packed:
    """Block ``b`` has the rows from ``first_row[b]`` to ``first_row[b + 1]``: its terms' sum times ``scale[b]``."""

    shape: tuple[int, ...]  # of the array, with positions last
    first_row: Array  # (blocks + 1,)
    scale: Bulk  # (blocks, ...), with the array's other axes, all but one of length 1
    tolerance: float  # no value is off by more than this times its scale
    major: Products  # in 16 bits
    minor: Products  # in 8 bits

    @property
    def nbytes(self) -> int:
        arrays = [self.scale, *vars(self.major).values(), *vars(self.minor).values()]
        return sum(array.nbytes for array in arrays)


class PackedArray(LazyArray):
    """Unpacks the rows that are asked for."""

    def __init__(self, packed: Packed) -> None:
        super().__init__(packed.shape, float)
        self.packed = packed

    def __reduce__(self) -> tuple[Any, ...]:
        """It stays packed, so that saving it again loses nothing more."""
        return PackedArray, (self.packed,)

    @cached_property
    def _starts(self) -> list[tuple[Products, Array, Array]]:
        """For each set of terms, where each block's terms start, and where their shapes do."""
        heights = np.diff(self.packed.first_row) * int(np.prod(self.shape[1:-1]))
        starts = []
        for products in (self.packed.major, self.packed.minor):
            counts = np.bincount(products.block[:], minlength=len(heights))
            starts.append((products, np.append(0, np.cumsum(counts)), np.append(0, np.cumsum(counts * heights))))
        return starts

    def read_rows(self, start: int, stop: int) -> Array:
        if start == stop:
            return np.zeros((0, *self.shape[1:]))
        first_row = self.packed.first_row
        low = int(np.searchsorted(first_row, start, side="right")) - 1
        high = int(np.searchsorted(first_row, stop))
        rows = first_row[low : high + 1] - first_row[low]
        values = np.zeros((rows[-1], *self.shape[1:]))
        for products, first_term, first_value in self._starts:
            terms = first_term[low : high + 1]
            size = products.size[:][terms[0] : terms[-1], None].astype(float)
            amplitudes = size * products.amplitudes[terms[0] : terms[-1]]
            shapes = products.shapes[first_value[low] : first_value[high]].astype(float)
            terms, places = terms - terms[0], first_value[low : high + 1] - first_value[low]
            for index in np.flatnonzero(np.diff(terms)):
                block = values[rows[index] : rows[index + 1]].reshape(-1, self.shape[-1])
                block_shapes = shapes[places[index] : places[index + 1]].reshape(-1, len(block))
                block += block_shapes.T @ amplitudes[terms[index] : terms[index + 1]]
        values *= np.repeat(self.packed.scale[low:high], np.diff(rows), axis=0)
        return values[start - first_row[low] : stop - first_row[low]]


def pack(values: Array, first_row: Array, accuracy: Accuracy) -> Packed | None:
    """``values`` ``(rows, ..., positions)`` in blocks that start at ``first_row``, whose last entry ends them.

    None if the values are not finite, or the tolerance cannot be met.
    """
    row_size, positions = values[0].size, values.shape[-1]
    marks = np.flatnonzero(np.diff(first_row[:-1] * row_size // BATCH_VALUES, prepend=-1))
    batches = list(pairwise([*marks, len(first_row) - 1]))
    peaks = np.concatenate([_peaks(values, first_row[low : high + 1], accuracy.axis) for low, high in batches])
    if not (peaks < SCALE_RANGE[1]).all():
        return None
    scale = _rounded_down(np.maximum(peaks, np.maximum(accuracy.floor * peaks.max(axis=0), SCALE_RANGE[0])))

    def products_of(batch: tuple[int, int]) -> tuple[Products, Products] | None:
        low, high = batch
        rows = first_row[low : high + 1]
        matrix = _scaled_matrix(values[rows[0] : rows[-1]], np.repeat(1 / scale[low:high], np.diff(rows), axis=0))
        return _products(matrix, positions, (rows - rows[0]) * (row_size // positions), low, accuracy.tolerance)

    products = [pair for pair in each(products_of, batches) if pair is not None]
    if len(products) < len(batches):
        return None
    major, minor = zip(*products, strict=True)
    return Packed(values.shape, first_row, scale, accuracy.tolerance, _joined(major), _joined(minor))


def _peaks(values: Array, first_row: Array, axis: int) -> Array:
    """The greatest magnitudes in some blocks, at each index along ``axis``."""
    others = tuple(other for other in range(1, values.ndim) if other != axis % values.ndim)
    by_row = np.abs(values[first_row[0] : first_row[-1]]).max(axis=others, keepdims=True)
    return np.maximum.reduceat(by_row, first_row[:-1] - first_row[0])


def _rounded_down(scale: Array) -> Array:
    """To a power of 2, by which a division is exact, and which takes little room once compressed."""
    return np.ldexp(np.float32(0.5), np.frexp(scale)[1])


def _scaled_matrix(values: Array, factors: Array) -> Array:
    """The product in single precision, with a column for each position and then some of zeros."""
    positions = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], -(-positions // VECTOR_LENGTH) * VECTOR_LENGTH), np.float32)
    np.multiply(values, factors, out=padded[..., :positions], casting="same_kind")
    return padded.reshape(-1, padded.shape[-1])


def _products(
    matrix: Array, positions: int, bounds: Array, first_block: int, tolerance: float
) -> tuple[Products, Products] | None:
    """The major and minor terms of the blocks between the rows ``bounds`` of a matrix, which is used up."""
    heights = np.diff(bounds)
    allowed = 3 * np.minimum(heights, positions) + 8
    block, is_minor = np.empty(allowed.sum(), np.int32), np.empty(allowed.sum(), bool)
    size = np.empty(allowed.sum(), np.float32)
    shapes, amplitudes = np.empty(allowed @ heights, np.int16), np.empty((allowed.sum(), positions), np.int16)
    count = find_terms(matrix, bounds, allowed, tolerance - ROUNDING, block, is_minor, size, shapes, amplitudes)
    if count < 0:
        return None
    block, is_minor = block[:count], is_minor[:count]

    def selected(terms: Array, kind: Any) -> Products:
        in_shapes = np.repeat(terms, heights[block])
        return Products(
            block[terms] + np.int32(first_block),
            size[:count][terms],
            shapes[: len(in_shapes)][in_shapes].astype(kind),
            amplitudes[:count][terms].astype(kind),
        )

    return selected(~is_minor, np.int16), selected(is_minor, np.int8)


def _joined(batches: Sequence[Products]) -> Products:
    return Products(**{name: np.concatenate([vars(batch)[name] for batch in batches]) for name in vars(batches[0])})
