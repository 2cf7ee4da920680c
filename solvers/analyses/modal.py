"""Natural modes, with members divided until those asked for have converged."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import InputError, UnstableError, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.eigen import lowest_modes, repeats
from fopfem.solvers.factor import NotPositiveError
from fopfem.solvers.inertia import Inertia, build_inertia, free_mass, translations
from fopfem.solvers.refinement import Refined, divisions_needed, heaviest, refine
from fopfem.solvers.softening import AxialLoad, Softening
from fopfem.solvers.stiffening import with_own_motion, with_stiffness
from fopfem.solvers.system import System, build_system

ENOUGH_MASS = 0.9
MOST_DIVISIONS = 200
ROUGH, FINAL = 0.03, 1e-8
"""On the residual: for a pass that only sizes the elements, and for the last."""
LINE_STATIONS = np.linspace(0.0, 1.0, 9)


@dataclass(frozen=True)
class Modes:
    """Shapes have unit modal mass."""

    frequencies: Array  # Hz
    shapes: Bulk  # (nodes, 6, modes)
    lines: Bulk  # (members, stations, 3, modes) global translations at LINE_STATIONS, for drawing
    participation: Array  # (modes, 3)
    free_mass: Array  # (3,)
    divisions: Array  # (members,)
    lifted: Array | None = None  # (modes,) the work of ``ModalBasis.lift`` in each

    @property
    def excitation(self) -> Array:
        """``(modes, 3)``: the participation in an earthquake, where the seabed lifts the sea with the structure."""
        return self.participation if self.lifted is None else self.participation - np.outer(self.lifted, (0, 0, 1))

    @property
    def effective_mass(self) -> Array:
        return self.participation**2

    @property
    def mass_share(self) -> Array:
        """Of the free mass along x, y and z, in all the modes together; 1 where there is none."""
        moving = self.free_mass > 1e-12 * self.free_mass.max()
        return np.where(moving, self.effective_mass.sum(axis=0) / np.where(moving, self.free_mass, 1.0), 1.0)


@dataclass(frozen=True)
class ModalBasis:
    """The modes, with the refined mesh on which they were found."""

    modes: Modes
    refined: Refined
    system: System
    inertia: Inertia
    vectors: Array  # (unknowns of the refined mesh, modes)
    lift: Loads | None = None  # what liquids add to the inertia loads of a unit upward acceleration of the ground
    softening: Softening | None = None  # by axial load, which is in the stiffness of ``system``


class _Mesh(NamedTuple):
    counts: Array  # the elements that were asked of each member
    refined: Refined
    system: System
    softening: Softening | None
    inertia: Inertia
    mass: sparse.csr_array  # on the free unknowns


@dataclass(frozen=True)
class ModeSearch:
    """With ``own_motion``, members that add no stiffness have modes of their own. Without it they only ride along."""

    system: System
    masses: Masses
    divisions: int | None
    axial: AxialLoad | None = None
    own_motion: bool = False

    def until(self, enough: Callable[[ModalBasis], bool], counts: Iterable[int]) -> ModalBasis:
        """Tries the ``counts`` in turn, until the modes are ``enough`` or there are no more."""
        return self.until_with_warnings(enough, counts)[0]

    def until_with_warnings(
        self, enough: Callable[[ModalBasis], bool], counts: Iterable[int]
    ) -> tuple[ModalBasis, list[Message]]:
        """As ``until``, with the warnings of the last search."""
        for count in counts:
            trial = Log()
            basis = self.lowest(count, trial)
            if enough(basis) or len(basis.modes.frequencies) < count:
                break
        return basis, trial.warnings

    def until_or_unloaded(self, enough: Callable[[ModalBasis], bool], counts: Sequence[int]) -> ModalBasis:
        """Without the axial load if the structure buckles under it, which the check of stability reports."""
        try:
            return self.until(enough, counts)
        except UnstableError:
            return replace(self, axial=None).until(enough, counts)

    def lowest(self, count: int, log: Log) -> ModalBasis:
        """The ``count`` lowest modes: more if the last is repeated, and fewer if the mass has no more."""
        mesh, divided = self.system.mesh, self._coarsest
        counts, last = divided.counts, bool(self.divisions) or not len(mesh.members)
        while True:
            squares, vectors = lowest_modes(divided.system.factor, divided.mass, count, FINAL if last else ROUGH)
            if self.divisions:
                break
            finer, enough = _finer(self.system, self.masses, counts, self._divided, squares, count)
            if (finer == counts).all():
                if not last:
                    squares, vectors = lowest_modes(divided.system.factor, divided.mass, count, FINAL)
                break
            counts, last, divided = finer, enough, self._mesh(finer)
        _report(mesh, len(squares), count, np.zeros_like(counts) if self.divisions else counts, log)
        vectors = aligned(squares, divided.system.constraints.expand @ vectors, divided.inertia)
        modes = described_modes(mesh, divided.refined, divided.system, divided.inertia, squares, vectors)
        return ModalBasis(modes, divided.refined, divided.system, divided.inertia, vectors, softening=divided.softening)

    @property
    def _divided(self) -> Array:
        return self.system.mesh.members.structural | self.own_motion

    @cached_property
    def _coarsest(self) -> _Mesh:
        """Every count starts from it."""
        fewest = self.divisions or (self.axial.divisions if self.axial else 1)
        return self._mesh(np.where(self._divided, fewest, 1))

    def _mesh(self, counts: Array) -> _Mesh:
        mesh = self.system.mesh
        refined = refine(mesh, counts, None if self.divisions else self.masses)
        fine = refined_system(refined, self.system)
        fine = with_own_motion(fine) if self.own_motion else fine
        softening = self.axial.softening(refined, fine) if self.axial else None
        fine = _softened(fine, softening) if softening else fine
        inertia = build_inertia(mesh, refined, fine, self.masses)
        mass = fine.constraints.reduced(inertia.matrix)
        mass.eliminate_zeros()
        return _Mesh(counts, refined, fine, softening, inertia, mass)


def _softened(fine: System, softening: Softening) -> System:
    try:
        return with_stiffness(fine, softening.stiffness)
    except NotPositiveError:
        raise UnstableError(
            "the structure buckles under its steady loads, so it has no modes",
            "Stiffen it, or reduce the load",
            item=("analysis", "p_delta"),
        ) from None


def described_modes(
    mesh: Mesh, refined: Refined, fine: System, inertia: Inertia, squares: Array, vectors: Array
) -> Modes:
    """From squared circular frequencies, and shapes of unit modal mass on the refined mesh."""
    pull = inertia.matrix @ translations(len(refined.mesh.points))
    return Modes(
        frequencies=np.sqrt(squares) / (2 * np.pi),
        shapes=vectors.reshape(-1, 6, len(squares))[: len(mesh.points)],
        lines=member_lines(mesh, refined, fine, vectors),
        participation=vectors.T @ pull,
        free_mass=free_mass(inertia, fine),
        divisions=refined.divisions,
    )


def refined_system(refined: Refined, system: System) -> System:
    if (refined.divisions == 1).all():
        return system
    return build_system(refined.mesh, system.beams.shear, Log(), system.foundation, known_stable=True)


def _finer(
    system: System, masses: Masses, counts: Array, divided: Array, squares: Array, count: int
) -> tuple[Array, bool]:
    """The divisions to try next, and whether they are known to be enough."""
    members = system.mesh.members
    needed = divisions_needed(members, masses, float(np.sqrt(squares.max(initial=0.0))), system.beams.shear)
    if len(squares) < count:
        spread, concentrated = heaviest(members, masses)
        needed = np.where(spread.any(axis=1), 2 * counts, np.maximum(needed, 2 * concentrated.any(axis=1)))
    # A coarse frame overrates its highest modes, so approach from below.
    needed = np.where(divided, np.clip(needed, counts, MOST_DIVISIONS), 1)
    if len(squares) >= count and needed.sum() <= 2 * counts.sum():
        return needed, True
    finer = np.minimum(needed, 4 * counts)
    return finer, len(squares) >= count and bool((finer == needed).all())


def _report(mesh: Mesh, count_found: int, count: int, counts: Array, log: Log) -> None:
    if not count_found:
        raise InputError(
            Message("modes are needed, but no mass is free to move"),
            "Give the materials a density, add masses at nodes that are not held, or raise analysis.divisions",
            item=("analysis", "modes"),
        )
    if count_found != count:
        if count_found > count:
            reason = Message("the last frequency is repeated")
        else:
            reason = Message("the mass can move in no more ways")
        log.assume(
            Message(
                "analysis.modes: {count} modes are given for {asked}, as {reason}",
                count=count_found,
                asked=count,
                reason=reason,
            )
        )
    capped = np.flatnonzero(counts >= MOST_DIVISIONS)
    if len(capped):
        log.warn(
            Message(
                "analysis.modes: {members} would need more than {most} elements, so the highest modes may be over "
                "0.1 % too stiff. Ask for fewer modes",
                members=some([mesh.members.names[row] for row in capped]),
                most=MOST_DIVISIONS,
            )
        )


def aligned(squares: Array, vectors: Array, inertia: Inertia) -> Array:
    """Turns each set of repeated modes toward x, y and z in turn, and makes each mode's largest motion positive."""
    group, pull = repeats(squares), inertia.matrix @ translations(len(vectors) // 6)
    for number in np.flatnonzero(np.bincount(group) > 1):
        repeated = group == number
        participation = vectors[:, repeated].T @ pull
        strong = np.linalg.norm(participation, axis=0) > 1e-6 * np.abs(participation).max()
        vectors[:, repeated] = vectors[:, repeated] @ np.linalg.qr(participation[:, strong], mode="complete")[0]
    return vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(squares))])


def element_shapes(refined: Refined, system: System, member: Array, at: Array) -> tuple[Array, Array]:
    """``(points, 6, 12)``: the motion in member axes at shares ``at`` of the members' lengths, from that of the
    unknowns ``(points, 12)`` of the refined mesh.
    """
    element = refined.element(member, at)
    shapes = system.beams.shapes(element, refined.within(element, at[:, None]))[:, 0]
    return shapes, unknowns(refined.mesh.members.nodes[element]).reshape(-1, 12)


def member_lines(mesh: Mesh, refined: Refined, system: System, vectors: Array) -> Array:
    """``Modes.lines`` of shapes on the refined mesh."""
    count, stations = len(mesh.members), len(LINE_STATIONS)
    member, at = np.repeat(np.arange(count), stations), np.tile(LINE_STATIONS, count)
    shapes, columns = element_shapes(refined, system, member, at)
    shapes = (mesh.members.axes[member].swapaxes(1, 2) @ shapes[:, :3]).astype(np.float32)
    motion = vectors.astype(np.float32)[columns]
    return (shapes @ motion).reshape(count, stations, 3, vectors.shape[1])
