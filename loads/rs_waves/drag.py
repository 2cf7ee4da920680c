"""The drag of waves and current together. RS FOP II 3.1.2.1.2, 3.1.2.2.2 and 3.1.2.2.3."""

import math

import numpy as np

from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.legs import Sea, beyond_the_rule
from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.schema.rs_sea import RsCurrent


def inertia_alone(sea: Sea) -> bool:
    """Whether every leg is so wide that drag may be left out. Warns if not."""
    calculation = sea.calculation
    height = calculation.compute(rule.design_wave_height)
    least = min(leg.waterline for leg in sea.legs)
    if rule.inertia_alone(least, height):
        calculation.governs(Message("inertia alone, as D > h_100 / pi"))
        return True
    calculation.warn(
        Message(
            "a leg of {width:.3g} m is no wider than h_100 / pi = {limit:.3g} m, so RS FOP II 3.1.2.1.2 "
            "does not allow a linear wave that stops at still water. Check the load with wave, by Morison",
            width=least,
            limit=height / math.pi,
        )
    )
    beyond_the_rule(calculation, Message("a leg is too slender for the rule's linear wave. Use wave, by Morison"))
    return False


def with_drag(sea: Sea, current: RsCurrent, inertia: Array) -> tuple[Array, Array]:
    """Finds each heading's worst phase, from the peak ``inertia`` load ``(headings,)``.

    Returns what the wave then adds to the current's drag, as forces ``(legs, levels, headings)``, and the share
    ``(headings,)`` of the inertia load that acts.
    """
    calculation = sea.calculation
    phases = np.radians(np.linspace(0, 90, 181))
    orbital = calculation["v_0"] * rule.depth_shares(sea.k, sea.site.depth, sea.above_seabed) / sea.k
    speeds = np.outer(orbital, np.sin(phases))
    drag = np.vectorize(rule.drag_per_metre)(sea.site.water_density, current.cd, 1.0, speeds, current.speed)
    areas = np.array([leg.diameter * leg.metres for leg in sea.legs])
    added = areas[..., None] * (drag - drag[:, :1])
    worst = (np.outer(inertia, np.cos(phases)) + added.sum(axis=(0, 1))).argmax(axis=1)
    sea.describe("theta", np.degrees(phases[worst]), "deg", "worst phase, from peak inertia", "in steps of 0.5")
    description = Message(
        "rho C_sr d (v + v_c)|v + v_c| / 2 over the depth, less Q_c, with v = v_0 sin(theta) ch Kz / sh KH"
    )
    sea.describe("Q_d", added.sum(axis=(0, 1))[worst], "N", "drag that the wave adds", description, "(3.1.2.2.2-1)")
    steady = "Q_c" if "Q_c" in calculation else 0
    sea.compute(rule.total_load_with_pontoon if sea.wave.pontoon else rule.total_load, Q_c=steady)
    calculation.governs(Message("inertia and drag at the worst phase"))
    return added[..., worst], np.cos(phases[worst])


def note_spectral_drag(sea: Sea) -> None:
    """Shown and not applied: being linearised, it is for spectral work and misses the peak of an extreme wave."""
    calculation = sea.calculation
    calculation.compute(rule.velocity_deviation)
    calculation.compute(rule.design_velocity)
    width = sum(leg.waterline for leg in sea.legs)
    calculation.given("sum d_w", width, "m", "sum of the diameters at the waterline")
    current = "v_c" if "v_c" in calculation else 0
    for reading, linearisation in (("printed", rule.printed_linearisation), ("root", rule.root_linearisation)):
        calculation.compute(linearisation, v_c=current)
        calculation.compute(rule.wave_drag_load, f"Q_v {reading}", k=linearisation.symbol)
