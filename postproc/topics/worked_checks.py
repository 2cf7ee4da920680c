"""The governing checks, set out in full."""

from collections.abc import Iterator

from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import CheckRecord
from fopfem.postproc.content.blocks import Blocks, Note, WorkedCheck
from fopfem.postproc.content.check_groups import GLOBAL_KINDS, leading
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.topic import ReportSection, ResultTopic

MOST_FAILURES = 10
PRINTED_FROM = 0.5
"""The utilisation above which a check that governs some item is printed."""


def _key(record: CheckRecord) -> tuple[str, ...]:
    return record.kind, record.item, record.part, record.title, record.check, record.clause, record.case


def _section(report: ReportContext) -> Blocks:
    if not report.check_groups:
        return
    yield from _how_to_read(report)
    worst_of_groups = list(_worst_of_groups(report))
    yield from worst_of_groups
    printed = {_key(check.record) for check in worst_of_groups if check.printed}
    further = {_key(record): record for record in _further_records(report) if _key(record) not in printed}
    yield from map(WorkedCheck, further.values())
    folded = sum(not check.printed for check in worst_of_groups)
    if folded:
        text = report.say("Lesser checks that are worked in the HTML file, and not printed: {}.", folded)
        yield Note(text, paper_only=True)


def _how_to_read(report: ReportContext) -> Blocks:
    say = report.say
    yield Note(
        say(
            "Each check is worked for its worst item. All values are in SI base units, so each line can be put into a "
            "calculator as it stands. Angles are in radians unless marked °. Of a formula with several branches, the "
            "one that applies is shown, with its condition."
        )
    )
    formulas = " ".join(step.formula for group in report.check_groups for step in group.worst.inputs)
    if "interp(" in formulas:
        yield Note(say("interp(x, [a, b], [p, q]) is linear from p at a to q at b, and level outside them."))
    if "snip_table_74" in formulas:
        yield Note(say("snip_table_74(λ, m) is read from Table 74 of SNiP II-23-81, linearly both ways."))


def _worst_of_groups(report: ReportContext) -> Iterator[WorkedCheck]:
    in_verdict = {group.anchor for group in leading(report.check_groups)}
    for group in report.check_groups:
        record = group.worst
        matters = not record.passes or (group.governs and record.utilisation > PRINTED_FROM)
        yield WorkedCheck(record, group.anchor, matters or group.anchor in in_verdict or record.kind in GLOBAL_KINDS)


def _further_records(report: ReportContext) -> Iterator[CheckRecord]:
    """The worst failures, and then each check of the items that the user named, in its worst case."""
    yield from (record for record in report.verdict.governing(count=MOST_FAILURES) if not record.passes)
    for item in report.items:
        worst: dict[str, CheckRecord] = {}
        for record in report.verdict.records(item):
            worst.setdefault(record.check, record)
        yield from worst.values()


TOPIC = ResultTopic(section=ReportSection(Message("Governing checks"), _section))
