"""What varies in time, as a few fixed patterns and their factors at each step. Time is the first axis here."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile, TemporaryFile
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError
from fopfem.models.load_arrays import Loads

BLOCK = 512
"""The steps that are worked on at once."""
IN_MEMORY = 4 << 20
"""Bytes. A longer series is held in a temporary file."""
FEWEST_STEPS = 10
"""In a period. With fewer, the samples can miss a peak by more than 5 %."""


@dataclass(frozen=True)
class TimeGrid:
    """The equal steps of a history.

    Attributes:
        step: In s.
        count: The steps from time 0 on, which the results hold.
        lead: The steps before time 0, in which the vibration from the start of the loads dies away.
        rise: The first steps of the lead, over which the loads grow from 0.
    """

    step: float
    count: int
    lead: int = 0
    rise: int = 0

    @property
    def total(self) -> int:
        """The steps with the lead."""
        return self.lead + self.count

    @property
    def times(self) -> Array:
        """``(count,)`` in s."""
        return np.arange(self.count) * self.step

    def blocks(self) -> Iterator[tuple[slice, Array]]:
        """Rows of a series, and the numbers of their steps, which are negative in the lead."""
        for first in range(0, self.total, BLOCK):
            last = min(first + BLOCK, self.total)
            yield slice(first, last), np.arange(first, last) - self.lead

    def ramp(self, steps: Array) -> Array:
        """The factor on the loads at the steps of these numbers. It grows from 0 to 1 in the ``rise``."""
        if not self.rise:
            return np.ones(len(steps))
        return np.sin(np.pi / 2 * np.minimum((steps + self.lead) / self.rise, 1.0)) ** 2


@dataclass(frozen=True)
class VaryingLoad:
    """A load in time, as the sum of fixed patterns times their factors.

    Attributes:
        loads: One pattern at each position.
        factors: ``(steps with the lead, patterns)``.
    """

    loads: Loads
    factors: Array

    @classmethod
    def ramped(cls, loads: Loads, time_grid: TimeGrid, factors_at: Callable[[Array], Array]) -> "VaryingLoad":
        """``factors_at`` gives ``(steps, patterns)`` from the numbers of some steps. The grid's ramp scales them."""
        factors = scratch((time_grid.total, loads.positions))
        for rows, steps in time_grid.blocks():
            factors[rows] = factors_at(steps) * time_grid.ramp(steps)[:, None]
        return cls(loads, factors)


def scratch(shape: tuple[int, ...], dtype: Any = float) -> Array:
    """Zeros. A large array is mapped on a file with no name, which is removed with the array."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size <= IN_MEMORY:
        return np.zeros(shape, dtype)
    try:
        with TemporaryFile() as file:
            # Written out, as a full disk would otherwise end the program at some later access to the map.
            for first in range(0, size, IN_MEMORY):
                file.write(bytes(min(IN_MEMORY, size - first)))
            file.flush()
            return np.asarray(np.memmap(file, dtype, "r+", shape=shape))
    except OSError as failure:
        raise FopfemError(
            f"a history needs {size >> 20} MB of temporary space: {failure.strerror}",
            "Free some, set TMPDIR to a larger disk, or shorten the history",
        ) from None


def few_patterns(blocks: Iterable[Array], count: int, tolerance: float) -> tuple[Array, Array]:
    """Compresses a series of ``count`` rows of ``n`` values to low rank, in one pass over its ``blocks`` of rows.

    Returns:
        Orthonormal patterns ``(patterns, n)`` and their factors ``(count, patterns)``. Their product misses no value
        by more than ``tolerance`` times the largest.
    """
    patterns, largest, sizes = None, 0.0, []
    with SpooledTemporaryFile(IN_MEMORY) as file:
        for block in blocks:
            if patterns is None:
                patterns = np.eye(1, block.shape[1])
            largest = max(largest, np.abs(block).max())
            columns = [block @ patterns.T]
            residual = block - columns[0] @ patterns
            while (errors := np.abs(residual).max(axis=1)).max() > tolerance * largest:
                added = _principal_patterns(residual[np.argsort(-errors)[:48]], patterns)
                columns.append(residual @ added.T)
                residual -= columns[-1] @ added
                patterns = np.concatenate([patterns, added])
            file.write(np.concatenate(columns, axis=1, dtype=np.float32).tobytes())
            sizes.append((len(block), len(patterns)))
        assert patterns is not None
        factors = scratch((count, len(patterns)), np.float32)
        file.seek(0)
        first = 0
        for rows, width in sizes:
            stored = np.frombuffer(file.read(4 * rows * width), np.float32)
            factors[first : first + rows, :width] = stored.reshape(rows, width)
            first += rows
    return patterns, factors


def _principal_patterns(rows: Array, patterns: Array) -> Array:
    """Up to eight principal directions of the ``rows``, orthonormal to each other and to the ``patterns``."""
    squares, mixes = np.linalg.eigh(rows @ rows.T)
    principal = mixes[:, squares >= max(squares[-8:][0], squares[-1] / 100)].T @ rows
    return np.linalg.qr((principal - principal @ patterns.T @ patterns).T)[0].T
