"""What the function of a load kind is given."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.lookup import model_of_case
from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

DEFAULT_PHASES = 36


def case_axes(case: LoadCase) -> tuple[Array | None, Array | None]:
    """The headings and phases of a case in degrees; None for an axis that its results do not have."""
    if case.history:
        return None, None
    headings = np.array(case.headings) if case.headings else None
    if case.phases:
        return headings, np.array(case.phases)
    if case.wave:
        return headings, np.arange(DEFAULT_PHASES) * 360 / DEFAULT_PHASES
    return headings, None


def case_angles(case: LoadCase) -> tuple[Array, Array]:
    """As ``case_axes``, with one angle of 0 for an axis that is not there."""
    headings, phases = (np.zeros(1) if axis is None else axis for axis in case_axes(case))
    return headings, phases


@dataclass(frozen=True)
class LoadContext:
    """One load case on one structure.

    Attributes:
        problem: Its model has the sea at the case's own ``water_level``.
        case: It need not be among the model's cases.
        item: Where the model gives the case, such as ``("load_cases", "storm")``. A load adds its own key.
        log: Takes the warnings, assumptions and workings.
        elastic: The structure's modes and flexibility. None if the model is only being validated.
        solve_panels: False if the loads are made only to validate the model. The hull is then checked for the panel
            method, but scatters no wave by it.
    """

    problem: Problem
    case: LoadCase
    item: Item
    log: Log
    elastic: ElasticResponse | None = None
    solve_panels: bool = True

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def mesh(self) -> Mesh:
        return self.problem.mesh

    @property
    def masses(self) -> Masses:
        return self.problem.masses

    @property
    def cache(self) -> Cache:
        return self.problem.cache

    @property
    def headings(self) -> Array:
        """``(headings,)`` in degrees; a single 0 if the case has none."""
        return case_angles(self.case)[0]

    @property
    def phases(self) -> Array:
        """``(phases,)`` in degrees; a single 0 if the case has none."""
        return case_angles(self.case)[1]


def case_context(
    problem: Problem, name: str, log: Log, elastic: ElasticResponse | None = None, *, solve_panels: bool = True
) -> LoadContext:
    """The context of the model's case ``name``, with the sea at that case's own level."""
    at_level = replace(problem, model=model_of_case(problem.model, name))
    return LoadContext(at_level, problem.model.load_cases[name], ("load_cases", name), log, elastic, solve_panels)


LoadFunction = Callable[[LoadContext], list[Loads]]
"""The loads of one or more keys of the case, in N and m. Each is on a grid of 1 or all headings by 1 or all phases."""
