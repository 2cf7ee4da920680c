"""Flat shells of three and four nodes: stiffness, mass and stress resultants, in batches of one shape.

Everything follows from the strains at the Gauss points: three of the membrane, three curvatures, two transverse shears
and the drilling strain, which is the rotation of the membrane less that of its nodes about the normal.
A warped quad is its mean plane, joined to its nodes by rigid arms.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import ModuleType

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.shells import Shells
from fopfem.solvers.elements.shell import quad, triangle
from fopfem.solvers.elements.shell.plate import add_plate_strains, side_twist

SHEAR_FACTOR = 5 / 6
BATCH = 1024


@dataclass(frozen=True)
class ShellBatch:
    """Some shells of one shape. Matrices act on the six global motions of each node in turn, and are in SI.

    Attributes:
        rows: Of the ``shells``.
        drilling: For triangles, their rows of ``triangle.drilling``. None for quads.
    """

    shells: Shells
    rows: Array
    drilling: tuple[Array, Array] | None

    @property
    def _element(self) -> ModuleType:
        return quad if self.drilling is None else triangle

    @property
    def count(self) -> int:
        """Of a shell's nodes, and of its Gauss points."""
        return len(self._element.SHAPE)

    @cached_property
    def nodes(self) -> Array:
        return self.shells.nodes[self.rows, : self.count]

    @cached_property
    def _axes(self) -> Array:
        return self.shells.axes[self.rows]

    @cached_property
    def _local(self) -> Array:
        """The nodes in the shell's axes; z is the warp."""
        arms = self.shells.corners[self.rows, : self.count] - self.shells.centre[self.rows, None]
        return arms @ self._axes.swapaxes(1, 2)

    @cached_property
    def _xy(self) -> Array:
        return np.ascontiguousarray(self._local[..., :2])

    @cached_property
    def _mapping(self) -> tuple[Array, Array]:
        """Gradients ``(shells, points, nodes, 2)`` of the shape functions, and the area of each Gauss point."""
        xi, eta = self._element.SLOPE[..., 0], self._element.SLOPE[..., 1]
        x, y = self._xy[..., 0], self._xy[..., 1]
        x_xi, y_xi = (x @ xi.T)[..., None], (y @ xi.T)[..., None]
        x_eta, y_eta = (x @ eta.T)[..., None], (y @ eta.T)[..., None]
        jacobian = x_xi * y_eta - y_xi * x_eta
        gradient = np.stack([(y_eta * xi - y_xi * eta) / jacobian, (x_xi * eta - x_eta * xi) / jacobian], axis=-1)
        return gradient, jacobian[..., 0] * self._element.WEIGHT

    @cached_property
    def _rigidity(self) -> Array:
        """``(shells, 9, 9)`` from strains to resultants."""
        shells, rows = self.shells, self.rows
        nu, thickness = shells.nu[rows], shells.thickness[rows]
        membrane, plate = shells.stiffness_factor[rows].T * shells.E[rows] * thickness / (1 - nu**2)
        rigidity = np.zeros((len(rows), 9, 9))
        for first, size in ((0, membrane), (3, plate * thickness**2 / 12)):
            rigidity[:, first, first] = rigidity[:, first + 1, first + 1] = size
            rigidity[:, first, first + 1] = rigidity[:, first + 1, first] = size * nu
            rigidity[:, first + 2, first + 2] = size * (1 - nu) / 2
        rigidity[:, 6, 6] = rigidity[:, 7, 7] = SHEAR_FACTOR * plate * (1 - nu) / 2
        rigidity[:, 8, 8] = rigidity[:, 2, 2]
        return rigidity

    @cached_property
    def _bending_share(self) -> Array:
        """``(shells, sides)``: the share of a side's flexibility that is bending, and not shear."""
        sides = np.roll(self._xy, -1, axis=1) - self._xy
        squares = np.einsum("nki,nki->nk", sides, sides)
        return squares / (squares + (12 * self._rigidity[:, 3, 3] / self._rigidity[:, 6, 6])[:, None])

    @cached_property
    def _strains(self) -> Array:
        """``(shells, points, 9, nodes, 6)``, from the motions in the shell's axes."""
        gradient, area = self._mapping
        strains = np.zeros((len(self.rows), self.count, 9, self.count, 6))
        add_plate_strains(self._xy, self._element.SHAPE, gradient, self._bending_share, strains)
        if self.drilling is None:
            thickness_ratio = self.shells.thickness[self.rows] ** 2 / self.shells.area[self.rows]
            penalty = np.sqrt(thickness_ratio / (1 + thickness_ratio))
            quad.add_quad_membrane(self._xy, gradient, area, self.shells.nu[self.rows], penalty, strains)
            warp = self._local[:, None, None, :, 2]
            strains[..., 3] += warp * strains[..., 1]
            strains[..., 4] -= warp * strains[..., 0]
        else:
            bowing, beta0 = self.drilling
            triangle.add_triangle_membrane(self._xy, gradient, area, beta0, bowing @ self._axes.swapaxes(1, 2), strains)
        return strains

    def _to_global(self, rows: Array) -> Array:
        """Rows ``(shells, ..., nodes, 6)`` as ``(shells, ..., 6 nodes)`` that act on global motions."""
        return (rows.reshape(len(rows), -1, 3) @ self._axes).reshape(*rows.shape[:-2], -1)

    def stiffness(self) -> Array:
        """``(shells, 6 nodes, 6 nodes)``."""
        strains = self._to_global(self._strains)
        weighted = self._rigidity[:, None] @ strains
        weighted *= self._mapping[1][..., None, None]
        shape = (len(strains), 9 * self.count, 6 * self.count)
        return strains.reshape(shape).swapaxes(1, 2) @ weighted.reshape(shape)

    def mass(self) -> Array:
        """``(shells, 6 nodes, 6 nodes)``: consistent, with the rotary inertia of the thickness."""
        shells, rows, shape = self.shells, self.rows, self._element.SHAPE
        thickness, normal = shells.thickness[rows], shells.normal[rows]
        at_points = self._mapping[1] * (shells.density[rows] * thickness)[:, None]
        shares = (shape.T * at_points[:, None]) @ shape
        block = np.zeros((len(rows), 6, 6))
        block[:, :3, :3] = np.eye(3)
        block[:, 3:, 3:] = (np.eye(3) - normal[:, :, None] * normal[:, None]) * (thickness**2 / 12)[:, None, None]
        return (shares[:, :, None, :, None] * block[:, None, :, None]).reshape(len(rows), 6 * self.count, -1)

    def resultants(self, motion: Array | None = None) -> Array:
        """``(shells, corners, 8, 6 nodes)``: Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy on a metre, in the shell's axes.

        With a ``motion`` ``(shells, 6 nodes, positions)`` the result is that matrix times the motion, which is cheaper
        for few positions.

        Forces and moments are extrapolated from the Gauss points. The shear is one value a shell, found from the
        equilibrium of its nodal forces: a thin shell's shear strain misses the part that comes from twisting.
        """
        size, area = len(self.rows), self._mapping[1]
        strains = self._strains.reshape(size, 9 * self.count, -1)
        twist = side_twist(self._xy, self._bending_share, 2 * self._rigidity[:, 5, 5]).reshape(size, 2, -1)
        if motion is not None:
            local = (self._axes[:, None] @ motion.reshape(size, 2 * self.count, 3, -1)).reshape(motion.shape)
            strains, twist = strains @ local, twist @ local
        sampled = self._rigidity[:, None] @ strains.reshape(size, self.count, 9, -1)
        # The work done in tilting the shell with its fibres held upright is the shear times the area.
        tilted = (self._strains[..., 2] * area[..., None, None]).reshape(size, -1, self.count) @ self._xy
        shear = tilted.swapaxes(1, 2) @ sampled.reshape(size, 9 * self.count, -1) + twist
        corners = np.empty((size, self.count, 8, shear.shape[-1]))
        extrapolated = np.linalg.inv(self._element.SHAPE) @ sampled.reshape(size, self.count, -1)
        corners[:, :, :6] = extrapolated.reshape(sampled.shape)[:, :, :6]
        corners[:, :, 6:] = shear.reshape(size, 1, 2, -1) / area.sum(axis=1)[:, None, None, None]
        return corners if motion is not None else self._to_global(corners.reshape(size, self.count, 8, self.count, 6))

    def membrane_forces(self) -> Array:
        """``(shells, 3, 6 nodes)``: the mean of the corners' Nx, Ny and Nxy in ``resultants``."""
        weights = np.linalg.inv(self._element.SHAPE).mean(axis=0)
        strains = np.einsum("g,ngs->ns", weights, self._strains[:, :, :3].reshape(len(self.rows), self.count, -1))
        forces = self._rigidity[:, :3, :3] @ strains.reshape(len(self.rows), 3, -1)
        return self._to_global(forces.reshape(len(self.rows), 3, self.count, 6))

    def free_motion(self, strain: Array) -> Array:
        """``(shells, 6 nodes, positions)``: the motion of each unrestrained shell under a stress-free strain.

        ``strain`` is ``(all shells, 2, positions)``: the strain, and the curvature in 1/m, in all directions.
        """
        x, y, z = np.moveaxis(self._local, 2, 0)
        zero = np.zeros_like(x)
        stretched = np.stack([x, y, z, zero, zero, zero], axis=2)
        curved = np.stack([x * z, y * z, -(x * x + y * y) / 2, -y, x, zero], axis=2)
        if self.drilling is not None:
            # On a curved wall the rotation of its nodes stretches a triangle. That strain is not thermal.
            ex, ey, exy = np.einsum("nrki,nki->rn", self._strains[:, 0, :3], curved)[..., None]
            curved[..., 0] -= ex * x + exy / 2 * y
            curved[..., 1] -= ey * y + exy / 2 * x
        return self._to_global(np.stack([stretched, curved], axis=1)).swapaxes(1, 2) @ strain[self.rows]


