"""The utilisation of each item, and what no check covers."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.limit_states import DETAILING
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import KINDS, CheckRecord, CheckTable, Unchecked
from fopfem.postproc.content.blocks import (
    PAPER_ROWS,
    SCREEN_ROWS,
    Blocks,
    DataTable,
    Link,
    ModelPicture,
    Note,
    Subheading,
)
from fopfem.postproc.content.check_groups import GLOBAL_KINDS, CheckGroup, all_records, of_kind
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import CLAUSE, PLACE, UTILISATION, place_of
from fopfem.postproc.content.report_context import ReportContext, item_and_part
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, export_columns
from fopfem.postproc.content.topic import Figures, GridArray, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted, paragraph, rounded_up, table

WORST_ITEMS = 5
WORST_OF_LATER_KINDS = 2
INFINITE_IN_GRID = 1e30
"""Stands for an infinite utilisation, which would break ParaView's colour scales."""
DRAWN_KINDS = ("member", "pile", "shell", "joint")
PLURALS = {
    "member": Message("Members"),
    "pile": Message("Piles"),
    "shell": Message("Shells"),
    "joint": Message("Joints"),
    "foundation": Message("Foundation"),
    "platform": Message("Platform"),
}

EXPORT_COLUMNS = (
    *export_columns("kind, item, part, utilisation, passes, check, clause"),
    *PLACE,
    *export_columns("at, demand, capacity, unit, reason"),
)
REPORT_COLUMNS = (
    Column(Message("item")),
    UTILISATION,
    Column(Message("check")),
    CLAUSE,
    *PLACE,
    Column(Message("at"), style="short"),
)


def were_run(solution: Solution) -> bool:
    return bool(solution.checked.tables or solution.checked.unchecked)


def _worst_first(verdict: Verdict, rankings: Iterable[tuple[str, str | None]]) -> list[Row]:
    """A row under ``EXPORT_COLUMNS`` for each item in the ranking of each kind and check."""
    rows: list[Row] = []
    for kind, check in rankings:
        for item, utilisation, source, index in verdict.ranking(kind, check):
            part = source.parts[index] if source.parts else ""
            place = place_of(verdict.definitions[source.case], int(source.position[index]))
            at = None if source.at is None else float(source.at[index])
            rule, reason = source.rule, source.reasons.get(item, "")
            result = kind, item, part, utilisation, utilisation <= 1, rule.check, rule.clause
            amounts = float(source.demand[index]), float(source.capacity[index]), rule.unit
            rows.append((*result, *place, at, *amounts, reason))
    return sorted(rows, key=lambda row: -row[3])


def _governing_rows(selection: TableSelection) -> list[Row]:
    """The governing check of each item."""
    return _worst_first(selection.solution.verdict(selection.case), [(kind, None) for kind in KINDS])


def _check_rows(selection: TableSelection) -> list[Row]:
    """Each check of each item, in its worst case."""
    verdict = selection.solution.verdict(selection.case)
    return _worst_first(verdict, dict.fromkeys((source.kind, source.rule.check) for source in verdict.tables))


def _unchecked_rows(selection: TableSelection) -> Iterator[Row]:
    for gap in selection.solution.checked.unchecked:
        for item in gap.items:
            yield gap.kind, item, gap.partly, gap.reason


def _summary(solution: Solution) -> list[str]:
    if not solution.cases and not solution.fatigue:
        return []
    if not were_run(solution):
        return ["No checks were asked for."]
    records, gaps = _worst_records(solution.verdict()), solution.checked.unchecked
    lines = []
    if records:
        phase = "phase, time" if solution.histories else "phase"
        header = ["Worst", "utilisation", "check", "clause", "case", "heading", phase, "at"]
        lines = table([header, *map(_summary_row, records)], left=(0, 2, 3, 4))
    for record in records:
        if record.reason:
            lines += paragraph(f"  {record.item}: {record.reason}")
    return lines + (_unchecked_lines(gaps) if solution.limit_states is None else _detailing_lines(gaps))


def _worst_records(verdict: Verdict) -> list[CheckRecord]:
    records: list[CheckRecord] = []
    for kind in KINDS:
        if kind == "foundation":  # one item, which can fail in several ways
            checks = dict.fromkeys(source.rule.check for source in verdict.tables if source.kind == kind)
            entries = sorted((verdict.ranking(kind, check)[0] for check in checks), key=lambda entry: -entry[1])
        else:
            entries = verdict.ranking(kind)[: WORST_OF_LATER_KINDS if records else WORST_ITEMS]
        records += [verdict.record(source, index) for _, _, source, index in entries[:WORST_ITEMS]]
    return records


def _summary_row(record: CheckRecord) -> list[str]:
    heading, phase, at = (
        "" if value is None else f"{round(value, 2):g}" for value in (record.heading, record.phase, record.at)
    )
    if record.time is not None:
        phase = f"{record.time:.6g} s"
    item, utilisation = f"{record.kind} {item_and_part(record)}", f"{rounded_up(record.utilisation):.3f}"
    return [item, utilisation, record.check, record.clause, record.case, heading, phase, at]


def _detailing_lines(gaps: Sequence[Unchecked]) -> list[str]:
    remarks = []
    for kind in KINDS:
        reasons = dict.fromkeys(gap.reason for gap in gaps if gap.kind == kind and gap.limit_state == DETAILING)
        if reasons:
            remarks.append(f"{kind.capitalize()}: {'; '.join(reasons)}.")
    return paragraph(f"Detailing and remarks. {' '.join(remarks)}") if remarks else []


