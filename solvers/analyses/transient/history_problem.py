"""The loads of one history on the modes of a structure, ready to be integrated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, forces_times, summed
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.piles import Piles
from fopfem.models.schema.history import History
from fopfem.models.series import TimeGrid, VaryingLoad
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.ritz import ground_forces, with_residual_modes
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad, refined_forces
from fopfem.solvers.analyses.transient.excitation import table_excitation
from fopfem.solvers.analyses.transient.oscillators import Oscillators
from fopfem.solvers.foundations.piles.linear import motion_sizes
from fopfem.solvers.foundations.piles.secant import SecantLoad
from fopfem.solvers.inertia import translations

NEAR_PEAK = 0.8
"""The soil's greatest motion is sought at the steps where some motion of the head is over this share of its peak."""


@dataclass(frozen=True)
class HistoryProblem:
    """What either method of integration takes.

    Attributes:
        basis: The modes, with any Ritz modes that this load needs.
        excited_period: In s, the shortest among the modes that carry the load.
        patterns: The loads on the model's own mesh, from which the static response comes.
        dynamic_loads: The same, one for one, as forces on the refined mesh of the ``basis``.
    """

    basis: ModalBasis
    time_grid: TimeGrid
    excited_period: float
    patterns: Sequence[VaryingLoad] = ()
    dynamic_loads: Sequence[DynamicLoad] = ()

    def with_loads(self, *patterns: VaryingLoad) -> "HistoryProblem":
        added = [DynamicLoad(refined_forces(self.basis, pattern.loads), pattern.factors) for pattern in patterns]
        return replace(self, patterns=[*self.patterns, *patterns], dynamic_loads=[*self.dynamic_loads, *added])

    def secant_load(self, piles: Piles, damping: float) -> SecantLoad:
        """The history as the iteration of the piles' secant stiffness takes it."""

        def peaks(frequencies: Array, modal_forces: Array, at_heads: Array, in_soil: Array) -> Array:
            oscillators = Oscillators(frequencies, damping, self.time_grid.step)
            to_heads = at_heads / (2 * np.pi * frequencies) ** 2
            blocks = []
            for rows, _ in self.time_grid.blocks():
                factors = np.column_stack([load.factors[rows] for load in self.dynamic_loads])
                blocks.append(to_heads @ oscillators.advance(factors @ modal_forces.T)[0].T)
            motions = np.concatenate(blocks, axis=2)
            sizes = [motion_sizes(in_soil[piles.nodes(row)] @ _near_peaks(motions[row])) for row in range(len(piles))]
            return np.concatenate(sizes)

        return SecantLoad(np.column_stack([load.forces for load in self.dynamic_loads]), peaks)


def _near_peaks(motion: Array) -> Array:
    """The first step of a head's ``motion`` ``(6, steps)``, and those near a peak."""
    size = np.abs(motion)
    near = (size > NEAR_PEAK * size.max(axis=1, keepdims=True)).any(axis=0)
    near[0] = True
    return motion[:, near]


def ground_motion_problem(
    basis: ModalBasis, time_grid: TimeGrid, ground: Array, excited_period: float
) -> HistoryProblem:
    """The inertia of the accelerations ``ground`` ``(steps, 3)``, in m/s2. Motions are relative to the ground."""
    loads = basis.inertia.loads(-translations(len(basis.refined.mesh.points)))
    if basis.lift:
        loads = summed([loads, forces_times(basis.lift, np.array([0.0, 0.0, 1.0]))])
    dynamic_load = DynamicLoad(-ground_forces(basis), ground)
    return HistoryProblem(basis, time_grid, excited_period, [VaryingLoad(loads, ground)], [dynamic_load])


def table_problem(
    mesh: Mesh,
    basis: ModalBasis,
    history: History,
    loads: Sequence[Loads],
    choose_steps: Callable[[float, float], TimeGrid],
    warn: Callable[[Message], None],
) -> HistoryProblem:
    """The static ``loads`` times the factors of the history's table.

    ``choose_steps`` takes the two periods of a ``TableExcitation``.
    """
    table = np.array(history.table)
    forces = [refined_forces(basis, load) for load in loads]
    total = np.sum(forces, axis=0)
    excitation = table_excitation(basis, total[:, 0], table)
    time_grid = choose_steps(excitation.excited_period, excitation.base_period)
    if excitation.needs_more_modes:
        warn(
            Message(
                "the load changes within the shortest period found, {period:.3g} s, and the modes hold only "
                "{share:.0%} of its strain energy, so local vibration may be missed. Raise analysis.modes",
                period=1 / basis.modes.frequencies[-1],
                share=excitation.energy_share,
            )
        )
        if history.method == "modal":
            basis = with_residual_modes(mesh, basis, total)

    def factors_at(steps: Array) -> Array:
        return np.interp(steps * time_grid.step, *table.T)[:, None]

    patterns = [VaryingLoad.ramped(load, time_grid, factors_at) for load in loads]
    dynamic_loads = [DynamicLoad(force, pattern.factors) for force, pattern in zip(forces, patterns, strict=True)]
    return HistoryProblem(basis, time_grid, excitation.excited_period, patterns, dynamic_loads)
