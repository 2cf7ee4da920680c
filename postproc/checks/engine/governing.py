"""Finding the governing record among the tables of checks."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.postproc.checks.engine.records import KINDS, Checked, CheckRecord, CheckTable
from fopfem.solvers.response.definition import CaseDefinition


def _worst_first(entry: tuple[str, float, CheckTable, int]) -> tuple[bool, float]:
    """Twins in a symmetric structure keep the model's order, whichever rounding favours."""
    return entry[1] <= 1, -round(entry[1], 9)


@dataclass(frozen=True)
class Verdict:
    """The records of some cases, and the means to find the worst of them.

    Attributes:
        checked: All the records and gaps of a job.
        definitions: Of its cases, which turn a position into a heading and phase, or a time.
        cases: The names of those that count.
    """

    checked: Checked
    definitions: Mapping[str, CaseDefinition]
    cases: Collection[str]

    @cached_property
    def tables(self) -> list[CheckTable]:
        return [table for table in self.checked.tables if table.case in self.cases and len(table.rows)]

    @cached_property
    def _rows(self) -> dict[int, dict[str, int]]:
        """Each table's names, by their identity."""
        names = {id(table.names): table.names for table in self.tables}
        return {key: {name: row for row, name in enumerate(shared)} for key, shared in names.items()}

    def record(self, table: CheckTable, index: int) -> CheckRecord:
        definition = self.definitions[table.case]
        position = int(table.position[index])
        return replace(table.record(index, *definition.angles(position)), time=definition.time(position))

    def records(self, item: str | int, check: str | None = None, kind: str | None = None) -> list[CheckRecord]:
        """Every check of an item, worst first. A name that kinds share means the first of them in ``KINDS``."""
        name = str(item)
        if kind is not None and kind not in KINDS:
            raise unknown_name("kind of item", kind, KINDS)
        if not self.checked.tables and not self.checked.unchecked:
            raise InputError("no check was run", "Give checks in the model, as checks: {steel: norsok-n004}")
        for item_kind in (kind,) if kind else KINDS:
            records = self._of(item_kind, name)
            if records:
                known = [record.check for record in records]
                if check is not None and check not in known:
                    raise unknown_name(f"check of {item_kind} '{name}' called", check, dict.fromkeys(known))
                return sorted((r for r in records if check in (None, r.check)), key=lambda record: -record.utilisation)
            for gap in self.checked.unchecked:
                if gap.kind == item_kind and not gap.partly and name in gap.items:
                    raise InputError(f"{item_kind} '{name}' is unchecked: {gap.reason}")
        raise unknown_name(f"checked {kind or 'item'}", name, {name for rows in self._rows.values() for name in rows})

    def _of(self, kind: str, name: str) -> list[CheckRecord]:
        records = []
        for table in self.tables:
            row = self._rows[id(table.names)].get(name)
            if table.kind == kind and row is not None:
                index = int(np.searchsorted(table.rows, row))
                if index < len(table.rows) and table.rows[index] == row:
                    records.append(self.record(table, index))
        return records

    def ranking(self, kind: str, check: str | None = None) -> list[tuple[str, float, CheckTable, int]]:
        """For each checked item of a kind, worst first: its name, utilisation, and governing table and row there."""
        tables = [table for table in self.tables if table.kind == kind and check in (None, table.rule.check)]
        worst: dict[str, tuple[str, float, CheckTable, int]] = {}
        for names in {id(table.names): table.names for table in tables}.values():
            most = np.full(len(names), -1.0)
            source = np.zeros((len(names), 2), int)
            for number, table in enumerate(tables):
                if table.names is names:
                    index = np.flatnonzero(table.utilisation > most[table.rows])
                    most[table.rows[index]] = table.utilisation[index]
                    source[table.rows[index]] = np.column_stack([np.full(len(index), number), index])
            for name, value, (number, row) in zip(names, most.tolist(), source.tolist(), strict=True):
                if value >= 0 and (name not in worst or value > worst[name][1]):
                    worst[name] = (name, value, tables[number], row)
        return sorted(worst.values(), key=lambda entry: (*_worst_first(entry), entry[2].rows[entry[3]]))

    def governing(self, kind: str | None = None, count: int | None = None) -> list[CheckRecord]:
        """The governing record of each item, worst first."""
        if kind is not None and kind not in KINDS:
            raise unknown_name("kind of item", kind, KINDS)
        entries = [entry for item_kind in ((kind,) if kind else KINDS) for entry in self.ranking(item_kind)]
        return [self.record(table, row) for _, _, table, row in sorted(entries, key=_worst_first)[:count]]

    def utilisations(self, kind: str, names: tuple[str, ...], check: str | None = None) -> Array:
        """In the order of ``names``; NaN for what is unchecked."""
        worst = {name: value for name, value, _, _ in self.ranking(kind, check)}
        return np.array([worst.get(name, np.nan) for name in names])
