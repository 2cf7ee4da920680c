"""A case whose results are held step by step."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.load_arrays import Loads
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse, Quantity, loads_of
from fopfem.solvers.response.step_results import StepResults


@dataclass(frozen=True)
class SteppedResponse(CaseResponse):
    """It reads the definition's ``steps``, and adds nothing up. So it holds no spectrum, and takes no factor."""

    @property
    def _steps(self) -> StepResults:
        assert self.definition.steps is not None
        return self.definition.steps

    @property
    def sources(self) -> dict[str, LoadResponse]:
        return {self.definition.name: self._steps}

    def steady(self, quantity: Quantity) -> Array:
        return np.asarray(quantity(self._steps))

    def moving(self, quantity: Quantity) -> Array:
        return self.steady(quantity)

    def member_lines(self, rows: Array, at: Array) -> Quantity:
        def lines(load: LoadResponse) -> Array:
            assert isinstance(load, StepResults)
            points = load.member_lines[:][rows]
            intervals = points.shape[1] - 1
            before = np.minimum((at * intervals).astype(int), intervals - 1)
            share = (at * intervals - before)[..., None, None]
            member = np.arange(len(rows))[:, None]
            return (1 - share) * points[member, before] + share * points[member, before + 1]

        return lines

    def only(self, position: int) -> Self:
        return self.during(np.array([position]))

    def without_inertia(self) -> Self:
        raise InputError(
            f"'{self.definition.name}' is solved step by step, so its inertia cannot be taken out",
            "Give its loads as a static case too",
        )

    def applied_loads(self, position: int) -> list[tuple[float, Loads]]:
        return [(1.0, loads_of(self.mesh, self.only(position)._steps))]
