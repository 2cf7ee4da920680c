"""The working for the keel of a ridge."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from fopfem.loads.ice import ridge
from fopfem.loads.ice.interaction import IceInteraction, Obstacle
from fopfem.loads.legs import UPRIGHT
from fopfem.models.messages import Message
from fopfem.models.schema.ice import Ridge


class KeelLoad(NamedTuple):
    """On one leg."""

    horizontal: float  # N
    vertical: float  # N, its size
    depth: float  # m, of the keel under the consolidated layer at this leg


def keel_loads(interaction: IceInteraction, keel: Ridge, obstacles: list[Obstacle]) -> list[KeelLoad]:
    """One for each leg. The working has the load of the consolidated layer already."""
    calculation = interaction.calculation
    depth = _enter_keel(interaction, keel)
    width, on_slope = "D", obstacles[0].is_sloping
    if interaction.ice.envelope:
        z = ridge.keel_load_height(interaction.site.water_level, interaction.thickness, depth)
        width, on_slope = _body_at_keel(interaction, obstacles, z)
    passive = calculation.compute(ridge.passive_load, D=width)
    calculation.compute(ridge.keel_load_height)
    if on_slope:
        horizontal = calculation.compute(ridge.horizontal_keel_load)
        return [KeelLoad(horizontal, calculation.compute(ridge.vertical_keel_load), depth)]
    if obstacles[0].is_sloping:
        return [KeelLoad(passive, 0.0, depth)]
    calculation.given("W_k", keel.keel_width, "m", "width of the keel along the drift")
    if len(obstacles) > 1:
        return _at_worst_position(interaction, keel, obstacles, width)
    plug = calculation.compute(ridge.plug_load, D=width)
    clause = "(3.1.2.3.9-3)" if plug > 2 * passive else "(3.1.2.3.9-4)"
    calculation.governs(Message("the keel by {clause}", clause=clause))
    return [KeelLoad(calculation.compute(ridge.keel_load, clause=clause), 0.0, depth)]


def _enter_keel(interaction: IceInteraction, keel: Ridge) -> float:
    """Writes the properties of the keel. Returns its depth under the layer."""
    calculation, site = interaction.calculation, interaction.site
    if keel.keel_depth > site.depth:
        raise calculation.error(
            Message(
                "a keel {keel:g} m deep would be aground in {depth:g} m of water",
                keel=keel.keel_depth,
                depth=site.depth,
            ),
            "Give the deepest keel that can drift to the platform",
        )
    calculation.given("h_k", keel.keel_depth, "m", "depth of the keel")
    calculation.given("C_k", keel.cohesion, "Pa", "cohesion of the keel")
    calculation.given("phi_k", keel.friction_angle, "deg", "angle of friction in the keel")
    calculation.given("p_k", keel.porosity, "", "porosity of the keel")
    interaction.enter("rho_w")
    interaction.enter_density("3.1.2.3.9")
    calculation.compute(ridge.keel_buoyancy)
    calculation.compute(ridge.passive_factor)
    return interaction.compute(ridge.rubble_depth)


def _at_worst_position(
    interaction: IceInteraction, keel: Ridge, obstacles: list[Obstacle], width: str
) -> list[KeelLoad]:
    """On several legs, by RS FOP II 3.1.2.3.17. ``width`` is the symbol of the width of a leg."""
    calculation, bottom = interaction.calculation, keel.keel_bottom_width
    if bottom is None:
        bottom = keel.keel_width
        calculation.assume(
            Message(
                "the ridge lies square to the drift, and its keel is at full depth over its whole width. "
                "Give keel_bottom_width"
            )
        )
    else:
        calculation.assume(Message("the ridge lies square to the drift"))
    calculation.given("W_b", bottom, "m", "width of the keel's bottom")
    along = np.array([obstacle.leg.centre @ interaction.direction for obstacle in obstacles])
    reach = np.full(len(along), calculation[width] / 2)
    depths = calculation["t"] * ridge.keel_positions(along, reach, keel.keel_width, bottom)
    properties = [calculation[symbol] for symbol in (width, "mu", "C_k", "gamma_e")]
    loads = np.vectorize(ridge.passive_load)(depths, *properties)
    totals = loads.sum(axis=1)
    # Of equal positions, the one that the ridge reaches first.
    worst = min(np.flatnonzero(totals >= totals.max() * (1 - 1e-9)), key=lambda row: depths[row] @ along)
    for depth, count in sorted(Counter(depths[worst].round(6).tolist()).items(), reverse=True):
        meaning = Message("on each of {count} legs", count=count)
        calculation.compute(
            ridge.passive_load, f"F_k1({depth:.4g} m)", meaning=meaning, clause="3.1.2.3.17", t=depth, D=width
        )
    calculation.describe(
        "F_k", totals[worst], "N", "load of the keel at its worst position", "sum over the legs", "3.1.2.3.17"
    )
    return [KeelLoad(load, 0.0, depth) for load, depth in zip(loads[worst], depths[worst], strict=True)]


def _body_at_keel(interaction: IceInteraction, obstacles: list[Obstacle], z: float) -> tuple[str, bool]:
    """The symbol of the greater width, at the waterline or at the height ``z``, and whether the leg slopes at ``z``."""
    ice, direction = interaction.ice, interaction.direction
    width, on_slope = "D", obstacles[0].is_sloping
    cuts = [interaction.slicer.follow(obstacle.leg, z) for obstacle in obstacles if obstacle.leg.lean <= UPRIGHT]
    legs = [leg for leg in cuts if leg]
    if not legs:
        return width, on_slope
    widest = max(leg.width(direction) for leg in legs)
    if not ice.width and widest > interaction.calculation["D"] * (1 + 1e-6):
        interaction.calculation.given("D_k", widest, "m", "width that the keel meets, which stands for D in its load")
        width = "D_k"
    if on_slope and not ice.slope:
        on_slope = abs(legs[0].tilts(direction)[0]) >= UPRIGHT
    return width, on_slope
