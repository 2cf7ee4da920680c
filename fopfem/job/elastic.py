"""The old form of ``SolvedElastic``, until its callers have moved."""

from dataclasses import replace

from fopfem.job import elastic_response
from fopfem.job.prepare import pile_foundation
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.system import System


def SolvedElastic(model: Model, system: System, masses: Masses, log: Log) -> elastic_response.SolvedElastic:
    problem = Problem(model, system.mesh, masses)
    piles = pile_foundation(problem, Log())
    if piles:
        dynamic = replace(piles.small_strain, stiffness=system.foundation[0][1])
        piles = replace(piles, solution=replace(piles.solution, dynamic=dynamic))
    return elastic_response.SolvedElastic(problem, system, piles, log)
