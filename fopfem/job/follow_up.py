"""What can be said of a load only once its case is solved: padeye forces, and whether an impact stays elastic."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.rigging import cover_lifting_gear
from fopfem.loads.vsn import RULES, erection
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import some
from fopfem.models.log import Log, Step, Working
from fopfem.models.schema.actions import Rigging
from fopfem.models.schema.model import Model
from fopfem.models.section_moduli import section_moduli
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

STATIONS = 5


def follow_up(model: Model, solution: Solution, log: Log) -> None:
    cover_lifting_gear(model, log)
    blows = {name for name, case in model.load_cases.items() if case.collision or case.dropped_object or case.berthing}
    for name, definition in solution.cases.items():
        case = model.load_cases.get(name)
        if case and case.rigging:
            _padeyes(
                solution.response(name), case.rigging, CalculationRecord(RULES, log, ("load_cases", name, "rigging"))
            )
        if name in solution.design_cases and blows.intersection(definition.factors):
            _elastic_range(model, solution.response(name), log)


def _padeyes(response: CaseResponse, rigging: Rigging, common: CalculationRecord) -> None:
    onshore = rigging.dynamic_factor
    for index, name in enumerate(rigging.slings):
        row, calculation = response.mesh.member(name, (*common.item, "slings", index)), common.fresh()
        static = response.steady(response.forces(np.array([row]), np.array([[0.5]])))[0, 0, 0].min()
        if static <= 0:
            raise calculation.error(
                f"'{name}' would have to push with {-static / 1e3:.4g} kN, so it hangs slack",
                "Put padeyes all round the centre of gravity, or leave that sling out",
            )
        calculation.given("T", static, "N", "force in the sling, unfactored")
        dynamic = (f"{onshore:g}",) * 2 if onshore else ("2", "1.35")
        padeye = erection.rigging_force(static, at_padeye=True, onshore_factor=onshore)
        gear = erection.rigging_force(static, at_padeye=False, onshore_factor=onshore)
        calculation.step(
            "F_padeye", padeye, "N", "design force on the padeye, along the sling", f"1.2 * {dynamic[0]} T", "3.6.2"
        )
        side = erection.padeye_side_force(static)
        calculation.step("F_side", side, "N", "and across its plane, at the hole", "0.06 * 1.2 T", "3.6.4")
        calculation.step(
            "F_gear", gear, "N", "design force in the sling and other gear", f"1.2 * {dynamic[1]} T", "3.6.2"
        )
        shackle = "heavy shackle" if static >= erection.HEAVY_SHACKLE * GRAVITY else "light shackle"
        for part in ("padeye", "sling", shackle, "other gear"):
            force, symbol = (padeye, "F_padeye") if part == "padeye" else (gear, "F_gear")
            load, formula = erection.breaking_load(force, part), f"{erection.SAFETY[part]:g} {symbol}"
            calculation.step(f"R, {part}", load, "N", "least load at the tensile strength", formula, "3.6.5")
        calculation.governs("onshore, with the dynamic factor given" if onshore else "at sea")
        calculation.record(f"Rigging of {name}", "3.6")


def _elastic_range(model: Model, response: CaseResponse, log: Log) -> None:
    members, name = response.mesh.members, response.definition.name
    shares = _yield_shares(model, response) if len(members) else np.zeros(0)
    unknown = [members.names[row] for row in np.flatnonzero(np.isnan(shares))]
    if len(response.mesh.shells):
        unknown.append("the shells")
    if unknown:
        log.cover("impact", "missing", f"{name}: it is not known whether {some(unknown, 2)} stay elastic")
        log.warn(
            f"{name}: the impact force holds only while nothing yields, and that is not known for {some(unknown)}. "
            "Check their stresses, or give members a shape and fy"
        )
    if np.isnan(shares).all():
        return
    row = int(np.nanargmax(shares))
    worst, member = float(shares[row]), members.names[row]
    if worst <= 1:
        log.cover("impact", "ruled out", f"{name}: stresses reach {worst:.2f} of the yield stress")
    else:
        log.cover("impact", "missing", f"{name}: '{member}' yields, which needs a plastic analysis")
        log.warn(
            f"{name}: the impact has left the elastic range, as '{member}' reaches {worst:.2f} times its yield stress. "
            "The force is then too high and the deflection too low. Give the stiffness of the fender or the ship, "
            "assess the plastic energy separately, or analyse the structure with that member lost"
        )
    step = Step("sigma/fy", worst, "", f"greatest normal stress over yield, in {member}", "(N / A + M / W) / fy")
    branch = "beyond the elastic range" if worst > 1 else "within the elastic range"
    log.record(Working("Elastic range of an impact", "NPD 1987 5.3.2", (), (step,), branch, name))


def _yield_shares(model: Model, response: CaseResponse) -> Array:
    """For each member; NaN where its shape or its strength is not known."""
    members, moduli = response.mesh.members, section_moduli(model)
    rows = np.arange(len(members))
    at = response.stations(rows, STATIONS)
    section, forces = members.section_at(rows, at), np.abs(response.force_states(rows, at))
    tube = np.hypot(forces[:, :, 4], forces[:, :, 5]) * (members.tube_at(rows, at)[0] / (2 * section.Iy))[..., None]
    shape = forces[:, :, 4] / moduli["W_y"][:, None, None] + forces[:, :, 5] / moduli["W_z"][:, None, None]
    stress = forces[:, :, 0] / section.A[..., None] + np.where(members.is_tube[:, None, None], tube, shape)
    materials = [model.materials[member.material] for member in model.members.values()]
    shares = stress.max(axis=(1, 2)) / np.array([material.fy or material.Ry for material in materials], float)
    return np.where([given is False for given in model.member_settings("check")], 0.0, shares)
