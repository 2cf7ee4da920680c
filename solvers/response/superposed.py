"""A case as a sum of the linear responses to its loads. Nothing is added up until it is asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self, TypeVar

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.spectrum import PeakRule
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam_forces import rows_of, section_forces, summed_forces
from fopfem.solvers.response.case_response import WINDOW, CaseResponse, Quantity, loads_of
from fopfem.solvers.response.definition import CaseDefinition, SpectrumTerm, Term
from fopfem.solvers.response.deflection import member_motion
from fopfem.solvers.response.resultants import greatest_resultants, peaks_and_squares
from fopfem.solvers.response.step_results import at_positions

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class SuperposedResponse(CaseResponse):
    """Adds up the definition's terms.

    Attributes:
        load_responses: By the names that the terms use.
        cache: Keeps a spectrum's peak forces, which each combination with that spectrum asks for again.
    """

    load_responses: Mapping[str, LoadResponse]
    cache: Cache = field(default_factory=Cache, repr=False)

    @property
    def sources(self) -> dict[str, LoadResponse]:
        names = [term.load for term in self.definition.terms]
        names += [bound.load for spectrum in self.spectra for bound in spectrum.bounds]
        return {name: self.load_responses[name] for name in names}

    def steady(self, quantity: Quantity) -> Array:
        definition = self.definition
        if not definition.terms:
            return np.zeros(
                (*quantity(self.load_responses[definition.spectrum_terms[0].load]).shape[:-1], definition.positions)
            )
        if definition.times is not None:
            return self._in_time(quantity)
        total = None
        # Smallest first, so that the largest array is added to once.
        for term in sorted(definition.terms, key=self._positions_of):
            load = self.load_responses[term.load]
            values = quantity(load)
            if term.weights is None:
                values = values.reshape(*values.shape[:-1], *load.grid)
            else:
                values = (values.reshape(-1, values.shape[-1]) @ term.weights).reshape(
                    *values.shape[:-1], *definition.grid
                )
            values = values if term.factor == 1 else term.factor * values
            is_new = term.weights is not None or term.factor != 1  # and so no load's own array
            if total is None:
                total = values
            elif is_new and values.shape[-2:] == definition.grid and values.dtype == total.dtype == float:
                total = np.add(total, values, out=values)
            else:
                total = total + values
        assert total is not None
        lead = total.shape[:-2]
        if total.shape[-2:] != definition.grid:
            total = np.broadcast_to(total, (*lead, *definition.grid)).copy()
        return total.reshape(*lead, definition.positions)

    def _in_time(self, quantity: Quantity) -> Array:
        """One product of the quantity in all solved positions with their factors, a window at a time."""
        terms, count = self.definition.terms, self.definition.positions
        by_load = {load: quantity(self.load_responses[load]) for load in dict.fromkeys(term.load for term in terms)}
        columns = [
            term.factor * (by_load[term.load] if term.weights is None else by_load[term.load] @ term.weights)
            for term in terms
        ]
        values = np.concatenate(columns, axis=-1)
        flat = values.reshape(-1, values.shape[-1])
        total = np.empty((len(flat), count))
        for first in range(0, count, WINDOW):
            rows = slice(first, min(first + WINDOW, count))
            ones = np.ones((rows.stop - first, 1))
            series = [ones if term.series is None else term.series[rows] for term in terms]
            np.matmul(flat, np.concatenate(series, axis=1).T, out=total[:, rows])
        return total.reshape(*values.shape[:-1], count)

    def _of_terms(self, terms: list[Term]) -> Self:
        return replace(self, definition=replace(self.definition, terms=tuple(terms)))

    def without_inertia(self) -> Self:
        return self._of_terms([term for term in self.definition.terms if not term.inertia])

    def moving(self, quantity: Quantity) -> Array | float:
        terms = [term for term in self.definition.terms if term.series is not None]
        return self._of_terms(terms).steady(quantity) if terms else 0.0

    def _positions_of(self, term: Term) -> int:
        if term.weights is not None:
            return self.definition.positions
        return int(np.prod(self.load_responses[term.load].grid))

    def member_lines(self, rows: Array, at: Array) -> Quantity:
        return member_motion(self, rows, at)

    def spectral_peak(self, quantity: Quantity) -> Array | None:
        return self._summed_peaks(lambda bound: bound.rule.peak(quantity(self.load_responses[bound.load])))

    def _summed_peaks(self, peak: Callable[[SpectrumTerm], Array]) -> Array | None:
        peaks = [abs(spectrum.factor) * reduce(np.maximum, map(peak, spectrum.bounds)) for spectrum in self.spectra]
        return self._over_phases(reduce(np.add, peaks)) if peaks else None

    def _over_phases(self, by_heading: Array) -> Array:
        """Spreads a last axis of headings over the phases. One of length 1 stays so."""
        phases = self.definition.grid[1]
        return by_heading if by_heading.shape[-1] == 1 or phases == 1 else np.repeat(by_heading, phases, axis=-1)

    def steady_forces(self, rows: Array, at: Array) -> Array:
        """With the largest array written once."""
        definition, terms, forces = self.definition, self.definition.terms, self.forces(rows, at)
        if not terms:
            return np.zeros((*at.shape, 6, definition.positions))
        if definition.times is not None:
            return self.steady(forces)
        mixed = [term for term in terms if term.weights is not None and self.load_responses[term.load].along]
        if mixed and len(mixed) < len(terms):
            others = [term for term in terms if not any(term is other for other in mixed)]
            total = self._of_terms(others).steady_forces(rows, at)
            total += self._of_terms(mixed).steady(forces)
            return total
        whole = [term for term in terms if self._positions_of(term) == definition.positions]
        rest = [term for term in terms if self._positions_of(term) != definition.positions]
        if mixed or not whole or any(self.load_responses[term.load].grid[1] > 1 for term in rest):
            return self.steady(forces)
        start = self._of_terms(whole).steady(lambda load: rows_of(load.start_forces, rows))
        along = [(pieces, term.factor) for term in whole for pieces in self.load_responses[term.load].along]
        by_heading = None
        if rest:
            by_heading = replace(self, definition=replace(definition, terms=tuple(rest), phases=None)).steady(forces)
        return summed_forces(self.mesh.members, start, along, rows, at, by_heading)

    def spectral_forces(self, rows: Array, at: Array) -> Array | None:
        return self._summed_peaks(lambda bound: self._cached(_peak_forces, bound, rows, at))

    def _cached(self, function: Callable[..., Answer], bound: SpectrumTerm, rows: Array, at: Array) -> Answer:
        return self.cache.call(function, self.mesh, self.load_responses[bound.load], bound.rule, rows, at)

    def force_states(self, rows: Array, at: Array, symmetric: Array | None = None) -> Array:
        steady = self.steady_forces(rows, at)
        # The 100-30 rule is no quadratic form, so three peaks do not give the others.
        quadratic = all(spectrum.rule.directions == "srss" for spectrum in self.spectra)
        if symmetric is None or not symmetric.any() or not quadratic:
            return _with_peaks(steady, self.spectral_forces(rows, at))
        peak = self._summed_peaks(lambda bound: self._cached(peaks_and_squares, bound, rows, at)[0])
        if peak is None:
            return steady
        squares = []
        for spectrum in self.spectra:
            bounds = [self._cached(peaks_and_squares, bound, rows, at)[1] for bound in spectrum.bounds]
            squares.append(spectrum.factor**2 * np.concatenate([self._over_phases(bound) for bound in bounds], axis=1))
        return greatest_resultants(_with_peaks(steady, peak), steady, squares, symmetric)

    def only(self, position: int) -> Self:
        if self.definition.times is not None:
            return self.during(np.array([position]))
        definition, load_responses, terms = self.definition, dict(self.load_responses), []
        row, column = divmod(position, definition.grid[1])
        for term in definition.terms:
            if term.weights is None:
                load = self.load_responses[term.load]
                in_its_grid = row % load.grid[0] * load.grid[1] + column % load.grid[1]
                load_responses[term.load] = at_positions(load, np.array([in_its_grid]))
                terms.append(term)
            else:
                terms.append(replace(term, weights=term.weights[:, [position]]))
        headings, phases = (None if angle is None else np.array([angle]) for angle in definition.angles(position))
        spectra = tuple(spectrum.at_heading(row) for spectrum in self.spectra)
        definition = replace(definition, headings=headings, phases=phases, terms=tuple(terms), spectrum_terms=spectra)
        return replace(self, load_responses=load_responses, definition=definition, cache=Cache())

    def applied_loads(self, position: int) -> list[tuple[float, Loads]]:
        alone, applied = self.only(position), []
        for term in alone.definition.terms:
            load = alone.load_responses[term.load]
            if load.nodal is not None and not term.inertia:
                loads = loads_of(self.mesh, load)
                applied.append((term.factor, loads if term.series is None else _mixed(loads, term.series[0])))
        return applied


def modal_responses(response: CaseResponse) -> dict[str, CaseResponse]:
    """For each ``SpectrumTerm.load`` of a case, the response with one position a modal state."""
    responses: dict[str, CaseResponse] = {}
    for name in (bound.load for spectrum in response.spectra for bound in spectrum.bounds):
        headings, phases = (np.zeros(count) for count in response.sources[name].grid)
        responses[name] = replace(response, definition=CaseDefinition(name, {}, headings, phases, (Term(name),)))
    return responses


def with_modal_states(response: CaseResponse, states: tuple[Term, ...]) -> CaseResponse:
    """A case with mixes of its modes that act at one time, in place of its spectra's peaks."""
    if not response.spectra:
        return response
    return replace(response, definition=replace(response.definition.with_terms(*states), spectrum_terms=()))


