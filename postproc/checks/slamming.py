"""The check of members in the wave zone for slam. It leaves the cases' own results as they are."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import case_angles
from fopfem.loads.lookup import in_groups, model_of_case
from fopfem.loads.npd import RULES
from fopfem.loads.npd.local_slam import LocalSlam, local_slam
from fopfem.loads.npd.slamming import note_slam
from fopfem.loads.waves.surface import has_waves, surface_wave
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.immersion import morison_coefficients
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.sea import Slamming
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.worst_of import exceeding, retitled, rows_where, worst_of
from fopfem.postproc.checks.run import check_again
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System

ITEM = ("checks", "slamming")


def slam_checks(inputs: CheckInputs, system: System, log: Log) -> Checked:
    """The records of the struck members and their joints, and the gaps, in each design case with its slam added.

    Args:
        system: That of the static cases, on which the slam is solved.
    """
    model, mesh, solved = inputs.model, inputs.mesh, inputs.solved
    design = [solved.definitions[name] for name in solved.design_cases]
    acting = dict.fromkeys(name for definition in design for name, factor in definition.factors.items() if factor)
    waves = [name for name in acting if has_waves(model.load_cases[name])]
    if not len(mesh.members) or not waves:
        return Checked()
    with_slam_load = [name for name in waves if model.load_cases[name].slamming]
    if with_slam_load:
        log.cover("slamming", "checked", Message("as a load of {names}", names=some(with_slam_load)))
    slams = {}
    for name in waves:
        slam = _slam(inputs, name, log)
        if slam:
            slams[name] = slam
    if not slams:
        log.cover("slamming", "ruled out", Message("no member more than 25 degrees from upright lies in the wave zone"))
        return Checked()
    cases = _with_slam_terms(design, slams, log)
    if not cases:
        return Checked()
    load_responses = {f"{name}:slam": solve_static(system, slam.loads) for name, slam in slams.items()}
    struck = {mesh.members.names[row] for slam in slams.values() for row in slam.members}
    checked = check_again(replace(inputs, solved=solved.updated(cases, load_responses)), cases, log, struck)
    tables = [_of_struck(table, struck) for table in checked.tables if table.rule.check != "deflection"]
    members = some(sorted(struck), 2)
    if any(len(table.rows) for table in tables):
        note = Message("{members}, with the other loads as the surface arrives", members=members)
        log.cover("slamming", "checked", note)
    else:
        log.cover("slamming", "missing", Message("a check of the strength of {members}", members=members))
    return Checked(tuple(tables), checked.unchecked)


def _with_slam_terms(design: list[CaseDefinition], slamming: Collection[str], log: Log) -> dict[str, CaseDefinition]:
    """The design cases that hold one of the load cases ``slamming``, with its slam."""
    cases = {}
    for definition in design:
        factors = definition.factors.items()
        terms = [Term(f"{name}:slam", factor) for name, factor in factors if factor and name in slamming]
        if not terms:
            continue
        try:
            cases[definition.name] = definition.with_terms(*terms)
        except InputError:  # a stepped case takes no further load
            note = Message("slamming as a load of {case}, which is solved step by step", case=definition.name)
            log.cover("slamming", "missing", note)
    return cases


def with_slam(checked: Checked, slam: Checked) -> Checked:
    """Adds those records of ``slam_checks`` that slam raises, and the gaps that it opens."""
    if not (slam.tables or slam.unchecked):
        return checked
    raised = [retitled(table, Message("under wave slam")) for table in exceeding(slam.tables, checked.tables)]
    members = (replace(table, rule=replace(table.rule, check="slamming")) for table in raised if table.kind == "member")
    joints = tuple(table for table in raised if table.kind == "joint")
    return worst_of(checked, Checked(joints, slam.unchecked)) + Checked(tuple(members))


def _slam(inputs: CheckInputs, name: str, log: Log) -> LocalSlam | None:
    """On the members that the case's own ``slamming`` does not load. Those that the user leaves out are missing."""
    model = model_of_case(inputs.model, name)
    case = inputs.model.load_cases[name]
    mesh = inputs.mesh
    assert model.checks and model.site
    keys = model.checks.slamming if isinstance(model.checks.slamming, Slamming) else Slamming()
    exposed = morison_coefficients(model)[:, 4] > 0
    if case.slamming:
        exposed &= ~in_groups(model, case.slamming.groups, ("load_cases", name, "slamming", "groups"))
    asked = in_groups(model, keys.groups, (*ITEM, "groups")) & bool(model.checks.slamming)
    headings, phases = case_angles(case)
    if case.history:  # Its slam acts throughout.
        headings = np.array([case.history.heading or 0.0])
    wave = surface_wave(model, name)

    def on(wanted: Array) -> LocalSlam | None:
        return local_slam(model, mesh, case, keys, wave, wanted, headings, phases) if wanted.any() else None

    left_out = on(exposed & ~asked)
    if left_out:
        names = some([mesh.members.names[row] for row in left_out.members], 2)
        log.cover("slamming", "missing", Message("checks.slamming for {names}, in the wave zone", names=names))
    slam = on(exposed & asked)
    if slam:
        calculation = CalculationRecord(RULES, log, ("load_cases", name))
        note_slam(calculation, mesh.members, model.site.water_density, keys, slam.struck)
        calculation.governs(Message("a local load, in the checks of the struck members and their joints alone"))
        calculation.record(Message("Slamming"), "3.2.3.4")
    return slam


def _of_struck(table: CheckTable, names: set[str]) -> CheckTable:
    items = table.parts if table.kind == "joint" else [table.names[row] for row in table.rows]
    return rows_where(table, np.array([table.kind in ("member", "joint") and item in names for item in items], bool))
