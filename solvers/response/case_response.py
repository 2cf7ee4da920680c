"""What checks, tables and pictures may ask of a case, however it was solved."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam_forces import section_axial, section_forces
from fopfem.solvers.response.definition import CaseDefinition, SpectrumTerm

Quantity = Callable[[LoadResponse], Array]
"""Any result that is linear in a ``LoadResponse``, with the positions as its last axis."""
WINDOW = 4096
"""The steps of a history that are worked on at once."""


@dataclass(frozen=True)
class CaseResponse(ABC):
    """The results of a load case or a combination in bulk, in SI, with positions on the last axis.

    A position is a heading and a phase, or a step in time. ``forces``, ``axial`` and ``member_lines`` name a
    ``Quantity``; ``steady``, ``spectral_peak`` and ``extreme`` give its values. Throughout, ``rows`` ``(rows,)`` are
    rising rows of the mesh's members, and ``at`` ``(rows, k)`` are shares of their lengths.
    """

    mesh: Mesh
    definition: CaseDefinition
    shear: bool  # Timoshenko beams

    @abstractmethod
    def steady(self, quantity: Quantity) -> Array:
        """``(..., positions)``: the quantity under all but the spectra. It may be a stored array: do not change it."""

    @abstractmethod
    def moving(self, quantity: Quantity) -> Array | float:
        """The part of ``steady`` that histories give; 0 if the case holds none. Of a stepped case it is all."""

    @abstractmethod
    def member_lines(self, rows: Array, at: Array) -> Quantity:
        """The global translations ``(rows, k, 3, positions)`` of the members' axes, in m."""

    @abstractmethod
    def only(self, position: int) -> Self:
        """The same case at one position, which is far cheaper for whole-model pictures."""

    @abstractmethod
    def without_inertia(self) -> Self:
        """The static answer to the same loads."""

    @abstractmethod
    def applied_loads(self, position: int) -> list[tuple[float, Loads]]:
        """The loads at one position, each with its factor. Inertia, P-delta and the soil's answer are none."""

    @property
    @abstractmethod
    def sources(self) -> dict[str, LoadResponse]:
        """By name, what its quantities are worked out from. They tell where loads act, but are not to be added up."""

    @property
    def spectra(self) -> tuple[SpectrumTerm, ...]:
        """The response spectra that it holds, each with its factor."""
        return self.definition.spectrum_terms

    def spectral_peak(self, quantity: Quantity) -> Array | None:
        """``(..., positions)``: how far the spectra move the quantity either way; None if the case holds none.

        The last axis has length 1 if that is the same at every heading.
        """
        return None

    def extreme(self, quantity: Quantity, sign: int | None = None) -> Array:
        """The steady value with the spectral peak added (``sign`` 1), taken off (-1), or on the side further from 0."""
        steady, peak = self.steady(quantity), self.spectral_peak(quantity)
        if peak is None:
            return steady
        return steady + peak * (np.where(steady < 0, -1, 1) if sign is None else sign)

    def forces(self, rows: Array, at: Array) -> Quantity:
        """N, Vy, Vz, T, My and Mz in member axes, ``(rows, k, 6, positions)``. Keep the rows close together."""
        return lambda load: section_forces(self.mesh.members, load.start_forces, load.along, rows, at)

    def axial(self, rows: Array, at: Array) -> Quantity:
        """The first of those forces, ``(rows, k, positions)``, at far less cost."""
        return lambda load: section_axial(self.mesh.members, load.start_forces, load.along, rows, at)

    def steady_forces(self, rows: Array, at: Array) -> Array:
        """``steady(forces(rows, at))``."""
        return self.steady(self.forces(rows, at))

    def spectral_forces(self, rows: Array, at: Array) -> Array | None:
        """``spectral_peak(forces(rows, at))``."""
        return self.spectral_peak(self.forces(rows, at))

    def force_states(self, rows: Array, at: Array, symmetric: Array | None = None) -> Array:
        """Member forces in every state that a check must meet: ``(rows, k, 6, states)``.

        With no spectrum the states are the positions. With one they are the positions with the axial peak added,
        and then with it taken off; the other forces are at their greatest magnitude in both. In the rows that are
        ``symmetric`` ``(rows,)`` about both axes, such as tubes, it is the resultant shear and moment that are.
        """
        return self.steady_forces(rows, at)

    def during(self, steps: Array) -> Self:
        """A history at some of its steps, which rise."""
        return replace(self, definition=self.definition.during(steps))

    def windows(self) -> Iterator[Self]:
        """A history in stretches of time, in order, so that results for the whole model fit in memory."""
        count = self.definition.positions
        if self.definition.times is None or count <= WINDOW:
            yield self
            return
        for first in range(0, count, WINDOW):
            yield self.during(np.arange(first, min(first + WINDOW, count)))

    def stations(self, rows: Array, count: int) -> Array:
        """``(rows, k)`` rising shares: ``count`` equal steps, and both sides of each concentrated load."""
        extra = self.marks(rows, _concentrated)
        even = np.tile(np.linspace(0, 1, count), (len(rows), 1))
        return np.sort(np.column_stack([even, extra, np.maximum(extra - 1e-9, 0)]), axis=1)

    def marks(self, rows: Array, of_spans: Callable[[Array], Array]) -> Array:
        """``(rows, k)``: distinct shares of each member's length that its loads mark, filled up with 0.

        ``of_spans`` gives ``(pieces, n)`` shares from some pieces' ``MemberLoads.span``, with NaN for none.
        """
        pairs = [np.zeros((0, 2))]
        for load in self.sources.values():
            for pieces in load.along:
                low, high = np.searchsorted(pieces.member, [rows[0], rows[-1] + 1])
                shares = of_spans(pieces.span[low:high])
                piece, column = np.nonzero(~np.isnan(shares))
                pairs.append(np.column_stack([pieces.member[low + piece], shares[piece, column]]))
        every = np.concatenate(pairs)
        member, at = np.unique(every[np.isin(every[:, 0], rows)], axis=0).T
        index = np.searchsorted(rows, member)
        place = np.arange(len(index)) - np.searchsorted(index, index)
        marks = np.zeros((len(rows), place.max(initial=-1) + 1))
        marks[index, place] = at
        return marks


def loads_of(mesh: Mesh, load: LoadResponse) -> Loads:
    """The loads that a response answers, at its own positions."""
    nodal = np.zeros((len(mesh.points), 6, load.base.shape[1]))
    if load.nodal is not None:
        nodal[load.loaded] = load.nodal
    return Loads(along=load.along, nodal=nodal, on_shells=load.on_shells)


def _concentrated(span: Array) -> Array:
    """A piece that moves with the surface is none, even where it has no length."""
    return np.where((span[:, 0, :1] == span[:, 1, :1]) & (span.shape[2] == 1), span[:, 0, :1], np.nan)
