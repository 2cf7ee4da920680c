"""What a click on an item tells."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.schema.sections import AnySection
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.locale.words import Words
from fopfem.postproc.topics.member_forces import FORCE_FIELDS
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.snapshot import Snapshot

Rows = list[tuple[str, str]]
"""Names and values. A row with no value is a heading."""


def details(picture: Picture, kind: str, row: int) -> tuple[str, Rows]:
    name, say = picture.data.names(kind)[row], picture.say
    title, describe = {
        "member": (say("Member {name}", name=name), _member),
        "pile": (say("Pile {name}", name=name), _pile),
        "shell": (say("Shell {name}", name=name), _shell),
        "joint": (say("Joint {name}", name=name), _joint),
    }[kind]
    return title, [*describe(picture, row), *_check(picture, kind, name)]


def section_text(section: AnySection, say: Words) -> str:
    """Such as ``tube 1600 × 30 mm``, with the sizes in the order of the model's keys."""
    sizes = " × ".join(say.dimensions(section).values())
    return f"{say.shape(section)} {sizes} {say.unit('mm')}" if sizes else say.shape(section)


def _member(picture: Picture, row: int) -> Rows:
    data, say = picture.data, picture.say
    members = data.mesh.members
    member = data.model.members[members.names[row]]
    rows = [
        (say("Section"), f"{member.section}: {section_text(data.model.sections[member.section], say)}"),
        (say("Material"), member.material),
    ]
    if member.group:
        rows.append((say("Group"), member.group))
    rows += [
        (say("Nodes"), " → ".join(member.nodes)),
        (say("Length"), say("{length} m", length=float(members.length[row]))),
    ]
    if member.releases and members.released[row].any():
        ends = [
            f"{end}: {', '.join(free)}" for end, free in (("i", member.releases.i), ("j", member.releases.j)) if free
        ]
        rows.append((say("Releases"), "; ".join(ends)))
    snapshot = _snapshot(picture, "member", members.names[row])
    if snapshot.response is not None:
        member_row = np.array([row])
        forces = snapshot.value(snapshot.response.forces(member_row, snapshot.response.stations(member_row, 41)))[0]
        rows += _force_table(forces, snapshot, (say("end i"), say("end j")), say)
    return rows


def _pile(picture: Picture, row: int) -> Rows:
    data, say, name = picture.data, picture.say, picture.data.names("pile")[row]
    pile, snapshot = data.model.piles[name], _snapshot(picture, "pile", name)
    sections = dict.fromkeys([*(segment.section or pile.section for segment in pile.segments), pile.section])
    return [
        *((say("Section"), f"{section}: {section_text(data.model.sections[section], say)}") for section in sections),
        (say("Soil"), pile.soil),
        (say("Head"), pile.head),
        (say("Length"), say("{length} m", length=float(pile.length))),
        *(
            _force_table(snapshot.forces("pile")[row], snapshot, (say("head"), say("tip")), say)
            if snapshot.response
            else []
        ),
    ]


def _force_table(forces: Array, snapshot: Snapshot, ends: tuple[str, str], say: Words) -> Rows:
    rows = [(say("Forces in {where}", where=_where(snapshot, say)), ""), (" ", "\t".join([*ends, say("largest")]))]
    forces = np.where(np.abs(forces) > 1e-9 * np.abs(forces).max(), forces, 0.0)
    for (key, force), values in zip(FORCE_FIELDS.items(), forces.T / 1e3, strict=True):
        shown = (values[0], values[-1], values[np.abs(values).argmax()])
        rows.append((f"{key}, {say.unit(str(force.unit))}", "\t".join(map(say.number, shown))))
    return rows


def _snapshot(picture: Picture, kind: str, name: str) -> Snapshot:
    """The picture's own; if it shows no case, that of the item's governing check."""
    if picture.view.case is None and picture.view.mode is None:
        governing = _governing(picture, kind, name)
        if governing:
            table, row = governing
            return Snapshot(picture.data, table.case, int(table.position[row]))
    return picture.snapshot


def _where(snapshot: Snapshot, say: Words) -> str:
    assert snapshot.case is not None
    definition = snapshot.data.cases[snapshot.case]
    return ", ".join(
        [snapshot.case, *say.place(*definition.angles(snapshot.position), definition.time(snapshot.position))]
    )


def _shell(picture: Picture, row: int) -> Rows:
    data, say, shells = picture.data, picture.say, picture.data.mesh.shells
    groups = [name for name, rows in shells.groups.items() if row in rows]
    rows = [
        (say("Thickness"), f"{say.number(1e3 * shells.thickness[row], 5)} {say.unit('mm')}"),
        (say("Material"), shells.material_names[shells.material[row]]),
    ]
    if groups:
        rows.append((say("Group"), ", ".join(groups)))
    rows.append((say("Centre"), _point(shells.centre[row], say)))
    snapshot = _snapshot(picture, "shell", shells.names[row])
    if snapshot.response is not None:
        forces = snapshot.value(data.solution.shell_results.forces(np.array([row])))[0, 0]
        forces = np.where(np.abs(forces) > 1e-9 * np.abs(forces).max(), forces, 0.0) / 1e3
        rows.append((say("Forces at the centre in {where}", where=_where(snapshot, say)), ""))
        for names, unit, values in (
            ("Nx, Ny, Nxy", "kN/m", forces[:3]),
            ("Mx, My, Mxy", "kN m/m", forces[3:6]),
            ("Qx, Qy", "kN/m", forces[6:]),
        ):
            rows.append((f"{names}, {say.unit(unit)}", "\t".join([*map(say.number, values), ""][:3])))
    return rows


def _joint(picture: Picture, row: int) -> Rows:
    mesh, say = picture.data.mesh, picture.say
    meeting = np.flatnonzero((mesh.members.nodes == row).any(axis=1))
    return [
        (say("Centre"), _point(mesh.points[row], say)),
        (say("Members"), some([mesh.members.names[member] for member in meeting], 16)),
    ]


def _point(point: Array, say: Words) -> str:
    return f"{';  '.join(say.number(round(coordinate, 3), 6) for coordinate in point)} {say.unit('m')}"


def _governing(picture: Picture, kind: str, name: str) -> tuple[CheckTable, int] | None:
    data, case = picture.data, picture.view.case

    def ranking() -> dict[str, tuple[CheckTable, int]]:
        return {item: (table, index) for item, _, table, index in data.solution.verdict(case).ranking(kind)}

    return data.cached(("ranking", kind, case), ranking).get(name)


def _check(picture: Picture, kind: str, name: str) -> Rows:
    data, say = picture.data, picture.say
    if not data.checked:
        return []
    gaps = [gap for gap in data.solution.checked.unchecked if gap.kind == kind and name in gap.items]
    reasons = [(say("Not covered") if gap.partly else say("Reason"), say.stored(gap.reason)) for gap in gaps]
    governing = _governing(picture, kind, name)
    if not governing:
        return [(say("Not checked"), ""), *reasons]
    record = data.solution.verdict().record(*governing)
    outcome = say("passes") if record.passes else say("FAILS")
    rows = [
        (say("Governing check"), ""),
        (say("Result"), f"{say.utilisation(record.utilisation)}: {outcome}"),
        (say("Check"), say.stored(record.title or record.check)),
    ]
    if record.part:
        rows.append((say("Part"), record.part))
    place = say.place(record.heading, record.phase, record.time, record.at)
    rows += [(say("Clause"), say.clause(record.clause)), (say("Where"), ", ".join([record.case, *place]))]
    if record.reason:
        rows.append((say("Reason"), say.stored(record.reason)))
    return rows + reasons
