"""Elastic buckling, and which cases are solved with P-delta."""

import math
from collections.abc import Iterator

from fopfem.models.errors import some
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, ModelPicture, Note, Paragraph
from fopfem.postproc.content.columns import MODE, PLACE, place_of
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import paragraph

SUMMARY_FACTORS = 4
COLUMNS = (*PLACE, MODE, Column(Message("factor"), style="short"), Column(Message("moves most"), style="words"))


def _rows(selection: TableSelection) -> Iterator[Row]:
    solution = selection.solution
    for name, modes in solution.buckling.items():
        if selection.case in (None, name):
            place = place_of(solution.cases[name], modes.position)
            for mode, factor in enumerate(modes.factors.tolist()):
                yield *place, mode + 1, factor, modes.places[mode]


BUCKLING = ResultTable("buckling", COLUMNS, _rows)


def _lowest_factors(solution: Solution) -> dict[str, float]:
    """Of the cases that buckle."""
    return {name: float(modes.factors[0]) for name, modes in solution.buckling.items() if len(modes.factors)}


def _overview(solution: Solution) -> list[str]:
    lines = []
    for name, modes in solution.buckling.items():
        if not len(modes.factors):
            lines += paragraph(f"No buckling in {name}")
            continue
        factors = ", ".join(f"{factor:#.4g}" for factor in modes.factors[:SUMMARY_FACTORS])
        case = solution.cases[name]
        where = f"{name}{case.place(modes.position)}" if case.times is None else f"the static loads of {name}"
        lines += paragraph(f"Buckling factors {factors} in {where}, first near {modes.places[0]}")
    second_order = [name for name, case in solution.cases.items() if case.second_order]
    if second_order:
        lines += paragraph(f"P-delta is included in {some(second_order)}")
    return lines


def _section(report: ReportContext) -> Blocks:
    say, solution = report.say, report.solution
    if not solution.buckling:
        return
    yield DataTable(BUCKLING(report.selection))
    yield Note(say("A factor is that on the whole case at which the perfect, elastic structure buckles."))
    factors = _lowest_factors(solution)
    for name in solution.buckling:
        if name not in factors:
            yield Paragraph(say("No buckling in {}.", name))
    if factors:
        lowest = min(factors, key=factors.__getitem__)
        yield ModelPicture(say("The buckling mode with the lowest factor"), {"buckling": lowest, "site": False})


def _headline(solution: Solution) -> Figures:
    factors = _lowest_factors(solution)
    for name in solution.buckling:
        yield f"{name} buckling factor", factors.get(name, math.inf)


def _compared(solution: Solution) -> Figures:
    for name, factor in _lowest_factors(solution).items():
        yield f"{name}: buckling factor", factor


TOPIC = ResultTopic(
    tables=[BUCKLING],
    overview=_overview,
    section=ReportSection(Message("Elastic buckling"), _section),
    headline=_headline,
    compared=_compared,
)
