"""The load cases and combinations."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, Subheading
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import CASE, CLAUSE
from fopfem.postproc.content.model_text import quoted_entries
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, export_columns
from fopfem.postproc.content.topic import ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.topics.workings import COMBINATION, working_blocks
from fopfem.solvers.response.definition import CaseDefinition

COMBINATION_COLUMNS = (
    Column(Message("combination")),
    Column(Message("factors and cases")),
    Column(Message("situation"), style="words"),
    CLAUSE,
)


def _combinations(solution: Solution) -> list[CaseDefinition]:
    return [definition for definition in solution.cases.values() if definition.is_combination]


def _factor_rows(selection: TableSelection) -> Iterator[Row]:
    for combination in _combinations(selection.solution):
        for case, factor in combination.factors.items():
            yield combination.name, case, factor


def _section(report: ReportContext) -> Blocks:
    say = report.say
    yield from quoted_entries(say("Load cases"), CASE, report.model.load_cases)
    rules = {working.case: working for working in report.solution.log.workings if working.title == COMBINATION}
    rows: list[Row] = []
    for combination in _combinations(report.solution):
        factors = " + ".join(f"{say.short(factor)} × {case}" for case, factor in combination.factors.items())
        rule = rules.get(combination.name)
        rows.append((combination.name, factors, rule.branch if rule else "", rule.clause if rule else ""))
    if rows:
        yield Subheading(say("Combinations"))
        yield DataTable(Table(COMBINATION_COLUMNS, rows))
    yield from working_blocks(report)


def _pressure(source: FieldSource) -> FieldValues:
    return FieldValues({"shell": -np.einsum("ni,ni->n", source.on_shells, source.solution.mesh.shells.normal)})


LOADED_SHELLS = Needs("shells, and a case", lambda solution, case, mode: case and len(solution.mesh.shells))

TOPIC = ResultTopic(
    tables=[ResultTable("combinations", export_columns("combination, load case, factor"), _factor_rows)],
    section=ReportSection(Message("Loads"), _section),
    fields={
        "pressure": ColourField(
            Message("Pressure"), _pressure, "kPa", LOADED_SHELLS, Message("The net load against the normal")
        )
    },
)
