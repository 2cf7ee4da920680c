"""Assesses the limit states that no suite of checks has."""

from fopfem.loads.kinds import load_kinds
from fopfem.loads.rigging import cover_lifting_gear
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.worst_of import further_gaps
from fopfem.postproc.checks.platform.padeyes import record_padeye_forces
from fopfem.postproc.checks.steel.cover import cone_cover
from fopfem.postproc.checks.verdict.impact import cover_elastic_impact
from fopfem.postproc.checks.verdict.liquefaction import cover_liquefaction
from fopfem.postproc.checks.verdict.load_factors import cover_load_factors
from fopfem.postproc.checks.verdict.local_ice import cover_local_ice
from fopfem.postproc.checks.verdict.mesh import mesh_gaps
from fopfem.postproc.checks.verdict.near_hull import near_hull_gaps


def review_loads(inputs: CheckInputs, log: Log) -> None:
    """What can be said of a load only once its case is solved: padeye forces, and whether an impact stays elastic.

    This holds for a model with no ``checks`` too.
    """
    model, solved = inputs.model, inputs.solved
    cover_lifting_gear(model, log)
    impacts = {
        name for name, case in model.load_cases.items() if any(kind.variation == "impact" for kind in load_kinds(case))
    }
    design_cases = solved.design_cases
    for name, definition in solved.definitions.items():
        case = model.load_cases.get(name)
        if case and case.rigging:
            record_padeye_forces(solved.response(name), case.rigging, log)
        if name in design_cases and impacts.intersection(definition.factors):
            cover_elastic_impact(model, solved.response(name), log)


def bound_gaps(inputs: CheckInputs, checked: Checked, log: Log, *, damaged: bool) -> Checked:
    """Tells the log which further limit states are ruled out or missing, and returns the gaps that it finds in items.

    Args:
        checked: All the records of the job.
        damaged: True if the model has lost members.
    """
    model, mesh, responses = inputs.model, inputs.mesh, inputs.design_responses
    acting = {name for response in responses for name, factor in response.definition.factors.items() if factor}
    cover_liquefaction(model, [case for name, case in model.load_cases.items() if name in acting], log)
    cover_load_factors(model, log, damaged=damaged)
    cover_local_ice(inputs.problem, log)
    gaps = further_gaps(checked.unchecked, cone_cover(model, mesh, responses, log))  # a second check may have them
    if len(mesh.shells):
        tables = Verdict(checked, inputs.solved.definitions, inputs.solved.design_cases).tables
        gaps += mesh_gaps(inputs, [table for table in tables if table.kind == "shell"], log)
        gaps += near_hull_gaps(inputs, [table for table in tables if table.kind == "member"], log)
    return Checked(unchecked=gaps)
