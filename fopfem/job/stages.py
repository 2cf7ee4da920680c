"""The stages of a job, in their order.

Each stage takes the ``Problem`` and the results of earlier stages, and returns a result of its own. The log is the one
thing that they write to. A new analysis goes between the histories and the review: it takes the cases, and returns them
with its own added, which may be stepped.
"""

from collections.abc import Mapping

from fopfem.job.assess import check_inputs, design_stability, review, run_checks
from fopfem.job.elastic_response import SolvedElastic
from fopfem.job.fatigue import FatigueResult, assess_fatigue
from fopfem.job.history import Histories, solve_histories
from fopfem.job.ice import ice_design_cases, with_ice_sines
from fopfem.job.modes import dynamic_foundation, natural_modes, response_spectra
from fopfem.job.prepare import build_problem, pile_foundation
from fopfem.job.statics import Progress, linear_cases, no_progress, nonlinear_foundation, static_cases, with_summed_drag
from fopfem.job.wave_dynamics import wave_dynamics
from fopfem.loads.cases import case_loads
from fopfem.models.combinations import combination_factors
from fopfem.models.errors import FopfemError
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.models.version import VERSION
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.load_range import SecondRun, second_run
from fopfem.postproc.checks.verdict import outcome
from fopfem.postproc.checks.verdict.assess import bound_gaps
from fopfem.postproc.checks.verdict.limit_states import limit_states
from fopfem.postproc.mass import summarise_mass
from fopfem.postproc.solution import Solution, verdict_of
from fopfem.solvers.analyses.buckling_cases import solve_buckling
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.p_delta import solve_p_delta, warn_of_first_order_combinations
from fopfem.solvers.analyses.stability.frame import FrameStability
from fopfem.solvers.foundations.foundation import OnFoundation, system_on
from fopfem.solvers.foundations.piles.secant import SecantModes, softest, with_secants


def validate(model: Model, log: Log) -> Solution:
    """Builds the masses, the loads and the piles, and solves nothing."""
    problem, footing = build_problem(model, log)
    combination_factors(model)
    for name, case in model.load_cases.items():
        if case.is_static:
            case_loads(problem, name, log, solve_panels=False)
    foundation = pile_foundation(problem, log)
    piles = foundation.solution if foundation else None
    shear = model.analysis.beam == "timoshenko"
    return Solution(problem.mesh, shear, summarise_mass(problem, piles), log, VERSION, piles=piles, footing=footing)


def solve(model: Model, log: Log, progress: Progress, *, damaged: bool) -> tuple[Model, Solution]:
    """Runs every stage on a model whose rules are expanded. A ``damaged`` one has lost members.

    Returns:
        The model with the design cases that its ice adds, and all that was found.
    """
    # The structure
    problem, footing = build_problem(model, log)
    progress("Stiffness", 0.1)
    piles = pile_foundation(problem, log)
    system = system_on(model, problem.mesh, piles, footing, log)
    ice = ice_design_cases(problem, system, piles, log)
    problem, model = ice.problem, ice.problem.model

    # Static loads and steady vibration, on the linear foundation
    elastic = SolvedElastic(problem, system, piles, log)
    cases = linear_cases(problem, system, elastic, log, progress)
    if ice.basis:
        cases = with_ice_sines(problem, cases, system, ice.basis, log)
    cases = with_summed_drag(problem, cases, system, elastic, log)
    foundation = nonlinear_foundation(problem, system, piles, footing)
    waves = wave_dynamics(problem, cases, foundation, log)
    cases = waves.cases

    # P-delta, the nonlinear foundation and sway
    if model.analysis.p_delta:
        progress("P-delta", 0.35)
        cases = solve_p_delta(problem, cases, foundation, model.analysis.p_delta)
        warn_of_first_order_combinations(model, log)
    progress("Foundation", 0.4)
    frame = FrameStability(problem, system, piles.springs if piles else None)
    sway = static_cases(problem, cases, foundation, frame, log)
    cases, footing = sway.solved.cases, sway.solved.footing

    # Buckling and dynamics, on linear piles
    dynamic_system, dynamic_piles = dynamic_foundation(problem, foundation, sway.solved, log)
    if model.analysis.buckling:
        progress("Buckling", 0.45)
    buckling = solve_buckling(problem, cases, dynamic_system, footing.lifted if footing else (), log)
    progress("Modes", 0.5)
    basis = natural_modes(problem, cases, dynamic_system, log)
    spectra = response_spectra(problem, cases, dynamic_system, basis, dynamic_piles, log)
    histories = Histories(spectra.cases, {}, {})
    if basis and any(case.timing for case in model.load_cases.values()):
        progress("Histories", 0.6)
        histories = solve_histories(problem, spectra.cases, dynamic_system, basis, dynamic_piles, log)
    secants = {**spectra.secants, **histories.secants}
    pile_results = with_secants(dynamic_piles.solution, secants) if dynamic_piles else None
    solved = OnFoundation(histories.cases, pile_results, footing)

    # Checks and fatigue
    solved = review(problem, solved, basis, log)
    progress("Checks", 0.75)
    stability = design_stability(problem, solved, frame, sway)
    solved = stability.solved
    checked = run_checks(problem, stability, buckling, foundation, waves.other_forms, log)
    fatigue = None
    if model.fatigue:
        progress("Fatigue", 0.85)
        fatigue = assess_fatigue(problem, solved.cases, dynamic_system, basis, solved.piles, checked.unchecked, log)
        checked += fatigue.checked
    lives = fatigue.lives if fatigue else None

    # The verdict
    mass = summarise_mass(problem, solved.piles)
    if model.checks or model.fatigue:
        checked += bound_gaps(check_inputs(problem, solved, log), checked, log, damaged=damaged)
    verdict = verdict_of(checked, solved.cases, lives)
    states = _limit_states(problem, verdict, log)
    if outcome(verdict, states) == "passes":
        safer = second_run(problem, solved.cases, checked, waves.natural_periods, has_mass=mass.total > 0)
        if safer:
            _run_again(safer, log, damaged=damaged)
            states = _limit_states(problem, verdict, log)

    return model, Solution(
        mesh=problem.mesh,
        shear=solved.cases.shear,
        mass=mass,
        log=log,
        version=VERSION,
        load_responses=dict(solved.cases.load_responses),
        cases=dict(solved.cases.definitions),
        modes=_modes_to_show(basis, secants, fatigue),
        checked=checked,
        piles=solved.piles,
        footing=solved.footing,
        buckling=buckling,
        histories=dict(histories.facts),
        fatigue=lives,
        unsolved=dict(solved.cases.unsolved),
        limit_states=states,
    )


def _limit_states(problem: Problem, verdict: Verdict, log: Log) -> tuple[LimitState, ...]:
    model = problem.model
    return limit_states(model, problem.mesh, verdict, log) if model.checks or model.fatigue else ()


def _run_again(safer: SecondRun, log: Log, *, damaged: bool) -> None:
    try:
        _, solution = solve(safer.model, Log(), no_progress, damaged=damaged)
    except FopfemError as error:
        safer.cover_error(error, log)
    else:
        safer.cover(solution.outcome, solution.verdict(), log)


def _modes_to_show(
    basis: ModalBasis | None, secants: Mapping[str, SecantModes], fatigue: FatigueResult | None
) -> Modes | None:
    """Those on the softest piles of any dynamic load; else the job's own; else those that fatigue found."""
    secant = softest(secants)
    if secant:
        return secant.modes
    if basis:
        return basis.modes
    return fatigue.modes if fatigue else None
