"""What a run has to say beside its numbers."""

from dataclasses import dataclass, field

from fopfem.models.limit_states import LIMIT_STATES, LimitState, Status
from fopfem.models.messages import Message


@dataclass(frozen=True)
class Step:
    """One named value in a calculation, in SI.

    ``formula`` is a Python expression in the symbols of the lines above. A value that no closed formula gives has a
    ``description`` in words instead. An input has neither.
    """

    symbol: str
    value: float
    unit: str = ""
    meaning: str = ""
    formula: str = ""
    clause: str = ""
    description: str = ""


@dataclass(frozen=True)
class Working:
    """How a load was arrived at: enough for a surveyor to repeat it."""

    title: str
    clause: str
    inputs: tuple[Step, ...] = ()
    steps: tuple[Step, ...] = ()
    branch: str = ""
    case: str = ""


@dataclass
class Log:
    """Collects warnings, the defaults that were used, the workings of loads, and what is known of limit states.

    Each is kept once.
    """

    warnings: list[Message] = field(default_factory=list)
    assumptions: list[Message] = field(default_factory=list)
    workings: list[Working] = field(default_factory=list)
    covered: list[LimitState] = field(default_factory=list)

    def warn(self, text: Message) -> None:
        """Something that may make the answer wrong: give the value, the limit and the remedy."""
        if text not in self.warnings:
            self.warnings.append(text)

    def assume(self, text: Message) -> None:
        """A choice that the program made because the model was silent."""
        if text not in self.assumptions:
            self.assumptions.append(text)

    def record(self, working: Working) -> None:
        if working not in self.workings:
            self.workings.append(working)

    def cover(self, name: str, status: Status, note: Message) -> None:
        """Says that a part of a limit state is checked, ruled out or missing. A missing part outranks the rest."""
        assert name in LIMIT_STATES, name
        state = LimitState(name, status, note)
        if state not in self.covered:
            self.covered.append(state)

    def extend(self, other: "Log") -> None:
        for entries, more in zip(vars(self).values(), vars(other).values(), strict=True):
            entries += [entry for entry in more if entry not in entries]

    def extend_missing(self, other: "Log") -> None:
        """Takes only the limit states that the other has found missing."""
        self.extend(Log(covered=[state for state in other.covered if state.status == "missing"]))
