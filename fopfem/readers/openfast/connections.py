"""SubDyn's supports, springs, rigid links and hinges."""

from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError
from fopfem.models.geometry import turning
from fopfem.models.messages import Message
from fopfem.readers.account import LEFT_OUT
from fopfem.readers.layer import Keys, ModelBuilder
from fopfem.readers.openfast.beams import ALIGNED, chord, cosines, roll_of_y
from fopfem.readers.openfast.fields import TableRow, is_number, require_plain_field, tokens
from fopfem.readers.text import InputFiles, beside
from fopfem.readers.translation import axes_of

_HELD = ("RctTDXss", "RctTDYss", "RctTDZss", "RctRDXss", "RctRDYss", "RctRDZss")
_SOIL_AXES = ("x", "y", "z", "tx", "ty", "tz")
_PAIRS = tuple(combinations_with_replacement(range(6), 2))
_SOIL_TERMS = {f"{kind}{_SOIL_AXES[i]}{_SOIL_AXES[j]}": (kind, i, j) for kind in "km" for i, j in _PAIRS}


def add_support(builder: ModelBuilder, name: str, row: TableRow, files: InputFiles) -> None:
    """A reaction joint. Its soil file acts only in the directions that are not held."""
    held = np.array([row.flag(column) for column in _HELD])
    if held.any():
        builder.put(
            ("supports", name),
            [direction for direction, fixed in zip(DIRECTIONS, held, strict=True) if fixed],
            row.line,
        )
    soil = row.text("SSIfile", "").strip()
    if not soil:
        return
    if held.all():
        builder.account.ignored.append(Message("the soil file of joint {name}, which is fixed", name=name))
        return
    path = beside(Path(row.file).parent, soil)
    try:
        raw = files.read(path)
    except InputError as error:
        raise row.error(error.problem, error.remedy) from None
    matrices = _soil_matrices(files.decode(raw, path), str(path))
    free = np.outer(~held, ~held)
    if (matrices["m"] * free).any():
        builder.account.cannot(
            "soil-mass", row.subject, row.line, Message("{soil} gives the soil a mass", soil=soil), LEFT_OUT
        )
    _add_ground_spring(builder, name, row, matrices["k"] * free)


def _soil_matrices(text: str, file: str) -> dict[str, Array]:
    matrices = {kind: np.zeros((6, 6)) for kind in "km"}
    has_terms = False
    for number, line in enumerate(text.split("\n"), 1):
        require_plain_field(line, file, number)
        words = tokens(line)
        term = next((word.lower() for word in words[:2] if word.lower() in _SOIL_TERMS), None)
        if term:
            row = TableRow(file, number, "", {term: int(words[0].lower() == term)}, words)
            kind, i, j = _SOIL_TERMS[term]
            matrices[kind][i, j] = matrices[kind][j, i] = row.number(term)
            has_terms = True
        elif words and is_number(words[0]):
            raise InputError("this value has no known name", "Write it like 4.7e8 Kxx", file=file, line=number)
    if not has_terms:
        raise InputError("the soil file holds no stiffness", "Write lines like 4.7e8 Kxx", file=file, line=1)
    return matrices


def _add_ground_spring(builder: ModelBuilder, node: str, row: TableRow, stiffness: Array) -> None:
    earlier = builder.keys.get("springs", {}).get(node, {})
    total = stiffness + earlier.get("matrix", 0.0) + np.diag([earlier.get(direction, 0.0) for direction in DIRECTIONS])
    builder.put(("springs", node), _spring_keys(total), row.line)


def _spring_keys(total: Array) -> Keys:
    direct = np.diag(total)
    if (np.abs(total - np.diag(direct)) > 1e-9 * np.sqrt(np.abs(np.outer(direct, direct)))).any():
        return {"matrix": ((total + total.T) / 2).tolist()}
    return {direction: float(value) for direction, value in zip(DIRECTIONS, direct, strict=True) if value}


