"""The forces for which the padeyes and the gear of a lift must be designed. VSN 51.3-85 3.6."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.vsn import RULES, erection
from fopfem.models.constants import GRAVITY
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.actions import Rigging
from fopfem.solvers.response.case_response import CaseResponse


def record_padeye_forces(response: CaseResponse, rigging: Rigging, log: Log) -> None:
    """Writes one working for each sling of a load case with a ``rigging``."""
    item = ("load_cases", response.definition.name, "rigging")
    onshore = rigging.dynamic_factor
    for index, name in enumerate(rigging.slings):
        row = response.mesh.member(name, (*item, "slings", index))
        calculation = CalculationRecord(RULES, log, item)
        tension = response.steady(response.forces(np.array([row]), np.array([[0.5]])))[0, 0, 0].min()
        if tension <= 0:
            raise calculation.error(
                f"'{name}' would have to push with {-tension / 1e3:.4g} kN, so it hangs slack",
                "Put padeyes all round the centre of gravity, or leave that sling out",
            )
        calculation.given("T", tension, "N", "force in the sling, unfactored")
        at_padeye = erection.dynamic_factor(at_padeye=True, onshore_factor=onshore)
        in_gear = erection.dynamic_factor(at_padeye=False, onshore_factor=onshore)
        calculation.compute(
            erection.design_force,
            "F_padeye",
            meaning=Message("design force on the padeye, along the sling"),
            k_d=at_padeye,
        )
        calculation.compute(erection.padeye_side_force)
        calculation.compute(
            erection.design_force, "F_gear", meaning=Message("design force in the sling and other gear"), k_d=in_gear
        )
        shackle = "heavy shackle" if tension >= erection.HEAVY_SHACKLE * GRAVITY else "light shackle"
        for gear in ("padeye", "sling", shackle, "other gear"):
            force = "F_padeye" if gear == "padeye" else "F_gear"
            calculation.compute(erection.least_strength, f"R, {gear}", K=erection.SAFETY[gear], F=force)
        calculation.governs(Message("onshore, with the dynamic factor given") if onshore else Message("at sea"))
        calculation.record(Message("Rigging of {sling}", sling=name), "3.6")
