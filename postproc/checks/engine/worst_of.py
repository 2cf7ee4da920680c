"""Joins the checks of two forms of the same cases, so that each record is the worse of the two."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked, with_ending
from fopfem.postproc.reinforcement import Reinforcement

TIE = 1e-9


def worst_of(first: Checked, second: Checked) -> Checked:
    """Ties go to the ``first``. What either leaves unchecked stays so."""
    worse = exceeding(second.tables, first.tables)
    beaten = _Records(worse)
    standing = [rows_where(table, beaten.of(table) < 0) for table in first.tables]
    gaps = further_gaps(first.unchecked, second.unchecked)
    tables = tuple(table for table in standing + worse if len(table.rows))
    return Checked(tables, first.unchecked + gaps, _most_steel(first.reinforcement, second.reinforcement))


def further_gaps(known: Iterable[Unchecked], gaps: Iterable[Unchecked]) -> tuple[Unchecked, ...]:
    """The ``gaps``, less the items that the ``known`` ones list for the same reason and limit state."""
    listed: dict[Unchecked, set[str]] = defaultdict(set)
    for gap in known:
        listed[replace(gap, items=())].update(gap.items)
    further = []
    for gap in gaps:
        already = listed[replace(gap, items=())]
        items = tuple(item for item in gap.items if item not in already)
        if items:
            further.append(replace(gap, items=items))
    return tuple(further)


def exceeding(tables: Iterable[CheckTable], others: Iterable[CheckTable]) -> list[CheckTable]:
    """The records that are worse than the same ones among the ``others``, or that those lack."""
    known = _Records(others)
    worse = (rows_where(table, table.utilisation > known.of(table) + TIE) for table in tables)
    return [table for table in worse if len(table.rows)]


def rows_where(table: CheckTable, mask: Array) -> CheckTable:
    if mask.all():
        return table
    arrays = {key: getattr(table, key)[mask] for key in ("rows", "utilisation", "demand", "capacity", "position")}
    parts = tuple(part for part, chosen in zip(table.parts, mask, strict=False) if chosen)
    return replace(
        table, **arrays, values=table.values[mask], at=None if table.at is None else table.at[mask], parts=parts
    )


def retitled(table: CheckTable, ending: Message) -> CheckTable:
    return replace(table, rule=replace(table.rule, title=with_ending(table.rule.title, ending)))


class _Records:
    """The utilisations of some tables, to be looked up by the rows of others."""

    def __init__(self, tables: Iterable[CheckTable]) -> None:
        self._tables: dict[tuple[str, ...], list[CheckTable]] = defaultdict(list)
        for table in tables:
            self._tables[self._key(table)].append(table)

    @staticmethod
    def _key(table: CheckTable) -> tuple[str, ...]:
        return table.kind, table.case, table.rule.check, table.rule.clause, table.rule.formula, *table.names[:1]

    def of(self, table: CheckTable) -> Array:
        """For each row; -1 where there is none. A joint has a record for each brace."""
        alike = self._tables.get(self._key(table), ())
        if table.kind == "joint" and table.parts:
            known = {
                place: used for other in alike for place, used in zip(_places(other), other.utilisation, strict=True)
            }
            return np.array([known.get(place, -1.0) for place in _places(table)])
        greatest = np.full(max(len(other.names) for other in (table, *alike)), -1.0)
        for other in alike:
            greatest[other.rows] = np.maximum(greatest[other.rows], other.utilisation)
        return greatest[table.rows]


def _places(table: CheckTable) -> list[tuple[int, str]]:
    return list(zip(table.rows.tolist(), table.parts, strict=True))


def _most_steel(first: Reinforcement | None, second: Reinforcement | None) -> Reinforcement | None:
    if first is None or second is None:
        return first
    needs = {key: np.fmax(getattr(first, key), getattr(second, key)) for key in ("strength", "cracks", "all", "links")}
    widths = {case: np.fmax(width, second.widths.get(case, width)) for case, width in first.widths.items()}
    return replace(first, **needs, widths=widths)
