"""A spectrum's ordinates, with their lines in its working."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.models.constants import Array
from fopfem.models.formula import Formula


def ordinates(calculation: CalculationRecord, periods: Array, curve: Formula[..., float]) -> Array:
    """The ``curve`` in m/s2 at each of the ``periods`` in s.

    Its argument ``T`` is the period, and the others are lines of the ``calculation``. Equal periods share one line.
    """
    for label, period in {f"{period:.4g}": period for period in periods.tolist()}.items():
        calculation.given(f"T({label} s)", period, "s", "period")
        calculation.compute(curve, f"{curve.symbol}({label} s)")
    parameters = {name: calculation[name] for name in curve.arguments if name != "T"}
    return np.array([curve(T=period, **parameters) for period in periods.tolist()], float)
