"""The static and pulsating wind of VSN 51.3-85 3.2."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.context import LoadContext
from fopfem.loads.elastic_response import SwayModes
from fopfem.loads.hull import wind_panels
from fopfem.loads.hull.drag_panels import DragPanels
from fopfem.loads.lookup import level_directions, nodes_of, still_water
from fopfem.loads.npd.icing import LEVELS, added_width
from fopfem.loads.resultants import mixed, total_load
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn import wind_tables as rule
from fopfem.loads.vsn.caspian import caspian_wind
from fopfem.loads.wind_areas import add_area_force, chosen_areas, projected_area
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.immersion import outline, site_spans
from fopfem.models.load_arrays import Loads, member_loads, summed
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wind
from fopfem.models.spans import gauss

TOP_HEAVY = 0.7
"""The least share of the mass in the wind for formula (6)."""


def vsn_wind_loads(context: LoadContext) -> list[Loads]:
    """The static wind on members, wind areas and shells at each heading, with its pulsating part."""
    wind = context.case.wind
    assert wind
    calculation = CalculationRecord(RULES, context.log, (*context.item, "wind"))
    with blamed_on(calculation.item):
        _enter_speed(wind, calculation)
        floor = _lowest_loaded(wind, still_water(context.model), calculation)
        loads, theta = _static(context, wind, floor, calculation)
        if wind.pulsation == "none":
            calculation.governs(Message("the static part alone, as asked"))
        else:
            deck = nodes_of(context.mesh, wind.deck or (), (*calculation.item, "deck"))
            if context.elastic:
                sway = context.elastic.sway(calculation.item)
                share = _mass_above(context.mesh, context.masses, floor)
                loads.append(_pulsating(context.mesh, wind, sway, deck, theta, share, calculation))
    calculation.record(Message("Wind"), "3.2")
    return [summed(loads)]


def _enter_speed(wind: Wind, calculation: CalculationRecord) -> None:
    if wind.region is None:
        calculation.given("V", wind.speed or 0.0, "m/s", "two-minute mean")
    else:
        meaning = Message("two-minute mean, Appendix 2, region {region}", region=wind.region)
        calculation.given("V", caspian_wind(wind.region), "m/s", meaning)


def _lowest_loaded(wind: Wind, level: float, calculation: CalculationRecord) -> float:
    if wind.underside is None:
        calculation.assume(
            Message(
                "with no underside given, it acts down to z = {level:g} m, lower than VSN 51.3-85 3.2.2 asks",
                level=level,
            )
        )
        return level
    if wind.underside <= level:
        raise calculation.error("the topside's underside is not above still water", "Give it as a height, z up")
    calculation.given("z_w", level, "m", "height of still water")
    calculation.given("z_u", wind.underside, "m", "underside of the topside")
    return calculation.compute(rule.lowest_loaded)


def _static(
    context: LoadContext, wind: Wind, floor: float, calculation: CalculationRecord
) -> tuple[list[Loads], Array]:
    """The static loads above the height ``floor``, and theta as vectors ``(3, headings)`` in N."""
    model, mesh = context.model, context.mesh
    level = still_water(model)
    pressure = calculation.compute(rule.velocity_pressure)
    pressure *= calculation.describe("s", rule.SMALL_PARTS, "", "allowance for small parts", "on every area", "3.2.6")
    directions = np.asarray(context.headings, float) + wind.angle
    toward = level_directions(directions)
    contributions = [
        _on_members(model, mesh, context.case, level, floor, pressure, toward),
        _on_areas(model, mesh, wind, level, pressure, directions, calculation),
    ]
    drag_panels = wind_panels(context.problem, context.log, context.item)
    if drag_panels:
        contributions.append(_on_shells(drag_panels, level, floor, pressure, toward))
    static, pulsation = np.sum([sums for _, sums in contributions], axis=0)
    if not static.any() and calculation["V"]:
        calculation.warn(Message("it loads no member or area above z = {z:g} m. Check the heights", z=floor))
    for heading, force, theta in zip(context.headings, static, pulsation, strict=True):
        meaning = Message("static load at heading {heading:g}", heading=heading)
        calculation.describe(f"Q_c, {heading:g}", force, "N", meaning, "sum of s q_0 K A phi c e", "(2) to (4)")
        calculation.describe(f"theta, {heading:g}", theta, "N", "pulsating part of it", "sum of Q m", "3.2.7, Table 7")
    return [loads for loads, _ in contributions], pulsation * toward


def _on_members(
    model: Model, mesh: Mesh, case: LoadCase, level: float, floor: float, pressure: float, toward: Array
) -> tuple[Loads, Array]:
    """The loads, and their sums without and with m. Each member's projection takes a force along the wind."""
    members = mesh.members
    grid = (toward.shape[1], 1)
    assert case.wind
    cd = np.array(model.member_settings("wind_cd"), float)
    cd[np.isnan(cd)] = np.nan if case.wind.cd is None else case.wind.cd
    spans = site_spans(members, model.site, np.flatnonzero((cd != 0) & ~members.enclosed))
    spans = spans.cut_at_heights(members, [floor, *(level + np.array([*rule.HEIGHTS, *LEVELS]))])
    spans = spans[spans.heights(members).mean(axis=1) > floor]
    if not len(spans):
        return Loads(grid), np.zeros((2, grid[0]))
    missing = np.isnan(cd[spans.member])
    if missing.any():
        raise InputError(
            f"it stands in the wind, and {RULES} 3.2.6 takes its aerodynamic coefficient from SNiP II-6-74, "
            "which the program does not hold",
            "Give the wind a cd, or the member or its group a wind_cd, which is 0 inside a wind area",
            item=("members", members.names[spans.member[missing.argmax()]]),
        )
    at, metres = spans.sampled(members, 3)
    height = members.points(spans.member, at)[..., 2] - level
    width = outline(members, model.site, spans, at).width + added_width(model, case, members, spans, at)
    across = np.linalg.norm(members.axes[spans.member, 1:] @ toward, axis=1)
    square_on = pressure * rule.height_factor(height) * cd[spans.member, None] * width * metres
    force = square_on[..., None] * across[:, None]
    sums = np.array([force.sum(axis=(0, 1)), (force * rule.pulsation_factor(height)[..., None]).sum(axis=(0, 1))])
    return Loads(grid, (member_loads(members, spans, force[:, :, None] * toward),)), sums


