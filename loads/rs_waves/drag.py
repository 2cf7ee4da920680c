"""The drag of waves and current together. RS FOP II 3.1.2.1.2, 3.1.2.2.2 and 3.1.2.2.3."""

import math

import numpy as np

from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.rs_waves.legs import Sea, beyond_the_rule
from fopfem.models.constants import Array
from fopfem.models.schema.rs_sea import RsCurrent


def inertia_alone(sea: Sea) -> bool:
    calculation, height = sea.calculation, 2 * 0.19 * sea.wave.height * sea.extreme
    calculation.step(
        "h_100", height, "m", "the design wave, as an estimate of the 100-year one", "0.38 h_3 r", "3.1.2.1.2"
    )
    least = min(leg.waterline for leg in sea.legs)
    if rule.inertia_alone(least, height):
        calculation.governs("inertia alone, as D > h_100 / pi")
        return True
    calculation.warn(
        f"a leg of {least:.3g} m is no wider than h_100 / pi = {height / math.pi:.3g} m, so RS FOP II 3.1.2.1.2 "
        "does not allow a linear wave that stops at still water. Check the load with wave, by Morison"
    )
    beyond_the_rule(calculation, "a leg is too slender for the rule's linear wave. Use wave, by Morison")
    return False


def with_drag(sea: Sea, current: RsCurrent, inertia: Array) -> tuple[Array, Array]:
    """At each heading's worst phase: what the wave adds to the current's drag, and the share of the inertia."""
    phases, rho = np.radians(np.linspace(0, 90, 181)), sea.site.water_density
    amplitude = sea.extreme * rule.velocity_deviation(sea.wave.height, sea.frequency)
    orbital = amplitude * rule.depth_shares(sea.k, sea.site.depth, sea.above_seabed) / sea.k
    speeds = np.outer(orbital, np.sin(phases))
    added = np.vectorize(rule.drag_per_metre)(rho, current.cd, 1.0, speeds, current.speed)
    added = np.array([leg.diameter * leg.metres for leg in sea.legs])[..., None] * (added - added[:, :1])
    totals = np.outer(inertia, np.cos(phases)) + added.sum(axis=(0, 1))
    worst = totals.argmax(axis=1)
    sea.by_heading("theta", np.degrees(phases[worst]), "deg", "worst phase, from peak inertia", "in steps of 0.5", "")
    formula = "rho C_sr d (v + v_c)|v + v_c| / 2 over the depth, less Q_c, with v = v_0 sin(theta) ch Kz / sh KH"
    sea.by_heading("Q_d", added.sum(axis=(0, 1))[worst], "N", "drag that the wave adds", formula, "(3.1.2.2.2-1)")
    formula = f"Q_c + Q_d + {'(Q + Q_p)' if sea.wave.pontoon else 'Q'} cos(theta)"
    steady = sum(leg.diameter @ leg.metres for leg in sea.legs) * rule.drag_per_metre(
        rho, current.cd, 1, 0, current.speed
    )
    sea.by_heading("Q_total", steady + totals.max(axis=1), "N", "load of wave and current", formula, "")
    sea.calculation.governs("inertia and drag at the worst phase")
    return added[..., worst], np.cos(phases[worst])


def note_spectral_drag(sea: Sea, current: RsCurrent) -> None:
    """Shown and not applied: being linearised, it is for spectral work and misses the peak of an extreme wave."""
    calculation, deviation = sea.calculation, rule.velocity_deviation(sea.wave.height, sea.frequency)
    calculation.step(
        "sigma_v0", deviation, "m/s", "standard deviation of the orbital speed", "0.19 h_3 omega", "3.1.2.2.3"
    )
    orbital = calculation.step("v_0", sea.extreme * deviation, "m/s", "its design amplitude", "r sigma_v0")
    width = calculation.given(
        "sum d_w", sum(leg.waterline for leg in sea.legs), "m", "sum of the diameters at the waterline"
    )
    for root, reading, text in ((False, "printed", "sqrt(8/pi) (1 + u)"), (True, "root", "sqrt(8/pi (1 + u))")):
        factor = rule.linearisation(current.speed, deviation, root)
        terms = (width, factor, orbital, deviation, sea.frequency, sea.frequency)
        load = rule.wave_drag_load(sea.site.water_density, current.cd, *terms)
        formula = f"(rho C_sr sum d_w / 2) {text} g v_0 sigma_v0 / (2 omega^2), u = v_c^2 / sigma_v0^2"
        calculation.step(
            f"Q_v {reading}", load, "N", "linearised drag of the waves, not applied", formula, "(3.1.2.2.3)"
        )
