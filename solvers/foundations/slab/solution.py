"""A gravity base's bed, and what it does in each case, in bulk."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.slab import SlabSprings
from fopfem.solvers.response.case_response import CaseResponse, Quantity

DIRECTIONS = 72


@dataclass(frozen=True)
class FootingSolution:
    """``forces``, ``motion`` and ``settlement`` are quantities; ``steady_forces`` allows for the gaps."""

    bed: SlabSprings
    method: str
    lift_off: bool
    lifted: tuple[str, ...] = ()  # the cases in which a gap opens
    unbalanced: tuple[str, ...] = ()  # the design cases that no pressure on the bed balances

    def nodes_on_bed_alone(self, mesh: Mesh) -> Array:
        rows = np.append(self.bed.base.nodes, [] if self.bed.seabed is None else self.bed.seabed).astype(int)
        return rows[~(mesh.held[rows].any(axis=1) | mesh.springs[rows].any(axis=1))]

    def forces(self, load: LoadResponse) -> Array:
        return self.bed.forces(load.displacement[:])

    def motion(self, load: LoadResponse) -> Array:
        return self.bed.rigid_motion(load.displacement[:])

    def settlement(self, load: LoadResponse) -> Array:
        return -load.displacement[:][self.bed.base.nodes, 2]

    def steady_forces(self, response: CaseResponse) -> Array:
        """``(nodes, 3, positions)`` of the bed on the slab, under all but the spectra."""
        forces = response.steady(self.forces)
        if response.definition.name in self.lifted:
            response.definition.require_linear()
            moving = response.moving(lambda load: self.forces(load)[:, 2])  # a history is linear, and opens no gap
            forces[:, 2] = np.maximum(forces[:, 2] - moving, 0.0) + moving
        return forces

    def pressure(self, response: CaseResponse, sign: int | None = None) -> Array:
        """``(nodes, positions)``, compression positive, with a spectrum's peak added, or taken off by sign -1."""
        upward = self.steady_forces(response)[:, 2]
        peak = response.spectral_peak(lambda load: self.forces(load)[:, 2])
        if peak is not None:
            upward = upward + (sign or 1) * peak
        return upward / self.bed.base.areas[:, None]

    def loads(self, response: CaseResponse, sign: int | None = None) -> Array:
        """``(6, positions)``: what the slab puts on the soil, about the base's centre."""
        steady = -self.bed.resultant(self.steady_forces(response))
        spectral_peak = response.spectral_peak(lambda load: self.bed.resultant(self.forces(load)))
        return steady if spectral_peak is None else steady + spectral_peak * (sign or np.where(steady < 0, -1, 1))

    def contact_area(self, response: CaseResponse) -> Array:
        """``(positions,)``: the area that stays in compression."""
        if not response.definition.has_signed_results:
            return np.full(response.definition.positions, np.nan)
        return self.bed.base.areas @ (self.pressure(response, -1) > 0)

    def greatest_motion(self, response: CaseResponse, first: int) -> Array:
        """``(positions,)``: the length of the shift (``first`` 0) or the tilt (3), with a spectrum at its worst."""
        states = plan_states(response, lambda load: self.motion(load)[first : first + 2])
        return np.linalg.norm(states, axis=0).max(axis=0)


def plan_states(response: CaseResponse, quantity: Quantity, steady: Array | None = None) -> Array:
    """``(2, states, positions)``: the values that a vector in plan takes; one state unless a spectrum moves it.

    Its two components do not peak together. Its peak along every direction bounds a convex figure (an ellipse, if
    directions combine by SRSS), and the states are the points at which ``DIRECTIONS`` tangents touch that figure.
    """
    steady = response.steady(quantity) if steady is None else steady
    step, angles = 1e-4, np.arange(DIRECTIONS) * 2 * np.pi / DIRECTIONS
    near = angles + step * np.array([[-1.0], [1.0]])
    peaks = response.spectral_peak(lambda load: np.stack([np.cos(near), np.sin(near)], axis=-1) @ quantity(load))
    if peaks is None:
        return steady[:, None]
    peak, slope = peaks.mean(axis=0), (peaks[1] - peaks[0]) / (2 * step)
    cos, sin = np.cos(angles)[:, None], np.sin(angles)[:, None]
    return steady[:, None] + np.array([peak * cos - slope * sin, peak * sin + slope * cos])
