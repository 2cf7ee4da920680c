"""Where each element stands, and what wets it."""

from fnmatch import fnmatchcase

import numpy as np

from fopfem.loads.ice.local import strake_of
from fopfem.models.concrete import FOP
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.concrete import ConcreteChecks
from fopfem.models.schema.model import Model
from fopfem.models.wet_side.search import SEA, SOIL
from fopfem.models.wet_side.sides import wet_sides

ZONES = ("underwater", "ice", "above", "internal")


def zones(model: Model, settings: ConcreteChecks, heights: Array, outer: Array, log: Log) -> Array:
    """The row of ``ZONES`` for elements whose corners or ends are at ``heights``, and that are ``outer`` or not."""
    low = heights.min(axis=1)
    high = heights.max(axis=1)
    level = model.site.water_level if model.site else -np.inf
    if not model.site:
        log.assume(
            Message(
                "checks.concrete: with no site, outer faces are above the water and exposed to it, unless zone is given"
            )
        )
    # What crosses the water level takes the zone with the narrower cracks.
    zone = np.where(low < level if settings.code == FOP else high <= level, 0, 2)
    strake = settings.ice_strake or strake_of(model)
    if strake:
        bottom, top = strake
        zone[(low < top) & (high > bottom)] = 1
        if not settings.ice_strake:
            log.assume(
                Message(
                    "checks.concrete: the ice strake runs from z = {bottom:.3g} to {top:.3g} m, by RS FOP II "
                    "(3.1.2.3.22) on the model's ice and water levels",
                    bottom=bottom,
                    top=top,
                )
            )
    return np.where(outer, zone, 3)


def shell_faces(problem: Problem, log: Log) -> tuple[Array, Array]:
    """``(shells, 2)``: whether each face is outside, and whether it is outside or in a compartment with ballast."""
    model = problem.model
    sides = wet_sides(model, problem.mesh.shells, log, problem.cache)
    patterns = [pattern for ballast in model.ballast.values() for pattern in ballast.compartments]
    filled = [
        row
        for row, compartment in enumerate(sides.compartments)
        if any(fnmatchcase(compartment.name, p) for p in patterns)
    ]
    sea = np.isin(sides.space, (SEA, SOIL))
    return sea, sea | np.isin(sides.space, filled)


def head_gradient(model: Model, heights: Array, thickness: Array | float, marks: tuple[float, ...]) -> Array:
    """The row of the first of ``marks`` that the head of still water over the thickness does not exceed."""
    head = (model.site.water_level if model.site else -np.inf) - heights.min(axis=1)
    return np.searchsorted(marks, head.clip(0) / thickness)
