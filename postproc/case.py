"""The results of one load case or combination, by name."""

from functools import cached_property
from numbers import Real

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.postproc.buckling import Buckling, shown
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckRecord
from fopfem.postproc.footing import FootingResponse, footing_response
from fopfem.postproc.history.getters import HistoryGetters
from fopfem.postproc.piles import PileLine, pile_line
from fopfem.postproc.shells.getters import ShellGetters, checked_sign
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse, Quantity


class Case(ShellGetters, HistoryGetters):
    """Get one from ``Results.case``.

    Arrays have a heading axis if the case lists headings, then a phase axis if it has a wave, then the components.
    A history has a time axis in their place.
    A spectrum case gives unsigned peaks. A combination with one gives each component on the side where it is
    largest; ``sign=1`` gives its upper value and ``sign=-1`` its lower.
    """

    def __init__(self, solution: Solution, name: str | int) -> None:
        self._solution, self._response = solution, solution.response(name)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    @property
    def name(self) -> str:
        return self._response.definition.name

    @property
    def headings(self) -> Array | None:
        """In degrees; None if the results have no heading axis."""
        headings = self._response.definition.headings
        return None if headings is None else headings.copy()

    @property
    def phases(self) -> Array | None:
        """In degrees; None if the results have no phase axis."""
        phases = self._response.definition.phases
        return None if phases is None else phases.copy()

    @property
    def factors(self) -> dict[str, float]:
        """On the load cases that it holds."""
        return dict(self._response.definition.factors)

    @property
    def residual(self) -> float:
        """The worst sum of loads and reactions, as a share of the loads."""
        return self._response.definition.residual

    def displacement(self, node: str | int, *, sign: int | None = None) -> Array:
        """``[ux, uy, uz, rx, ry, rz]``, global, in m and rad."""
        row = self._response.mesh.node(node)
        return self._shown(lambda load: load.displacement[row], sign)

    def reaction(self, node: str | int, *, sign: int | None = None) -> Array:
        """What supports, springs and piles exert on the node, in global axes."""
        row = self._response.mesh.node(node)
        return self._shown(lambda load: load.reaction[load.supported == row].sum(axis=0), sign)

    def base_loads(self, *, sign: int | None = None) -> Array:
        """The resultant of the applied loads about (0, 0, -water_depth)."""
        return self._shown(lambda load: load.base, sign)

    def member_forces(self, member: str | int, at: float = 0.0, *, sign: int | None = None) -> Array:
        """``[N, Vy, Vz, T, My, Mz]`` in member axes at the share ``at`` of the length. Tension is positive."""
        forces = self._response.forces(*self._station(member, at))
        return self._shown(lambda load: forces(load)[0, 0], sign)

    def member_displacement(self, member: str | int, at: float = 0.0, *, sign: int | None = None) -> Array:
        """``[ux, uy, uz]`` of the member's axis at the share ``at`` of the length, global."""
        motion = self._response.member_lines(*self._station(member, at))
        return self._shown(lambda load: motion(load)[0, 0], sign)

    def displacements(self, *, sign: int | None = None) -> Array:
        """``(..., nodes, 6)``: ``displacement`` of every node, in the order of ``Results.nodes``."""
        return self._shown(lambda load: load.displacement[:], sign)

    def end_forces(self, *, sign: int | None = None) -> Array:
        """``(..., members, 2, 6)``: ``member_forces`` at both ends, in the order of ``Results.members``."""
        rows = np.arange(len(self._response.mesh.members))
        return self._shown(self._response.forces(rows, np.tile((0.0, 1.0), (len(rows), 1))), sign)

    def buckling(self) -> Buckling:
        """The elastic buckling factors and shapes, if ``analysis.buckling`` names this case."""
        if self.name not in self._solution.buckling:
            raise InputError(f"the buckling of '{self.name}' was not found", "Name it under analysis.buckling")
        return shown(self._solution.buckling[self.name], self._response.definition)

    def pile(self, name: str | int, *, sign: int | None = None) -> PileLine:
        """Displacements, forces and soil reactions down a pile."""
        return pile_line(self._solution.piles, self._response, name, checked_sign(sign))

    def footing(self, *, sign: int | None = None) -> FootingResponse:
        """Bed pressure, contact area, loads on the soil, settlement and tilt of a gravity base."""
        return footing_response(self._solution.footing, self._response, checked_sign(sign))

    def utilisation(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> float:
        """The worst over all positions, stations and checks, or of one ``check``. An unchecked item is an error."""
        return self.checks(item, check, kind=kind)[0].utilisation

    def checks(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """The records of an item, worst first. ``kind`` tells a joint, say, from a member of the same name."""
        return self._verdict.records(item, check, kind)

    def governing(self, count: int | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """The governing record of each checked item, worst first."""
        return self._verdict.governing(kind, count)

    @cached_property
    def _verdict(self) -> Verdict:
        self._require_whole()
        return self._solution.verdict(self.name)

    def _station(self, member: str | int, at: float) -> tuple[Array, Array]:
        if not isinstance(at, Real) or not 0 <= at <= 1:
            raise InputError(f"at = {at!r} is not on the member", "Give a share of its length, from 0 to 1")
        return np.array([self._response.mesh.member(member)]), np.array([[at]], float)

    def _shown(self, quantity: Quantity, sign: int | None) -> Array:
        """A fresh array, with the positions moved to the front."""
        values = self._response.extreme(quantity, checked_sign(sign))
        if not _is_fresh(values, self._response):
            values = values.copy()
        return self._positions_first(values)


def _is_fresh(values: Array, response: CaseResponse) -> bool:
    """Whether a large array was made for this call, so that handing it out needs no copy."""
    if values.size < 10_000:
        return False
    stored = [array for load in response.sources.values() for array in vars(load).values() if hasattr(array, "ndim")]
    return all(isinstance(array, np.ndarray) and not np.may_share_memory(values, array) for array in stored)
