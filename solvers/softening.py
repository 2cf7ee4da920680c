"""Steady axial and membrane forces, as they soften a structure that vibrates about its loaded shape."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.spans import gauss
from fopfem.solvers.geometric import BEAM_POINTS, Slopes
from fopfem.solvers.refinement import Refined
from fopfem.solvers.system import System


@dataclass(frozen=True)
class Softening:
    """The geometric stiffness of a refined mesh."""

    refined: Refined
    slopes: Slopes  # of its beams
    axial: Array  # (elements, BEAM_POINTS), tension positive
    off_members: sparse.csr_array  # that of shells and rigid arms

    @property
    def stiffness(self) -> sparse.csr_array:
        if not self.axial.size:
            return self.off_members
        return (self.slopes.stiffness(self.axial.reshape(-1, 1, 1)) + self.off_members).tocsr()

    def loads(self, motion: Array, grid: tuple[int, int]) -> Loads:
        """The P-delta loads of ``motion`` ``(unknowns, positions)``, on the model's own mesh."""
        spans, positions = self.refined.spans, motion.shape[1]
        model_nodes = len(self.refined.mesh.points) - int((spans.start > 0).sum())
        nodal = -(self.off_members @ motion).reshape(-1, 6, positions)[:model_nodes]
        if not self.axial.size:
            return Loads(grid, nodal=nodal)
        metres = self.refined.mesh.members.length[:, None] * gauss(BEAM_POINTS)[1]
        slopes = (self.slopes.operator @ motion).reshape(*self.axial.shape, 2, positions)
        couples = slopes[:, :, ::-1] * (self.axial * np.sqrt(metres))[..., None, None] * ((1.0,), (-1.0,))
        span = np.column_stack([spans.start, spans.end])[..., None]
        return Loads(grid, (MemberLoads(spans.member, span, couples, first=4),), nodal)


@dataclass(frozen=True)
class AxialLoad:
    """A loaded state, for modes that are found on one division of the members after another."""

    divisions: Array  # the fewest elements that follow each member's curve under its force
    softening: Callable[[Refined, System], Softening]
