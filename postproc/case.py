"""The results of one load case or combination, by name."""

from collections.abc import Iterable, Sequence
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
from fopfem.postproc.shells.cuts import cut_forces
from fopfem.postproc.shells.results import Field
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse, Quantity


class Case(HistoryGetters):
    """The results of a load case or a combination, in SI. Get one from ``Results.case``.

    In the shapes below, ``...`` stands for the case's own axes: headings if it lists them, then phases if it has a
    wave. A history has a time axis in their place.

    A spectrum case gives unsigned peaks. A combination with one gives each component on the side where it is
    largest; ``sign=1`` gives its upper value and ``sign=-1`` its lower.
    """

    def __init__(self, solution: Solution, name: str | int) -> None:
        self._solution, self._response = solution, solution.response(name)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    @property
    def name(self) -> str:
        """As the model has it."""
        return self._response.definition.name

    @property
    def headings(self) -> Array | None:
        """``(headings,)`` in degrees; None if the results have no heading axis."""
        headings = self._response.definition.headings
        return None if headings is None else headings.copy()

    @property
    def phases(self) -> Array | None:
        """``(phases,)`` in degrees; None if the results have no phase axis."""
        phases = self._response.definition.phases
        return None if phases is None else phases.copy()

    @property
    def factors(self) -> dict[str, float]:
        """By name, on the load cases that it holds. A load case holds itself, with a factor of 1."""
        return dict(self._response.definition.factors)

    @property
    def residual(self) -> float:
        """The worst sum of loads and reactions, as a share of the loads."""
        return self._response.definition.residual

    def displacement(self, node: str | int, *, sign: int | None = None) -> Array:
        """``(..., 6)``: a node's ``[ux, uy, uz, rx, ry, rz]``, global, in m and rad."""
        row = self._response.mesh.node(node)
        return self._values(lambda load: load.displacement[row], sign)

    def reaction(self, node: str | int, *, sign: int | None = None) -> Array:
        """``(..., 6)`` in N and N m, global: the force and moment that supports, springs and piles exert on a node."""
        row = self._response.mesh.node(node)
        return self._values(lambda load: load.reaction[load.supported == row].sum(axis=0), sign)

    def base_loads(self, *, sign: int | None = None) -> Array:
        """``(..., 6)`` in N and N m, global: the resultant of the applied loads about (0, 0, -water_depth)."""
        return self._values(lambda load: load.base, sign)

    def member_forces(self, member: str | int, at: float = 0.0, *, sign: int | None = None) -> Array:
        """``(..., 6)``: ``[N, Vy, Vz, T, My, Mz]`` in member axes, in N and N m. Tension is positive.

        Parameters:
            at: The share of the length from the first end, from 0 to 1.
        """
        forces = self._response.forces(*self._station(member, at))
        return self._values(lambda load: forces(load)[0, 0], sign)

    def member_displacement(self, member: str | int, at: float = 0.0, *, sign: int | None = None) -> Array:
        """``(..., 3)``: ``[ux, uy, uz]`` of the member's axis at the share ``at`` of the length, global, in m."""
        motion = self._response.member_lines(*self._station(member, at))
        return self._values(lambda load: motion(load)[0, 0], sign)

    def displacements(self, *, sign: int | None = None) -> Array:
        """``(..., nodes, 6)``: ``displacement`` of every node, in the order of ``Results.nodes``."""
        return self._values(lambda load: load.displacement[:], sign)

    def end_forces(self, *, sign: int | None = None) -> Array:
        """``(..., members, 2, 6)``: ``member_forces`` at both ends, in the order of ``Results.members``."""
        rows = np.arange(len(self._response.mesh.members))
        return self._values(self._response.forces(rows, np.tile((0.0, 1.0), (len(rows), 1))), sign)

    def shell_forces(
        self,
        shell: str | int | None = None,
        node: str | int | None = None,
        *,
        average: bool = True,
        sign: int | None = None,
    ) -> Array:
        """``(..., shells, 8)``: ``[Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy]`` in each shell's axes, in N/m and N m/m.

        A positive moment stretches the normal's side.

        Parameters:
            shell: Only this one, with no axis of shells. By default all, in the order of ``Results.shells``.
            node: One of that shell's nodes, in place of its centre.
            average: Whether values at a node are averaged over the smooth wall there.
        """
        return self._in_shells(self._solution.shell_results.forces, shell, node, average, sign)

    def shell_stresses(
        self,
        shell: str | int | None = None,
        node: str | int | None = None,
        *,
        average: bool = True,
        sign: int | None = None,
    ) -> Array:
        """``(..., shells, 2, 3)`` in Pa: ``[sx, sy, sxy]`` on the face on the normal's side, then on the other.

        The parameters are those of ``shell_forces``.
        """
        return self._in_shells(self._solution.shell_results.stresses, shell, node, average, sign)

    def von_mises(
        self, shell: str | int | None = None, node: str | int | None = None, *, average: bool = True
    ) -> Array:
        """``(..., shells)`` in Pa, on the worse face. With a spectrum it bounds every sign of the peaks.

        The parameters are those of ``shell_forces``.
        """
        results = self._solution.shell_results
        rows, where, index = results.place(shell, node, average)
        return self._positions_first(results.von_mises(self._response, rows, where)[index])

    def cut_forces(
        self,
        point: Sequence[float],
        normal: Sequence[float] = (0.0, 0.0, 1.0),
        *,
        groups: str | Iterable[str] | None = None,
        members: str | Iterable[str | int] | None = None,
        sign: int | None = None,
    ) -> Array:
        """``(..., 6)`` in N and N m, global: what all on the normal's side of a plane exerts on the rest.

        Parameters:
            point: On the plane, in m. Moments are about it.
            normal: Of the plane, of any length.
            groups, members: The plane cuts only the shells of these groups, and these members. By default it cuts all.
        """
        quantity = cut_forces(self._solution.shell_results, self._response, point, normal, groups, members)
        return self._positions_first(self._response.extreme(quantity, _checked_sign(sign)))

    def buckling(self) -> Buckling:
        """The elastic buckling factors and shapes, if ``analysis.buckling`` names this case."""
        if self.name not in self._solution.buckling:
            raise InputError(f"the buckling of '{self.name}' was not found", "Name it under analysis.buckling")
        return shown(self._solution.buckling[self.name], self._response.definition)

    def pile(self, name: str | int, *, sign: int | None = None) -> PileLine:
        """Displacements, forces and soil reactions at the stations down a pile, in the pile's axes."""
        return pile_line(self._solution.piles, self._response, name, _checked_sign(sign))

    def footing(self, *, sign: int | None = None) -> FootingResponse:
        """Bed pressure, contact area, loads on the soil, settlement and tilt of a gravity base."""
        return footing_response(self._solution.footing, self._response, _checked_sign(sign))

    def utilisation(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> float:
        """An item's worst over all positions and stations; above 1 it fails. The parameters are those of ``checks``."""
        return self.checks(item, check, kind=kind)[0].utilisation

    def checks(self, item: str | int, check: str | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """The records of an item, worst first. An unchecked item is an error.

        Parameters:
            check: Only the records of this check.
            kind: ``"member"``, ``"pile"``, ``"shell"``, ``"joint"``, ``"foundation"`` or ``"platform"``. A name that
                kinds share means the first of them by default.
        """
        return self._verdict.records(item, check, kind)

    def governing(self, count: int | None = None, *, kind: str | None = None) -> list[CheckRecord]:
        """The governing record of each checked item, worst first.

        Parameters:
            count: Only so many.
            kind: Only items of this kind, as for ``checks``.
        """
        return self._verdict.governing(kind, count)

    @cached_property
    def _verdict(self) -> Verdict:
        self._require_whole()
        return self._solution.verdict(self.name)

    def _station(self, member: str | int, at: float) -> tuple[Array, Array]:
        if not isinstance(at, Real) or not 0 <= at <= 1:
            raise InputError(f"at = {at!r} is not on the member", "Give a share of its length, from 0 to 1")
        return np.array([self._response.mesh.member(member)]), np.array([[at]], float)

    def _in_shells(
        self, field: Field, shell: str | int | None, node: str | int | None, average: bool, sign: int | None
    ) -> Array:
        results = self._solution.shell_results
        rows, where, index = results.place(shell, node, average)
        return self._positions_first(results.extreme(self._response, field, rows, where, _checked_sign(sign))[index])

    def _positions_first(self, values: Array) -> Array:
        return np.moveaxis(values, -1, 0).reshape((*self._response.definition.shape, *values.shape[:-1]))

    def _values(self, quantity: Quantity, sign: int | None) -> Array:
        """A fresh array, with the positions moved to the front."""
        values = self._response.extreme(quantity, _checked_sign(sign))
        if not _is_fresh(values, self._response):
            values = values.copy()
        return self._positions_first(values)


def _checked_sign(sign: int | None) -> int | None:
    if sign not in (None, 1, -1):
        raise InputError(f"sign = {sign!r} is no sign", "Give 1, -1 or None")
    return sign


def _is_fresh(values: Array, response: CaseResponse) -> bool:
    """Whether a large array was made for this call, so that handing it out needs no copy."""
    if values.size < 10_000:
        return False
    stored = [array for load in response.sources.values() for array in vars(load).values() if hasattr(array, "ndim")]
    return all(isinstance(array, np.ndarray) and not np.may_share_memory(values, array) for array in stored)
