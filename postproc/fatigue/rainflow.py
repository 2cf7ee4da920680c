"""Rainflow counting, by the three-point rule of ASTM E1049 5.4.4 and 5.4.5."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel


def rainflow(series: Array, *, repeats: bool = False) -> tuple[Array, Array, Array]:
    """The cycles of each row of ``series`` ``(rows, steps)``: the row, range and count (1 or 0.5) of each.

    A series that ``repeats`` is counted from its highest peak round to that peak, which leaves no cycle open.
    """
    series = np.ascontiguousarray(series, float)
    rows = np.empty(series.size, np.int64)
    ranges, counts = np.empty(series.size), np.empty(series.size)
    starts = series.argmax(axis=1) if repeats else np.zeros(len(series), np.int64)
    cycles = _count(series, starts, series.shape[1] + repeats, rows, ranges, counts)
    return rows[:cycles], ranges[:cycles], counts[:cycles]


@kernel
def _count(series: Array, starts: Array, steps: int, rows: Array, ranges: Array, counts: Array) -> int:
    """Counts the cycles, and returns how many there are.

    Args:
        series: ``(rows, width)``.
        starts: ``(rows,)``: the step at which each row's count starts.
        steps: How many to read from there, going round to the start of the row.
        rows, ranges, counts: Filled with one entry for each cycle.
    """
    cycles = 0
    width = series.shape[1]
    stack = np.empty(steps + 1)  # from ``low`` to ``top``, the turning points that are in no cycle yet
    for row in range(len(series)):
        first = cycles
        low = top = 0
        stack[0] = series[row, starts[row]]
        for step in range(starts[row] + 1, starts[row] + steps):
            value = series[row, step if step < width else step - width]
            if value == stack[top]:
                continue
            if top == low or (value > stack[top]) != (stack[top] > stack[top - 1]):
                top += 1
            stack[top] = value
            while top - low >= 2 and abs(value - stack[top - 1]) >= abs(stack[top - 1] - stack[top - 2]):
                ranges[cycles] = abs(stack[top - 1] - stack[top - 2])
                if top - low == 2:
                    counts[cycles] = 0.5
                    low += 1
                else:
                    counts[cycles] = 1.0
                    top -= 2
                    stack[top] = value
                cycles += 1
        for point in range(low, top):
            ranges[cycles], counts[cycles] = abs(stack[point + 1] - stack[point]), 0.5
            cycles += 1
        for cycle in range(first, cycles):
            rows[cycle] = row
    return cycles
