"""Load cases."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.messages import Message, joined
from fopfem.readers.account import LEFT_OUT
from fopfem.readers.layer import Keys
from fopfem.readers.sesam.elements import BEAM, QUAD, TRIANGLE
from fopfem.readers.sesam.records import SesamRecord
from fopfem.readers.sesam.source import Element, SesamSource
from fopfem.readers.translation import MOST_LOADS

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_ALONG = 1 + _CORNERS[:, None] * _CORNERS / math.sqrt(3)
_SHAPES = _ALONG.prod(axis=2) / 4
_SLOPES = _CORNERS * _ALONG[..., ::-1] / 4
"""The bilinear shape functions ``(point, corner)`` at four Gauss points, and their slopes ``(point, corner, 2)``."""


@dataclass
class _Case:
    line: int
    keys: Keys = field(default_factory=lambda: defaultdict(list))
    nodal: dict[str, Array] = field(default_factory=lambda: defaultdict(lambda: np.zeros(6)))
    total: Array = field(default_factory=lambda: np.zeros(3))
    gravity: Array | None = None
    echoed: set[str] = field(default_factory=set)

    def push(self, nodes: list[str], forces: Array) -> None:
        for node, force in zip(nodes, forces, strict=True):
            self.nodal[node][: len(force)] += force
        self.total += forces[:, :3].sum(axis=0)


def add_load_cases(source: SesamSource) -> None:
    records = source.records
    names = records.names("TDLOAD")
    sums = records.take("RSUMLOAD")
    cases = {number: _Case(1) for number in names.given}
    has_results = bool(sums) or "RDRESREF" in records.unread
    fields = records.by_number("BGRAV")
    if len(fields) * (len(source.elements) + len(source.nodes)) > MOST_LOADS:
        raise next(iter(fields.values())).error(f"gravity makes over {MOST_LOADS:,} loads", "Export fewer load cases")
    for number, record in fields.items():
        cases[number] = _Case(record.line, gravity=np.array(record.numbers(4, 3)) * source.length)
    for name, add in _LOADS.items():
        for record in records.take(name):
            case = cases.get(record.whole(0))
            if case is None:
                case = cases[record.whole(0)] = _Case(record.line)
            if record.whole(2):
                subject = Message("load case {name}", name=names[record.whole(0)])
                source.cannot(
                    "complex-loads", record, subject, Message("it has a phase"), Message("its real part is kept")
                )
            if not (has_results and name == "BELOAD1" and _echoes_gravity(source, case, record)):
                add(source, case, record)
    for number, case in sorted(cases.items()):
        if case.gravity is not None:
            _add_gravity(source, case, case.gravity, fields[number])
        for node, load in case.nodal.items():
            case.keys["nodal"].append({"node": node, "force": load[:3].tolist(), "moment": load[3:].tolist()})
        source.builder.put(("load_cases", names[number]), dict(case.keys), case.line)
    for record in sums:
        case = cases.get(record.whole(1))
        if case and not record.whole(2) and "settlement" not in case.keys:
            _compare(source, names[record.whole(1)], case.total, record)


def _compare(source: SesamSource, name: str, ours: Array, record: SesamRecord) -> None:
    theirs = np.array(record.numbers(3, 3)) * source.force
    if math.dist(theirs, ours) > 1e-3 * max(math.hypot(*theirs), 1e3):
        here, there = (
            joined(", ", (Message("{force:.6g}", force=force) for force in total)) for total in (ours, theirs)
        )
        problem = Message("its forces sum to [{here}] N as read, and to [{there}] N in Sestra", here=here, there=there)
        source.cannot(
            "load-sums", record, Message("load case {name}", name=name), problem, Message("the loads stay as read")
        )


def _echoes_gravity(source: SesamSource, case: _Case, record: SesamRecord) -> bool:
    """Sestra writes each beam's weight into the results as a line load, and keeps the BGRAV too."""
    element = record.refers(4, source.elements, "element")
    if case.gravity is None or element.chord is None or element.name in case.echoed or record.whole(7) != 6:
        return False
    weight = element.mass / math.hypot(*element.chord) * case.gravity
    line_load = np.array(record.numbers(9, 6)).reshape(2, 3) * source.force / source.length
    if np.abs(line_load - weight).max() > 1e-3 * np.abs(weight).max():
        return False
    case.echoed.add(element.name)
    return True


def _add_gravity(source: SesamSource, case: _Case, gravity: Array, record: SesamRecord) -> None:
    elements = [element for element in source.elements.values() if element.mass]
    masses = source.table("masses")
    stiff = next((element for element in elements if element.has_stiff_ends), None)
    if stiff:
        problem = Message("its eccentric ends may have weight in Sestra")
        _cannot_hold_stiff_ends(source, record, stiff.name, problem)
    if math.dist(gravity, (0, 0, -GRAVITY)) < 1e-3 * GRAVITY:
        case.keys["self_weight"] = True
        case.total += gravity * (sum(body.mass for body in elements) + sum(body["mass"] for body in masses.values()))
        return
    for node, body in masses.items():
        case.push([node], body["mass"] * gravity[None])
    for element in elements:
        if element.chord is None:
            areas = np.linalg.norm(_patches(source, element)[1], axis=1) @ _patches(source, element)[0]
            case.push(element.nodes, np.outer(areas / (areas.sum() or 1.0), element.mass * gravity))
        else:
            weight = element.mass * gravity
            case.keys["distributed"].append(
                {"member": element.name, "w": (weight / math.hypot(*element.chord)).tolist()}
            )
            case.total += weight


