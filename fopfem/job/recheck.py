"""Checks some cases again, in a form that their results do not hold."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

import numpy as np

from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.joints import joint_checks
from fopfem.postproc.checks.steel import MemberChecks
from fopfem.postproc.history import checked_in_windows
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition, Term

Check = Callable[[Model, Solution, MemberChecks, dict[str, CaseDefinition], Log], Checked]
"""Runs all the checks of a model on some recipes of a solution."""
BY_BOUND = ("beam_buckling", "plate_buckling", "shell_buckling", "punching")
"""The limit states whose gaps depend on the forces. The others' gaps are known already."""


class _SomeCases(MemberChecks):
    def __init__(self, model: Model, solution: Solution, names: Collection[str]) -> None:
        super().__init__(model, solution.mesh)
        self._names = names

    def checked(self, responses: Iterable[CaseResponse], log: Log) -> Checked:
        return super().checked([response for response in responses if response.definition.name in self._names], log)


def _unloaded(solution: Solution, spared: Collection[str]) -> Solution:
    """With one position and no load in each case that has several, or a spectrum."""
    part = min(solution.load_responses, key=lambda name: solution.load_responses[name].base.size)
    nothing = (Term(part, weights=np.zeros((solution.load_responses[part].base.shape[1], 1))),)
    empty = {
        name: CaseDefinition(name, definition.factors, terms=nothing)
        for name, definition in solution.cases.items()
        if name not in spared and (definition.positions > 1 or definition.spectrum_terms)
    }
    piles = solution.piles
    if piles:
        piles = replace(piles, lines={name: line for name, line in piles.lines.items() if name not in empty})
    return replace(solution, cases=solution.cases | empty, piles=piles)


def checked_again(
    model: Model, solution: Solution, names: Collection[str], check: Check, members: Collection[str] | None = None
) -> Checked:
    """The records of the cases ``names``. The others stay, as checks may name them, but the costly ones hold no load.

    Those of steel members are the slowest, so they see only these cases, and only the ``members`` if any are named.
    """
    assert model.checks
    skipped = [name for name in model.members if name not in members] if members else []
    unchecked = {name: model.members[name].model_copy(update={"check": False}) for name in skipped}
    steel = _SomeCases(model.model_copy(update={"members": model.members | unchecked}), solution, names)
    solution = _unloaded(solution, names)
    jointless = model.model_copy(update={"checks": model.checks.model_copy(update={"joints": False})})

    def some(cases: dict[str, CaseDefinition], log: Log) -> Checked:
        responses = [replace(solution, cases=cases).response(name) for name in names]
        rest = check(jointless, solution, steel, cases, log)
        gaps = tuple(gap for gap in rest.unchecked if gap.limit_state in BY_BOUND)
        return replace(rest, unchecked=gaps) + joint_checks(model, solution.mesh, responses, log)

    checked = checked_in_windows(solution.cases, some, Log())
    return replace(checked, tables=tuple(table for table in checked.tables if table.case in names))
