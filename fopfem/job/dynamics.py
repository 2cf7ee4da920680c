"""The modes of a job."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.job.sea_lift import with_sea_lift
from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError, InputError
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ENOUGH_MASS, ModalBasis, ModeSearch
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System

MODE_COUNTS = (12, 36, 100)
"""Tried in turn for an earthquake, when the model does not say how many modes."""


def needs_modes(model: Model) -> bool:
    return bool(model.analysis.modes) or not all(case.is_static for case in model.load_cases.values())


@dataclass(frozen=True)
class EarlyModes:
    """Those of a ``system`` under no axial load, found before it is known whether they will do."""

    system: System
    basis: ModalBasis
    log: Log


def wants_early_modes(model: Model) -> bool:
    """Checks have other work for the meantime, and nothing in the model says that the stiffness will change."""
    analysis = model.analysis
    return bool(model.checks and needs_modes(model)) and not (analysis.p_delta or analysis.foundation_case)


def early_modes(model: Model, system: System, masses: Masses) -> EarlyModes | None:
    """None if the search fails. It is then made again in its turn, which reports why."""
    log = Log()
    try:
        return EarlyModes(system, _enough_modes(model, system, masses, None, log), log)
    except (FopfemError, MemoryError):
        return None


def modes_of(
    model: Model, system: System, masses: Masses, solution: Solution, early: EarlyModes | None
) -> ModalBasis | None:
    """They are softened by axial load, if the ``solution`` has a case of second order."""
    if not needs_modes(model):
        return None
    axial, log = None, solution.log
    if any(definition.second_order for definition in solution.cases.values()):
        from fopfem.job.axial_load import axial_load

        axial = axial_load(model, solution, masses, log)
    if early and early.system is system and axial is None:
        basis = early.basis
        log.extend(early.log)
    else:
        basis = _enough_modes(model, system, masses, axial, log)
    return with_sea_lift(model, system.mesh, masses, basis)


def _enough_modes(model: Model, system: System, masses: Masses, axial: AxialLoad | None, log: Log) -> ModalBasis:
    analysis, shaken = model.analysis, _shaken_axes(model)
    if analysis.modes == 0:
        raise InputError(
            "a spectrum or a history needs modes", "Ask for some, or leave modes out", item=("analysis", "modes")
        )
    search = ModeSearch(system, masses, analysis.divisions, axial, own_motion=bool(shaken.any()))
    if analysis.modes:
        return search.lowest(analysis.modes, log)
    basis = search.until(lambda trial: bool((trial.modes.mass_share[shaken] >= ENOUGH_MASS).all()), MODE_COUNTS, log)
    log.assume(f"analysis.modes: {len(basis.modes.frequencies)} modes were found for the dynamic cases")
    return basis


def _shaken_axes(model: Model) -> Array:
    return np.array([any(case.shaken_axes[axis] for case in model.load_cases.values()) for axis in range(3)])


def with_modes(
    model: Model, solution: Solution, system: System, basis: ModalBasis, log: Log, bed: PileSprings | None = None
) -> Solution:
    """Adds the modes and the spectra. ``bed`` is the soil of the piles."""
    solution = replace(solution, modes=basis.modes)
    if not any(case.spectrum for case in model.load_cases.values()):
        return solution
    from fopfem.job.spectra import with_spectra

    return with_spectra(model, solution, system, basis, bed, log)
