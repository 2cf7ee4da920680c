"""What a click on an item tells."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.schema.sections import AnySection
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.fields import FORCES
from fopfem.postproc.view.snapshot import Snapshot

Rows = list[tuple[str, str]]
"""Names and values. A row with no value is a heading."""


def details(picture: Picture, kind: str, row: int) -> tuple[str, Rows]:
    name, say = picture.subject.names(kind)[row], picture.say
    title, describe = {
        "member": ("Member {name}", _member),
        "pile": ("Pile {name}", _pile),
        "shell": ("Shell {name}", _shell),
        "joint": ("Joint {name}", _joint),
    }[kind]
    return say(title, name=name), [*describe(picture, row), *_check(picture, kind, name)]


def section_text(section: AnySection, say: Words) -> str:
    """Such as ``tube 1600 × 30 mm``, with the sizes in the order of the model's keys."""
    sizes = " × ".join(say.dimensions(section).values())
    return f"{say.shape(section)} {sizes} {say.unit('mm')}" if sizes else say.shape(section)


def _member(picture: Picture, row: int) -> Rows:
    subject, say = picture.subject, picture.say
    members = subject.mesh.members
    member = subject.model.members[members.names[row]]
    rows = [
        (say("Section"), f"{member.section}: {section_text(subject.model.sections[member.section], say)}"),
        (say("Material"), member.material),
        *([(say("Group"), member.group)] if member.group else []),
        (say("Nodes"), " → ".join(member.nodes)),
        (say("Length"), say("{length} m", length=float(members.length[row]))),
    ]
    if member.releases and members.released[row].any():
        ends = [
            f"{end}: {', '.join(free)}" for end, free in (("i", member.releases.i), ("j", member.releases.j)) if free
        ]
        rows.append((say("Releases"), "; ".join(ends)))
    moment = _moment(picture, "member", members.names[row])
    if moment.response is not None:
        own = np.array([row])
        forces = moment.value(moment.response.forces(own, moment.response.stations(own, 41)))[0]
        rows += _force_table(forces, moment, ("end i", "end j"), say)
    return rows


def _pile(picture: Picture, row: int) -> Rows:
    subject, say, name = picture.subject, picture.say, picture.subject.names("pile")[row]
    pile, moment = subject.model.piles[name], _moment(picture, "pile", name)
    sections = dict.fromkeys([*(part.section or pile.section for part in pile.segments), pile.section])
    return [
        *((say("Section"), f"{one}: {section_text(subject.model.sections[one], say)}") for one in sections),
        (say("Soil"), pile.soil),
        (say("Head"), pile.head),
        (say("Length"), say("{length} m", length=float(pile.length))),
        *(_force_table(moment.forces("pile")[row], moment, ("head", "tip"), say) if moment.response else []),
    ]


def _force_table(forces: Array, moment: Snapshot, ends: tuple[str, str], say: Words) -> Rows:
    rows = [(say("Forces in {where}", where=_where(moment, say)), ""), (" ", "\t".join(map(say, (*ends, "largest"))))]
    forces = np.where(np.abs(forces) > 1e-9 * np.abs(forces).max(), forces, 0.0)
    for (key, (_, unit)), values in zip(FORCES.items(), forces.T / 1e3, strict=True):
        shown = (values[0], values[-1], values[np.abs(values).argmax()])
        rows.append((f"{key}, {say.unit(unit)}", "\t".join(map(say.number, shown))))
    return rows


def _moment(picture: Picture, kind: str, name: str) -> Snapshot:
    """The picture's own; if it shows no case, that of the item's governing check."""
    if picture.view.case is None and picture.view.mode is None and (found := _governing(picture, kind, name)):
        return Snapshot(picture.subject, found[0].case, int(found[0].position[found[1]]))
    return picture.moment


def _where(moment: Snapshot, say: Words) -> str:
    assert moment.case is not None
    definition = moment.subject.cases[moment.case]
    return ", ".join([moment.case, *say.place(*definition.angles(moment.position), definition.time(moment.position))])


def _shell(picture: Picture, row: int) -> Rows:
    subject, say, shells = picture.subject, picture.say, picture.subject.mesh.shells
    groups = [name for name, rows in shells.groups.items() if row in rows]
    rows = [
        (say("Thickness"), f"{say.number(1e3 * shells.thickness[row], 5)} {say.unit('mm')}"),
        (say("Material"), shells.material_names[shells.material[row]]),
        *([(say("Group"), ", ".join(groups))] if groups else []),
        (say("Centre"), _point(shells.centre[row], say)),
    ]
    moment = _moment(picture, "shell", shells.names[row])
    if moment.response is not None:
        forces = moment.value(subject.solution.shell_results.forces(np.array([row])))[0, 0]
        forces = np.where(np.abs(forces) > 1e-9 * np.abs(forces).max(), forces, 0.0) / 1e3
        rows.append((say("Forces at the centre in {where}", where=_where(moment, say)), ""))
        for names, unit, values in (
            ("Nx, Ny, Nxy", "kN/m", forces[:3]),
            ("Mx, My, Mxy", "kN m/m", forces[3:6]),
            ("Qx, Qy", "kN/m", forces[6:]),
        ):
            rows.append((f"{names}, {say.unit(unit)}", "\t".join([*map(say.number, values), ""][:3])))
    return rows


def _joint(picture: Picture, row: int) -> Rows:
    mesh, say = picture.subject.mesh, picture.say
    meeting = np.flatnonzero((mesh.members.nodes == row).any(axis=1))
    return [
        (say("Centre"), _point(mesh.points[row], say)),
        (say("Members"), some([mesh.members.names[one] for one in meeting], 16)),
    ]


def _point(point: Array, say: Words) -> str:
    return f"{';  '.join(say.number(round(one, 3), 6) for one in point)} {say.unit('m')}"


def _governing(picture: Picture, kind: str, name: str) -> tuple[CheckTable, int] | None:
    subject, case = picture.subject, picture.view.case

    def ranking() -> dict[str, tuple[CheckTable, int]]:
        return {item: (table, index) for item, _, table, index in subject.solution.verdict(case).ranking(kind)}

    return subject.cached(("ranking", kind, case), ranking).get(name)


def _check(picture: Picture, kind: str, name: str) -> Rows:
    subject, say = picture.subject, picture.say
    if not subject.checked:
        return []
    gaps = [gap for gap in subject.solution.checked.unchecked if gap.kind == kind and name in gap.items]
    reasons = [(say("Not covered" if gap.partly else "Reason"), say.stored(gap.reason)) for gap in gaps]
    found = _governing(picture, kind, name)
    if not found:
        return [(say("Not checked"), ""), *reasons]
    record = subject.solution.verdict().record(*found)
    place = say.place(record.heading, record.phase, record.time, record.at)
    return [
        (say("Governing check"), ""),
        (say("Result"), f"{say.utilisation(record.utilisation)}: {say('passes' if record.passes else 'FAILS')}"),
        (say("Check"), say.stored(record.title or record.check)),
        *([(say("Part"), record.part)] if record.part else []),
        (say("Clause"), say.clause(record.clause)),
        (say("Where"), ", ".join([record.case, *place])),
        *([(say("Reason"), say.stored(record.reason))] if record.reason else []),
        *reasons,
    ]
