"""A pile's axial capacity with its tip at every depth of its borehole."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log, Step, Working
from fopfem.models.messages import Message
from fopfem.models.piles import Piles
from fopfem.models.schema.model import Model
from fopfem.models.schema.pile_checks import PileChecks, VsnFactors
from fopfem.models.schema.soils import LinearBed, SoilLayer, VsnSoil
from fopfem.models.soil import Profile, layer_title
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.piles import vsn_soil
from fopfem.postproc.checks.piles.axial_formulas import METHODS
from fopfem.postproc.checks.piles.own_curves import carried
from fopfem.postproc.checks.piles.shaft import STEP, Inputs, PileShaft, sliced
from fopfem.solvers.foundations.piles.curves import end_bearing, shaft_curves
from fopfem.solvers.foundations.piles.solution import PileCapacity

BELLED, MUD = 0.9, 0.7
"""VSN 51.3-85 5.11: the service factors under a bell, and on a shaft drilled with mud or grouted late."""
PUNCHING = 3.0  # diameters


def pile_capacities(model: Model, piles: Piles, profiles: list[Profile], log: Log) -> dict[str, PileCapacity]:
    """Of the piles that the model's method covers."""
    settings = model.checks.piles if model.checks else None
    if settings is None or settings.capacity is None:
        return {}
    capacities, alike = {}, {}
    for number, (name, pile) in enumerate(model.piles.items()):
        key = (pile.model_copy(update={"head": "", "direction": None}), *piles.depth[piles.nodes(number)].round(9))
        if key not in alike:
            shaft = sliced(name, pile, piles, number, profiles[number])
            alike[key] = _capacity(shaft, settings, log)
        capacity = alike[key]
        if capacity:
            capacities[name] = capacity
    return capacities


def _capacity(shaft: PileShaft, settings: PileChecks, log: Log) -> PileCapacity | None:
    factors = settings.service_factors or VsnFactors()
    if settings.capacity == "api":
        method = "api"
        inputs = _by_api(shaft)
        if shaft.pile.drilled or np.isnan(inputs["Q_o"][shaft.tip] + inputs["q"][shaft.tip]):
            return None
    else:
        method, inputs = (
            ("drilled", _drilled(shaft)) if shaft.pile.drilled else ("driven", _driven(shaft, factors, log))
        )
        inputs["m_t"] = factors.tension or np.nan
    if settings.punching:
        inputs["q"] = _with_punching(shaft, inputs["q"], log)
    inputs["Q_zc"], inputs["Q_zt"] = carried(shaft) if settings.own_curves else (np.inf, np.inf)
    rule_set, clause, _ = METHODS[method]
    values = FormulaValues(rule_set, inputs)
    compression, tension = (values[symbol] + 0 * shaft.foot for symbol in ("Q_c", "Q_t"))
    at_tip = {symbol: float(np.broadcast_to(value, shaft.foot.shape)[shaft.tip]) for symbol, value in inputs.items()}
    log.record(_working(shaft, inputs, clause))
    return PileCapacity(shaft.foot, compression, tension, shaft.tip, method, at_tip)


def _by_api(shaft: PileShaft) -> Inputs:
    """The peaks of the curves that the pile is solved on. A linear bed has none."""
    profile = shaft.profile
    peaks = shaft_curves(profile, shaft.middle, shaft.layer, np.ones(len(shaft.foot)))[:, :, 1].max(axis=1) / np.pi

    def bearing(soil: SoilLayer, rows: Array) -> Array | None:
        curves = end_bearing(profile, soil, shaft.foot[rows], 1.0)
        return None if curves is None else curves[:, :, 1].max(axis=1)

    friction = shaft.each(lambda soil, rows: None if isinstance(soil, LinearBed) and not soil.tz else peaks[rows])
    return shaft.tube(friction, shaft.each(bearing))


def _vsn(soil: SoilLayer) -> VsnSoil:
    return soil.vsn or VsnSoil()


