"""The structure in one case at one heading and phase or one time, or in one mode."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.postproc.content.colour_field import DrawnPoints
from fopfem.postproc.solution import Solution
from fopfem.postproc.view.data import ViewData
from fopfem.solvers.analyses.modal import LINE_STATIONS
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse, Quantity

MANY_MEMBERS = 3000
Value = TypeVar("Value")


@dataclass(frozen=True)
class Snapshot:
    """It is the ``FieldSource`` that colour fields are given. Members are drawn at ``at``, and piles at their nodes."""

    data: ViewData
    case: str | None = None
    position: int = 0
    mode: int | None = None  # from 1
    buckling: str | None = None  # the case whose buckling mode it is

    @property
    def solution(self) -> Solution:
        return self.data.solution

    def utilisations(self, kind: str) -> Array:
        return self.data.utilisations(kind, self.case)

    def shared(self, key: Hashable, make: Callable[[], Value]) -> Value:
        return self.data.latest("field", (key, self.case, self.position), make)

    @cached_property
    def response(self) -> CaseResponse | None:
        solved = self.case is not None and self.data.solved
        return self.solution.response(str(self.case)).only(self.position) if solved else None

    @property
    def rows(self) -> Array:
        return np.arange(len(self.data.mesh.members))

    @cached_property
    def at(self) -> Array:
        """``(members, k)``: the shares of the length at which members are drawn."""
        if self.response is not None and len(self.rows):
            return self.response.stations(self.rows, 13 if len(self.rows) < MANY_MEMBERS else 5)
        return np.tile(LINE_STATIONS[:: self._stride] if self.mode else (0.0, 1.0), (len(self.rows), 1))

    @property
    def _stride(self) -> int:
        return 1 if len(self.rows) < MANY_MEMBERS else 2

    @cached_property
    def rest(self) -> DrawnPoints:
        data = self.data
        return DrawnPoints(data.mesh.points, data.mesh.members.points(self.rows, self.at), data.pile_points)

    def value(self, quantity: Quantity, sign: int | None = None) -> Array:
        assert self.response is not None
        return self.response.extreme(quantity, sign)[..., 0]

    def forces(self, kind: str, sign: int | None = None) -> Array:
        """``(members or piles, k, 6)``."""
        assert self.response is not None
        if kind == "pile":
            return self._in_piles(sign)[..., 6:12]
        return self.value(self.response.forces(self.rows, self.at), sign)

    @cached_property
    def loads(self) -> list[tuple[float, Loads, int]]:
        """Each with its factor, and the place of this heading and phase in its own grid."""
        assert self.case is not None
        if self.response is None:
            row, column = divmod(self.position, self.data.cases[self.case].grid[1])
            return [
                (factor, loads, row % loads.grid[0] * loads.grid[1] + column % loads.grid[1])
                for factor, loads in self.data.loads(self.case)
            ]
        return [(factor, loads, 0) for factor, loads in self.response.applied_loads(0)]

    @cached_property
    def on_shells(self) -> Array:
        """``(shells, 3)``: the mean load on each square metre, global."""
        shells = self.data.mesh.shells
        parts = [factor * loads.on_shells[..., at] for factor, loads, at in self.loads if loads.on_shells is not None]
        return sum(parts, np.zeros((len(shells), 3))) / shells.area[:, None]

    @cached_property
    def motion(self) -> DrawnPoints:
        """A mode's greatest is 1. A spectrum has no part in it: its peaks have no sign, so they make no shape."""
        solution = self.solution
        nodes, members, piles = map(np.zeros_like, self.rest)
        modes = solution.modes if self.buckling is None else solution.buckling[self.buckling]
        if self.mode and modes:
            shape = modes.shapes[:][..., self.mode - 1]
            members = modes.lines[:][..., self.mode - 1]
            if solution.piles is not None:
                unit = solution.piles.modal.linear.lines[self.data.pile_nodes, :3]
                piles = np.einsum("nkij,nj->nki", unit, shape[solution.piles.piles.head]) @ self.data.pile_axes
            most = greatest(shape[:, :3], members, piles) or 1.0
            return DrawnPoints(shape[:, :3] / most, members[:, :: self._stride] / most, piles / most)
        if self.response is not None and self.response.definition.has_signed_results:
            nodes = self.response.steady(lambda load: load.displacement[:][:, :3])[..., 0]
            if len(self.rows):
                members = self.response.steady(self.response.member_lines(self.rows, self.at))[..., 0]
            piles = self._in_piles(0)[..., :3] @ self.data.pile_axes
        return DrawnPoints(nodes, members, piles)

    @cached_property
    def displacements(self) -> DrawnPoints:
        """As ``motion``, with the peaks of spectra on the side where each component is largest."""
        response, solved = self.response, self.solution.piles
        if response is None or not response.definition.has_spectrum:
            return self.motion
        _, members, piles = self.motion
        if len(self.rows):
            members = self.value(response.member_lines(self.rows, self.at))
        if solved is not None:

            def moved(load: LoadResponse) -> Array:
                unit = solved.under(response, load).linear.lines[self.data.pile_nodes, :3]
                unit = self.data.pile_axes.swapaxes(1, 2)[:, None] @ unit
                return unit @ load.displacement[:][solved.piles.head, None]

            peak = response.spectral_peak(moved)
            assert peak is not None
            piles = piles + peak[..., 0] * np.where(piles < 0, -1, 1)
        return DrawnPoints(self.value(lambda load: load.displacement[:][:, :3]), members, piles)

    def _in_piles(self, sign: int | None) -> Array:
        """``(piles, k, 15)`` in the piles' axes. A ``sign`` of 0 leaves the spectra out."""
        solved = self.solution.piles
        if solved is None:
            return np.zeros((*self.data.pile_nodes.shape, 15))
        response, position = self.solution.response(str(self.case)), self.position
        if response.definition.times is not None:
            response, position = response.only(position), 0
        by_pile = []
        for pile in range(len(solved.piles)):
            steady, peak = solved.line(response, pile)
            values = steady[..., position]
            side = np.where(values < 0, -1, 1) if sign is None else sign
            by_pile.append(values if peak is None else values + side * peak[..., 0])
        return np.concatenate(by_pile)[self.data.pile_nodes]


def greatest(*vectors: Array) -> float:
    return max(float(np.linalg.norm(array, axis=-1).max(initial=0.0)) for array in vectors)
