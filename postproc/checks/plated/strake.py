"""Plates and stiffeners of the ice strake. RS FOP II 3.1.3.2 and 3.1.4.4."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.ice.cone import STEEPEST
from fopfem.loads.ice.local import pressure_above, pressure_below, strake_pressure
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log, Step, Working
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
    item, wear = ("checks", "plated", "panels", name, "stiffener"), float(wear_at(zones, np.array(panel.z)))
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
    area, sloping = max(panel.spacing * panel.span, LEAST_AREA), panel.slope <= STEEPEST
    pressure = strake_pressure(strength, area, panel.slope if sloping else None)
    formula = f"sigma_c (1 + 2 sqrt(2 / A)){' sqrt(alpha) / 8.5, with alpha within 18 to 72' * sloping}; at most 10 MPa"
    steps = [
        Step("A", area, "m2", "contact area", "spacing times span, at least 1 m2", "RS FOP II 3.1.4.4"),
        Step("p", pressure, "Pa", "pressure in the ice strake", formula, "RS FOP II (3.1.2.3.23)"),
    ]
    if panel.zone != "strake":
        below = panel.zone == "below"
        pressure = pressure_below(pressure) if below else pressure_above(pressure)
        symbol, formula = ("p_b", "p / 4, at least 2 MPa") if below else ("p_a", "p / 8, at least 1.5 MPa")
        steps.append(Step(symbol, pressure, "Pa", f"pressure {panel.zone} the strake", formula, "RS FOP II 3.1.2.3.24"))
    given = (
        Step("sigma_c", strength, "Pa", "mean compressive strength"),
        Step("alpha", panel.slope, "deg", "slope of the wall, from the horizon"),
    )
    log.record(Working("Local ice pressure", "RS FOP II 3.1.4.4", given, tuple(steps), f"panel {name}"))
    return pressure
