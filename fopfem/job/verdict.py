from dataclasses import replace
from typing import Any

from fopfem.postproc.checks.old_form import of_solution
from fopfem.postproc.checks.verdict.assess import bound_gaps
from fopfem.postproc.checks.verdict.limit_states import limit_states


def with_limit_states(model: Any, solution: Any, *, damaged: bool) -> Any:
    if not model.checks and not model.fatigue:
        return replace(solution, limit_states=())
    gaps = bound_gaps(of_solution(model, solution), solution.checked, solution.log, damaged=damaged)
    solution = replace(solution, checked=solution.checked + gaps)
    return replace(solution, limit_states=limit_states(model, solution.mesh, solution.verdict(), solution.log))
