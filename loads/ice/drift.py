"""The global load of drifting ice on a model."""

from collections.abc import Iterable

import numpy as np

from fopfem.loads.calculation import CalculationRecord, record_by_heading
from fopfem.loads.ice import ridge, vertical
from fopfem.loads.ice.contact import WIDER
from fopfem.loads.ice.pushes import IceForces, Push, ice_outcomes
from fopfem.loads.legs import UPRIGHT, LegLoads, layers
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.facets import plan_direction
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.ice import IsoIce, RsIce
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Leg, Slicer

NEAR_PERIOD = 1.25
"""Two periods are near when the longer is less than this times the shorter. The rule gives no figure."""


def ice_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, log: Log, item: Item) -> Loads:
    assert case.ice
    if case.ice.variant_of:  # its warnings and assumptions are those of the case that was written
        log = Log(workings=log.workings, covered=log.covered)
    slicer = Slicer(model, mesh)
    outcomes = list(ice_outcomes(slicer, case, headings, log, item))
    most: dict[str, float] = {}
    for outcome in outcomes:
        most[outcome.legs[0]] = max(most.get(outcome.legs[0], 0.0), outcome.load)
    # A brace's width changes with every heading: its greatest load stands for the rest.
    calculations = [
        (headings[outcome.heading], outcome.legs, outcome.calculation)
        for outcome in outcomes
        if outcome.pushes[0].leg.lean <= UPRIGHT or outcome.load >= most[outcome.legs[0]] * (1 - 1e-9)
    ]
    record_by_heading("Ice load", "A.8.2.4.3.3" if isinstance(case.ice, IsoIce) else "3.1.2.3", calculations)
    return placed_loads(slicer, case, headings, outcomes)


def placed_loads(slicer: Slicer, case: LoadCase, headings: Array, outcomes: Iterable[IceForces]) -> Loads:
    assert case.ice
    loads = LegLoads(slicer.mesh, len(headings))
    for outcome in outcomes:
        for push in outcome.pushes:
            _place(push, slicer, case.ice, plan_direction(headings[outcome.heading]), loads, outcome)
    return loads.loads()


def warn_near_natural_periods(model: Model, mesh: Mesh, frequencies: Iterable[float], log: Log) -> None:
    """Compares every case's loading periods, by RS FOP II 3.1.2.3.26, with the natural ``frequencies``, if any."""
    if model.checks:  # the sine is then run
        return
    natural = 1 / np.array([frequency for frequency in frequencies if frequency > 0])
    for name, case in model.load_cases.items():
        if isinstance(case.ice, RsIce) and not case.history:
            item, headings = ("load_cases", name, "ice"), np.array(case.headings or (0.0,))
            outcomes = ice_outcomes(Slicer(model_of_case(model, name), mesh), case, headings, Log(), item)
            periods = [outcome.period for outcome in outcomes if outcome.period]
            if periods:
                _compare(np.array(periods), natural, CalculationRecord("RS FOP II", log, item))


def loading_periods(model: Model, mesh: Mesh, case: LoadCase, headings: Array, item: Item) -> list[float]:
    """By RS FOP II 3.1.2.3.26, those of the heaviest loads first."""
    outcomes = ice_outcomes(Slicer(model, mesh), case, headings, Log(), item)
    return [outcome.period for outcome in sorted(outcomes, key=lambda one: -one.load) if outcome.period]


def _compare(periods: Array, natural: Array, calculation: CalculationRecord) -> None:
    if not len(natural):
        calculation.assume(
            "the loading period is compared with no natural period. Give analysis: {modes: ...} to have it so"
        )
        return
    apart = abs(np.log(periods[:, None] / natural))
    period, mode = np.unravel_index(apart.argmin(), apart.shape)
    if apart.min() < np.log(NEAR_PERIOD):
        calculation.warn(
            f"the ice's loading period of {periods[period]:.3g} s is near the natural period of {natural[mode]:.3g} s "
            f"(mode {mode + 1}). RS FOP II 3.1.2.3.26 then asks for an analysis of vibration, under a sine that swings "
            "by half the load: ask for checks, or give the case a history"
        )
    elif periods.min() < natural.min():
        calculation.assume(
            f"the loading period of {periods.min():.3g} s is shorter than that of any mode found, and may be near a "
            "higher one. Ask for more modes to see"
        )


def _place(
    push: Push, slicer: Slicer, ice: RsIce | IsoIce, direction: Array, loads: LegLoads, outcome: IceForces
) -> None:
    """A layer loads a member at one point and shells over its thickness. A keel's load falls to nothing at its foot."""
    leg, h, site = push.leg, push.thickness, required_site(slicer.model, outcome.calculation.item)
    middle = site.water_level - vertical.load_depth(h)
    if push.keel:
        foot = site.water_level - h - push.keel
        heights, metres = slicer.levels(foot, foot + push.keel, push.keel / 4)
        weights = metres * (heights - foot)
        if not getattr(ice, "envelope", False):
            _warn_of_keel(
                push,
                slicer.follow(leg, site.water_level - ridge.keel_load_depth(h, push.keel)),
                direction,
                outcome.calculation,
            )
    elif leg.cuts is None:
        heights, metres, weights = np.array([middle]), np.zeros(1), np.ones(1)
    else:
        heights, metres = slicer.levels(middle - h / 2, middle + h / 2)
        weights = metres
    if not push.keel and not leg.is_at(site.water_level):
        for z, share, layer in zip(heights, weights / weights.sum(), layers(heights, metres), strict=True):
            _place_on_step(leg, slicer.legs(z), share * push.force, direction, layer, z, loads, outcome.heading)
        return
    on_axis = push.force * (0, 0, 1) if getattr(ice, "vertical_load", None) == "axis" else np.zeros(3)
    at_heading = np.arange(loads.headings) == outcome.heading
    for z, share, layer in zip(heights, weights / weights.sum(), layers(heights, metres), strict=True):
        there = slicer.follow(leg, z)
        if there:
            leg = there
        else:
            outcome.calculation.warn(
                f"{push.leg.name} ends within the ice, and takes all its load there, with the moment"
            )
            loads.raised(leg, np.outer(share * push.force, at_heading), z)
        loads.on_front(leg, direction, share * (push.force - on_axis), outcome.heading, layer if there else None)
        if on_axis.any():
            loads.all_round(leg, np.outer(share * on_axis, at_heading), layer if there else None)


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


def _warn_of_keel(push: Push, met: Leg | None, direction: Array, calculation: CalculationRecord) -> None:
    """``met`` is the leg at the height of the keel's load."""
    leg = push.leg
    if met and met.mean_width > 1.25 * leg.mean_width:
        calculation.warn(
            f"the keel meets {leg.name} where it is {met.mean_width / leg.mean_width:.2g} times as wide as at "
            "the waterline, whose width the keel's formulas use. To bound the load, give envelope: true"
        )
    if met and push.force[2] and abs(met.tilts(direction)[0]) < UPRIGHT:
        calculation.warn(
            f"the keel meets {leg.name} under its slope, where the side is vertical, yet (3.1.2.3.21) resolves "
            "its load on the slope. The horizontal part may be the whole F_k1: give envelope: true"
        )
