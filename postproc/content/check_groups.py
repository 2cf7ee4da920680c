"""The checks of a run, grouped by formula. The report works each group for its worst item."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import KINDS, Checked, CheckRecord, CheckTable

GLOBAL_KINDS = ("foundation", "platform")
"""Kinds of few items, each of which can fail in several ways, so that every check of theirs is listed."""
LEADING = 3
"""Of each kind of item, so many groups stand in the verdict."""


@dataclass(frozen=True)
class CheckGroup:
    verdict: Verdict  # of this group alone
    worst: CheckRecord
    anchor: str
    governs: bool  # for some item


def _key(table: CheckTable) -> tuple[object, ...]:
    """Formulas may share a check's name, as the buckling of tubes and of girders do, and a wall's faces a formula."""
    rule = table.rule
    formula = rule.title if table.kind in GLOBAL_KINDS else tuple(step.symbol for step in rule.steps)
    return table.kind, rule.check, rule.clause, formula


def check_groups(verdict: Verdict) -> list[CheckGroup]:
    """By kind of item, and worst first."""
    by_formula: dict[tuple[object, ...], list[CheckTable]] = {}
    for table in verdict.tables:
        by_formula.setdefault(_key(table), []).append(table)
    governing = {id(table) for kind in KINDS for _, _, table, _ in verdict.ranking(kind)}
    groups = []
    for number, tables in enumerate(by_formula.values(), 1):
        group_verdict = replace(verdict, checked=Checked(tuple(tables)))
        governs = any(id(table) in governing for table in tables)
        groups.append(CheckGroup(group_verdict, group_verdict.governing(count=1)[0], f"check-{number}", governs))
    return sorted(groups, key=lambda group: (KINDS.index(group.worst.kind), -group.worst.utilisation))


def of_kind(groups: Iterable[CheckGroup], kind: str) -> list[CheckGroup]:
    return [group for group in groups if group.worst.kind == kind]


def leading(groups: list[CheckGroup]) -> list[CheckGroup]:
    return [group for kind in KINDS for group in of_kind(groups, kind)[:LEADING]]


def all_records(groups: Iterable[CheckGroup], kinds: Collection[str]) -> list[CheckRecord]:
    """Each item's governing record in each group of these kinds, worst first."""
    records = [record for group in groups if group.worst.kind in kinds for record in group.verdict.governing()]
    return sorted(records, key=lambda record: -record.utilisation)
