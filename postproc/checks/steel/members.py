"""Runs the member checks of the model's steel rules on every case."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.steel.codes import STEEL_CODES, SteelCode
from fopfem.postproc.checks.steel.cover import covered_members, partial_cover
from fopfem.postproc.checks.steel.deflection import deflection_table, is_beam
from fopfem.postproc.checks.steel.inputs import MemberInputs, member_inputs
from fopfem.postproc.checks.steel.lengths import say_uncounted_holds, warn_of_raised_factors
from fopfem.postproc.checks.steel.sweep import shared_compression, sweep
from fopfem.postproc.checks.steel.water import sea_inputs
from fopfem.solvers.response.case_response import CaseResponse


class MemberChecks:
    """A static case is swept again only if it has changed, and so may be swept ahead of the others."""

    def __init__(self, model: Model, mesh: Mesh) -> None:
        self._model, self._mesh, self._log = model, mesh, Log()
        self._swept: dict[str, tuple[CaseResponse, list[CheckTable]]] = {}

    def checked(self, responses: Iterable[CaseResponse], log: Log) -> Checked:
        if not self._asked:
            return Checked()
        covered, left_out = self._cover
        inputs = self._inputs
        if inputs is None:
            return Checked(unchecked=left_out)
        log.extend(self._log)
        tables = [table for response in responses for table in self._tables(response)]
        say_uncounted_holds(self._model, self._mesh.members, inputs.columns, tables, log)
        warn_of_raised_factors(inputs.values, self._mesh.members, tables, log)
        return Checked(tuple(tables), left_out + partial_cover(self._model, inputs, self._rules, covered, tables, log))

    @property
    def _asked(self) -> bool:
        return bool(self._model.checks and self._model.checks.steel and len(self._mesh.members))

    @cached_property
    def _rules(self) -> SteelCode:
        assert self._model.checks and self._model.checks.steel
        return STEEL_CODES[self._model.checks.steel]

    @cached_property
    def _cover(self) -> tuple[Array, tuple[Unchecked, ...]]:
        _require_named_cases(self._model)
        return covered_members(self._model, self._mesh)

    @cached_property
    def _inputs(self) -> MemberInputs | None:
        """None if no member is checked."""
        if not self._asked or not self._cover[0].any():
            return None
        return member_inputs(self._model, self._mesh, self._rules, self._cover[0], self._log)

    def _tables(self, response: CaseResponse) -> list[CheckTable]:
        definition, model, members = response.definition, self._model, self._mesh.members
        name = definition.name
        if name in self._swept and self._swept[name][0].definition is definition:
            return self._swept[name][1]
        assert model.checks and self._inputs
        checks, inputs, covered = model.checks, self._inputs.in_case(model, definition), self._cover[0]
        static = not definition.has_spectrum and definition.times is None
        case = sea_inputs(model, definition) | {
            # The share of a spectrum or a history in the moments is still of first order.
            "amplify": float(not (definition.second_order and static)),
            "increase": 4 / 3 if name in checks.one_third_increase else 1.0,
        }
        compression, tables = shared_compression(response, inputs.columns), []
        for rule_set, kind in ((self._rules.tubes, members.is_tube), (self._rules.shapes, ~members.is_tube)):
            rows = np.flatnonzero(covered & kind)
            if len(rows):
                tables += sweep(rule_set, response, inputs, case, rows, checks.stations, compression)
        sagging = checks.deflection
        if sagging and name in sagging.cases and len(rows := np.flatnonzero(covered & is_beam(members))):
            tables.append(deflection_table(response, inputs.columns, rows, sagging.span_ratio))
        if static:
            self._swept[name] = response, tables
        return tables


def _require_named_cases(model: Model) -> None:
    assert model.checks
    checks, cases = model.checks, [*model.load_cases, *model.combinations]
    sagging = checks.deflection.cases if checks.deflection else ()
    for keys, named in ((("one_third_increase",), checks.one_third_increase), (("deflection", "cases"), sagging)):
        for index, name in enumerate(named):
            if name not in cases:
                raise unknown_name("case", name, cases, ("checks", *keys, index))
