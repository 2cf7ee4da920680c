"""Static cases on piles in yielding soil, and the secant stiffness that one of them leaves."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import UnstableError, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import Piles
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.linear_cases import greatest_shear
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.coupled import Coupled, SoilFailsError
from fopfem.solvers.foundations.piles.linear import LinearPiles, SoilMotion, linearised, soil_secants
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term
from fopfem.solvers.stiffening import with_springs
from fopfem.solvers.system import System

HEAD_FORCES = "piles"
"""The name of the response to unit forces on the heads."""


def solve_on_piles(model: Model, cases: SolvedCases, coupled: Coupled, log: Log) -> tuple[SolvedCases, dict[str, Bulk]]:
    """Solves every case again with its summed loads on the nonlinear soil.

    Returns:
        The cases, and for each the piles' lines ``(nodes, 12, positions)``. A load case that the soil carries only
        within combinations becomes ``unsolved``.
    """
    design_cases = cases.design_cases
    definitions, unsolved = {}, {}
    lines: dict[str, Bulk] = {}
    for name, definition in cases.definitions.items():
        if not definition.terms:
            definitions[name] = definition
            continue
        try:
            weights, line = _solve_case(model, cases.response(name), coupled)
        except UnstableError as error:
            if name in design_cases or name == model.analysis.foundation_case:
                raise
            # A storm with no weight to hold the piles down is no design situation.
            unsolved[name] = error.problem
            log.warn(
                Message(
                    "{problem}. The case has no results of its own; the combinations that hold it are solved",
                    problem=error.problem,
                )
            )
            continue
        if name in design_cases:
            _warn_of_large_deflection(coupled.piles, name, line, log)
        definitions[name] = definition.with_terms(Term(HEAD_FORCES, weights=weights))
        lines[name] = line
    solved = replace(cases, definitions=definitions, unsolved=unsolved)
    return solved.updated({}, {HEAD_FORCES: coupled.unit}), lines


def at_secant(piles: PileFoundation, cases: SolvedCases, name: str) -> PileFoundation:
    """The piles with a ``dynamic`` stiffness that is the secant where the case ``name`` has its greatest base shear.

    They have been solved under the ``cases``.
    """
    solution = piles.solution
    if name not in solution.lines:
        raise unknown_name("static case", name, solution.lines, ("analysis", "foundation_case"))
    _, position = greatest_shear(cases, [name])
    line = solution.lines[name][:, :, position]
    softened = replace(
        solution,
        dynamic=linearised(solution.piles, piles.springs, line),
        dynamic_soil=soil_secants(
            solution.lateral, solution.shaft, SoilMotion.greatest(piles.springs, line[..., None])
        ),
        dynamic_basis=Message(
            "secant at {case}{position}", case=name, position=cases.definitions[name].place(position)
        ),
    )
    return replace(piles, solution=softened)


def on_other_piles(system: System, piles: Piles, before: LinearPiles, after: LinearPiles) -> System:
    """A ``system`` that stands on the stiffness ``before``, moved to the stiffness ``after``."""
    if after is before:
        return system
    return with_springs(system, (piles.head[:, None], after.stiffness - before.stiffness))


def _solve_case(model: Model, response: CaseResponse, coupled: Coupled) -> tuple[Array, Array]:
    definition, piles = response.definition, coupled.piles
    linear = response.steady(lambda load: load.displacement[piles.head])
    try:
        return coupled.solve(linear, weight_factors(model, definition), definition.grid[1])
    except SoilFailsError as failure:
        problem = Message(
            "the soil cannot carry case '{case}'{position}: it holds {share:.0%} of the load, and then {failure}",
            case=definition.name,
            position=definition.place(failure.position),
            share=failure.share,
            failure=failure.way,
        )
        remedy = "Lengthen or widen the piles, or check the soil and the loads"
        raise UnstableError(problem, remedy, item=("piles", piles.names[failure.pile])) from None


def _warn_of_large_deflection(piles: Piles, case: str, line: Array, log: Log) -> None:
    heads = piles.first[:-1]
    diameters = np.hypot(line[heads, 1], line[heads, 2]).max(axis=1) / piles.sections.diameter[heads]
    if diameters.max() > 1:
        log.warn(
            Message(
                "{case}: pile '{pile}' moves {diameters:.2g} diameters sideways, more than 1. The soil has all but "
                "failed, and the steel is taken to stay elastic. Widen the piles, or check the loads",
                case=case,
                pile=piles.names[diameters.argmax()],
                diameters=diameters.max(),
            )
        )


def unit_head_response(cases: SolvedCases) -> LoadResponse | None:
    """The structure's response to a unit force on each unknown of the piles' heads, once static cases stand on them."""
    return cases.load_responses.get(HEAD_FORCES)
