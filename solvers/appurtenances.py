"""Members that take load but add no stiffness, such as risers and boat landings.

They are solved on their own, with the structure held still, and their reactions load it. Then they move with it.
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
    """The members that are not structural.

    Attributes:
        rows: Of the members.
        ties: The unknowns that belong to them alone, and how these follow the structure.
        factor: Of their stiffness on those unknowns.
    """

    rows: Array
    ties: Ties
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
    free = np.flatnonzero(alone[:, None] & ~mesh.held)
    whole = assemble(len(mesh.points), [(nodes, beams.stiffness[rows])])
    stiffness = whole[free]
    factor = stable_factor(stiffness[:, free], stiffness_scale(whole.diagonal())[free], free, mesh.node_names)
    attached = np.setdiff1d(stiffness.indices, free)
    following = sparse.coo_array(-factor.solve(stiffness[:, attached].toarray()))
    weights = sparse.csr_array((following.data, (following.row, attached[following.col])), shape=stiffness.shape)
    return Appurtenances(rows, Ties(free, weights), factor)
