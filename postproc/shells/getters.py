"""The part of a ``Case`` that gives the results of shells."""

from collections.abc import Iterable, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.postproc.shells.cuts import cut_forces
from fopfem.postproc.shells.results import Field
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

Named = str | int | None


class ShellGetters:
    """Results are at the centre of ``shell``, or of every shell, in the order of ``Results.shells``, if none is named.

    At one of the shell's nodes they are averaged over the smooth wall there, unless ``average`` is false.
    """

    _solution: Solution
    _response: CaseResponse

    def shell_forces(
        self, shell: Named = None, node: Named = None, *, average: bool = True, sign: int | None = None
    ) -> Array:
        """``[Nx, Ny, Nxy, Mx, My, Mxy, Qx, Qy]`` per metre. A positive moment stretches the normal's side."""
        return self._in_shells(self._solution.shell_results.forces, shell, node, average, sign)

    def shell_stresses(
        self, shell: Named = None, node: Named = None, *, average: bool = True, sign: int | None = None
    ) -> Array:
        """``(..., 2, 3)``: ``[sx, sy, sxy]`` on the face on the normal's side, then on the other."""
        return self._in_shells(self._solution.shell_results.stresses, shell, node, average, sign)

    def von_mises(self, shell: Named = None, node: Named = None, *, average: bool = True) -> Array:
        """The stress on the worse face. With a spectrum it bounds every sign of the shaking."""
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
        """The global force and moment, about the point, that all on the normal's side of a plane exerts on the rest.

        The plane cuts every shell and member, or only the shells of ``groups`` and the ``members`` named.
        """
        quantity = cut_forces(self._solution.shell_results, self._response, point, normal, groups, members)
        return self._positions_first(self._response.extreme(quantity, checked_sign(sign)))

    def _in_shells(self, field: Field, shell: Named, node: Named, average: bool, sign: int | None) -> Array:
        results = self._solution.shell_results
        rows, where, index = results.place(shell, node, average)
        return self._positions_first(results.extreme(self._response, field, rows, where, checked_sign(sign))[index])

    def _positions_first(self, values: Array) -> Array:
        return np.moveaxis(values, -1, 0).reshape((*self._response.definition.shape, *values.shape[:-1]))


def checked_sign(sign: int | None) -> int | None:
    if sign not in (None, 1, -1):
        raise InputError(f"sign = {sign!r} is no sign", "Give 1, -1 or None")
    return sign
