"""What a reader made of another program's file."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from fopfem.models.errors import InputError, some
from fopfem.models.log import Log
from fopfem.models.messages import Message, about, joined

LEFT_OUT = Message("it is left out")
TABLE_NAMES = {
    "nodes": Message("nodes"),
    "members": Message("members"),
    "shells": Message("shells"),
    "supports": Message("supports"),
    "springs": Message("springs"),
    "connectors": Message("connectors"),
    "rigid_links": Message("rigid links"),
    "masses": Message("masses"),
    "node_sets": Message("node sets"),
    "load_cases": Message("load cases"),
    "combinations": Message("combinations"),
}
"""By the model's key: what the counts of entries are called."""


@dataclass(frozen=True)
class Loss:
    """Something that changes stiffness, mass or load, and that the model cannot hold."""

    subject: str
    problem: Message
    instead: Message
    file: str
    line: int | None


@dataclass
class Account:
    """What was read of one file, what was left as having no effect, and what could not be represented.

    Attributes:
        format: The other program's name.
        read: How many entries there are of each kind.
        ignored: What has no effect on the results.
        notes: They become the run's assumptions.
        losses: By the name that waives them.
        missing: The limit states that the file leaves open, and why.
    """

    format: str
    file: str
    read: dict[Message, int] = field(default_factory=dict)
    ignored: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    losses: dict[str, list[Loss]] = field(default_factory=dict)
    has_unread_combinations: bool = False
    missing: dict[str, Message] = field(default_factory=dict)

    def cannot(
        self, waiver: str, subject: str, line: int | None, problem: Message, instead: Message, file: str | None = None
    ) -> None:
        """An error unless the model lists ``waiver`` under ``waive``; the reader has then done ``instead``."""
        self.losses.setdefault(waiver, []).append(Loss(subject, problem, instead, file or self.file, line))

    def require_waived(self, waived: Collection[str], log: Log) -> None:
        """Raises the losses that are not waived, and warns of those that are."""
        errors = []
        for waiver, losses in self.losses.items():
            first = losses[0]
            problem = about(first.subject, first.problem)
            if len(losses) > 1:
                others = some([loss.subject for loss in losses[1:]], 3)
                problem = Message("{problem} (likewise {others})", problem=problem, others=others)
            if waiver in waived:
                warning = Message(
                    "{problem}. As {waiver} is waived, {instead}.",
                    problem=problem,
                    waiver=waiver,
                    instead=first.instead,
                )
                log.warn(self._about_file(warning))
            else:
                remedy = f"Change the file; or write waive: [{waiver}] in a model that includes it "
                remedy += f"(--waive {waiver} for run, check and convert), and then {first.instead}"
                errors.append(InputError(problem, remedy, file=first.file, line=first.line))
        if errors:
            errors[0].others = errors[1:]
            raise errors[0]

    def write_to(self, log: Log) -> None:
        """Adds all but the losses."""
        counts = [Message("{kind} {count}", kind=kind, count=count) for kind, count in self.read.items() if count]
        sentences = []
        if counts:
            sentences.append(Message("Read: {counts}.", counts=joined(", ", counts)))
        if self.ignored:
            sentences.append(Message("Not used: {items}.", items=joined("; ", self.ignored)))
        if sentences:
            log.assume(self._about_file(joined(" ", sentences)))
        for note in self.notes:
            log.assume(self._about_file(note))
        for warning in self.warnings:
            log.warn(self._about_file(warning))
        for limit_state, note in self.missing.items():
            log.cover(limit_state, "missing", note)

    def _about_file(self, text: Message) -> Message:
        return Message("{program} file {file}: {text}", program=self.format, file=Path(self.file).name, text=text)
