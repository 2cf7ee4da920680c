"""Runs the checks of plated structures that a model asks for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fopfem.loads.kinds import load_kinds
from fopfem.loads.waves.surface import has_waves
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.plated import Grillage, PlatedChecks, StressCriterion
from fopfem.models.steels import strengths
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.plated import rules
from fopfem.postproc.checks.plated.buckling import buckling_gaps
from fopfem.postproc.checks.plated.girders import girder_inputs, girder_tables, is_girder
from fopfem.postproc.checks.plated.sections import require_wall
from fopfem.postproc.checks.plated.shells import shell_tables
from fopfem.postproc.checks.plated.strake import panel_tables
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.response.definition import CaseDefinition

ITEM = ("checks", "plated")
LEAST_GRILLAGE_AREA = 10.0
"""RS FOP II 3.1.4.3."""
GIRDER_BUCKLING = Message("the criteria of RS FOP II are on stress, and leave out buckling. Give checks.steel")


class _Scope(NamedTuple):
    """The rows of the shells and of the girders that a criterion holds for, and its cases; None for all."""

    shells: Array
    girders: Array
    cases: Sequence[str] | None


def plated_checks(inputs: CheckInputs, log: Log) -> Checked:
    model, mesh, checks, settings = inputs.model, inputs.mesh, inputs.checks, inputs.checks.plated
    assert settings is not None
    tables: list[CheckTable] = []
    scopes = []
    for index, criterion in enumerate(settings.stress):
        item = (*ITEM, "stress", index)
        scopes.append(_Scope(*_chosen(model, mesh, criterion.groups, item), criterion.cases))
        tables += _stress(inputs, criterion, scopes[-1], item)
    for index, grillage in enumerate(settings.grillages):
        item = (*ITEM, "grillages", index)
        scopes.append(_Scope(*_chosen(model, mesh, grillage.groups, item), grillage.cases))
        tables += _grillage(inputs, grillage, scopes[-1], log, item)
    if not inputs.solved.definitions:
        scopes = []
    local = {name for grillage in settings.grillages for name in grillage.cases}
    overall = [
        name
        for name in inputs.solved.design_cases
        if name not in local or _is_overall(model, inputs.solved.definitions[name])
    ]
    gaps: list[Unchecked] = []
    shells = _rows_of(scopes, "shell")
    if len(shells) and inputs.members is None:
        wear = greatest_wear(checks.wear, mesh.shells.corners[:, :, 2])
        gaps += buckling_gaps(inputs, shells, wear, log)
        gaps += _cases_left_out("shell", mesh.shells.names, scopes, overall)
    if not checks.steel:  # which checks the girders in every case, and bounds their buckling
        girders = [(_rows_of(scopes, "member"), GIRDER_BUCKLING)]
        gaps += unchecked_rows("member", mesh.members.names, girders, partly=True, limit_state="beam_buckling")
        gaps += _cases_left_out("member", mesh.members.names, scopes, overall)
    return Checked(tuple(tables), tuple(gaps)) + _panels(inputs, settings, log)


def _rows_of(scopes: Iterable[_Scope], kind: str) -> Array:
    rows = [scope.shells if kind == "shell" else scope.girders for scope in scopes]
    return np.unique(np.concatenate([np.zeros(0, int), *rows]))


def _is_overall(model: Model, definition: CaseDefinition) -> bool:
    """Whether it loads the whole platform, and so is more than a grillage's local ice."""
    cases = [model.load_cases[name] for name, factor in definition.factors.items() if factor]
    weather = any(kind.is_overall_weather and kind.category != "current" for kind in load_kinds(*cases))
    return weather or any(case.is_earthquake or has_waves(case) for case in cases)


def _cases_left_out(kind: str, names: tuple[str, ...], scopes: list[_Scope], cases: list[str]) -> tuple[Unchecked, ...]:
    """Items that have a criterion, but none in one of the ``cases``. Local ice on a grillage has its own."""
    every = _rows_of(scopes, kind)
    left = {}
    for case in cases:
        in_case = [scope for scope in scopes if not scope.cases or case in scope.cases]
        rows = np.setdiff1d(every, _rows_of(in_case, kind))
        if len(rows):
            left[case] = rows
    if not left:
        return ()
    reason = Message("no criterion under checks.plated.stress holds in {names}", names=some(list(left), 3))
    return unchecked_rows(kind, names, [(rows, reason) for rows in left.values()], partly=True)


