"""Plates and stiffeners of the ice strake. RS FOP II 3.1.3.2 and 3.1.4.4."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.ice.local import pressure_above, pressure_below, pressure_in_strake
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.formula import formula
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.model import Model
from fopfem.models.schema.plated import Panel
from fopfem.models.wear import wear_at
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.tables import platform_tables
from fopfem.postproc.checks.plated import rules
from fopfem.postproc.checks.plated.sections import Shape, require_wall, stiffener_properties, worn

SAFETY = {"special": 1.2, "primary": 1.1}
"""RS FOP II 3.1.3.2."""
LEAST_AREA = 1.0
"""RS FOP II 3.1.4.4."""


def panel_tables(
    model: Model, name: str, panel: Panel, strength: float, zones: Sequence[WearZone], case: str, log: Log
) -> list[CheckTable]:
    item = ("checks", "plated", "panels", name, "stiffener")
    wear = float(wear_at(zones, np.array(panel.z)))
    require_wall(panel.thickness - wear, name)
    inputs = {"p": _pressure(name, panel, strength, log), "R_d": panel.design_yield, "gamma": SAFETY[panel.role]}
    inputs |= {"t_0": panel.thickness, "wear": wear, "a": panel.spacing, "L": panel.span}
    if panel.stiffener and panel.flange_width:
        section = model.sections.get(panel.stiffener)
        if section is None:
            raise unknown_name("section", panel.stiffener, model.sections, item)
        if not isinstance(section, Shape):
            raise InputError(f"a {section.shape} section has no web", "Use a tee, an angle or a rectangle", item=item)
        plating = panel.flange_width, panel.thickness - wear
        inputs["W_ult"], inputs["F_w"] = stiffener_properties(worn(section, wear, name), *plating)
    return platform_tables(rules.panels, case, name, inputs)


def _pressure(name: str, panel: Panel, strength: float, log: Log) -> float:
    calculation = WorkingBuilder("RS FOP II")
    calculation.given("sigma_c", strength, "Pa", "mean compressive strength")
    calculation.given("alpha", panel.slope, "deg", "slope of the wall, from the horizon")
    calculation.given("a", panel.spacing, "m", "spacing of the stiffeners")
    calculation.given("L", panel.span, "m", "span of the stiffeners")
    calculation.compute(contact_area)
    pressure = calculation.compute(pressure_in_strake, A_1="A")
    if panel.zone != "strake":
        pressure = calculation.compute(pressure_below if panel.zone == "below" else pressure_above)
    calculation.governs(Message("panel {panel}", panel=name))
    log.record(calculation.working(Message("Local ice pressure"), "3.1.4.4"))
    return pressure


@formula("A", "m2")
def contact_area(a: float, L: float) -> float:
    """RS FOP II 3.1.4.4: contact area."""
    return max(a * L, LEAST_AREA)
