"""Elastic buckling of a case in full, with its members divided."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.solvers.analyses.buckling import Stressed
from fopfem.solvers.analyses.buckling_modes import BucklingModes, scaled_modes
from fopfem.solvers.analyses.modal import member_lines, refined_system
from fopfem.solvers.analyses.stability.divisions import MOST_DIVISIONS, elements_for_force, ends_and_middle
from fopfem.solvers.analyses.stability.forces import Carriers, axial_forces, with_peaks
from fopfem.solvers.refinement import Refined, refine
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.system import System

BENT = 0.01
"""A member whose axial force leaves a straight line by this share of its size is divided as finely as may be."""


@dataclass(frozen=True)
class ElasticBuckling:
    """The peaks of any spectrum in ``response`` all act at once, in compression."""

    system: System
    carriers: Carriers
    response: CaseResponse

    def buckles(self) -> bool:
        stressed, _ = self._stressed(self._divisions(1.0))
        return bool(stressed.kinds) and stressed.first_to_buckle(1.0) is not None

    def modes(self, count: int) -> tuple[BucklingModes, Array]:
        """Those of the position that buckles first, and their shapes of unit strain energy on the model's unknowns."""
        mesh, divisions = self.system.mesh, self._divisions(0.0)
        while True:
            stressed, refined = self._stressed(divisions)
            position, factors, vectors = 0, np.zeros(0), np.zeros((refined.mesh.held.size, 0))
            if stressed.kinds:
                position, factors, vectors = stressed.worst(count)
            needed = np.clip(self._divisions(factors.max(initial=0.0)), divisions, 4 * divisions)
            if (needed == divisions).all():
                break
            divisions = needed
        nodal = vectors[: mesh.held.size]
        shapes = nodal.reshape(len(mesh.points), 6, len(factors))
        lines = member_lines(mesh, refined, stressed.system, vectors)
        return scaled_modes(mesh, position, factors, shapes, lines), nodal

    def _stressed(self, divisions: Array) -> tuple[Stressed, Refined]:
        refined = refine(self.system.mesh, divisions)
        fine, carriers = refined_system(refined, self.system), replace(self.carriers, refined=refined)
        forces = with_peaks(carriers.steady(self.response), carriers.modal(self.response), self.response.spectra)
        kinds = zip(carriers.slopes(fine), forces, strict=True)
        return Stressed(fine, [kind for kind in kinds if len(kind[1])]), refined

    def _divisions(self, factor: float) -> Array:
        """What follows the buckles of each member at ``factor`` times its greatest axial force."""
        response, members = self.response, self.response.mesh.members
        rows, at = ends_and_middle(members)
        axial = axial_forces(response, rows, at)
        force = np.abs(axial).max(axis=(1, 2), initial=0.0)
        uneven = np.abs(np.diff(axial, 2, axis=1)).max(axis=(1, 2), initial=0.0) > BENT * force.max(initial=0.0)
        peak = response.spectral_peak(response.axial(rows, at)) if len(rows) else None
        if peak is not None:
            force += peak.max(axis=(1, 2))
        needed = np.maximum(elements_for_force(members, factor * force), 2)
        needed[uneven] = MOST_DIVISIONS
        return np.where(members.structural, needed, 1)
