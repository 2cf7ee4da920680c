"""Systems made from one that is assembled already."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fopfem.solvers.assembly import Block, assemble
from fopfem.solvers.factor import Factor
from fopfem.solvers.system import System


def with_stiffness(system: System, added: sparse.csr_array) -> System:
    stiffness = (system.stiffness + added).tocsr()
    return replace(system, stiffness=stiffness, factor=Factor(system.constraints.reduced(stiffness)))


def with_springs(system: System, springs: Block) -> System:
    """With more springs to the ground, at nodes that have some already. They may be negative."""
    added = assemble(len(system.mesh.points), [springs])
    grounded = replace(system, ground=(system.ground + added).tocsr(), foundation=(*system.foundation, springs))
    return with_stiffness(grounded, added)


def with_own_motion(system: System) -> System:
    """For modes: the members that add no stiffness also vibrate on their own, while they ride on the structure."""
    riding = system.appurtenances
    if riding is None or not len(riding.ties.tied):
        return system
    tied, constraints = riding.ties.tied, system.constraints
    whole = assemble(
        len(system.mesh.points), [(system.mesh.members.nodes[riding.rows], system.beams.stiffness[riding.rows])]
    )
    picked = sparse.csr_array((np.ones(len(tied)), (np.arange(len(tied)), tied)), shape=riding.ties.weights.shape)
    relative = picked - riding.ties.weights
    expand = sparse.hstack([constraints.expand, picked.T], format="csr")
    freed = replace(constraints, free=np.concatenate([constraints.free, tied]), expand=expand)
    return with_stiffness(
        replace(system, constraints=freed, appurtenances=None), relative.T @ whole[tied][:, tied] @ relative
    )
