"""Which cases and positions a table lists."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.postproc.content.columns import place_of
from fopfem.postproc.content.table import Row, beside
from fopfem.postproc.positions import Wanted, chosen_positions
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.case_response import CaseResponse


@dataclass(frozen=True)
class TableSelection:
    """Which results to list.

    Attributes:
        case: A load case or a combination; None for the design cases.
        heading, phase, time: In degrees and s, or ``"all"``; None for that of the greatest base shear.
    """

    solution: Solution
    case: str | None = None
    heading: Wanted = None
    phase: Wanted = None
    time: Wanted = None

    @property
    def cases(self) -> tuple[str, ...]:
        """The named case, or else the design cases."""
        return self.solution.design_cases if self.case is None else (self.case,)

    @property
    def case_or_all(self) -> tuple[str, ...]:
        """The named case, or else every load case and combination."""
        return tuple(self.solution.cases) if self.case is None else (self.case,)

    @property
    def names_position(self) -> bool:
        return any(wanted is not None for wanted in (self.heading, self.phase, self.time))

    def require_axes(self) -> None:
        """Refuses a heading, phase or time that none of the cases has."""
        definitions = [self.solution.response(name).definition for name in self.cases]
        for axis in ("heading", "phase", "time"):
            is_chosen = str(getattr(self, axis)) not in ("None", "all")
            if is_chosen and all(getattr(definition, f"{axis}s") is None for definition in definitions):
                raise InputError(f"there is no {axis} to choose in {some(self.cases)}", "Leave it out")

    def positions(self, response: CaseResponse) -> list[int]:
        """The chosen positions of one case."""
        return chosen_positions(
            response.definition, lambda: base_sweep(response)[0], self.heading, self.phase, self.time
        )

    def each_position(self) -> Iterator[tuple[CaseResponse, int]]:
        """Each chosen position, after the whole case that it belongs to."""
        for response in map(self.solution.response, self.cases):
            for position in self.positions(response):
                yield response, position

    def item_rows(self, labels: Sequence[Row], values: Callable[[CaseResponse], Array]) -> Iterator[Row]:
        """At each chosen position, a row for each label: the cells under ``PLACE``, the label and its values.

        Parameters:
            labels: The cells that name each item.
            values: Gives ``(..., components, 1)`` of a case at one position, in the order of the labels.
        """
        if not labels:
            return
        for response, position in self.each_position():
            place = place_of(response.definition, position)
            by_item = values(response.only(position)).reshape(len(labels), -1)
            yield from beside(((*place, *label) for label in labels), by_item)
