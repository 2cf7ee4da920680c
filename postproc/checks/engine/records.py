"""What a code check leaves behind. Summaries, pictures and reports are drawn from these alone."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import some
from fopfem.models.log import Step
from fopfem.models.messages import Message, joined
from fopfem.postproc.reinforcement import Reinforcement

KIND_NAMES = {
    "member": Message("member"),
    "pile": Message("pile"),
    "shell": Message("shell"),
    "joint": Message("joint"),
    "foundation": Message("foundation"),
    "platform": Message("platform"),
}
KINDS = tuple(KIND_NAMES)
"""The kinds of item that a check can be of."""
SECONDARY = "from secondary sources"


@dataclass(frozen=True)
class CheckRecord:
    """One check of one item in one case, at its governing position and station. Values are in SI.

    ``formula`` gives the utilisation from the symbols of ``inputs``. An item with no capacity left has an infinite
    utilisation, and a ``reason``.
    """

    kind: str
    item: str
    case: str
    check: str
    clause: str
    utilisation: float
    demand: float
    capacity: float
    unit: str
    formula: str
    inputs: tuple[Step, ...]
    heading: float | None = None
    phase: float | None = None
    at: float | None = None
    title: str = ""
    reason: str = ""
    source: str = ""
    part: str = ""  # of the item, such as the brace at a joint
    time: float | None = None  # in a history

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1

    def value(self, symbol: str) -> float:
        """One of the ``inputs``."""
        return {step.symbol: step.value for step in self.inputs}[symbol]


@dataclass(frozen=True)
class Rule:
    """A check by one formula.

    Formulas are Python expressions in the symbols, with sqrt, hypot, abs, min, max, pi and the like, so that each
    can be worked again from its record. A step with no formula is an input; its ``value`` here is not used.
    """

    check: str  # the name that users select it by; several formulas may share one
    clause: str
    title: str
    formula: str
    steps: tuple[Step, ...]
    unit: str = ""  # of demand and capacity; an interaction formula has its sum as demand, and a capacity of 1
    source: str = ""  # such as SECONDARY


def with_ending(title: str, ending: str) -> Message:
    """A rule's title, and after a comma where or when it is applied. A rule set's title is its own template."""
    return joined(", ", [title if isinstance(title, Message) else Message(title), ending])


@dataclass(frozen=True)
class CheckTable:
    """One rule in one case, with a row for each item to which it applies."""

    rule: Rule
    kind: str
    case: str
    names: tuple[str, ...]  # of all items of this kind; tables that share one tuple store it once
    rows: Array  # rising, into names
    utilisation: Array
    demand: Array
    capacity: Array
    values: Bulk  # (rows, steps); NaN for a step that does not apply to that row
    position: Array  # in the case's grid
    at: Array | None = None  # shares of the length
    reasons: dict[str, str] = field(default_factory=dict)  # by item
    parts: tuple[str, ...] = ()  # by row, if the check is of a part of its item

    def __post_init__(self) -> None:
        if not (self.utilisation >= 0).all():
            raise ValueError(f"{self.rule.clause} gave a negative utilisation, or none, in {self.case}")

    def record(self, index: int, heading: float | None, phase: float | None) -> CheckRecord:
        rule = self.rule
        item = self.names[self.rows[index]]
        values = zip(rule.steps, self.values[index].tolist(), strict=True)
        return CheckRecord(
            kind=self.kind,
            item=item,
            case=self.case,
            check=rule.check,
            clause=rule.clause,
            utilisation=float(self.utilisation[index]),
            demand=float(self.demand[index]),
            capacity=float(self.capacity[index]),
            unit=rule.unit,
            formula=rule.formula,
            inputs=tuple(replace(step, value=value) for step, value in values if not np.isnan(value)),
            heading=heading,
            phase=phase,
            at=None if self.at is None else float(self.at[index]),
            title=rule.title,
            reason=self.reasons.get(item, ""),
            source=rule.source,
            part=self.parts[index] if self.parts else "",
        )


@dataclass(frozen=True)
class Unchecked:
    """Items that no check covers or, if ``partly``, a way of failing that their checks do not cover.

    ``limit_state`` is the one that this leaves missing, or ``DETAILING``. By default it is the strength of that kind.
    """

    kind: str
    items: tuple[str, ...]
    reason: Message
    partly: bool = False
    limit_state: str = ""

    @property
    def note(self) -> Message:
        """As the table of limit states has it."""
        return Message(
            "{kind} {items}: {reason}", kind=KIND_NAMES[self.kind], items=some(self.items, 2), reason=self.reason
        )


def joined_gaps(gaps: Iterable[Unchecked]) -> tuple[Unchecked, ...]:
    """One entry for each reason, with the items of all."""
    items: dict[Unchecked, dict[str, None]] = {}
    for gap in gaps:
        items.setdefault(replace(gap, items=()), {}).update(dict.fromkeys(gap.items))
    return tuple(replace(gap, items=tuple(names)) for gap, names in items.items())


@dataclass(frozen=True)
class Checked:
    """What a set of checks returns. Sets are joined with ``+``."""

    tables: tuple[CheckTable, ...] = ()
    unchecked: tuple[Unchecked, ...] = ()
    reinforcement: Reinforcement | None = None

    def __add__(self, other: "Checked") -> "Checked":
        steel = self.reinforcement or other.reinforcement
        return Checked(self.tables + other.tables, self.unchecked + other.unchecked, steel)
