"""Text for the user that can be put into another language at output."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Self

Argument = str | int | float
"""A ``Message`` is translated in its turn. Other text, such as a user's name for a member, stays as it is."""


class Message(str):
    """A template and its arguments. As a string it is the English text.

    The template is a literal in the syntax of ``str.format`` with named fields, and is the key in the catalogues of
    ``postproc/locale``. Build a longer message from shorter ones as arguments, since ``+`` and f-strings give plain
    text that cannot be translated.

    >>> Message("the wave of {height:.1f} m breaks", height=12)
    'the wave of 12.0 m breaks'
    """

    template: str
    arguments: dict[str, Argument]

    def __new__(cls, template: str, /, **arguments: Any) -> Self:
        arguments = {name: _argument(value) for name, value in arguments.items()}
        message = super().__new__(cls, template.format(**arguments))
        message.template, message.arguments = template, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), self.template, **self.arguments), ()


def _argument(value: Any) -> Argument:
    """Only what a results file can hold."""
    if isinstance(value, Message):
        return value
    if hasattr(value, "item"):  # numpy's scalars. The command line imports this module, and starts without numpy
        value = value.item()
    if not isinstance(value, Argument):
        raise TypeError(f"a message takes text and numbers, not {value!r}")
    return value


def joined(separator: str, parts: Iterable[Argument]) -> Message:
    """As ``separator.join(parts)``, with each part still open to translation. The separator holds no word."""
    arguments = {f"part{index}": part for index, part in enumerate(parts)}
    template = separator.join(f"{{{name}}}" for name in arguments)
    return Message(template, **arguments)


def about(subject: str, text: Message) -> Message:
    """``subject: text``, where the subject is a key of the model or a user's name."""
    return Message("{subject}: {text}", subject=subject, text=text)
