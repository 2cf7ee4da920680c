"""The resultant of a case's loads at the base."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.solvers.response.case_response import CaseResponse


def base_sweep(response: CaseResponse) -> tuple[Array, Array]:
    """The magnitudes of the base shear in N and the overturning moment in N m, each ``(headings, phases)``."""
    base = response.extreme(lambda load: load.base).reshape(6, *response.definition.grid)
    return np.hypot(base[0], base[1]), np.hypot(base[3], base[4])
