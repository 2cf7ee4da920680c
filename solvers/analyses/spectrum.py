"""Response spectra. Every result is found in each mode first, and only then combined into a peak."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, forces_times, summed
from fopfem.models.schema.seismic import Spectrum
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.eigen import repeats
from fopfem.solvers.inertia import translations

ROWS_IN_CACHE = 1024
COMPANION = 0.3  # of the 100-30 rule


@dataclass(frozen=True)
class PeakRule:
    """How values in the states of ``modal_loads`` become one unsigned peak at each heading."""

    weights: Array  # (3, states) of each state, for shaking along x, y and z
    correlation: Array  # (states, states)
    directions: str  # srss or 100-30
    others: tuple[Array, ...] = ()  # more correlations, which may have one for each direction. The greatest peak counts
    headings: Array | None = None  # in degrees, by which x and y are turned
    turned: Array | None = None  # the weights at a heading of 90 degrees

    @cached_property
    def _forms(self) -> tuple[Array, Array]:
        """The squared peaks as quadratic forms ``(correlations, directions, terms, states, states)``, and the factors
        ``(terms, headings)`` on the terms. Under SRSS the directions are summed to one.
        """
        correlations = np.array(
            [
                np.broadcast_to(correlation, (3, *self.correlation.shape))
                for correlation in (self.correlation, *self.others)
            ]
        )

        def form(left: Array, right: Array) -> Array:
            forms = left[:, :, None] * correlations * right[:, None, :]
            return forms.sum(axis=1, keepdims=True) if self.directions == "srss" else forms

        unturned = form(self.weights, self.weights)
        if self.headings is None or self.turned is None:
            return unturned[:, :, None], np.ones((1, 1))
        turned, mixed = form(self.turned, self.turned), form(self.weights * ((1,), (1,), (0,)), self.turned)
        mixed = mixed + mixed.swapaxes(2, 3)
        if max(np.abs(turned - unturned).max(), np.abs(mixed).max()) <= 1e-12 * np.abs(unturned).max():
            return unturned[:, :, None], np.ones((1, 1))
        cos, sin = np.cos(np.radians(self.headings)), np.sin(np.radians(self.headings))
        return np.stack([unturned, turned, mixed], axis=2), np.array([cos**2, sin**2, cos * sin])

    def peak(self, values: Array) -> Array:
        """The last axis, of states, becomes one of headings. It has length 1 if they are all alike."""
        forms, factors = self._forms
        flat, flat_forms = values.reshape(-1, values.shape[-1]), forms.reshape(-1, *forms.shape[-2:])
        terms = np.empty((len(flat_forms), len(flat)))
        for low in range(0, len(flat), ROWS_IN_CACHE):
            block = flat[low : low + ROWS_IN_CACHE]
            terms[:, low : low + ROWS_IN_CACHE] = [np.einsum("ns,ns->n", block @ form, block) for form in flat_forms]
        squares = terms.reshape(*forms.shape[:3], len(flat)).swapaxes(2, 3) @ factors
        peaks = np.sqrt(np.maximum(squares.max(axis=0), 0.0))
        combined = COMPANION * peaks.sum(axis=0) + (1 - COMPANION) * peaks.max(axis=0)
        return combined.reshape(*values.shape[:-1], factors.shape[1])

    def products(self, values: Array) -> Array:
        """``(correlations, ..., n, n, headings)`` from ``(..., n, states)``, under SRSS of the directions. The squared
        peak of any sum of the n values is the greatest of these quadratic forms of its factors.
        """
        forms, factors = self._forms
        flat, size = values.reshape(-1, *values.shape[-2:]), values.shape[-2]
        products = np.empty((len(forms), len(factors), len(flat), size, size))
        step = ROWS_IN_CACHE // size
        for low in range(0, len(flat), step):
            block = flat[low : low + step]
            for index in np.ndindex(products.shape[:2]):
                form = forms[index[0], 0, index[1]]
                weighted = (block.reshape(-1, len(form)) @ form).reshape(block.shape)
                np.matmul(weighted, block.swapaxes(1, 2), out=products[index][low : low + step])
        by_heading = np.moveaxis(products, 1, -1) if len(factors) == 1 else np.moveaxis(products, 1, -1) @ factors
        return by_heading.reshape(len(forms), *values.shape[:-1], size, factors.shape[1])


def modal_loads(basis: ModalBasis) -> Loads:
    """The inertia loads of a unit acceleration in each mode, then of the mass that the modes miss along x, y and z.

    Solved statically, they give the modes' forces with the mass along each member.
    """
    missed = translations(len(basis.refined.mesh.points)) - basis.vectors @ basis.modes.excitation
    loads = basis.inertia.loads(np.column_stack([basis.vectors, missed]))
    return summed([loads, forces_times(basis.lift, -np.eye(loads.positions)[-1])]) if basis.lift else loads


def cqc_correlation(frequencies: Array, damping: float) -> Array:
    """Der Kiureghian (1981), for equal damping."""
    ratio = frequencies[:, None] / frequencies
    above = 8 * damping**2 * (1 + ratio) * ratio**1.5
    return above / ((1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2)


def srss_correlation(frequencies: Array) -> Array:
    """Repeated modes move as one, or the answer would turn with their arbitrary axes."""
    group = repeats(frequencies**2)
    return (group[:, None] == group).astype(float)


def peak_rule(
    frequencies: Array,
    excitation: Array,
    spectrum: Spectrum,
    accelerations: Array,
    headings: Array | None = None,
    in_phase: Array | None = None,
) -> PeakRule:
    """``accelerations`` ``(3, modes + 1)`` are those of each mode, and then of the missing mass.

    ``in_phase`` ``(3, modes)`` is the share of each mode's peak that is the ground's own acceleration. Those shares
    add with their signs, to each other and to the missing mass.
    """
    count = len(frequencies)
    among_modes = [] if spectrum.combine == "srss" else [cqc_correlation(frequencies, spectrum.damping)]
    if spectrum.combine != "cqc":
        among_modes.append(srss_correlation(frequencies))
    correlations = [np.pad(correlation, (0, 3)) for correlation in among_modes]
    for correlation in correlations:
        correlation[count:, count:] = 1.0  # the missing mass along x and y, of one turned component
    if in_phase is not None and in_phase.any():
        rigid = np.pad(in_phase, ((0, 0), (0, 3)), constant_values=1.0)[:, :, None]
        vibrating = np.sqrt(1 - rigid**2)
        correlations.append(rigid * rigid.swapaxes(1, 2) + vibrating * correlations[0] * vibrating.swapaxes(1, 2))
    along = np.vstack([excitation, np.eye(3) * spectrum.missing_mass]).T
    at_states = np.column_stack([accelerations, accelerations[:, count], accelerations[:, count]])
    turned = None if headings is None else np.array([along[1], -along[0], along[2]]) * at_states
    return PeakRule(
        along * at_states, correlations[0], spectrum.combine_directions, tuple(correlations[1:]), headings, turned
    )
