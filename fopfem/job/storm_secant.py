"""The piles' secant stiffness in the VSN's storms, whose loads grow with the period of the sway."""

import numpy as np

from fopfem.job.piles import piled_ground, solve_case
from fopfem.loads.cases import case_axes, case_loads
from fopfem.loads.weight_cases import needs_sway
from fopfem.models.combinations import combination_factors
from fopfem.models.errors import UnstableError
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.overview import base_sweep
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.foundations.piles.coupled import couple
from fopfem.solvers.foundations.piles.linear import linearised
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.response.superposed import SuperposedResponse
from fopfem.solvers.stiffening import with_springs
from fopfem.solvers.system import System

EVERY = 2
"""Of the wave's phases, those that are tried."""


def on_storm_secant(model: Model, system: System, masses: Masses) -> System | None:
    """The system on the secant at the static part of the storm with the greatest base shear; None if there is none.

    The piles' springs are the first of the system's foundation.
    """
    ground = piled_ground(model.model_copy(update={"checks": None}), system.mesh, Log())
    assert ground
    piles, initial = ground.found.piles, ground.found.dynamic
    if not system.foundation or not np.array_equal(system.foundation[0][0].ravel(), piles.head):
        return None
    nodes, springs = system.foundation[0]
    small_strain = with_springs(system, (nodes, initial.stiffness - springs))
    try:
        _, lines = solve_case(
            model, _worst_storm(model, small_strain, masses), couple(small_strain, piles, ground.bed, initial)
        )
    except UnstableError:  # which the case's own solution reports
        return None
    return with_springs(system, (nodes, linearised(piles, ground.bed, lines[..., 0]).stiffness - springs))


def _worst_storm(model: Model, system: System, masses: Masses) -> CaseResponse:
    cases, combinations = dict(model.load_cases), combination_factors(model)
    swaying = {name for name, case in cases.items() if needs_sway(case)}
    storms = {name: factors for name, factors in combinations.items() if swaying & factors.keys()}
    storms = storms or {name: {name: 1.0} for name in cases if name in swaying}
    load_responses: dict[str, LoadResponse] = {}
    definitions = {}
    for name in dict.fromkeys(name for factors in storms.values() for name in factors):
        headings, phases = case_axes(cases[name])
        if phases is not None:
            phases = phases[::EVERY]
            cases[name] = cases[name].model_copy(update={"phases": tuple(phases)})
        coarse = model.model_copy(update={"load_cases": cases})
        loads = case_loads(coarse, system.mesh, name, masses, Log()) if cases[name].is_static else []
        solved = {f"{name}:{index}": solve_static(system, one) for index, one in enumerate(loads)}
        load_responses |= solved
        definitions[name] = CaseDefinition(name, {name: 1.0}, headings, phases, tuple(map(Term, solved)))
    responses = [
        SuperposedResponse(system.mesh, combined(*storm, definitions), system.beams.shear, load_responses)
        for storm in storms.items()
    ]
    worst = max(
        (response for response in responses if response.definition.terms),
        key=lambda response: base_sweep(response)[0].max(),
    )
    return worst.only(int(base_sweep(worst)[0].argmax()))