def _on_shells(
    drag_panels: DragPanels, level: float, floor: float, pressure: float, toward: Array
) -> tuple[Loads, Array]:
    z = drag_panels.at.points[:, 2:]
    grid = (toward.shape[1], 1)

    def pressed(factor: Array) -> Loads:
        speed = np.sqrt(pressure * factor * (z > floor))  # of air with a density of 2
        return drag_panels.loads(grid, 2.0, lambda heading: toward[:2, heading, None, None] * speed)

    factor = rule.height_factor(z - level)
    both = pressed(factor), pressed(factor * rule.pulsation_factor(z - level))
    return both[0], np.array([(total_load(drag_panels.mesh, loads)[:3] * toward).sum(axis=0) for loads in both])


def _on_areas(
    model: Model,
    mesh: Mesh,
    wind: Wind,
    level: float,
    pressure: float,
    directions: Array,
    calculation: CalculationRecord,
) -> tuple[Loads, Array]:
    areas = chosen_areas(model, wind, level, calculation.item)
    toward = level_directions(directions)
    exposure = {name: np.ones(len(directions)) for name in areas}
    for index, shelter in enumerate(wind.shelters or ()):
        if shelter.area not in areas:
            raise unknown_name("wind area", shelter.area, areas, (*calculation.item, "shelters", index, "area"))
        factor = rule.shelter_factor(shelter.gap, shelter.height, shelter.own_height)
        calculation.describe(
            f"e, {shelter.area}, {shelter.heading:g}",
            factor,
            "",
            "shelter at that heading",
            "linear between",
            "Table 5",
        )
        behind = np.abs((directions - shelter.heading + 180) % 360 - 180) < 1e-6
        if not behind.any():
            calculation.warn(
                Message(
                    "the wind never blows toward {heading:g} degrees, so '{area}' is not sheltered",
                    heading=shelter.heading,
                    area=shelter.area,
                )
            )
        exposure[shelter.area][behind] = factor
    nodal = np.zeros((len(mesh.points), 6, len(directions)))
    sums = np.zeros((2, len(directions)))
    for name, area in areas.items():
        height = area.centre[2] - level
        factor = float(rule.height_factor(height))
        meaning = Message("at {height:g} m", height=height)
        calculation.describe(f"K, {name}", factor, "", meaning, "linear between", "Table 4")
        force = pressure * factor * area.cd * area.solidity * exposure[name] * projected_area(area, toward)
        add_area_force(nodal, mesh, name, area, force * toward)
        sums += np.outer([1.0, rule.pulsation_factor(height)], force)
    return Loads((len(directions), 1), nodal=nodal), sums


