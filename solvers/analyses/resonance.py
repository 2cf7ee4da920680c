"""Which modes a sine of some period, or of any longer one, sets vibrating."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.solvers.analyses.harmonic import added_response
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces
from fopfem.solvers.eigen import repeats


@dataclass(frozen=True)
class Excitation:
    """Responses are measured by the root of their strain energy, as shares of the static one, at the worst position."""

    frequencies: Array
    energy: Array  # (modes, positions) each mode's share of the static strain energy
    rest: Array  # (positions,) the share of the modes that were not found
    whole: Array  # (positions,) twice that energy

    @classmethod
    def of(cls, basis: ModalBasis, loads: Loads) -> "Excitation":
        forces, frequencies = refined_forces(basis, loads), basis.modes.frequencies
        free = basis.system.constraints.expand.T @ forces
        whole = (free * basis.system.factor.solve(free)).sum(axis=0)
        modal = basis.vectors.T @ forces / (2 * np.pi * frequencies[:, None])
        energy = modal**2 / np.where(whole > 0, whole, np.inf)
        return cls(frequencies, energy, np.where(whole > 0, np.clip(1 - energy.sum(axis=0), 0, 1), 0.0), whole)

    def beyond(self, other: "Excitation") -> "Excitation":
        """Without the modes that the other load drives at least as hard at every position."""
        group = repeats(self.frequencies**2)
        together = (group[:, None] == group).astype(float)
        harder = (together @ (self.energy * self.whole - other.energy * other.whole) > 0).any(axis=1)
        return replace(self, energy=self.energy * harder[:, None])

    def resonances(self, period: float, damping: float) -> dict[int, float]:
        """What resonance adds, for each mode of this period or a longer one. Repeated modes count as their first."""
        group = repeats(self.frequencies**2)
        firsts = np.unique(group, return_index=True)[1]
        return {
            int(mode): float(np.sqrt(self.energy[group == group[mode]].sum(axis=0).max()) / (2 * damping))
            for mode in firsts
            if self.frequencies[mode] * period <= 1
        }

    def of_quicker_modes(self, period: float, damping: float) -> float:
        """What the modes of shorter periods add."""
        quicker = self.frequencies * period > 1
        added = np.abs(added_response(1 / (period * self.frequencies[quicker]), damping))
        return float(np.sqrt((added**2 @ self.energy[quicker]).max()))

    def of_modes_left_out(self, period: float) -> float:
        """A bound on what they add: as if all had the highest frequency found, and no damping."""
        ratio = 1 / (period * self.frequencies[-1])
        rest = np.sqrt(self.rest.max())
        return float(rest * ratio**2 / (1 - ratio**2)) if ratio < 1 else np.inf
