"""The modes with which a structure answers a storm: under its axial load, and on the soil as that storm softens it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from fopfem.job.axial_load import axial_load
from fopfem.job.piles import PiledGround
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, UnstableError
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.overview import base_sweep
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.analyses.ritz import OnSprings
from fopfem.solvers.foundations.piles.linear import linearised
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.response.superposed import SuperposedResponse
from fopfem.solvers.system import System

MODE_COUNTS = (6, 18, 54, 162)
HARMONICS = 12
"""Modes are found up to this multiple of the wave's frequency. Stiffer ones respond statically."""
SLIGHT_SHAPE = 2e-3
"""What may be dropped from a mode of unit modal mass, so that all cases share a few shapes."""

OnGround = Callable[[Solution], Solution]
"""Solves the nonlinear foundation, if there is one, under every case of a solution."""


@dataclass(frozen=True)
class CaseModes:
    frequencies: Array  # Hz
    shapes: Array  # (shared shapes, modes)
    doubt: tuple[float, float]  # factors on the periods: for the piles at small strain, and for a base that rocks


@dataclass(frozen=True)
class StormModes:
    """The ``vectors`` of the basis are the shapes that the modes of all cases are made of."""

    basis: ModalBasis
    of_case: dict[str, CaseModes]


def storm_modes(
    model: Model,
    solution: Solution,
    system: System,
    masses: Masses,
    ground: PiledGround | None,
    on_ground: OnGround,
    periods: dict[str, float],
) -> StormModes | None:
    """For the cases of ``periods``, which gives each one's shortest wave period. None if no mass can move."""
    loaded = {name: _steady(solution.response(name)) for name in periods}
    highest = HARMONICS / min(periods.values())
    basis = _lowest_modes(model, replace(solution, cases=loaded), system, masses, highest, solution.log)
    if basis is None:
        return None
    count, lifts = len(basis.modes.frequencies), solution.footing and solution.footing.lift_off
    peaks = {name: _at_peak(solution, name, on_ground) for name in periods} if ground or lifts else {}
    rocking = {name: _rocking(peak.response(name)) for name, peak in peaks.items()}
    if ground is None:
        modes = {
            name: CaseModes(basis.modes.frequencies, np.eye(count), (1.0, rocking.get(name, 1.0))) for name in periods
        }
        return StormModes(basis, modes)
    reduced = OnSprings.at(basis, ground.found.piles.head)
    softened = {name: _on_secants(reduced, ground, peak, name) for name, peak in peaks.items()}
    # In coordinates where the mass is the identity, so that what is dropped is a share of each mode.
    every = np.hstack([shapes for _, shapes in softened.values()])
    sizes, mixes = np.linalg.eigh(every.T @ reduced.mass @ every)
    kept = sizes > SLIGHT_SHAPE**2
    shared = every @ (mixes[:, kept] / np.sqrt(sizes[kept]))
    modes = {}
    for name, (frequencies, shapes) in softened.items():
        stiffest = min(frequencies[0] / basis.modes.frequencies[0], 1.0)
        modes[name] = CaseModes(frequencies, shared.T @ reduced.mass @ shapes, (stiffest, rocking[name]))
    return StormModes(replace(basis, vectors=reduced.space @ shared), modes)


def _steady(response: CaseResponse) -> CaseDefinition:
    """The loads that do not pass with the wave, which are all that ``axial_load`` needs."""
    terms = tuple(
        term for term in response.definition.terms if response.sources[term.load].grid[1] == 1 and term.weights is None
    )
    return replace(response.definition, terms=terms, phases=None, second_order=bool(terms))


def _lowest_modes(
    model: Model, loaded: Solution, system: System, masses: Masses, highest: float, log: Log
) -> ModalBasis | None:
    axial = axial_load(model, loaded, masses, Log())

    def enough(basis: ModalBasis) -> bool:
        return bool(basis.modes.frequencies[-1] >= highest)

    try:
        basis = ModeSearch(system, masses, model.analysis.divisions, axial).until_or_unloaded(enough, MODE_COUNTS)
    except InputError:
        return None
    if len(basis.modes.frequencies) >= (most := MODE_COUNTS[-1]) and not enough(basis):
        log.cover(
            "wave_dynamics", "missing", f"a history of the wave, as more than {most} modes lie among its harmonics"
        )
    return basis


def _at_peak(solution: Solution, name: str, on_ground: OnGround) -> Solution:
    """The case alone on its nonlinear foundation, at the position of its greatest overturning moment."""
    response = solution.response(name)
    peak = response.only(int(base_sweep(response)[1].argmax()))
    return on_ground(
        replace(
            solution, load_responses=dict(cast(SuperposedResponse, peak).load_responses), cases={name: peak.definition}
        )
    )


def _on_secants(reduced: OnSprings, ground: PiledGround, peak: Solution, name: str) -> tuple[Array, Array]:
    """Frequencies, and shapes in the reduced space."""
    assert peak.piles
    found = ground.found
    try:
        secant = linearised(found.piles, ground.bed, peak.piles.lines[name][:, :, 0])
        squares, shapes = reduced.modes(secant.stiffness - found.dynamic.stiffness)
    except (UnstableError, np.linalg.LinAlgError):
        peak.log.cover("wave_dynamics", "missing", f"stronger piles, as the soil all but fails in {name}")
        squares, shapes = reduced.modes(np.zeros_like(found.dynamic.stiffness))
    frequencies, known = np.sqrt(squares) / (2 * np.pi), reduced.basis.modes.frequencies
    kept = frequencies <= 1.001 * frequencies[: len(known)][-1]
    return frequencies[kept], shapes[:, kept]


def _rocking(response: CaseResponse) -> float:
    """The root of the sway with the base's gaps open, over that with them closed."""
    closed = tuple(term for term in response.definition.terms if not term.load.endswith(":gaps"))
    if len(closed) == len(response.definition.terms):
        return 1.0
    sways = [
        np.linalg.norm(one.steady(lambda load: load.displacement[:][:, :2]), axis=1).max()
        for one in (response, replace(response, definition=replace(response.definition, terms=closed)))
    ]
    return float(np.sqrt(max(sways[0] / sways[1], 1.0))) if sways[1] else 1.0
