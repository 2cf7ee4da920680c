"""What a load case or a combination is made of, and the axes of its results."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.solvers.analyses.spectrum import PeakRule
from fopfem.solvers.response.step_results import StepResults, at_positions


@dataclass(frozen=True)
class Term:
    """A load's response times a factor.

    Attributes:
        load: The name of the load's response.
        factor: On all its values.
        weights: ``(the load's positions, the case's)``, which mix the one into the other. With none, the load's grid
            is spread over the case's.
        series: ``(steps, the load's positions)`` in a history, whose other terms have one position.
        inertia: True for a term that is no part of the static answer.
    """

    load: str
    factor: float = 1.0
    weights: Array | None = None
    series: Bulk | None = None
    inertia: bool = False


@dataclass(frozen=True)
class SpectrumTerm:
    """The unsigned peak of a response spectrum, times a factor.

    Attributes:
        load: The name of the response to the modal loads, with one position a modal state.
        rule: How those states are combined into a peak.
        factor: On the peak.
        stiffer: The same on stiffer piles. The greater of the two peaks counts.
        periods: ``(modes,)`` in s, for the report.
        excitation: ``(modes, 3)`` as ``Modes.excitation``, for the report.
    """

    load: str
    rule: PeakRule
    factor: float = 1.0
    stiffer: "SpectrumTerm | None" = None
    periods: Array | None = None
    excitation: Array | None = None

    @property
    def bounds(self) -> tuple["SpectrumTerm", ...]:
        return (self, self.stiffer) if self.stiffer else (self,)

    def at_heading(self, row: int) -> "SpectrumTerm":
        if self.rule.headings is None:
            return self
        rule = replace(self.rule, headings=self.rule.headings[[row]])
        return replace(self, rule=rule, stiffer=self.stiffer and self.stiffer.at_heading(row))


@dataclass(frozen=True)
class CaseDefinition:
    """A case's axes, and what its results are made of: ``terms`` and ``spectrum_terms``, or else ``steps``.

    Only the solvers, the job that builds a case and the results file read those three. All else asks a
    ``CaseResponse``, and so works for both kinds.

    Attributes:
        factors: On the load cases that it holds. A load case holds itself.
        headings, phases: In degrees; None if it has no such axis.
        times: In s, of a history, which has no other axis.
        residual: The worst sum of loads and reactions, as a share of the loads.
        second_order: Whether it is solved with P-delta.
        sway_lengths: ``(members, 2)`` in m: the effective lengths that its sways give, about y and z.
        pile_euler_loads: ``(piles,)`` in N, infinite where the soil holds a pile.
    """

    name: str
    factors: dict[str, float]
    headings: Array | None = None
    phases: Array | None = None
    terms: tuple[Term, ...] = ()
    spectrum_terms: tuple[SpectrumTerm, ...] = ()
    residual: float = 0.0
    second_order: bool = False
    times: Array | None = None
    sway_lengths: Array | None = None
    pile_euler_loads: Array | None = None
    steps: StepResults | None = None

    @property
    def is_combination(self) -> bool:
        return self.name not in self.factors

    @property
    def has_spectrum(self) -> bool:
        return bool(self.spectrum_terms)

    @property
    def has_signed_results(self) -> bool:
        """False for a case that holds nothing but the unsigned peaks of spectra."""
        return bool(self.terms) or self.steps is not None

    @property
    def grid(self) -> tuple[int, int]:
        """Headings by phases, or 1 by steps. Positions count through it, the second axis fastest."""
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

    def during(self, steps: Array) -> "CaseDefinition":
        """A history at some of its steps, which rise."""
        assert self.times is not None
        if self.steps is not None:
            return replace(self, times=self.times[steps], steps=at_positions(self.steps, steps))
        terms = [
            term if term.series is None else replace(term, series=_rows(term.series, steps)) for term in self.terms
        ]
        return replace(self, times=self.times[steps], terms=tuple(terms))

    def with_terms(self, *terms: Term) -> "CaseDefinition":
        """The same case with more loads."""
        self.require_linear()
        return replace(self, terms=self.terms + terms)

    def require_linear(self) -> None:
        if self.steps is not None:
            raise InputError(
                f"'{self.name}' is solved step by step, so its results can take no factor and no other load",
                "Give those loads within that case",
            )

    def place(self, position: int) -> Message:
        """A position in words, to follow the case's name."""
        if self.times is not None:
            return Message(", time {time:.6g} s", time=self.times[position])
        heading, phase = self.angles(position)
        return Message(
            "{heading}{phase}",
            heading="" if heading is None else Message(", heading {heading:g}", heading=heading),
            phase="" if phase is None else Message(", phase {phase:g}", phase=phase),
        )


def _rows(series: Array, steps: Array) -> Array:
    """``series[steps]``, reading a stored series by runs of steps."""
    starts = np.flatnonzero(np.diff(steps) != 1) + 1
    runs = [series[run[0] : run[-1] + 1] for run in np.split(steps, starts)]
    return runs[0] if len(runs) == 1 else np.concatenate(runs)