def _unchecked_lines(gaps: Sequence[Unchecked]) -> list[str]:
    """For results that have no table of limit states."""
    lines = []
    for kind, partly in dict.fromkeys((gap.kind, gap.partly) for gap in gaps):
        alike = [gap for gap in gaps if (gap.kind, gap.partly) == (kind, partly)]
        items = list(dict.fromkeys(item for gap in alike for item in gap.items))
        what = f"{counted(len(items), kind)} ({some(items, 2)})"
        reasons = [f"{gap.reason} ({len(gap.items):,})" if len(alike) > 1 else gap.reason for gap in alike]
        lines += paragraph(f"{'Partly checked' if partly else 'Unchecked'}: {what}: {'; '.join(reasons)}")
    return lines


def _report_row(report: ReportContext, record: CheckRecord, anchor: str = "") -> Row:
    title = report.say.stored(record.title or record.check)
    check = Link(title, anchor) if anchor else title
    place = report.case_name(record.case), record.heading, record.phase, record.time
    at = None if record.at is None else round(record.at, 2)
    return item_and_part(record), record.utilisation, check, record.clause, *place, at


def record_table(report: ReportContext, records: Iterable[CheckRecord]) -> Table:
    return Table(REPORT_COLUMNS, [_report_row(report, record) for record in records])


def group_table(report: ReportContext, groups: Iterable[CheckGroup]) -> Table:
    """The worst record of each group, with a link to its worked check."""
    return Table(REPORT_COLUMNS, [_report_row(report, group.worst, group.anchor) for group in groups])


def _section(report: ReportContext) -> Blocks:
    say, groups = report.say, report.check_groups
    if not groups:
        return
    if any(group.worst.kind in DRAWN_KINDS for group in groups):
        yield ModelPicture(say("Utilisation, the worst over the design cases"), {"field": "utilisation", "site": False})
    yield Note(say("Utilisations are rounded up. Those above 0.9 are shaded, and those above 1 are marked ✕."))
    if any(group.worst.at is not None for group in groups):
        yield Note(say("Under 'at' is the place of the check, as a share of the length from the first end."))
    for kind in KINDS:
        yield from _kind_blocks(report, kind)


def _kind_blocks(report: ReportContext, kind: str) -> Blocks:
    say, groups, ranking = report.say, report.check_groups, report.verdict.ranking(kind)
    if not ranking:
        return
    yield Subheading(say.stored(PLURALS.get(kind, kind)))
    if kind in GLOBAL_KINDS:
        yield DataTable(record_table(report, all_records(groups, [kind])))
        return
    yield Subheading(say("The worst item in each check"), minor=True)
    yield DataTable(group_table(report, of_kind(groups, kind)))
    yield Subheading(say("The governing check of each item"), minor=True)
    records = (report.verdict.record(source, index) for _, _, source, index in ranking[:SCREEN_ROWS])
    yield DataTable(record_table(report, records), on_paper=max(PAPER_ROWS, failing(ranking)), total=len(ranking))


def failing(ranking: Iterable[tuple[str, float, CheckTable, int]]) -> int:
    """How many items of a ``Verdict.ranking`` fail."""
    return sum(utilisation > 1 for _, utilisation, _, _ in ranking)


def _field_values(source: FieldSource) -> FieldValues:
    return FieldValues({kind: source.utilisations(kind) for kind in DRAWN_KINDS})


def _grid_arrays(solution: Solution, case: str | None) -> Iterator[GridArray]:
    mesh, verdict = solution.mesh, solution.verdict(case)

    def of(kind: str, names: tuple[str, ...]) -> Array:
        return np.minimum(verdict.utilisations(kind, names), INFINITE_IN_GRID)

    if verdict.tables:
        yield GridArray("utilisation", members=of("member", mesh.members.names), shells=of("shell", mesh.shells.names))
        yield GridArray("joint utilisation", nodes=of("joint", mesh.node_names))


def _headline(solution: Solution) -> Figures:
    for record in solution.verdict().governing(count=1):
        yield "utilisation", record.utilisation
        yield "governs", f"{record.kind} {record.item}"
        yield "clause", record.clause
        yield "case", record.case
    if were_run(solution):
        yield "unchecked", sum(len(gap.items) for gap in solution.checked.unchecked if not gap.partly)


def _compared(solution: Solution) -> Figures:
    verdict = solution.verdict()
    for kind in KINDS:
        ranking = verdict.ranking(kind)
        if ranking:
            yield f"{kind}: greatest utilisation", ranking[0][1]
            yield f"{kind}: failing", failing(ranking)


CHECKED = Needs("the results of checks", lambda solution, case, mode: were_run(solution) and not mode)

TOPIC = ResultTopic(
    tables=[
        ResultTable("utilisations", EXPORT_COLUMNS, _governing_rows),
        ResultTable("checks", EXPORT_COLUMNS, _check_rows),
        ResultTable("unchecked", export_columns("kind, item, partly, reason"), _unchecked_rows),
    ],
    summary=_summary,
    section=ReportSection(Message("Utilisation"), _section),
    fields={"utilisation": ColourField(Message("Utilisation"), _field_values, needs=CHECKED, scale="utilisation")},
    grid_arrays=_grid_arrays,
    headline=_headline,
    compared=_compared,
)
