"""The time histories of a job."""

from dataclasses import replace

import numpy as np

from fopfem.job.elastic import SolvedElastic
from fopfem.job.history.loading import HistoryProblem
from fopfem.job.history.records import earthquake, sampled_record
from fopfem.job.history.time_grid import FEWEST, lasting_clock, table_clock
from fopfem.job.secant import secant_foundations, standing_on
from fopfem.job.statics import solve_and_keep
from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.history import HistoryLoads, varying
from fopfem.loads.history.sea import POINTS
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.schema.history import History, Timing
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.postproc.history import HistoryFacts, amplification
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.ritz import with_p_delta_loads, with_residual_modes
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.analyses.transient.direct import by_steps, rayleigh_factors
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad, Vibration, interpolation, refined_forces
from fopfem.solvers.analyses.transient.modes import by_modes, forces_in_motion
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.inertia import translations
from fopfem.solvers.response.combinations import add_histories
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.response.superposed import SuperposedResponse
from fopfem.solvers.system import System

ENOUGH = 0.9
"""Of a sudden load's strain energy: what the modes should hold."""
ENERGY_THAT_COUNTS, VIBRATION_THAT_COUNTS = 0.01, 0.05
BASE_THAT_COUNTS = 0.02
OVERDAMPED = 1.25


def with_histories(
    model: Model,
    solution: Solution,
    system: System,
    masses: Masses,
    basis: ModalBasis,
    log: Log,
    bed: PileSprings | None = None,
) -> Solution:
    """Adds each history, on a linear foundation, to its own case and to the combinations that hold it."""
    load_responses, own, facts, mesh = dict(solution.load_responses), {}, {}, system.mesh
    elastic, first = SolvedElastic(model, system, masses, log), float(1 / basis.modes.frequencies[0])
    timed = {name: case for name, case in model.load_cases.items() if case.timing}
    timings = {name: case.timing for name, case in timed.items() if case.timing}
    calculations = {name: _sheet(name, case, log) for name, case in timed.items()}
    records = {
        name: sampled_record(case.ground_motion, basis, calculations[name])
        for name, case in timed.items()
        if case.ground_motion
    }

    def loading_of(name: str, basis: ModalBasis, log: Log) -> HistoryProblem:
        if name in records:
            return earthquake(model, name, mesh, records[name], basis, log)
        course = HistoryLoads(model, mesh, masses, elastic, first, calculations[name])
        return (_table if course.history.table else _lasting)(course, basis)

    trials = {name: loading_of(name, basis, Log()) for name in timed if bed and softens_piles(model, name)}
    foundations = {}
    if bed and solution.piles and trials:
        loads = {name: trial.on_piles(solution.piles.piles, timings[name].damping) for name, trial in trials.items()}
        foundations = secant_foundations(model, solution, system, basis, bed, loads, log)
    for name, timing in timings.items():
        calculation, foundation = calculations[name], foundations.get(name)
        floors = [mesh.node(node, (*calculation.item, "floors")) for node in timing.floors]
        if foundation and isinstance(timing, History) and not (timing.table or timing.relative_velocity):
            loading = replace(trials.pop(name), basis=foundation.basis)  # its loads do not depend on the modes
        else:
            loading = loading_of(name, foundation.basis if foundation else basis, log)
        vibration = _vibration(timing, loading, (6 * np.array(floors, int)[:, None] + range(3)).ravel(), calculation)
        own[name] = _recipe(name, foundation.system if foundation else system, loading, vibration, load_responses)
        if foundation:
            solution = standing_on(solution, foundation, [term.load for term in own[name].terms])
        floor = vibration.accelerations[loading.clock.lead :].reshape(loading.clock.count, len(floors), 3)
        floor += loading.traces.get("ground", np.zeros((1, 3)))[:, None]
        ratios = amplification(SuperposedResponse(mesh, own[name], solution.shear, load_responses))
        facts[name] = HistoryFacts(
            timing.method, timing.damping, ratios, loading.traces, timing.floors, floor, timing.suite
        )
        calculation.given("zeta", timing.damping, "", "share of critical damping")
        calculation.given("dt", loading.clock.step, "s", "step")
        calculation.record(
            *(("Earthquake record", "3.1.2.4.6") if name in records else ("Time history", "linear analysis"))
        )
    cases = {name: add_histories(definition, own) for name, definition in solution.cases.items()}
    return replace(solution, load_responses=load_responses, cases=cases, histories=facts)


