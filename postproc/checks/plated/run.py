"""Runs the checks of plated structures that a model asks for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fopfem.loads.waves.surface import has_waves
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.models.schema.plated import Grillage, PlatedChecks, StressCriterion
from fopfem.models.steels import strengths
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.engine.cases import design_responses, named_responses
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.plated import rules
from fopfem.postproc.checks.plated.buckling import buckling_gaps
from fopfem.postproc.checks.plated.girders import girder_inputs, girder_tables, is_girder
from fopfem.postproc.checks.plated.sections import require_wall
from fopfem.postproc.checks.plated.shells import shell_table
from fopfem.postproc.checks.plated.strake import panel_tables
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.response.case_response import CaseResponse

ITEM = ("checks", "plated")
LEAST_GRILLAGE_AREA = 10.0
"""RS FOP II 3.1.4.3."""
GIRDER_BUCKLING = "the criteria of RS FOP II are on stress, and leave out buckling. Give checks.steel"


def plated_checks(model: Model, mesh: Mesh, responses: Sequence[CaseResponse], log: Log) -> Checked:
    checks = model.checks
    if checks is None or (given := checks.plated) is None:
        return Checked()
    tables: list[CheckTable] = []
    for index, criterion in enumerate(given.stress):
        tables += _stress(model, mesh, checks, criterion, responses, (*ITEM, "stress", index))
    for index, grillage in enumerate(given.grillages):
        tables += _grillage(model, mesh, checks, grillage, responses, log, (*ITEM, "grillages", index))
    design, gaps = design_responses(responses), list[Unchecked]()
    local = {name for grillage in given.grillages for name in grillage.cases}
    overall = [
        response.definition.name
        for response in design
        if response.definition.name not in local or _is_overall(model, response)
    ]
    shells = _rows_in(tables, "shell")
    if len(shells):
        wear = greatest_wear(checks.wear, mesh.shells.corners[:, :, 2])
        gaps += buckling_gaps(ShellResults(mesh), design, shells, wear, log)
        gaps += _cases_left_out("shell", mesh.shells.names, tables, overall)
    if not checks.steel:  # which checks the girders in every case, and bounds their buckling
        girders = [(_rows_in(tables, "member"), GIRDER_BUCKLING)]
        gaps += unchecked_rows("member", mesh.members.names, girders, partly=True, limit_state="beam_buckling")
        gaps += _cases_left_out("member", mesh.members.names, tables, overall)
    return Checked(tuple(tables), tuple(gaps)) + _panels(model, checks, given, responses, log)


def _rows_in(tables: Iterable[CheckTable], kind: str) -> Array:
    return np.unique(np.concatenate([np.zeros(0, int), *(table.rows for table in tables if table.kind == kind)]))


def _is_overall(model: Model, response: CaseResponse) -> bool:
    """Whether it loads the whole platform, and so is more than a grillage's local ice."""
    cases = [model.load_cases[name] for name, factor in response.definition.factors.items() if factor]
    return any(case.ice or case.is_earthquake or has_waves(case) or case.wind for case in cases)


def _cases_left_out(
    kind: str, names: tuple[str, ...], tables: list[CheckTable], cases: list[str]
) -> tuple[Unchecked, ...]:
    """Items that have a criterion, but none in one of the ``cases``. Local ice on a grillage has its own."""
    rows = _rows_in(tables, kind)
    left = {
        case: np.setdiff1d(rows, _rows_in((table for table in tables if table.case == case), kind)) for case in cases
    }
    left = {case: own for case, own in left.items() if len(own)}
    if not left:
        return ()
    reason = f"no criterion under checks.plated.stress holds in {some(list(left), 3)}"
    return unchecked_rows(kind, names, [(own, reason) for own in left.values()], partly=True)


def _panels(model: Model, checks: Checks, given: PlatedChecks, responses: Sequence[CaseResponse], log: Log) -> Checked:
    if not given.mean_strength:
        return Checked()
    if not responses:
        reason = "the model has no load case to record it in"
        return Checked(unchecked=(Unchecked("platform", tuple(given.panels), reason, limit_state="local_ice"),))
    case, tables = design_responses(responses)[0].definition.name, []
    for name, panel in given.panels.items():
        tables += panel_tables(model, name, panel, given.mean_strength, checks.wear, case, log)
    bare = tuple(name for name, panel in given.panels.items() if not panel.stiffener)
    gap = Unchecked("platform", bare, "no stiffener is given", partly=True, limit_state="local_ice")
    return Checked(tuple(tables), (gap,) if bare else ())


