"""Static wind on members, shells and topside areas, by NPD 1987 3.3.1 and 3.3.2."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.hull import wind_panels
from fopfem.loads.hull.drag_panels import DragPanels
from fopfem.loads.lookup import level_directions, still_water
from fopfem.loads.npd import icing
from fopfem.loads.wind_areas import add_area_force, carriers_of, chosen_areas, projected_area
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, item_text
from fopfem.models.formula import formula
from fopfem.models.immersion import outline, site_spans
from fopfem.models.load_arrays import Loads, MemberLoads, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Members, Mesh
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wind, WindArea
from fopfem.models.spans import Spans

AIR_VISCOSITY = 1.79e-5
"""In Pa s: the standard atmosphere at sea level, like the default density."""
CRITICAL_REYNOLDS = 5e5
LARGE_STRUCTURE = 50.0
LEVELS = (0.0, *(10 * 3.0 ** np.arange(-4, 4)))
"""Heights at which members are cut: a parabola follows the logarithm from each to the next."""


def _require_above_water(U10: float, z: Array | float, t: float) -> None:
    if np.any(np.less_equal(z, 0)):
        raise ValueError("the logarithmic profile holds above z = 0. Use wind_profile")


@formula("U", "m/s", guard=_require_above_water)
def wind_speed(U10: float, z: Array | float, t: float) -> Array | float:
    """NPD 1987 3.3.1: speed at z = 10 m.

    At any height ``z`` over 0, averaged over ``t`` seconds, from the ten-minute mean at 10 m. It is zero in the last
    millimetres, where the rule's formula is negative.
    """
    return U10 * np.maximum(1 + 0.137 * np.log(z / 10) - 0.047 * np.log(t / 600), 0)


def wind_profile(U10: float, z: Array, t: float) -> Array:
    """``wind_speed`` at any heights, and 0 at and below still water."""
    return np.asarray(wind_speed(U10, np.maximum(z, 1e-30), t))


@formula("U", "m/s")
def power_law_speed(U10: float, z: Array | float, n: float) -> Array | float:
    """Speed at z = 10 m."""
    return U10 * (z / 10) ** n


@formula("U D", "m2/s")
def critical_speed_times_width(mu: float, rho: float) -> float:
    """NPD 1987 3.3.2: a tube's Cd is 1.2 up to this, and 0.7 above."""
    return CRITICAL_REYNOLDS * mu / rho


@formula("p", "Pa")
def area_pressure(solidity: float, Cd: float, rho: float, U: float) -> float:
    """Load on the projected area."""
    return solidity * Cd * rho * U**2 / 2


def _speed_at(wind: Wind, height: Array, averaging: float) -> Array:
    if wind.exponent is None:
        return wind_profile(wind.speed or 0.0, height, averaging)
    return np.asarray(power_law_speed(wind.speed or 0.0, np.maximum(height, 0.0), wind.exponent))


def tube_drag_coefficient(reynolds: Array) -> Array:
    """NPD 1987 3.3.2, for a tube with no ice."""
    return np.where(reynolds > CRITICAL_REYNOLDS, 0.7, 1.2)


def averaging_time(size: float, with_wave: bool) -> float:
    """NPD 1987 3.3.2, from the largest dimension of the structure."""
    if with_wave:
        return 60.0
    return 15.0 if size > LARGE_STRUCTURE else 3.0


def npd_wind_loads(context: LoadContext) -> list[Loads]:
    panels = wind_panels(context.problem, context.log, context.item)
    return [wind_loads(context.model, context.mesh, context.case, context.headings, context.log, context.item, panels)]


