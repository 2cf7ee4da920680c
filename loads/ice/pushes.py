"""The forces of drifting ice on each leg, at each heading."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.ice import iso, on_keel, on_sloping, on_vertical, ridge, vertical
from fopfem.loads.ice.bodies import waterline_legs, widest_bodies
from fopfem.loads.ice.contact import IceContact, ice_extent
from fopfem.loads.ice.icing import icing_thickness
from fopfem.loads.ice.interaction import IceInteraction, Obstacle
from fopfem.loads.legs import UPRIGHT, is_main
from fopfem.loads.lookup import required_site
from fopfem.models.constants import Array
from fopfem.models.errors import Item, some
from fopfem.models.facets import plan_direction
from fopfem.models.log import Log
from fopfem.models.schema.ice import Cone, IsoIce, RsIce
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.waterline import Leg, Slicer


@dataclass(frozen=True)
class Push:
    """A force on a leg from a layer of ice, or from a ``keel`` that hangs that far under the layer."""

    leg: Leg
    force: Array
    thickness: float
    keel: float = 0.0


@dataclass(frozen=True)
class IceForces:
    """For one heading, and legs that share one working."""

    heading: int
    legs: list[str]
    calculation: CalculationRecord
    pushes: list[Push]
    period: float | None = None

    @property
    def load(self) -> float:
        return sum(float(np.hypot(*push.force[:2])) for push in self.pushes)


def ice_outcomes(
    slicer: Slicer, case: LoadCase, headings: Array, log: Log, item: Item, *, waterline_only: bool = False
) -> Iterator[IceForces]:
    """At each heading the ice meets the bodies at the waterline, or the widest in its thickness if that loads more."""
    ice, site = case.ice, required_site(slicer.model, (*item[:2], "ice"))
    assert ice
    calculation = CalculationRecord("ISO 19906" if isinstance(ice, IsoIce) else "RS FOP II", log, (*item[:2], "ice"))
    contact = IceContact(slicer, site.water_level, *ice_extent(ice, site))
    legs = waterline_legs(ice, contact, site, calculation)
    icing = icing_thickness(case.leg_icing.temperature, case.leg_icing.days) if case.leg_icing else 0.0

    def against(bodies: list[Leg], heading: int, calculation: CalculationRecord) -> list[IceForces]:
        direction = plan_direction(headings[heading])
        if isinstance(ice, IsoIce):
            return [_by_iso(ice, body, direction, icing, calculation, heading) for body in bodies]
        merged = len(bodies) < len(legs) and sum(is_main(bodies)) < 2
        met = ice.model_copy(update={"clogged": False, "spacing": None}) if merged else ice
        with blamed_on(calculation.item):
            return _by_rs(
                IceInteraction(met, site, slicer, direction, icing, calculation, bodies == legs), bodies, heading
            )

    def total(bodies: list[Leg], heading: int) -> float:
        return sum(outcome.load for outcome in against(bodies, heading, calculation.fresh(silent=True)))

    for number, heading in enumerate(headings):
        widest = legs if waterline_only else widest_bodies(ice, contact, legs, plan_direction(heading), calculation)
        if widest == legs or total(widest, number) <= total(legs, number):
            yield from against(legs, number, calculation)
            continue
        names = some([body.name for body in widest if body not in legs])
        calculation.assume(f"the ice meets {names} off the waterline, at the greatest width within its thickness")
        yield from against(widest, number, calculation)


def _by_iso(
    ice: IsoIce, leg: Leg, direction: Array, icing: float, calculation: CalculationRecord, heading: int
) -> IceForces:
    if abs(leg.tilts(direction)[0]) >= UPRIGHT:
        calculation.warn(f"{leg.name} slopes, and crushing is for vertical sides. For bending use rules: rs-fop")
    working = calculation.fresh()
    load = iso.worked(ice, (ice.width or leg.width(direction)) + 2 * icing, working)
    return IceForces(heading, [leg.name], working, [Push(leg, load * direction, ice.thickness)], _period(ice, None))


def _by_rs(scene: IceInteraction, legs: list[Leg], heading: int) -> list[IceForces]:
    """The main vertical legs act as a group. Every other body stands alone."""
    calculation, ice = scene.calculation, scene.ice
    obstacles = [scene.obstacle(leg) for leg in legs]
    main = [one for one, counts in zip(obstacles, is_main(legs), strict=True) if counts or ice.legs or ice.lone_leg]
    group = [one for one in main if not one.is_sloping]
    minor = [one.leg.name for one in obstacles if one not in main]
    if minor:
        if ice.width or ice.slope:
            raise calculation.error(
                f"width and slope would also go to {some(minor)}", "Name those that take them under legs"
            )
        calculation.warn(
            f"RS FOP II 3.1.2.3 has no formula for braces and slender members in the ice. Each takes the load of a "
            f"lone upright leg, with no shielding: {some(minor)}. Give legs to choose what the ice meets"
        )
    if len(group) < 2 and (ice.clogged or ice.spacing):
        raise calculation.error(
            "clogged and spacing are for two or more vertical legs, and there are fewer", "Remove them"
        )
    if ice.cone != Cone() and not any(one.is_sloping for one in obstacles):
        calculation.warn(
            "cone is not used, as no side slopes at 75 degrees or less at the waterline. Give slope and width"
        )
    if len(main) > 1:
        _note_neighbours(scene, main, len(group))
    parties = [group] * bool(group) + [[one] for one in obstacles if one not in group]
    return [_party(replace(scene, calculation=calculation.fresh()), party, heading) for party in parties]


def _note_neighbours(scene: IceInteraction, main: list[Obstacle], vertical_legs: int) -> None:
    calculation = scene.calculation
    if vertical_legs < len(main):
        calculation.assume("RS FOP II gives sloping legs no shielding, so each takes its full load at once")
    if vertical_legs > 1:
        calculation.assume(
            "the legs share the global load equally. One leg may take more: check it in a case that names it under legs"
        )
    close = may_clog([obstacle.leg for obstacle in main], max(obstacle.width for obstacle in main))
    if close and not (scene.ice.clogged or scene.ice.frozen_in):
        if vertical_legs < 2:
            calculation.log.cover(
                "load_range", "missing", "RS FOP II gives no load for ice that clogs between sloping legs"
            )
        calculation.warn(
            "some legs are less than three widths apart, so ice may clog between them (RS FOP II 3.1.2.3.13). Level "
            "ice is taken as clogged only where that holds for the front of several vertical rows"
            + ": add a case with clogged: true"
            * (vertical_legs > 1)
        )


def may_clog(legs: list[Leg], width: float) -> bool:
    """Whether any two are less than three widths apart. RS FOP II 3.1.2.3.13."""
    centres = np.array([leg.centre for leg in legs])
    nearest = np.linalg.norm(centres[:, None] - centres, axis=2)[np.triu_indices(len(legs), 1)].min()
    return bool(nearest < 3 * width * (1 - 1e-9))


def _period(ice: RsIce | IsoIce, by_rule: float | None) -> float | None:
    """The loading period: that at the ice's speed, or the longer one of its sine."""
    shortest = ice.shortest_period or by_rule
    return max(shortest or 0.0, ice.sine.period) if ice.sine else shortest


