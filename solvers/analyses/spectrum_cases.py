"""The load cases that are response spectra, each on the piles' stiffness that it calls for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.piles import Piles
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import Spectrum
from fopfem.models.threads import each
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.modal_mass import cover_mass
from fopfem.solvers.analyses.ritz import Rest, ground_forces, with_p_delta_loads, with_shaken_residual
from fopfem.solvers.analyses.spectrum import PeakRule, cqc_correlation, modal_loads, peak_rule, srss_correlation
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.foundations.piles.secant import SecantLoad, SecantModes, secant_foundations
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.combinations import add_spectra
from fopfem.solvers.response.definition import SpectrumTerm
from fopfem.solvers.system import System

MODAL_STATES = "modes"
"""The name of the response to the modal loads."""
CLOSE = 1.02
"""CQC over SRSS of the force on the base, beyond which modes are too close for SRSS."""


@dataclass(frozen=True)
class SpectrumLoad:
    """The spectrum of one load case.

    Attributes:
        keys: As the model gives it.
        accelerations: ``(3, periods)`` in m/s2 along x, y and z, at periods in s. It writes its working to the log.
        in_phase: ``(3, periods)``: the share of the peak at each period that moves with the ground.
    """

    keys: Spectrum
    accelerations: Callable[[Array, Log], Array]
    in_phase: Callable[[Array], Array]


@dataclass(frozen=True)
class Spectra:
    """The cases with their spectra. ``secants`` is by the name of each response that stands on softened piles."""

    cases: SolvedCases
    secants: Mapping[str, SecantModes] = field(default_factory=dict)


@dataclass(frozen=True)
class _ModalStates:
    """The response to the modal loads on one foundation."""

    name: str
    response: LoadResponse
    modes: Modes
    extended: Modes  # the same, and then the Ritz modes of the mass that they leave out
    rest: Rest


def solve_spectra(
    model: Model,
    cases: SolvedCases,
    system: System,
    basis: ModalBasis,
    piles: PileFoundation | None,
    spectra: Mapping[str, SpectrumLoad],
    log: Log,
) -> Spectra:
    """Adds each of the ``spectra`` to its own case, and to the combinations that hold it.

    A spectrum that softens the piles is solved on their secant stiffness, and unless its ``pile_stiffness`` says so,
    on that of ``system`` too: the greater peak counts.
    """
    softening = [name for name in spectra if piles and softens_piles(model, name)]
    unsoftened = [name for name in spectra if name not in softening or not model.load_cases[name].pile_stiffness]
    secant_log = Log()
    foundations = {}
    if piles and softening:
        forces, loads = ground_forces(basis), {}
        for name in softening:
            peaks = partial(_peaks_in_soil, piles.solution.piles, spectra[name], cases.definitions[name].headings)
            loads[name] = SecantLoad(forces, peaks)
        foundations = secant_foundations(model, cases, piles, system, basis, loads, secant_log)

    # Each foundation has its own factors, so they can be solved at once.
    tasks = [(unsoftened, MODAL_STATES, system, basis)] if unsoftened else []
    tasks += [([name], _on_secant(name), secant.system, secant.basis) for name, secant in foundations.items()]
    by_name = {states.name: states for states in each(lambda task: _modal_states(model, *task), tasks)}

    terms: dict[str, SpectrumTerm] = {}
    # Of a spectrum that is solved twice, the user is told of the softer.
    logs = {name: Log() if name in softening else log for name in unsoftened}
    for name in unsoftened:
        cover_mass(model, name, by_name[MODAL_STATES].modes, by_name[MODAL_STATES].rest, logs[name])
    for name in unsoftened:
        terms[name] = _term(model, cases, name, spectra[name], by_name[MODAL_STATES], logs[name])
    log.extend(secant_log)
    for name in foundations:
        states = by_name[_on_secant(name)]
        cover_mass(model, name, states.modes, states.rest, log)
        terms[name] = replace(_term(model, cases, name, spectra[name], states, log), stiffer=terms.get(name))
    log.cover("earthquake", "checked", Message("by response spectrum"))
    definitions = {name: add_spectra(definition, terms) for name, definition in cases.definitions.items()}
    responses = {name: states.response for name, states in by_name.items()}
    secants = {_on_secant(name): secant.modes for name, secant in foundations.items()}
    return Spectra(cases.updated(definitions, responses), secants)


def _on_secant(case: str) -> str:
    """The name of the response to the modal loads on the secant piles of one spectrum."""
    return f"{case}:{MODAL_STATES}"


def _modal_states(model: Model, cases: list[str], name: str, system: System, basis: ModalBasis) -> _ModalStates:
    """For the spectra of the load ``cases``."""
    load_cases = [model.load_cases[case] for case in cases]
    extended, rest = basis, Rest(1 - basis.modes.mass_share, np.zeros(3))
    if any(case.spectrum and case.spectrum.missing_mass for case in load_cases):
        axes = np.any([case.shaken_axes for case in load_cases], axis=0)
        extended, rest = with_shaken_residual(system.mesh, basis, axes)
    response = solve_static(system, with_p_delta_loads(extended, modal_loads(extended)))
    return _ModalStates(name, response, basis.modes, extended.modes, rest)


def _term(
    model: Model, cases: SolvedCases, name: str, spectrum: SpectrumLoad, states: _ModalStates, log: Log
) -> SpectrumTerm:
    keys, modes, count = spectrum.keys, states.extended, len(states.modes.frequencies)
    periods = np.append(1 / modes.frequencies, 0.0)
    accelerations = spectrum.accelerations(periods, Log())
    spectrum.accelerations(np.append(periods[:count], 0.0), log)  # the working shows the true modes alone
    in_phase = None
    if keys.missing_mass:
        in_phase = spectrum.in_phase(periods[:-1])
        # The rest takes the most that the spectrum gives at its period or a shorter one.
        shorter = np.outer(states.rest.periods, np.linspace(0, 1, 9))
        accelerations[:, -1] = spectrum.accelerations(shorter.ravel(), Log()).reshape(3, 3, -1).max(axis=2).diagonal()
    else:
        accelerations[:, count:] = 0.0
    headings = cases.definitions[name].headings
    rule = peak_rule(modes.frequencies, modes.excitation, keys, accelerations, headings, in_phase)
    if (getattr(keys, "behaviour_factor", None) or 1) > 1 and _limits_motion(model, cases, name):
        needed = Message("an elastic spectrum for the limits on motion, which q lowers in {case}", case=name)
        log.cover("earthquake", "missing", needed)
    if keys.combine == "srss":
        _warn_of_close_modes(name, keys, modes, rule, log)
    return SpectrumTerm(states.name, rule, periods=periods[:count], excitation=states.modes.excitation)


def _limits_motion(model: Model, cases: SolvedCases, name: str) -> bool:
    """Whether a design case that holds the spectrum is checked for a displacement."""
    checks = model.checks
    if checks is None:
        return False
    limits = [checks.deflection, checks.piles.limits if checks.piles else None]
    named = [case for limit in limits if limit for case in limit.cases]
    return any(name in cases.definitions[case].factors for case in named if case in cases.definitions)


def _warn_of_close_modes(name: str, spectrum: Spectrum, modes: Modes, rule: PeakRule, log: Log) -> None:
    forces = rule.weights[:, : len(modes.frequencies)] * modes.participation.T

    def peak(correlation: Array) -> Array:
        return np.sqrt(np.einsum("am,mn,an->a", forces, correlation, forces))

    cqc = peak(cqc_correlation(modes.frequencies, spectrum.damping))
    srss = peak(srss_correlation(modes.frequencies))
    if (cqc > CLOSE * srss + 1e-9 * cqc.max()).any():
        log.warn(
            Message(
                "load_cases.{case}: some modes are close, so SRSS gives less than CQC. Remove combine: srss", case=name
            )
        )
        log.cover("earthquake", "missing", Message("CQC in {case}, whose modes are too close for SRSS", case=name))


def _peaks_in_soil(
    piles: Piles,
    spectrum: SpectrumLoad,
    headings: Array | None,
    frequencies: Array,
    excitation: Array,
    heads: Array,
    unit: Array,
) -> Array:
    """As ``SecantLoad.peaks``. These modes leave out no mass that moves the heads."""
    accelerations = spectrum.accelerations(np.append(1 / frequencies, 0.0), Log())
    rule = peak_rule(frequencies, excitation, spectrum.keys, accelerations, headings)
    motion = np.pad(heads / (2 * np.pi * frequencies) ** 2, ((0, 0), (0, 0), (0, 3)))
    products = replace(rule, directions="srss").products(motion)[:, piles.pile]
    flat = unit.reshape(len(unit), -1, 6)
    squares = ((flat @ np.moveaxis(products, -1, 0)) * flat).sum(axis=-1).reshape(-1, *unit.shape[:3])
    squares = np.concatenate([squares[..., :2], squares[..., 2:].sum(axis=-1, keepdims=True)], axis=-1)
    return np.sqrt(np.maximum(squares.max(axis=0), 0.0))
