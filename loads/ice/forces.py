"""The forces of drifting ice on each leg, at each heading."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.ice import cone, iso, on_keel, on_sloping, on_vertical, ridge, vertical
from fopfem.loads.ice.bodies import waterline_legs, widest_bodies
from fopfem.loads.ice.contact import IceContact, ice_extent
from fopfem.loads.ice.icing import icing_thickness
from fopfem.loads.ice.interaction import IceInteraction, Obstacle
from fopfem.loads.legs import UPRIGHT, is_main
from fopfem.loads.lookup import required_site
from fopfem.models.constants import Array
from fopfem.models.errors import Item, some
from fopfem.models.facets import plan_direction
from fopfem.models.leg import Leg
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.ice import Cone, IsoIce, RsIce
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.waterline import Slicer


@dataclass(frozen=True)
class LegForce:
    """A force on a leg from a layer of ice, or from a ``keel`` that hangs that far under the layer."""

    leg: Leg
    force: Array  # (3,) N
    thickness: float  # m, of the layer
    keel: float = 0.0  # m


@dataclass(frozen=True)
class IceForces:
    """The forces at one heading on a group of legs, or on one leg, that has one working."""

    heading: int  # its index among those of the case
    legs: list[str]
    calculation: CalculationRecord
    leg_forces: list[LegForce]
    period: float | None = None  # s, the loading period

    @property
    def load(self) -> float:
        """The horizontal load, in N."""
        return sum(float(np.hypot(*leg_force.force[:2])) for leg_force in self.leg_forces)


def group_forces(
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
        settings = ice.model_copy(update={"clogged": False, "spacing": None}) if merged else ice
        interaction = IceInteraction(settings, site, slicer, direction, icing, calculation, bodies == legs)
        with blamed_on(calculation.item):
            return _by_rs(interaction, bodies, heading)

    def total(bodies: list[Leg], heading: int) -> float:
        return sum(forces.load for forces in against(bodies, heading, calculation.fresh(silent=True)))

    for number, heading in enumerate(headings):
        widest = legs if waterline_only else widest_bodies(ice, contact, legs, plan_direction(heading), calculation)
        if widest == legs or total(widest, number) <= total(legs, number):
            yield from against(legs, number, calculation)
            continue
        names = some([body.name for body in widest if body not in legs])
        calculation.assume(
            Message(
                "the ice meets {bodies} off the waterline, at the greatest width within its thickness", bodies=names
            )
        )
        yield from against(widest, number, calculation)


def _by_iso(
    ice: IsoIce, leg: Leg, direction: Array, icing: float, calculation: CalculationRecord, heading: int
) -> IceForces:
    if abs(leg.tilts(direction)[0]) >= UPRIGHT:
        calculation.warn(
            Message("{leg} slopes, and crushing is for vertical sides. For bending use rules: rs-fop", leg=leg.name)
        )
    working = calculation.fresh()
    load = iso.leg_load(ice, (ice.width or leg.width(direction)) + 2 * icing, working)
    return IceForces(heading, [leg.name], working, [LegForce(leg, load * direction, ice.thickness)], _period(ice, None))


def _by_rs(interaction: IceInteraction, legs: list[Leg], heading: int) -> list[IceForces]:
    """The main vertical legs act as a group. Every other body stands alone."""
    calculation, ice = interaction.calculation, interaction.ice
    obstacles = [interaction.obstacle(leg) for leg in legs]
    main = obstacles
    if not (ice.legs or ice.lone_leg):
        main = list(compress(obstacles, is_main(legs)))
    vertical_legs = [obstacle for obstacle in main if not obstacle.is_sloping]
    minor = [obstacle.leg.name for obstacle in obstacles if obstacle not in main]
    if minor:
        if ice.width or ice.slope:
            raise calculation.error(
                Message("width and slope would also go to {names}", names=some(minor)),
                "Name those that take them under legs",
            )
        calculation.warn(
            Message(
                "RS FOP II 3.1.2.3 has no formula for braces and slender members in the ice. Each takes the load of a "
                "lone upright leg, with no shielding: {members}. Give legs to choose what the ice meets",
                members=some(minor),
            )
        )
    if len(vertical_legs) < 2 and (ice.clogged or ice.spacing):
        raise calculation.error(
            Message("clogged and spacing are for two or more vertical legs, and there are fewer"), "Remove them"
        )
    if ice.cone != Cone() and not any(obstacle.is_sloping for obstacle in obstacles):
        calculation.warn(
            Message("cone is not used, as no side slopes at 75 degrees or less at the waterline. Give slope and width")
        )
    if len(main) > 1:
        _note_neighbours(interaction, main, len(vertical_legs))
    groups = [vertical_legs] if vertical_legs else []
    groups += [[obstacle] for obstacle in obstacles if obstacle not in vertical_legs]
    return [_on_group(replace(interaction, calculation=calculation.fresh()), group, heading) for group in groups]


def _note_neighbours(interaction: IceInteraction, main: list[Obstacle], vertical_legs: int) -> None:
    calculation, ice = interaction.calculation, interaction.ice
    if vertical_legs < len(main):
        calculation.assume(Message("RS FOP II gives sloping legs no shielding, so each takes its full load at once"))
    if vertical_legs > 1:
        calculation.assume(
            Message(
                "the legs share the global load equally. One leg may take more: check it in a case that names it "
                "under legs"
            )
        )
    close = may_clog([obstacle.leg for obstacle in main], max(obstacle.width for obstacle in main))
    if not close or ice.clogged or ice.frozen_in:
        return
    warning = Message(
        "some legs are less than three widths apart, so ice may clog between them (RS FOP II 3.1.2.3.13). Level "
        "ice is taken as clogged only where that holds for the front of several vertical rows"
    )
    if vertical_legs > 1:
        warning = Message("{warning}: add a case with clogged: true", warning=warning)
    else:
        note = Message("RS FOP II gives no load for ice that clogs between sloping legs")
        calculation.log.cover("load_range", "missing", note)
    calculation.warn(warning)


def may_clog(legs: list[Leg], width: float) -> bool:
    """Whether any two are less than three widths apart. RS FOP II 3.1.2.3.13."""
    centres = np.array([leg.centre for leg in legs])
    nearest = np.linalg.norm(centres[:, None] - centres, axis=2)[np.triu_indices(len(legs), 1)].min()
    return bool(nearest < 3 * width * (1 - 1e-9))


def _period(ice: RsIce | IsoIce, by_rule: float | None) -> float | None:
    """The loading period: that at the ice's speed, or the longer one of its sine."""
    shortest = ice.shortest_period or by_rule
    return max(shortest or 0.0, ice.sine.period) if ice.sine else shortest


