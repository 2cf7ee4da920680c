"""Where the samples stand among the rows of numbers of a record's file: in a column, or several to a line."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError

UNEVEN = 0.02
"""Of a step: how far the rounding of a printed time may put it from its place."""
SMOOTHER = 0.75
"""Neighbours in time differ by less than this share of what other samples differ by."""
FEWEST_TO_JUDGE = 4
"""Rows."""
MOST_COMPONENTS = 3


@dataclass(frozen=True)
class SampleRow:
    line: int
    values: list[float]
    whole: bool  # the first is written as a whole number


def without_count(rows: list[SampleRow], file: str) -> tuple[list[SampleRow], list[float]]:
    """The rows under the one or two that give the number of samples, and whatever else those give."""
    total = sum(len(row.values) for row in rows)
    for top in (1, 2):
        header = [value for row in rows[:top] for value in row.values]
        lines, values = len(rows) - top, total - len(header)
        counts = [value for value in header if value >= 3 and value in (lines, values, values / 2)]
        if counts and len(header) <= 3 and min(header) > 0:
            header.remove(counts[0])
            return rows[top:], header
    if len(rows) > 2 and rows[0].whole and len(rows[0].values) <= 2 and rows[0].values[0] >= 10:
        first = rows[0].values[0]
        stands_out = first > 2 * max(abs(value) for row in rows[1:] for value in row.values)
        near_count = 0.5 < first / total < 2 and sum(row.whole for row in rows) < len(rows) / 2
        if stands_out or near_count:
            raise InputError(
                f"{first:g} looks like a count of samples, but {total - len(rows[0].values)} numbers follow it",
                f"Correct the count or remove it. If it is a sample, write {first:g}.0",
                file=file,
                line=rows[0].line,
            )
    return rows, []


def off_even_steps(times: Array) -> Array:
    """How far each time is from its place, in steps; infinite if they do not rise."""
    step = float(times[-1] - times[0]) / (len(times) - 1)
    if step <= 0:
        return np.full(len(times), np.inf)
    return np.abs((times - times[0]) / step - np.arange(len(times)))


def rises_evenly(times: Array) -> bool:
    return len(times) > 1 and bool(off_even_steps(times).max() <= UNEVEN)


def runs_along_lines(table: Array) -> bool | None:
    """True if the samples follow each other along the lines, False if down the columns, and None if it does not show.

    A record changes less from one sample to the next than over several.
    """
    if table.shape[1] < 2:
        return False
    if len(table) < FEWEST_TO_JUDGE:
        return None
    changes = np.diff(table, axis=1), table[1:, 0] - table[:-1, -1], np.diff(table, axis=0)
    along, round_the_end, down = (float(np.sqrt(np.mean(change**2))) for change in changes)
    if max(along, round_the_end) < SMOOTHER * down:
        return True
    return False if down < SMOOTHER * max(along, round_the_end) else None
