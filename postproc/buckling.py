"""Elastic buckling factors and shapes."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.response.definition import CaseDefinition


@dataclass(frozen=True)
class Buckling:
    """The factors on a whole case at which the perfect, elastic structure buckles; none if it never does."""

    factors: Array
    heading: float | None
    phase: float | None
    places: tuple[str, ...]  # the member or node that moves most in each mode
    shapes: Array  # (modes, nodes, 6), with a longest translation, at a node or along a member, of 1 m


def shown(modes: BucklingModes, definition: CaseDefinition) -> Buckling:
    shapes = np.moveaxis(modes.shapes[:], -1, 0).copy()
    return Buckling(modes.factors.copy(), *definition.angles(modes.position), modes.places, shapes)
