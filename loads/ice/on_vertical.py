"""The working for an ice field against vertical legs: one, a row, or several rows."""

import math
from typing import NamedTuple

import numpy as np

from fopfem.loads.ice import rows, vertical
from fopfem.loads.ice.interaction import IceInteraction, LegLayout
from fopfem.loads.ice.vertical import DENSE_PACK, SLOW_DRIFT, SMALL_FLOE, Regime
from fopfem.models.formula import Substitute
from fopfem.models.messages import Message

_BRANCHES = {
    "breaking": Message("the ice breaks"),
    "stopping": Message("the floe stops"),
    "ridging": Message("the floe stops and the pack ridges behind it"),
    "slow breaking": Message("the floe stops, and the pack drives it on until it breaks at slow drift"),
}


class _Drift(NamedTuple):
    """A speed at which the ice breaks."""

    speed: Substitute  # the symbol, or m/s
    suffix: str  # of the symbols that depend on it


_AS_GIVEN = _Drift("V", "")
_SLOW = _Drift(SLOW_DRIFT, "_slow")


def field_load(interaction: IceInteraction, layout: LegLayout) -> float:
    """The horizontal load on all the legs together, in N."""
    calculation, ice = interaction.calculation, interaction.ice
    interaction.enter_width(layout.width)
    if layout.legs > 1:
        calculation.given("n", layout.legs, "", "number of legs")
        calculation.given("n_1", layout.front, "", "number of legs in the front row")
        calculation.given("L", layout.spacing, "m", "distance between centres along the front")
        calculation.compute(rows.spacing_ratio)
        if not layout.has_several_rows and layout.ratio <= 2 and not ice.clogged:
            layout = _wall(interaction, layout)
    calculation.given("m", layout.shape_factor, "", "shape factor: 0.9 if round or polygonal, 1 if rectangular")
    if ice.frozen_in:
        return _frozen(interaction, layout, lasting=ice.frozen_in == "long")
    # 3.1.2.3.17 sends a ridge to 3.1.2.3.13 even on one row.
    clogs = layout.ratio < 3 and (layout.has_several_rows or ice.ridge)
    if layout.legs > 1 and (ice.clogged or clogs):
        _frozen(interaction, layout, lasting=True)
        if ice.clogged:
            calculation.branches = [Message("ice clogs between the legs")]
        else:
            calculation.branches = [Message("ice clogs between the legs, as L/D < 3")]
        return calculation.compute(rows.clogged_load)
    load = _moving(interaction, layout)
    return _ridge_on_legs(interaction, layout) if ice.ridge and layout.legs > 1 else load


def worst_speed(interaction: IceInteraction, layouts: list[LegLayout]) -> float:
    """The drift, from the rule's slowest up to the given one, that gives the most load.

    Breaking falls with the speed and stopping rises, so for a limited floe this is where they cross.
    """
    fastest = interaction.trial().speed
    low, high = min(SLOW_DRIFT, fastest), fastest
    if not interaction.ice.floe_diameter:
        return low
    for _ in range(5):
        speeds = np.geomspace(low, high, 13)
        loads = [max(field_load(interaction.at_speed(speed).trial(), layout) for layout in layouts) for speed in speeds]
        best = int(np.argmax(loads))
        low, high = speeds[max(best - 1, 0)], speeds[min(best + 1, len(speeds) - 1)]
    return float(speeds[best])


def _wall(interaction: IceInteraction, layout: LegLayout) -> LegLayout:
    calculation = interaction.calculation
    length = calculation.compute(rows.wall_length)
    calculation.governs(Message("the row acts as one wall"))
    if layout.overall > length:
        calculation.warn(
            Message(
                "RS FOP II 3.1.2.3.11 takes legs with L/D <= 2 as a wall of L (n - 1) = {length:.3g} m, which is less "
                "than their width from outside to outside. To use that, name one of them under legs and give width",
                length=length,
            )
        )
    return LegLayout(length, interaction.ice.shape_factor or 1.0, width_symbol=rows.wall_length.symbol)


