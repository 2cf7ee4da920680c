"""The structure that was analysed."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, Facts, ModelPicture, Subheading
from fopfem.postproc.content.columns import DENSITY, GROUP
from fopfem.postproc.content.model_text import given_keys, quoted_entries
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table, beside, export_columns
from fopfem.postproc.content.topic import GridArray, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution

SETTINGS = {"analysis", "checks", "fatigue", "groups", "combine", "situation", "hull", "footing", "ballast", "waive"}
"""The keys of the model that the report quotes as they are."""

MATERIAL = Column(Message("material"))
MATERIAL_COLUMNS = (
    MATERIAL,
    Column(Message("grade")),
    Column("E", "Pa"),
    Column("ν", style="short"),
    DENSITY,
    Column(Message("fy"), "Pa"),
    Column(Message("Ry"), "Pa"),
)
SECTION = Column(Message("section"))
SECTION_COLUMNS = (
    SECTION,
    Column(Message("shape")),
    Column(Message("dimensions"), "mm"),
    Column(Message("members")),
    Column(Message("length"), "m", style="wide"),
)
SHELL_COLUMNS = (
    GROUP,
    Column(Message("shells")),
    MATERIAL,
    Column(Message("least thickness"), "m", "mm"),
    Column(Message("greatest thickness"), "m", "mm"),
    Column(Message("area"), "m2", style="wide"),
)


def _node_rows(selection: TableSelection) -> list[Row]:
    mesh = selection.solution.mesh
    return beside([(name,) for name in mesh.node_names], mesh.points)


def _member_rows(selection: TableSelection) -> list[Row]:
    mesh = selection.solution.mesh
    members, nodes = mesh.members, mesh.node_names
    labels = [(name, nodes[i], nodes[j]) for name, (i, j) in zip(members.names, members.nodes.tolist(), strict=True)]
    tubes = np.where(members.is_tube[:, None], np.column_stack([members.diameter, members.wall]), np.nan)
    return beside(labels, np.column_stack([members.length, tubes]))


def _grid_arrays(solution: Solution, case: str | None) -> Iterator[GridArray]:
    members, shells = solution.mesh.members, solution.mesh.shells
    diameter, wall = np.where(members.is_tube, [members.diameter.mean(axis=1), members.wall.mean(axis=1)], np.nan)
    yield GridArray("row", members=np.arange(len(members)), shells=np.arange(len(shells)))
    yield GridArray("diameter [m]", members=diameter)
    yield GridArray("thickness [m]", members=wall, shells=shells.thickness)


def _section(report: ReportContext) -> Blocks:
    say, model = report.say, report.model
    yield _facts(report)
    yield ModelPicture(say("The model, coloured by group"), {"field": "group"})
    yield from _materials(report)
    yield from _cross_sections(report)
    yield from quoted_entries(say("Piles"), Column(Message("pile")), model.piles)
    yield from _shells(report)
    shell_groups = {name: group for name, group in model.shell_groups.items() if group.model_fields_set}
    yield from quoted_entries(say("Groups of shells"), GROUP, shell_groups)
    settings = {key: value for key, value in given_keys(model, SETTINGS).items() if value}
    yield from quoted_entries(say("Settings"), Column(Message("key")), settings)


def _facts(report: ReportContext) -> Facts:
    say, solution = report.say, report.solution
    mesh = solution.mesh
    counts = [
        (say("Nodes"), len(mesh.points)),
        (say("Members"), len(mesh.members)),
        (say("Shells"), len(mesh.shells)),
        (say("Piles"), len(solution.piles.piles) if solution.piles else 0),
        (say("Supported nodes"), int(mesh.held.any(axis=1).sum())),
    ]
    facts = [(name, say.fixed(number)) for name, number in counts if number]
    ranges = zip("xyz", mesh.points.min(axis=0), mesh.points.max(axis=0), strict=True)
    extent = "; ".join(f"{axis}: {say.fixed(low, 2)} … {say.fixed(high, 2)}" for axis, low, high in ranges)
    facts.append((say.label("Extent", "m"), extent))
    if len(mesh.members):
        facts.append((say("Beam theory"), say("Timoshenko") if solution.shear else say("Euler and Bernoulli")))
    second_order = [name for name, definition in solution.cases.items() if definition.second_order]
    if second_order:
        facts.append((say("P-delta is included in"), ", ".join(second_order)))
    return Facts(facts)


def _materials(report: ReportContext) -> Blocks:
    rows: list[Row] = []
    for name, material in report.model.materials.items():
        grade = material.concrete.strength_class if material.concrete else material.grade
        rows.append((name, grade, material.E, material.nu, material.density, material.fy, material.Ry))
    yield Subheading(report.say("Materials"))
    yield DataTable(Table(MATERIAL_COLUMNS, rows))


def _cross_sections(report: ReportContext) -> Blocks:
    """Those of members and of piles."""
    say, model = report.say, report.model
    counts = Counter(member.section for member in model.members.values())
    lengths: dict[str, float] = defaultdict(float)
    for member, length in zip(model.members.values(), report.solution.mesh.members.length.tolist(), strict=True):
        lengths[member.section] += length
    of_piles = [pile.section for pile in model.piles.values()]
    of_piles += [segment.section for pile in model.piles.values() for segment in pile.segments if segment.section]
    rows: list[Row] = []
    with_more_keys = {}
    for name in dict.fromkeys([*counts, *of_piles]):
        section = model.sections[name]
        sizes = say.dimensions(section)
        text = "; ".join(f"{key} = {size}" for key, size in sizes.items())
        rows.append((name, say.shape(section), text, counts.get(name), lengths.get(name)))
        if section.model_fields_set - {"shape", *sizes}:
            with_more_keys[name] = section
    if rows:
        yield Subheading(say("Sections"))
        yield DataTable(Table(SECTION_COLUMNS, rows), on_paper=2 * PAPER_ROWS)
    yield from quoted_entries(say("Sections that their dimensions do not describe"), SECTION, with_more_keys)


def _shells(report: ReportContext) -> Blocks:
    shells = report.solution.mesh.shells
    if not len(shells):
        return
    rows: list[Row] = []
    for name, group in shells.groups.items():
        if len(group):
            materials = ", ".join(shells.material_names[row] for row in np.unique(shells.material[group]))
            thickness, area = shells.thickness[group], float(shells.area[group].sum())
            rows.append((name, len(group), materials, float(thickness.min()), float(thickness.max()), area))
    yield Subheading(report.say("Shells"))
    yield DataTable(Table(SHELL_COLUMNS, rows), on_paper=2 * PAPER_ROWS)


TOPIC = ResultTopic(
    tables=[
        ResultTable("nodes", export_columns("node, x [m], y [m], z [m]"), _node_rows),
        ResultTable(
            "members",
            export_columns("member, node i, node j, length [m], D i [m], D j [m], t i [m], t j [m]"),
            _member_rows,
        ),
    ],
    section=ReportSection(Message("Model"), _section),
    grid_arrays=_grid_arrays,
)
