"""The steady forces under which modes are found."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
from scipy import sparse

from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.stability.divisions import STEP, elements_for_force, ends_and_middle
from fopfem.solvers.analyses.stability.forces import axial_forces, carriers_of
from fopfem.solvers.geometric import BEAM_POINTS, arm_slopes, beam_slopes, shell_slopes
from fopfem.solvers.refinement import Refined
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import Term
from fopfem.solvers.softening import AxialLoad, Softening
from fopfem.solvers.system import System


def ruling_state(model: Model, responses: Iterable[CaseResponse], dynamic: Collection[str]) -> CaseResponse | None:
    """The mean of the heaviest case with an earthquake; else with another ``dynamic`` load case; else of all."""

    def rank(response: CaseResponse) -> tuple[bool, bool, float]:
        names = response.definition.factors
        shaken = any(model.load_cases[name].is_earthquake for name in names)
        weight = -float(response.steady(lambda load: load.base[2])[0])
        return shaken, any(name in dynamic for name in names), weight

    return max(map(_mean, responses), key=rank, default=None)


def axial_load(problem: Problem, state: CaseResponse) -> AxialLoad:
    """That of a ``state`` with one position."""
    carriers = carriers_of(problem, state.definition)
    on_arms = carriers.arms.forces(state, carriers.self_weight)[..., 0]
    on_shells = carriers.membranes.tensors(state)[..., 0]

    def softening(refined: Refined, fine: System) -> Softening:
        off_members = sparse.csr_array(fine.stiffness.shape)
        if len(on_shells):
            off_members += shell_slopes(fine.mesh).stiffness(on_shells)
        if len(on_arms):
            symmetric = (on_arms + on_arms.swapaxes(1, 2)) / 2
            off_members += arm_slopes(fine.mesh, carriers.arms.node).stiffness(symmetric)
        axial = axial_forces(state, refined.spans.member, refined.spans.at(gauss(BEAM_POINTS)[0]))[..., 0]
        return Softening(refined, beam_slopes(fine.mesh, fine.beams), axial, off_members)

    members = problem.mesh.members
    force = np.abs(axial_forces(state, *ends_and_middle(members))).max(axis=(1, 2), initial=0.0)
    # Half the step, as a frequency near buckling magnifies the error.
    return AxialLoad(elements_for_force(members, force, STEP / 2), softening)


def _mean(response: CaseResponse) -> CaseResponse:
    """Over the headings and phases, between which the weather's share of the forces changes sign."""

    def averaged(term: Term) -> Term:
        if term.weights is not None:
            return replace(term, weights=term.weights.mean(axis=1, keepdims=True))
        count = int(np.prod(response.sources[term.load].grid))
        return term if count == 1 else replace(term, weights=np.full((count, 1), 1 / count))

    terms = tuple(map(averaged, response.definition.terms))
    return replace(response, definition=replace(response.definition, headings=None, phases=None, terms=terms))
