"""Runs the checks of the platform as a whole: the air gap, and those that a model asks for."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.vsn.erection import LIFTED, SAFETY, rigging_force
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.platform import Lifting, Overturning, PadeyePlate, Sway
from fopfem.postproc.checks.engine.cases import design_responses, named_responses
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.tables import platform_tables
from fopfem.postproc.checks.platform.clearance import clearance_checks
from fopfem.postproc.checks.platform.rules import rule_set
from fopfem.solvers.response.case_response import CaseResponse

ITEM = ("checks", "platform")
PARTS = {
    "padeye": "padeye",
    "sling": "sling",
    "shackle": "light shackle",
    "heavy_shackle": "heavy shackle",
    "connector": "heavy shackle",
    "other": "other gear",
}
"""The row of VSN 51.3-85 3.6.5 for each kind of gear."""


def platform_checks(model: Model, mesh: Mesh, responses: Sequence[CaseResponse], log: Log) -> Checked:
    if model.checks is None:
        return Checked()
    given = model.checks.platform
    checked = clearance_checks(model, mesh, given.clearance if given else None, responses, log)
    if given is None:
        return checked
    tables = _sway(mesh, given.sway, responses, log) if given.sway else []
    if given.overturning:
        tables += _overturning(model, mesh, given.overturning, responses, log)
        reason = "sliding, and the bearing of mudmats, are not checked while it stands unpiled"
        checked += Checked(unchecked=(Unchecked("platform", ("block",), reason, True, "foundation"),))
    if given.lifting:
        checked += _lifting(model, mesh, given.lifting, responses, log)
    return checked + Checked(tuple(tables))


def _sway(mesh: Mesh, given: Sway, responses: Sequence[CaseResponse], log: Log) -> list[CheckTable]:
    item = (*ITEM, "sway")
    nodes = np.array([mesh.node(name, (*item, "top", index)) for index, name in enumerate(given.top)])
    height = mesh.points[nodes, 2].mean() - given.bottom
    if height <= 0:
        raise InputError("bottom is not below the top nodes", "Give it as a height, z up", item=(*item, "bottom"))
    tables = []
    for response in named_responses(responses, given.cases, (*item, "cases")):
        if any(abs(factor) not in (0, 1) for factor in response.definition.factors.values()):
            log.warn(
                f"checks.platform.sway: '{response.definition.name}' has load factors, but VSN 51.3-85 1.2.8 takes none"
            )
        moves = np.linalg.norm(response.extreme(lambda load: load.displacement[:][nodes, :2]), axis=1)
        node, position = np.unravel_index(moves.argmax(), moves.shape)
        inputs = {"u": moves.max(), "h": height}
        tables += platform_tables(rule_set, response.definition.name, "block", inputs, int(position), given.top[node])
    return tables


def _overturning(
    model: Model, mesh: Mesh, given: Overturning, responses: Sequence[CaseResponse], log: Log
) -> list[CheckTable]:
    item = (*ITEM, "overturning")
    start, end = _edges(mesh, given, log)
    along = mesh.points[end] - mesh.points[start]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    # The outline runs anticlockwise, so a positive moment about an edge lifts the inside.
    levers = np.column_stack([np.cross(along, mesh.base_point - mesh.points[start]), along])

    def tipping(response: CaseResponse) -> Array:
        return response.extreme(lambda load: levers @ load.base, 1)

    known = {response.definition.name: response for response in responses}
    still, weight, lift = {}, np.zeros(len(start)), np.zeros(len(start))
    for index, name in enumerate(given.weights):
        case = model.load_cases.get(name)
        if case is None or name not in known:
            raise unknown_name("load case", name, model.load_cases, (*item, "weights", index))
        if known[name].definition.positions > 1 or (
            case.buoyancy and case.model_fields_set - {"buoyancy", "kind", "water_level"}
        ):
            problem = f"only weight takes the factor 0.9, and '{name}' holds more than weight or buoyancy alone"
            raise InputError(problem, "Give the buoyancy a case of its own", item=(*item, "weights", index))
        if name not in still:
            still[name] = tipping(known[name])[:, 0]
            lift, weight = (lift + still[name], weight) if case.buoyancy else (lift, weight - still[name])
    if model.site and not any(model.load_cases[name].buoyancy for name in still):
        raise InputError("none of them holds the buoyancy", "Add a case with buoyancy: true", item=(*item, "weights"))
    tables, holding = [], 0.9 * weight - lift
    for response in named_responses(responses, given.cases, (*item, "cases")):
        factors = response.definition.factors
        for name in factors.keys() - still.keys():
            if model.load_cases[name].self_weight or model.load_cases[name].buoyancy:
                problem = f"'{name}' has weight or buoyancy, and is not among the weights"
                raise InputError(
                    problem, "Keep weight apart from the sea's loads, and name its case", item=(*item, "cases")
                )
        moments = tipping(response) - sum(factors.get(name, 0.0) * moment[:, None] for name, moment in still.items())
        edge = int(holding.argmin() if holding.min() <= 0 else (moments.max(axis=1) / holding).argmax())
        inputs = {"M_G": weight[edge], "M_B": lift[edge], "M_o": moments[edge].max()}
        about = f"about {mesh.node_names[start[edge]]} to {mesh.node_names[end[edge]]}"
        tables += platform_tables(
            rule_set, response.definition.name, "block", inputs, int(moments[edge].argmax()), about
        )
    return tables


def _edges(mesh: Mesh, given: Overturning, log: Log) -> tuple[Array, Array]:
    """The nodes at the two ends of each edge of the feet's outline, anticlockwise from above."""
    from scipy.spatial import ConvexHull, QhullError

    item = (*ITEM, "overturning", "feet")
    if given.feet:
        feet = np.array([mesh.node(name, (*item, index)) for index, name in enumerate(given.feet)])
    else:
        feet = np.flatnonzero(mesh.held[:, 2] | (mesh.springs[:, 2] > 0))
        log.assume("checks.platform.overturning: the block stands on the nodes that are held vertically")
    try:
        outline = feet[ConvexHull(mesh.points[feet, :2]).vertices]
    except (QhullError, ValueError):
        raise InputError(
            "the feet enclose no area in plan", "Name three or more that are not in line", item=item
        ) from None
    return outline, np.roll(outline, -1)