def _patches(source: SesamSource, shell: Element) -> tuple[Array, Array]:
    """The shape functions ``(point, corner)`` and the area vector at each point of integration."""
    corners = np.array([source.points[node] for node in shell.nodes])
    if shell.kind == TRIANGLE:
        return (1 - np.eye(3)) / 2, np.tile(np.cross(corners[1] - corners[0], corners[2] - corners[0]) / 6, (3, 1))
    return _SHAPES, np.cross(_SLOPES[..., 0] @ corners, _SLOPES[..., 1] @ corners)


def _loaded(source: SesamSource, record: SesamRecord, kinds: tuple[int, ...], is_known: bool) -> Element | None:
    element = record.refers(4, source.elements, "element")
    if element.nodes and (element.kind not in kinds or not is_known):
        problem = Message("its {record} is of a kind that is not read", record=record.name)
        source.cannot(
            "element-loads",
            record,
            Message("element {name}", name=element.name),
            problem,
            Message("the load is left out"),
        )
        return None
    return element if element.nodes else None


def _add_nodal(source: SesamSource, case: _Case, record: SesamRecord) -> None:
    units = source.force * np.repeat([1.0, source.length], 3)
    case.push([record.refers(4, source.nodes, "node")], (record.six(5) * units)[None])


def _add_settlement(source: SesamSource, case: _Case, record: SesamRecord) -> None:
    node = record.refers(4, source.nodes, "node")
    values = np.array(record.six(5))
    if record.whole(1) != 1:
        source.cannot(
            "accelerations",
            record,
            Message("node {name}", name=node),
            Message("its BNDISPL is no displacement"),
            LEFT_OUT,
        )
    elif values.any():
        motion = {"movement": (values[:3] * source.length).tolist(), "rotation": np.degrees(values[3:]).tolist()}
        case.keys["settlement"].append({"node": node, **motion})


def _add_line(source: SesamSource, case: _Case, record: SesamRecord) -> None:
    beam = _loaded(source, record, (BEAM,), abs(record.whole(1)) <= 1 and record.whole(7) == 6)
    if beam is None or beam.chord is None:
        return
    if beam.has_stiff_ends:
        problem = Message("its line load may be measured from its nodes or from its eccentric ends")
        _cannot_hold_stiff_ends(source, record, beam.name, problem)
    length = math.hypot(*beam.chord)
    start, rest = (value * source.length / length for value in record.numbers(5, 2))
    if min(start, rest) < -1e-4 or max(start, 0) + max(rest, 0) >= 1:
        raise record.error(f"the load does not lie on element {beam.name}", "Check L1 and L2")
    ends = np.array(record.numbers(9, 6)).reshape(2, 3) * source.force / source.length
    load = {"member": beam.name, "w": ends[0].tolist(), "w_end": ends[1].tolist()}
    case.keys["distributed"].append(load | {"start": max(start, 0.0), "end": 1 - max(rest, 0.0)})
    case.total += ends.mean(axis=0) * length * (1 - start - rest)


def _add_surface(source: SesamSource, case: _Case, record: SesamRecord) -> None:
    """A positive pressure acts along the shell's normal, whichever side is named."""
    kind = abs(record.whole(1))
    if kind == 3:  # it only marks a wet face for a wave program
        return
    shell = _loaded(source, record, (QUAD, TRIANGLE), kind in (1, 2))
    if shell is None:
        return
    count = record.whole(5)
    if count != len(shell.nodes) * (1 if kind == 1 else 3):
        raise record.error(f"{count} values do not fit the {len(shell.nodes)} nodes of element {shell.name}")
    shapes, areas = _patches(source, shell)
    values = shapes @ np.array(record.numbers(8, count)).reshape(len(shell.nodes), -1) * source.force / source.length**2
    case.push(shell.nodes, shapes.T @ (values * (areas if kind == 1 else np.linalg.norm(areas, axis=1)[:, None])))


def _add_edge(source: SesamSource, case: _Case, record: SesamRecord) -> None:
    is_known = abs(record.whole(1)) == 1 and record.whole(5) == 6 and 1 <= record.whole(7) <= 4
    shell = _loaded(source, record, (QUAD,), is_known)
    if shell:
        nodes = [shell.nodes[(record.whole(7) - 1 + step) % 4] for step in (0, 1)]
        ends = np.array(record.numbers(9, 6)).reshape(2, 3) * source.force / source.length
        case.push(nodes, (ends + ends.sum(axis=0)) * math.dist(*(source.points[node] for node in nodes)) / 6)


_LOADS = {
    "BNLOAD": _add_nodal,
    "BNDISPL": _add_settlement,
    "BELOAD1": _add_line,
    "BEUSLO": _add_surface,
    "BELLO2": _add_edge,
}


def _cannot_hold_stiff_ends(source: SesamSource, record: SesamRecord, element: str, problem: Message) -> None:
    subject = Message("element {name}", name=element)
    source.cannot("stiff-ends", record, subject, problem, Message("loads act between its offset ends"))