def _sheet(name: str, case: LoadCase, log: Log) -> CalculationRecord:
    key, rules = ("ground_motion", "RS FOP II") if case.ground_motion else ("history", "")
    calculation = CalculationRecord(rules, log, ("load_cases", name, key))
    if case.headings:
        raise calculation.error("combine would turn it through headings, and a history has one", "Give it kind: none")
    return calculation


def _recipe(
    name: str, system: System, loading: HistoryProblem, vibration: Vibration, load_responses: dict[str, LoadResponse]
) -> CaseDefinition:
    """Solves the patterns into ``load_responses``."""
    lead, terms = loading.clock.lead, []
    for index, one in enumerate([*loading.patterns, vibration.inertia]):
        load_responses[part := f"{name}:history {index}"] = solve_and_keep(
            system, with_p_delta_loads(loading.basis, one.loads)
        )
        terms.append(Term(part, series=one.factors[lead:], inertia=one is vibration.inertia))
    terms += [replace(terms[index], series=lag[lead:], inertia=True) for index, lag in enumerate(vibration.lags)]
    return CaseDefinition(name, {name: 1.0}, terms=tuple(terms), times=loading.clock.times)


def _table(course: HistoryLoads, basis: ModalBasis) -> HistoryProblem:
    history, calculation, periods = course.history, course.calculation, 1 / basis.modes.frequencies
    loads = course.steady()
    if not loads:
        raise calculation.error("the case holds no load for the table to scale", "Add its loads beside history")
    forces = [refined_forces(basis, one) for one in loads]
    shares = _energy_shares(basis, np.sum(forces, axis=0)[:, 0])
    ruling = float(periods[np.flatnonzero(shares > ENERGY_THAT_COUNTS).max(initial=0)])
    times, values = np.array(history.table).T
    slope = np.abs(np.diff(values) / np.diff(times)).max()
    # A jump sets every mode swinging, and a ramp by its slope times 2 / w. Quick modes carry more force than energy.
    peak = np.minimum(abs(values[0]) + slope * periods / np.pi, np.abs(values).max()) / (np.abs(values).max() or 1.0)
    ringing = np.flatnonzero(peak * _base_shares(basis, np.sum(forces, axis=0)[:, 0]) > BASE_THAT_COUNTS)
    clock = table_clock(history, ruling, float(periods[ringing.max(initial=0)]), course.natural_period, calculation)
    quickest = slope * periods[-1]
    with_mass = np.count_nonzero(basis.system.constraints.reduced(basis.inertia.matrix).diagonal())
    if (values[0] or quickest > np.abs(values).max()) and 0 < shares.sum() < ENOUGH and with_mass > len(periods):
        calculation.warn(
            f"the load changes within the shortest period found, {periods[-1]:.3g} s, and the modes hold only "
            f"{shares.sum():.0%} of its strain energy, so local vibration may be missed. Raise analysis.modes"
        )
        if history.method == "modal":
            basis = with_residual_modes(course.mesh, basis, np.sum(forces, axis=0))
    patterns = [
        varying(one, clock, lambda steps: np.interp(steps * clock.step, times, values)[:, None]) for one in loads
    ]
    drives = [DynamicLoad(force, one.factors) for force, one in zip(forces, patterns, strict=True)]
    return HistoryProblem(basis, clock, patterns, drives, ruling, {})


def _energy_shares(basis: ModalBasis, forces: Array) -> Array:
    """Each mode's share of the strain energy under static forces."""
    free = basis.system.constraints.expand.T @ forces
    whole = float(free @ basis.system.factor.solve(free[:, None])[:, 0])
    return (basis.vectors.T @ forces / (2 * np.pi * basis.modes.frequencies)) ** 2 / (whole or 1.0)


def _base_shares(basis: ModalBasis, forces: Array) -> Array:
    """Each mode's share of the force on the base under static forces."""
    rigid = translations(len(basis.refined.mesh.points))
    carried = np.linalg.norm(basis.vectors.T @ (basis.inertia.matrix @ rigid), axis=1)
    return np.abs(basis.vectors.T @ forces) * carried / (np.linalg.norm(np.abs(forces) @ rigid) or np.inf)


