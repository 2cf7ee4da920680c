"""The part of ``Results`` that gives the reinforcement of concrete shells."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.reinforcement import Reinforcement, reinforcement_of
from fopfem.postproc.solution import Solution


class ConcreteGetters:
    """Values are for ``shell``, or for every shell if none is named, with NaN for one that is unchecked.

    The last two axes are the front and back, and the bars along x and y.
    """

    _solution: Solution

    def required_steel(self, shell: str | int | None = None, need: str = "all") -> Array:
        """In m2 a metre, over the design cases: for ``"strength"``, for ``"cracks"`` too, or for ``"all"`` checks."""
        return self._of_shell(self._reinforcement.required(need), shell)

    def required_links(self, shell: str | int | None = None) -> Array:
        """In m2 a square metre: one number a shell, beside the bars for all checks."""
        return self._of_shell(self._reinforcement.links, shell)

    def crack_width(self, shell: str | int | None = None, case: str | None = None) -> Array:
        """In metres, with the given bars, in one case or in the worst of the design cases."""
        return self._of_shell(self._reinforcement.width(case), shell)

    def steel_tonnage(self) -> dict[str, dict[str, float]]:
        """Tonnes of bars by group of shells: ``given``, and needed for ``strength``, ``cracks`` and ``all``."""
        return self._reinforcement.tonnage(self._solution.mesh.shells)

    @property
    def _reinforcement(self) -> Reinforcement:
        return reinforcement_of(self._solution.checked.reinforcement)

    def _of_shell(self, values: Array, shell: str | int | None) -> Array:
        return np.array(values if shell is None else values[self._solution.mesh.shells.row(shell)])
