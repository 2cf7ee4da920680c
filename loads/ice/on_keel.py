"""The working for the keel of a ridge."""

from collections import Counter

import numpy as np

from fopfem.loads.ice import ridge
from fopfem.loads.ice.interaction import IceInteraction, Obstacle
from fopfem.loads.legs import UPRIGHT
from fopfem.models.schema.ice import Ridge

_PASSIVE = "mu {0} D [{0} mu gamma_e / 2 + 2 C_k] (1 + {0} / (6 D)), with mu = tan(45 + phi_k/2)"


def keel_loads(scene: IceInteraction, keel: Ridge, obstacles: list[Obstacle]) -> list[tuple[float, float, float]]:
    """For each leg: the horizontal load, the size of the vertical one, and how far the keel hangs there."""
    calculation, h, width = scene.calculation, scene.thickness, max(one.width for one in obstacles)
    if keel.keel_depth > scene.site.depth:
        raise calculation.error(
            f"a keel {keel.keel_depth:g} m deep would be aground in {scene.site.depth:g} m of water",
            "Give the deepest keel that can drift to the platform",
        )
    depth = calculation.given("h_k", keel.keel_depth, "m", "depth of the keel") - h
    cohesion = calculation.given("C_k", keel.cohesion, "Pa", "cohesion of the keel")
    angle = calculation.given("phi_k", keel.friction_angle, "deg", "angle of friction in the keel")
    porosity = calculation.given("p_k", keel.porosity, "", "porosity of the keel")
    buoyancy = ridge.keel_buoyancy(porosity, scene.water_density, scene.density("3.1.2.3.9"))
    calculation.step("gamma_e", buoyancy, "N/m3", "buoyancy of the keel", "g (1 - p_k)(rho_w - rho_i)", "3.1.2.3.9")
    calculation.step("t", depth, "m", "depth of the keel under the layer", "h_k - h")
    below, on_slope = ridge.keel_load_depth(h, depth), obstacles[0].is_sloping
    if scene.ice.envelope:
        width, on_slope = _as_met(scene, obstacles, scene.site.water_level - below)
    passive = ridge.passive_load(depth, width, angle, cohesion, buoyancy)
    calculation.step(
        "F_k1", passive, "N", "failure of the keel in front of a leg", _PASSIVE.format("t"), "(3.1.2.3.9-1)"
    )
    calculation.step(
        "z_k", scene.site.water_level - below, "m", "height of the keel's load", "level - h - t/3", "3.1.2.3.10"
    )
    if on_slope:
        horizontal, vertical = ridge.sloping_keel_loads(passive, obstacles[0].slope)
        calculation.step("F_xk", horizontal, "N", "horizontal load of the keel", "F_k1 sin alpha", "(3.1.2.3.21)")
        calculation.step("F_zk", vertical, "N", "vertical load of the keel", "F_k1 cos alpha", "(3.1.2.3.21)")
        return [(horizontal, vertical, depth)]
    if obstacles[0].is_sloping:
        return [(passive, 0.0, depth)]
    keel_width = calculation.given("W_k", keel.keel_width, "m", "width of the keel along the drift")
    if len(obstacles) == 1:
        plug = ridge.plug_load(depth, width, angle, cohesion, buoyancy, keel_width)
        formula = "gamma_e tan(phi_k) t (D + t) W_k + C_k W_k (D + 2 t)"
        calculation.step("F_k2", plug, "N", "shearing of a plug through the keel", formula, "(3.1.2.3.9-2)")
        formula, number = ("F_k1", 3) if plug > 2 * passive else ("2 F_k1 F_k2 / (2 F_k1 + F_k2)", 4)
        calculation.governs(f"the keel by (3.1.2.3.9-{number})")
        load = calculation.step(
            "F_k", ridge.keel_load(passive, plug), "N", "load of the keel", formula, f"(3.1.2.3.9-{number})"
        )
        return [(load, 0.0, depth)]

    bottom = keel_width if keel.keel_bottom_width is None else keel.keel_bottom_width
    calculation.given("W_b", bottom, "m", "width of the keel's bottom")
    calculation.assume(
        "the ridge lies square to the drift"
        + ", and its keel is at full depth over its whole width. Give keel_bottom_width"
        * (keel.keel_bottom_width is None)
    )
    along = np.array([one.leg.centre @ scene.direction for one in obstacles])
    depths = depth * ridge.keel_positions(along, np.full(len(along), width / 2), keel_width, bottom)
    loads = np.vectorize(ridge.passive_load)(depths, width, angle, cohesion, buoyancy)
    # Of equal positions, the one that the ridge reaches first.
    totals = loads.sum(axis=1)
    worst = min(np.flatnonzero(totals >= totals.max() * (1 - 1e-9)), key=lambda row: depths[row] @ along)
    for met, count in sorted(Counter(depths[worst].round(6)).items(), reverse=True):
        load = ridge.passive_load(met, width, angle, cohesion, buoyancy)
        calculation.step(f"F_k1({met:.4g} m)", load, "N", f"on each of {count} legs", "F_k1 at that t", "3.1.2.3.17")
    calculation.step(
        "F_k", totals[worst], "N", "load of the keel at its worst position", "sum over the legs", "3.1.2.3.17"
    )
    return [(load, 0.0, met) for load, met in zip(loads[worst], depths[worst], strict=True)]


def _as_met(scene: IceInteraction, obstacles: list[Obstacle], z: float) -> tuple[float, bool]:
    """The width at the height of the keel's load, if greater than at the waterline, and whether it slopes there."""
    width, on_slope = max(obstacle.width for obstacle in obstacles), obstacles[0].is_sloping
    legs = [
        leg for obstacle in obstacles if obstacle.leg.lean <= UPRIGHT if (leg := scene.slicer.follow(obstacle.leg, z))
    ]
    if (
        legs
        and not scene.ice.width
        and (widest := max(leg.width(scene.direction) for leg in legs)) > width * (1 + 1e-6)
    ):
        width = scene.calculation.given("D_k", widest, "m", "width that the keel meets, which stands for D in its load")
    if on_slope and legs and not scene.ice.slope:
        on_slope = abs(legs[0].tilts(scene.direction)[0]) >= UPRIGHT
    return width, on_slope
