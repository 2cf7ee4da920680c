"""The forces that soften a frame as it turns, in any state of a case."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.piles import Piles
from fopfem.models.problem import Problem
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.stability.arms import Arms, rigid_arms
from fopfem.solvers.geometric import BEAM_POINTS, Slopes, arm_slopes, beam_slopes, pile_slopes, shell_slopes
from fopfem.solvers.membranes import Membranes
from fopfem.solvers.refinement import Refined
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import CaseDefinition, SpectrumTerm, Term
from fopfem.solvers.response.superposed import modal_responses
from fopfem.solvers.system import System

STATIONS = np.concatenate([gauss(BEAM_POINTS)[0], (0.0, 1.0)])
"""Where a member's axial force is taken: the points of its slopes, then its ends."""
BLOCK_VALUES = 100_000  # stations times positions


class Forces(NamedTuple):
    """Each is ``(rows, size, size, positions)``, as its kind of ``Slopes`` takes it."""

    members: Array
    shells: Array
    arms: Array
    piles: Array


@dataclass(frozen=True)
class Carriers:
    """What carries those forces in one case. Members are divided as ``refined`` says, if it is given."""

    membranes: Membranes
    arms: Arms
    self_weight: float  # the case's factor on it
    piles: Piles | None = None  # if they carry P-delta
    pile_lines: Array | None = None
    refined: Refined | None = None

    def slopes(self, system: System, on_beams: Slopes | None = None) -> tuple[Slopes, ...]:
        """In the order of ``Forces``. ``on_beams`` are the system's ``beam_slopes``, if they are at hand."""
        mesh, on_beams = system.mesh, on_beams or beam_slopes(system.mesh, system.beams)
        element, point = np.divmod(on_beams.source, BEAM_POINTS)
        on_piles = arm_slopes(mesh, np.zeros(0, int))
        if self.piles and self.pile_lines is not None:
            on_piles = pile_slopes(mesh, self.piles, self.pile_lines)
        on_beams = replace(on_beams, source=element * len(STATIONS) + point)
        return on_beams, shell_slopes(mesh), arm_slopes(mesh, self.arms.node), on_piles

    def steady(self, response: CaseResponse) -> Forces:
        """Under all but the spectra."""
        positions, rows = response.definition.positions, np.arange(len(response.mesh.members))
        at = np.tile(STATIONS, (len(rows), 1))
        if self.refined:
            rows, at = self.refined.spans.member, self.refined.spans.at(STATIONS)
        on_piles = np.zeros((0, positions))
        piles = self.piles
        if piles:
            reactions = response.steady(lambda load: load.reaction[np.searchsorted(load.supported, piles.head), :3])
            on_piles = np.einsum("na,nap->np", piles.axes[:, 0], reactions)
        return Forces(
            axial_forces(response, rows, at).reshape(-1, 1, 1, positions),
            self.membranes.tensors(response),
            self.arms.forces(response, self.self_weight),
            on_piles.reshape(-1, 1, 1, positions),
        )

    def modal(self, response: CaseResponse) -> dict[str, Forces]:
        """In each state of the modal responses that the case's spectra combine."""
        weightless = replace(self, self_weight=0.0)
        return {name: weightless.steady(modal) for name, modal in modal_responses(response).items()}


def with_peaks(steady: Forces, modal: dict[str, Forces], spectrum_terms: tuple[SpectrumTerm, ...]) -> Forces:
    """Forces that stiffen no more than the steady ones with any response to the spectra."""
    bounded = []
    for kind, forces in enumerate(steady):
        for spectrum_term in spectrum_terms if len(forces) else ():
            peaks = np.max(
                [bound.rule.peak(modal[bound.load][kind]).max(axis=-1) for bound in spectrum_term.bounds], axis=0
            )
            # No eigenvalue of a symmetric matrix exceeds its greatest row sum.
            reach = abs(spectrum_term.factor) * (peaks + peaks.swapaxes(1, 2)).sum(axis=2).max(axis=1) / 2
            forces = forces - (reach[:, None, None] * np.eye(forces.shape[1]))[..., None]
        bounded.append(forces)
    return Forces(*bounded)


def concurrent_states(spectrum_terms: tuple[SpectrumTerm, ...], values: dict[str, Array]) -> list[Term]:
    """Terms whose ``n`` columns each mix the modes so that one of the ``values`` ``(n, states)`` is at its peak.

    A peak is of the first degree in the modal values, so its gradient is that mix.
    """
    terms = []
    for spectrum_term in spectrum_terms:
        peaks = np.array([bound.rule.peak(values[bound.load]).max(axis=-1) for bound in spectrum_term.bounds])
        for index, bound in enumerate(spectrum_term.bounds):
            modal = values[bound.load]
            step = 1e-6 * np.abs(modal).max(axis=1)[:, None] + 1e-30
            stepped = bound.rule.peak(modal[:, None] + step[..., None] * np.eye(modal.shape[1])).max(axis=-1)
            gradient = (stepped - peaks[index, :, None]) / step * (peaks.argmax(axis=0) == index)[:, None]
            terms.append(Term(bound.load, weights=abs(spectrum_term.factor) * gradient.T))
    return terms


def carriers_of(problem: Problem, definition: CaseDefinition) -> Carriers:
    """Those of one case, on undivided members and without the piles."""
    membranes = problem.cache.call(Membranes, problem.mesh)
    arms = problem.cache.call(rigid_arms, problem.mesh, problem.masses)
    self_weight, _ = weight_factors(problem.model, definition)
    return Carriers(membranes, arms, self_weight)


def axial_forces(response: CaseResponse, member: Array, at: Array) -> Array:
    """``(n, k, positions)`` at the shares ``at`` ``(n, k)`` of the rising members ``member``, which may repeat."""
    size = max(BLOCK_VALUES // (at.shape[1] * response.definition.positions), 1)
    blocks = [
        response.steady(response.axial(member[low : low + size], at[low : low + size]))
        for low in range(0, len(at), size)
    ]
    return np.concatenate([np.zeros((0, at.shape[1], response.definition.positions)), *blocks])
