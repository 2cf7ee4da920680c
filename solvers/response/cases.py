"""The solved cases of a job."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError, unknown_name
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.response.stepped import SteppedResponse
from fopfem.solvers.response.superposed import SuperposedResponse


@dataclass(frozen=True)
class SolvedCases:
    """What the stages that solve hand on to each other, and to the checks.

    Attributes:
        shear: True for Timoshenko beams.
        load_responses: The linear responses, by the names that the cases' terms use.
        definitions: The load cases, then the combinations.
        unsolved: The load cases that have a solution only within combinations, each with the reason.
        cache: That of the ``Problem``.
    """

    mesh: Mesh
    shear: bool
    load_responses: Mapping[str, LoadResponse] = field(default_factory=dict)
    definitions: Mapping[str, CaseDefinition] = field(default_factory=dict)
    unsolved: Mapping[str, str] = field(default_factory=dict)
    cache: Cache = field(default_factory=Cache, repr=False)

    def __post_init__(self) -> None:
        # A sum that holds a stepped case would leave it out, and hide it from the verdict too.
        cases = self.definitions.values()
        for stepped in [case for case in cases if case.steps is not None]:
            if any(case.is_combination and case.steps is None and stepped.name in case.factors for case in cases):
                stepped.require_linear()

    @property
    def design_cases(self) -> tuple[str, ...]:
        """The cases that the verdict rests on: the combinations, and each load case that is in none."""
        combinations = [definition for definition in self.definitions.values() if definition.is_combination]
        inside = {name for combination in combinations for name in combination.factors}
        return tuple(name for name in self.definitions if name not in inside)

    @property
    def supported(self) -> Array:
        """The rows of the nodes that have reactions."""
        stepped = (case.steps for case in self.definitions.values() if case.steps is not None)
        first = next(chain(self.load_responses.values(), stepped), None)
        return np.zeros(0, int) if first is None else first.supported

    def response(self, name: str) -> CaseResponse:
        if name in self.unsolved:
            raise UnstableError(self.unsolved[name], "Use a combination that holds it")
        if name not in self.definitions:
            raise unknown_name("load case or combination", name, self.definitions)
        return self.response_of(self.definitions[name])

    def response_of(self, definition: CaseDefinition) -> CaseResponse:
        """Of a case that need not be among the ``definitions``."""
        if definition.steps is not None:
            return SteppedResponse(self.mesh, definition, self.shear)
        return SuperposedResponse(self.mesh, definition, self.shear, self.load_responses, self.cache)

    def own_loads(self, case: str) -> list[LoadResponse]:
        """The first-order responses to a load case's own loads, the steady ones first."""
        return [load for name, load in self.load_responses.items() if name.startswith(f"{case}:")]

    def updated(
        self, definitions: Mapping[str, CaseDefinition], load_responses: Mapping[str, LoadResponse] | None = None
    ) -> "SolvedCases":
        """With these cases and responses added, or in place of those of the same names."""
        return replace(
            self,
            definitions={**self.definitions, **definitions},
            load_responses={**self.load_responses, **(load_responses or {})},
        )
