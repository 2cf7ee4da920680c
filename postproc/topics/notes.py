"""Warnings, and the choices that the program made where the model was silent."""

from collections.abc import Iterator

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, Bullets, Note, Paragraph, Subheading
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Row, export_columns
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import paragraph


def _rows(selection: TableSelection) -> Iterator[Row]:
    log = selection.solution.log
    yield from (("warning", text) for text in log.warnings)
    yield from (("assumption", text) for text in log.assumptions)


def _summary(solution: Solution) -> list[str]:
    return [line for warning in solution.log.warnings for line in paragraph(f"Warning: {warning}")]


def warning_blocks(report: ReportContext) -> Blocks:
    """They stand in the section on the verdict."""
    say, warnings = report.say, report.solution.log.warnings
    yield Subheading(say("Warnings"))
    if warnings:
        yield Bullets([say.stored(text) for text in warnings])
    else:
        yield Paragraph(say("There are none."))


def _section(report: ReportContext) -> Blocks:
    say, assumptions = report.say, report.solution.log.assumptions
    if assumptions:
        yield Note(say("The program made these choices where the model was silent."))
        yield Bullets([say.stored(text) for text in assumptions])


def _headline(solution: Solution) -> Figures:
    yield "warnings", " | ".join(solution.log.warnings)


TOPIC = ResultTopic(
    tables=[ResultTable("notes", export_columns("kind, text"), _rows)],
    summary=_summary,
    section=ReportSection(Message("Assumptions"), _section),
    headline=_headline,
)
