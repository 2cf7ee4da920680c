"""The forces on joints in regular waves, static and with the modes' vibration."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fopfem.loads.hull import sea_on_shells
from fopfem.loads.morison import sea_loads
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import summed
from fopfem.models.log import Log
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wave
from fopfem.solvers.analyses.harmonic import ModalLoads, added_response, steady_weights
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.case_response import Quantity
from fopfem.solvers.system import System


@dataclass
class WaveResponse:
    """On the linear system. With no ``basis`` the response is static."""

    model: Model
    system: System
    basis: ModalBasis | None
    forces: Quantity
    log: Log
    _said: set[str] = field(default_factory=set, init=False)

    @property
    def natural(self) -> Array:
        """The frequencies of the modes, in Hz."""
        return self.basis.modes.frequencies if self.basis else np.zeros(0)

    def solve(self, wave: Wave, headings: Array, count: int, item: Item) -> tuple[Array, Array, list[str]]:
        """The static forces ``(braces, 3, headings, phases)``, the modal loads ``(modes, ...)``, and any warnings."""
        log = Log()
        given = self.model, self.system.mesh, LoadCase(wave=wave), headings, np.arange(count) * 360 / count, log, item
        loads = summed([sea_loads(*given), *sea_on_shells(*given)])
        static = self.forces(solve_static(self.system, loads))
        modal = self._modal_loads(loads) if self.basis else np.zeros((0, loads.positions))
        return static.reshape(-1, 3, len(headings), count), modal.reshape(-1, len(headings), count), log.warnings

    def warn_once(self, warnings: list[str]) -> None:
        """Of warnings that differ only in their figures and names, the first."""
        for text in warnings:
            kind = re.sub(r"[\d.]+", "", text.partition(": ")[2])[:24]
            if kind not in self._said:
                self._said.add(kind)
                self.log.warn(text)

    def vibration(self, modal: Array, frequencies: Array, damping: float) -> Array:
        """What inertia and damping add to the forces, under complex modal loads ``(modes, ..., frequencies)``."""
        ratio = frequencies / self.natural.reshape(-1, *[1] * (modal.ndim - 1))
        return np.tensordot(self._inertia, modal * added_response(ratio, damping), 1)

    def in_harmonics(self, static: Array, modal: Array, band: Array, damping: float) -> Array:
        """``(2, braces, headings, 3, 3)``: what vibration under the higher harmonics adds to the products of the
        amplitudes of the forces of ``solve``, and the same times the frequency squared.

        It is the mean over waves of the frequencies in the ``band``, so that no resonance is missed or hit by chance.
        """
        count, (braces, _, headings) = static.shape[-1], static.shape[:3]
        if not self.basis:
            return np.zeros((2, braces, headings, 3, 3))
        order, load_responses = np.arange(2, count // 2), int(np.ceil(np.log(band[1] / band[0]) / damping)) + 1
        rates = order[:, None] * np.linspace(band[0], band[1], 2 * load_responses + 1)[1::2]
        loads = np.fft.rfft(modal)[..., order].swapaxes(0, 1) * 2 / count
        added = loads[..., None] * added_response(
            rates / self.natural[:, None, None], damping
        )  # (headings, modes, ...)
        own = np.fft.rfft(static)[..., order].reshape(3 * braces, headings, -1).swapaxes(0, 1) * 2 / count
        inertia, found = self._inertia, []
        for weight in (np.ones(rates.shape), rates**2):
            flat = (added * np.sqrt(weight / load_responses)).reshape(headings, len(self.natural), -1)
            squares = (flat @ flat.conj().swapaxes(1, 2)).real
            crossed = (own @ (added * weight).mean(axis=-1).conj().swapaxes(1, 2)).real
            left = inertia.reshape(3 * braces, -1) @ squares + 2 * crossed
            found.append(left.reshape(headings, braces, 3, -1) @ inertia.swapaxes(1, 2))
        return np.swapaxes(found, 1, 2)

    def vibrating(self, static: Array, modal: Array, period: float, damping: float) -> Array:
        """The forces of ``solve`` in steady vibration under every harmonic of the wave."""
        phases = np.linspace(0, 2 * np.pi, static.shape[-1], endpoint=False)
        weights = steady_weights(modal, 1 / (period * self.natural), damping, phases)
        return static + np.tensordot(self._inertia, weights, 1)

    @cached_property
    def _inertia(self) -> Array:
        assert self.basis
        return self.forces(solve_static(self.system, self.basis.inertia.loads(self.basis.vectors)))

    @cached_property
    def _modal_loads(self) -> ModalLoads:
        assert self.basis
        return ModalLoads(self.basis)
