"""Stress criteria on girders, and on the web girders of the ice strake."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from fopfem.models.columns import find_columns
from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.model import Model
from fopfem.models.section_moduli import MODULI, moduli
from fopfem.models.section_properties import section_properties
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.plated.sections import Shape, worn
from fopfem.postproc.checks.steel.inputs import MemberInputs
from fopfem.postproc.checks.steel.sweep import count_states, sweep
from fopfem.solvers.response.case_response import CaseResponse


def is_girder(model: Model) -> Array:
    """True for each member whose section is made of plates."""
    return np.array([isinstance(model.sections[member.section], Shape) for member in model.members.values()], bool)


def girder_inputs(model: Model, mesh: Mesh, zones: Sequence[WearZone], rows: Array) -> MemberInputs:
    """The sections of the girders ``rows``, each with the greatest wear along it."""

    @cache
    def numbers(name: str, wear: float) -> tuple[float, ...]:
        section = model.sections[name]
        assert isinstance(section, Shape)
        section = worn(section, wear, name)
        return section_properties(section, 0.3).A, *moduli(section)

    members = mesh.members
    entries = list(model.members.values())
    wear = greatest_wear(zones, members.ends[:, :, 2])
    table = np.full((len(members), 1 + len(MODULI)), np.nan)
    table[rows] = [numbers(entries[row].section, wear[row]) for row in rows]
    values = dict(zip(("A", *MODULI), table.T, strict=True))
    columns = find_columns(mesh, members.E[:, None] * members.properties[:, 1:3])
    dry = np.zeros(len(members))
    return MemberInputs(members, columns, values, (), 0.0, (dry, dry))


def girder_tables(
    rule_set: RuleSet, response: CaseResponse, inputs: MemberInputs, case: dict[str, float], rows: Array, stations: int
) -> list[CheckTable]:
    compression = np.zeros((len(inputs.members), count_states(response)))
    return sweep(rule_set, response, inputs, case, rows, stations, compression)