def _lasting(course: HistoryLoads, basis: ModalBasis) -> HistoryProblem:
    clock, history = lasting_clock(course), course.history
    patterns = course.patterns(clock)
    drives = [DynamicLoad(refined_forces(basis, one.loads), one.factors) for one in patterns]
    if course.at_points and (sea := course.sea(clock)):
        forces = sea.forces(clock)
        if history.relative_velocity:
            motion = interpolation(basis, np.repeat(sea.spans.member, POINTS), sea.at.ravel()) @ basis.vectors
            shapes = np.concatenate([motion[1::6], motion[2::6]])
            forces = forces_in_motion(basis, drives, clock, history.damping, shapes, sea.law)
        patterns.append(waves := sea.varying(forces, clock))
        drives.append(DynamicLoad(refined_forces(basis, waves.loads), waves.factors))
    return HistoryProblem(basis, clock, patterns, drives, course.natural_period, course.traces)


def _vibration(timing: Timing, loading: HistoryProblem, watched: Array, calculation: CalculationRecord) -> Vibration:
    basis = loading.basis
    clock, first = loading.clock, float(1 / basis.modes.frequencies[0])
    if timing.method == "modal":
        calculation.governs(f"{len(basis.modes.frequencies)} modes in exact steps, with a static correction")
        vibration = by_modes(basis, loading.drives, clock, timing.damping, watched)
        if timing.step or clock.lead:
            _warn_of_missed_peaks(basis, loading, vibration, calculation)
        return vibration
    periods = timing.rayleigh or (first, min(loading.ruling, first / 3))
    factors = rayleigh_factors(timing.damping, periods)
    if not timing.rayleigh:
        calculation.assume(
            f"Rayleigh damping is {timing.damping:g} at periods of {periods[0]:.3g} and {periods[1]:.3g} s, and falls "
            f"to {np.sqrt(factors[0] * factors[1]):.2g} between them"
        )
    for period in (first, loading.ruling):
        damping = factors[0] * period / (4 * np.pi) + factors[1] * np.pi / period
        if damping > OVERDAMPED * timing.damping:
            calculation.warn(
                f"the mode of {period:.3g} s gets a damping of {damping:.2g}, not {timing.damping:g}, which lowers its "
                f"response. Give rayleigh periods on either side of it"
            )
    if clock.step > first / FEWEST:
        calculation.warn(
            f"steps of {clock.step:.3g} s do not follow vibration at the natural period of {first:.3g} s. "
            f"Give a step of {first / 20:.2g} s, or method: modal"
        )
    calculation.step("a_M", factors[0], "1/s", "damping, on the mass", "2 zeta w1 w2 / (w1 + w2)")
    calculation.step("a_K", factors[1], "s", "damping, on the stiffness", "2 zeta / (w1 + w2)")
    calculation.governs(f"direct integration, {f'HHT with alpha = {timing.alpha:g}' if timing.alpha else 'Newmark'}")
    return by_steps(basis, loading.drives, clock, factors, timing.alpha, watched)


def _warn_of_missed_peaks(
    basis: ModalBasis, loading: HistoryProblem, vibration: Vibration, calculation: CalculationRecord
) -> None:
    """Of a mode with few steps in its period, whose vibration is a real part of the response."""
    frequencies, clock = basis.modes.frequencies, loading.clock
    shares = [drive.forces.T @ basis.vectors for drive in loading.drives]
    dynamic, whole = np.zeros(len(frequencies)), 0.0
    for rows, _ in clock.blocks():
        loads = sum(drive.factors[rows] @ share for drive, share in zip(loading.drives, shares, strict=True))
        added = vibration.inertia.factors[rows]
        dynamic = np.maximum(dynamic, np.abs(added).max(axis=0) / frequencies)
        whole = max(whole, np.linalg.norm((added + loads) / frequencies, axis=1).max())
    coarse = np.flatnonzero((dynamic > VIBRATION_THAT_COUNTS * whole) & (frequencies * clock.step > 1 / FEWEST))
    if len(coarse):
        period = 1 / frequencies[coarse[-1]]
        calculation.warn(
            f"a step of {clock.step:.3g} s is too coarse for mode {coarse[-1] + 1}, of {period:.3g} s, whose vibration "
            f"is {dynamic[coarse[-1]] / whole:.0%} of the response. Give a step of {period / FEWEST / 1.1:.2g} s"
        )
