"""The design cases that drifting ice adds: its scenarios, and its sine wherever that sets the structure vibrating."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fopfem.job.ice_modes import MODE_COUNTS, ice_modes
from fopfem.job.piles import PiledGround
from fopfem.loads.combinations.twins import Variant, with_twins
from fopfem.loads.ice.drift import placed_loads
from fopfem.loads.ice.scenarios import IceCase, scenarios, static_form
from fopfem.loads.ice.sine import AMPLITUDE, cycle, cycle_phases, swinging_loads
from fopfem.loads.lookup import model_of_case
from fopfem.models.combinations import design_factors
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log, Step, Working
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.ice import Sine
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.harmonic import added_response
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.resonance import Excitation
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System

PART = "ice modes"
NEGLIGIBLE = 0.01
"""Of the static response: vibration that adds less is not run."""
FEWEST_STEPS = 4
"""Enough away from resonance, where the response follows the load. Beside a wave, each step is a design case."""


@dataclass(frozen=True)
class _Drifting:
    """A case, or one of its scenarios, whose ice has a loading period."""

    ending: str
    ice_case: IceCase
    damping: float
    whole_group: "_Drifting | None" = None  # of a lone leg

    @cached_property
    def shortest(self) -> float:
        return min(outcome.period or np.inf for outcome in self.ice_case.outcomes)

    @cached_property
    def loads(self) -> Loads:
        ice_case = self.ice_case
        return placed_loads(ice_case.slicer, ice_case.case, ice_case.headings, ice_case.outcomes)


def with_ice_cases(
    model: Model, solution: Solution, system: System, masses: Masses, ground: PiledGround | None
) -> tuple[Model, ModalBasis | None]:
    """The model with the design cases that its ice adds, and the modes for those that hold a sine."""
    log, drifting = solution.log, []
    variants: dict[str, list[IceCase]] = {}
    for written in _written(model, system.mesh, log):
        others = scenarios(written, log) if model.checks else {}
        for ending, ice_case in others.items():
            variants.setdefault(ending, []).append(ice_case)
        if model.checks and _vibration_is_run(written, log):
            others.pop("slow", None)  # the sine has a drift of its own
            drifting.append(whole := _Drifting("", written, _damping(model, written)))
            for ending, ice_case in others.items():
                is_lone = getattr(ice_case.ice, "lone_leg", None) != getattr(written.ice, "lone_leg", None)
                drifting.append(_Drifting(f"{ending}_", ice_case, whole.damping, whole if is_lone else None))
    sines = [_Drifting("", ice_case, _damping(model, ice_case)) for ice_case in _with_sine(model, system.mesh).values()]
    basis = None
    if drifting or sines:
        try:
            basis = ice_modes(model, solution, system, masses, ground, partial(_enough, drifting + sines))
        except InputError as error:
            if sines:
                raise
            log.cover("ice_vibration", "missing", f"the natural periods: {error.problem}")
    for load in drifting if basis else ():
        assert basis
        for ending, sine in _sines(load, basis, log):
            variants.setdefault(load.ending + ending, []).append(load.ice_case.with_sine(sine))
    model, added = with_twins(model, dict(_twin_makers(model, variants)))
    if added:
        log.assume(f"checks: the ice may act in other ways, so the design cases {some(added)} are added")
    return model, basis


def _ice_case(model: Model, mesh: Mesh, name: str, case: LoadCase) -> IceCase:
    return IceCase(name, case, Slicer(model_of_case(model, name), mesh))


def _with_sine(model: Model, mesh: Mesh) -> dict[str, IceCase]:
    cases = {name: case for name, case in model.load_cases.items() if case.ice and case.ice.sine}
    for name, case in cases.items():
        assert case.ice and case.ice.sine
        if case.history or (case.wave and case.ice.sine.step is None) or getattr(case.ice, "frozen_in", None):
            problem = "a sine is for drifting ice, in a case with no history and no phases of its own"
            raise InputError(problem, "Remove it", item=("load_cases", name, "ice", "sine"))
    return {name: _ice_case(model, mesh, name, case) for name, case in cases.items()}


def _written(model: Model, mesh: Mesh, log: Log) -> Iterator[IceCase]:
    """The user's own cases of ice, at rest."""
    cases = {name: case for name, case in model.load_cases.items() if case.ice and not case.ice.variant_of}
    at_rest = {name: static_form(case) for name, case in cases.items()}
    for factors in design_factors(model).values():
        acting = [at_rest.get(name) or model.load_cases[name] for name in factors]
        if len({case.headings for case in acting if case.headings}) > 1:  # a history's heading is its own
            at_rest |= {name: None for name in factors if name in cases and cases[name].history}
    for name, case in at_rest.items():
        if case:
            yield _ice_case(model, mesh, name, case)
        elif not any(at_rest[other] and cases[other].ice == cases[name].ice for other in cases):
            log.cover("ice_vibration", "missing", f"a case with the ice of '{name}' and no history, for other drifts")


def _damping(model: Model, ice_case: IceCase) -> float:
    return ice_case.ice.damping or model.analysis.wave_damping


def _vibration_is_run(written: IceCase, log: Log) -> bool:
    name, ice = written.name, written.ice
    if getattr(ice, "frozen_in", None):
        log.cover("ice_vibration", "ruled out", f"the ice of '{name}' is frozen in, and does not drift")
    elif "vibration" not in ice.scenarios:
        log.cover("ice_vibration", "missing", f"ice.scenarios of '{name}' leaves out vibration")
    elif not all(outcome.period for outcome in written.outcomes):
        key = "ice.modulus" if ice.rules == "rs-fop" else "ice.shortest_period"
        log.cover("ice_vibration", "missing", f"{key} in '{name}', for its loading period")
    else:
        return True
    return False