def _party(scene: IceInteraction, obstacles: list[Obstacle], heading: int) -> IceForces:
    """At the drift that the case asks for. A loading period is inversely proportional to the speed."""
    ice = scene.ice
    if ice.frozen_in:
        return _at_speed(scene, obstacles, heading)
    if not (ice.sine or ice.envelope):
        outcome = _at_speed(scene, obstacles, heading)
        return replace(outcome, period=_period(ice, outcome.period))
    shortest = ice.shortest_period or _at_speed(scene.trial(), obstacles, heading).period
    if ice.sine and shortest and ice.speed:
        scene = scene.at_speed(ice.speed * min(shortest / ice.sine.period, 1.0))
    elif not obstacles[0].is_sloping:
        scene = scene.at_speed(on_vertical.worst_speed(scene, scene.trial().layouts(obstacles)))
    return replace(_at_speed(scene, obstacles, heading), period=_period(ice, shortest))


def _at_speed(scene: IceInteraction, obstacles: list[Obstacle], heading: int) -> IceForces:
    calculation, ice, first, h = scene.calculation, scene.ice, obstacles[0], scene.thickness
    period = None
    if first.is_sloping:
        horizontal, lift = on_sloping.field_loads(scene, first)
        period = None if ice.frozen_in else on_sloping.loading_period(scene)
    else:
        trial = scene.trial()
        layout = max(scene.layouts(obstacles), key=lambda layout: on_vertical.field_load(trial, layout))
        horizontal, lift = on_vertical.field_load(scene, layout) / len(obstacles), 0.0
        if scene.has_modulus and not ice.frozen_in:
            period = on_vertical.loading_period(scene, layout)
        elif not ice.frozen_in:
            calculation.assume(
                "the loading period of RS FOP II 3.1.2.3.26 is not worked out, as the ice has no modulus"
            )
        formula = "8 times the level ice's thickness"
        calculation.step(
            "h_rubble", ridge.rubble_height(ice.thickness), "m", "height of piled ice", formula, "3.1.2.3.10"
        )
    z = calculation.given("level", scene.site.water_level, "m", "height of still water") - vertical.load_depth(h)
    calculation.step("z", z, "m", "height of the load", "level - 0.3 h", "3.1.2.3.10" if ice.ridge else "3.1.2.3.6")
    if lift and ice.vertical_load == "side":
        _note_relief(scene, first, lift)
    elif lift:
        calculation.governs(
            "the vertical load acts on the leg's axis"
            if ice.vertical_load == "axis"
            else "the vertical load is left out"
        )
    up = np.zeros(3) if ice.vertical_load == "none" else np.array([0, 0, -1.0 if first.upward else 1.0])
    pushes = [Push(one.leg, horizontal * scene.direction + lift * up, h) for one in obstacles]
    if ice.ridge:
        keels = zip(obstacles, on_keel.keel_loads(scene, ice.ridge, obstacles), strict=True)
        pushes += [Push(one.leg, fx * scene.direction + fz * up, h, depth) for one, (fx, fz, depth) in keels if depth]
        total = sum(float(push.force @ scene.direction) for push in pushes)
        calculation.step(
            "F_ridge", total, "N", "horizontal load of the ridge", "the layer's plus the keel's", "3.1.2.3.7"
        )
    return IceForces(heading, [one.leg.name for one in obstacles], calculation, pushes, period)


def _note_relief(scene: IceInteraction, obstacle: Obstacle, lift: float) -> None:
    """The pressure that gives Ralston's B1 is even across the width, so its centre is that of the front."""
    calculation, leg, direction = scene.calculation, obstacle.leg, scene.direction
    front = leg.facets.facing(direction)
    widths = front.widths(direction)
    if not widths.sum():
        return
    arm = float(np.average((leg.centre - front.middle) @ direction, weights=widths))
    calculation.step(
        "e", arm, "m", "arm of the vertical load, ahead of the leg's axis", "centre of the side met by the ice"
    )
    meaning = f"its moment, which {'relieves' if obstacle.upward else 'adds to'} the overturning"
    calculation.step("M_z", lift * arm, "N m", meaning, "F_zc e")
    calculation.assume(
        "RS FOP II does not say where in plan a cone's vertical load acts. It is on the side met by the ice"
    )