def _pulsating(
    mesh: Mesh,
    wind: Wind,
    sway: SwayModes,
    deck: Array,
    theta: Array,
    share: float,
    calculation: CalculationRecord,
) -> Loads:
    """``theta`` is a vector for each heading. Each sway takes the part of it that does work on the deck."""
    nu = calculation.given("nu", wind.correlation or rule.CORRELATION, "", "correlation over the height")
    grid = (theta.shape[1], 1)
    gusts = []
    for number, period in enumerate(sway.periods, 1):
        calculation.given(f"T_c{number}", period, "s", "period of a first sway")
        gust = rule.gust_factor(period, calculation["V"])
        gusts.append(
            calculation.describe(f"xi_{number}", gust, "", "dynamic factor in that sway", "from T_c V", "Table 6")
        )
    if wind.pulsation == "simplified":
        calculation.describe("share", share, "", "of the mass, in the wind", "from the model", "3.2.7")
        if share < TOP_HEAVY:
            raise calculation.error(
                f"{share:.0%} of the mass is in the wind, and {RULES} (6) needs {TOP_HEAVY:.0%}", "Remove pulsation"
            )
        nodal = np.zeros((len(mesh.points), 6, grid[0]))
        nodal[deck, :3] = rule.pulsating_force(max(gusts), nu, theta) / len(deck)
        calculation.governs(Message("xi nu theta on the deck, by (6)"))
        return Loads(grid, nodal=nodal)
    motion = sway.shapes[deck, :3].mean(axis=0)
    weights = np.array(
        [rule.pulsating_force(gust, nu, work) for gust, work in zip(gusts, motion.T @ theta, strict=True)]
    )
    for number, size in enumerate((motion[:2] ** 2).sum(axis=0), 1):
        calculation.describe(
            f"mu_{number}", size, "1/kg", "with alpha = 1 at the deck", "1 / sum of alpha^2 M", "3.2.7"
        )
    if (motion[:2] ** 2).sum() < 1e-6 * (sway.shapes[:, :2] ** 2).sum(axis=(1, 2)).max():
        raise calculation.error("the nodes of deck do not move as the structure sways", "Give nodes of the main deck")
    calculation.governs(Message("inertia forces M alpha xi nu mu theta of the first sways, by (5)"))
    return mixed(sway.inertia, weights, grid)


def _mass_above(mesh: Mesh, masses: Masses, floor: float) -> float:
    """As a share of all the mass that sways, added water too."""
    amounts, heights = [mesh.shells.mass], [mesh.shells.centre[:, 2]]
    for points in masses.points.values():
        amounts.append(points.matrices[:, 0, 0])
        heights.append(mesh.points[points.nodes, 2])
    for corners in masses.shells.values():
        amounts.append(corners[..., 0, 0].ravel())
        heights.append(mesh.shells.corners[..., 2].ravel())
    for line in masses.lines.values():
        spans = line.spans
        amounts.append(line.force[:, :, 1, 0].ravel())
        heights.append(spans.heights(mesh.members, gauss(line.force.shape[1])[0]).ravel())
    amount, height = np.concatenate(amounts), np.concatenate(heights)
    return float(amount[height > floor].sum() / amount.sum())
