"""P-delta: a case's loads of second order, iterated to convergence on its nonlinear foundation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import Item, UnstableError, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.buckling_cases import static_response
from fopfem.solvers.analyses.linear_cases import alone
from fopfem.solvers.analyses.stability.couples import member_couples
from fopfem.solvers.analyses.stability.elastic import ElasticBuckling
from fopfem.solvers.analyses.stability.forces import carriers_of
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.fixed_point import damped_fixed_point, fixed_point
from fopfem.solvers.foundations.foundation import Foundation
from fopfem.solvers.geometric import arm_slopes, shell_slopes
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import Term


def solve_p_delta(problem: Problem, cases: SolvedCases, foundation: Foundation, names: Sequence[str]) -> SolvedCases:
    """Adds their P-delta loads to the cases ``names``, as ``analysis.p_delta`` lists them.

    The ``cases`` stand on the linear foundation, and so do those that come back: ``foundation.solve`` completes them.

    Raises:
        UnstableError: If a case is past buckling, or at collapse.
    """
    for name in dict.fromkeys(names):
        item = ("analysis", "p_delta", names.index(name))
        first_order = _first_order(cases, foundation, name, item)
        carriers = carriers_of(problem, first_order.definition)
        _require_stable(ElasticBuckling(foundation.system, carriers, first_order), item)
        cases = _iterate(problem, cases, foundation, first_order, item)
    return cases


def second_order_case(
    problem: Problem, cases: SolvedCases, foundation: Foundation, name: str, item: Item
) -> SolvedCases:
    """As ``solve_p_delta``, for one case that is known not to buckle. An error points to ``item``."""
    return _iterate(problem, cases, foundation, _first_order(cases, foundation, name, item), item)


def warn_of_first_order_combinations(model: Model, log: Log) -> None:
    """Second-order results do not add, so a combination takes none from the cases that it holds."""
    listed = set(model.analysis.p_delta)
    for _ in model.combinations:
        holders = {name for name, held in model.combinations.items() if listed & held.keys()} - listed
        if not holders:
            break
        listed |= holders
    left_out = sorted(listed - set(model.analysis.p_delta))
    if left_out:
        log.warn(
            Message(
                "analysis.p_delta: a combination takes no P-delta from the cases that it holds, so there is none in "
                "{combinations}. List the combinations themselves",
                combinations=some(left_out),
            )
        )


def _first_order(cases: SolvedCases, foundation: Foundation, name: str, item: Item) -> CaseResponse:
    definition = static_response(cases, name, item).definition
    return foundation.solve(alone(cases, definition)).cases.response(name)


def _require_stable(case: ElasticBuckling, item: Item) -> None:
    """Iteration alone would pass a straight column beyond its Euler load."""
    if case.buckles():
        modes, _ = case.modes(1)
        definition = case.response.definition
        raise UnstableError(
            f"case '{definition.name}'{definition.place(modes.position)} is past buckling, which comes at "
            f"{modes.factors[0]:.3g} of its load, near {modes.places[0]}",
            "Stiffen the structure there, or reduce the load",
            item=item,
        )


def _iterate(
    problem: Problem, cases: SolvedCases, foundation: Foundation, first_order: CaseResponse, item: Item
) -> SolvedCases:
    """The unknowns are the nodal loads, and below them the couples along members, with a column a position."""
    mesh, name = problem.mesh, first_order.definition.name
    term = Term(f"{name}:p-delta")
    definition = replace(cases.definitions[name].with_terms(term), second_order=True)
    positions = definition.positions
    carriers = carriers_of(problem, definition)
    on_shells, on_arms = shell_slopes(mesh), arm_slopes(mesh, carriers.arms.node)
    couples = member_couples(first_order)

    def p_delta_loads(response: CaseResponse) -> Array:
        motion = response.steady(lambda load: load.displacement[:]).reshape(-1, positions)
        nodal = on_shells.loads(carriers.membranes.tensors(response), motion)
        nodal += on_arms.loads(carriers.arms.forces(response, carriers.self_weight), motion)
        along = couples if response is first_order else member_couples(response)
        return np.concatenate([nodal, along.force.reshape(-1, positions)])

    def response_to(loads: Array) -> LoadResponse:
        nodal, force = np.split(loads, [mesh.held.size])
        along = (replace(couples, force=force.reshape(couples.force.shape)),) if len(force) else ()
        return solve_static(foundation.system, Loads(definition.grid, along, nodal.reshape(-1, 6, positions)))

    def next_loads(loads: Array) -> Array:
        trial = alone(cases, definition).updated({}, {term.load: response_to(loads)})
        return p_delta_loads(foundation.solve(trial).cases.response(name))

    first = p_delta_loads(first_order)
    loads = fixed_point(next_loads, first)
    if loads is None:
        loads = damped_fixed_point(next_loads, first)
    # Past collapse there is a false balance, in which the structure leans into the load.
    if loads is None or ((loads * first).sum(axis=0) < -0.01 * (first**2).sum(axis=0).max()).any():
        raise UnstableError(
            f"P-delta does not converge in case '{name}': the load is at or near collapse",
            "Stiffen the structure or its foundation, or find its factor with analysis.buckling",
            item=item,
        )
    return cases.updated({name: definition}, {term.load: response_to(loads)})
