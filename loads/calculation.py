"""The working of a load that a rule prescribes, with its warnings and its errors."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fopfem.models.errors import InputError, Item, item_text, some
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.log import Log
from fopfem.models.messages import Message, about, joined


@contextmanager
def blamed_on(item: Item) -> Iterator[None]:
    """Gives ``item`` to the errors of formulas, which know nothing of the model."""
    try:
        yield
    except InputError as error:
        error.item = error.item or item
        raise


class CalculationRecord(WorkingBuilder):
    """The working of one load. See ``WorkingBuilder`` for ``given``, ``compute``, ``equate`` and ``describe``.

    Parameters
    ----------
    rules
        The name of the rules, which goes before each clause. It may be empty.
    log
        Takes the working, the warnings and the assumptions.
    item
        The key of the model that asks for the load, such as ``("load_cases", "storm", "ice")``.
    """

    def __init__(self, rules: str, log: Log, item: Item) -> None:
        super().__init__(rules)
        self.log = log
        self.item = item

    def required(self, symbol: str, value: float | None, unit: str, meaning: str, key: str, clause: str) -> float:
        """An input that only some branches need. If it is None, the error asks for ``key`` of the model."""
        if value is None:
            problem = Message(
                "{rules} {clause} needs {symbol}, the {meaning}",
                rules=self.rules,
                clause=clause,
                symbol=symbol,
                meaning=meaning if isinstance(meaning, Message) else Message(meaning),
            )
            raise self.error(problem, f"Give {key}")
        return self.given(symbol, value, unit, meaning)

    def fresh(self, *, silent: bool = False) -> "CalculationRecord":
        """An empty record for the same load. A ``silent`` one is for a trial, and tells the user nothing."""
        return CalculationRecord(self.rules, Log() if silent else self.log, self.item)

    def warn(self, text: Message) -> None:
        self.log.warn(about(item_text(self.item), text))

    def assume(self, text: Message) -> None:
        self.log.assume(about(item_text(self.item), text))

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, item=self.item)

    def record(self, title: str, clause: str = "") -> None:
        """Puts the working in the log. ``title`` is a ``Message``."""
        case = str(self.item[1]) if len(self.item) > 1 else ""
        self.log.record(self.working(title, clause, case))


def record_by_heading(
    title: Message, clause: str, calculations: Iterable[tuple[float, list[str], CalculationRecord]]
) -> None:
    """Records the calculation of each heading and set of legs, with one working for all that read the same."""
    legs_by_heading: dict[tuple[float, str], list[str]] = {}
    by_content: dict[str, CalculationRecord] = {}
    for heading, legs, calculation in calculations:
        lines = [(line.symbol, f"{line.value:.7g}") for line in calculation.inputs + calculation.steps]
        content = repr([lines, calculation.branches])
        by_content.setdefault(content, calculation)
        legs_by_heading.setdefault((heading, content), []).extend(legs)
    headings_by_legs: dict[tuple[str, tuple[str, ...]], list[Message]] = {}
    for (heading, content), legs in legs_by_heading.items():
        headings_by_legs.setdefault((content, tuple(legs)), []).append(Message("{heading:g}", heading=heading))
    for (content, names), headings in headings_by_legs.items():
        parts = {"title": title, "legs": some(names, 8), "headings": joined(", ", headings)}
        if len(headings) > 1:
            full_title = Message("{title} on {legs}, headings {headings}", **parts)
        else:
            full_title = Message("{title} on {legs}, heading {headings}", **parts)
        by_content[content].record(full_title, clause)
