"""Faces of shells that a flow drags on.

A body's drag is Cd rho v^2 / 2 on its projected area. Half of it is put on the faces that the flow meets and half on
those that it leaves, each along the flow: the force on every slice is right, but not the pressure round it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.models.shell_loads import in_positions, over_surface
from fopfem.models.shells.surface import Surface


@dataclass(frozen=True)
class DragPanels:
    """The faces of shells that stand in a flow."""

    mesh: Mesh
    at: Surface
    cd: Array

    def loads(self, grid: tuple[int, int], density: float, velocity: Callable[[int], Array]) -> Loads:
        """``velocity`` gives ``(2, points, phases)`` for the number of a heading."""
        at, mesh = self.at, self.mesh
        nodal = np.zeros((len(mesh.points), 6, *grid))
        on_shells = np.zeros((len(mesh.shells), 3, *grid))
        to_nodes = at.sharing(len(mesh.points))
        to_shells = sparse.csr_array((np.ones(len(at)), (at.shell, np.arange(len(at)))), (len(mesh.shells), len(at)))
        area = density * self.cd[:, None] / 4 * at.vector_area[:, :2]
        in_shells = []
        for heading in range(grid[0]):
            flow = velocity(heading)
            forces = np.abs(area[:, :1] * flow[0] + area[:, 1:] * flow[1]) * flow
            in_shells.append(over_surface(mesh.shells, at, forces.swapaxes(0, 1).astype(np.float32)))
            for axis, force in enumerate(forces):
                nodal[:, axis, heading] = to_nodes @ force
                on_shells[:, axis, heading] = to_shells @ force
        return Loads(
            grid,
            nodal=nodal.reshape(len(nodal), 6, -1),
            on_shells=on_shells.reshape(len(on_shells), 3, -1),
            in_shells=in_positions(in_shells),
        )