def wind_loads(
    model: Model,
    mesh: Mesh,
    case: LoadCase,
    headings: Array,
    log: Log,
    item: Item,
    drag_panels: DragPanels | None = None,
) -> Loads:
    """The wind of the case at ``item``, at every heading, in degrees."""
    wind, members, item = case.wind, mesh.members, (*item, "wind")
    assert wind
    level = still_water(model)
    if model.site is None:
        log.assume(about(item_text(item), Message("with no site, heights in the wind are from z = 0")))
    stated_cd = np.array(model.member_settings("wind_cd"), float)
    if wind.cd is not None:
        stated_cd[np.isnan(stated_cd) & ~members.is_tube] = wind.cd
    spans = site_spans(members, model.site, np.flatnonzero(stated_cd != 0))
    spans = spans.cut_at_heights(members, level + np.array([*LEVELS, *(icing.LEVELS if case.icing else ())]))
    spans = spans[spans.heights(members).mean(axis=1) > level]
    areas = chosen_areas(model, wind, level, item)
    if not (len(spans) or areas or drag_panels):
        log.warn(
            about(
                item_text(item),
                Message("it loads no member or area above z = {level:g} m. Check the heights", level=level),
            )
        )
        return Loads((len(headings), 1))
    exposed = [members.points(spans.member, spans.at((0.0, 1.0))).reshape(-1, 3)]
    exposed += [np.vstack([mesh.points[carriers_of(mesh, name, area)], area.centre]) for name, area in areas.items()]
    exposed += [drag_panels.at.points] if drag_panels else []
    averaging = wind.averaging or (0.0 if wind.exponent is None else 600.0)
    averaging = averaging or _default_averaging(np.vstack(exposed), case, log, item)
    toward = level_directions(np.add(headings, wind.angle))

    calculation = _start_working(wind, averaging, log, item)
    nodal = np.zeros((len(mesh.points), 6, len(headings)))
    for name, area in areas.items():
        pressure = _pressure_on(name, area, area.centre[2] - level, calculation)
        add_area_force(nodal, mesh, name, area, pressure * projected_area(area, toward) * toward)
    along = (_on_members(model, members, spans, stated_cd, case, averaging, toward),) if len(spans) else ()
    calculation.record(Message("Wind"), "NPD 1987 3.3.1, 3.3.2" if wind.exponent is None else "NPD 1987 3.3.2")
    loads = Loads((len(headings), 1), along, nodal if areas else None)
    if not drag_panels:
        return loads
    speeds = _speed_at(wind, drag_panels.at.points[:, 2:] - level, averaging)
    return summed(
        [
            loads,
            drag_panels.loads(loads.grid, wind.air_density, lambda heading: toward[:2, heading, None, None] * speeds),
        ]
    )


def _default_averaging(points: Array, case: LoadCase, log: Log, item: Item) -> float:
    size = _largest_dimension(points)
    time = averaging_time(size, case.wave is not None)
    if case.wave:
        text = Message(
            "the speed is averaged over {time:g} s, for wind with a wave that governs the load (NPD 1987 3.3.2)",
            time=time,
        )
    else:
        text = Message(
            "the speed is averaged over {time:g} s, for wind on a structure that measures {size:.3g} m in air "
            "(NPD 1987 3.3.2)",
            time=time,
            size=size,
        )
    if time > 3:
        text = Message("{text}. Give averaging: 3 to design a part under 50 m for wind", text=text)
    log.assume(about(item_text(item), text))
    return time


def _largest_dimension(points: Array) -> float:
    """The longest edge of the tightest upright box round the points, whichever way the model is turned."""
    angle = np.radians(np.arange(180))
    widths = np.ptp(points[:, :1] * np.cos(angle) + points[:, 1:2] * np.sin(angle), axis=0).reshape(2, 90)
    return float(max(*widths[:, widths.sum(axis=0).argmin()], np.ptp(points[:, 2])))


