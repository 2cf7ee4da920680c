"""The deflection of a structure under unit forces."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.system import System

BLOCK = 60
"""The unit forces that are solved at once."""


def point_flexibility(system: System, nodes: Array, directions: Array) -> Array:
    """``(n,)`` in m/N: how far each of the ``nodes`` moves along its unit vector ``(n, 3)`` under a force along it."""
    deflections = []
    for first in range(0, len(nodes), BLOCK):
        loaded, along = nodes[first : first + BLOCK], directions[first : first + BLOCK]
        positions = np.arange(len(loaded))
        nodal = np.zeros((len(system.mesh.points), 6, len(loaded)))
        nodal[loaded, :3, positions] = along
        displacement = solve_static(system, Loads((1, len(loaded)), nodal=nodal)).displacement[:]
        deflections.append((displacement[loaded, :3, positions] * along).sum(axis=1))
    return np.concatenate(deflections)
