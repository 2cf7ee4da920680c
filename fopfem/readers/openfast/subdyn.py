"""A SubDyn input file as a structure."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.messages import Message
from fopfem.readers.account import LEFT_OUT, TABLE_NAMES, Account
from fopfem.readers.layer import Keys, ModelBuilder, ModelLayer
from fopfem.readers.openfast.beams import BEAMS, BeamBuilder, chord, member_type
from fopfem.readers.openfast.connections import add_hinge, add_rigid_bodies, add_spring, add_support
from fopfem.readers.openfast.fields import Fields, TableRow, report_unread
from fopfem.readers.text import InputFiles


class _Body(NamedTuple):
    """A mass on a joint, with its inertia about its own centre."""

    mass: float
    offset: Array
    inertia: Array
    line: int


def subdyn_layer(text: str, path: Path, files: InputFiles) -> ModelLayer:
    fields = Fields(text, str(path))
    builder = ModelBuilder(Account("SubDyn", str(path)))
    _add_analysis(fields, builder)
    joints = fields.by_id("JointXss", "JointID", required=True)
    for name, row in joints.items():
        builder.put(("nodes", name), [row.number(f"Joint{axis}ss") for axis in "XYZ"], row.line)
    for name, row in fields.by_id("RJointID", "RJointID", required=True).items():
        row.refers("RJointID", joints, "joints")
        add_support(builder, name, row, files)
    interface = fields.by_id("IJointID", "IJointID", required=True)
    for row in interface.values():
        row.refers("IJointID", joints, "joints")
    bodies: dict[str, list[_Body]] = defaultdict(list)
    add_rigid_bodies(builder, _add_members(fields, builder, joints, bodies), interface)
    for row in fields.rows("CMJointID", "CMJointID", required=True):
        row.refers("CMJointID", joints, "joints")
        bodies[row.name("CMJointID")].append(_concentrated(row))
    for name, parts in bodies.items():
        builder.put(("masses", name), _one_mass(parts), parts[-1].line)
    _add_hinges(builder, joints)
    _close_account(fields, builder, interface)
    return builder.layer()


def _add_analysis(fields: Fields, builder: ModelBuilder) -> None:
    theory = fields.required("FEMMod")
    divisions = fields.required("NDiv")
    switch = theory.whole("FEMMod")
    if switch not in (1, 3):
        raise theory.error(f"FEMMod is {switch}", "Give 1 for Euler-Bernoulli beams or 3 for Timoshenko beams")
    builder.put(("analysis", "beam"), "euler" if switch == 1 else "timoshenko", theory.line)
    builder.put(("analysis", "divisions"), divisions.whole("NDiv"), divisions.line)


def _add_members(
    fields: Fields, builder: ModelBuilder, joints: dict[str, TableRow], bodies: dict[str, list[_Body]]
) -> list[tuple[TableRow, list[str]]]:
    """Adds beams and springs, and returns the rigid links, whose masses join ``bodies``."""
    rows = fields.by_id("MJointID1", "MemberID", required=True)
    beams = BeamBuilder.of(fields, builder)
    rigid = fields.by_id("NRigidPropSets", "PropSetID")
    springs = fields.by_id("k11", "PropSetID")
    links = []
    for name, row in rows.items():
        # SubDyn reads by position, so a header left over from an older version would hide the type from us.
        if "mtype" not in row.columns and fields.scalar("NRigidPropSets") and row.text("COSMID", "1") != "1":
            raise row.error("this version of SubDyn reads the sixth value as MType", "Name that column MType")
        nodes = [row.refers(f"MJointID{end}", joints, "joints").name("JointID") for end in "12"]
        if nodes[0] == nodes[1]:
            raise row.error(f"it starts and ends at joint {nodes[0]}", "Correct one of the two")
        kind = member_type(row)
        if kind in BEAMS:
            beams.add(name, row, nodes)
        elif kind == "3":
            links.append((row, nodes))
            density = row.refers("MPropSetID1", rigid, "rigid link properties").number("MatDens")
            if density:
                bodies[nodes[0]].append(_rod(density, chord(builder, nodes), row.line))
        elif kind == "5":
            properties = row.refers("MPropSetID1", springs, "spring properties")
            add_spring(builder, name, row, nodes, properties, beams.matrices)
        elif kind == "2":
            builder.account.cannot("cables", row.subject, row.line, Message("the model has no cables"), LEFT_OUT)
        else:
            raise row.error(f"MType is {kind!r:.20}", "Give 1, 1c, 1r, 2, 3, 4 or 5")
    return links


def _rod(mass_per_length: float, along: Array, line: int) -> _Body:
    mass = mass_per_length * float(np.linalg.norm(along))
    return _Body(mass, along / 2, mass / 12 * _about(along), line)


def _about(arm: Array) -> Array:
    """The inertia tensor of a unit mass at the end of ``arm``."""
    return arm @ arm * np.eye(3) - np.outer(arm, arm)


def _concentrated(row: TableRow) -> _Body:
    """The row has five values or eleven. Its products of inertia are terms of the tensor, as ours are."""
    default = None if row.has("JMXY") else 0.0
    xx, yy, zz = (row.number(f"JM{axes}") for axes in ("XX", "YY", "ZZ"))
    xy, xz, yz = (row.number(f"JM{axes}", default) for axes in ("XY", "XZ", "YZ"))
    offset = np.array([row.number(f"MCG{axis}", default) for axis in "XYZ"])
    mass = row.number("JMass")
    if mass < 0:
        raise row.error(f"JMass is {mass:g}", "Give a mass of at least 0")
    return _Body(mass, offset, np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]), row.line)


def _one_mass(parts: list[_Body]) -> Keys:
    mass = sum(part.mass for part in parts)
    centre = sum((part.mass / mass * part.offset for part in parts if mass), np.zeros(3))
    tensor = np.sum([part.inertia + part.mass * _about(part.offset - centre) for part in parts], axis=0)
    return {"mass": mass, "offset": centre.tolist(), "inertia": tensor[(0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)].tolist()}


def _add_hinges(builder: ModelBuilder, joints: dict[str, TableRow]) -> None:
    keys = builder.keys
    meeting = defaultdict(list)
    for name, member in keys.get("members", {}).items():
        for node in member["nodes"]:
            meeting[node].append(name)
    occupied = {*keys.get("supports", ()), *keys.get("springs", ())}
    occupied |= {node for connector in keys.get("connectors", {}).values() for node in connector["nodes"]}
    occupied |= {node for leader, rest in keys.get("rigid_links", {}).items() for node in (leader, *rest)}
    occupied |= {node for node, mass in keys.get("masses", {}).items() if any(mass["offset"] + mass["inertia"])}
    for name, row in joints.items():
        if row.whole("JointType", 1) != 1:
            add_hinge(builder, name, row, meeting[name], name in occupied)


def _close_account(fields: Fields, builder: ModelBuilder, interface: dict[str, TableRow]) -> None:
    account = builder.account
    tables = ("nodes", "members", "supports", "springs", "connectors", "rigid_links", "masses")
    account.read = {TABLE_NAMES[table]: len(builder.keys.get(table, ())) for table in tables}
    account.ignored.append(
        Message("time stepping, damping, modal reduction, initial position, output settings, unused properties")
    )
    seismic = fields.scalar("SeismicInp")
    if seismic and seismic.flag("SeismicInp"):
        account.ignored.append(Message("the ground motion, since loads come from load_cases"))
    report_unread(fields, account, ("PropSetID", "NOutCnt", "RBSurge"))
    if interface:
        account.notes.append(
            Message(
                "The interface joints {names} are free unless the model ties them with rigid_links.",
                names=some(list(interface), 12),
            )
        )
    materials = list(builder.keys.get("materials", ()))
    if materials:
        account.notes.append(
            Message(
                "It gives no yield strength: checks need fy under materials for {names}.", names=some(materials, 12)
            )
        )
