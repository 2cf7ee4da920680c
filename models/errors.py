"""Every error that input can cause."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from fopfem.models.messages import Message, joined

Item = tuple[str | int, ...]
"""The keys that lead to a value in the model, such as ``("members", "L1", "section")``."""


class FopfemError(Exception):
    """What is wrong, where, and what to do about it.

    Code that knows only the item raises with ``item``; the front door adds ``file`` and ``line``.
    """

    exit_status = 2
    others: Sequence["FopfemError"] = ()  # further faults that were found with this one

    def __init__(
        self, problem: str, remedy: str = "", *, item: Item = (), file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(problem, remedy)
        self.problem, self.remedy, self.item, self.file, self.line = problem, remedy, item, file, line

    def __str__(self) -> str:
        place = self.file and (f"{self.file}, line {self.line}" if self.line else self.file)
        head = ": ".join(part for part in (place, item_text(self.item), self.problem) if part)
        return " ".join(part if part.endswith((".", "?")) else f"{part}." for part in (head, self.remedy) if part)


class InputError(FopfemError, ValueError):
    """A file, a value or a name that cannot be used."""


class UnstableError(FopfemError):
    """A mechanism, or a solution that does not converge."""

    exit_status = 3


def item_text(item: Item) -> str:
    """``("load_cases", "live", "nodal", 0)`` as ``load_cases.live.nodal[0]``."""
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in item).removeprefix(".")


def some(names: Sequence[str], most: int = 6) -> Message:
    """The first few names, and how many more there are."""
    first = joined(", ", names[:most])
    if len(names) <= most:
        return first
    return Message("{names} and {count} more", names=first, count=len(names) - most)


def suggestion(name: str, known: Iterable[str]) -> Message:
    """A remedy for a name that is not among ``known``."""
    names = list(known)
    folded = {other.casefold(): other for other in names}
    nearest = get_close_matches(name.casefold(), folded, n=1)
    if nearest:
        return Message("Did you mean '{name}'?", name=folded[nearest[0]])
    if names:
        return Message("Choose from {names}", names=some(names, 12))
    return Message("None is defined: add it")


def unknown_name(kind: str, name: str, known: Iterable[str], item: Item = ()) -> InputError:
    """The error for a reference to something that does not exist."""
    return InputError(f"there is no {kind} '{name}'", suggestion(name, known), item=item)
