"""The columns that a table may have, drawn from the schema of its rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from fopfem.models.errors import Item
from fopfem.models.validation import keys_of, types_of

REMARKS = ("comment", "comments", "note", "notes", "remark", "remarks", "description")
# By the model's key, for rows that are bare lists: the headers of each value, the usual one first.
_BARE = {
    "profile": (("z", "elevation", "height"), ("speed", "velocity", "u", "v")),
    "table": (("period", "T"), ("acceleration", "Sa", "a")),
    "supports": (("held", "support", "directions", "fixity"),),
    "rigid_links": (("followers", "follower"),),
}
_OTHER_HEADERS: dict[Item, tuple[str, ...]] = {
    ("nodes", 0): ("node1", "node_i", "from", "start"),
    ("nodes", 1): ("node2", "node_j", "to", "end"),
}


@dataclass(frozen=True)
class TableColumn:
    """``path`` leads from the row to the value. A cell of a ``listed`` column may hold several values."""

    path: Item
    numeric: bool = False
    listed: bool = False
    words: tuple[str, ...] = ()
    size: int = 0  # of the list that the value is one of


def folded(header: str) -> str:
    return re.sub(r"[\s._\-]", "", header).casefold()


def columns_of(options: list[Any], key: str) -> dict[str, TableColumn]:
    """By header, for rows of the types ``options`` in the table under the model's ``key``."""
    columns: dict[str, TableColumn] = {}
    for column in _leaves(options, ()):
        for header in _headers(column, key):
            columns.setdefault(header, column)
    return columns


def _headers(column: TableColumn, key: str) -> tuple[str, ...]:
    path = column.path
    bare = _BARE.get(key)
    if not path:
        if bare and not column.numeric:
            return bare[0]
        return () if column.listed and column.numeric else ("value",)
    last = path[-1]
    if isinstance(last, str):
        return (".".join(map(str, path)),)
    if bare and len(path) == 1:
        return bare[last]
    stem = ".".join(map(str, path[:-1]))
    axis = (f"{stem}.{'xyz'[last]}".lstrip("."),) if column.size == 3 else ()
    return (*_OTHER_HEADERS.get(path, ()), *axis, *((f"{stem}{last + 1}",) if stem else ()))


def _leaves(options: list[Any], path: Item, size: int = 0) -> Iterator[TableColumn]:
    if len(path) > 4:
        return
    lists = [get_args(option) for option in options if get_origin(option) is tuple]
    inner = [option for values in lists for value in values for option in types_of(value)]
    simple = [
        option for option in options + inner if option in (float, int, str, bool) or get_origin(option) is Literal
    ]
    if simple:
        words = [str(word) for option in simple if get_origin(option) is Literal for word in get_args(option)]
        numeric = str not in simple and not words and bool not in simple
        yield TableColumn(path, numeric, bool(lists), tuple(words), size)
    for values in lists:
        for index, value in enumerate(() if ... in values else values):
            yield from _leaves(types_of(value), (*path, index), len(values))
    for name, types in keys_of(options).items():
        yield from _leaves(types, (*path, name))
