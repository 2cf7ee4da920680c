"""The inputs of the checks, from the results of a run."""

from fopfem.loads.mass import carried_masses
from fopfem.models.problem import Problem
from fopfem.postproc.checks.engine.suite import CheckInputs


def inputs_of(results):
    solution = results._solution
    problem = Problem(results.model, solution.mesh, carried_masses(results.model, solution.mesh))
    return CheckInputs(problem, solution.solved, tuple(results.workings), solution.piles, solution.footing)
