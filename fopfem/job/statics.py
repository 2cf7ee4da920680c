"""The stages of the static cases: their loads on the linear structure, and then the nonlinear foundation."""

from collections.abc import Callable, Iterable

from fopfem.loads.cases import case_loads
from fopfem.loads.context import case_axes
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.kinds import load_kinds
from fopfem.loads.summed_drag import FlowLoads, Flows, flows_together
from fopfem.models.combinations import combination_factors
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.linear_cases import with_combinations, with_loads, with_term
from fopfem.solvers.analyses.natural_modes import needs_modes
from fopfem.solvers.analyses.stability.design import DesignStability, static_stability
from fopfem.solvers.analyses.stability.frame import FrameStability
from fopfem.solvers.analyses.static import solve_and_keep
from fopfem.solvers.foundations.foundation import Foundation
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.system import System

Progress = Callable[[str, float], None]
"""Takes the name of the stage that starts, and the share of the job that is done."""


def no_progress(stage: str, done: float) -> None:
    """The ``Progress`` of a job that nobody watches."""


def linear_cases(
    problem: Problem, system: System, elastic: ElasticResponse, log: Log, progress: Progress
) -> SolvedCases:
    """Every load case and combination, on the linear structure. Spectra and histories are still empty."""
    combinations = combination_factors(problem.model)
    cases = solve_load_cases(problem, system, problem.model.load_cases, elastic, log, progress)
    return with_combinations(cases, combinations)


def solve_load_cases(
    problem: Problem,
    system: System,
    names: Iterable[str],
    elastic: ElasticResponse | None,
    log: Log,
    progress: Progress = no_progress,
) -> SolvedCases:
    """The load cases ``names``, with the static ones solved. ``elastic`` is as in ``case_loads``."""
    load_cases = problem.model.load_cases
    definitions = {name: CaseDefinition(name, {name: 1.0}, *case_axes(load_cases[name])) for name in names}
    cases = SolvedCases(problem.mesh, system.beams.shear, definitions=definitions, cache=problem.cache)
    static = [name for name in definitions if load_cases[name].is_static]
    for done, name in enumerate(static):
        progress(f"Case {name}", 0.2 + 0.2 * done / len(definitions))
        cases = with_loads(cases, system, name, case_loads(problem, name, log, elastic))
    return cases


def with_summed_drag(
    problem: Problem, cases: SolvedCases, system: System, elastic: ElasticResponse, log: Log
) -> SolvedCases:
    """Gives combinations the drag of their summed flows. Those with the same flows, in proportion, share a response."""
    flow_loads = FlowLoads(problem, elastic)
    load_names: dict[Flows, str] = {}
    for name in problem.model.combinations:
        for flows, factor in flows_together(problem.model, name, cases.definitions[name].factors, log):
            if flows not in load_names:
                load_names[flows] = f"{name}:drag{len(load_names)}"
                cases = cases.updated({}, {load_names[flows]: solve_and_keep(system, flow_loads.cross_term(flows))})
            cases = with_term(cases, name, load_names[flows], factor, flows.heading)
            log.assume(
                Message(
                    "combinations: the drag of waves, currents or winds in several cases is on their summed velocity"
                )
            )
    return cases


def nonlinear_foundation(
    problem: Problem, system: System, piles: PileFoundation | None, footing: FootingSolution | None
) -> Foundation:
    placed = {
        name
        for name, case in problem.model.load_cases.items()
        if any(kind.weight and kind.category is None for kind in load_kinds(case))
    }
    return Foundation(problem.model, system, piles, footing, placed)


def static_cases(
    problem: Problem, cases: SolvedCases, foundation: Foundation, frame: FrameStability, log: Log
) -> DesignStability:
    """The cases on the nonlinear foundation. If stability is checked, those that sway are of second order."""
    model = problem.model
    solved = foundation.solve(cases)
    log.extend(solved.notes)
    if _modes_are_at_small_strain(model):
        log.assume(
            Message("analysis.foundation_case: none is named, so modes stand on the piles' small-strain stiffness")
        )
    if model.checks and model.checks.stability:
        return static_stability(frame, foundation, cases, solved, log)
    return DesignStability(solved)


def _modes_are_at_small_strain(model: Model) -> bool:
    if not model.piles or model.analysis.foundation_case is not None or not needs_modes(model):
        return False
    dynamic = [name for name, case in model.load_cases.items() if not case.is_static]
    return not (dynamic and all(softens_piles(model, name) for name in dynamic))
