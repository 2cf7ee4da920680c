"""The stages that judge the solved cases: their review, and the checks. Cases may be superposed or stepped."""

from collections.abc import Mapping
from dataclasses import replace

from fopfem.loads.ice.drift import warn_near_natural_periods
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.frame_stability import stability_checks
from fopfem.postproc.checks.piles.supports import require_piles_loaded
from fopfem.postproc.checks.plated.buckling import without_broken_bounds
from fopfem.postproc.checks.run import check_all
from fopfem.postproc.checks.slamming import slam_checks, with_slam
from fopfem.postproc.checks.verdict.assess import review_loads
from fopfem.postproc.checks.wave_forms import with_other_forms
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.stability.design import DesignStability, final_stability
from fopfem.solvers.analyses.stability.frame import FrameStability
from fopfem.solvers.analyses.wave_inertia import OtherForm, solve_other_forms
from fopfem.solvers.foundations.foundation import Foundation, OnFoundation
from fopfem.solvers.foundations.slab.tension import warn_of_tension
from fopfem.solvers.response.equilibrium import warn_of_large_motion, with_residual


def review(problem: Problem, solved: OnFoundation, basis: ModalBasis | None, log: Log) -> OnFoundation:
    """Gives each case its residual, and logs the warnings that the response calls for."""
    model = problem.model
    if any(case.ice for case in model.load_cases.values()):
        warn_near_natural_periods(problem, basis.modes.frequencies if basis else (), log)
    names = solved.cases.definitions
    cases = solved.cases.updated({name: with_residual(solved.cases.response(name), log) for name in names})
    for name in names:
        warn_of_large_motion(cases.response(name), log)
    if solved.footing:
        warn_of_tension(model, cases, solved.footing, log)
    reviewed = replace(solved, cases=cases)
    inputs = check_inputs(problem, reviewed, log)
    review_loads(inputs, log)
    require_piles_loaded(inputs)
    return reviewed


def design_stability(
    problem: Problem, solved: OnFoundation, frame: FrameStability, static: DesignStability
) -> DesignStability:
    """The stability under all loads, if it is checked. ``static`` is that under the static loads."""
    checks = problem.model.checks
    return final_stability(frame, solved, static) if checks and checks.stability else DesignStability(solved)


def run_checks(
    problem: Problem,
    stability: DesignStability,
    buckling: Mapping[str, BucklingModes],
    foundation: Foundation,
    other_forms: Mapping[str, OtherForm],
    log: Log,
) -> Checked:
    """The records of all checks, on the cases of ``stability``.

    Each is the worst of its case as it is solved, in the other form that waves give it, and under slam.
    """
    model, solved = problem.model, stability.solved
    if model.checks is None:
        return Checked()
    if not model.checks.stability:
        log.cover("stability", "missing", Message("it is switched off. Remove checks.stability"))
    of_frame = stability_checks(stability, buckling, log)
    inputs = check_inputs(problem, solved, log)
    checked = check_all(inputs, log) + of_frame
    if other_forms:
        in_other_form = solve_other_forms(problem, solved, foundation, other_forms)
        checked = with_other_forms(checked, check_inputs(problem, in_other_form, log), other_forms, log)
    if model.site:
        checked = with_slam(checked, slam_checks(inputs, foundation.system, log))
    return without_broken_bounds(checked)


def check_inputs(problem: Problem, solved: OnFoundation, log: Log) -> CheckInputs:
    """With the workings that the ``log`` has of the loads."""
    return CheckInputs(problem, solved.cases, workings=tuple(log.workings), piles=solved.piles, footing=solved.footing)
