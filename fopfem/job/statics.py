"""The static load cases of a job."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fopfem.job.elastic import SolvedElastic
from fopfem.loads.cases import case_axes, case_loads
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.models.combinations import combination_factors
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System


def load_cases(
    model: Model, mesh: Mesh, masses: Masses, log: Log, elastic: ElasticResponse | None = None
) -> Iterator[tuple[str, list[Loads]]]:
    for name, case in model.load_cases.items():
        if case.is_static:
            yield name, case_loads(model, mesh, name, masses, log, elastic)


def with_cases(
    model: Model, solution: Solution, system: System, masses: Masses, progress: Callable[[str, float], None]
) -> Solution:
    """Adds every case and combination, on the linear structure. Spectra and histories are still empty."""
    combinations = combination_factors(model)
    load_responses: dict[str, LoadResponse] = {}
    cases = {name: CaseDefinition(name, {name: 1.0}, *case_axes(case)) for name, case in model.load_cases.items()}
    elastic = SolvedElastic(model, system, masses, solution.log)
    for done, (name, loads) in enumerate(load_cases(model, system.mesh, masses, solution.log, elastic)):
        progress(f"Case {name}", done / len(cases))
        own = {f"{name}:{index}": solve_and_keep(system, one) for index, one in enumerate(loads)}
        cases[name] = replace(cases[name], terms=tuple(map(Term, own)))
        load_responses |= own
    cases |= {name: combined(name, factors, cases) for name, factors in combinations.items()}
    return replace(solution, load_responses=load_responses, cases=cases)


def solve_and_keep(system: System, loads: Loads) -> LoadResponse:
    """With the nodal loads, for pictures."""
    nodal = np.zeros((0, 6, loads.positions)) if loads.nodal is None else loads.nodal
    loaded = np.flatnonzero(nodal.any(axis=(1, 2)))
    return replace(solve_static(system, loads), loaded=loaded, nodal=nodal[loaded])
