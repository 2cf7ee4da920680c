"""Runs the checks of piles that a model asks for."""

from collections.abc import Sequence

from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.postproc.checks.engine.cases import design_responses, named_responses
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.piles.axial import axial_checks
from fopfem.postproc.checks.piles.ground import ground_gaps
from fopfem.postproc.checks.piles.sections import section_checks
from fopfem.postproc.piles import PileSolution
from fopfem.solvers.response.case_response import CaseResponse

ITEM = ("checks", "piles")


def pile_checks(model: Model, found: PileSolution | None, responses: Sequence[CaseResponse], log: Log) -> Checked:
    checks = model.checks
    if checks is None or (found is None and checks.piles is None):
        return Checked()
    if found is None:
        raise InputError("the model has no piles", "Give soils and piles, or remove these checks", item=ITEM)
    names, settings = found.piles.names, checks.piles or PileChecks()
    if checks.piles is None and checks.steel is None:
        reason = "checks.piles is not given"
        gaps = Unchecked("pile", names, reason), Unchecked("pile", names, reason, True, "pile_capacity")
        return Checked(unchecked=(*gaps, *ground_gaps(model, found, responses, log)))
    known = [response.definition.name for response in responses]
    for name in settings.safety_factors:
        if name not in known:
            raise unknown_name("case", name, known, (*ITEM, "safety_factors", name))
    checked = section_checks(model, checks, found, responses, log)
    checked += Checked(unchecked=ground_gaps(model, found, responses, log))
    if settings.capacity:
        design = {response.definition.name for response in design_responses(responses)}
        checked += axial_checks(model, settings, found, responses, design, log)
    else:
        reason = "axial capacity is not checked without checks.piles.capacity"
        checked += Checked(unchecked=(Unchecked("pile", names, reason, True, "pile_capacity"),))
    if settings.limits:
        from fopfem.postproc.checks.piles.limits import limit_tables

        for response in named_responses(responses, settings.limits.cases, (*ITEM, "limits", "cases")):
            checked += Checked(tuple(limit_tables(settings.limits, found, response)))
    return checked
