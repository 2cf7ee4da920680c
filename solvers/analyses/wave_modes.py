"""The modes with which a structure answers a storm: under its axial load, and on the soil as that storm softens it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, UnstableError
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.solvers.analyses.linear_cases import at_position
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.analyses.ritz import OnSprings
from fopfem.solvers.foundations.foundation import Foundation, OnFoundation
from fopfem.solvers.foundations.piles.linear import linearised
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.foundations.slab.lift_off import without_gaps
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.softening import AxialLoad

MODE_COUNTS = (6, 18, 54, 162)
HARMONICS = 12
"""Modes are found up to this multiple of the wave's frequency. Stiffer ones respond statically."""
SLIGHT_SHAPE = 2e-3
"""What may be dropped from a mode of unit modal mass, so that all cases share a few shapes."""


@dataclass(frozen=True)
class CaseModes:
    """The modes in one design case.

    Attributes:
        frequencies: ``(modes,)`` in Hz.
        shapes: ``(shared shapes, modes)``.
        period_range: The least and the greatest factor on the periods: for the piles at small strain, and for a base
            that rocks.
    """

    frequencies: Array
    shapes: Array
    period_range: tuple[float, float]


@dataclass(frozen=True)
class StormModes:
    """The ``vectors`` of the basis are the shapes that the modes of all cases are made of."""

    basis: ModalBasis
    of_case: Mapping[str, CaseModes]


def steady_parts(cases: SolvedCases, names: list[str]) -> list[CaseResponse]:
    """Each case under the loads that do not pass with the wave, if it has any."""
    responses = []
    for name in names:
        definition = cases.definitions[name]
        terms = [term for term in definition.terms if term.weights is None]
        terms = [term for term in terms if cases.load_responses[term.load].grid[1] == 1]
        if terms:
            responses.append(cases.response_of(replace(definition, terms=tuple(terms), phases=None)))
    return responses


def storm_modes(
    problem: Problem,
    cases: SolvedCases,
    foundation: Foundation,
    axial: AxialLoad | None,
    periods: Mapping[str, float],
    log: Log,
) -> StormModes | None:
    """For the cases of ``periods``, which gives each one's shortest wave period in s. None if no mass can move."""
    search = ModeSearch(foundation.system, problem.masses, problem.model.analysis.divisions, axial)
    basis = _modes_up_to(search, HARMONICS / min(periods.values()), log)
    if basis is None:
        return None
    frequencies = basis.modes.frequencies
    peaks = {} if foundation.is_linear else {name: _at_peak(cases, foundation, name) for name in periods}
    rocking = {name: _rocking(peak, name) for name, peak in peaks.items()}
    if foundation.piles is None:
        unmixed = np.eye(len(frequencies))
        modes = {name: CaseModes(frequencies, unmixed, (1.0, rocking.get(name, 1.0))) for name in periods}
        return StormModes(basis, modes)
    reduced = OnSprings.at(basis, foundation.piles.solution.piles.head)
    softened = {name: _on_secants(reduced, foundation.piles, peak, name, log) for name, peak in peaks.items()}
    # In coordinates where the mass is the identity, so that what is dropped is a share of each mode.
    all_shapes = np.hstack([shapes for _, shapes in softened.values()])
    sizes, mixes = np.linalg.eigh(all_shapes.T @ reduced.mass @ all_shapes)
    significant = sizes > SLIGHT_SHAPE**2
    shared = all_shapes @ (mixes[:, significant] / np.sqrt(sizes[significant]))
    modes = {}
    for name, (softer, shapes) in softened.items():
        stiffest = min(softer[0] / frequencies[0], 1.0)
        modes[name] = CaseModes(softer, shared.T @ reduced.mass @ shapes, (stiffest, rocking[name]))
    return StormModes(replace(basis, vectors=reduced.space @ shared), modes)


def _modes_up_to(search: ModeSearch, frequency: float, log: Log) -> ModalBasis | None:
    def enough(basis: ModalBasis) -> bool:
        return bool(basis.modes.frequencies[-1] >= frequency)

    try:
        basis = search.until_or_unloaded(enough, MODE_COUNTS)
    except InputError:
        return None
    most = MODE_COUNTS[-1]
    if len(basis.modes.frequencies) >= most and not enough(basis):
        needed = Message("a history of the wave, as more than {most} modes lie among its harmonics", most=most)
        log.cover("wave_dynamics", "missing", needed)
    return basis


def _at_peak(cases: SolvedCases, foundation: Foundation, name: str) -> OnFoundation:
    """The case alone on its nonlinear foundation, at the position of its greatest overturning moment."""
    _, moments = base_sweep(cases.response(name))
    return foundation.solve(at_position(cases, name, int(moments.argmax())))


def _on_secants(
    reduced: OnSprings, piles: PileFoundation, peak: OnFoundation, name: str, log: Log
) -> tuple[Array, Array]:
    """Frequencies, and shapes in the reduced space."""
    assert peak.piles
    try:
        secant = linearised(peak.piles.piles, piles.springs, peak.piles.lines[name][:, :, 0])
        squares, shapes = reduced.modes(secant.stiffness - piles.small_strain.stiffness)
    except (UnstableError, np.linalg.LinAlgError):
        log.cover("wave_dynamics", "missing", Message("stronger piles, as the soil all but fails in {case}", case=name))
        squares, shapes = reduced.modes(np.zeros_like(piles.small_strain.stiffness))
    frequencies = np.sqrt(squares) / (2 * np.pi)
    count = len(reduced.basis.modes.frequencies)
    in_range = frequencies <= 1.001 * frequencies[:count][-1]
    return frequencies[in_range], shapes[:, in_range]


def _rocking(peak: OnFoundation, name: str) -> float:
    """The root of the sway with the base's gaps open, over that with them closed."""
    if peak.footing is None or name not in peak.footing.lifted:
        return 1.0
    response = peak.cases.response(name)
    opened, closed = _sway(response), _sway(without_gaps(response))
    return float(np.sqrt(max(opened / closed, 1.0))) if closed else 1.0


def _sway(response: CaseResponse) -> float:
    return float(np.linalg.norm(response.steady(lambda load: load.displacement[:][:, :2]), axis=1).max())
