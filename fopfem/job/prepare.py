"""The first stages: from a model to its arrays and its foundation."""

from dataclasses import replace

from fopfem.job.fatigue import require_fatigue_inputs
from fopfem.loads.dynamic_mass import dynamic_masses, masses_on_board
from fopfem.models.audit.suspicious_values import warn_of_suspicious_values
from fopfem.models.cache import Cache
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.piles import build_piles
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.models.shells.quality import check_shells
from fopfem.models.soil import pile_profile
from fopfem.postproc.checks.piles.capacity import pile_capacities
from fopfem.solvers.analyses.natural_modes import needs_modes
from fopfem.solvers.foundations.piles.build import build_foundation
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.foundations.slab.build import build_footing
from fopfem.solvers.foundations.slab.solution import FootingSolution


def build_problem(model: Model, log: Log) -> tuple[Problem, FootingSolution | None]:
    """The bed of a gravity base comes with it, as that may add a node to the mesh."""
    mesh, cache = build_mesh(model), Cache()
    require_fatigue_inputs(model)
    warn_of_suspicious_values(model, log)
    check_shells(mesh, log)
    mesh, footing = build_footing(model, mesh, log, cache)
    problem = Problem(model, mesh, masses_on_board(model, mesh, log, cache), cache)
    if needs_modes(model):
        problem = with_added_water(problem, log)
    return problem, footing


def with_added_water(problem: Problem, log: Log) -> Problem:
    return replace(problem, masses=dynamic_masses(problem, log))


def pile_foundation(problem: Problem, log: Log) -> PileFoundation | None:
    """The piles at small strain, with their axial capacities; None if there are none."""
    model = problem.model
    if not model.piles:
        if model.analysis.foundation_case:
            raise InputError("there are no piles to soften", "Remove it", item=("analysis", "foundation_case"))
        return None
    profiles = [pile_profile(model, name, log) for name in model.piles]
    piles = build_piles(model, problem.mesh, profiles)
    foundation = build_foundation(model, piles, profiles, log)
    capacities = pile_capacities(model, piles, profiles, log)
    return replace(foundation, solution=replace(foundation.solution, capacities=capacities))
