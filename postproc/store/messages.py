"""The messages of a file as one list of templates and arguments, to which its texts refer by number."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from string import Formatter

from fopfem.models.messages import Argument, Message

PLAIN = -1
"""In place of a message's number, for text that is not translated."""

_PARSERS: dict[str, Callable[[str], Argument]] = {"text": str, "int": int, "float": float, "bool": "True".__eq__}


@dataclass(frozen=True)
class StoredArgument:
    name: str
    kind: str  # text, int, float, bool, or message
    value: str  # of a message, its number, which is lower than that of the message that holds it


@dataclass(frozen=True)
class StoredMessage:
    template: str
    arguments: tuple[StoredArgument, ...] = ()


class MessageList:
    """Numbers the messages in the order in which they are met. Equal ones share a number."""

    def __init__(self) -> None:
        self._numbers: dict[StoredMessage, int] = {}
        self._met: dict[int, tuple[Message, int]] = {}  # by identity; holding a message keeps its identity its own

    @property
    def stored(self) -> tuple[StoredMessage, ...]:
        return tuple(self._numbers)

    def number(self, text: str) -> int:
        if not isinstance(text, Message):
            return PLAIN
        if id(text) not in self._met:
            arguments = tuple(self._argument(name, value) for name, value in text.arguments.items())
            number = self._numbers.setdefault(StoredMessage(text.template, arguments), len(self._numbers))
            self._met[id(text)] = text, number
        return self._met[id(text)][1]

    def _argument(self, name: str, value: Argument) -> StoredArgument:
        if isinstance(value, Message):
            return StoredArgument(name, "message", str(self.number(value)))
        if isinstance(value, str):
            return StoredArgument(name, "text", value)
        return StoredArgument(name, type(value).__name__, repr(value))


def restore_messages(stored: Iterable[StoredMessage]) -> list[Message]:
    messages: list[Message] = []
    for message in stored:
        _require_plain_fields(message.template)
        arguments: dict[str, Argument] = {}
        for argument in message.arguments:
            if argument.kind == "message":
                arguments[argument.name] = messages[int(argument.value)]
            else:
                arguments[argument.name] = _PARSERS[argument.kind](argument.value)
        messages.append(Message(message.template, **arguments))
    return messages


def _require_plain_fields(template: str) -> None:
    """``str.format`` can follow attributes and indices, which a template from a file must not do."""
    for _, name, specification, _ in Formatter().parse(template):
        if name is not None and not name.isidentifier():
            raise ValueError(f"'{name}' is not the name of an argument")
        _require_plain_fields(specification or "")
