"""The modes that a model asks for, or that its spectra and histories need."""

from dataclasses import replace

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.analysis import Analysis
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ENOUGH_MASS, ModalBasis, ModeSearch
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System

MODE_COUNTS = (12, 36, 100)
"""Tried in turn for an earthquake, when the model does not say how many modes."""
SWAY_COUNTS, SWAYING_MASS = (6, 18, 54), 0.5
"""Tried in turn for the first sways, until the modes hold that share of the mass along x and y."""


def needs_modes(model: Model) -> bool:
    return bool(model.analysis.modes) or not all(case.is_static for case in model.load_cases.values())


def solve_modes(problem: Problem, system: System, axial: AxialLoad | None, log: Log) -> ModalBasis:
    """As many as ``analysis.modes`` says, or else enough to hold the mass along the axes that are shaken."""
    analysis, load_cases = problem.model.analysis, problem.model.load_cases.values()
    if analysis.modes == 0:
        raise InputError(
            "a spectrum or a history needs modes", "Ask for some, or leave modes out", item=("analysis", "modes")
        )
    shaken = np.array([any(case.shaken_axes[axis] for case in load_cases) for axis in range(3)])
    search = ModeSearch(system, problem.masses, analysis.divisions, axial, own_motion=bool(shaken.any()))
    if analysis.modes:
        return search.lowest(analysis.modes, log)

    def enough(trial: ModalBasis) -> bool:
        return bool((trial.modes.mass_share[shaken] >= ENOUGH_MASS).all())

    basis, warnings = search.until_with_warnings(enough, MODE_COUNTS)
    for warning in warnings:
        log.warn(warning)
    count = len(basis.modes.frequencies)
    log.assume(Message("analysis.modes: {count} modes were found for the dynamic cases", count=count))
    return basis


def modes_with_sway(system: System, masses: Masses, analysis: Analysis) -> ModalBasis:
    """Enough to hold the first sway along x and along y."""
    counts = (*SWAY_COUNTS, max(analysis.modes or 0, 2 * SWAY_COUNTS[-1]))
    search = ModeSearch(system, masses, analysis.divisions)
    return search.until(lambda trial: trial.modes.mass_share[:2].min() >= SWAYING_MASS, counts)


def with_lift(basis: ModalBasis, lift: Loads) -> ModalBasis:
    """The modes with what liquids change in the load of the ground's vertical motion: see ``ModalBasis.lift``."""
    lifted = basis.vectors.T @ refined_forces(basis, lift)[:, 0]
    return replace(basis, modes=replace(basis.modes, lifted=lifted), lift=lift)
