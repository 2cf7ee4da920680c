"""The global load of drifting ice on a model."""

from collections.abc import Iterable

import numpy as np

from fopfem.loads.calculation import CalculationRecord, record_by_heading
from fopfem.loads.context import LoadContext
from fopfem.loads.ice import ridge, vertical
from fopfem.loads.ice.contact import WIDER
from fopfem.loads.ice.forces import IceForces, LegForce, group_forces
from fopfem.loads.legs import UPRIGHT, LegLoads, layers
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.facets import plan_direction
from fopfem.models.leg import Leg
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.ice import IsoIce, RsIce
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.waterline import Slicer

NEAR_PERIOD = 1.25
"""Two periods are near when the longer is less than this times the shorter. The rule gives no figure."""


def ice_loads(context: LoadContext) -> list[Loads]:
    """The global load of a case's ``ice``, at each of its headings."""
    return [drift_loads(context, context.headings)]


def drift_loads(context: LoadContext, headings: Array) -> Loads:
    """As ``ice_loads``, at the ``headings`` in degrees."""
    case, log = context.case, context.log
    assert case.ice
    if case.ice.variant_of:  # its warnings and assumptions are those of the user's case
        log = Log(workings=log.workings, covered=log.covered)
    slicer = Slicer(context.model, context.mesh, context.cache)
    groups = list(group_forces(slicer, case, headings, log, context.item))
    greatest: dict[str, float] = {}
    for group in groups:
        greatest[group.legs[0]] = max(greatest.get(group.legs[0], 0.0), group.load)
    # A brace's width changes with every heading: its greatest load stands for the rest.
    calculations = [
        (headings[group.heading], group.legs, group.calculation)
        for group in groups
        if group.leg_forces[0].leg.lean <= UPRIGHT or group.load >= greatest[group.legs[0]] * (1 - 1e-9)
    ]
    record_by_heading(Message("Ice load"), "A.8.2.4.3.3" if isinstance(case.ice, IsoIce) else "3.1.2.3", calculations)
    return placed_loads(slicer, case, headings, groups)


def placed_loads(slicer: Slicer, case: LoadCase, headings: Array, groups: Iterable[IceForces]) -> Loads:
    """The forces of the ``groups`` on the members and shells, on a grid of the ``headings``, in degrees."""
    assert case.ice
    loads = LegLoads(slicer.mesh, len(headings))
    for group in groups:
        for leg_force in group.leg_forces:
            _place(leg_force, slicer, case.ice, plan_direction(headings[group.heading]), loads, group)
    return loads.loads()


def warn_near_natural_periods(problem: Problem, frequencies: Iterable[float], log: Log) -> None:
    """Compares every case's loading periods, by RS FOP II 3.1.2.3.26, with the natural ``frequencies``, if any."""
    model = problem.model
    if model.checks:  # the sine is then run
        return
    natural = 1 / np.array([frequency for frequency in frequencies if frequency > 0])
    for name, case in model.load_cases.items():
        if isinstance(case.ice, RsIce) and not case.history:
            item = ("load_cases", name, "ice")
            headings = np.array(case.headings or (0.0,))
            slicer = Slicer(model_of_case(model, name), problem.mesh, problem.cache)
            groups = group_forces(slicer, case, headings, Log(), item)
            periods = [group.period for group in groups if group.period]
            if periods:
                _compare(np.array(periods), natural, CalculationRecord("RS FOP II", log, item))


def loading_periods(problem: Problem, case: LoadCase, headings: Array, item: Item) -> list[float]:
    """By RS FOP II 3.1.2.3.26, those of the heaviest loads first."""
    groups = group_forces(Slicer(problem.model, problem.mesh, problem.cache), case, headings, Log(), item)
    return [group.period for group in sorted(groups, key=lambda group: -group.load) if group.period]


def _compare(periods: Array, natural: Array, calculation: CalculationRecord) -> None:
    if not len(natural):
        calculation.assume(
            Message(
                "the loading period is compared with no natural period. Give analysis: {{modes: ...}} to have it so"
            )
        )
        return
    apart = abs(np.log(periods[:, None] / natural))
    period, mode = np.unravel_index(apart.argmin(), apart.shape)
    if apart.min() < np.log(NEAR_PERIOD):
        calculation.warn(
            Message(
                "the ice's loading period of {period:.3g} s is near the natural period of {natural:.3g} s "
                "(mode {mode}). RS FOP II 3.1.2.3.26 then asks for an analysis of vibration, under a sine that swings "
                "by half the load: ask for checks, or give the case a history",
                period=periods[period],
                natural=natural[mode],
                mode=mode + 1,
            )
        )
    elif periods.min() < natural.min():
        calculation.assume(
            Message(
                "the loading period of {period:.3g} s is shorter than that of any mode found, and may be near a "
                "higher one. Ask for more modes to see",
                period=periods.min(),
            )
        )


