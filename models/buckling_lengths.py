"""What the member checks and the analysis of sway both know of buckling lengths."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.model import Model

K_OF_CANTILEVER = 2.0
"""Euler's, for a fixed foot and a free head."""


def settings(model: Model, key: str, width: int = 1) -> Array:
    """``(members, width)``: a numeric setting of every member, NaN where it has none."""
    stated = model.member_settings(key)
    values = np.full((len(stated), width), np.nan)
    rows = [row for row, value in enumerate(stated) if value is not None]
    if rows:
        values[rows] = np.reshape([stated[row] for row in rows], (-1, width))
    return values