def _chosen(model: Model, mesh: Mesh, groups: Sequence[str] | None, item: Item) -> tuple[Array, Array]:
    """The rows of the shells and of the girders in these groups; with none named, all whose material is a steel."""
    shells, entries = mesh.shells, model.members.values()
    wanted = is_girder(model) & mesh.members.structural
    wanted &= np.array([given is not False for given in model.member_settings("check")], bool)
    if groups is None:
        steels = [name for name, material in model.materials.items() if material.fy or material.Ry or material.grade]
        wanted &= np.array([member.material in steels for member in entries], bool)
        return np.flatnonzero(np.isin(shells.material_names, steels)[shells.material]), np.flatnonzero(wanted)
    own = np.array([member.group or "" for member in entries], str)
    for index, name in enumerate(groups):
        if name not in shells.groups and not (wanted & (own == name)).any():
            known = [*shells.groups, *np.unique(own[wanted & (own != "")]).tolist()]
            raise unknown_name("group of shells or girders", name, known, (*item, "groups", index))
    rows = np.concatenate([np.zeros(0, int), *(shells.groups[name] for name in groups if name in shells.groups)])
    return np.unique(rows), np.flatnonzero(wanted & np.isin(own, groups))


def _stress(
    model: Model, mesh: Mesh, checks: Checks, given: StressCriterion, responses: Sequence[CaseResponse], item: Item
) -> list[CheckTable]:
    shells, girders = _chosen(model, mesh, given.groups, item)
    if not len(shells) and not len(girders):
        raise InputError(
            "no shell or girder is of a material with fy", "Give the steel's fy, or name groups", item=item
        )
    entries = list(model.members.values())
    used = {mesh.shells.material_names[row] for row in np.unique(mesh.shells.material[shells])}
    for name in sorted(used | {entries[row].material for row in girders}):
        material = model.materials[name]
        if material.concrete:
            raise InputError(f"'{name}' is concrete", "Name groups of steel", item=(*item, "groups"))
        if material.fy and given.design_yield > material.fy:
            problem = f"design_yield is above the fy of '{name}', {material.fy / 1e6:g} MPa"
            raise InputError(problem, "Give each steel a criterion of its own, with groups", item=item)
    chosen = named_responses(responses, given.cases, (*item, "cases")) if given.cases else responses
    tables = []
    if len(shells):
        wear, results = greatest_wear(checks.wear, mesh.shells.corners[:, :, 2]), ShellResults(mesh)
        left = (mesh.shells.thickness - wear)[shells]
        require_wall(left.min(), mesh.shells.names[shells[left.argmin()]])
        tables += [shell_table(results, response, given, shells, wear) for response in chosen]
    if len(girders):
        inputs = girder_inputs(model, mesh, checks.wear, girders)
        case = {"R_d": given.design_yield, "n": given.safety_factor}
        for response in chosen:
            tables += girder_tables(rules.girders, response, inputs, case, girders, checks.stations)
    return tables


def _grillage(
    model: Model, mesh: Mesh, checks: Checks, given: Grillage, responses: Sequence[CaseResponse], log: Log, item: Item
) -> list[CheckTable]:
    shells, rows = _chosen(model, mesh, given.groups, item)
    if len(shells):
        problem = "these groups hold shells, and the criterion is on the sections of web girders"
        raise InputError(
            problem, "Draw the girders as members, or check the shells under stress", item=(*item, "groups")
        )
    inputs, needed = girder_inputs(model, mesh, checks.wear, rows), np.isin(np.arange(len(mesh.members)), rows)
    inputs = replace(inputs, values=inputs.values | {"R_eH": strengths(model, "fy", needed, "RS FOP II 3.1.3.1")})
    area, tables = max(given.area, LEAST_GRILLAGE_AREA), []
    for response in named_responses(responses, given.cases, (*item, "cases")):
        patches = {
            name: patch for name in response.definition.factors if (patch := model.load_cases[name].ice_pressure)
        }
        if not patches:
            log.assume(
                f"checks.plated.grillages: '{response.definition.name}' has no ice_pressure, so its loads stand for it"
            )
        for name, patch in patches.items():
            contact = patch.contact_area or patch.width * patch.height
            if contact > area * (1 + 1e-9):
                raise InputError(
                    f"its pressure is that of {contact:g} m2, but RS FOP II 3.1.4.3 takes that of {area:g} m2",
                    f"Give contact_area: {area:g}",
                    item=("load_cases", name, "ice_pressure"),
                )
        tables += girder_tables(rules.grillages, response, inputs, {}, rows, checks.stations)
    return tables
