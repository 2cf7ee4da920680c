"""Warnings that code tells apart by their class, so that their words are free to change."""

from typing import Self

from fopfem.models.messages import Message


class WarningKind(Message):
    """A message like any other. The results do not keep its class."""

    @classmethod
    def of(cls, message: Message) -> Self:
        return cls(message.template, **message.arguments)


class DesignWaveLimit(WarningKind):
    """Holds for a design wave, and not for a wave of a spectrum, which is a sum of linear waves at any depth."""


class CoarsePanels(WarningKind):
    """The hull's panels are too large for the wave."""
