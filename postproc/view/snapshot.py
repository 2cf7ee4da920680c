"""The structure in one case at one heading and phase or one time, or in one mode."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.postproc.view.data import ViewData
from fopfem.solvers.analyses.modal import LINE_STATIONS
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse, Quantity

MANY_MEMBERS = 3000


class Places(NamedTuple):
    """A position or a translation of everything that is drawn."""

    nodes: Array  # (nodes, 3)
    members: Array  # (members, k, 3) at ``Snapshot.at``
    piles: Array  # (piles, k, 3) at ``ViewData.pile_nodes``


@dataclass(frozen=True)
class Snapshot:
    subject: ViewData
    case: str | None = None
    position: int = 0
    mode: int | None = None  # from 1
    buckling: str | None = None  # the case whose buckling mode it is

    @cached_property
    def response(self) -> CaseResponse | None:
        solved = self.case is not None and self.subject.solved
        return self.subject.solution.response(str(self.case)).only(self.position) if solved else None

    @property
    def rows(self) -> Array:
        return np.arange(len(self.subject.mesh.members))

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
    def rest(self) -> Places:
        subject = self.subject
        return Places(subject.mesh.points, subject.mesh.members.points(self.rows, self.at), subject.pile_points)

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
            row, column = divmod(self.position, self.subject.cases[self.case].grid[1])
            return [
                (factor, loads, row % loads.grid[0] * loads.grid[1] + column % loads.grid[1])
                for factor, loads in self.subject.loads(self.case)
            ]
        return [(factor, loads, 0) for factor, loads in self.response.applied_loads(0)]

    @cached_property
    def on_shells(self) -> Array:
        """``(shells, 3)``: the mean load on each square metre, global."""
        shells = self.subject.mesh.shells
        parts = [factor * one.on_shells[..., at] for factor, one, at in self.loads if one.on_shells is not None]
        return sum(parts, np.zeros((len(shells), 3))) / shells.area[:, None]

    @cached_property
    def motion(self) -> Places:
        """A mode's greatest is 1. A spectrum has no part in it: its peaks have no sign, so they make no shape."""
        solution = self.subject.solution
        nodes, members, piles = map(np.zeros_like, self.rest)
        if self.mode and (modes := solution.modes if self.buckling is None else solution.buckling[self.buckling]):
            shape, members = modes.shapes[:][..., self.mode - 1], modes.lines[:][..., self.mode - 1]
            if solution.piles is not None:
                unit = solution.piles.modal.linear.lines[self.subject.pile_nodes, :3]
                piles = np.einsum("nkij,nj->nki", unit, shape[solution.piles.piles.head]) @ self.subject.pile_axes
            most = greatest(shape[:, :3], members, piles) or 1.0
            return Places(shape[:, :3] / most, members[:, :: self._stride] / most, piles / most)
        if self.response is not None and self.response.definition.has_signed_results:
            nodes = self.response.steady(lambda load: load.displacement[:][:, :3])[..., 0]
            if len(self.rows):
                members = self.response.steady(self.response.member_lines(self.rows, self.at))[..., 0]
            piles = self._in_piles(0)[..., :3] @ self.subject.pile_axes
        return Places(nodes, members, piles)

    @cached_property
    def displacements(self) -> Places:
        """As ``motion``, with the peaks of spectra on the side where each component is largest."""
        response, solved = self.response, self.subject.solution.piles
        if response is None or not response.definition.has_spectrum:
            return self.motion
        _, members, piles = self.motion
        if len(self.rows):
            members = self.value(response.member_lines(self.rows, self.at))
        if solved is not None:

            def moved(load: LoadResponse) -> Array:
                unit = solved.under(response, load).linear.lines[self.subject.pile_nodes, :3]
                unit = self.subject.pile_axes.swapaxes(1, 2)[:, None] @ unit
                return unit @ load.displacement[:][solved.piles.head, None]

            peak = response.spectral_peak(moved)
            assert peak is not None
            piles = piles + peak[..., 0] * np.where(piles < 0, -1, 1)
        return Places(self.value(lambda load: load.displacement[:][:, :3]), members, piles)

    def _in_piles(self, sign: int | None) -> Array:
        """``(piles, k, 15)`` in the piles' axes. A ``sign`` of 0 leaves the spectra out."""
        solved = self.subject.solution.piles
        if solved is None:
            return np.zeros((*self.subject.pile_nodes.shape, 15))
        response, position, found = self.subject.solution.response(str(self.case)), self.position, []
        if response.definition.times is not None:
            response, position = response.only(position), 0
        for pile in range(len(solved.piles)):
            steady, peak = solved.line(response, pile)
            values = steady[..., position]
            side = np.where(values < 0, -1, 1) if sign is None else sign
            found.append(values if peak is None else values + side * peak[..., 0])
        return np.concatenate(found)[self.subject.pile_nodes]


def greatest(*vectors: Array) -> float:
    return max(float(np.linalg.norm(one, axis=-1).max(initial=0.0)) for one in vectors)