def _enough(drifting: list[_Drifting], basis: ModalBasis) -> bool:
    left_out = (Excitation.of(basis, load.loads).of_modes_left_out(load.shortest) for load in drifting)
    return all(AMPLITUDE * share < NEGLIGIBLE / 2 for share in left_out)


def _sines(load: _Drifting, basis: ModalBasis, log: Log) -> list[tuple[str, Sine]]:
    """One at each natural period that some drift meets, and one at the greatest speed, where they add enough."""
    excitation, periods, name = Excitation.of(basis, load.loads), 1 / basis.modes.frequencies, load.ice_case.name
    if load.whole_group:
        excitation = excitation.beyond(Excitation.of(basis, load.whole_group.loads))
    resonances = excitation.resonances(load.shortest, load.damping)
    sines = [
        (f"mode{mode + 1}", Sine(period=float(f"{periods[mode]:.6g}")))
        for mode, added in resonances.items()
        if AMPLITUDE * added > NEGLIGIBLE
    ]
    quicker = excitation.of_quicker_modes(load.shortest, load.damping)
    left_out = excitation.of_modes_left_out(load.shortest)
    if np.isfinite(left_out):
        quicker = float(np.hypot(quicker, left_out))
    elif len(periods) >= MODE_COUNTS[-1]:
        log.cover(
            "ice_vibration", "missing", f"the drift of '{name}' meets more than {MODE_COUNTS[-1]} natural periods"
        )
    if AMPLITUDE * quicker > NEGLIGIBLE:
        near = (periods[periods < load.shortest] > load.shortest / 2).any()
        sines.append(("sine", Sine(period=float(f"{load.shortest:.6g}"), **{} if near else {"steps": FEWEST_STEPS})))
    if sines:
        note = f"the sine of RS FOP II 3.1.2.3.26 on '{name}', at {100 * load.damping:g} % damping"
        log.cover("ice_vibration", "checked", note)
    elif not load.ending:
        note = (
            f"the loading period of '{name}' is {load.shortest:.3g} s or more and the first natural period "
            f"{periods[0]:.3g} s, so its sine adds under 1 %"
        )
        log.cover("ice_vibration", "ruled out", note)
    return sines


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


def with_ice_sines(model: Model, solution: Solution, system: System, basis: ModalBasis) -> Solution:
    """Turns the whole ice load of each case with a sine, which stands there already, into its steady vibration."""
    ice_cases = _with_sine(model, system.mesh)
    if not ice_cases:
        return solution
    load_responses, cases = (
        solution.load_responses | {PART: solve_static(system, basis.inertia.loads(basis.vectors))},
        dict(solution.cases),
    )
    for name, ice_case in ice_cases.items():
        sine, damping = ice_case.ice.sine, _damping(model, ice_case)
        assert sine
        swinging = list(swinging_loads(ice_case))
        load_responses[f"{name}:sine"] = solve_static(system, summed([loads for loads, _ in swinging]))
        added = sum(
            added_response(1 / np.outer(basis.modes.frequencies, periods), damping)
            * (basis.vectors.T @ refined_forces(basis, loads))
            for loads, periods in swinging
        )
        weights = {
            f"{name}:sine": AMPLITUDE * np.multiply.outer(np.eye(len(ice_case.headings)), cycle(sine).real - 1),
            PART: AMPLITUDE * np.multiply.outer(added, cycle(sine)).real,
        }
        cases |= {
            held: _vibrating(definition, name, sine, weights)
            for held, definition in cases.items()
            if name in definition.factors
        }
        _record(name, sine, damping, basis, solution.log)
    return replace(solution, load_responses=load_responses, cases=cases)


def _vibrating(definition: CaseDefinition, name: str, sine: Sine, weights: dict[str, Array]) -> CaseDefinition:
    """``weights`` are ``(the part's positions, headings, phases)``."""
    if sine.step is None:
        if definition.phases is not None and not np.array_equal(definition.phases, cycle_phases(sine)):
            problem = f"the sine of '{name}' cannot act with a case that has other phases"
            raise InputError(problem, "Give its sine one step", item=("combinations", definition.name))
        definition = replace(definition, phases=cycle_phases(sine))
    terms = (
        Term(part, definition.factors[name], np.broadcast_to(mix, (len(mix), *definition.grid)).reshape(len(mix), -1))
        for part, mix in weights.items()
    )
    return replace(definition, terms=(*definition.terms, *terms))


def _record(name: str, sine: Sine, damping: float, basis: ModalBasis, log: Log) -> None:
    periods = 1 / basis.modes.frequencies
    nearest = float(periods[np.abs(np.log(periods / sine.period)).argmin()])
    inputs = (
        Step("T_ice", sine.period, "s", "period of the ice load"),
        Step("zeta", damping, "", "share of critical damping"),
    )
    factor = float(abs(1 + added_response(np.array(nearest / sine.period), damping)))
    steps = (
        Step("T_n", nearest, "s", "nearest natural period", "from the model"),
        Step("H", factor, "", "amplification of that mode", "1 / sqrt((1 - (T_n/T_ice)^2)^2 + (2 zeta T_n/T_ice)^2)"),
    )
    branch = "steady response to a sine between the whole load and half of it"
    log.record(Working("Vibration under ice", "RS FOP II 3.1.2.3.26", inputs, steps, branch, name))
