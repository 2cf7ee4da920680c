"""The check of members in the wave zone for slam. It leaves the cases' own results as they are."""

from dataclasses import replace

import numpy as np

from fopfem.job.recheck import Check, checked_again
from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.cases import case_angles
from fopfem.loads.lookup import in_groups, model_of_case
from fopfem.loads.npd import RULES
from fopfem.loads.npd.local_slam import LocalSlam, local_slam
from fopfem.loads.npd.slamming import note_slam
from fopfem.loads.waves.surface import has_waves, surface_wave
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.immersion import morison_coefficients
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Slamming
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.worst_of import exceeding, retitled, rows_where, worst_of
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.definition import Term
from fopfem.solvers.system import System

ITEM = ("checks", "slamming")


def slam_checks(model: Model, solution: Solution, system: System, check: Check) -> list[CheckTable]:
    """The records of the struck members and their joints."""
    assert model.checks
    log, design = solution.log, [solution.cases[name] for name in solution.design_cases]
    held = dict.fromkeys(name for definition in design for name, factor in definition.factors.items() if factor)
    if not len(solution.mesh.members) or not (waves := [name for name in held if has_waves(model.load_cases[name])]):
        return []
    own = [name for name in waves if model.load_cases[name].slamming]
    if own:
        log.cover("slamming", "checked", f"as a load of {some(own)}")
    keys = model.checks.slamming if isinstance(model.checks.slamming, Slamming) else Slamming()
    slams = {name: slam for name in waves if (slam := _slam(model, solution, name, keys))}
    if not slams:
        log.cover("slamming", "ruled out", "no member more than 25 degrees from upright lies in the wave zone")
        return []
    load_responses = {f"{name}:slam": solve_static(system, slam.loads) for name, slam in slams.items()}
    cases = {}
    for definition in design:
        terms = [
            Term(f"{name}:slam", factor) for name, factor in definition.factors.items() if factor and name in slams
        ]
        if terms:
            cases[definition.name] = replace(definition, terms=(*definition.terms, *terms))
    struck = np.unique(np.concatenate([slam.members for slam in slams.values()]))
    loaded = replace(
        solution,
        load_responses=solution.load_responses | load_responses,
        cases=solution.cases | cases,
        piles=None,
        footing=None,
    )
    names = {solution.mesh.members.names[row] for row in struck}
    checks = model.checks.model_copy(update=dict.fromkeys(("piles", "platform", "foundation", "deflection")))
    checked = checked_again(model.model_copy(update={"checks": checks}), loaded, cases, check, names)
    for gap in checked.unchecked:
        if gap.limit_state == "beam_buckling":
            log.cover(gap.limit_state, "missing", gap.note)
    tables = [_of_struck(table, names) for table in checked.tables]
    if not any(len(table.rows) for table in tables):
        log.cover("slamming", "missing", f"a check of the strength of {some(sorted(names), 2)}")
        return []
    log.cover("slamming", "checked", f"{some(sorted(names), 2)}, with the other loads as the surface arrives")
    return tables


def with_slam(checked: Checked, slam: list[CheckTable]) -> Checked:
    """Adds those records of ``slam_checks`` that slam raises."""
    if not slam:
        return checked
    raised = [retitled(table, "under wave slam") for table in exceeding(slam, checked.tables)]
    members = (replace(table, rule=replace(table.rule, check="slamming")) for table in raised if table.kind == "member")
    joints = tuple(table for table in raised if table.kind == "joint")
    return worst_of(checked, Checked(joints)) + Checked(tuple(members))


def _slam(model: Model, solution: Solution, name: str, keys: Slamming) -> LocalSlam | None:
    """On the members that the case's own ``slamming`` does not load. Those that the user leaves out are missing."""
    model, case, mesh, log = model_of_case(model, name), model.load_cases[name], solution.mesh, solution.log
    assert model.checks and model.site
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
        log.cover("slamming", "missing", f"checks.slamming for {names}, in the wave zone")
    slam = on(exposed & asked)
    if slam:
        calculation = CalculationRecord(RULES, log, ("load_cases", name))
        note_slam(calculation, mesh.members, model.site.water_density, keys, slam.struck)
        calculation.governs("a local load, in the checks of the struck members and their joints alone")
        calculation.record("Slamming", "3.2.3.4")
    return slam


def _of_struck(table: CheckTable, names: set[str]) -> CheckTable:
    items = table.parts if table.kind == "joint" else [table.names[row] for row in table.rows]
    return rows_where(table, np.array([table.kind in ("member", "joint") and item in names for item in items], bool))
