"""Forces, moments and stresses in shells, as quantities that a ``CaseResponse`` sums and combines."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.mesh import Mesh
from fopfem.models.threads import each
from fopfem.postproc.shells.patches import Patches, build_patches, turned
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.shell import ShellElements
from fopfem.solvers.membranes import straining_motion
from fopfem.solvers.response.case_response import CaseResponse, Quantity
from fopfem.solvers.response.step_results import StepResults

RESULTANTS = ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Qx", "Qy")
Where = Literal["centre", "corners", "nodes"]
"""One point a shell; or four, as ``Shells.corner_nodes``: the shell's own values, or those averaged at the nodes."""
Field = Callable[[Array, Where], Quantity]

VALUES_AT_ONCE = 400_000  # shells times positions
MATRICES_KEPT = 4096
"""Up to so many shells, a quantity keeps their matrices from one load response to the next."""
_MISES = np.array([[1, 1, 0], [np.sqrt(3), -np.sqrt(3), 0], [0, 0, 2 * np.sqrt(3)]]) / 2
"""Three sums of sx, sy and sxy whose root sum of squares is the von Mises stress."""


class ShellResults:
    """Quantities are ``(rows, points, ..., positions)``, for distinct ``rows`` of the shells."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.shells = mesh, mesh.shells

    @cached_property
    def elements(self) -> ShellElements:
        return ShellElements(self.shells)

    @cached_property
    def patches(self) -> Patches:
        return build_patches(self.mesh)

    def forces(self, rows: Array, where: Where = "centre") -> Quantity:
        """``(rows, points, 8, positions)``: the ``RESULTANTS``, per metre."""
        if where == "nodes":
            return self._averaged(rows)
        order, batches = np.argsort(rows), list(self.elements.batches(rows))
        matrices: dict[int, Array] = {}

        def resultants(number: int, motion: Array) -> Array:
            batch = replace(batches[number])  # so that its strains are not kept
            if len(rows) > MATRICES_KEPT and motion.shape[2] < motion.shape[1]:
                return _at_points(batch.resultants(motion), where)
            matrix = matrices[number] if number in matrices else _at_points(batch.resultants(), where)
            if len(rows) <= MATRICES_KEPT:
                matrices[number] = matrix
            return (matrix.reshape(len(motion), -1, motion.shape[1]) @ motion).reshape(*matrix.shape[:3], -1)

        def quantity(load: LoadResponse) -> Array:
            if isinstance(load, StepResults):
                return _of_steps(load.shell_forces[:][rows], self.shells.nodes[rows] >= 0, where)
            values = np.empty((len(rows), 1 if where == "centre" else 4, 8, load.base.shape[-1]))

            def fill(number: int) -> None:
                batch = replace(batches[number])
                place = order[np.searchsorted(rows, batch.rows, sorter=order)]
                values[place] = resultants(number, straining_motion(batch, load))

            each(fill, range(len(batches)))
            return values

        return quantity

    def stresses(self, rows: Array, where: Where = "centre") -> Quantity:
        """``(rows, points, 2, 3, positions)``: sx, sy and sxy on the front face, the normal's, and on the back."""
        forces, thickness = self.forces(rows, where), self.shells.thickness[rows, None, None, None]

        def quantity(load: LoadResponse) -> Array:
            values = forces(load)
            membrane, bending = values[:, :, :3] / thickness, values[:, :, 3:6] * (6 / thickness**2)
            return np.stack([membrane + bending, membrane - bending], axis=2)

        return quantity

    def von_mises(self, response: CaseResponse, rows: Array, where: Where = "centre") -> Array:
        """``(rows, points, positions)`` on the worse face. With a spectrum it bounds every sign of the peaks."""

        def worst(chunk: Array) -> Array:
            stresses = self.stresses(chunk, where)
            return np.linalg.norm(response.extreme(lambda load: _MISES @ stresses(load)), axis=3).max(axis=2)

        return np.concatenate([worst(chunk) for chunk in chunks(response, rows)])

    def extreme(
        self, response: CaseResponse, field: Field, rows: Array, where: Where, sign: int | None = None
    ) -> Array:
        """``CaseResponse.extreme`` of ``forces`` or ``stresses``, with little memory beyond the answer's."""
        return np.concatenate([response.extreme(field(chunk, where), sign) for chunk in chunks(response, rows)])

    def place(self, shell: str | int | None, node: str | int | None, average: bool) -> tuple[Array, Where, tuple]:
        """The rows and points that a user's names stand for, and the index that picks them from a result."""
        if shell is None:
            if node is not None:
                raise InputError("walls that meet at a node differ there", "Name a shell that has the node too")
            return np.arange(len(self.shells)), "centre", (slice(None), 0)
        row = self.shells.row(shell)
        if node is None:
            return np.array([row]), "centre", (0, 0)
        shell_nodes = [self.mesh.node_names[row_of_node] for row_of_node in self.shells.nodes[row] if row_of_node >= 0]
        if str(node) not in shell_nodes:
            raise InputError(f"shell '{shell}' has no node '{node}'", f"Choose from {some(shell_nodes)}")
        return np.array([row]), "nodes" if average else "corners", (0, shell_nodes.index(str(node)))

    def _averaged(self, rows: Array) -> Quantity:
        patches = self.patches
        wanted = np.zeros(len(patches.node), bool)
        wanted[patches.of_corner[rows]] = True
        number = np.cumsum(wanted) - 1
        around = np.flatnonzero(wanted[patches.of_corner].any(axis=1))
        slots = np.flatnonzero(wanted[patches.of_corner[around]])
        patch, share, turn = (
            by_corner[around].ravel()[slots] for by_corner in (patches.of_corner, patches.share, patches.turn)
        )
        mean = sparse.csr_array((share, (number[patch], np.arange(len(slots)))), shape=(wanted.sum(), len(slots)))
        corners = self.forces(around, "corners")

        def quantity(load: LoadResponse) -> Array:
            positions = load.base.shape[-1]
            values = turned(corners(load).reshape(-1, 8, positions)[slots], turn)
            means = (mean @ values.reshape(-1, 8 * positions)).reshape(-1, 8, positions)
            return means[number[patches.of_corner[rows]]]

        return quantity


def _at_points(at_corners: Array, where: Where) -> Array:
    if where == "centre":
        return at_corners.mean(axis=1, keepdims=True)
    return at_corners[:, [0, 1, 2, 2]] if at_corners.shape[1] == 3 else at_corners


def _of_steps(at_corners: Array, has_corner: Array, where: Where) -> Array:
    if where == "corners":
        return at_corners
    shares = has_corner / has_corner.sum(axis=1, keepdims=True)
    return np.einsum("nc,ncfp->nfp", shares, at_corners)[:, None]


def chunks(response: CaseResponse, rows: Array) -> list[Array]:
    """Runs of the rows that are small enough to evaluate at once."""
    definition = response.definition
    widths = [load.base.shape[-1] for load in response.sources.values()]
    return np.array_split(rows, 1 + len(rows) * max(definition.positions, *widths) // VALUES_AT_ONCE)
