"""The ways of checking that a run used. The report works each for its worst item."""

from dataclasses import dataclass, replace

from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import KINDS, Checked, CheckRecord, CheckTable

ALONE = ("foundation", "platform")
"""Kinds of few items, each of which can fail in several ways."""


@dataclass(frozen=True)
class CheckGroup:
    verdict: Verdict  # of this way alone
    worst: CheckRecord
    anchor: str
    governs: bool  # some item


def _key(table: CheckTable) -> tuple[object, ...]:
    """Formulas may share a check's name, as the buckling of tubes and of girders do, and a wall's faces a formula."""
    rule = table.rule
    how = rule.title if table.kind in ALONE else tuple(step.symbol for step in rule.steps)
    return table.kind, rule.check, rule.clause, how


def ways_of(verdict: Verdict) -> list[CheckGroup]:
    """By kind of item, and worst first."""
    tables: dict[tuple[object, ...], list[CheckTable]] = {}
    for table in verdict.tables:
        tables.setdefault(_key(table), []).append(table)
    governing = {id(entry[2]) for kind in KINDS for entry in verdict.ranking(kind)}
    ways = []
    for number, own in enumerate(tables.values(), 1):
        alone = replace(verdict, checked=Checked(tuple(own)))
        ways.append(
            CheckGroup(alone, alone.governing(count=1)[0], f"check-{number}", not governing.isdisjoint(map(id, own)))
        )
    return sorted(ways, key=lambda way: (KINDS.index(way.worst.kind), -way.worst.utilisation))
