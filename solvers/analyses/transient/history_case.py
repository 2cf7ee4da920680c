"""An integrated history as a case: static responses to its patterns, each with a factor at every step."""

from dataclasses import replace

from fopfem.solvers.analyses.ritz import with_p_delta_loads
from fopfem.solvers.analyses.static import LoadResponse, solve_and_keep
from fopfem.solvers.analyses.transient.dynamic_load import Vibration
from fopfem.solvers.analyses.transient.history_problem import HistoryProblem
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System


def history_case(
    name: str, system: System, problem: HistoryProblem, vibration: Vibration
) -> tuple[CaseDefinition, dict[str, LoadResponse]]:
    """The case from time 0 on, and the responses that its terms name."""
    lead = problem.time_grid.lead
    terms, responses = [], {}
    for index, pattern in enumerate([*problem.patterns, vibration.inertia]):
        load = f"{name}:history {index}"
        responses[load] = solve_and_keep(system, with_p_delta_loads(problem.basis, pattern.loads))
        terms.append(Term(load, series=pattern.factors[lead:], inertia=pattern is vibration.inertia))
    terms += [replace(terms[index], series=lag[lead:], inertia=True) for index, lag in enumerate(vibration.lags)]
    return CaseDefinition(name, {name: 1.0}, terms=tuple(terms), times=problem.time_grid.times), responses
