from typing import Any

from fopfem.postproc.checks.old_form import of_solution
from fopfem.postproc.checks.piles import supports


def require_piles_loaded(model: Any, solution: Any) -> None:
    supports.require_piles_loaded(of_solution(model, solution))
