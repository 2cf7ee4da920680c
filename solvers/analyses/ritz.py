"""Modes that follow from those found already, by the method of Rayleigh and Ritz, with no second search."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag, eigh

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.mesh import Mesh
from fopfem.models.threads import each, product
from fopfem.solvers.analyses.modal import ENOUGH_MASS, ModalBasis, aligned, described_modes
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.eigen import MASSLESS, repeats
from fopfem.solvers.inertia import translations
from fopfem.solvers.stiffening import with_springs

RIGID = 33.0
"""Hz. Modes above it follow an earthquake's ground."""
DEPTHS = (3, 12, 48)
"""Of the Krylov sequence, tried in turn."""
DEPENDENT = 1e-12
"""A vector that adds less than this share of its energy to a set lies in that set."""


def ground_forces(basis: ModalBasis) -> Array:
    """``(unknowns, 3)``: the inertia of a unit acceleration of the ground along x, y and z."""
    forces = basis.inertia.matrix @ translations(len(basis.refined.mesh.points))
    if basis.lift:
        forces[:, 2:] -= refined_forces(basis, basis.lift)
    return forces


def with_p_delta_loads(basis: ModalBasis, loads: Loads) -> Loads:
    """Solved to first order, these give the response of the structure that axial load has softened."""
    if basis.softening is None:
        return loads
    motion = _deflection(basis, refined_forces(basis, loads))
    return summed([loads, basis.softening.loads(motion, loads.grid)])


@dataclass(frozen=True)
class Rest:
    """The mass along x, y and z that is in no mode and no Ritz mode."""

    shares: Array  # of the free mass
    periods: Array  # the root of its mean squared period; 0 where it is rigid

    @property
    def vibrates(self) -> Array:
        """True where too much of it is too soft to move with the ground."""
        return (self.shares > 1 - ENOUGH_MASS) & (self.periods > 0)


def with_shaken_residual(
    mesh: Mesh, basis: ModalBasis, axes: Array, *, until_rigid: bool = False
) -> tuple[ModalBasis, Rest]:
    """Adds Ritz modes for the mass that the modes leave out, as far as it is too soft to follow the ground.

    There are more of them where they hold much of the mass along the shaken ``axes``. With ``until_rigid`` there are
    enough, if that can be, for the rest to move with the ground.
    """
    if basis.modes.frequencies[-1] >= RIGID:
        return basis, Rest(1 - basis.modes.mass_share, np.zeros(3))
    forces = ground_forces(basis)
    for depth in DEPTHS if until_rigid else DEPTHS[:2]:
        squares, vectors = _residual_modes(basis, forces, depth)
        soft = squares < (2 * np.pi * RIGID) ** 2
        extended = _extended(mesh, basis, squares[soft], vectors[:, soft])
        rest = _rest(extended)
        hold_much = extended.modes.mass_share - basis.modes.mass_share > 1 - ENOUGH_MASS
        if not (axes & ((hold_much & (depth == DEPTHS[0])) | (rest.vibrates & until_rigid))).any():
            break
    return extended, rest


def _rest(basis: ModalBasis) -> Rest:
    """Its period is Rayleigh's, from the deflection under its own inertia. x and y share one, as the axes may turn."""
    ground = translations(len(basis.refined.mesh.points))
    missed = ground - basis.vectors @ basis.modes.participation
    forces = basis.inertia.matrix @ missed
    pooled = np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    mass, work = (pooled @ np.einsum("ua,ua->a", forces, motion) for motion in (missed, _deflection(basis, forces)))
    real = mass > 1e-9 * basis.modes.free_mass.max()
    periods = 2 * np.pi * np.sqrt(np.divide(np.abs(work), mass, out=np.zeros(3), where=real))
    return Rest(1 - basis.modes.mass_share, periods * (periods > 1 / RIGID))


def with_residual_modes(mesh: Mesh, basis: ModalBasis, forces: Array) -> ModalBasis:
    """Adds Ritz modes for the part of the ``forces`` ``(unknowns, n)`` that the modes leave out."""
    return _extended(mesh, basis, *_residual_modes(basis, forces, DEPTHS[1]))


def _extended(mesh: Mesh, basis: ModalBasis, squares: Array, vectors: Array) -> ModalBasis:
    if not len(squares):
        return basis
    known = (2 * np.pi * basis.modes.frequencies) ** 2
    return _with_modes(mesh, basis, np.append(known, squares), np.hstack([basis.vectors, vectors]))


