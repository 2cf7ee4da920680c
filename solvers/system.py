"""A structure's stiffness, constrained and factorised once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.geometry import rigid_arm
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.solvers.appurtenances import Appurtenances, build_appurtenances
from fopfem.solvers.assembly import Block, LazyBlock, assemble
from fopfem.solvers.constraints import Constraints, Ties, build_constraints, guide_ties, link_ties
from fopfem.solvers.couplings import coupling_ties
from fopfem.solvers.elements.beam import Beams, build_beams
from fopfem.solvers.elements.shell import ShellBatch, ShellElements
from fopfem.solvers.factor import Factor
from fopfem.solvers.mechanism import stable_factor, stiffness_scale


@dataclass(frozen=True)
class System:
    mesh: Mesh
    beams: Beams
    foundation: tuple[Block, ...]  # springs to the ground beyond the model's own, such as pile heads
    stiffness: sparse.csr_array  # on all unknowns, with the springs
    ground: sparse.csr_array  # all springs to the ground alone
    supported: Array  # the nodes that have reactions
    constraints: Constraints
    appurtenances: Appurtenances | None
    factor: Factor


def build_system(
    mesh: Mesh, shear: bool, log: Log, foundation: Sequence[Block] = (), *, known_stable: bool = False
) -> System:
    """``shear`` chooses Timoshenko beams."""
    count = len(mesh.points)
    beams = build_beams(mesh, shear)
    sprung = np.flatnonzero(mesh.springs.any(axis=1))
    springs = [(sprung[:, None], mesh.springs[sprung, :, None] * np.eye(6)), *foundation]
    springs.append((mesh.cross_sprung[:, None], mesh.cross_springs))
    blocks = [*_elements(mesh, beams), _connectors(mesh, log), *springs]
    stiffness = assemble(count, blocks)
    ties = _ties(mesh, log)
    structure = np.diff(stiffness.indptr[::6]) > 0
    for tie in ties:
        structure[tie.tied // 6] = structure[tie.weights.indices // 6] = True
    appurtenances = build_appurtenances(mesh, beams, structure)
    if appurtenances:
        ties.append(appurtenances.ties)
    constraints = build_constraints(mesh, ties, log)
    reduced = constraints.reduced(stiffness)
    ground = assemble(count, springs)
    scale = constraints.expand.power(2).T @ stiffness_scale(stiffness.diagonal(), ground.diagonal())
    supported = [np.flatnonzero(mesh.held.any(axis=1)), *(nodes.ravel() for nodes, _ in springs)]
    return System(
        mesh=mesh,
        beams=beams,
        foundation=tuple(foundation),
        stiffness=stiffness,
        ground=ground,
        supported=np.unique(np.concatenate(supported)),
        constraints=constraints,
        appurtenances=appurtenances,
        factor=Factor(reduced) if known_stable else stable_factor(reduced, scale, constraints.free, mesh.node_names),
    )


def _elements(mesh: Mesh, beams: Beams) -> list[Block | LazyBlock]:
    structural = mesh.members.structural
    shells = ShellElements(mesh.shells).blocks(ShellBatch.stiffness)
    return [(mesh.members.nodes[structural], beams.stiffness[structural]), *shells]


def _connectors(mesh: Mesh, log: Log) -> Block:
    """Each spring acts midway between its nodes, on rigid arms, so that a rigid motion does not stretch it."""
    half = np.diff(mesh.points[mesh.connectors], axis=1)[:, 0] / 2
    if len(half):
        log.assume(
            Message("Connectors add no second-order effect of their own, and hold no member's end against buckling")
        )
    stretch = np.concatenate([-rigid_arm(half), rigid_arm(-half)], axis=2)
    return mesh.connectors, stretch.swapaxes(1, 2) @ mesh.connector_springs @ stretch


def _ties(mesh: Mesh, log: Log) -> list[Ties]:
    return [link_ties(mesh), guide_ties(mesh), *coupling_ties(mesh, log)]