def _on_group(interaction: IceInteraction, obstacles: list[Obstacle], heading: int) -> IceForces:
    """At the drift that the case asks for. A loading period is inversely proportional to the speed."""
    ice = interaction.ice
    if ice.frozen_in:
        return _at_speed(interaction, obstacles, heading)
    if not (ice.sine or ice.envelope):
        forces = _at_speed(interaction, obstacles, heading)
        return replace(forces, period=_period(ice, forces.period))
    shortest = ice.shortest_period or _at_speed(interaction.trial(), obstacles, heading).period
    if ice.sine and shortest and ice.speed:
        interaction = interaction.at_speed(ice.speed * min(shortest / ice.sine.period, 1.0))
    elif not obstacles[0].is_sloping:
        interaction = interaction.at_speed(on_vertical.worst_speed(interaction, interaction.trial().layouts(obstacles)))
    return replace(_at_speed(interaction, obstacles, heading), period=_period(ice, shortest))


def _at_speed(interaction: IceInteraction, obstacles: list[Obstacle], heading: int) -> IceForces:
    calculation, ice, direction = interaction.calculation, interaction.ice, interaction.direction
    first, h = obstacles[0], interaction.thickness
    if first.is_sloping:
        horizontal, lift = on_sloping.field_loads(interaction, first)
        period = None if ice.frozen_in else interaction.compute(cone.loading_period)
    else:
        horizontal, period = _on_vertical_legs(interaction, obstacles)
        lift = 0.0
    calculation.given("level", interaction.site.water_level, "m", "height of still water")
    calculation.compute(vertical.load_height, clause="3.1.2.3.10" if ice.ridge else None)
    if lift:
        _note_vertical_load(interaction, first)
    vertical_direction = np.zeros(3)
    if ice.vertical_load != "none":
        vertical_direction[2] = -1.0 if first.upward else 1.0
    leg_forces = [
        LegForce(obstacle.leg, horizontal * direction + lift * vertical_direction, h) for obstacle in obstacles
    ]
    if ice.ridge:
        for obstacle, keel in zip(obstacles, on_keel.keel_loads(interaction, ice.ridge, obstacles), strict=True):
            if keel.depth:
                force = keel.horizontal * direction + keel.vertical * vertical_direction
                leg_forces.append(LegForce(obstacle.leg, force, h, keel.depth))
        total = sum(float(leg_force.force @ direction) for leg_force in leg_forces)
        calculation.describe(
            "F_ridge", total, "N", "horizontal load of the ridge", "the layer's plus the keel's", "3.1.2.3.7"
        )
    return IceForces(heading, [obstacle.leg.name for obstacle in obstacles], calculation, leg_forces, period)


