"""The first-order response to loads, at all their positions at once."""

from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.geometry import resultant
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.mesh import Mesh
from fopfem.models.shell_loads import ShellLoads
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.elements.beam_loads import add_motion, share_loads
from fopfem.solvers.elements.shell import ShellElements
from fopfem.solvers.system import System


@dataclass(frozen=True)
class LoadResponse:
    """All that is needed to give any result of one ``Loads``. Every array is linear in the loads."""

    grid: tuple[int, int]
    displacement: Bulk  # (nodes, 6, positions)
    supported: Array  # the nodes that have reactions
    reaction: Array  # (supported, 6, positions)
    start_forces: Bulk  # (members, 6, positions) at the first end of each member
    base: Array  # (6, positions) the resultant of the loads
    size: float  # of the loads: the greatest sum of their magnitudes, in N
    along: tuple[MemberLoads, ...] = ()
    strain: Array | None = None
    shell_strain: Array | None = None
    on_shells: Bulk | None = None
    tie_forces: Array = field(default_factory=lambda: np.zeros((0, 3, 1)))  # what each of Mesh.tied_nodes hands on
    loaded: Array | None = None  # of a load case's own responses: the nodes that have nodal loads
    nodal: Bulk | None = None  # (loaded, 6, positions), kept for pictures
    in_shells: tuple[ShellLoads, ...] = ()


def solve_static(system: System, loads: Loads) -> LoadResponse:
    """The linear response to ``loads`` at each of their positions, in SI and in global axes."""
    mesh, constraints = system.mesh, system.constraints
    nodal, start = share_loads(system.beams, loads, len(mesh.points))
    if loads.shell_strain is not None:
        nodal = ShellElements(mesh.shells).with_strain_loads(nodal, loads.shell_strain)
    applied = nodal.reshape(-1, loads.positions)
    unbalanced, settled = applied, None
    if loads.settlement is not None:
        settled = constraints.settle @ loads.settlement.reshape(applied.shape)[constraints.held]
        unbalanced = applied - system.stiffness @ settled
    motion = constraints.expand @ system.factor.solve(constraints.expand.T @ unbalanced)
    if settled is not None:
        motion += settled
    gather, rows = constraints.settle.T.tocsr(), unknowns(system.supported).ravel()
    reaction = -(system.ground[rows] @ motion)
    reaction[np.searchsorted(rows, constraints.held)] += (gather @ system.stiffness) @ motion - gather @ applied
    tied = unknowns(mesh.tied_nodes)[:, :3].ravel()
    tie_forces = (applied[tied] - system.stiffness[tied] @ motion).reshape(-1, 3, loads.positions)
    held = np.isin(mesh.tied_nodes, system.supported)
    on_supports = reaction + system.ground[rows] @ motion  # the springs are in the stiffness already
    tie_forces[held] += on_supports.reshape(-1, 6, loads.positions)[np.isin(system.supported, mesh.tied_nodes), :3]
    displacement = motion.reshape(nodal.shape)
    add_motion(system.beams, np.flatnonzero(mesh.members.structural), displacement, start)
    if system.appurtenances:
        local_motion = system.appurtenances.own_motion(nodal)
        add_motion(system.beams, system.appurtenances.rows, local_motion, start)
        displacement += local_motion
    magnitudes = np.abs(unbalanced).reshape(nodal.shape).sum(axis=0)
    return LoadResponse(
        grid=loads.grid,
        displacement=displacement,
        supported=system.supported,
        reaction=reaction.reshape(-1, 6, loads.positions),
        start_forces=start,
        base=resultant(mesh.points, nodal, mesh.base_point),
        size=float((magnitudes[:3].sum(axis=0) + magnitudes[3:].sum(axis=0) / _reach(mesh)).max()),
        along=loads.along,
        strain=loads.strain,
        shell_strain=loads.shell_strain,
        on_shells=loads.on_shells,
        tie_forces=tie_forces,
        in_shells=loads.in_shells,
    )


def solve_and_keep(system: System, loads: Loads) -> LoadResponse:
    """As ``solve_static``, and keeps the nodal loads for pictures."""
    nodal = np.zeros((0, 6, loads.positions)) if loads.nodal is None else loads.nodal
    loaded = np.flatnonzero(nodal.any(axis=(1, 2)))
    return replace(solve_static(system, loads), loaded=loaded, nodal=nodal[loaded])


def imbalance(mesh: Mesh, response: LoadResponse) -> Array:
    """``(6, positions)``: the sum of loads and reactions, in N, with moments divided by the structure's size."""
    left = response.base + resultant(mesh.points[response.supported], response.reaction, mesh.base_point)
    left[3:] /= _reach(mesh)
    return left


def _reach(mesh: Mesh) -> float:
    return max(float(np.abs(mesh.points - mesh.base_point).max()), 1.0)
