"""A load case or a combination as a sum of solved parts. Nothing is added up until it is asked for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import reduce

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.spectrum import PeakRule
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam_forces import rows_of, section_axial, section_forces, summed_forces

Quantity = Callable[[LoadResponse], Array]
"""Any result that is linear in a response, with the response's positions as its last axis."""
WINDOW = 4096
"""The steps of a history that are worked on at once."""


@dataclass(frozen=True)
class Term:
    """A part times a factor. Its grid is spread over the case's, unless ``weights`` mix its positions into them."""

    part: str
    factor: float = 1.0
    weights: Array | None = None  # (the part's positions, the case's)
    series: Bulk | None = None  # (steps, the part's positions) in a history, whose other terms have one position
    inertia: bool = False  # in a history: not part of the static answer


@dataclass(frozen=True)
class SpectrumTerm:
    """The unsigned peak of a spectrum, times a factor."""

    part: str
    rule: PeakRule
    factor: float = 1.0
    stiffer: "Shaking | None" = None  # the same on stiffer piles. The greater of the two peaks counts
    periods: Array | None = None  # of its modes, and their ``Modes.excitation``, for the report
    excitation: Array | None = None

    @property
    def bounds(self) -> tuple["Shaking", ...]:
        return (self, self.stiffer) if self.stiffer else (self,)

    def at_heading(self, row: int) -> "Shaking":
        if self.rule.headings is None:
            return self
        rule = replace(self.rule, headings=self.rule.headings[[row]])
        return replace(self, rule=rule, stiffer=self.stiffer and self.stiffer.at_heading(row))


@dataclass(frozen=True)
class CaseDefinition:
    """How a case is made of parts. Headings and phases are in degrees, and None if it has no such axis."""

    name: str
    factors: dict[str, float]  # on the load cases that it holds; a load case holds itself
    headings: Array | None = None
    phases: Array | None = None
    terms: tuple[Term, ...] = ()
    spectrum_terms: tuple[SpectrumTerm, ...] = ()
    residual: float = 0.0
    second_order: bool = False
    times: Array | None = None  # of a history, which has no other axis
    sway_lengths: Array | None = None  # (members, 2) the effective lengths that its sways give, about y and z
    pile_euler_loads: Array | None = None  # (piles,) infinite where the soil holds a pile

    @property
    def is_combination(self) -> bool:
        return self.name not in self.factors

    @property
    def grid(self) -> tuple[int, int]:
        if self.times is not None:
            return 1, len(self.times)
        return 1 if self.headings is None else len(self.headings), 1 if self.phases is None else len(self.phases)

    @property
    def positions(self) -> int:
        return self.grid[0] * self.grid[1]

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the axes that users see."""
        return tuple(len(axis) for axis in (self.headings, self.phases, self.times) if axis is not None)

    def angles(self, position: int) -> tuple[float | None, float | None]:
        """The heading and phase of a position."""
        row, column = divmod(position, self.grid[1])
        return (
            None if self.headings is None else float(self.headings[row]),
            None if self.phases is None else float(self.phases[column]),
        )

    def time(self, position: int) -> float | None:
        return None if self.times is None else float(self.times[position])

    def during(self, steps: Array) -> "Recipe":
        """A history at some of its steps, which rise."""
        assert self.times is not None
        terms = (one if one.series is None else replace(one, series=_rows(one.series, steps)) for one in self.terms)
        return replace(self, times=self.times[steps], terms=tuple(terms))

    def place(self, position: int) -> str:
        """A position in words, to follow the case's name."""
        if self.times is not None:
            return f", time {self.times[position]:.6g} s"
        angles = zip(("heading", "phase"), self.angles(position), strict=True)
        return "".join(f", {axis} {angle:g}" for axis, angle in angles if angle is not None)


