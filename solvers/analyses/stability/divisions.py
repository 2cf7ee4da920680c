"""How many elements a member needs to follow its curve under an axial force."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members

STEP = 0.9
"""Radians of a buckle that one element may span, for an error of 0.1 % in the factor."""
MOST_DIVISIONS = 24


def ends_and_middle(members: Members) -> tuple[Array, Array]:
    """The ``rows`` of all members, and the shares ``at`` of their lengths where the force is looked at."""
    rows = np.arange(len(members))
    return rows, np.tile((0.0, 0.5, 1.0), (len(rows), 1))


def elements_for_force(members: Members, force: Array, step: float = STEP) -> Array:
    """``(members,)``: so many that none spans more than ``step`` radians under a ``force`` ``(members,)`` in N."""
    weakest = members.section_at(*ends_and_middle(members)).weakest.min(axis=1)
    needed = np.ceil(members.length * np.sqrt(force / (members.E * weakest)) / step)
    return np.clip(needed, 1, MOST_DIVISIONS).astype(int)
