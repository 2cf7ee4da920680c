"""The steel that shells need in the design cases, by the formulas that check them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.concrete import MOST_STEEL, bar_area
from fopfem.postproc.checks.concrete.formulas.common import FULL_BLOCK
from fopfem.postproc.checks.concrete.formulas.detailing import DEEPEST_WALL_WITHOUT_LINKS, THINNEST_LINK, WIDEST_SPACING
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.concrete.sections.checks import (
    Bending,
    at_strength,
    by_fop,
    factors,
    shear_asymmetry,
    subset,
)
from fopfem.postproc.checks.concrete.sections.strip import SectionStrip
from fopfem.postproc.checks.concrete.shells.checks import Walls, sheared
from fopfem.postproc.checks.engine.rule_set import FormulaValues

ROUNDING = 1 + 1e-6
MARGIN = 1.02
"""On what is found by iteration, and on faces with a plate."""
LEAST_AREA = 1e-4
STEPS, PASSES, PASSES_WITH_PLATES = 10, 40, 5

Usage = Callable[[ConcreteRuleSet, Bending], Array]
Sweep = Callable[[], Iterator[Walls]]
"""Goes once through the stretches that hold design cases."""


def required(strips: Sequence[SectionStrip], sweep: Sweep, stretches: int) -> dict[str, Array]:
    """``strength``, ``cracks`` and ``all`` as ``(points, face, direction)``, and ``links`` as ``(points,)``.

    The sweep has so many ``stretches``.
    """
    face = strips[0].faces[0]
    most = MOST_STEEL / 2 * face["h"]
    strength, least = _for_strength(strips, sweep)
    cracks = _in_service(sweep, stretches, strength, most, np.ones((2, len(most)), bool), endurance=False)
    every = np.maximum(cracks, least)
    every = _in_service(sweep, stretches, every, most, np.any(every > cracks, axis=2), endurance=True)
    if not by_fop(face):
        every = np.where(every > 0, np.maximum(every, bar_area(1) * face["d"] ** 2 / WIDEST_SPACING * ROUNDING), 0)
    placed = [strip.with_bars(np.minimum(areas, most)) for strip, areas in zip(strips, every, strict=True)]
    needs = {"strength": strength, "cracks": cracks, "all": every}
    steel = {need: np.moveaxis(np.where(areas >= most, np.inf, areas), 0, 2) for need, areas in needs.items()}
    return steel | {"links": _links(placed, sweep)}


def steel_forces(values: FormulaValues) -> tuple[Array, Array]:
    """RS Concrete App. 2 2.1.3 to 2.1.5 solved for a rectangle's steel: this face's pull, the other's push."""
    k = values["k"]
    N = values["N"]
    h0 = values["h0"]
    block = values["Rb"] * values["b"]
    lever, moment = h0 - values["a_c"], k * values["M_s"]
    share = np.where(N < 0, FULL_BLOCK, values["xi_R"])
    carried = np.clip(moment, 0, block * h0**2 * share * (1 - share / 2))
    rest = (moment - carried) / lever  # negative where there is no compression zone
    return block * (h0 - np.sqrt(h0**2 - carried * (2 / block))) + rest + k * N, rest


def _for_strength(strips: Sequence[SectionStrip], sweep: Sweep) -> tuple[Array, Array]:
    """The bars ``(direction, points, face)`` for strength, and the least that a face which is stretched may have."""
    section = strips[0].faces[0]
    plates = np.hstack([face["Ap"] for face in strips[0].faces])
    areas = least = np.zeros((2, *plates.shape))
    # Bars move the resultant of a plated face, so there the sum is repeated.
    for _ in range(PASSES_WITH_PLATES if plates.any() else 1):
        placed = [strip.with_bars(bars) for strip, bars in zip(strips, areas, strict=True)]
        demands = [[_demands(walls, strip, direction) for direction, strip in enumerate(placed)] for walls in sweep()]
        force, stretched, both = np.split(np.max(demands, axis=0), [2, 4], axis=2)
        force = force + np.maximum(both - force.sum(axis=2, keepdims=True), 0) / 2
        least = np.maximum(least, stretched)
        margin = np.where(plates.any(axis=1, keepdims=True), MARGIN, ROUNDING)
        areas = np.maximum(margin * force - section["Rp"] * plates, 0) / section["Rs"]
    return areas, np.maximum(ROUNDING * least * section["rho_min"] * section["F"] - plates, 0)


def _demands(walls: Walls, strip: SectionStrip, direction: int) -> Array:
    """``(points, 5)``: the force in each face's steel, its share of the least steel, and the force in both together."""
    design = walls.checker.states.where("design")
    section = strip.faces[0]
    demands = np.zeros((len(walls.z), 5))

    def at_least(column: int, values: Array) -> None:
        demands[:, column] = np.maximum(demands[:, column], subset(values, design).max(axis=1))

    for face, formula_values in walls.face_values(strip, direction):
        for side, values in zip((face, 1 - face), steel_forces(formula_values), strict=True):
            at_least(side, values)
        if formula_values["pull_f"] and formula_values["pull_b"]:
            at_least(2 + face, (formula_values["M_2"] > 0) * (1 - 0.5 * formula_values["tie"]))
    if not by_fop(section):
        at_least(4, np.abs(walls.loading.forces[2]))
    for formula_values in walls.struts(direction):
        squash = np.where(
            formula_values["N_0"] < 0,
            -formula_values["k"] * formula_values["N_0"] / np.maximum(formula_values["phi"], 1e-9),
            0,
        )
        at_least(4, squash - section["Rb"] * section["F"])
    return demands