def _on_members(
    model: Model, members: Members, spans: Spans, stated_cd: Array, case: LoadCase, averaging: float, toward: Array
) -> MemberLoads:
    missing = (np.isnan(stated_cd) & ~members.is_tube)[spans.member]
    if missing.any():
        raise InputError(
            "it stands in the wind, is not a tube, and has no drag coefficient",
            "Give the wind a cd, or the member or its group a wind_cd, which is 0 inside a wind area",
            item=("members", members.names[spans.member[missing.argmax()]]),
        )
    level = still_water(model)
    wind = case.wind
    assert wind

    def exposure(spans: Spans, at: Array) -> tuple[Array, Array, Array]:
        speed = _speed_at(wind, members.points(spans.member, at)[..., 2] - level, averaging)
        ice = icing.added_width(model, case, members, spans, at) * ~members.enclosed[spans.member, None]
        width = outline(members, model.site, spans, at).width + ice
        bare = tube_drag_coefficient(wind.air_density * speed * width / AIR_VISCOSITY)
        return speed, width, np.where(ice.any(axis=1, keepdims=True), icing.ICED_DRAG, bare)

    # Cut where a tube's coefficient steps, so that the load does not depend on where the nodes are.
    ends = exposure(spans, spans.at((0.0, 1.0)))[2]
    rows = np.flatnonzero((ends[:, 0] != ends[:, 1]) & np.isnan(stated_cd[spans.member]))
    if len(rows):
        stepped = spans[rows]
        cuts = np.full((len(spans), 1), np.nan)
        low = stepped.start
        step = stepped.end - stepped.start
        for _ in range(4):
            step = step / 32
            same = exposure(stepped, low[:, None] + step[:, None] * np.arange(1, 32))[2] == ends[rows, :1]
            low = low + step * same.sum(axis=1)
        cuts[rows, 0] = low + step / 2
        spans = spans.cut(cuts)
    at, metres = spans.sampled(members, 3)
    speed, width, by_rule = exposure(spans, at)
    cd = np.where(np.isnan(stated_cd[spans.member, None]), by_rule, stated_cd[spans.member, None])
    normal = members.axes[spans.member, 1:] @ toward
    normal *= np.linalg.norm(normal, axis=1, keepdims=True)
    force = (wind.air_density / 2 * cd * width * speed**2 * metres)[:, :, None, None] * normal[:, None]
    return MemberLoads(spans.member, np.column_stack([spans.start, spans.end])[:, :, None], force, first=1)


def _start_working(wind: Wind, averaging: float, log: Log, item: Item) -> CalculationRecord:
    assert wind.speed is not None
    calculation = CalculationRecord("", log, item)
    if wind.exponent is None:
        calculation.given("U10", wind.speed, "m/s", "ten-minute mean, 10 m above still water")
        calculation.given("t", averaging, "s", "averaging time")
        calculation.governs(Message("{averaging:g} s mean", averaging=averaging))
    else:
        calculation.given("U10", wind.speed, "m/s", "speed, 10 m above still water")
        calculation.given("n", wind.exponent, "", "exponent of the profile")
        calculation.governs(Message("power law"))
    calculation.given("rho", wind.air_density, "kg/m3", "density of air")
    calculation.given("mu", AIR_VISCOSITY, "Pa s", "viscosity of air")
    calculation.compute(wind_speed if wind.exponent is None else power_law_speed, z=10)
    calculation.compute(critical_speed_times_width)
    return calculation


def _pressure_on(name: str, area: WindArea, height: float, calculation: CalculationRecord) -> float:
    """In Pa, on a wind area whose centre is at a ``height`` above still water."""
    calculation.given(f"z, {name}", height, "m", "height of its centre above still water")
    calculation.given(f"Cd, {name}", area.cd, "", "drag coefficient")
    calculation.given(f"solidity, {name}", area.solidity, "", "solid share of its outline")
    profile = wind_speed if "t" in calculation else power_law_speed
    calculation.compute(profile, f"U, {name}", meaning=Message("speed at its centre, {height:g} m up", height=height))
    meaning = Message("load on its projected area, with Cd = {cd:g}", cd=area.cd)
    return calculation.compute(area_pressure, f"p, {name}", meaning=meaning)
