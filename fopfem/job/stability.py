"""Buckling factors, and P-delta, of the cases that ask for them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, UnstableError, some, unknown_name
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.buckling import BucklingModes
from fopfem.postproc.second_order import member_couples, membrane_forces, rigid_arms
from fopfem.postproc.solution import Solution
from fopfem.postproc.stability.elastic import ElasticBuckling
from fopfem.postproc.stability.forces import Carriers
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.fixed_point import damped_fixed_point, fixed_point
from fopfem.solvers.geometric import arm_slopes, shell_slopes
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term
from fopfem.solvers.system import System

OnGround = Callable[[Solution], Solution]
"""Solves the nonlinear foundation, if there is one, under every case of a solution."""


def _case(model: Model, solution: Solution, system: System, masses: Masses, name: str, item: Item) -> ElasticBuckling:
    if name not in solution.cases and name not in solution.unsolved:
        raise unknown_name("load case or combination", name, solution.cases, item)
    response = solution.response(name)
    if not response.definition.terms:
        raise InputError(f"'{name}' holds no static load", "Name a static case or a combination", item=item)
    weight, _ = weight_factors(model, response.definition)
    return ElasticBuckling(
        system, Carriers(solution.shell_results, rigid_arms(solution.mesh, masses), weight), response
    )


def with_buckling(model: Model, solution: Solution, system: System, masses: Masses, log: Log) -> Solution:
    found = {}
    for name, count in model.analysis.buckling.items():
        case = _case(model, solution, system, masses, name, ("analysis", "buckling", name))
        found[name], _ = case.modes(count)
        _say_limits(model, case.response, found[name], log)
        if solution.footing and name in solution.footing.lifted:
            log.warn(
                f"analysis.buckling: the base lifts off in '{name}', and its factors are those of full contact, "
                "which overrate its safety against toppling. Under analysis.p_delta the case follows the gap"
            )
    return replace(solution, buckling=found)


def _say_limits(model: Model, response: CaseResponse, found: BucklingModes, log: Log) -> None:
    definition = response.definition
    if len(found.factors) and found.factors[0] < 1:
        log.warn(
            f"analysis.buckling: case '{definition.name}'{definition.place(found.position)} is past elastic "
            "buckling, which "
            f"comes at {found.factors[0]:.3g} of its load, near {found.places[0]}. Its first-order results do not hold"
        )
    if any(model.load_cases[name].spectrum for name in definition.factors):
        log.assume(f"analysis.buckling: the factors of '{definition.name}' leave out its spectrum, which has no sign")
    moving = [name for name in definition.factors if model.load_cases[name].timing]
    if moving:
        log.warn(
            f"analysis.buckling: the factors of '{definition.name}' are on its static loads alone, and leave out the "
            f"history {some(moving)}. Find them for a static case of the history's peak load"
        )
    if len(response.mesh.shells):
        log.warn(
            "analysis.buckling: a real shell buckles well below the perfect one. Pressures keep their direction here, "
            "which overrates a cylinder that buckles in n waves by n2 / (n2 - 1). Apply a knock-down factor"
        )


def with_p_delta(model: Model, solution: Solution, system: System, masses: Masses, on_ground: OnGround) -> Solution:
    """Solves the cases under ``analysis.p_delta`` to second order."""
    for index, name in enumerate(model.analysis.p_delta):
        item = ("analysis", "p_delta", index)
        if name in model.analysis.p_delta[:index]:
            continue
        _require_stable(_grounded(model, solution, system, masses, on_ground, name, item), item)
        solution = of_second_order(model, solution, system, masses, on_ground, name, item)
    _warn_of_first_order_holders(model, solution.log)
    return solution


def _grounded(
    model: Model, solution: Solution, system: System, masses: Masses, on_ground: OnGround, name: str, item: Item
) -> ElasticBuckling:
    case = _case(model, solution, system, masses, name, item)
    return replace(case, response=on_ground(replace(solution, cases={name: case.response.definition})).response(name))


def of_second_order(
    model: Model, solution: Solution, system: System, masses: Masses, on_ground: OnGround, name: str, item: Item
) -> Solution:
    """Adds the P-delta loads to one case, whose nonlinear foundation is still to be solved."""
    case = _grounded(model, solution, system, masses, on_ground, name, item)
    definition, part = solution.cases[name], f"{name}:p-delta"
    definition = replace(definition, terms=(*definition.terms, Term(part)), second_order=True)
    load_response = _converged(case, replace(solution, cases={name: definition}), on_ground, item)
    return replace(
        solution,
        cases=solution.cases | {name: definition},
        load_responses=solution.load_responses | {part: load_response},
    )


def _warn_of_first_order_holders(model: Model, log: Log) -> None:
    """Second-order results do not add, so a combination takes none from the cases that it holds."""
    listed = set(model.analysis.p_delta)
    for _ in model.combinations:
        holders = {name for name, held in model.combinations.items() if listed & held.keys()} - listed
        if not holders:
            break
        listed |= holders
    left = sorted(listed - set(model.analysis.p_delta))
    if left:
        log.warn(
            f"analysis.p_delta: a combination takes no P-delta from the cases that it holds, so there is none in "
            f"{some(left)}. List the combinations themselves"
        )


def _require_stable(case: ElasticBuckling, item: Item) -> None:
    """Iteration alone would pass a straight column beyond its Euler load."""
    if case.buckles():
        found, definition = case.modes(1)[0], case.response.definition
        raise UnstableError(
            f"case '{definition.name}'{definition.place(found.position)} is past buckling, which comes at "
            f"{found.factors[0]:.3g} of its load, near {found.places[0]}",
            "Stiffen the structure there, or reduce the load",
            item=item,
        )


def _converged(case: ElasticBuckling, alone: Solution, on_ground: OnGround, item: Item) -> LoadResponse:
    """Iterates the P-delta loads to convergence. ``alone`` has the one case, whose last term the response will be."""
    system, arms, self_weight = case.system, case.carriers.arms, case.carriers.self_weight
    mesh, (definition,) = system.mesh, alone.cases.values()
    on_shells, on_arms = shell_slopes(mesh), arm_slopes(mesh, arms.node)
    couples = member_couples(case.response)

    def p_delta_loads(response: CaseResponse) -> Array:
        motion = response.steady(lambda load: load.displacement[:]).reshape(-1, definition.positions)
        nodal = on_shells.loads(membrane_forces(alone.shell_results, response), motion)
        nodal += on_arms.loads(arms.forces(response, self_weight), motion)
        return np.concatenate([nodal, member_couples(response).force.reshape(-1, definition.positions)])

    def load_response(loads: Array) -> LoadResponse:
        nodal, force = np.split(loads, [mesh.held.size])
        along = (replace(couples, force=force.reshape(couples.force.shape)),) if len(force) else ()
        return solve_static(system, Loads(definition.grid, along, nodal.reshape(-1, 6, definition.positions)))

    def again(loads: Array) -> Array:
        load_responses = alone.load_responses | {definition.terms[-1].load: load_response(loads)}
        return p_delta_loads(on_ground(replace(alone, load_responses=load_responses)).response(definition.name))

    first = p_delta_loads(case.response)
    loads = fixed_point(again, first)
    if loads is None:
        loads = damped_fixed_point(again, first)
    # Past collapse there is a false balance, in which the structure leans into the load.
    if loads is None or ((loads * first).sum(axis=0) < -0.01 * (first**2).sum(axis=0).max()).any():
        raise UnstableError(
            f"P-delta does not converge in case '{definition.name}': the load is at or near collapse",
            "Stiffen the structure or its foundation, or find its factor with analysis.buckling",
            item=item,
        )
    return load_response(loads)
