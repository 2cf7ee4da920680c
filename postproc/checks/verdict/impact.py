"""Whether the structure stays elastic under an impact, as the impact's force assumes. NPD 1987 5.3.2."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.log import Log, Step, Working
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.section_moduli import section_moduli
from fopfem.solvers.response.case_response import CaseResponse

STATIONS = 5


def cover_elastic_impact(model: Model, response: CaseResponse, log: Log) -> None:
    members, case = response.mesh.members, response.definition.name
    shares = _yield_shares(model, response) if len(members) else np.zeros(0)
    unknown: list[str] = [members.names[row] for row in np.flatnonzero(np.isnan(shares))]
    if len(response.mesh.shells):
        unknown.append(Message("the shells"))
    if unknown:
        log.cover(
            "impact",
            "missing",
            Message("{case}: it is not known whether {names} stay elastic", case=case, names=some(unknown, 2)),
        )
        log.warn(
            Message(
                "{case}: the impact force holds only while nothing yields, and that is not known for {names}. "
                "Check their stresses, or give members a shape and fy",
                case=case,
                names=some(unknown),
            )
        )
    if np.isnan(shares).all():
        return
    row = int(np.nanargmax(shares))
    worst = float(shares[row])
    member = members.names[row]
    if worst <= 1:
        log.cover(
            "impact",
            "ruled out",
            Message("{case}: stresses reach {worst:.2f} of the yield stress", case=case, worst=worst),
        )
    else:
        log.cover(
            "impact",
            "missing",
            Message("{case}: '{member}' yields, which needs a plastic analysis", case=case, member=member),
        )
        log.warn(
            Message(
                "{case}: the impact has left the elastic range, as '{member}' reaches {worst:.2f} times its "
                "yield stress. The force is then too high and the deflection too low. Give the stiffness of "
                "the fender or the ship, assess the plastic energy separately, or analyse the structure with "
                "that member lost",
                case=case,
                member=member,
                worst=worst,
            )
        )
    meaning = Message("greatest normal stress over yield, in {member}", member=member)
    step = Step("sigma/fy", worst, "", meaning, description=Message("(N / A + M / W) / fy at the worst station"))
    branch = Message("beyond the elastic range") if worst > 1 else Message("within the elastic range")
    log.record(Working(Message("Elastic range of an impact"), "NPD 1987 5.3.2", (), (step,), branch, case))


def _yield_shares(model: Model, response: CaseResponse) -> Array:
    """For each member; NaN where its shape or its strength is not known."""
    members = response.mesh.members
    moduli = section_moduli(model)
    rows = np.arange(len(members))
    at = response.stations(rows, STATIONS)
    section = members.section_at(rows, at)
    forces = np.abs(response.force_states(rows, at))
    tube = np.hypot(forces[:, :, 4], forces[:, :, 5]) * (members.tube_at(rows, at)[0] / (2 * section.Iy))[..., None]
    shape = forces[:, :, 4] / moduli["W_y"][:, None, None] + forces[:, :, 5] / moduli["W_z"][:, None, None]
    stress = forces[:, :, 0] / section.A[..., None] + np.where(members.is_tube[:, None, None], tube, shape)
    materials = [model.materials[member.material] for member in model.members.values()]
    shares = stress.max(axis=(1, 2)) / np.array([material.fy or material.Ry for material in materials], float)
    return np.where([setting is False for setting in model.member_settings("check")], 0.0, shares)
