"""The stages of a job, in their order. Those that few models need are imported when they are reached."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fopfem.job.design_stability import DesignStability
from fopfem.job.dynamics import modes_of, needs_modes, with_modes
from fopfem.job.follow_up import follow_up
from fopfem.job.footing import bed_springs, warn_of_tension, with_footing
from fopfem.job.piles import PiledGround, head_springs, piled_ground, stand_on_piles, with_piles
from fopfem.job.statics import load_cases, with_cases
from fopfem.job.summed_drag import with_summed_drag
from fopfem.job.verdict import with_limit_states
from fopfem.loads.hull import added_on_shells, carried_on_shells, without_panel_method
from fopfem.loads.mass import added_water, carried_masses
from fopfem.loads.placed_mass import masses_from_cases
from fopfem.models.audit.suspicious_values import warn_of_suspicious_values
from fopfem.models.combinations import combination_factors
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh, build_mesh
from fopfem.models.schema.model import Model
from fopfem.models.shells.quality import check_shells
from fopfem.models.version import VERSION
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.run import run_checks
from fopfem.postproc.checks.steel import MemberChecks
from fopfem.postproc.footing import FootingSolution
from fopfem.postproc.history import checked_in_windows
from fopfem.postproc.mass import summarise_mass
from fopfem.postproc.pile_supports import require_piles_loaded
from fopfem.postproc.piles import PileSolution
from fopfem.postproc.solution import Solution
from fopfem.postproc.stability.analysis import FrameStability
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.response.equilibrium import warn_of_large_motion, with_residual
from fopfem.solvers.system import System, build_system

if TYPE_CHECKING:
    from fopfem.job.sea_checks import SeaChecks
    from fopfem.solvers.foundations.slab.contact import SlabContact

Progress = Callable[[str, float], None]
"""Takes the name of the stage that starts, and the share of the job that is done."""


def prepare(model: Model, log: Log) -> tuple[Mesh, Masses, Solution]:
    mesh = build_mesh(model)
    if model.fatigue:
        from fopfem.job.fatigue import require_fatigue_inputs

        require_fatigue_inputs(model)
    warn_of_suspicious_values(model, log)
    check_shells(mesh, log)
    mesh, footing = with_footing(model, mesh, log)
    masses = carried_masses(model, mesh) + masses_from_cases(model, mesh, log) + carried_on_shells(model, mesh, log)
    if needs_modes(model):
        masses += added_water(model, mesh, log) + added_on_shells(model, mesh, log)
    shear = model.analysis.beam == "timoshenko"
    mass = summarise_mass(model, mesh, masses)
    return mesh, masses, Solution(mesh, shear, mass, log, VERSION, footing=footing)


def validate(model: Model, log: Log) -> Solution:
    mesh, masses, solution = prepare(model, log)
    combination_factors(model)
    with without_panel_method(mesh):
        for _ in load_cases(model, mesh, masses, log):
            pass
    ground = piled_ground(model, mesh, log)
    return with_piles(solution, ground.found) if ground else solution


def solve(model: Model, log: Log, progress: Progress, *, damaged: bool) -> tuple[Model, Solution]:
    """The model comes back with the design cases that depend on its modes. A ``damaged`` one has lost members."""
    mesh, masses, solution = prepare(model, log)
    progress("Stiffness", 0.1)
    ground = piled_ground(model, mesh, log)
    job = _Job(model, _system(solution, ground.found if ground else None), masses, ground, solution.footing, progress)
    job, solution = _linear_cases(job, solution)
    solution, stability, sea_checks = _static_cases(job, solution)
    if job.model.analysis.foundation_case:
        job = replace(job, system=_system(solution, solution.piles))
    solution = _buckling(job, solution)
    steel = MemberChecks(job.model, mesh)
    solution, basis = _dynamic_cases(job, solution)
    solution = _reviewed(job, solution, basis)
    solution = _checks(job, solution, steel, stability, sea_checks)
    solution = _fatigue(job, solution, basis)
    return job.model, _verdict(job.model, solution, damaged=damaged)


@dataclass(frozen=True)
class _Job:
    """What the stages share."""

    model: Model
    system: System
    masses: Masses
    ground: PiledGround | None
    footing: FootingSolution | None
    progress: Progress

    @property
    def soil(self) -> PileSprings | None:
        return self.ground.bed if self.ground else None

    @cached_property
    def _contact(self) -> "SlabContact":
        """One for all trials, as it keeps what it learns of the slab."""
        from fopfem.solvers.foundations.slab.contact import SlabContact

        assert self.footing
        return SlabContact(self.system, self.footing.bed, piled=self.ground is not None)

    def on_ground(self, log: Log | None, solution: Solution) -> Solution:
        """Solves the nonlinear foundation under every case. With no log this is a trial, which leaves no trace."""
        model, system, ground = self.model, self.system, self.ground
        trial = model.model_copy(update={"analysis": model.analysis.model_copy(update={"foundation_case": None})})
        if log is None:
            model, log = trial, Log()
        if solution.footing and solution.footing.lift_off:
            from fopfem.job.lift_off import with_gaps

            on_piles = partial(stand_on_piles, trial, system=system, ground=ground, log=Log()) if ground else None
            solution = with_gaps(model, solution, self._contact, on_piles, log)
        return stand_on_piles(model, solution, system, ground, log) if ground else solution


def _system(solution: Solution, piles: PileSolution | None) -> System:
    springs = [*head_springs(piles), *bed_springs(solution.footing)]
    return build_system(solution.mesh, solution.shear, solution.log, springs)


def _linear_cases(job: _Job, solution: Solution) -> tuple[_Job, Solution]:
    """The static loads on the linear structure. Ice adds design cases to the job's model."""
    model, system, masses, ice_modes = job.model, job.system, job.masses, None
    if any(case.ice and (model.checks or case.ice.sine) for case in model.load_cases.values()):
        from fopfem.job.ice import with_ice_cases, with_ice_sines

        model, ice_modes = with_ice_cases(model, solution, system, masses, job.ground)
    solution = with_cases(model, solution, system, masses, lambda stage, done: job.progress(stage, 0.2 + 0.2 * done))
    if ice_modes:
        solution = with_ice_sines(model, solution, system, ice_modes)
    return replace(job, model=model), with_summed_drag(model, solution, system, masses)


