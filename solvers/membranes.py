"""The membrane forces of all shells, which second-order analyses ask for many times."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.models.threads import each
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.shell import ShellBatch, ShellElements
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.step_results import StepResults


class Membranes:
    """Keeps the matrices that give each shell's membrane forces from the motion of its nodes."""

    def __init__(self, mesh: Mesh) -> None:
        self.shells = mesh.shells

    def forces(self, load: LoadResponse) -> Array:
        """``(shells, 3, positions)`` in N/m: Nx, Ny and Nxy at the shells' centres."""
        if isinstance(load, StepResults):
            has_corner = self.shells.nodes >= 0
            shares = has_corner / has_corner.sum(axis=1, keepdims=True)
            return np.einsum("nc,ncfp->nfp", shares, load.shell_forces[:][:, :, :3])
        values = np.empty((len(self.shells), 3, load.base.shape[-1]))
        for batch, matrix in self._matrices:
            values[batch.rows] = matrix @ straining_motion(replace(batch), load)
        return values

    def tensors(self, response: CaseResponse) -> Array:
        """``(shells, 2, 2, positions)`` in the shells' axes, under all but the spectra."""
        if not len(self.shells):
            return np.zeros((0, 2, 2, response.definition.positions))
        return response.steady(self.forces)[:, [[0, 2], [2, 1]]]

    @cached_property
    def _matrices(self) -> list[tuple[ShellBatch, Array]]:
        batches = list(ShellElements(self.shells).batches())
        # On a copy of each batch, so that its strains are not kept.
        matrices = each(lambda batch: replace(batch).membrane_forces(), batches)
        return list(zip(batches, matrices, strict=True))


def straining_motion(batch: ShellBatch, load: LoadResponse) -> Array:
    """``(shells, 6 nodes, positions)``: the motion of a batch's nodes, less that which a temperature gives freely."""
    low = batch.nodes.min()
    motion = load.displacement[low : batch.nodes.max() + 1][batch.nodes - low]
    motion = motion.reshape(len(batch.rows), 6 * batch.count, -1)
    return motion if load.shell_strain is None else motion - batch.free_motion(load.shell_strain)
