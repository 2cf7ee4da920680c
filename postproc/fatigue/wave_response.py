"""The forces on joints in regular waves, static and with the modes' vibration."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.sea import sea_on_structure
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import summed
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.sea import Wave
from fopfem.solvers.analyses.harmonic import ModalLoads, added_response, steady_weights
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.case_response import Quantity
from fopfem.solvers.system import System


@dataclass
class WaveResponse:
    """Solves regular waves on the linear system, and keeps only the braces' forces.

    Attributes:
        basis: None for the static response.
        forces: ``HotSpots.forces``.
        log: Takes the warnings of ``warn_once``.
    """

    problem: Problem
    system: System
    basis: ModalBasis | None
    forces: Quantity
    log: Log
    _warned: set[str] = field(default_factory=set, init=False)

    @property
    def natural(self) -> Array:
        """The frequencies of the modes, in Hz."""
        return self.basis.modes.frequencies if self.basis else np.zeros(0)

    def solve(self, wave: Wave, headings: Array, count: int, item: Item) -> tuple[Array, Array, list[Message]]:
        """One wave at some ``headings`` in degrees, and at ``count`` equal phases.

        Returns:
            The static forces ``(braces, 3, headings, phases)``, the modal loads ``(modes, headings, phases)``, and
            the warnings of the wave.
        """
        log = Log()
        phases = np.arange(count) * 360 / count
        loads = summed(sea_on_structure(LoadContext(self.problem, LoadCase(wave=wave), item, log), headings, phases))
        static = self.forces(solve_static(self.system, loads))
        modal = self._modal_loads(loads) if self.basis else np.zeros((0, loads.positions))
        return static.reshape(-1, 3, len(headings), count), modal.reshape(-1, len(headings), count), log.warnings

    def warn_once(self, warnings: Iterable[Message]) -> None:
        """Of warnings that differ only in their figures and names, logs the first."""
        for warning in warnings:
            text = warning.arguments.get("text")  # that which ``about`` puts after the item
            template = text.template if isinstance(text, Message) else warning.template
            if template not in self._warned:
                self._warned.add(template)
                self.log.warn(warning)

    def vibration(self, modal: Array, frequencies: Array, damping: float) -> Array:
        """What inertia and damping add to the forces, under complex modal loads ``(modes, ..., frequencies)``."""
        ratio = frequencies / self.natural.reshape(-1, *[1] * (modal.ndim - 1))
        return np.tensordot(self._inertia, modal * added_response(ratio, damping), 1)

    def with_vibration(self, static: Array, modal: Array, period: float, damping: float) -> Array:
        """The forces of ``solve`` in steady vibration under every harmonic of the wave."""
        phases = np.linspace(0, 2 * np.pi, static.shape[-1], endpoint=False)
        weights = steady_weights(modal, 1 / (period * self.natural), damping, phases)
        return static + np.tensordot(self._inertia, weights, 1)

    def higher_harmonics(self, static: Array, modal: Array, band: Array, damping: float) -> Array:
        """What vibration under the higher harmonics adds to the products of the amplitudes of the forces of ``solve``.

        It is the mean over waves of the frequencies in the ``band``, which is a lower and an upper one in Hz. So no
        resonance is missed or hit by chance.

        Returns:
            ``(2, braces, headings, 3, 3)``: that covariance, and the same weighted by the frequency squared.
        """
        braces, _, headings, count = static.shape
        if not self.basis:
            return np.zeros((2, braces, headings, 3, 3))
        orders = np.arange(2, count // 2)
        samples = int(np.ceil(np.log(band[1] / band[0]) / damping)) + 1
        frequencies = orders[:, None] * np.linspace(band[0], band[1], 2 * samples + 1)[1::2]
        loads = np.fft.rfft(modal)[..., orders].swapaxes(0, 1) * 2 / count
        # (headings, modes, orders, samples)
        added = loads[..., None] * added_response(frequencies / self.natural[:, None, None], damping)
        # (headings, braces x 3, orders)
        amplitudes = np.fft.rfft(static)[..., orders].reshape(3 * braces, headings, -1).swapaxes(0, 1) * 2 / count
        covariances = []
        for weight in (np.ones(frequencies.shape), frequencies**2):
            flat = (added * np.sqrt(weight / samples)).reshape(headings, len(self.natural), -1)
            squares = (flat @ flat.conj().swapaxes(1, 2)).real
            crossed = (amplitudes @ (added * weight).mean(axis=-1).conj().swapaxes(1, 2)).real
            by_mode = self._inertia.reshape(3 * braces, -1) @ squares + 2 * crossed
            covariances.append(by_mode.reshape(headings, braces, 3, -1) @ self._inertia.swapaxes(1, 2))
        return np.swapaxes(covariances, 1, 2)

    @cached_property
    def _inertia(self) -> Array:
        """``(braces, 3, modes)``: the forces under each mode's inertia loads."""
        assert self.basis
        return self.forces(solve_static(self.system, self.basis.inertia.loads(self.basis.vectors)))

    @cached_property
    def _modal_loads(self) -> ModalLoads:
        assert self.basis
        return ModalLoads(self.basis)
