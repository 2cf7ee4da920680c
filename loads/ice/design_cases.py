"""The design cases that drifting ice adds: its scenarios, and its sines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fopfem.loads.combinations.twins import Variant, with_twins
from fopfem.loads.ice.drift import placed_loads
from fopfem.loads.ice.scenarios import IceCase, scenarios, static_form
from fopfem.loads.lookup import model_of_case
from fopfem.models.combinations import design_factors
from fopfem.models.errors import InputError, some
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.ice import Sine
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer

FEWEST_STEPS = 4
"""Enough away from resonance, where the response follows the load. Beside a wave, each step is a design case."""

IceVariant = tuple[str, IceCase]
"""Another form of a user's case, and the ending of the names of the cases that hold it."""


@dataclass(frozen=True)
class DriftingIce:
    """A case, or one of its scenarios, whose ice has a loading period."""

    ice_case: IceCase
    damping: float
    scenario: str = ""
    whole_group: "DriftingIce | None" = None  # of a lone leg

    @cached_property
    def shortest(self) -> float:
        """The loading period in s."""
        return min(group.period or np.inf for group in self.ice_case.groups)

    @cached_property
    def loads(self) -> Loads:
        ice_case = self.ice_case
        return placed_loads(ice_case.slicer, ice_case.case, ice_case.headings, ice_case.groups)

    def with_sine(self, ending: str, sine: Sine) -> IceVariant:
        return f"{self.scenario}_{ending}" if self.scenario else ending, self.ice_case.with_sine(sine)


def ice_scenarios(problem: Problem, log: Log) -> tuple[list[IceVariant], list[DriftingIce]]:
    """The other ways in which the user's ice may act, and the ice whose vibration must be looked into."""
    model = problem.model
    variants: list[IceVariant] = []
    drifting: list[DriftingIce] = []
    for written in _written(problem, log):
        if not model.checks:
            continue
        by_scenario = scenarios(written, log)
        variants += by_scenario.items()
        if not _vibration_is_run(written, log):
            continue
        whole = DriftingIce(written, _damping(model, written))
        drifting.append(whole)
        for scenario, ice_case in by_scenario.items():
            is_lone = getattr(ice_case.ice, "lone_leg", None) != getattr(written.ice, "lone_leg", None)
            if scenario != "slow":  # the sine has a drift of its own
                drifting.append(DriftingIce(ice_case, whole.damping, scenario, whole if is_lone else None))
    return variants, drifting


def cases_with_sine(problem: Problem) -> list[DriftingIce]:
    """The load cases whose ice is a sine, whether the user's or added by ``with_ice_variants``."""
    with_sine = []
    for name, case in problem.model.load_cases.items():
        if not (case.ice and case.ice.sine):
            continue
        if case.history or (case.wave and case.ice.sine.step is None) or getattr(case.ice, "frozen_in", None):
            fault = "a sine is for drifting ice, in a case with no history and no phases of its own"
            raise InputError(fault, "Remove it", item=("load_cases", name, "ice", "sine"))
        ice_case = _ice_case(problem, name, case)
        with_sine.append(DriftingIce(ice_case, _damping(problem.model, ice_case)))
    return with_sine


def with_ice_variants(model: Model, variants: Sequence[IceVariant], log: Log) -> Model:
    """The model with each design case that holds ice repeated for each variant of that ice."""
    by_ending: dict[str, list[IceCase]] = {}
    for ending, ice_case in variants:
        by_ending.setdefault(ending, []).append(ice_case)
    model, added = with_twins(model, dict(_twin_makers(model, by_ending)))
    if added:
        log.assume(
            Message("checks: the ice may act in other ways, so the design cases {cases} are added", cases=some(added))
        )
    return model


def _ice_case(problem: Problem, name: str, case: LoadCase) -> IceCase:
    return IceCase(name, case, Slicer(model_of_case(problem.model, name), problem.mesh, problem.cache))


def _written(problem: Problem, log: Log) -> Iterator[IceCase]:
    """The user's own cases of ice, at rest."""
    model = problem.model
    cases = {name: case for name, case in model.load_cases.items() if case.ice and not case.ice.variant_of}
    at_rest = {name: static_form(case) for name, case in cases.items()}
    for factors in design_factors(model).values():
        acting = [at_rest.get(name) or model.load_cases[name] for name in factors]
        if len({case.headings for case in acting if case.headings}) > 1:  # a history's heading is its own
            at_rest |= {name: None for name in factors if name in cases and cases[name].history}
    for name, case in at_rest.items():
        if case:
            yield _ice_case(problem, name, case)
        elif not any(at_rest[other] and cases[other].ice == cases[name].ice for other in cases):
            needed = Message("a case with the ice of '{case}' and no history, for other drifts", case=name)
            log.cover("ice_vibration", "missing", needed)


def _damping(model: Model, ice_case: IceCase) -> float:
    return ice_case.ice.damping or model.analysis.wave_damping


def _vibration_is_run(written: IceCase, log: Log) -> bool:
    name, ice = written.name, written.ice
    if getattr(ice, "frozen_in", None):
        note = Message("the ice of '{case}' is frozen in, and does not drift", case=name)
        log.cover("ice_vibration", "ruled out", note)
    elif "vibration" not in ice.scenarios:
        log.cover("ice_vibration", "missing", Message("ice.scenarios of '{case}' leaves out vibration", case=name))
    elif not all(group.period for group in written.groups):
        key = "ice.modulus" if ice.rules == "rs-fop" else "ice.shortest_period"
        log.cover("ice_vibration", "missing", Message("{key} in '{case}', for its loading period", key=key, case=name))
    else:
        return True
    return False


def _twin_makers(model: Model, variants: dict[str, list[IceCase]]) -> Iterator[tuple[str, Variant]]:
    for ending, ice_cases in variants.items():
        by_case = {id(model.load_cases[ice_case.name]): ice_case for ice_case in ice_cases}
        yield ending, partial(_twin, by_case, None)
        for step in range(FEWEST_STEPS) if ice_cases[0].ice.sine else ():
            yield f"{ending}_step{step}", partial(_twin, by_case, step)


def _twin(variants: dict[int, IceCase], step: int | None, case: LoadCase, together: list[LoadCase]) -> LoadCase:
    """A sine takes the design case's axis of phases, or one ``step`` if a wave or a history has that axis."""
    if id(case) not in variants or any(other.ice and other.ice.variant_of for other in together):
        return case
    variant = variants[id(case)]
    sine = variant.ice.sine
    if not sine:
        return variant.case
    in_time = any(other.wave or (other.timing and id(other) not in variants) for other in together)
    if in_time != (step is not None):
        return case
    return variant.with_sine(Sine(period=sine.period, steps=FEWEST_STEPS, step=step)).case if in_time else variant.case
