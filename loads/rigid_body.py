"""The structure as one rigid body: its inertia, and the forces that balance a load on it afloat."""

import numpy as np

from fopfem.loads.lookup import nodes_of
from fopfem.loads.resultants import mixed, total_load
from fopfem.loads.weight import WEIGHED
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.geometry import rigid_arm, turning
from fopfem.models.load_arrays import Loads, MemberLoads, summed
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.spans import gauss


def rigid_inertia(mesh: Mesh, masses: Masses, kinds: tuple[str, ...]) -> Loads:
    """Mass times a unit acceleration along and about each axis through the base point."""
    nodal = np.zeros((len(mesh.points), 6, 6))
    along = []
    for points in (masses.points[kind] for kind in kinds if kind in masses.points):
        np.add.at(nodal, points.nodes, points.matrices @ rigid_arm(mesh.points[points.nodes] - mesh.base_point))
    for line in (masses.lines[kind] for kind in kinds if kind in masses.lines):
        arms = mesh.members.points(line.member, line.spans.at(gauss(line.force.shape[1])[0])) - mesh.base_point
        motion = turning(mesh.members.axes[line.member])[:, None] @ rigid_arm(arms)
        along.append(MemberLoads(line.member, line.span, line.force * motion))
    shells = mesh.shells
    if not len(shells):
        return Loads((1, 6), tuple(along), nodal)
    riding = sum((masses.shells[kind] for kind in kinds if kind in masses.shells), np.zeros((len(shells), 4, 3, 3)))
    motion = rigid_arm(mesh.points - mesh.base_point)[:, :3]
    forces = riding @ motion[shells.corner_nodes]
    np.add.at(nodal[:, :3], shells.corner_nodes, forces)
    on_shells = forces.sum(axis=1)
    if "structure" in kinds:
        shares = shells.to_nodes(len(nodal))
        nodal[:, :3] += (shares @ shells.mass)[:, None, None] * motion
        on_shells += shells.mass[:, None, None] * (shares.T @ motion.reshape(-1, 18)).reshape(-1, 3, 6)
    return Loads((1, 6), tuple(along), nodal, on_shells=on_shells)


def mass_and_centre(mesh: Mesh, masses: Masses, kinds: tuple[str, ...]) -> tuple[float, Array]:
    """With no mass, the centre is NaN."""
    matrix = total_load(mesh, rigid_inertia(mesh, masses, kinds))
    return matrix[0, 0], mesh.base_point + matrix[[5, 3, 4], [1, 2, 0]] / (matrix[0, 0] or np.nan)


def balancing_loads(mesh: Mesh, masses: Masses, loads: Loads, towed_by: tuple[str, ...], item: Item) -> Loads:
    """The tow line takes the mean level force over the phases, and the body's inertia all the rest."""
    total = total_load(mesh, loads)
    nodes = nodes_of(mesh, towed_by, (*item, "towed_by"))
    pull = np.zeros((len(mesh.points), 6, loads.positions))
    pull[nodes, :2] = -total[:2].reshape(2, *loads.grid).mean(axis=2).repeat(loads.grid[1], axis=1) / len(nodes)
    line = Loads(loads.grid, nodal=pull)
    inertia = rigid_inertia(mesh, masses, (*WEIGHED, "flood"))
    acceleration = np.linalg.solve(total_load(mesh, inertia), total + total_load(mesh, line))
    return summed([line, mixed(inertia, -acceleration, loads.grid)])