def _in_service(sweep: Sweep, stretches: int, areas: Array, most: Array, unsure: Array, *, endurance: bool) -> Array:
    """The bars that also meet ``endurance``, and the crack widths at the ``unsure`` points ``(direction, points)``.

    Bars added at one face can strain the other, so a point that gains any goes through all the other stretches again.
    """
    areas = areas.copy()
    left = stretches * unsure
    for walls in chain.from_iterable(sweep() for _ in range(PASSES)):
        states = walls.checker.states
        rule_set = walls.checker.rule_set
        before = areas.copy()
        service, repeated = states.where("design", "service"), states.where("design", "repeated")
        once = service.take(service.of_case["repeated"][service.case] == 0)
        for direction, bars in enumerate(areas):
            if endurance and len(repeated):
                bars[:] = _raised(
                    rule_set, _endurance, walls.bending(direction, repeated), bars, most, np.arange(len(bars))
                )
            for some in (once, repeated):
                points = np.flatnonzero((left[direction] > 0) | (bars > before[direction]).any(axis=1))
                if len(some) and len(points):
                    bars[:] = _raised(rule_set, _widths, walls.bending(direction, some), bars, most, points)
        left = np.where((areas > before).any(axis=2), stretches, left) - 1
        if left.max() <= 0:  # cycles of phases are all in the first stretch, so endurance has been seen
            break
    return areas


def _widths(rule_set: ConcreteRuleSet, bending: Bending) -> Array:
    face_values = [rule_set.values_of(inputs) for inputs in bending.cracks()]
    return np.array(
        [np.broadcast_to(rule_set.utilisation("crack_width", face), bending.N.shape) for face in face_values]
    )


def _endurance(rule_set: ConcreteRuleSet, bending: Bending) -> Array:
    return np.array([rule_set.utilisation("bar_endurance", rule_set.values_of(inputs)) for inputs in bending.cycles()])


def _part(bending: Bending, points: Array, states: Array | None = None) -> Bending:
    """Some points, in all states or each in its own row of ``states``."""
    lasting = (bending.lasting[0][points], bending.lasting[1][points]) if bending.lasting else None
    index = points if states is None else (points[:, None], states)
    chosen = bending.states if states is None else bending.states.take(states)
    between = tuple((N[index], M[index]) for N, M in bending.between)
    return Bending(bending.strip.take(points), chosen, bending.N[index], bending.M[index], lasting, between=between)


def _raised(
    rule_set: ConcreteRuleSet, usage: Usage, bending: Bending, areas: Array, most: Array, points: Array
) -> Array:
    """Adds bars until both faces pass in every state, or have the ``most``."""
    areas = np.minimum(areas, most)
    cyclic = bending.states.value("repeated").any()

    def used(part: Bending, bars: Array) -> Array:
        return usage(rule_set, replace(part, strip=part.strip.with_bars(bars)))

    for number in range(PASSES):
        if not len(points):
            return areas
        utilisation = used(_part(bending, points), areas[points])
        failing = (utilisation.max(axis=2).T > 1) & (areas[points] < most[points])
        short = failing.any(axis=1)
        if not short.any():
            return areas
        # The faces help each other, so they are sized together, in the worst state of each.
        points, failing = points[short], failing[short]
        part = _part(bending, points, None if cyclic else utilisation[:, short].argmax(axis=2).T)
        trial = floor = np.where(failing, np.maximum(areas[points], LEAST_AREA), areas[points])
        for _ in range(STEPS):
            trial = np.clip(trial * used(part, trial).max(axis=2).T.clip(0.3, 300) ** 0.6, floor, most[points])
        # Where compression all but closes a crack, bars matter little, and only ever longer strides get there.
        margin = 1 + (MARGIN - 1) * 1.4 ** max(number - 2, 0)
        areas[points] = np.minimum(np.where(failing | (trial > floor), margin * trial, floor), most[points])
    areas[points] = most[points]
    return areas


def _links(strips: Sequence[SectionStrip], sweep: Sweep) -> Array:
    face = strips[0].faces[0]
    links = np.max([demand for walls in sweep() for demand in _link_demands(walls, strips)], axis=0)
    if by_fop(face):  # thinner links would be weaker, by the note to RS FOP II Table 3.2.4.2.3
        return MARGIN * np.maximum(links, (links > 0) * bar_area(1 / 3) * (face["d"] / face["s"])[:, 0] ** 2)
    wanted = (links > 0) | (face["h"][:, 0] > DEEPEST_WALL_WITHOUT_LINKS)
    return MARGIN * np.maximum(links, wanted * bar_area(THINNEST_LINK) / face["s"][:, 0] ** 2)


def _link_demands(walls: Walls, strips: Sequence[SectionStrip]) -> Iterator[Array]:
    states = walls.checker.states
    rule_set = walls.checker.rule_set
    face = strips[0].faces[0]
    design, repeated = states.where("design"), states.where("design", "repeated")
    for forces in at_strength(walls.loading, face, states, "k_1"):
        forces = subset(forces, design)
        inputs = sheared(strips, forces)
        needed = rule_set.values_of(inputs, factors(face, design, inputs["N"]))["rho_w"]
        yield np.broadcast_to(needed, forces.shape[1:]).max(axis=1)
    if len(repeated):
        forces = subset(walls.loading.forces, repeated)
        cycle = {"rho_Q": shear_asymmetry(forces[6:], repeated)}
        values = rule_set.values_of(sheared(strips, forces), factors(face, repeated, -1.0), cycle)
        yield np.where(values["tau_e"] > values["tau_a"], values["rho_we"], 0).max(axis=1)
