"""The kinds of entry that the layout is made of. Each writes one kind of value, and reads it back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain, islice
from types import NoneType
from typing import Any, get_args
from urllib.parse import unquote

import numpy as np

from fopfem.models.messages import Message
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.messages import PLAIN
from fopfem.postproc.store.reader import GroupReader
from fopfem.postproc.store.writer import GroupWriter, Labels, text_array


class Entry(ABC):
    """How a value stands in the file. ``None`` and empty collections are left out."""

    @abstractmethod
    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        """``owner`` is the dataclass that holds the value."""

    @abstractmethod
    def read(self, group: GroupReader, name: str) -> Any: ...

    def empty(self) -> Any:
        """What a collection with nothing in it is read as; None if the value is no collection."""
        return None

    def write_column(self, group: GroupWriter, name: str, values: Sequence[Any], owners: Sequence[Any]) -> None:
        """The values that the rows of a table have. Unless they fit one dataset, each is named by its row."""
        rows = [row for row, value in enumerate(values) if not _is_nothing(value)]
        if rows:
            column = group.group(name)
            for row in rows:
                self.write(column, str(row), values[row], owners[row])

    def read_column(self, group: GroupReader, name: str, count: int) -> list[Any]:
        column, values = group.group(name), [self.empty() for _ in range(count)]
        for row in filter(str.isdigit, column.names):
            values[int(row)] = self.read(column, row)
        return values


def _is_nothing(value: Any) -> bool:
    return value is None or (isinstance(value, tuple | list | dict) and not value)


@dataclass(frozen=True)
class Scalar(Entry):
    """A Python number or truth value. In a column of floats, NaN stands for None if that ``may_lack``."""

    kind: type
    units: str | None = None
    may_lack: bool = False

    def _labels(self, *axes: str) -> Labels:
        return () if self.units is None else (("units", self.units), ("axes", axes))

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        group.dataset(name, np.array(value, self.kind), self._labels())

    def read(self, group: GroupReader, name: str) -> Any:
        return self.kind(group.array(name).item())

    def write_column(self, group: GroupWriter, name: str, values: Sequence[Any], owners: Sequence[Any]) -> None:
        group.dataset(name, np.array(values, self.kind), self._labels("row"))

    def read_column(self, group: GroupReader, name: str, count: int) -> list[Any]:
        values = group.array(name).tolist()
        return [None if np.isnan(value) else value for value in values] if self.may_lack else values


class Text(Entry):
    """Text in English. Where it is a ``Message``, the dataset ``NAME_message`` gives its row in ``/messages``."""

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        group.dataset(name, text_array(value), ())
        texts = [value] if isinstance(value, str) else value
        if any(issubclass(kind, Message) for kind in set(map(type, texts))):
            numbers = [group.file.messages.number(text) for text in texts]
            group.dataset(f"{name}_message", np.array(numbers, np.int32), ())

    def read(self, group: GroupReader, name: str) -> Any:
        return self.read_column(group, name, 1)[0]

    def write_column(self, group: GroupWriter, name: str, values: Sequence[Any], owners: Sequence[Any]) -> None:
        self.write(group, name, values, None)

    def read_column(self, group: GroupReader, name: str, count: int) -> list[Any]:
        texts = group.once(name, group.texts)
        if f"{name}_message" not in group:
            return list(texts)
        numbers, messages = group.array(f"{name}_message").tolist(), group.file.messages
        return [text if number == PLAIN else messages[number] for text, number in zip(texts, numbers, strict=True)]


def skip(group: GroupReader, name: str) -> None:
    """Passes over what is stored only for other programs, with its messages if it is text."""
    group.skip(name, f"{name}_message")


@dataclass(frozen=True)
class Column(Entry):
    """A tuple, or another ``container``, of values of one ``entry``."""

    entry: Entry
    container: type = tuple

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        self.entry.write_column(group, name, value, [owner] * len(value))

    def read(self, group: GroupReader, name: str) -> Any:
        return self.container(self.entry.read_column(group, name, 0))

    def empty(self) -> Any:
        return self.container()


@dataclass(frozen=True)
class Numbered(Entry):
    """A tuple of arrays or of records, as a group with the members 0, 1, 2 and so on."""

    entry: Entry

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        members = group.group(name)
        for number, member in enumerate(value):
            self.entry.write(members, str(number), member, owner)

    def read(self, group: GroupReader, name: str) -> Any:
        members = group.group(name)
        return tuple(self.entry.read(members, str(number)) for number in range(len(members.names)))

    def empty(self) -> Any:
        return ()


@dataclass(frozen=True)
class Named(Entry):
    """A dict of arrays or records, as a group with a member for each key. ``special`` keys have their own entry."""

    entry: Entry
    special: Mapping[str, Entry] = field(default_factory=dict)

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        members = group.group(name)
        for key, member in value.items():
            self.special.get(key, self.entry).write(members, link_name(key), member, owner)

    def read(self, group: GroupReader, name: str) -> Any:
        members = group.group(name)
        keys = {link: "" if link == "%" else unquote(link) for link in members.names}
        return {key: self.special.get(key, self.entry).read(members, link) for link, key in keys.items()}

    def empty(self) -> Any:
        return {}


def link_name(key: str) -> str:
    """What HDF5 cannot have in a name is escaped as in a URL. The empty name is ``%``."""
    if key == ".":
        return "%2E"
    return key.replace("%", "%25").replace("/", "%2F").replace("\0", "%00") or "%"


@dataclass(frozen=True)
class Pairs(Entry):
    """A dict of numbers or of texts, as the two columns ``name`` and ``value``."""

    entry: Entry

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        table = group.group(name)
        Column(Text()).write(table, "name", list(value), owner)
        Column(self.entry).write(table, "value", list(value.values()), owner)

    def read(self, group: GroupReader, name: str) -> Any:
        table = group.group(name)
        return dict(zip(Column(Text()).read(table, "name"), Column(self.entry).read(table, "value"), strict=True))

    def empty(self) -> Any:
        return {}


@dataclass(frozen=True)
class Derived:
    """What is stored only for other programs, as ``value(solution, owner)``. fopfem works it out again."""

    name: str
    entry: Entry
    value: Callable[[Solution, Any], Any]


class Record(Entry):
    """A dataclass as a group. Each keyword is one of its fields, with that field's name in the file and its entry.

    A field that a file lacks is None or empty, or else has its default. So a field can be added within a format.
    """

    def __init__(self, kind: type, /, *derived: Derived, **stored: tuple[str, Entry]) -> None:
        self.kind, self.derived, self.stored = kind, derived, stored

    @cached_property
    def _optional(self) -> set[str]:
        return {member.name for member in fields(self.kind) if NoneType in get_args(member.type)}

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        self.write_into(group.group(name), value)

    def write_into(self, group: GroupWriter, record: Any) -> None:
        for attribute, (name, entry) in self.stored.items():
            value = getattr(record, attribute)
            if not _is_nothing(value) or (value is not None and attribute in self._optional):
                entry.write(group, name, value, record)
        for derived in self.derived:
            value = derived.value(group.file.solution, record)
            if not _is_nothing(value):
                derived.entry.write(group, derived.name, value, record)

    def read(self, group: GroupReader, name: str) -> Any:
        return self.read_from(group.group(name))

    def read_from(self, group: GroupReader) -> Any:
        values = {name: entry.read(group, name) for name, entry in self.stored.values() if name in group}
        for derived in self.derived:
            skip(group, derived.name)
        group.require_all_read()
        return self.build(values)

    def build(self, values: Mapping[str, Any]) -> Any:
        """The dataclass, from values under their names in the file."""
        return self.build_rows({name: [value] for name, value in values.items()}, 1)[0]

    def build_rows(self, columns: Mapping[str, Sequence[Any]], count: int) -> list[Any]:
        """As ``build``, from columns of ``count`` values."""
        by_field = {}
        for attribute, (name, entry) in self.stored.items():
            if name in columns:
                by_field[attribute] = columns[name]
            elif attribute in self._optional:
                by_field[attribute] = [None] * count
            elif entry.empty() is not None:
                by_field[attribute] = [entry.empty() for _ in range(count)]
        return [self.kind(**dict(zip(by_field, row, strict=True))) for row in zip(*by_field.values(), strict=True)]


@dataclass(frozen=True)
class Table(Entry):
    """A tuple, or another ``container``, of many small dataclasses, as a group with a dataset for each field.

    The record's first field must be text or a number.
    Tables within the rows of a table are joined into one, and the dataset ``NAME_count`` says how many each row has.
    """

    record: Record
    container: type = tuple

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        table = group.group(name)
        for attribute, (column, entry) in self.record.stored.items():
            entry.write_column(table, column, [getattr(row, attribute) for row in value], value)

    def read(self, group: GroupReader, name: str) -> Any:
        table, count, columns = group.group(name), 0, {}
        for column, entry in self.record.stored.values():  # the first tells the count
            if column in table:
                columns[column] = entry.read_column(table, column, count)
                count = len(columns[column])
        table.require_all_read()
        return self.container(self.record.build_rows(columns, count))

    def empty(self) -> Any:
        return self.container()

    def write_column(self, group: GroupWriter, name: str, values: Sequence[Any], owners: Sequence[Any]) -> None:
        if any(values):
            self.write(group, name, list(chain.from_iterable(values)), None)
            group.dataset(f"{name}_count", np.array([len(rows) for rows in values], np.int32), ())

    def read_column(self, group: GroupReader, name: str, count: int) -> list[Any]:
        rows = iter(self.read(group, name))
        return [self.container(islice(rows, length)) for length in group.array(f"{name}_count").tolist()]
