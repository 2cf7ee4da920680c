"""A bound that rules out the punching of concrete shells: RS FOP II 3.2.6.1.10."""

from collections.abc import Iterator

import numpy as np

from fopfem.loads.concentrated import pushed_nodes
from fopfem.loads.ice.local import strake_of
from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.messages import Message
from fopfem.postproc.checks.concrete.kinds import ConcreteInputs
from fopfem.postproc.checks.concrete.unchecked import Gap
from fopfem.postproc.shells.results import ShellResults
from fopfem.postproc.shells.walls import wall_layout
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.membranes import straining_motion
from fopfem.solvers.response.case_response import Quantity

LINE_LENGTH = 6.0
"""In thicknesses. Supports or ties that run on for longer are a line, beside which the sections take the shear."""
PUNCHED = Message("punching and local bearing under a concentrated force are not ruled out, and are not checked")
PUNCHED_BY_ICE = Message("punching under local ice pressure is not checked")


def punching_gaps(job: ConcreteInputs, Rbt: Array, depth: Array, safety: Array, outside: Array) -> Iterator[Gap]:
    """Each concentrated force as if it acted at a point, on concrete with no links: SP 63.13330 8.1.46 to 8.1.52.

    By shell: the tensile strength, 0 if it is not checked; the effective depth; and whether the sea or air meets it.
    ``safety`` is the factor on the forces of each case.
    """
    shells, cases = job.mesh.shells, job.cases
    rows = np.flatnonzero(Rbt)
    yield _under_ice(job) & outside & (Rbt > 0), PUNCHED_BY_ICE, "punching"
    corner_of, corner = np.nonzero(_concentrated(job)[shells.corner_nodes[rows]])
    if not len(corner):
        job.log.cover("punching", "ruled out", Message("no concentrated force acts on a concrete shell"))
        return
    shell = rows[corner_of]
    nodes, place = np.unique(shells.corner_nodes[shell, corner], return_inverse=True)
    normal, depth = shells.normal[shell][..., None], depth[shell, None]
    # The perimeter is a square whose side is the depth. Its modulus is a third of the depth times its length.
    capacity = Rbt[shell, None] * 4 * depth**2 * _share_of_perimeter(job, nodes)[place, None]
    forces = _forces_at(job, nodes)
    used = np.zeros(len(shell))
    for case in np.flatnonzero(cases.of_case["design"] & cases.wanted):
        for window in cases.solved[case].windows():
            acting = np.abs(window.extreme(forces)).max(axis=0)[place]
            across = (acting[:, :3] * np.abs(normal)).sum(axis=1)
            bending = (acting[:, 3:] * np.sqrt(1 - np.minimum(normal**2, 1))).sum(axis=1)
            used = np.maximum(used, (safety[case] * (across + 3 * bending / depth) / capacity).max(axis=1))
    job.log.cover(
        "punching",
        "ruled out",
        Message("point forces reach {used:.2f} of what concrete alone resists", used=used.max()),
    )
    yield shell[used > 1], PUNCHED, "punching"


def _under_ice(job: ConcreteInputs) -> Array:
    """The shells at the heights of the ice strake, and of patches of ice."""
    heights = job.mesh.shells.corners[:, :, 2]
    reached = np.zeros(len(job.mesh.shells), bool)
    level = job.model.site.water_level if job.model.site else 0.0
    strake = job.settings.ice_strake or strake_of(job.model) or (level, level)
    for case in job.model.load_cases.values():
        bands = [strake] if case.ice else []
        patch = case.ice_pressure
        if patch:
            bands.append((patch.z - patch.height / 2, patch.z + patch.height / 2))
        for low, high in bands:
            reached |= (heights.min(axis=1) <= high) & (heights.max(axis=1) >= low)
    return reached


def _concentrated(job: ConcreteInputs) -> Array:
    """The nodes with a point load, a mass, a pile, a member out of the shells, or a support or tie that is no line."""
    model = job.model
    mesh = job.mesh
    layout = job.problem.cache.call(wall_layout, job.mesh)
    count = len(mesh.points)
    edges = layout.sides.nodes
    borne = np.asarray(mesh.held.any(axis=1) | mesh.springs.any(axis=1))
    borne[np.concatenate([mesh.links, mesh.couplings, mesh.connectors]).astype(int)] = True
    run = components(edges[borne[edges].all(axis=1)], count)
    low, high = np.full((run.max() + 1, 3), np.inf), np.full((run.max() + 1, 3), -np.inf)
    np.minimum.at(low, run, mesh.points)
    np.maximum.at(high, run, mesh.points)
    thickness = np.zeros(count)
    np.maximum.at(thickness, mesh.shells.corner_nodes, mesh.shells.thickness[:, None])
    points = borne & (np.linalg.norm(high - low, axis=1)[run] < LINE_LENGTH * thickness)

    ends = mesh.members.nodes
    points[ends[~np.isin(np.sort(ends) @ (count, 1), np.sort(edges) @ (count, 1))]] = True
    named = [*model.masses, *(pile.head for pile in model.piles.values())]
    points[[mesh.node(name) for name in named]] = True
    return points | pushed_nodes(job.problem)


def _share_of_perimeter(job: ConcreteInputs, nodes: Array) -> Array:
    """By the angle that the shells fill round each node."""
    shells = job.mesh.shells
    real = shells.nodes >= 0
    after = np.where(real[:, 3:, None], np.roll(shells.corners, -1, axis=1), shells.corners[:, [1, 2, 0, 0]])
    before = np.roll(shells.corners, 1, axis=1)
    forward, other = after - shells.corners, before - shells.corners
    angles = np.arctan2(np.linalg.norm(np.cross(forward, other), axis=2), (forward * other).sum(axis=2))
    filled = np.bincount(shells.corner_nodes[real], angles[real], len(job.mesh.points))
    return np.minimum(filled[nodes] / (2 * np.pi), 1.0)


def _forces_at(job: ConcreteInputs, nodes: Array) -> Quantity:
    """``(2, nodes, 6, positions)``: what the shells carry away from each node, with and without the ground's share."""
    mesh, shells = job.mesh, job.mesh.shells
    around = np.flatnonzero(np.isin(shells.corner_nodes, nodes).any(axis=1))
    batches = [
        (batch, batch.stiffness()) for batch in job.problem.cache.call(ShellResults, mesh).elements.batches(around)
    ]
    sharing = shells.to_nodes(len(mesh.points))[nodes]
    slot = np.full(len(mesh.points), len(nodes))
    slot[nodes] = np.arange(len(nodes))

    def quantity(load: LoadResponse) -> Array:
        positions = load.base.shape[-1]
        forces, reactions = np.zeros((2, len(nodes) + 1, 6, positions))
        for batch, stiffness in batches:
            carried = stiffness @ straining_motion(batch, load)
            np.add.at(forces, slot[batch.nodes], carried.reshape(*batch.nodes.shape, 6, positions))
        if load.on_shells is not None:
            forces[:-1, :3] -= (sharing @ load.on_shells[:].reshape(len(shells), -1)).reshape(-1, 3, positions)
        reactions[slot[load.supported]] = load.reaction
        return np.array([forces, forces - reactions])[:, :-1]

    cache = Cache()
    return lambda load: cache.call(quantity, load)
