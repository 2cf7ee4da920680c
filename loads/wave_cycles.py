"""The regular waves of design cases through one whole cycle, from which their harmonics are found."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fopfem.loads.placed_mass import with_loading
from fopfem.loads.summed_drag import RS_SEA, SEA, FlowLoads, Flows, flow_alone, flows_together
from fopfem.loads.weight_cases import weights_on_board
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

Factors = Mapping[str, dict[str, float]]
"""By design case, the factors on its load cases."""


def wave_periods(model: Model, design_cases: Factors, log: Log) -> dict[str, float]:
    """The shortest in s, of each design case whose waves are static. Says how the others take their dynamics."""
    shortest = {}
    for name, factors in design_cases.items():
        held = {case: model.load_cases[case] for case, factor in factors.items() if factor}
        periods = list(filter(None, map(_period, held.values())))
        if periods:
            shortest[name] = min(periods)
        by_rule = [case for case, keys in held.items() if keys.wave and keys.wave.theory == "vsn"]
        if by_rule:
            note = Message("the dynamic factor of VSN 51.3-85 in {cases}", cases=some(by_rule))
            log.cover("wave_dynamics", "checked", note)
        in_time = [case for case, keys in held.items() if keys.history and (keys.wave or keys.history.sea)]
        if in_time:
            log.cover("wave_dynamics", "checked", Message("the history {cases}", cases=some(in_time)))
    return shortest


def by_loading(problem: Problem, names: list[str]) -> list[tuple[Masses, list[str]]]:
    """The design cases, grouped by the masses on board: a lighter case may be nearer to a resonance."""
    on_board = weights_on_board(problem.model)
    all_alike = all(shares == on_board[names[0]] for shares in on_board.values())
    if problem.model.analysis.mass_from is not None or all_alike:
        return [(problem.masses, names)]
    groups = defaultdict(list)
    for name in names:
        groups[tuple(sorted(on_board[name].items()))].append(name)
    return [(with_loading(problem, dict(shares)), alike) for shares, alike in groups.items()]


def wave_cycles(
    problem: Problem,
    design_cases: Factors,
    headings: Mapping[str, int],
    phases: Sequence[float],
    on_shapes: Callable[[Loads], Array],
) -> dict[str, list[tuple[float, Array]]]:
    """The waves of each design case, with their factors and with what currents add to their drag.

    Parameters:
        headings: How many each design case has.
        phases: In degrees, through the cycle.
        on_shapes: Gives the work ``(shapes, positions)`` of loads on some shapes.

    Returns:
        For each wave its period in s, and its loads ``(shapes, headings, phases)``. A wave whose load is given at its
        peak alone has one phase.
    """
    model, flow_loads = problem.model, FlowLoads(problem)

    @cache
    def wave_alone(name: str, keys: tuple[str, ...]) -> Array:
        case = flow_alone(model.load_cases[name], keys)
        loads = flow_loads.of_case(name, case.model_copy(update={"phases": tuple(phases)}) if case.wave else case)
        return on_shapes(loads).reshape(-1, *loads.grid)

    @cache
    def cross_term(flows: Flows) -> Array:
        loads = flow_loads.cross_term(flows, tuple(phases) if flows.keys == SEA else None)
        return on_shapes(loads).reshape(-1, *loads.grid)

    def cycles_of(design_case: str) -> list[tuple[float, Array]]:
        factors, cycles = design_cases[design_case], []
        together = flows_together(model, design_case, factors, Log())
        for name, keys, period in _waves(model, factors):
            loads = factors[name] * wave_alone(name, keys) * np.ones((headings[design_case], 1))
            for flows, factor in together:
                if flows.keys == keys and flows.names[0] == name:
                    rows = slice(None) if flows.heading is None else [flows.heading]
                    loads[:, rows] += factor * cross_term(replace(flows, shares=tuple(np.sign(flows.shares))))
            cycles.append((period, loads))
        return cycles

    return {name: cycles_of(name) for name in design_cases}


def _waves(model: Model, factors: dict[str, float]) -> list[tuple[str, tuple[str, ...], float]]:
    """The load case, the keys of its flow and the period of each static wave."""
    waves: list[tuple[str, tuple[str, ...], float]] = []
    for name, factor in factors.items():
        case = model.load_cases[name]
        if not (factor and case.is_static):
            continue
        for keys in (SEA, RS_SEA):
            period = _period(flow_alone(case, keys))
            if period:
                waves.append((name, keys, period))
    return waves


def _period(case: LoadCase) -> float | None:
    if case.is_static and case.wave and case.wave.theory != "vsn":
        return case.wave.period
    return case.rs_wave.period if case.is_static and case.rs_wave else None