def _floe_factor(interaction: IceInteraction, layout: LegLayout) -> None:
    calculation, diameter = interaction.calculation, interaction.ice.floe_diameter
    if diameter is None:
        calculation.assume(
            Message(
                "with no floe_diameter the ice field is unlimited, and covers the sea unless concentration is given"
            )
        )
        calculation.describe("K_L", 1.0, "", "factor for the floe's size", "in an unlimited field", "(3.1.2.3.4-4)")
    else:
        calculation.given("D_1", diameter, "m", "floe diameter")
        calculation.compute(vertical.floe_factor, D=layout.width_symbol)


def _breaking_on_one_leg(interaction: IceInteraction, layout: LegLayout, drift: _Drift) -> str:
    """Writes the load, and returns its symbol."""
    if drift.speed == "V":
        interaction.enter("V")
    _floe_factor(interaction, layout)
    factor, load = f"K_V{drift.suffix}", f"F_x1{drift.suffix}"
    interaction.compute(vertical.speed_factor, factor, V=drift.speed)
    meaning = Message("breaking on one leg at slow drift") if drift.suffix else None
    interaction.compute(vertical.breaking_load, load, meaning=meaning, K_V=factor, D=layout.width_symbol)
    return load


def _frozen(interaction: IceInteraction, layout: LegLayout, *, lasting: bool) -> float:
    calculation = interaction.calculation
    if lasting:
        _floe_factor(interaction, layout)
        interaction.compute(vertical.frozen_load, D=layout.width_symbol)
        one_leg = vertical.frozen_load.symbol
        calculation.governs(Message("frozen in for more than three days"))
    else:
        one_leg = _breaking_on_one_leg(interaction, layout, _SLOW)
        calculation.governs(Message("frozen in: breaking at 0.01 m/s"))
    if layout.legs == 1:
        return calculation[one_leg]
    if not layout.has_several_rows:
        calculation.assume(Message("RS FOP II 3.1.2.3.15, written for several rows of legs, is used for one row"))
    calculation.compute(rows.frozen_factor)
    if layout.ratio < 2:
        calculation.warn(
            Message(
                "L/D = {ratio:.3g} is under the 2 from which RS FOP II 3.1.2.3.15 holds. The load is that at "
                "L/D = 2, or that on a solid body of the legs' overall width if it is greater",
                ratio=layout.ratio,
            )
        )
        calculation.given("B", layout.overall, "m", "width of the group, outside to outside")
        calculation.compute(rows.close_frozen_factor)
    return calculation.compute(rows.frozen_group_load, F_1f=one_leg)


def _front_row(interaction: IceInteraction, layout: LegLayout, one_leg: str, symbol: str) -> float:
    """Breaking on the front row, from the symbol of the load on ``one_leg``."""
    calculation = interaction.calculation
    calculation.given("alpha_i", layout.angle, "deg", "angle between the drift and the normal to the front")
    count, meaning = "n", None
    if layout.has_several_rows:
        count, meaning = "n_1", Message("factor for uneven ice on n_1 legs")
    calculation.compute(rows.unevenness_factor, meaning=meaning, n=count)
    calculation.compute(rows.front_factor)
    return calculation.compute(rows.single_row_load, symbol, F_1=one_leg, n=count)


def _all_rows(interaction: IceInteraction, one_leg: str, symbol: str) -> float:
    """The load on all the legs with shielding, from the symbol of the load on ``one_leg``."""
    calculation = interaction.calculation
    calculation.compute(rows.unevenness_factor)
    calculation.compute(rows.shielding_factor)
    return calculation.compute(rows.several_rows_load, symbol, F_1=one_leg)


def _breaking(interaction: IceInteraction, layout: LegLayout, drift: _Drift) -> str:
    """Writes the load of breaking on all the legs, and returns its symbol."""
    one_leg = _breaking_on_one_leg(interaction, layout, drift)
    if layout.legs == 1:
        return one_leg
    symbol = f"F_n{drift.suffix}"
    if layout.has_several_rows:
        _all_rows(interaction, one_leg, symbol)
    else:
        _front_row(interaction, layout, one_leg, symbol)
    return symbol


