from typing import Any

from fopfem.postproc.checks import slamming
from fopfem.postproc.checks.old_form import of_solution

with_slam = slamming.with_slam


def slam_checks(model: Any, solution: Any, system: Any, check: Any) -> Any:
    return slamming.slam_checks(of_solution(model, solution), system, solution.log)
