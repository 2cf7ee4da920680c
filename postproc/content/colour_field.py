"""What a 3D picture can be coloured by."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse

Value = TypeVar("Value")


class DrawnPoints(NamedTuple):
    """A position or a translation, global and in m, of every point that is drawn."""

    nodes: Array  # (nodes, 3)
    members: Array  # (members, stations, 3)
    piles: Array  # (piles, stations, 3)


class FieldSource(Protocol):
    """What the viewer offers a field: the structure in one case at one position, or in one mode."""

    @property
    def solution(self) -> Solution: ...

    @property
    def case(self) -> str | None:
        """None for all design cases, or in a mode."""

    @property
    def response(self) -> CaseResponse | None:
        """The case at that position alone; None if there is no case, or it is not solved."""

    @property
    def displacements(self) -> DrawnPoints:
        """With the peaks of spectra on the side where each component is largest. A mode's greatest is 1."""

    @property
    def on_shells(self) -> Array:
        """``(shells, 3)`` in Pa: the mean load on each shell, global."""

    def forces(self, kind: str) -> Array:
        """``(items, stations, 6)`` in N and N m, of ``"member"`` or ``"pile"``."""

    def utilisations(self, kind: str) -> Array:
        """``(items,)``, with NaN for what is unchecked."""

    def shared(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """``make()``, which the next field reuses if it gives the same key at the same position."""


@dataclass(frozen=True)
class FieldValues:
    """A field's values in SI, with NaN for none.

    Attributes:
        items: By kind of item: member, pile, shell or joint. Each is ``(items,)``, ``(items, stations)`` along a
            line, or ``(shells, 4)`` at the corners.
        names: For the scale ``names``, on which a value is an index into these.
        thicknesses: In m, of shells, whose indices follow those of the names.
    """

    items: Mapping[str, Array]
    names: Sequence[str] = ()
    thicknesses: Sequence[float] = ()


@dataclass(frozen=True)
class Needs:
    """What a field needs: in words, for the error message, and as a test of ``(solution, has_case, has_mode)``."""

    text: str
    are_met: Callable[[Solution, bool, bool], object]


@dataclass(frozen=True)
class ColourField:
    """One choice of the viewer's ``field``.

    Attributes:
        values: Takes a ``FieldSource``.
        unit: Of the legend; ``""`` for a ratio; None on a fixed scale.
        needs: None if every picture can have it.
        note: For the legend.
        scale: Bands over the range of the values, a colour for each name, or the fixed bands of utilisation.
        only_shells: Gives the rows of the shells that have it, if all else would hide them.
        names_peak: Whether a mode's picture names the item where it is greatest.
    """

    title: Message
    values: Callable[[Any], FieldValues]
    unit: str | None = None
    needs: Needs | None = None
    note: Message | None = None
    scale: Literal["contours", "names", "utilisation"] = "contours"
    only_shells: Callable[[Solution], Array] | None = None
    names_peak: bool = False

    def fits(self, solution: Solution, case: str | None, mode: int | None) -> bool:
        return self.needs is None or bool(self.needs.are_met(solution, case is not None, mode is not None))