def _static_cases(job: _Job, solution: Solution) -> tuple[Solution, DesignStability, "SeaChecks | None"]:
    """Adds the inertia in waves, P-delta and the nonlinear foundation. Gives the checks that these leave for later."""
    model, system, masses, log = job.model, job.system, job.masses, solution.log
    trial_on_ground, sea_checks = partial(job.on_ground, None), None
    if model.checks and model.site:
        from fopfem.job.sea_checks import with_design_waves

        solution, sea_checks = with_design_waves(model, solution, system, masses, job.ground, trial_on_ground)
    if model.analysis.p_delta:
        from fopfem.job.stability import with_p_delta

        job.progress("P-delta", 0.35)
        solution = with_p_delta(model, solution, system, masses, trial_on_ground)
    job.progress("Foundation", 0.4)
    stability = DesignStability(FrameStability(model, system, masses, job.soil))
    return stability.with_sway(solution, job.on_ground(log, solution), job.on_ground, log), stability, sea_checks


def _buckling(job: _Job, solution: Solution) -> Solution:
    if not job.model.analysis.buckling:
        return solution
    from fopfem.job.stability import with_buckling

    job.progress("Buckling", 0.45)
    return with_buckling(job.model, solution, job.system, job.masses, solution.log)


def _dynamic_cases(job: _Job, solution: Solution) -> tuple[Solution, ModalBasis | None]:
    model = job.model
    job.progress("Modes", 0.5)
    basis = modes_of(model, job.system, job.masses, solution, None)
    if basis:
        solution = with_modes(model, solution, job.system, basis, solution.log, job.soil)
    if basis and any(case.timing for case in model.load_cases.values()):
        from fopfem.job.history import with_histories

        job.progress("Histories", 0.6)
        solution = with_histories(model, solution, job.system, job.masses, basis, solution.log, job.soil)
    return solution, basis


def _reviewed(job: _Job, solution: Solution, basis: ModalBasis | None) -> Solution:
    """With each case's residual, and the warnings that the response calls for."""
    model, log = job.model, solution.log
    if any(case.ice for case in model.load_cases.values()):
        from fopfem.loads.ice.drift import warn_near_natural_periods

        warn_near_natural_periods(model, solution.mesh, basis.modes.frequencies if basis else (), log)
    solution = replace(solution, cases={name: with_residual(solution.response(name), log) for name in solution.cases})
    for name in solution.cases:
        warn_of_large_motion(solution.response(name), log)
    warn_of_tension(solution, log)
    follow_up(model, solution, log)
    return solution


def _checks(
    job: _Job, solution: Solution, steel: MemberChecks, stability: DesignStability, sea_checks: "SeaChecks | None"
) -> Solution:
    job.progress("Checks", 0.75)
    require_piles_loaded(job.model, solution)
    solution, buckled = stability.checked(solution, solution.log)
    as_solved = partial(checked_in_windows, solution.cases, partial(_check, job.model, solution, steel), solution.log)
    if sea_checks is None:
        return replace(solution, checked=as_solved() + buckled)
    checked, in_sea = as_solved(), sea_checks(solution, _check)
    return replace(solution, checked=in_sea.added_to(checked + buckled, solution.log))


def _fatigue(job: _Job, solution: Solution, basis: ModalBasis | None) -> Solution:
    if not job.model.fatigue:
        return solution
    from fopfem.job.fatigue import with_fatigue

    job.progress("Fatigue", 0.85)
    return with_fatigue(job.model, solution, job.system, job.masses, basis)


def _verdict(model: Model, solution: Solution, *, damaged: bool) -> Solution:
    solution = with_limit_states(model, solution, damaged=damaged)
    if not model.checks or solution.outcome != "passes":
        return solution
    from fopfem.job.load_range import with_load_range

    return with_load_range(model, solution, lambda safer: solve(safer, Log(), lambda *_: None, damaged=damaged)[1])


def _check(
    model: Model, solution: Solution, steel: MemberChecks, cases: dict[str, CaseDefinition], log: Log
) -> Checked:
    solution = replace(solution, cases=cases)
    responses = [solution.response(name) for name in cases]
    checked = run_checks(model, solution.mesh, steel, responses, log, solution.piles)
    if solution.footing:
        from fopfem.postproc.checks.footing import footing_checks

        checked += footing_checks(model, solution, log)
    return checked