def _place(
    leg_force: LegForce, slicer: Slicer, ice: RsIce | IsoIce, direction: Array, loads: LegLoads, group: IceForces
) -> None:
    """A layer loads a member at one point and shells over its thickness. A keel's load falls to nothing at its foot."""
    leg, h = leg_force.leg, leg_force.thickness
    site = required_site(slicer.model, group.calculation.item)
    middle = vertical.load_height(site.water_level, h)
    if leg_force.keel:
        foot = site.water_level - h - leg_force.keel
        heights, metres = slicer.levels(foot, foot + leg_force.keel, leg_force.keel / 4)
        weights = metres * (heights - foot)
        if not getattr(ice, "envelope", False):
            cut = slicer.follow(leg, ridge.keel_load_height(site.water_level, h, leg_force.keel))
            _warn_of_keel(leg_force, cut, direction, group.calculation)
    elif leg.cuts is None:
        heights, metres, weights = np.array([middle]), np.zeros(1), np.ones(1)
    else:
        heights, metres = slicer.levels(middle - h / 2, middle + h / 2)
        weights = metres
    if not leg_force.keel and not leg.is_at(site.water_level):
        for z, share, layer in zip(heights, weights / weights.sum(), layers(heights, metres), strict=True):
            _place_on_step(leg, slicer.legs(z), share * leg_force.force, direction, layer, z, loads, group.heading)
        return
    on_axis = leg_force.force * (0, 0, 1) if getattr(ice, "vertical_load", None) == "axis" else np.zeros(3)
    at_heading = np.arange(loads.headings) == group.heading
    for z, share, layer in zip(heights, weights / weights.sum(), layers(heights, metres), strict=True):
        cut = slicer.follow(leg, z)
        if cut:
            leg = cut
        else:
            group.calculation.warn(
                Message(
                    "{leg} ends within the ice, and takes all its load there, with the moment", leg=leg_force.leg.name
                )
            )
            loads.raised(leg, np.outer(share * leg_force.force, at_heading), z)
        loads.on_front(leg, direction, share * (leg_force.force - on_axis), group.heading, layer if cut else None)
        if on_axis.any():
            loads.all_round(leg, np.outer(share * on_axis, at_heading), layer if cut else None)


def _place_on_step(
    wide: Leg, bodies: list[Leg], force: Array, direction: Array, layer: Array, z: float, loads: LegLoads, heading: int
) -> None:
    """The ``bodies`` at ``z`` that stand over a ``wide`` one take the load of their own widths, and it the rest."""
    over = [body for body in bodies if wide.holds(body.centre[None, :2])[0]]
    shares = np.array([body.width(direction) / wide.width(direction) for body in over]) ** vertical.WIDTH_EXPONENT
    if WIDER * shares.sum() > 1:
        shares /= shares.sum()
    for body, share in zip(over, shares, strict=True):
        loads.on_front(body, direction, share * force, heading, layer)
    rest = 1 - shares.sum()
    if rest > 1e-12:
        loads.on_front(wide, direction, rest * force, heading)
        loads.raised(wide, np.outer(rest * force, np.arange(loads.headings) == heading), z)


def _warn_of_keel(leg_force: LegForce, cut: Leg | None, direction: Array, calculation: CalculationRecord) -> None:
    """``cut`` is the leg at the height of the keel's load."""
    leg = leg_force.leg
    if cut and cut.mean_width > 1.25 * leg.mean_width:
        calculation.warn(
            Message(
                "the keel meets {leg} where it is {ratio:.2g} times as wide as at the waterline, whose width the "
                "keel's formulas use. To bound the load, give envelope: true",
                leg=leg.name,
                ratio=cut.mean_width / leg.mean_width,
            )
        )
    if cut and leg_force.force[2] and abs(cut.tilts(direction)[0]) < UPRIGHT:
        calculation.warn(
            Message(
                "the keel meets {leg} under its slope, where the side is vertical, yet (3.1.2.3.21) resolves "
                "its load on the slope. The horizontal part may be the whole F_k1: give envelope: true",
                leg=leg.name,
            )
        )
