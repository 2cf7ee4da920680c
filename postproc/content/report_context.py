"""What a section of the report is written from."""

from dataclasses import dataclass
from functools import cached_property

from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckRecord
from fopfem.postproc.content.check_groups import CheckGroup, check_groups
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.locale.words import Words
from fopfem.postproc.solution import Solution

KIND_NAMES = {
    "member": Message("member"),
    "pile": Message("pile"),
    "shell": Message("shell"),
    "joint": Message("joint"),
    "foundation": Message("foundation"),
    "platform": Message("platform"),
}


@dataclass(frozen=True)
class ReportContext:
    """One report's results and language.

    Attributes:
        say: Puts text and numbers into the report's language.
        items: The names of those whose checks the user wants worked in full.
    """

    solution: Solution
    model: Model
    say: Words
    items: tuple[str, ...] = ()

    @cached_property
    def verdict(self) -> Verdict:
        return self.solution.verdict()

    @cached_property
    def check_groups(self) -> list[CheckGroup]:
        return check_groups(self.verdict)

    @property
    def selection(self) -> TableSelection:
        """The design cases, each at its greatest base shear."""
        return TableSelection(self.solution)

    def case_name(self, name: str) -> str:
        """The user's names stay as they are. The case that stands for fatigue is ours, and is translated."""
        return name if name in self.solution.cases else self.say.stored(name)

    def item_name(self, record: CheckRecord) -> str:
        """Such as ``joint J1 (B2)``."""
        return f"{self.say.stored(KIND_NAMES.get(record.kind, record.kind))} {item_and_part(record)}"

    def place(self, record: CheckRecord) -> str:
        """The case, position and station of a check."""
        position = self.say.place(record.heading, record.phase, record.time, record.at)
        return ", ".join([self.say("case {}", self.case_name(record.case)), *position])


def item_and_part(record: CheckRecord) -> str:
    return f"{record.item} ({record.part})" if record.part else record.item
