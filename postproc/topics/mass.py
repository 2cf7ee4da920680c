"""What the platform weighs."""

from collections.abc import Iterator

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, Note, Subheading
from fopfem.postproc.content.columns import GROUP
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.mass import Mass
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, paragraph

PART = Column(Message("part"), style="words")
MASS = Column(Message("mass"), "kg")
PARTS = {
    "structure": Message("structure"),
    "lumped": Message("lumped masses"),
    "total": Message("total"),
    "piles": Message("piles in the soil"),
    "growth": Message("marine growth"),
    "flood": Message("flood water"),
    "ballast": Message("ballast"),
    "from_loads": Message("from loads"),
}
"""By the attributes of ``Mass``."""


def _parts(mass: Mass) -> list[Row]:
    parts: list[Row] = [
        (title, getattr(mass, key)) for key, title in PARTS.items() if key == "total" or getattr(mass, key)
    ]
    if mass.added is not None and mass.added.any():
        for axis, kg in zip("xyz", mass.added.tolist(), strict=True):
            parts.append((Message("added water along {axis}", axis=axis), kg))
    return parts


def _rows(selection: TableSelection) -> Iterator[Row]:
    mass = selection.solution.mass
    for title, kg in _parts(mass):
        yield title, None, kg
    for group, kg in mass.groups.items():
        yield "group", group, kg


def _overview(solution: Solution) -> list[str]:
    mass = solution.mass
    centre = ", ".join(f"{round(value, 2) + 0.0:.2f}" for value in mass.centre)
    lines = [
        f"Mass {figure(mass.total, 1e3)} t at ({centre}) m: structure {figure(mass.structure, 1e3)} t, "
        f"lumped {figure(mass.lumped, 1e3)} t"
    ]
    outside_total = {
        "piles in the soil": mass.piles,
        "growth": mass.growth,
        "flood water": mass.flood,
        "ballast": mass.ballast,
        "added water": 0.0 if mass.added is None else mass.added.max(),
        "from loads": mass.from_loads,
    }
    texts = [f"{kind} {figure(kg, 1e3)} t" for kind, kg in outside_total.items() if kg]
    if texts:
        lines += paragraph(f"  apart from it: {', '.join(texts)}")
    return lines


def _section(report: ReportContext) -> Blocks:
    say, mass = report.say, report.solution.mass
    yield DataTable(Table((PART, MASS), _parts(mass)))
    centre = [say.fixed(value, 2) for value in mass.centre]
    yield Note(
        say("The total is the structure and the lumped masses. Its centre is at x = {} m, y = {} m, z = {} m.", *centre)
    )
    if len(mass.groups) > 1:
        yield Subheading(say("The structure by group"))
        rows: list[Row] = [(group or say("in no group"), kg) for group, kg in mass.groups.items()]
        rows.sort(key=lambda row: -row[1])
        yield DataTable(Table((GROUP, MASS), rows), on_paper=2 * PAPER_ROWS)


def _headline(solution: Solution) -> Figures:
    yield "mass [kg]", solution.mass.total


def _compared(solution: Solution) -> Figures:
    yield "total mass [kg]", solution.mass.total
    yield "mass of the structure [kg]", solution.mass.structure
    if solution.mass.piles:
        yield "mass of the piles in the soil [kg]", solution.mass.piles


TOPIC = ResultTopic(
    tables=[ResultTable("mass", (PART, GROUP, MASS), _rows)],
    overview=_overview,
    section=ReportSection(Message("Mass"), _section),
    headline=_headline,
    compared=_compared,
)
