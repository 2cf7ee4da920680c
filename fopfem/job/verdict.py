"""The last stage of a job: the table of limit states."""

from dataclasses import replace

from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.limit_states import limit_states
from fopfem.postproc.checks.liquefaction import cover_liquefaction
from fopfem.postproc.checks.load_factors import cover_load_factors
from fopfem.postproc.checks.local_ice import cover_local_ice
from fopfem.postproc.checks.steel.cover import cone_cover
from fopfem.postproc.solution import Solution


def with_limit_states(model: Model, solution: Solution, *, damaged: bool) -> Solution:
    """A ``damaged`` model has lost members."""
    if not model.checks and not model.fatigue:
        return replace(solution, limit_states=())
    mesh, log = solution.mesh, solution.log
    responses = [solution.response(name) for name in solution.design_cases]
    held = {name for response in responses for name, factor in response.definition.factors.items() if factor}
    cover_liquefaction(model, [case for name, case in model.load_cases.items() if name in held], log)
    cover_load_factors(model, log, damaged=damaged)
    cover_local_ice(model, mesh, log)
    solution = replace(solution, checked=solution.checked + Checked(unchecked=cone_cover(model, mesh, responses, log)))
    if len(mesh.shells):
        from fopfem.postproc.checks.mesh import mesh_gaps
        from fopfem.postproc.checks.near_hull import near_hull_gaps

        gaps = mesh_gaps(model, solution, log) + near_hull_gaps(model, solution, log)
        solution = replace(solution, checked=solution.checked + Checked(unchecked=gaps))
    return replace(solution, limit_states=limit_states(model, mesh, solution.verdict(), log))
