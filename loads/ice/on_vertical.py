"""The working for an ice field against vertical legs: one, a row, or several rows."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.ice import rows, vertical
from fopfem.loads.ice.interaction import IceInteraction, LegLayout
from fopfem.loads.ice.vertical import DENSE_PACK, SLOW_DRIFT, SMALL_FLOE, Regime

_BRANCHES = {
    "breaking": "the ice breaks",
    "stopping": "the floe stops",
    "ridging": "the floe stops and the pack ridges behind it",
    "slow breaking": "the floe stops, and the pack drives it on until it breaks at slow drift",
}
_CHOICES = {"breaking": "F_{}", "stopping": "F_x2", "ridging": "F_x3", "slow breaking": "F_{}_slow"}


def field_load(scene: IceInteraction, layout: LegLayout) -> float:
    """The horizontal load on all the legs together."""
    calculation, ice = scene.calculation, scene.ice
    scene.width(layout.width)
    if layout.legs > 1:
        calculation.given("n", layout.legs, "", "number of legs")
        calculation.given("n_1", layout.front, "", "number of legs in the front row")
        calculation.given("L", layout.spacing, "m", "distance between centres along the front")
        calculation.step("L/D", layout.ratio, "", "spacing of the legs", "L / D")
        if layout.front == layout.legs and layout.ratio <= 2 and not ice.clogged:
            layout = _wall(scene, layout)
    calculation.given("m", layout.shape_factor, "", "shape factor: 0.9 if round or polygonal, 1 if rectangular")
    if ice.frozen_in:
        return _frozen(scene, layout, lasting=ice.frozen_in == "long")
    # 3.1.2.3.17 sends a ridge to 3.1.2.3.13 even on one row.
    if layout.legs > 1 and (ice.clogged or (layout.ratio < 3 and (layout.front < layout.legs or ice.ridge))):
        load = rows.clogged_load(_frozen(scene, layout, lasting=True))
        calculation.branches[:] = ["ice clogs between the legs" + ("" if ice.clogged else ", as L/D < 3")]
        return calculation.step("F_nz", load, "N", "load on the clogged legs", "0.8 F_nf", "(3.1.2.3.16)")
    load = _moving(scene, layout)
    return _ridge_on_legs(scene, layout, load) if ice.ridge and layout.legs > 1 else load


def worst_speed(scene: IceInteraction, layouts: list[LegLayout]) -> float:
    """The drift, from the rule's slowest up to the given one, that gives the most load.

    Breaking falls with the speed and stopping rises, so for a limited floe this is where they cross.
    """
    fastest = scene.trial().speed
    low, high = min(SLOW_DRIFT, fastest), fastest
    if not scene.ice.floe_diameter:
        return low
    for _ in range(5):
        speeds = np.geomspace(low, high, 13)
        loads = [max(field_load(scene.at_speed(speed).trial(), layout) for layout in layouts) for speed in speeds]
        best = int(np.argmax(loads))
        low, high = speeds[max(best - 1, 0)], speeds[min(best + 1, len(speeds) - 1)]
    return float(speeds[best])


def loading_period(scene: IceInteraction, layout: LegLayout) -> float:
    modulus = scene.modulus("(3.1.2.3.26-1)")
    period = vertical.loading_period(scene.thickness, layout.width, scene.strength, scene.speed, modulus)
    return scene.calculation.step(
        "T", period, "s", "loading period", "600 h^0.2 D^0.8 sigma_c / (V E)", "(3.1.2.3.26-1)"
    )


def _wall(scene: IceInteraction, layout: LegLayout) -> LegLayout:
    length = max(rows.wall_length(layout.legs, layout.spacing), layout.width)
    scene.calculation.step("D_wall", length, "m", "stands for D from here on, as L/D <= 2", "L (n - 1)", "3.1.2.3.11")
    scene.calculation.governs("the row acts as one wall")
    if layout.overall > length:
        scene.calculation.warn(
            f"RS FOP II 3.1.2.3.11 takes legs with L/D <= 2 as a wall of L (n - 1) = {length:.3g} m, which is less "
            "than their width from outside to outside. To use that, name one of them under legs and give width"
        )
    return LegLayout(length, scene.ice.shape_factor or 1.0)


def _floe_factor(scene: IceInteraction, width: float) -> float:
    if scene.ice.floe_diameter is None:
        scene.calculation.assume(
            "with no floe_diameter the ice field is unlimited, and covers the sea unless concentration is given"
        )
        return scene.calculation.step(
            "K_L", 1.0, "", "factor for the floe's size", "1, in an unlimited field", "(3.1.2.3.4-4)"
        )
    factor = vertical.floe_factor(scene.calculation.given("D_1", scene.ice.floe_diameter, "m", "floe diameter"), width)
    formula = "1 - 0.0667 (10 - D_1/D), within 0.6 to 1"
    return scene.calculation.step("K_L", factor, "", "factor for the floe's size", formula, "(3.1.2.3.4-4)")


def _breaking(scene: IceInteraction, layout: LegLayout, speed: float, tag: str = "") -> float:
    calculation, h = scene.calculation, scene.thickness
    k_l, k_v = _floe_factor(scene, layout.width), vertical.speed_factor(speed, h)
    formula = f"1.6 - 20 V/h, at least 1, with V = {speed:g} m/s"
    calculation.step(f"K_V{tag}", k_v, "", "factor for the speed", formula, "(3.1.2.3.4-5)")
    load = vertical.breaking_load(layout.shape_factor, k_l, k_v, scene.strength, layout.width, h)
    meaning = "breaking on one leg" + " at slow drift" * bool(tag)
    return calculation.step(f"F_x1{tag}", load, "N", meaning, f"m K_L K_V{tag} sigma_c D^0.85 h^0.9", "(3.1.2.3.4-1)")


def _frozen(scene: IceInteraction, layout: LegLayout, *, lasting: bool) -> float:
    calculation = scene.calculation
    if lasting:
        k_l, one = _floe_factor(scene, layout.width), "F_1f"
        load = vertical.frozen_load(layout.shape_factor, k_l, scene.strength, layout.width, scene.thickness)
        calculation.step(one, load, "N", "one leg, frozen in", "1.6 m K_L sigma_c D^0.85 h^0.9", "(3.1.2.3.5)")
        calculation.governs("frozen in for more than three days")
    else:
        load, one = _breaking(scene, layout, SLOW_DRIFT, "_slow"), "F_x1_slow"
        calculation.governs("frozen in: breaking at 0.01 m/s")
    if layout.legs == 1:
        return load
    if layout.front == layout.legs:
        calculation.assume("RS FOP II 3.1.2.3.15, written for several rows of legs, is used for one row")
    factor = rows.frozen_factor(layout.legs, max(layout.ratio, 2))
    calculation.step(
        "K_3f", factor, "", "factor for the group", "n (0.5 + L/(8 D)), L/D within 2 to 4", "(3.1.2.3.15-3)"
    )
    if layout.ratio < 2:
        calculation.warn(
            f"L/D = {layout.ratio:.3g} is under the 2 from which RS FOP II 3.1.2.3.15 holds. The load is that at "
            "L/D = 2, or that on a solid body of the legs' overall width if it is greater"
        )
        calculation.given("B", layout.overall, "m", "width of the group, outside to outside")
        factor = max(factor, (layout.overall / layout.width) ** 0.85 / layout.shape_factor)
        calculation.step("K_3f", factor, "", "not less than for a solid body", "max(K_3f, (B/D)^0.85 / m)")
    return calculation.step("F_nf", factor * load, "N", "all legs, frozen in", f"K_3f {one}", "(3.1.2.3.15-1)")


def _front_row(scene: IceInteraction, layout: LegLayout, one_leg: float, symbol: str, tag: str = "") -> float:
    calculation, n = scene.calculation, "n" if layout.front == layout.legs else "n_1"
    calculation.given("alpha_i", layout.angle, "deg", "angle between the drift and the normal to the front")
    k_1 = rows.unevenness_factor(layout.front)
    calculation.step("K_1", k_1, "", f"factor for uneven ice on {n} legs", f"0.83 + 0.17 / sqrt({n})", "(3.1.2.3.11-2)")
    k_2 = rows.front_factor(layout.ratio)
    calculation.step("K_2", k_2, "", "factor for neighbours", "0.7 + 0.06 (L/D - 1), at most 1", "(3.1.2.3.11-3)")
    load = rows.single_row_load(one_leg, layout.front, layout.ratio, layout.angle)
    formula = f"0.85 F_x1{tag} K_1 K_2 [1 + ({n} - 1)(cos alpha_i + 0.3 sin alpha_i)]"
    return calculation.step(symbol + tag, load, "N", "breaking on the row", formula, "(3.1.2.3.11-1)")


def _all_rows(scene: IceInteraction, layout: LegLayout, one_leg: float, symbol: str, of: str) -> float:
    calculation = scene.calculation
    k_1, k_3 = rows.unevenness_factor(layout.legs), rows.shielding_factor(layout.ratio)
    calculation.step("K_1", k_1, "", "factor for uneven ice on n legs", "0.83 + 0.17 / sqrt(n)", "(3.1.2.3.11-2)")
    calculation.step("K_3", k_3, "", "factor for shielding", "0.45 + 0.05 L/D, at most 0.7", "(3.1.2.3.13-2)")
    load = rows.several_rows_load(one_leg, layout.legs, layout.ratio)
    return calculation.step(symbol, load, "N", "load on all legs", f"0.85 n {of} K_1 K_3", "(3.1.2.3.13-1)")


def _moving(scene: IceInteraction, layout: LegLayout) -> float:
    calculation, several = scene.calculation, layout.front < layout.legs

    def breaking(speed: float, tag: str = "") -> float:
        one_leg = _breaking(scene, layout, speed, tag)
        if several:
            return _all_rows(scene, layout, one_leg, f"F_n{tag}", f"F_x1{tag}")
        return _front_row(scene, layout, one_leg, "F_n", tag) if layout.legs > 1 else one_leg

    if layout.legs > 1:
        calculation.governs("several rows of legs" if several else "one row of legs")
    load, regime, symbol = _choice(scene, layout, breaking)
    if several and regime == "stopping" and not scene.ice.envelope:
        front = _front_row(scene, layout, _breaking(scene, layout, scene.speed), "F_front")
        if front < load:
            calculation.warn(
                "the floe is limited, and RS FOP II 3.1.2.3.14 gives it the load of breaking on the front row alone. "
                "It has the energy to go further: give envelope: true for that load"
            )
            calculation.governs("a limited floe breaks on the front row")
            return calculation.step("F", front, "N", "governing load", "min(F_front, F_x2)", "3.1.2.3.14")
    calculation.governs(_BRANCHES[regime])
    return calculation.step("F", load, "N", "governing load", symbol, "3.1.2.3.4")


def _choice(scene: IceInteraction, layout: LegLayout, breaking_at: Callable[..., float]) -> tuple[float, Regime, str]:
    """The choice of 3.1.2.3.4, made for the group as a whole. Also the symbol of what governs."""
    calculation, ice, h = scene.calculation, scene.ice, scene.thickness
    breaking = breaking_at(scene.speed)
    floe, stopping, ridging, slow = ice.floe_diameter or float("inf"), float("inf"), None, breaking
    if ice.floe_diameter:
        width = layout.front * layout.width
        stopping = vertical.stopping_load(h, scene.density("(3.1.2.3.4-2)"), width, scene.strength, floe, scene.speed)
        formula = f"1.33 h (rho_i {'n_1 D' if layout.legs > 1 else 'D'})^(1/3) (sigma_c D_1 V)^(2/3)"
        calculation.step("F_x2", stopping, "N", "stopping the floe", formula, "(3.1.2.3.4-2)")
    if floe > SMALL_FLOE:
        concentration = 1.0 if ice.concentration is None and not ice.floe_diameter else ice.concentration
        share = calculation.required(
            "C_p", concentration, "", "share of the sea that ice covers", "concentration", "3.1.2.3.4"
        )
        if share > DENSE_PACK:
            formula = "2 h^1.25 D_1^0.5 MN, and 77.5 h^1.25 MN past D_1 = 1500 m"
            ridging = calculation.step("F_x3", vertical.ridging_load(h, floe), "N", "ridging", formula, "(3.1.2.3.4-3)")
            slow = breaking_at(min(scene.speed, SLOW_DRIFT), "_slow")
    load, regime = vertical.governing_load(breaking, stopping, ridging, slow)
    if regime == "breaking" and ridging and ridging > slow > load:
        calculation.warn(
            f"the pack is dense enough to break the ice at slow drift, which gives {slow / load - 1:.0%} more load "
            f"than at {scene.speed:g} m/s (RS FOP II 3.1.2.3.4). With checks, slow drift is a design case too"
        )
    return load, regime, _CHOICES[regime].format("n" if layout.legs > 1 else "x1")


def _ridge_on_legs(scene: IceInteraction, layout: LegLayout, as_level_ice: float) -> float:
    """3.1.2.3.17 makes the choice of 3.1.2.3.4 for one leg, and uses (3.1.2.3.13-1) even for one row."""
    calculation, alone = scene.calculation, LegLayout(layout.width, layout.shape_factor)
    one_leg, regime, _ = _choice(scene, alone, lambda speed, tag="": _breaking(scene, alone, speed, tag))
    calculation.step(
        "F_1", one_leg, "N", f"load on a lone leg, where {_BRANCHES[regime]}", "as 3.1.2.3.4", "3.1.2.3.17"
    )
    load = _all_rows(scene, layout, one_leg, "F_n17", "F_1")
    if load > as_level_ice * (1 + 1e-9):
        calculation.branches[:] = [f"(3.1.2.3.13-1) on the load of a lone leg, where {_BRANCHES[regime]}"]
    return calculation.step(
        "F_c", max(load, as_level_ice), "N", "load of the consolidated layer", "max(F_n17, F)", "3.1.2.3.17"
    )
