"""The part of a job that gives combinations the drag of their summed flows."""

from dataclasses import replace

import numpy as np

from fopfem.job.elastic import SolvedElastic
from fopfem.job.statics import solve_and_keep
from fopfem.loads.summed_drag import FlowLoads, Flows, flows_together
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System


def with_summed_drag(model: Model, solution: Solution, system: System, masses: Masses) -> Solution:
    """Adds the cross terms. Combinations with the same flows, in the same proportions, share a part."""
    loads = FlowLoads(model, system.mesh, masses, SolvedElastic(model, system, masses, Log()))
    load_responses, cases, log = dict(solution.load_responses), dict(solution.cases), solution.log
    names: dict[Flows, str] = {}
    for name in model.combinations:
        for flows, factor in flows_together(model, name, cases[name].factors, log):
            if flows not in names:
                names[flows] = f"{name}:drag{len(names)}"
                load_responses[names[flows]] = solve_and_keep(system, loads.cross_term(flows))
            weights = at_heading(flows, cases[name], load_responses[names[flows]].grid[1])
            cases[name] = replace(cases[name], terms=(*cases[name].terms, Term(names[flows], factor, weights)))
            log.assume(
                "combinations: the drag of waves, currents or winds in several cases is on their summed velocity"
            )
    return replace(solution, load_responses=load_responses, cases=cases)


def at_heading(flows: Flows, definition: CaseDefinition, phases: int) -> Array | None:
    """The weights that put a cross term, with so many ``phases``, at its one heading; None if it has them all."""
    if flows.heading is None:
        return None
    headings, all_phases = definition.grid
    return np.kron(np.eye(headings)[[flows.heading]], np.eye(phases) if phases > 1 else np.ones((1, all_phases)))
