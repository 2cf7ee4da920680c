"""Runs the checks that a model asks for, and lists what none of them covers."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.steels import is_concrete
from fopfem.models.threads import side_by_side
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.joints import joint_checks
from fopfem.postproc.checks.piles.run import pile_checks
from fopfem.postproc.checks.steel import MemberChecks
from fopfem.postproc.piles import PileSolution
from fopfem.solvers.response.case_response import CaseResponse


def run_checks(
    model: Model,
    mesh: Mesh,
    steel: MemberChecks,
    responses: Sequence[CaseResponse],
    log: Log,
    piles: PileSolution | None,
) -> Checked:
    if model.checks is None:
        return Checked()
    later = Log()  # its own, so that the order of what is said does not depend on the threads
    members, others = side_by_side(
        lambda: steel.checked(responses, log),
        lambda: pile_checks(model, piles, responses, later) + joint_checks(model, mesh, responses, later),
    )
    log.extend(later)
    checked = members + others
    if model.checks.plated:
        from fopfem.postproc.checks.plated import plated_checks

        checked += plated_checks(model, mesh, responses, log)
    if model.checks.concrete:
        from fopfem.postproc.checks.concrete import concrete_checks

        checked += concrete_checks(model, mesh, responses, log)
    if model.checks.platform or model.site:
        from fopfem.postproc.checks.platform import platform_checks

        checked += platform_checks(model, mesh, responses, log)
    if not responses:
        log.warn("checks: there is no load case to check")
    return checked + Checked(unchecked=_left_over(model, mesh, checked))


def _left_over(model: Model, mesh: Mesh, checked: Checked) -> tuple[Unchecked, ...]:
    gaps: list[Unchecked] = []
    for kind, names in (("member", mesh.members.names), ("shell", mesh.shells.names)):
        covered = {name for gap in checked.unchecked if gap.kind == kind and not gap.partly for name in gap.items}
        rows: dict[int, tuple[tuple[str, ...], set[int]]] = {}
        for table in checked.tables:
            if table.kind == kind:
                rows.setdefault(id(table.names), (table.names, set()))[1].update(table.rows.tolist())
        covered.update(shared[row] for shared, used in rows.values() for row in used)
        left = np.array([name not in covered for name in names], bool)
        if not left.any():
            continue
        concrete = is_concrete(model, mesh, kind)
        steel_state, steel_key = ("members", "steel") if kind == "member" else ("plating", "plated")
        for chosen, limit_state, key in (
            (left & ~concrete, steel_state, steel_key),
            (left & concrete, "concrete", "concrete"),
        ):
            reason = f"none of the checks that were asked for covers it. Give checks.{key}"
            gaps += unchecked_rows(kind, names, [(chosen, reason)], limit_state=limit_state)
    return tuple(gaps)
