"""A fault of a model that does not stop a run."""

from fopfem.models.errors import InputError, item_text
from fopfem.models.messages import Message


class InputWarning(InputError):
    """Something that is valid and may be meant, but is more often a mistake. It is listed, and never raised."""

    problem: Message
    remedy: Message

    @property
    def message(self) -> Message:
        """Its text for the log, which has no file or line."""
        return Message(
            "{item}: {problem}. {remedy}.", item=item_text(self.item), problem=self.problem, remedy=self.remedy
        )
