"""Runs the member checks of the model's steel rules on every case."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.models.threads import each
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.steel.codes import STEEL_CODES, SteelCode
from fopfem.postproc.checks.steel.cover import covered_members, partial_cover
from fopfem.postproc.checks.steel.deflection import deflection_tables, is_beam
from fopfem.postproc.checks.steel.inputs import MemberInputs, member_inputs
from fopfem.postproc.checks.steel.lengths import note_uncounted_bracing, warn_of_raised_factors
from fopfem.postproc.checks.steel.sweep import shared_compression, sweep
from fopfem.postproc.checks.steel.water import sea_inputs
from fopfem.solvers.response.case_response import CaseResponse


def member_checks(inputs: CheckInputs, log: Log) -> Checked:
    model, mesh, cache = inputs.model, inputs.mesh, inputs.problem.cache
    _require_named_cases(model)
    covered, left_out = cache.call(covered_members, model, mesh)
    if not covered.any():
        return Checked(unchecked=left_out)
    code = STEEL_CODES[inputs.checks.steel or ""]
    members, assumed = cache.call(_member_inputs, model, mesh, code, covered)
    log.extend(assumed)
    if inputs.members is not None:
        covered = covered & np.isin(mesh.members.names, list(inputs.members))
    by_case = each(partial(_case_tables, inputs, code, members, covered), inputs.responses)
    tables = [table for of_case in by_case for table in of_case]
    note_uncounted_bracing(model, mesh.members, members.columns, tables, log)
    warn_of_raised_factors(members.values, mesh.members, tables, log)
    return Checked(tuple(tables), left_out + partial_cover(model, members, code, covered, tables, log))


def service_cases(checks: Checks) -> Iterable[str]:
    return checks.deflection.cases if checks.deflection else ()


def _member_inputs(model: Model, mesh: Mesh, code: SteelCode, covered: Array) -> tuple[MemberInputs, Log]:
    """With the assumptions that were made for them."""
    log = Log()
    return member_inputs(model, mesh, code, covered, log), log


def _case_tables(
    inputs: CheckInputs, code: SteelCode, members: MemberInputs, covered: Array, response: CaseResponse
) -> list[CheckTable]:
    definition, checks, is_tube = response.definition, inputs.checks, inputs.mesh.members.is_tube
    members = members.in_case(inputs.model, definition)
    static = not definition.has_spectrum and definition.times is None
    case = sea_inputs(inputs.model, definition) | {
        # The share of a spectrum or a history in the moments is still of first order.
        "amplify": float(not (definition.second_order and static)),
        "increase": 4 / 3 if definition.name in checks.one_third_increase else 1.0,
    }
    compression = shared_compression(response, members.columns)
    tables = []
    for rule_set, of_shape in ((code.tubes, is_tube), (code.shapes, ~is_tube)):
        rows = np.flatnonzero(covered & of_shape)
        if len(rows):
            tables += sweep(rule_set, response, members, case, rows, checks.stations, compression)
    if checks.deflection and definition.name in checks.deflection.cases:
        beams = np.flatnonzero(covered & is_beam(inputs.mesh.members))
        tables += deflection_tables(response, members.columns, beams, checks.deflection.span_ratio)
    return tables


def _require_named_cases(model: Model) -> None:
    assert model.checks
    checks = model.checks
    cases = [*model.load_cases, *model.combinations]
    sagging = service_cases(checks)
    for keys, named in ((("one_third_increase",), checks.one_third_increase), (("deflection", "cases"), sagging)):
        for index, name in enumerate(named):
            if name not in cases:
                raise unknown_name("case", name, cases, ("checks", *keys, index))