@dataclass(frozen=True)
class CaseResponse:
    """A case's results in bulk, with positions on the last axis."""

    mesh: Mesh
    shear: bool
    load_responses: Mapping[str, LoadResponse]
    definition: CaseDefinition

    def is_unchanged(self, earlier: "State") -> bool:
        """Whether it is made of the very same objects, so that what was found for the ``earlier`` one still holds."""
        keys = [field.name for field in fields(CaseDefinition) if field.name != "residual"]
        same_recipe = all(getattr(self.definition, key) is getattr(earlier.definition, key) for key in keys)
        load_responses = [term.part for term in self.definition.terms]
        load_responses += [
            bound.part for spectrum_term in self.definition.spectrum_terms for bound in spectrum_term.bounds
        ]
        return (
            same_recipe
            and self.mesh is earlier.mesh
            and all(self.load_responses[n] is earlier.load_responses[n] for n in load_responses)
        )

    def steady(self, quantity: Quantity) -> Array:
        """``(..., positions)``: the quantity under all but the spectra."""
        definition = self.definition
        if not definition.terms:
            return np.zeros(
                (*quantity(self.load_responses[definition.spectrum_terms[0].part]).shape[:-1], definition.positions)
            )
        if definition.times is not None:
            return self._in_time(quantity)
        total = None
        # Smallest first, so that the largest array is added to once.
        for term in sorted(definition.terms, key=self._positions_of):
            part = self.load_responses[term.part]
            values = quantity(part)
            if term.weights is None:
                values = values.reshape(*values.shape[:-1], *part.grid)
            else:
                values = (values.reshape(-1, values.shape[-1]) @ term.weights).reshape(
                    *values.shape[:-1], *definition.grid
                )
            values = values if term.factor == 1 else term.factor * values
            is_new = term.weights is not None or term.factor != 1  # and so no part's own array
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
        found = {part: quantity(self.load_responses[part]) for part in dict.fromkeys(term.part for term in terms)}
        columns = [
            one.factor * (found[one.part] if one.weights is None else found[one.part] @ one.weights) for one in terms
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

    def during(self, steps: Array) -> "State":
        return replace(self, definition=self.definition.during(steps))

    def windows(self) -> Iterator["State"]:
        """A history in stretches of time, in order, so that results for the whole model fit in memory."""
        count = self.definition.positions
        if self.definition.times is None or count <= WINDOW:
            yield self
            return
        for first in range(0, count, WINDOW):
            yield self.during(np.arange(first, min(first + WINDOW, count)))

    def without_inertia(self) -> "State":
        terms = tuple(term for term in self.definition.terms if not term.inertia)
        return replace(self, definition=replace(self.definition, terms=terms))

    def moving(self, quantity: Quantity) -> Array | float:
        """The part of ``steady`` that histories give, on the linear foundation; 0 if the case holds none."""
        terms = tuple(term for term in self.definition.terms if term.series is not None)
        return replace(self, definition=replace(self.definition, terms=terms)).steady(quantity) if terms else 0.0

    def _positions_of(self, term: Term) -> int:
        return (
            self.definition.positions if term.weights is not None else int(np.prod(self.load_responses[term.part].grid))
        )

    def spectral_peak(self, quantity: Quantity) -> Array | None:
        """``(..., positions)``: how far the spectra move the quantity either way; None if the case holds none.

        The last axis has length 1 if that is the same at every heading.
        """
        return self._summed_peaks(lambda one: one.rule.peak(quantity(self.load_responses[one.part])))

    def _summed_peaks(self, peak: Callable[[SpectrumTerm], Array]) -> Array | None:
        peaks = [abs(one.factor) * reduce(np.maximum, map(peak, one.bounds)) for one in self.definition.spectrum_terms]
        return self.at_positions(reduce(np.add, peaks)) if peaks else None

    def at_positions(self, by_heading: Array) -> Array:
        """Spreads a last axis of headings over the phases. One of length 1 stays so."""
        phases = self.definition.grid[1]
        return by_heading if by_heading.shape[-1] == 1 or phases == 1 else np.repeat(by_heading, phases, axis=-1)

    def extreme(self, quantity: Quantity, sign: int | None = None) -> Array:
        """The steady value with the swing added (``sign`` 1), taken off (-1), or on the side that is further from 0."""
        steady, spectral_peak = self.steady(quantity), self.spectral_peak(quantity)
        if spectral_peak is None:
            return steady
        return steady + spectral_peak * (np.where(steady < 0, -1, 1) if sign is None else sign)

    def forces(self, rows: Array, at: Array) -> Quantity:
        """The member forces ``(rows, k, 6, positions)`` at the shares ``at`` ``(rows, k)``. Keep the rows close."""
        return lambda part: section_forces(self.mesh.members, part.start_forces, part.along, rows, at)

    def axial(self, rows: Array, at: Array) -> Quantity:
        """The first of those forces, ``(rows, k, positions)``, at far less cost."""
        return lambda part: section_axial(self.mesh.members, part.start_forces, part.along, rows, at)

    def steady_forces(self, rows: Array, at: Array) -> Array:
        """``steady(forces(rows, at))``, with the largest array written once."""
        definition = self.definition
        if not definition.terms:
            return np.zeros((*at.shape, 6, definition.positions))
        if definition.times is not None:
            return self.steady(self.forces(rows, at))
        mixed = [term for term in definition.terms if term.weights is not None and self.load_responses[term.part].along]
        if mixed and len(mixed) < len(definition.terms):
            others = tuple(term for term in definition.terms if not any(term is one for one in mixed))
            forces = replace(self, definition=replace(definition, terms=others)).steady_forces(rows, at)
            forces += replace(self, definition=replace(definition, terms=tuple(mixed))).steady(self.forces(rows, at))
            return forces
        whole = [term for term in definition.terms if self._positions_of(term) == definition.positions]
        rest = tuple(term for term in definition.terms if self._positions_of(term) != definition.positions)
        if mixed or not whole or any(self.load_responses[term.part].grid[1] > 1 for term in rest):
            return self.steady(self.forces(rows, at))
        start = replace(self, definition=replace(definition, terms=tuple(whole))).steady(
            lambda part: rows_of(part.start_forces, rows)
        )
        along = [(pieces, term.factor) for term in whole for pieces in self.load_responses[term.part].along]
        coarse = (
            replace(self, definition=replace(definition, terms=rest, phases=None)).steady(self.forces(rows, at))
            if rest
            else None
        )
        return summed_forces(self.mesh.members, start, along, rows, at, coarse)

    def spectral_forces(self, rows: Array, at: Array) -> Array | None:
        """``spectral_peak(forces(rows, at))``. The peaks are kept, as each combination with that spectrum asks again."""
        key = rows.tobytes(), at.tobytes()

        def kept_peak(one: SpectrumTerm) -> Array:
            if key not in one.rule.cache:
                one.rule.cache[key] = one.rule.peak(self.forces(rows, at)(self.load_responses[one.part]))
            return one.rule.cache[key]

        return self._summed_peaks(kept_peak)

    def force_states(self, rows: Array, at: Array) -> Array:
        """Member forces in every state that a check must meet: ``(rows, k, 6, responses)``.

        With no spectrum the states are the positions. With one they are the positions with the axial swing added,
        and then with it taken off; the other forces are at their greatest magnitude in both.
        """
        steady, spectral_peak = self.steady_forces(rows, at), self.spectral_forces(rows, at)
        if spectral_peak is None:
            return steady
        both = np.tile(steady + np.copysign(spectral_peak, steady), 2)
        both[:, :, 0] = np.concatenate(
            [steady[:, :, 0] + spectral_peak[:, :, 0], steady[:, :, 0] - spectral_peak[:, :, 0]], axis=-1
        )
        return both

    def stations(self, rows: Array, count: int) -> Array:
        """``(rows, k)`` rising shares: ``count`` equal steps, and both sides of each concentrated load. Rows rise."""
        extra = self.marks(rows, _concentrated)
        even = np.tile(np.linspace(0, 1, count), (len(rows), 1))
        return np.sort(np.column_stack([even, extra, np.maximum(extra - 1e-9, 0)]), axis=1)

    def marks(self, rows: Array, of_spans: Callable[[Array], Array]) -> Array:
        """``(rows, k)``: distinct shares of each member's length that its loads mark, filled up with 0. Rows rise.

        ``of_spans`` gives ``(pieces, n)`` shares from some pieces' ``MemberLoads.span``, with NaN for none.
        """
        found = [np.zeros((0, 2))]
        for name in [one.part for one in self.definition.terms] + [one.part for one in self.definition.spectrum_terms]:
            for pieces in self.load_responses[name].along:
                low, high = np.searchsorted(pieces.member, [rows[0], rows[-1] + 1])
                shares = of_spans(pieces.span[low:high])
                piece, column = np.nonzero(~np.isnan(shares))
                found.append(np.column_stack([pieces.member[low + piece], shares[piece, column]]))
        every = np.concatenate(found)
        member, at = np.unique(every[np.isin(every[:, 0], rows)], axis=0).T
        index = np.searchsorted(rows, member)
        place = np.arange(len(index)) - np.searchsorted(index, index)
        marks = np.zeros((len(rows), place.max(initial=-1) + 1))
        marks[index, place] = at
        return marks

    def only(self, position: int) -> "State":
        """The same case at one position, which is far cheaper for whole-model pictures."""
        if self.definition.times is not None:
            return self.during(np.array([position]))
        definition, load_responses, terms = self.definition, dict(self.load_responses), []
        row, column = divmod(position, definition.grid[1])
        for term in definition.terms:
            part = self.load_responses[term.part]
            if term.weights is None:
                load_responses[term.part] = _column(part, row % part.grid[0] * part.grid[1] + column % part.grid[1])
            terms.append(term if term.weights is None else replace(term, weights=term.weights[:, [position]]))
        headings, phases = (None if angle is None else np.array([angle]) for angle in definition.angles(position))
        spectrum_terms = tuple(one.at_heading(row) for one in definition.spectrum_terms)
        definition = replace(
            definition, headings=headings, phases=phases, terms=tuple(terms), spectrum_terms=spectrum_terms
        )
        return replace(self, load_responses=load_responses, definition=definition)


def _concentrated(span: Array) -> Array:
    """A piece that moves with the surface is none, even where it has no length."""
    return np.where((span[:, 0, :1] == span[:, 1, :1]) & (span.shape[2] == 1), span[:, 0, :1], np.nan)


def _rows(series: Array, steps: Array) -> Array:
    """``series[steps]``, reading a stored series by runs of steps."""
    runs = [series[run[0] : run[-1] + 1] for run in np.split(steps, np.flatnonzero(np.diff(steps) != 1) + 1)]
    return runs[0] if len(runs) == 1 else np.concatenate(runs)


def _column(part: LoadResponse, position: int) -> LoadResponse:
    def taken(values: Array) -> Array:
        index = position % values.shape[-1]
        return np.ascontiguousarray(values[..., index : index + 1])

    arrays = {key: taken(value) for key, value in vars(part).items() if getattr(value, "ndim", 0) > 1}
    along = tuple(replace(pieces, span=taken(pieces.span), force=taken(pieces.force)) for pieces in part.along)
    return replace(part, **arrays, grid=(1, 1), along=along)  # type: ignore[arg-type]
