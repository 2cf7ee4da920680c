"""The stage that gives design cases their inertia in regular waves."""

from dataclasses import replace

from fopfem.job.axial_load import axial_load_among
from fopfem.job.prepare import with_added_water
from fopfem.loads.wave_cycles import by_loading, wave_cycles, wave_periods
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.solvers.analyses.harmonic import ModalLoads
from fopfem.solvers.analyses.wave_inertia import PHASES, WaveDynamics, add_inertia
from fopfem.solvers.analyses.wave_modes import steady_parts, storm_modes
from fopfem.solvers.foundations.foundation import Foundation
from fopfem.solvers.response.cases import SolvedCases


def wave_dynamics(problem: Problem, cases: SolvedCases, foundation: Foundation, log: Log) -> WaveDynamics:
    """For a model with checks. The ``cases`` stand on the linear foundation, and so do those of the result."""
    model, dynamics = problem.model, WaveDynamics(cases)
    if not (model.checks and model.site):
        return dynamics
    factors = {name: cases.definitions[name].factors for name in cases.design_cases}
    periods = wave_periods(model, factors, log)
    if not periods:
        return dynamics
    if not model.analysis.wave_dynamics:
        log.cover("wave_dynamics", "missing", Message("analysis.wave_dynamics, or a history of the wave"))
        return dynamics
    problem = with_added_water(problem, log)
    headings = {name: cases.definitions[name].grid[0] for name in periods}
    for number, (masses, names) in enumerate(by_loading(problem, list(periods))):
        loaded = replace(problem, masses=masses)
        axial = axial_load_among(loaded, steady_parts(cases, names))
        modes = storm_modes(loaded, cases, foundation, axial, {name: periods[name] for name in names}, log)
        if modes is None:
            log.cover("wave_dynamics", "ruled out", Message("no mass is free to move"))
            continue
        cycles = wave_cycles(
            problem, {name: factors[name] for name in names}, headings, PHASES, ModalLoads(modes.basis)
        )
        load_name = f"wave inertia {number}"
        dynamics = add_inertia(dynamics, model.analysis, foundation.system, modes, cycles, load_name, log)
    return dynamics
