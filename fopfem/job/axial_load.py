"""The steady forces under which the modes are found, where a case is solved to second order."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fopfem.loads.weight_cases import is_dynamic
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.models.spans import gauss
from fopfem.postproc.second_order import axial_forces, membrane_forces, rigid_arms
from fopfem.postproc.solution import Solution
from fopfem.postproc.stability.elastic import MOST_DIVISIONS, STEP
from fopfem.solvers.geometric import BEAM_POINTS, arm_slopes, beam_slopes, shell_slopes
from fopfem.solvers.refinement import Refined
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term
from fopfem.solvers.softening import AxialLoad, Softening
from fopfem.solvers.system import System


def axial_load(model: Model, solution: Solution, masses: Masses, log: Log) -> AxialLoad | None:
    response = _ruling_state(model, solution)
    if response is None:
        return None
    log.assume(f"analysis.p_delta: the modes are softened by the steady axial forces of '{response.definition.name}'")
    arms = rigid_arms(solution.mesh, masses)
    on_arms = arms.forces(response, weight_factors(model, response.definition)[0])[..., 0]
    on_shells = membrane_forces(solution.shell_results, response)[..., 0]

    def softening(refined: Refined, fine: System) -> Softening:
        off_members = sparse.csr_array(fine.stiffness.shape)
        if len(on_shells):
            off_members += shell_slopes(fine.mesh).stiffness(on_shells)
        if len(on_arms):
            off_members += arm_slopes(fine.mesh, arms.node).stiffness((on_arms + on_arms.swapaxes(1, 2)) / 2)
        axial = axial_forces(response, refined.spans.member, refined.spans.at(gauss(BEAM_POINTS)[0]))[..., 0]
        return Softening(refined, beam_slopes(fine.mesh, fine.beams), axial, off_members)

    return AxialLoad(_divisions(response), softening)


def _ruling_state(model: Model, solution: Solution) -> CaseResponse | None:
    """The heaviest second-order case with an earthquake; else with another dynamic load; else of all."""

    def rank(response: CaseResponse) -> tuple[bool, bool, float]:
        held = [model.load_cases[name] for name in response.definition.factors]
        weight = -float(response.steady(lambda load: load.base[2])[0])
        return any(case.is_earthquake for case in held), any(is_dynamic(model, case) for case in held), weight

    responses = [
        _mean(solution.response(name)) for name, definition in solution.cases.items() if definition.second_order
    ]
    return max(responses, key=rank, default=None)


def _mean(response: CaseResponse) -> CaseResponse:
    """Over the headings and phases, between which the weather's share of the forces changes sign."""

    def averaged(term: Term) -> Term:
        if term.weights is not None:
            return replace(term, weights=term.weights.mean(axis=1, keepdims=True))
        count = int(np.prod(response.sources[term.load].grid))
        return term if count == 1 else replace(term, weights=np.full((count, 1), 1 / count))

    terms = tuple(map(averaged, response.definition.terms))
    return replace(response, definition=replace(response.definition, headings=None, phases=None, terms=terms))


def _divisions(response: CaseResponse) -> Array:
    members = response.mesh.members
    rows, at = np.arange(len(members)), np.tile((0.0, 0.5, 1.0), (len(members), 1))
    weakest = members.section_at(rows, at).weakest.min(axis=1)
    force = np.abs(axial_forces(response, rows, at)).max(axis=(1, 2), initial=0.0)
    # Half the step, as a frequency near buckling magnifies the error.
    needed = np.ceil(2 * members.length * np.sqrt(force / (members.E * weakest)) / STEP)
    return np.clip(needed, 1, MOST_DIVISIONS).astype(int)
