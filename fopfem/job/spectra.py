"""The spectrum cases of a job."""

from dataclasses import replace
from functools import partial

import numpy as np

from fopfem.job.modal_mass import cover_mass
from fopfem.job.secant import SecantLoad, secant_foundations, standing_on
from fopfem.loads.spectra import design_spectrum
from fopfem.loads.spectra.design import share_in_phase
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import Spectrum
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.ritz import RIGID, Rest, ground_forces, with_p_delta_loads, with_shaken_residual
from fopfem.solvers.analyses.spectrum import PeakRule, cqc_correlation, modal_loads, peak_rule, srss_correlation
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.response.combinations import add_spectra
from fopfem.solvers.response.definition import SpectrumTerm
from fopfem.solvers.system import System

PART = "modes"
CLOSE = 1.02
"""CQC over SRSS of the force on the base, beyond which modes are too close for SRSS."""


def with_spectra(
    model: Model, solution: Solution, system: System, basis: ModalBasis, bed: PileSprings | None, log: Log
) -> Solution:
    """Adds parts that hold all the modes, and each spectrum's way of combining them."""
    spectra = {name: case.spectrum for name, case in model.load_cases.items() if case.spectrum}
    softening = [name for name in spectra if bed and softens_piles(model, name)]
    load_responses, spectrum_terms = dict(solution.load_responses), {}

    def shake(names: list[str], part: str, system: System, basis: ModalBasis) -> dict[str, SpectrumTerm]:
        modes, rest = basis.modes, Rest(1 - basis.modes.mass_share, np.zeros(3))
        if any(spectra[name].missing_mass for name in names):
            axes = np.any([model.load_cases[name].shaken_axes for name in names], axis=0)
            basis, rest = with_shaken_residual(solution.mesh, basis, axes)
        logs = {name: Log() if part == PART and name in softening else log for name in names}  # the secant's is told
        for name in names:
            cover_mass(model, name, modes, rest, logs[name])
        load_responses[part] = solve_static(system, with_p_delta_loads(basis, modal_loads(basis)))
        return {name: _shaking(model, solution, name, part, modes, basis.modes, rest, logs[name]) for name in names}

    fixed = [name for name in spectra if name not in softening or not model.load_cases[name].pile_stiffness]
    if fixed:
        spectrum_terms = shake(fixed, PART, system, basis)
    if softening:
        assert bed
        forces = ground_forces(basis)
        loads = {name: SecantLoad(forces, partial(_peaks_in_soil, model, solution, name)) for name in softening}
        foundations = secant_foundations(model, solution, system, basis, bed, loads, log)
        for name, foundation in foundations.items():
            secant = shake([name], f"{name}:{PART}", foundation.system, foundation.basis)[name]
            spectrum_terms[name] = replace(secant, stiffer=spectrum_terms.get(name))
            solution = standing_on(solution, foundation, [secant.load])
    log.cover("earthquake", "checked", "by response spectrum")
    cases = {name: add_spectra(definition, spectrum_terms) for name, definition in solution.cases.items()}
    return replace(solution, load_responses=load_responses, cases=cases)


def _shaking(
    model: Model, solution: Solution, name: str, part: str, found: Modes, modes: Modes, rest: Rest, log: Log
) -> SpectrumTerm:
    """``modes`` are those that were ``found``, and then the Ritz modes of the mass that they leave out."""
    spectrum, count, item = model.load_cases[name].spectrum, len(found.frequencies), ("load_cases", name, "spectrum")
    assert spectrum
    curve = partial(design_spectrum, model, solution.mesh, spectrum, item=item)
    periods = np.append(1 / modes.frequencies, 0.0)
    accelerations, in_phase = curve(periods, log=Log()), None
    curve(np.append(periods[:count], 0.0), log=log)  # the workings show the true modes alone
    if spectrum.missing_mass:
        in_phase = share_in_phase(partial(curve, log=Log()), periods[:-1], 1 / RIGID)
        on_the_way = curve(np.outer(rest.periods, np.linspace(0, 1, 9)).ravel(), log=Log()).reshape(3, 3, -1)
        accelerations[:, -1] = on_the_way.max(axis=2).diagonal()  # the most at the rest's period or a shorter one
    else:
        accelerations[:, count:] = 0.0
    headings = solution.cases[name].headings
    rule = peak_rule(modes.frequencies, modes.excitation, spectrum, accelerations, headings, in_phase)
    if (getattr(spectrum, "behaviour_factor", None) or 1) > 1 and _limits_motion(model, solution, name):
        log.cover("earthquake", "missing", f"an elastic spectrum for the limits on motion, which q lowers in {name}")
    if spectrum.combine == "srss":
        _warn_of_close_modes(name, spectrum, modes, rule, log)
    return SpectrumTerm(part, rule, periods=periods[:count], excitation=found.excitation)


def _limits_motion(model: Model, solution: Solution, name: str) -> bool:
    """Whether a design case that holds the spectrum is checked for a displacement."""
    checks = model.checks
    limits = (checks.deflection, checks.piles and checks.piles.limits) if checks else ()
    named = [case for limit in limits if limit for case in limit.cases if case in solution.cases]
    return any(name in solution.cases[case].factors for case in named)


def _warn_of_close_modes(name: str, spectrum: Spectrum, modes: Modes, rule: PeakRule, log: Log) -> None:
    forces = rule.weights[:, : len(modes.frequencies)] * modes.participation.T
    correlations = cqc_correlation(modes.frequencies, spectrum.damping), srss_correlation(modes.frequencies)
    cqc, srss = (np.sqrt(np.einsum("am,mn,an->a", forces, one, forces)) for one in correlations)
    if (cqc > CLOSE * srss + 1e-9 * cqc.max()).any():
        log.warn(f"load_cases.{name}: some modes are close, so SRSS gives less than CQC. Remove combine: srss")
        log.cover("earthquake", "missing", f"CQC in {name}, whose modes are too close for SRSS")


def _peaks_in_soil(
    model: Model, solution: Solution, name: str, frequencies: Array, excitation: Array, heads: Array, unit: Array
) -> Array:
    """As ``SecantLoad.peaks``. These modes leave out no mass that moves the heads."""
    spectrum = model.load_cases[name].spectrum
    assert spectrum and solution.piles
    periods, item = np.append(1 / frequencies, 0.0), ("load_cases", name, "spectrum")
    accelerations = design_spectrum(model, solution.mesh, spectrum, periods, Log(), item)
    rule = peak_rule(frequencies, excitation, spectrum, accelerations, solution.cases[name].headings)
    motion = np.pad(heads / (2 * np.pi * frequencies) ** 2, ((0, 0), (0, 0), (0, 3)))
    products = replace(rule, directions="srss").products(motion)[:, solution.piles.piles.pile]
    flat = unit.reshape(len(unit), -1, 6)
    squares = ((flat @ np.moveaxis(products, -1, 0)) * flat).sum(axis=-1).reshape(-1, *unit.shape[:3])
    squares = np.concatenate([squares[..., :2], squares[..., 2:].sum(axis=-1, keepdims=True)], axis=-1)
    return np.sqrt(np.maximum(squares.max(axis=0), 0.0))