def _peak_forces(mesh: Mesh, load: LoadResponse, rule: PeakRule, rows: Array, at: Array) -> Array:
    return rule.peak(section_forces(mesh.members, load.start_forces, load.along, rows, at))


def _with_peaks(steady: Array, peak: Array | None) -> Array:
    """The states of ``CaseResponse.force_states``."""
    if peak is None:
        return steady
    states = np.tile(steady + np.copysign(peak, steady), 2)
    states[:, :, 0] = np.concatenate([steady[:, :, 0] + peak[:, :, 0], steady[:, :, 0] - peak[:, :, 0]], axis=-1)
    return states


def _mixed(loads: Loads, factors: Array) -> Loads:
    """The patterns of a history at one step. Pieces that move with the surface are taken at the nearest phase."""
    nearest = np.arange(len(factors)) == factors.argmax()
    along = []
    for pieces in loads.along:
        if pieces.span.shape[2] == 1:
            along.append(replace(pieces, force=pieces.force[:] @ factors[:, None]))
        else:
            along.append(replace(pieces, span=pieces.span[:][..., nearest], force=pieces.force[:][..., nearest]))
    nodal = None if loads.nodal is None else loads.nodal[:] @ factors[:, None]
    on_shells = None if loads.on_shells is None else loads.on_shells[:] @ factors[:, None]
    return Loads(along=tuple(along), nodal=nodal, on_shells=on_shells)
