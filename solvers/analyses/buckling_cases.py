"""The buckling factors of the cases under ``analysis.buckling``."""

from collections.abc import Collection

from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.analyses.stability.elastic import ElasticBuckling
from fopfem.solvers.analyses.stability.forces import carriers_of
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System


def static_response(cases: SolvedCases, name: str, item: Item) -> CaseResponse:
    """That of a case which the model names at ``item``, and which must hold a static load."""
    if name not in cases.definitions and name not in cases.unsolved:
        raise unknown_name("load case or combination", name, cases.definitions, item)
    response = cases.response(name)
    if not response.definition.terms:
        raise InputError(f"'{name}' holds no static load", "Name a static case or a combination", item=item)
    return response


def solve_buckling(
    problem: Problem, cases: SolvedCases, system: System, lifted: Collection[str], log: Log
) -> dict[str, BucklingModes]:
    """By case. ``lifted`` are the cases in which a gap opens under the slab."""
    by_case = {}
    for name, count in problem.model.analysis.buckling.items():
        response = static_response(cases, name, ("analysis", "buckling", name))
        by_case[name], _ = ElasticBuckling(system, carriers_of(problem, response.definition), response).modes(count)
        _warn_of_limits(problem.model, response, by_case[name], log)
        if name in lifted:
            log.warn(
                Message(
                    "analysis.buckling: the base lifts off in '{case}', and its factors are those of full contact, "
                    "which overrate its safety against toppling. Under analysis.p_delta the case follows the gap",
                    case=name,
                )
            )
    return by_case


def _warn_of_limits(model: Model, response: CaseResponse, modes: BucklingModes, log: Log) -> None:
    definition = response.definition
    if len(modes.factors) and modes.factors[0] < 1:
        log.warn(
            Message(
                "analysis.buckling: case '{case}'{position} is past elastic buckling, which comes at {factor:.3g} of "
                "its load, near {place}. Its first-order results do not hold",
                case=definition.name,
                position=definition.place(modes.position),
                factor=modes.factors[0],
                place=modes.places[0],
            )
        )
    if any(model.load_cases[name].spectrum for name in definition.factors):
        log.assume(
            Message(
                "analysis.buckling: the factors of '{case}' leave out its spectrum, which has no sign",
                case=definition.name,
            )
        )
    histories = [name for name in definition.factors if model.load_cases[name].timing]
    if histories:
        log.warn(
            Message(
                "analysis.buckling: the factors of '{case}' are on its static loads alone, and leave out the "
                "history {histories}. Find them for a static case of the history's peak load",
                case=definition.name,
                histories=some(histories),
            )
        )
    if len(response.mesh.shells):
        log.warn(
            Message(
                "analysis.buckling: a real shell buckles well below the perfect one. Pressures keep their direction "
                "here, which overrates a cylinder that buckles in n waves by n2 / (n2 - 1). Apply a knock-down factor"
            )
        )
