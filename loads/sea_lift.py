"""The sea in a vertical earthquake.

The seabed lifts the whole column of water, so an upward acceleration a acts as gravity raised by a: on the structure
and its ballast, and on the pressure of the sea. Added water resists only the motion relative to the seabed.
"""

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.hull import buoyancy_on_shells, weight_on_shells
from fopfem.loads.hull.faces import corner_loads
from fopfem.loads.weight import buoyancy_loads
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.load_arrays import Loads, MemberLoads, forces_times, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase

WATER_ON_MEMBERS = ("added", "flood")
PRESSING_ON_SHELLS = ("added", "flood", "ballast", "growth")
"""The kinds of mass whose inertia gives way to the loads that still water and ballast put on the structure."""


def sea_lift(problem: Problem) -> Loads | None:
    """The loads that the liquids add to the inertia of the mass matrix, as the ground accelerates upward by 1 m/s2."""
    model, mesh, masses = problem.model, problem.mesh, problem.masses
    if not (model.site or model.ballast):
        return None
    at_rest = LoadContext(problem, LoadCase(), ("site", ""), Log())
    pressures = weight_on_shells(at_rest) + buoyancy_on_shells(at_rest)
    if model.site:
        pressures += buoyancy_loads(at_rest)
    loads = [forces_times(part, np.array([1 / GRAVITY])) for part in pressures]
    loads += [_along_members(mesh, line) for kind, line in masses.lines.items() if kind in WATER_ON_MEMBERS]
    loads += [_on_shells(mesh, corners) for kind, corners in masses.shells.items() if kind in PRESSING_ON_SHELLS]
    return summed(loads) if loads else None


def _along_members(mesh: Mesh, line: MemberLoads) -> Loads:
    """A mass along members, times a unit upward acceleration."""
    up = mesh.members.axes[line.member, None, :, 2:]
    return Loads(along=(MemberLoads(line.member, line.span, line.force[:, :, :3] * up),))


def _on_shells(mesh: Mesh, corners: Array) -> Loads:
    return corner_loads(mesh, np.arange(len(mesh.shells)), corners[..., 2])
