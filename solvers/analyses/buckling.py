"""Elastic buckling under the worst of many positions of a load."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.solvers.eigen import greatest_eigenpairs
from fopfem.solvers.factor import Factor, NotPositiveError
from fopfem.solvers.geometric import Slopes, least_forces
from fopfem.solvers.system import System

MARGIN = 1e-3
"""A position that buckles less than this share sooner than the one found is not told from it."""
NEVER = 1e7
"""A greater factor than this is no buckling."""
FIRST_COUNT, UNKNOWNS_A_MODE = (16, 48), 55
"""The least and most modes that are sought at first below a factor: about what a jacket of that size has."""
ROUGH = 1e-2
"""The tolerance on their residual."""


@dataclass(frozen=True)
class Stressed:
    """A system with its slopes, and the forces ``(rows, size, size, positions)`` on each kind of them."""

    system: System
    kinds: Sequence[tuple[Slopes, Array]]

    @property
    def positions(self) -> int:
        return int(self.kinds[0][1].shape[-1])

    def softening(self, positions: Array) -> sparse.csr_array:
        """Minus the geometric stiffness of one position. For several, a matrix no smaller than any of theirs."""
        total = sparse.csr_array(self.system.stiffness.shape)
        for slopes, forces in self.kinds:
            if forces.any():
                total -= slopes.stiffness(least_forces(forces[..., positions]))
        return self.system.constraints.reduced(total)

    def modes(self, position: int, count: int) -> tuple[Array, Array]:
        """The least positive factors on the load, rising, and their shapes ``(unknowns, modes)``."""
        softening = self.softening(np.array([position]))
        if self._holds(softening, NEVER):
            return np.zeros(0), np.zeros((self.system.stiffness.shape[0], 0))
        return self._lowest(softening, count, 1e-5, NEVER)

    def modes_below(self, factor: float, most: int) -> tuple[Array, Array]:
        """As ``modes``, of the bound on all positions: those below ``factor``, but not many more than ``most``."""
        softening = self.softening(np.arange(self.positions))
        count = min(int(np.clip(self.system.factor.size // UNKNOWNS_A_MODE, *FIRST_COUNT)), most)
        if self._holds(softening, factor):
            return np.zeros(0), np.zeros((self.system.stiffness.shape[0], 0))
        while True:
            factors, shapes = self._lowest(softening, count, ROUGH, factor)
            if len(factors) < count or count >= most:
                return factors, shapes
            count = min(3 * count, most)

    def holds(self, factor: float) -> bool:
        """True if one bound clears all positions at ``factor``."""
        return self._holds(self.softening(np.arange(self.positions)), factor)

    def _lowest(self, softening: sparse.csr_array, count: int, tolerance: float, limit: float) -> tuple[Array, Array]:
        factor = self.system.factor

        def operator(columns: Array) -> Array:
            return factor.forward(softening @ factor.backward(columns))

        values, vectors = greatest_eigenpairs(operator, factor.size, count, tolerance)
        real = values > 1 / limit
        return 1 / values[real], self.system.constraints.expand @ factor.backward(vectors[:, real])

    def first_to_buckle(self, factor: float) -> int | None:
        """A position that buckles below ``factor``, or None. Positions are cleared in groups, by a bound on each."""
        groups = [np.arange(self.positions)]
        return self._next_buckling(groups, factor)

    def worst(self, count: int) -> tuple[int, Array, Array]:
        """The position that buckles first, with its ``modes``."""
        groups, position = [np.arange(self.positions)], 0
        factors, shapes = self.modes(position, count)
        while True:
            sooner = self._next_buckling(groups, (1 - MARGIN) * factors[0] if len(factors) else NEVER)
            if sooner is None:
                return position, factors, shapes
            position = sooner
            factors, shapes = self.modes(position, count)
            # The position that these shapes suit best is likely worse still, and spares many small steps.
            suited = self._best_for(shapes) if len(factors) else position
            if suited != position:
                its_factors, its_shapes = self.modes(suited, count)
                if len(its_factors) and its_factors[0] < factors[0]:
                    position, factors, shapes = suited, its_factors, its_shapes

    def _best_for(self, shapes: Array) -> int:
        work = np.sum([slopes.work(forces, shapes) for slopes, forces in self.kinds], axis=0)
        return int(work.max(axis=0).argmax())

    def _next_buckling(self, groups: list[Array], factor: float) -> int | None:
        while groups:
            group = groups.pop()
            if not self._holds(self.softening(group), factor):
                if len(group) == 1:
                    return int(group[0])
                groups += np.array_split(group, 2)
        return None

    def _holds(self, softening: sparse.csr_array, factor: float) -> bool:
        if not softening.data.any():
            return True
        try:
            Factor(self.system.constraints.reduced(self.system.stiffness) - factor * softening)
        except NotPositiveError:
            return False
        return True
