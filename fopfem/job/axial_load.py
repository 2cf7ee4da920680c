"""Chooses the case whose axial forces soften the modes."""

from collections.abc import Iterable

from fopfem.loads.weight_cases import is_dynamic
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.axial_load import axial_load, ruling_state
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.softening import AxialLoad


def ruling_axial_load(problem: Problem, cases: SolvedCases, log: Log) -> AxialLoad | None:
    """That of the ruling case among those with P-delta; None if there is none."""
    names = [name for name, case in cases.definitions.items() if case.second_order and case.steps is None]
    state = _ruling_state(problem.model, map(cases.response, names))
    if state is None:
        return None
    log.assume(
        Message(
            "analysis.p_delta: the modes are softened by the steady axial forces of '{case}'",
            case=state.definition.name,
        )
    )
    return axial_load(problem, state)


def axial_load_among(problem: Problem, responses: Iterable[CaseResponse]) -> AxialLoad | None:
    """That of the ruling one among the ``responses``; None if there is none."""
    state = _ruling_state(problem.model, responses)
    return None if state is None else axial_load(problem, state)


def _ruling_state(model: Model, responses: Iterable[CaseResponse]) -> CaseResponse | None:
    dynamic = {name for name, case in model.load_cases.items() if is_dynamic(model, case)}
    return ruling_state(model, responses, dynamic)
