"""Members that take load but add no stiffness, such as risers and boat landings.

They are solved on their own, with the structure held still, and hand it their reactions. Then they ride on it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.solvers.assembly import assemble
from fopfem.solvers.constraints import Ties
from fopfem.solvers.elements.beam import Beams
from fopfem.solvers.factor import Factor
from fopfem.solvers.mechanism import stable_factor, stiffness_scale


@dataclass(frozen=True)
class Appurtenances:
    rows: Array  # of the members
    ties: Ties  # the unknowns that belong to them alone, and how these ride on the structure
    factor: Factor

    def own_motion(self, nodal: Array) -> Array:
        """Their displacement under the loads ``(nodes, 6, positions)`` while the structure is held."""
        motion = np.zeros((nodal.shape[0] * 6, nodal.shape[2]))
        motion[self.ties.tied] = self.factor.solve(nodal.reshape(motion.shape)[self.ties.tied])
        return motion.reshape(nodal.shape)


def build_appurtenances(mesh: Mesh, beams: Beams, structure: Array) -> Appurtenances | None:
    """``structure`` is true for each node that an element, a link or a spring holds."""
    rows = np.flatnonzero(~mesh.members.structural)
    if not len(rows):
        return None
    nodes = mesh.members.nodes[rows]
    alone = np.isin(np.arange(len(mesh.points)), nodes) & ~structure
    own = np.flatnonzero(alone[:, None] & ~mesh.held)
    whole = assemble(len(mesh.points), [(nodes, beams.stiffness[rows])])
    stiffness = whole[own]
    factor = stable_factor(stiffness[:, own], stiffness_scale(whole.diagonal())[own], own, mesh.node_names)
    carriers = np.setdiff1d(stiffness.indices, own)
    riding = sparse.coo_array(-factor.solve(stiffness[:, carriers].toarray()))
    weights = sparse.csr_array((riding.data, (riding.row, carriers[riding.col])), shape=stiffness.shape)
    return Appurtenances(rows, Ties(own, weights), factor)