def _with_modes(mesh: Mesh, basis: ModalBasis, squares: Array, vectors: Array) -> ModalBasis:
    modes = described_modes(mesh, basis.refined, basis.system, basis.inertia, squares, vectors)
    if basis.lift:
        modes = replace(modes, lifted=vectors.T @ refined_forces(basis, basis.lift)[:, 0])
    return replace(basis, modes=modes, vectors=vectors)


def _deflection(basis: ModalBasis, forces: Array) -> Array:
    expand = basis.system.constraints.expand
    return expand @ basis.system.factor.solve(expand.T @ forces)


def _krylov(basis: ModalBasis, forces: Array, depth: int) -> Array:
    """The deflections under the forces, under the inertia of those deflections, and so on, less the modes' share.

    They have unit strain energy, and share none with each other or with the modes.
    """
    stiffness, known = basis.system.stiffness, basis.vectors / (2 * np.pi * basis.modes.frequencies)
    for level in range(depth):
        block = _deflection(basis, forces)
        energy = np.einsum("un,un->n", block, forces)
        loaded = energy > 1e-20 * energy.max(initial=0.0)
        block = block[:, loaded] / np.sqrt(energy[loaded])
        for _ in range(2):
            block -= product(known, product(known.T, stiffness @ block))
        energies, turn = np.linalg.eigh(block.T @ (stiffness @ block))
        block = block @ (turn[:, energies > DEPENDENT] / np.sqrt(energies[energies > DEPENDENT]))
        known = np.hstack([known, block])
        if level < depth - 1:
            forces = basis.inertia.matrix @ block
    return known[:, basis.vectors.shape[1] :]


def _residual_modes(basis: ModalBasis, forces: Array, depth: int) -> tuple[Array, Array]:
    space = _krylov(basis, forces, depth)
    flexibilities, turn = np.linalg.eigh(space.T @ (basis.inertia.matrix @ space))
    with_mass = np.flatnonzero(flexibilities > MASSLESS / (2 * np.pi * basis.modes.frequencies[0]) ** 2)[::-1]
    return 1 / flexibilities[with_mass], space @ (turn[:, with_mass] / np.sqrt(flexibilities[with_mass]))


@dataclass(frozen=True)
class OnSprings:
    """A structure reduced to its modes, and to what the ground's motion and forces at some nodes add to them.

    Its modes on other springs at those nodes then come from a small dense problem.
    """

    basis: ModalBasis
    nodes: Array
    space: Array  # (unknowns, n)
    stiffness: Array  # (n, n)
    mass: Array

    @classmethod
    def at(cls, basis: ModalBasis, nodes: Array) -> "OnSprings":
        units = np.zeros((len(basis.vectors), 6 * len(nodes)))
        units[unknowns(nodes).ravel(), np.arange(units.shape[1])] = 1.0
        residual = _krylov(basis, np.hstack([units, ground_forces(basis)]), 2)
        space = np.hstack([basis.vectors / (2 * np.pi * basis.modes.frequencies), residual])
        matrices = basis.system.stiffness, basis.inertia.matrix
        stiffness, mass = each(lambda matrix: space.T @ (matrix @ space), matrices)
        return cls(basis, nodes, space, stiffness, mass)

    @property
    def at_nodes(self) -> Array:
        return self.space[unknowns(self.nodes).ravel()]

    def modes(self, springs: Array) -> tuple[Array, Array]:
        """Rising squared circular frequencies, and shapes in the ``space``, with ``springs`` ``(nodes, 6, 6)`` added.

        Motions with no mass are given a trace of it, so that the modes hold all the static flexibility.
        Raises ``LinAlgError`` if the structure is then unstable.
        """
        flexibilities, shapes = eigh(self.mass, self.stiffness + self.at_nodes.T @ block_diag(*springs) @ self.at_nodes)
        flexibilities = np.maximum(flexibilities[::-1], MASSLESS * flexibilities[-1])
        return 1 / flexibilities, shapes[:, ::-1] / np.sqrt(flexibilities)

    def basis_on(self, mesh: Mesh, springs: Array) -> ModalBasis:
        """As many modes as before, and no repeated frequency cut in two."""
        squares, shapes = self.modes(springs)
        group = repeats(squares)
        wanted = group <= group[: len(self.basis.modes.frequencies)][-1]
        basis = replace(self.basis, system=with_springs(self.basis.system, (self.nodes[:, None], springs)))
        vectors = aligned(squares[wanted], self.space @ shapes[:, wanted], basis.inertia)
        return _with_modes(mesh, basis, squares[wanted], vectors)
