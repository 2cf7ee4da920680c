"""How loads, stiffnesses and strengths were arrived at, line by line."""

from collections.abc import Iterator

from fopfem.models.log import Working
from fopfem.postproc.content.blocks import Blocks, Subheading, WorkedLoads
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Row, export_columns
from fopfem.postproc.content.topic import ResultTable, ResultTopic

COMBINATION = "Combination"
"""The title of the working that says which rule made a combination."""
COLUMNS = export_columns("case, working, symbol, value, unit, meaning, formula, clause")


def is_detail(working: Working) -> bool:
    """Whether it only sets a dimension against its limit."""
    return [step.symbol for step in working.inputs] == ["given", "limit"] and not working.steps


def _rows(selection: TableSelection) -> Iterator[Row]:
    for working in selection.solution.log.workings:
        for step in (*working.inputs, *working.steps):
            how = step.formula or step.description
            clause = step.clause or working.clause
            yield working.case, working.title, step.symbol, step.value, step.unit, step.meaning, how, clause


def working_blocks(report: ReportContext) -> Blocks:
    """They stand in the section on loads. Details, and combinations with no steps, have tables of their own."""
    workings = [
        working
        for working in report.solution.log.workings
        if (working.title != COMBINATION or working.steps) and not is_detail(working)
    ]
    if workings:
        yield Subheading(report.say("How the loads, stiffnesses and strengths were found"))
        yield WorkedLoads(workings)


TOPIC = ResultTopic(tables=[ResultTable("workings", COLUMNS, _rows)])