def _panels(inputs: CheckInputs, settings: PlatedChecks, log: Log) -> Checked:
    if not settings.mean_strength:
        return Checked()
    if not inputs.solved.definitions:
        reason = Message("the model has no load case to record it in")
        return Checked(unchecked=(Unchecked("platform", tuple(settings.panels), reason, limit_state="local_ice"),))
    case = inputs.solved.design_cases[0]
    tables = []
    for name, panel in settings.panels.items():
        tables += panel_tables(inputs.model, name, panel, settings.mean_strength, inputs.checks.wear, case, log)
    bare = tuple(name for name, panel in settings.panels.items() if not panel.stiffener)
    gap = Unchecked("platform", bare, Message("no stiffener is given"), partly=True, limit_state="local_ice")
    return Checked(tuple(tables), (gap,) if bare else ())


def _chosen(model: Model, mesh: Mesh, groups: Sequence[str] | None, item: Item) -> tuple[Array, Array]:
    """The rows of the shells and of the girders in these groups; with none named, all whose material is a steel."""
    shells = mesh.shells
    entries = model.members.values()
    wanted = is_girder(model) & mesh.members.structural
    wanted &= np.array([setting is not False for setting in model.member_settings("check")], bool)
    if groups is None:
        steels = [name for name, material in model.materials.items() if material.fy or material.Ry or material.grade]
        wanted &= np.array([member.material in steels for member in entries], bool)
        return np.flatnonzero(np.isin(shells.material_names, steels)[shells.material]), np.flatnonzero(wanted)
    member_groups = np.array([member.group or "" for member in entries], str)
    for index, name in enumerate(groups):
        if name not in shells.groups and not (wanted & (member_groups == name)).any():
            known = [*shells.groups, *np.unique(member_groups[wanted & (member_groups != "")]).tolist()]
            raise unknown_name("group of shells or girders", name, known, (*item, "groups", index))
    rows = np.concatenate([np.zeros(0, int), *(shells.groups[name] for name in groups if name in shells.groups)])
    return np.unique(rows), np.flatnonzero(wanted & np.isin(member_groups, groups))


def _stress(inputs: CheckInputs, criterion: StressCriterion, scope: _Scope, item: Item) -> list[CheckTable]:
    model, mesh, checks, cache = inputs.model, inputs.mesh, inputs.checks, inputs.problem.cache
    shells, girders, _ = scope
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
        if material.fy and criterion.design_yield > material.fy:
            problem = f"design_yield is above the fy of '{name}', {material.fy / 1e6:g} MPa"
            raise InputError(problem, "Give each steel a criterion of its own, with groups", item=item)
    chosen = inputs.named_responses(criterion.cases, (*item, "cases")) if criterion.cases else inputs.responses
    tables = []
    if len(shells) and inputs.members is None:
        wear = greatest_wear(checks.wear, mesh.shells.corners[:, :, 2])
        left = (mesh.shells.thickness - wear)[shells]
        require_wall(left.min(), mesh.shells.names[shells[left.argmin()]])
        for response in chosen:
            tables += shell_tables(cache.call(ShellResults, mesh), response, criterion, shells, wear)
    if len(girders):
        sections = cache.call(girder_inputs, model, mesh, checks.wear, girders)
        case = {"R_d": criterion.design_yield, "n": criterion.safety_factor}
        for response in chosen:
            tables += girder_tables(rules.girders, response, sections, case, girders, checks.stations)
    return tables


def _grillage(inputs: CheckInputs, grillage: Grillage, scope: _Scope, log: Log, item: Item) -> list[CheckTable]:
    model, mesh, checks = inputs.model, inputs.mesh, inputs.checks
    shells, rows, _ = scope
    if len(shells):
        problem = "these groups hold shells, and the criterion is on the sections of web girders"
        raise InputError(
            problem, "Draw the girders as members, or check the shells under stress", item=(*item, "groups")
        )
    sections = inputs.problem.cache.call(girder_inputs, model, mesh, checks.wear, rows)
    needed = np.isin(np.arange(len(mesh.members)), rows)
    sections = replace(sections, values=sections.values | {"R_eH": strengths(model, "fy", needed, "RS FOP II 3.1.3.1")})
    area = max(grillage.area, LEAST_GRILLAGE_AREA)
    tables = []
    for response in inputs.named_responses(grillage.cases, (*item, "cases")):
        pressures = {name: model.load_cases[name].ice_pressure for name in response.definition.factors}
        patches = {name: patch for name, patch in pressures.items() if patch}
        if not patches:
            log.assume(
                Message(
                    "checks.plated.grillages: '{case}' has no ice_pressure, so its loads stand for it",
                    case=response.definition.name,
                )
            )
        for name, patch in patches.items():
            contact = patch.contact_area or patch.width * patch.height
            if contact > area * (1 + 1e-9):
                raise InputError(
                    f"its pressure is that of {contact:g} m2, but RS FOP II 3.1.4.3 takes that of {area:g} m2",
                    f"Give contact_area: {area:g}",
                    item=("load_cases", name, "ice_pressure"),
                )
        tables += girder_tables(rules.grillages, response, sections, {}, rows, checks.stations)
    return tables
