"""A calculation sheet, filled in line by line as a rule's load is worked out."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fopfem.models.errors import InputError, Item, item_text, some
from fopfem.models.log import Log, Step, Working


@contextmanager
def blamed_on(item: Item) -> Iterator[None]:
    """Gives ``item`` to the refusals of formulas, which know nothing of the model."""
    try:
        yield
    except InputError as error:
        error.item = error.item or item
        raise


@dataclass
class CalculationRecord:
    """``given`` and ``step`` write a value down and hand it back, so the record is what was computed with.

    ``rules`` goes before each clause, and ``item`` is where the model asks for the load.
    """

    rules: str
    log: Log
    item: Item
    inputs: list[Step] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    branches: list[str] = field(default_factory=list)

    def given(self, symbol: str, value: float, unit: str, meaning: str) -> float:
        _write(self.inputs, Step(symbol, float(value), unit, meaning))
        return value

    def required(self, symbol: str, value: float | None, unit: str, meaning: str, key: str, clause: str) -> float:
        """An input that only some branches need."""
        if value is None:
            raise self.error(f"{self.rules} {clause} needs {symbol}, the {meaning}", f"Give {key}")
        return self.given(symbol, value, unit, meaning)

    def step(self, symbol: str, value: float, unit: str, meaning: str, formula: str, clause: str = "") -> float:
        _write(self.steps, Step(symbol, float(value), unit, meaning, formula, clause and f"{self.rules} {clause}"))
        return value

    def fresh(self, *, silent: bool = False) -> "CalculationRecord":
        """An empty sheet for the same load. A ``silent`` one is for a trial, and tells the user nothing."""
        return CalculationRecord(self.rules, Log() if silent else self.log, self.item)

    def governs(self, branch: str) -> None:
        if branch not in self.branches:
            self.branches.append(branch)

    def warn(self, text: str) -> None:
        self.log.warn(f"{item_text(self.item)}: {text}")

    def assume(self, text: str) -> None:
        self.log.assume(f"{item_text(self.item)}: {text}")

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, item=self.item)

    def record(self, title: str, clause: str) -> None:
        case = str(self.item[1]) if len(self.item) > 1 else ""
        lines = tuple(self.inputs), tuple(self.steps)
        self.log.record(Working(title, f"{self.rules} {clause}", *lines, "; ".join(self.branches), case))


def _write(lines: list[Step], line: Step) -> None:
    same = (other for other in lines if (other.symbol, other.formula) == (line.symbol, line.formula))
    if not any(math.isclose(other.value, line.value, rel_tol=1e-7) for other in same):
        lines.append(line)


def record_by_heading(
    title: str, clause: str, calculations: Iterable[tuple[float, list[str], CalculationRecord]]
) -> None:
    """Records the sheets of each heading and set of legs, with one working for all that read the same."""
    by_heading: dict[tuple[float, str], tuple[list[str], CalculationRecord]] = {}
    for heading, legs, calculation in calculations:
        text = repr(
            [
                [(line.symbol, f"{line.value:.7g}") for line in calculation.inputs + calculation.steps],
                calculation.branches,
            ]
        )
        by_heading.setdefault((heading, text), ([], calculation))[0].extend(legs)
    by_legs: dict[tuple[str, ...], tuple[list[str], CalculationRecord]] = {}
    for (heading, text), (legs, calculation) in by_heading.items():
        by_legs.setdefault((text, *legs), ([], calculation))[0].append(f"{heading:g}")
    for (_, *legs), (headings, calculation) in by_legs.items():
        calculation.record(
            f"{title} on {some(legs, 8)}, heading{'s' * (len(headings) > 1)} {', '.join(headings)}", clause
        )