class ShellElements:
    """The elements of a model's shells. Matrices are made a batch at a time and not kept."""

    def __init__(self, shells: Shells) -> None:
        self.shells = shells
        self._bowing, self._beta0 = triangle.drilling(shells)

    def batches(self, rows: Array | None = None) -> Iterator[ShellBatch]:
        """Of the shells ``rows``, or of all: the quads, then the triangles."""
        rows = np.arange(len(self.shells)) if rows is None else rows
        for triangles in (False, True):
            alike = rows[self.shells.is_triangle[rows] == triangles]
            for start in range(0, len(alike), BATCH):
                batch = alike[start : start + BATCH]
                drilling = (self._bowing[batch], self._beta0[batch]) if triangles else None
                yield ShellBatch(self.shells, batch, drilling)

    def blocks(self, matrices: Callable[[ShellBatch], Array]) -> list[tuple[Array, Callable[[], Array]]]:
        """For the assembly, which asks for each batch's ``matrices`` in turn."""
        return [(batch.nodes, partial(_without_caching, matrices, batch)) for batch in self.batches()]

    def with_strain_loads(self, nodal: Array, strain: Array) -> Array:
        """``nodal`` ``(nodes, 6, positions)`` plus the loads that a stress-free ``strain`` is equivalent to."""
        nodal = nodal.copy()
        for batch in self.batches(np.flatnonzero(strain.any(axis=(1, 2)))):
            loads = batch.stiffness() @ batch.free_motion(strain)
            np.add.at(nodal, batch.nodes, loads.reshape(*batch.nodes.shape, 6, -1))
        return nodal


def _without_caching(matrices: Callable[[ShellBatch], Array], batch: ShellBatch) -> Array:
    """Works on a copy, so that the batch's intermediate arrays are freed at once."""
    return matrices(replace(batch))
