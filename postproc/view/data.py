"""The results that are looked at, with what pictures work out from them cached for the next picture."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from fopfem.loads.cases import case_loads
from fopfem.loads.context import case_axes
from fopfem.loads.dynamic_mass import masses_on_board
from fopfem.models.cache import Cache
from fopfem.models.combinations import combination_factors
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.piles import Piles
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.postproc.topics.checks import were_run
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition

Value = TypeVar("Value")


class ViewData:
    """A solution and its model. One with no cases is a model before solving, whose loads are worked out here.

    The model may lack its nodes and shells if the solution has cases.
    """

    def __init__(self, solution: Solution, model: Model) -> None:
        self.solution = solution
        self.model = model
        self.mesh: Mesh = solution.mesh
        self.solved = bool(solution.cases)
        self.checked = were_run(solution)
        self._cached: dict[Hashable, Any] = {}
        self._latest: dict[str, tuple[Hashable, Any]] = {}

    def cached(self, key: Hashable, make: Callable[[], Value]) -> Value:
        if key not in self._cached:
            self._cached[key] = make()
        return self._cached[key]

    def latest(self, slot: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """As ``cached``, for what is large: a slot holds only the last that was asked for."""
        if slot not in self._latest or self._latest[slot][0] != key:
            self._latest[slot] = key, make()
        return self._latest[slot][1]

    @cached_property
    def cases(self) -> dict[str, CaseDefinition]:
        """Before solving they have only their factors, headings and phases."""
        if self.solved:
            return {name: case for name, case in self.solution.cases.items() if name not in self.solution.unsolved}
        cases = {
            name: CaseDefinition(name, {name: 1.0}, *case_axes(case)) for name, case in self.model.load_cases.items()
        }
        combinations = combination_factors(self.model)
        return cases | {name: combined(name, factors, cases) for name, factors in combinations.items()}

    @cached_property
    def bounds(self) -> Array:
        """``(2, 3)``: the lowest and highest coordinates."""
        points = np.concatenate(
            [self.mesh.points, self.mesh.members.ends.reshape(-1, 3), self.pile_points.reshape(-1, 3)]
        )
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.diff(self.bounds, axis=0))) or 1.0

    @cached_property
    def section_of(self) -> Array:
        """For each member, the place of its section in the model's."""
        rows = {name: row for row, name in enumerate(self.model.sections)}
        return np.array([rows[member.section] for member in self.model.members.values()], int)

    @cached_property
    def groups(self) -> dict[str, dict[str, Array]]:
        """The rows of each group, for each kind of item."""
        members: dict[str, list[int]] = {}
        for row, member in enumerate(self.model.members.values()):
            if member.group is not None:
                members.setdefault(member.group, []).append(row)
        of_members = {name: np.array(rows) for name, rows in members.items()}
        piles = {"piles": np.arange(len(self.pile_nodes))} if len(self.pile_nodes) else {}
        return {"member": of_members, "shell": self.mesh.shells.groups, "pile": piles}

    @cached_property
    def piles(self) -> Piles | None:
        return None if self.solution.piles is None else self.solution.piles.piles

    @cached_property
    def pile_nodes(self) -> Array:
        """``(piles, k)``: the nodes of each pile below its head. A pile with fewer repeats its tip."""
        if self.piles is None:
            return np.zeros((0, 2), int)
        first = self.piles.first
        return np.minimum(first[:-1, None] + np.arange(np.diff(first).max()), first[1:, None] - 1)

    @property
    def pile_points(self) -> Array:
        return np.zeros((0, 2, 3)) if self.piles is None else self.piles.points[self.pile_nodes]

    @property
    def pile_diameters(self) -> Array:
        return np.zeros((0, 2)) if self.piles is None else self.piles.sections.diameter[self.pile_nodes]

    @property
    def pile_axes(self) -> Array:
        return np.zeros((0, 3, 3)) if self.piles is None else self.piles.axes

    def axes(self, kind: str) -> Array:
        return self.pile_axes if kind == "pile" else self.mesh.members.axes

    @cached_property
    def group_names(self) -> list[str]:
        return list(dict.fromkeys(name for groups in self.groups.values() for name in groups))

    @cached_property
    def node_radii(self) -> Array:
        """For each node, half the width of the widest member there."""
        radii = np.zeros(len(self.mesh.points))
        np.maximum.at(radii, self.mesh.members.nodes, self.widths / 2)
        return radii

    @cached_property
    def widths(self) -> Array:
        """``(members, 2)``: the diameter of the circle round each end, as it is drawn."""
        members = self.mesh.members
        area, width = members.properties[:, 0], members.properties[:, -1]
        return np.where(members.is_tube[:, None], members.diameter, np.where(width > 0, width, area**0.5)[:, None])

    @cached_property
    def joints(self) -> Array:
        """True for each node that was checked as a joint, or is listed as an unchecked one."""
        checked = self.solution.checked
        names = {table.names[row] for table in checked.tables if table.kind == "joint" for row in table.rows}
        names.update(name for gap in checked.unchecked if gap.kind == "joint" for name in gap.items)
        return np.array([name in names for name in self.mesh.node_names])

    def mode_values(self, buckling: str | None) -> list[float]:
        """The natural periods, or the buckling factors of a case."""
        if buckling is not None:
            return list(self.solution.buckling[buckling].factors.tolist())
        return (1 / self.solution.modes.frequencies).tolist() if self.solution.modes else []

    def angles(self, case: str | None) -> dict[str, list[float]]:
        """The headings and the phases of a case; none where it has no such axis."""
        definition = CaseDefinition("", {}) if case is None else self.cases[case]
        axes = {"heading": definition.headings, "phase": definition.phases}
        return {key: [] if angles is None else angles.tolist() for key, angles in axes.items()}

    def names(self, kind: str) -> tuple[str, ...]:
        mesh, piles = self.mesh, () if self.piles is None else self.piles.names
        return {"member": mesh.members.names, "pile": piles, "shell": mesh.shells.names, "joint": mesh.node_names}[kind]

    def utilisations(self, kind: str, case: str | None) -> Array:
        """NaN for what is unchecked."""
        verdict = self.solution.verdict(case)
        return self.cached(("utilisation", kind, case), lambda: verdict.utilisations(kind, self.names(kind)))

    def loads(self, case: str) -> list[tuple[float, Loads]]:
        """With their factors, of a model that has not been solved."""
        return [
            (factor, loads)
            for name, factor in self.cases[case].factors.items()
            if self.model.load_cases[name].is_static
            for loads in self._loads(name)
        ]

    def _loads(self, name: str) -> list[Loads]:
        return self.cached(("loads", name), lambda: case_loads(self._problem, name, Log()))

    @cached_property
    def _problem(self) -> Problem:
        cache = Cache()
        return Problem(self.model, self.mesh, masses_on_board(self.model, self.mesh, Log(), cache), cache)

    def presses_shells(self, case: str) -> bool:
        """Whether the case has loads on shells. The modal loads of a spectrum are not drawn, and do not count."""
        held: Iterable[Any]
        if self.solved:
            response = self.solution.response(case)
            of_spectra = {bound.load for spectrum in response.spectra for bound in spectrum.bounds}
            held = [load for name, load in response.sources.items() if name not in of_spectra]
        else:
            held = [loads for _, loads in self.loads(case)]
        return bool(len(self.mesh.shells)) and any(load.on_shells is not None for load in held)

    def base_shear(self, case: str) -> Array:
        """On the case's grid of headings by phases."""
        return self.cached(
            ("shear", case),
            lambda: base_sweep(self.solution.response(case))[0] if self.solved else self._unsolved_shear(case),
        )

    def _unsolved_shear(self, case: str) -> Array:
        total = np.zeros((3, *self.cases[case].grid))
        for factor, loads in self.loads(case):
            force = np.zeros((3, loads.positions)) if loads.nodal is None else loads.nodal[:, :3].sum(axis=0)
            for pieces in loads.along:
                axes = self.mesh.members.axes[pieces.member, pieces.first :][:, : pieces.force.shape[2]]
                force = force + np.einsum("ncx,ncp->xp", axes, pieces.force[:, :, : axes.shape[1]].sum(axis=1))
            total += factor * force.reshape(3, *loads.grid)
        return np.hypot(*total[:2])
