"""Which modes a record or a table of load excites. The step and the duration of a history follow from this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.history import AXES
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.transient.oscillators import Oscillators
from fopfem.solvers.inertia import translations

MASS_THAT_COUNTS, ENERGY_THAT_COUNTS, BASE_THAT_COUNTS = 0.05, 0.01, 0.02
"""A mode's share of the free mass, of the strain energy, and of the force on the base."""
ENOUGH_ENERGY = 0.9
"""The share of a sudden load's strain energy that the modes should hold."""
STILL_GROWING = 1.005
"""A mode's amplitude at the record's end over its peak until then, beyond which the history goes on."""


def shaken_periods(modes: Modes, axes: Iterable[str]) -> list[float]:
    """Falling, in s, of the modes with a real share of the mass along one of the ``axes``. Else of the first mode."""
    columns = [AXES.index(axis) for axis in axes]
    holds_mass = (modes.effective_mass > MASS_THAT_COUNTS * modes.free_mass)[:, columns].any(axis=1)
    frequencies = modes.frequencies[holds_mass] if holds_mass.any() else modes.frequencies[:1]
    return (1 / frequencies).tolist()


def peaks_after_record(periods: Sequence[float], damping: float, step: float, ground: Array) -> bool:
    """Whether a mode's free vibration after the accelerations ``ground`` ``(steps, 3)`` passes its peak until then."""
    oscillators = Oscillators(1 / np.repeat(periods, 3), damping, step)
    elastic, speed = oscillators.advance(np.tile(ground, len(periods)))
    return bool((np.hypot(elastic[-1], speed[-1]) > STILL_GROWING * np.abs(elastic).max(axis=0)).any())


@dataclass(frozen=True)
class TableExcitation:
    """What a load that is scaled by a table does to the modes.

    Attributes:
        excited_period: In s, the shortest among the modes that hold a real share of its strain energy.
        base_period: In s, the shortest whose vibration shows in the force on the base.
        energy_share: Of its static strain energy, in all the modes together.
        needs_more_modes: True if it is sudden, and much of its energy is in modes that were not found.
    """

    excited_period: float
    base_period: float
    energy_share: float
    needs_more_modes: bool


def table_excitation(basis: ModalBasis, forces: Array, table: Array) -> TableExcitation:
    """For ``forces`` ``(unknowns of the refined mesh,)`` times the factors in a ``table`` ``(rows, 2)`` of times."""
    periods = 1 / basis.modes.frequencies
    times, factors = table.T
    slope = np.abs(np.diff(factors) / np.diff(times)).max()
    greatest = np.abs(factors).max()
    energy = _energy_shares(basis, forces)
    excited = np.flatnonzero(energy > ENERGY_THAT_COUNTS)
    # A jump makes every mode vibrate, and a ramp does so by its slope times 2 / w.
    amplitudes = np.minimum(abs(factors[0]) + slope * periods / np.pi, greatest) / (greatest or 1.0)
    # High modes carry a greater share of the force than of the energy.
    on_base = np.flatnonzero(amplitudes * _base_shares(basis, forces) > BASE_THAT_COUNTS)
    sudden = factors[0] != 0 or slope * periods[-1] > greatest
    possible_modes = np.count_nonzero(basis.system.constraints.reduced(basis.inertia.matrix).diagonal())
    return TableExcitation(
        excited_period=float(periods[excited.max(initial=0)]),
        base_period=float(periods[on_base.max(initial=0)]),
        energy_share=float(energy.sum()),
        needs_more_modes=bool(sudden and 0 < energy.sum() < ENOUGH_ENERGY and possible_modes > len(periods)),
    )


def _energy_shares(basis: ModalBasis, forces: Array) -> Array:
    """Each mode's share of the strain energy under static forces."""
    free = basis.system.constraints.expand.T @ forces
    work = float(free @ basis.system.factor.solve(free[:, None])[:, 0])
    return (basis.vectors.T @ forces / (2 * np.pi * basis.modes.frequencies)) ** 2 / (work or 1.0)


def _base_shares(basis: ModalBasis, forces: Array) -> Array:
    """Each mode's share of the force on the base under static forces."""
    rigid = translations(len(basis.refined.mesh.points))
    participation = np.linalg.norm(basis.vectors.T @ (basis.inertia.matrix @ rigid), axis=1)
    return np.abs(basis.vectors.T @ forces) * participation / (np.linalg.norm(np.abs(forces) @ rigid) or np.inf)
