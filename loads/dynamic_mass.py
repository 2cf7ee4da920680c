"""All the mass that moves with a structure."""

from fopfem.loads.hull import added_on_shells, carried_on_shells
from fopfem.loads.mass import added_water, carried_masses
from fopfem.loads.placed_mass import masses_from_cases
from fopfem.models.cache import Cache
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model


def masses_on_board(model: Model, mesh: Mesh, log: Log, cache: Cache) -> Masses:
    """What members and shells carry, and the weights that load cases give. A ``Problem`` starts with these."""
    bare = Problem(model, mesh, Masses(), cache)
    return carried_masses(model, mesh) + masses_from_cases(bare, log) + carried_on_shells(bare, log)


def dynamic_masses(problem: Problem, log: Log) -> Masses:
    """The problem's masses with the added water, which is found only if they lack it.

    Self weight takes none of the kinds ``loads`` and ``added``, so the result serves for weight too.
    """
    if "added" in problem.masses.lines:
        return problem.masses
    return problem.masses + added_water(problem.model, problem.mesh, log) + added_on_shells(problem, log)
