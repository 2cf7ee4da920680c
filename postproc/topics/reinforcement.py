"""The steel that concrete shells need, their cracks, and detailing."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, ModelPicture, Note, Subheading
from fopfem.postproc.content.colour_field import ColourField, FieldSource, FieldValues, Needs
from fopfem.postproc.content.columns import CLAUSE, GROUP
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, beside, export_columns
from fopfem.postproc.content.topic import ReportSection, ResultTable, ResultTopic
from fopfem.postproc.reinforcement import Reinforcement, reinforcement_of
from fopfem.postproc.solution import Solution
from fopfem.postproc.topics.workings import is_detail

BAR_COLUMNS = (
    Column(Message("front x"), "m2/m", "cm2/m"),
    Column(Message("front y"), "m2/m", "cm2/m"),
    Column(Message("back x"), "m2/m", "cm2/m"),
    Column(Message("back y"), "m2/m", "cm2/m"),
)
LINKS = Column(Message("links"), "m2/m2", "cm2/m2")
CRACK_WIDTH = Column(Message("crack width"), "m", "mm")
SHELL_COLUMNS = (
    Column("shell"),
    *(Column(f"given {column.name}", column.unit) for column in BAR_COLUMNS),
    *(Column(f"required {column.name}", column.unit) for column in BAR_COLUMNS),
    *export_columns("given links [m2/m2], required links [m2/m2]"),
    CRACK_WIDTH,
)
TONNAGE_COLUMNS = {
    "given": Column(Message("given"), "t"),
    "strength": Column(Message("for strength"), "t"),
    "cracks": Column(Message("for cracks too"), "t"),
    "all": Column(Message("for all checks"), "t"),
}
DETAIL_COLUMNS = (
    Column(Message("rule"), style="words"),
    CLAUSE,
    Column(Message("given")),
    Column(Message("limit")),
    Column(Message("which is"), style="words"),
)


def _crack_widths(steel: Reinforcement, case: str | None, faces: slice = slice(None)) -> Array:
    """``(shells,)``: the widest on those faces, in a case or over the design cases. NaN where it is not checked."""
    widths = steel.widths.get(case or "", steel.given * np.nan)
    return np.fmax.reduce(widths[:, faces], axis=(1, 2))


def _rows(selection: TableSelection) -> list[Row]:
    steel, names = selection.solution.checked.reinforcement, selection.solution.mesh.shells.names
    if steel is None:
        return []
    bars = [steel.given.reshape(-1, 4), steel.all.reshape(-1, 4)]
    values = np.column_stack([*bars, steel.given_links, steel.links, _crack_widths(steel, selection.case)])
    checked = np.flatnonzero(~np.isnan(steel.links))
    return beside([(names[row],) for row in checked], values[checked])


def _section(report: ReportContext) -> Blocks:
    yield from _shell_steel(report)
    details: list[Row] = []
    for working in filter(is_detail, report.solution.log.workings):
        dimension, limit = working.inputs
        details.append((working.title, working.clause, dimension, limit, limit.meaning))
    if details:
        yield Subheading(report.say("Detailing"))
        yield DataTable(Table(DETAIL_COLUMNS, details))


def _shell_steel(report: ReportContext) -> Blocks:
    say, steel, shells = report.say, report.solution.checked.reinforcement, report.solution.mesh.shells
    if steel is None:
        return
    tonnage = steel.tonnage(shells)
    rows: list[Row] = [(group, *(tonnes[need] for need in TONNAGE_COLUMNS)) for group, tonnes in tonnage.items()]
    yield DataTable(Table((GROUP, *TONNAGE_COLUMNS.values()), rows), on_paper=2 * PAPER_ROWS)
    yield Note(say("Groups may overlap. ∞ means that no amount of steel will serve: the section must grow."))
    yield ModelPicture(say("The bars that the heaviest layer of each shell needs"), {"field": "steel", "site": False})
    if "" in steel.widths:
        yield ModelPicture(say("Crack width with the given bars"), {"field": "crack_width", "site": False})
    needed = np.column_stack([steel.all.reshape(-1, 4), steel.links, _crack_widths(steel, None)])
    rows = [(group, *np.fmax.reduce(needed[shells.groups[group]]).tolist()) for group in tonnage]
    yield Subheading(say("The most that any shell of a group needs"))
    yield DataTable(Table((GROUP, *BAR_COLUMNS, LINKS, CRACK_WIDTH), rows))
    yield Note(say("The front is the face on the normal's side. Crack widths are with the given bars."))


def _has_cracks(solution: Solution, has_case: bool, has_mode: bool) -> bool:
    steel = solution.checked.reinforcement
    return bool(steel and steel.widths and not has_mode)


CRACKS = Needs("concrete shells, and a case that is checked for cracks", _has_cracks)
STEEL = Needs("the checks of concrete shells", lambda solution, case, mode: solution.checked.reinforcement and not mode)


def _crack_field(title: Message, faces: slice) -> ColourField:
    def values(source: FieldSource) -> FieldValues:
        steel = reinforcement_of(source.solution.checked.reinforcement)
        return FieldValues({"shell": _crack_widths(steel, source.case, faces)})

    return ColourField(title, values, "mm", CRACKS, Message("Only in the cases that are checked for cracks"))


def _steel_field(title: Message, need: str, *layer: int, unit: str = "cm2/m") -> ColourField:
    """``need`` is an attribute of ``Reinforcement``. ``layer`` is the face and the axis; with none, the heaviest."""

    def values(source: FieldSource) -> FieldValues:
        areas = getattr(reinforcement_of(source.solution.checked.reinforcement), need)[:, *layer]
        return FieldValues({"shell": areas.reshape(len(areas), -1).max(axis=1)})

    return ColourField(title, values, unit, STEEL, Message("Over all design cases"))


TOPIC = ResultTopic(
    tables=[ResultTable("reinforcement", SHELL_COLUMNS, _rows)],
    section=ReportSection(Message("Reinforcement"), _section),
    fields={
        "crack_width": _crack_field(Message("Crack width"), slice(None)),
        "crack_width_front": _crack_field(Message("Crack width, front"), slice(0, 1)),
        "crack_width_back": _crack_field(Message("Crack width, back"), slice(1, 2)),
        "steel": _steel_field(Message("Required steel, heaviest layer"), "all"),
        "steel_front_x": _steel_field(Message("Required steel, front, x"), "all", 0, 0),
        "steel_front_y": _steel_field(Message("Required steel, front, y"), "all", 0, 1),
        "steel_back_x": _steel_field(Message("Required steel, back, x"), "all", 1, 0),
        "steel_back_y": _steel_field(Message("Required steel, back, y"), "all", 1, 1),
        "strength_steel_front_x": _steel_field(Message("Steel for strength, front, x"), "strength", 0, 0),
        "strength_steel_front_y": _steel_field(Message("Steel for strength, front, y"), "strength", 0, 1),
        "strength_steel_back_x": _steel_field(Message("Steel for strength, back, x"), "strength", 1, 0),
        "strength_steel_back_y": _steel_field(Message("Steel for strength, back, y"), "strength", 1, 1),
        "links": _steel_field(Message("Required links"), "links", unit="cm2/m2"),
    },
)