def _moving(interaction: IceInteraction, layout: LegLayout) -> float:
    calculation = interaction.calculation
    if layout.legs > 1:
        calculation.governs(Message("several rows of legs") if layout.has_several_rows else Message("one row of legs"))
    regime, governing = _governing_regime(interaction, layout)
    if layout.has_several_rows and regime == "stopping" and not interaction.ice.envelope:
        front = _front_row(interaction, layout, _breaking_on_one_leg(interaction, layout, _AS_GIVEN), "F_front")
        if front < calculation[governing]:
            calculation.warn(
                Message(
                    "the floe is limited, and RS FOP II 3.1.2.3.14 gives it the load of breaking on the front row "
                    "alone. It has the energy to go further: give envelope: true for that load"
                )
            )
            calculation.governs(Message("a limited floe breaks on the front row"))
            return calculation.compute(rows.limited_floe_load)
    calculation.governs(_BRANCHES[regime])
    return calculation.equate("F", governing, "governing load", "3.1.2.3.4")


def _governing_regime(interaction: IceInteraction, layout: LegLayout) -> tuple[Regime, str]:
    """The choice of 3.1.2.3.4, made for the group as a whole, and the symbol of the load that governs."""
    calculation = interaction.calculation
    symbols = {"breaking": _breaking(interaction, layout, _AS_GIVEN), "stopping": "F_x2", "ridging": "F_x3"}
    breaking = slow = calculation[symbols["breaking"]]
    stopping = _stopping(interaction, layout)
    ridging = _ridging(interaction)
    if ridging is not None:
        drift = _SLOW if interaction.speed >= SLOW_DRIFT else _SLOW._replace(speed="V")
        symbols["slow breaking"] = _breaking(interaction, layout, drift)
        slow = calculation[symbols["slow breaking"]]
    load, regime = vertical.governing_load(breaking, stopping, ridging, slow)
    if regime == "breaking" and ridging and ridging > slow > load:
        calculation.warn(
            Message(
                "the pack is dense enough to break the ice at slow drift, which gives {excess:.0%} more load "
                "than at {speed:g} m/s (RS FOP II 3.1.2.3.4). With checks, slow drift is a design case too",
                excess=slow / load - 1,
                speed=interaction.speed,
            )
        )
    return regime, symbols[regime]


def _stopping(interaction: IceInteraction, layout: LegLayout) -> float:
    """F_x2. Nothing stops an unlimited field."""
    if not interaction.ice.floe_diameter:
        return math.inf
    interaction.enter_density("(3.1.2.3.4-2)")
    if layout.legs > 1:
        return interaction.compute(rows.row_stopping_load)
    return interaction.compute(vertical.stopping_load, D=layout.width_symbol)


def _ridging(interaction: IceInteraction) -> float | None:
    """F_x3. None where the floe is small or the pack is open."""
    ice = interaction.ice
    if ice.floe_diameter and ice.floe_diameter <= SMALL_FLOE:
        return None
    concentration = 1.0 if ice.concentration is None and not ice.floe_diameter else ice.concentration
    concentration = interaction.calculation.required(
        "C_p", concentration, "", "share of the sea that ice covers", "concentration", "3.1.2.3.4"
    )
    if concentration <= DENSE_PACK:
        return None
    return interaction.compute(vertical.ridging_load, D_1="D_1" if ice.floe_diameter else math.inf)


def _ridge_on_legs(interaction: IceInteraction, layout: LegLayout) -> float:
    """3.1.2.3.17 makes the choice of 3.1.2.3.4 for one leg, and uses (3.1.2.3.13-1) even for one row.

    The working has the load F of level ice as thick.
    """
    calculation = interaction.calculation
    regime, governing = _governing_regime(interaction, LegLayout(layout.width, layout.shape_factor))
    meaning = Message("load on a lone leg, where {regime}", regime=_BRANCHES[regime])
    calculation.equate("F_1", governing, meaning, "3.1.2.3.17")
    if _all_rows(interaction, "F_1", "F_n17") > calculation["F"] * (1 + 1e-9):
        calculation.branches = [
            Message("(3.1.2.3.13-1) on the load of a lone leg, where {regime}", regime=_BRANCHES[regime])
        ]
    return calculation.compute(rows.consolidated_layer_load)
