"""Steady vibration under loads that repeat, as what the modes add to the static response.

The whole response is the static one, plus the static response to ``Inertia.loads(basis.vectors)`` times the weights
that are found here. Modes that are left out thus respond statically.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import interpolation

STEPS = 16
"""Along a member, between which a mode is taken as straight where it meets the load."""


def added_response(ratio: Array, damping: float) -> Array:
    """A mode's complex steady response over its static one, less 1, under ``exp(i w t)`` at a ``ratio`` of its
    frequency.
    """
    return 1 / (1 - ratio**2 + 2j * damping * ratio) - 1


def steady_weights(modal: Array, ratio: Array, damping: float, phases: Array) -> Array:
    """``(modes, ..., phases)``: the weights of the inertia loads at ``phases`` of the cycle, in radians.

    ``modal`` ``(modes, ..., n)`` holds the modal loads at n equal steps through one cycle, and ``ratio`` ``(modes,)``
    is the cycle's frequency over each mode's.
    """
    count = modal.shape[-1]
    order = np.arange(count // 2 + 1)
    amplitudes = np.fft.rfft(modal) * np.where(2 * order == count, 1, 2) / count
    added = added_response(ratio.reshape(-1, *[1] * (modal.ndim - 1)) * order, damping)
    return (amplitudes * added @ np.exp(1j * np.outer(order, phases))).real


class ModalLoads:
    """Finds the work of loads on each mode, for all positions at once, even where pieces move with the surface."""

    def __init__(self, basis: ModalBasis) -> None:
        count = len(basis.modes.divisions)
        member = np.repeat(np.arange(count), STEPS + 1)
        at = np.tile(np.linspace(0, 1, STEPS + 1), count)
        self._vectors = basis.vectors
        # (members x stations, 6, modes), in member axes
        self._shapes = (interpolation(basis, member, at) @ basis.vectors).reshape(len(at), 6, basis.vectors.shape[1])

    def __call__(self, loads: Loads) -> Array:
        """The modal loads ``(modes, positions)``, for modes of unit mass."""
        width = loads.positions
        modal = np.zeros((self._vectors.shape[1], width))
        if loads.nodal is not None:
            modal += self._vectors[: 6 * len(loads.nodal)].T @ loads.nodal.reshape(-1, width)
        for pieces in loads.along:
            start, end = pieces.span[:, None, 0], pieces.span[:, None, 1]
            at = STEPS * (start + (end - start) * gauss(pieces.force.shape[1])[0][:, None])
            before = np.clip(at.astype(int), 0, STEPS - 1)
            station = pieces.member[:, None, None] * (STEPS + 1) + before
            components = slice(pieces.first, pieces.first + pieces.force.shape[2])
            if pieces.span.shape[2] == 1:
                share = (at - before)[..., None]
                shapes = self._shapes[:, components]
                shapes = (1 - share) * shapes[station[..., 0]] + share * shapes[station[..., 0] + 1]
                modal += shapes.reshape(-1, len(modal)).T @ pieces.force.reshape(-1, width)
            else:
                modal += self._of_moving(station, at - before, pieces.force, components)
        return modal

    def _of_moving(self, station: Array, share: Array, force: Array, components: slice) -> Array:
        """Each force goes to its ``station``, but for the ``share`` that goes to the next."""
        width = force.shape[-1]
        used = np.zeros(len(self._shapes), bool)
        used[station] = used[station + 1] = True
        place = ((np.cumsum(used) - 1)[station] * width + np.arange(width)).ravel()
        size = used.sum() * width
        modal = np.zeros((self._shapes.shape[2], width))
        for component, shapes in enumerate(self._shapes[used, components].swapaxes(0, 1)):
            onward = force[:, :, component] * share
            lumped = np.bincount(place, (force[:, :, component] - onward).ravel(), size)
            lumped += np.bincount(place + width, onward.ravel(), size)
            modal += shapes.T @ lumped.reshape(-1, width)
        return modal