def _on_vertical_legs(interaction: IceInteraction, obstacles: list[Obstacle]) -> tuple[float, float | None]:
    """The horizontal load on each leg, and the loading period if there is one."""
    calculation, ice = interaction.calculation, interaction.ice
    trial = interaction.trial()
    layout = max(interaction.layouts(obstacles), key=lambda layout: on_vertical.field_load(trial, layout))
    load = on_vertical.field_load(interaction, layout)
    period = None
    if interaction.has_modulus and not ice.frozen_in:
        interaction.enter_modulus("(3.1.2.3.26-1)")
        period = interaction.compute(vertical.loading_period)
    elif not ice.frozen_in:
        calculation.assume(
            Message("the loading period of RS FOP II 3.1.2.3.26 is not worked out, as the ice has no modulus")
        )
    if ice.ridge:
        calculation.given("h_level", ice.thickness, "m", "thickness of the level ice")
    calculation.compute(ridge.rubble_height, h="h_level" if ice.ridge else "h")
    return load / len(obstacles), period


def _note_vertical_load(interaction: IceInteraction, obstacle: Obstacle) -> None:
    if interaction.ice.vertical_load == "side":
        _note_relief(interaction, obstacle)
    elif interaction.ice.vertical_load == "axis":
        interaction.calculation.governs(Message("the vertical load acts on the leg's axis"))
    else:
        interaction.calculation.governs(Message("the vertical load is left out"))


def _note_relief(interaction: IceInteraction, obstacle: Obstacle) -> None:
    """The pressure that gives Ralston's B1 is even across the width, so its centre is that of the front."""
    calculation, leg, direction = interaction.calculation, obstacle.leg, interaction.direction
    front = leg.facets.facing(direction)
    widths = front.widths(direction)
    if not widths.sum():
        return
    arm = float(np.average((leg.centre - front.middle) @ direction, weights=widths))
    calculation.describe(
        "e", arm, "m", "arm of the vertical load, ahead of the leg's axis", "centre of the side met by the ice"
    )
    meaning = None if obstacle.upward else Message("its moment, which adds to the overturning")
    calculation.compute(cone.vertical_load_moment, meaning=meaning)
    calculation.assume(
        Message("RS FOP II does not say where in plan a cone's vertical load acts. It is on the side met by the ice")
    )