def _lifting(model: Model, mesh: Mesh, given: Lifting, responses: Sequence[CaseResponse], log: Log) -> Checked:
    item, tables = (*ITEM, "lifting"), []
    rigged = {name: case.rigging for name, case in model.load_cases.items() if case.rigging}
    if given.cases:
        chosen = named_responses(responses, given.cases, (*item, "cases"))
    elif not (
        chosen := [
            response for response in design_responses(responses) if rigged.keys() & response.definition.factors.keys()
        ]
    ):
        raise InputError("no case holds a rigging", "Name the cases of the lift, or give situation.lift", item=item)
    for response in chosen:
        factors = response.definition.factors
        if max(factors.values()) <= 1:
            log.warn(
                f"checks.platform.lifting: '{response.definition.name}' has no load factor. "
                f"VSN 51.3-85 takes {LIFTED:g}"
            )
            log.cover(
                "load_factors", "missing", f"the factor {LIFTED:g} on the lifted weight in {response.definition.name}"
            )
        own = [rigged[name].dynamic_factor or 0.0 for name in factors if name in rigged]
        onshore = given.dynamic_factor or max(own, default=0.0)
        if not onshore:
            log.assume("checks.platform.lifting: the lift is at sea, with dynamic factors of 2 on padeyes, else 1.35")
        for name, gear in given.gear.items():
            axial = _sling_force(mesh, given, name, response)
            if axial.min() < -1e-6 * np.abs(axial).max():
                log.warn(
                    f"checks.platform.lifting: sling '{gear.sling}' pushes in '{response.definition.name}'. Take it out"
                )
                log.cover("lifting", "missing", f"a model without {gear.sling}, which hangs slack")
            dynamic = rigging_force(1 / LIFTED, at_padeye=gear.kind == "padeye", onshore_factor=onshore)
            inputs = {
                "F_s": max(axial.max(), 0.0),
                "k_d": dynamic,
                "n": SAFETY[PARTS[gear.kind]],
                "F_u": gear.breaking_load,
            }
            plate = gear.plate
            if plate:
                inputs |= {"fu": plate.fu, "t": plate.thickness, "d_h": plate.hole, "d_p": plate.pin}
                inputs |= {"r": plate.radius, "e": plate.height, "w": plate.width}
            position = int(axial.max(axis=0).argmax())
            tables += platform_tables(rule_set, response.definition.name, name, inputs, position, gear.sling)
    _cover_other_lifts(mesh, given, chosen, responses, log)
    padeyes = tuple(name for name, gear in given.gear.items() if gear.plate)
    gap = Unchecked(
        "platform", padeyes, "the welds of a padeye, and the steel behind it, are not checked", True, DETAILING
    )
    reason = "the plate is so narrow or thin that it may split or dish, which is not checked"
    slight = tuple(name for name, gear in given.gear.items() if gear.plate and _may_split_or_dish(gear.plate))
    gaps = (gap, Unchecked("platform", slight, reason, True, "lifting"))
    return Checked(tuple(tables), tuple(gap for gap in gaps if gap.items))


def _sling_force(mesh: Mesh, lifting: Lifting, gear: str, response: CaseResponse) -> Array:
    """``(ends, positions)``"""
    row = mesh.member(lifting.gear[gear].sling, (*ITEM, "lifting", "gear", gear, "sling"))
    return response.extreme(response.forces(np.array([row]), np.array([[0.0, 1.0]])), 1)[0, :, 0]


def _cover_other_lifts(
    mesh: Mesh, lifting: Lifting, chosen: list[CaseResponse], responses: Sequence[CaseResponse], log: Log
) -> None:
    """A design case that is left out is bounded if it pulls no sling harder than the ``chosen`` do."""
    names = {response.definition.name for response in chosen}
    others = [response for response in design_responses(responses) if response.definition.name not in names]
    if not others:
        return
    checked = {
        gear: max(_sling_force(mesh, lifting, gear, response).max() for response in chosen) for gear in lifting.gear
    }
    heavier = [
        response.definition.name
        for response in others
        if any(_sling_force(mesh, lifting, gear, response).max() > (1 + 1e-9) * most for gear, most in checked.items())
    ]
    if heavier:
        log.cover("lifting", "missing", f"checks.platform.lifting leaves out {some(heavier, 4)}, where it may govern")


def _may_split_or_dish(plate: PadeyePlate) -> bool:
    """Outside these proportions, tearing out is not the weakest way in which the plate fails at its hole."""
    return plate.radius - plate.hole / 2 < 0.69 * plate.hole or plate.thickness < plate.hole / 4