def _driven(shaft: PileShaft, factors: VsnFactors, log: Log) -> Inputs:
    cover = shaft.profile.cover
    friction = shaft.each(lambda soil, rows: vsn_soil.driven_friction(_vsn(soil), cover(shaft.middle[rows])))
    bearing = shaft.each(lambda soil, rows: vsn_soil.driven_bearing(_vsn(soil), cover(shaft.foot[rows])))
    shaft.require(friction, "shaft friction", "kind, or f: the table has no gravelly sand, nor clay softer than 1")
    shaft.require(bearing, "end bearing", "kind, or R: the table starts at 3 m, and ends at clay of 0.6", at_tip=True)
    if not (factors.tip and factors.shaft):
        if shaft.hollow[shaft.tip]:
            raise InputError(
                f"pile '{shaft.name}' is open, and VSN 51.3-85 5.8 takes its service factors from SNiP II-17-77",
                "Give them, as service_factors: {tip: ..., shaft: ...}",
                item=("checks", "piles"),
            )
        log.assume(
            Message("checks.piles: service factors that are not given are 1, as for a closed pile driven by a hammer")
        )
    if shaft.hollow[shaft.tip] and not factors.core:
        log.assume(
            Message("checks.piles: with no service_factors.core given, soil fills an open pile up to the seabed")
        )
    service = {"m_R": factors.tip or 1.0, "m_f": factors.shaft or 1.0, "core": factors.core or 1.0}
    return shaft.tube(friction, bearing) | service


def _drilled(shaft: PileShaft) -> Inputs:
    drilled = shaft.pile.drilled
    profile = shaft.profile
    cased = shaft.middle < shaft.casing
    assert drilled
    cohesion = shaft.each(lambda soil, _: _vsn(soil).c)
    # At a boundary, the weaker of the two layers at the tube's foot.
    beside = np.abs(shaft.middle - max(shaft.casing, shaft.middle[0])) <= STEP
    shaft.require(np.where(cased | beside, cohesion, 0.0), "cohesion", "c")
    below = shaft.middle - max(shaft.casing, profile.surface)

    def friction(soil: SoilLayer, rows: Array) -> Array:
        weight = profile.unit_weights[shaft.layer[rows][0]]
        phi = _vsn(soil).phi
        return vsn_soil.drilled_friction(cohesion[beside].min(), weight, below[rows], np.nan if phi is None else phi)

    grouted = shaft.require(np.where(cased, 0.0, shaft.each(friction)), "drilled friction", "phi, and its unit weight")
    bearing = np.where(cased, np.nan, shaft.each(lambda soil, _: _vsn(soil).R_drilled))
    return {
        "D": drilled.bell or drilled.diameter,
        "q": shaft.require(bearing, "end bearing", "R_drilled", at_tip=True),
        "Q_1": shaft.summed(np.where(cased, cohesion, 0.0), shaft.diameter),
        "Q_2": shaft.summed(grouted, drilled.diameter),
        "m_R": BELLED if drilled.bell else 1.0,
        "m_f": MUD if drilled.mud or drilled.delayed else 1.0,
    }


def _with_punching(shaft: PileShaft, bearing: Array, log: Log) -> Array:
    """A tip close above a layer that bears less than half as much takes that layer's end bearing."""
    reduced = bearing.copy()
    for top in np.flatnonzero(np.diff(shaft.layer)) + 1:
        above = shaft.foot[top - 1] - shaft.foot
        near = (above >= 0) & (above < PUNCHING * shaft.diameter) & (bearing[top] < bearing / 2)
        reduced[near] = np.minimum(reduced[near], bearing[top])
        if near[shaft.tip]:
            index = int(shaft.layer[top])
            layer = layer_title(index, shaft.profile.layers[index])
            log.warn(
                Message(
                    "piles.{name}: its tip is within {punching:g} diameters of {layer}, which bears less than "
                    "half as much. It may punch through, so the capacity takes that layer's end bearing",
                    name=shaft.name,
                    punching=PUNCHING,
                    layer=layer,
                )
            )
    return reduced


def _working(shaft: PileShaft, inputs: Inputs, clause: str) -> Working:
    outside = np.diff(inputs["Q_o"] if "Q_o" in inputs else inputs["Q_1"] + inputs["Q_2"], prepend=0.0)
    steps = []
    for index in np.unique(shaft.layer[: shaft.tip + 1]).tolist():
        rows = np.flatnonzero(shaft.layer[: shaft.tip + 1] == index)
        layer = layer_title(index, shaft.profile.layers[index])
        steps.append(
            Step(f"l_{index + 1}", float(shaft.length[rows].sum()), "m", Message("length in {layer}", layer=layer))
        )
        steps.append(Step(f"Q_{index + 1}", float(outside[rows].sum()), "N", Message("friction on the outside of it")))
    return Working(
        Message("Shaft friction of pile {name}, and of those like it", name=shaft.name), clause, steps=tuple(steps)
    )
