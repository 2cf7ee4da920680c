"""The checks' tables, joined so that the file has one for each rule, with a column for the case."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.store.arrays import BulkValues, Values
from fopfem.postproc.store.entries import Column, Entry, Record, Scalar, Table, Text, skip
from fopfem.postproc.store.errors import UnknownNameError
from fopfem.postproc.store.lazy import LazyArray, RowRange
from fopfem.postproc.store.reader import GroupReader
from fopfem.postproc.store.writer import GroupWriter

OF_THE_RULE, OF_THE_STEPS = "the rule's", "the steps'"
"""In place of a column's units."""


@dataclass(frozen=True)
class _Place:
    """A ``CheckTable`` has the next ``count`` records of the ``rule``. Those of one ``item_list`` share their names."""

    rule: int
    count: int
    item_list: int


_PLACES = Table(
    Record(_Place, rule=("rule", Scalar(int)), count=("count", Scalar(int)), item_list=("item_list", Scalar(int)))
)


@dataclass(frozen=True)
class CheckTables(Entry):
    """A group with these members:

    - ``rules``: a table with a row for each rule.
    - ``by_rule/N``: for the rule in row N, the ``by_record`` fields of all its cases, one after another. Those that
      are single numbers are the columns of ``records``, whose column ``case`` is a row of ``case_names``.
    - ``order`` and ``places``: the other fields of each ``CheckTable``, and where its records are. Of equal
      utilisations the first governs, so their order is kept.

    Attributes:
        record: Has an entry for every field of a ``CheckTable``.
        by_record: The fields with a value for each row.
    """

    record: Record
    by_record: tuple[str, ...]

    @cached_property
    def _rules(self) -> Table:
        entry = self.record.stored["rule"][1]
        assert isinstance(entry, Record)
        return Table(entry)

    @cached_property
    def _order(self) -> Table:
        apart = ("rule", "names", *self.by_record)
        stored = {attribute: entry for attribute, entry in self.record.stored.items() if attribute not in apart}
        return Table(_SomeFields(CheckTable, **stored))

    def empty(self) -> Any:
        return ()

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        by_rule, places = self._by_rule(value)
        cases = {case: row for row, case in enumerate(dict.fromkeys(table.case for table in value))}
        checks = group.group(name)
        self._rules.write(checks, "rules", [tables[0].rule for tables in by_rule], owner)
        Column(Text()).write(checks, "case_names", list(cases), owner)
        groups = checks.group("by_rule")
        for number, tables in enumerate(by_rule):
            labels = (("kind", tables[0].kind), ("check", tables[0].rule.check), ("clause", tables[0].rule.clause))
            self._write_rule(groups.group(str(number), labels), tables, cases)
        self._order.write(checks, "order", value, owner)
        _PLACES.write(checks, "places", places, owner)

    def _by_rule(self, tables: Sequence[CheckTable]) -> tuple[list[list[CheckTable]], list[_Place]]:
        """The tables that can be joined: those of one rule, on one list of items, with the same columns."""
        rules, names = _Numbers(), _Numbers()
        item_lists: dict[int, int] = {}
        numbers: dict[tuple[Any, ...], int] = {}
        by_rule: dict[int, list[CheckTable]] = defaultdict(list)
        places = []
        for table in tables:
            columns = tuple(_has_column(table, attribute) for attribute in self.by_record)
            key = rules.of(table.rule), table.kind, names.of(table.names), columns
            number = numbers.setdefault(key, len(numbers))
            by_rule[number].append(table)
            places.append(_Place(number, len(table.rows), item_lists.setdefault(id(table.names), len(item_lists))))
        return list(by_rule.values()), places

    def _write_rule(self, group: GroupWriter, tables: list[CheckTable], cases: dict[str, int]) -> None:
        rule = tables[0].rule
        name, entry = self.record.stored["names"]
        entry.write(group, name, tables[0].names, None)
        case = np.repeat([cases[table.case] for table in tables], [len(table.rows) for table in tables])
        columns, units = {"case": _narrowed(case)}, {"case": "1"}
        for attribute in self.by_record:
            if not _has_column(tables[0], attribute):
                continue
            name, entry = self.record.stored[attribute]
            pieces = [getattr(table, attribute)[:] for table in tables]
            if not isinstance(entry, Values):
                entry.write(group, name, list(chain.from_iterable(pieces)), None)
            elif entry.units == OF_THE_STEPS:
                by_step = {step.symbol: step.unit or "1" for step in rule.steps}
                BulkValues(by_step, entry.axes).write(group, name, np.concatenate(pieces), None)
            elif entry.units is None:
                columns[name], units[name] = _narrowed(np.concatenate(pieces)), "1"
            else:
                columns[name] = np.concatenate(pieces)
                units[name] = (rule.unit or "1") if entry.units == OF_THE_RULE else str(entry.units)
        records = np.empty(len(case), [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            records[name] = column
        Values(units, "record").write(group, "records", records, None)

    def read(self, group: GroupReader, name: str) -> Any:
        checks = group.group(name)
        rules, places = self._rules.read(checks, "rules"), _PLACES.read(checks, "places")
        order, groups = self._order.read(checks, "order"), checks.group("by_rule")
        by_rule = [self._read_rule(groups.group(str(number))) for number in range(len(rules))]
        skip(checks, "case_names")
        checks.require_all_read()

        rule_key, names_key = self.record.stored["rule"][0], self.record.stored["names"][0]
        item_lists: dict[int, tuple[str, ...]] = {}
        starts, tables = [0] * len(rules), []
        for values, place in zip(order, places, strict=True):
            names, columns = by_rule[place.rule]
            if place.item_list not in item_lists:
                item_lists[place.item_list] = tuple(names)
            start = starts[place.rule]
            starts[place.rule] += place.count
            values |= {key: _rows(column, start, start + place.count) for key, column in columns.items()}
            values |= {rule_key: rules[place.rule], names_key: item_lists[place.item_list]}
            tables.append(self.record.build(values))
        return tuple(tables)

    def _read_rule(self, group: GroupReader) -> tuple[list[str], dict[str, Any]]:
        """The items' names, and the columns by their names in the file."""
        name, entry = self.record.stored["names"]
        names, records, columns = list(entry.read(group, name)), group.array("records"), {}
        unread = set(records.dtype.names or ()) - {"case"}
        for name, entry in map(self.record.stored.__getitem__, self.by_record):
            if name in group:
                columns[name] = entry.read(group, name)
            elif name in unread:
                unread.remove(name)
                columns[name] = records[name] if records[name].dtype.kind == "f" else records[name].astype(int)
        group.require_all_read()
        if unread:
            raise UnknownNameError(min(unread))
        return names, columns


class _SomeFields(Record):
    """Some fields of a dataclass, which are read as a dict by their names in the file."""

    def build_rows(self, columns: Mapping[str, Sequence[Any]], count: int) -> list[Any]:
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


class _Numbers:
    """Gives equal objects one number. It hashes each object once, since a rule or a list of names is large."""

    def __init__(self) -> None:
        self._by_value: dict[Any, int] = {}
        self._by_id: dict[int, int] = {}

    def of(self, value: Any) -> int:
        if id(value) not in self._by_id:
            self._by_id[id(value)] = self._by_value.setdefault(value, len(self._by_value))
        return self._by_id[id(value)]


def _has_column(table: CheckTable, attribute: str) -> bool:
    column = getattr(table, attribute)
    return bool(column) if isinstance(column, tuple) else column is not None


def _narrowed(rows: Array) -> Array:
    """In the shortest type of integer that holds them."""
    lowest, highest = int(rows.min(initial=0)), int(rows.max(initial=0))
    return rows.astype(np.min_scalar_type(highest) if lowest == 0 else int)


def _rows(column: Any, start: int, stop: int) -> Any:
    if stop > len(column):
        raise ValueError("a table has fewer records than its places")
    return RowRange(column, start, stop) if isinstance(column, LazyArray) else column[start:stop]
