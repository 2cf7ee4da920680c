"""Sorts elements into kinds that are checked alike, and gathers what was found for them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.concrete import ConcreteChecks, Rebar, RingRebar, ShellRebar
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.concrete.cases import Cases, Stretch
from fopfem.postproc.checks.concrete.exposure import ZONES
from fopfem.postproc.checks.concrete.formulas.detailing import GRADIENTS, detailing_tables, limits
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass, record_strengths
from fopfem.postproc.checks.concrete.unchecked import Gap, listed_gaps, of_cases, of_element
from fopfem.postproc.checks.concrete.worst import GoverningInputs, governing_tables
from fopfem.postproc.checks.engine.records import Checked

VALUES_AT_ONCE = 60_000  # points times states
NOISE = 10.0
"""Forces that give a stress under this, in Pa, are the solver's rounding."""
DRY_INSIDE = (ZONES.index("internal"), 0, 0, 0, 0, 0, 0)


@dataclass(frozen=True)
class Kind:
    """Elements that are checked alike."""

    rows: Array
    element: ElementClass
    h: float


@dataclass(frozen=True)
class ConcreteInputs:
    """What the checks of members, shells and joints share in one run."""

    problem: Problem
    settings: ConcreteChecks
    rule_set: ConcreteRuleSet
    cases: Cases
    log: Log

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def mesh(self) -> Mesh:
        return self.problem.mesh

    def element(self, material: str, bars: Rebar | RingRebar | ShellRebar, place: Sequence[int]) -> ElementClass:
        """``place`` holds the row of the zone and of the head gradient, prestressed, and sea and wet by face."""
        zone, gradient, prestressed, *flags = map(int, place)
        sea, wet = (bool(flags[0]), bool(flags[1])), (bool(flags[2]), bool(flags[3]))
        if bars.zone == "internal":
            sea, wet = (False, False), (wet[0] and not sea[0], wet[1] and not sea[1])
        elif bars.zone and not any(sea):
            sea = wet = (True, True)
        concrete = self.model.materials[material].concrete
        local = (bars.role or self.settings.role) == "local"
        assert concrete is not None
        element = ElementClass(
            self.settings.code,
            concrete,
            bars,
            bars.zone or ZONES[zone],
            sea,
            wet,
            local,
            bool(prestressed),
            GRADIENTS[gradient],
        )
        record_strengths(element, material, self.log)
        return element

    def checked(
        self,
        item: str,
        names: tuple[str, ...],
        kinds: Sequence[Kind],
        governing: Iterable[GoverningInputs],
        gaps: Iterable[Gap],
    ) -> Checked:
        """The records of the members or shells of all ``kinds``, with their detailing and what is left out of them."""
        cases = self.cases.names
        eta = self.cases.of_case["eta"].min()
        sizes = [(kind.rows, limits(kind.element, kind.h, eta)) for kind in kinds]
        tables = governing_tables(item, names, cases, governing) + detailing_tables(item, names, cases, sizes, self.log)
        common = list(of_cases(self.model, self.settings, self.cases))
        left = [
            (kind.rows, *gap) for kind in kinds for gap in (*of_element(kind.element, kind.h, self.settings), *common)
        ]
        return Checked(tuple(tables), listed_gaps(item, names, [*left, *gaps]))


def alike(rows: Array, keys: Array) -> list[tuple[Array, Array]]:
    """The ``rows`` that share each distinct row of ``keys``, with that row."""
    distinct, which = np.unique(keys[rows], axis=0, return_inverse=True)
    ends = np.cumsum(np.bincount(which.ravel(), minlength=len(distinct)))
    return list(zip(np.split(rows[np.argsort(which.ravel(), kind="stable")], ends), distinct, strict=False))


def batches(rows: Array, points: int, stretches: Sequence[Stretch]) -> list[Array]:
    """The ``rows``, of so many ``points`` each, in runs that are checked at once."""
    values = len(rows) * points * max(len(stretch.states) for stretch in stretches)
    return np.array_split(rows, min(1 + values // VALUES_AT_ONCE, -(-len(rows) // 8)))
