"""The stages of the natural modes and the response spectra."""

from dataclasses import replace
from functools import partial

from fopfem.job.axial_load import ruling_axial_load
from fopfem.loads.sea_lift import sea_lift
from fopfem.loads.spectra.design import design_spectrum, share_in_phase
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.schema.seismic import Spectrum
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.natural_modes import needs_modes, solve_modes, with_lift
from fopfem.solvers.analyses.ritz import RIGID
from fopfem.solvers.analyses.spectrum_cases import Spectra, SpectrumLoad, solve_spectra
from fopfem.solvers.foundations.foundation import Foundation, OnFoundation, system_on
from fopfem.solvers.foundations.piles.cases import at_secant
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System


def dynamic_foundation(
    problem: Problem, foundation: Foundation, static: OnFoundation, log: Log
) -> tuple[System, PileFoundation | None]:
    """What buckling and dynamic loads stand on: the piles at small strain, or at ``analysis.foundation_case``."""
    if foundation.piles is None or static.piles is None:
        return foundation.system, None
    piles = replace(foundation.piles, solution=static.piles)
    name = problem.model.analysis.foundation_case
    if name is None:
        return foundation.system, piles
    piles = at_secant(piles, static.cases, name)
    return system_on(problem.model, problem.mesh, piles, static.footing, log), piles


def natural_modes(problem: Problem, cases: SolvedCases, system: System, log: Log) -> ModalBasis | None:
    """None if the model needs none. They are softened by axial load if one of the ``cases`` is of second order."""
    if not needs_modes(problem.model):
        return None
    basis = solve_modes(problem, system, ruling_axial_load(problem, cases, log), log)
    is_shaken = any(case.spectrum or case.ground_motion for case in problem.model.load_cases.values())
    lift = sea_lift(problem) if is_shaken else None
    return basis if lift is None else with_lift(basis, lift)


def response_spectra(
    problem: Problem,
    cases: SolvedCases,
    system: System,
    basis: ModalBasis | None,
    piles: PileFoundation | None,
    log: Log,
) -> Spectra:
    load_cases = problem.model.load_cases
    spectra = {name: _load(problem, name, case.spectrum) for name, case in load_cases.items() if case.spectrum}
    if basis is None or not spectra:
        return Spectra(cases)
    return solve_spectra(problem.model, cases, system, basis, piles, spectra, log)


def _load(problem: Problem, name: str, spectrum: Spectrum) -> SpectrumLoad:
    def accelerations(periods: Array, log: Log) -> Array:
        return design_spectrum(problem.model, problem.mesh, spectrum, periods, log, ("load_cases", name, "spectrum"))

    def in_phase(periods: Array) -> Array:
        return share_in_phase(partial(accelerations, log=Log()), periods, 1 / RIGID)

    return SpectrumLoad(spectrum, accelerations, in_phase)
