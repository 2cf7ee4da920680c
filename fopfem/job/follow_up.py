from typing import Any

from fopfem.postproc.checks.old_form import of_solution
from fopfem.postproc.checks.verdict.assess import review_loads


def follow_up(model: Any, solution: Any, log: Any) -> None:
    review_loads(of_solution(model, solution), log)
