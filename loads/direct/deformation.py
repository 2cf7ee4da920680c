"""Temperature, lack of fit and settlement. NPD 1987 section 4."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.lookup import in_groups, nodes_of
from fopfem.loads.npd import RULES
from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.models.schema.actions import Temperature
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.spans import Spans

HOT = 200.0
"""A change of more kelvin than this is likely to alter the steel, or to be an absolute temperature."""


def thermal_strain(expansion: Array, change: float, gradient: tuple[float, float]) -> Array:
    """``(members, 3)``: the free axial strain, and the curvatures about y and z. NPD 1987 4.1."""
    return np.outer(expansion, (change, gradient[1], -gradient[0]))


def misfit_strain(excess: float, length: float) -> float:
    """Of a member that was made too long. NPD 1987 4.2."""
    return excess / length


def deformation_loads(context: LoadContext) -> list[Loads]:
    model, mesh, case, log, item = context.model, context.mesh, context.case, context.log, context.item
    strain = np.zeros((len(mesh.members), 3))
    for index, one in enumerate(case.temperature):
        strain += _heated(model, mesh, one, CalculationRecord(RULES, log, (*item, "temperature", index)))
    calculation = CalculationRecord(RULES, log, (*item, "lack_of_fit"))
    for index, misfit in enumerate(case.lack_of_fit):
        row = mesh.member(misfit.member, (*calculation.item, index, "member"))
        calculation.given(f"excess, {misfit.member}", misfit.excess, "m", "by which it is too long")
        value = misfit_strain(misfit.excess, mesh.members.length[row])
        strain[row, 0] += calculation.step(f"strain, {misfit.member}", value, "", "free strain", "excess / L", "4.2")
        if abs(value) > 0.01:
            calculation.warn(f"'{misfit.member}' is out by {abs(value):.1%} of its length, over 1 %. Check the units")
    if case.lack_of_fit:
        calculation.record("Lack of fit", "4.2")
    moved = _settled(mesh, case, CalculationRecord(RULES, log, (*item, "settlement"))) if case.settlement else None
    return [Loads(strain=strain[..., None] if strain.any() else None, settlement=moved)]


def _heated(model: Model, mesh: Mesh, given: Temperature, calculation: CalculationRecord) -> Array:
    """A member that lies partly between the heights takes the strain of that part, spread over its length."""
    members = mesh.members
    chosen = in_groups(model, given.groups if given.groups or given.members else None, (*calculation.item, "groups"))
    chosen[[mesh.member(name, (*calculation.item, "members", index)) for index, name in enumerate(given.members)]] = (
        True
    )
    bottom, top = -1e30 if given.bottom is None else given.bottom, 1e30 if given.top is None else given.top
    spans = Spans.whole(np.flatnonzero(chosen)).cut_at_heights(members, [bottom, top])
    middle = spans.heights(members).mean(axis=1)
    share = np.bincount(spans.member, (spans.end - spans.start) * ((middle > bottom) & (middle <= top)), len(members))
    expansion = np.array([model.materials[member.material].expansion for member in model.members.values()], float)
    missing = np.isnan(expansion) & (share > 0)
    if missing.any():
        item = ("materials", model.members[members.names[missing.argmax()]].material)
        raise InputError("a load case heats it, and it has no expansion", "Give expansion, per kelvin", item=item)
    if not share.any():
        calculation.warn("it heats no member. Check the heights: z is up from mean sea level")
    if len(mesh.shells) and not (given.groups or given.members):
        calculation.warn("it heats the members only, not the shells")
    if abs(given.change) > HOT:
        calculation.warn(
            f"a change of {given.change:g} K is over {HOT:g} K, and the materials keep their cold properties"
        )
    calculation.given("dT", given.change, "K", "change from the reference temperature")
    for axis, gradient in zip("yz", given.gradient, strict=True):
        calculation.given(f"dT/d{axis}", gradient, "K/m", f"gradient along the member's {axis}")
    strain = thermal_strain(np.nan_to_num(expansion) * share, given.change, given.gradient)
    calculation.step("strain", np.abs(strain[:, 0]).max(initial=0), "", "greatest free strain", "alpha |dT|", "4.1")
    calculation.governs(f"on {np.count_nonzero(share)} members")
    calculation.record("Temperature", "4.1")
    return strain


def _settled(mesh: Mesh, case: LoadCase, calculation: CalculationRecord) -> Array:
    moved = np.zeros((len(mesh.points), 6, 1))
    for index, one in enumerate(case.settlement):
        nodes, motion = (
            nodes_of(mesh, [one.node], (*calculation.item, index, "node")),
            np.append(one.movement, np.radians(one.rotation)),
        )
        loose = (motion != 0) & ~mesh.held[nodes]
        if loose.any():
            node, direction = np.argwhere(loose)[0]
            raise InputError(
                f"no support holds node '{mesh.node_names[nodes[node]]}' in {DIRECTIONS[direction]}",
                "Only supports can be moved. For a pile or a spring, give the member above it a lack_of_fit",
                item=(*calculation.item, index),
            )
        moved[nodes, :, 0] += motion
        for direction in np.flatnonzero(motion):
            unit = "m" if direction < 3 else "rad"
            calculation.given(
                f"{DIRECTIONS[direction]}, {one.node}", motion[direction], unit, "movement of the support"
            )
    calculation.record("Settlement", "4.3")
    return moved
