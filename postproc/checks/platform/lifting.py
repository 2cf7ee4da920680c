"""The strength of lifting gear and padeyes. VSN 51.3-85 3.6."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.vsn.erection import LIFTED, SAFETY, dynamic_factor
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.platform import Lifting, PadeyePlate
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import checks_with_inputs
from fopfem.postproc.checks.platform.rules import rule_set
from fopfem.solvers.response.case_response import CaseResponse

ITEM = ("checks", "platform", "lifting")
PARTS = {
    "padeye": "padeye",
    "sling": "sling",
    "shackle": "light shackle",
    "heavy_shackle": "heavy shackle",
    "connector": "heavy shackle",
    "other": "other gear",
}
"""The row of VSN 51.3-85 3.6.5 for each kind of gear."""


def lifting_checks(inputs: CheckInputs, lifting: Lifting, log: Log) -> Checked:
    solved = inputs.solved
    rigged = {name: case.rigging for name, case in inputs.model.load_cases.items() if case.rigging}
    lifts = lifting.cases or [name for name in solved.design_cases if rigged.keys() & solved.definitions[name].factors]
    if not lifts:
        raise InputError("no case holds a rigging", "Name the cases of the lift, or give situation.lift", item=ITEM)
    tables = []
    for response in inputs.named_responses(lifts, (*ITEM, "cases")):
        case, factors = response.definition.name, response.definition.factors
        if max(factors.values()) <= 1:
            log.warn(
                Message(
                    "checks.platform.lifting: '{case}' has no load factor. VSN 51.3-85 takes {factor:g}",
                    case=case,
                    factor=LIFTED,
                )
            )
            log.cover(
                "load_factors",
                "missing",
                Message("the factor {factor:g} on the lifted weight in {case}", factor=LIFTED, case=case),
            )
        of_riggings = [rigged[name].dynamic_factor or 0.0 for name in factors if name in rigged]
        onshore = lifting.dynamic_factor or max(of_riggings, default=0.0)
        if not onshore:
            log.assume(
                Message("checks.platform.lifting: the lift is at sea, with dynamic factors of 2 on padeyes, else 1.35")
            )
        for name in lifting.gear:
            tables += _gear_tables(lifting, name, response, onshore, log)
    _cover_other_lifts(inputs, lifting, lifts, log)
    plates = {name: gear.plate for name, gear in lifting.gear.items() if gear.plate}
    slight = tuple(name for name, plate in plates.items() if _may_split_or_dish(plate))
    gaps = (
        Unchecked(
            "platform",
            tuple(plates),
            Message("the welds of a padeye, and the steel behind it, are not checked"),
            True,
            DETAILING,
        ),
        Unchecked(
            "platform",
            slight,
            Message("the plate is so narrow or thin that it may split or dish, which is not checked"),
            True,
            "lifting",
        ),
    )
    return Checked(tuple(tables), tuple(gap for gap in gaps if gap.items))


def _gear_tables(lifting: Lifting, name: str, response: CaseResponse, onshore: float, log: Log) -> list[CheckTable]:
    """``onshore`` is the dynamic factor of a lift on shore, or 0 at sea."""
    gear = lifting.gear[name]
    case = response.definition
    axial = _sling_force(lifting, name, response)
    if axial.min() < -1e-6 * np.abs(axial).max():
        log.warn(
            Message(
                "checks.platform.lifting: sling '{sling}' pushes in '{case}'. Take it out",
                sling=gear.sling,
                case=case.name,
            )
        )
        log.cover("lifting", "missing", Message("a model without {sling}, which hangs slack", sling=gear.sling))
    tension = axial.max(axis=0)
    values = {
        "F_s": np.maximum(tension, 0.0),
        "k_d": dynamic_factor(at_padeye=gear.kind == "padeye", onshore_factor=onshore),
        "n": SAFETY[PARTS[gear.kind]],
        "F_u": gear.breaking_load,
    }
    plate = gear.plate
    if plate:
        values |= {"fu": plate.fu, "t": plate.thickness, "d_h": plate.hole, "d_p": plate.pin}
        values |= {"r": plate.radius, "e": plate.height, "w": plate.width}
    candidates = Candidates(np.zeros(1, int), values, parts=np.array(gear.sling), tie_break=tension)
    checks = checks_with_inputs(rule_set, values)
    return worst_tables(rule_set, [candidates], kind="platform", case=case, names=(name,), checks=checks)


def _sling_force(lifting: Lifting, gear: str, response: CaseResponse) -> Array:
    """``(ends, positions)`` in N."""
    row = response.mesh.member(lifting.gear[gear].sling, (*ITEM, "gear", gear, "sling"))
    return response.extreme(response.forces(np.array([row]), np.array([[0.0, 1.0]])), 1)[0, :, 0]


def _cover_other_lifts(inputs: CheckInputs, lifting: Lifting, lifts: Sequence[str], log: Log) -> None:
    """A design case that is left out is bounded if it pulls no sling harder than the ``lifts`` do."""

    def pulls(case: str) -> Array:
        return np.array([_sling_force(lifting, gear, inputs.solved.response(case)).max() for gear in lifting.gear])

    others = [name for name in inputs.solved.design_cases if name not in lifts and inputs.includes(name)]
    if not others:
        return
    checked = np.max([pulls(name) for name in lifts], axis=0)
    heavier = [name for name in others if (pulls(name) > (1 + 1e-9) * checked).any()]
    if heavier:
        log.cover(
            "lifting",
            "missing",
            Message("checks.platform.lifting leaves out {names}, where it may govern", names=some(heavier, 4)),
        )


def _may_split_or_dish(plate: PadeyePlate) -> bool:
    """Outside these proportions, tearing out is not the weakest way in which the plate fails at its hole."""
    return plate.radius - plate.hole / 2 < 0.69 * plate.hole or plate.thickness < plate.hole / 4