def add_spring(
    builder: ModelBuilder,
    name: str,
    row: TableRow,
    nodes: list[str],
    properties: TableRow,
    matrices: dict[str, TableRow],
) -> None:
    """A spring element is a spring to the ground if one of its joints is fixed, and else a connector.

    SubDyn's spring has no arms, so between joints that are apart it is not in equilibrium and has no equal here.
    """
    loose = [node for node in nodes if len(builder.keys.get("supports", {}).get(node, ())) < 6]
    if np.linalg.norm(chord(builder, nodes)) > 1e-6:
        problem = Message("a spring must join two joints at the same point")
        builder.account.cannot("joint-springs", row.subject, row.line, problem, LEFT_OUT)
        return
    stiffness = np.zeros((6, 6))
    for i, j in _PAIRS:
        stiffness[i, j] = stiffness[j, i] = properties.number(f"k{i + 1}{j + 1}")
    axes = cosines(row, "COSMID" if row.has("COSMID") else "MSpin/COSMID", matrices)
    if axes is not None:
        stiffness = turning(axes).T @ stiffness @ turning(axes)
    if len(loose) == 1:
        _add_ground_spring(builder, loose[0], row, stiffness)
    elif loose and stiffness.any():
        builder.put(("connectors", name), {"nodes": nodes, **_spring_keys(stiffness)}, row.line)


def add_rigid_bodies(
    builder: ModelBuilder, links: list[tuple[TableRow, list[str]]], interface: dict[str, TableRow]
) -> None:
    """Joints that rigid links connect follow one leader: a support, else a joint that the model may tie."""
    bodies: dict[str, list[str]] = {}
    lines: dict[str, int] = {}
    for row, nodes in links:
        small, large = sorted((bodies.setdefault(node, [node]) for node in nodes), key=len)
        lines |= dict.fromkeys(nodes, row.line)
        if small is not large:
            large += small
            bodies |= dict.fromkeys(small, large)
    supports = builder.keys.get("supports", {})
    for body in {id(body): body for body in bodies.values()}.values():
        leader = min(body, key=lambda node: (node not in supports, node not in interface, int(node)))
        builder.put(("rigid_links", leader), sorted(set(body) - {leader}, key=int), lines[leader])


def add_hinge(builder: ModelBuilder, node: str, row: TableRow, meeting: list[str], occupied: bool) -> None:
    """A pin or ball joint, as releases of all the beams there but one, which turns the node.

    ``occupied`` says that something else acts on the node's rotation.
    """
    kind = row.whole("JointType")
    members = builder.keys.get("members", {})
    if kind not in (2, 3, 4):
        raise row.error(f"JointType is {kind}", "Give 1, 2, 3 or 4")
    if kind == 2:
        problem = Message("a universal joint has no equal in end releases")
    elif row.number("JointStiff", 0.0):
        problem = Message("a hinge cannot have a JointStiff")
    elif occupied:
        problem = Message("a hinge cannot also carry a support, spring, rigid link, offset mass or inertia")
    else:
        plans = {name: _freed(builder, members[name], row) for name in meeting}
        stuck = [name for name, plan in plans.items() if plan is None]
        if len(stuck) <= 1:
            for name, plan in plans.items():
                if plan and name != (stuck or meeting)[0]:
                    end = "ij"[members[name]["nodes"].index(node)]
                    members[name]["roll"], members[name].setdefault("releases", {})[end] = plan
            return
        problem = Message(
            "its pin does not lie along an axis of members {first} and {second}", first=stuck[0], second=stuck[1]
        )
    builder.account.cannot("hinges", row.subject, row.line, problem, Message("the joint is rigid"))


def _freed(builder: ModelBuilder, member: dict, joint: TableRow) -> tuple[float, list[str]] | None:
    """The roll and the releases that free a beam at the joint, if any do."""
    roll = member.get("roll", 0.0)
    if joint.whole("JointType") == 4:
        return roll, list(DIRECTIONS[3:])
    pin = np.array([joint.number(f"JointDir{axis}") for axis in "XYZ"])
    if np.linalg.norm(pin) < 1e-12:
        raise joint.error("its pin has no direction", "Give JointDirX, JointDirY and JointDirZ")
    pin /= np.linalg.norm(pin)
    along = chord(builder, member["nodes"])
    round_and_free = "D" in builder.keys["sections"][member["section"]] and "releases" not in member
    for trial in (roll, roll_of_y(along, pin))[: 1 + round_and_free]:
        sines = np.linalg.norm(np.cross(axes_of(along, trial), pin), axis=1)
        if sines.min() < ALIGNED:
            return trial, [DIRECTIONS[3 + int(sines.argmin())]]
    return None
