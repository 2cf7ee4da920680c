"""What one source adds to a model, and where in that source each item stands."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from fopfem.models.errors import FopfemError, InputError, Item
from fopfem.readers.account import Account

Keys = dict[str, Any]
Place = tuple[str | None, int | None]
"""A file and a line."""
FollowUp = Callable[[Keys, Sequence["ModelLayer"]], "ModelLayer"]

DEEPEST = 40
"""Levels of keys and lists inside one another."""


@dataclass(frozen=True)
class ModelLayer:
    """``keys`` are plain model keys, and ``place`` finds an item among them.

    ``needs`` names items that this source cannot give, each with the error to raise if no other gives it.
    ``follow_up`` makes the keys that depend on other sources, from the merged keys and all the layers.
    A layer that ``is_table`` answers for its own rows only.
    """

    keys: Keys
    place: Callable[[Item], Place]
    needs: Mapping[Item, InputError] = field(default_factory=dict)
    account: Account | None = None
    follow_up: FollowUp | None = None
    is_table: bool = False

    @classmethod
    def from_rows(cls, keys: Keys, file: str, places: Mapping[Item, Place]) -> "ModelLayer":
        """For a reader that notes the place of each entry as it goes."""

        def place(item: Item) -> Place:
            return next((places[item[:n]] for n in range(len(item), 0, -1) if item[:n] in places), (file, None))

        return cls(keys, place)


@dataclass
class ModelBuilder:
    """A layer that a reader of another program's file is filling."""

    account: Account
    keys: Keys = field(default_factory=dict)
    lines: dict[Item, int] = field(default_factory=dict)
    needs: dict[Item, InputError] = field(default_factory=dict)

    def put(self, item: tuple[str, ...], value: Any, line: int) -> None:
        inner = self.keys
        for step in item[:-1]:
            inner = inner.setdefault(step, {})
        inner[item[-1]] = value
        self.lines.setdefault(item, line)

    def layer(self, follow_up: FollowUp | None = None) -> ModelLayer:
        file = self.account.file
        located = ModelLayer.from_rows(self.keys, file, {item: (file, line) for item, line in self.lines.items()})
        return ModelLayer(self.keys, located.place, self.needs, self.account, follow_up)


def reach(value: Any, item: Item) -> int:
    """How many steps of ``item`` exist in ``value``."""
    for count, step in enumerate(item):
        if isinstance(value, dict) and str(step) in value:
            value = value[str(step)]
        elif isinstance(value, list) and isinstance(step, int) and 0 <= step < len(value):
            value = value[step]
        else:
            return count
    return len(item)


def place_of(item: Item, layers: Sequence[ModelLayer]) -> Place:
    """Where the last of the layers to set ``item``, or else the nearest key round it, does so."""
    if not layers:
        return None, None
    layer = max(reversed(layers), key=lambda layer: reach(layer.keys, item))
    return layer.place(item[: reach(layer.keys, item)])


def locate(error: FopfemError, layers: Sequence[ModelLayer]) -> None:
    """Gives the error the file and line that last set its item, unless it has a file already."""
    for other in error.others:
        locate(other, layers)
    if error.file is None:
        # An item that no file mentions is reported in the outermost one.
        known = [layer for layer in layers if reach(layer.keys, error.item)]
        error.file, error.line = place_of(error.item, known or [layer for layer in layers if not layer.is_table][-1:])


@contextmanager
def located(layers: list[ModelLayer], item: Item = ()) -> Iterator[None]:
    """Locates an error that is raised within. One that has no item and no file is about ``item``."""
    try:
        yield
    except FopfemError as error:
        if error.file is None:
            error.item = error.item or item
        locate(error, layers)
        raise
