"""A spectrum's ordinates on a calculation sheet."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.models.constants import Array


def ordinates(
    calculation: CalculationRecord,
    periods: Array,
    curve: Callable[[float], float],
    formula: str,
    clause: str,
    symbol: str = "Sa",
) -> Array:
    """The curve at each period. Equal periods share one line."""
    values = np.array([curve(period) for period in periods], float)
    for period, value in {f"{period:.4g}": value for period, value in zip(periods, values, strict=True)}.items():
        calculation.step(f"{symbol}({period} s)", value, "m/s2", "spectral acceleration", formula, clause)
    return values
