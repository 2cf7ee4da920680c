"""Temperature, lack of fit and settlement. NPD 1987 section 4."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.lookup import in_groups, nodes_of
from fopfem.loads.npd import RULES
from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.actions import Temperature
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.spans import Spans

HOT = 200.0
"""A change of more kelvin than this is likely to alter the steel, or to be an absolute temperature."""


@formula("strain")
def free_strain(alpha: Array | float, dT: float) -> Array | float:
    """NPD 1987 4.1: greatest free strain."""
    return alpha * abs(dT)


def thermal_strain(expansion: Array, change: float, gradient: tuple[float, float]) -> Array:
    """``(members, 3)``: the free axial strain, and the curvatures about y and z. NPD 1987 4.1."""
    axial = np.sign(change) * free_strain(expansion, change)
    return np.column_stack([axial, expansion * gradient[1], -expansion * gradient[0]])


@formula("strain")
def misfit_strain(excess: float, L: float) -> float:
    """NPD 1987 4.2: free strain."""
    return excess / L


def deformation_loads(context: LoadContext) -> list[Loads]:
    """The case's ``temperature``, ``lack_of_fit`` and ``settlement``."""
    mesh, case, log, item = context.mesh, context.case, context.log, context.item
    strain = np.zeros((len(mesh.members), 3))
    for index, temperature in enumerate(case.temperature):
        strain += _heated(
            context.model, mesh, temperature, CalculationRecord(RULES, log, (*item, "temperature", index))
        )
    if case.lack_of_fit:
        strain[:, 0] += _misfits(mesh, case, CalculationRecord(RULES, log, (*item, "lack_of_fit")))
    moved = _settled(mesh, case, CalculationRecord(RULES, log, (*item, "settlement"))) if case.settlement else None
    return [Loads(strain=strain[..., None] if strain.any() else None, settlement=moved)]


def _misfits(mesh: Mesh, case: LoadCase, calculation: CalculationRecord) -> Array:
    """``(members,)``: the free axial strain."""
    strains = np.zeros(len(mesh.members))
    for index, misfit in enumerate(case.lack_of_fit):
        row = mesh.member(misfit.member, (*calculation.item, index, "member"))
        calculation.given(f"excess, {misfit.member}", misfit.excess, "m", "by which it is too long")
        calculation.given(f"L, {misfit.member}", mesh.members.length[row], "m", "length of the member")
        strain = calculation.compute(misfit_strain, f"strain, {misfit.member}")
        strains[row] += strain
        if abs(strain) > 0.01:
            calculation.warn(
                Message(
                    "'{member}' is out by {share:.1%} of its length, over 1 %. Check the units",
                    member=misfit.member,
                    share=abs(strain),
                )
            )
    calculation.record(Message("Lack of fit"), "4.2")
    return strains


def _heated(model: Model, mesh: Mesh, temperature: Temperature, calculation: CalculationRecord) -> Array:
    """A member that lies partly between the heights takes the strain of that part, spread over its length."""
    members = mesh.members
    chosen = in_groups(
        model, temperature.groups if temperature.groups or temperature.members else None, (*calculation.item, "groups")
    )
    for index, name in enumerate(temperature.members):
        chosen[mesh.member(name, (*calculation.item, "members", index))] = True
    bottom = -1e30 if temperature.bottom is None else temperature.bottom
    top = 1e30 if temperature.top is None else temperature.top
    spans = Spans.whole(np.flatnonzero(chosen)).cut_at_heights(members, [bottom, top])
    middle = spans.heights(members).mean(axis=1)
    share = np.bincount(spans.member, (spans.end - spans.start) * ((middle > bottom) & (middle <= top)), len(members))
    expansion = np.array([model.materials[member.material].expansion for member in model.members.values()], float)
    missing = np.isnan(expansion) & (share > 0)
    if missing.any():
        item = ("materials", model.members[members.names[missing.argmax()]].material)
        raise InputError("a load case heats it, and it has no expansion", "Give expansion, per kelvin", item=item)
    if not share.any():
        calculation.warn(Message("it heats no member. Check the heights: z is up from mean sea level"))
    if len(mesh.shells) and not (temperature.groups or temperature.members):
        calculation.warn(Message("it heats the members only, not the shells"))
    if abs(temperature.change) > HOT:
        calculation.warn(
            Message(
                "a change of {change:g} K is over {limit:g} K, and the materials keep their cold properties",
                change=temperature.change,
                limit=HOT,
            )
        )
    calculation.given("dT", temperature.change, "K", "change from the reference temperature")
    for axis, gradient in zip("yz", temperature.gradient, strict=True):
        calculation.given(f"dT/d{axis}", gradient, "K/m", Message("gradient along the member's {axis}", axis=axis))
    expansion = np.nan_to_num(expansion) * share
    greatest = np.abs(expansion).max(initial=0)
    calculation.given(
        "alpha", greatest, "1/K", "greatest coefficient of expansion, times the share of the member that is heated"
    )
    calculation.compute(free_strain)
    calculation.governs(Message("on {count} members", count=np.count_nonzero(share)))
    calculation.record(Message("Temperature"), "4.1")
    return thermal_strain(expansion, temperature.change, temperature.gradient)


def _settled(mesh: Mesh, case: LoadCase, calculation: CalculationRecord) -> Array:
    moved = np.zeros((len(mesh.points), 6, 1))
    for index, settlement in enumerate(case.settlement):
        nodes = nodes_of(mesh, [settlement.node], (*calculation.item, index, "node"))
        motion = np.append(settlement.movement, np.radians(settlement.rotation))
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
                f"{DIRECTIONS[direction]}, {settlement.node}", motion[direction], unit, "movement of the support"
            )
    calculation.record(Message("Settlement"), "4.3")
    return moved
