"""Runs the checks of piles that a model asks for."""

from collections.abc import Iterable

from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.piles.axial import axial_checks
from fopfem.postproc.checks.piles.ground import ground_gaps
from fopfem.postproc.checks.piles.limits import limit_tables
from fopfem.postproc.checks.piles.sections import section_checks

ITEM = ("checks", "piles")


def pile_checks(inputs: CheckInputs, log: Log) -> Checked:
    checks, solution = inputs.checks, inputs.piles
    if solution is None:
        raise InputError("the model has no piles", "Give soils and piles, or remove these checks", item=ITEM)
    names = solution.piles.names
    settings = checks.piles or PileChecks()
    if checks.piles is None and checks.steel is None:
        reason = Message("checks.piles is not given")
        gaps = Unchecked("pile", names, reason), Unchecked("pile", names, reason, True, "pile_capacity")
        return Checked(unchecked=(*gaps, *ground_gaps(inputs, solution, log)))
    for name in settings.safety_factors:
        if name not in inputs.solved.definitions:
            raise unknown_name("case", name, inputs.solved.definitions, (*ITEM, "safety_factors", name))
    checked = section_checks(inputs, solution, log)
    checked += Checked(unchecked=ground_gaps(inputs, solution, log))
    if settings.capacity:
        checked += axial_checks(inputs, settings, solution, log)
    else:
        reason = Message("axial capacity is not checked without checks.piles.capacity")
        checked += Checked(unchecked=(Unchecked("pile", names, reason, True, "pile_capacity"),))
    if settings.limits:
        for response in inputs.named_responses(settings.limits.cases, (*ITEM, "limits", "cases")):
            checked += Checked(tuple(limit_tables(settings.limits, solution.piles, response)))
    return checked


def service_cases(checks: Checks) -> Iterable[str]:
    return checks.piles.limits.cases if checks.piles and checks.piles.limits else ()
