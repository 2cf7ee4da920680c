"""The time histories of a job: hands the loads of each to the solver, on its own foundation."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fopfem.job.elastic_response import SolvedElastic
from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.ground_motion import SampledMotion, sample_motion
from fopfem.loads.history.case import HistoryLoads
from fopfem.loads.history.time_grid import table_time_grid
from fopfem.loads.history.working import finish_working, rayleigh_damping, start_working, warn_of_long_steps
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.problem import Problem
from fopfem.models.schema.history import GroundMotion, History, Timing
from fopfem.postproc.history.facts import HistoryFacts, history_facts
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.modal_mass import cover_mass
from fopfem.solvers.analyses.ritz import Rest, with_shaken_residual
from fopfem.solvers.analyses.transient.direct import integrate_directly
from fopfem.solvers.analyses.transient.dynamic_load import Vibration
from fopfem.solvers.analyses.transient.excitation import peaks_after_record, shaken_periods
from fopfem.solvers.analyses.transient.history_case import history_case
from fopfem.solvers.analyses.transient.history_problem import HistoryProblem, ground_motion_problem, table_problem
from fopfem.solvers.analyses.transient.modes import forces_in_motion, integrate_by_modes, warn_of_missed_peaks
from fopfem.solvers.assembly import unknowns
from fopfem.solvers.foundations.piles.secant import SecantModes, secant_foundations
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.combinations import add_histories
from fopfem.solvers.system import System


@dataclass(frozen=True)
class Histories:
    """What the histories add to a job.

    Attributes:
        cases: With each history in its own case, and in the combinations that hold it.
        facts: By the name of the history.
        secants: By the name of each load response that stands on the piles' secant stiffness.
    """

    cases: SolvedCases
    facts: dict[str, HistoryFacts]
    secants: dict[str, SecantModes]


def solve_histories(
    problem: Problem, cases: SolvedCases, system: System, basis: ModalBasis, piles: PileFoundation | None, log: Log
) -> Histories:
    """Solves every case with a ``history`` or a ``ground_motion``. ``basis`` holds the modes of ``system``."""
    model = problem.model
    elastic = SolvedElastic(problem, system, piles, log)
    timed = [name for name, case in model.load_cases.items() if case.timing]
    sources = {name: _source(problem, name, basis, elastic, log) for name in timed}

    trials = {name: sources[name].on(basis) for name in timed if piles and softens_piles(model, name)}
    foundations = {}
    if piles and trials:
        loads = {
            name: trial.problem.secant_load(piles.solution.piles, sources[name].timing.damping)
            for name, trial in trials.items()
        }
        foundations = secant_foundations(model, cases, piles, system, basis, loads, log)

    histories, facts = {}, {}
    secants: dict[str, SecantModes] = {}
    for name, source in sources.items():
        foundation = foundations.get(name)
        floors = [problem.mesh.node(node, (*source.calculation.item, "floors")) for node in source.timing.floors]
        own_basis = foundation.basis if foundation else basis
        if foundation and not source.depends_on_modes:
            trial = trials.pop(name)
            loaded = replace(trial, problem=replace(trial.problem, basis=own_basis))
        else:
            loaded = source.on(own_basis)
        if loaded.rest:
            cover_mass(model, name, own_basis.modes, loaded.rest, log)
        if isinstance(source, _Earthquake):
            log.cover("earthquake", "checked", Message("by time history"))

        watched = unknowns(np.array(floors, int))[:, :3].ravel()
        vibration = _integrate(loaded.problem, source.timing, watched, source.calculation)
        histories[name], responses = history_case(
            name, foundation.system if foundation else system, loaded.problem, vibration
        )
        cases = cases.updated({}, responses)
        accelerations = vibration.accelerations[loaded.problem.time_grid.lead :]
        facts[name] = history_facts(source.timing, cases.response_of(histories[name]), loaded.traces, accelerations)
        if foundation:
            secants |= dict.fromkeys(responses, foundation.modes)
    combined = {name: add_histories(definition, histories) for name, definition in cases.definitions.items()}
    return Histories(cases.updated(combined), facts, secants)


@dataclass(frozen=True)
class _Loaded:
    """A history on one set of modes."""

    problem: HistoryProblem
    traces: dict[str, Array]
    rest: Rest | None = None  # the mass that the modes of an earthquake leave out


@dataclass(frozen=True)
class _Earthquake:
    """A case with a ``ground_motion``."""

    problem: Problem
    name: str
    timing: GroundMotion
    record: SampledMotion
    calculation: CalculationRecord
    depends_on_modes = True

    def on(self, basis: ModalBasis) -> _Loaded:
        excited_period = shaken_periods(basis.modes, self.timing.records)[-1]
        rest = None
        if self.timing.method == "modal":
            axes = np.array(self.problem.model.load_cases[self.name].shaken_axes)
            basis, rest = with_shaken_residual(self.problem.mesh, basis, axes, until_rigid=True)
        ground = self.record.accelerations
        history = ground_motion_problem(basis, self.record.time_grid, ground, excited_period)
        return _Loaded(history, {"ground": ground}, rest)


@dataclass(frozen=True)
class _LoadHistory:
    """A case with a ``history``."""

    loads: HistoryLoads
    timing: History
    calculation: CalculationRecord

    @property
    def depends_on_modes(self) -> bool:
        return bool(self.timing.table or self.timing.relative_velocity)

    def on(self, basis: ModalBasis) -> _Loaded:
        loads, timing, calculation = self.loads, self.timing, self.calculation
        if timing.table:
            steps = partial(table_time_grid, timing, loads.natural_period, calculation=calculation)
            history = table_problem(loads.problem.mesh, basis, timing, loads.under_table(), steps, calculation.warn)
            return _Loaded(history, {})
        lasting = loads.lasting()
        sea, time_grid = lasting.sea, lasting.time_grid
        history = HistoryProblem(basis, time_grid, loads.natural_period).with_loads(*lasting.patterns)
        if sea:
            if timing.relative_velocity:
                forces = forces_in_motion(history, timing.damping, sea.members, sea.at.ravel(), sea.law)
            else:
                forces = sea.forces(time_grid)
            history = history.with_loads(sea.varying_load(forces, time_grid))
        return _Loaded(history, lasting.traces)


def _source(
    problem: Problem, name: str, basis: ModalBasis, elastic: ElasticResponse, log: Log
) -> _Earthquake | _LoadHistory:
    case = problem.model.load_cases[name]
    calculation = start_working(name, case, log)
    natural_period = float(1 / basis.modes.frequencies[0])
    motion = case.ground_motion
    if motion:
        periods = shaken_periods(basis.modes, motion.records)
        peaks_later = partial(peaks_after_record, periods, motion.damping)
        record = sample_motion(motion, natural_period, periods[-1], peaks_later, calculation)
        return _Earthquake(problem, name, motion, record, calculation)
    assert case.history
    return _LoadHistory(HistoryLoads(problem, name, elastic, natural_period, calculation), case.history, calculation)


def _integrate(history: HistoryProblem, timing: Timing, watched: Array, calculation: CalculationRecord) -> Vibration:
    frequencies, time_grid = history.basis.modes.frequencies, history.time_grid
    if timing.method == "modal":
        vibration = integrate_by_modes(history, timing.damping, watched)
        if timing.step or time_grid.lead:  # any other step was chosen to suit the modes
            warn_of_missed_peaks(history, vibration, calculation.warn)
    else:
        natural_period = float(1 / frequencies[0])
        rayleigh = rayleigh_damping(timing, natural_period, history.excited_period, calculation)
        warn_of_long_steps(time_grid.step, natural_period, calculation)
        vibration = integrate_directly(history, rayleigh, timing.alpha, watched)
    finish_working(timing, time_grid.step, len(frequencies), calculation)
    return vibration
