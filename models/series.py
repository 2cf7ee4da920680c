"""What varies in time, as a few fixed patterns and their factors at each step. Time is the first axis here."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile, TemporaryFile
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError
from fopfem.models.load_arrays import Loads

BLOCK = 512
IN_MEMORY = 4 << 20
"""Bytes. A longer series lives in a temporary file."""


@dataclass(frozen=True)
class TimeGrid:
    """``count`` steps from time 0 are kept. ``lead`` come before them, in the first ``rise`` of which loads grow."""

    step: float
    count: int
    lead: int = 0
    rise: int = 0

    @property
    def total(self) -> int:
        return self.lead + self.count

    @property
    def times(self) -> Array:
        return np.arange(self.count) * self.step

    def blocks(self) -> Iterator[tuple[slice, Array]]:
        """Rows of a series, and the numbers of their steps, which are negative in the lead."""
        for first in range(0, self.total, BLOCK):
            last = min(first + BLOCK, self.total)
            yield slice(first, last), np.arange(first, last) - self.lead

    def ramp(self, steps: Array) -> Array:
        if not self.rise:
            return np.ones(len(steps))
        return np.sin(np.pi / 2 * np.minimum((steps + self.lead) / self.rise, 1.0)) ** 2


@dataclass(frozen=True)
class Varying:
    loads: Loads  # a pattern at each position
    factors: Array  # (steps with the lead, patterns)


def scratch(shape: tuple[int, ...], kind: Any = float) -> Array:
    """Zeros. A large array is mapped on a file with no name, which goes when the array does."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    if size <= IN_MEMORY:
        return np.zeros(shape, kind)
    try:
        with TemporaryFile() as file:
            # Written out, as a full disk would otherwise end the program at some later touch of the map.
            for first in range(0, size, IN_MEMORY):
                file.write(bytes(min(IN_MEMORY, size - first)))
            file.flush()
            return np.asarray(np.memmap(file, kind, "r+", shape=shape))
    except OSError as failure:
        raise FopfemError(
            f"a history needs {size >> 20} MB of temporary space: {failure.strerror}",
            "Free some, set TMPDIR to a larger disk, or shorten the history",
        ) from None


def few_patterns(blocks: Iterable[Array], count: int, tolerance: float) -> tuple[Array, Array]:
    """Orthonormal patterns ``(patterns, n)`` and factors ``(count, patterns)`` for ``count`` rows of ``n`` values.

    Their product misses no value by more than ``tolerance`` times the largest. The rows are seen once.
    """
    patterns, largest, sizes = None, 0.0, []
    with SpooledTemporaryFile(IN_MEMORY) as file:
        for block in blocks:
            patterns = np.eye(1, block.shape[1]) if patterns is None else patterns
            largest, found = max(largest, np.abs(block).max()), [block @ patterns.T]
            left = block - found[0] @ patterns
            while (missed := np.abs(left).max(axis=1)).max() > tolerance * largest:
                worst = left[np.argsort(-missed)[:48]]
                squares, mixes = np.linalg.eigh(worst @ worst.T)
                more = mixes[:, squares >= max(squares[-8:][0], squares[-1] / 100)].T @ worst
                more = np.linalg.qr((more - more @ patterns.T @ patterns).T)[0].T
                found.append(left @ more.T)
                left -= found[-1] @ more
                patterns = np.concatenate([patterns, more])
            file.write(np.concatenate(found, axis=1, dtype=np.float32).tobytes())
            sizes.append((len(block), len(patterns)))
        assert patterns is not None
        factors, first = scratch((count, len(patterns)), np.float32), 0
        file.seek(0)
        for rows, width in sizes:
            stored = np.frombuffer(file.read(4 * rows * width), np.float32)
            factors[first : first + rows, :width] = stored.reshape(rows, width)
            first += rows
    return patterns, factors
