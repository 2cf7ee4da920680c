"""The first sways and the flexibility of the structure, for the loads that depend on them."""

from dataclasses import dataclass, field

import numpy as np

from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.loads.elastic_response import SwayModes, sway_modes
from fopfem.loads.weight_cases import needs_sway
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ModeSearch
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.response.superposed import SuperposedResponse
from fopfem.solvers.system import System

MODE_COUNTS, ENOUGH_MASS = (6, 18, 54), 0.5
"""Tried in turn, until the modes hold that share of the mass along x and y."""


@dataclass
class SolvedElastic:
    """Answers from the linear system. Nothing is found until asked for.

    Piles are at small strain, but for the sways of a model with checks.
    """

    model: Model
    system: System
    masses: Masses
    log: Log
    _sway: SwayModes | None = field(default=None, init=False)

    def sway(self, item: Item) -> SwayModes:
        if self._sway is None:
            model, masses = self.model, dynamic_masses(self.model, self.system.mesh, self.log, self.masses)
            search = ModeSearch(self._swaying(), masses, model.analysis.divisions)
            counts = (*MODE_COUNTS, max(model.analysis.modes or 0, 2 * MODE_COUNTS[-1]))
            basis = search.until(lambda trial: trial.modes.mass_share[:2].min() >= ENOUGH_MASS, counts)
            modes = basis.modes
            chosen = sway_modes(modes.frequencies, modes.participation, modes.free_mass, item)
            inertia = basis.inertia.loads(basis.vectors[:, chosen])
            self._sway = SwayModes(1 / modes.frequencies[chosen], modes.shapes[:][:, :, chosen], inertia)
        return self._sway

    def _swaying(self) -> System:
        model, subject = self.model, "the first sways in the VSN's wind and waves"
        if (
            model.piles
            and model.checks
            and any(case.is_static and needs_sway(case) for case in model.load_cases.values())
        ):
            from fopfem.job.storm_secant import on_storm_secant

            softened = on_storm_secant(model, self.system, self.masses)
            if softened:
                self.log.assume(f"{subject} stand on the piles' secant stiffness in the static part of the worst storm")
                return softened
        if model.piles:
            self.log.assume(f"{subject} stand on the piles' small-strain stiffness")
        return self.system

    def motion(self, loads: Loads, nodes: Array, member: int | None, at: float) -> Array:
        load_response = solve_static(self.system, loads)
        if member is None:
            return load_response.displacement[nodes, :3].mean(axis=0)
        definition = CaseDefinition("", {}, terms=(Term(""),))
        response = SuperposedResponse(self.system.mesh, definition, self.system.beams.shear, {"": load_response})
        return response.member_lines(np.array([member]), np.array([[at]]))(load_response)[0, 0]
